//! The one table reader: CSV and XLSX, however a spreadsheet saved them.

pub(super) mod archive;
mod date;
mod delimited;
mod header;
mod number;
mod sheet;
#[cfg(test)]
mod tests;
mod workbook;
mod workbook_limits;
mod write_workbook;

pub(super) use archive::is_archive;
pub(super) use delimited::write_csv;
pub(super) use header::{Column, split_title};
pub(super) use sheet::{MOST_ROWS_ABOVE, Sheet, exact_key, share_marks, title_of};
pub(super) use write_workbook::write_workbook;

use super::error::{FormatError, Parsed, Place, quoted};
use super::{Source, text};
use number::{DecimalMark, Evidence, Reading};

/// The most cells in one file.
const MOST_CELLS: usize = 5_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cell {
    /// A workbook's own number. Every cell of a text file is text.
    Number(f64),
    /// One that the workbook shows in per cent: 0.1 for 10%.
    Share(f64),
    /// Trimmed, and empty for a blank cell.
    Text(String),
}

/// A row that is not blank.
#[derive(Clone, Debug)]
pub(super) struct Row {
    line: usize,
    cells: Vec<Cell>,
}

/// Named columns over rows of data. Rows and columns are counted from 0.
#[derive(Clone, Debug)]
pub struct Table {
    /// The file, and the sheet if the file has several.
    pub name: String,
    /// What was assumed or passed over, in sentences.
    pub notes: Vec<String>,
    pub(super) columns: Vec<Column>,
    rows: Vec<Row>,
    /// By column. None where nothing shows whether `1,234` is near one or near a thousand.
    marks: Vec<Option<DecimalMark>>,
}

/// The table in a CSV file, or the largest one in a workbook.
pub fn read_table(source: Source) -> Result<Table, FormatError> {
    let sheets = read_sheets(source)?;
    let several = sheets.len() > 1;
    let largest = sheets.into_iter().rev().max_by_key(|sheet| sheet.rows.len());
    let mut table = Table::new(largest.unwrap_or_default());
    if table.is_empty() {
        return Err(FormatError::new("There are no rows of data.").in_file(source.name));
    }
    table.notes.extend(several.then(|| format!("Of several sheets, the longest was read: {}.", table.name)));
    Ok(table)
}

pub(super) fn read_sheets(source: Source) -> Parsed<Vec<Sheet>> {
    let sheets = if is_archive(source.bytes) {
        workbook::read(source)
    } else {
        delimited::read(source).map(|sheet| vec![sheet])
    };
    let sheets = sheets.map_err(|error| error.in_file(source.name))?;
    Ok(sheets.into_iter().filter(|sheet| !sheet.rows.is_empty()).collect())
}

fn check_cells(count: usize) -> Parsed<()> {
    let fits = count <= MOST_CELLS;
    fits.then_some(()).ok_or_else(|| FormatError::new(format!("A file may hold at most {MOST_CELLS} cells.")))
}

impl Cell {
    /// Undoes the guards that keep a spreadsheet from running text: `="007"` and `'=x`.
    fn from_text(text: &str) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
        let unwrapped = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        let unguarded = text.strip_prefix('\'').filter(|rest| rest.starts_with(delimited::GUARDED));
        Self::Text(unwrapped.or(unguarded).unwrap_or(text).into())
    }

    fn text(&self) -> String {
        match self {
            Self::Number(number) | Self::Share(number) => text::number_text(*number),
            Self::Text(text) => text.clone(),
        }
    }

    fn is_blank(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    fn reading(&self) -> Reading {
        match self {
            Self::Number(number) | Self::Share(number) => {
                Reading { point: Some(*number), comma: Some(*number) }
            }
            Self::Text(text) => Reading::of(text),
        }
    }

    fn is_number(&self) -> bool {
        self.reading().is_number()
    }
}

impl Row {
    /// None if every cell is blank.
    fn new(line: usize, mut cells: Vec<Cell>) -> Option<Self> {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_blank())? + 1);
        Some(Self { line, cells })
    }

    fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_blank())
    }

    pub fn line(&self) -> usize {
        self.line
    }

    pub fn texts(&self) -> Vec<String> {
        self.cells.iter().map(Cell::text).collect()
    }

    /// The row's text, if it holds no number and so could be a header.
    pub fn titles(&self) -> Option<Vec<String>> {
        (!self.cells.iter().any(Cell::is_number)).then(|| self.cells.iter().map(Cell::text).collect())
    }
}

impl Table {
    pub(super) fn new(mut sheet: Sheet) -> Self {
        let columns = header::take_header(&mut sheet.rows, sheet.header, &mut sheet.notes);
        Self::with_columns(sheet, columns)
    }

