//! Reasons why no plan can exist, found without a search.

use crate::network::{GeneratorKind, Grid, Line};
use crate::planning::problem::tolerance::DC_IMBALANCE_MW;
use crate::planning::problem::{Model, PlannedStage, StateKey};
use crate::study::Physics;
use crate::wording::figure;

/// The periods looked at hold at most this many buses and corridors in all, so that the answer comes at once.
const MOST_ELEMENTS: usize = 200_000;

/// A proof in words that the study has no feasible plan, if a simple one exists: even with
/// everything built, some island of some state has less generation than demand, or the fixed
/// dispatch asks more than the units can make.
pub fn impossibility(model: &Model) -> Option<String> {
    if model.study.economics.shedding_dollars_per_mwh.is_some() || model.study.criteria.accept_existing {
        return None;
    }
    let (everything, grid) = (model.space.everything(), model.grid());
    let periods = 1 + MOST_ELEMENTS / (model.stages.len() * (grid.nodes.len() + grid.lines.len()));
    (0..model.stages.len()).find_map(|stage| {
        let planned = PlannedStage::new(model, stage, &everything);
        let intact = planned.heaviest_first().take(periods).find_map(|key| {
            let grid = planned.state(key);
            shortfall(&planned, key, &grid).or_else(|| overasked(&planned, key, &grid))
        });
        let cause = intact.or_else(|| after_outage(&planned))?;
        let when = if model.stages.len() > 1 { format!(", in stage {}", stage + 1) } else { String::new() };
        Some(format!("{cause}{when}."))
    })
}

fn after_outage(planned: &PlannedStage) -> Option<String> {
    let peak = planned.peak();
    planned.outages.iter().find_map(|&outage| {
        let key = StateKey { outage: Some(outage), ..peak };
        let cause = shortfall(planned, key, &planned.state(key))?;
        let is_radial =
            !planned.model.study.criteria.allows_radial_loss() && outage.listed(&planned.grid).is_none();
        let hint = if is_radial && !outage.cuts_off(planned.model.grid()).is_empty() {
            ", unless radial loss is allowed (--radial-loss allow)"
        } else {
            ""
        };
        Some(format!("{cause} once {} is out{hint}", planned.model.describe_outage(outage)))
    })
}

/// A lack in p.u. that no check would pass.
fn margin(grid: &Grid) -> f64 {
    crate::analysis::opf::TOLERANCE.max(DC_IMBALANCE_MW / grid.base_mva)
}

fn overasked(planned: &PlannedStage, key: StateKey, grid: &Grid) -> Option<String> {
    let floor = planned.output_floors(key).into_iter().find(|floor| floor.counts_new)?;
    let asked = planned.asked_of_held_units(key);
    let excess = |&(unit, p): &(usize, f64)| (p - grid.generators[unit].pmax).max(0.0);
    let new: f64 =
        floor.generators(grid)[floor.held.len()..].iter().map(|&unit| grid.generators[unit].pmax).sum();
    let &(unit, p) = asked.iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
    let (bus, [p, pmax]) = (
        grid.nodes[grid.generators[unit].node].bus,
        [p, grid.generators[unit].pmax].map(|power| figure(power * grid.base_mva)),
    );
    let offered = if new > 0.0 { ", and what may be built cannot make up the rest" } else { "" };
    (asked.iter().map(excess).sum::<f64>() > new + margin(grid))
        .then(|| format!("The fixed dispatch asks {p} MW of a {pmax} MW unit at bus {bus}{offered}"))
}

fn shortfall(planned: &PlannedStage, key: StateKey, grid: &Grid) -> Option<String> {
    // A negative resistance or shunt conductance makes power, so demand would bound nothing.
    let lossy = planned.model.study.physics != Physics::Dc;
    let makes_power = |line: &Line| line.r < 0.0 || line.shunts.iter().any(|shunt| shunt.re < 0.0);
    if grid.nodes.iter().any(|node| node.gs.min(node.shunt().re) < 0.0)
        || lossy && grid.lines.iter().any(makes_power)
    {
        return None;
    }
    let islands = grid.islands();
    let (mut demand, mut supply) = (vec![0.0; islands.count], vec![0.0; islands.count]);
    grid.nodes.iter().zip(&islands.of_node).for_each(|(node, &island)| demand[island] += node.pd);
    planned.allowances(key, grid).iter().for_each(|own| demand[islands.of_node[own.node]] -= own.shed);
    for generator in &grid.generators {
        let runs = generator.pmin != 0.0 || generator.pmax != 0.0;
        let most =
            if generator.kind == GeneratorKind::Converter && runs { f64::INFINITY } else { generator.pmax };
        supply[islands.of_node[generator.node]] += most;
    }
    let island = (0..islands.count).find(|&island| demand[island] > supply[island] + margin(grid))?;
    let [demand, supply] = [demand[island], supply[island]].map(|power| figure(power * grid.base_mva));
    let buses: Vec<String> = islands.members(island).map(|node| grid.nodes[node].bus.to_string()).collect();
    let place = match &buses[..] {
        _ if islands.count == 1 => {
            return Some(format!("Demand is {demand} MW, but all generation together is only {supply} MW"));
        }
        [only] => format!("Bus {only}"),
        few if few.len() <= 6 => format!("The island of buses {}", few.join(", ")),
        many => format!("The island of bus {} and {} others", many[0], many.len() - 1),
    };
    Some(format!("{place} needs {demand} MW and can make {supply} MW, and no candidate circuit can reach it"))
}
