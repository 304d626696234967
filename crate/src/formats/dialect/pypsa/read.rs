//! From PyPSA's tables to a network: its buses, its demand and the roles of its generators.

use super::components::{Component, Components, Snapshots, Values};
use super::types::Types;
use crate::formats::dialect::frame::{Bundle, Entry, among};
use crate::formats::dialect::notes::Notes;
use crate::formats::dialect::section::store_no_load_angles;
use crate::formats::draft::{Draft, USUAL_VOLTAGES, bus_numbers};
use crate::formats::error::{FormatError, Parsed};
use crate::formats::sheets;
use crate::network::{Bus, BusKind, Islands};
use crate::wording::{counted, figure};
use rustc_hash::FxHashMap;

/// Tables that can change no result here.
const IDLE_TABLES: &str = "carriers sub_networks shapes meta crs";

/// By its own table of settings, or by its names for tables and columns with none of ours among them.
pub fn recognises(bundle: &Bundle) -> bool {
    let has_ours = ["pd_mw", "pmax_mw"].iter().any(|key| bundle.title_with(&[key]).is_some());
    let has_impedance = |list: &str| ["x", "type"].iter().any(|key| bundle.has(list, &["bus0", "bus1", key]));
    let mut buses = bundle.sheets.iter().filter(|sheet| sheet.title == "buses");
    bundle.has("network", &["pypsa_version"])
        || buses.next().is_some_and(|buses| !sheets::has_demand(buses))
            && (has_impedance("lines") || has_impedance("transformers"))
            && !has_ours
}

/// What a generator asks of a power flow.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    Power,
    Voltage,
    Slack,
}

pub struct Reader {
    pub draft: Draft,
    pub notes: Notes,
    pub snapshots: Snapshots,
    /// The snapshot with the most demand.
    pub peak: usize,
    /// Total demand then, as a share of the sum of the buses' own, once it is known.
    pub following: Option<f64>,
    /// Each bus's index, by its name.
    named: FxHashMap<String, usize>,
    /// By bus: whether it carries direct current.
    pub is_dc: Vec<bool>,
    /// Each generator in service: its bus's index, and its control.
    pub controls: Vec<(usize, Control)>,
    pub line_types: Types,
    pub transformer_types: Types,
}

type ComponentReader = fn(&mut Reader, &Component) -> Parsed<()>;

pub fn read(bundle: &mut Bundle) -> Parsed<Draft> {
    let settings = bundle.take("network", "pypsa_version")?;
    let mut reader = Reader {
        draft: Draft::of_tool("PyPSA"),
        notes: Notes::default(),
        snapshots: Snapshots::read(bundle)?,
        peak: 0,
        following: None,
        named: FxHashMap::default(),
        is_dc: Vec::new(),
        controls: Vec::new(),
        line_types: Types::of_lines(bundle)?,
        transformer_types: Types::of_transformers(bundle)?,
    };
    let name = settings.rows().next().map(|entry| entry.text("name")).unwrap_or_default();
    reader.draft.network.name = if name == "Unnamed Network" { String::new() } else { name };
    reader.draft.network.circuit_shunts_in_dc = false;

    let buses = reader.take(bundle, "buses")?;
    reader.read_buses(&buses)?;
    let loads = reader.take(bundle, "loads")?;
    reader.read_loads(&loads)?;
    for (index, bus) in buses.all().enumerate() {
        reader.draft.network.buses[index].vm_pu =
            bus.steady("v_mag_pu_set", 1.0, reader.peak, &mut reader.notes)?;
    }
    [buses, loads].iter().for_each(|list| list.report_unused(&mut reader.draft));
    let lists: [(&str, ComponentReader); 7] = [
        ("shunt_impedances", Reader::read_shunt),
        ("lines", Reader::read_line),
        ("transformers", Reader::read_transformer),
        ("generators", Reader::read_generator),
        ("storage_units", Reader::read_storage),
        ("stores", Reader::read_storage),
        ("links", Reader::read_link),
    ];
    for (list, read_one) in lists {
        let components = reader.take(bundle, list)?;
        components.all().try_for_each(|component| read_one(&mut reader, &component))?;
        components.report_unused(&mut reader.draft);
    }
    for (list, what) in [("global_constraints", "Global constraints"), ("processes", "Processes")] {
        for entry in bundle.take(list, "name")?.rows() {
            reader.notes.warn(&format!("{what} are not modelled"), &entry.text("name"));
        }
    }
    bundle.discard(&|title| among(IDLE_TABLES, title));
    reader.assign_roles();
    store_no_load_angles(&mut reader.draft.network);
    reader.weigh_snapshots();
    reader.notes.tell(&mut reader.draft.report);
    Ok(reader.draft)
}

