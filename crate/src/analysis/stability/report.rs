//! How far a grid is from voltage collapse, in the user's numbers and units.

use super::LIndex;
use super::continuation::{Curve, trace};
use crate::analysis::Snapshot;
use crate::analysis::flow::{AcFlow, wording};
use crate::network::{BusId, GeneratorKind, Grid, Network, Outputs, TieGroups};
use crate::numeric::linear::Pair;
use serde::Serialize;
use ts_rs::TS;

const WEAKEST_SHOWN: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum MarginStatus {
    Solved,
    /// The grid has a power flow, but the curve ended without turning back.
    NoNose,
    /// There is no power flow to start from.
    #[default]
    Diverged,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
pub struct MarginResult {
    pub status: MarginStatus,
    pub summary: String,
    pub warnings: Vec<String>,
    /// The share by which load and generation can grow before the nose.
    pub loading_factor: Option<f64>,
    /// The largest L-index, at today's load.
    pub l_index: Option<f64>,
    pub buses: Vec<MarginBus>,
    /// The buses with the lowest voltage at the nose, lowest first.
    pub weakest: Vec<BusId>,
    pub curve: Vec<PvPoint>,
    /// The grid at today's load.
    pub snapshot: Option<Snapshot>,
    pub elapsed_ms: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct MarginBus {
    pub id: BusId,
    pub vm_pu: f64,
    pub nose_vm_pu: Option<f64>,
    /// Null at a bus that has a unit, or that none reaches.
    pub l_index: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct PvPoint {
    pub loading_factor: f64,
    pub demand_mw: f64,
    /// At each of the weakest buses.
    pub vm_pu: Vec<f64>,
}

/// The L-index and the PV curve. `sources` are the reactive sources that offset the grid's demand:
/// they do not grow with it.
pub fn margin(network: &Network, grid: &Grid, sources: &[(usize, f64)], q_limits: bool) -> MarginResult {
    let grid = &*grid.with_unfed_stopped(Outputs::Given);
    let mut flow = AcFlow::new(grid);
    flow.q_limits = q_limits;
    let solved = flow.solve_from_any_start(grid);
    let warnings = wording::supply_warnings(grid, flow.supply());
    if let Err(diverged) = solved {
        return MarginResult {
            summary: wording::reason(diverged, grid),
            warnings,
            ..MarginResult::default()
        };
    }
    let point = flow.point(grid);
    let mut matrix = LIndex::new(grid);
    let indices = matrix.factor(grid).ok().map(|()| matrix.by_node(&point.vm, &point.va));
    let index_at = |node: usize| Some(indices.as_ref()?[node]).filter(|_| matrix.is_load(node));
    let (groups, mut growth) = (TieGroups::of(grid), growth(grid, sources));
    groups.gather(&mut growth);
    groups.members().for_each(|(member, _)| growth[member] = Pair::default());
    let Curve { mut samples, nose } = trace(flow, &growth);
    samples.iter_mut().for_each(|sample| groups.spread(&mut sample.vm));

    let last = &samples[nose.unwrap_or(samples.len() - 1)];
    let mut weakest: Vec<usize> = (0..grid.nodes.len()).filter(|&node| point.vm[node] > 0.0).collect();
    let served_mw = weakest.iter().map(|&node| grid.nodes[node].pd).sum::<f64>() * grid.base_mva;
    weakest.sort_by(|&a, &b| last.vm[a].total_cmp(&last.vm[b]));
    weakest.truncate(WEAKEST_SHOWN);

    let (percent, reached_mw) = (last.factor * 100.0, served_mw * (1.0 + last.factor));
    let mut summary = match (nose, wording::buses(grid, weakest.iter().copied().take(1))) {
        (Some(_), Some(bus)) => format!(
            "Demand can grow by {percent:.1}%, to {reached_mw:.0} MW, before the voltage collapses. \
             It is then lowest at {bus}."
        ),
        _ => format!("The PV curve shows no nose: it was followed until demand had grown by {percent:.1}%."),
    };
    let indexed = (0..grid.nodes.len()).filter_map(|node| Some((node, index_at(node)?)));
    let largest = indexed.max_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((node, index)) = largest {
        summary += &format!(" The largest L-index is {index:.3}, at bus {}.", grid.nodes[node].bus);
    }
    let buses = network.buses.iter().zip(&grid.node_of_bus).filter_map(|(bus, &node)| {
        let node = node?;
        Some(MarginBus {
            id: bus.id,
            vm_pu: point.vm[node],
            nose_vm_pu: nose.map(|_| last.vm[node]),
            l_index: index_at(node),
        })
    });
    let curve = samples.iter().map(|sample| PvPoint {
        loading_factor: sample.factor,
        demand_mw: served_mw * (1.0 + sample.factor),
        vm_pu: weakest.iter().map(|&node| sample.vm[node]).collect(),
    });
    MarginResult {
        status: if nose.is_some() { MarginStatus::Solved } else { MarginStatus::NoNose },
        summary,
        warnings,
        loading_factor: nose.map(|_| last.factor),
        l_index: indices.as_ref().map(|_| largest.map_or(0.0, |(_, index)| index)),
        buses: buses.collect(),
        curve: curve.collect(),
        weakest: weakest.iter().map(|&node| grid.nodes[node].bus).collect(),
        snapshot: Some(Snapshot::new(grid, &point)),
        elapsed_ms: 0.0,
    }
}

/// By node: the injection that one unit of loading factor adds. Links keep their settings.
fn growth(grid: &Grid, sources: &[(usize, f64)]) -> Vec<Pair> {
    let mut growth: Vec<[f64; 2]> = grid.nodes.iter().map(|node| [-node.pd, -node.qd]).collect();
    sources.iter().for_each(|&(node, q)| growth[node][1] -= q);
    for generator in grid.generators.iter().filter(|generator| generator.kind != GeneratorKind::Converter) {
        growth[generator.node][0] += generator.p;
        growth[generator.node][1] += generator.p * generator.q_per_p.unwrap_or(0.0);
    }
    growth.into_iter().map(|[p, q]| Pair::new(p, q)).collect()
}
