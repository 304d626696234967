//! The load that the rules let contingencies lose.

use crate::analysis::Outage;
use crate::network::BusId;
use crate::planning::problem::{PlannedStage, StateKey};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Load that one contingency may lose: on a lost bus, or cut off where radial loss is allowed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct LoadAtRisk {
    /// Such as "one circuit of 7-8".
    pub contingency: String,
    /// The first corridor that it takes a circuit from.
    pub corridor: Option<usize>,
    /// Those that have load.
    pub buses: Vec<BusId>,
    pub load_mw: f64,
    /// Whether the planned grid still reaches all of them.
    pub stays_connected: bool,
}

/// At a stage's peak, the largest first.
pub fn load_at_risk(planned: &PlannedStage) -> Vec<LoadAtRisk> {
    if planned.model.security.is_textbook {
        return Vec::new();
    }
    let grid = planned.in_period(planned.peak());
    let at_risk = |&outage: &Outage| {
        let lost = outage.listed(&grid).into_iter().flat_map(|own| own.lost_nodes());
        let excused = planned.excused(StateKey { outage: Some(outage), ..StateKey::default() });
        let mut nodes: Vec<usize> = if excused.is_empty() { lost.collect() } else { excused.to_vec() };
        nodes.retain(|&node| grid.nodes[node].pd > 0.0);
        (!nodes.is_empty()).then(|| LoadAtRisk {
            contingency: planned.model.describe_outage(outage),
            corridor: outage.first_line(&grid),
            buses: nodes.iter().map(|&node| grid.nodes[node].bus).collect(),
            load_mw: nodes.iter().map(|&node| grid.nodes[node].pd).sum::<f64>() * grid.base_mva,
            stays_connected: !outage.cuts_off(&grid).iter().any(|node| nodes.contains(node)),
        })
    };
    let mut all: Vec<LoadAtRisk> = planned.outages.iter().filter_map(at_risk).collect();
    all.sort_by(|a, b| b.load_mw.total_cmp(&a.load_mw));
    all
}
