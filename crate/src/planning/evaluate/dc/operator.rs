//! Runs a stage through its states under DC physics.

use super::schedule::{Schedule, Scheduler, Work};
use super::screen::Screen;
use super::solver::{Solver, Task};
use super::terms::{Conditions, Terms};
use super::verdict::{Verdict, Wanted};
use crate::analysis::Outage;
use crate::analysis::dc_opf::DcNetwork;
use crate::analysis::dispatch::where_fed;
use crate::planning::evaluate::suspects::Suspects;
use crate::planning::evaluate::{Cutoff, Deadline, Operator, Outcome, Recorder};
use crate::planning::problem::{Asset, Model, PlannedStage, Purpose, StateKey};
use crate::study::Shortcut;
use std::ops::ControlFlow;

/// Settled losses overstate a little the storage that a state needs, so only this share counts.
const SURE_SHARE_WITH_LOSSES: f64 = 0.9;

/// With more outages than this, a sweep takes them up from the last that failed.
const MOST_IN_ORDER: usize = 200;

/// How many of the states that failed lately are tried first.
const SUSPECTS: usize = 12;

/// A dispatch with a margin is sought anew after so many sweeps.
const SWEEPS_PER_MARGIN: usize = 48;

pub struct DcOperator {
    terms: Terms,
    /// Two solvers, so that the intact solution stays at hand to screen outages.
    intact: Solver,
    damaged: Solver,
    scheduler: Scheduler,
    suspects: Suspects,
    sweeps: usize,
}

/// One pass over a stage's states, each by itself.
struct Pass<'a> {
    planned: &'a PlannedStage<'a>,
    cutoff: Cutoff,
    outcome: Outcome,
    worst: f64,
    /// The period last used, intact.
    conditions: Option<(StateKey, Conditions)>,
    /// The period that the intact solver holds, if it serves all load with storage idle.
    screen: Option<(StateKey, Screen)>,
    /// States that are left to the schedule, each with the best it can hope for.
    needy: Vec<(StateKey, Verdict)>,
}

impl DcOperator {
    pub fn new(model: &Model) -> Self {
        let (terms, network) = (Terms::of(model), DcNetwork::new(model.grid()));
        Self {
            terms,
            intact: Solver::new(terms, network.clone()),
            damaged: Solver::new(terms, network.clone()),
            scheduler: Scheduler::new(terms, network),
            suspects: Suspects::new(SUSPECTS),
            sweeps: 0,
        }
    }

