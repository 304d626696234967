//! The equations of storage. With `e` the energy held as a period of `h` hours starts, `c` and `d`
//! the charge and discharge, and `P` and `E` a site's size:
//!
//! ```text
//! always:        c + d <= P;  reserve <= e <= E
//! intact:        e(next) = e + h eff_c c - h d / eff_d, round the day
//! after outage:  h d / eff_d <= e - reserve;  h eff_c c <= E - e
//! ```

use crate::numeric::milp::Sum;
use crate::planning::problem::{PlannedStage, StateKey};
use Quantity::{Charge, Discharge, Energy, Held, HeldNext, Power, Reserve};

/// The energy side of a storage site, in p.u. hours. Its power side is a generator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Store {
    pub generator: usize,
    pub units: u32,
    pub reserve: f64,
    pub capacity: f64,
}

/// A symbol of the equations, for one site in one state. None is ever below zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Charge,
    Discharge,
    Held,
    HeldNext,
    Power,
    Energy,
    Reserve,
}

/// A weighted sum that is zero, or is at least zero.
#[derive(Clone, Debug)]
pub struct StorageRow {
    terms: Vec<(Quantity, f64)>,
    is_equation: bool,
}

impl StorageRow {
    /// `c + d <= P`.
    pub fn rating() -> Self {
        Self::not_negative([(Power, 1.0), (Charge, -1.0), (Discharge, -1.0)])
    }

    /// `e <= E`.
    pub fn within_capacity() -> Self {
        Self::not_negative([(Energy, 1.0), (Held, -1.0)])
    }

    /// `reserve <= e`.
    pub fn above_reserve() -> Self {
        Self::not_negative([(Held, 1.0), (Reserve, -1.0)])
    }

    fn not_negative(terms: impl Into<Vec<(Quantity, f64)>>) -> Self {
        Self { terms: terms.into(), is_equation: false }
    }

    pub fn has(&self, quantity: Quantity) -> bool {
        self.terms.iter().any(|term| term.0 == quantity)
    }

    /// The row over a programme's columns, given what stands for each quantity there, and its range.
    pub fn over(&self, mut columns: impl FnMut(Quantity) -> Sum) -> (Vec<(usize, f64)>, [f64; 2]) {
        let add = |sum: Sum, &(quantity, weight): &(Quantity, f64)| sum.plus(&columns(quantity), weight);
        let Sum { terms, constant } = self.terms.iter().fold(Sum::default(), add);
        (terms, [-constant, if self.is_equation { -constant } else { f64::INFINITY }])
    }
}

impl PlannedStage<'_> {
    /// The rows that tie a state's charge and discharge to the energy held.
    pub(crate) fn energy_rows(&self, key: StateKey) -> Vec<StorageRow> {
        let [fill, drain] = self.energy_rates(key);
        if key.outage.is_none() {
            let terms = vec![(Held, 1.0), (Charge, fill), (Discharge, -drain), (HeldNext, -1.0)];
            return vec![StorageRow { terms, is_equation: true }];
        }
        vec![
            StorageRow::not_negative([(Held, 1.0), (Reserve, -1.0), (Discharge, -drain)]),
            StorageRow::not_negative([(Energy, 1.0), (Held, -1.0), (Charge, -fill)]),
        ]
    }

    /// Those rows solved for the range of a site's output, given the `room` left and the `usable` energy.
    pub(crate) fn storage_range(&self, key: StateKey, power: f64, [room, usable]: [f64; 2]) -> [f64; 2] {
        let [fill, drain] = self.energy_rates(key);
        [-power.min(room.max(0.0) / fill), power.min(usable.max(0.0) / drain)]
    }

    /// By site: the range of output that the most favourable schedule would leave a state.
    pub(crate) fn widest_storage_ranges(&self, key: StateKey) -> Vec<[f64; 2]> {
        let range = |store: &Store| {
            self.storage_range(key, self.full_size(store)[0], [store.capacity - store.reserve; 2])
        };
        self.stores.iter().map(range).collect()
    }

    /// The most power and energy that a site can have.
    pub(crate) fn full_size(&self, store: &Store) -> [f64; 2] {
        [self.grid.generators[store.generator].pmax, store.capacity]
    }

    /// The power and energy of a site that are already paid for.
    pub(crate) fn least_size(&self, store: &Store) -> [f64; 2] {
        let [power, energy] = self.installed.store_at(self.grid.generators[store.generator].node);
        let is_trimmed = self.model.study.equipment.storage.as_ref().is_some_and(|offer| offer.trimmed);
        let most = self.full_size(store);
        if is_trimmed { [power.min(most[0]), energy.max(store.reserve).min(most[1])] } else { most }
    }

    /// Whether some site's size is still to be chosen.
    pub(crate) fn may_size_storage(&self) -> bool {
        self.stores.iter().any(|store| self.least_size(store) != self.full_size(store))
    }

    /// The energy that one p.u. of charge adds over a period, and that one p.u. of discharge takes.
    fn energy_rates(&self, key: StateKey) -> [f64; 2] {
        let (hours, offer) = (self.calendar().period(key).hours, self.model.study.equipment.storage.as_ref());
        offer
            .map_or([hours; 2], |offer| [hours * offer.charge_efficiency, hours / offer.discharge_efficiency])
    }
}
