//! LU factors of a sparse matrix of any pattern. Each step takes the shortest column, and in it the
//! shortest row whose entry is large enough, after Markowitz.

use super::Terms;
use super::vector::{add_sparse_multiple, largest_term};
use crate::numeric::linear::Singular;

/// A pivot is at least this share of its column's largest entry.
const THRESHOLD: f64 = 0.1;
/// A column with no larger entry depends on the others.
const LEAST_PIVOT: f64 = 1e-11;
/// Taking a smaller value for zero keeps a solution as sparse as it should be.
pub(super) const NOISE: f64 = 1e-14;

/// `L` and `U`, both with a unit diagonal. A column takes the number of its pivot's row.
#[derive(Clone, Debug, Default)]
pub(super) struct Markowitz {
    /// The rows, in the order of elimination.
    order: Vec<usize>,
    /// By column: its pivot's row, and the pivot's inverse.
    pivots: Vec<(usize, f64)>,
    /// Each is kept by columns and by rows, so that both kinds of solve can pass by their zeros.
    lower: [Vec<Terms>; 2],
    upper: [Vec<Terms>; 2],
    /// What is left to eliminate, and by column the entries already in `U`.
    columns: Vec<Terms>,
    above: Vec<Terms>,
    /// By row: the columns in which it has or had an entry.
    rows: Vec<Vec<usize>>,
    /// By length: the columns that have or had it.
    queue: Vec<Vec<usize>>,
}

/// Makes `size` empty lists, which keep their memory.
fn empty<T: Clone>(lists: &mut Vec<Vec<T>>, size: usize) {
    lists.resize(size, Vec::new());
    lists.iter_mut().for_each(Vec::clear);
}

impl Markowitz {
    /// Factors the square matrix of these columns, in which no row repeats.
    pub fn factor(&mut self, columns: &[&Terms]) -> Result<(), Singular> {
        let size = columns.len();
        self.order.clear();
        self.pivots.resize(size, (0, 0.0));
        for lists in self.lower.iter_mut().chain(&mut self.upper).chain([&mut self.columns, &mut self.above])
        {
            empty(lists, size);
        }
        empty(&mut self.rows, size);
        empty(&mut self.queue, size + 1);
        for (column, &terms) in columns.iter().enumerate() {
            self.columns[column].extend_from_slice(terms);
            terms.iter().for_each(|&(row, _)| self.rows[row].push(column));
            self.queue[terms.len()].push(column);
        }
        let mut lengths: Vec<usize> = self.rows.iter().map(Vec::len).collect();
        let (mut multipliers, mut shortest) = (vec![0.0; size], 1);
        while self.order.len() < size {
            match self.queue.get_mut(shortest).ok_or(Singular)?.pop() {
                None => shortest += 1,
                Some(column) if self.columns[column].len() == shortest => {
                    let row = self.take_pivot(column, &mut lengths)?;
                    self.eliminate(row, &mut lengths, &mut multipliers);
                    // No column loses more than the pivot's row.
                    shortest = (shortest - 1).max(1);
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// Moves a column to the factors, and returns its pivot's row.
    fn take_pivot(&mut self, column: usize, lengths: &mut [usize]) -> Result<usize, Singular> {
        let own = &mut self.columns[column];
        let largest = largest_term(own);
        let sound = own.iter().filter(|entry| entry.1.abs() >= THRESHOLD * largest && largest > LEAST_PIVOT);
        let &(row, pivot) = sound.min_by_key(|entry| lengths[entry.0]).ok_or(Singular)?;
        let inverse = 1.0 / pivot;
        own.iter().for_each(|entry| lengths[entry.0] -= 1);
        for ([by_column, by_row], entries) in
            [(&mut self.lower, &*own), (&mut self.upper, &self.above[column])]
        {
            for &(other, value) in entries.iter().filter(|entry| entry.0 != row && entry.1.abs() > NOISE) {
                by_column[row].push((other, value * inverse));
                by_row[other].push((row, value * inverse));
            }
        }
        own.clear();
        self.order.push(row);
        self.pivots[column] = (row, inverse);
        Ok(row)
    }

    /// Takes a pivot's row out of the columns that are left. `multipliers` is all zeros before and after.
    fn eliminate(&mut self, row: usize, lengths: &mut [usize], multipliers: &mut [f64]) {
        let lower = &self.lower[0][row];
        for at in 0..self.rows[row].len() {
            let column = self.rows[row][at];
            let target = &mut self.columns[column];
            let Some(place) = target.iter().position(|entry| entry.0 == row) else { continue };
            let upper = target.swap_remove(place).1;
            if upper.abs() > NOISE {
                self.above[column].push((row, upper));
                lower.iter().for_each(|&(other, multiplier)| multipliers[other] = multiplier);
                for (other, value) in target.iter_mut() {
                    *value -= upper * std::mem::take(&mut multipliers[*other]);
                }
                // A multiplier that is left met no entry, and fills one in.
                for &(other, multiplier) in lower {
                    if std::mem::take(&mut multipliers[other]) != 0.0 {
                        target.push((other, -upper * multiplier));
                        self.rows[other].push(column);
                        lengths[other] += 1;
                    }
                }
            }
            self.queue[target.len()].push(column);
        }
    }

    /// Writes the last entries of the `x` of `A x = b`, and leaves `b` all zeros.
    pub fn solve(&self, b: &mut [f64], last: &mut [f64]) {
        self.substitute(&self.lower[0], &self.upper[0], b);
        for (x, &(row, inverse)) in last.iter_mut().rev().zip(self.pivots.iter().rev()) {
            *x = b[row] * inverse;
        }
        b.fill(0.0);
    }

    /// Writes the `y` of `y A = c`, where `c` is zeros and then `last`.
    pub fn solve_transposed(&self, last: &[f64], y: &mut [f64]) {
        y.fill(0.0);
        for (c, &(row, inverse)) in last.iter().rev().zip(self.pivots.iter().rev()) {
            y[row] = c * inverse;
        }
        self.substitute(&self.upper[1], &self.lower[1], y);
    }

    fn substitute(&self, forward: &[Terms], backward: &[Terms], x: &mut [f64]) {
        for &row in &self.order {
            if x[row].abs() > NOISE {
                add_sparse_multiple(x, -x[row], &forward[row]);
            }
        }
        for &row in self.order.iter().rev() {
            if x[row].abs() > NOISE {
                add_sparse_multiple(x, -x[row], &backward[row]);
            }
        }
    }
}
