//! Reads XLSX workbooks, and ZIP archives of CSV files.

use super::archive::{Archive, damaged, pack};
use super::date::date_text;
use super::{Cell, Row, Sheet, check_cells, delimited, title_of, workbook_limits};
use crate::formats::Source;
use crate::formats::error::Parsed;
use crate::formats::report::listed;
use crate::formats::text::number_text;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};
use std::collections::BTreeMap;
use std::io::Cursor;

/// Stands for a formula without a result. Left blank, it would be read as a default.
pub const UNCALCULATED: &str = "=formula never calculated";

type Book<'b> = Xlsx<Cursor<&'b [u8]>>;

pub fn read(source: Source) -> Parsed<Vec<Sheet>> {
    let mut archive = Archive::open(source.bytes)?;
    let is_table = |name: &str| name.ends_with(".csv") && !name.starts_with("__macosx");
    let tables: Vec<usize> =
        (0..archive.names.len()).filter(|&part| is_table(&archive.names[part])).collect();
    if tables.is_empty() {
        let is_uncalculated = workbook_limits::check(&mut archive)?;
        let mended = with_plain_links(source.bytes)?;
        return visible_sheets(
            Source { bytes: mended.as_deref().unwrap_or(source.bytes), ..source },
            is_uncalculated,
        );
    }
    let (mut sheets, mut cells) = (Vec::new(), 0);
    for part in tables {
        let (name, bytes) = (format!("{}, {}", source.name, archive.names[part]), archive.unpack(part)?);
        let sheet =
            delimited::read(Source { name: &name, bytes: &bytes }).map_err(|error| error.in_file(&name))?;
        cells += sheet.rows.iter().map(|row| row.cells.len()).sum::<usize>();
        check_cells(cells)?;
        sheets.push(Sheet { title: title_of(&archive.names[part]), ..sheet });
    }
    Ok(sheets)
}

/// Calamine cannot follow a link to a sheet that starts with `./` or `../`. None if the workbook has no such link.
fn with_plain_links(bytes: &[u8]) -> Parsed<Option<Vec<u8>>> {
    let mut archive = Archive::open(bytes)?;
    let Some(at) = archive.names.iter().position(|name| name == "xl/_rels/workbook.xml.rels") else {
        return Ok(None);
    };
    let links = String::from_utf8_lossy(&archive.unpack(at)?).into_owned();
    let plain = links.replace("=\"../xl/", "=\"").replace("=\"./", "=\"");
    if plain == links {
        return Ok(None);
    }
    let mut parts = vec![(archive.names[at].clone(), plain)];
    for index in (0..archive.names.len()).filter(|&index| index != at) {
        let name = archive.names[index].clone();
        if name.ends_with(".xml") || name.ends_with(".rels") {
            parts.push((name, String::from_utf8_lossy(&archive.unpack(index)?).into()));
        }
    }
    pack(parts.into_iter()).map(Some).map_err(damaged)
}

fn visible_sheets(source: Source, is_uncalculated: bool) -> Parsed<Vec<Sheet>> {
    let mut book = Book::new(Cursor::new(source.bytes)).map_err(damaged)?;
    let (mut sheets, mut hidden, mut size) = (Vec::new(), Vec::new(), 0);
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let name = format!("{}, sheet {}", source.name, sheet.name);
            let read = rows(&mut book, &sheet.name, is_uncalculated, &mut size);
            let (rows, notes) = read.map_err(|error| error.in_file(&name))?;
            sheets.push(Sheet { name, title: sheet.name.to_lowercase(), rows, notes, ..Sheet::default() });
        } else if sheet.typ == SheetType::WorkSheet {
            hidden.push(sheet.name);
        }
    }
    if !hidden.is_empty() {
        let note = format!("The workbook's hidden sheets are passed over: {}.", listed(&hidden));
        sheets
            .iter_mut()
            .rev()
            .max_by_key(|sheet| sheet.rows.len())
            .into_iter()
            .for_each(|own| own.notes.push(note.clone()));
    }
    Ok(sheets)
}

/// Reads cell by cell: calamine's `Range` would fill the whole rectangle up to a far-away cell.
/// `size` is the memory that the workbook has taken so far, in cells.
fn rows(
    book: &mut Book,
    sheet: &str,
    is_uncalculated: bool,
    size: &mut usize,
) -> Parsed<(Vec<Row>, Vec<String>)> {
    let from_1904 = book.has_1904_epoch();
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut rows = BTreeMap::<usize, Vec<Cell>>::new();
    let (mut formulas, mut zeros) = (0, Vec::new());
    while let Some(stored) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        // A writer that cannot calculate stores nothing, or 0.
        let is_zero = matches!(stored.value, DataRef::Float(0.0) | DataRef::Int(0));
        let is_stand_in = is_uncalculated && is_zero;
        if stored.formula.is_some() {
            formulas += 1;
            zeros.extend(is_zero.then_some(u64::from(stored.pos.0) + 1));
        }
        let cell = match stored.formula.is_some() && (is_stand_in || stored.value == DataRef::Empty) {
            true => Cell::Text(UNCALCULATED.into()),
            false => cell(stored.value, from_1904),
        };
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
    let is_percent: Vec<bool> = reader.styles().iter().map(shows_percent).collect();
    drop(reader);
    if is_percent.contains(&true) {
        let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some((row, column, style)) = reader.next_style_id().map_err(damaged)? {
            let cell = rows.get_mut(&(row as usize)).and_then(|cells| cells.get_mut(column as usize));
            if let Some(cell) = cell.filter(|_| is_percent[style])
                && let Cell::Number(number) = *cell
            {
                *cell = Cell::Share(number);
            }
        }
    }
    // LibreOffice saves such zeros as results, unless it is told to recalculate.
    let doubt = (formulas > 0 && zeros.len() == formulas).then(|| {
        format!(
            "Every formula's stored result is 0, on line {}. If that is wrong, recalculate it.",
            listed(&zeros)
        )
    });
    let rows = rows.into_iter().filter_map(|(row, cells)| Row::new(row + 1, cells));
    Ok((rows.collect(), Vec::from_iter(doubt)))
}

/// A per cent sign in quotes or after a backslash is only a label, and does not scale the number.
fn shows_percent(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let mut bare = format.format_code.split('"').step_by(2);
        matches!(format.format_id, Some(9 | 10)) || bare.any(|code| code.replace("\\%", "").contains('%'))
    })
}

fn cell(value: DataRef, from_1904: bool) -> Cell {
    let text = |text: &str| Cell::Text(text.replace('\r', "").trim().into());
    let number =
        |number: f64| if number.is_finite() { Cell::Number(number) } else { text(&number_text(number)) };
    match value {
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
