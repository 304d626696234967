//! A finished plan, tested on paths of demand that it was not planned for.

use crate::planning::evaluate::{CheckStatus, check, worst};
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal, refusal};
use crate::scenarios::futures::Sampler;
use crate::study::{NewStorage, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_964;

/// How a plan fares on one fresh path.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct PathOutcome {
    pub path: u32,
    /// By stage: total peak demand.
    pub demand_mw: Vec<f64>,
    /// The worst violation, or else the first shedding. Null if nothing does.
    pub failure: Option<String>,
    /// Whether the intact grid is among the states that fail.
    pub fails_intact: bool,
    pub unsolved: u32,
    /// The cost of shedding, if the study prices it.
    pub shedding: f64,
}

/// How often a plan fails: it sheds load, at a price or not, or breaks a limit, in some state.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Robustness {
    pub summary: String,
    pub paths: usize,
    pub failures: usize,
    pub failures_intact: usize,
    /// Null if no path was tested.
    pub failure_rate: Option<f64>,
    /// Wilson's 95% interval for the rate.
    pub interval: [f64; 2],
    /// The mean cost of shedding, if the study prices it.
    pub mean_shedding: Option<f64>,
    pub outcomes: Vec<PathOutcome>,
}

/// Refuses a study whose demand is certain.
pub fn sampler_of(model: &Model) -> Result<Sampler, Refusal> {
    model.sampler().ok_or_else(|| refusal("operation.uncertainty", "The study's demand is not uncertain."))
}

/// Checks the study's plan in full on one fresh path. Nothing may be added to it.
pub fn test_path(study: &Study, path: u32, host: &dyn Host) -> Result<PathOutcome, Refusal> {
    let mut study = study.clone();
    study.equipment.reactive.take_if(|_| study.plan.reactive.is_empty());
    study.equipment.limiters.take_if(|_| study.plan.limiters.is_empty());
    study.plan.storage = sized_storage(&study, host)?;
    let model = Model::at_forecast(&study)?;
    let sampler = sampler_of(&model)?;
    let scenario = sampler.fresh(path);
    let demand_mw = sampler.demand(&scenario).iter().map(|demand| demand * study.network.base_mva).collect();
    let checked = check(&model.in_scenarios(&[scenario]), &study.plan, host)?;
    let failure = match checked.status {
        CheckStatus::Violated => {
            Some(worst(&checked.violations).map_or(&checked.summary, |worst| &worst.message).clone())
        }
        CheckStatus::Feasible => checked.tally.first_shedding.clone(),
    };
    Ok(PathOutcome {
        path,
        demand_mw,
        failure,
        fails_intact: checked.tally.fails_intact || checked.tally.sheds_intact,
        unsolved: checked.unsolved,
        shedding: checked.cost.shedding,
    })
}

/// The plan's storage with a size at every trimmed site: the plan's own, or else the one that the
/// study's scenarios need.
fn sized_storage(study: &Study, host: &dyn Host) -> Result<Vec<NewStorage>, Refusal> {
    /// A size of zero would ask the check to choose one.
    const NEXT_TO_NOTHING: f64 = 1e-12;
    let given = &study.plan.storage;
    let is_sized = |site: &NewStorage| {
        let entries = || given.iter().filter(|new| new.bus == site.bus);
        entries().any(|new| new.power_mw > 0.0) && entries().any(|new| new.energy_mwh > 0.0)
    };
    if !study.equipment.storage.as_ref().is_some_and(|offer| offer.trimmed) || given.iter().all(is_sized) {
        return Ok(given.clone());
    }
    let sized =
        check(&Model::new(study)?, &study.plan, host)?.plan.storage.into_iter().map(|new| NewStorage {
            power_mw: new.power_mw.max(NEXT_TO_NOTHING),
            energy_mwh: new.energy_mwh.max(NEXT_TO_NOTHING),
            ..new
        });
    Ok(sized.collect())
}

