//! A tableau that is never written out: the revised simplex.
//!
//! With `x` the columns, `s` the rows' activities and `h` the implied variables, the equations are
//!
//! ```text
//! M x + D h     = 0        one for each implied variable
//! A x + E h - s = 0        one for each row
//! ```
//!
//! `h` is free, so it is always basic, and the simplex never sees it. With `B` the basic columns and
//! `N` the others, the tableau is the last rows of `-inverse(B) N`.

use super::Terms;
use super::basis::{Basis, Place};
use super::markowitz::{Markowitz, NOISE};
use super::vector::{add_sparse_multiple, largest_size, nonzeros, sparse_dot};
use crate::numeric::linear::Singular;

/// Pivots between factorisations.
const MOST_UPDATES: usize = 64;

/// A pivot found from its row and from its column may differ by this share before the factors are renewed.
const MOST_DISAGREEMENT: f64 = 1e-8;

/// A pivot since the last factorisation: its row, and the entering column of the tableau.
#[derive(Clone, Debug)]
struct Update {
    row: usize,
    pivot: f64,
    others: Terms,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Factored {
    width: usize,
    /// By variable of the basis, and by implied variable: the equations that it is in.
    columns: Vec<Terms>,
    implied: Vec<Terms>,
    /// By equation: its variables of the basis.
    equations: Vec<Terms>,
    factors: Markowitz,
    updates: Vec<Update>,
    is_stale: bool,
    /// By row: an estimate of its squared length, by Harris's Devex rule.
    squares: Vec<f64>,
    /// The row last asked for: by slot, and as its entries that are not zero.
    pub row: Vec<f64>,
    pub entries: Terms,
    /// By equation: the moves that the basic variables have yet to follow.
    pushed: Vec<f64>,
    is_pushed: bool,
    /// Working space.
    by_row: Vec<f64>,
    by_equation: Vec<f64>,
}

impl Factored {
    /// In terms, `width + k` stands for implied variable `k`.
    pub fn new(width: usize, definitions: &[Terms]) -> Self {
        let (columns, implied) = (vec![Vec::new(); width], vec![Vec::new(); definitions.len()]);
        let mut factored = Self { width, columns, implied, row: vec![0.0; width], ..Self::default() };
        definitions.iter().for_each(|terms| factored.add_equation(terms, 1.0));
        factored
    }

    pub fn add_row(&mut self, terms: &[(usize, f64)], scale: f64) {
        self.add_equation(terms, scale);
        let equation = self.equations.len() - 1;
        self.equations[equation].push((self.columns.len(), -1.0));
        self.columns.push(vec![(equation, -1.0)]);
        self.squares.push(1.0);
        self.by_row.push(0.0);
    }

