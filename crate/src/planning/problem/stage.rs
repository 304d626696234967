//! One stage's grid with a plan built on it: all that the physics needs to know.

use crate::analysis::Outage;
use crate::network::{GeneratorKind, Grid};
use crate::planning::problem::{Dispatch, Effect, Model, OperatingDay, OperatingPeriod, Sizes, StateKey};

/// The energy side of a storage site, in p.u. hours. Its power side is a generator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Store {
    pub generator: usize,
    pub units: u32,
    pub reserve: f64,
    pub capacity: f64,
}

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
        let mut outages = Outage::all(&grid, model.study.criteria.security);
        outages.retain(|outage| !model.stages[stage].firm_lines.contains(&outage.line()));
        Self {
            model,
            stage,
            outages,
            grid,
            stores,
            installed: Sizes::default(),
            may_size_reactive: true,
            may_size_limiters: true,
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

    pub fn days(&self) -> &'m [OperatingDay] {
        &self.model.stages[self.stage].days
    }

    pub fn period(&self, key: StateKey) -> &'m OperatingPeriod {
        &self.days()[key.day].periods[key.period]
    }

    /// The intact state of every period, in order.
    pub fn intact_states(&self) -> impl Iterator<Item = StateKey> + use<'m> {
        let days = self.days().iter().enumerate();
        days.flat_map(|(day, data)| {
            (0..data.periods.len()).map(move |period| StateKey { day, period, outage: None })
        })
    }

    /// The intact state with the most demand; the first, if several tie.
    pub fn peak(&self) -> StateKey {
        let states = self.intact_states();
        states
            .reduce(|peak, key| if self.demand(key) > self.demand(peak) { key } else { peak })
            .unwrap_or_default()
    }

    /// Total active demand in a state.
    pub fn demand(&self, key: StateKey) -> f64 {
        self.grid.nodes.iter().zip(&self.period(key).load).map(|(node, load)| node.pd * load).sum()
    }

    /// By line: the size of the limiter that already stands.
    pub fn limiters_by_line(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.grid.lines.len()];
        self.installed.limiters.iter().for_each(|&(line, size)| sizes[line] = size);
        sizes
    }

    /// The share of the year that an outage lasts, which weighs what it sheds at a price.
    pub fn outage_share(&self, outage: Outage) -> f64 {
        const USUAL_OUTAGES_PER_YEAR: f64 = 0.4;
        const USUAL_OUTAGE_HOURS: f64 = 10.0;
        let corridor = &self.model.study.network.corridors[outage.line()];
        let hours = corridor.outages_per_year.unwrap_or(USUAL_OUTAGES_PER_YEAR)
            * corridor.outage_hours.unwrap_or(USUAL_OUTAGE_HOURS);
        let exposed = match outage {
            Outage::Circuit(line) => self.grid.lines[line].circuits,
            Outage::Corridor(_) => 1,
        };
        f64::from(exposed) * hours / 8760.0
    }

    /// Whether a generator must hold its `p`. What a plan adds is always free.
    pub fn is_held(&self, generator: usize) -> bool {
        self.model.dispatch != Dispatch::Free && self.grid.generators[generator].unit.is_some()
    }

    /// The grid in one state: the period's demand and wind, less the outage. A fixed dispatch
    /// follows total demand.
    pub fn state(&self, key: StateKey) -> Grid {
        let period = self.period(key);
        let mut grid = self.grid.clone();
        let full: f64 = grid.nodes.iter().map(|node| node.pd).sum();
        let follow = if full == 0.0 { 1.0 } else { self.demand(key) / full };
        for (node, load) in grid.nodes.iter_mut().zip(&period.load) {
            node.pd *= load;
            node.qd *= load;
        }
        for generator in
            grid.generators.iter_mut().filter(|generator| generator.kind != GeneratorKind::Converter)
        {
            generator.p *= follow;
            if generator.kind == GeneratorKind::Wind {
                generator.pmax = if period.wind == 0.0 { 0.0 } else { generator.pmax * period.wind };
                generator.pmin = generator.pmin.min(0.0);
                generator.p = generator.p.min(generator.pmax);
            }
        }
        if let Some(outage) = key.outage {
            outage.apply(&mut grid);
        }
        grid
    }
}
