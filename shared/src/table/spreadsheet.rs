//! Excel and OpenDocument workbooks.

use std::io::Cursor;

use calamine::{Data, Reader};

use super::{Reading, Row, decode, trimmed};
use crate::gis::Source;
use crate::text::{quoted_list, significant};
use crate::{Error, Result, fail};

/// By content, since the extension may lie: a zip archive (xlsx, ods) or an OLE file (xls).
pub(super) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// The sheet that the source names, else the only one with a header, else the one named like the option.
pub(super) fn read(bytes: Vec<u8>, source: &Source, is_header: &impl Fn(&str) -> bool) -> Result<Reading> {
    let unreadable = |cause| Error::new(format!("it cannot be read as a workbook: {cause}"));
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let mut sheets = Vec::new();
    for name in names.iter().filter(|name| source.layer.as_ref().is_none_or(|wanted| wanted == *name)) {
        let range = workbook.worksheet_range(name).map_err(unreadable)?;
        let first_row = range.start().map_or(0, |(row, _)| row as usize) + 1;
        let row = |(index, cells): (usize, &[Data])| {
            let used = cells.iter().rposition(|cell| *cell != Data::Empty).map_or(0, |last| last + 1);
            Row { place: format!("row {}", first_row + index), cells: cells[..used].iter().map(text).collect() }
        };
        sheets.push(Reading { name: name.clone(), rows: range.rows().enumerate().map(row).collect() });
    }
    let has_header = |sheet: &Reading| sheet.header(is_header).is_some_and(|(_, score)| score > 1);
    let subject = source.key.trim_end_matches("_table");
    let is_named_so = |sheet: &Reading| sheet.name.to_lowercase().starts_with(subject);
    for preferred in [&has_header as &dyn Fn(&Reading) -> bool, &is_named_so] {
        if sheets.iter().any(preferred) {
            sheets.retain(preferred);
        }
    }
    match sheets.pop() {
        Some(sheet) if sheets.is_empty() => Ok(sheet),
        _ => fail!(
            "choose one of its sheets, {}, with '{}={}|layername=NAME'",
            quoted_list(&names),
            source.key,
            source.path
        ),
    }
}

fn text(cell: &Data) -> String {
    match cell {
        // Fifteen digits are what a spreadsheet itself shows: 0.1 + 0.2 is 0.3 there.
        Data::Float(number) => significant(*number, 15),
        // Its serial number must not pass for a value: Excel turns a typed 1.5 into the first of May.
        Data::DateTime(_) => "a date".to_string(),
        other => trimmed(&decode(other.to_string().as_bytes())),
    }
}
