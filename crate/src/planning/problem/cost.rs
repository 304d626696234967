//! What a plan costs.

use crate::planning::problem::{Item, Model, Sizes};
use crate::study::{Annuities, Study};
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

/// The prices of circuits, reactive sources, compensation, storage, units and limiters.
pub type Capital = [f64; 6];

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
    /// What one unit of price adds to the cost, for equipment of a given life bought in a stage.
    pub fn capital_factor(&self, stage: usize, lifetime: fn(&Annuities) -> f64) -> f64 {
        let stage = &self.stages[stage];
        let annuities = self.study.economics.annualise.as_ref();
        stage.cost_factor * annuities.map_or(1.0, |annuities| annuities.factor(lifetime(annuities)))
    }

    /// What one dollar a year, spent through a stage, adds to the cost.
    pub fn running_factor(&self, stage: usize) -> f64 {
        let stage = &self.stages[stage];
        let years = if self.study.economics.annualise.is_some() { 1.0 } else { stage.years };
        stage.cost_factor * years / self.study.network.dollars_per_cost_unit
    }

    /// The cost of a choice before any state is solved. Sizes and running only add to it.
    pub fn least_cost(&self, choice: &[u8]) -> Cost {
        let mut before = Capital::default();
        (0..self.space.stages).fold(Cost::default(), |sum, stage| {
            let now = self.capital(&self.space.standing(choice, stage), &Sizes::default());
            sum + self.stage_cost(stage, &std::mem::replace(&mut before, now), &now, Running::default())
        })
    }

    /// The price of everything that stands.
    pub(crate) fn capital(&self, standing: &[u8], sizes: &Sizes) -> Capital {
        let (equipment, corridors) = (&self.study.equipment, &self.study.network.corridors);
        let base = self.study.network.base_mva;
        let [mut circuits, mut compensation, mut storage, mut units] = [0.0; 4];
        for (&item, &amount) in self.space.items.iter().zip(standing).filter(|&(_, &amount)| amount > 0) {
            let count = f64::from(amount);
            match item {
                Item::Circuit { line } => circuits += count * corridors[line].cost,
                Item::Compensation { line } => {
                    let added = self.space.position(Item::Circuit { line }).map_or(0, |item| standing[item]);
                    let share = equipment.compensation[usize::from(amount) - 1].cost_share;
                    compensation +=
                        share * corridors[line].cost * f64::from(corridors[line].existing + u32::from(added));
                }
                Item::Storage { node } => {
                    let Some(offer) = &equipment.storage else { continue };
                    let [mw, mwh] = self.storage_size(node, amount, sizes);
                    storage +=
                        count * offer.cost_per_unit + mw * offer.cost_per_mw + mwh * offer.cost_per_mwh;
                }
                Item::Unit { offer, .. } => {
                    units += count * equipment.units[offer].unit_mw * equipment.units[offer].cost_per_mw;
                }
            }
        }
        let reactive = equipment.reactive.as_ref().map_or(0.0, |offer| {
            sizes
                .reactive
                .iter()
                .fold(0.0, |sum, (_, q)| sum + offer.fixed_cost + offer.cost_per_mvar * q * base)
        });
        let limiter_price = equipment.limiters.as_ref().map_or(0.0, |offer| offer.cost_per_pu);
        let limiters = sizes.limiters.iter().fold(0.0, |sum, (_, z)| sum + limiter_price * z);
        [circuits, reactive, compensation, storage, units, limiters]
    }

    /// MW and MWh paid for at a storage site.
    pub(crate) fn storage_size(&self, node: usize, units: u8, sizes: &Sizes) -> [f64; 2] {
        let base = self.study.network.base_mva;
        match &self.study.equipment.storage {
            Some(offer) if !offer.trimmed => {
                [offer.unit_mw, offer.unit_mwh].map(|size| size * f64::from(units))
            }
            _ => sizes
                .storage
                .iter()
                .find(|site| site.0 == node)
                .map_or([0.0; 2], |site| [site.1 * base, site.2 * base]),
        }
    }

    /// The cost of one stage: what it adds to the equipment, and its running.
    pub(crate) fn stage_cost(&self, stage: usize, before: &Capital, now: &Capital, running: Running) -> Cost {
        const LIFETIMES: [fn(&Annuities) -> f64; 6] = [
            |life| life.circuit_years,
            |life| life.reactive_years,
            |life| life.compensation_years,
            |life| life.storage_years,
            |life| life.unit_years,
            |life| life.limiter_years,
        ];
        let added: Capital = std::array::from_fn(|kind| now[kind] - before[kind]);
        let kinds: Capital =
            std::array::from_fn(|kind| added[kind] * self.capital_factor(stage, LIFETIMES[kind]));
        let [circuits, reactive, compensation, storage, units, limiters] = kinds;
        let operation = running.dollars * self.running_factor(stage);
        let price = self.study.economics.shedding_dollars_per_mwh.unwrap_or(0.0);
        let shedding = running.shed_mwh * price * self.running_factor(stage);
        let total = kinds.iter().sum::<f64>() + operation + shedding;
        let investment = added.iter().sum();
        Cost {
            total,
            circuits,
            reactive,
            compensation,
            storage,
            units,
            limiters,
            operation,
            shedding,
            investment,
        }
    }
}

pub fn money(study: &Study, amount: f64) -> String {
    format!("{} {}", figure(amount), study.network.cost_unit).trim_end().to_string()
}
