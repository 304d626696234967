//! A plan in the user's terms: new equipment only.

use crate::network::{BusId, UnitKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// What to build. In a staged study each item names its `stage`, counted from 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Plan {
    pub circuits: Vec<NewCircuits>,
    /// Left empty, a check sizes them; given, it takes them as they are. So too for limiters.
    pub reactive: Vec<NewReactive>,
    pub compensation: Vec<NewCompensation>,
    pub storage: Vec<NewStorage>,
    pub units: Vec<NewUnits>,
    pub limiters: Vec<NewLimiter>,
}

impl Plan {
    /// With storage and units by their counts alone, so that a check works out their sizes.
    pub(crate) fn without_stated_sizes(&self) -> Self {
        let mut plan = self.clone();
        plan.storage.iter_mut().for_each(|store| (store.power_mw, store.energy_mwh) = (0.0, 0.0));
        plan.units.iter_mut().for_each(|units| units.power_mw = 0.0);
        plan
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewCircuits {
    pub from: BusId,
    pub to: BusId,
    pub count: u32,
    /// Its index among the network's corridors. Null fills those between the buses in order.
    pub corridor: Option<usize>,
    pub stage: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewReactive {
    pub bus: BusId,
    pub mvar: f64,
    pub stage: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewCompensation {
    pub from: BusId,
    pub to: BusId,
    /// The share of reactance cancelled: one of the study's types.
    pub reactance_share: f64,
    pub corridor: Option<usize>,
    pub stage: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewStorage {
    pub bus: BusId,
    pub count: u32,
    /// The size of all `count` units together. Given, a check holds it; left at 0, a check sizes a trimmed site.
    pub power_mw: f64,
    pub energy_mwh: f64,
    pub stage: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewUnits {
    pub bus: BusId,
    pub kind: UnitKind,
    pub count: u32,
    /// The size of all `count` units together. It may be left at 0.
    pub power_mw: f64,
    pub stage: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewLimiter {
    pub from: BusId,
    pub to: BusId,
    pub z_pu: f64,
    pub corridor: Option<usize>,
    pub stage: usize,
}
