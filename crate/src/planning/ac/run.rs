//! Runs one stage of one plan through its states.
//!
//! Few states bind, so the joint programme starts with those that bound before. Every other state is
//! then solved alone, held to the shared values, and joins the programme if it fails.

use super::grids::{self, Source};
use super::history::History;
use super::joint::{Aim, Joint, hours_per_year};
use super::solo::{Finding, Solo};
use crate::analysis::opf::Relief;
use crate::numeric::interior::Status;
use crate::planning::{Bar, Outcome, Situation, StateKey};
use rustc_hash::FxHashSet;

/// Closing a site is tried only if its fixed cost is at least this share of what its size costs.
const FIXED_COST_WORTH_SAVING: f64 = 0.002;

/// A joint programme that every other state agrees with.
pub struct Settled {
    pub joint: Joint,
    /// A year of the energy shed at a price in the states outside it, in p.u. hours.
    shed_outside: f64,
}

/// Why the states could not be settled.
pub enum Setback {
    TooDear,
    /// This state fails whatever the shared values are.
    Hopeless(StateKey, Finding),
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

    /// The assessment for a search.
    pub fn operate(mut self, bar: Bar) -> Outcome {
        self.roughly = bar.violation == 0.0;
        let mut suspects = self.history.suspects(self.situation).into_iter();
        let failure = suspects.find_map(|key| self.try_alone(key).err());
        // A violation also raises the objective, so only a bar that allows none can cut it off.
        let most_cost = if self.roughly { bar.cost } else { f64::INFINITY };
        match failure.map_or_else(|| self.size(most_cost), Err) {
            Ok(settled) => {
                self.history.note_success(self.situation);
                self.outcome(&settled)
            }
            Err(Setback::TooDear) => {
                let beyond = bar.cost + 1e-9 * (1.0 + bar.cost.abs());
                let running_dollars = beyond / self.situation.model.running_factor(self.situation.stage);
                Outcome {
                    running_dollars,
                    cut_short: true,
                    sizes: self.situation.installed.clone(),
                    ..Outcome::default()
                }
            }
            Err(Setback::Hopeless(key, finding)) => self.tally(key, &finding, bar),
            Err(Setback::Conflict(joint)) => {
                self.relief = joint.relief();
                let findings = self.findings(&joint);
                let violation = findings.iter().map(|finding| finding.violation).sum();
                self.failed(violation, u32::from(joint.solution.status == Status::Unsolved), false)
            }
        }
    }

    /// Whether any value ties the states together.
    pub fn is_coupled(&self) -> bool {
        self.sources.iter().any(|source| source.room > 0.0)
            || !self.situation.stores.is_empty()
            || !grids::held_voltages(self.situation).is_empty()
    }

