//! The one assessment of a plan against a study.

use super::criteria::{self, Criterion};
use crate::planning::Refusal;
use crate::planning::evaluate::{
    Cutoff, Deadline, Operator, Outcome, Recorder, Violation, ViolationKind, ac, dc,
};
use crate::planning::problem::{Capital, Cost, Model, PlannedStage, Sizes, StateKey, money, tolerance};
use crate::study::{Physics, Shortcut};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Remembered assessments are dropped beyond this many bytes, so that a long search stays flat.
const MEMORY_BYTES: usize = 12 << 20;

/// Physics that holds a stage's periods in memory takes no more at once: as many as one scenario may have.
const MOST_PERIODS_AT_ONCE: usize = 1000;

/// What is done with each stage's states.
enum Task<'a, 'd> {
    /// Solve as few as will do, for a search.
    Operate(&'a mut Deadline<'d>),
    /// Solve and record them all.
    Check(&'a mut Recorder),
    /// Leave them to other pieces of a check, and record the rest.
    Skip(&'a mut Recorder),
}

/// How a plan fares over all its stages.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assessment {
    pub cost: Cost,
    /// In p.u., summed over states and criteria. Zero when none was found.
    pub violation: f64,
    pub unsolved: u32,
    /// Whether work stopped at the cutoff, which makes cost and violation lower bounds.
    pub cut_short: bool,
    /// By stage, as far as the assessment went.
    pub sizes: Vec<Sizes>,
    /// The first stage with a violation, and by line what one more circuit might remove of it.
    pub failed_stage: usize,
    pub relief: Vec<f64>,
    pub worst_state: Option<StateKey>,
    /// By node: the same for 1 p.u. more of generation.
    pub supply_relief: Vec<f64>,
    /// By stage and line: the cost that one more circuit might save.
    pub savings: Vec<Vec<f64>>,
}

impl Assessment {
    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0 && !self.cut_short
    }

    pub fn misses(&self, cutoff: Cutoff) -> bool {
        self.cost.total > cutoff.cost || self.violation > cutoff.violation
    }
}

/// Assesses plans, remembering what it has seen.
pub struct Assessor<'m> {
    model: &'m Model<'m>,
    operator: Box<dyn Operator + 'm>,
    criteria: Vec<Box<dyn Criterion + 'm>>,
    memory: FxHashMap<Box<[u8]>, Rc<Assessment>>,
    /// Stages that passed, by number and standing items. Most moves of a search leave some as they were.
    stage_memory: FxHashMap<(usize, Vec<u8>), Outcome>,
    memory_bytes: usize,
    least_limiters: Option<f64>,
    /// Plans whose states had to be solved, as opposed to remembered or ruled out by cost.
    pub solved: u32,
    /// Solves that did not converge.
    pub unsolved: u32,
}

impl<'m> Assessor<'m> {
    pub fn new(model: &'m Model<'m>) -> Result<Self, Refusal> {
        let assessor = Self::unprepared(model)?;
        super::existing::accept(model)?;
        Ok(assessor)
    }

    /// Refuses a model that cannot be assessed, and solves nothing.
    pub(crate) fn review(model: &'m Model<'m>) -> Result<(), Refusal> {
        Self::unprepared(model).map(drop)
    }

    fn unprepared(model: &'m Model<'m>) -> Result<Self, Refusal> {
        model.review_cost_curves()?;
        let operator: Box<dyn Operator> = match model.study.physics {
            Physics::Ac => Box::new(ac::AcOperator::new(model)?),
            Physics::Dc | Physics::DcLosses => Box::new(dc::DcOperator::new(model)),
        };
        let criteria = criteria::of(model)?;
        Ok(Self {
            model,
            operator,
            criteria,
            memory: FxHashMap::default(),
            stage_memory: FxHashMap::default(),
            memory_bytes: 0,
            least_limiters: None,
            solved: 0,
            unsolved: 0,
        })
    }

    /// Assesses a choice, stopping as soon as it is known to miss the cutoff.
    pub fn assess(&mut self, choice: &[u8], cutoff: Cutoff) -> Rc<Assessment> {
        self.assess_until(choice, cutoff, &mut Deadline::default())
    }

    /// The same, cut short at a deadline.
    pub(crate) fn assess_until(
        &mut self,
        choice: &[u8],
        cutoff: Cutoff,
        deadline: &mut Deadline,
    ) -> Rc<Assessment> {
        if let Some(known) = self.memory.get(choice).filter(|known| !known.cut_short || known.misses(cutoff))
        {
            return known.clone();
        }
        let cost = self.model.least_cost(choice);
        let violation = self.broken_caps(choice, &cost).iter().map(|(size, _)| size).sum();
        let unsolved = Assessment { cost, violation, cut_short: true, ..Assessment::default() };
        if unsolved.misses(cutoff) {
            return Rc::new(unsolved);
        }
        let assessment = Rc::new(self.run_stages(choice, &[], cutoff, &mut Task::Operate(deadline)));
        if assessment.is_feasible() {
            let cost = assessment.cost.limiters;
            self.least_limiters = Some(self.least_limiters.map_or(cost, |least| least.min(cost)));
        }
        self.solved += 1;
        self.unsolved += assessment.unsolved;
        if self.model.study.search.uses(Shortcut::PlanCache) && !deadline.has_passed {
            self.remember(choice, &assessment);
        }
        assessment
    }

