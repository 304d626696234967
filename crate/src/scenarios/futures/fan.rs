//! The spread of total demand through the stages, and the scenarios within it.

use super::Sampler;
use serde::Serialize;
use ts_rs::TS;

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Fan {
    pub stages: Vec<FanStage>,
    pub scenarios: Vec<FanScenario>,
}

/// Total peak demand in one stage, over all the paths.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct FanStage {
    pub forecast_mw: f64,
    /// The lowest and the highest.
    pub range_mw: [f64; 2],
    /// The 5th and 95th percentiles.
    pub most_mw: [f64; 2],
    /// The 25th and 75th percentiles.
    pub half_mw: [f64; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct FanScenario {
    pub probability: f64,
    /// By stage.
    pub demand_mw: Vec<f64>,
}

impl Sampler {
    pub fn fan(&self, base_mva: f64) -> Fan {
        let (tree, loads) = (self.tree(), self.loads.len());
        let stage = |(stage, means): (usize, &Vec<f64>)| {
            let forecast: f64 = means.iter().sum();
            let departures =
                |path: usize| tree[path * self.width() + stage * loads..][..loads].iter().sum::<f32>();
            let mut totals: Vec<f32> = (0..self.settings.paths as usize).map(departures).collect();
            totals.sort_by(f32::total_cmp);
            let at = |share: f64| {
                (forecast + f64::from(totals[(share * (totals.len() - 1) as f64).round() as usize]))
                    * base_mva
            };
            FanStage {
                forecast_mw: forecast * base_mva,
                range_mw: [0.0, 1.0].map(at),
                most_mw: [0.05, 0.95].map(at),
                half_mw: [0.25, 0.75].map(at),
            }
        };
        let scenarios = self.scenarios().into_iter().map(|scenario| FanScenario {
            probability: scenario.probability,
            demand_mw: self.demand(&scenario).into_iter().map(|demand| demand * base_mva).collect(),
        });
        Fan { stages: self.means.iter().enumerate().map(stage).collect(), scenarios: scenarios.collect() }
    }
}
