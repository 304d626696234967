//! A study as a problem for the Chu-Beasley genetic algorithm.

use super::{dc_twin, go_on};
use crate::numeric::random::Random;
use crate::planning::evaluate::{Assessment, Cutoff};
use crate::planning::problem::Place;
use crate::planning::solve::{Trial, moves, prices};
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
        Self { prices: prices::least(trial.model), trial, last: Rc::default() }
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
            let candidate = space.of(gene);
            // The paper's three chromosomes: what stands on lines, storage, and generation.
            let (chromosome, locus) = match candidate.place {
                Place::Line(line) => (0, line),
                Place::Node(_) => (if candidate.is_store() { 1 } else { 2 }, gene % space.candidates.len()),
            };
            Gene {
                most: candidate.most,
                is_type: candidate.is_type(),
                chromosome,
                locus,
                price: self.prices[gene],
                later: moves::next_stage(space, gene),
            }
        };
        (0..space.genes()).map(describe).collect()
    }

    /// Constructed circuits, and everything else at random.
    fn founder(&mut self, random: &mut Random) -> Vec<u8> {
        let model = self.trial.model;
        let (space, mut genes) = (&model.space, self.constructed(random));
        let mut sites = Vec::new();
        for (gene, candidate) in space.candidates.iter().enumerate() {
            if candidate.is_store() {
                sites.push(gene);
            } else if candidate.circuit_line().is_none() {
                genes[gene] = random.random_range(0..=candidate.most);
            }
        }
        let chosen: Vec<usize> =
            sites.sample(random, moves::most_sites(model).unwrap_or(sites.len())).copied().collect();
        for gene in sites {
            genes[gene] = if chosen.contains(&gene) { random.random_range(0..=space.most[gene]) } else { 0 };
        }
        genes
    }

    fn score(&mut self, genes: &[u8], cutoff: Score) -> Result<Score, Over> {
        go_on(self.trial)?;
        let cost = if cutoff.unfitness == 0.0 { cutoff.cost } else { f64::INFINITY };
        let choice = moves::canonical(&self.trial.model.space, genes.to_vec());
        self.last = self.trial.assess(&choice, Cutoff { cost, violation: cutoff.unfitness });
        let score = Score { unfitness: self.last.violation, cost: self.last.cost.total };
        Ok(if self.last.cut_short { Score::WORST } else { score })
    }

    /// The circuit that removes most violation for its price, in the first stage that fails.
    fn remedy(&self, genes: &[u8]) -> Option<usize> {
        let (space, stage) = (&self.trial.model.space, self.last.failed_stage);
        let standing = space.standing(genes, stage);
        let worth = |item: usize| {
            let (gene, line) = (stage * standing.len() + item, space.of(item).circuit_line()?);
            let relief = self.last.relief.get(line).filter(|&&relief| relief > 0.0)?;
            (standing[item] < space.most[item]).then(|| (gene, relief / self.prices[gene]))
        };
        let candidates = (0..standing.len()).filter_map(worth);
        candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(gene, _)| gene)
    }
}
