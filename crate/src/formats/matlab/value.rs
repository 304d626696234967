//! MATLAB's values, as far as case files use them.

use crate::formats::error::FormatError;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The most numbers in one matrix.
const MOST_CELLS: usize = 10_000_000;

/// A cause without a place. The parser adds the place.
pub type Computed<T> = Result<T, String>;

#[derive(Clone, Debug)]
pub enum Value {
    Numbers(Rc<Matrix>),
    Text(Rc<str>),
    /// A cell array, by its rows.
    Cells(Rc<Vec<Vec<Value>>>),
    Struct(Rc<BTreeMap<String, Value>>),
    /// Set by a statement that was not understood. Using it raises that statement's error.
    Unknown(Rc<FormatError>),
}

impl Value {
    pub fn numbers(&self) -> Computed<&Matrix> {
        match self {
            Self::Numbers(matrix) => Ok(matrix),
            _ => Err("Numbers are needed here.".into()),
        }
    }
}

impl From<Matrix> for Value {
    fn from(matrix: Matrix) -> Self {
        Self::Numbers(Rc::new(matrix))
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Matrix::row(vec![number]).into()
    }
}

/// Numbers, stored row by row.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub cells: Vec<f64>,
    /// Whether it selects by mask, rather than by position, when used as an index.
    pub logical: bool,
    /// Where in the text each row was written. Empty for a computed matrix.
    pub row_offsets: Vec<usize>,
}

/// One subscript: positions counted from 0, or none for `:`.
pub type Subscript = Option<Vec<usize>>;

impl Matrix {
    pub fn row(cells: Vec<f64>) -> Self {
        Self { rows: 1, columns: cells.len(), cells, ..Self::default() }
    }

    pub fn from_fn(rows: usize, columns: usize, cell: impl Fn(usize, usize) -> f64) -> Computed<Self> {
        check_size(rows, columns)?;
        let cells = (0..rows * columns).map(|index| cell(index / columns, index % columns)).collect();
        Ok(Self { rows, columns, cells, ..Self::default() })
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[row * self.columns + column]
    }

    pub fn cells_of(&self, row: usize) -> &[f64] {
        &self.cells[row * self.columns..(row + 1) * self.columns]
    }

    /// The cells in MATLAB's order, column by column.
    pub fn linear(&self) -> impl Iterator<Item = f64> {
        (0..self.cells.len()).map(|index| self.at(index % self.rows, index / self.rows))
    }

    pub fn scalar(&self) -> Computed<f64> {
        match self.cells[..] {
            [number] => Ok(number),
            _ => Err("A single number is needed here.".into()),
        }
    }

    pub fn is_true(&self) -> bool {
        !self.cells.is_empty() && self.cells.iter().all(|&cell| cell != 0.0)
    }

