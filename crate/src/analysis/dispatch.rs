//! The least-cost dispatch under either physics, in the user's units.

use super::market;
pub use super::market::{BindingLimit, OpfBranch, Settlement};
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
    pub branches: Vec<OpfBranch>,
    /// The limits of the network that the dispatch stands at. Each generator tells of its own.
    pub binding: Vec<BindingLimit>,
    /// Null unless solved.
    pub settlement: Option<Settlement>,
    /// If infeasible: what the nearest dispatch breaks.
    pub violations: Vec<String>,
    /// The optimum, or the nearest dispatch.
    pub snapshot: Option<Snapshot>,
    pub elapsed_ms: f64,
    /// Set if the dispatch must survive contingencies.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub security: Option<PriceOfSecurity>,
}

/// What surviving contingencies adds to the cost of a dispatch, in dollars an hour.
#[derive(Clone, Debug, Serialize, TS)]
pub struct PriceOfSecurity {
    pub contingencies: usize,
    /// The cost of the cheapest dispatch of the intact grid alone. Null if there is none.
    pub unsecured_cost: Option<f64>,
    /// Null unless both are solved.
    pub price: Option<f64>,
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

#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct OpfGenerator {
    pub bus: BusId,
    pub p_mw: f64,
    pub q_mvar: f64,
    /// Null for no limit.
    pub pmax_mw: Option<f64>,
    /// The limit of active output that it stands at: `fixed` if the two leave it no choice.
    #[ts(type = "\"min\" | \"max\" | \"fixed\" | null")]
    pub at_limit: Option<&'static str>,
    /// Dollars for one more MWh from it. Null without a cost.
    pub marginal_cost: Option<f64>,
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
        return Dispatched::Solved(Optimum { point, cost, prices: where_fed(grid, prices), iterations: 0 });
    }
    let sheds = point.shed.iter().enumerate().map(|(node, &shed)| (Limit::Shed(node), shed));
    let surpluses =
        grid.generators.iter().zip(&point.pg).map(|(unit, p)| (Limit::Surplus(unit.node), unit.pmin - p));
    let breaches = opf::notable(sheds.chain(surpluses).filter(|breach| breach.1 > 0.0));
    Dispatched::Infeasible(Some(point), breaches)
}

/// In an island without a unit, one more MWh cannot be had at any price.
pub(crate) fn where_fed(grid: &Grid, prices: Vec<f64>) -> Vec<Option<f64>> {
    let islands = grid.islands();
    let mut fed = vec![false; islands.count];
    grid.generators.iter().for_each(|unit| fed[islands.of_node[unit.node]] |= unit.pmax > 0.0);
    prices.into_iter().zip(&islands.of_node).map(|(price, &island)| fed[island].then_some(price)).collect()
}

impl OpfResult {
    /// Takes a dispatch with every voltage at exactly 1 p.u. to be DC.
    pub fn new(network: &Network, grid: &Grid, dispatched: Dispatched) -> Self {
        let flat = matches!(&dispatched, Dispatched::Solved(at) if at.point.vm.iter().all(|&vm| vm == 1.0));
        Self::under(if flat { Physics::Dc } else { Physics::Ac }, network, grid, dispatched)
    }

    pub(crate) fn under(physics: Physics, network: &Network, grid: &Grid, dispatched: Dispatched) -> Self {
        match dispatched {
            Dispatched::Solved(optimum) => Self::solved(physics, network, grid, &optimum),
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

    fn solved(physics: Physics, network: &Network, grid: &Grid, optimum: &Optimum) -> Self {
        let (Optimum { point, cost, prices, .. }, base) = (optimum, grid.base_mva);
        let snapshot = Snapshot::new(grid, point);
        let buses =
            network.buses.iter().zip(&grid.node_of_bus).enumerate().map(|(index, (bus, node))| OpfBus {
                id: bus.id,
                vm_pu: snapshot.vm_pu[index],
                va_deg: snapshot.va_deg[index],
                price: node.and_then(|node| prices[node]).map(|price| price / base),
            });
        let generators = grid.generators.iter().enumerate().map(|(index, unit)| OpfGenerator {
            bus: snapshot.generator_bus[index],
            p_mw: snapshot.generator_mw[index],
            q_mvar: snapshot.generator_mvar[index],
            pmax_mw: unit.pmax.is_finite().then_some(unit.pmax * base),
            at_limit: match market::bound_reached(point.pg[index], [unit.pmin, unit.pmax]) {
                None if unit.pmin == unit.pmax => Some("fixed"),
                reached => reached.map(|(bound, _)| bound),
            },
            marginal_cost: unit.cost.as_ref().map(|curve| curve.at(point.pg[index])[1] / base),
        });
        let branches = market::branches(grid, optimum);
        Self {
            status: OpfStatus::Solved,
            summary: summary(grid, point, *cost),
            cost: Some(*cost),
            buses: buses.collect(),
            generators: generators.collect(),
            binding: market::binding_limits(grid, optimum, physics),
            settlement: Some(market::settlement(grid, optimum, &branches)),
            branches,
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