    /// Suspects first, then the intact states, heaviest first, then their outages.
    fn sweep(&mut self, pass: &mut Pass, deadline: &mut Deadline) -> ControlFlow<()> {
        let planned = pass.planned;
        let screens = planned.model.study.search.uses(Shortcut::Screening);
        let most = if screens && pass.cutoff.violation.is_finite() { usize::MAX } else { 0 };
        let suspects = self.suspects.of(planned, most);
        suspects.iter().try_for_each(|&key| self.judge(pass, key))?;
        // Once some contingencies are known to bind, the schedule's own sweep finds any failure sooner.
        if pass.cutoff.violation == 0.0 && screens && self.scheduler.knows_binding(planned) {
            return ControlFlow::Continue(());
        }

        let mut in_time =
            || if deadline.stops() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        for key in planned.heaviest_first().filter(|key| !suspects.contains(key)) {
            in_time()?;
            self.judge(pass, key)?;
        }
        if planned.outages.is_empty() {
            return ControlFlow::Continue(());
        }
        // A repair of a large grid would otherwise pass the same sound outages before each fault.
        let last = self.suspects.last_outage().filter(|_| planned.outages.len() > MOST_IN_ORDER);
        let resume = last.filter(|_| screens && pass.cutoff.violation.is_finite());
        let (before, after) =
            planned.outages.split_at(planned.outages.partition_point(|&own| Some(own) < resume));
        for period in planned.heaviest_first() {
            in_time()?;
            let is_stale = pass.screen.as_ref().is_none_or(|own| own.0 != period);
            if (self.find_margin(planned, period) || is_stale) && self.terms.loss_segments == 0 {
                self.solve(pass, period, &[], Wanted::default(), false);
            }
            for &outage in after.iter().chain(before) {
                let key = StateKey { outage: Some(outage), ..period };
                if !self.screens_out(pass, key) && !suspects.contains(&key) {
                    in_time()?;
                    self.judge(pass, key)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Gives a period's intact state a start with a margin, where that pays. It is kept for a few plans, as they differ little.
    fn find_margin(&mut self, planned: &PlannedStage, period: StateKey) -> bool {
        if !planned.seeks_margin() || !self.terms.screens {
            return false;
        }
        let is_due = self.sweeps.is_multiple_of(SWEEPS_PER_MARGIN);
        self.sweeps += 1;
        if is_due {
            self.intact.start_with_margin(planned, period);
        }
        is_due
    }

    fn screens_out(&mut self, pass: &mut Pass, key: StateKey) -> bool {
        let Some((_, screen)) = pass.screen.as_ref().filter(|own| own.0 == key.intact()) else {
            return false;
        };
        let conditions = Pass::conditions_in(&mut pass.conditions, &self.terms, pass.planned, key.intact());
        screen.passes(pass.planned, key, &conditions.grid, self.intact.state())
    }

    /// Schedules storage, and the dispatch that limited redispatch starts from.
    fn schedule(&mut self, pass: &mut Pass, detail: bool, deadline: &mut Deadline) -> Schedule {
        pass.needy.sort_by_key(|own| own.0);
        self.scheduler
            .plan(pass.planned, &mut Work { needy: &pass.needy, solver: &mut self.damaged, detail, deadline })
    }

    /// Counts the states as a schedule runs them, with the relief of the worst if that binds the dispatch.
    fn adopt(&mut self, pass: &mut Pass, schedule: &Schedule) {
        pass.recount(schedule);
        if let Some(key) = pass.outcome.worst_state.filter(|key| schedule.binding.contains(key)) {
            let (planned, relief) = (pass.planned, Some(&mut pass.outcome.relief));
            schedule.solve_after(
                &mut self.damaged,
                planned,
                key,
                &planned.dispatched(key.intact()),
                Wanted::default(),
                relief,
            );
        }
    }

    /// The contingencies that the intact dispatch must allow for, under limited redispatch.
    pub fn binding_states(&mut self, planned: &PlannedStage, deadline: &mut Deadline) -> Vec<StateKey> {
        let mut pass = Pass::new(planned, Cutoff::NONE);
        let _ = self.sweep(&mut pass, deadline);
        self.schedule(&mut pass, false, deadline).binding
    }

    /// The states that are not served in full with storage idle and redispatch free, each with its lack and
    /// the nodes that suffer it.
    pub fn lacking_states(
        &mut self,
        planned: &PlannedStage,
        deadline: &mut Deadline,
        mut found: impl FnMut(f64, StateKey, Vec<usize>),
    ) {
        let mut pass = Pass::new(planned, Cutoff::NONE);
        for key in planned.states().take_while(|_| !deadline.stops()) {
            if key.outage.is_none() {
                self.find_margin(planned, key);
            }
            if key.outage.is_none() || !self.screens_out(&mut pass, key) {
                let verdict = self.solve(&mut pass, key, &[], Wanted::default(), false);
                if !verdict.is_clean() {
                    let solver = if key.outage.is_none() { &self.intact } else { &self.damaged };
                    found(verdict.violation + verdict.priced_shed, key, solver.troubled_nodes());
                }
            }
        }
    }

    /// Solves a state and counts it. Breaks once the stage is known to miss the cutoff.
    fn judge(&mut self, pass: &mut Pass, key: StateKey) -> ControlFlow<()> {
        let planned = pass.planned;
        let wanted = Wanted { running: self.terms.pays_running(key), detail: false };
        let has_storage = !planned.stores.is_empty();
        let idle =
            (!has_storage || !wanted.running).then(|| self.solve(pass, key, &[], wanted, !has_storage));
        let (verdict, is_needy) = match idle {
            Some(verdict) if verdict.is_clean() || !has_storage => (verdict, false),
            _ => (self.solve(pass, key, &planned.widest_storage_ranges(key), wanted, true), true),
        };
        let is_too_dear = is_needy && verdict.is_clean() && self.needs_too_much_storage(pass, key);
        if verdict.violation > 0.0 || is_too_dear {
            self.suspects.failed(planned, key);
        }
        pass.count(key, &verdict);
        if is_needy || !verdict.is_clean() && planned.limits_redispatch() {
            pass.needy.push((key, verdict));
        }
        if is_too_dear || pass.misses_cutoff() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Whether the storage power that one state needs already costs more than the cutoff, which spares
    /// the far larger schedule. If so, that power becomes the outcome's size.
    fn needs_too_much_storage(&mut self, pass: &mut Pass, key: StateKey) -> bool {
        let (planned, model) = (pass.planned, pass.planned.model);
        let pays_for_sizes_alone = !model.weighs_running() && planned.installed.storage.is_empty();
        let offer = model.study.equipment.storage.as_ref().filter(|offer| offer.trimmed);
        let Some(offer) = offer.filter(|_| pays_for_sizes_alone && pass.cutoff.cost.is_finite()) else {
            return false;
        };
        let (conditions, storage) = (self.terms.conditions(planned, key), planned.widest_storage_ranges(key));
        let task = Task {
            planned,
            key,
            conditions: &conditions,
            storage: &storage,
            wanted: Wanted::default(),
            tie: None,
        };
        let share = if self.terms.loss_segments > 0 { SURE_SHARE_WITH_LOSSES } else { 1.0 };
        let power = share * self.damaged.least_storage(task);
        let price = offer.cost_per_mw * model.asset_factor(planned.stage, Asset::Storage);
        let is_too_dear = (power - self.terms.tolerance) * planned.grid.base_mva * price > pass.cutoff.cost;
        if is_too_dear {
            let node = planned.grid.generators[planned.stores[0].generator].node;
            pass.outcome.sizes.storage = vec![(node, power, 0.0)];
        }
        is_too_dear
    }

    fn solve(
        &mut self,
        pass: &mut Pass,
        key: StateKey,
        storage: &[[f64; 2]],
        wanted: Wanted,
        guide: bool,
    ) -> Verdict {
        let (planned, period) = (pass.planned, key.intact());
        let conditions = Pass::conditions_in(&mut pass.conditions, &self.terms, planned, period);
        let relief = guide.then_some(&mut pass.outcome.relief);
        let Some(outage) = key.outage else {
            let verdict =
                self.intact.solve(Task { planned, key, conditions, storage, wanted, tie: None }, relief);
            let screens = verdict.is_clean() && storage.is_empty() && self.terms.screens;
            pass.screen = screens.then(|| Some((period, self.intact.screen(planned, conditions)?))).flatten();
            return verdict;
        };
        self.damaged.borrow_start(&self.intact, planned.stage, key);
        if planned.has_dependent_injections || !planned.model.security.is_textbook {
            let conditions = &self.terms.conditions(planned, key);
            return self.damaged.solve(Task { planned, key, conditions, storage, wanted, tie: None }, relief);
        }
        during(outage, planned, conditions, |conditions| {
            self.damaged.solve(Task { planned, key, conditions, storage, wanted, tie: None }, relief)
        })
    }
}

/// Whether its states depend on each other.
fn is_scheduled(planned: &PlannedStage) -> bool {
    !planned.stores.is_empty() || planned.limits_redispatch()
}

/// Does some work on a period's conditions with an outage applied, and then undoes the outage.
fn during<T>(
    outage: Outage,
    planned: &PlannedStage,
    conditions: &mut Conditions,
    work: impl FnOnce(&Conditions) -> T,
) -> T {
    outage.apply(&mut conditions.grid);
    let result = work(conditions);
    let lines = conditions.grid.lines.iter_mut().zip(&planned.grid.lines);
    lines.for_each(|(line, intact)| line.circuits = intact.circuits);
    result
}

impl<'a> Pass<'a> {
    fn new(planned: &'a PlannedStage<'a>, cutoff: Cutoff) -> Self {
        let outcome = Outcome::default();
        Self { planned, cutoff, outcome, worst: 0.0, conditions: None, screen: None, needy: Vec::new() }
    }

    /// A period's intact conditions, which are kept in a `slot` from one call to the next.
    fn conditions_in<'s>(
        slot: &'s mut Option<(StateKey, Conditions)>,
        terms: &Terms,
        planned: &PlannedStage,
        period: StateKey,
    ) -> &'s mut Conditions {
        slot.take_if(|(known, _)| *known != period);
        &mut slot.get_or_insert_with(|| (period, terms.conditions(planned, period))).1
    }

    fn count(&mut self, key: StateKey, verdict: &Verdict) {
        let outcome = &mut self.outcome;
        outcome.violation += verdict.violation;
        outcome.unsolved += u32::from(verdict.unsolved);
        if verdict.running != 0.0 || verdict.priced_shed != 0.0 {
            let hours = self.planned.hours(key);
            outcome.running_dollars += hours * verdict.running;
            outcome.shed_mwh += hours * verdict.priced_shed * self.planned.grid.base_mva;
        }
        if verdict.violation > self.worst {
            (self.worst, outcome.worst_state) = (verdict.violation, Some(key));
        }
    }

    fn misses_cutoff(&self) -> bool {
        let (model, stage, mut running) = (self.planned.model, self.planned.stage, self.outcome.running());
        let has_paid = running.dollars > 0.0 || running.shed_mwh > 0.0;
        running.dollars += model.least_running_in(stage).dollars;
        self.outcome.violation > self.cutoff.violation
            || has_paid && model.running_cost(stage, running).total > self.cutoff.cost
    }

    /// Counts the states again as the schedule runs them. Those outside it are clean and cost nothing.
    fn recount(&mut self, schedule: &Schedule) {
        let relief = std::mem::take(&mut self.outcome.relief);
        (self.outcome, self.worst) = (Outcome { relief, ..Outcome::default() }, 0.0);
        schedule.verdicts.iter().for_each(|(&key, verdict)| self.count(key, verdict));
        self.outcome.sizes.storage.clone_from(&schedule.sizes);
    }
}

impl Operator for DcOperator {
    fn operate(&mut self, planned: &PlannedStage, cutoff: Cutoff) -> Outcome {
        self.operate_until(planned, cutoff, &mut Deadline::default())
    }

    /// Only a schedule keeps anything from one state to the next.
    fn separates_days(&self, planned: &PlannedStage) -> bool {
        is_scheduled(planned)
    }

    fn operate_until(&mut self, planned: &PlannedStage, cutoff: Cutoff, deadline: &mut Deadline) -> Outcome {
        let mut pass = Pass::new(planned, cutoff);
        let stopped = self.sweep(&mut pass, deadline).is_break();
        let is_done = planned.state_count() == 1 && planned.stores.is_empty() && !deadline.has_passed;
        pass.outcome.cut_short = stopped && !is_done;
        if pass.outcome.cut_short {
            pass.outcome.running_dollars += planned.model.least_running_in(planned.stage).dollars;
        }
        let passes = |pass: &Pass| pass.outcome.violation == 0.0 && !pass.outcome.cut_short && !stopped;
        if passes(&pass) && !planned.limits_redispatch() {
            self.suspects.passed(planned);
        }
        // What fails under a free redispatch fails under a limited one.
        if !stopped && is_scheduled(planned) && (pass.outcome.violation == 0.0 || !planned.stores.is_empty())
        {
            let schedule = self.schedule(&mut pass, false, deadline);
            self.adopt(&mut pass, &schedule);
            pass.outcome.cut_short = deadline.has_passed;
            if passes(&pass) && planned.limits_redispatch() {
                self.suspects.passed(planned);
            }
        }
        pass.outcome
    }

    fn check(&mut self, planned: &PlannedStage, recorder: &mut Recorder) -> Outcome {
        let mut schedule = Schedule::default();
        if is_scheduled(planned) {
            let mut pass = Pass::new(planned, Cutoff::NONE);
            let _ = self.sweep(&mut pass, &mut Deadline::default());
            schedule = self.schedule(&mut pass, true, &mut Deadline::default());
            recorder.prices(|| where_fed(&planned.grid, schedule.prices.clone()));
        }
        let mut pass = Pass::new(planned, Cutoff::NONE);
        for key in planned.states() {
            let wanted =
                Wanted { running: self.terms.pays_running(key), detail: recorder.lists(planned, key) };
            let scheduled = schedule.verdicts.remove(&key);
            let mut solve = |wanted: Wanted| {
                if !planned.limits_redispatch() {
                    return self.solve(&mut pass, key, &[], wanted, false);
                }
                let intact = Pass::conditions_in(&mut pass.conditions, &self.terms, planned, key.intact());
                schedule.solve_after(&mut self.damaged, planned, key, &intact.grid, wanted, None).0
            };
            let mut verdict = scheduled.unwrap_or_else(|| solve(wanted));
            // A contingency that shared a programme may have moved further than it needs to.
            let has_moved = planned.model.purpose == Purpose::Dispatch && schedule.binding.contains(&key);
            if (has_moved || verdict.violation > 0.0 && verdict.detail.is_none()) && !verdict.unsolved {
                verdict = solve(Wanted { detail: true, ..wanted });
            }
            if wanted.detail || verdict.violation > 0.0 {
                verdict.record(recorder, planned, key, &planned.state(key), schedule.stored(key.intact()));
            } else {
                recorder.count(planned, key, verdict.priced_shed);
            }
            pass.count(key, &verdict);
        }
        pass.outcome.sizes.reactive.clone_from(&planned.installed.reactive);
        pass.outcome.sizes.storage = schedule.sizes;
        pass.outcome
    }
}
