//! Fault currents by bus, in the user's numbers and units.

use super::{Faults, source_admittance};
use crate::analysis::flow::wording;
use crate::network::{ASSUMED_SUBTRANSIENT, BusId, Grid, Network};
use crate::numeric::linear::Singular;
use serde::Serialize;
use ts_rs::TS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum FaultStatus {
    Solved,
    /// Reactances cancel, so there is no impedance matrix.
    #[default]
    Singular,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
pub struct FaultResult {
    pub status: FaultStatus,
    pub summary: String,
    pub warnings: Vec<String>,
    pub max_fault_current_pu: Option<f64>,
    /// Every bus in service.
    pub buses: Vec<FaultBus>,
    pub elapsed_ms: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct FaultBus {
    pub id: BusId,
    /// Zero where no unit reaches the bus.
    pub current_pu: f64,
    /// Null where the bus has no nominal voltage.
    pub current_ka: Option<f64>,
    pub without_limiters_pu: f64,
}

/// The intact grid's fault currents, with and without these limiters, by line.
pub fn fault_currents(network: &Network, grid: &Grid, limiters: &[f64], cap: Option<f64>) -> FaultResult {
    let mut faults = Faults::new(grid);
    let mut currents = |limiters: &[f64]| -> Result<Vec<f64>, Singular> {
        faults.solve(grid, limiters)?;
        Ok((0..grid.nodes.len()).map(|node| faults.current(node)).collect())
    };
    let (Ok(limited), Ok(unlimited)) = (currents(limiters), currents(&vec![0.0; limiters.len()])) else {
        let summary = "The admittance matrix is singular. Look for reactances that cancel.".into();
        return FaultResult { summary, ..FaultResult::default() };
    };
    let buses = network.buses.iter().zip(&grid.node_of_bus).filter_map(|(bus, &node)| {
        let (current_pu, without_limiters_pu) = (limited[node?], unlimited[node?]);
        let current_ka =
            (bus.base_kv > 0.0).then(|| current_pu * grid.base_mva / (3f64.sqrt() * bus.base_kv));
        Some(FaultBus { id: bus.id, current_pu, current_ka, without_limiters_pu })
    });

    let nodes = || 0..grid.nodes.len();
    let worst = nodes().rev().max_by(|&a, &b| limited[a].total_cmp(&limited[b])).unwrap_or(0);
    let mut summary =
        format!("The largest fault current is {:.3} p.u., at bus {}.", limited[worst], grid.nodes[worst].bus);
    if limiters.iter().any(|&size| size > 0.0) {
        let largest = unlimited.iter().copied().fold(0.0, f64::max);
        summary += &format!(" Without the limiters it would be {largest:.3} p.u.");
    }
    if let Some(cap) = cap {
        summary += &match wording::buses(grid, nodes().filter(|&node| limited[node] > cap)) {
            Some(buses) => format!(" The cap of {cap} p.u. is passed at {buses}."),
            None => format!(" Every bus is within the cap of {cap} p.u."),
        };
    }
    let mut is_assumed = vec![false; grid.nodes.len()];
    for unit in
        grid.generators.iter().filter(|unit| unit.subtransient.is_none() && source_admittance(unit) > 0.0)
    {
        is_assumed[unit.node] = true;
    }
    let warnings = [
        wording::buses(grid, nodes().filter(|&node| is_assumed[node])).map(|buses| {
            format!("No subtransient reactance is given at {buses}: {ASSUMED_SUBTRANSIENT} p.u. on each unit's own base is assumed.")
        }),
        wording::buses(grid, nodes().filter(|&node| limited[node] == 0.0)).map(|buses| format!("No unit feeds a fault at {buses}.")),
    ];
    FaultResult {
        status: FaultStatus::Solved,
        summary,
        warnings: warnings.into_iter().flatten().collect(),
        max_fault_current_pu: Some(limited[worst]),
        buses: buses.collect(),
        elapsed_ms: 0.0,
    }
}
