//! From a network to the CSV files that `pypsa.Network(folder)` opens.

use crate::formats::dialect::unwritten::{converter_mvar, left_out, set_points};
use crate::formats::error::Parsed;
use crate::formats::table::{Cell, write_csv};
use crate::network::{Bus, BusId, BusKind, Corridor, CostCurve, Link, Network, Unit, UnitKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The oldest version whose files these are. A newer one reads them too.
const VERSION: &str = "1.0.0";
/// Stands in for a missing limit where PyPSA needs a number, in MW.
const UNLIMITED_MW: f64 = 1e6;
/// PyPSA cannot solve a branch without reactance.
const LEAST_REACTANCE_PU: f64 = 1e-7;

/// Each list, with its columns after `name`: first those of text, then those of numbers.
const LISTS: [(&str, &str); 7] = [
    ("buses", "v_nom v_mag_pu_set v_mag_pu_min v_mag_pu_max x y"),
    ("lines", "bus0 bus1 active r x g b s_nom"),
    ("transformers", "bus0 bus1 active model r x g b s_nom s_max_pu tap_ratio phase_shift"),
    (
        "generators",
        "bus active control carrier p_nom p_min_pu p_max_pu marginal_cost marginal_cost_quadratic p_set q_set",
    ),
    ("loads", "bus p_set q_set"),
    ("shunt_impedances", "bus g b"),
    (
        "links",
        "bus0 bus1 active p_nom p_min_pu p_max_pu marginal_cost marginal_cost_quadratic p_set efficiency",
    ),
];

/// Each file's name and text.
type Files = Vec<(String, String)>;

struct Writer<'n> {
    network: &'n Network,
    buses: FxHashMap<BusId, (String, &'n Bus)>,
    held: FxHashMap<BusId, f64>,
    rows: BTreeMap<&'static str, Vec<Vec<Cell>>>,
    /// By file: each component's name and its values.
    series: BTreeMap<&'static str, Vec<(String, Vec<f64>)>>,
    taken: FxHashSet<(&'static str, String)>,
}

/// The files, and sentences on what they do not hold.
pub fn write_pypsa(network: &Network) -> Parsed<(Files, Vec<String>)> {
    let (buses, rows, series, taken) = Default::default();
    let mut writer = Writer { network, buses, held: set_points(network), rows, series, taken };
    network.buses.iter().for_each(|bus| writer.add_bus(bus));
    network.corridors.iter().for_each(|corridor| writer.add_corridor(corridor));
    let following: Vec<f64> = (0..network.hour_count()).map(|hour| network.following(hour)).collect();
    let mut slacks = FxHashSet::default();
    network.units.iter().for_each(|unit| writer.add_unit(unit, &following, &mut slacks));
    network.links.iter().for_each(|link| writer.add_link(link));
    Ok((writer.files()?, notes(network)))
}

fn notes(network: &Network) -> Vec<String> {
    let Network { units, corridors, links, .. } = network;
    let mut costs = units.iter().flat_map(|unit| &unit.cost).chain(links.iter().flat_map(|link| &link.cost));
    let is_plain = |cost: &CostCurve| matches!(cost, CostCurve::Polynomial(terms) if terms.len() <= 3);
    let own = [
        (units.iter().any(|unit| unit.qmin_mvar.or(unit.qmax_mvar).is_some()), "reactive limits"),
        (costs.clone().any(|cost| cost.at(0.0)[0] != 0.0), "costs at no output"),
        (!costs.all(is_plain), "the bends of a cost curve, which gets its mean price"),
        (corridors.iter().any(|c| c.angle_min_deg.or(c.angle_max_deg).is_some()), "angle limits"),
    ];
    let mut notes =
        vec!["Outputs are written as p_set, for a power flow. Clear them before optimising.".into()];
    notes.extend(left_out(network, "PyPSA", &own));
    if corridors.iter().any(|c| c.x_pu == 0.0) {
        notes.push(format!("A branch without reactance is given {LEAST_REACTANCE_PU:e} p.u."));
    }
    if network.buses.iter().any(|bus| bus.base_kv <= 0.0) {
        notes.push("A bus whose nominal voltage is unknown is given 1 kV.".into());
    }
    notes
}

fn kilovolts(bus: &Bus) -> f64 {
    if bus.base_kv > 0.0 { bus.base_kv } else { 1.0 }
}

fn flag(is_true: bool) -> &'static str {
    if is_true { "True" } else { "False" }
}

/// `p_nom`, the two limits as shares of it, and the linear and quadratic price.
fn offer(low: Option<f64>, high: Option<f64>, cost: &Option<CostCurve>) -> [f64; 5] {
    let (low, high) = (low.unwrap_or(-UNLIMITED_MW), high.unwrap_or(UNLIMITED_MW));
    let size = if high > 0.0 { high } else { low.abs() };
    let share = |limit: f64, usual: f64| if size == 0.0 { usual } else { limit / size };
    let [price, square] = match cost {
        None => [0.0; 2],
        Some(cost @ CostCurve::Polynomial(terms)) if terms.len() <= 3 => {
            [cost.at(0.0)[1], cost.at(0.0)[2] / 2.0]
        }
        Some(cost) if high > low => [(cost.at(high)[0] - cost.at(low)[0]) / (high - low), 0.0],
        Some(cost) => [cost.at(low)[1], 0.0],
    };
    [size, share(low, 0.0), share(high, 1.0), price, square]
}

impl<'n> Writer<'n> {
    /// Adds a row under the name wanted, or one like it that is free, and returns that name.
    fn add(&mut self, list: &'static str, wanted: &str, texts: &[&str], numbers: &[f64]) -> String {
        let rows = self.rows.entry(list).or_default();
        let mut name = wanted.trim().to_string();
        while name.is_empty() || !self.taken.insert((list, name.clone())) {
            name = format!("{name} #{}", rows.len() + 1).trim().into();
        }
        let texts = std::iter::once(&*name).chain(texts.iter().copied()).map(|text| Cell::Text(text.into()));
        rows.push(texts.chain(numbers.iter().copied().map(Cell::Number)).collect());
        name
    }

    fn bus(&self, id: BusId) -> (String, &'n Bus) {
        self.buses[&id].clone()
    }

    fn is_live(&self, buses: &[BusId]) -> bool {
        buses.iter().all(|bus| self.buses[bus].1.kind != BusKind::Isolated)
    }

    fn add_bus(&mut self, bus: &'n Bus) {
        let (kv, [x, y]) = (kilovolts(bus), bus.position.unwrap_or_default());
        let figures = [kv, self.held.get(&bus.id).copied().unwrap_or(1.0), bus.vmin_pu, bus.vmax_pu, x, -y];
        let wanted = if bus.name.is_empty() { bus.id.to_string() } else { bus.name.clone() };
        let name = self.add("buses", &wanted, &[], &figures);
        self.buses.insert(bus.id, (name.clone(), bus));
        if bus.kind == BusKind::Isolated {
            return;
        }
        if bus.pd_mw != 0.0 || bus.qd_mvar != 0.0 {
            let load = self.add("loads", &name, &[&name], &[bus.pd_mw, bus.qd_mvar]);
            for (file, size) in [("loads-p_set", bus.pd_mw), ("loads-q_set", bus.qd_mvar)] {
                if let Some(shares) = self.network.shares_of(&bus.profile).filter(|_| size != 0.0) {
                    let values = shares.iter().map(|share| share * size).collect();
                    self.series.entry(file).or_default().push((load.clone(), values));
                }
            }
        }
        self.add_shunt(bus.id, [bus.gs_mw, bus.bs_mvar]);
    }

    fn add_shunt(&mut self, at: BusId, power: [f64; 2]) {
        let (name, bus) = self.bus(at);
        if power != [0.0; 2] {
            self.add("shunt_impedances", &name, &[&name], &power.map(|own| own / kilovolts(bus).powi(2)));
        }
    }

    /// A row for each circuit. Its conductance stays on it where PyPSA's pi section can hold it.
    fn add_corridor(&mut self, corridor: &Corridor) {
        let ((from, near), (to, far)) = (self.bus(corridor.from), self.bus(corridor.to));
        let &Corridor { r_pu: r, b_pu: b, tap, shift_deg, gs_mw, bs_mvar, rating_mva, .. } = corridor;
        let (base, is_live) =
            (self.network.base_mva, corridor.in_service && self.is_live(&[near.id, far.id]));
        let x = if corridor.x_pu == 0.0 { LEAST_REACTANCE_PU } else { corridor.x_pu };
        let is_even = (gs_mw[0] * tap * tap - gs_mw[1]).abs() <= 1e-9 * gs_mw[1].abs();
        let keeps_conductance = is_even && !self.network.circuit_shunts_in_dc;
        let (g, gs_mw) = if keeps_conductance { (2.0 * gs_mw[1] / base, [0.0; 2]) } else { (0.0, gs_mw) };
        for circuit in 0..corridor.existing as usize {
            let id = corridor.circuit_ids.get(circuit).filter(|id| !id.is_empty());
            let name = id.cloned().unwrap_or_else(|| corridor.label());
            if tap == 1.0 && shift_deg == 0.0 && near.base_kv == far.base_kv {
                let ohms = kilovolts(near).powi(2) / base;
                let figures = [r * ohms, x * ohms, g / ohms, b / ohms, rating_mva.unwrap_or(f64::INFINITY)];
                self.add("lines", &name, &[&from, &to, flag(is_live)], &figures);
            } else {
                let (size, share) = rating_mva.map_or((base, f64::INFINITY), |rating| (rating, 1.0));
                let own = size / base;
                let figures = [r * own, x * own, g / own, b / own, size, share, tap, shift_deg];
                self.add("transformers", &name, &[&from, &to, flag(is_live), "pi"], &figures);
            }
            for (end, bus) in [near.id, far.id].into_iter().enumerate().filter(|_| is_live) {
                self.add_shunt(bus, [gs_mw[end], bs_mvar[end]]);
            }
        }
    }

    fn add_unit(&mut self, unit: &Unit, following: &[f64], slacks: &mut FxHashSet<BusId>) {
        let ((at, bus), is_live) = (self.bus(unit.bus), unit.in_service && self.is_live(&[unit.bus]));
        let control = match bus.kind {
            BusKind::Slack if is_live && slacks.insert(bus.id) => "Slack",
            _ if is_live && self.held.contains_key(&bus.id) => "PV",
            _ => "PQ",
        };
        let carrier = if unit.kind == UnitKind::Wind { "wind" } else { "" };
        let offer = offer(unit.pmin_mw, unit.pmax_mw, &unit.cost);
        let wanted = if unit.name.is_empty() { format!("unit at {at}") } else { unit.name.clone() };
        let figures = [&offer[..], &[unit.p_mw, unit.q_mvar]].concat();
        let name = self.add("generators", &wanted, &[&at, flag(is_live), control, carrier], &figures);
        let ([size, low, high, ..], shares) = (offer, self.network.shares_of(&unit.profile));
        let mut add = |file, value: &dyn Fn(usize) -> f64| {
            self.series
                .entry(file)
                .or_default()
                .push((name.clone(), (0..following.len()).map(value).collect()));
        };
        if let Some(shares) = shares {
            add("generators-p_max_pu", &|hour| high * shares[hour]);
            if low > 0.0 {
                add("generators-p_min_pu", &|hour| low.min(high * shares[hour]));
            }
        }
        if !following.is_empty() && unit.p_mw != 0.0 {
            let most = |hour: usize| shares.map_or(f64::INFINITY, |shares| size * high * shares[hour]);
            add("generators-p_set", &|hour| (unit.p_mw * following[hour]).min(most(hour)));
        }
    }

    /// PyPSA's link moves active power alone. A load bears its fixed loss, and a generator is each converter.
    fn add_link(&mut self, link: &Link) {
        let ends = [link.from, link.to].map(|id| self.bus(id).0);
        let is_live = link.in_service && self.is_live(&[link.from, link.to]);
        let wanted =
            if link.name.is_empty() { format!("{}-{}", link.from, link.to) } else { link.name.clone() };
        let figures =
            [&offer(link.pmin_mw, link.pmax_mw, &link.cost)[..], &[link.p_mw, 1.0 - link.loss_share]];
        let name = self.add("links", &wanted, &[&ends[0], &ends[1], flag(is_live)], &figures.concat());
        if is_live && link.loss_mw != 0.0 {
            self.add("loads", &format!("loss of {name}"), &[&ends[1]], &[link.loss_mw, 0.0]);
        }
        for (end, at) in ends.iter().enumerate().filter(|_| is_live) {
            if link.holds_voltage(end) || converter_mvar(link, end) != 0.0 {
                let texts = [at.as_str(), flag(true), if link.holds_voltage(end) { "PV" } else { "PQ" }, ""];
                let figures = [0.0, 0.0, 1.0, 0.0, 0.0, 0.0, converter_mvar(link, end)];
                self.add("generators", &format!("converter of {name}"), &texts, &figures);
            }
        }
    }

    fn files(mut self) -> Parsed<Files> {
        let texts = |words: &[&str]| words.iter().map(|&word| Cell::Text(word.into())).collect::<Vec<_>>();
        let mut tables =
            vec![("network", vec![texts(&["name", "pypsa_version"]), texts(&[&self.network.name, VERSION])])];
        let mut snapshots = vec![texts(&["", "snapshot", "objective", "stores", "generators"])];
        let hours = self.network.hour_count();
        for hour in 0..hours.max(1) {
            let weight = self.network.profile_weights.get(hour).copied().unwrap_or(1.0);
            snapshots.push([hour as f64, hour as f64, weight, weight, weight].map(Cell::Number).into());
        }
        tables.push(("snapshots", snapshots));
        for (list, columns) in LISTS {
            let header = texts(&["name"].into_iter().chain(columns.split(' ')).collect::<Vec<_>>());
            tables.extend(
                self.rows.remove(list).map(|rows| (list, [header].into_iter().chain(rows).collect())),
            );
        }
        for (file, columns) in &self.series {
            let names: Vec<&str> = [""].into_iter().chain(columns.iter().map(|column| &*column.0)).collect();
            let row = |hour: usize| {
                [hour as f64]
                    .into_iter()
                    .chain(columns.iter().map(|own| own.1[hour]))
                    .map(Cell::Number)
                    .collect()
            };
            tables.push((file, [texts(&names)].into_iter().chain((0..hours).map(row)).collect()));
        }
        tables.into_iter().map(|(title, rows)| Ok((format!("{title}.csv"), write_csv(&rows)?))).collect()
    }
}
