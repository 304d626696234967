//! Reasons why no plan can exist, found without a search.

use crate::analysis::Outage;
use crate::network::{GeneratorKind, Grid};
use crate::planning::problem::{Model, PlannedStage};
use crate::study::Physics;
use crate::wording::figure;

/// A proof in words that the study has no feasible plan, if a simple one exists: even with
/// everything built, some island of some state has less generation than demand.
pub fn impossibility(model: &Model) -> Option<String> {
    if model.study.economics.shedding_dollars_per_mwh.is_some() {
        return None;
    }
    let everything = model.space.everything();
    (0..model.stages.len()).find_map(|stage| {
        let planned = PlannedStage::new(model, stage, &everything);
        let intact = planned.intact_states().find_map(|key| shortfall(&planned, &planned.state(key)));
        let cause = intact.or_else(|| after_outage(&planned))?;
        let when = if model.stages.len() > 1 { format!(", in stage {}", stage + 1) } else { String::new() };
        Some(format!("{cause}{when}."))
    })
}

fn after_outage(planned: &PlannedStage) -> Option<String> {
    let peak = planned.state(planned.peak());
    planned.outages.iter().find_map(|&outage| {
        let mut grid = peak.clone();
        outage.apply(&mut grid);
        let name = planned.model.study.network.corridors[outage.line()].label();
        let lost = if matches!(outage, Outage::Circuit(_)) { "one circuit" } else { "all" };
        shortfall(planned, &grid).map(|cause| format!("{cause} once {lost} of {name} is out"))
    })
}

fn shortfall(planned: &PlannedStage, grid: &Grid) -> Option<String> {
    const MARGIN: f64 = 1e-5;
    // A negative resistance or shunt conductance makes power, so demand would bound nothing.
    let lossy = planned.model.study.physics != Physics::Dc;
    if grid.nodes.iter().any(|node| node.gs < 0.0) || lossy && grid.lines.iter().any(|line| line.r < 0.0) {
        return None;
    }
    let islands = grid.islands();
    let (mut demand, mut supply) = (vec![0.0; islands.count], vec![0.0; islands.count]);
    grid.nodes.iter().zip(&islands.of_node).for_each(|(node, &island)| demand[island] += node.pd);
    for generator in &grid.generators {
        let most = if generator.kind == GeneratorKind::Converter { f64::INFINITY } else { generator.pmax };
        supply[islands.of_node[generator.node]] += most;
    }
    let island = (0..islands.count).find(|&island| demand[island] > supply[island] + MARGIN)?;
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
