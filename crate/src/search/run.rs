//! What the searches over real positions share: the problem, the budget and the best so far.

use super::variance::Variance;
use super::{Parameters, bees, hybrid, particles, sine_cosine, snake};
use crate::numeric::random::Random;
use rand::RngExt;
use std::convert::Infallible;

/// The search must stop: its budget is spent, or its problem has had enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Over;

/// A search loops until it is over, so it has no other result.
pub(super) type Endless = Result<Infallible, Over>;

/// A function to minimise over a box.
pub trait Landscape {
    /// The least and the greatest value of each coordinate.
    fn bounds(&self) -> Vec<[f64; 2]>;

    /// The fitness, which is never negative. Once it is known to be no less than `bar`, any value
    /// from `bar` up will do.
    fn fitness(&mut self, position: &[f64], bar: f64) -> Result<f64, Over>;

    /// A position for the first agent, instead of a random one.
    fn start(&self) -> Option<Vec<f64>> {
        None
    }
}

/// A position and its fitness.
#[derive(Clone, Debug, PartialEq)]
pub struct Agent {
    pub position: Vec<f64>,
    pub fitness: f64,
}

/// What a search ends with.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub best: Agent,
    /// The population's variance, summed over coordinates and averaged over generations.
    pub variance: f64,
}

/// A search that moves real positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swarm {
    Snake,
    SineCosine,
    ParallelHybrid,
    SeriesHybrid,
    Particles,
    Bees,
}

impl Swarm {
    /// Searches until `budget` positions have been judged, or the landscape says that it is over.
    pub fn minimise(
        self,
        landscape: &mut dyn Landscape,
        parameters: &Parameters,
        budget: u32,
        random: &mut Random,
    ) -> Found {
        let bounds = landscape.bounds();
        let best = Agent { position: bounds.iter().map(|[low, _]| *low).collect(), fitness: f64::INFINITY };
        let variance = Variance::default();
        let mut run = Run { parameters, random, bounds, best, landscape, budget, spent: 0, variance };
        let Err(Over) = match self {
            Self::Snake => snake::search(&mut run),
            Self::SineCosine => sine_cosine::search(&mut run),
            Self::ParallelHybrid => hybrid::parallel(&mut run),
            Self::SeriesHybrid => hybrid::series(&mut run),
            Self::Particles => particles::search(&mut run),
            Self::Bees => bees::search(&mut run),
        };
        Found { best: run.best, variance: run.variance.mean() }
    }
}

/// One search in progress.
pub(super) struct Run<'a> {
    pub parameters: &'a Parameters,
    pub random: &'a mut Random,
    pub bounds: Vec<[f64; 2]>,
    pub best: Agent,
    landscape: &'a mut dyn Landscape,
    budget: u32,
    spent: u32,
    variance: Variance,
}

impl Run<'_> {
    /// The papers' t / T. Counting evaluations, not iterations, gives every method the same budget.
    pub fn progress(&self) -> f64 {
        f64::from(self.spent) / f64::from(self.budget)
    }

    /// Brings a position within bounds and judges it. Its fitness is exact only if below `bar`.
    pub fn judge(&mut self, mut position: Vec<f64>, bar: f64) -> Result<Agent, Over> {
        if self.spent >= self.budget {
            return Err(Over);
        }
        self.spent += 1;
        position.iter_mut().zip(&self.bounds).for_each(|(x, &[low, high])| *x = x.clamp(low, high));
        let agent = Agent { fitness: self.landscape.fitness(&position, bar)?, position };
        if agent.fitness < self.best.fitness {
            self.best.clone_from(&agent);
        }
        Ok(agent)
    }

    /// Moves an agent to `position` if that is better, and says whether it was.
    pub fn improve(&mut self, agent: &mut Agent, position: Vec<f64>) -> Result<bool, Over> {
        let moved = self.judge(position, agent.fitness)?;
        let better = moved.fitness < agent.fitness;
        if better {
            *agent = moved;
        }
        Ok(better)
    }

    /// Random agents, as many as the parameters say or else `default`, each judged against `bar`.
    pub fn populate(&mut self, default: usize, bar: fn(&Self) -> f64) -> Result<Vec<Agent>, Over> {
        let mut start = self.landscape.start();
        (0..self.parameters.population_or(default))
            .map(|_| {
                let position = start.take().unwrap_or_else(|| self.anywhere());
                self.judge(position, bar(self))
            })
            .collect()
    }

    /// Notes the spread of one generation.
    pub fn observe(&mut self, agents: &[Agent]) {
        self.variance.observe(agents.iter().map(|agent| &agent.position[..]));
    }

    pub fn anywhere(&mut self) -> Vec<f64> {
        self.position(Self::coordinate)
    }

    /// A position, made one coordinate at a time.
    pub fn position(&mut self, mut coordinate: impl FnMut(&mut Self, usize) -> f64) -> Vec<f64> {
        (0..self.bounds.len()).map(|axis| coordinate(self, axis)).collect()
    }

    /// A uniform value within the bounds of one axis.
    pub fn coordinate(&mut self, axis: usize) -> f64 {
        let [low, high] = self.bounds[axis];
        low + (high - low) * self.uniform()
    }

    pub fn uniform(&mut self) -> f64 {
        self.random.random()
    }

    pub fn sign(&mut self) -> f64 {
        if self.random.random() { 1.0 } else { -1.0 }
    }

    pub fn index(&mut self, count: usize) -> usize {
        self.random.random_range(0..count)
    }
}

/// The bar of a fitness that must be exact.
pub(super) fn no_bar(_: &Run) -> f64 {
    f64::INFINITY
}

/// The index of the agent with the least fitness.
pub(super) fn fittest(agents: &[Agent]) -> usize {
    (0..agents.len()).min_by(|&a, &b| agents[a].fitness.total_cmp(&agents[b].fitness)).unwrap_or(0)
}
