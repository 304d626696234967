//! `auto`: ruin part of a plan, build it again at disturbed prices, prune, and keep it by annealing.

use super::improve::MOST_REVISITED;
use super::repair::{Ceiling, Taste};
use super::walker::{Found, Walker, built, is_due};
use crate::planning::Refusal;
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::{Choice, Model};
use crate::planning::solve::Trial;
use crate::study::{Criteria, Economics, Physics, Study};
use crate::wording::figure;
use rand::RngExt;
use rand::seq::IndexedRandom;

/// Plans kept for merging, and offered as seeds.
const ELITE: usize = 8;

/// A run ends after this many rebuilds without gain, for each item built.
const PATIENCE: usize = 12;

/// These three are in typical prices: the mean price of the items in the best plan. They are the
/// rise in cost that annealing accepts on average, the further rise that swaps may win back, and
/// what a repair may spend beyond what was taken out.
const TEMPERATURE: f64 = 0.15;
const WORTH_SWAPPING: f64 = 0.5;
const OVERSPEND: f64 = 1.5;

/// The most items that one rebuild takes out.
const MOST_RUINED: usize = 6;

/// The chances that a step merges two plans, that an item taken out is shunned by the repair, and
/// that an item is forced in.
const MERGE_CHANCE: f64 = 0.05;
const SHUN_CHANCE: f64 = 0.4;
const FORCE_CHANCE: f64 = 0.4;

/// The chance that a repair tries compensation first.
const STEER_CHANCE: f64 = 0.25;

/// A search ends after this many runs, and twice as many more as it took to find its best plan.
const RUNS: usize = 12;
const RUNS_FOR_SEEDS: usize = 2;

/// Searches the trial's study. Once it has a plan it leaves `reserve_ms` of the trial's time
/// unused, and then answers true.
pub(in crate::planning::solve) fn auto(trial: &mut Trial, reserve_ms: f64) -> Result<bool, Refusal> {
    let study = trial.model.study;
    trial.set_budget(u32::MAX);
    let roam = |mut walker: Walker, starts: Vec<Choice>| {
        walker.reserve_ms = reserve_ms;
        walker.roam(starts, RUNS)
    };
    let Some(budget) = study.criteria.budget else {
        roam(Walker::new(trial), Vec::new());
        return Ok(is_due(trial, reserve_ms));
    };
    // The way to a plan within the budget leads through plans beyond it.
    let criteria = Criteria { budget: None, ..study.criteria.clone() };
    let economics = Economics { operating_cost: false, ..study.economics.clone() };
    let unbounded = Study { criteria, economics, ..study.clone() };
    let mut cheapest = Vec::new();
    if study.economics.shedding_dollars_per_mwh.is_none() {
        let easier = Model::new(&unbounded)?;
        cheapest = roam(Walker::scouting(trial, &easier, true)?, Vec::new());
    }
    if let Some(found) = cheapest.first().filter(|_| trial.best().is_none()) {
        let needed = figure(trial.assess(&found.choice, Cutoff::NONE).cost.investment);
        let (budget, unit) = (figure(budget), &study.network.cost_unit);
        let note = format!(
            "The budget of {budget} is too small for the cheapest plan found, which costs {needed} {unit}"
        );
        trial.result.notes.push(format!("{}.", note.trim_end()));
    } else if trial.model.weighs_running() {
        let starts = trial.best().cloned().into_iter().collect();
        roam(Walker::new(trial), starts);
    }
    Ok(is_due(trial, reserve_ms))
}

/// Good plans for the trial's study under lossless DC physics, cheapest first, from at most
/// `evaluations` assessments. They meet its security level, but need meet no other criterion.
pub fn seeds(trial: &mut Trial, evaluations: u32) -> Result<Vec<Choice>, Refusal> {
    let study = trial.model.study;
    let criteria = Criteria { security: study.criteria.security, ..Criteria::default() };
    let economics = Economics { annualise: study.economics.annualise.clone(), ..Economics::default() };
    let linear = Study { physics: Physics::Dc, criteria, economics, ..study.clone() };
    let model = Model::new(&linear)?;
    let mut walker = Walker::scouting(trial, &model, false)?;
    walker.allowance = evaluations;
    Ok(walker.roam(Vec::new(), RUNS_FOR_SEEDS).into_iter().map(|found| found.choice).collect())
}

impl Walker<'_, '_> {
    /// Anneals from one start after another, and returns the best plans of those runs, cheapest first.
    fn roam(&mut self, mut starts: Vec<Choice>, patience: usize) -> Vec<Found> {
        let mut elite: Vec<Found> = Vec::new();
        let (mut runs, mut best_run) = (0, 0);
        while runs < patience + 2 * best_run && !self.is_over() {
            // A repair only adds, so one cheap item that breaks a cap can doom it. Until a start
            // succeeds, each strays further from the true prices.
            let boldness = if elite.is_empty() { runs as f64 } else { 1.0 };
            let taste = if runs == 0 { self.plain_taste() } else { self.draw_taste(boldness) };
            runs += 1;
            let start = starts.pop().unwrap_or_else(|| self.model.space.empty());
            let Some(found) = self.repair(start, &taste, Ceiling::NONE) else { continue };
            let found = self.by_regions(found);
            let found = self.polish(found);
            let found = self.anneal(found, &elite);
            if elite.first().is_none_or(|best| found.cost <= best.to_beat()) {
                best_run = runs - 1;
            }
            let is_free = found.cost == 0.0;
            if elite.iter().all(|known| known.choice != found.choice) {
                elite.insert(elite.partition_point(|known| known.cost <= found.cost), found);
                elite.truncate(ELITE);
            }
            if is_free || self.items() == 0 {
                break;
            }
        }
        elite
    }

