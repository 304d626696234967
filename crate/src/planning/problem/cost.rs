//! What a plan costs. With `price` the price of all that stands of one class of asset:
//!
//! ```text
//! total = sum over stages t of  sum over assets of capital_factor(t) (price(t) - price(t - 1))
//!                               + running_factor(t) (running(t) + shedding price x shed energy(t))
//! ```

use super::candidate::KINDS;
use crate::network::{CostCurve, GeneratorKind, Grid};
use crate::planning::problem::{Dispatch, Model, Sizes, Space};
use crate::planning::{Refusal, refusal};
use crate::study::{Annuities, Physics, Study};
use crate::wording::figure;
use serde::{Deserialize, Serialize};
use std::ops::Add;
use ts_rs::TS;

/// Costs in the network's unit, annualised and discounted if the study says so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct Cost {
    /// The sum of the eight kinds below: what a search minimises.
    pub total: f64,
    pub circuits: f64,
    pub reactive: f64,
    pub compensation: f64,
    pub storage: f64,
    pub units: f64,
    pub limiters: f64,
    pub operation: f64,
    pub shedding: f64,
    /// All equipment at its price, neither annualised nor discounted: what a budget caps.
    pub investment: f64,
}

/// A class of equipment, with its own life and its own line in the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Asset {
    Circuit,
    Reactive,
    Compensation,
    Storage,
    Unit,
    Limiter,
}

/// By asset: the price of what stands.
pub type Capital = [f64; LIFETIMES.len()];

/// By asset.
const LIFETIMES: [fn(&Annuities) -> f64; 6] = [
    |life| life.circuit_years,
    |life| life.reactive_years,
    |life| life.compensation_years,
    |life| life.storage_years,
    |life| life.unit_years,
    |life| life.limiter_years,
];

/// A year of running one stage.
#[derive(Clone, Copy, Debug, Default)]
pub struct Running {
    pub dollars: f64,
    pub shed_mwh: f64,
}

impl Cost {
    /// The part of the total that pays for equipment.
    pub fn equipment(&self) -> f64 {
        self.circuits + self.reactive + self.compensation + self.storage + self.units + self.limiters
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            total: self.total + other.total,
            circuits: self.circuits + other.circuits,
            reactive: self.reactive + other.reactive,
            compensation: self.compensation + other.compensation,
            storage: self.storage + other.storage,
            units: self.units + other.units,
            limiters: self.limiters + other.limiters,
            operation: self.operation + other.operation,
            shedding: self.shedding + other.shedding,
            investment: self.investment + other.investment,
        }
    }
}

