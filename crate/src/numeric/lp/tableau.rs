//! The condensed simplex tableau, which gives each basic variable as a sum over the nonbasic ones.

use super::Terms;
use super::basis::Basis;
use super::dense::Dense;
use super::factored::Factored;
use super::vector::{add_multiple, add_sparse_multiple, dot, largest_size, largest_term};

/// Dense, until it is given factors.
#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    pub basis: Basis,
    pub dense: Dense,
    pub factored: Option<Box<Factored>>,
}

impl Tableau {
    pub fn clear(&mut self) {
        self.basis.reset(0, 0);
        self.dense.clear();
        self.factored = None;
    }

    /// Goes on from the same basis with sparse factors. `rows` are all that it has, each with its scale.
    pub fn thin(&mut self, definitions: &[Terms], rows: &[(Terms, f64)]) {
        let mut factored = Factored::new(self.basis.width(), definitions);
        rows.iter().for_each(|(terms, scale)| factored.add_row(terms, *scale));
        self.factored = Some(Box::new(factored));
    }

    /// Whether it must be rebuilt before it is used, because it has new rows or its basis proved singular.
    pub fn is_stale(&self) -> bool {
        self.factored.as_ref().is_some_and(|factored| factored.is_stale())
    }

    /// Turns to a row, and returns the size of its largest entry. The next three answer for that row alone.
    pub fn find_row(&mut self, row: usize) -> f64 {
        let Some(factored) = &mut self.factored else { return largest_size(self.dense.row(row)) };
        factored.find_row(&self.basis, row);
        largest_term(&factored.entries)
    }

    pub fn entry(&self, row: usize, slot: usize) -> f64 {
        match &self.factored {
            Some(factored) => factored.row[slot],
            None => self.dense.row(row)[slot],
        }
    }

    /// Visits the slots whose entries are larger than `least`.
    pub fn for_entries(&self, row: usize, least: f64, mut visit: impl FnMut(usize, f64)) {
        match &self.factored {
            Some(factored) => {
                for &(slot, entry) in &factored.entries {
                    if entry.abs() > least {
                        visit(slot, entry);
                    }
                }
            }
            None => {
                for (slot, &entry) in self.dense.row(row).iter().enumerate() {
                    if entry.abs() > least {
                        visit(slot, entry);
                    }
                }
            }
        }
    }

    pub fn add_row_to(&self, target: &mut [f64], factor: f64, row: usize) {
        match &self.factored {
            Some(factored) => add_sparse_multiple(target, factor, &factored.entries),
            None => add_multiple(target, factor, self.dense.row(row)),
        }
    }

    pub fn squared_length(&mut self, row: usize) -> f64 {
        match &self.factored {
            Some(factored) => factored.squared_length(row),
            None => self.dense.squared_length(row),
        }
    }

    /// Writes, by slot, how the cost changes with each nonbasic variable.
    pub fn price(&self, costs: &[f64], reduced: &mut Vec<f64>) {
        let cost = |variable: &usize| costs.get(*variable).copied().unwrap_or(0.0);
        reduced.clear();
        reduced.extend(self.basis.nonbasic.iter().map(cost));
        let weights = self.basis.basic.iter().map(cost);
        match &self.factored {
            Some(factored) => factored.add_rows(&self.basis, weights.collect(), reduced),
            None => weights.enumerate().for_each(|(row, by)| add_multiple(reduced, by, self.dense.row(row))),
        }
    }

    /// Passes on a change of a nonbasic variable. It has reached the basic ones after [`Self::follow`].
    pub fn push(&mut self, slot: usize, change: f64, values: &mut [f64]) {
        if let Some(factored) = &mut self.factored {
            return factored.push(self.basis.nonbasic[slot], change);
        }
        for (row, &variable) in self.basis.basic.iter().enumerate() {
            values[variable] += change * self.dense.row(row)[slot];
        }
    }

    pub fn follow(&mut self, values: &mut [f64]) {
        if let Some(factored) = &mut self.factored {
            self.basis.basic.iter().zip(factored.response()).for_each(|(&at, change)| values[at] += change);
        }
    }

    /// Exchanges the basic variable of the row last found with the nonbasic one in `slot`, which
    /// has made a `change` that is not yet passed on.
    pub fn pivot(&mut self, row: usize, slot: usize, change: f64, values: &mut [f64]) {
        if let Some(factored) = &mut self.factored {
            for &(other, entry) in factored.pivot(&self.basis, row, slot) {
                values[self.basis.basic[other]] += change * entry;
            }
        } else {
            self.push(slot, change, values);
            self.dense.pivot(row, slot);
        }
        self.basis.exchange(row, slot);
        if let Some(factored) = self.factored.as_mut().filter(|factored| factored.is_stale()) {
            // If this fails it stays stale.
            let _ = factored.factor(&self.basis);
        }
    }

    /// Starts again from the given rows, which sheds rounding error. True if every variable kept its place.
    pub fn rebuild(&mut self) -> bool {
        let Some(factored) = &mut self.factored else {
            self.dense.rebuild(&mut self.basis);
            return false;
        };
        let is_sound = factored.factor(&self.basis).is_ok();
        if !is_sound {
            self.basis.reset(self.basis.width(), self.basis.basic.len());
            let _ = factored.factor(&self.basis);
        }
        is_sound
    }

    /// Works out the basic variables from the nonbasic ones.
    pub fn set_basic(&mut self, values: &mut [f64]) {
        let nonbasic: Vec<f64> = self.basis.nonbasic.iter().map(|&variable| values[variable]).collect();
        for (row, &variable) in self.basis.basic.iter().enumerate() {
            values[variable] =
                if self.factored.is_some() { 0.0 } else { dot(self.dense.row(row), &nonbasic) };
        }
        if let Some(factored) = &mut self.factored {
            self.basis.nonbasic.iter().zip(nonbasic).for_each(|(&at, value)| factored.push(at, value));
        }
        self.follow(values);
    }

    /// The largest error that rounding has left in the values.
    pub fn drift(&mut self, values: &[f64]) -> f64 {
        let mut fresh = values.to_vec();
        match self.factored {
            Some(_) => self.set_basic(&mut fresh),
            None => (fresh[self.basis.width()..].iter_mut().enumerate())
                .for_each(|(row, activity)| *activity = dot(self.dense.given_row(row), values)),
        }
        add_multiple(&mut fresh, -1.0, values);
        largest_size(&fresh)
    }
}
