//! The columns that network tables may have, and the names and units that people give them.

/// What a column measures, which decides the units that its header may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Text, or a number whose unit is not read.
    Plain,
    Active,
    Reactive,
    Rating,
    Impedance,
    Charging,
    PerUnit,
    Kilovolts,
    Angle,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Its header in the template and in exports.
    pub title: &'static str,
    /// Other headers, as keys, best first. `load:mvar` matches only with that unit.
    pub aliases: &'static str,
    pub measure: Measure,
}

const fn field(title: &'static str, measure: Measure, aliases: &'static str) -> Field {
    Field { title, aliases, measure }
}

use Measure::{Active, Angle, Charging, Impedance, Kilovolts, Length, PerUnit, Plain, Rating, Reactive};

pub const SETTING: Field = field("setting", Plain, "parameter key");
pub const VALUE: Field = field("value", Plain, "");
pub const IN_SERVICE: Field = field("in_service", Plain, "status brstatus genstatus active online");

pub const BUS: Field = field("bus", Plain, "busi busid busno busnumber busnum genbus node nodeid atbus");
/// Tried in a table of buses, where a bare number can only be the bus's.
pub const BUS_NUMBER: Field = field("id", Plain, "number no i name busname");
pub const NAME: Field = field("name", Plain, "busname label substation");
pub const BUS_TYPE: Field = field("type", Plain, "bustype kind");
pub const PD: Field =
    field("pd_mw", Active, "load demand pload pl mwload loadp activeload activedemand peakload");
pub const QD: Field = field(
    "qd_mvar",
    Reactive,
    "qload ql mvarload loadq reactiveload reactivedemand load:mvar demand:mvar load:kvar",
);
pub const GS: Field = field("gs_mw", Active, "gshunt shuntg mwshuntg shunt:mw");
pub const BS: Field = field("bs_mvar", Reactive, "bshunt shuntb mvarshuntb shunt:mvar");
pub const VM: Field = field("vm_pu", PerUnit, "vmag v:pu voltage:pu voltagemagnitude");
pub const VA: Field = field("va_deg", Angle, "vangle angle voltageangle");
pub const BASE_KV: Field =
    field("base_kv", Kilovolts, "basekv kv vnom vn vbase basevoltage nominalvoltage voltage:kv v:kv");
pub const VMIN: Field = field("vmin_pu", PerUnit, "minvm minv minvoltage");
pub const VMAX: Field = field("vmax_pu", PerUnit, "maxvm maxv maxvoltage");
pub const EMERGENCY_VMIN: Field = field("emergency_vmin_pu", PerUnit, "");
pub const EMERGENCY_VMAX: Field = field("emergency_vmax_pu", PerUnit, "");
pub const AREA: Field = field("area", Plain, "busarea");
pub const ZONE: Field = field("zone", Plain, "");
pub const EAST: Field = field("x", Plain, "xcoord posx");
pub const NORTH: Field = field("y", Plain, "ycoord posy");
pub const LATITUDE: Field = field("latitude", Plain, "lat");
pub const LONGITUDE: Field = field("longitude", Plain, "lon lng long");

pub const FROM: Field =
    field("from_bus", Plain, "from fbus fromnode busfrom frombusid frombusnumber sendingbus bus0");
pub const TO: Field = field("to_bus", Plain, "to tbus tonode busto tobusid tobusnumber receivingbus bus1");
pub const EXISTING: Field =
    field("existing", Plain, "existingcircuits circuits n0 nexisting existinglines parallel");
pub const MAX_NEW: Field =
    field("max_new", Plain, "maxnewcircuits nmax maxadditions maxadded maxbuild newcircuits");
pub const COST: Field =
    field("cost", Plain, "constructioncost investmentcost investment capex costpercircuit");
