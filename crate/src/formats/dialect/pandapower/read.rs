//! From pandapower's tables to a network: its settings, buses and switches, and what is not modelled.

use super::injections::Costs;
use crate::formats::dialect::frame::{Bundle, Entry, Frame, among};
use crate::formats::dialect::notes::Notes;
use crate::formats::dialect::section::store_no_load_angles;
use crate::formats::draft::{Draft, USUAL_VOLTAGES, whole};
use crate::formats::error::{FormatError, Parsed, quoted};
use crate::network::{Bus, BusId, BusKind};
use crate::wording::counted;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

/// Equipment that is not modelled.
const UNMODELLED: &str =
    "svc ssc tcsc vsc b2b_vsc bi_vsc vsc_stacked vsc_bipolar bus_dc line_dc source_dc load_dc";
/// Tables that no power flow or dispatch reads.
const IDLE_TABLES: &str = "dtypes measurement group line_geodata substation loadcases protection \
    characteristic trafo_characteristic_spline shunt_characteristic_spline q_capability_characteristic \
    q_capability_curve_table output_writer";
/// Options of a power flow that change only how it is solved.
const IDLE_OPTIONS: &str = "algorithm init init_vm_pu init_va_degree max_iteration tolerance_mva numba \
    lightsim2grid check_connectivity trafo_model trafo_loading";
/// pandapower's usual base of 1 MVA would scale a transmission grid badly.
const TRANSMISSION_KV: f64 = 50.0;

pub fn recognises(bundle: &Bundle) -> bool {
    bundle.has("bus", &["vn_kv"])
        && (bundle.has("line", &["from_bus", "x_ohm_per_km"])
            || bundle.has("trafo", &["hv_bus", "vn_hv_kv"])
            || bundle.has("parameters", &["f_hz"]))
        && !bundle
            .sheets
            .iter()
            .any(|sheet| sheet.title == "bus" && crate::formats::sheets::has_demand(sheet))
}

pub struct Reader {
    pub draft: Draft,
    pub notes: Notes,
    pub hertz: f64,
    /// Whether transformers are pi sections instead of T sections.
    pub is_pi: bool,
    /// Each bus's place in the network, by its index.
    numbered: FxHashMap<u32, usize>,
    /// The highest bus number so far.
    last_bus: u32,
    /// Each open switch on a branch: the branch's table and index, and the bus.
    pub open: FxHashSet<(&'static str, u32, BusId)>,
    pub costs: Costs,
    /// The figures that depend on a tap's or a shunt's step.
    pub tap_steps: Frame,
    pub shunt_steps: Frame,
}

/// One row of an element's table.
pub struct Element<'f> {
    pub entry: Entry<'f>,
    pub table: &'static str,
    pub index: u32,
    pub in_service: bool,
}

impl Element<'_> {
    /// As pandapower's user knows it, such as `line 3`.
    pub fn label(&self) -> String {
        format!("{} {}", self.table, self.index)
    }

    /// Its name, or else its label.
    pub fn name(&self) -> String {
        Some(self.entry.text("name")).filter(|name| !name.is_empty()).unwrap_or_else(|| self.label())
    }
}

type ElementReader = fn(&mut Reader, &Element) -> Parsed<()>;

/// In the order of reading.
const TABLES: [(&str, ElementReader); 18] = [
    ("switch", Reader::note_open_switch),
    ("line", Reader::read_line),
    ("trafo", Reader::read_transformer),
    ("trafo3w", Reader::read_three_windings),
    ("impedance", Reader::read_impedance),
    ("switch", Reader::read_coupler),
    ("ext_grid", Reader::read_external_grid),
    ("gen", Reader::read_generator),
    ("sgen", Reader::read_injection),
    ("load", Reader::read_injection),
    ("storage", Reader::read_injection),
    ("motor", Reader::read_motor),
    ("asymmetric_load", Reader::read_phases),
    ("asymmetric_sgen", Reader::read_phases),
    ("shunt", Reader::read_shunt),
    ("ward", Reader::read_ward),
    ("xward", Reader::read_ward),
    ("dcline", Reader::read_dc_line),
];

