//! Mixed-integer linear programmes: a sparse model, and the contract of a solver that the host supplies.

mod lp_file;

use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::ControlFlow;
use ts_rs::TS;

/// Minimises `cost x` within the bounds of columns and rows. The matrix is stored by rows.
#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct Milp {
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub integer: Vec<bool>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    /// Where each row's entries end.
    pub row_ends: Vec<usize>,
    pub columns: Vec<usize>,
    pub entries: Vec<f64>,
    /// By column, if the model is to be written out.
    #[serde(skip)]
    names: Option<Vec<String>>,
}

/// A constant plus a weighted sum of columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sum {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

impl Sum {
    pub fn constant(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn of(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { terms: columns.into_iter().map(|column| (column, 1.0)).collect(), constant: 0.0 }
    }

    pub fn add(&mut self, column: usize, weight: f64) {
        self.terms.push((column, weight));
    }

    #[must_use]
    pub fn with(mut self, column: usize, weight: f64) -> Self {
        self.add(column, weight);
        self
    }

    /// This sum plus `weight` times another.
    #[must_use]
    pub fn plus(mut self, other: &Self, weight: f64) -> Self {
        self.terms.extend(other.terms.iter().map(|&(column, own)| (column, own * weight)));
        self.constant += other.constant * weight;
        self
    }

    pub fn at(&self, values: &[f64]) -> f64 {
        self.constant + self.terms.iter().map(|&(column, weight)| weight * values[column]).sum::<f64>()
    }
}

impl Milp {
    /// An empty model that keeps its columns' names.
    pub fn named() -> Self {
        Self { names: Some(Vec::new()), ..Self::default() }
    }

    pub fn add_column(&mut self, name: fmt::Arguments, cost: f64, [lower, upper]: [f64; 2]) -> usize {
        if let Some(names) = &mut self.names {
            names.push(name.to_string());
        }
        self.cost.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
        self.integer.push(false);
        self.cost.len() - 1
    }

    pub fn add_binary(&mut self, name: fmt::Arguments) -> usize {
        let column = self.add_column(name, 0.0, [0.0, 1.0]);
        self.integer[column] = true;
        column
    }

    pub fn add_row(&mut self, mut sum: Sum, [lower, upper]: [f64; 2]) {
        sum.terms.sort_by_key(|&(column, _)| column);
        for same in sum.terms.chunk_by(|a, b| a.0 == b.0) {
            let entry: f64 = same.iter().map(|&(_, weight)| weight).sum();
            if entry != 0.0 {
                self.columns.push(same[0].0);
                self.entries.push(entry);
            }
        }
        self.row_ends.push(self.entries.len());
        self.row_lower.push(lower - sum.constant);
        self.row_upper.push(upper - sum.constant);
    }

    pub fn require_zero(&mut self, sum: Sum) {
        self.add_row(sum, [0.0, 0.0]);
    }

    pub fn require_not_negative(&mut self, sum: Sum) {
        self.add_row(sum, [0.0, f64::INFINITY]);
    }

    /// Each row's (column, entry) pairs, and its bounds.
    pub fn rows(&self) -> impl Iterator<Item = (Vec<(usize, f64)>, [f64; 2])> {
        (0..self.row_ends.len()).map(|row| {
            let span = row.checked_sub(1).map_or(0, |before| self.row_ends[before])..self.row_ends[row];
            let terms = span.map(|at| (self.columns[at], self.entries[at])).collect();
            (terms, [self.row_lower[row], self.row_upper[row]])
        })
    }
}

/// Where a solve starts and stops.
#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct MilpOptions {
    pub time_limit_ms: f64,
    /// Values of the first columns in a known solution. The solver works out the rest.
    pub start: Vec<f64>,
    /// Solutions that cost more are of no interest.
    pub cutoff: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum MilpStatus {
    Optimal,
    /// There is no solution, or none within the cutoff.
    Infeasible,
    /// By the clock or by the watcher.
    Stopped,
    /// The solver gave up. Nothing is shown.
    #[default]
    Failed,
}

#[derive(Clone, Debug, Default, Deserialize, TS)]
pub struct MilpSolution {
    pub status: MilpStatus,
    /// No solution within the cutoff costs less than this.
    pub bound: f64,
    /// Empty unless the status is optimal, like the reduced costs, which only a continuous model has.
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
}

/// Hears the bound as it rises, with any new best solution, and may stop the solve.
pub type Watcher<'a> = dyn FnMut(f64, Option<&[f64]>) -> ControlFlow<()> + 'a;

/// A branch-and-cut solver.
pub trait MilpSolver {
    fn solve(&self, model: &Milp, options: &MilpOptions, watcher: &mut Watcher) -> MilpSolution;
}
