//! The hybrid model of Villasana, Garver and Salon. What stands obeys both of Kirchhoff's laws.
//! What may be built obeys only the current law, and is paid for by the share of it that is used.

use crate::analysis::dc_opf::{DcNetwork, Programme, Role, Weights, demand};
use crate::network::GeneratorKind;
use crate::planning::evaluate::dc::terms::{Pricing, Terms};
use crate::planning::problem::{Candidate, Effect, Model, Place, PlannedStage, StateKey};

/// Shedding costs this many times the dearest way to carry the same power.
const SHEDDING_PENALTY: f64 = 100.0;

/// How much of an item the hybrid model would use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Usage {
    pub item: usize,
    /// In p.u.
    pub power: f64,
    /// The power in circuits or units.
    pub amount: f64,
}

pub(super) struct Hybrid {
    terms: Terms,
    programme: Programme,
}

impl Hybrid {
    pub fn new(model: &Model) -> Self {
        Self { terms: Terms::of(model), programme: Programme::new(DcNetwork::new(model.grid())) }
    }

    /// The cheapest fractions of items, at `prices`, that would repair one state of a stage.
    pub fn usages(
        &mut self,
        model: &Model,
        stage: usize,
        standing: &[u8],
        key: StateKey,
        prices: &[f64],
    ) -> Vec<Usage> {
        let planned = PlannedStage::new(model, stage, standing);
        let conditions = self.terms.conditions(&planned, key);
        let (grid, programme) = (&conditions.grid, &mut self.programme);
        programme.clear();
        let pricing = Pricing { losses: self.terms.losses(), running: false, stays: false, weight: 0.0 };
        if self.terms.add_state(programme, &conditions, pricing, &conditions.even_outputs()).is_err() {
            return Vec::new();
        }
        for (store, range) in planned.stores.iter().zip(planned.widest_storage_ranges(key)) {
            let own = &grid.generators[store.generator];
            let range = range.map(|end| end.clamp(own.pmin, own.pmax));
            programme.add_injection(Role::Output(store.generator), own.node, Weights::default(), range);
        }

        let whole: f64 = demand(grid).map(f64::abs).sum();
        let offered = |item: usize| standing[item] < model.space.most[item];
        let sizes: Vec<f64> = (0..standing.len())
            .map(
                |item| {
                    if offered(item) { size(&planned, key, model.space.of(item)).min(whole) } else { 0.0 }
                },
            )
            .collect();
        let usable = || (0..sizes.len()).filter(|&item| sizes[item] > 0.0);
        let dearest = usable().fold(f64::MIN_POSITIVE, |most, item| most.max(prices[item] / sizes[item]));
        for item in usable() {
            let (role, room) = (Role::Other(item), f64::from(model.space.most[item] - standing[item]));
            let violation = (prices[item] / sizes[item] / dearest).max(1e-6) / SHEDDING_PENALTY;
            let (weights, range) = (Weights { violation, cost: 0.0 }, [0.0, room * sizes[item]]);
            match model.space.of(item).place {
                Place::Line(line) => {
                    let (from, to) = (grid.lines[line].from, grid.lines[line].to);
                    programme.add_control(role, [(from, -1.0), (to, 1.0)], weights, range, 0.0);
                    programme.add_control(role, [(from, 1.0), (to, -1.0)], weights, range, 0.0);
                }
                Place::Node(node) => {
                    programme.add_injection(role, node, weights, range);
                }
            }
        }
        programme.close();
        if programme.least_violation().is_err() {
            return Vec::new();
        }
        let usage = |(role, power): (Role, f64)| match role {
            Role::Other(item) if power > 1e-8 => Some(Usage { item, power, amount: power / sizes[item] }),
            _ => None,
        };
        programme.states()[0].values(&programme.lp).filter_map(usage).collect()
    }
}

/// The power that one of an item can carry or make in a state.
fn size(planned: &PlannedStage, key: StateKey, candidate: &Candidate) -> f64 {
    let (grid, period) = (&planned.grid, planned.calendar().period(key));
    match &candidate.effect {
        Effect::Circuits => {
            let is_open = |&line: &usize| key.outage.is_none_or(|outage| !outage.bars(grid, line));
            candidate.circuit_line().filter(is_open).map_or(0.0, |line| grid.lines[line].rating)
        }
        Effect::Reactance(_) => 0.0,
        Effect::Store { generator, reserve, capacity } => {
            planned.storage_range(key, generator.pmax, [capacity - reserve; 2])[1]
        }
        Effect::Generator(unit) => {
            unit.pmax * if unit.kind == GeneratorKind::Wind { period.wind } else { 1.0 }
        }
    }
}
