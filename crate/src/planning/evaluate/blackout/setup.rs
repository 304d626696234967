//! From a study and a plan to a simulator.

use super::names::{Names, Unbuilt, listed, megawatts, read_trigger};
use crate::analysis::Outage;
use crate::analysis::cascade::{Disturbance, Simulator, Start, triggers};
use crate::network::Grid;
use crate::planning::evaluate::{Assessor, Cutoff};
use crate::planning::problem::{Dispatch, Model, PlannedStage, Sizes};
use crate::planning::{Refusal, refusal};
use crate::study::{Physics, TriggerSet};

/// No assumed rating is less than this share of the mean, or a line that happens to be idle would
/// trip at any change.
const LEAST_ASSUMED_SHARE: f64 = 0.25;

/// What all the cascades of one study share, whatever the plan.
pub(super) struct Setup<'m> {
    pub model: &'m Model<'m>,
    /// By line, the assumed ones included.
    ratings: Vec<f64>,
    list: Vec<Disturbance>,
}

impl<'m> Setup<'m> {
    pub fn new(model: &'m Model<'m>) -> Result<Self, Refusal> {
        let ratings = model.grid().lines.iter().map(|line| line.rating).collect();
        let mut setup = Self { model, ratings, list: read_list(model)? };
        if let Some(factor) = model.study.cascade.assumed_rating {
            setup.assume_ratings(factor);
        }
        Ok(setup)
    }

    /// A stage of a plan at its peak. Reactive sources offset demand, and are shed with it.
    pub fn simulator(&self, planned: &PlannedStage, sizes: &Sizes) -> Simulator<'m> {
        let mut grid = planned.in_period(planned.peak());
        sizes.reactive.iter().for_each(|&(node, q)| grid.nodes[node].qd -= q);
        grid.lines.iter_mut().zip(&self.ratings).for_each(|(line, &rating)| line.rating = rating);
        let start = if self.model.dispatch == Dispatch::Free { Start::LeastCost } else { Start::Given };
        let mut simulator = Simulator::new(grid, self.model.study.physics, start, &self.model.study.cascade);
        simulator.trip_above(self.model.security.emergency.ratings().unwrap_or_default());
        simulator
    }

    /// The last stage of the study's own plan. Reactive sources that it leaves open are sized as a
    /// check sizes them.
    pub fn simulator_of_plan(&self) -> Result<Simulator<'m>, Refusal> {
        let study = self.model.study;
        let planned = self.model.situation_of(&study.plan)?;
        if study.physics != Physics::Ac
            || study.equipment.reactive.is_none()
            || !study.plan.reactive.is_empty()
        {
            return Ok(self.simulator(&planned, &planned.installed));
        }
        let assessment =
            Assessor::new(self.model)?.assess(&self.model.choice_of(&study.plan)?.0, Cutoff::NONE);
        Ok(self.simulator(&planned, assessment.sizes.last().unwrap_or(&planned.installed)))
    }

    pub fn triggers<'a>(&'a self, grid: &'a Grid) -> Box<dyn Iterator<Item = Disturbance> + 'a> {
        match self.model.study.cascade.triggers {
            TriggerSet::List => {
                Box::new(self.list.iter().map(|own| own.standing_in(grid)).filter(|own| !own.is_empty()))
            }
            TriggerSet::Contingencies => Box::new(
                Outage::all(grid, self.model.security.level)
                    .into_iter()
                    .map(|own| Disturbance::of(grid, own)),
            ),
            set => Box::new(triggers(grid, set, &[]).map(Disturbance::from)),
        }
    }

    /// What the user should know about the grid before any trigger.
    pub fn warnings(&self, simulator: &Simulator, names: &Names) -> Vec<String> {
        let (grid, intact) = (simulator.grid(), simulator.intact());
        let mut warnings = Vec::new();
        if is_unrated(grid) {
            warnings.push(
                "No line has a rating, so nothing can trip. Set an assumed rating (--assume-ratings 1.5) to \
                 rate each line at that multiple of its present flow."
                    .to_string(),
            );
        }
        let loading = |line: usize| {
            format!("{} ({:.0}%)", names.line(line), intact.flow[line] / grid.lines[line].rating * 100.0)
        };
        let overloaded: Vec<String> = simulator.overloaded(intact).map(loading).collect();
        if !overloaded.is_empty() {
            warnings.push(format!("The grid is overloaded before any trigger, on {}.", listed(overloaded)));
        }
        let shed = intact.shed_mw(grid);
        if shed >= 0.05 {
            let cause = match simulator.start() {
                Start::LeastCost => {
                    "The grid is overloaded or short of generation before any trigger: no dispatch serves all its load"
                }
                Start::Given => "The grid cannot serve all its load before any trigger",
            };
            warnings.push(format!("{cause}. Every blackout includes the {} that it sheds.", megawatts(shed)));
        }
        if self.model.dispatch == Dispatch::Free && self.model.security.redispatch.is_some() {
            warnings.push(
                "Cascades start from the cheapest dispatch, which the limit on redispatch does not bind."
                    .into(),
            );
        }
        if self.model.dispatch == Dispatch::Free && simulator.start() == Start::Given {
            warnings.push(
                "No least-cost dispatch was found, so cascades start from the units' own outputs.".into(),
            );
        }
        warnings
    }

    /// The flows are those of the network with nothing built, so that every plan meets the same ratings.
    fn assume_ratings(&mut self, factor: f64) {
        let planned = PlannedStage::new(self.model, 0, &vec![0; self.model.space.items.len()]);
        let simulator = self.simulator(&planned, &Sizes::default());
        let intact = simulator.intact();
        let closed: Vec<usize> = (0..self.ratings.len()).filter(|&line| intact.circuits[line] > 0).collect();
        let mean = closed.iter().map(|&line| intact.flow[line]).sum::<f64>() / closed.len() as f64;
        for line in closed.into_iter().filter(|_| mean > 0.0) {
            if self.ratings[line].is_infinite() {
                self.ratings[line] = factor * intact.flow[line].max(LEAST_ASSUMED_SHARE * mean);
            }
        }
    }
}

pub(super) fn is_unrated(grid: &Grid) -> bool {
    grid.lines.iter().all(|line| !line.is_closed() || line.rating.is_infinite())
        && grid.lines.iter().any(|line| line.is_closed())
}

/// Reads the study's own triggers against the grid with every candidate built.
fn read_list(model: &Model) -> Result<Vec<Disturbance>, Refusal> {
    let study = model.study;
    if study.cascade.triggers != TriggerSet::List {
        return Ok(Vec::new());
    }
    let fullest = PlannedStage::new(model, 0, &model.space.everything()).grid;
    let read = |(index, text): (usize, &String)| {
        let path = format!("cascade.list.{index}");
        let disturbance = read_trigger(text, &path, study, &fullest, Unbuilt::Refuse)?;
        if disturbance.is_empty() {
            return Err(refusal(&path, format!("Trigger {} of the list names no line.", index + 1)));
        }
        Ok(disturbance)
    };
    study.cascade.list.iter().enumerate().map(read).collect()
}
