//! Which methods are compared, and how.

use super::{Method, Study};
use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const MOST_TRIALS: f64 = 1000.0;
const MOST_VALUES: usize = 20;

/// Which methods are compared, and how. The seed and each trial's time limit are the search's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CompareSettings {
    pub methods: Vec<Method>,
    /// Seeded trials of each method.
    pub trials: u32,
    /// The budget of every trial. Null for the search's, or else the population methods' default.
    pub evaluations: Option<u32>,
    /// Runs every method at each of several values of one parameter.
    pub sweep: Option<ParameterSweep>,
    /// The time allowed for proving the optimum of a DC study. Zero skips the proof.
    pub proof_time_s: f64,
}

impl Default for CompareSettings {
    fn default() -> Self {
        Self {
            methods: vec![Method::SoScaParallel, Method::SoScaSeries, Method::So, Method::Sca],
            trials: 10,
            evaluations: None,
            sweep: None,
            proof_time_s: 30.0,
        }
    }
}

/// Values for one of the search's parameters. For a switch, 0 is off and 1 is on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ParameterSweep {
    pub parameter: String,
    pub values: Vec<f64>,
}

impl CompareSettings {
    pub(super) fn review(&self, study: &Study, review: &mut Review) {
        review.require(!self.methods.is_empty(), "compare.methods", "There is no method to compare.");
        for (index, method) in self.methods.iter().enumerate() {
            let message = format_args!("The method {method} is listed twice.");
            review.require(!self.methods[..index].contains(method), "compare.methods", message);
        }
        review.within(self.trials.into(), [1.0, MOST_TRIALS], "compare.trials", "The number of trials");
        review.positive(
            self.evaluations.map_or(1.0, f64::from),
            "compare.evaluations",
            "The evaluation budget",
        );
        review.not_negative(self.proof_time_s, "compare.proof_time_s", "The time for a proof");
        let Some(sweep) = &self.sweep else { return };
        let message = format_args!("A sweep takes from 1 to {MOST_VALUES} values.");
        review.require((1..=MOST_VALUES).contains(&sweep.values.len()), "compare.sweep.values", message);
        for (index, &value) in sweep.values.iter().enumerate() {
            let message = format_args!("The sweep has the value {value} twice.");
            review.require(!sweep.values[..index].contains(&value), "compare.sweep.values", message);
            if let Err(cause) = study.search.parameters.with(&sweep.parameter, value) {
                return review.require(false, "compare.sweep", cause);
            }
        }
    }
}
