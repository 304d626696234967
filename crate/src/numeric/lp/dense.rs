//! A tableau with every entry written out.

use super::Terms;
use super::basis::{Basis, Place};
use super::vector::{add_multiple, dot, nonzeros};

/// Rows are scaled to entries of one at most, so an entry below this is rounding error. Taking it
/// for zero lets a pivot pass by the rows that it has nothing to do with.
const NOISE: f64 = 1e-13;

#[derive(Clone, Debug, Default)]
pub(super) struct Dense {
    width: usize,
    /// The rows as they were given, one after another.
    given: Vec<f64>,
    entries: Vec<f64>,
    /// By row: the sum of its squared entries, unless they have changed since it was asked for.
    squares: Vec<Option<f64>>,
}

impl Dense {
    pub fn clear(&mut self) {
        self.given.clear();
        self.entries.clear();
        self.squares.clear();
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.width..][..self.width]
    }

    pub fn squared_length(&mut self, row: usize) -> f64 {
        let square = self.squares[row].unwrap_or_else(|| dot(self.row(row), self.row(row)));
        *self.squares[row].insert(square)
    }

    pub fn given_row(&self, row: usize) -> &[f64] {
        &self.given[row * self.width..][..self.width]
    }

    pub fn given_terms(&self, row: usize) -> Terms {
        nonzeros(self.given_row(row), 0.0)
    }

    pub fn add_row(&mut self, basis: &Basis, coefficients: impl Iterator<Item = f64>) {
        self.width = basis.width();
        let (row, width) = (self.squares.len(), self.width);
        self.given.extend(coefficients);
        self.given.resize((row + 1) * width, 0.0);
        self.entries.resize((row + 1) * width, 0.0);
        let (earlier, new) = self.entries.split_at_mut(row * width);
        for (&coefficient, &place) in self.given[row * width..].iter().zip(&basis.place) {
            match place {
                Place::Nonbasic(slot) => new[slot] += coefficient,
                Place::Basic(_) if coefficient.abs() < NOISE => {}
                Place::Basic(other) => add_multiple(new, coefficient, &earlier[other * width..][..width]),
            }
        }
        self.squares.push(None);
    }

    pub fn pivot(&mut self, row: usize, slot: usize) {
        let width = self.width;
        let (before, rest) = self.entries.split_at_mut(row * width);
        let (own, after) = rest.split_at_mut(width);
        let inverse = 1.0 / own[slot];
        own.iter_mut().for_each(|entry| *entry *= -inverse);
        own[slot] = inverse;
        self.squares[row] = None;
        let others = before.chunks_exact_mut(width).chain(after.chunks_exact_mut(width));
        for (at, other) in others.enumerate() {
            let factor = std::mem::take(&mut other[slot]);
            if factor.abs() >= NOISE {
                add_multiple(other, factor, own);
                self.squares[at + usize::from(at >= row)] = None;
            }
        }
    }

    /// A column that has become dependent on the others is left nonbasic.
    pub fn rebuild(&mut self, basis: &mut Basis) {
        const LEAST_PIVOT: f64 = 1e-11;
        let (width, rows) = (basis.width(), basis.basic.len());
        let was_basic: Vec<bool> = basis.place.iter().map(|place| matches!(place, Place::Basic(_))).collect();
        self.entries.clone_from(&self.given);
        self.squares.fill(None);
        basis.reset(width, rows);
        for column in (0..width).filter(|&column| was_basic[column]) {
            let size = |row: usize| self.row(row)[column].abs();
            let leaving = (0..rows).filter(|&row| !was_basic[basis.basic[row]]);
            let best = leaving.max_by(|&a, &b| size(a).total_cmp(&size(b)));
            if let Some(row) = best.filter(|&row| size(row) > LEAST_PIVOT) {
                self.pivot(row, column);
                basis.exchange(row, column);
            }
        }
    }
}
