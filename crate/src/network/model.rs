//! The network in the user's own numbers and units. This is what a study file stores.

use super::CostCurve;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use ts_rs::TS;

/// The user's number for a bus. Never an index.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS, JsonSchema,
)]
pub struct BusId(pub u32);

impl fmt::Display for BusId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Buses, the corridors between them and the units that feed them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Network {
    pub name: String,
    /// Where the data come from, and how far to trust them.
    pub provenance: String,
    /// The power that is 1 p.u.
    pub base_mva: f64,
    /// The unit of every investment cost, such as `k$`. Empty if unknown.
    pub cost_unit: String,
    /// Converts running costs, which are in dollars, to the cost unit.
    pub dollars_per_cost_unit: f64,
    pub buses: Vec<Bus>,
    pub corridors: Vec<Corridor>,
    pub units: Vec<Unit>,
    pub links: Vec<Link>,
    /// Fixed dispatches besides the units' own `p_mw`.
    pub dispatches: Vec<NamedDispatch>,
    /// What a MATPOWER file held and no model uses, as MATLAB assignments. An export writes it back.
    pub kept_matpower: String,
    /// By name: a share for each hour. All have one length.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[ts(optional, type = "Record<string, Array<number>>")]
    pub profiles: BTreeMap<String, Vec<f64>>,
    /// The hours that each entry of the profiles lasts. Empty for equal entries that make up a year.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[ts(optional, type = "Array<number>")]
    pub profile_weights: Vec<f64>,
    /// Whether DC physics counts the conductance of circuits' own shunts as load. PyPSA and pandapower do not.
    #[serde(skip_serializing_if = "Clone::clone")]
    #[ts(optional, type = "boolean")]
    pub circuit_shunts_in_dc: bool,
}

impl Default for Network {
    fn default() -> Self {
        Self {
            name: String::new(),
            provenance: String::new(),
            base_mva: 100.0,
            cost_unit: String::new(),
            dollars_per_cost_unit: 1.0,
            buses: Vec::new(),
            corridors: Vec::new(),
            units: Vec::new(),
            links: Vec::new(),
            dispatches: Vec::new(),
            kept_matpower: String::new(),
            profiles: BTreeMap::new(),
            profile_weights: Vec::new(),
            circuit_shunts_in_dc: true,
        }
    }
}

/// What a power flow holds fixed at a bus.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, TS, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum BusKind {
    /// Out of service, with everything attached to it.
    Isolated,
    /// Active and reactive power.
    #[default]
    Load,
    /// Active power and voltage magnitude.
    Voltage,
    /// Voltage magnitude and angle.
    Slack,
}

/// A substation, with its demand and its fixed shunt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Bus {
    pub id: BusId,
    pub name: String,
    pub kind: BusKind,
    pub pd_mw: f64,
    pub qd_mvar: f64,
    /// The profile that multiplies its demand, active and reactive.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional = nullable)]
    pub profile: Option<String>,
    /// Active power the shunt draws at 1 p.u.
    pub gs_mw: f64,
    /// Reactive power the shunt injects at 1 p.u.
    pub bs_mvar: f64,
    /// The stored voltage magnitude.
    pub vm_pu: f64,
    /// The stored angle. A slack bus keeps it.
    pub va_deg: f64,
    /// Nominal voltage; 0 if unknown.
    pub base_kv: f64,
    pub vmin_pu: f64,
    pub vmax_pu: f64,
    /// The limits after a contingency. Null where the normal ones hold.
    pub emergency_vmin_pu: Option<f64>,
    pub emergency_vmax_pu: Option<f64>,
    pub area: u32,
    pub zone: u32,
    /// Place on the diagram: x to the right, y downwards, on any scale.
    pub position: Option<[f64; 2]>,
    /// Its row in the MATPOWER file that it came from, counted from 1.
    pub row: Option<u32>,
}

impl Default for Bus {
    fn default() -> Self {
        Self {
            id: BusId(0),
            name: String::new(),
            kind: BusKind::Load,
            pd_mw: 0.0,
            qd_mvar: 0.0,
            profile: None,
            gs_mw: 0.0,
            bs_mvar: 0.0,
            vm_pu: 1.0,
            va_deg: 0.0,
            base_kv: 0.0,
            vmin_pu: 0.95,
            vmax_pu: 1.05,
            emergency_vmin_pu: None,
            emergency_vmax_pu: None,
            area: 1,
            zone: 1,
            position: None,
            row: None,
        }
    }
}

