//! What a dispatch is worth at its nodal prices, and the limits that it stands at.
//!
//! A branch buys at one end and sells at the other. With `p` the power into it and `λ` the price,
//!
//! ```text
//! rent = -(λ_from p_from + λ_to p_to)
//! ```
//!
//! Every bus balances, so the rents add up to what demand pays less what the units earn.

use super::opf::Optimum;
use crate::network::{BusId, GeneratorKind, Grid, Line};
use crate::study::Physics;
use serde::Serialize;
use ts_rs::TS;

/// A figure this near a limit stands at it, in p.u. or radians. An interior point stops just short.
const AT_LIMIT: f64 = 1e-4;

/// Payments at the nodal prices, in dollars an hour.
#[derive(Clone, Debug, Default, Serialize, TS)]
pub struct Settlement {
    /// By loads, and for the active power that shunts draw.
    pub demand_pays: f64,
    pub units_earn: f64,
    /// The difference, which the branches keep. With losses it includes their surplus at the margin.
    pub congestion_rent: f64,
}

/// A corridor with circuits in service, or an HVDC link.
#[derive(Clone, Debug, Serialize, TS)]
pub struct OpfBranch {
    /// Its index among the network's corridors. Null for a link.
    pub corridor: Option<usize>,
    pub from: BusId,
    pub to: BusId,
    /// Power into all its circuits at the `from` end.
    pub flow_mw: f64,
    /// Flow over rating. Null where there is no rating.
    pub loading: Option<f64>,
    /// The price at `to` less that at `from`, in dollars a MWh.
    pub price_difference: f64,
    /// Dollars an hour.
    pub rent: f64,
}

/// A limit of the network that the dispatch stands at.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct BindingLimit {
    /// Such as "Rating of 2-6".
    pub name: String,
    /// The corridor's index, for a rating or an angle.
    pub corridor: Option<usize>,
    /// For a voltage, and the sending end of a link.
    pub bus: Option<BusId>,
    /// For a rating, that of all the corridor's circuits.
    pub limit: f64,
    pub unit: String,
}

/// The limit that a figure stands at. None if it is between them, or if they leave it no choice.
pub(super) fn bound_reached(value: f64, [low, high]: [f64; 2]) -> Option<(&'static str, f64)> {
    let reached =
        [("max", high), ("min", low)].into_iter().find(|(_, limit)| (value - limit).abs() < AT_LIMIT);
    reached.filter(|_| high - low > 2.0 * AT_LIMIT)
}

/// What a power is worth at a node's price. A dark node has neither.
fn worth(optimum: &Optimum, node: usize, power: f64) -> f64 {
    optimum.prices[node].unwrap_or(0.0) * power + 0.0
}

pub(super) fn settlement(grid: &Grid, optimum: &Optimum, branches: &[OpfBranch]) -> Settlement {
    let outputs = grid.generators.iter().zip(&optimum.point.pg);
    let units = outputs.filter(|(unit, _)| unit.kind != GeneratorKind::Converter);
    let units_earn = units.fold(0.0, |sum, (unit, &p)| sum + worth(optimum, unit.node, p));
    let congestion_rent = branches.iter().fold(0.0, |sum, branch| sum + branch.rent);
    Settlement { demand_pays: units_earn + congestion_rent, units_earn, congestion_rent }
}

pub(super) fn branches(grid: &Grid, optimum: &Optimum) -> Vec<OpfBranch> {
    let (point, base) = (&optimum.point, grid.base_mva);
    let branch = |corridor, [from, to]: [usize; 2], [sent, returned]: [f64; 2], loading| OpfBranch {
        corridor,
        from: grid.nodes[from].bus,
        to: grid.nodes[to].bus,
        flow_mw: sent * base,
        loading,
        price_difference: (worth(optimum, to, 1.0) - worth(optimum, from, 1.0)) / base,
        rent: worth(optimum, from, -sent) + worth(optimum, to, -returned),
    };
    let corridors = closed(grid).map(|(index, line)| {
        let flow = point.flows[index];
        let powers = [flow.from.re, flow.to.re].map(|p| p * f64::from(line.circuits));
        let loading = line.rating.is_finite().then(|| flow.magnitude() / line.rating);
        branch(Some(index), [line.from, line.to], powers, loading)
    });
    let links = grid.links.iter().map(|link| {
        let ends = [link.sending, link.receiving];
        branch(None, ends.map(|end| grid.generators[end].node), ends.map(|end| -point.pg[end]), None)
    });
    corridors.chain(links).collect()
}

/// Ratings and angles, then links, then voltages.
pub(super) fn binding_limits(grid: &Grid, optimum: &Optimum, physics: Physics) -> Vec<BindingLimit> {
    let (point, base, mut binding) = (&optimum.point, grid.base_mva, Vec::new());
    let bus = |node: usize| grid.nodes[node].bus;
    let mut add = |name: String, corridor, bus, limit, unit: &str| {
        binding.push(BindingLimit { name, corridor, bus, limit, unit: unit.into() });
    };
    let end = |bound| if bound == "max" { "Highest" } else { "Lowest" };
    for (index, line) in closed(grid) {
        let ends = || format!("{}-{}", bus(line.from), bus(line.to));
        if point.flows[index].magnitude() > line.rating - AT_LIMIT {
            let (rating, unit) = (
                line.rating * f64::from(line.circuits) * base,
                if physics == Physics::Ac { "MVA" } else { "MW" },
            );
            add(format!("Rating of {}", ends()), Some(index), None, rating, unit);
        }
        let angle = point.va[line.from] - point.va[line.to];
        if let Some((_, limit)) = bound_reached(angle, [line.angle_min, line.angle_max]) {
            add(format!("Angle across {}", ends()), Some(index), None, limit.to_degrees(), "degrees");
        }
    }
    for link in &grid.links {
        let [from, to] = [link.sending, link.receiving].map(|end| &grid.generators[end]);
        if let Some((bound, limit)) = bound_reached(-point.pg[link.sending], [-from.pmax, -from.pmin]) {
            let name = format!("{} transfer of link {}-{}", end(bound), bus(from.node), bus(to.node));
            add(name, None, Some(bus(from.node)), limit * base + 0.0, "MW");
        }
    }
    for (node, &vm) in grid.nodes.iter().zip(&point.vm).filter(|_| physics == Physics::Ac) {
        if let Some((bound, limit)) = bound_reached(vm, [node.vmin, node.vmax]).filter(|_| vm > 0.0) {
            add(format!("{} voltage at bus {}", end(bound), node.bus), None, Some(node.bus), limit, "p.u.");
        }
    }
    binding
}

fn closed(grid: &Grid) -> impl Iterator<Item = (usize, &Line)> {
    grid.lines.iter().enumerate().filter(|(_, line)| line.is_closed())
}
