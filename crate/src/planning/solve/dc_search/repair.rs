//! Adds items, one at a time, until a choice is feasible.

use super::hybrid::Want;
use super::improve::LARGE_PLAN;
use super::walker::{Found, Walker, built};
use crate::planning::evaluate::{Assessment, Cutoff};
use crate::planning::problem::{Choice, Item};
use rand::RngExt;

/// Items tried at each step where only the assessment can tell what helps.
const TRIED_BY_RELIEF: usize = 5;
const TRIED_AT_RANDOM: usize = 3;

/// The share of the violation that one compensation must remove.
const LEAST_STEERED: f64 = 0.05;

/// Where the hybrid model wants more items than this, a hasty repair adds half the rest at once.
const MOST_ONE_BY_ONE: usize = 24;

/// Each step solves the whole grid, so one with more buses than this takes fewer items one by one.
const PATIENT_BUSES: usize = 250;

/// How a repair picks its items.
#[derive(Clone, Debug)]
pub(super) struct Taste {
    /// By item: the price as this repair sees it.
    pub prices: Vec<f64>,
    /// Whether to go by relief, which is quick, before the hybrid model, which sees whole paths.
    pub by_relief: bool,
    /// Whether to steer power by series compensation for as long as that helps, which the hybrid model cannot.
    pub steers: bool,
    /// How much chance disturbs each pick.
    pub spread: f64,
    /// Whether one step may add many items, which a large grid needs.
    pub hasty: bool,
}

/// Where a repair gives up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ceiling {
    /// The price of what it adds.
    pub added: f64,
    /// The cost of the whole plan.
    pub cost: f64,
}

impl Ceiling {
    pub const NONE: Self = Self { added: f64::INFINITY, cost: f64::INFINITY };
}

/// An item that a repair added.
pub(super) struct Pick {
    pub item: usize,
    /// The power that the hybrid model put on it, if it chose.
    pub power: Option<f64>,
}

impl Walker<'_, '_> {
    pub(super) fn plain_taste(&self) -> Taste {
        Taste { prices: self.prices.clone(), by_relief: false, steers: false, spread: 0.0, hasty: true }
    }

    /// Repairs a choice at the true prices and prunes it.
    pub fn complete(&mut self, choice: Choice) -> Option<Found> {
        let found = self.repair(choice, &self.plain_taste(), Ceiling::NONE)?;
        Some(self.prune(found, 0.0, None))
    }

    pub(super) fn repair(&mut self, mut choice: Choice, taste: &Taste, ceiling: Ceiling) -> Option<Found> {
        let mut room = ceiling.added;
        while room >= 0.0 && !self.is_over() {
            let assessment = self.assess(&choice, Cutoff::feasible_within(ceiling.cost));
            if assessment.cost.total > ceiling.cost {
                return None;
            }
            if assessment.is_feasible() {
                return Some(Found { choice, cost: assessment.cost.total });
            }
            let steers = taste.steers && assessment.worst_state.is_some();
            let item = match steers.then(|| self.steer(&mut choice, taste, ceiling.cost)).flatten() {
                Some(item) => item,
                None => self.mend(&mut choice, &assessment, taste)?.item,
            };
            room -= self.prices[item];
        }
        None
    }

    /// Adds the item that promises most, with others if hasty. None if nothing can be added, or a cap is broken.
    pub(super) fn mend(
        &mut self,
        choice: &mut Choice,
        assessment: &Assessment,
        taste: &Taste,
    ) -> Option<Pick> {
        let stage = assessment.failed_stage;
        if self.model.study.criteria.budget.is_some_and(|budget| assessment.cost.investment > budget) {
            return None;
        }
        let Some(key) = assessment.worst_state else { return self.mend_by_trial(choice, taste) };
        let regional = key.outage.filter(|_| taste.hasty && self.is_sprawling(choice, 0));
        if let Some(item) = regional.and_then(|outage| self.secure_region(choice, outage)) {
            return Some(Pick { item, power: None });
        }
        if taste.by_relief {
            let ranked = self.by_relief(assessment, taste);
            if let Some(item) = ranked.into_iter().find(|&item| self.add(choice, stage, item)) {
                return Some(Pick { item, power: None });
            }
        }
        let standing = self.model.space.standing(choice, stage);
        let wants = self.hybrid.wants(self.model, stage, &standing, key, &taste.prices);
        let by_amount = taste.spread > 0.0 && self.trial.random.random_bool(0.5);
        let score = |want: Want| {
            ((if by_amount { want.amount } else { want.power }) * self.jitter(taste.spread), want)
        };
        let mut ranked: Vec<(f64, Want)> = wants.into_iter().map(score).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let batch = if taste.hasty { self.batch(choice, ranked.len()) } else { 0 };
        for (_, want) in ranked.drain(..batch) {
            self.add(choice, stage, want.item);
        }
        match ranked.into_iter().find(|(_, want)| self.add(choice, stage, want.item)) {
            Some((_, want)) => Some(Pick { item: want.item, power: Some(want.power) }),
            None => self.mend_by_trial(choice, taste),
        }
    }

