//! What the search needs from a physics: a way from a plan that fails to one that does not.

use super::destroy::Partial;
use super::{Search, Solution};
use crate::planning::evaluate::Assessment;
use crate::planning::problem::{Choice, Model};
use rand::RngExt;
use std::ops::Range;

/// The range of [`Bias::spread`].
const SPREAD: Range<f64> = 0.1..1.0;

/// The repair heuristics of one physics.
pub trait Repair: Sized {
    /// Which of its heuristics one repair favours.
    type Tactics: Default;

    fn new(model: &Model) -> Self;

    fn effort(model: &Model) -> Effort;

    fn patience(search: &Search<Self>, incumbent: &[u8]) -> Patience;

    fn draw_tactics(search: &mut Search<Self>) -> Self::Tactics;

    /// The plan that a run starts from. `start` need not be feasible.
    fn first_plan(search: &mut Search<Self>, start: Option<Choice>, bias: &Bias<Self>) -> Option<Solution>;

    /// Adds to a choice until it is feasible, whatever that costs.
    fn construct(search: &mut Search<Self>, choice: Choice, bias: &Bias<Self>) -> Option<Solution>;

    /// The same for a partly destroyed plan. It may give up on a plan that will not come under `cutoff`.
    fn repair(search: &mut Search<Self>, partial: Partial, bias: Bias<Self>, cutoff: f64)
    -> Option<Solution>;

    /// The violation that one more of an item is estimated to remove, if the assessment can tell.
    fn relief(model: &Model, assessment: &Assessment, item: usize) -> Option<f64>;

    /// The most that building more may take off a plan's sizes, running and shedding.
    fn most_saving(search: &Search<Self>, plan: &Solution) -> f64;
}

/// How widely the search looks. The slower an assessment is, the fewer it can afford.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The mean rise in cost that annealing accepts, in typical prices.
    pub temperature: f64,
    /// The most genes that one round destroys.
    pub most_destroyed: usize,
    /// The chance that a round also forces an item in.
    pub force_chance: f64,
    /// A repaired plan gets a descent if it beats the incumbent, or is within this many typical prices of the cutoff.
    pub descent_margin: Option<f64>,
    /// Replacements tried for each item: by their relief, and among those that have no estimate.
    pub swaps_by_relief: usize,
    pub swaps_at_random: usize,
    /// Whether a descent tries every addition and takes the best, once no swap gains. Otherwise it starts
    /// by taking each addition that gains anything, which needs fewer assessments.
    pub steepest: bool,
}

/// When a search gives up.
pub struct Patience {
    /// A run ends after this many rounds without a better plan.
    pub rounds: usize,
    /// The search ends after this many runs, and twice as many more as its best plan took.
    pub runs: usize,
}

/// The chance in one repair, which makes it differ from the last.
pub struct Bias<R: Repair> {
    /// By item: multiplies its price.
    pub factors: Vec<f64>,
    /// How much chance disturbs each pick: the logarithm of the largest factor on a score.
    pub spread: f64,
    pub tactics: R::Tactics,
}

impl<R: Repair> Search<'_, '_, R> {
    pub fn no_bias(&self) -> Bias<R> {
        Bias { factors: vec![1.0; self.items()], spread: 0.0, tactics: R::Tactics::default() }
    }

    pub(super) fn draw_bias(&mut self, boldness: f64) -> Bias<R> {
        let spread = self.trial.random.random_range(SPREAD);
        let factors = (0..self.items()).map(|_| self.jitter(spread * boldness)).collect();
        Bias { factors, spread, tactics: R::draw_tactics(self) }
    }
}
