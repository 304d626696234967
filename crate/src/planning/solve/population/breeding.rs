//! A study as a problem for the Chu-Beasley genetic algorithm.

use super::{canonical, dc_twin, go_on, prices};
use crate::numeric::random::Random;
use crate::planning::evaluate::{Assessment, Cutoff};
use crate::planning::problem::Item;
use crate::planning::solve::Trial;
use crate::search::{Breeding, Gene, Over, Score};
use crate::study::Method;
use rand::RngExt;
use rand::seq::IndexedRandom;
use std::rc::Rc;

/// The constructive heuristic is deterministic, so each founder but the first sees the circuits'
/// prices multiplied by a random factor in this range.
const PRICE_NOISE: std::ops::Range<f64> = 0.3..1.7;

pub(super) struct PlanBreeding<'t, 'a> {
    trial: &'t mut Trial<'a>,
    prices: Vec<f64>,
    last: Rc<Assessment>,
}

impl<'t, 'a> PlanBreeding<'t, 'a> {
    pub fn new(trial: &'t mut Trial<'a>) -> Self {
        Self { prices: prices(trial.model), trial, last: Rc::default() }
    }

    /// Circuits by the Villasana-Garver heuristic. Where it cannot serve, repair builds from nothing.
    fn constructed(&self, random: &mut Random) -> Vec<u8> {
        let model = self.trial.model;
        let mut twin = dc_twin::of(model.study, Method::Constructive);
        if self.trial.result.evaluations > 0 {
            twin.network.corridors.iter_mut().for_each(|c| c.cost *= random.random_range(PRICE_NOISE));
        }
        dc_twin::solve(&twin, self.trial).ok().flatten().unwrap_or_else(|| model.space.empty())
    }
}

impl Breeding for PlanBreeding<'_, '_> {
    fn genes(&self) -> Vec<Gene> {
        let space = &self.trial.model.space;
        let describe = |gene: usize| {
            let item = space.item_of(gene);
            let (chromosome, locus) = match item {
                Item::Circuit { line } | Item::Compensation { line } => (0, line),
                Item::Storage { node } => (1, node),
                Item::Unit { offer, .. } => (2, offer),
            };
            Gene {
                most: space.bound(gene),
                is_type: matches!(item, Item::Compensation { .. }),
                chromosome,
                locus,
                price: self.prices[gene],
                later: Some(gene + space.items.len()).filter(|&later| later < space.genes()),
            }
        };
        (0..space.genes()).map(describe).collect()
    }

    /// Constructed circuits, and everything else at random.
    fn founder(&mut self, random: &mut Random) -> Vec<u8> {
        let model = self.trial.model;
        let (space, mut genes) = (&model.space, self.constructed(random));
        let mut sites = Vec::new();
        for (gene, item) in space.items.iter().enumerate() {
            match item {
                Item::Circuit { .. } => {}
                Item::Storage { .. } => sites.push(gene),
                _ => genes[gene] = random.random_range(0..=space.most[gene]),
            }
        }
        let most_sites = model.study.equipment.storage.as_ref().and_then(|offer| offer.max_sites);
        let chosen: Vec<usize> =
            sites.sample(random, most_sites.map_or(sites.len(), |most| most as usize)).copied().collect();
        for gene in sites {
            genes[gene] = if chosen.contains(&gene) { random.random_range(0..=space.most[gene]) } else { 0 };
        }
        genes
    }

    fn score(&mut self, genes: &[u8], cutoff: Score) -> Result<Score, Over> {
        go_on(self.trial)?;
        let cost = if cutoff.unfitness == 0.0 { cutoff.cost } else { f64::INFINITY };
        let choice = canonical(self.trial.model, genes.to_vec());
        self.last = self.trial.assess(&choice, Cutoff { cost, violation: cutoff.unfitness });
        let score = Score { unfitness: self.last.violation, cost: self.last.cost.total };
        Ok(if self.last.cut_short { Score::WORST } else { score })
    }

    /// The circuit that removes most violation for its price, in the first stage that fails.
    fn remedy(&self, genes: &[u8]) -> Option<usize> {
        let (space, stage) = (&self.trial.model.space, self.last.failed_stage);
        let standing = space.standing(genes, stage);
        let worth = |(index, item): (usize, &Item)| {
            let &Item::Circuit { line } = item else { return None };
            let gene = stage * space.items.len() + index;
            let relief = self.last.relief.get(line).filter(|&&relief| relief > 0.0)?;
            (standing[index] < space.most[index]).then(|| (gene, relief / self.prices[gene]))
        };
        let candidates = space.items.iter().enumerate().filter_map(worth);
        candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(gene, _)| gene)
    }
}
