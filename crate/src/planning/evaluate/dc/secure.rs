//! One intact dispatch for all of a period's contingencies, where redispatch is limited.
//!
//! Few contingencies bind. The programme starts with the intact states alone, and each contingency is then
//! tried from their dispatch. One that fares worse than it would under a free dispatch puts a cut on it. Where
//! no cut holds, or cuts are slow to settle, the contingency itself joins the programme.

use super::cuts::Cut;
use super::schedule::{CoupledDays, Schedule, Scheduler, Work};
use super::screen::Screen;
use super::solver::{Solver, Task};
use super::verdict::{Verdict, Wanted};
use crate::network::Grid;
use crate::planning::problem::{PlannedStage, Purpose, StateKey};

/// Once no dispatch can serve them all, this many more contingencies, or rounds of cuts, still have a say in it.
const MOST_JOINED_IN_VAIN: usize = 24;

/// So many of the contingencies that bound lately are tried first.
const MOST_WATCHED: usize = 160;

/// Cuts taken in one round, and from one contingency in all.
const CUTS_PER_ROUND: usize = 12;
const MOST_CUTS: usize = 60;

/// A contingency that the dispatch serves worse than another could.
struct Wanting {
    key: StateKey,
    lack: f64,
    cut: Option<Cut>,
}

impl Scheduler {
    /// Finds the dispatch of the intact states that `coupled` holds. False if some state fails under it.
    pub(super) fn secure(
        &mut self,
        mut coupled: CoupledDays,
        work: &mut Work,
        schedule: &mut Schedule,
    ) -> bool {
        let planned = coupled.planned;
        let periods: Vec<StateKey> = coupled.states.iter().map(|state| state.0).collect();
        let is_own = |key: &StateKey| periods.contains(&key.intact()) && planned.has_state(*key);
        let (mut watched, mut joined_in_vain) = (Vec::new(), 0);
        loop {
            self.solve(&coupled, work.detail, schedule);
            let verdicts = || coupled.states.iter().map(|state| &schedule.verdicts[&state.0]);
            let fails = !schedule.unmet_cuts.is_empty() || verdicts().any(|verdict| verdict.violation > 0.0);
            if verdicts().any(|verdict| verdict.unsolved)
                || fails && (!work.detail || joined_in_vain >= MOST_JOINED_IN_VAIN)
            {
                // The others' verdicts are of earlier dispatches.
                let is_held = |key: &StateKey| coupled.states.iter().any(|state| state.0 == *key);
                schedule.verdicts.retain(|key, _| !periods.contains(&key.intact()) || is_held(key));
                let unmet = schedule.unmet_cuts.iter().filter(|_| !work.detail);
                schedule.verdicts.extend(
                    unmet.map(|&(key, violation)| (key, Verdict { violation, ..Verdict::default() })),
                );
                return false;
            }
            let screens: Vec<Option<Screen>> =
                (0..periods.len()).map(|index| self.screen(&coupled, index, schedule)).collect();
            let mut wanting =
                self.wanting(&coupled, (&screens, None), &mut watched.into_iter(), work, schedule);
            if wanting.is_empty() {
                let mut known = self.bound_lately.clone().into_iter().filter(is_own);
                wanting = self.wanting(&coupled, (&screens, None), &mut known, work, schedule);
            }
            if wanting.is_empty() {
                let mut all = periods.iter().flat_map(|&period| planned.states_of(period).skip(1));
                let relieved = self.relieved_screen(&coupled, schedule).filter(|_| screens[0].is_some());
                wanting = self.wanting(&coupled, (&screens, relieved.as_ref()), &mut all, work, schedule);
            }
            if wanting.is_empty() || work.deadline.has_passed {
                return !fails;
            }
            // Mending the worst few often mends the rest.
            wanting.sort_by(|a, b| b.lack.total_cmp(&a.lack));
            watched = wanting.iter().map(|own| own.key).collect();
            self.bound_lately.retain(|key| !watched.contains(key));
            self.bound_lately.splice(..0, watched.iter().copied());
            self.bound_lately.truncate(MOST_WATCHED);
            let (held, count) = (
                coupled.states.len(),
                if wanting[0].cut.is_some() {
                    CUTS_PER_ROUND
                } else {
                    periods.len() + coupled.states.len() / 2
                },
            );
            wanting.into_iter().take(count).for_each(|own| self.admit(own, &mut coupled, schedule));
            joined_in_vain += usize::from(fails) * (coupled.states.len() - held).max(1);
        }
    }

    fn admit(
        &mut self,
        Wanting { key, cut, .. }: Wanting,
        coupled: &mut CoupledDays,
        schedule: &mut Schedule,
    ) {
        match cut.filter(|_| coupled.cuts.iter().filter(|own| own.key == key).count() < MOST_CUTS) {
            Some(cut) => {
                let (planned, intact) = (coupled.planned, &mut coupled.states[0].1);
                let kinks = |(own, [low, high]): (usize, &[f64; 2])| {
                    [low + planned.reach(own), high - planned.reach(own)]
                };
                intact.kinks = intact.ranges.iter().enumerate().map(kinks).collect();
                coupled.cuts.push(cut);
            }
            None => {
                coupled.cuts.retain(|own| own.key != key);
                coupled.states.push((key, self.terms.conditions(coupled.planned, key)));
            }
        }
        if !schedule.binding.contains(&key) {
            schedule.binding.push(key);
        }
    }

