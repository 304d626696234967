//! The population searches, put to work on a study's choices.

mod breeding;
mod dc_twin;
mod filters;
mod landscape;
#[cfg(test)]
mod tests;

use crate::planning::Refusal;
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::{Choice, Item, Model, PlannedStage};
use crate::planning::solve::Trial;
use crate::search::{Over, Swarm, evolve};
use crate::study::{Method, Physics};
use breeding::PlanBreeding;
use filters::Filters;
use landscape::PlanLandscape;

/// The name of the figure that says how spread out a population was.
pub const VARIANCE: &str = "Population variance";

/// The search over real positions that a method stands for, if it is one.
pub fn swarm_of(method: Method) -> Option<Swarm> {
    match method {
        Method::So => Some(Swarm::Snake),
        Method::Sca => Some(Swarm::SineCosine),
        Method::SoScaParallel => Some(Swarm::ParallelHybrid),
        Method::SoScaSeries => Some(Swarm::SeriesHybrid),
        Method::Pso => Some(Swarm::Particles),
        Method::Mabc => Some(Swarm::Bees),
        Method::Auto | Method::Exact | Method::Benders | Method::Constructive | Method::Cbga => None,
    }
}

/// The evaluations of one trial when the study names no number, the same for all these methods.
/// It grows with the genes, but is held down where each plan has many nodes and states to solve.
pub fn default_budget(model: &Model) -> u32 {
    let (per_gene, most_work) =
        if model.study.physics == Physics::Ac { (150, 1_000_000) } else { (500, 30_000_000) };
    let work = model.grid().nodes.len() * states(model, &model.space.empty());
    (per_gene * model.space.genes()).min(most_work / work).clamp(500, 100_000) as u32
}

pub(super) fn search(trial: &mut Trial) -> Result<(), Refusal> {
    let model = trial.model;
    let (settings, budget) = (&model.study.search, trial.set_budget(default_budget(model)));
    let mut random = trial.random.clone();
    if model.space.genes() == 0 {
        trial.assess(&[], Cutoff::NONE);
        return Ok(());
    }
    let variance = match swarm_of(settings.method) {
        Some(swarm) => {
            let filters = match swarm {
                Swarm::Bees => Filters::after_dc_stage(trial, budget)?,
                _ => None,
            };
            let mut landscape = PlanLandscape::new(trial, filters);
            let found = swarm.minimise(&mut landscape, &settings.parameters, budget, &mut random);
            landscape.finish();
            found.variance
        }
        None => evolve(&mut PlanBreeding::new(trial), &settings.parameters, &mut random),
    };
    trial.add_figure(VARIANCE, variance);
    Ok(())
}

fn go_on(trial: &mut Trial) -> Result<(), Over> {
    if trial.is_over() { Err(Over) } else { Ok(()) }
}

/// The choice without additions that have no effect, so that one plan is remembered once.
fn canonical(model: &Model, mut choice: Choice) -> Choice {
    let space = &model.space;
    for (index, (item, &most)) in space.items.iter().zip(&space.most).enumerate() {
        let mut room = most;
        for amount in choice.iter_mut().skip(index).step_by(space.items.len()) {
            *amount = room.min(*amount);
            room = if matches!(item, Item::Compensation { .. }) && *amount > 0 { 0 } else { room - *amount };
        }
    }
    choice
}

/// By gene: what one of it costs, alone.
fn prices(model: &Model) -> Vec<f64> {
    let price = |gene: usize| {
        let mut choice = model.space.empty();
        choice[gene] = 1;
        model.least_cost(&choice).total
    };
    (0..model.space.genes()).map(price).collect()
}

/// The power flows that a whole assessment takes: each period of each stage, intact and in every outage.
fn states(model: &Model, choice: &[u8]) -> usize {
    let of_stage = |stage| {
        let planned = PlannedStage::new(model, stage, &model.space.standing(choice, stage));
        planned.intact_states().count() * (1 + planned.outages.len())
    };
    (0..model.space.stages).map(of_stage).sum()
}
