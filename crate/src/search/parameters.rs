//! Settings of the population searches.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use ts_rs::TS;

/// Settings of the population searches. Each method reads its own and ignores the rest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Parameters {
    /// Null for the paper's: 30 for the series hybrid, 20 for `cbga` and `mabc`, else 40.
    pub population: Option<u32>,
    /// What each p.u. of violation adds to a plan's fitness, in mean prices of what may be built.
    pub penalty: f64,
    /// Snake Optimizer: the food there is at the end, c1.
    pub food: f64,
    /// Snake Optimizer: the length of an exploring step, c2.
    pub exploring_step: f64,
    /// Snake Optimizer: the length of a feeding, fighting or mating step, c3.
    pub exploiting_step: f64,
    /// Sine Cosine: the amplitude at the start, which falls to zero.
    pub amplitude: f64,
    /// Parallel hybrid: the share of the population that goes to the method that did better.
    pub switching_rate: f64,
    /// Particle swarm: the share of its velocity that a particle keeps, at the start.
    pub first_inertia: f64,
    /// Particle swarm: the same at the end.
    pub last_inertia: f64,
    /// Particle swarm: the pull towards a particle's own best.
    pub own_pull: f64,
    /// Particle swarm: the pull towards the swarm's best.
    pub swarm_pull: f64,
    /// Chu-Beasley: individuals in each tournament.
    pub tournament: u32,
    /// Chu-Beasley: the share of genes that mutate.
    pub mutation_rate: f64,
    /// Chu-Beasley: the share of genes in which a newcomer must differ from every member.
    pub diversity_rate: f64,
    /// Bee colony: the neighbours that pull an onlooker, E_h.
    pub neighbours: u32,
    /// Bee colony: failed visits after which a source is abandoned, lim.
    pub abandon_after: u32,
    /// Bee colony: the largest pull towards the best source, w_g.
    pub best_pull: f64,
    /// Bee colony, under AC physics: start from a DC plan.
    pub dc_start: bool,
    /// Bee colony, under AC physics: solve only plans with 90% to 130% of the DC plan's corridors.
    pub corridor_filter: bool,
    /// Bee colony, under AC physics: solve only plans whose circuits cost at most twice the DC plan's.
    pub cost_filter: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            population: None,
            penalty: 4.0,
            food: 0.5,
            exploring_step: 0.05,
            exploiting_step: 2.0,
            amplitude: 2.0,
            switching_rate: 0.7,
            first_inertia: 0.9,
            last_inertia: 0.4,
            own_pull: 2.0,
            swarm_pull: 2.0,
            tournament: 3,
            mutation_rate: 0.05,
            diversity_rate: 0.02,
            neighbours: 2,
            abandon_after: 6,
            best_pull: 1.5,
            dc_start: true,
            corridor_filter: true,
            cost_filter: true,
        }
    }
}

impl Parameters {
    /// Each numeric setting's name, its value, and the range in which the methods work.
    pub fn ranges(&self) -> [(&'static str, f64, [f64; 2]); 17] {
        const SHARE: [f64; 2] = [0.0, 1.0];
        const WEIGHT: [f64; 2] = [0.0, 10.0];
        const COUNT: [f64; 2] = [1.0, 1000.0];
        [
            ("population", self.population.map_or(4.0, f64::from), [4.0, 1000.0]),
            ("penalty", self.penalty, [0.001, 1e6]),
            ("food", self.food, WEIGHT),
            ("exploring_step", self.exploring_step, WEIGHT),
            ("exploiting_step", self.exploiting_step, WEIGHT),
            ("amplitude", self.amplitude, WEIGHT),
            ("switching_rate", self.switching_rate, [0.5, 1.0]),
            ("first_inertia", self.first_inertia, SHARE),
            ("last_inertia", self.last_inertia, SHARE),
            ("own_pull", self.own_pull, WEIGHT),
            ("swarm_pull", self.swarm_pull, WEIGHT),
            ("tournament", self.tournament.into(), COUNT),
            ("mutation_rate", self.mutation_rate, SHARE),
            ("diversity_rate", self.diversity_rate, SHARE),
            ("neighbours", self.neighbours.into(), COUNT),
            ("abandon_after", self.abandon_after.into(), COUNT),
            ("best_pull", self.best_pull, WEIGHT),
        ]
    }

    /// These settings with one changed by name, or why it cannot be. A switch takes 0 or 1.
    pub fn with(&self, name: &str, value: f64) -> Result<Self, String> {
        let mut fields = json!(self);
        let Some(field) = fields.get_mut(name) else {
            let names: Vec<&str> =
                fields.as_object().into_iter().flatten().map(|(name, _)| &name[..]).collect();
            return Err(format!("Unknown parameter \"{name}\". The parameters are: {}.", names.join(", ")));
        };
        if let Some((_, _, [low, high])) = self.ranges().into_iter().find(|range| range.0 == name)
            && !(low..=high).contains(&value)
        {
            return Err(format!("The parameter {name} must be from {low} to {high}, but is {value}."));
        }
        let kind = if field.is_boolean() { "0 or 1" } else { "a whole number" };
        *field = match field {
            Value::Bool(_) if value == 0.0 || value == 1.0 => json!(value == 1.0),
            _ if value.fract() == 0.0 => json!(value as i64),
            _ => json!(value),
        };
        crate::json::read(&fields)
            .map_err(|_| format!("The parameter {name} must be {kind}, but is {value}."))
    }

    pub(super) fn population_or(&self, default: usize) -> usize {
        self.population.map_or(default, |size| size as usize)
    }
}
