//! Tables of results as a workbook.

use super::error::FormatError;
use super::table::{Cell, write_workbook};
use serde_json::Value;

/// Each sheet has a name, and rows of numbers and text. Any other value is a blank cell.
pub(crate) fn write_listings(sheets: &[(&str, &[Vec<Value>])]) -> Result<Vec<u8>, FormatError> {
    let cell = |value: &Value| {
        value.as_f64().map_or_else(|| Cell::Text(value.as_str().unwrap_or("").into()), Cell::Number)
    };
    let cells = |rows: &[Vec<Value>]| rows.iter().map(|row| row.iter().map(cell).collect()).collect();
    write_workbook(&sheets.iter().map(|&(name, rows)| (name, cells(rows))).collect::<Vec<_>>())
}
