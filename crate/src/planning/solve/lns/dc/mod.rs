//! Repair under DC physics: adds items one at a time, by the hybrid model or by the duals of the state
//! that failed. A large grid is repaired and improved region by region.

mod hybrid;
mod reducer;
mod region;
mod regional;

use super::destroy::Partial;
use super::improve::{LARGE_PLAN, highest_first};
use super::repair::{Bias, Effort, Patience, Repair};
use super::{Search, Solution};
use crate::planning::evaluate::{Assessment, Cutoff};
use crate::planning::problem::tolerance::is_within;
use crate::planning::problem::{Candidate, Choice, Effect, Model};
use crate::planning::solve::moves::built;
use hybrid::{Hybrid, Usage};
use rand::RngExt;
use reducer::Reducer;

/// See [`Patience`].
const ROUNDS_PER_ITEM: usize = 12;
const LEAST_ROUNDS: usize = 10;
const RUNS: usize = 12;

/// What a repair may spend beyond what was removed, in typical prices. Pruning may win it back.
const OVERSPEND: f64 = 1.5;

/// A repair takes a shunned item to cost this many times its price.
const SHUNNED_PRICE: f64 = 4.0;

/// The chance that a repair tries compensation first.
const STEER_CHANCE: f64 = 0.25;

/// Items tried at each step where only the assessment can tell what helps.
const TRIED_BY_RELIEF: usize = 5;
const TRIED_AT_RANDOM: usize = 3;

/// The share of the violation that one compensation must remove.
const LEAST_STEERED: f64 = 0.05;

/// Where the hybrid model uses more items than this, one step adds half the rest at once.
const MOST_ONE_BY_ONE: usize = 24;

/// Each step solves the whole grid, so one with more buses than this takes fewer items one by one.
const PATIENT_BUSES: usize = 250;

pub type DcSearch<'s, 't> = Search<'s, 't, DcRepair>;

pub struct DcRepair {
    hybrid: Hybrid,
    reducer: Option<Box<Reducer>>,
}

/// How a repair picks its items.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tactics {
    /// Whether to go by relief, which is quick, before the hybrid model, which sees whole paths.
    by_relief: bool,
    /// Whether to steer power by series compensation for as long as that helps, which the hybrid model cannot.
    steers: bool,
    /// Whether each step adds one item only, however large the grid.
    one_by_one: bool,
}

impl Tactics {
    const ONE_BY_ONE: Self = Self { by_relief: false, steers: false, one_by_one: true };
}

/// Where a repair gives up.
#[derive(Clone, Copy, Debug)]
struct Ceiling {
    /// The price of what it adds.
    added: f64,
    /// The cost of the whole plan.
    cost: f64,
}

/// An item that a repair added.
pub struct Addition {
    pub item: usize,
    /// The power that the hybrid model put on it, if it chose.
    pub power: Option<f64>,
}

impl Repair for DcRepair {
    type Tactics = Tactics;

    fn new(model: &Model) -> Self {
        Self { hybrid: Hybrid::new(model), reducer: None }
    }

    fn effort(_: &Model) -> Effort {
        Effort {
            temperature: 0.15,
            most_destroyed: 6,
            force_chance: 0.4,
            descent_margin: Some(0.5),
            swaps_by_relief: 4,
            swaps_at_random: 6,
            steepest: true,
        }
    }

    fn patience(_: &DcSearch, incumbent: &[u8]) -> Patience {
        Patience { rounds: ROUNDS_PER_ITEM * built(incumbent).len() + LEAST_ROUNDS, runs: RUNS }
    }

    fn draw_tactics(search: &mut DcSearch) -> Tactics {
        let by_relief = search.trial.random.random_bool(0.5);
        let can_steer = search.model.space.candidates.iter().any(|own| steered_line(own).is_some());
        Tactics {
            by_relief,
            steers: can_steer && search.trial.random.random_bool(STEER_CHANCE),
            one_by_one: false,
        }
    }

    fn first_plan(search: &mut DcSearch, start: Option<Choice>, bias: &Bias<Self>) -> Option<Solution> {
        let start = start.unwrap_or_else(|| search.model.space.empty());
        Self::construct(search, start, bias).map(|plan| search.by_regions(plan))
    }

    fn construct(search: &mut DcSearch, choice: Choice, bias: &Bias<Self>) -> Option<Solution> {
        search.add_until_feasible(choice, bias, Ceiling { added: f64::INFINITY, cost: f64::INFINITY })
    }

