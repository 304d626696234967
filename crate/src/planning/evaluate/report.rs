//! What a full check finds: every state, and every violation with its place and size.

use crate::analysis::{OperatingPoint, Outage, Snapshot};
use crate::network::{BusId, Grid};
use crate::planning::problem::{Cost, PlannedStage, StateKey};
use crate::study::{Plan, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Snapshots stop at this many buses and corridors in all, so that a large check stays in memory.
const SNAPSHOT_ROOM: usize = 80_000;

/// A plan, checked in full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct CheckResult {
    pub status: CheckStatus,
    /// The verdict in a sentence or two.
    pub summary: String,
    pub cost: Cost,
    /// The plan, with the sizes that the check chose.
    pub plan: Plan,
    pub violations: Vec<Violation>,
    /// Solves that did not converge. They count against the plan, but prove nothing.
    pub unsolved: u32,
    /// These four are reported when the study limits them.
    pub l_index: Option<f64>,
    pub max_fault_current_pu: Option<f64>,
    pub worst_blackout_mw: Option<f64>,
    pub mean_blackout_mw: Option<f64>,
    pub states: Vec<StateReport>,
    pub elapsed_ms: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum CheckStatus {
    Feasible,
    #[default]
    Violated,
}

/// One solved state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct StateReport {
    pub stage: usize,
    pub day: usize,
    pub period: usize,
    /// The index of the corridor that has the outage. Null for the intact grid.
    pub outage: Option<usize>,
    /// The state in words, such as "with one circuit of 2-6 out".
    pub label: String,
    pub feasible: bool,
    /// The highest flow over rating.
    pub max_loading: f64,
    /// By storage site, in the order of the storage generators: energy held as the period starts.
    pub stored_mwh: Vec<f64>,
    /// Null if the state is unsolved, or if a very large check has no room left for it.
    pub snapshot: Option<Snapshot>,
}

/// One way in which a plan fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Violation {
    pub kind: ViolationKind,
    /// Its index among the check's states, if it belongs to one.
    pub state: Option<usize>,
    /// The corridor that has the outage, such as `2-6`.
    pub outage: Option<String>,
    /// The element concerned: a bus, or the index of a corridor.
    pub bus: Option<BusId>,
    pub corridor: Option<usize>,
    pub amount: f64,
    pub unit: String,
    /// A sentence that names the state, the element and the amount.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum ViolationKind {
    /// Load that cannot be served.
    Shed,
    /// Generation that cannot be delivered or turned down.
    Surplus,
    /// Reactive power that is missing, or cannot be absorbed.
    Reactive,
    Overload,
    Voltage,
    LIndex,
    FaultCurrent,
    Blackout,
    Budget,
    StorageSites,
    Unsolved,
}

impl Violation {
    /// A violation whose `message` is a clause, such as "bus 5 sheds 12 MW". The recorder adds the state.
    pub fn new(kind: ViolationKind, amount: f64, unit: &str, message: String) -> Self {
        Self {
            kind,
            state: None,
            outage: None,
            bus: None,
            corridor: None,
            amount,
            unit: unit.into(),
            message,
        }
    }

    pub fn at_bus(self, bus: BusId) -> Self {
        Self { bus: Some(bus), ..self }
    }

    pub fn on_corridor(self, corridor: usize) -> Self {
        Self { corridor: Some(corridor), ..self }
    }
}

/// Gathers a check's findings as the physics and the criteria make them.
#[derive(Debug, Default)]
pub struct Recorder {
    pub states: Vec<StateReport>,
    pub violations: Vec<Violation>,
    pub l_index: Option<f64>,
    pub max_fault_current_pu: Option<f64>,
    pub worst_blackout_mw: Option<f64>,
    pub mean_blackout_mw: Option<f64>,
    snapshot_size: usize,
}

impl Recorder {
    /// Records a state. `solved` is its grid and operating point, `stored` its energy in p.u. hours.
    pub fn state(
        &mut self,
        planned: &PlannedStage,
        key: StateKey,
        solved: Option<(&Grid, &OperatingPoint)>,
        stored: &[f64],
    ) {
        let size = planned.grid.node_of_bus.len() + planned.grid.lines.len();
        let has_room = self.states.is_empty() || self.snapshot_size + size <= SNAPSHOT_ROOM;
        let snapshot = solved.map(|(grid, point)| Snapshot::new(grid, point));
        self.snapshot_size += size;
        self.states.push(StateReport {
            stage: planned.stage,
            day: key.day,
            period: key.period,
            outage: key.outage.map(Outage::line),
            label: label(planned, key),
            feasible: true,
            max_loading: snapshot.iter().flat_map(|snapshot| &snapshot.loading).fold(0.0, |a, &b| a.max(b)),
            stored_mwh: stored.iter().map(|energy| energy * planned.grid.base_mva).collect(),
            snapshot: snapshot.filter(|_| has_room),
        });
    }

    /// Records a violation in a state that has been recorded.
    pub fn violation_in(&mut self, planned: &PlannedStage, key: StateKey, violation: Violation) {
        let place = (planned.stage, key.day, key.period, key.outage.map(Outage::line));
        let state = self.states.iter().rposition(|s| (s.stage, s.day, s.period, s.outage) == place);
        if let Some(index) = state {
            self.states[index].feasible = false;
        }
        let outage = key.outage.map(|outage| corridor_label(planned.model.study, outage.line()));
        let message = format!("{}, {}", label(planned, key), violation.message);
        self.violation(Violation { state, outage, message, ..violation });
    }

    /// Records a violation of the plan as a whole.
    pub fn violation(&mut self, violation: Violation) {
        let mut letters = violation.message.chars();
        let message =
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect();
        self.violations.push(Violation { message, ..violation });
    }
}

fn corridor_label(study: &Study, line: usize) -> String {
    study.network.corridors[line].label()
}

fn label(planned: &PlannedStage, key: StateKey) -> String {
    let study = planned.model.study;
    let mut label = match key.outage {
        None => "with the grid intact".to_string(),
        Some(Outage::Circuit(line)) => format!("with one circuit of {} out", corridor_label(study, line)),
        Some(Outage::Corridor(line)) => format!("with all of {} out", corridor_label(study, line)),
    };
    let named = |name: &str, kind: &str, index: usize| match name {
        "" => format!("{kind} {}", index + 1),
        name => name.to_string(),
    };
    let day = &planned.days()[key.day];
    let parts = [
        (planned.model.stages.len() > 1).then(|| named("", "stage", planned.stage)),
        (planned.days().len() > 1).then(|| named(&day.name, "day", key.day)),
        (day.periods.len() > 1).then(|| named(&planned.period(key).name, "period", key.period)),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    if !parts.is_empty() {
        label += &format!(" ({})", parts.join(", "));
    }
    label
}
