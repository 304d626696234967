//! The grid of one state, as the optimal power flow must see it.

use crate::network::{Generator, GeneratorKind, Grid, Unit};
use crate::planning::problem::{Asset, Dispatch, PlannedStage, StateKey};

/// A node that has a reactive source or may get one, in p.u.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub node: usize,
    pub installed: f64,
    /// The most that may be added.
    pub room: f64,
    /// What each p.u. added costs.
    pub price: f64,
}

/// The values that tie the states together.
#[derive(Clone, Debug, Default)]
pub struct Shared {
    /// Node and reactive power of each source.
    pub reactive: Vec<(usize, f64)>,
    /// Node and set point of each unit that holds its voltage in every state.
    pub voltages: Vec<(usize, f64)>,
    /// By day, period and store: the energy held as the period starts.
    pub stored: Vec<Vec<Vec<f64>>>,
    /// By store: the power that was paid for.
    pub ratings: Vec<f64>,
}

impl Shared {
    pub fn stored_at(&self, key: StateKey) -> &[f64] {
        self.stored.get(key.day).map_or(&[], |day| &day[key.period])
    }
}

/// The sources that stand, and those that the study offers.
pub fn sources(planned: &PlannedStage) -> Vec<Source> {
    let (model, base) = (planned.model, planned.grid.base_mva);
    let Some(offer) = &model.study.equipment.reactive else { return Vec::new() };
    let price = offer.cost_per_mvar * base * model.asset_factor(planned.stage, Asset::Reactive);
    let source = |node: usize| {
        let installed =
            planned.installed.reactive.iter().find(|size| size.0 == node).map_or(0.0, |size| size.1);
        let room = if planned.may_size_reactive { (offer.max_mvar / base - installed).max(0.0) } else { 0.0 };
        Source { node, installed, room, price }
    };
    model
        .reactive_nodes()
        .into_iter()
        .map(source)
        .filter(|source| source.installed + source.room > 0.0)
        .collect()
}

/// A state with its dispatch rule written into the generators' limits. It has no reactive sources.
pub fn plain(planned: &PlannedStage, key: StateKey) -> Grid {
    let mut grid = planned.state(key);
    for (index, generator) in grid.generators.iter_mut().enumerate() {
        let balances = planned.model.dispatch == Dispatch::Fixed { balancing: Some(index) };
        if planned.is_held(index) && !balances {
            generator.pmax = generator.p.min(generator.pmax);
            let floor = if generator.kind == GeneratorKind::Wind { 0.0 } else { generator.pmax };
            generator.pmin = floor.min(generator.pmax);
        }
        if generator.kind == GeneratorKind::Storage && key.outage.is_some() {
            generator.pmin = 0.0;
        }
    }
    grid
}

/// A state on its own, with the shared values free. What fails here fails in any case.
pub fn relaxed(planned: &PlannedStage, key: StateKey, sources: &[Source]) -> Grid {
    let mut grid = plain(planned, key);
    for source in sources {
        add_source(&mut grid, source.node, [source.installed, source.installed + source.room]);
    }
    grid
}

/// A state held to the shared values.
pub fn pinned(planned: &PlannedStage, key: StateKey, shared: &Shared) -> Grid {
    let mut grid = plain(planned, key);
    shared.reactive.iter().for_each(|&(node, q)| add_source(&mut grid, node, [q; 2]));
    for &(node, voltage) in &shared.voltages {
        (grid.nodes[node].vmin, grid.nodes[node].vmax) = (voltage, voltage);
    }
    let efficiency =
        planned.model.study.equipment.storage.as_ref().map_or(1.0, |offer| offer.discharge_efficiency);
    for (store, (energy, rating)) in
        planned.stores.iter().zip(shared.stored_at(key).iter().zip(&shared.ratings))
    {
        let lasting = (energy - store.reserve).max(0.0) * efficiency / planned.period(key).hours;
        grid.generators[store.generator].pmax = lasting.min(*rating);
    }
    grid
}

/// The nodes whose voltage must be the same in every state: under a fixed dispatch, those that a unit controls.
pub fn held_voltages(planned: &PlannedStage) -> Vec<usize> {
    let generators = planned.grid.generators.iter().enumerate();
    let controlling =
        generators.filter(|&(index, generator)| planned.is_held(index) && generator.qmin < generator.qmax);
    let mut nodes: Vec<usize> = controlling.map(|(_, generator)| generator.node).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

fn add_source(grid: &mut Grid, node: usize, [qmin, qmax]: [f64; 2]) {
    let idle = Generator::new(&Unit::default(), node, grid.base_mva);
    grid.generators.push(Generator { pmax: 0.0, q: qmin, qmin, qmax, ..idle });
}
