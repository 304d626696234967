//! The population searches, put to work on a study's choices.

mod breeding;
mod dc_twin;
mod filters;
mod landscape;
#[cfg(test)]
mod tests;

use crate::numeric::random::Random;
use crate::planning::Refusal;
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::{Model, PlannedStage};
use crate::planning::solve::Trial;
use crate::search::{Over, Swarm, evolve};
use crate::study::Physics;
use breeding::PlanBreeding;
use filters::Filters;
use landscape::PlanLandscape;

/// The name of the figure that says how spread out a population was.
pub const VARIANCE: &str = "Population variance";

/// The evaluations of one trial when the study names no number, the same for all these methods.
/// It grows with the genes, but is held down where each plan has many nodes and states to solve.
pub fn default_budget(model: &Model) -> u32 {
    let (per_gene, most_work) =
        if model.study.physics == Physics::Ac { (150, 1_000_000) } else { (500, 30_000_000) };
    let work = model.grid().nodes.len() * states(model, &model.space.empty());
    (per_gene * model.space.genes()).min(most_work / work).clamp(500, 100_000) as u32
}

/// Runs one trial of a search over real positions.
pub(super) fn swarm(trial: &mut Trial, swarm: Swarm) -> Result<(), Refusal> {
    run(trial, |trial, budget, random| {
        let parameters = &trial.model.study.search.parameters;
        let filters = if swarm == Swarm::Bees { Filters::after_dc_stage(trial, budget)? } else { None };
        let mut landscape = PlanLandscape::new(trial, filters);
        let found = swarm.minimise(&mut landscape, parameters, budget, random);
        landscape.finish();
        Ok(found.variance)
    })
}

/// Runs one trial of the Chu-Beasley genetic algorithm.
pub(super) fn genetic(trial: &mut Trial) -> Result<(), Refusal> {
    run(trial, |trial, _, random| {
        let parameters = &trial.model.study.search.parameters;
        Ok(evolve(&mut PlanBreeding::new(trial), parameters, random))
    })
}

/// Gives a search its budget and its random stream, and records the variance that it returns.
fn run(
    trial: &mut Trial,
    search: impl FnOnce(&mut Trial, u32, &mut Random) -> Result<f64, Refusal>,
) -> Result<(), Refusal> {
    let (budget, mut random) = (trial.set_budget(default_budget(trial.model)), trial.random.clone());
    if trial.model.space.genes() == 0 {
        trial.assess(&[], Cutoff::NONE);
        return Ok(());
    }
    let variance = search(trial, budget, &mut random)?;
    trial.add_figure(VARIANCE, variance);
    Ok(())
}

fn go_on(trial: &mut Trial) -> Result<(), Over> {
    if trial.is_over() { Err(Over) } else { Ok(()) }
}

/// The power flows that a whole assessment takes: each period of each stage, intact and in every outage.
fn states(model: &Model, choice: &[u8]) -> usize {
    let of_stage = |stage| {
        let planned = PlannedStage::new(model, stage, &model.space.standing(choice, stage));
        planned.intact_states().count() * (1 + planned.outages.len())
    };
    (0..model.space.stages).map(of_stage).sum()
}