    /// Assessments are quick, so it goes on past the cutoff, and leaves the rest to local search.
    fn repair(search: &mut DcSearch, partial: Partial, mut bias: Bias<Self>, _: f64) -> Option<Solution> {
        let (items, overspend) = (search.items(), OVERSPEND * partial.typical_price);
        partial.shunned.iter().for_each(|gene| bias.factors[gene % items] *= SHUNNED_PRICE);
        let added = partial.removed.iter().fold(overspend, |sum, gene| sum + search.prices[gene % items]);
        // Where running counts, a repaired plan may be far too dear until it is extended.
        let rise = overspend + partial.forced.map_or(0.0, |item| search.prices[item]);
        let cost = if search.model.weighs_running() { f64::INFINITY } else { partial.from.cost() + rise };
        search.add_until_feasible(partial.choice, &bias, Ceiling { added, cost })
    }

    fn relief(model: &Model, assessment: &Assessment, item: usize) -> Option<f64> {
        let line = model.space.of(item).circuit_line().filter(|_| assessment.worst_state.is_some())?;
        Some(relief_on(assessment, line))
    }

    fn most_saving(search: &DcSearch, _: &Solution) -> f64 {
        if search.model.weighs_running() { f64::INFINITY } else { 0.0 }
    }
}

impl DcSearch<'_, '_> {
    fn add_until_feasible(
        &mut self,
        mut choice: Choice,
        bias: &Bias<DcRepair>,
        ceiling: Ceiling,
    ) -> Option<Solution> {
        let mut room = ceiling.added;
        while room >= 0.0 && !self.is_over() {
            let assessment = self.assess(&choice, Cutoff::feasible_within(ceiling.cost));
            if assessment.cost.total > ceiling.cost {
                return None;
            }
            if assessment.is_feasible() {
                return Some(Solution { choice, assessment });
            }
            let steers = bias.tactics.steers && assessment.worst_state.is_some();
            let item = match steers.then(|| self.steer(&mut choice, bias, ceiling.cost)).flatten() {
                Some(item) => item,
                None => self.add_best(&mut choice, &assessment, bias)?.item,
            };
            room -= self.prices[item];
        }
        None
    }

    /// One step of the constructive heuristic, at the true prices.
    pub fn add_one(&mut self, choice: &mut Choice, assessment: &Assessment) -> Option<Addition> {
        let bias = Bias { tactics: Tactics::ONE_BY_ONE, ..self.no_bias() };
        self.add_best(choice, assessment, &bias)
    }

    /// Adds the item that promises most, with others on a large grid. None if nothing can be added, or a cap is broken.
    fn add_best(
        &mut self,
        choice: &mut Choice,
        assessment: &Assessment,
        bias: &Bias<DcRepair>,
    ) -> Option<Addition> {
        let (stage, tactics) = (assessment.failed_stage, bias.tactics);
        if self
            .model
            .study
            .criteria
            .budget
            .is_some_and(|budget| !is_within(assessment.cost.investment, budget))
        {
            return None;
        }
        let Some(key) = assessment.worst_state else { return self.add_by_trial(choice, bias) };
        let regional = key.outage.filter(|_| !tactics.one_by_one && self.is_large_first_plan(choice, 0));
        if let Some(item) = regional.and_then(|outage| self.secure_region(choice, outage)) {
            return Some(Addition { item, power: None });
        }
        if tactics.by_relief {
            let ranked = self.by_relief(assessment, bias);
            if let Some(item) = ranked.into_iter().find(|&item| self.add(choice, stage, item)) {
                return Some(Addition { item, power: None });
            }
        }
        let standing = self.model.space.standing(choice, stage);
        let prices: Vec<f64> = (0..self.items()).map(|item| self.biased_price(bias, item)).collect();
        let usages = self.repair.hybrid.usages(self.model, stage, &standing, key, &prices);
        // A state that only the limit on redispatch breaks needs nothing in the hybrid model.
        if usages.is_empty() && self.model.security.redispatch.is_some() {
            let item =
                self.by_relief(assessment, bias).into_iter().find(|&item| self.add(choice, stage, item));
            if let Some(item) = item {
                return Some(Addition { item, power: None });
            }
        }
        let by_amount = bias.spread > 0.0 && self.trial.random.random_bool(0.5);
        let score = |usage: Usage| {
            ((if by_amount { usage.amount } else { usage.power }) * self.jitter(bias.spread), usage)
        };
        let mut ranked = highest_first(usages.into_iter().map(score).collect());
        let batch = if tactics.one_by_one { 0 } else { self.batch(choice, ranked.len()) };
        for usage in ranked.drain(..batch) {
            self.add(choice, stage, usage.item);
        }
        match ranked.into_iter().find(|usage| self.add(choice, stage, usage.item)) {
            Some(usage) => Some(Addition { item: usage.item, power: Some(usage.power) }),
            None => self.add_by_trial(choice, bias),
        }
    }

    fn biased_price(&self, bias: &Bias<DcRepair>, item: usize) -> f64 {
        self.prices[item] * bias.factors[item]
    }

