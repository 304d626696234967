//! Storage through the day, inside a SCOPF.
//!
//! With charge `c`, discharge `d` and a period of `h` hours, the output is `d - c` and
//! `energy' = energy + h (c charge_efficiency - d / discharge_efficiency)`. Each day is a closed cycle.

use super::grids::Shared;
use super::scopf::Member;
use crate::numeric::interior::{Programme, Solution, Variable};
use crate::planning::problem::{Asset, PlannedStage, Sizes, Store};
use crate::study::StorageOffer;

/// A cost on all throughput, in the programme's unit. Charging while discharging then never pays by chance.
const WEAR: f64 = 1e-4;

/// Charge and discharge overlap if both pass this, in p.u.
const OVERLAP: f64 = 1e-6;

const AT_MOST_ZERO: [f64; 2] = [f64::NEG_INFINITY, 0.0];

/// One store's variables.
pub struct Cycle {
    /// By day and period: energy as the period starts.
    energy: Vec<Vec<Variable>>,
    /// Charge and discharge in each period.
    flows: Vec<[Variable; 2]>,
    /// Power and energy paid for, where the site is trimmed to what it uses.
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
        let power = planned.grid.generators[store.generator].pmax;
        let middle = 0.5 * (store.reserve + store.capacity);
        let mut level = || programme.variable([store.reserve, store.capacity], middle, 0.0);
        let energy = planned.days().iter().map(|day| day.periods.iter().map(|_| level()).collect()).collect();
        let size = offer.trimmed.then(|| add_size(programme, planned, offer, store, scale));
        let mut cycle = Self { energy, flows: Vec::new(), size };

        for member in members {
            let (output, hours) =
                (member.state.outputs[store.generator][0], planned.period(member.key).hours);
            let day = &cycle.energy[member.key.day];
            let (now, next) = (day[member.key.period], day[(member.key.period + 1) % day.len()]);
            let drain = hours / offer.discharge_efficiency;
            if member.key.outage.is_some() {
                programme.constrain([store.reserve, f64::INFINITY], &[(now, 1.0), (output, -drain)]);
            } else {
                let running = offer.dollars_per_mwh * planned.grid.base_mva * member.weight;
                let [charge, discharge] =
                    [WEAR, WEAR + running].map(|cost| programme.variable([0.0, power], 0.0, cost));
                let net = programme.constrain([0.0; 2], &[(output, 1.0), (charge, 1.0), (discharge, -1.0)]);
                programme.pair(output, net);
                let fill = hours * offer.charge_efficiency;
                let balance = programme
                    .constrain([0.0; 2], &[(next, 1.0), (now, -1.0), (charge, -fill), (discharge, drain)]);
                programme.pair(discharge, balance);
                cycle.flows.push([charge, discharge]);
            }
            if let Some([rating, capacity]) = cycle.size {
                programme.constrain(AT_MOST_ZERO, &[(output, 1.0), (rating, -1.0)]);
                programme.constrain(AT_MOST_ZERO, &[(output, -1.0), (rating, -1.0)]);
                programme.constrain(AT_MOST_ZERO, &[(now, 1.0), (capacity, -1.0)]);
            }
        }
        cycle
    }

    /// Forbids the smaller of charge and discharge wherever they overlap. True if any did.
    pub fn forbid_overlap(&self, programme: &mut Programme, solution: &Solution) -> bool {
        let smaller =
            self.flows.iter().map(|&[a, b]| if solution.value(a) < solution.value(b) { a } else { b });
        let overlapping = smaller.filter(|&flow| solution.value(flow) > OVERLAP);
        overlapping.map(|flow| programme.set_bounds(flow, [0.0; 2])).count() > 0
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
    let held = |day: usize, period: usize| {
        cycles.iter().map(|cycle| solution.value(cycle.energy[day][period])).collect()
    };
    let days = planned.days().iter().enumerate();
    shared.stored =
        days.map(|(day, data)| (0..data.periods.len()).map(|period| held(day, period)).collect()).collect();
    for (cycle, store) in cycles.iter().zip(&planned.stores) {
        let generator = &planned.grid.generators[store.generator];
        let size = cycle.size.map(|size| size.map(|variable| solution.value(variable)));
        shared.ratings.push(size.map_or(generator.pmax, |[power, _]| power));
        sizes.storage.extend(size.map(|[power, energy]| (generator.node, power, energy)));
    }
}

fn add_size(
    programme: &mut Programme,
    planned: &PlannedStage,
    offer: &StorageOffer,
    store: &Store,
    scale: f64,
) -> [Variable; 2] {
    let generator = &planned.grid.generators[store.generator];
    let factor = planned.model.asset_factor(planned.stage, Asset::Storage) * planned.grid.base_mva / scale;
    let site = planned.installed.storage.iter().find(|site| site.0 == generator.node);
    let (power, energy) = site.map_or((0.0, 0.0), |site| (site.1, site.2));
    [(power, generator.pmax, offer.cost_per_mw), (energy, store.capacity, offer.cost_per_mwh)].map(
        |(installed, most, price)| {
            programme.add_constant(-installed * price * factor);
            programme.variable([installed, most], most, (price * factor).max(WEAR))
        },
    )
}
