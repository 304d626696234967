//! A power flow from start to finish, in the user's numbers and units.

use super::outages::{ContingencyFlow, OutageFlow, OutageFlows};
use super::{Start, wording};
use crate::analysis::{EmergencyLimits, OperatingPoint, Snapshot};
use crate::network::{BusId, Grid, Network, Outputs};
use crate::study::{Physics, Security};
use serde::Serialize;
use ts_rs::TS;

#[derive(Clone, Copy, Debug, Default)]
pub struct FlowSettings {
    pub physics: Physics,
    pub q_limits: bool,
    /// Solves this many times from a flat start, for timing.
    pub repeat: Option<u32>,
    /// The outages to solve as well.
    pub outages: Security,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum FlowStatus {
    Solved,
    #[default]
    Diverged,
}

/// A power flow. If it diverged, its lists are empty and its summary says why.
#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
pub struct FlowResult {
    pub status: FlowStatus,
    pub summary: String,
    pub warnings: Vec<String>,
    /// Newton steps. Zero under DC physics.
    pub iterations: u32,
    pub loss_mw: Option<f64>,
    pub unserved_mw: Option<f64>,
    /// Every bus in service.
    pub buses: Vec<FlowBus>,
    /// One row for each circuit in service.
    pub branches: Vec<FlowBranch>,
    pub outages: Vec<OutageFlow>,
    /// The study's other contingencies, if they were asked for.
    pub contingencies: Vec<ContingencyFlow>,
    pub snapshot: Option<Snapshot>,
    /// The mean time of one solve, plus that of all the outages.
    pub elapsed_ms: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct FlowBus {
    pub id: BusId,
    /// Zero where no unit reaches the bus.
    pub vm_pu: f64,
    pub va_deg: f64,
}

/// Power into one circuit at each end.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct FlowBranch {
    pub from: BusId,
    pub to: BusId,
    pub p_from_mw: f64,
    pub q_from_mvar: f64,
    pub p_to_mw: f64,
    pub q_to_mvar: f64,
    /// Flow over rating. Null where there is no rating.
    pub loading: Option<f64>,
}

/// Solves `grid`, which was made from `network`.
pub fn power_flow(
    network: &Network,
    grid: &Grid,
    settings: FlowSettings,
    now_ms: &dyn Fn() -> f64,
) -> FlowResult {
    power_flow_under(None, network, grid, settings, now_ms)
}

/// The same. With emergency `limits`, it solves the grid's listed contingencies too, and loadings after an outage are shares of those.
pub(crate) fn power_flow_under(
    limits: Option<&EmergencyLimits>,
    network: &Network,
    grid: &Grid,
    settings: FlowSettings,
    now_ms: &dyn Fn() -> f64,
) -> FlowResult {
    let (grid, normal) = (&*grid.with_unfed_stopped(Outputs::Given), EmergencyLimits::default());
    let mut flows = OutageFlows::new(grid, settings.physics, settings.q_limits, limits.unwrap_or(&normal));
    let solver = &mut flows.solver;
    let mut timed = |times: u32, start: Option<Start>| {
        let started = now_ms();
        let solved = (0..times).try_for_each(|_| solver.solve(grid, start));
        (solved, (now_ms() - started) / f64::from(if solved.is_ok() { times } else { 1 }))
    };
    let times = settings.repeat.unwrap_or(1).max(1);
    let from_flat = settings.repeat.map(|_| timed(times, Some(Start::Flat)));
    let (solved, elapsed_ms) =
        from_flat.filter(|(solved, _)| solved.is_ok()).unwrap_or_else(|| timed(times, None));

    let mut warnings = wording::supply_warnings(grid, solver.supply());
    if let Err(diverged) = solved {
        return FlowResult {
            summary: wording::reason(diverged, grid),
            warnings,
            elapsed_ms,
            ..FlowResult::default()
        };
    }
    if from_flat.is_some_and(|(solved, _)| solved.is_err()) {
        warnings.push("A flat start diverged, so the time is for another start.".into());
    }
    let limited = (0..grid.nodes.len()).filter(|&node| solver.ac().is_some_and(|flow| flow.is_limited(node)));
    warnings.extend(
        wording::buses(grid, limited)
            .map(|buses| format!("A reactive limit ends voltage control at {buses}.")),
    );
    let local = |&node: &usize| solver.ac().is_some_and(|flow| flow.regulates_itself_instead(grid, node));
    warnings.extend(wording::buses(grid, (0..grid.nodes.len()).filter(local)).map(|buses| {
        format!(
            "The units at {buses} cannot regulate their remote bus, so they hold their own at its set point."
        )
    }));
    let unsettled = |&node: &usize| solver.ac().is_some_and(|flow| flow.is_unsettled(node));
    warnings.extend(wording::buses(grid, (0..grid.nodes.len()).filter(unsettled)).map(|buses| {
        format!(
            "Remote voltage control of {buses} did not settle: a plant stays at a limit that it would leave."
        )
    }));
    let (point, is_ac) = (solver.point(grid), solver.ac().is_some());
    warnings.extend(wording::limit_warnings(grid, &point, is_ac));
    let iterations = solver.ac().map_or(0, |flow| flow.iterations());

    let started = now_ms();
    let ends = |line: usize| (network.corridors[line].from, network.corridors[line].to);
    let (outages, contingencies) = flows.each(grid, &point, (settings.outages, limits.is_some()), ends);
    let elapsed_ms =
        elapsed_ms + if outages.len() + contingencies.len() == 0 { 0.0 } else { now_ms() - started };
    FlowResult {
        warnings,
        iterations,
        outages,
        contingencies,
        elapsed_ms,
        ..describe(network, grid, &point, is_ac)
    }
}

fn describe(network: &Network, grid: &Grid, point: &OperatingPoint, is_ac: bool) -> FlowResult {
    let snapshot = Snapshot::new(grid, point);
    let base = grid.base_mva;
    let mut branches = Vec::new();
    for (corridor, (line, flow)) in network.corridors.iter().zip(grid.lines.iter().zip(&point.flows)) {
        let branch = FlowBranch {
            from: corridor.from,
            to: corridor.to,
            p_from_mw: flow.from.re * base,
            q_from_mvar: flow.from.im * base,
            p_to_mw: flow.to.re * base,
            q_to_mvar: flow.to.im * base,
            loading: corridor.rating_mva.map(|_| flow.magnitude() / line.rating),
        };
        branches.extend(std::iter::repeat_n(branch, line.circuits as usize));
    }
    let buses = network.buses.iter().zip(&grid.node_of_bus).filter_map(|(bus, node)| {
        let (vm_pu, degrees) = (point.vm[(*node)?], point.va[(*node)?].to_degrees());
        // A phasor's angle is given within half a turn; a DC angle is no phasor.
        let turns = if is_ac && degrees.abs() > 180.0 { (degrees / 360.0).round() } else { 0.0 };
        Some(FlowBus { id: bus.id, vm_pu, va_deg: degrees - 360.0 * turns })
    });
    let loss_mw = snapshot.loss_mw.iter().fold(0.0, |sum, loss| sum + loss);
    FlowResult {
        status: FlowStatus::Solved,
        summary: wording::summary(network, grid, point, is_ac.then_some(loss_mw)),
        loss_mw: Some(loss_mw),
        unserved_mw: Some(snapshot.shed_mw.iter().sum()),
        buses: buses.collect(),
        branches,
        snapshot: Some(snapshot),
        ..FlowResult::default()
    }
}