    /// Solves and records every state, taking as they are any sizes `given` by stage.
    pub fn check(&mut self, choice: &[u8], given: &[Sizes], recorder: &mut Recorder) -> Assessment {
        let assessment = self.run_stages(choice, given, Cutoff::NONE, &mut Task::Check(recorder));
        self.record_caps(choice, assessment, recorder)
    }

    /// The same with no state solved, for a plan whose sizes they would not change.
    pub(super) fn check_all_but_states(
        &mut self,
        choice: &[u8],
        given: &[Sizes],
        recorder: &mut Recorder,
    ) -> Assessment {
        let assessment = self.run_stages(choice, given, Cutoff::NONE, &mut Task::Skip(recorder));
        self.record_caps(choice, assessment, recorder)
    }

    /// Solves and records the states of a stage, or of a part of one.
    pub(super) fn check_states(&mut self, planned: &PlannedStage, recorder: &mut Recorder) -> Outcome {
        self.in_runs(planned, Cutoff::NONE, |operator, planned, _| operator.check(planned, recorder))
    }

    fn record_caps(&self, choice: &[u8], assessment: Assessment, recorder: &mut Recorder) -> Assessment {
        self.broken_caps(choice, &assessment.cost)
            .into_iter()
            .for_each(|(_, broken)| recorder.violation(broken));
        assessment
    }

    fn run_stages(&mut self, choice: &[u8], given: &[Sizes], cutoff: Cutoff, task: &mut Task) -> Assessment {
        let model = self.model;
        let mut assessment = Assessment::default();
        // What all stages are known to cost at least, less the part already in the assessment.
        let Cost { total: mut committed, investment, .. } = model.least_cost(choice);
        let (mut before, mut items_before) = (Capital::default(), Capital::default());
        for stage in 0..model.space.stages {
            let standing = model.space.standing(choice, stage);
            let mut planned =
                PlannedStage::new(model, stage, &standing).with_sizes(assessment.sizes.last(), given);
            planned.storage_allowance =
                model.study.criteria.budget.map_or(f64::INFINITY, |budget| budget - investment);
            let least_running = model.least_running_in(stage);
            let left = Cutoff {
                cost: cutoff.cost - assessment.cost.total - committed
                    + model.running_cost(stage, least_running).total,
                violation: cutoff.violation - assessment.violation,
            };
            let outcome = match task {
                Task::Operate(_) if model.space.stages > 1 => {
                    self.recall_stage(&planned, &standing, left, task)
                }
                _ => self.run_stage(&planned, left, task),
            };

            let (now, items) =
                (model.capital(&standing, &outcome.sizes), model.capital(&standing, &Sizes::default()));
            let cost = model.stage_cost(stage, &before, &now, outcome.running());
            if let Task::Check(recorder) | Task::Skip(recorder) = task {
                recorder.cost(stage, cost);
            }
            assessment.cost = assessment.cost + cost;
            committed -= model.stage_cost(stage, &items_before, &items, least_running).total;
            (before, items_before) = (now, items);
            if assessment.violation == 0.0 && outcome.violation > 0.0 {
                (assessment.failed_stage, assessment.relief) = (stage, outcome.relief);
                assessment.worst_state = outcome.worst_state;
                assessment.supply_relief = outcome.supply_relief;
            }
            assessment.violation += outcome.violation;
            assessment.unsolved += outcome.unsolved;
            assessment.sizes.push(outcome.sizes);
            assessment.savings.push(outcome.savings);
            let more = stage + 1 < model.space.stages;
            if outcome.cut_short
                || more && assessment.misses(Cutoff { cost: cutoff.cost - committed, ..cutoff })
            {
                assessment.cut_short = true;
                assessment.cost.total += committed;
                break;
            }
        }
        assessment.violation +=
            self.broken_caps(choice, &assessment.cost).iter().map(|(size, _)| size).sum::<f64>();
        assessment
    }

    /// Sizes depend on the stages before, so only a stage without any is remembered.
    fn recall_stage(
        &mut self,
        planned: &PlannedStage,
        standing: &[u8],
        cutoff: Cutoff,
        task: &mut Task,
    ) -> Outcome {
        let (key, starts_bare) = ((planned.stage, standing.to_vec()), planned.installed == Sizes::default());
        if let Some(known) = self.stage_memory.get(&key).filter(|_| starts_bare) {
            return known.clone();
        }
        let outcome = self.run_stage(planned, cutoff, task);
        if starts_bare && outcome.violation == 0.0 && !outcome.cut_short && outcome.sizes == Sizes::default()
        {
            self.memory_bytes += 2 * size_of::<Outcome>() + standing.len() + 8 * outcome.savings.len();
            self.stage_memory.insert(key, outcome.clone());
        }
        outcome
    }

