//! One intact dispatch for all of a period's contingencies, where redispatch is limited.
//!
//! Few contingencies bind. The programme starts with the intact states alone. Each contingency is then
//! tried from their dispatch, and those that fare worse than they would under a free one join it.

use super::schedule::{CoupledDays, Schedule, Scheduler, Work};
use super::screen::Screen;
use super::solver::{Solver, Task};
use super::verdict::{Verdict, Wanted};
use crate::network::Grid;
use crate::planning::problem::{PlannedStage, Purpose, StateKey};

/// Once no dispatch can serve them all, this many more contingencies still have a say in it.
const MOST_JOINED_IN_VAIN: usize = 24;

/// So many of the contingencies that joined lately are tried first.
const MOST_WATCHED: usize = 256;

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
        let (mut watched, mut joined_in_vain): (Vec<StateKey>, _) =
            (self.joined_lately.iter().copied().filter(is_own).collect(), 0);
        loop {
            self.solve(&coupled, work.detail, schedule);
            let verdicts = || coupled.states.iter().map(|state| &schedule.verdicts[&state.0]);
            let fails = verdicts().any(|verdict| verdict.violation > 0.0);
            if verdicts().any(|verdict| verdict.unsolved)
                || fails && (!work.detail || joined_in_vain >= MOST_JOINED_IN_VAIN)
            {
                return false;
            }
            let screens: Vec<Option<Screen>> =
                (0..periods.len()).map(|index| self.screen(&coupled, index, schedule)).collect();
            let mut wanting = self.wanting(&coupled, &screens, watched.into_iter(), work, schedule);
            if wanting.is_empty() {
                let all = periods.iter().flat_map(|&period| planned.states_of(period).skip(1));
                wanting = self.wanting(&coupled, &screens, all, work, schedule);
            }
            if wanting.is_empty() || work.deadline.has_passed {
                return !fails;
            }
            // Mending the worst few often mends the rest.
            wanting.sort_by(|a, b| b.0.total_cmp(&a.0));
            watched = wanting.into_iter().map(|own| own.1).collect();
            for key in watched.drain(..watched.len().min(periods.len() + coupled.states.len() / 2)) {
                coupled.states.push((key, self.terms.conditions(planned, key)));
                schedule.joined.push(key);
                joined_in_vain += usize::from(fails);
                self.joined_lately.retain(|&other| other != key);
                self.joined_lately.insert(0, key);
            }
            self.joined_lately.truncate(MOST_WATCHED);
        }
    }

    fn screen(&mut self, coupled: &CoupledDays, index: usize, schedule: &Schedule) -> Option<Screen> {
        let (period, conditions) = &coupled.states[index];
        (self.terms.screens && schedule.verdicts[period].is_clean()).then_some(())?;
        let outputs = schedule.dispatches[period].levels();
        Screen::new(coupled.planned, conditions, self.programme.state_mut(index), outputs)
    }

    /// Those of some states that the dispatch serves worse than another could, each with its lack.
    fn wanting(
        &mut self,
        coupled: &CoupledDays,
        screens: &[Option<Screen>],
        keys: impl Iterator<Item = StateKey>,
        work: &mut Work,
        schedule: &mut Schedule,
    ) -> Vec<(f64, StateKey)> {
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
            {
                continue;
            }
            let hope = hope.clone();
            let verdict = schedule.solve_after(work.solver, planned, key, intact, Wanted::default(), None);
            if verdict.is_worse_than(&hope, &self.terms) && !has_no_say {
                wanting
                    .push((verdict.violation + verdict.priced_shed - hope.violation - hope.priced_shed, key));
            }
            if !verdict.is_clean() && !work.detail {
                schedule.verdicts.insert(key, verdict);
            }
        }
        wanting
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
    ) -> Verdict {
        let Some(dispatch) = self.dispatches.get(&key.intact()) else { return Verdict::unsolved() };
        let (conditions, storage) = (solver.terms.conditions(planned, key), self.output_after(planned, key));
        let task = Task { planned, key, conditions: &conditions, storage: &storage, wanted, tie: None };
        solver.solve_within(task, &planned.redispatch(key, intact, &conditions.grid), dispatch, relief)
    }
}
