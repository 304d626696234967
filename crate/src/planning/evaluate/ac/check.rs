//! The full check of one stage: every state solved at the final sizes, and recorded.

use super::grids;
use super::run::{Run, Setback};
use super::scopf::{Aim, Scopf};
use super::solver::Finding;
use crate::analysis::opf::Limit;
use crate::network::Grid;
use crate::planning::evaluate::{Outcome, Recorder, Violation, ViolationKind};
use crate::planning::problem::{PlannedStage, Purpose, StateKey};

pub fn check(mut run: Run, recorder: &mut Recorder) -> Outcome {
    let planned = run.planned;
    let scopf = size(&mut run);
    let mut outcome = run.running(&scopf);
    recorder.prices(|| scopf.prices(planned).collect());
    let mut known: Vec<_> = scopf.members.iter().map(|member| member.key).zip(run.findings(&scopf)).collect();
    let is_stalled = known.iter().any(|(_, finding)| finding.point.is_none());
    // A contingency that shared the programme may have moved further than it needs to.
    let has_moved = |key: StateKey| planned.model.purpose == Purpose::Dispatch && key.outage.is_some();
    for key in planned.states() {
        let mut finding = match known.iter().position(|member| member.0 == key) {
            Some(member) => known.swap_remove(member).1,
            None => run.solver.solve(planned, key, grids::pinned(planned, key, &scopf.shared), false, None),
        };
        if has_moved(key) && scopf.members.iter().any(|member| member.key == key) {
            let nearest =
                run.solver.solve(planned, key, grids::pinned(planned, key, &scopf.shared), false, None);
            finding = if nearest.violation == 0.0 { nearest } else { finding };
        }
        // Shared values that a stalled solve chose, or that left this state out, show nothing against it.
        let is_doubtful = is_stalled || run.excused.contains(&key);
        if is_doubtful
            && !finding.breaches.is_empty()
            && run.is_coupled()
            && run.relaxed(key).breaches.is_empty()
        {
            finding = Finding::unsolved(finding.violation);
        }
        outcome.violation += finding.violation;
        outcome.unsolved += u32::from(finding.point.is_none());
        outcome.shed_mwh += run.shed(key, &finding) * planned.grid.base_mva;
        if let Some((index, point)) = run.solver.index_for(key).zip(finding.point.as_ref()) {
            recorder.l_index = Some(index.largest(point).max(recorder.l_index.unwrap_or(0.0)));
        }
        record(planned, key, finding, scopf.shared.stored_at(key), recorder);
    }
    outcome
}

/// The shared values. A state that fails whatever they are does not get to bend them for the others.
fn size(run: &mut Run) -> Scopf {
    let core = run.core();
    while run.is_coupled() {
        match run.size(f64::INFINITY) {
            Ok(settled) => return settled.scopf,
            Err(Setback::Conflict(scopf)) => return *scopf,
            Err(Setback::Hopeless(key, _)) if !core.contains(&key) => run.excused.insert(key),
            Err(_) => return run.join(&core, &run.sources.clone(), Aim::Compromise),
        };
    }
    run.join(&core, &run.sources.clone(), Aim::Within(f64::INFINITY))
}

fn record(
    planned: &PlannedStage,
    key: StateKey,
    mut finding: Finding,
    stored: &[f64],
    recorder: &mut Recorder,
) {
    let grid = planned.state(key);
    if let Some(point) = &mut finding.point {
        // Reactive sources were solved as generators, but the plan lists them apart.
        point.pg.truncate(grid.generators.len());
        point.qg.truncate(grid.generators.len());
        for &node in planned.excused(key).iter().filter(|&&node| point.vm[node] == 0.0) {
            point.shed[node] = grid.nodes[node].pd.max(0.0);
        }
    }
    recorder.state(planned, key, finding.point.as_ref().map(|point| (&grid, point)), stored);
    if finding.point.is_none() {
        let message = "the optimal power flow did not converge, so the state is not shown to be feasible";
        recorder.violation_in(planned, key, Violation::new(ViolationKind::Unsolved, 0.0, "", message.into()));
    }
    for &(limit, amount) in &finding.breaches {
        recorder.violation_in(planned, key, violation(limit, amount, &grid));
    }
}

fn violation(limit: Limit, amount: f64, grid: &Grid) -> Violation {
    let (message, amount, unit) = limit.describe(amount, grid);
    let of = |kind| Violation::new(kind, amount, unit, message);
    match limit {
        Limit::Shed(node) => of(ViolationKind::Shed).at_bus(grid.nodes[node].bus),
        Limit::Surplus(node) => of(ViolationKind::Surplus).at_bus(grid.nodes[node].bus),
        Limit::ReactiveShortage(node) | Limit::ReactiveSurplus(node) => {
            of(ViolationKind::Reactive).at_bus(grid.nodes[node].bus)
        }
        Limit::LIndex(node) => of(ViolationKind::LIndex).at_bus(grid.nodes[node].bus),
        Limit::Voltage(node) => of(ViolationKind::Voltage).at_bus(grid.nodes[node].bus),
        Limit::Undelivered => of(ViolationKind::Surplus),
        Limit::Flow(line) | Limit::Angle(line) => of(ViolationKind::Overload).on_corridor(line),
    }
}