    fn screen(&mut self, coupled: &CoupledDays, index: usize, schedule: &Schedule) -> Option<Screen> {
        let (period, conditions) = &coupled.states[index];
        (self.terms.screens && schedule.verdicts[period].is_clean()).then_some(())?;
        let outputs = schedule.dispatches[period].levels();
        Screen::new(coupled.planned, conditions, self.programme.state_mut(index), outputs)
    }

    /// A secure dispatch leaves some lines at their ratings, which most outages then pass by a little. One redispatch that
    /// eases those lines cures nearly all such outages at once.
    fn relieved_screen(&mut self, coupled: &CoupledDays, schedule: &Schedule) -> Option<Screen> {
        let (planned, (period, intact)) = (coupled.planned, &coupled.states[0]);
        let may_move = planned.model.security.redispatch != Some(0.0);
        (planned.has_many_outages() && may_move && self.terms.screens && self.takes_cuts(planned))
            .then_some(())?;
        let (before, mut within) = (schedule.dispatches[period].levels(), intact.clone());
        for (index, range) in
            within.ranges.iter_mut().enumerate().filter(|own| intact.grid.generators[own.0].is_unit())
        {
            *range = [-planned.reach(index), planned.reach(index)]
                .map(|by| (before[index] + by).clamp(range[0], range[1]));
        }
        let outputs = self.relieved.seek_margin(within, &before)?;
        Some(Screen::new(planned, intact, self.relieved.state(), outputs)?.reached_from(before))
    }

    fn wanting(
        &mut self,
        coupled: &CoupledDays,
        (screens, relieved): (&[Option<Screen>], Option<&Screen>),
        keys: &mut dyn Iterator<Item = StateKey>,
        work: &mut Work,
        schedule: &mut Schedule,
    ) -> Vec<Wanting> {
        let (planned, clean, mut wanting) = (coupled.planned, Verdict::default(), Vec::new());
        for key in keys.filter(|key| coupled.states.iter().all(|state| state.0 != *key)) {
            if work.deadline.stops() {
                break;
            }
            schedule.verdicts.remove(&key);
            let Some(index) = coupled.states.iter().position(|state| state.0 == key.intact()) else {
                continue;
            };
            let (intact, state) = (&coupled.states[index].1.grid, self.programme.state_mut(index));
            let hope = work.hope(key).unwrap_or(&clean);
            // What fails under any dispatch does not get to bend the others', unless its excess is what is sought.
            let has_no_say = hope.violation > 0.0 && planned.model.purpose != Purpose::Excess;
            if has_no_say && work.detail
                || screens[index].as_ref().is_some_and(|own| own.passes(planned, key, intact, state))
                || relieved.is_some_and(|own| own.passes(planned, key, intact, self.relieved.state()))
            {
                continue;
            }
            let (verdict, cut) =
                schedule.solve_after(work.solver, planned, key, intact, Wanted::default(), None);
            let conceded = schedule
                .unmet_cuts
                .iter()
                .find(|own| own.0 == key)
                .map_or(0.0, |own| own.1 + self.terms.tolerance);
            if verdict.is_worse_than(hope, &self.terms)
                && !has_no_say
                && (conceded == 0.0 || verdict.violation > conceded)
            {
                let lack = verdict.violation + verdict.priced_shed - hope.violation - hope.priced_shed;
                wanting.push(Wanting {
                    key,
                    lack: lack - conceded,
                    cut: cut.filter(|_| self.takes_cuts(planned)),
                });
            }
            if !verdict.is_clean() && !work.detail {
                schedule.verdicts.insert(key, verdict);
            }
        }
        wanting
    }

    /// Whether it has met contingencies that bind a large grid, and tries those first.
    pub(super) fn knows_binding(&self, planned: &PlannedStage) -> bool {
        planned.seeks_margin() && self.takes_cuts(planned) && !self.bound_lately.is_empty()
    }

    /// Whether a contingency's violation is all that it adds, and depends on the intact outputs alone.
    pub(super) fn takes_cuts(&self, planned: &PlannedStage) -> bool {
        let terms = &self.terms;
        planned.stores.is_empty()
            && terms.loss_segments == 0
            && terms.shed_price.is_none()
            && terms.purpose != Purpose::Excess
    }
}

impl Schedule {
    /// Solves a contingency from its period's dispatch and stored energy, on the `intact` grid. It is unsolved if they are.
    pub(super) fn solve_after(
        &self,
        solver: &mut Solver,
        planned: &PlannedStage,
        key: StateKey,
        intact: &Grid,
        wanted: Wanted,
        relief: Option<&mut Vec<f64>>,
    ) -> (Verdict, Option<Cut>) {
        let Some(dispatch) = self.dispatches.get(&key.intact()) else { return (Verdict::unsolved(), None) };
        let (conditions, storage) = (solver.terms.conditions(planned, key), self.output_after(planned, key));
        let task = Task { planned, key, conditions: &conditions, storage: &storage, wanted, tie: None };
        solver.solve_within(task, &planned.redispatch(key, intact, &conditions.grid), dispatch, relief)
    }
}