impl Model<'_> {
    /// What one unit of an asset's price adds to the cost, if it is bought in a stage.
    pub(crate) fn asset_factor(&self, stage: usize, asset: Asset) -> f64 {
        self.capital_factor(stage, LIFETIMES[asset as usize])
    }

    /// What one unit of price adds by standing in a stage. From the stage of purchase on, these sum
    /// to that stage's `asset_factor`.
    pub(crate) fn standing_factor(&self, stage: usize, asset: Asset) -> f64 {
        let next = if stage + 1 < self.space.stages { self.asset_factor(stage + 1, asset) } else { 0.0 };
        self.asset_factor(stage, asset) - next
    }

    /// The part of `asset_factor` that one stage's running must repay when a size is chosen in it.
    /// The size goes on saving to the end of the horizon, and is taken to do so at this stage's rate.
    pub(crate) fn sizing_factor(&self, stage: usize, asset: Asset) -> f64 {
        let last = if self.weighs_running() { self.stages.len() - 1 } else { stage };
        let to_come: f64 = (stage..=last).map(|stage| self.running_factor(stage)).sum();
        self.asset_factor(stage, asset) * (self.running_factor(stage) / to_come)
    }

    /// Whether running or shedding counts, so that building more can lower the cost.
    pub(crate) fn weighs_running(&self) -> bool {
        self.study.economics.operating_cost || self.study.economics.shedding_dollars_per_mwh.is_some()
    }

    /// A lower bound on the cost of a choice, before any state is solved: its items, and the least
    /// that running could cost.
    pub fn least_cost(&self, choice: &[u8]) -> Cost {
        let mut before = Capital::default();
        (0..self.space.stages).fold(Cost::default(), |sum, stage| {
            let now = self.capital(&self.space.standing(choice, stage), &Sizes::default());
            let before = std::mem::replace(&mut before, now);
            sum + self.stage_cost(stage, &before, &now, self.least_running_in(stage))
        })
    }

    /// The part of `least_cost` that no choice changes. It is zero unless some output earns money.
    pub fn least_running(&self) -> f64 {
        let cost = |stage| self.least_running_in(stage).dollars * self.running_factor(stage);
        (0..self.space.stages).map(cost).sum()
    }

    pub(crate) fn least_running_in(&self, stage: usize) -> Running {
        Running { dollars: self.stages[stage].least_running, shed_mwh: 0.0 }
    }

    /// What the cheapest one of an item adds to the cost in the first stage, with any size that
    /// its assessment chooses taken at half.
    pub fn unit_price(&self, item: usize) -> f64 {
        let candidate = &self.space.candidates[item];
        let existing = candidate.place.line().map_or(0, |line| self.grid().lines[line].circuits);
        let amounts = 1..=if candidate.is_type() { candidate.most } else { 1 };
        let price =
            amounts.map(|amount| candidate.price_of(amount, existing.max(1))).fold(f64::INFINITY, f64::min);
        (price + candidate.price_of_full_size / 2.0) * self.asset_factor(0, candidate.asset)
    }

    /// The price of everything that stands.
    pub(crate) fn capital(&self, standing: &[u8], sizes: &Sizes) -> Capital {
        let mut capital = Capital::default();
        for (candidate, amount) in self.space.built(standing) {
            let circuits = match candidate.place.line().filter(|_| candidate.is_type()) {
                Some(line) => self.circuits_on(line, standing),
                None => 0,
            };
            capital[candidate.asset as usize] += candidate.price_of(amount, circuits);
        }
        if *sizes != Sizes::default() {
            for (asset, price) in KINDS.iter().filter_map(|kind| kind.price_of_sizes(self.study, sizes)) {
                capital[asset as usize] += price;
            }
        }
        capital
    }

    fn circuits_on(&self, line: usize, standing: &[u8]) -> u32 {
        self.grid().lines[line].circuits + self.space.circuit_on(line).map_or(0, |item| standing[item].into())
    }

    /// What a year of running, repeated through a stage, adds to the cost.
    pub(crate) fn running_cost(&self, stage: usize, running: Running) -> Cost {
        let (factor, price) = (self.running_factor(stage), self.study.economics.shedding_dollars_per_mwh);
        let (operation, shedding) =
            (running.dollars * factor, running.shed_mwh * price.unwrap_or(0.0) * factor);
        Cost { total: operation + shedding, operation, shedding, ..Cost::default() }
    }

    /// The cost of one stage: what it adds to the equipment, and its running.
    pub(crate) fn stage_cost(&self, stage: usize, before: &Capital, now: &Capital, running: Running) -> Cost {
        let added: Capital = std::array::from_fn(|asset| now[asset] - before[asset]);
        let costs: Capital = std::array::from_fn(|asset| match added[asset] {
            0.0 => 0.0,
            price => price * self.capital_factor(stage, LIFETIMES[asset]),
        });
        let [circuits, reactive, compensation, storage, units, limiters] = costs;
        let (total, investment) = (costs.iter().sum(), added.iter().sum());
        let equipment = Cost {
            total,
            circuits,
            reactive,
            compensation,
            storage,
            units,
            limiters,
            investment,
            ..Cost::default()
        };
        equipment + self.running_cost(stage, running)
    }

    /// Refuses a cost curve that counts and is not convex. The solvers would fill its cheap end first,
    /// and so price a dispatch that cannot be.
    pub(crate) fn review_cost_curves(&self) -> Result<(), Refusal> {
        self.stages.iter().filter(|_| self.study.economics.operating_cost).try_for_each(|stage| {
            // A lull or a fixed dispatch can take a unit below its Pmin.
            let mut grid = stage.days.widest(&stage.grid);
            for unit in grid.generators.iter_mut().filter(|generator| generator.unit.is_some()) {
                if unit.kind == GeneratorKind::Wind || self.dispatch != Dispatch::Free {
                    unit.pmin = unit.pmin.min(0.0);
                }
            }
            require_convex_costs(&grid, self.study.physics)
        })
    }
}

