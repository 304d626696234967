//! The fields of a case that has been run, with cells found by column name.

use crate::formats::draft::whole;
use crate::formats::error::{FormatError, Parsed, Place};
use crate::formats::matlab::{Matrix, Script, Value};
use crate::network::BusId;
use std::collections::BTreeMap;

pub struct Case<'s> {
    script: &'s Script<'s>,
    pub fields: &'s BTreeMap<String, Value>,
    /// Whether its fields are the script's own variables, and not those of a structure.
    pub is_loose: bool,
}

/// A table and the names of its columns.
pub struct Table<'s> {
    script: &'s Script<'s>,
    name: &'static str,
    titles: Vec<&'s str>,
    matrix: Option<&'s Matrix>,
}

#[derive(Clone, Copy)]
pub struct Row<'t> {
    table: &'t Table<'t>,
    pub index: usize,
    pub cells: &'t [f64],
    pub place: Place,
}

impl<'s> Case<'s> {
    /// The function's output, or any structure with a bus table. Version 1 has loose variables.
    pub fn of(script: &'s Script<'s>) -> Parsed<Self> {
        let output = script.signature.map_or("mpc", |signature| signature.0);
        let has_buses = |value: &&Value| matches!(value, Value::Struct(fields) if fields.contains_key("bus"));
        let named = script.variables.get(output).filter(|value| !matches!(value, Value::Numbers(_)));
        let fields = match named.or_else(|| script.variables.values().find(has_buses)) {
            Some(Value::Struct(fields)) => fields,
            Some(Value::Unknown(cause)) => return Err(FormatError::clone(cause)),
            _ => &script.variables,
        };
        Ok(Self { script, fields, is_loose: std::ptr::eq(fields, &script.variables) })
    }

    /// With no stated version, MATPOWER goes by the units' columns. But version 1 never has 13 for a branch.
    pub fn is_version_1(&self) -> bool {
        let columns = |name| self.numbers(name).ok().flatten().map_or(0, |matrix| matrix.columns);
        match self.fields.get("version") {
            Some(Value::Text(version)) => version.trim() == "1",
            Some(Value::Numbers(version)) => version.cells == [1.0],
            _ => columns("gen") < 21 && columns("branch") != 13,
        }
    }

    /// The `%column_names%` comment above a field.
    pub fn titles_of(&self, field: &str) -> Option<&'s str> {
        self.script.column_names.get(field).copied()
    }

    pub fn numbers(&self, name: &str) -> Parsed<Option<&'s Matrix>> {
        match self.fields.get(name) {
            None => Ok(None),
            Some(Value::Numbers(matrix)) => Ok(Some(matrix)),
            Some(Value::Unknown(cause)) => Err(FormatError::clone(cause)),
            Some(_) => Err(FormatError::new(format!("\"{name}\" must hold numbers."))),
        }
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.fields.get(name).and_then(text_of)
    }

    /// A list of names, written as a column or as a row.
    pub fn names(&self, name: &str) -> Vec<String> {
        match self.fields.get(name) {
            Some(Value::Cells(rows)) if rows.len() == 1 => rows[0].iter().filter_map(text_of).collect(),
            Some(Value::Cells(rows)) => rows.iter().filter_map(|row| row.iter().find_map(text_of)).collect(),
            _ => Vec::new(),
        }
    }

    /// A table with the given columns. One that is absent has no rows.
    pub fn table(&self, name: &'static str, titles: &'s str) -> Parsed<Table<'s>> {
        let titles = titles.split([' ', '\t', ',']).filter(|title| !title.is_empty()).collect();
        Ok(Table { script: self.script, name, titles, matrix: self.numbers(name)? })
    }

    /// A table whose `%column_names%` comment, if it has one, overrides the usual order.
    pub fn labelled_table(&self, name: &'static str, usual: &'s str) -> Parsed<Table<'s>> {
        self.table(name, self.titles_of(name).unwrap_or(usual))
    }
}

fn text_of(value: &Value) -> Option<String> {
    if let Value::Text(text) = value { Some(text.trim().into()) } else { None }
}

impl Table<'_> {
    pub fn len(&self) -> usize {
        self.matrix.filter(|matrix| matrix.columns > 0).map_or(0, |matrix| matrix.rows)
    }

    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        let matrix = self.matrix.filter(|_| index < self.len())?;
        let place = self.script.place_of_row(matrix, index);
        Some(Row { table: self, index, cells: matrix.cells_of(index), place })
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).filter_map(|index| self.row(index))
    }
}

impl Row<'_> {
    /// Counted from 1.
    pub fn number_in_table(&self) -> u32 {
        self.index as u32 + 1
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> FormatError {
        self.place.error(format!("In row {} of the {} table, {cause}.", self.index + 1, self.table.name))
    }

    fn cell(&self, title: &str) -> Option<f64> {
        self.cells.get(self.table.titles.iter().position(|own| *own == title)?).copied()
    }

    /// A finite number, if the column exists and holds one.
    pub fn optional(&self, title: &str) -> Option<f64> {
        self.cell(title).filter(|number| number.is_finite())
    }

    pub fn number(&self, title: &str) -> Parsed<f64> {
        match self.cell(title) {
            Some(number) if number.is_finite() => Ok(number),
            Some(number) => {
                Err(self.error(format_args!("{title} is {number}, which is not a finite number")))
            }
            None => Err(self.error(format_args!("the {title} column is missing"))),
        }
    }

    /// A number whose column may be absent.
    pub fn number_or(&self, title: &str, absent: f64) -> Parsed<f64> {
        self.cell(title).map_or(Ok(absent), |_| self.number(title))
    }

    /// None for `Inf`.
    pub fn limit(&self, title: &str) -> Parsed<Option<f64>> {
        if self.cell(title).is_some_and(f64::is_infinite) { Ok(None) } else { self.number(title).map(Some) }
    }

    /// None for `Inf`, and for a column that is absent.
    pub fn optional_limit(&self, title: &str) -> Parsed<Option<f64>> {
        self.cell(title).map_or(Ok(None), |_| self.limit(title))
    }

    pub fn whole(&self, title: &str) -> Parsed<u32> {
        let number = self.number(title)?;
        whole(number).ok_or_else(|| {
            self.error(format_args!("{title} is {number}, but must be a whole number, 0 or more"))
        })
    }

    pub fn bus(&self, title: &str) -> Parsed<BusId> {
        self.whole(title).map(BusId)
    }
}
