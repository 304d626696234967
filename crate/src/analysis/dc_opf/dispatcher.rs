//! The least-cost dispatch of one grid, with nodal prices.

use super::{DcNetwork, Failure, Losses, Programme, Weights, output_ranges};
use crate::analysis::OperatingPoint;
use crate::network::Grid;

/// A grid's cheapest way to serve as much load as it can.
#[derive(Clone, Debug)]
pub struct Dispatched {
    /// Each island's first node is at angle zero.
    pub point: OperatingPoint,
    /// Dollars an hour.
    pub cost: f64,
    /// Total demand left unserved, and total output that had to go below its lower limit.
    pub shed: f64,
    pub surplus: f64,
    /// By node: dollars an hour for one more p.u. of demand.
    pub prices: Vec<f64>,
}

/// Dispatches a grid once. None if no dispatch keeps its lines within limits, even with all load shed.
pub fn least_cost(grid: &Grid) -> Option<Dispatched> {
    Dispatcher::new(grid).least_cost(grid)
}

/// Dispatches grids that share their nodes and lines.
#[derive(Clone, Debug)]
pub struct Dispatcher {
    programme: Programme,
    loss_segments: u32,
}

impl Dispatcher {
    pub fn new(grid: &Grid) -> Self {
        Self { programme: Programme::new(DcNetwork::new(grid)), loss_segments: 0 }
    }

    /// The same with piecewise-linear losses.
    pub fn with_losses(self, loss_segments: u32) -> Self {
        Self { loss_segments, ..self }
    }

    /// Least shedding first, then least cost.
    pub fn least_cost(&mut self, grid: &Grid) -> Option<Dispatched> {
        self.dispatch(grid).ok()
    }

    /// The same, saying why it failed.
    pub fn dispatch(&mut self, grid: &Grid) -> Result<Dispatched, Failure> {
        let segments = self.loss_segments;
        let losses = if segments == 0 { Losses::None } else { Losses::Settled { segments } };
        let relaxed = segments > 0
            && grid.lines.len() <= Losses::MOST_RELAXED_LINES
            && self.solve(grid, Losses::Relaxed { segments }, true).is_ok()
            && !self.programme.invents_losses();
        if !relaxed {
            self.solve(grid, losses, false).or_else(|_| self.solve(grid, losses, true))?;
        }
        let (state, lp) = (&self.programme.states()[0], &self.programme.lp);
        let (point, [shed, surplus]) = (state.point(lp, grid).0, state.imbalance(lp));
        let costs = grid.generators.iter().zip(&point.pg).flat_map(|(g, &p)| Some(g.cost.as_ref()?.at(p)[0]));
        Ok(Dispatched { cost: costs.sum(), shed, surplus, prices: state.prices(lp), point })
    }

    fn solve(&mut self, grid: &Grid, losses: Losses, may_shed: bool) -> Result<(), Failure> {
        let programme = &mut self.programme;
        programme.clear();
        programme.add_state(grid, losses)?;
        for (index, (generator, range)) in grid.generators.iter().zip(output_ranges(grid)).enumerate() {
            programme.add_priced_generator(grid, index, range, 1.0, generator.p);
        }
        if may_shed {
            programme.add_slack(Weights::VIOLATION, Weights::VIOLATION);
        }
        programme.close();
        programme.solve()
    }
}
