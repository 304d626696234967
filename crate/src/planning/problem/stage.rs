//! One stage's grid with a plan built on it: all that the physics needs to know.

use crate::analysis::Outage;
use crate::network::Grid;
use crate::planning::problem::{Effect, Model, Sizes, Store};
use std::ops::Range;

/// A stage of a plan.
#[derive(Clone, Debug)]
pub struct PlannedStage<'m> {
    pub model: &'m Model<'m>,
    pub stage: usize,
    /// Intact, at the stage's full demand and wind. The plan's units and storage come after the
    /// network's generators; its reactive sources are not in it.
    pub grid: Grid,
    pub stores: Vec<Store>,
    pub outages: Vec<Outage>,
    /// Continuous sizes that already stand. They may only grow.
    pub installed: Sizes,
    /// False when the user gave the sizes, which must then do as they are.
    pub may_size_reactive: bool,
    pub may_size_limiters: bool,
    /// The periods that it covers, by their numbers: all of the stage's, unless the work is cut up.
    pub periods: Range<usize>,
    /// Whether it has links, negative loads or shunts, which an outage may stop.
    pub has_dependent_injections: bool,
    /// What the budget leaves for the price of all its trimmed storage.
    pub storage_allowance: f64,
}

impl<'m> PlannedStage<'m> {
    /// The stage with `standing` amounts of the space's items built.
    pub fn new(model: &'m Model<'m>, stage: usize, standing: &[u8]) -> Self {
        let mut grid = model.stages[stage].grid.clone();
        let mut stores = Vec::new();
        for (candidate, amount) in model.space.built(standing) {
            if let Some(line) = candidate.place.line() {
                candidate.change_line(&mut grid.lines[line], amount);
            }
            if let Effect::Store { reserve, capacity, .. } = candidate.effect {
                let [reserve, capacity] = [reserve, capacity].map(|each| each * f64::from(amount));
                stores.push(Store {
                    generator: grid.generators.len(),
                    units: amount.into(),
                    reserve,
                    capacity,
                });
            }
            grid.generators.extend(candidate.generator(amount));
        }
        Self {
            model,
            stage,
            outages: model.contingencies(stage, &grid),
            periods: 0..model.stages[stage].days.period_count(),
            has_dependent_injections: grid.has_dependent_injections()
                || model.stages[stage].days.reverses_load(),
            grid,
            stores,
            installed: Sizes::default(),
            may_size_reactive: true,
            may_size_limiters: true,
            storage_allowance: f64::INFINITY,
        }
    }

    /// The same with the sizes that an `earlier` stage left, and with those that a plan has `given`
    /// by stage. What the plan gives in any stage is held as given in all.
    pub(crate) fn with_sizes(mut self, earlier: Option<&Sizes>, given: &[Sizes]) -> Self {
        self.installed = earlier.cloned().unwrap_or_default();
        let Some((own, all)) = given.get(self.stage).zip(given.last()) else { return self };
        if !all.reactive.is_empty() {
            (self.may_size_reactive, self.installed.reactive) = (false, own.reactive.clone());
        }
        if !all.limiters.is_empty() {
            (self.may_size_limiters, self.installed.limiters) = (false, own.limiters.clone());
        }
        for store in self.stores.iter_mut().filter(|_| !all.storage.is_empty()) {
            let generator = &mut self.grid.generators[store.generator];
            let [mut size, own, all] =
                [&self.installed, own, all].map(|sizes| sizes.store_at(generator.node));
            if all[0] > 0.0 {
                (size[0], generator.pmin, generator.pmax) = (own[0], -own[0], own[0]);
            }
            if all[1] > 0.0 {
                store.capacity = own[1].max(store.reserve);
                size[1] = store.capacity;
            }
            self.installed.set_store(generator.node, size);
        }
        self
    }

    /// By line: the size of the limiter that already stands.
    pub fn limiters_by_line(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.grid.lines.len()];
        self.installed.limiters.iter().for_each(|&(line, size)| sizes[line] = size);
        sizes
    }
}