impl Reader {
    fn take(&mut self, bundle: &mut Bundle, list: &str) -> Parsed<Components> {
        let components = Components::take(bundle, list, &self.snapshots)?;
        let table = &components.frame.table;
        self.draft.file = table.name.as_str().into();
        if !table.is_empty() {
            self.draft.report.read.push(format!(
                "{}: {} of PyPSA's {list}.",
                table.name,
                counted(table.len(), "row")
            ));
        }
        Ok(components)
    }

    /// The index of the bus that a cell names.
    pub fn bus(&self, entry: Entry, key: &str) -> Parsed<usize> {
        self.named
            .get(&entry.text(key))
            .copied()
            .ok_or_else(|| entry.error(key, &"is not in the table of buses"))
    }

    fn read_buses(&mut self, buses: &Components) -> Parsed<()> {
        let names: Vec<String> = buses.all().map(|bus| bus.name).collect();
        if names.is_empty() {
            return Err(FormatError::new("There is no table of buses. Open all of PyPSA's files together."));
        }
        let is_placed = buses.frame.has("x") || buses.frame.has("y");
        let mut is_unlimited = false;
        for (Component { entry, name, .. }, id) in buses.all().zip(bus_numbers(&names)) {
            let low = entry.optional("v_mag_pu_min")?.filter(|&low| low > 0.0);
            let high = entry.optional("v_mag_pu_max")?;
            is_unlimited |= low.and(high).is_none();
            self.is_dc.push(entry.text("carrier") == "DC");
            self.named.insert(name.clone(), self.named.len());
            let place = [entry.optional("x")?.unwrap_or(0.0), 0.0 - entry.optional("y")?.unwrap_or(0.0)];
            let bus = Bus {
                id,
                name: if name == id.to_string() { String::new() } else { name },
                base_kv: entry.positive("v_nom", Some(1.0))?,
                vmin_pu: low.unwrap_or(USUAL_VOLTAGES[0]),
                vmax_pu: high.unwrap_or(USUAL_VOLTAGES[1]),
                position: is_placed.then_some(place),
                ..Bus::default()
            };
            self.draft.add_bus(bus, entry.place())?;
        }
        let [low, high] = USUAL_VOLTAGES;
        let limits = format!(", and a bus without voltage limits keeps within {low} to {high} p.u");
        let limits = if is_unlimited { &limits } else { "" };
        self.draft.report.assumed.push(format!("Under AC physics, units have no reactive limits{limits}."));
        Ok(())
    }

