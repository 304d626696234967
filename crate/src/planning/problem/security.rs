//! The rules of security: the limits that hold in a state, and the load that may go.

use crate::analysis::{EmergencyLimits, Outage};
use crate::network::Grid;
use crate::planning::problem::{Model, PlannedStage, Purpose, StateKey};
use crate::study::{Security, Study};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::OnceLock;

/// A study's security, made ready.
#[derive(Debug, Default)]
pub struct SecurityRules {
    pub(crate) level: Security,
    /// Whether only circuits fail, under the intact grid's own rules.
    pub(crate) is_textbook: bool,
    pub(crate) emergency: EmergencyLimits,
    /// The share of its Pmax by which a unit may move, where that ties contingencies to the intact dispatch.
    pub(crate) redispatch: Option<f64>,
    /// By canonical outage, what today's grid already breaks. That takes solving, so the assessor fills it in.
    pub(crate) existing: OnceLock<FxHashMap<Option<Outage>, Vec<Easing>>>,
}

/// A limit, eased to the value that today's grid reaches, in p.u. or radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Easing {
    Rating(usize, f64),
    LowAngle(usize, f64),
    HighAngle(usize, f64),
    LowVoltage(usize, f64),
    HighVoltage(usize, f64),
    Shed(usize, f64),
    Surplus(usize, f64),
}

/// Power that a node may do without, and power that it may spill, at no price.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    pub node: usize,
    pub shed: f64,
    pub spill: f64,
}

impl SecurityRules {
    pub(crate) fn new(study: &Study, today: &Grid) -> Self {
        let criteria = &study.criteria;
        let binds = |&percent: &f64| percent < 100.0 && criteria.has_contingencies();
        Self {
            level: criteria.security_level(),
            is_textbook: criteria.is_textbook(),
            emergency: EmergencyLimits::new(study, today),
            redispatch: criteria.redispatch_percent().filter(binds).map(|percent| percent / 100.0),
            existing: OnceLock::new(),
        }
    }
}

impl Model<'_> {
    /// A contingency that today's grid lacks leaves that grid intact, so it gets the intact grid's.
    fn easings(&self, outage: Option<Outage>) -> &[Easing] {
        debug_assert!(self.security.existing.get().is_some() || !self.study.criteria.accept_existing);
        let Some(existing) = self.security.existing.get().filter(|all| !all.is_empty()) else { return &[] };
        let outage = outage.filter(|own| own.happens_in(self.grid())).map(|own| self.canonical(own));
        existing.get(&outage).map_or(&[], Vec::as_slice)
    }
}

/// What the links and units at a node cannot help drawing.
fn forced_draw(grid: &Grid, node: usize) -> f64 {
    let losses =
        grid.links.iter().filter(|link| grid.generators[link.receiving].node == node).map(|link| link.loss);
    let backwards = grid
        .links
        .iter()
        .filter(|link| grid.generators[link.receiving].node == node)
        .map(|link| grid.generators[link.sending].pmin.max(0.0));
    grid.generators
        .iter()
        .filter(|own| own.node == node)
        .map(|own| (-own.pmax).max(0.0))
        .chain(losses)
        .chain(backwards)
        .sum()
}

impl PlannedStage<'_> {
    /// Eases a state's limits to what today's grid reaches.
    pub(super) fn ease(&self, key: StateKey, grid: &mut Grid) {
        for &easing in self.model.easings(key.outage) {
            let (limit, value, is_upper) = match easing {
                Easing::Rating(line, value) => (&mut grid.lines[line].rating, value, true),
                Easing::LowAngle(line, value) => (&mut grid.lines[line].angle_min, value, false),
                Easing::HighAngle(line, value) => (&mut grid.lines[line].angle_max, value, true),
                Easing::LowVoltage(node, value) => (&mut grid.nodes[node].vmin, value, false),
                Easing::HighVoltage(node, value) => (&mut grid.nodes[node].vmax, value, true),
                Easing::Shed(..) | Easing::Surplus(..) => continue,
            };
            *limit = if is_upper { limit.max(value) } else { limit.min(value) };
        }
    }

    /// In rising order: the nodes whose load a state may lose whole.
    pub(crate) fn excused(&self, key: StateKey) -> &[usize] {
        key.outage.map_or(&[], |outage| self.model.security.emergency.excused(outage))
    }

    /// What a state with this `grid` may shed and spill, by node in rising order.
    pub(crate) fn allowances(&self, key: StateKey, grid: &Grid) -> Vec<Allowance> {
        if self.model.security.is_textbook {
            return Vec::new();
        }
        let (excused, demand) = (self.excused(key), |node: usize| grid.nodes[node].pd + grid.nodes[node].gs);
        let whole =
            |&node: &usize| Allowance { node, shed: demand(node).max(0.0), spill: (-demand(node)).max(0.0) };
        let mut all: Vec<Allowance> = excused.iter().map(whole).collect();
        let is_excused = |generator: usize| excused.binary_search(&grid.generators[generator].node).is_ok();
        // A link that stops loses nothing.
        for link in grid.links.iter().filter(|link| is_excused(link.sending) || is_excused(link.receiving)) {
            all.push(Allowance { node: grid.generators[link.receiving].node, shed: link.loss, spill: 0.0 });
        }
        all.extend(self.model.easings(key.outage).iter().filter_map(|&easing| match easing {
            Easing::Shed(node, most) if excused.binary_search(&node).is_err() => Some(Allowance {
                node,
                shed: most.min(demand(node).max(0.0) + forced_draw(grid, node)),
                spill: 0.0,
            }),
            Easing::Surplus(node, spill) => Some(Allowance { node, shed: 0.0, spill }),
            _ => None,
        }));
        all.sort_by_key(|own| own.node);
        let sum =
            |a: Allowance, b: Allowance| Allowance { shed: a.shed + b.shed, spill: a.spill + b.spill, ..a };
        let summed =
            all.chunk_by(|a, b| a.node == b.node).filter_map(|same| same.iter().copied().reduce(sum));
        summed.filter(|own| own.shed > 0.0 || own.spill > 0.0).collect()
    }

    /// By node: the part of a state's `shed` load that counts, as a violation or at a price.
    pub(crate) fn unexcused<'a>(&self, key: StateKey, grid: &Grid, shed: &'a [f64]) -> Cow<'a, [f64]> {
        let mut shed = Cow::Borrowed(shed);
        for allowance in self.allowances(key, grid) {
            shed.to_mut()[allowance.node] = (shed[allowance.node] - allowance.shed).max(0.0);
        }
        shed
    }

    /// Whether its contingencies are tied to the intact dispatch of their period. Where that dispatch is
    /// what is sought, they start from it however far the units may move.
    pub(crate) fn limits_redispatch(&self) -> bool {
        self.model.security.redispatch.is_some() && !self.outages.is_empty()
            || self.model.purpose == Purpose::Dispatch
    }
}
