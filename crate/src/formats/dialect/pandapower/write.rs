//! From a network to the JSON that `pandapower.from_json` opens.

use crate::formats::dialect::unwritten::{converter_mvar, left_out, set_points};
use crate::network::{Bus, BusId, BusKind, Corridor, CostCurve, Link, Network, Unit};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value, json};
use std::f64::consts::TAU;

/// The oldest version whose tables these are. A newer one converts them as it opens them.
const VERSION: &str = "3.0.0";
const HERTZ: f64 = 50.0;
/// For a bus whose nominal voltage is unknown.
const USUAL_KV: f64 = 100.0;

/// Each table's columns: first those that a row gives, then `name=value` for those that are the same in all.
/// A column holds numbers, unless its name starts with `#` (whole numbers), `?` (flags) or `$` (anything else).
const TABLES: [(&str, &str); 12] = [
    ("bus", "$name ?in_service vn_kv min_vm_pu max_vm_pu $zone $geo $type=\"b\""),
    (
        "load",
        "$name ?in_service #bus p_mw q_mvar const_z_percent=0 const_i_percent=0 sn_mva=null scaling=1 \
         $type=\"wye\" ?controllable=false",
    ),
    (
        "ext_grid",
        "$name ?in_service #bus min_p_mw max_p_mw min_q_mvar max_q_mvar vm_pu va_degree slack_weight=1 \
         ?controllable=true",
    ),
    (
        "gen",
        "$name ?in_service #bus min_p_mw max_p_mw min_q_mvar max_q_mvar vm_pu p_mw sn_mva=null scaling=1 \
         ?slack=false slack_weight=0 $type=null ?controllable=true",
    ),
    (
        "sgen",
        "$name ?in_service #bus min_p_mw max_p_mw min_q_mvar max_q_mvar p_mw q_mvar sn_mva=null scaling=1 \
         $type=null ?current_source=true ?controllable=true",
    ),
    (
        "shunt",
        "$name ?in_service #bus p_mw q_mvar vn_kv #step=1 #max_step=1 ?step_dependency_table=false \
         id_characteristic_table=null",
    ),
    (
        "line",
        "$name ?in_service #from_bus #to_bus #parallel r_ohm_per_km x_ohm_per_km c_nf_per_km max_i_ka \
         length_km=1 g_us_per_km=0 df=1 max_loading_percent=100 $std_type=null $type=null $geo=null",
    ),
    (
        "trafo",
        "$name ?in_service #hv_bus #lv_bus #parallel sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent shift_degree \
         max_loading_percent pfe_kw=0 i0_percent=0 df=1 $std_type=null $tap_side=null tap_neutral=null \
         tap_min=null tap_max=null tap_step_percent=null tap_step_degree=null tap_pos=null $tap_changer_type=null \
         ?tap_dependency_table=false id_characteristic_table=null",
    ),
    ("switch", "$name ?closed #bus #element in_ka $et=\"b\" $type=\"CB\" z_ohm=0"),
    (
        "dcline",
        "$name ?in_service #from_bus #to_bus p_mw loss_percent loss_mw max_p_mw vm_from_pu min_q_from_mvar \
         max_q_from_mvar vm_to_pu min_q_to_mvar max_q_to_mvar",
    ),
    (
        "poly_cost",
        "$et #element cp2_eur_per_mw2 cp1_eur_per_mw cp0_eur cq2_eur_per_mvar2 cq1_eur_per_mvar cq0_eur",
    ),
    ("pwl_cost", "$et #element $points $power_type=\"p\""),
];

struct Writer<'n> {
    network: &'n Network,
    buses: FxHashMap<BusId, &'n Bus>,
    held: FxHashMap<BusId, f64>,
    rows: FxHashMap<&'static str, Vec<Vec<Value>>>,
}

