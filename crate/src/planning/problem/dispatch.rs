//! What may move in a state, and how far.
//!
//! Under a fixed dispatch each of the network's units is asked for its `p`, which follows total
//! demand, and is held at `level = min(p, Pmax)`. Wind may be curtailed below that. The balancing
//! unit is free: it covers losses and lulls, and gives way to what a plan adds. It does not stand
//! in for a held unit, so with `held` their output and `shed` the load shed at a price:
//!
//! ```text
//! held + shed       >= sum of levels     a held unit backs down only as load is shed
//! held + shed + new >= sum of p          what is asked above Pmax falls to new units and storage
//! ```

use crate::network::{BusKind, Generator, GeneratorKind, Grid};
use crate::planning::problem::{PlannedStage, StateKey};
use crate::study::{Operation, Study};

/// A unit that is asked for no more than this above its limit, in p.u., is at it: both were scaled.
const SCALING_ROUNDING: f64 = 1e-12;

/// Whether generators may be reset from one state to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    Free,
    /// The network's own units hold their `p`, and generator `balancing` covers the difference.
    Fixed {
        balancing: Option<usize>,
    },
}

/// The least that some generators must make, together with the load shed at a price.
#[derive(Clone, Debug)]
pub struct OutputFloor {
    pub held: Vec<usize>,
    /// Whether what a plan adds counts too.
    pub counts_new: bool,
    pub least: f64,
}

impl OutputFloor {
    /// The generators that count, on a state's grid.
    pub fn generators(&self, grid: &Grid) -> Vec<usize> {
        let new =
            (0..grid.generators.len()).filter(|&index| self.counts_new && is_new(&grid.generators[index]));
        self.held.iter().copied().chain(new).collect()
    }
}

/// Whether a plan added it.
fn is_new(generator: &Generator) -> bool {
    generator.unit.is_none() && generator.kind != GeneratorKind::Converter
}

impl PlannedStage<'_> {
    /// Whether the dispatch gives a generator its `p`. What a plan adds is always free.
    pub fn is_held(&self, generator: usize) -> bool {
        self.model.dispatch != Dispatch::Free && self.grid.generators[generator].unit.is_some()
    }

    /// What multiplies each unit's `p` in a period.
    pub(super) fn following(&self, key: StateKey) -> f64 {
        let full: f64 = self.grid.nodes.iter().map(|node| node.pd).sum();
        if full == 0.0 { 1.0 } else { self.demand(key) / full }
    }

    /// Whether a state keeps to the fixed dispatch. After a contingency, a rule of redispatch replaces it.
    fn is_fixed(&self, key: StateKey) -> bool {
        self.model.dispatch != Dispatch::Free
            && (key.outage.is_none() || self.model.study.criteria.redispatch_percent().is_none())
    }

    /// The grid in one state, with the dispatch rule and any accepted violations written into its limits.
    pub(crate) fn dispatched(&self, key: StateKey) -> Grid {
        let mut grid = self.in_period(key);
        if let Dispatch::Fixed { balancing } = self.model.dispatch {
            self.hold_units(key, balancing, &mut grid);
        }
        let mut grid = self.after_outage(key, grid);
        self.ease(key, &mut grid);
        grid
    }

    fn hold_units(&self, key: StateKey, balancing: Option<usize>, grid: &mut Grid) {
        let may_shed = self.model.study.economics.shedding_dollars_per_mwh.is_some();
        for (index, unit) in grid.generators.iter_mut().enumerate().filter(|&(index, _)| self.is_held(index))
        {
            let level = unit.p.min(unit.pmax);
            [unit.pmin, unit.pmax] = match unit.kind {
                _ if balancing == Some(index) || !self.is_fixed(key) => [unit.pmin.min(level), unit.pmax],
                GeneratorKind::Wind => [level.min(0.0), level],
                _ if may_shed => [unit.pmin.max(0.0).min(level), level],
                _ => [level; 2],
            };
        }
    }

    /// The rows that the rule needs besides those limits. Most states have none.
    pub(crate) fn output_floors(&self, key: StateKey) -> Vec<OutputFloor> {
        let mut floors = Vec::new();
        let (mut held, mut levels, mut asked) = (Vec::new(), 0.0, 0.0);
        for (index, p) in self.asked_of_held_units(key) {
            held.push(index);
            levels += p.min(self.grid.generators[index].pmax);
            asked += p;
        }
        if self.model.study.economics.shedding_dollars_per_mwh.is_some() && !held.is_empty() {
            floors.push(OutputFloor { held: held.clone(), counts_new: false, least: levels });
        }
        if asked > levels + SCALING_ROUNDING * asked.abs() {
            floors.push(OutputFloor { held, counts_new: true, least: asked });
        }
        floors
    }

    /// Each unit that may neither balance nor be curtailed, with the output that a period asks of it.
    pub(crate) fn asked_of_held_units(&self, key: StateKey) -> Vec<(usize, f64)> {
        let Dispatch::Fixed { balancing } = self.model.dispatch else { return Vec::new() };
        let (following, is_fixed) = (self.following(key), self.is_fixed(key));
        let is_firm = |&(index, unit): &(usize, &Generator)| {
            is_fixed && self.is_held(index) && balancing != Some(index) && unit.kind != GeneratorKind::Wind
        };
        self.grid
            .generators
            .iter()
            .enumerate()
            .filter(is_firm)
            .map(|(index, unit)| (index, unit.p * following))
            .collect()
    }

    /// The balancing unit, if it is the only injection that can change. Without losses its output
    /// is then the same in every state that serves all load.
    pub(crate) fn sole_free_unit(&self) -> Option<usize> {
        let (model, Dispatch::Fixed { balancing }) = (self.model, self.model.dispatch) else { return None };
        let is_sole = !self.has_dependent_injections
            && model.security.is_textbook
            && model.study.economics.shedding_dollars_per_mwh.is_none()
            && self.grid.generators.iter().all(|unit| unit.kind == GeneratorKind::Thermal)
            && model.space.candidates.iter().all(|candidate| candidate.power() == 0.0);
        balancing.filter(|_| is_sole)
    }
}

/// Writes a named dispatch into the grid, and picks the generator that covers losses: the slack's
/// for the network's own dispatch, else any. Of several it is the one with most headroom, but wind
/// or a load with a price only if there is no other.
pub(super) fn set_dispatch(study: &Study, grid: &mut Grid) -> Dispatch {
    let name = &study.operation.dispatch;
    if name == Operation::FREE {
        return Dispatch::Free;
    }
    let named = study.network.dispatches.iter().find(|dispatch| &dispatch.name == name);
    for generator in &mut grid.generators {
        if let (Some(dispatch), Some(unit)) = (named, generator.unit) {
            generator.p = dispatch.unit_mw[unit] / grid.base_mva;
        }
    }
    let rank = |index: usize| {
        let generator = &grid.generators[index];
        let at_slack = named.is_none() && grid.nodes[generator.node].kind == BusKind::Slack;
        let is_firm = generator.kind != GeneratorKind::Wind && generator.pmax > 0.0;
        (at_slack && generator.pmax > generator.pmin, is_firm, generator.pmax - generator.p)
    };
    let units = (0..grid.generators.len()).filter(|&index| grid.generators[index].unit.is_some());
    Dispatch::Fixed {
        balancing: units.reduce(|best, index| if rank(index) > rank(best) { index } else { best }),
    }
}
