//! The least-cost dispatch under either physics, in the user's units.

use super::opf::{self, Dispatched, Limit, Optimum};
use super::{OperatingPoint, Snapshot, dc_opf};
use crate::network::{BusId, Grid, Network, Outputs};
use crate::study::Physics;
use serde::Serialize;
use ts_rs::TS;

/// A DC dispatch may leave this many MW unbalanced.
const DC_TOLERANCE_MW: f64 = 1e-4;

/// An optimal power flow.
#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct OpfResult {
    pub status: OpfStatus,
    pub summary: String,
    /// Dollars an hour. Null unless solved.
    pub cost: Option<f64>,
    /// Empty unless solved, as are the generators.
    pub buses: Vec<OpfBus>,
    pub generators: Vec<OpfGenerator>,
    /// If infeasible: what the nearest dispatch breaks.
    pub violations: Vec<String>,
    /// The optimum, or the nearest dispatch.
    pub snapshot: Option<Snapshot>,
    pub elapsed_ms: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum OpfStatus {
    Solved,
    Infeasible,
    #[default]
    Diverged,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct OpfBus {
    pub id: BusId,
    pub vm_pu: f64,
    pub va_deg: f64,
    /// Dollars for one more MWh of demand. Null where the bus is dark.
    pub price: Option<f64>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct OpfGenerator {
    pub bus: BusId,
    pub p_mw: f64,
    pub q_mvar: f64,
}

/// Dispatches a grid at least cost.
pub fn least_cost(grid: &Grid, physics: Physics, loss_segments: u32) -> Dispatched {
    let grid = &*grid.with_unfed_stopped(Outputs::Free);
    if physics == Physics::Ac {
        return opf::least_cost(grid);
    }
    let segments = if physics == Physics::DcLosses { loss_segments } else { 0 };
    let dispatched = match dc_opf::Dispatcher::new(grid).with_losses(segments).dispatch(grid) {
        Ok(dispatched) => dispatched,
        Err(dc_opf::Failure::Infeasible) => return Dispatched::Infeasible(None, Vec::new()),
        Err(dc_opf::Failure::Unsolved) => return Dispatched::Diverged,
    };
    let dc_opf::Dispatched { point, cost, shed, surplus, prices } = dispatched;
    if (shed + surplus) * grid.base_mva <= DC_TOLERANCE_MW {
        return Dispatched::Solved(Optimum {
            point,
            cost,
            prices: prices.into_iter().map(Some).collect(),
            iterations: 0,
        });
    }
    let sheds = point.shed.iter().enumerate().map(|(node, &shed)| (Limit::Shed(node), shed));
    let surpluses =
        grid.generators.iter().zip(&point.pg).map(|(unit, p)| (Limit::Surplus(unit.node), unit.pmin - p));
    let breaches = opf::notable(sheds.chain(surpluses).filter(|breach| breach.1 > 0.0));
    Dispatched::Infeasible(Some(point), breaches)
}

impl OpfResult {
    pub fn new(network: &Network, grid: &Grid, dispatched: Dispatched) -> Self {
        match dispatched {
            Dispatched::Solved(optimum) => Self::solved(network, grid, &optimum),
            Dispatched::Infeasible(point, breaches) => {
                let violations: Vec<_> =
                    breaches.iter().map(|&(limit, amount)| limit.describe(amount, grid).0).collect();
                let worst = violations.first().map_or(String::new(), |worst| format!(" At best, {worst}."));
                Self {
                    status: OpfStatus::Infeasible,
                    summary: format!("No dispatch was found that serves all load within the limits.{worst}"),
                    violations,
                    snapshot: point.map(|point| Snapshot::new(grid, &point)),
                    ..Self::default()
                }
            }
            Dispatched::Diverged => {
                let summary =
                    "The optimal power flow did not converge, which does not show that it has no solution.";
                Self { summary: summary.into(), ..Self::default() }
            }
        }
    }

    fn solved(network: &Network, grid: &Grid, Optimum { point, cost, prices, .. }: &Optimum) -> Self {
        let snapshot = Snapshot::new(grid, point);
        let buses =
            network.buses.iter().zip(&grid.node_of_bus).enumerate().map(|(index, (bus, node))| OpfBus {
                id: bus.id,
                vm_pu: snapshot.vm_pu[index],
                va_deg: snapshot.va_deg[index],
                price: node.and_then(|node| prices[node]).map(|price| price / grid.base_mva),
            });
        let outputs =
            snapshot.generator_bus.iter().zip(snapshot.generator_mw.iter().zip(&snapshot.generator_mvar));
        Self {
            status: OpfStatus::Solved,
            summary: summary(grid, point, *cost),
            cost: Some(*cost),
            buses: buses.collect(),
            generators: outputs.map(|(&bus, (&p_mw, &q_mvar))| OpfGenerator { bus, p_mw, q_mvar }).collect(),
            snapshot: Some(snapshot),
            ..Self::default()
        }
    }
}

fn summary(grid: &Grid, point: &OperatingPoint, cost: f64) -> String {
    let generation = point.pg.iter().sum::<f64>() * grid.base_mva;
    match grid.generators.iter().any(|generator| generator.cost.is_some()) {
        true => {
            format!("The units make {generation:.1} MW for {cost:.2} dollars an hour, within every limit.")
        }
        false => format!(
            "The units make {generation:.1} MW within every limit. None has a cost, so any such dispatch will do."
        ),
    }
}
