//! Runs one stage of one plan through its states.
//!
//! Few states bind, so the SCOPF starts with those that bound before. Every other state is
//! then solved alone, held to the shared values, and joins the programme if it fails.

use super::grids::{self, Source};
use super::history::History;
use super::scopf::{Aim, Scopf};
use super::solver::{Finding, StateSolver};
use super::surrogate::Estimate;
use crate::analysis::opf::Relief;
use crate::numeric::interior::Status;
use crate::planning::evaluate::{Deadline, Outcome};
use crate::planning::problem::{PlannedStage, StateKey};
use crate::study::Shortcut;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A SCOPF that every other state agrees with.
pub struct Settled {
    pub scopf: Scopf,
    /// A year of the energy shed at a price in the states outside it, in p.u. hours.
    shed_outside: f64,
}

/// Why the states could not be settled.
pub enum Setback {
    TooDear,
    OutOfTime,
    LooksTooDear(Estimate),
    /// This state fails whatever the shared values are.
    Hopeless(StateKey, Box<Finding>),
    /// Each state might do alone, but they cannot agree.
    Conflict(Box<Scopf>),
}

pub struct Run<'a, 'd> {
    pub planned: &'a PlannedStage<'a>,
    pub solver: &'a mut StateSolver,
    pub history: &'a mut History,
    pub sources: Vec<Source>,
    /// Whether the first sign of a violation is enough.
    pub roughly: bool,
    /// States known to fail alone, which a check leaves out of the sizing.
    pub excused: FxHashSet<StateKey>,
    pub relief: Relief,
    pub deadline: &'a mut Deadline<'d>,
}

impl<'a, 'd> Run<'a, 'd> {
    pub fn new(
        planned: &'a PlannedStage<'a>,
        solver: &'a mut StateSolver,
        history: &'a mut History,
        deadline: &'a mut Deadline<'d>,
    ) -> Self {
        solver.index.iter_mut().for_each(|index| index.prepare(&planned.grid));
        let (sources, relief) = (grids::sources(planned), Relief::none(&planned.grid));
        Self {
            planned,
            solver,
            history,
            sources,
            roughly: false,
            excused: FxHashSet::default(),
            relief,
            deadline,
        }
    }

    /// Whether any value ties the states together.
    pub fn is_coupled(&self) -> bool {
        self.sources.iter().any(|source| source.room > 0.0)
            || !self.planned.stores.is_empty()
            || self.planned.limits_redispatch()
            || !grids::held_voltages(self.planned).is_empty()
    }

    /// The states that the SCOPF always holds: the peak, or every period if each adds to the cost or is shared.
    pub fn core(&self) -> Vec<StateKey> {
        let planned = self.planned;
        let all = planned.model.weighs_running() || !planned.stores.is_empty() || planned.limits_redispatch();
        if all { planned.intact_states().collect() } else { vec![planned.peak()] }
    }

    pub fn join(&mut self, keys: &[StateKey], sources: &[Source], aim: Aim) -> Scopf {
        Scopf::solve(self.planned, keys, sources, self.solver.index.as_mut(), aim)
    }

    /// How each member of a SCOPF fares.
    pub fn findings(&self, scopf: &Scopf) -> Vec<Finding> {
        let members = scopf.members.iter();
        members
            .map(|member| {
                Finding::read(&member.grid, &member.state, &scopf.solution, self.solver.index_for(member.key))
            })
            .collect()
    }

    pub fn outcome(&self, settled: &Settled) -> Outcome {
        let members = settled.scopf.members.iter().zip(self.findings(&settled.scopf));
        let shed = members.map(|(member, finding)| self.shed(member.key, &finding)).sum::<f64>()
            + settled.shed_outside;
        Outcome {
            shed_mwh: shed * self.planned.grid.base_mva,
            savings: settled.scopf.savings(),
            ..self.running(&settled.scopf)
        }
    }

    /// The sizes and the running cost of a SCOPF.
    pub fn running(&self, scopf: &Scopf) -> Outcome {
        let counted = self.planned.model.study.economics.operating_cost;
        let running_dollars = if counted { scopf.running_dollars(self.planned) } else { 0.0 };
        Outcome { sizes: scopf.sizes.clone(), running_dollars, ..Outcome::default() }
    }