/// Identical circuits between two buses. Impedance, rating and cost are for one circuit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Corridor {
    /// The end that has the tap and the phase shift.
    pub from: BusId,
    pub to: BusId,
    /// Circuits that stand today.
    pub existing: u32,
    /// The most circuits a plan may add.
    pub max_new: u32,
    pub cost: f64,
    pub r_pu: f64,
    pub x_pu: f64,
    /// Total line charging.
    pub b_pu: f64,
    /// Active power that a circuit's own shunts draw at 1 p.u.: at the `from` end, then the `to` end.
    pub gs_mw: [f64; 2],
    /// Reactive power that they inject at 1 p.u. They go out of service with their circuit.
    pub bs_mvar: [f64; 2],
    /// In MW under DC physics. Null for no limit.
    pub rating_mva: Option<f64>,
    /// The two emergency ratings. Null where the normal one holds.
    pub rating_b_mva: Option<f64>,
    pub rating_c_mva: Option<f64>,
    pub tap: f64,
    pub shift_deg: f64,
    /// Least angle of `from` less that of `to`. Null for no limit.
    pub angle_min_deg: Option<f64>,
    pub angle_max_deg: Option<f64>,
    pub in_service: bool,
    pub outages_per_year: Option<f64>,
    /// Mean time to repair.
    pub outage_hours: Option<f64>,
    /// A switching device. It is no circuit, so no security level loses it.
    pub breaker: bool,
    /// The legs of one three-winding transformer share a number, and are lost together.
    pub transformer: Option<u32>,
    /// The file's own id of each existing circuit, if it gives any.
    pub circuit_ids: Vec<String>,
    /// The row of each existing circuit in the MATPOWER file that it came from, counted from 1.
    pub rows: Vec<u32>,
}

impl Default for Corridor {
    fn default() -> Self {
        Self {
            from: BusId(0),
            to: BusId(0),
            existing: 1,
            max_new: 0,
            cost: 0.0,
            r_pu: 0.0,
            x_pu: 0.0,
            b_pu: 0.0,
            gs_mw: [0.0; 2],
            bs_mvar: [0.0; 2],
            rating_mva: None,
            rating_b_mva: None,
            rating_c_mva: None,
            tap: 1.0,
            shift_deg: 0.0,
            angle_min_deg: None,
            angle_max_deg: None,
            in_service: true,
            outages_per_year: None,
            outage_hours: None,
            breaker: false,
            transformer: None,
            circuit_ids: Vec::new(),
            rows: Vec::new(),
        }
    }
}

impl Corridor {
    /// Whether the corridor runs between these buses, in either direction.
    pub fn joins(&self, a: BusId, b: BusId) -> bool {
        (self.from, self.to) == (a, b) || (self.from, self.to) == (b, a)
    }

    /// A branch without impedance, such as a closed switch: its two ends are at one voltage.
    pub fn is_tie(&self) -> bool {
        self.impedance_pu() == [0.0; 2] && self.tap == 1.0 && self.shift_deg == 0.0
    }

    /// Resistance and reactance, without what rounding leaves of a zero, as in `0.1 + 0.2 - 0.3`.
    pub(crate) fn impedance_pu(&self) -> [f64; 2] {
        const ROUNDING: f64 = 1e-10;
        [self.r_pu, self.x_pu].map(|part| if part.abs() < ROUNDING { 0.0 } else { part })
    }

    /// The corridor as users write it, such as `2-6`.
    pub fn label(&self) -> String {
        format!("{}-{}", self.from, self.to)
    }
}

/// What limits a unit's output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum UnitKind {
    /// Its full capacity is always available.
    #[default]
    Thermal,
    /// Each period's wind sets what is available. It may be curtailed.
    Wind,
}

/// The subtransient reactance of a unit whose data give none, on its own base.
pub(crate) const ASSUMED_SUBTRANSIENT: f64 = 0.2;