    /// Compensates a line that the duals want more power on, if that removes enough of the violation.
    fn steer(&mut self, choice: &mut Choice, taste: &Taste, cost: f64) -> Option<usize> {
        let (lines, space) = (&self.model.grid().lines, &self.model.space);
        // More than a circuit carries is beyond steering, and slow to add up over the outages.
        let ratings = lines.iter().map(|line| line.rating).filter(|own| own.is_finite());
        let most = ratings.clone().sum::<f64>() / ratings.count().max(1) as f64;
        let now = self.assess(choice, Cutoff { violation: most, ..Cutoff::NONE });
        if now.violation > most {
            return None;
        }
        let standing = space.standing(choice, now.failed_stage);
        let stands = |line: usize| {
            lines[line].is_closed()
                || space.position(Item::Circuit { line }).is_some_and(|item| standing[item] > 0)
        };
        let mut ranked: Vec<(f64, usize)> = Vec::new();
        for (item, &kind) in space.items.iter().enumerate() {
            let Item::Compensation { line } = kind else { continue };
            let relief = now.relief.get(line).copied().unwrap_or(0.0);
            if relief > LEAST_STEERED * now.violation && stands(line) {
                ranked.push((relief / taste.prices[item] * self.jitter(taste.spread), item));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let violation = (1.0 - LEAST_STEERED) * now.violation;
        for (_, item) in ranked.into_iter().take(TRIED_BY_RELIEF) {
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

    /// Whether this is a first plan so large that regions take a surplus out for less than it costs to avoid it.
    fn is_sprawling(&self, choice: &[u8], more: usize) -> bool {
        self.has_regions() && self.settled.is_empty() && built(choice).len() + more > LARGE_PLAN
    }

    /// How many of the items that the hybrid model wants are added before the step's own.
    fn batch(&self, choice: &[u8], wanted: usize) -> usize {
        if self.is_sprawling(choice, wanted) {
            return wanted.saturating_sub(1);
        }
        let singly = MOST_ONE_BY_ONE * PATIENT_BUSES / self.model.grid().nodes.len().max(PATIENT_BUSES);
        wanted.saturating_sub(singly) / 2
    }

    /// The circuits that promise relief, most for their price first.
    fn by_relief(&mut self, assessment: &Assessment, taste: &Taste) -> Vec<usize> {
        let mut ranked = Vec::new();
        for item in 0..self.items() {
            let relief = self.relief(assessment, item);
            if relief > 1e-6 * assessment.violation {
                ranked.push((relief / taste.prices[item] * self.jitter(taste.spread), item));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, item)| item).collect()
    }

    pub(super) fn relief(&self, assessment: &Assessment, item: usize) -> f64 {
        match self.model.space.items[item] {
            Item::Circuit { line } => assessment.relief.get(line).copied().unwrap_or(0.0),
            _ => 0.0,
        }
    }

    /// Assesses a few additions in full, and keeps the one that removes most violation for its price.
    fn mend_by_trial(&mut self, choice: &mut Choice, taste: &Taste) -> Option<Pick> {
        let (now, items) = (self.assess(choice, Cutoff::NONE), self.items());
        let mut ranked = self.by_relief(&now, taste);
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
            // Retyping compensation can go on for ever, so it must earn its place.
            if gain > 0.0 || !matches!(self.model.space.items[item], Item::Compensation { .. }) {
                tried.push((gain.max(0.0) / taste.prices[item].max(f64::MIN_POSITIVE), item, more));
            }
        }
        let (_, item, more) =
            tried.into_iter().reduce(|best, other| if other.0 > best.0 { other } else { best })?;
        *choice = more;
        Some(Pick { item, power: None })
    }
}
