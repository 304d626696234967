//! The least-cost dispatch of one grid, with nodal prices.

use super::offers::is_curved;
use super::{DcNetwork, Failure, Losses, Piece, Programme, Weights, output_ranges, pieces};
use crate::analysis::OperatingPoint;
use crate::network::{CostCurve, Grid};

/// A curved cost is refined until its chords are this share of its range.
const FINEST_CHORD: f64 = 1e-9;
const MOST_REFINEMENTS: usize = 200;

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

/// A generator with a curved cost. Its four columns are two short chords around `centre`, and the
/// rest of its range on either side.
struct Curved<'g> {
    curve: &'g CostCurve,
    first: usize,
    range: [f64; 2],
    centre: f64,
}

impl Curved<'_> {
    fn pieces(&self, share: f64) -> [Piece; 4] {
        let [low, high] = self.range;
        let (reach, centre, mut start) = (share * (high - low), self.centre.clamp(low, high), low);
        [(centre - reach).max(low), centre, (centre + reach).min(high), high].map(|end| {
            let middle = (std::mem::replace(&mut start, end) + end) / 2.0;
            Piece { end, price: self.curve.at(middle)[1] }
        })
    }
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
        let mut curved = Vec::new();
        for (index, (generator, range)) in grid.generators.iter().zip(output_ranges(grid)).enumerate() {
            let (first, centre) = (programme.lp.columns(), (range[0] + range[1]) / 2.0);
            let pieces = match generator.cost.as_ref() {
                Some(curve) if is_curved(curve) && range[0] < range[1] => {
                    curved.push(Curved { curve, first, range, centre });
                    curved[curved.len() - 1].pieces(0.25).to_vec()
                }
                curve => pieces(curve, range, 1),
            };
            programme.add_generator(grid, index, range[0], &pieces, generator.p);
        }
        if may_shed {
            programme.add_slack(Weights::VIOLATION, Weights::VIOLATION);
        }
        programme.close();
        programme.solve()?;
        self.refine(&mut curved)
    }

    /// Moves each curve's short chords to its output, and shortens them all once every output
    /// stays inside them. The cost falls at each step, and converges on the curves' own optimum.
    fn refine(&mut self, curved: &mut [Curved]) -> Result<(), Failure> {
        let mut share = 0.25;
        for _ in 0..MOST_REFINEMENTS {
            if curved.is_empty() || share < FINEST_CHORD {
                break;
            }
            let (lp, mut inside) = (&mut self.programme.lp, true);
            for unit in curved.iter_mut() {
                let output: f64 = lp.values()[unit.first..][..4].iter().sum();
                inside &= (output - unit.centre).abs() < 1.001 * share * (unit.range[1] - unit.range[0]);
                unit.centre = output;
            }
            share *= if inside { 0.5 } else { 1.0 };
            for unit in curved.iter() {
                let (mut from, mut origin) = (unit.range[0], 0.0);
                for (column, piece) in (unit.first..).zip(unit.pieces(share)) {
                    lp.set_bounds(column, from - origin, piece.end - origin);
                    lp.set_cost(column, piece.price);
                    (from, origin) = (piece.end, piece.end);
                }
            }
            self.programme.settle()?;
        }
        Ok(())
    }
}
