//! What a user should be told about a power flow.

use super::outages::busiest;
use super::{Diverged, Role, Supply};
use crate::analysis::OperatingPoint;
use crate::network::{BusKind, Grid, Network, TieGroups};

/// A limit counts as passed beyond this many p.u.
const SLACK: f64 = 1e-6;
const MOST_NAMED: usize = 6;

/// Such as "bus 3" or "buses 3, 4 and 9". None if there are none.
pub fn buses(grid: &Grid, nodes: impl Iterator<Item = usize>) -> Option<String> {
    let mut names: Vec<String> = nodes.map(|node| grid.nodes[node].bus.to_string()).collect();
    if names.len() > MOST_NAMED + 1 {
        let more = names.split_off(MOST_NAMED).len();
        names.push(format!("{more} more"));
    }
    let last = names.pop()?;
    Some(if names.is_empty() {
        format!("bus {last}")
    } else {
        format!("buses {} and {last}", names.join(", "))
    })
}

pub fn reason(diverged: Diverged, grid: &Grid) -> String {
    match diverged {
        Diverged::Singular => "The power flow diverged: its equations are singular. Look for reactances \
                               that cancel, or for more load than the network can carry."
            .into(),
        Diverged::Mismatch { node, mismatch } => format!(
            "The power flow diverged: at best, bus {} was {:.3} MVA out of balance. The network \
             probably cannot carry this load at these set points.",
            grid.nodes[node].bus,
            mismatch * grid.base_mva
        ),
    }
}

/// What was done about islands, and about buses that cannot play their part.
pub fn supply_warnings(grid: &Grid, supply: &Supply) -> Vec<String> {
    let groups = TieGroups::of(grid);
    let merged = groups.merge(grid);
    let named = |keep: &dyn Fn(Role, BusKind) -> bool| {
        let kind = |node: usize| merged.nodes[groups.root[node]].kind;
        buses(grid, (0..grid.nodes.len()).filter(|&node| keep(supply.roles[node], kind(node))))
    };
    let islands = supply.islands.count;
    let dark = grid.nodes.iter().zip(&supply.roles).filter(|(_, role)| **role == Role::Dark);
    let unserved = dark.fold(0.0, |sum, (node, _)| sum + node.pd.max(0.0)) * grid.base_mva;
    let warnings = [
        (islands > 1).then(|| format!("The network is in {islands} islands.")),
        named(&|role, _| role == Role::Dark)
            .map(|buses| format!("No unit feeds {buses}: {unserved:.1} MW goes unserved.")),
        named(&|role, kind| role == Role::Load && kind == BusKind::Slack)
            .map(|buses| format!("No unit is in service at slack {buses}, which is solved as load.")),
        named(&|role, kind| role == Role::Load && kind == BusKind::Voltage).map(|buses| {
            format!("No unit is in service to hold the voltage at {buses}, which is solved as load.")
        }),
        named(&|role, kind| role == Role::Reference && kind != BusKind::Slack).map(|buses| {
            format!(
                "An island without a slack unit takes its largest unit as its reference: here, at {buses}."
            )
        }),
    ];
    warnings.into_iter().flatten().collect()
}

/// The limits that a solution passes. A power flow reports them, and does not enforce them.
pub fn limit_warnings(grid: &Grid, point: &OperatingPoint, is_ac: bool) -> Vec<String> {
    let outside = |value: f64, low: f64, high: f64| value < low - SLACK || value > high + SLACK;
    let units = |passes: &dyn Fn(usize) -> bool| {
        let mut passed = vec![false; grid.nodes.len()];
        let live = grid.generators.iter().enumerate().filter(|(_, unit)| point.vm[unit.node] > 0.0);
        live.for_each(|(index, unit)| passed[unit.node] |= passes(index));
        buses(grid, (0..passed.len()).filter(|&node| passed[node]))
    };
    let voltages = (0..grid.nodes.len()).filter(|&node| {
        is_ac && point.vm[node] > 0.0 && outside(point.vm[node], grid.nodes[node].vmin, grid.nodes[node].vmax)
    });
    let generators = &grid.generators;
    let warnings = [
        units(&|index| outside(point.pg[index], generators[index].pmin, generators[index].pmax))
            .map(|buses| format!("Active output is outside its limits at {buses}.")),
        units(&|index| is_ac && outside(point.qg[index], generators[index].qmin, generators[index].qmax))
            .map(|buses| format!("Reactive output is outside its limits at {buses}.")),
        buses(grid, voltages).map(|buses| format!("The voltage is outside its limits at {buses}.")),
    ];
    warnings.into_iter().flatten().collect()
}

/// The solution in a sentence or two.
pub fn summary(network: &Network, grid: &Grid, point: &OperatingPoint, loss_mw: Option<f64>) -> String {
    let served = grid.nodes.iter().zip(&point.vm).filter(|(_, vm)| **vm > 0.0);
    let served_mw = served.clone().fold(0.0, |sum, (node, _)| sum + node.pd) * grid.base_mva;
    let mut summary = format!("The grid serves {served_mw:.1} MW");
    summary += &loss_mw.map_or(".".into(), |mw| format!(" and loses {mw:.1} MW."));
    if let Some((node, vm)) = served.min_by(|a, b| a.1.total_cmp(b.1)).filter(|_| loss_mw.is_some()) {
        summary += &format!(" The lowest voltage is {vm:.3} p.u., at bus {}.", node.bus);
    }
    if let Some((line, loading)) = busiest(grid, point) {
        let (name, percent) = (network.corridor_name(line), loading * 100.0);
        summary += &format!(" The busiest corridor is {name}, at {percent:.0}% of its rating.");
    }
    summary
}
