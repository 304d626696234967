//! How future demand may differ from its forecast.

use super::Study;
use crate::network::{BusId, Review};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const MOST_SCENARIOS: f64 = 50.0;
const MOST_PATHS: f64 = 100_000.0;
/// The most loads drawn, over all paths, stages and buses.
const MOST_DRAWS: usize = 10_000_000;
/// Probabilities may miss 1 by this much, as three thirds written to four places do.
const PROBABILITY_ROUNDING: f64 = 5e-4;

/// Scenarios of demand through the stages. A plan must meet its criteria in each, and their running
/// costs are weighted by probability. Each bus keeps its power factor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Uncertainty {
    /// The standard deviation of each stage's surprise in a bus's load, as a share of its mean.
    pub deviation: f64,
    /// Buses with a deviation of their own.
    pub bus_deviations: Vec<BusDeviation>,
    /// Between the surprises of any two buses: 0 for independent loads, 1 for loads that move as one.
    pub correlation: f64,
    /// The share of one stage's departure from the mean that carries into the next.
    pub persistence: f64,
    /// Whether a load is kept from falling from one stage to the next.
    pub never_falls: bool,
    /// Monte Carlo paths. They branch evenly: 10,000 over two stages are 100 times 100.
    pub paths: u32,
    /// How many of the paths are kept to plan for. One means the forecast itself.
    pub scenarios: u32,
    /// Scenarios to plan for in place of the kept paths.
    pub given: Vec<GivenScenario>,
    /// Under AC physics with a price on shedding: a search solves the outages of the likeliest scenario
    /// alone, and lets them stand for all. The plan that it reports is still checked in every one.
    pub sample_outages: bool,
    /// New paths on which a plan is tested.
    pub fresh_paths: u32,
    pub seed: u32,
}

impl Default for Uncertainty {
    fn default() -> Self {
        Self {
            deviation: 0.05,
            bus_deviations: Vec::new(),
            correlation: 0.0,
            persistence: 1.0,
            never_falls: false,
            paths: 1000,
            scenarios: 6,
            given: Vec::new(),
            sample_outages: false,
            fresh_paths: 100,
            seed: 1,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BusDeviation {
    pub bus: BusId,
    /// At the bus's own load. It grows with the load.
    pub mw: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GivenScenario {
    pub probability: f64,
    /// By stage: every load as a multiple of that stage's forecast.
    pub demand: Vec<f64>,
}

impl Uncertainty {
    pub(super) fn review(&self, study: &Study, review: &mut Review) {
        let path = |field: &str| format!("operation.uncertainty.{field}");
        for (field, what, value, range) in [
            ("deviation", "The deviation of the loads", self.deviation, [0.0, 1.0]),
            ("correlation", "The correlation between loads", self.correlation, [0.0, 1.0]),
            ("persistence", "The persistence of a surprise", self.persistence, [0.0, 1.0]),
            ("paths", "The number of paths", self.paths.into(), [1.0, MOST_PATHS]),
            ("scenarios", "The number of scenarios", self.scenarios.into(), [1.0, MOST_SCENARIOS]),
            ("fresh_paths", "The number of fresh paths", self.fresh_paths.into(), [0.0, MOST_PATHS]),
        ] {
            review.within(value, range, path(field), what);
        }
        let (buses, stages) = (&study.network.buses, study.operation.stages.len().max(1));
        let most = MOST_DRAWS / (stages * buses.len().max(1));
        let message =
            format_args!("This network and its stages leave room for {most} paths, not {}.", self.paths);
        review.require(self.paths as usize <= most, path("paths"), message);
        for (index, &BusDeviation { bus, mw }) in self.bus_deviations.iter().enumerate() {
            let place = path(&format!("bus_deviations.{index}"));
            let message = format_args!("A deviation is given for bus {bus}, which has no load.");
            review.require(buses.iter().any(|own| own.id == bus && own.pd_mw != 0.0), &place, message);
            let is_first = self.bus_deviations[..index].iter().all(|other| other.bus != bus);
            review.require(is_first, &place, format_args!("The deviation of bus {bus} is given twice."));
            review.not_negative(mw, &place, format_args!("The deviation of bus {bus}"));
        }
        self.review_given(stages, review);
    }

    fn review_given(&self, stages: usize, review: &mut Review) {
        const PATH: &str = "operation.uncertainty.given";
        review.within(self.given.len() as f64, [0.0, MOST_SCENARIOS], PATH, "The number of given scenarios");
        for (index, GivenScenario { probability, demand }) in self.given.iter().enumerate() {
            let (number, figures) = (index + 1, demand.len());
            let what = format_args!("The probability of scenario {number}");
            review.within(*probability, [0.0, 1.0], format_args!("{PATH}.{index}.probability"), what);
            let place = format_args!("{PATH}.{index}.demand");
            let message =
                format_args!("Scenario {number} needs a demand for each stage: {stages}, not {figures}.");
            review.require(figures == stages, place, message);
            for &multiple in demand {
                review.not_negative(multiple, place, format_args!("The demand of scenario {number}"));
            }
        }
        let total: f64 = self.given.iter().map(|scenario| scenario.probability).sum();
        let adds_up = self.given.is_empty() || (total - 1.0).abs() <= PROBABILITY_ROUNDING;
        review.require(
            adds_up,
            PATH,
            format_args!("The scenarios' probabilities add up to {total:.4}, not to 1."),
        );
    }
}
