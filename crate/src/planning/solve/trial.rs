//! One seeded run of one method: its budget, its best plan so far, and its progress reports.

use crate::numeric::random::{self, Random};
use crate::planning::evaluate::{Assessment, Assessor, Cutoff, Deadline};
use crate::planning::problem::{Choice, Cost, Model, tolerance};
use crate::planning::{Host, Refusal};
use crate::study::Plan;
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use ts_rs::TS;

pub const DEFAULT_TIME_LIMIT_S: f64 = 60.0;

/// The longest silence between progress reports.
const REPORT_EVERY_MS: f64 = 100.0;

/// A trial so far. Each progress event is one of these, so a stopped trial loses nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct TrialResult {
    pub trial: u32,
    pub ending: Ending,
    /// The cheapest feasible plan.
    pub best: Option<Incumbent>,
    /// While there is none: the plan that came nearest.
    pub nearest: Option<Plan>,
    /// No feasible plan costs less than this.
    pub lower_bound: Option<f64>,
    pub proof: Option<Proof>,
    /// Plans put to the assessment.
    pub evaluations: u32,
    /// Those of them whose states had to be solved.
    pub solved: u32,
    /// Solves that did not converge.
    pub unsolved: u32,
    pub elapsed_ms: f64,
    /// A point for each change of the best cost or of the bound.
    pub curve: Vec<CurvePoint>,
    /// A constructive method's steps, for replay.
    pub steps: Vec<Step>,
    /// Figures of the method's own.
    pub figures: Vec<Figure>,
    /// Anything the user should be told.
    pub notes: Vec<String>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    /// It had not, when this was reported. As a final result: the user stopped it.
    #[default]
    Stopped,
    Finished,
    Target,
    TimeLimit,
}

/// What mathematics has settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Proof {
    Optimal,
    Infeasible,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Incumbent {
    pub plan: Plan,
    pub cost: Cost,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct CurvePoint {
    pub evaluations: u32,
    pub elapsed_ms: f64,
    pub cost: Option<f64>,
    pub lower_bound: Option<f64>,
}

/// The plan after one step of a constructive method, and why the step was taken.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Step {
    pub plan: Plan,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Figure {
    pub name: String,
    pub value: f64,
}

/// What a method works with. It proposes choices; the trial keeps the best and says when to stop.
pub struct Trial<'a> {
    pub model: &'a Model<'a>,
    pub random: Random,
    pub host: &'a mut dyn Host,
    pub result: TrialResult,
    assessor: Assessor<'a>,
    best: Option<Choice>,
    least_violation: f64,
    budget: u32,
    started_ms: f64,
    reported_ms: f64,
    time_limit_ms: f64,
}

impl<'a> Trial<'a> {
    /// Trial number `trial` of the study's seed, with `time_limit_ms` to run in.
    pub fn new(
        model: &'a Model<'a>,
        trial: u32,
        time_limit_ms: f64,
        host: &'a mut dyn Host,
    ) -> Result<Self, Refusal> {
        let started_ms = host.now_ms();
        Ok(Self {
            model,
            random: random::stream(model.study.search.seed, trial),
            host,
            result: TrialResult { trial, ..TrialResult::default() },
            assessor: Assessor::new(model)?,
            best: None,
            least_violation: f64::INFINITY,
            budget: u32::MAX,
            started_ms,
            reported_ms: started_ms,
            time_limit_ms,
        })
    }

    /// Sets the budget of evaluations to the study's, or else to the method's `default`, and returns it.
    pub fn set_budget(&mut self, default: u32) -> u32 {
        self.budget = self.model.study.search.evaluations.unwrap_or(default);
        self.budget
    }

    pub fn evaluations_left(&self) -> u32 {
        self.budget.saturating_sub(self.result.evaluations)
    }