    /// A year of what a state sheds at a price, in p.u. hours.
    pub fn shed(&self, key: StateKey, finding: &Finding) -> f64 {
        let planned = self.planned;
        let priced = finding
            .point
            .as_ref()
            .filter(|_| planned.model.study.economics.shedding_dollars_per_mwh.is_some());
        let shed = priced.map_or(0.0, |point| match planned.model.security.is_textbook {
            true => point.shed.iter().sum(),
            false => planned.unexcused(key, &planned.state(key), &point.shed).iter().sum(),
        });
        shed * planned.hours(key)
    }

    /// Solves the SCOPF, and adds the states that fail under it until none does.
    pub fn settle(&mut self, sources: &[Source], most_cost: f64) -> Result<Settled, Setback> {
        let (planned, coupled, mut keys) = (self.planned, self.is_coupled(), self.core());
        let core = keys.len();
        let is_warm = planned.model.study.search.uses(Shortcut::WarmStarts);
        for key in self.history.binding(planned).filter(|_| is_warm) {
            if coupled && !self.excused.contains(&key) && !keys.contains(&key) {
                keys.push(key);
            }
        }
        let mut queue = None;
        'sizing: loop {
            let scopf = self.join(&keys, sources, Aim::Within(most_cost));
            if scopf.solution.status == Status::AboveCutoff {
                return Err(Setback::TooDear);
            }
            let findings = keys.iter().zip(self.findings(&scopf));
            if let Some((&worst, _)) = findings
                .filter(|(_, finding)| finding.violation > 0.0)
                .max_by(|a, b| a.1.violation.total_cmp(&b.1.violation))
            {
                return Err(self.try_alone(worst).err().unwrap_or(Setback::Conflict(Box::new(scopf))));
            }
            let (count, queue) = queue.get_or_insert_with(|| {
                let states = likeliest_first(planned, self.history.suspects.recent(planned).collect());
                (states.clone().count(), states.cycle())
            });
            let mut shed_outside = 0.0;
            // Each pass goes on from the last failure, since the states before it have just passed.
            for key in queue.take(*count) {
                if self.deadline.stops() {
                    return Err(Setback::OutOfTime);
                }
                if keys.contains(&key) || self.excused.contains(&key) {
                    continue;
                }
                let grid = grids::pinned(planned, key, &scopf.shared);
                let finding = self.solver.solve(
                    planned,
                    key,
                    grid,
                    self.roughly || coupled,
                    (!coupled).then_some(&mut self.relief),
                );
                shed_outside += self.shed(key, &finding);
                if finding.violation > 0.0 && !coupled {
                    self.history.suspects.failed(planned, key);
                    return Err(Setback::Hopeless(key, Box::new(finding)));
                } else if finding.violation > 0.0 {
                    self.try_alone(key)?;
                    keys.push(key);
                    continue 'sizing;
                }
            }
            let binding =
                scopf.members[core..].iter().filter(|member| scopf.binds(member) || scopf.cost() == 0.0);
            self.history.note_binding(binding.map(|member| member.key).collect());
            return Ok(Settled { scopf, shed_outside });
        }
    }

    pub fn relaxed(&mut self, key: StateKey) -> Finding {
        let grid = grids::relaxed(self.planned, key, &self.sources);
        self.solver.solve(self.planned, key, (grid, None), self.roughly, Some(&mut self.relief))
    }

    /// Fails if the state cannot be run even with the shared values free.
    pub fn try_alone(&mut self, key: StateKey) -> Result<(), Setback> {
        let finding = self.relaxed(key);
        if finding.violation == 0.0 {
            return Ok(());
        }
        self.history.suspects.failed(self.planned, key);
        Err(Setback::Hopeless(key, Box::new(finding)))
    }
}

/// Every state: those that have `failed` before, then by falling demand.
fn likeliest_first(planned: &PlannedStage, failed: Vec<StateKey>) -> impl Iterator<Item = StateKey> + Clone {
    let seen: Rc<FxHashSet<StateKey>> = Rc::new(failed.iter().copied().collect());
    let all = planned.heaviest_first().flat_map(|intact| planned.states_of(intact));
    failed.into_iter().chain(all.filter(move |key| !seen.contains(key)))
}