pub fn read(bundle: &mut Bundle) -> Parsed<Draft> {
    let mut reader = Reader {
        draft: Draft::of_tool("pandapower"),
        notes: Notes::default(),
        hertz: 50.0,
        is_pi: false,
        numbered: FxHashMap::default(),
        last_bus: 0,
        open: FxHashSet::default(),
        costs: Costs::read(bundle)?,
        tap_steps: bundle.take("trafo_characteristic_table", "step")?,
        shunt_steps: bundle.take("shunt_characteristic_table", "step")?,
    };
    reader.read_buses(bundle)?;
    reader.read_settings(bundle)?;
    let mut frames: Vec<(&str, Frame)> = Vec::new();
    for (table, read_one) in TABLES {
        if !frames.iter().any(|own| own.0 == table) {
            frames.push((table, bundle.take(table, "in_service")?));
        }
        for (_, frame) in frames.iter().filter(|own| own.0 == table) {
            reader.draft.file = frame.table.name.as_str().into();
            frame.rows().try_for_each(|entry| read_one(&mut reader, &element(table, entry)?))?;
        }
    }
    for (table, frame) in frames.iter().filter(|own| !own.1.table.is_empty()) {
        let rows = counted(frame.table.len(), "row");
        reader.draft.report.read.push(format!("{rows} of pandapower's {table}."));
        reader.draft.harmless.extend(frame.unused(&|key| key != "name"));
    }
    reader.report_unmodelled(bundle)?;
    reader.share_set_points();
    store_no_load_angles(&mut reader.draft.network);
    reader.notes.tell(&mut reader.draft.report);
    Ok(reader.draft)
}

/// The index is the column without a title. A table saved without one counts from 0.
fn element<'f>(table: &'static str, entry: Entry<'f>) -> Parsed<Element<'f>> {
    if entry.frame.has("p_kw") {
        return Err(entry.error("p_kw", &"is from pandapower 1. Open and save the network in a newer one"));
    }
    let key = ["", "index", "unnamed:_0"].into_iter().find(|key| entry.frame.has(key));
    let index = key.map_or(Ok(entry.row as u32), |key| entry.whole(key))?;
    Ok(Element { entry, table, index, in_service: entry.flag("in_service", true)? })
}

/// A point in GeoJSON, which a workbook holds as a string within a string.
fn position(text: &str) -> Option<[f64; 2]> {
    let mut point: Value = serde_json::from_str(text).ok()?;
    if let Some(inner) = point.as_str() {
        point = serde_json::from_str(inner).ok()?;
    }
    Some([point["coordinates"][0].as_f64()?, 0.0 - point["coordinates"][1].as_f64()?])
}

impl Reader {
    /// The place in the network of the bus that a cell names.
    pub fn bus(&self, entry: Entry, key: &str) -> Parsed<usize> {
        let found = self.numbered.get(&entry.whole(key)?).copied();
        found.ok_or_else(|| entry.error(key, &"is not in the table of buses"))
    }

    /// Adds a bus inside an element, like the one at `beside`, and returns its place.
    pub fn add_inner_bus(&mut self, element: &Element, beside: usize, what: &str) -> Parsed<usize> {
        self.last_bus = self.last_bus.saturating_add(1);
        let Bus { base_kv, area, zone, position, .. } = self.draft.network.buses[beside];
        let bus = Bus {
            id: BusId(self.last_bus),
            name: format!("{what} of {}", element.name()),
            kind: if element.in_service { BusKind::Load } else { BusKind::Isolated },
            base_kv,
            // Nothing stands there that a voltage could harm.
            vmin_pu: 0.5,
            vmax_pu: 1.5,
            area,
            zone,
            position,
            ..Bus::default()
        };
        self.draft.add_bus(bus, element.entry.place())?;
        Ok(self.draft.network.buses.len() - 1)
    }

