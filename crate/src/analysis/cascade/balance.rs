//! What each island has and needs, and the rule that balances it.

use super::{LossCause, State};
use crate::network::{Generator, GeneratorKind, Grid, Islands};

/// Stands in for a missing Pmax, in p.u. Such units take nearly all of any rise, in equal parts.
const UNLIMITED: f64 = 1e9;

/// The sums of one island.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct IslandBalance {
    /// Net of negative loads, which are also summed on their own.
    pub demand: f64,
    pub negative_demand: f64,
    /// What the links bring in.
    pub import: f64,
    pub output: f64,
    pub capacity: f64,
}

impl IslandBalance {
    /// What the units must make.
    pub fn need(&self) -> f64 {
        self.demand - self.import
    }

    /// The demand without the negative loads, which are injections: all that can be shed.
    pub fn load(&self) -> f64 {
        self.demand - self.negative_demand
    }

    pub fn is_dark(&self) -> bool {
        self.capacity == 0.0
    }

    /// A unit's output once the island makes `target`, which is at most its capacity. Units rise
    /// in proportion to headroom, or fall in proportion to output.
    pub fn share(&self, generator: &Generator, p: f64, target: f64) -> f64 {
        if target >= self.capacity {
            capacity(generator)
        } else if target > self.output {
            p + (capacity(generator) - p) * (target - self.output) / (self.capacity - self.output)
        } else if target < self.output {
            p * target / self.output
        } else {
            p
        }
    }

    fn can_hold_links(&self) -> bool {
        self.capacity > 0.0 && -self.import <= self.capacity && self.import <= self.demand.max(0.0)
    }
}

/// The most that a unit can make.
pub(super) fn capacity(generator: &Generator) -> f64 {
    generator.pmax.clamp(0.0, UNLIMITED)
}

/// The units that still run, with their indices. The ends of links are not units.
pub(super) fn running<'a>(
    grid: &'a Grid,
    stopped: &'a [bool],
) -> impl Iterator<Item = (usize, &'a Generator)> {
    let all = grid.generators.iter().enumerate();
    all.filter(|&(index, generator)| generator.kind != GeneratorKind::Converter && !stopped[index])
}

/// Sums each island. A link holds its power unless an island at one of its ends has no unit, cannot
/// make what it sends or cannot use what it receives; then it stops.
pub(super) fn island_balances(grid: &Grid, islands: &Islands, state: &mut State) -> Vec<IslandBalance> {
    let island_of = |generator: usize| islands.of_node[grid.generators[generator].node];
    let mut balances = vec![IslandBalance::default(); islands.count];
    for (node, &island) in islands.of_node.iter().enumerate() {
        balances[island].demand += state.load(grid, node);
        balances[island].negative_demand += state.load(grid, node).min(0.0);
    }
    for (index, generator) in running(grid, &state.stopped) {
        balances[island_of(index)].output += state.pg[index];
        balances[island_of(index)].capacity += capacity(generator);
    }
    let links = || grid.links.iter().map(|link| [link.sending, link.receiving]);
    loop {
        balances.iter_mut().for_each(|totals| totals.import = 0.0);
        links().flatten().for_each(|end| balances[island_of(end)].import += state.pg[end]);
        let fails = |&end: &usize| state.stopped[end] || !balances[island_of(end)].can_hold_links();
        let mut live = links().filter(|ends| ends.iter().any(|&end| !state.stopped[end]));
        let Some(ends) = live.find(|ends| ends.iter().any(fails)) else { return balances };
        for end in ends {
            (state.stopped[end], state.pg[end], state.qg[end]) = (true, 0.0, 0.0);
        }
    }
}

/// Balances every island without losses. If demand exceeds total Pmax, all units go to Pmax and
/// positive loads are cut in proportion. Otherwise the units follow the demand.
pub(super) fn balance(grid: &Grid, islands: &Islands, state: &mut State) -> Vec<IslandBalance> {
    let balances = island_balances(grid, islands, state);
    for (index, generator) in running(grid, &state.stopped) {
        let totals = &balances[islands.of_node[generator.node]];
        state.pg[index] = totals.share(generator, state.pg[index], totals.need().max(0.0));
    }
    for (node, &island) in islands.of_node.iter().enumerate() {
        let totals = &balances[island];
        if totals.is_dark() {
            state.served[node] = 0.0;
        } else if totals.need() > totals.capacity && state.load(grid, node) >= 0.0 {
            state.served[node] *= (totals.capacity + totals.import - totals.negative_demand) / totals.load();
        } else if totals.need() < 0.0 && state.load(grid, node) < 0.0 {
            // With every unit at zero, only negative loads are left to turn down.
            state.served[node] *= 1.0 - totals.need() / totals.negative_demand;
        }
    }
    for totals in &balances {
        match totals.is_dark() {
            true => state.lose(totals.load(), LossCause::Isolation),
            false => state.lose(totals.need() - totals.capacity, LossCause::Shortage),
        }
    }
    balances
}

/// Blacks out the nodes for which `is_dark` holds.
pub(super) fn black_out(grid: &Grid, state: &mut State, cause: LossCause, is_dark: impl Fn(usize) -> bool) {
    let mut lost = 0.0;
    for node in (0..grid.nodes.len()).filter(|&node| is_dark(node)) {
        lost += state.load(grid, node).max(0.0);
        (state.served[node], state.vm[node], state.va[node]) = (0.0, 0.0, 0.0);
    }
    state.lose(lost, cause);
    for (index, _) in grid.generators.iter().enumerate().filter(|(_, generator)| is_dark(generator.node)) {
        (state.stopped[index], state.pg[index], state.qg[index]) = (true, 0.0, 0.0);
    }
    for (flow, _) in state.flow.iter_mut().zip(&grid.lines).filter(|(_, line)| is_dark(line.from)) {
        *flow = 0.0;
    }
}
