//! Parses and evaluates expressions in one pass.

use super::value::{Computed, Matrix, Subscript, Value, check_size};
use super::{Script, functions};
use crate::formats::error::Parsed;
use std::rc::Rc;

/// Binary operators and how tightly each binds. A longer spelling comes before its prefix.
const OPERATORS: &[(&str, u8)] = &[
    ("||", 1),
    ("&&", 2),
    ("|", 3),
    ("&", 4),
    ("==", 5),
    ("~=", 5),
    ("!=", 5),
    ("<=", 5),
    (">=", 5),
    ("<", 5),
    (">", 5),
    (":", RANGE),
    ("+", 7),
    ("-", 7),
    ("*", 8),
    ("/", 8),
    (".*", 8),
    ("./", 8),
    ("^", POWER),
    (".^", POWER),
];
const RANGE: u8 = 6;
const POWER: u8 = 9;

/// What surrounds an expression.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    /// Directly inside `[]` or `{}`, where a blank parts elements.
    in_list: bool,
    /// What `end` stands for.
    end: Option<usize>,
    /// Whether the rows of a table may differ in length.
    ragged: bool,
}

impl Setting {
    pub fn allowing_ragged(ragged: bool) -> Self {
        Self { ragged, ..Self::default() }
    }
}

impl Script<'_> {
    pub(super) fn expression(&mut self, setting: Setting) -> Parsed<Value> {
        self.binary(0, setting)
    }

    fn binary(&mut self, least: u8, setting: Setting) -> Parsed<Value> {
        let mut left = self.nested(|script| script.unary(least, setting))?;
        while let Some((operator, binding)) = self.operator(least, setting) {
            let at = self.cursor.offset - operator.len();
            let right = self.binary(binding + 1, setting)?;
            let result = if binding == RANGE {
                let (step, last) = match self.operator(RANGE, setting) {
                    Some(_) => (right, self.binary(RANGE + 1, setting)?),
                    None => (1.0.into(), right),
                };
                let scalar = |value: &Value| value.numbers()?.scalar();
                scalar(&left).and_then(|first| functions::range(first, scalar(&step)?, scalar(&last)?))
            } else {
                left.numbers().and_then(|left| functions::operate(operator, left, right.numbers()?))
            };
            left = self.computed(at, result.map(Value::from))?;
        }
        Ok(left)
    }

    /// Takes the next operator, if it binds at least as tightly as `least`.
    fn operator(&mut self, least: u8, setting: Setting) -> Option<(&'static str, u8)> {
        let start = self.cursor.offset;
        let spaced = self.cursor.skip_blanks();
        // In a list, `a -b` is two elements, while `a - b` and `a-b` are one.
        let signs_next =
            matches!(self.cursor.peek(0), b'+' | b'-') && !self.cursor.peek(1).is_ascii_whitespace();
        let found = OPERATORS.iter().find(|operator| self.cursor.eat(operator.0)).copied();
        let found =
            found.filter(|operator| operator.1 >= least && !(setting.in_list && spaced && signs_next));
        if found.is_none() {
            self.cursor.offset = start;
        }
        found
    }

    fn unary(&mut self, least: u8, setting: Setting) -> Parsed<Value> {
        self.cursor.skip_blanks();
        let (at, sign) = (self.cursor.offset, self.cursor.peek(0));
        if !b"+-~!".contains(&sign) {
            let mut value = self.primary(setting)?;
            while self.cursor.eat("'") || self.cursor.eat(".'") {
                if let Value::Numbers(matrix) = &value {
                    value = self.computed(at, Ok(matrix.transposed().into()))?;
                }
            }
            return Ok(value);
        }
        self.cursor.offset += 1;
        let operand = self.binary(least.max(POWER), setting)?;
        let result = operand.numbers().map(|matrix| match sign {
            b'+' => matrix.map(|x| x),
            b'-' => matrix.map(|x| -x),
            _ => matrix.map(|x| (x == 0.0).into()).into_logical(),
        });
        self.computed(at, result.map(Value::from))
    }

    fn primary(&mut self, setting: Setting) -> Parsed<Value> {
        match self.cursor.peek(0) {
            _ if self.cursor.at_number() => Ok(self.cursor.number()?.into()),
            b'\'' | b'"' => Ok(Value::Text(self.cursor.string()?.into())),
            b'[' => self.table(setting),
            b'{' => self.cell_array(setting),
            b'(' => {
                self.cursor.offset += 1;
                let value = self.expression(Setting { in_list: false, ..setting })?;
                self.cursor.expect(")")?;
                Ok(value)
            }
            letter if letter.is_ascii_alphabetic() => self.reference(setting),
            _ => Err(self.cursor.unexpected()),
        }
    }

    /// A variable, a part of one, or a call.
    fn reference(&mut self, setting: Setting) -> Parsed<Value> {
        let at = self.cursor.offset;
        let path = self.cursor.path();
        if let (["end"], Some(end)) = (&path[..], setting.end) {
            return Ok((end as f64).into());
        }
        if !setting.in_list {
            self.cursor.skip_blanks();
        }
        let has_arguments = self.cursor.eat("(");
        let result = match self.lookup(&path) {
            Some(Value::Unknown(cause)) => {
                let (name, line) = (path.join("."), cause.place.line);
                Err(format!(
                    "This depends on \"{name}\", which is set on line {line} in a way not understood."
                ))
            }
            Some(Value::Numbers(matrix)) if has_arguments => {
                matrix.select(&self.subscripts(&matrix)?).map(Value::from)
            }
            Some(value) if !has_arguments => return Ok(value),
            Some(_) => Err("Only numbers can be indexed.".into()),
            None => {
                let arguments = if has_arguments { self.arguments(setting)? } else { Vec::new() };
                arguments.iter().for_each(|argument| self.charge(argument));
                functions::call(&path.join("."), &arguments)
            }
        };
        self.computed(at, result)
    }

    /// What follows the `(` of a call.
    fn arguments(&mut self, setting: Setting) -> Parsed<Vec<Value>> {
        let mut arguments = Vec::new();
        while !self.cursor.take(")") {
            if !arguments.is_empty() {
                self.cursor.expect(",")?;
            }
            arguments.push(self.expression(Setting { end: setting.end, ..Setting::default() })?);
        }
        Ok(arguments)
    }

    /// What follows the `(` after a matrix.
    pub(super) fn subscripts(&mut self, matrix: &Matrix) -> Parsed<Vec<Subscript>> {
        let start = self.cursor.offset;
        let first = self.subscript(matrix.rows)?;
        let subscripts = if self.cursor.take(",") {
            vec![first, self.subscript(matrix.columns)?]
        } else if matrix.columns == 1 {
            vec![first]
        } else {
            // A lone subscript runs over every cell, so its `end` was misread.
            self.cursor.offset = start;
            vec![self.subscript(matrix.cells.len())?]
        };
        self.cursor.expect(")")?;
        Ok(subscripts)
    }

    fn subscript(&mut self, size: usize) -> Parsed<Subscript> {
        self.cursor.skip_blanks();
        let at = self.cursor.offset;
        if self.cursor.eat(":") {
            return Ok(None);
        }
        let value = self.expression(Setting { end: Some(size), ..Setting::default() })?;
        self.charge(&value);
        value.numbers().and_then(Matrix::positions).map(Some).map_err(|cause| self.cursor.error_at(at, cause))
    }

    /// Calls `row` at the start of each row of the list that opens at the cursor.
    fn rows(&mut self, close: &str, mut row: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        loop {
            self.cursor.skip_blanks();
            match self.cursor.peek(0) {
                0 => {
                    return Err(self
                        .cursor
                        .error_at(start, "This table is never closed. Is the file cut short?"));
                }
                b';' | b'\n' => self.cursor.offset += 1,
                _ if self.cursor.eat(close) => return Ok(()),
                _ => row(self)?,
            }
        }
    }

    /// Steps over what parts two elements. False at the end of the row, and none if nothing parts them.
    fn next_element(&mut self) -> Option<bool> {
        let parted = self.cursor.skip_blanks() | self.cursor.eat(",");
        self.cursor.skip_blanks();
        let goes_on = !matches!(self.cursor.peek(0), 0 | b';' | b'\n' | b']' | b'}');
        (parted || !goes_on).then_some(goes_on)
    }

    fn row_values(&mut self, setting: Setting) -> Parsed<Vec<Value>> {
        let setting = Setting { in_list: true, ragged: false, ..setting };
        let mut values = vec![self.expression(setting)?];
        while self.next_element().ok_or_else(|| self.cursor.unexpected())? {
            values.push(self.expression(setting)?);
        }
        Ok(values)
    }

    /// Reads a row of plain numbers without building values, or else leaves the cursor alone.
    fn plain_row(&mut self) -> Option<Vec<f64>> {
        let start = self.cursor.offset;
        let mut cells = Vec::new();
        loop {
            let sign = if self.cursor.eat("-") { -1.0 } else { 1.0 };
            let Some(Ok(number)) = self.cursor.at_number().then(|| self.cursor.number()) else { break };
            cells.push(sign * number);
            match self.next_element() {
                Some(true) => {}
                Some(false) => return Some(cells),
                None => break,
            }
        }
        self.cursor.offset = start;
        None
    }

    fn table(&mut self, setting: Setting) -> Parsed<Value> {
        let start = self.cursor.offset;
        let (mut blocks, mut size): (Vec<(usize, Matrix)>, usize) = (Vec::new(), 0);
        self.rows("]", |script| {
            let at = script.cursor.offset;
            let block = match script.plain_row() {
                Some(cells) => Ok(Matrix::row(cells)),
                None => {
                    let values = script.row_values(setting)?;
                    values
                        .iter()
                        .map(Value::numbers)
                        .collect::<Computed<Vec<_>>>()
                        .and_then(|parts| Matrix::beside(&parts))
                }
            };
            let block = block.map_err(|cause| script.cursor.error_at(at, cause))?;
            size += block.cells.len();
            check_size(size, 1).map_err(|cause| script.cursor.error_at(start, cause))?;
            blocks.extend((!block.cells.is_empty()).then_some((at, block)));
            Ok(())
        })?;
        let stacked = self.stack(&blocks, setting.ragged)?;
        self.computed(start, Ok(stacked.into()))
    }

    fn stack(&self, blocks: &[(usize, Matrix)], ragged: bool) -> Parsed<Matrix> {
        let mut widths: Vec<usize> = blocks.iter().map(|block| block.1.columns).collect();
        widths.sort_unstable();
        // The median is the width to blame a row against, even when the first row is the odd one.
        let columns = if ragged { widths.last() } else { widths.get(widths.len() / 2) }.copied().unwrap_or(0);
        let logical = !blocks.is_empty() && blocks.iter().all(|block| block.1.logical);
        let mut table = Matrix { columns, logical, ..Matrix::default() };
        for (at, block) in blocks {
            if block.columns != columns && !ragged {
                let message =
                    format!("This row has {} numbers, but the others have {columns}.", block.columns);
                return Err(self.cursor.error_at(*at, message));
            }
            check_size(table.rows + block.rows, columns).map_err(|cause| self.cursor.error_at(*at, cause))?;
            for row in 0..block.rows {
                table.rows += 1;
                table.cells.extend(block.cells_of(row));
                table.cells.resize(table.rows * columns, f64::NAN);
                table.row_offsets.push(*at);
            }
        }
        Ok(table)
    }

    fn cell_array(&mut self, setting: Setting) -> Parsed<Value> {
        let mut rows = Vec::new();
        self.rows("}", |script| {
            let at = script.cursor.offset;
            let row = script.row_values(setting)?;
            // A flat list cannot grow deep enough to overflow the stack when it is dropped.
            if row.iter().any(|value| matches!(value, Value::Cells(_) | Value::Struct(_))) {
                return Err(script.cursor.error_at(at, "A list may hold only text and numbers."));
            }
            rows.push(row);
            Ok(())
        })?;
        Ok(Value::Cells(Rc::new(rows)))
    }

    /// Gives a failed computation its place, and counts a successful one against the budget.
    fn computed(&mut self, at: usize, result: Computed<Value>) -> Parsed<Value> {
        let value = result.map_err(|cause| self.cursor.error_at(at, cause))?;
        self.charge(&value);
        self.check_work()?;
        Ok(value)
    }
}