    fn run_stage(&mut self, planned: &PlannedStage, cutoff: Cutoff, task: &mut Task) -> Outcome {
        let (mut outcome, mut recorder) = match task {
            Task::Operate(deadline) => (self.operate(planned, cutoff, deadline), None),
            Task::Check(recorder) => (self.check_states(planned, recorder), Some(&mut **recorder)),
            Task::Skip(recorder) => {
                (Outcome { sizes: planned.installed.clone(), ..Outcome::default() }, Some(&mut **recorder))
            }
        };
        outcome.sizes.limiters.clone_from(&planned.installed.limiters);
        for criterion in &mut self.criteria {
            outcome.cut_short |= outcome.violation > cutoff.violation;
            if !outcome.cut_short {
                criterion.judge(planned, &mut outcome, cutoff, recorder.as_deref_mut());
            }
        }
        outcome
    }

    /// Limiters are sized after the states. Where running is dear to work out, the physics is first
    /// told to leave room for the cheapest limiters that any plan has needed.
    fn operate(&mut self, planned: &PlannedStage, cutoff: Cutoff, deadline: &mut Deadline) -> Outcome {
        let reserves = self.model.study.economics.operating_cost && self.model.space.stages == 1;
        let reserve = self.least_limiters.filter(|_| reserves).unwrap_or(0.0);
        let cutoff = Cutoff { cost: cutoff.cost - reserve, ..cutoff };
        let mut outcome = self.in_runs(planned, cutoff, |operator, planned, left| {
            operator.operate_until(planned, left, deadline)
        });
        if outcome.cut_short {
            outcome.running_dollars += reserve / self.model.running_factor(planned.stage);
        }
        outcome
    }

    /// Has the physics `work` through a stage: at once, or if it is long, some days at a time.
    fn in_runs(
        &mut self,
        planned: &PlannedStage,
        cutoff: Cutoff,
        mut work: impl FnMut(&mut dyn Operator, &PlannedStage, Cutoff) -> Outcome,
    ) -> Outcome {
        if planned.periods.len() <= MOST_PERIODS_AT_ONCE || !self.operator.separates_days(planned) {
            return work(&mut *self.operator, planned, cutoff);
        }
        let (model, mut run, mut outcome) = (self.model, planned.clone(), Outcome::default());
        let least = model.least_running_in(planned.stage);
        for periods in planned.runs(MOST_PERIODS_AT_ONCE) {
            let spent =
                [outcome.running(), least].map(|running| model.running_cost(planned.stage, running).total);
            let left = Cutoff {
                cost: cutoff.cost - spent[0] - spent[1],
                violation: cutoff.violation - outcome.violation,
            };
            run.periods = periods;
            outcome = outcome.followed_by(work(&mut *self.operator, &run, left));
            run.installed.storage.clone_from(&outcome.sizes.storage);
            if outcome.cut_short || outcome.violation > cutoff.violation {
                return Outcome {
                    cut_short: true,
                    running_dollars: outcome.running_dollars + least.dollars,
                    ..outcome
                };
            }
        }
        outcome
    }

    /// The caps that need no physics, each with its size as a violation.
    fn broken_caps(&self, choice: &[u8], cost: &Cost) -> Vec<(f64, Violation)> {
        let (study, space) = (self.model.study, &self.model.space);
        let mut broken = Vec::new();
        if let Some(budget) =
            study.criteria.budget.filter(|&budget| !tolerance::is_within(cost.investment, budget))
        {
            let (over, unit) = (cost.investment - budget, &study.network.cost_unit);
            let message = format!("the plan is {} over the budget of {budget}", money(study, over));
            broken.push((over / cost.investment, Violation::new(ViolationKind::Budget, over, unit, message)));
        }
        if let Some(most) = study.equipment.storage.as_ref().and_then(|offer| offer.max_sites) {
            let standing = space.standing(choice, space.stages - 1);
            let sites = space.built(&standing).filter(|(candidate, _)| candidate.is_store()).count();
            let over = sites as f64 - f64::from(most);
            if over > 0.0 {
                let message = format!("storage stands at {sites} buses, but at most {most} may have it");
                broken.push((over, Violation::new(ViolationKind::StorageSites, over, "sites", message)));
            }
        }
        broken
    }

    fn remember(&mut self, choice: &[u8], assessment: &Rc<Assessment>) {
        const ENTRY_BYTES: usize = 320;
        let sizes = assessment.sizes.iter().map(|sizes| sizes.reactive.len() + sizes.limiters.len() + 4);
        let hints =
            assessment.savings.iter().chain([&assessment.relief, &assessment.supply_relief]).map(Vec::len);
        self.memory_bytes +=
            ENTRY_BYTES + choice.len() + 8 * hints.sum::<usize>() + 24 * sizes.sum::<usize>();
        if self.memory_bytes > MEMORY_BYTES {
            self.memory.clear();
            self.stage_memory.clear();
            self.memory_bytes = 0;
        }
        self.memory.insert(choice.into(), assessment.clone());
    }
}
