//! Reads XLSX workbooks, and ZIP archives of CSV files.

use super::archive::{Archive, damaged};
use super::date::date_text;
use super::{Cell, Row, Sheet, check_cells, delimited, workbook_limits};
use crate::formats::Source;
use crate::formats::error::Parsed;
use crate::formats::text::number_text;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::collections::BTreeMap;
use std::io::Cursor;

type Book<'b> = Xlsx<Cursor<&'b [u8]>>;

pub fn read(source: Source) -> Parsed<Vec<Sheet>> {
    let mut archive = Archive::open(source.bytes)?;
    let is_table = |name: &str| name.ends_with(".csv") && !name.starts_with("__macosx");
    let tables: Vec<usize> =
        (0..archive.names.len()).filter(|&part| is_table(&archive.names[part])).collect();
    if tables.is_empty() {
        workbook_limits::check(&mut archive)?;
        return visible_sheets(source);
    }
    let (mut sheets, mut cells) = (Vec::new(), 0);
    for part in tables {
        let (name, bytes) = (format!("{}, {}", source.name, archive.names[part]), archive.unpack(part)?);
        let sheet =
            delimited::read(Source { name: &name, bytes: &bytes }).map_err(|error| error.in_file(&name))?;
        cells += sheet.rows.iter().map(|row| row.cells.len()).sum::<usize>();
        check_cells(cells)?;
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn visible_sheets(source: Source) -> Parsed<Vec<Sheet>> {
    let mut book = Book::new(Cursor::new(source.bytes)).map_err(damaged)?;
    let (mut sheets, mut size) = (Vec::new(), 0);
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let name = format!("{}, sheet {}", source.name, sheet.name);
            let rows = rows(&mut book, &sheet.name, &mut size).map_err(|error| error.in_file(&name))?;
            sheets.push(Sheet { name, rows, ..Sheet::default() });
        }
    }
    Ok(sheets)
}

/// Reads cell by cell: calamine's `Range` would fill the whole rectangle up to a far-away cell.
/// `size` is the memory that the workbook has taken so far, in cells.
fn rows(book: &mut Book, sheet: &str, size: &mut usize) -> Parsed<Vec<Row>> {
    let from_1904 = book.has_1904_epoch();
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut rows = BTreeMap::<usize, Vec<Cell>>::new();
    while let Some(stored) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let cell = cell(stored.value, stored.formula.is_some(), from_1904);
        if cell.is_blank() {
            continue;
        }
        let (cells, column) = (rows.entry(stored.pos.0 as usize).or_default(), stored.pos.1 as usize);
        let text = if let Cell::Text(text) = &cell { text.len() / size_of::<Cell>() } else { 0 };
        *size += (column + 1).saturating_sub(cells.len()) + text;
        check_cells(*size)?;
        cells.resize(cells.len().max(column + 1), Cell::Text(String::new()));
        cells[column] = cell;
    }
    Ok(rows.into_iter().filter_map(|(row, cells)| Row::new(row + 1, cells)).collect())
}

fn cell(value: DataRef, has_formula: bool, from_1904: bool) -> Cell {
    let text = |text: &str| Cell::Text(text.replace('\r', "").trim().into());
    let number =
        |number: f64| if number.is_finite() { Cell::Number(number) } else { text(&number_text(number)) };
    match value {
        // Left blank, it would be read as a default.
        DataRef::Empty if has_formula => text("=formula never calculated"),
        DataRef::Empty => text(""),
        DataRef::Int(whole) => number(whole as f64),
        DataRef::Float(value) => number(value),
        DataRef::Bool(flag) => Cell::Text(flag.to_string()),
        DataRef::DateTime(days) => {
            date_text(days.as_f64(), from_1904).map_or_else(|| number(days.as_f64()), Cell::Text)
        }
        DataRef::SharedString(shared) => text(shared),
        DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => text(&own),
        DataRef::Error(error) => text(&error.to_string()),
    }
}
