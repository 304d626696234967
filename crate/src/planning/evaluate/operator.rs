//! The contract between the assessment and the physics.

use crate::planning::evaluate::Recorder;
use crate::planning::problem::{PlannedStage, Running, Sizes, StateKey};

/// What a plan must beat. Once it is known to be above either figure, work on it may stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutoff {
    pub cost: f64,
    pub violation: f64,
}

impl Cutoff {
    /// Asks for the whole assessment.
    pub const NONE: Self = Self { cost: f64::INFINITY, violation: f64::INFINITY };

    /// Only a feasible plan that costs no more than this is of interest.
    pub fn feasible_within(cost: f64) -> Self {
        Self { cost, violation: 0.0 }
    }
}

/// Asks, every so many states, whether the time is up. The question is also a chance to report progress.
#[derive(Default)]
pub struct Deadline<'a> {
    is_past: Option<&'a mut dyn FnMut() -> bool>,
    states: u32,
    /// Whether it has said so.
    pub has_passed: bool,
}

impl<'a> Deadline<'a> {
    /// A small study is assessed in fewer states, and so never reads the clock.
    const STATES_BETWEEN_ASKING: u32 = 32;

    pub fn new(is_past: &'a mut dyn FnMut() -> bool) -> Self {
        Self { is_past: Some(is_past), states: 0, has_passed: false }
    }

    /// Counts a state, and says whether to stop.
    pub fn stops(&mut self) -> bool {
        self.states = self.states.wrapping_add(1);
        if self.states.is_multiple_of(Self::STATES_BETWEEN_ASKING) && !self.has_passed {
            self.has_passed = self.is_past.as_mut().is_some_and(|is_past| is_past());
        }
        self.has_passed
    }
}

/// How one stage of a plan fares.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// Shedding and broken limits in p.u., summed over the states. Exactly zero when within tolerance.
    pub violation: f64,
    /// Solves that did not converge. Each adds to the violation, but shows nothing.
    pub unsolved: u32,
    /// Whether work stopped at the cutoff, which makes cost and violation lower bounds.
    pub cut_short: bool,
    /// All that stands in this stage, earlier stages' included.
    pub sizes: Sizes,
    /// A year of running the intact grid, if the study counts it.
    pub running_dollars: f64,
    /// A year of unserved energy, if the study prices it.
    pub shed_mwh: f64,
    /// By line: the violation that one more circuit is estimated to remove. May be empty.
    pub relief: Vec<f64>,
    /// The state with the largest violation, if the physics names one.
    pub worst_state: Option<StateKey>,
    /// By node: the same for 1 p.u. more of generation.
    pub supply_relief: Vec<f64>,
    /// By line, where there is no violation: the cost that one more circuit is estimated to save. May be empty.
    pub savings: Vec<f64>,
}

impl Outcome {
    pub(crate) fn running(&self) -> Running {
        Running { dollars: self.running_dollars, shed_mwh: self.shed_mwh }
    }

    /// This outcome of some periods, with that of `later` ones. The hints are those of the first failure.
    pub(crate) fn followed_by(self, later: Self) -> Self {
        Self {
            violation: self.violation + later.violation,
            unsolved: self.unsolved + later.unsolved,
            cut_short: later.cut_short,
            running_dollars: self.running_dollars + later.running_dollars,
            shed_mwh: self.shed_mwh + later.shed_mwh,
            sizes: later.sizes.clone(),
            ..if self.violation > 0.0 { self } else { later }
        }
    }
}

/// Runs a grid through its states as well as it can be run.
pub trait Operator {
    /// For a search. Any shortcut may show that a plan misses the cutoff, but a violation of zero
    /// must rest on every state. `cutoff.cost` is what is left for sizes, running and shedding.
    fn operate(&mut self, planned: &PlannedStage, cutoff: Cutoff) -> Outcome;

    /// The same, cut short at a deadline.
    fn operate_until(&mut self, planned: &PlannedStage, cutoff: Cutoff, _deadline: &mut Deadline) -> Outcome {
        self.operate(planned, cutoff)
    }

    /// Whether it may be given a stage's days a few at a time, each run keeping the sizes of the last.
    fn separates_days(&self, _planned: &PlannedStage) -> bool {
        false
    }

    /// For a report: solves and records every state.
    fn check(&mut self, planned: &PlannedStage, recorder: &mut Recorder) -> Outcome;
}
