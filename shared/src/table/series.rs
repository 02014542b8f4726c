//! Columns of numbers that need no header, such as a time series.

use super::delimited::{DELIMITERS, split};
use super::{HEADER_SEARCH, Notation, Row, decode, read_bytes, spreadsheet};
use crate::error::At;
use crate::gis::Source;
use crate::{Result, fail};

/// A text file in any encoding, with plain line ends.
pub fn read_text(source: &Source) -> Result<String> {
    let bytes = read_bytes(source)?;
    let text = decode(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    if spreadsheet::is_one(&bytes) || text.contains('\0') {
        fail!("it is not a text file. Save it as CSV.");
    }
    Ok(text)
}

pub struct Series {
    /// The titles, comments and headers above the numbers, a line each.
    pub preamble: Vec<String>,
    /// The place of each row, for messages, and its numbers. Never empty.
    pub rows: Vec<(String, Vec<f64>)>,
}

impl Series {
    /// Takes the delimiter that makes the most rows into several numbers. Words may stand above the numbers
    /// and below them, but not among them.
    pub fn parse(text: &str) -> Result<Self> {
        let mut best = (0, DELIMITERS[0]);
        for delimiter in DELIMITERS {
            let score = split(text, delimiter, 2 * HEADER_SEARCH)?.rows.iter().filter(|row| is_numbers(row)).count();
            // On a tie the comma gives way, since it may be the decimal mark.
            if score > best.0 || score == best.0 && best.1 == b',' && delimiter != b' ' {
                best = (score, delimiter);
            }
        }
        let rows: Vec<Row> = split(text, best.1, usize::MAX)?.rows.into_iter().filter(|row| !row.is_aside()).collect();
        let (Some(first), Some(last)) = (rows.iter().position(is_numbers), rows.iter().rposition(starts_with_number))
        else {
            fail!("it has no rows of two or more numbers and nothing else");
        };
        // A first row with a flaw in it is no header.
        let first = first - rows[..first].iter().rev().take_while(|row| starts_with_number(row)).count();
        let body: Vec<Row> =
            rows[first..=last].iter().filter(|row| !is_header_again(row, &rows[..first])).cloned().collect();
        let notation = Notation::of(&body, best.1 == b';');
        let numbers = |row: &Row| {
            let numbers: Result<_> = filled(row).map(|cell| notation.number(cell)).collect();
            Ok((row.place.clone(), numbers.at(&row.place)?))
        };
        let line = body[0].place.trim_start_matches("line ").parse().unwrap_or(1_usize);
        let preamble = text.lines().take(line - 1).map(str::to_string).collect();
        Ok(Self { preamble, rows: body.iter().map(numbers).collect::<Result<_>>()? })
    }
}

fn filled(row: &Row) -> impl Iterator<Item = &String> {
    row.cells.iter().filter(|cell| !cell.is_empty())
}

fn is_number(cell: &str) -> bool {
    // `1,500` and `1.500` are numbers, whichever the decimal mark turns out to be.
    [false, true].into_iter().any(|has_commas| Notation::of(&[], has_commas).number(cell).is_ok())
}

fn starts_with_number(row: &Row) -> bool {
    filled(row).next().is_some_and(|cell| is_number(cell))
}

fn is_numbers(row: &Row) -> bool {
    row.filled() > 1 && filled(row).all(|cell| is_number(cell))
}

fn is_header_again(row: &Row, above: &[Row]) -> bool {
    above.last().is_some_and(|header| header.cells == row.cells)
}
