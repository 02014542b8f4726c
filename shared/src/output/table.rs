//! CSV output.

use std::path::Path;

use crate::text::{finite_number, significant};
use crate::{Error, Result, wrong_call};

#[derive(Debug, Clone)]
pub enum Cell {
    /// Left blank unless it is finite.
    Number(f64),
    Text(String),
}

impl Cell {
    fn text(&self) -> String {
        match self {
            Self::Number(number) if number.is_finite() => significant(*number, 10),
            Self::Number(_) => String::new(),
            // A spreadsheet would run such a text as a formula.
            Self::Text(text)
                if text.trim_start().starts_with(['=', '+', '-', '@']) && finite_number(text).is_none() =>
            {
                format!("'{text}")
            }
            Self::Text(text) => text.clone(),
        }
    }
}

/// Text under the name of a workbook or a database would open in neither.
pub(super) fn refuse_other_formats(path: &Path) -> Result<()> {
    const NOT_TEXT: [&str; 9] = ["xlsx", "xlsm", "xlsb", "xls", "ods", "dbf", "gpkg", "sqlite", "shp"];
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if NOT_TEXT.contains(&extension.as_str()) {
        wrong_call!("this output is text, not '.{extension}'. Name a table .csv; spreadsheets open that.");
    }
    Ok(())
}

pub fn write_csv(path: &Path, header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Result<()> {
    let mut writer = csv::Writer::from_path(path).map_err(Error::new)?;
    writer.write_record(header).map_err(Error::new)?;
    for row in rows {
        writer.write_record(row.iter().map(Cell::text)).map_err(Error::new)?;
    }
    Ok(writer.flush()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_starts_a_formula_and_numbers_keep_their_sign() {
        assert_eq!(Cell::Text("=1+1".into()).text(), "'=1+1");
        assert_eq!(Cell::Number(-20.0).text(), "-20");
        assert_eq!(Cell::Number(f64::INFINITY).text(), "");
    }
}
