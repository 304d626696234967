//! Runs one stage of one plan through its states.
//!
//! Few states bind, so the joint programme starts with those that bound before. Every other state is
//! then solved alone, held to the shared values, and joins the programme if it fails.

use super::grids::{self, Source};
use super::history::History;
use super::joint::{Aim, Joint, hours_per_year};
use super::sketch::Estimate;
use super::solo::{Finding, Solo};
use crate::analysis::opf::Relief;
use crate::numeric::interior::Status;
use crate::numeric::order::SortByNumber;
use crate::planning::{Outcome, Situation, StateKey};
use crate::study::Shortcut;
use rustc_hash::FxHashSet;

/// A joint programme that every other state agrees with.
pub struct Settled {
    pub joint: Joint,
    /// A year of the energy shed at a price in the states outside it, in p.u. hours.
    shed_outside: f64,
}

/// Why the states could not be settled.
pub enum Setback {
    TooDear,
    LooksTooDear(Estimate),
    /// This state fails whatever the shared values are.
    Hopeless(StateKey, Box<Finding>),
    /// Each state might do alone, but they cannot agree.
    Conflict(Box<Joint>),
}

pub struct Run<'a> {
    pub situation: &'a Situation<'a>,
    pub solo: &'a mut Solo,
    pub history: &'a mut History,
    pub sources: Vec<Source>,
    /// Whether the first sign of a violation is enough.
    pub roughly: bool,
    /// States known to fail alone, which a check leaves out of the sizing.
    pub excused: FxHashSet<StateKey>,
    pub relief: Relief,
}

impl<'a> Run<'a> {
    pub fn new(situation: &'a Situation<'a>, solo: &'a mut Solo, history: &'a mut History) -> Self {
        solo.index.iter_mut().for_each(|index| index.prepare(&situation.grid));
        let (sources, relief) = (grids::sources(situation), Relief::none(&situation.grid));
        Self { situation, solo, history, sources, roughly: false, excused: FxHashSet::default(), relief }
    }

    /// Whether any value ties the states together.
    pub fn is_coupled(&self) -> bool {
        self.sources.iter().any(|source| source.room > 0.0)
            || !self.situation.stores.is_empty()
            || !grids::held_voltages(self.situation).is_empty()
    }

    /// The states that the joint programme always holds: the peak, or every period if each adds to the cost.
    pub fn core(&self) -> Vec<StateKey> {
        let (situation, economics) = (self.situation, &self.situation.model.study.economics);
        let all = economics.operating_cost
            || economics.shedding_dollars_per_mwh.is_some()
            || !situation.stores.is_empty();
        if all { situation.intact_states().collect() } else { vec![situation.peak()] }
    }

    pub fn join(&mut self, keys: &[StateKey], sources: &[Source], aim: Aim) -> Joint {
        Joint::solve(self.situation, keys, sources, self.solo.index.as_mut(), aim)
    }

    /// How each member of a joint programme fares.
    pub fn findings(&self, joint: &Joint) -> Vec<Finding> {
        let members = joint.members.iter();
        members
            .map(|member| {
                Finding::read(&member.grid, &member.state, &joint.solution, self.solo.index_for(member.key))
            })
            .collect()
    }

    pub fn outcome(&self, settled: &Settled) -> Outcome {
        let members = settled.joint.members.iter().zip(self.findings(&settled.joint));
        let shed = members.map(|(member, finding)| self.shed(member.key, &finding)).sum::<f64>()
            + settled.shed_outside;
        Outcome {
            shed_mwh: shed * self.situation.grid.base_mva,
            savings: settled.joint.savings(),
            ..self.running(&settled.joint)
        }
    }

    /// The sizes and the running cost of a joint programme.
    pub fn running(&self, joint: &Joint) -> Outcome {
        let counted = self.situation.model.study.economics.operating_cost;
        let running_dollars = if counted { joint.running_dollars(self.situation) } else { 0.0 };
        Outcome { sizes: joint.sizes.clone(), running_dollars, ..Outcome::default() }
    }

