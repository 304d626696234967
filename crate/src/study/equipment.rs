//! What a plan may build besides circuits, which the corridors themselves offer.

use super::Study;
use crate::network::{BusId, BusKind, Review, UnitKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The most units of one kind at one bus.
const MOST_UNITS: f64 = 100.0;

/// Offers of equipment. Costs are in the network's cost unit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Equipment {
    pub reactive: Option<ReactiveOffer>,
    /// The types of series compensation. A corridor takes at most one.
    pub compensation: Vec<CompensationType>,
    pub storage: Option<StorageOffer>,
    pub units: Vec<UnitOffer>,
    pub limiters: Option<LimiterOffer>,
}

/// Reactive sources. Each injects the same MVAr in every state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ReactiveOffer {
    /// Paid once for each bus that gets a source.
    pub fixed_cost: f64,
    pub cost_per_mvar: f64,
    pub max_mvar: f64,
    /// Null for every bus without a unit.
    pub buses: Option<Vec<BusId>>,
}

impl Default for ReactiveOffer {
    fn default() -> Self {
        Self { fixed_cost: 0.0, cost_per_mvar: 0.0, max_mvar: 1000.0, buses: None }
    }
}

/// A series capacitor on every circuit of a corridor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CompensationType {
    /// The share of the reactance that it cancels.
    pub reactance_share: f64,
    /// Its cost for each circuit, as a share of that circuit's cost.
    pub cost_share: f64,
}

/// Storage, bought in units. Stored energy ends each day where it began.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct StorageOffer {
    /// Null for every bus.
    pub buses: Option<Vec<BusId>>,
    /// The most buses that may have storage. Null for no cap.
    pub max_sites: Option<u32>,
    /// The most units at one bus.
    pub max_units: u32,
    pub unit_mw: f64,
    pub unit_mwh: f64,
    /// Energy that a unit must always hold.
    pub reserve_mwh: f64,
    /// Whether a site's power and energy are trimmed to what it uses, rather than paid for in full.
    pub trimmed: bool,
    pub cost_per_unit: f64,
    pub cost_per_mw: f64,
    pub cost_per_mwh: f64,
    pub charge_efficiency: f64,
    pub discharge_efficiency: f64,
    /// Running cost of each MWh discharged.
    pub dollars_per_mwh: f64,
}

impl Default for StorageOffer {
    fn default() -> Self {
        Self {
            buses: None,
            max_sites: None,
            max_units: 1,
            unit_mw: 30.0,
            unit_mwh: 180.0,
            reserve_mwh: 0.0,
            trimmed: false,
            cost_per_unit: 0.0,
            cost_per_mw: 0.0,
            cost_per_mwh: 0.0,
            charge_efficiency: 1.0,
            discharge_efficiency: 1.0,
            dollars_per_mwh: 0.0,
        }
    }
}

/// New generating units at one bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct UnitOffer {
    pub bus: BusId,
    pub kind: UnitKind,
    pub max_units: u32,
    pub unit_mw: f64,
    /// The reactive power one unit can inject or absorb.
    pub unit_mvar: f64,
    pub cost_per_mw: f64,
    /// Running cost of each MWh made.
    pub dollars_per_mwh: f64,
    /// Each unit's subtransient reactance on the network's base. Null for 0.2 on the unit's own.
    pub subtransient_pu: Option<f64>,
}

impl Default for UnitOffer {
    fn default() -> Self {
        Self {
            bus: BusId(0),
            kind: UnitKind::Thermal,
            max_units: 1,
            unit_mw: 100.0,
            unit_mvar: 0.0,
            cost_per_mw: 0.0,
            dollars_per_mwh: 0.0,
            subtransient_pu: None,
        }
    }
}

/// Fault current limiters. One of size z adds z(0.1 + j) to its corridor during a fault only.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LimiterOffer {
    pub cost_per_pu: f64,
    /// The largest size on one corridor.
    pub max_pu: f64,
}

