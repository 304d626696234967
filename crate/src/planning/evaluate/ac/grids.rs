//! The grid of one state, as the optimal power flow must see it.

use crate::analysis::opf::{Formulation, State};
use crate::network::{Generator, Grid, Unit};
use crate::planning::problem::{Asset, PlannedStage, StateKey};
use rustc_hash::FxHashMap;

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
    /// By intact state and store: the energy held as the period starts.
    pub stored: FxHashMap<StateKey, Vec<f64>>,
    /// By store: the power and energy that were paid for.
    pub ratings: Vec<[f64; 2]>,
}

impl Shared {
    pub fn stored_at(&self, key: StateKey) -> &[f64] {
        self.stored.get(&key.intact()).map_or(&[], Vec::as_slice)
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

/// Adds the rows of the dispatch rule to a state, after its shedding.
pub fn add_floors(planned: &PlannedStage, key: StateKey, formulation: &mut Formulation, state: &mut State) {
    for floor in planned.output_floors(key) {
        formulation.add_floor(state, &floor.generators(&planned.grid), floor.least);
    }
}

/// A state on its own, with the shared values free. What fails here fails in any case.
pub fn relaxed(planned: &PlannedStage, key: StateKey, sources: &[Source]) -> Grid {
    let mut grid = planned.dispatched(key);
    for source in sources {
        add_source(&mut grid, source.node, [source.installed, source.installed + source.room]);
    }
    grid
}

/// A state held to the shared values.
pub fn pinned(planned: &PlannedStage, key: StateKey, shared: &Shared) -> Grid {
    let mut grid = planned.dispatched(key);
    shared.reactive.iter().for_each(|&(node, q)| add_source(&mut grid, node, [q; 2]));
    for &(node, voltage) in &shared.voltages {
        (grid.nodes[node].vmin, grid.nodes[node].vmax) = (voltage, voltage);
    }
    for (store, (held, &[power, energy])) in
        planned.stores.iter().zip(shared.stored_at(key).iter().zip(&shared.ratings))
    {
        let generator = &mut grid.generators[store.generator];
        [generator.pmin, generator.pmax] =
            planned.storage_range(key, power, [energy - held, held - store.reserve]);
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

/// Whether a size or a set point is still to be chosen for all of a stage's states at once.
pub fn ties_all_states(planned: &PlannedStage) -> bool {
    sources(planned).iter().any(|source| source.room > 0.0) || !held_voltages(planned).is_empty()
}

fn add_source(grid: &mut Grid, node: usize, [qmin, qmax]: [f64; 2]) {
    let idle = Generator::new(&Unit::default(), node, grid.base_mva);
    grid.generators.push(Generator { pmax: 0.0, q: qmin, qmin, qmax, ..idle });
}
