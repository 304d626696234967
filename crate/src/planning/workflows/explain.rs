//! Says what each item of a plan is for, by checking the plan without it.

use super::check::{self, with_plan};
use super::machine::{Completion, Context, Halt, ON_WORKERS, Report, Spread, Stop, Task, Workflow};
use crate::network::Network;
use crate::planning::evaluate::{self, CheckResult, CheckStatus, StateReport, Violation, ViolationKind};
use crate::planning::problem::{Model, money};
use crate::planning::{Host, Refusal};
use crate::study::{Plan, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Explains the study's plan. Everything but the one item stays as it is. Stopping it gives no result.
#[derive(Deserialize, TS)]
pub(crate) struct ExplainWorkflow {
    pub study: Study,
}

#[derive(Debug, Serialize, TS)]
pub(crate) struct PlanExplanation {
    pub check: CheckResult,
    /// One for each entry of the checked plan. Empty if the plan fails even with every item.
    pub reasons: Vec<(PlanEntry, Consequence)>,
}

/// An entry of a plan: its list, and its place there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub(crate) struct PlanEntry {
    #[ts(inline)]
    pub kind: EntryKind,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum EntryKind {
    Circuits,
    Compensation,
    Reactive,
    Storage,
    Units,
    Limiters,
}

/// What comes of leaving an item out.
#[derive(Debug, Serialize, Deserialize, TS)]
pub(crate) struct Consequence {
    /// The plan less the item. Of several circuits or units in one place, one is taken away.
    pub without: Plan,
    /// Whether that plan fails.
    pub needed: bool,
    /// How much cheaper that plan is. Negative if the item saves more than it costs.
    pub saving: f64,
    /// The worst that then happens, and the state in which it does.
    pub violation: Option<Violation>,
    pub state: Option<StateReport>,
    pub failed_states: usize,
    pub sentence: String,
}

impl Workflow for ExplainWorkflow {
    type Output = PlanExplanation;
    /// The share of the items that is done.
    type Progress = f64;

    async fn run(self, context: &Context, report: Report<'_, f64>) -> Result<PlanExplanation, Halt> {
        let study = &self.study;
        let check =
            check::check(context, &Model::new(study)?, &study.plan, Stop::Asked, &|_| report(0.0)).await?;
        let entries = if check.status == CheckStatus::Feasible { entries(&check.plan) } else { Vec::new() };
        let task = |index: usize| ConsequenceRequest {
            study: with_exactly(study, &one_fewer(&check.plan, entries[index], &study.network)),
            whole_cost: check.cost.total,
        };
        let goes_on = |spread: &Spread<_>| {
            let Completion { done, total } = spread.completion();
            report(done as f64 / total.max(1) as f64);
            !context.is_stopped()
        };
        let consequences = context.spread(entries.len(), ON_WORKERS, task, goes_on).await?.all()?;
        Ok(PlanExplanation { check, reasons: entries.into_iter().zip(consequences).collect() })
    }
}

pub(super) fn entries(plan: &Plan) -> Vec<PlanEntry> {
    let lists = [
        (EntryKind::Circuits, plan.circuits.len()),
        (EntryKind::Compensation, plan.compensation.len()),
        (EntryKind::Reactive, plan.reactive.len()),
        (EntryKind::Storage, plan.storage.len()),
        (EntryKind::Units, plan.units.len()),
        (EntryKind::Limiters, plan.limiters.len()),
    ];
    lists
        .into_iter()
        .flat_map(|(kind, count)| (0..count).map(move |index| PlanEntry { kind, index }))
        .collect()
}

/// The size that stood beside a count goes with the change, and the check works it out again.
pub(super) fn one_fewer(plan: &Plan, PlanEntry { kind, index }: PlanEntry, network: &Network) -> Plan {
    let mut plan = plan.clone();
    match kind {
        EntryKind::Circuits => plan.circuits[index].count -= 1,
        EntryKind::Compensation => drop(plan.compensation.remove(index)),
        EntryKind::Reactive => drop(plan.reactive.remove(index)),
        EntryKind::Limiters => drop(plan.limiters.remove(index)),
        EntryKind::Units => {
            plan.units[index].count -= 1;
            plan.units[index].power_mw = 0.0;
        }
        // An entry with no units is the growth of a trimmed site.
        EntryKind::Storage if plan.storage[index].count == 0 => drop(plan.storage.remove(index)),
        EntryKind::Storage => {
            plan.storage[index].count -= 1;
            // The entries of all stages at a bus make one store.
            let bus = plan.storage[index].bus;
            for store in plan.storage.iter_mut().filter(|store| store.bus == bus) {
                (store.power_mw, store.energy_mwh) = (0.0, 0.0);
            }
        }
    }
    plan.circuits.retain(|new| new.count > 0);
    plan.units.retain(|new| new.count > 0);
    plan.storage.retain(|new| new.count > 0 || new.power_mw + new.energy_mwh > 0.0);

    // What stands on a corridor goes with its last circuit.
    let has_circuit = |corridor: Option<usize>, stage| {
        corridor.is_none_or(|line| network.corridors[line].existing > 0)
            || plan.circuits.iter().any(|new| new.corridor == corridor && new.stage <= stage)
    };
    plan.compensation.retain(|new| has_circuit(new.corridor, new.stage));
    plan.limiters.retain(|new| has_circuit(new.corridor, new.stage));
    plan
}

/// A check would size reactive sources and limiters for a plan that lists none, so they are taken off offer.
fn with_exactly(study: &Study, plan: &Plan) -> Study {
    let mut study = with_plan(study, plan);
    study.equipment.reactive.take_if(|_| plan.reactive.is_empty());
    study.equipment.limiters.take_if(|_| plan.limiters.is_empty());
    study
}

/// A failure of the intact grid says most, and unserved load more than a broken limit.
pub(crate) fn most_telling(violations: &[Violation]) -> Option<&Violation> {
    let preferences: [fn(&Violation) -> bool; 3] = [
        |violation| violation.kind != ViolationKind::Unsolved,
        |violation| violation.state.is_some() && violation.outage.is_none(),
        |violation| violation.kind == ViolationKind::Shed,
    ];
    let mut left: Vec<&Violation> = violations.iter().collect();
    for preferred in preferences {
        if left.iter().any(|violation| preferred(violation)) {
            left.retain(|violation| preferred(violation));
        }
    }
    let kind = left.first()?.kind;
    let alike = left.into_iter().filter(|violation| violation.kind == kind);
    alike.reduce(|worst, next| if next.amount > worst.amount { next } else { worst })
}

/// Checks the study's plan, which is another less one item, and says what comes of that.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct ConsequenceRequest {
    study: Study,
    /// With the item.
    whole_cost: f64,
}

