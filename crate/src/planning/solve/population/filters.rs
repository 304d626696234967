//! The two stages of Das et al.: a DC plan first, then AC power flows only for plans that resemble it.

use super::{dc_twin, states};
use crate::planning::Refusal;
use crate::planning::problem::tolerance::is_within;
use crate::planning::problem::{Choice, Model};
use crate::planning::solve::Trial;
use crate::study::{Method, Physics};

/// The range of corridors with new circuits, as shares of the DC plan's.
const CORRIDOR_SHARES: [f64; 2] = [0.9, 1.3];
/// The most that circuits may cost, as a multiple of the DC plan's.
const COST_MULTIPLE: f64 = 2.0;
/// The fitness of a plan that only just fails a filter: worse than that of any plan that is solved.
const REJECTED: f64 = 1e30;

pub(super) struct Filters {
    start: Option<Choice>,
    corridors: [f64; 2],
    most_cost: f64,
    /// With no feasible plan by this evaluation, the filters are taken to exclude them all.
    lift_at: u32,
    rejected: u32,
    flows_saved: usize,
}

impl Filters {
    /// Runs the DC stage. None if the study is DC itself, or asks for the rigorous method.
    pub fn after_dc_stage(trial: &mut Trial, budget: u32) -> Result<Option<Self>, Refusal> {
        let model = trial.model;
        let wanted = &model.study.search.parameters;
        if model.study.physics != Physics::Ac
            || !(wanted.dc_start || wanted.corridor_filter || wanted.cost_filter)
        {
            return Ok(None);
        }
        let Some(dc_plan) = dc_twin::solve(&dc_twin::of(model.study, Method::Mabc), trial)? else {
            return Ok(None);
        };
        let (count, cost) = (corridors(model, &dc_plan), model.least_cost(&dc_plan).circuits);
        trial.add_figure("Cost of the DC stage's circuits", cost);
        // The DC stage weighs no running cost, so it cannot tell that nothing is worth building.
        if count == 0.0 && model.study.economics.operating_cost {
            let note =
                "The DC stage built no circuit, but one may save running cost, so its plan was not used.";
            trial.result.notes.push(note.into());
            return Ok(None);
        }
        let [fewest, most] = CORRIDOR_SHARES.map(|share| share * count);
        Ok(Some(Self {
            start: wanted.dc_start.then_some(dc_plan),
            corridors: if wanted.corridor_filter {
                [fewest.floor(), most.ceil()]
            } else {
                [0.0, f64::INFINITY]
            },
            most_cost: if wanted.cost_filter { COST_MULTIPLE * cost } else { f64::INFINITY },
            lift_at: budget / 2,
            rejected: 0,
            flows_saved: 0,
        }))
    }

    pub fn start(&self) -> Option<&Choice> {
        self.start.as_ref()
    }

    /// The penalty of a plan that is not worth solving. It grows with the distance from the filters.
    pub fn reject(&mut self, trial: &mut Trial, choice: &[u8]) -> Option<f64> {
        if trial.result.evaluations == self.lift_at && trial.best().is_none() {
            (self.corridors, self.most_cost) = ([0.0, f64::INFINITY], f64::INFINITY);
            let note = "No feasible plan passed the filters in half the budget, so they were lifted.";
            trial.result.notes.push(note.into());
        }
        let model = trial.model;
        let (count, cost) = (corridors(model, choice), model.least_cost(choice).circuits);
        let too_dear = if is_within(cost, self.most_cost) { 0.0 } else { 1.0 - self.most_cost / cost };
        let distance = (self.corridors[0] - count).max(count - self.corridors[1]).max(0.0) + too_dear;
        if distance == 0.0 {
            return None;
        }
        trial.result.evaluations += 1;
        self.rejected += 1;
        self.flows_saved += states(model, choice);
        Some(REJECTED * (1.0 + distance))
    }

    pub fn report(self, trial: &mut Trial) {
        trial.add_figure("Plans filtered out", self.rejected.into());
        trial.add_figure("Power flows saved", self.flows_saved as f64);
    }
}

/// How many corridors get new circuits.
fn corridors(model: &Model, choice: &[u8]) -> f64 {
    let space = &model.space;
    let standing = space.standing(choice, space.stages - 1);
    space.built(&standing).filter(|(candidate, _)| candidate.circuit_line().is_some()).count() as f64
}
