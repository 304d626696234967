//! The least total size of limiters that holds every fault current under a cap, in every state.
//!
//! The reactance seen from a node is a concave function of the branches' reactances, so the sizes
//! with `|Z_ii| >= 1 / cap` form a convex set, up to the small effect of resistance. Tangent planes
//! close in on it from outside (Kelley's method), and each linear programme bounds the total from below.

use super::Faults;
use crate::analysis::Outage;
use crate::network::Grid;
use crate::numeric::linear::Singular;
use crate::numeric::lp::{Lp, LpStatus};

/// The planes aim this share under the cap, so that finitely many reach it.
const MARGIN: f64 = 1e-4;
const MOST_ROUNDS: usize = 400;
/// A smaller limiter is the linear programme's rounding.
const LEAST_SIZE: f64 = 1e-9;

/// Sizes are by line.
#[derive(Clone, Copy, Debug)]
pub struct LimiterProblem<'a> {
    pub grid: &'a Grid,
    pub outages: &'a [Outage],
    pub cap: f64,
    /// What already stands, and may only grow.
    pub installed: &'a [f64],
    pub largest: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Sizing {
    /// These meet the cap.
    Met(Vec<f64>),
    /// No sizes that meet the cap add up to less than these, which are more than was allowed.
    AtLeast(Vec<f64>),
    /// Even the largest limiters on every corridor do not meet it.
    Impossible,
}

impl LimiterProblem<'_> {
    /// Finds the sizes, giving up once more than `allowed` must be added in all.
    pub fn solve(&self, faults: &mut Faults, allowed: f64) -> Result<Sizing, Singular> {
        let mut sizes = self.installed.to_vec();
        if self.holds(faults, &sizes)? {
            return Ok(Sizing::Met(sizes));
        }
        if !self.holds(faults, &self.largest_sizes())? {
            return Ok(Sizing::Impossible);
        }
        let mut planes = CuttingPlanes::new(self);
        // An outage nearly always lowers the currents, so one is looked at only once the rest hold.
        let mut watched = vec![self.grid.clone()];
        for _ in 0..MOST_ROUNDS {
            let rows = planes.lp.rows();
            watched.iter().try_for_each(|state| planes.cut(state, &sizes, faults))?;
            if planes.lp.rows() == rows {
                let Some(state) = self.first_breach(faults, &sizes)? else { return Ok(Sizing::Met(sizes)) };
                planes.cut(&state, &sizes, faults)?;
                watched.push(state);
            }
            if !planes.solve(&mut sizes) {
                break;
            }
            if sizes.iter().sum::<f64>() - self.installed.iter().sum::<f64>() > allowed {
                return Ok(Sizing::AtLeast(sizes));
            }
        }
        self.raise(faults, &sizes).map(Sizing::Met)
    }

    /// The largest limiter on every closed line.
    pub fn largest_sizes(&self) -> Vec<f64> {
        let lines = self.grid.lines.iter().zip(self.installed);
        lines.map(|(line, &size)| if line.is_closed() { self.largest.max(size) } else { size }).collect()
    }

    /// Calls `visit` with the intact state and then each outage, solved, until it says to stop.
    /// Returns the grid at which it did.
    pub fn visit_states(
        &self,
        faults: &mut Faults,
        sizes: &[f64],
        mut visit: impl FnMut(Option<Outage>, &Faults) -> bool,
    ) -> Result<Option<Grid>, Singular> {
        let (mut state, mut is_stale) = (self.grid.clone(), false);
        for outage in [None].into_iter().chain(self.outages.iter().copied().map(Some)) {
            is_stale = outage.is_some_and(|own| own.replace(is_stale, self.grid, &mut state));
            faults.solve(&state, sizes)?;
            if visit(outage, faults) {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    fn first_breach(&self, faults: &mut Faults, sizes: &[f64]) -> Result<Option<Grid>, Singular> {
        let nodes = 0..self.grid.nodes.len();
        self.visit_states(faults, sizes, |_, faults| {
            nodes.clone().any(|node| faults.current(node) > self.cap)
        })
    }

    fn holds(&self, faults: &mut Faults, sizes: &[f64]) -> Result<bool, Singular> {
        Ok(self.first_breach(faults, sizes)?.is_none())
    }

    /// The last resort: moves the sizes towards the largest, which hold, just as far as needed.
    fn raise(&self, faults: &mut Faults, sizes: &[f64]) -> Result<Vec<f64>, Singular> {
        let (mut failing, mut holding) = (sizes.to_vec(), self.largest_sizes());
        for _ in 0..24 {
            let middle: Vec<f64> = failing.iter().zip(&holding).map(|(a, b)| a.midpoint(*b)).collect();
            let side = if self.holds(faults, &middle)? { &mut holding } else { &mut failing };
            *side = middle;
        }
        Ok(holding)
    }
}

/// The linear programme, with a column for each closed line.
struct CuttingPlanes<'a> {
    problem: &'a LimiterProblem<'a>,
    lines: Vec<usize>,
    lp: Lp,
}

impl<'a> CuttingPlanes<'a> {
    fn new(problem: &'a LimiterProblem<'a>) -> Self {
        let lines: Vec<usize> =
            (0..problem.grid.lines.len()).filter(|&l| problem.grid.lines[l].is_closed()).collect();
        let mut lp = Lp::default();
        for &line in &lines {
            lp.add_column(1.0, problem.installed[line], problem.largest.max(problem.installed[line]));
        }
        Self { problem, lines, lp }
    }

    /// Adds the tangent plane of each node that passes the cap in this state.
    fn cut(&mut self, state: &Grid, sizes: &[f64], faults: &mut Faults) -> Result<(), Singular> {
        let cap = self.problem.cap;
        faults.solve(state, sizes)?;
        for node in 0..state.nodes.len() {
            if faults.current(node) > cap {
                let slopes = faults.sensitivity(state, node)?;
                let row: Vec<f64> = self.lines.iter().map(|&line| slopes[line] * cap).collect();
                let here: f64 = self.lines.iter().zip(&row).map(|(&line, slope)| slope * sizes[line]).sum();
                self.lp.add_row(&row, 1.0 + MARGIN - cap / faults.current(node) + here, f64::INFINITY);
            }
        }
        Ok(())
    }

    /// Moves the sizes to the programme's optimum, if it has one.
    fn solve(&mut self, sizes: &mut [f64]) -> bool {
        if self.lp.solve() != LpStatus::Optimal {
            return false;
        }
        for (&line, &size) in self.lines.iter().zip(self.lp.values()) {
            let installed = self.problem.installed[line];
            sizes[line] =
                if size < installed + LEAST_SIZE { installed } else { size.min(self.problem.largest) };
        }
        true
    }
}
