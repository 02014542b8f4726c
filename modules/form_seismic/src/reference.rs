//! The tests' way to the results of other programs, which are not in this repository.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    /// NaN where it is blank.
    pub fn number(&self, column: &str) -> f64 {
        if self.text(column).is_empty() { f64::NAN } else { self.text(column).parse().unwrap() }
    }
}

/// The rows of a CSV file. `None` if `LANDSLIP_TEST_DATA` is not set.
pub fn rows(name: &str) -> Option<Vec<Row>> {
    let Some(folder) = std::env::var_os("LANDSLIP_TEST_DATA").filter(|folder| !folder.is_empty()) else {
        // Not `eprintln!`, whose text the test runner hides.
        writeln!(std::io::stderr(), "skipped: {name} needs LANDSLIP_TEST_DATA").unwrap();
        return None;
    };
    let text = std::fs::read_to_string(Path::new(&folder).join("reference").join(name)).expect(name);
    let mut lines = text.lines().map(|line| line.split(',').map(str::to_string));
    let headers = lines.next().expect("a header");
    Some(lines.map(|cells| Row(headers.clone().zip(cells).collect())).collect())
}