/// Refuses a grid whose least-cost dispatch is not a convex problem in its costs.
pub fn require_convex_costs(grid: &Grid, physics: Physics) -> Result<(), Refusal> {
    for generator in &grid.generators {
        let reactive = generator.reactive_cost.as_ref().filter(|_| physics == Physics::Ac);
        // AC physics follows a polynomial as it is, to a local optimum, and proves nothing.
        let is_cut_in_pieces =
            |curve: &CostCurve| physics != Physics::Ac || matches!(curve, CostCurve::Piecewise(_));
        let curves = [
            (generator.cost.as_ref(), [generator.pmin, generator.pmax]),
            (reactive, [generator.qmin, generator.qmax]),
        ];
        if curves.iter().any(|&(curve, range)| {
            curve.is_some_and(|curve| is_cut_in_pieces(curve) && !curve.is_convex_on(range))
        }) {
            let bus = grid.nodes[generator.node].bus;
            let (path, what) = match generator.unit {
                Some(unit) => {
                    (format!("network.units.{unit}.cost"), format!("unit {}, at bus {bus},", unit + 1))
                }
                None => ("network.links".into(), format!("the link from bus {bus}")),
            };
            let message = format!(
                "The cost curve of {what} is not convex: its price falls as its output rises, so the least cost \
                 cannot be found. Give it a price that never falls."
            );
            return Err(refusal(&path, message));
        }
    }
    Ok(())
}

/// Dollars an hour, at most zero, that no dispatch undercuts while demand is within `most_load` times the grid's.
pub(super) fn least_hourly_running(study: &Study, grid: &Grid, space: &Space, most_load: f64) -> f64 {
    if !study.economics.operating_cost {
        return 0.0;
    }
    let offered: Vec<_> = space.candidates.iter().filter_map(|new| new.generator(new.most)).collect();
    let generators = || grid.generators.iter().chain(&offered);
    let limits = generators().flat_map(|unit| [unit.pmin, unit.pmax]).filter(|limit| limit.is_finite());
    let loads = grid.nodes.iter().map(|node| node.pd.hypot(node.qd) * most_load + node.gs.hypot(node.bs));
    // Stands in for a missing limit: more than the grid could take.
    let reach = 1.0 + 2.0 * limits.chain(loads).map(f64::abs).sum::<f64>();
    let curves = generators().flat_map(|unit| {
        [(&unit.cost, [unit.pmin, unit.pmax]), (&unit.reactive_cost, [unit.qmin, unit.qmax])]
    });
    let least = curves.filter_map(|(curve, [low, high])| {
        // The curve may be convex only between the limits.
        let ranges = [[low.clamp(-reach, 0.0), high.clamp(0.0, reach)], [low.max(-reach), high.min(reach)]];
        curve.as_ref().map(|curve| ranges.iter().map(|&range| curve.least_on(range)).fold(0.0, f64::min))
    });
    least.sum()
}

pub fn money(study: &Study, amount: f64) -> String {
    format!("{} {}", figure(amount), study.network.cost_unit).trim_end().to_string()
}
