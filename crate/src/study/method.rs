//! How a plan is searched for.

use crate::network::Review;
use crate::search::Parameters;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::fmt;
use ts_rs::TS;

const MOST_TRIALS: f64 = 10_000.0;

/// The method, and when it stops. Unless time runs out, the same settings give the same plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SearchSettings {
    pub method: Method,
    pub seed: u32,
    /// Independent runs, of which the best counts. Null for the method's default, or with a
    /// target for as many as it takes.
    pub trials: Option<u32>,
    /// Plans that one trial may assess. Null for the method's default.
    pub evaluations: Option<u32>,
    /// For all trials together. Null for 60 s.
    pub time_limit_s: Option<f64>,
    /// Stop once a plan costs no more than this.
    pub target: Option<f64>,
    /// Whether `auto` follows a DC search with a lower bound or a proof, as time allows.
    pub prove: bool,
    pub parameters: Parameters,
    /// Shortcuts to do without, so as to measure what they give.
    pub without: Vec<Shortcut>,
}

impl Default for SearchSettings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            seed: 1,
            trials: None,
            evaluations: None,
            time_limit_s: None,
            target: None,
            prove: true,
            parameters: Parameters::default(),
            without: Vec::new(),
        }
    }
}

/// A way to spare a search some solving. None bears on the final check's verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Shortcut {
    /// Start from what served a neighbouring plan.
    WarmStarts,
    /// Try first the states that failed last, and pass others by a power flow or outage factors.
    Screening,
    /// Remember assessed plans.
    PlanCache,
}

/// A way to search for the cheapest plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The fastest route known for the study.
    #[default]
    Auto,
    /// A disjunctive mixed-integer programme.
    Exact,
    /// Benders decomposition.
    Benders,
    /// The Villasana-Garver heuristic.
    Constructive,
    /// Snake Optimizer.
    So,
    /// Sine Cosine Algorithm.
    Sca,
    SoScaParallel,
    SoScaSeries,
    /// Particle swarm.
    Pso,
    /// The Chu-Beasley genetic algorithm.
    Cbga,
    /// A modified artificial bee colony.
    Mabc,
}

impl fmt::Display for Method {
    /// The name by which users choose it.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

impl SearchSettings {
    pub fn uses(&self, shortcut: Shortcut) -> bool {
        !self.without.contains(&shortcut)
    }

    pub(super) fn review(&self, review: &mut Review) {
        let trials = self.trials.map_or(1.0, f64::from);
        review.within(trials, [1.0, MOST_TRIALS], "search.trials", "The number of trials");
        review.positive(
            self.evaluations.map_or(1.0, f64::from),
            "search.evaluations",
            "The evaluation budget",
        );
        review.positive(self.time_limit_s.unwrap_or(1.0), "search.time_limit_s", "The time limit");
        review.require(
            self.target.is_none_or(f64::is_finite),
            "search.target",
            "The target cost must be a number.",
        );
        for (name, value, range) in self.parameters.ranges() {
            review.within(
                value,
                range,
                format_args!("search.parameters.{name}"),
                format_args!("The parameter {name}"),
            );
        }
    }
}
