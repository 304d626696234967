//! The one list of methods. The hosts' choices, labels and help are generated from it.

use super::exact::{self, Resolve};
use super::{Trial, TrialResult, auto, constructive, population};
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal, refusal};
use crate::search::Swarm;
use crate::study::{Method, Physics, Plan};
use serde::Serialize;

/// A method, and all that the engine and the hosts know about it.
#[derive(Serialize)]
pub(crate) struct Entry {
    pub name: Method,
    label: &'static str,
    description: &'static str,
    /// The physics that it serves.
    pub physics: &'static [Physics],
    /// Whether one trial is like any other, so that more would add nothing.
    deterministic: bool,
    /// Whether its trials need a mixed-integer solver, which the host then loads.
    pub needs_solver: bool,
    /// Whether the exact model follows its trials, where the physics is linear and the study asks for it.
    proof_follows: bool,
    /// The fields of `search.parameters` that it reads.
    parameters: &'static [&'static str],
    /// Runs one trial.
    #[serde(skip)]
    run: Run,
}

type Run = fn(&mut Trial) -> Result<(), Refusal>;

const LINEAR: &[Physics] = &[Physics::Dc, Physics::DcLosses];

/// In the order in which users are offered them.
pub(crate) const METHODS: &[Entry] = &[
    Entry::new(Method::Auto, "Automatic", auto::auto)
        .described("The fastest route known for this study.")
        .followed_by_proof(),
    Entry::new(Method::Exact, "Exact", auto::exact)
        .described("One mixed-integer programme, which proves its plan cheapest.")
        .serving(LINEAR)
        .needing_solver()
        .deterministic(),
    Entry::new(Method::Benders, "Benders decomposition", |trial| {
        exact::benders(trial);
        Ok(())
    })
    .described("Exact, by learning from each plan that fails.")
    .serving(LINEAR)
    .needing_solver()
    .deterministic(),
    Entry::new(Method::Constructive, "Constructive", constructive::constructive)
        .described("Adds the most useful circuit, one at a time.")
        .serving(LINEAR)
        .deterministic(),
    Entry::new(Method::So, "Snake Optimizer", |trial| population::swarm(trial, Swarm::Snake))
        .described("A population that explores, then feeds, fights and mates.")
        .reading(&["population", "penalty", "food", "exploring_step", "exploiting_step"]),
    Entry::new(Method::Sca, "Sine Cosine", |trial| population::swarm(trial, Swarm::SineCosine))
        .described("A population that swings ever closer around its best plan.")
        .reading(&["population", "penalty", "amplitude"]),
    Entry::new(Method::SoScaParallel, "Snake and Sine Cosine, in parallel", |trial| {
        population::swarm(trial, Swarm::ParallelHybrid)
    })
    .described("The two share a population, and the better one gets more of it.")
    .reading(&[
        "population",
        "penalty",
        "food",
        "exploring_step",
        "exploiting_step",
        "amplitude",
        "switching_rate",
    ]),
    Entry::new(Method::SoScaSeries, "Snake and Sine Cosine, in series", |trial| {
        population::swarm(trial, Swarm::SeriesHybrid)
    })
    .described("The two move one population in turn.")
    .reading(&["population", "penalty", "food", "exploring_step", "exploiting_step", "amplitude"]),
    Entry::new(Method::Pso, "Particle swarm", |trial| population::swarm(trial, Swarm::Particles))
        .described("Each plan is pulled towards its own best and the swarm's.")
        .reading(&["population", "penalty", "first_inertia", "last_inertia", "own_pull", "swarm_pull"]),
    Entry::new(Method::Cbga, "Chu-Beasley genetic algorithm", population::genetic)
        .described("Breeds one plan at a time, and keeps the population diverse.")
        .reading(&["population", "tournament", "mutation_rate", "diversity_rate"]),
    Entry::new(Method::Mabc, "Bee colony", |trial| population::swarm(trial, Swarm::Bees))
        .described("Searches around good plans, and abandons those that stop improving.")
        .reading(&[
            "population",
            "penalty",
            "neighbours",
            "abandon_after",
            "best_pull",
            "dc_start",
            "corridor_filter",
            "cost_filter",
        ]),
];

impl Entry {
    /// A seeded search that serves any physics and reads no parameters.
    const fn new(name: Method, label: &'static str, run: Run) -> Self {
        let physics = &[Physics::Dc, Physics::DcLosses, Physics::Ac];
        Self {
            name,
            label,
            description: "",
            physics,
            deterministic: false,
            needs_solver: false,
            proof_follows: false,
            parameters: &[],
            run,
        }
    }