    pub fn into_logical(self) -> Self {
        Self { logical: true, ..self }
    }

    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        let cells = self.cells.iter().map(|&cell| function(cell)).collect();
        Self { rows: self.rows, columns: self.columns, cells, ..Self::default() }
    }

    pub fn transposed(&self) -> Self {
        let cells = self.linear().collect();
        Self { rows: self.columns, columns: self.rows, cells, logical: self.logical, ..Self::default() }
    }

    /// Cell by cell, repeating a dimension of size 1.
    pub fn zip(&self, other: &Self, function: impl Fn(f64, f64) -> f64) -> Computed<Self> {
        let joint = |a: usize, b: usize| match (a, b) {
            (1, size) | (size, 1) => Ok(size),
            _ if a == b => Ok(a),
            _ => Err(self.mismatch(other)),
        };
        let cell = |matrix: &Self, row, column| matrix.at(row % matrix.rows, column % matrix.columns);
        Self::from_fn(joint(self.rows, other.rows)?, joint(self.columns, other.columns)?, |row, column| {
            function(cell(self, row, column), cell(other, row, column))
        })
    }

    pub fn product(&self, other: &Self) -> Computed<Self> {
        if self.cells.len() == 1 || other.cells.len() == 1 {
            return self.zip(other, |a, b| a * b);
        }
        if self.columns != other.rows {
            return Err(self.mismatch(other));
        }
        check_size(self.cells.len(), other.columns)?;
        Self::from_fn(self.rows, other.columns, |row, column| {
            (0..self.columns).map(|k| self.at(row, k) * other.at(k, column)).sum()
        })
    }

    /// `[a, b, ...]`.
    pub fn beside(parts: &[&Self]) -> Computed<Self> {
        let parts: Vec<_> = parts.iter().filter(|part| !part.cells.is_empty()).collect();
        let Some(first) = parts.first() else { return Ok(Self::default()) };
        if let Some(odd) = parts.iter().find(|part| part.rows != first.rows) {
            return Err(first.mismatch(odd));
        }
        let columns = parts.iter().fold(0, |sum: usize, part| sum.saturating_add(part.columns));
        check_size(first.rows, columns)?;
        let cells = (0..first.rows).flat_map(|row| parts.iter().flat_map(move |part| part.cells_of(row)));
        let logical = parts.iter().all(|part| part.logical);
        Ok(Self { rows: first.rows, columns, cells: cells.copied().collect(), logical, ..Self::default() })
    }

    /// The positions that this matrix picks as a subscript.
    pub fn positions(&self) -> Computed<Vec<usize>> {
        if self.logical {
            return Ok(self.linear().enumerate().filter(|cell| cell.1 != 0.0).map(|cell| cell.0).collect());
        }
        let position = |index: f64| match count(index)? {
            0 => Err("An index must be 1 or more.".to_string()),
            index => Ok(index - 1),
        };
        self.linear().map(position).collect()
    }

    /// `a(i)` or `a(i, j)`.
    pub fn select(&self, subscripts: &[Subscript]) -> Computed<Self> {
        let picked = match subscripts {
            [rows, columns] => {
                let (rows, columns) = (within(rows, self.rows)?, within(columns, self.columns)?);
                Self::from_fn(rows.len(), columns.len(), |row, column| self.at(rows[row], columns[column]))?
            }
            [subscript] => {
                let positions = within(subscript, self.cells.len())?;
                let row =
                    Self::row(positions.iter().map(|k| self.at(k % self.rows, k / self.rows)).collect());
                if self.rows == 1 && subscript.is_some() { row } else { row.transposed() }
            }
            _ => return Err(SUBSCRIPTS.into()),
        };
        Ok(Self { logical: self.logical, ..picked })
    }

    /// `a(i, j) = source`, growing with zeros. An empty source deletes rows or columns.
    pub fn assign(&mut self, subscripts: &[Subscript], source: &Self) -> Computed<()> {
        let [rows, columns] = match subscripts {
            [rows, columns] => [rows.clone(), columns.clone()],
            [subscript] if self.rows <= 1 => [Some(vec![0]), subscript.clone()],
            [subscript] if self.columns == 1 => [subscript.clone(), Some(vec![0])],
            _ => return Err(SUBSCRIPTS.into()),
        };
        if (source.rows, source.columns) == (0, 0) {
            return self.delete(rows, columns);
        }
        let all = |own: usize, given: usize| (0..if self.cells.is_empty() { given } else { own }).collect();
        let rows: Vec<usize> = rows.unwrap_or_else(|| all(self.rows, source.rows));
        let columns: Vec<usize> = columns.unwrap_or_else(|| all(self.columns, source.columns));
        check_size(rows.len(), columns.len())?;
        let vectors = rows.len().min(columns.len()) <= 1 && source.rows.min(source.columns) <= 1;
        let fits = source.cells.len() == rows.len() * columns.len() && (vectors || source.rows == rows.len());
        if !fits && source.cells.len() != 1 {
            let (given, room) = (source.shape(), format!("{} by {}", rows.len(), columns.len()));
            return Err(format!("{given} numbers do not fit a block of {room}."));
        }
        let reach = |positions: &[usize], size: usize| positions.iter().fold(size, |size, k| size.max(k + 1));
        self.grow(reach(&rows, self.rows), reach(&columns, self.columns))?;
        let targets = rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)));
        for ((row, column), cell) in targets.zip(source.cells.iter().cycle()) {
            self.cells[row * self.columns + column] = *cell;
        }
        self.logical &= source.logical;
        Ok(())
    }

    fn grow(&mut self, rows: usize, columns: usize) -> Computed<()> {
        check_size(rows, columns)?;
        if columns > self.columns {
            let old = |row, column| if column < self.columns { self.at(row, column) } else { 0.0 };
            self.cells = Self::from_fn(self.rows, columns, old)?.cells;
        }
        (self.rows, self.columns) = (rows, columns);
        self.cells.resize(rows * columns, 0.0);
        Ok(())
    }

    fn delete(&mut self, rows: Subscript, columns: Subscript) -> Computed<()> {
        let others = |gone: &Subscript, size: usize| -> Computed<Subscript> {
            let mut kept = vec![true; size];
            within(gone, size)?.into_iter().for_each(|position| kept[position] = false);
            Ok(Some((0..size).filter(|&position| kept[position]).collect()))
        };
        *self = match (&rows, &columns) {
            (_, None) => self.select(&[others(&rows, self.rows)?, None])?,
            (None, _) => self.select(&[None, others(&columns, self.columns)?])?,
            _ => return Err("Only whole rows or columns can be deleted.".into()),
        };
        Ok(())
    }

    fn shape(&self) -> String {
        format!("{} by {}", self.rows, self.columns)
    }

    fn mismatch(&self, other: &Self) -> String {
        format!("The sizes {} and {} do not agree.", self.shape(), other.shape())
    }
}

const SUBSCRIPTS: &str = "A table needs a row and a column subscript.";

fn within(subscript: &Subscript, size: usize) -> Computed<Vec<usize>> {
    let positions = subscript.clone().unwrap_or_else(|| (0..size).collect());
    match positions.iter().find(|&&position| position >= size) {
        Some(position) => Err(format!("Index {} is beyond the last, {size}.", position + 1)),
        None => Ok(positions),
    }
}

/// A size or an index.
pub fn count(number: f64) -> Computed<usize> {
    let sound = number.fract() == 0.0 && (0.0..=MOST_CELLS as f64).contains(&number);
    sound.then_some(number as usize).ok_or_else(|| format!("{number} cannot be a size or an index."))
}

pub fn check_size(rows: usize, columns: usize) -> Computed<()> {
    let fits = rows.max(1).saturating_mul(columns.max(1)) <= MOST_CELLS;
    fits.then_some(()).ok_or_else(|| format!("A table may hold at most {MOST_CELLS} numbers."))
}
