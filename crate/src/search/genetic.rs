//! The Chu-Beasley genetic algorithm, by section 4 of the Beasley paper.

use super::Parameters;
use super::run::{Endless, Over};
use super::variance::Variance;
use crate::numeric::random::Random;
use rand::RngExt;
use rand::seq::{IndexedRandom, index};

/// A repair gives up after this many changes in a row that bring it no nearer to feasible.
const REPAIR_PATIENCE: u32 = 4;

/// One integer decision (4.1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gene {
    pub most: u8,
    /// Whether its values name types rather than count things.
    pub is_type: bool,
    /// Each chromosome is cut at a point of its own, and genes at one locus stay together.
    pub chromosome: usize,
    pub locus: usize,
    /// The price of one more. The dearest is removed first.
    pub price: f64,
    /// The gene that builds the same thing one stage later.
    pub later: Option<usize>,
}

/// The paper's unfitness and fitness, compared in that order. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    pub unfitness: f64,
    pub cost: f64,
}

impl Score {
    pub const WORST: Self = Self { unfitness: f64::INFINITY, cost: f64::INFINITY };
}

/// A problem in integer genes, where a solution may be infeasible.
pub trait Breeding {
    fn genes(&self) -> Vec<Gene>;

    /// A member of the first generation, by a constructive heuristic (4.2).
    fn founder(&mut self, random: &mut Random) -> Vec<u8>;

    /// Once the score is known to be worse than `bar`, [`Score::WORST`] will do.
    fn score(&mut self, genes: &[u8], bar: Score) -> Result<Score, Over>;

    /// The gene whose increase does most for the infeasible solution last scored, if any is known.
    fn remedy(&self, genes: &[u8]) -> Option<usize>;
}

#[derive(Clone)]
struct Individual {
    genes: Vec<u8>,
    score: Score,
}

/// Breeds until the problem says that it is over, and returns the population's mean variance.
/// The problem sees every solution, so it keeps the best.
pub fn evolve(problem: &mut dyn Breeding, parameters: &Parameters, random: &mut Random) -> f64 {
    let (genes, variance) = (problem.genes(), Variance::default());
    let mut evolution = Evolution { problem, parameters, random, genes, population: Vec::new(), variance };
    let Err(Over) = evolution.run();
    evolution.variance.mean()
}

struct Evolution<'a> {
    problem: &'a mut dyn Breeding,
    parameters: &'a Parameters,
    random: &'a mut Random,
    genes: Vec<Gene>,
    population: Vec<Individual>,
    variance: Variance,
}

