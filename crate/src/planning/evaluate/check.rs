//! The full check of a plan, and its verdict in words.

use super::at_risk::load_at_risk;
use super::existing::{self, AcceptedViolation};
use super::pieces::{Layout, Piece};
use super::recorder::Room;
use super::{Assessor, CheckResult, CheckStatus, LoadAtRisk, Recorder, Violation, ViolationKind};
use crate::planning::problem::{Cost, Model, PlannedStage, contents, money};
use crate::planning::{Host, Refusal, refusal};
use crate::study::{Physics, Plan};
use crate::wording::{counted, figure};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// What one piece of a check found.
#[derive(Clone, Debug, Default, Serialize, Deserialize, TS)]
pub struct CheckPiece {
    is_violated: bool,
    cost: Cost,
    unsolved: u32,
    /// With the sizes that the check chose. The last piece has it.
    plan: Option<Plan>,
    findings: Recorder,
    accepted: Vec<AcceptedViolation>,
    elapsed_ms: f64,
}

/// Checks a plan in full, with a fresh assessor that has taken no shortcuts.
pub fn check(model: &Model, plan: &Plan, host: &dyn Host) -> Result<CheckResult, Refusal> {
    let pieces = (0..check_pieces(model, plan)?).map(|index| check_piece(model, plan, index, host));
    join_check(model, plan, pieces.collect::<Result<_, _>>()?)
}

/// How many pieces a plan's check has. A small one has one, and so has one that must choose a size
/// or a voltage for all states at once.
pub fn check_pieces(model: &Model, plan: &Plan) -> Result<usize, Refusal> {
    let (choice, given) = model.choice_of(plan)?;
    Ok(Layout::new(model, &choice, &given).pieces.len())
}

/// Roughly how long one worker takes to check a plan, judged by its size alone.
pub fn check_estimate_ms(model: &Model, plan: &Plan) -> f64 {
    model.choice_of(plan).map_or(0.0, |(choice, given)| Layout::new(model, &choice, &given).estimate_ms)
}

/// Does one piece of a plan's check.
pub fn check_piece(model: &Model, plan: &Plan, index: usize, host: &dyn Host) -> Result<CheckPiece, Refusal> {
    let started = host.now_ms();
    let (choice, given) = model.choice_of(plan)?;
    let (Layout { pieces, states, .. }, mut assessor) =
        (Layout::new(model, &choice, &given), Assessor::new(model)?);
    let room = |earlier: u64| Room::new(states, pieces.len(), earlier, model.grid());
    let mut piece = match pieces
        .get(index)
        .ok_or_else(|| refusal("plan", format!("The check has no piece {index}.")))?
    {
        Piece::States { stage, periods, outages, earlier_states } => {
            let mut planned = PlannedStage::new(model, *stage, &model.space.standing(&choice, *stage))
                .with_sizes(None, &given);
            (planned.periods, planned.outages) = (periods.clone(), planned.outages[outages.clone()].to_vec());
            let mut room = room(*earlier_states);
            room.skips_intact = outages.start > 0;
            let mut findings = Recorder::with(room);
            let mut outcome = assessor.check_states(&planned, &mut findings);
            if room.skips_intact {
                planned.outages.clear();
                let intact = assessor.check_states(&planned, &mut Recorder::default());
                outcome.running_dollars = 0.0;
                outcome.shed_mwh = (outcome.shed_mwh - intact.shed_mwh).max(0.0);
                outcome.unsolved = outcome.unsolved.saturating_sub(intact.unsolved);
            }
            let (cost, unsolved) = (model.running_cost(*stage, outcome.running()), outcome.unsolved);
            findings.cost(*stage, cost);
            CheckPiece {
                is_violated: outcome.violation > 0.0,
                cost,
                unsolved,
                findings,
                ..CheckPiece::default()
            }
        }
        whole_or_rest => {
            // The criteria find few violations, so the last piece lists as many as a whole check.
            let mut findings = Recorder::with(Room::new(states, 1, 0, model.grid()));
            let mut assessment = match whole_or_rest {
                Piece::Whole => assessor.check(&choice, &given, &mut findings),
                _ => assessor.check_all_but_states(&choice, &given, &mut findings),
            };
            // While it was sized, a store that got no power counted as a source. The plan as reported has none there.
            let has_empty_store =
                assessment.sizes.iter().flat_map(|sizes| &sizes.storage).any(|site| site.1 == 0.0);
            if has_empty_store && model.grid().has_dependent_injections() && *whole_or_rest == Piece::Whole {
                let mut sized = given.clone();
                sized
                    .iter_mut()
                    .zip(&assessment.sizes)
                    .for_each(|(own, found)| own.storage.clone_from(&found.storage));
                findings = Recorder::with(Room::new(states, 1, 0, model.grid()));
                assessment = assessor.check(&choice, &sized, &mut findings);
            }
            let (is_violated, plan) =
                (!assessment.is_feasible(), Some(model.plan_of(&choice, &assessment.sizes)));
            CheckPiece {
                is_violated,
                cost: assessment.cost,
                unsolved: assessment.unsolved,
                plan,
                findings,
                accepted: existing::accepted(model),
                elapsed_ms: 0.0,
            }
        }
    };
    piece.findings.finish();
    Ok(CheckPiece { elapsed_ms: host.now_ms() - started, ..piece })
}