impl Task for ConsequenceRequest {
    const COMMAND: &'static str = "consequence";
    type Reply = Consequence;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<Consequence, Refusal> {
        let check = evaluate::check(&Model::new(&self.study)?, &self.study.plan, host)?;
        let violation = most_telling(&check.violations).cloned();
        let failed = check.states.iter().filter(|state| !state.feasible).count();
        let saving = self.whole_cost - check.cost.total;
        let sentence = match &violation {
            Some(Violation { message, .. }) if failed > 1 => {
                // A very large check does not list every state that fails.
                let (all, listed) = (check.tally.states, check.states.len() as f64);
                format!(
                    "{message} {} {failed} of {all} states fail.",
                    if listed < all { "At least" } else { "In all," }
                )
            }
            Some(violation) => violation.message.clone(),
            None => format!(
                "Nothing breaks, and the whole cost {} by {}.",
                if saving < 0.0 { "rises" } else { "falls" },
                money(&self.study, saving.abs())
            ),
        };
        let state = violation.as_ref().and_then(|violation| violation.state).unwrap_or(0);
        Ok(Consequence {
            needed: check.status == CheckStatus::Violated,
            state: check.states.get(state).cloned(),
            without: check.plan,
            saving,
            violation,
            failed_states: failed,
            sentence,
        })
    }
}
