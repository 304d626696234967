//! Tables whose columns a tool has named, found by those exact names.

use crate::formats::draft::whole;
use crate::formats::error::{FormatError, Parsed, Place, quoted};
use crate::formats::report::all_listed;
use crate::formats::table::{Sheet, Table, exact_key};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::fmt::Display;

/// How pandas and R write a missing value.
const MISSING: [&str; 5] = ["nan", "na", "<na>", "none", "null"];

/// The tables that were opened together, and have not been read yet.
pub struct Bundle {
    pub sheets: Vec<Sheet>,
    /// What was passed over in the tables taken.
    pub notes: Vec<String>,
}

impl Bundle {
    pub fn new(sheets: Vec<Sheet>) -> Self {
        Self { sheets, notes: Vec::new() }
    }

    /// Whether the table of this title has all of these columns.
    pub fn has(&self, title: &str, columns: &[&str]) -> bool {
        self.sheets.iter().any(|sheet| sheet.title == title && sheet.row_with(columns).is_some())
    }

    /// The title of the first table that has all of these columns.
    pub fn title_with(&self, columns: &[&str]) -> Option<String> {
        self.sheets.iter().find(|sheet| sheet.row_with(columns).is_some()).map(|sheet| sheet.title.clone())
    }

    /// The table of this title, whose header holds `key`. One that is absent has no rows.
    pub fn take(&mut self, title: &str, key: &str) -> Parsed<Frame> {
        let mut found = self.sheets.extract_if(.., |sheet| sheet.title == title);
        let mut sheet = found.next().unwrap_or_default();
        if let Some(twin) = found.next() {
            let message = format!("It has the name of {}. Open one network at a time.", sheet.name);
            return Err(FormatError::new(message).in_file(&twin.name));
        }
        sheet.header = sheet.row_with(&[key]);
        let table = Table::exact(sheet)?;
        self.notes.extend(table.notes.iter().map(|note| format!("{}: {note}", table.name)));
        Ok(Frame::new(table))
    }

    /// Removes the tables whose titles pass a test, and names them.
    pub fn discard(&mut self, test: &dyn Fn(&str) -> bool) -> Vec<String> {
        self.sheets.extract_if(.., |sheet| test(&sheet.title)).map(|sheet| sheet.title).collect()
    }
}

/// A table that remembers which of its columns have been asked for.
pub struct Frame {
    pub table: Table,
    columns: FxHashMap<String, usize>,
    asked: Vec<Cell<bool>>,
}

/// One row.
#[derive(Clone, Copy)]
pub struct Entry<'f> {
    pub frame: &'f Frame,
    pub row: usize,
}

impl Frame {
    fn new(table: Table) -> Self {
        let columns = (0..table.width()).rev().map(|column| (exact_key(table.title(column)), column));
        Self { columns: columns.collect(), asked: vec![Cell::new(false); table.width()], table }
    }

    /// `key` is in lower case, with `_` for a space.
    pub fn column(&self, key: &str) -> Option<usize> {
        self.columns.get(key).copied().inspect(|&column| self.asked[column].set(true))
    }

    pub fn has(&self, key: &str) -> bool {
        self.columns.contains_key(key)
    }

    pub fn rows(&self) -> impl Iterator<Item = Entry<'_>> {
        (0..self.table.len()).map(|row| Entry { frame: self, row })
    }

    /// A sentence that names the columns which hold something, were never asked for, and pass a test.
    pub fn unused(&self, test: &dyn Fn(&str) -> bool) -> Option<String> {
        let table = &self.table;
        let is_filled = |&column: &usize| (0..table.len()).any(|row| !table.text(row, column).is_empty());
        let unasked = (0..table.width()).filter(|&column| !self.asked[column].get()).filter(is_filled);
        let titles = unasked.map(|column| table.title(column));
        let titles: Vec<&str> = titles.filter(|title| !title.is_empty() && test(&exact_key(title))).collect();
        (!titles.is_empty())
            .then(|| format!("Columns of {} that are not used: {}.", table.name, all_listed(&titles)))
    }

    /// A cell's number, which may be infinite. None if it is missing.
    pub fn value(&self, row: usize, column: usize) -> Parsed<Option<f64>> {
        self.table.number(row, column).or_else(|error| match &*self.table.text(row, column).to_lowercase() {
            "inf" | "+inf" | "infinity" => Ok(Some(f64::INFINITY)),
            "-inf" | "-infinity" => Ok(Some(f64::NEG_INFINITY)),
            word if MISSING.contains(&word) => Ok(None),
            _ => Err(error),
        })
    }
}

impl Entry<'_> {
    pub fn place(&self) -> Place {
        Place { column: 0, ..self.frame.table.place(self.row, 0) }
    }

    /// A fault in a cell. The cause follows the cell's text.
    pub fn error(&self, key: &str, cause: &dyn Display) -> FormatError {
        let table = &self.frame.table;
        let Some(column) = self.frame.column(key) else {
            return FormatError::new(format!("The table has no \"{key}\" column.")).in_file(&table.name);
        };
        let message = format!("{} under {} {cause}.", quoted(&self.text(key)), quoted(table.title(column)));
        table.error(self.row, column, message)
    }

    /// Empty if the cell is blank or the column absent.
    pub fn text(&self, key: &str) -> String {
        self.frame.column(key).map(|column| self.frame.table.text(self.row, column)).unwrap_or_default()
    }

    fn value(&self, key: &str) -> Parsed<Option<f64>> {
        self.frame.column(key).map_or(Ok(None), |column| self.frame.value(self.row, column))
    }

    /// None if it is missing or infinite.
    pub fn optional(&self, key: &str) -> Parsed<Option<f64>> {
        Ok(self.value(key)?.filter(|number| number.is_finite()))
    }

    /// It may be infinite.
    pub fn or(&self, key: &str, missing: f64) -> Parsed<f64> {
        Ok(self.value(key)?.unwrap_or(missing))
    }

    pub fn required(&self, key: &str) -> Parsed<f64> {
        self.optional(key)?.ok_or_else(|| self.error(key, &"must be a number"))
    }

    /// A number above 0. It is `missing` if there is none, or else refused.
    pub fn positive(&self, key: &str, missing: Option<f64>) -> Parsed<f64> {
        let number = self.value(key)?.or(missing).filter(|&number| number > 0.0 && number.is_finite());
        number.ok_or_else(|| self.error(key, &"must be a number above 0"))
    }

    pub fn whole(&self, key: &str) -> Parsed<u32> {
        whole(self.required(key)?).ok_or_else(|| self.error(key, &"must be a whole number, 0 or more"))
    }

    pub fn flag(&self, key: &str, missing: bool) -> Parsed<bool> {
        match &*self.text(key).to_lowercase() {
            "true" | "yes" => Ok(true),
            "false" | "no" => Ok(false),
            _ => match self.value(key) {
                Ok(number) => Ok(number.map_or(missing, |number| number != 0.0)),
                Err(_) => Err(self.error(key, &"must be True or False")),
            },
        }
    }
}

/// Whether a list of words has this one.
pub fn among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own == word)
}

pub fn finite(number: f64) -> Option<f64> {
    number.is_finite().then_some(number)
}