    const fn described(self, description: &'static str) -> Self {
        Self { description, ..self }
    }

    const fn serving(self, physics: &'static [Physics]) -> Self {
        Self { physics, ..self }
    }

    const fn deterministic(self) -> Self {
        Self { deterministic: true, ..self }
    }

    const fn needing_solver(self) -> Self {
        Self { needs_solver: true, ..self }
    }

    const fn followed_by_proof(self) -> Self {
        Self { proof_follows: true, ..self }
    }

    const fn reading(self, parameters: &'static [&'static str]) -> Self {
        Self { parameters, ..self }
    }

    fn of(method: Method) -> Option<&'static Self> {
        METHODS.iter().find(|entry| entry.name == method)
    }
}

/// Runs one trial of the study's method.
pub fn search(
    model: &Model,
    number: u32,
    time_limit_ms: f64,
    host: &mut dyn Host,
) -> Result<TrialResult, Refusal> {
    let entry = serving(model)?;
    let model = &*model.for_search();
    let mut trial = Trial::new(model, number, time_limit_ms, host)?;
    (entry.run)(&mut trial)?;
    Ok(trial.finish())
}

/// Whether [`prove`] follows the trials.
pub fn proves(model: &Model) -> bool {
    let (physics, search) = (model.study.physics, &model.study.search);
    search.prove
        && LINEAR.contains(&physics)
        && Entry::of(search.method).is_some_and(|entry| entry.proof_follows)
}

/// Runs the proof as trial `number`, starting from the best plan that the trials found.
pub fn prove(
    model: &Model,
    number: u32,
    start: Option<&Plan>,
    time_limit_ms: f64,
    host: &mut dyn Host,
) -> Result<TrialResult, Refusal> {
    let mut trial = Trial::new(model, number, time_limit_ms, host)?;
    if let Some(plan) = start {
        trial.assess(&model.choice_of(plan)?.0, Cutoff::NONE);
    }
    exact::solve(&mut trial, Resolve::ForProof);
    Ok(trial.finish())
}

/// Refuses a method that cannot serve the study.
pub fn review(model: &Model) -> Result<(), Refusal> {
    serving(model).map(|_| ())
}

/// Whether one trial is like any other, so that more would add nothing.
pub fn is_deterministic(method: Method) -> bool {
    Entry::of(method).is_some_and(|entry| entry.deterministic)
}

/// The study's method, if it serves the study's physics.
fn serving(model: &Model) -> Result<&'static Entry, Refusal> {
    let (method, physics) = (model.study.search.method, model.study.physics);
    let able = METHODS.iter().filter(|entry| entry.physics.contains(&physics));
    able.clone().find(|entry| entry.name == method).ok_or_else(|| {
        let others = able.map(|entry| entry.name.to_string()).collect::<Vec<_>>().join(", ");
        let cause = match physics {
            Physics::Ac => "needs linear equations, and AC physics is not linear. Use DC physics",
            _ => "does not serve this physics. Use another",
        };
        refusal("search.method", format!("The method {method} {cause}, or one of {others}."))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::builtin;
    use crate::search::Parameters;
    use serde_json::{Value, json};
    use std::collections::BTreeSet;

    #[test]
    fn every_name_that_a_study_may_give_is_listed_once_and_described() {
        let schema = schemars::schema_for!(Method).to_value();
        let names =
            |variant: &Value| variant["enum"].as_array().cloned().unwrap_or(vec![variant["const"].clone()]);
        let mut accepted: Vec<Value> = schema["oneOf"].as_array().unwrap().iter().flat_map(names).collect();
        let mut listed: Vec<Value> = METHODS.iter().map(|entry| json!(entry.name)).collect();
        accepted.sort_by_key(Value::to_string);
        listed.sort_by_key(Value::to_string);
        assert_eq!(listed, accepted);
        assert!(METHODS.iter().all(|entry| !entry.description.is_empty()));
    }

    #[test]
    fn the_methods_read_every_parameter_and_no_other() {
        let fields = json!(Parameters::default());
        let fields: BTreeSet<&str> = fields.as_object().unwrap().keys().map(String::as_str).collect();
        assert_eq!(
            METHODS.iter().flat_map(|entry| entry.parameters).copied().collect::<BTreeSet<_>>(),
            fields
        );
    }

    #[test]
    fn a_refusal_names_the_methods_that_would_serve() {
        let mut study = builtin("garver-ac").unwrap();
        study.search.method = Method::Benders;
        let message = review(&Model::new(&study).unwrap()).unwrap_err().message;
        assert!(message.contains("benders needs linear equations") && message.contains("auto, so, sca"));
        assert!(!message.contains("exact"));
    }
}
