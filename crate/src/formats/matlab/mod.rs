//! Runs the part of MATLAB that case files are written in: tables, arithmetic, `if` and `for`.
//!
//! A statement that is not understood does not stop the run. It makes what it assigns
//! [`Value::Unknown`], so the file is refused only if the network depends on it.

mod cursor;
mod expression;
mod functions;
mod statement;
mod value;

pub use functions::SWITCHES;
pub use value::{Matrix, Value};

use super::error::{FormatError, Parsed, Place};
use cursor::Cursor;
use std::collections::BTreeMap;
use std::rc::Rc;

const MOST_NESTING: usize = 40;
/// Numbers computed and characters repeated by loops: under a second's worth.
const MOST_WORK: usize = 40_000_000;
/// What one step costs, in the same measure.
const STEP_WORK: usize = 8;

/// A file, and the variables that running it leaves.
pub struct Script<'t> {
    cursor: Cursor<'t>,
    pub variables: BTreeMap<String, Value>,
    /// The first output of the file's function, and the function's name.
    pub signature: Option<(&'t str, &'t str)>,
    /// By field: the `%column_names%` comment above it.
    pub column_names: BTreeMap<&'t str, &'t str>,
    /// The lines of statements that were not understood.
    pub skipped_lines: Vec<usize>,
    depth: usize,
    work: usize,
}

impl<'t> Script<'t> {
    pub fn run(text: &'t str) -> Parsed<Self> {
        let mut script = Self {
            cursor: Cursor::new(text),
            variables: BTreeMap::new(),
            signature: None,
            column_names: BTreeMap::new(),
            skipped_lines: Vec::new(),
            depth: 0,
            work: 0,
        };
        script.program()?;
        Ok(script)
    }

    /// The line on which a row of a table was written.
    pub fn place_of_row(&self, table: &Matrix, row: usize) -> Place {
        Place::new(table.row_offsets.get(row).map_or(0, |&offset| self.cursor.line_of(offset)), 0)
    }

    /// Every field of an unknown value is unknown too.
    fn lookup(&self, path: &[&str]) -> Option<Value> {
        let root = self.variables.get(path[0])?;
        let found = path[1..].iter().try_fold(root, |value, field| match value {
            Value::Struct(fields) => fields.get(*field),
            Value::Unknown(_) => Some(value),
            _ => None,
        });
        found.cloned()
    }

    /// The place that an assignment to `path` writes, unless that lies within an unknown value.
    fn slot(&mut self, path: &[&str]) -> Option<&mut Value> {
        let empty = || Value::from(Matrix::default());
        let mut value = self.variables.entry(path[0].into()).or_insert_with(empty);
        for field in &path[1..] {
            if !matches!(value, Value::Struct(_) | Value::Unknown(_)) {
                *value = Value::Struct(Rc::default());
            }
            let Value::Struct(fields) = value else { return None };
            self.work += if Rc::strong_count(fields) > 1 { fields.len() * STEP_WORK } else { 0 };
            value = Rc::make_mut(fields).entry((*field).into()).or_insert_with(empty);
        }
        Some(value)
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MOST_NESTING {
            return Err(self.here(format!("Brackets and blocks may nest at most {MOST_NESTING} deep.")));
        }
        self.work += STEP_WORK;
        self.check_work()?;
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn charge(&mut self, value: &Value) {
        self.work = self.work.saturating_add(value.numbers().map_or(0, |matrix| matrix.cells.len()));
    }

    fn check_work(&self) -> Parsed<()> {
        if self.work > MOST_WORK {
            return Err(
                self.here("The file computes too much. Run it in MATLAB and save the case with savecase.")
            );
        }
        Ok(())
    }

    fn here(&self, message: impl Into<String>) -> FormatError {
        self.cursor.error_at(self.cursor.offset, message)
    }
}