/// The file's text, and sentences on what it does not hold.
pub fn write_pandapower(network: &Network) -> (String, Vec<String>) {
    let buses = network.buses.iter().map(|bus| (bus.id, bus)).collect();
    let mut writer = Writer { network, buses, held: set_points(network), rows: FxHashMap::default() };
    network.buses.iter().for_each(|bus| writer.add_bus(bus));
    network.corridors.iter().filter(|own| own.existing > 0).for_each(|own| writer.add_corridor(own));
    let mut slacks = FxHashSet::default();
    network.units.iter().for_each(|unit| writer.add_unit(unit, &mut slacks));
    network.links.iter().for_each(|link| writer.add_link(link));

    let mut fields = json!({
        "version": VERSION, "format_version": VERSION, "name": network.name, "f_hz": HERTZ, "sn_mva": network.base_mva
    });
    for (table, columns) in TABLES {
        let Some(rows) = writer.rows.remove(table) else { continue };
        let index =
            (0..rows.len()).map(|row| if table == "bus" { network.buses[row].id.0 } else { row as u32 });
        fields[table] = frame(columns, index.collect(), rows);
    }
    let file = json!({ "_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": fields });
    (file.to_string() + "\n", notes(network))
}

fn notes(network: &Network) -> Vec<String> {
    let Network { units, corridors, links, .. } = network;
    let is_steep =
        |cost: &Option<CostCurve>| matches!(cost, Some(CostCurve::Polynomial(terms)) if terms.len() > 3);
    let is_odd = |unit: &Unit| {
        let reactive = unit.reactive_cost.as_ref().is_some_and(|cost| terms(cost).is_none());
        is_steep(&unit.cost) || reactive
    };
    let own = [
        (units.iter().any(is_odd), "costs above the second degree, and piecewise costs of reactive power"),
        (corridors.iter().any(|c| c.angle_min_deg.or(c.angle_max_deg).is_some()), "angle limits"),
        (links.iter().any(|link| link.cost.is_some()), "the costs of links"),
        (links.iter().any(|link| link.pmin_mw != Some(0.0)), "the lower limits of links"),
    ];
    let mut notes = Vec::from_iter(left_out(network, "pandapower", &own));
    if links.iter().any(|link| (0..2).any(|end| !link.holds_voltage(end))) {
        notes.push("A link that holds no voltage is written as a fixed injection at each end.".into());
    }
    if network.buses.iter().any(|bus| bus.base_kv <= 0.0) {
        notes.push(format!("A bus whose nominal voltage is unknown is given {USUAL_KV} kV."));
    }
    notes
}

fn frame(columns: &str, index: Vec<u32>, mut rows: Vec<Vec<Value>>) -> Value {
    let (mut names, mut kinds) = (Vec::new(), Map::new());
    for column in columns.split_whitespace() {
        let (marked, fixed) = column.split_once('=').map_or((column, None), |(name, own)| (name, Some(own)));
        let name = marked.trim_start_matches(['#', '?', '$']);
        let kind = match marked.as_bytes()[0] {
            b'#' => "uint32",
            b'?' => "bool",
            b'$' => "object",
            _ => "float64",
        };
        names.push(name);
        kinds.insert(name.into(), kind.into());
        if let Some(value) = fixed.and_then(|text| serde_json::from_str::<Value>(text).ok()) {
            rows.iter_mut().for_each(|row| row.push(value.clone()));
        }
    }
    let table = json!({ "columns": names, "index": index, "data": rows }).to_string();
    json!({ "_module": "pandas.core.frame", "_class": "DataFrame", "_object": table, "orient": "split", "dtype": kinds })
}

fn kilovolts(bus: &Bus) -> f64 {
    if bus.base_kv > 0.0 { bus.base_kv } else { USUAL_KV }
}

/// The three terms of a polynomial, highest first.
fn terms(cost: &CostCurve) -> Option<[f64; 3]> {
    let [constant, slope, bend] = cost.at(0.0);
    matches!(cost, CostCurve::Polynomial(terms) if terms.len() <= 3).then_some([bend / 2.0, slope, constant])
}