    pub(super) fn anneal(&mut self, mut current: Found, elite: &[Found]) -> Found {
        let (mut best, mut idle) = (current.clone(), 0);
        while !self.is_over() && self.items() > 0 {
            let genes = built(&best.choice);
            if idle > PATIENCE * genes.len() + 10 {
                break;
            }
            idle += 1;
            self.settled.clear();
            let typical = genes.iter().map(|gene| self.prices[gene % self.items()]).sum::<f64>()
                / genes.len().max(1) as f64;
            let cutoff = current.cost - TEMPERATURE * typical * self.trial.random.random::<f64>().ln();
            let partner =
                elite.choose(&mut self.trial.random).filter(|_| self.trial.random.random_bool(MERGE_CHANCE));
            let next = match partner {
                Some(partner) => self.merge(&current, partner),
                None => self.rebuild(&current, typical),
            };
            let Some(mut next) = next.filter(|next| next.choice != current.choice) else { continue };
            if next.cost < cutoff + WORTH_SWAPPING * typical {
                next = self.descend(next);
            }
            if next.cost <= best.to_beat() {
                (best, idle) = (next.clone(), 0);
            }
            if next.cost <= cutoff {
                current = next;
            }
        }
        self.settled.clear();
        if built(&best.choice).len() > MOST_REVISITED { self.polish(best) } else { best }
    }

    fn draw_taste(&mut self, boldness: f64) -> Taste {
        let spread = self.trial.random.random_range(0.1..1.0);
        let prices =
            (0..self.items()).map(|item| self.prices[item] * self.jitter(spread * boldness)).collect();
        let by_relief = self.trial.random.random_bool(0.5);
        let offered = !self.model.study.equipment.compensation.is_empty();
        let steers = offered && self.trial.random.random_bool(STEER_CHANCE);
        Taste { prices, by_relief, steers, spread, hasty: true }
    }

    /// Takes out a few items, mostly near each other, perhaps forces one in, and repairs.
    fn rebuild(&mut self, current: &Found, typical: f64) -> Option<Found> {
        let (mut choice, mut taste, items) = (current.choice.clone(), self.draw_taste(1.0), self.items());
        let mut genes = built(&choice);
        let centre = genes.choose(&mut self.trial.random).map_or(0, |gene| gene % items);
        let hops = self.places.hops_from(centre);
        let blur = *[1.0, 3.0, 100.0].choose(&mut self.trial.random)?;
        let blurred = |&gene: &usize| (hops[gene % items] + blur * self.trial.random.random::<f64>(), gene);
        let mut nearest: Vec<(f64, usize)> = genes.iter().map(blurred).collect();
        nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        genes = nearest.into_iter().map(|(_, gene)| gene).collect();
        self.settled.resize(choice.len(), false);
        genes.iter().skip(MOST_REVISITED).for_each(|&gene| self.settled[gene] = true);
        genes.truncate(self.trial.random.random_range(1..=MOST_RUINED));
        let mut room = OVERSPEND * typical;
        for gene in genes {
            let whole = self.trial.random.random_bool(0.5);
            loop {
                self.remove(&mut choice, gene);
                room += self.prices[gene % items];
                if !whole || choice[gene] == 0 {
                    break;
                }
            }
            if self.trial.random.random_bool(SHUN_CHANCE) {
                taste.prices[gene % items] *= 4.0;
            }
        }
        let mut forced = None;
        if self.trial.random.random_bool(FORCE_CHANCE) {
            let drawn = (0..3).map(|_| self.trial.random.random_range(0..items));
            let (item, stages) =
                (drawn.min_by(|&a, &b| hops[a].total_cmp(&hops[b]))?, self.model.space.stages);
            let stage = self.trial.random.random_range(0..stages);
            forced = self.add(&mut choice, stage, item).then_some(item);
        }
        // Where running counts, a repaired plan may be far too dear until it is extended.
        let rise = OVERSPEND * typical + forced.map_or(0.0, |item| self.prices[item]);
        let cost = if self.weighs_running() { f64::INFINITY } else { current.cost + rise };
        let found = self.repair(choice, &taste, Ceiling { added: room, cost })?;
        Some(self.prune(found, taste.spread, forced))
    }

    /// Builds what either of two plans builds, and prunes.
    fn merge(&mut self, one: &Found, other: &Found) -> Option<Found> {
        let (space, items) = (&self.model.space, self.items());
        let mut choice = one.choice.clone();
        for stage in 0..space.stages {
            let (has, wanted) = (space.standing(&choice, stage), space.standing(&other.choice, stage));
            for item in 0..items {
                for _ in has[item]..wanted[item] {
                    self.add(&mut choice, stage, item);
                }
            }
        }
        let taste = self.draw_taste(1.0);
        let found = self.repair(choice, &taste, Ceiling::NONE)?;
        Some(self.prune(found, taste.spread, None))
    }
}
