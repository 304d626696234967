//! Text whose cells are parted by commas, semicolons, tabs, bars or spaces.

use super::{Cell, Row, Sheet, check_cells, title_of};
use crate::formats::error::{FormatError, Parsed, Place};
use crate::formats::text::decode;
use crate::formats::{Source, limits};
use std::borrow::Cow;

/// Text that starts with one of these gets an apostrophe, so that no spreadsheet runs it.
pub const GUARDED: [char; 5] = ['=', '+', '-', '@', '\''];
/// In order of preference: a decimal comma also parts every row, but a semicolon rarely does by chance.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];
const SAMPLE_ROWS: usize = 200;
const SAMPLE_BYTES: usize = 200_000;
/// Stands for no delimiter. Decoded text never holds it.
const NONE: u8 = 0;

pub fn read(source: Source) -> Parsed<Sheet> {
    limits::check_size(source.bytes.len())?;
    let decoded = decode(source.bytes)?;
    let mut text = decoded.text;
    let first_line = text.lines().next().unwrap_or_default();
    let declared = match first_line.trim_matches('"').to_ascii_lowercase().as_bytes() {
        [b's', b'e', b'p', b'=', delimiter] => Some(*delimiter),
        _ => None,
    };
    if declared.is_some() {
        text = Cow::Owned(text[first_line.len()..].into());
    }
    // Under this header stand only names, whatever marks they hold.
    let is_list = text.starts_with("name\n");
    let delimiter = declared.unwrap_or_else(|| if is_list { NONE } else { find_delimiter(&text) });
    check_cells(
        text.bytes().filter(|&byte| byte == delimiter || byte == b'\n').count()
            / if delimiter == b' ' { 8 } else { 1 },
    )?;
    let rows: Vec<Row> = rows(&text, delimiter).collect();
    let (name, title) = (source.name.into(), title_of(source.name));
    let mut sheet = Sheet { name, title, rows, delimiter: Some(delimiter), ..Sheet::default() };
    sheet.notes.extend(decoded.assumption);
    check_quotes(&text, &sheet)?;
    Ok(sheet)
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    // The text is valid UTF-8 and rows may differ in length, so no record can fail.
    reader.into_records().flatten().filter_map(move |record| {
        let position = record.position()?;
        let blank_lines =
            text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let fields = record.iter().filter(|field| delimiter != b' ' || !field.is_empty());
        // A quote that follows a space, as in `a, "b"`, is not taken as one by the parser.
        let unquoted = fields
            .map(|field| field.strip_prefix(" \"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(field));
        Row::new(position.line() as usize + blank_lines, unquoted.map(Cell::from_text).collect())
    })
}

fn find_delimiter(text: &str) -> u8 {
    let sample: usize = text.split_inclusive('\n').take(SAMPLE_ROWS).map(str::len).sum();
    let sample = &text[..(0..=sample.min(SAMPLE_BYTES)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)];
    let split = |delimiter: u8| rows(sample, delimiter).collect::<Vec<_>>();
    let parts_most = |rows: &[Row]| {
        let has_digit =
            |row: &&Row| row.cells.iter().any(|cell| cell.text().contains(|c: char| c.is_ascii_digit()));
        let (parted, whole): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.cells.len() > 1);
        !parted.is_empty() && parted.len() >= whole.into_iter().filter(has_digit).count()
    };
    let is_one_column = |rows: &[Row]| {
        let data = rows.iter().skip_while(|row| !row.cells[0].is_number());
        let titles_part = rows.iter().take_while(|row| !row.cells[0].is_number()).last().is_some_and(|row| {
            row.cells[0].text().split(',').count() > 1 && !row.cells[0].text().contains(", ")
        });
        let (numbers, others): (Vec<&Row>, Vec<&Row>) = data.partition(|row| row.cells[0].is_number());
        numbers.len() > others.len() && !titles_part && !counts_up(&numbers)
    };
    let is_fit = |delimiter: u8| {
        let own = split(delimiter);
        let mut later = DELIMITERS.into_iter().skip_while(|&other| other != delimiter).skip(1);
        parts_most(&own) && !later.any(|other| is_within_cells(&own, &split(other)))
    };
    let found = DELIMITERS.into_iter().chain([b' ']).find(|&delimiter| is_fit(delimiter));
    match found {
        Some(b',' | b' ') if is_one_column(&split(NONE)) => NONE,
        Some(delimiter) => delimiter,
        None => DELIMITERS
            .into_iter()
            .find(|&delimiter| {
                sample.lines().all(|line| line.is_empty() || line.as_bytes().ends_with(&[delimiter]))
            })
            .unwrap_or(NONE),
    }
}

/// Whether the delimiter that gave `own` only stands in the text of some cells: it first parts a row of
/// data, and the `other` parts both that and the row above, which it leaves whole.
fn is_within_cells(own: &[Row], other: &[Row]) -> bool {
    let Some(first) = own.iter().find(|row| row.cells.len() > 1) else { return false };
    other.windows(2).find(|pair| pair[1].line == first.line).is_some_and(|pair| {
        let [above, row] = [&pair[0].cells, &pair[1].cells];
        let is_all_numbers = first.cells.iter().all(Cell::is_number);
        above.len() > 1 && row.len() > 1 && row.iter().any(Cell::is_number) && !is_all_numbers
    })
}

/// Whether the rows begin with consecutive whole numbers: `2001,500` is then a year and a load.
fn counts_up(rows: &[&Row]) -> bool {
    let leading = |row: &Row| row.cells[0].text().split([',', ' ']).next()?.parse::<u32>().ok();
    let follows =
        |pair: &[&Row]| leading(pair[0]).is_some_and(|first| leading(pair[1]) == first.checked_add(1));
    rows.len() > 1 && rows.windows(2).all(follows)
}

/// A quote that is never closed swallows the rest of the file into one cell.
fn check_quotes(text: &str, sheet: &Sheet) -> Parsed<()> {
    let open = text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
    match sheet.rows.last() {
        Some(row) if open && row.cells.last().is_some_and(|cell| cell.text().contains('\n')) => {
            Err(Place::new(row.line, row.cells.len()).error("This quote is never closed."))
        }
        _ => Ok(()),
    }
}

/// Comma-separated text that a spreadsheet opens without running any of it.
pub fn write_csv(rows: &[Vec<Cell>]) -> Parsed<String> {
    let field = |cell: &Cell| match cell {
        Cell::Text(text) if text.trim_start().starts_with(GUARDED) => format!("'{}", text.trim_start()),
        _ => cell.text(),
    };
    let failed =
        |error: &dyn std::error::Error| FormatError::new(format!("The table cannot be written: {error}."));
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.iter().map(field)).map_err(|error| failed(&error))?;
    }
    let bytes = writer.into_inner().map_err(|error| failed(&error))?;
    let text = String::from_utf8_lossy(&bytes);
    // Without the mark, Excel reads UTF-8 as a legacy code page.
    Ok(if text.is_ascii() { text.into() } else { format!("\u{feff}{text}") })
}