    /// A year of what a state sheds at a price, in p.u. hours.
    pub fn shed(&self, key: StateKey, finding: &Finding) -> f64 {
        let priced = finding
            .point
            .iter()
            .filter(|_| self.situation.model.study.economics.shedding_dollars_per_mwh.is_some());
        priced.flat_map(|point| &point.shed).sum::<f64>() * hours_per_year(self.situation, key)
    }

    /// Solves the joint programme, and adds the states that fail under it until none does.
    pub fn settle(&mut self, sources: &[Source], most_cost: f64) -> Result<Settled, Setback> {
        let (situation, coupled, mut keys) = (self.situation, self.is_coupled(), self.core());
        let core = keys.len();
        let is_warm = situation.model.study.search.uses(Shortcut::WarmStarts);
        for key in self.history.binding(situation).filter(|_| is_warm) {
            if coupled && !self.excused.contains(&key) && !keys.contains(&key) {
                keys.push(key);
            }
        }
        let mut queue = None;
        let mut next = 0;
        'sizing: loop {
            let joint = self.join(&keys, sources, Aim::Within(most_cost));
            if joint.solution.status == Status::AboveCutoff {
                return Err(Setback::TooDear);
            }
            let findings = keys.iter().zip(self.findings(&joint));
            if let Some((&worst, _)) = findings
                .filter(|(_, finding)| finding.violation > 0.0)
                .max_by(|a, b| a.1.violation.total_cmp(&b.1.violation))
            {
                return Err(self.try_alone(worst).err().unwrap_or(Setback::Conflict(Box::new(joint))));
            }
            let queue: &Vec<StateKey> = queue.get_or_insert_with(|| self.likeliest_first());
            let mut shed_outside = 0.0;
            // Each pass goes on from the last failure, since the states before it have just passed.
            for _ in 0..queue.len() {
                let key = queue[next % queue.len()];
                next += 1;
                if keys.contains(&key) || self.excused.contains(&key) {
                    continue;
                }
                let grid = grids::pinned(situation, key, &joint.shared);
                let finding = self.solo.solve(
                    situation,
                    key,
                    grid,
                    self.roughly || coupled,
                    (!coupled).then_some(&mut self.relief),
                );
                shed_outside += self.shed(key, &finding);
                if finding.violation > 0.0 && !coupled {
                    self.history.note_failure(situation, key);
                    return Err(Setback::Hopeless(key, Box::new(finding)));
                } else if finding.violation > 0.0 {
                    self.try_alone(key)?;
                    keys.push(key);
                    continue 'sizing;
                }
            }
            let binding =
                joint.members[core..].iter().filter(|member| joint.binds(member) || joint.cost() == 0.0);
            self.history.note_binding(binding.map(|member| member.key).collect());
            return Ok(Settled { joint, shed_outside });
        }
    }

    /// Every state: those that have failed before, then by falling demand.
    fn likeliest_first(&self) -> Vec<StateKey> {
        let situation = self.situation;
        let mut periods: Vec<_> = situation.intact_states().map(|key| (situation.demand(key), key)).collect();
        periods.sort_falling(|&(demand, _)| demand);
        let states = self
            .history
            .failures(situation)
            .chain(periods.into_iter().flat_map(|(_, key)| states_of(situation, key)));
        let mut seen = FxHashSet::default();
        states.filter(|&key| seen.insert(key)).collect()
    }

    pub fn relaxed(&mut self, key: StateKey) -> Finding {
        let grid = grids::relaxed(self.situation, key, &self.sources);
        self.solo.solve(self.situation, key, grid, self.roughly, Some(&mut self.relief))
    }

    /// Fails if the state cannot be run even with the shared values free.
    pub fn try_alone(&mut self, key: StateKey) -> Result<(), Setback> {
        let finding = self.relaxed(key);
        if finding.violation == 0.0 {
            return Ok(());
        }
        self.history.note_failure(self.situation, key);
        Err(Setback::Hopeless(key, Box::new(finding)))
    }
}

/// A period's intact state, then its outages.
pub fn states_of(situation: &Situation, intact: StateKey) -> impl Iterator<Item = StateKey> {
    let outages = if situation.days()[intact.day].outage_scale > 0.0 { &situation.outages[..] } else { &[] };
    let outages = outages.iter().map(move |&outage| StateKey { outage: Some(outage), ..intact });
    std::iter::once(intact).chain(outages)
}
