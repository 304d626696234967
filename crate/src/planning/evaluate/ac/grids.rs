//! The grid of one state, as the optimal power flow must see it.

use super::redispatch::Dispatch;
use crate::analysis::opf::{Formulation, State};
use crate::network::{Generator, Grid, Unit};
use crate::planning::problem::{Asset, PlannedStage, Purpose, Redispatch, StateKey};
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
    /// By intact state, where redispatch is limited.
    pub dispatches: FxHashMap<StateKey, Dispatch>,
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

/// An empty programme for a stage's states.
pub fn formulation(planned: &PlannedStage) -> Formulation {
    let mut formulation = Formulation::default();
    formulation.limits_give_way = planned.model.purpose == Purpose::Excess;
    formulation
}

/// A state's grid. An island of excused nodes alone is switched off, as nothing need hold its voltage.
pub fn of(planned: &PlannedStage, key: StateKey) -> Grid {
    let (mut grid, excused) = (planned.dispatched(key), planned.excused(key));
    if excused.is_empty() {
        return grid;
    }
    let islands = grid.islands();
    let mut is_off = vec![true; islands.count];
    (0..grid.nodes.len())
        .filter(|node| excused.binary_search(node).is_err())
        .for_each(|node| is_off[islands.of_node[node]] = false);
    let is_stopped = |generator: usize| is_off[islands.of_node[grid.generators[generator].node]];
    let links = grid
        .links
        .iter()
        .map(|link| [link.sending, link.receiving])
        .filter(|ends| ends.iter().any(|&end| is_stopped(end)));
    let stopped: Vec<usize> =
        (0..grid.generators.len()).filter(|&own| is_stopped(own)).chain(links.flatten()).collect();
    stopped.into_iter().for_each(|generator| grid.keep_of_generator(generator, 0.0));
    excused.iter().filter(|&&node| is_off[islands.of_node[node]]).for_each(|&node| grid.darken(node));
    grid
}

/// Lets a state do without what the rules excuse, before its shedding.
pub fn add_allowances(
    planned: &PlannedStage,
    key: StateKey,
    grid: &Grid,
    formulation: &mut Formulation,
    state: &mut State,
) {
    for allowance in planned.allowances(key, grid) {
        formulation.excuse(grid, state, allowance.node, [allowance.shed, allowance.spill]);
    }
}

/// Adds the rows of the dispatch rule to a state, after its shedding.
pub fn add_floors(planned: &PlannedStage, key: StateKey, formulation: &mut Formulation, state: &mut State) {
    for floor in planned.output_floors(key) {
        formulation.add_floor(state, &floor.generators(&planned.grid), floor.least);
    }
}

/// A state on its own, with the shared values free. What fails here fails in any case.
pub fn relaxed(planned: &PlannedStage, key: StateKey, sources: &[Source]) -> Grid {
    let mut grid = of(planned, key);
    for source in sources {
        add_source(&mut grid, source.node, [source.installed, source.installed + source.room]);
    }
    grid
}

/// A rule of redispatch, and the dispatch that it starts from.
pub type Tie<'s> = (Redispatch, &'s Dispatch);

/// A state held to the shared values.
pub fn pinned<'s>(planned: &PlannedStage, key: StateKey, shared: &'s Shared) -> (Grid, Option<Tie<'s>>) {
    let mut grid = of(planned, key);
    let dispatch = shared.dispatches.get(&key.intact()).filter(|_| key.outage.is_some());
    let tie = dispatch.map(|dispatch| (planned.redispatch(key, &dispatch.grid, &grid), dispatch));
    let fixed = shared.voltages.iter().copied().filter(|own| controls_voltage(&grid, own.0));
    let preventive = tie.iter().flat_map(|(rule, dispatch)| {
        preventive_voltages(planned, rule, &grid).into_iter().map(|node| (node, dispatch.point.vm[node]))
    });
    for (node, voltage) in preventive.filter(|own| own.1 > 0.0).chain(fixed).collect::<Vec<_>>() {
        (grid.nodes[node].vmin, grid.nodes[node].vmax) = (voltage, voltage);
    }
    shared.reactive.iter().for_each(|&(node, q)| add_source(&mut grid, node, [q; 2]));
    for (store, (held, &[power, energy])) in
        planned.stores.iter().zip(shared.stored_at(key).iter().zip(&shared.ratings))
    {
        let generator = &mut grid.generators[store.generator];
        [generator.pmin, generator.pmax] =
            planned.storage_range(key, power.min(generator.pmax), [energy - held, held - store.reserve]);
    }
    (grid, tie)
}

/// Whether one of the network's units still stands at a node to hold its voltage.
pub fn controls_voltage(grid: &Grid, node: usize) -> bool {
    grid.generators.iter().any(|own| own.node == node && own.unit.is_some() && own.qmin < own.qmax)
}

/// The nodes whose voltage a contingency leaves as it was: under no redispatch, those that a remaining unit controls.
pub fn preventive_voltages(planned: &PlannedStage, rule: &Redispatch, grid: &Grid) -> Vec<usize> {
    let units = rule.units.iter().filter(|_| planned.model.security.redispatch == Some(0.0));
    units
        .map(|unit| &grid.generators[unit.generator])
        .filter(|own| own.qmin < own.qmax)
        .map(|own| own.node)
        .collect()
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
