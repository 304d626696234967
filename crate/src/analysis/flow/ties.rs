//! The flows through ties, which the solvers cannot see: both ends of a tie are one node.

use crate::analysis::OperatingPoint;
use crate::network::{BranchFlow, BusId, Corridor, Grid, Islands, Network};
use crate::numeric::linear::{Pattern, SparseLu};
use num_complex::Complex64;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// By corridor: the flow in one circuit, with the ties' filled in. `None` for a corridor that is not closed.
///
/// What each bus has left over must leave through its ties. Ties in a loop share it as equal
/// impedances would. `reactive` is 1 under AC physics and 0 under DC.
pub(super) fn circuit_flows(
    network: &Network,
    grid: &Grid,
    point: &OperatingPoint,
    reactive: f64,
) -> Vec<Option<BranchFlow>> {
    let position: FxHashMap<BusId, usize> = network.buses.iter().map(|bus| bus.id).zip(0..).collect();
    let ends = |corridor: &Corridor| (position[&corridor.from], position[&corridor.to]);
    let is_closed_tie = |corridor: &Corridor| {
        let (from, to) = ends(corridor);
        let is_live = grid.node_of_bus[from].is_some() && grid.node_of_bus[to].is_some();
        corridor.is_tie() && corridor.in_service && corridor.existing > 0 && is_live
    };
    let mut flows: Vec<_> =
        grid.lines.iter().zip(&point.flows).map(|(line, flow)| line.is_closed().then_some(*flow)).collect();
    let ties: Vec<_> = network.corridors.iter().enumerate().filter(|(_, c)| is_closed_tie(c)).collect();
    if ties.is_empty() {
        return flows;
    }

    let vm = |bus: usize| grid.node_of_bus[bus].map_or(0.0, |node| point.vm[node]);
    let charging = |tie: &Corridor| Complex64::new(0.0, -tie.b_pu / 2.0 * vm(ends(tie).0).powi(2));
    let mut surplus = surplus_by_bus(network, grid, point, &position);
    for (corridor, (line, flow)) in network.corridors.iter().zip(grid.lines.iter().zip(&point.flows)) {
        surplus[ends(corridor).0] -= flow.from * f64::from(line.circuits);
        surplus[ends(corridor).1] -= flow.to * f64::from(line.circuits);
    }
    let edges = || ties.iter().map(|(_, tie)| ends(tie));
    let pattern = Rc::new(Pattern::new(surplus.len(), edges()));
    let mut laplacian = SparseLu::<Complex64>::new(pattern.clone());
    for (_, tie) in &ties {
        let ((from, to), circuits) = (ends(tie), f64::from(tie.existing));
        for (own, other) in [(from, to), (to, from)] {
            laplacian.values[own] += circuits;
            laplacian.values[pattern.slot(own, other)] -= circuits;
            surplus[own] -= charging(tie) * circuits;
        }
    }
    // Earthing the first bus of each group leaves it what the plan added to the node.
    let groups = Islands::of_graph(surplus.len(), edges());
    let mut is_earthed = vec![false; groups.count];
    for (bus, &group) in groups.of_node.iter().enumerate() {
        laplacian.values[bus] += f64::from(!std::mem::replace(&mut is_earthed[group], true));
    }
    if laplacian.factor().is_ok() {
        laplacian.solve(&mut surplus);
        let kept = |power: Complex64| Complex64::new(power.re, power.im * reactive);
        for (index, tie) in ties {
            let through = surplus[ends(tie).0] - surplus[ends(tie).1];
            flows[index] =
                Some(BranchFlow { from: kept(charging(tie) + through), to: kept(charging(tie) - through) });
        }
    }
    flows
}

/// Generation less demand and shunts at each bus.
fn surplus_by_bus(
    network: &Network,
    grid: &Grid,
    point: &OperatingPoint,
    position: &FxHashMap<BusId, usize>,
) -> Vec<Complex64> {
    let mut stored = vec![Complex64::ZERO; grid.nodes.len()];
    for (bus, node) in network.buses.iter().zip(&grid.node_of_bus) {
        node.iter().for_each(|&node| stored[node] += Complex64::new(bus.pd_mw, bus.qd_mvar));
    }
    let drawn = network.buses.iter().zip(&grid.node_of_bus).map(|(bus, node)| {
        let Some(node) = node.filter(|&node| point.vm[node] > 0.0) else { return Complex64::ZERO };
        // A study scales a node's demand as a whole, so each bus keeps its share.
        let share =
            |own: f64, all: f64, now: f64| if all == 0.0 { own / grid.base_mva } else { own / all * now };
        let pd = share(bus.pd_mw, stored[node].re, grid.nodes[node].pd);
        let qd = share(bus.qd_mvar, stored[node].im, grid.nodes[node].qd);
        Complex64::new(pd, qd)
            + Complex64::new(bus.gs_mw, -bus.bs_mvar) * point.vm[node].powi(2) / grid.base_mva
    });
    let mut surplus: Vec<_> = drawn.map(|power| -power).collect();
    let mut buses: Vec<BusId> = grid.generators.iter().map(|unit| grid.nodes[unit.node].bus).collect();
    for (bus, generator) in buses.iter_mut().zip(&grid.generators) {
        *bus = generator.unit.map_or(*bus, |unit| network.units[unit].bus);
    }
    let is_live = |id: BusId| grid.node_of_bus[position[&id]].is_some();
    let links = network.links.iter().filter(|link| link.in_service && is_live(link.from) && is_live(link.to));
    for (link, ends) in links.zip(&grid.links) {
        (buses[ends.sending], buses[ends.receiving]) = (link.from, link.to);
    }
    for (index, bus) in buses.iter().enumerate() {
        surplus[position[bus]] += Complex64::new(point.pg[index], point.qg[index]);
    }
    surplus
}