/// JSON has no NaN, so this is written as null, which pandapower takes as no limit.
fn limit(limit: Option<f64>) -> f64 {
    limit.unwrap_or(f64::NAN)
}

impl Writer<'_> {
    /// Adds a row, and returns its index.
    fn add(
        &mut self,
        table: &'static str,
        name: &str,
        is_on: bool,
        wholes: &[u32],
        numbers: &[f64],
    ) -> usize {
        let name = if name.is_empty() { Value::Null } else { name.into() };
        let figures = wholes.iter().map(|&own| own.into()).chain(numbers.iter().map(|&own| own.into()));
        let rows = self.rows.entry(table).or_default();
        rows.push([name, is_on.into()].into_iter().chain(figures).collect());
        rows.len() - 1
    }

    fn add_bus(&mut self, bus: &Bus) {
        self.add(
            "bus",
            &bus.name,
            bus.kind != BusKind::Isolated,
            &[],
            &[kilovolts(bus), bus.vmin_pu, bus.vmax_pu],
        );
        let place = bus.position.map(|[x, y]| json!({ "coordinates": [x, -y], "type": "Point" }).to_string());
        if let Some(row) = self.rows.get_mut("bus").and_then(|rows| rows.last_mut()) {
            row.extend([bus.zone.into(), place.into()]);
        }
        if bus.pd_mw != 0.0 || bus.qd_mvar != 0.0 {
            self.add("load", "", true, &[bus.id.0], &[bus.pd_mw, bus.qd_mvar]);
        }
        self.add_shunt("", true, bus.id, [bus.gs_mw, bus.bs_mvar]);
    }

    fn add_shunt(&mut self, name: &str, is_on: bool, bus: BusId, [drawn, injected]: [f64; 2]) {
        if drawn != 0.0 || injected != 0.0 {
            self.add("shunt", name, is_on, &[bus.0], &[drawn, -injected, kilovolts(self.buses[&bus])]);
        }
    }

    /// What a switch or a transformer cannot hold of a corridor's charging and shunts stands at its buses.
    fn add_corridor(&mut self, corridor: &Corridor) {
        let &Corridor { from, to, existing, r_pu: r, x_pu: x, tap, shift_deg, rating_mva, .. } = corridor;
        let (ends, base) = ([self.buses[&from], self.buses[&to]], self.network.base_mva);
        let is_on = corridor.in_service && ends.iter().all(|bus| bus.kind != BusKind::Isolated);
        let ([near, far], count) = (ends.map(kilovolts), f64::from(existing));
        let name = corridor.circuit_ids.first().cloned().unwrap_or_default();
        let (kiloamps, mut charging) = (limit(rating_mva) / (3_f64.sqrt() * near), corridor.b_pu);
        if corridor.is_tie() {
            self.add("switch", &name, is_on, &[from.0, to.0], &[kiloamps * count]);
        } else if tap == 1.0 && shift_deg == 0.0 && near == far {
            let ohms = near * near / base;
            let nanofarads = std::mem::take(&mut charging) / ohms / (TAU * HERTZ) * 1e9;
            self.add(
                "line",
                &name,
                is_on,
                &[from.0, to.0, existing],
                &[r * ohms, x * ohms, nanofarads, kiloamps],
            );
        } else {
            // pandapower's optimal power flow takes a loading of 0 as no limit.
            let (size, loading) = rating_mva.map_or((base, 0.0), |rating| (rating, 100.0));
            let [vk, vkr] = [r.hypot(x).max(1e-9).copysign(x), r].map(|own| 100.0 * own * size / base);
            let figures = [size, tap * near, far, vk, vkr, shift_deg, loading];
            self.add("trafo", &name, is_on, &[from.0, to.0, existing], &figures);
        }
        for (end, (bus, ratio)) in [(from, tap), (to, 1.0)].into_iter().enumerate() {
            let injected = corridor.bs_mvar[end] + charging * base / 2.0 / (ratio * ratio);
            let name = format!("of branch {}", corridor.label());
            self.add_shunt(&name, is_on, bus, [count * corridor.gs_mw[end], count * injected]);
        }
    }

    fn add_unit(&mut self, unit: &Unit, slacks: &mut FxHashSet<BusId>) {
        let bus = self.buses[&unit.bus];
        let (table, own) = match self.held.get(&bus.id) {
            Some(&set) if bus.kind == BusKind::Slack && unit.in_service && slacks.insert(bus.id) => {
                ("ext_grid", [set, bus.va_deg])
            }
            Some(&set) => ("gen", [set, unit.p_mw]),
            None if bus.kind >= BusKind::Voltage => ("gen", [unit.v_set_pu, unit.p_mw]),
            None => ("sgen", [unit.p_mw, unit.q_mvar]),
        };
        let limits = [unit.pmin_mw, unit.pmax_mw, unit.qmin_mvar, unit.qmax_mvar].map(limit);
        let index = self.add(table, &unit.name, unit.in_service, &[bus.id.0], &[&limits[..], &own].concat());
        let mut row = vec![table.into(), index.into()];
        let reactive = unit.reactive_cost.as_ref().and_then(terms);
        if let Some(cost @ CostCurve::Piecewise(points)) = &unit.cost {
            let ranges = points.windows(2).zip(cost.segments());
            row.push(ranges.map(|(pair, (price, _))| json!([pair[0][0], pair[1][0], price])).collect());
            self.rows.entry("pwl_cost").or_default().push(row);
        } else if unit.cost.is_some() || reactive.is_some() {
            let both = [unit.cost.as_ref().and_then(terms), reactive].map(Option::unwrap_or_default);
            row.extend(both.as_flattened().iter().map(|&term| Value::from(term)));
            self.rows.entry("poly_cost").or_default().push(row);
        }
    }

    /// pandapower's DC line takes its losses from the power that it sends, whichever way that is.
    fn add_link(&mut self, link: &Link) {
        let injected = [-link.p_mw, link.p_mw * (1.0 - link.loss_share) - link.loss_mw];
        let (buses, is_on) = ([link.from, link.to], link.in_service);
        if (0..2).any(|end| !link.holds_voltage(end)) {
            for (end, bus) in buses.into_iter().enumerate() {
                let [p, q] = [injected[end], converter_mvar(link, end)];
                match self.held.get(&bus).filter(|_| link.holds_voltage(end)) {
                    Some(&set) => {
                        self.add("gen", &link.name, is_on, &[bus.0], &[p, p, f64::NAN, f64::NAN, set, p])
                    }
                    None => self.add("sgen", &link.name, is_on, &[bus.0], &[p, p, q, q, p, q]),
                };
            }
            return;
        }
        let (order, mut figures) = match link.p_mw > 0.0 {
            true => ([0, 1], vec![link.p_mw, 100.0 * link.loss_share, link.loss_mw, limit(link.pmax_mw)]),
            // With no power to send, pandapower takes the fixed loss at the `from` end.
            false if injected[0] == 0.0 => ([1, 0], vec![0.0, 0.0, link.loss_mw, limit(link.pmax_mw)]),
            false => {
                let most = limit(link.pmin_mw.map(f64::abs));
                ([1, 0], vec![-injected[1], 0.0, -injected[1] - injected[0], most])
            }
        };
        for end in order {
            let set = self.held.get(&buses[end]).copied().unwrap_or(link.v_set_pu[end]);
            figures.extend([set, limit(link.qmin_mvar[end]), limit(link.qmax_mvar[end])]);
        }
        self.add("dcline", &link.name, is_on, &order.map(|end| buses[end].0), &figures);
    }
}