impl Evolution<'_> {
    fn run(&mut self) -> Endless {
        for _ in 0..self.capacity() {
            let founder = self.problem.founder(self.random);
            let mut founder = self.repair(founder)?;
            // A heuristic often repeats itself, and a population of twins cannot breed anything new.
            if self.is_twin(&founder) && !self.genes.is_empty() {
                let changes = self.random.random_range(1..=self.genes.len().div_ceil(2));
                self.mutate(&mut founder.genes, changes);
                founder = self.repair(founder.genes)?;
            }
            self.admit(founder);
        }
        loop {
            self.variance.observe(self.population.iter().map(|member| &member.genes[..]));
            let parents = [self.select(), self.select()];
            let mut genes = self.recombine(parents)?;
            self.mutate(&mut genes, self.share(self.parameters.mutation_rate));
            let mut child = self.repair(genes)?;
            self.trim(&mut child)?;
            self.admit(child);
        }
    }

    fn capacity(&self) -> usize {
        self.parameters.population_or(20)
    }

    /// The winner of a tournament (4.3).
    fn select(&mut self) -> Vec<u8> {
        let entrants = self.population.sample(self.random, self.parameters.tournament as usize);
        let winner = entrants.reduce(|best, next| if next.score < best.score { next } else { best });
        winner.map(|winner| winner.genes.clone()).unwrap_or_default()
    }

    /// Swaps the parents' genes beyond one point of each chromosome, and keeps the better child (4.4).
    fn recombine(&mut self, [mut first, mut second]: [Vec<u8>; 2]) -> Result<Vec<u8>, Over> {
        for chromosome in 0..self.genes.iter().map(|gene| gene.chromosome + 1).max().unwrap_or(0) {
            let own: Vec<usize> =
                (0..self.genes.len()).filter(|&gene| self.genes[gene].chromosome == chromosome).collect();
            let Some(&cut) = own.choose(self.random) else { continue };
            for &gene in own.iter().filter(|&&gene| self.genes[gene].locus > self.genes[cut].locus) {
                std::mem::swap(&mut first[gene], &mut second[gene]);
            }
        }
        let score = self.problem.score(&first, Score::WORST)?;
        Ok(if self.problem.score(&second, score)? < score { second } else { first })
    }

    /// Changes `count` of the genes (4.5).
    fn mutate(&mut self, genes: &mut [u8], count: usize) {
        for gene in index::sample(self.random, genes.len(), count) {
            self.nudge(genes, gene);
        }
    }

    /// One more, one fewer, or another type.
    fn nudge(&mut self, genes: &mut [u8], gene: usize) {
        let (value, Gene { most, is_type, .. }) = (genes[gene], self.genes[gene]);
        genes[gene] = match value {
            _ if is_type => (value + self.random.random_range(1..=most)) % (most + 1),
            0 => 1,
            _ if value == most || self.random.random() => value - 1,
            _ => value + 1,
        };
    }

    /// Adds what helps most until the solution is feasible (4.6.1). Where the problem knows of no
    /// remedy, tries random changes to the nearest solution so far.
    fn repair(&mut self, mut genes: Vec<u8>) -> Result<Individual, Over> {
        let mut nearest =
            Individual { score: self.problem.score(&genes, Score::WORST)?, genes: genes.clone() };
        let mut failures = 0;
        while nearest.score.unfitness > 0.0 && failures < REPAIR_PATIENCE && !genes.is_empty() {
            if let Some(gene) = self.problem.remedy(&genes) {
                genes[gene] += 1;
            } else {
                genes.clone_from(&nearest.genes);
                let gene = self.random.random_range(0..genes.len());
                self.nudge(&mut genes, gene);
            }
            let score = self.problem.score(&genes, Score::WORST)?;
            failures += 1;
            if score.unfitness < nearest.score.unfitness {
                (nearest, failures) = (Individual { genes: genes.clone(), score }, 0);
            }
        }
        Ok(nearest)
    }

    /// Removes what is not needed, dearest first, and puts off what is not needed yet (4.6.2).
    fn trim(&mut self, child: &mut Individual) -> Result<(), Over> {
        let mut order: Vec<usize> = (0..self.genes.len()).collect();
        order.sort_by(|&a, &b| self.genes[b].price.total_cmp(&self.genes[a].price));
        for gene in order {
            let Gene { is_type, later, .. } = self.genes[gene];
            while child.genes[gene] > 0 {
                let mut fewer = child.genes.clone();
                let taken = if is_type { fewer[gene] } else { 1 };
                fewer[gene] -= taken;
                let put_off = later.map(|later| {
                    let mut genes = fewer.clone();
                    genes[later] = (genes[later] + taken).min(self.genes[later].most);
                    genes
                });
                if !self.adopt_first_better(child, [Some(fewer), put_off])? {
                    break;
                }
            }
        }
        Ok(())
    }

    fn adopt_first_better(
        &mut self,
        child: &mut Individual,
        options: [Option<Vec<u8>>; 2],
    ) -> Result<bool, Over> {
        for genes in options.into_iter().flatten() {
            let score = self.problem.score(&genes, child.score)?;
            if score < child.score {
                *child = Individual { genes, score };
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A newcomer that differs enough from every member takes a free place, or else the worst
    /// member's if it is better (4.7).
    fn admit(&mut self, newcomer: Individual) {
        if self.is_twin(&newcomer) {
            return;
        }
        if self.population.len() < self.capacity() {
            return self.population.push(newcomer);
        }
        let worst = self
            .population
            .iter_mut()
            .reduce(|worst, next| if next.score > worst.score { next } else { worst });
        if let Some(worst) = worst.filter(|worst| newcomer.score < worst.score) {
            *worst = newcomer;
        }
    }

    /// Whether it is too like some member.
    fn is_twin(&self, newcomer: &Individual) -> bool {
        let enough = self.share(self.parameters.diversity_rate).max(1);
        let differences =
            |member: &Individual| member.genes.iter().zip(&newcomer.genes).filter(|(a, b)| a != b).count();
        self.population.iter().any(|member| differences(member) < enough)
    }

    /// A share of the genes, rounded up.
    fn share(&self, rate: f64) -> usize {
        (rate * self.genes.len() as f64).ceil() as usize
    }
}