impl Equipment {
    pub(super) fn review(&self, study: &Study, review: &mut Review) {
        let mut buses = |ids: &[BusId], path: &str, what: &str| {
            for (index, id) in ids.iter().enumerate() {
                let live =
                    study.network.buses.iter().any(|bus| bus.id == *id && bus.kind != BusKind::Isolated);
                review.require(
                    live,
                    path,
                    format_args!("{what} is offered at bus {id}, which is not in service."),
                );
                review.require(
                    !ids[..index].contains(id),
                    path,
                    format_args!("{what} is offered twice at bus {id}."),
                );
            }
        };
        if let Some(ids) = self.reactive.as_ref().and_then(|offer| offer.buses.as_ref()) {
            buses(ids, "equipment.reactive.buses", "A reactive source");
        }
        if let Some(ids) = self.storage.as_ref().and_then(|offer| offer.buses.as_ref()) {
            buses(ids, "equipment.storage.buses", "Storage");
        }
        for kind in [UnitKind::Thermal, UnitKind::Wind] {
            let ids: Vec<_> =
                self.units.iter().filter(|offer| offer.kind == kind).map(|offer| offer.bus).collect();
            buses(&ids, "equipment.units", "A unit");
        }

        if let Some(offer) = &self.reactive {
            review.not_negative(
                offer.fixed_cost,
                "equipment.reactive.fixed_cost",
                "A reactive source's fixed cost",
            );
            review.not_negative(
                offer.cost_per_mvar,
                "equipment.reactive.cost_per_mvar",
                "The cost of one MVAr",
            );
            review.positive(offer.max_mvar, "equipment.reactive.max_mvar", "The largest reactive source");
        }
        let message = "There may be at most 100 types of compensation.";
        review.require(self.compensation.len() <= 100, "equipment.compensation", message);
        for (index, kind) in self.compensation.iter().enumerate() {
            let path = format_args!("equipment.compensation.{index}");
            let what = "The share of reactance compensated";
            review.within(kind.reactance_share, [0.01, 0.95], format_args!("{path}.reactance_share"), what);
            review.not_negative(
                kind.cost_share,
                format_args!("{path}.cost_share"),
                "The cost of compensation",
            );
        }
        if let Some(offer) = &self.storage {
            offer.review(review);
        }
        for (index, offer) in self.units.iter().enumerate() {
            offer.review(&format!("equipment.units.{index}"), review);
        }
        if let Some(offer) = &self.limiters {
            review.not_negative(offer.cost_per_pu, "equipment.limiters.cost_per_pu", "The cost of a limiter");
            review.positive(offer.max_pu, "equipment.limiters.max_pu", "The largest limiter");
        }
    }
}

impl StorageOffer {
    fn review(&self, review: &mut Review) {
        let path = |field: &str| format!("equipment.storage.{field}");
        review.within(
            self.max_units.into(),
            [1.0, MOST_UNITS],
            path("max_units"),
            "The number of storage units",
        );
        review.positive(self.unit_mw, path("unit_mw"), "A storage unit's power");
        review.positive(self.unit_mwh, path("unit_mwh"), "A storage unit's energy");
        review.within(
            self.reserve_mwh,
            [0.0, self.unit_mwh],
            path("reserve_mwh"),
            "A storage unit's reserve",
        );
        review.within(
            self.charge_efficiency,
            [0.01, 1.0],
            path("charge_efficiency"),
            "The charging efficiency",
        );
        let what = "The discharging efficiency";
        review.within(self.discharge_efficiency, [0.01, 1.0], path("discharge_efficiency"), what);
        for (field, cost) in [
            ("cost_per_unit", self.cost_per_unit),
            ("cost_per_mw", self.cost_per_mw),
            ("cost_per_mwh", self.cost_per_mwh),
            ("dollars_per_mwh", self.dollars_per_mwh),
        ] {
            review.not_negative(cost, path(field), "A cost of storage");
        }
    }
}

impl UnitOffer {
    fn review(&self, offer: &str, review: &mut Review) {
        let path = |field: &str| format!("{offer}.{field}");
        review.within(self.max_units.into(), [1.0, MOST_UNITS], path("max_units"), "The number of new units");
        review.positive(self.unit_mw, path("unit_mw"), "A new unit's power");
        review.not_negative(self.unit_mvar, path("unit_mvar"), "A new unit's reactive power");
        review.not_negative(self.cost_per_mw, path("cost_per_mw"), "A new unit's cost");
        review.not_negative(self.dollars_per_mwh, path("dollars_per_mwh"), "A new unit's running cost");
        review.positive(
            self.subtransient_pu.unwrap_or(1.0),
            path("subtransient_pu"),
            "A new unit's reactance",
        );
    }
}