/// A generating unit or a synchronous condenser. A null limit is no limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Unit {
    pub bus: BusId,
    pub name: String,
    /// What tells it from the other units at its bus, such as PSS/E's machine id.
    pub id: String,
    pub kind: UnitKind,
    /// Output in a power flow and under the `fixed` dispatch.
    pub p_mw: f64,
    pub q_mvar: f64,
    pub pmin_mw: Option<f64>,
    pub pmax_mw: Option<f64>,
    pub qmin_mvar: Option<f64>,
    pub qmax_mvar: Option<f64>,
    pub v_set_pu: f64,
    /// The bus that a power flow holds at `v_set_pu`. Null for the unit's own.
    pub regulated_bus: Option<BusId>,
    /// Buses whose units regulate one bus share the reactive power in proportion to this.
    pub reactive_share: f64,
    /// Ties its reactive output to its active output, at a fixed power factor. Null if it is free.
    pub mvar_per_mw: Option<f64>,
    /// The machine's own base. Null for the network's.
    pub base_mva: Option<f64>,
    /// Subtransient reactance on the machine's base. Null if unknown.
    pub subtransient_pu: Option<f64>,
    pub in_service: bool,
    /// Dollars an hour, by MW.
    pub cost: Option<CostCurve>,
    /// Dollars an hour, by MVAr.
    pub reactive_cost: Option<CostCurve>,
    /// Its row in the MATPOWER file that it came from, counted from 1.
    pub row: Option<u32>,
    /// The profile that multiplies its Pmax.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional = nullable)]
    pub profile: Option<String>,
}

impl Default for Unit {
    fn default() -> Self {
        Self {
            bus: BusId(0),
            name: String::new(),
            id: String::new(),
            kind: UnitKind::Thermal,
            p_mw: 0.0,
            q_mvar: 0.0,
            pmin_mw: Some(0.0),
            pmax_mw: None,
            qmin_mvar: None,
            qmax_mvar: None,
            v_set_pu: 1.0,
            regulated_bus: None,
            reactive_share: 100.0,
            mvar_per_mw: None,
            base_mva: None,
            subtransient_pu: None,
            in_service: true,
            cost: None,
            reactive_cost: None,
            row: None,
            profile: None,
        }
    }
}

/// A controllable (HVDC) link. It delivers `p - loss_mw - loss_share * p` when it sends `p`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Link {
    pub from: BusId,
    pub to: BusId,
    pub name: String,
    /// Power sent in a power flow.
    pub p_mw: f64,
    pub pmin_mw: Option<f64>,
    pub pmax_mw: Option<f64>,
    pub loss_mw: f64,
    pub loss_share: f64,
    /// This and the next three are pairs: the `from` end, then the `to` end.
    pub q_mvar: [f64; 2],
    pub qmin_mvar: [Option<f64>; 2],
    pub qmax_mvar: [Option<f64>; 2],
    /// An end with 0 holds no voltage.
    pub v_set_pu: [f64; 2],
    /// By end: the MVAr that it injects for each MW that it injects. Such an end holds no voltage.
    pub mvar_per_mw: [Option<f64>; 2],
    pub in_service: bool,
    /// Dollars an hour, by MW sent.
    pub cost: Option<CostCurve>,
    /// Its row in the MATPOWER file that it came from, counted from 1.
    pub row: Option<u32>,
}

impl Default for Link {
    fn default() -> Self {
        Self {
            from: BusId(0),
            to: BusId(0),
            name: String::new(),
            p_mw: 0.0,
            pmin_mw: None,
            pmax_mw: None,
            loss_mw: 0.0,
            loss_share: 0.0,
            q_mvar: [0.0; 2],
            qmin_mvar: [None; 2],
            qmax_mvar: [None; 2],
            v_set_pu: [1.0; 2],
            mvar_per_mw: [None; 2],
            in_service: true,
            cost: None,
            row: None,
        }
    }
}

impl Link {
    /// Whether a power flow holds the voltage at this end.
    pub(crate) fn holds_voltage(&self, end: usize) -> bool {
        self.v_set_pu[end] > 0.0 && self.mvar_per_mw[end].is_none()
    }
}

/// A fixed dispatch that a study can name, such as `G1`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NamedDispatch {
    pub name: String,
    /// One output for each unit, in order.
    pub unit_mw: Vec<f64>,
}
