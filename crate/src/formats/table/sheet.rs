//! Rows as they stand in a file or a sheet, before a header is found.

use super::number::Evidence;
use super::{Cell, Row};
use crate::formats::error::{FormatError, Parsed};

/// How far down a header may stand.
pub const MOST_ROWS_ABOVE: usize = 40;

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// The file, and the sheet if the file has several.
    pub name: String,
    /// The sheet's own name, or the file's without its folder and extension, in lower case.
    pub title: String,
    pub rows: Vec<Row>,
    /// What parted the cells of a text file.
    pub(super) delimiter: Option<u8>,
    /// The decimal marks in all the tables that were opened with it.
    pub(super) company: Evidence,
    /// The header's row, if it is known and need not be found.
    pub header: Option<usize>,
    pub notes: Vec<String>,
}

pub fn title_of(path: &str) -> String {
    let file = path.rsplit(['/', '\\']).next().unwrap_or_default();
    file.rsplit_once('.').map_or(file, |(stem, _)| stem).to_lowercase()
}

/// A column's title in lower case, with `_` for a space.
pub fn exact_key(title: &str) -> String {
    title.to_lowercase().replace(' ', "_")
}

/// Tables that are opened together were saved by one hand, so each shows how to read `1,234` in the others.
pub fn share_marks(sheets: &mut [Sheet]) {
    let mut company = Evidence::default();
    let rows = sheets.iter().flat_map(|sheet| &sheet.rows).filter(|_| sheets.len() > 1);
    rows.flat_map(Row::filled).for_each(|(_, cell)| company.add(cell.reading()));
    sheets.iter_mut().for_each(|sheet| sheet.company = company);
}

impl Sheet {
    /// A header and its data. The header's line is unknown, and the others are counted from 1.
    pub fn of_rows(name: String, title: &str, rows: Vec<Vec<Cell>>) -> Self {
        let rows = rows.into_iter().enumerate().filter_map(|(line, cells)| Row::new(line, cells));
        Self { name, title: title.into(), rows: rows.collect(), ..Self::default() }
    }

    /// Moves the rows from `row` on into a sheet of their own.
    pub fn split_off(&mut self, row: usize, header: Option<usize>) -> Self {
        let (name, title, rows) = (self.name.clone(), self.title.clone(), self.rows.split_off(row));
        Self { name, title, rows, header, notes: Vec::new(), ..*self }
    }

    /// The first row that could be a header and has all of these exact keys.
    pub fn row_with(&self, keys: &[&str]) -> Option<usize> {
        self.rows
            .iter()
            .take(MOST_ROWS_ABOVE)
            .position(|row| keys.iter().all(|key| row.column_of(key).is_some()))
    }

    /// Empties the columns whose exact keys pass a test, in the table whose header holds `key`.
    pub fn blank_columns(&mut self, key: &str, test: &dyn Fn(&str) -> bool) {
        let Some(header) = self.row_with(&[key]) else { return };
        let passes: Vec<bool> =
            self.rows[header].cells.iter().map(|cell| test(&exact_key(&cell.text()))).collect();
        for row in self.rows.split_off(header) {
            let kept = |(column, cell): (usize, Cell)| match passes.get(column) {
                Some(&true) => Cell::Text(String::new()),
                _ => cell,
            };
            let cells = row.cells.into_iter().enumerate().map(kept).collect();
            self.rows.extend(Row::new(row.line, cells));
        }
    }

    /// The number beside or under one of these keys. If none is there, the sheet's last cell.
    pub fn number_by(&self, keys: &[&str]) -> Parsed<f64> {
        let labelled = keys.iter().find_map(|key| {
            let row = self.row_with(&[key])?;
            let column = self.rows[row].column_of(key)?;
            let beside = self.rows[row].cells.get(column + 1).filter(|cell| cell.is_number());
            Some(beside.or_else(|| self.rows.get(row + 1)?.cells.get(column)))
        });
        let reading = labelled.unwrap_or_else(|| self.rows.last()?.cells.last()).map(Cell::reading);
        let missing = || FormatError::new(format!("{} must be a number.", keys[0])).in_file(&self.name);
        reading.and_then(|own| own.point.or(own.comma)).ok_or_else(missing)
    }
}

impl Row {
    fn column_of(&self, key: &str) -> Option<usize> {
        let is_key = |text: &str| text.len() == key.len() && exact_key(text) == key;
        self.cells.iter().position(|cell| matches!(cell, Cell::Text(text) if is_key(text)))
    }
}