pub const R: Field = field("r_pu", Impedance, "brr resistance");
pub const X: Field = field("x_pu", Impedance, "brx reactance");
pub const B: Field = field("b_pu", Charging, "brb charging linecharging susceptance");
pub const RATING: Field = field(
    "rating_mva",
    Rating,
    "limit ratea rate capacity contrating thermallimit flowlimit smax fmax snom pmax maxflow maxi imax",
);
pub const RATING_B: Field = field("rating_b_mva", Rating, "rateb lterating");
pub const RATING_C: Field = field("rating_c_mva", Rating, "ratec sterating");
/// What a circuit's own shunts draw and inject: at its `from` end, then its `to` end.
pub const END_SHUNTS: [[Field; 2]; 2] = [
    [field("gs_from_mw", Active, ""), field("bs_from_mvar", Reactive, "")],
    [field("gs_to_mw", Active, ""), field("bs_to_mvar", Reactive, "")],
];
pub const BREAKER: Field = field("is_breaker", Plain, "");
pub const TRANSFORMER: Field = field("transformer_group", Plain, "");
pub const CIRCUIT_IDS: Field = field("circuit_ids", Plain, "circuitid ckt uid");
/// Parts the ids of a corridor's circuits.
pub const ID_MARK: &str = "//";
pub const LENGTH: Field = field("length_km", Length, "");
pub const TAP: Field = field("tap", Plain, "ratio tapratio trratio turnsratio");
pub const SHIFT: Field = field("shift_deg", Angle, "angle phaseshift");
pub const ANGLE_MIN: Field = field("angle_min_deg", Angle, "angmin");
pub const ANGLE_MAX: Field = field("angle_max_deg", Angle, "angmax");
pub const OUTAGE_RATE: Field = field("outages_per_year", Plain, "outages outagerate permoutrate failurerate");
pub const OUTAGE_HOURS: Field = field("outage_hours", Plain, "outageduration duration repairtime mttr");

/// A unit's or a link's.
pub const OWN_NAME: Field = field("name", Plain, "unitname genname genuid uid");
pub const UNIT_ID: Field = field("unit_id", Plain, "genid machineid");
pub const UNIT_KIND: Field = field("kind", Plain, "");
pub const P: Field = field("p_mw", Active, "pg pgen pfixed pset mwinj output generation gen");
pub const Q: Field = field("q_mvar", Reactive, "qg qgen qset mvarinj");
pub const PMIN: Field = field("pmin_mw", Active, "minp pgmin gmin minoutput mingeneration min:mw");
pub const PMAX: Field =
    field("pmax_mw", Active, "maxp pgmax gmax capacity pnom maxoutput maxgeneration genmax max:mw");
pub const QMIN: Field = field("qmin_mvar", Reactive, "minq qgmin min:mvar");
pub const QMAX: Field = field("qmax_mvar", Reactive, "maxq qgmax max:mvar");
pub const V_SET: Field = field("v_set_pu", PerUnit, "vg vsetpoint setpoint vm voltage");
pub const REGULATED_BUS: Field = field("regulated_bus", Plain, "");
pub const REACTIVE_SHARE: Field = field("reactive_share", Plain, "");
pub const POWER_FACTOR: Field = field("q_to_p_ratio", Plain, "");
pub const MACHINE_BASE: Field = field("base_mva", Plain, "mbase");
pub const SUBTRANSIENT: Field = field("subtransient_pu", PerUnit, "xd xdpp");
/// The terms of a running cost, highest power first.
pub const COST_TERMS: [Field; 3] = [
    field("quadratic_cost", Plain, "c2 costc2"),
    field("cost_per_mwh", Plain, "c1 costc1 marginalcost variablecost linearcost price"),
    field("fixed_cost_per_h", Plain, "c0 costc0 noloadcost"),
];
pub const COST_CURVE: Field = field("cost_curve", Plain, "");
pub const REACTIVE_COST_CURVE: Field = field("reactive_cost_curve", Plain, "");
/// Starts the header of a named dispatch's column, as in `dispatch G1`.
pub const DISPATCH: &str = "dispatch ";

pub const PROFILE: Field = field("profile", Plain, "");
pub const HOUR: Field = field("hour", Plain, "");
pub const WEIGHT: Field = field("weight", Plain, "");
/// Starts the header of a profile's column, as in `profile wind`.
pub const PROFILE_OF: &str = "profile ";

pub const LINK_RATING: Field = field("link_rating_mw", Rating, "rating limit rate mwload");
/// The MVAr that a converter injects for each MW: at the `from` end, then the `to` end.
pub const LINK_POWER_FACTORS: [Field; 2] =
    [field("q_to_p_ratio_from", Plain, ""), field("q_to_p_ratio_to", Plain, "")];