    /// Settles the states, then closes the reactive sites that do not repay their fixed cost.
    pub fn size(&mut self, most_cost: f64) -> Result<Settled, Setback> {
        let mut sources = self.sources.clone();
        let mut best = self.settle(&sources, most_cost)?;
        let (situation, model) = (self.situation, self.situation.model);
        let offer = model.study.equipment.reactive.as_ref();
        let fixed = offer.map_or(0.0, |offer| offer.fixed_cost)
            * model.capital_factor(situation.stage, |life| life.reactive_years);
        let new_sites = |settled: &Settled| -> Vec<(usize, f64)> {
            let is_new = |site: &(usize, f64)| situation.installed.reactive.iter().all(|old| old.0 != site.0);
            settled.joint.sizes.reactive.iter().copied().filter(is_new).collect()
        };
        let whole_cost = |settled: &Settled| settled.joint.cost() + fixed * new_sites(settled).len() as f64;
        let least = best.joint.cost() + fixed;
        let mut tried = Vec::new();
        while fixed > 0.0 && least < most_cost {
            let sites = new_sites(&best);
            let untried = sites.iter().filter(|site| !tried.contains(&site.0));
            let Some(&(node, size)) = untried.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            if fixed < FIXED_COST_WORTH_SAVING * size * sources[0].price {
                break;
            }
            tried.push(node);
            // Another site may open in its place, if it repays a fixed cost spread over this one's size.
            let without = |source: &Source| match source.node {
                closed if closed == node => Source { room: 0.0, ..*source },
                open if source.installed > 0.0 || sites.iter().any(|site| site.0 == open) => *source,
                _ if fixed > 10.0 * size * source.price && sites.len() > 1 => Source { room: 0.0, ..*source },
                _ => Source { price: source.price + fixed / size, ..*source },
            };
            let trial: Vec<Source> = sources.iter().map(without).collect();
            let bar = whole_cost(&best) - fixed * (sites.len() - 1) as f64;
            let Ok(other) = self.settle(&trial, bar) else { continue };
            let opened: Vec<usize> = new_sites(&other)
                .iter()
                .map(|site| site.0)
                .filter(|&node| sites.iter().all(|site| site.0 != node))
                .collect();
            let kept = |source: &Source| {
                source.installed > 0.0 || other.joint.sizes.reactive.iter().any(|site| site.0 == source.node)
            };
            let other = match opened.is_empty() {
                true => Ok(other),
                false => {
                    self.settle(&sources.iter().copied().filter(kept).collect::<Vec<_>>(), f64::INFINITY)
                }
            };
            if let Some(other) = other.ok().filter(|other| whole_cost(other) < whole_cost(&best)) {
                best = other;
                sources.iter_mut().filter(|source| source.node == node).for_each(|source| source.room = 0.0);
            }
        }
        Ok(best)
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
        let joint = Joint::solve(self.situation, keys, sources, self.solo.index.as_mut(), aim);
        joint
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

    fn settle(&mut self, sources: &[Source], most_cost: f64) -> Result<Settled, Setback> {
        let (situation, coupled, mut keys) = (self.situation, self.is_coupled(), self.core());
        let core = keys.len();
        keys.extend(
            self.history
                .binding(situation)
                .filter(|key| coupled && !self.excused.contains(key))
                .filter(|key| !self.core().contains(key))
                .collect::<Vec<_>>(),
        );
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
                    return Err(Setback::Hopeless(key, finding));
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
        periods.sort_by(|a, b| b.0.total_cmp(&a.0));
        let states = self
            .history
            .failures(situation)
            .chain(periods.into_iter().flat_map(|(_, key)| states_of(situation, key)));
        let mut seen = FxHashSet::default();
        states.filter(|&key| seen.insert(key)).collect()
    }

    fn relaxed(&mut self, key: StateKey) -> Finding {
        let grid = grids::relaxed(self.situation, key, &self.sources);
        self.solo.solve(self.situation, key, grid, self.roughly, Some(&mut self.relief))
    }

    fn try_alone(&mut self, key: StateKey) -> Result<(), Setback> {
        let finding = self.relaxed(key);
        if finding.violation == 0.0 {
            return Ok(());
        }
        self.history.note_failure(self.situation, key);
        Err(Setback::Hopeless(key, finding))
    }

    /// Sizes the violation of a plan that has failed: that state's, and those of the peak period.
    fn tally(mut self, failed: StateKey, finding: &Finding, bar: Bar) -> Outcome {
        let (mut violation, mut unsolved) = (finding.violation, u32::from(finding.point.is_none()));
        for key in states_of(self.situation, self.situation.peak()).filter(|&key| key != failed) {
            if violation > bar.violation {
                return self.failed(violation, unsolved, true);
            }
            let finding = self.relaxed(key);
            violation += finding.violation;
            unsolved += u32::from(finding.point.is_none());
        }
        let roughly = self.roughly;
        self.failed(violation, unsolved, roughly)
    }

    fn failed(self, violation: f64, unsolved: u32, cut_short: bool) -> Outcome {
        let sizes = self.situation.installed.clone();
        Outcome {
            violation,
            unsolved,
            cut_short,
            sizes,
            relief: self.relief.lines,
            supply_relief: self.relief.supply,
            ..Outcome::default()
        }
    }
}

/// A period's intact state, then its outages.
pub fn states_of(situation: &Situation, intact: StateKey) -> impl Iterator<Item = StateKey> {
    let outages = if situation.days()[intact.day].outage_scale > 0.0 { &situation.outages[..] } else { &[] };
    let outages = outages.iter().map(move |&outage| StateKey { outage: Some(outage), ..intact });
    std::iter::once(intact).chain(outages)
}