    fn add_equation(&mut self, terms: &[(usize, f64)], scale: f64) {
        let (equation, mut own) = (self.equations.len(), Vec::new());
        for &(index, coefficient) in terms.iter().filter(|term| term.1 != 0.0) {
            let column = match index.checked_sub(self.width) {
                Some(implied) => &mut self.implied[implied],
                None => {
                    own.push((index, scale * coefficient));
                    &mut self.columns[index]
                }
            };
            match column.last_mut() {
                Some(last) if last.0 == equation => last.1 += scale * coefficient,
                _ => column.push((equation, scale * coefficient)),
            }
        }
        self.equations.push(own);
        self.pushed.push(0.0);
        self.by_equation.push(0.0);
        self.is_stale = true;
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    pub fn factor(&mut self, basis: &Basis) -> Result<(), Singular> {
        let basic = basis.basic.iter().map(|&variable| &self.columns[variable]);
        self.factors.factor(&self.implied.iter().chain(basic).collect::<Vec<_>>())?;
        self.updates.clear();
        self.is_stale = false;
        Ok(())
    }

    pub fn squared_length(&self, row: usize) -> f64 {
        self.squares[row]
    }

    pub fn find_row(&mut self, basis: &Basis, row: usize) {
        let [mut sum, mut weights, mut by_equation] =
            [&mut self.row, &mut self.by_row, &mut self.by_equation].map(std::mem::take);
        let mut entries = std::mem::take(&mut self.entries);
        entries.drain(..).for_each(|(slot, _)| sum[slot] = 0.0);
        weights.fill(0.0);
        weights[row] = 1.0;
        self.combine(basis, &mut weights, &mut by_equation, |slot, part| {
            if sum[slot] == 0.0 {
                entries.push((slot, 0.0));
            }
            sum[slot] += part;
        });
        // A slot whose sum passed through zero is listed twice, and is empty the second time.
        entries.retain_mut(|(slot, entry)| {
            *entry = std::mem::take(&mut sum[*slot]);
            entry.abs() > NOISE
        });
        add_sparse_multiple(&mut sum, 1.0, &entries);
        (self.row, self.entries, self.by_row, self.by_equation) = (sum, entries, weights, by_equation);
    }

    /// Adds to `sum` each row times its weight.
    pub fn add_rows(&self, basis: &Basis, mut weights: Vec<f64>, sum: &mut [f64]) {
        let size = largest_size(&weights);
        if size > 0.0 {
            // What counts as noise is set for weights of about one.
            weights.iter_mut().for_each(|weight| *weight /= size);
            self.combine(basis, &mut weights, &mut self.by_equation.clone(), |slot, part| {
                sum[slot] += size * part
            });
        }
    }

    /// Calls `add` with a slot and a part of its entry in the weighted sum of the rows, for every part.
    fn combine(
        &self,
        basis: &Basis,
        weights: &mut [f64],
        by_equation: &mut [f64],
        mut add: impl FnMut(usize, f64),
    ) {
        for Update { row, pivot, others } in self.updates.iter().rev() {
            weights[*row] = -(weights[*row] + sparse_dot(others, weights)) / pivot;
        }
        self.factors.solve_transposed(weights, by_equation);
        for (equation, &weight) in by_equation.iter().enumerate() {
            if weight.abs() > NOISE {
                for &(variable, coefficient) in &self.equations[equation] {
                    if let Place::Nonbasic(slot) = basis.place[variable] {
                        add(slot, -weight * coefficient);
                    }
                }
            }
        }
    }

    /// Notes that a nonbasic variable has moved.
    pub fn push(&mut self, variable: usize, change: f64) {
        add_sparse_multiple(&mut self.pushed, -change, &self.columns[variable]);
        self.is_pushed = true;
    }

    /// By row: how far the moves noted since the last call take its variable. Empty if there were none.
    pub fn response(&mut self) -> &[f64] {
        if !std::mem::take(&mut self.is_pushed) {
            return &[];
        }
        self.factors.solve(&mut self.pushed, &mut self.by_row);
        for Update { row, pivot, others } in &self.updates {
            let entering = -self.by_row[*row] / pivot;
            self.by_row[*row] = entering;
            if entering.abs() > NOISE {
                add_sparse_multiple(&mut self.by_row, entering, others);
            }
        }
        &self.by_row
    }

    /// Pivots on the row last asked for, before the basis changes. Returns the column's other entries.
    pub fn pivot(&mut self, basis: &Basis, row: usize, slot: usize) -> &Terms {
        self.push(basis.nonbasic[slot], 1.0);
        self.response();
        let pivot = std::mem::take(&mut self.by_row[row]);
        let others = nonzeros(&self.by_row, NOISE);
        self.is_stale = self.updates.len() >= MOST_UPDATES
            || (pivot - self.row[slot]).abs() > MOST_DISAGREEMENT * pivot.abs();
        let (inverse, mut square) = (1.0 / self.row[slot], 0.0);
        for (own, entry) in &mut self.entries {
            *entry = if *own == slot { inverse } else { -inverse * *entry };
            square += *entry * *entry;
        }
        self.squares[row] = square;
        for &(other, entry) in &others {
            if entry * entry * square > self.squares[other] {
                self.squares[other] = entry * entry * square;
            }
        }
        self.updates.push(Update { row, pivot, others });
        &self.updates[self.updates.len() - 1].others
    }
}