    /// A bus whose demand varies gets a profile, as a share of its largest.
    fn read_loads(&mut self, loads: &Components) -> Parsed<()> {
        let network = &self.draft.network;
        let mut demands: Vec<[Values; 2]> =
            network.buses.iter().map(|_| [0.0; 2].map(|v| Values(vec![v]))).collect();
        for load in loads.all() {
            let bus = self.bus(load.entry, "bus")?;
            let drawn = -load.entry.or("sign", -1.0)? * f64::from(load.entry.flag("active", true)?);
            for (sum, attribute) in demands[bus].iter_mut().zip(["p_set", "q_set"]) {
                let own = load.values(attribute, 0.0)?;
                sum.0 = (0..sum.0.len().max(own.0.len()))
                    .map(|hour| sum.at(hour) + drawn * own.at(hour))
                    .collect();
            }
        }
        let network = &mut self.draft.network;
        for (bus, [p, q]) in network.buses.iter_mut().zip(&demands) {
            let shape = if p.0 == [0.0] { q } else { p };
            let largest =
                (0..shape.0.len()).rev().max_by(|&a, &b| shape.0[a].abs().total_cmp(&shape.0[b].abs()));
            let (hour, name) = (largest.unwrap_or(0), format!("bus {}", bus.id));
            (bus.pd_mw, bus.qd_mvar) = (p.at(hour), q.at(hour));
            if shape.varies() && shape.0[hour] != 0.0 {
                network
                    .profiles
                    .insert(name.clone(), shape.0.iter().map(|own| own / shape.0[hour]).collect());
                bus.profile = Some(name);
            }
        }
        self.peak = network.peak_hour();
        for (bus, [_, q]) in network.buses.iter_mut().zip(&demands) {
            let shares = bus.profile.as_ref().and_then(|name| network.profiles.get(name));
            let share = |hour: usize| shares.map_or(1.0, |shares| shares[hour]);
            if share(self.peak) != 0.0 {
                bus.qd_mvar = q.at(self.peak) / share(self.peak);
            }
            let differs =
                |hour| (bus.qd_mvar * share(hour) - q.at(hour)).abs() > 1e-6 * (1.0 + q.at(hour).abs());
            if (0..shares.map_or(q.0.len(), Vec::len)).any(differs) {
                let sentence =
                    "Reactive demand follows active demand, at the power factor of the peak, at bus";
                self.notes.warn(sentence, &bus.id.to_string());
            }
        }
        Ok(())
    }

    /// In siemens.
    fn read_shunt(&mut self, shunt: &Component) -> Parsed<()> {
        let (entry, index) = (shunt.entry, self.bus(shunt.entry, "bus")?);
        let bus = &mut self.draft.network.buses[index];
        let scale = bus.base_kv * bus.base_kv * f64::from(entry.flag("active", true)?);
        bus.gs_mw += entry.or("g", 0.0)? * scale;
        bus.bs_mvar += entry.or("b", 0.0)? * scale;
        Ok(())
    }

    /// Each island's slack is its first generator that asks to be, or else its first.
    fn assign_roles(&mut self) {
        let network = &mut self.draft.network;
        let index: FxHashMap<_, _> = network.buses.iter().map(|bus| bus.id).zip(0..).collect();
        let closed = network.corridors.iter().filter(|own| own.in_service && own.existing > 0);
        let islands = Islands::of_graph(index.len(), closed.map(|own| (index[&own.from], index[&own.to])));
        let mut has_slack = vec![false; islands.count];
        let asking = self.controls.iter().filter(|own| own.1 == Control::Slack);
        for &(bus, control) in asking.chain(&self.controls) {
            let kind = match std::mem::replace(&mut has_slack[islands.of_node[bus]], true) {
                false => BusKind::Slack,
                true if control == Control::Power => BusKind::Load,
                true => BusKind::Voltage,
            };
            network.buses[bus].kind = network.buses[bus].kind.max(kind);
        }
    }

    /// Capital costs are for the hours that the snapshots weigh. Where there are any, running counts
    /// over just those hours, as it does in PyPSA's objective.
    fn weigh_snapshots(&mut self) {
        let Draft { network, report, .. } = &mut self.draft;
        let weights = std::mem::take(&mut self.snapshots.weights);
        let (hours, has_candidates) =
            (weights.iter().sum(), network.corridors.iter().any(|own| own.max_new > 0));
        let is_weighted = has_candidates || weights.iter().any(|&weight| weight != 1.0);
        if has_candidates || is_weighted && !network.profiles.is_empty() {
            let hours = figure(hours);
            report
                .assumed
                .push(format!("Costs are for the {hours} h that the snapshots weigh, as in PyPSA."));
        }
        if is_weighted && !network.profiles.is_empty() {
            network.profile_weights = weights;
        }
        self.draft.running_hours = has_candidates.then_some(hours);
    }
}