    /// Compensates a line that the duals would put more power on, if that removes enough of the violation.
    fn steer(&mut self, choice: &mut Choice, bias: &Bias<DcRepair>, cost: f64) -> Option<usize> {
        let (lines, space) = (&self.model.grid().lines, &self.model.space);
        // Steering cannot cure a violation of more than a mean rating, so the assessment may stop there.
        let ratings = lines.iter().map(|line| line.rating).filter(|own| own.is_finite());
        let most = ratings.clone().sum::<f64>() / ratings.count().max(1) as f64;
        let now = self.assess(choice, Cutoff { violation: most, ..Cutoff::NONE });
        if now.violation > most {
            return None;
        }
        let standing = space.standing(choice, now.failed_stage);
        let stands = |line: usize| {
            lines[line].is_closed() || space.circuit_on(line).is_some_and(|item| standing[item] > 0)
        };
        let mut ranked: Vec<(f64, usize)> = Vec::new();
        for (item, candidate) in space.candidates.iter().enumerate() {
            let Some(line) = steered_line(candidate) else { continue };
            let relief = relief_on(&now, line);
            if relief > LEAST_STEERED * now.violation && stands(line) {
                ranked.push((relief / self.biased_price(bias, item) * self.jitter(bias.spread), item));
            }
        }
        let violation = (1.0 - LEAST_STEERED) * now.violation;
        for item in highest_first(ranked).into_iter().take(TRIED_BY_RELIEF) {
            let mut more = choice.clone();
            if !self.add(&mut more, now.failed_stage, item) {
                continue;
            }
            let after = self.assess(&more, Cutoff { violation, cost });
            if after.violation <= violation && after.cost.total <= cost {
                *choice = more;
                return Some(item);
            }
        }
        None
    }

    /// Whether this is a first plan so large that it is quicker to overbuild, and let the regions prune it.
    fn is_large_first_plan(&self, choice: &[u8], more: usize) -> bool {
        self.has_regions() && self.frozen.is_empty() && built(choice).len() + more > LARGE_PLAN
    }

    /// How many of the items that the hybrid model uses are added before the step's own.
    fn batch(&self, choice: &[u8], wanted: usize) -> usize {
        if self.is_large_first_plan(choice, wanted) {
            return wanted.saturating_sub(1);
        }
        let singly = MOST_ONE_BY_ONE * PATIENT_BUSES / self.model.grid().nodes.len().max(PATIENT_BUSES);
        wanted.saturating_sub(singly) / 2
    }

    /// The circuits that promise relief, most for their price first.
    fn by_relief(&mut self, assessment: &Assessment, bias: &Bias<DcRepair>) -> Vec<usize> {
        let mut ranked = Vec::new();
        for item in 0..self.items() {
            let relief =
                self.model.space.of(item).circuit_line().map_or(0.0, |line| relief_on(assessment, line));
            if relief > 1e-6 * assessment.violation {
                ranked.push((relief / self.biased_price(bias, item) * self.jitter(bias.spread), item));
            }
        }
        highest_first(ranked)
    }

    /// Assesses a few additions in full, and keeps the one that removes most violation for its price.
    fn add_by_trial(&mut self, choice: &mut Choice, bias: &Bias<DcRepair>) -> Option<Addition> {
        let (now, items) = (self.assess(choice, Cutoff::NONE), self.items());
        let mut ranked = self.by_relief(&now, bias);
        ranked.truncate(TRIED_BY_RELIEF);
        let tries = ranked.len() + TRIED_AT_RANDOM;
        ranked.extend((0..2 * items).map(|_| self.trial.random.random_range(0..items)));
        let mut tried: Vec<(f64, usize, Choice)> = Vec::new();
        for item in ranked {
            if tried.len() == tries || self.is_over() {
                break;
            }
            let mut more = choice.clone();
            if !self.add(&mut more, now.failed_stage, item) {
                continue;
            }
            let gain = now.violation
                - self.assess(&more, Cutoff { violation: now.violation, ..Cutoff::NONE }).violation;
            // A change of type could go on for ever, so it must lower the violation.
            if gain > 0.0 || !self.model.space.of(item).is_type() {
                tried.push((
                    gain.max(0.0) / self.biased_price(bias, item).max(f64::MIN_POSITIVE),
                    item,
                    more,
                ));
            }
        }
        let (_, item, more) =
            tried.into_iter().reduce(|best, other| if other.0 > best.0 { other } else { best })?;
        *choice = more;
        Some(Addition { item, power: None })
    }
}

/// The violation that one more circuit on a line is estimated to remove.
fn relief_on(assessment: &Assessment, line: usize) -> f64 {
    assessment.relief.get(line).copied().unwrap_or(0.0)
}

/// The line whose reactance a candidate changes.
fn steered_line(candidate: &Candidate) -> Option<usize> {
    candidate.place.line().filter(|_| matches!(candidate.effect, Effect::Reactance(_)))
}