/// The check that all of a plan's pieces, in order, add up to.
pub fn join_check(model: &Model, plan: &Plan, pieces: Vec<CheckPiece>) -> Result<CheckResult, Refusal> {
    let (expected, count) = (check_pieces(model, plan)?, pieces.len());
    let joined = pieces.into_iter().reduce(|mut all, piece| {
        all.findings.append(piece.findings);
        CheckPiece {
            is_violated: all.is_violated || piece.is_violated,
            cost: all.cost + piece.cost,
            unsolved: all.unsolved + piece.unsolved,
            plan: piece.plan,
            findings: all.findings,
            accepted: piece.accepted,
            elapsed_ms: all.elapsed_ms + piece.elapsed_ms,
        }
    });
    let Some(CheckPiece {
        is_violated,
        cost,
        unsolved,
        plan: Some(plan),
        mut findings,
        accepted,
        elapsed_ms,
    }) = joined.filter(|_| count == expected)
    else {
        return Err(refusal("plan", format!("The check needs its {} in order.", counted(expected, "piece"))));
    };
    findings.link();
    let status = if is_violated { CheckStatus::Violated } else { CheckStatus::Feasible };
    let load_at_risk =
        if model.security.is_textbook { Vec::new() } else { load_at_risk(&model.situation_of(&plan)?) };
    Ok(CheckResult {
        status,
        summary: format!(
            "{} {}{}{}",
            offer(model, &plan, &cost),
            verdict(status, &findings),
            concessions(model, &findings, &load_at_risk, accepted.len()),
            unchecked(model, status)
        ),
        cost,
        plan,
        unsolved,
        l_index: findings.l_index,
        max_fault_current_pu: findings.max_fault_current_pu,
        worst_blackout_mw: findings.worst_blackout_mw,
        mean_blackout_mw: findings.mean_blackout_mw,
        violations: findings.violations,
        states: findings.states,
        elapsed_ms,
        tally: findings.tally,
        stage_costs: findings.stage_costs,
        load_at_risk,
        accepted,
    })
}

fn offer(model: &Model, plan: &Plan, cost: &Cost) -> String {
    let study = model.study;
    let built = contents(plan).map_or("Build nothing".into(), |items| {
        format!("Build {items} for {}", money(study, cost.investment))
    });
    let period = model.cost_period();
    if figure(cost.total) == figure(cost.investment) {
        format!("{built}.")
    } else {
        format!("{built}; the whole cost is {}{period}.", money(study, cost.total))
    }
}

/// What the rules of security let pass, and what they bear on the verdict.
fn concessions(model: &Model, findings: &Recorder, at_risk: &[LoadAtRisk], accepted: usize) -> String {
    let (criteria, mut text) = (&model.study.criteria, String::new());
    if model.security.redispatch.is_some() && !findings.tally.failed_outages.is_empty() {
        text += " No intact dispatch was found that serves every outage, and another might fail in others.";
    }
    if let Some(most) = at_risk.first() {
        let (count, most) = (counted(at_risk.len(), "outage"), figure(most.load_mw));
        text += &format!(" The rules let {count} lose load, up to {most} MW.");
    }
    if accepted > 0 {
        text += &format!(
            " {} of today's grid {} accepted.",
            counted(accepted, "violation"),
            if accepted == 1 { "is" } else { "are" }
        );
    }
    if criteria.has_emergency_rules() && !criteria.has_contingencies() {
        text += " The study has no outages, so its rules for them do not apply.";
    }
    text
}

/// A pass must not seem to cover limits that the physics cannot see.
fn unchecked(model: &Model, status: CheckStatus) -> &'static str {
    let criteria = &model.study.criteria;
    let asks_for_voltages =
        criteria.voltage_pu.or(criteria.emergency_voltage).is_some() || criteria.max_l_index.is_some();
    match status == CheckStatus::Feasible && asks_for_voltages && model.study.physics != Physics::Ac {
        true => " DC physics has no voltages, so the study's limits on them are not checked.",
        false => "",
    }
}

fn verdict(status: CheckStatus, findings: &Recorder) -> String {
    let (tally, worst) = (&findings.tally, worst(&findings.violations));
    let (all, failed) = (tally.outages.len(), tally.failed_outages.len());
    let is_unsolved = worst.is_some_and(|violation| violation.kind == ViolationKind::Unsolved);
    let worst = worst.map_or("", |violation| &violation.message);
    match (status, all) {
        (CheckStatus::Feasible, _) if tally.first_shedding.is_some() => {
            "It keeps every limit by shedding some load, at the study's price.".into()
        }
        (CheckStatus::Feasible, 0) => "It runs within every limit.".into(),
        (CheckStatus::Feasible, 1) => "It survives its one outage.".into(),
        (CheckStatus::Feasible, _) => format!("It survives all {all} outages."),
        (CheckStatus::Violated, _) if is_unsolved => format!("It is not shown to work. {worst}"),
        (CheckStatus::Violated, _) if failed == 0 || tally.fails_intact => format!("It fails. {worst}"),
        (CheckStatus::Violated, _) => format!("It fails in {failed} of {}. {worst}", counted(all, "outage")),
    }
}

/// The largest violation of the first kind found. A failure of the intact grid comes before any after
/// an outage, and a state that is unsolved after any that is known to fail.
pub fn worst(violations: &[Violation]) -> Option<&Violation> {
    let class = |violation: &Violation| {
        let is_intact = violation.state.is_some() && violation.outage.is_none();
        (violation.kind == ViolationKind::Unsolved, !is_intact)
    };
    let first = violations.iter().min_by_key(|violation| class(violation))?;
    let alike = violations
        .iter()
        .filter(|violation| violation.kind == first.kind && class(violation) == class(first));
    alike.max_by(|a, b| a.amount.total_cmp(&b.amount))
}
