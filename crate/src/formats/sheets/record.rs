//! A table's cells, found by field and converted to the network's units.

use super::fields::{Bases, Field, Measure};
use crate::formats::draft::whole;
use crate::formats::error::{FormatError, Parsed, Place, quoted};
use crate::formats::table::{Column, Table, split_title};
use crate::network::CostCurve;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

const NO_LIMIT: &[&str] =
    &["inf", "-inf", "+inf", "infinity", "-infinity", "∞", "none", "unlimited", "n/a", "-", "–"];
const YES: &[&str] = &["1", "true", "yes", "y", "on", "in", "closed", "in service"];
const NO: &[&str] = &["0", "false", "no", "n", "off", "out", "open", "out of service"];

/// The columns that bear the best of a field's names.
pub fn matching(columns: &[Column], field: Field) -> Vec<usize> {
    let own = split_title(field.title).key;
    let mut matches = std::iter::once(&*own).chain(field.aliases.split_whitespace()).map(|alias| {
        let (key, unit) = alias.split_once(':').map_or((alias, None), |(key, unit)| (key, Some(unit)));
        let fits = |column: &Column| {
            let other_power = field.measure == Measure::Active && column.unit.contains("var");
            column.key == key && unit.is_none_or(|unit| unit == column.unit) && !other_power
        };
        (0..columns.len()).filter(|&index| fits(&columns[index])).collect::<Vec<_>>()
    });
    matches.find(|found| !found.is_empty()).unwrap_or_default()
}

/// A table that remembers which of its columns have been asked for.
pub struct Records {
    pub table: Table,
    found: RefCell<FxHashMap<&'static str, Option<usize>>>,
}

#[derive(Clone, Copy)]
pub struct Record<'r> {
    records: &'r Records,
    pub row: usize,
    pub bases: Bases,
}

impl Records {
    pub fn new(table: Table) -> Self {
        Self { table, found: RefCell::default() }
    }

    /// The leftmost column for a field.
    pub fn column(&self, field: Field) -> Option<usize> {
        let mut found = self.found.borrow_mut();
        *found.entry(field.title).or_insert_with(|| matching(&self.table.columns, field).first().copied())
    }

    pub fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    pub fn require(&self, field: Field) -> Parsed<usize> {
        let missing = || FormatError::new(format!("The table has no \"{}\" column.", field.title));
        self.column(field).ok_or_else(|| missing().in_file(&self.table.name))
    }

    pub fn rows(&self, base_mva: f64) -> impl Iterator<Item = Record<'_>> {
        let bases = Bases { mva: base_mva, ..Bases::default() };
        (0..self.table.len()).map(move |row| Record { records: self, row, bases })
    }

    /// The titles of the columns that were never asked for. A used title may not appear twice, and
    /// no row may run past the header, as one does when a decimal comma parts a cell in two.
    pub fn unused_titles(&self) -> Parsed<Vec<&str>> {
        let table = &self.table;
        let used: Vec<usize> = self.found.borrow().values().flatten().copied().collect();
        let last_titled = (0..table.width()).rfind(|&column| !table.title(column).is_empty()).unwrap_or(0);
        let beyond = last_titled + 1;
        if let Some(row) = (0..table.len())
            .find(|&row| beyond < table.width() && table.number(row, beyond).is_ok_and(|n| n.is_some()))
        {
            return Err(table.error(
                row,
                beyond,
                "This row has more cells than the header. Has a comma split a number?",
            ));
        }
        let unused =
            (0..table.width()).filter(|column| !used.contains(column)).map(|column| table.title(column));
        let unused: Vec<&str> = unused.filter(|title| !title.is_empty()).collect();
        match unused
            .iter()
            .find(|title| used.iter().any(|&column| table.title(column).eq_ignore_ascii_case(title)))
        {
            Some(title) => {
                Err(FormatError::new(format!("Two columns are called {}.", quoted(title)))
                    .in_file(&table.name))
            }
            None => Ok(unused),
        }
    }
}

impl Record<'_> {
    pub fn place(&self) -> Place {
        Place { column: 0, ..self.records.table.place(self.row, 0) }
    }

    /// A fault in a field's cell. The cause follows the cell's text.
    pub fn error(&self, field: Field, cause: impl std::fmt::Display) -> FormatError {
        let (table, column) = (&self.records.table, self.records.column(field).unwrap_or(0));
        let message = format!("{} under {} {cause}.", quoted(&self.text(field)), quoted(table.title(column)));
        table.error(self.row, column, message)
    }

    pub fn has(&self, field: Field) -> bool {
        self.records.has(field)
    }

    /// The unit in the field's header.
    pub fn unit(&self, field: Field) -> &str {
        self.records.column(field).map_or("", |column| self.records.table.unit(column))
    }

    /// Empty if the cell is blank or the column absent.
    pub fn text(&self, field: Field) -> String {
        self.records.column(field).map(|column| self.records.table.text(self.row, column)).unwrap_or_default()
    }

    pub fn optional(&self, field: Field) -> Parsed<Option<f64>> {
        let Some(column) = self.records.column(field) else { return Ok(None) };
        let table = &self.records.table;
        let Some(number) = table.number(self.row, column)? else { return Ok(None) };
        if matches!(table.unit(column), "%" | "pct" | "percent") && table.shows_percent(self.row, column) {
            return Ok(Some(number));
        }
        let factor = field.measure.factor(table.unit(column), self.bases);
        Ok(Some(number * factor.map_err(|cause| self.error(field, cause))?))
    }

    pub fn or(&self, field: Field, blank: f64) -> Parsed<f64> {
        Ok(self.optional(field)?.unwrap_or(blank))
    }

    pub fn required(&self, field: Field) -> Parsed<f64> {
        self.records.table.required_number(self.row, self.records.require(field)?)?;
        self.or(field, 0.0)
    }

    /// None for words such as `Inf`.
    pub fn limit(&self, field: Field, blank: Option<f64>) -> Parsed<Option<f64>> {
        if NO_LIMIT.contains(&&*self.text(field).to_lowercase()) {
            Ok(None)
        } else {
            Ok(self.optional(field)?.or(blank))
        }
    }

    pub fn whole(&self, field: Field) -> Parsed<Option<u32>> {
        let checked =
            |number| whole(number).ok_or_else(|| self.error(field, "must be a whole number, 0 or more"));
        self.optional(field)?.map(checked).transpose()
    }

    /// True if blank.
    pub fn flag(&self, field: Field) -> Parsed<bool> {
        let text = self.text(field).to_lowercase();
        if text.is_empty() || YES.contains(&&*text) || NO.contains(&&*text) {
            return Ok(!NO.contains(&&*text));
        }
        self.or(field, 1.0)
            .map(|number| number > 0.0)
            .map_err(|_| self.error(field, "must be 1 or 0, or yes or no"))
    }

    /// Coefficients parted by spaces, or points written `output:cost`.
    pub fn curve(&self, field: Field) -> Parsed<Option<CostCurve>> {
        let text = self.text(field);
        let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
        let point = |word: &str| {
            word.split_once(':').and_then(|(output, cost)| Some([number(output)?, number(cost)?]))
        };
        let words = text.split_whitespace();
        let curve = match text.contains(':') {
            true => words.map(point).collect::<Option<_>>().map(CostCurve::Piecewise),
            false => words.map(number).collect::<Option<_>>().map(CostCurve::Polynomial),
        };
        let curve = curve
            .ok_or_else(|| self.error(field, "must be points such as \"0:0 50:900\", or coefficients"))?;
        Ok((!text.is_empty()).then_some(curve))
    }
}