impl Robustness {
    pub fn new(study: &Study, mut outcomes: Vec<PathOutcome>) -> Self {
        outcomes.sort_by_key(|outcome| outcome.path);
        let count =
            |holds: fn(&PathOutcome) -> bool| outcomes.iter().filter(|outcome| holds(outcome)).count();
        let (paths, failures) = (outcomes.len(), count(|outcome| outcome.failure.is_some()));
        let (failures_intact, unsolved) =
            (count(|outcome| outcome.fails_intact), count(|outcome| outcome.unsolved > 0));
        let interval = wilson(failures as f64, paths as f64);
        let mean_shedding = (study.economics.shedding_dollars_per_mwh.is_some() && paths > 0)
            .then(|| outcomes.iter().map(|outcome| outcome.shedding).sum::<f64>() / paths as f64);

        let [low, high] = interval.map(|share| share * 100.0);
        let mut summary = format!(
            "The plan fails on {failures} of {paths} fresh paths of demand; with 95% confidence, its \
             chance of failing is {low:.0}% to {high:.0}%."
        );
        if failures_intact < failures {
            summary += &format!(" On {} of them it fails only after an outage.", failures - failures_intact);
        }
        if let Some(cost) = mean_shedding {
            let amount = format!("{} {}", crate::wording::figure(cost), study.network.cost_unit);
            let period = Model::at_forecast(study).map_or("", |model| model.cost_period());
            summary += &format!(" Shedding costs {}{period} on average.", amount.trim_end());
        }
        if unsolved > 0 {
            summary += &format!(" On {unsolved} a solve did not converge, which counts as a failure.");
        }
        let failure_rate = (paths > 0).then(|| failures as f64 / paths as f64);
        Self { summary, paths, failures, failures_intact, failure_rate, interval, mean_shedding, outcomes }
    }
}

fn wilson(failures: f64, paths: f64) -> [f64; 2] {
    if paths == 0.0 {
        return [0.0, 1.0];
    }
    let spread = Z * (failures * (paths - failures) / paths + Z * Z / 4.0).sqrt();
    [-spread, spread].map(|side| ((failures + Z * Z / 2.0 + side) / (paths + Z * Z)).clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::flow::tests::{bus, corridor, unit};
    use crate::network::{BusKind, Corridor, Network, Unit};
    use crate::planning::Quiet;
    use crate::planning::workflows::{PlanResult, plan};
    use crate::study::{GivenScenario, Method, Physics, Uncertainty};

    /// A load of 100 MW behind a circuit of 110 MW, with room for another.
    fn feeder(uncertainty: Uncertainty) -> Study {
        let line = Corridor { rating_mva: Some(110.0), max_new: 1, cost: 7.0, ..corridor(1, 2, 0.0, 0.1) };
        let buses = vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Load, 100.0, 0.0)];
        let units = vec![Unit { pmax_mw: Some(500.0), ..unit(1, 0.0) }];
        let mut study = Study::of(Network { buses, corridors: vec![line], units, ..Network::default() });
        (study.physics, study.operation.uncertainty) = (Physics::Dc, Some(uncertainty));
        study
    }

    fn planned(mut study: Study) -> PlanResult {
        study.search.method = Method::Constructive;
        plan(&study, &mut Quiet::default()).unwrap()
    }

    #[test]
    fn wilson_interval_matches_its_table() {
        let [low, high] = wilson(10.0, 100.0);
        assert!((low - 0.0552).abs() < 1e-4 && (high - 0.1744).abs() < 1e-4);
    }

    #[test]
    fn failure_rate_is_the_normal_tail() {
        // The rating is one deviation above the mean, which a normal load passes 15.9% of the time.
        let study = feeder(Uncertainty { deviation: 0.1, ..Uncertainty::default() });
        let outcomes = (0..1000).map(|path| test_path(&study, path, &Quiet::default()).unwrap());
        let result = Robustness::new(&study, outcomes.collect());
        assert!(result.outcomes.iter().all(|path| path.failure.is_some() == (path.demand_mw[0] > 110.0)));
        assert!((result.failure_rate.unwrap() - 0.159).abs() < 0.035, "{}", result.summary);
    }

    #[test]
    fn plan_serves_every_scenario_unless_shedding_is_cheaper() {
        let given = [(0.9, 1.0), (0.1, 1.2)]
            .map(|(probability, demand)| GivenScenario { probability, demand: vec![demand] });
        let mut study = feeder(Uncertainty { given: given.into(), ..Uncertainty::default() });
        assert_eq!(planned(study.clone()).cost.unwrap().total, 7.0);
        // Shedding 10 MW all year, one time in ten, is 8,760 MWh.
        study.economics.shedding_dollars_per_mwh = Some(1e-4);
        assert!((planned(study).cost.unwrap().total - 0.876).abs() < 1e-6);
    }
}
