//! Akbari's expected loading factor: how far demand can grow within every limit of the intact grid.

use crate::analysis::opf::largest_loading;
use crate::network::{Generator, Unit};
use crate::planning::problem::{Model, PlannedStage, Sizes, StateKey};
use rustc_hash::FxHashMap;

/// Remembered stages are dropped beyond this many.
const MOST_REMEMBERED: usize = 20_000;

/// What a state counts as if its programme does not converge: no load at all is shown to be served.
const UNSOLVED: f64 = -1.0;

/// A stage, the items that stand in it, and the node and bits of each reactive source.
type Key = (usize, Vec<u8>, Vec<(usize, u64)>);

/// Works out loading factors, remembering each stage: most moves of a search change only one.
#[derive(Default)]
pub(super) struct LoadingGauge {
    memory: FxHashMap<Key, f64>,
}

impl LoadingGauge {
    /// The mean over the stages. `sizes` are by stage.
    pub fn expected(&mut self, model: &Model, choice: &[u8], sizes: &[Sizes]) -> f64 {
        if self.memory.len() > MOST_REMEMBERED {
            self.memory.clear();
        }
        let of_stage = |stage: usize| {
            let standing = model.space.standing(choice, stage);
            let sources = sizes.get(stage).map_or(&[][..], |sizes| &sizes.reactive);
            let key =
                (stage, standing.to_vec(), sources.iter().map(|&(node, q)| (node, q.to_bits())).collect());
            *self
                .memory
                .entry(key)
                .or_insert_with(|| over_days(&PlannedStage::new(model, stage, &standing), sources))
        };
        (0..model.space.stages).map(of_stage).sum::<f64>() / model.space.stages as f64
    }
}

/// The weighted mean of the factor at the peak of each day, in each scenario.
fn over_days(planned: &PlannedStage, sources: &[(usize, f64)]) -> f64 {
    let days = planned.calendar();
    let year = days.days_per_year();
    let weighted = |day: usize| {
        let periods = (0..days.periods_of(day).len()).map(|period| StateKey { day, period, outage: None });
        let peak = periods.max_by(|&a, &b| planned.demand(a).total_cmp(&planned.demand(b)));
        let mut grid = planned.state(peak.unwrap_or_default());
        // As a unit that is held, a source does not grow with the demand.
        for &(node, q) in sources {
            let idle = Generator::new(&Unit::default(), node, grid.base_mva);
            grid.generators.push(Generator { pmax: 0.0, q, qmin: q, qmax: q, ..idle });
        }
        let share = if year > 0.0 { days.weight(day) / year } else { 1.0 / days.day_count() as f64 };
        share * largest_loading(&grid).unwrap_or(UNSOLVED)
    };
    (0..days.day_count()).map(weighted).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::flow::tests::{bus, corridor, unit};
    use crate::network::{BusKind, Corridor, Network};
    use crate::study::{GivenScenario, Stage, Study, Uncertainty};

    #[test]
    fn expected_factor_is_the_weighted_mean_of_each_states_headroom() {
        // Circuits of 150 MVA with next to no impedance feed 100 MW, or 125 MW one time in four.
        let line = Corridor { rating_mva: Some(150.0), max_new: 1, ..corridor(1, 2, 0.0, 0.001) };
        let buses = vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Load, 100.0, 0.0)];
        let mut study = Study::of(Network {
            buses,
            corridors: vec![line],
            units: vec![unit(1, 0.0)],
            ..Network::default()
        });
        study.operation.stages = vec![Stage::default(), Stage { year: 1.0, ..Stage::default() }];
        let given = [(0.75, 1.0), (0.25, 1.25)]
            .map(|(probability, demand)| GivenScenario { probability, demand: vec![demand; 2] });
        study.operation.uncertainty = Some(Uncertainty { given: given.into(), ..Uncertainty::default() });
        let built_in_second_stage =
            LoadingGauge::default().expected(&Model::new(&study).unwrap(), &[0, 1], &[]);
        let by_stage = [0.75 * 0.5 + 0.25 * 0.2, 0.75 * 2.0 + 0.25 * 1.4];
        assert!((built_in_second_stage - (by_stage[0] + by_stage[1]) / 2.0).abs() < 1e-4);
    }
}
