//! Writes XLSX workbooks.

use super::Cell;
use crate::formats::error::{FormatError, Parsed, Place};
use crate::formats::text::number_text;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, Worksheet, XlsxError};

/// In characters.
const COLUMN_WIDTH: f64 = 16.0;

/// A workbook of named sheets. Text is stored as text, so none of it can run as a formula.
pub fn write_workbook(sheets: &[(&str, Vec<Vec<Cell>>)]) -> Parsed<Vec<u8>> {
    let refusal = |error| unwritable(Place::default(), error);
    let mut book = Workbook::new();
    // The first day that ZIP knows stands for no date, so that one network always gives the same bytes.
    let undated = ExcelDateTime::from_ymd(1980, 1, 1).map_err(refusal)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&undated));
    for (name, rows) in sheets {
        let sheet = book.add_worksheet().set_name(*name).map_err(refusal)?;
        let last_column = rows.first().map_or(0, |header| header.len().saturating_sub(1));
        for (row, cells) in rows.iter().enumerate() {
            for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_blank()) {
                write_cell(sheet, row, column, cell).map_err(|error| {
                    unwritable(Place::new(row + 1, column + 1), error).in_file(&format!("Sheet {name}"))
                })?;
            }
        }
        sheet.set_column_range_width(0, last_column as u16, COLUMN_WIDTH).map_err(refusal)?;
    }
    book.save_to_buffer().map_err(refusal)
}

fn write_cell(sheet: &mut Worksheet, row: usize, column: usize, cell: &Cell) -> Result<(), XlsxError> {
    let (row, column) = (row.try_into().unwrap_or(u32::MAX), column.try_into().unwrap_or(u16::MAX));
    match cell {
        Cell::Number(number) | Cell::Share(number) if number.is_finite() => {
            sheet.write_number(row, column, *number)
        }
        Cell::Number(number) | Cell::Share(number) => sheet.write_string(row, column, number_text(*number)),
        Cell::Text(text) => sheet.write_string(row, column, text.replace(char::is_control, " ")),
    }
    .map(drop)
}

fn unwritable(place: Place, cause: XlsxError) -> FormatError {
    place.error(format!("The workbook cannot be written: {}.", cause.to_string().trim_end_matches('.')))
}
