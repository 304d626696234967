//! `auto`: ruin part of a plan, build it again at disturbed prices, prune, and keep it by annealing.

use super::repair::Taste;
use super::walker::{Found, Walker, built};
use crate::planning::notation::figure;
use crate::planning::{Bar, Choice, Item, Model, Refusal, Trial};
use crate::study::{Criteria, Economics, Physics, Study};
use rand::RngExt;
use rand::seq::IndexedRandom;
use std::collections::VecDeque;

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

/// How long a search goes on without finding anything better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::planning::dc) enum Effort {
    /// Enough to hand the exact model a good start.
    Brief,
    Full,
}

/// Searches the trial's study.
pub(in crate::planning::dc) fn auto(trial: &mut Trial, effort: Effort) -> Result<(), Refusal> {
    let study = trial.model.study;
    trial.set_budget(u32::MAX);
    let Some(budget) = study.criteria.budget else {
        Walker::new(trial).roam(Vec::new(), effort);
        return Ok(());
    };
    // The way to a plan within the budget leads through plans beyond it.
    let criteria = Criteria { budget: None, ..study.criteria.clone() };
    let shedding_dollars_per_mwh = study.economics.shedding_dollars_per_mwh;
    let weighs_running = study.economics.operating_cost || shedding_dollars_per_mwh.is_some();
    let economics = Economics { operating_cost: false, ..study.economics.clone() };
    let unbounded = Study { criteria, economics, ..study.clone() };
    let mut cheapest = Vec::new();
    if shedding_dollars_per_mwh.is_none() {
        let easier = Model::new(&unbounded)?;
        cheapest = Walker::scouting(trial, &easier, true)?.roam(Vec::new(), effort);
    }
    if let Some(found) = cheapest.first().filter(|_| trial.best().is_none()) {
        let needed = figure(trial.assess(&found.choice, Bar::NONE).cost.investment);
        let (budget, unit) = (figure(budget), &study.network.cost_unit);
        let note = format!(
            "The budget of {budget} is too small for the cheapest plan found, which costs {needed} {unit}"
        );
        trial.result.notes.push(format!("{}.", note.trim_end()));
    } else if weighs_running {
        let starts = trial.best().cloned().into_iter().collect();
        Walker::new(trial).roam(starts, effort);
    }
    Ok(())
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
    Ok(walker.roam(Vec::new(), Effort::Brief).into_iter().map(|found| found.choice).collect())
}

impl Walker<'_, '_> {
    /// Anneals from one start after another, and returns the best plans of those runs, cheapest first.
    fn roam(&mut self, mut starts: Vec<Choice>, effort: Effort) -> Vec<Found> {
        let (mut elite, places): (Vec<Found>, _) = (Vec::new(), Places::new(self.model));
        let (mut runs, mut best_run) = (0, 0);
        let patience = if effort == Effort::Brief { 2 } else { 12 };
        while runs < patience + 2 * best_run && !self.is_over() {
            let taste = if runs == 0 { self.plain_taste() } else { self.draw_taste() };
            runs += 1;
            let start = starts.pop().unwrap_or_else(|| self.model.space.empty());
            let Some(found) = self.repair(start, &taste, f64::INFINITY) else { continue };
            let found = self.prune(found, 0.0, None);
            let found = self.descend(found);
            let found = self.anneal(found, &elite, &places);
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

    fn anneal(&mut self, mut current: Found, elite: &[Found], places: &Places) -> Found {
        let (mut best, mut idle) = (current.clone(), 0);
        while !self.is_over() && self.items() > 0 {
            let genes = built(&best.choice);
            if idle > PATIENCE * genes.len() + 10 {
                break;
            }
            idle += 1;
            let typical = genes.iter().map(|gene| self.prices[gene % self.items()]).sum::<f64>()
                / genes.len().max(1) as f64;
            let bar = current.cost - TEMPERATURE * typical * self.trial.random.random::<f64>().ln();
            let partner =
                elite.choose(&mut self.trial.random).filter(|_| self.trial.random.random_bool(MERGE_CHANCE));
            let next = match partner {
                Some(partner) => self.merge(&current, partner),
                None => self.rebuild(&current, typical, places),
            };
            let Some(mut next) = next.filter(|next| next.choice != current.choice) else { continue };
            if next.cost < bar + WORTH_SWAPPING * typical {
                next = self.descend(next);
            }
            if next.cost <= best.to_beat() {
                (best, idle) = (next.clone(), 0);
            }
            if next.cost <= bar {
                current = next;
            }
        }
        best
    }

    fn draw_taste(&mut self) -> Taste {
        let spread = self.trial.random.random_range(0.1..1.0);
        let prices = (0..self.items()).map(|item| self.prices[item] * self.jitter(spread)).collect();
        Taste { prices, by_relief: self.trial.random.random_bool(0.5), spread }
    }

    /// Takes out a few items, mostly near each other, perhaps forces one in, and repairs.
    fn rebuild(&mut self, current: &Found, typical: f64, places: &Places) -> Option<Found> {
        let (mut choice, mut taste, items) = (current.choice.clone(), self.draw_taste(), self.items());
        let mut genes = built(&choice);
        let centre = genes.choose(&mut self.trial.random).map_or(0, |gene| gene % items);
        let hops = places.hops_from(centre);
        let blur = *[1.0, 3.0, 100.0].choose(&mut self.trial.random)?;
        genes.sort_by_cached_key(|gene| {
            ((hops[gene % items] + blur * self.trial.random.random::<f64>()) * 1e3) as u64
        });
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
        let found = self.repair(choice, &taste, room)?;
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
        let taste = self.draw_taste();
        let found = self.repair(choice, &taste, f64::INFINITY)?;
        Some(self.prune(found, taste.spread, None))
    }
}

/// Where the items stand on the graph of all corridors.
struct Places {
    neighbours: Vec<Vec<usize>>,
    /// By item: its two nodes, or its one node twice.
    ends: Vec<[usize; 2]>,
}

impl Places {
    fn new(model: &Model) -> Self {
        let grid = model.grid();
        let mut neighbours = vec![Vec::new(); grid.nodes.len()];
        for line in grid.lines.iter().filter(|line| line.usable) {
            neighbours[line.from].push(line.to);
            neighbours[line.to].push(line.from);
        }
        let ends = model.space.items.iter().map(|item| match *item {
            Item::Circuit { line } | Item::Compensation { line } => {
                [grid.lines[line].from, grid.lines[line].to]
            }
            Item::Storage { node } | Item::Unit { node, .. } => [node; 2],
        });
        Self { neighbours, ends: ends.collect() }
    }

    /// By item: the mean number of corridors from its ends to another item's.
    fn hops_from(&self, item: usize) -> Vec<f64> {
        let far = self.neighbours.len() as f64;
        let (mut hops, mut queue) = (vec![far; self.neighbours.len()], VecDeque::from(self.ends[item]));
        queue.iter().for_each(|&node| hops[node] = 0.0);
        while let Some(node) = queue.pop_front() {
            for &next in &self.neighbours[node] {
                if hops[next] == far {
                    hops[next] = hops[node] + 1.0;
                    queue.push_back(next);
                }
            }
        }
        self.ends.iter().map(|&[a, b]| (hops[a] + hops[b]) / 2.0).collect()
    }
}