    /// A table that a program wrote. Whatever a row's words are, it is data.
    pub(super) fn exact(mut sheet: Sheet) -> Parsed<Self> {
        let columns = header::take_exact_header(&mut sheet.rows, sheet.header, &mut sheet.notes);
        let columns = columns.map_err(|error| error.in_file(&sheet.name))?;
        Ok(Self::with_columns(sheet, columns))
    }

    fn with_columns(sheet: Sheet, columns: Vec<Column>) -> Self {
        let Sheet { name, rows, delimiter, company, notes, .. } = sheet;
        let mut evidence = vec![Evidence::default(); columns.len()];
        for (column, cell) in rows.iter().flat_map(Row::filled) {
            evidence[column].add(cell.reading());
        }
        // Files with semicolons or tabs come from countries of either habit.
        let habit = (!matches!(delimiter, Some(b';' | b'\t'))).then_some(DecimalMark::Point);
        let overall =
            evidence.iter().fold(Evidence::default(), Evidence::merged).verdict().or(company.agreed(habit));
        let marks = evidence.iter().map(|own| own.verdict().or(overall)).collect();
        Self { name, notes, columns, rows, marks }
    }

    /// The number of rows of data.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// A column's header as written. Empty if it has none.
    pub fn title(&self, column: usize) -> &str {
        &self.columns[column].title
    }

    /// The unit in a column's header, in lower case, such as `mw`. Empty if it has none.
    pub fn unit(&self, column: usize) -> &str {
        &self.columns[column].unit
    }

    /// The column with the first of these names that any has, ignoring case, punctuation and units.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().map(|name| split_title(name)).find_map(|wanted| {
            let mut alike = (0..self.width()).filter(|&column| self.columns[column].key == wanted.key);
            alike.clone().find(|&column| self.columns[column].unit == wanted.unit).or_else(|| alike.next())
        })
    }

    /// Whether most of a column's filled cells are numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        let cells = (0..self.len()).filter_map(|row| self.cell(row, column));
        cells.map(|cell| if cell.is_number() { 2 } else { -1 }).sum::<i64>() > 0
    }

    /// Where a cell stands in the file.
    pub fn place(&self, row: usize, column: usize) -> Place {
        Place::new(self.rows[row].line, column + 1)
    }

    /// A fault in a cell.
    pub fn error(&self, row: usize, column: usize, message: impl Into<String>) -> FormatError {
        self.place(row, column).error(message).in_file(&self.name)
    }

    /// A cell's text. A date in a workbook reads as `2024-01-31` or `2024-01-31 13:00`.
    pub fn text(&self, row: usize, column: usize) -> String {
        self.cell(row, column).map(Cell::text).unwrap_or_default()
    }

    /// A cell's number, or none if it is blank. `12%` is 0.12.
    pub fn number(&self, row: usize, column: usize) -> Result<Option<f64>, FormatError> {
        let Some(cell) = self.cell(row, column) else { return Ok(None) };
        let reading = cell.reading();
        let number = match self.marks[column] {
            Some(DecimalMark::Point) => reading.point,
            Some(DecimalMark::Comma) => reading.comma,
            None => reading.point.filter(|_| reading.point == reading.comma),
        };
        number.map(Some).ok_or_else(|| {
            let cause = match (reading.point, reading.comma) {
                _ if cell.text() == workbook::UNCALCULATED => {
                    "has no stored result. Recalculate the workbook in a spreadsheet, and save it".into()
                }
                (None, None) => "is not a number".into(),
                (Some(a), Some(b)) => {
                    format!("could mean {a} or {b}. Save the table without thousands marks, or as a workbook")
                }
                _ => "does not have the decimal mark of the numbers around it".into(),
            };
            self.error(row, column, format!("{}{} {cause}.", quoted(&cell.text()), self.under(column)))
        })
    }

    /// Whether a cell shows a per cent sign, so that its number is a share already.
    pub(super) fn shows_percent(&self, row: usize, column: usize) -> bool {
        self.cell(row, column)
            .is_some_and(|cell| matches!(cell, Cell::Share(_)) || cell.text().ends_with('%'))
    }

    /// A cell's number, which must be there.
    pub fn required_number(&self, row: usize, column: usize) -> Result<f64, FormatError> {
        let number = self.number(row, column)?;
        number.ok_or_else(|| self.error(row, column, format!("A number is missing{}.", self.under(column))))
    }

    /// A whole column, with no cell blank.
    pub fn numbers(&self, column: usize) -> Result<Vec<f64>, FormatError> {
        (0..self.len()).map(|row| self.required_number(row, column)).collect()
    }

    fn under(&self, column: usize) -> String {
        if self.title(column).is_empty() {
            String::new()
        } else {
            format!(" under {}", quoted(self.title(column)))
        }
    }

    fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        self.rows[row].cells.get(column).filter(|cell| !cell.is_blank())
    }
}