pub const LOSS: Field = field("loss_mw", Active, "loss0");
pub const LOSS_SHARE: Field = field("loss_share", Plain, "loss1");
/// Reactive output, its two limits and the voltage set point: at a link's `from` end, then its `to` end.
pub const LINK_ENDS: [[Field; 4]; 2] = [
    [
        field("q_from_mvar", Reactive, "qf"),
        field("qmin_from_mvar", Reactive, "qminf"),
        field("qmax_from_mvar", Reactive, "qmaxf"),
        field("v_from_pu", PerUnit, "vf"),
    ],
    [
        field("q_to_mvar", Reactive, "qt"),
        field("qmin_to_mvar", Reactive, "qmint"),
        field("qmax_to_mvar", Reactive, "qmaxt"),
        field("v_to_pu", PerUnit, "vt"),
    ],
];

/// What a row's units are converted with.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bases {
    pub mva: f64,
    pub kv: Option<f64>,
    pub length_km: Option<f64>,
}

const KM_PER_MILE: f64 = 1.609344;

impl Measure {
    /// What turns a number in `unit` into the network's own, or what stands in the way.
    pub fn factor(self, unit: &str, bases: Bases) -> Result<f64, &'static str> {
        let kv = || bases.kv.ok_or("needs the base kV of its bus");
        if let (Impedance | Charging, Some((unit, distance))) =
            (self, unit.rsplit_once("per").filter(|parts| !parts.0.is_empty()))
        {
            let length = bases.length_km.ok_or("needs a length column")?;
            return Ok(self.factor(unit, bases)? * length / Length.factor(distance, bases)?);
        }
        Ok(match (self, unit) {
            (Plain, _) | (_, "") => 1.0,
            (Active | Rating, "mw") | (Reactive, "mvar" | "mvars") | (Rating, "mva") => 1.0,
            (Active | Rating, "kw") | (Reactive, "kvar") | (Rating, "kva") => 1e-3,
            (Active | Rating, "gw") | (Reactive, "gvar") | (Rating, "gva") => 1e3,
            (Active, "w") | (Reactive, "var") => 1e-6,
            (Active | Reactive | Rating, "pu") => bases.mva,
            (Rating, "ka") => 3_f64.sqrt() * kv()?,
            (Rating, "a" | "amps") => 3_f64.sqrt() * kv()? * 1e-3,
            (Impedance | Charging | PerUnit, "pu") | (Kilovolts, "kv") | (Length, "km") => 1.0,
            (Impedance | Charging | PerUnit, "%" | "pct" | "percent") => 0.01,
            (Impedance, "ohm" | "ohms" | "ω") => bases.mva / kv()?.powi(2),
            (Charging, "s") => kv()?.powi(2) / bases.mva,
            (Charging, "ms") => 1e-3 * kv()?.powi(2) / bases.mva,
            (Charging, "us" | "µs" | "μs") => 1e-6 * kv()?.powi(2) / bases.mva,
            (Charging, "mvar") => 1.0 / bases.mva,
            (PerUnit, "kv") => 1.0 / kv()?,
            (Kilovolts, "v") | (Length, "m") => 1e-3,
            (Angle, "deg" | "degree" | "degrees" | "°") => 1.0,
            (Angle, "rad") => 1_f64.to_degrees(),
            (Length, "mi" | "mile" | "miles") => KM_PER_MILE,
            _ => return Err("has a unit that is not known for this quantity"),
        })
    }
}

/// The label and the worth in dollars of the unit in a cost column's header, such as `musd`.
pub fn cost_unit(unit: &str) -> Option<(String, f64)> {
    let currencies =
        [("us$", "$"), ("usd", "$"), ("$", "$"), ("eur", "€"), ("€", "€"), ("gbp", "£"), ("£", "£")];
    let (name, symbol) = currencies.into_iter().find(|currency| unit.contains(currency.0))?;
    let (prefix, worth) = match &*unit.replacen(name, "", 1) {
        "" => ("", 1.0),
        "k" | "thousand" | "1000" | "103" => ("k", 1e3),
        "m" | "mm" | "million" | "106" => ("M", 1e6),
        _ => return None,
    };
    Some((format!("{prefix}{symbol}"), worth))
}