    /// Assesses a choice, and keeps it if it is the best so far. The time limit cuts a long assessment short.
    pub fn assess(&mut self, choice: &[u8], cutoff: Cutoff) -> Rc<Assessment> {
        let mut is_past = || {
            let now = self.host.now_ms();
            if now - self.reported_ms > REPORT_EVERY_MS {
                (self.reported_ms, self.result.elapsed_ms) = (now, now - self.started_ms);
                self.host.report(&self.result);
            }
            if now - self.started_ms >= self.time_limit_ms {
                self.result.ending = Ending::TimeLimit;
            }
            now - self.started_ms >= self.time_limit_ms
        };
        let assessment = self.assessor.assess_until(choice, cutoff, &mut Deadline::new(&mut is_past));
        self.result.evaluations += 1;
        if assessment.is_feasible() && assessment.cost.total < self.cost_to_beat() {
            let plan = self.model.plan_of(choice, &assessment.sizes);
            self.result.best = Some(Incumbent { plan, cost: assessment.cost });
            self.result.nearest = None;
            self.best = Some(choice.to_vec());
            self.mark_curve();
        } else if self.best.is_none() && !assessment.cut_short && assessment.violation < self.least_violation
        {
            self.least_violation = assessment.violation;
            self.result.nearest = Some(self.model.plan_of(choice, &[]));
        }
        assessment
    }

    /// The best feasible choice so far.
    pub fn best(&self) -> Option<&Choice> {
        self.best.as_ref()
    }

    /// Just under the best cost so far; infinite while there is none.
    pub fn cost_to_beat(&self) -> f64 {
        let best = self.result.best.as_ref();
        best.map_or(f64::INFINITY, |best| tolerance::just_below(best.cost.total))
    }

    /// Records a proven lower bound, if it is better than the last.
    pub fn raise_bound(&mut self, bound: f64) {
        if bound.is_finite() && self.result.lower_bound.is_none_or(|known| bound > known) {
            self.result.lower_bound = Some(bound);
            self.mark_curve();
        }
    }

    pub fn add_step(&mut self, choice: &[u8], reason: String) {
        self.result.steps.push(Step { plan: self.model.plan_of(choice, &[]), reason });
    }

    pub fn add_figure(&mut self, name: &str, value: f64) {
        self.result.figures.push(Figure { name: name.into(), value });
    }

    pub fn time_left_ms(&self) -> f64 {
        self.time_limit_ms - (self.host.now_ms() - self.started_ms)
    }

    /// Whether the method must stop: target met, budget spent or time out. Ask often: it also reports progress.
    pub fn is_over(&mut self) -> bool {
        let now = self.host.now_ms();
        if now - self.reported_ms > REPORT_EVERY_MS {
            self.report();
        }
        if self.result.evaluations < self.budget && now - self.started_ms >= self.time_limit_ms {
            self.result.ending = Ending::TimeLimit;
        }
        self.met_target() || self.result.evaluations >= self.budget || self.result.ending == Ending::TimeLimit
    }

    pub fn finish(mut self) -> TrialResult {
        self.take_stock();
        if self.met_target() {
            self.result.ending = Ending::Target;
        } else if self.result.ending == Ending::Stopped {
            self.result.ending = Ending::Finished;
        }
        self.result
    }

    fn met_target(&self) -> bool {
        let both = self.model.study.search.target.zip(self.result.best.as_ref());
        both.is_some_and(|(target, best)| tolerance::is_within(best.cost.total, target))
    }

    fn mark_curve(&mut self) {
        self.take_stock();
        let TrialResult { evaluations, elapsed_ms, lower_bound, .. } = self.result;
        let cost = self.result.best.as_ref().map(|best| best.cost.total);
        self.result.curve.push(CurvePoint { evaluations, elapsed_ms, cost, lower_bound });
        self.report();
    }

    fn report(&mut self) {
        self.take_stock();
        self.reported_ms = self.started_ms + self.result.elapsed_ms;
        self.host.report(&self.result);
    }

    fn take_stock(&mut self) {
        self.result.elapsed_ms = self.host.now_ms() - self.started_ms;
        (self.result.solved, self.result.unsolved) = (self.assessor.solved, self.assessor.unsolved);
    }
}
