//! What a full check finds: every state, and every violation with its place and size.

use super::LoadAtRisk;
use super::existing::AcceptedViolation;
use crate::analysis::Snapshot;
use crate::network::BusId;
use crate::planning::problem::Cost;
use crate::study::Plan;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use ts_rs::TS;

/// A plan, checked in full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct CheckResult {
    pub status: CheckStatus,
    /// The verdict in a sentence or two.
    pub summary: String,
    pub cost: Cost,
    /// The plan, with the sizes that the check chose.
    pub plan: Plan,
    /// A very large check lists only the largest.
    pub violations: Vec<Violation>,
    /// Solves that did not converge. They count against the plan, but prove nothing.
    pub unsolved: u32,
    /// These four are reported when the study limits them.
    pub l_index: Option<f64>,
    pub max_fault_current_pu: Option<f64>,
    pub worst_blackout_mw: Option<f64>,
    pub mean_blackout_mw: Option<f64>,
    /// A very large check lists only each stage's peak, and the states of the violations that it lists.
    pub states: Vec<StateReport>,
    pub elapsed_ms: f64,
    #[serde(default)]
    pub tally: Tally,
    /// By stage. They sum to `cost`.
    #[serde(default)]
    pub stage_costs: Vec<Cost>,
    /// The load that contingencies may lose, at the last stage's peak.
    #[serde(default)]
    pub load_at_risk: Vec<LoadAtRisk>,
    /// What today's grid already breaks, if the study accepts that.
    #[serde(default)]
    pub accepted: Vec<AcceptedViolation>,
}

/// What a check found in all its states, listed or not.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct Tally {
    pub states: f64,
    pub violations: f64,
    /// The outages, and those of them that the plan fails. Each is the index of its corridor, or a higher number.
    pub outages: BTreeSet<usize>,
    pub failed_outages: BTreeSet<usize>,
    pub fails_intact: bool,
    /// The first state that sheds load, at a price or not, as a sentence.
    pub first_shedding: Option<String>,
    pub sheds_intact: bool,
}

impl Tally {
    pub(super) fn add(&mut self, later: Self) {
        self.states += later.states;
        self.violations += later.violations;
        self.outages.extend(later.outages);
        self.failed_outages.extend(later.failed_outages);
        self.fails_intact |= later.fails_intact;
        self.first_shedding = self.first_shedding.take().or(later.first_shedding);
        self.sheds_intact |= later.sheds_intact;
    }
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
    /// The index of the corridor that has the outage, or of the first that has. Null if no circuit is lost.
    pub outage: Option<usize>,
    /// What is lost, such as `2-6` or `the unit at bus 3`. Null for the intact grid.
    #[serde(default)]
    pub contingency: Option<String>,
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
    /// What is lost, such as `2-6` or `the unit at bus 3`.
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
