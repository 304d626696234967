//! Storage through the day, inside a SCOPF.

use super::grids::Shared;
use super::scopf::Member;
use crate::numeric::interior::{Programme, Solution, Variable};
use crate::numeric::milp::Sum;
use crate::planning::problem::{Asset, PlannedStage, Quantity, Sizes, StateKey, StorageRow, Store};
use crate::study::StorageOffer;
use std::collections::BTreeMap;

/// A cost on all throughput, in the programme's unit. Charging while discharging then never pays by chance.
const WEAR: f64 = 1e-4;

/// Charge and discharge overlap if both pass this, in p.u.
const OVERLAP: f64 = 1e-6;

/// One store's variables.
pub struct Cycle {
    /// By intact state: energy as the period starts.
    energy: BTreeMap<StateKey, Variable>,
    /// Each period's hours, and its charge and discharge.
    flows: Vec<(f64, [Variable; 2])>,
    /// Power and energy paid for, where the site is trimmed and its size is still to be chosen.
    size: Option<[Variable; 2]>,
}

impl Cycle {
    /// `members` must hold every intact state. `scale` is the cost of one unit of the objective.
    pub fn add(
        programme: &mut Programme,
        planned: &PlannedStage,
        offer: &StorageOffer,
        store: &Store,
        members: &[Member],
        scale: f64,
    ) -> Self {
        let [power, capacity] = planned.full_size(store);
        let middle = 0.5 * (store.reserve + capacity);
        let level = |key| (key, programme.variable([store.reserve, capacity], middle, 0.0));
        let energy: BTreeMap<_, _> = planned.intact_states().map(level).collect();
        let is_open = planned.least_size(store) != [power, capacity];
        let size = is_open.then(|| add_size(programme, planned, offer, store, scale));
        let mut flows = Vec::new();

        for &Member { key, ref state, weight, .. } in members {
            let output = state.outputs[store.generator][0];
            let of = |variable: Variable| Sum::of([variable.0]);
            let add = |programme: &mut Programme, row: &StorageRow, [charge, discharge]: &[Sum; 2]| {
                let (terms, range) = row.over(|quantity| match quantity {
                    Quantity::Charge => charge.clone(),
                    Quantity::Discharge => discharge.clone(),
                    Quantity::Held => of(energy[&key.intact()]),
                    Quantity::HeldNext => of(energy[&planned.calendar().next(key)]),
                    Quantity::Power => size.map_or(Sum::constant(power), |size| of(size[0])),
                    Quantity::Energy => size.map_or(Sum::constant(capacity), |size| of(size[1])),
                    Quantity::Reserve => Sum::constant(store.reserve),
                });
                let terms: Vec<_> =
                    terms.into_iter().map(|(column, weight)| (Variable(column), weight)).collect();
                programme.constrain(range, &terms)
            };
            // The output alone, taken as a discharge and as a charge. Bounds hold a size that is known.
            let sides = [
                (Quantity::Discharge, [Sum::default(), of(output)]),
                (Quantity::Charge, [Sum::default().with(output.0, -1.0), Sum::default()]),
            ];
            let mut limits = Vec::from_iter(is_open.then(StorageRow::rating));
            if key.outage.is_some() {
                limits.extend(planned.energy_rows(key));
            } else {
                let running = offer.dollars_per_mwh * planned.grid.base_mva * weight;
                let [charge, discharge] =
                    [WEAR, WEAR + running].map(|cost| programme.variable([0.0, power], 0.0, cost));
                let net = programme.constrain([0.0; 2], &[(output, 1.0), (charge, 1.0), (discharge, -1.0)]);
                programme.pair(output, net);
                for row in planned.energy_rows(key) {
                    let balance = add(programme, &row, &[of(charge), of(discharge)]);
                    programme.pair(discharge, balance);
                }
                flows.push((planned.calendar().period(key).hours, [charge, discharge]));
                if is_open {
                    add(programme, &StorageRow::within_capacity(), &Default::default());
                }
            }
            for row in &limits {
                for (_, side) in sides.iter().filter(|(quantity, _)| row.has(*quantity)) {
                    add(programme, row, side);
                }
            }
        }
        Self { energy, flows, size }
    }

    /// Forbids charge or discharge wherever they overlap. True if any did. An overlap stands for a period shared
    /// between the two, so the hours that rounding takes from one are owed to it in the next periods.
    pub fn forbid_overlap(&self, programme: &mut Programme, solution: &Solution) -> bool {
        let (mut owed_to_discharge, mut overlapped) = (0.0, false);
        for &(hours, flows) in &self.flows {
            let [charge, discharge] = flows.map(|flow| solution.value(flow));
            if charge.min(discharge) > OVERLAP {
                owed_to_discharge += hours * discharge / (charge + discharge);
                let discharges = owed_to_discharge > hours / 2.0;
                owed_to_discharge -= if discharges { hours } else { 0.0 };
                programme.set_bounds(flows[usize::from(!discharges)], [0.0; 2]);
                overlapped = true;
            }
        }
        overlapped
    }
}

/// Writes the stores' energy and ratings into `shared`, and the trimmed sizes into `sizes`.
pub fn read(
    cycles: &[Cycle],
    planned: &PlannedStage,
    solution: &Solution,
    shared: &mut Shared,
    sizes: &mut Sizes,
) {
    let held = |key: StateKey| (key, cycles.iter().map(|cycle| solution.value(cycle.energy[&key])).collect());
    shared.stored = cycles.iter().take(1).flat_map(|cycle| cycle.energy.keys().copied()).map(held).collect();
    let is_trimmed = planned.model.study.equipment.storage.as_ref().is_some_and(|offer| offer.trimmed);
    for (cycle, store) in cycles.iter().zip(&planned.stores) {
        let size =
            cycle.size.map_or(planned.full_size(store), |size| size.map(|variable| solution.value(variable)));
        shared.ratings.push(size);
        sizes.storage.extend(is_trimmed.then_some((
            planned.grid.generators[store.generator].node,
            size[0],
            size[1],
        )));
    }
}

fn add_size(
    programme: &mut Programme,
    planned: &PlannedStage,
    offer: &StorageOffer,
    store: &Store,
    scale: f64,
) -> [Variable; 2] {
    let factor = planned.model.sizing_factor(planned.stage, Asset::Storage) * planned.grid.base_mva / scale;
    let paid = planned.installed.store_at(planned.grid.generators[store.generator].node);
    let (least, most) = (planned.least_size(store), planned.full_size(store));
    [(0, offer.cost_per_mw), (1, offer.cost_per_mwh)].map(|(k, price)| {
        programme.add_constant(-paid[k] * price * factor);
        programme.variable([least[k], most[k]], most[k], (price * factor).max(WEAR))
    })
}