    fn read_buses(&mut self, bundle: &mut Bundle) -> Parsed<()> {
        let frame = bundle.take("bus", "vn_kv")?;
        if frame.table.is_empty() {
            return Err(FormatError::new("This pandapower network has no buses."));
        }
        self.draft.file = frame.table.name.as_str().into();
        let mut is_unlimited = false;
        for entry in frame.rows() {
            let Element { index, in_service, .. } = element("bus", entry)?;
            // pandapower fills in 0 and 2 for no limit.
            let low = entry.optional("min_vm_pu")?.filter(|&low| low > 0.0);
            let high = entry.optional("max_vm_pu")?.filter(|&high| high != 2.0);
            is_unlimited |= low.and(high).is_none();
            let bus = Bus {
                id: BusId(index),
                name: entry.text("name"),
                kind: if in_service { BusKind::Load } else { BusKind::Isolated },
                base_kv: entry.positive("vn_kv", None)?,
                vmin_pu: low.unwrap_or(USUAL_VOLTAGES[0]),
                vmax_pu: high.unwrap_or(USUAL_VOLTAGES[1]),
                zone: entry.optional("zone").ok().flatten().and_then(whole).unwrap_or(1),
                position: position(&entry.text("geo")),
                ..Bus::default()
            };
            self.numbered.insert(index, entry.row);
            self.last_bus = self.last_bus.max(index);
            self.draft.add_bus(bus, entry.place())?;
        }
        for entry in bundle.take("bus_geodata", "x")?.rows() {
            if let Some(&bus) = self.numbered.get(&element("bus_geodata", entry)?.index) {
                let place = entry.optional("x")?.zip(entry.optional("y")?);
                self.draft.network.buses[bus].position = place.map(|(x, y)| [x, 0.0 - y]);
            }
        }
        let [low, high] = USUAL_VOLTAGES;
        let limits = format!("A bus without voltage limits keeps within {low} to {high} p.u.");
        self.draft.report.assumed.extend(is_unlimited.then_some(limits));
        self.draft.harmless.extend(frame.unused(&|_| true));
        Ok(())
    }

    fn read_settings(&mut self, bundle: &mut Bundle) -> Parsed<()> {
        let Draft { network, report, .. } = &mut self.draft;
        let settings = bundle.take("parameters", "f_hz")?;
        network.circuit_shunts_in_dc = false;
        match settings.rows().next().filter(|_| settings.has("f_hz")) {
            Some(entry) => {
                (network.name, self.hertz) = (entry.text("name"), entry.positive("f_hz", None)?);
                let base = entry.positive("sn_mva", Some(1.0))?;
                if base >= 10.0 || network.buses.iter().all(|bus| bus.base_kv < TRANSMISSION_KV) {
                    network.base_mva = base;
                }
            }
            None => report.assumed.push("No table gives f_hz, so the frequency is 50 Hz.".into()),
        }
        let options = bundle.take("user_pf_options", "")?;
        for entry in options.rows() {
            self.is_pi = entry.text("trafo_model") == "pi";
            for key in (0..options.table.width()).map(|column| options.table.title(column)) {
                let value = entry.text(key);
                let is_usual = key == "calculate_voltage_angles" && !value.eq_ignore_ascii_case("false");
                if !key.is_empty() && !among(IDLE_OPTIONS, key) && !is_usual {
                    self.notes.warn(
                        "Stored options of the power flow are not used",
                        &format!("{key} {}", quoted(&value)),
                    );
                }
            }
        }
        Ok(())
    }

    fn report_unmodelled(&mut self, bundle: &mut Bundle) -> Parsed<()> {
        for table in UNMODELLED.split_whitespace().chain(["controller"]) {
            let sentence = match table {
                "controller" => "Controllers are not run, so taps and outputs stay as stored",
                _ => "Equipment that is not modelled, so flows will differ",
            };
            for entry in bundle.take(table, "in_service")?.rows() {
                let element = element(table, entry)?;
                if element.in_service {
                    self.notes.warn(sentence, &element.label());
                }
            }
        }
        let is_idle = |title: &str| {
            among(IDLE_TABLES, title) || title.starts_with("res_") || title.ends_with("std_types")
        };
        bundle.discard(&is_idle);
        Ok(())
    }
}
