//! AC optimal power flow.

mod formulation;
mod state;
mod terms;
#[cfg(test)]
mod tests;
mod ties;

pub use formulation::{Formulation, typical_price};
pub use state::{Breach, Limit, Relief, State, TOLERANCE, notable};
pub use terms::Terminal;

use super::OperatingPoint;
use crate::network::Grid;
use crate::numeric::interior::{Settings, Status};

/// How an optimal power flow ended.
#[derive(Clone, Debug)]
pub enum Dispatched {
    /// A local optimum.
    Solved(Optimum),
    /// Even the point of least violation that was found breaks these limits.
    Infeasible(Option<OperatingPoint>, Vec<Breach>),
    /// No convergence, which shows nothing.
    Diverged,
}

#[derive(Clone, Debug)]
pub struct Optimum {
    pub point: OperatingPoint,
    /// Dollars an hour.
    pub cost: f64,
    /// By node: dollars an hour for 1 p.u. more of active demand. None at a dark node.
    pub prices: Vec<Option<f64>>,
    pub iterations: u32,
}

/// The cheapest way to serve all load within every limit.
pub fn least_cost(grid: &Grid) -> Dispatched {
    /// Prices of a violation, as multiples of a typical cost. None is a hard limit.
    const PENALTIES: [Option<f64>; 2] = [Some(1e4), None];
    let scale = Some(typical_price(grid)).filter(|&price| price > 0.0).unwrap_or(1.0);
    for penalty in PENALTIES {
        let mut formulation = Formulation::default();
        let state = formulation.add_state(grid, penalty, &[]);
        formulation.add_generation_cost(grid, &state, 1.0 / scale);
        let solution = formulation.solve(Settings { barrier: 0.1, ..Settings::default() });
        if solution.status == Status::Solved && state.violation(grid, &solution) <= TOLERANCE {
            let point = state.point(grid, &solution);
            let price = |node: usize| state.prices(node, &solution).map(|[active, _]| active * scale);
            let prices = (0..grid.nodes.len()).map(price).collect();
            return Dispatched::Solved(Optimum {
                cost: running_cost(grid, &point),
                point,
                prices,
                iterations: solution.iterations,
            });
        }
        if let Some((point, breaches)) = least_violation(grid).filter(|(_, breaches)| !breaches.is_empty()) {
            return Dispatched::Infeasible(Some(point), breaches);
        }
    }
    Dispatched::Diverged
}

/// The point nearest to keeping every limit, and what it breaks. None if the solver did not converge.
pub fn least_violation(grid: &Grid) -> Option<(OperatingPoint, Vec<Breach>)> {
    let mut formulation = Formulation::default();
    let state = formulation.add_state(grid, Some(1.0), &[]);
    let solution = formulation.solve(Settings { acceptable_excess: 0.1 * TOLERANCE, ..Settings::default() });
    (solution.status == Status::Solved)
        .then(|| (state.point(grid, &solution), notable(state.breaches(grid, &solution))))
}

/// Akbari's loading factor: the largest LF for which all loads times `1 + LF` can be served within
/// every limit. It is negative if the grid cannot serve its own load, and -1 if some load is cut off
/// or no level of load keeps the limits. None if the solver did not converge.
pub fn largest_loading(grid: &Grid) -> Option<f64> {
    /// Keeps the programme bounded on a grid with no limits.
    const MOST_GROWTH: f64 = 100.0;
    let mut formulation = Formulation::default();
    let state = formulation.add_state(grid, Some(1e3), &[]);
    // The worth of growth is that of the power it adds, so that nodal prices stay near 1.
    let demand: f64 = grid.nodes.iter().map(|node| node.pd.abs()).sum();
    let growth = formulation.programme.variable([-1.0, MOST_GROWTH], 0.0, -demand.max(1.0));
    for (index, node) in grid.nodes.iter().enumerate() {
        formulation.inject(&state, index, growth, [-node.pd, -node.qd]);
    }
    let solution = formulation.solve(Settings { tolerance: 1e-7, ..Settings::default() });
    let within = state.violation(grid, &solution) <= TOLERANCE;
    (solution.status == Status::Solved).then(|| if within { solution.value(growth) } else { -1.0 })
}

/// Dollars an hour.
pub fn running_cost(grid: &Grid, point: &OperatingPoint) -> f64 {
    let outputs = grid.generators.iter().zip(point.pg.iter().zip(&point.qg));
    let curves =
        outputs.flat_map(|(generator, (&p, &q))| [(&generator.cost, p), (&generator.reactive_cost, q)]);
    curves.filter_map(|(curve, output)| Some(curve.as_ref()?.at(output)[0])).sum()
}
