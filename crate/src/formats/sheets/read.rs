//! From tables to a network.

use super::fields::*;
use super::kind::{Kind, tables_of};
use super::record::{Record, Records};
use crate::formats::draft::{Draft, bus_kind};
use crate::formats::error::{FormatError, Parsed, quoted};
use crate::formats::report::listed;
use crate::formats::table::{read_sheets, split_title};
use crate::formats::{Source, SourceFormat};
use crate::network::{Bus, BusId, BusKind, Corridor, CostCurve, Link, NamedDispatch, Unit, UnitKind};
use crate::wording::counted;
use rustc_hash::{FxHashMap, FxHashSet};

/// New circuits allowed on a priced corridor whose table does not say how many.
const USUAL_MAX_NEW: u32 = 4;

struct Reader {
    draft: Draft,
    /// Each bus's index, by its number and by its name in lower case.
    numbered: FxHashMap<BusId, usize>,
    named: FxHashMap<String, usize>,
    has_bus_table: bool,
    has_bus_types: bool,
    has_outputs: bool,
}

pub fn read(sources: &[Source]) -> Parsed<Draft> {
    let mut draft = Draft::new(SourceFormat::Tables);
    let mut tables = Vec::new();
    for source in sources {
        for (kind, table) in read_sheets(*source)?.into_iter().flat_map(tables_of) {
            match kind {
                Some(kind) => tables.push((kind, Records::new(table))),
                None => {
                    draft.report.left_out.push(format!("{}, which is no table of a network.", table.name))
                }
            }
        }
    }
    settle_kinds(&mut tables)?;
    let has = |wanted: Kind| tables.iter().any(|table| table.0 == wanted);
    let (numbered, named) = Default::default();
    let has_bus_table = has(Kind::Buses);
    let mut reader =
        Reader { draft, numbered, named, has_bus_table, has_bus_types: false, has_outputs: false };
    for (kind, records) in &tables {
        reader.draft.file = records.table.name.as_str().into();
        reader.read_table(*kind, records, has(Kind::Units))?;
    }
    reader.fill_gaps();
    Ok(reader.draft)
}

/// Puts the tables in reading order. Beside a table of branches with no prices, a priced one offers candidates.
fn settle_kinds(tables: &mut [(Kind, Records)]) -> Parsed<()> {
    let has_unpriced = tables.iter().any(|(kind, records)| *kind == Kind::Branches && !records.has(COST));
    for (kind, records) in tables.iter_mut().filter(|table| table.0 == Kind::Branches) {
        if has_unpriced && records.has(COST) && !records.has(EXISTING) {
            *kind = Kind::Candidates;
        }
    }
    tables.sort_by_key(|table| table.0 as u8);
    let has = |kinds: [Kind; 2]| tables.iter().any(|table| kinds.contains(&table.0));
    let message = match (has([Kind::Buses, Kind::Loads]), has([Kind::Branches, Kind::Candidates])) {
        (true, true) => return Ok(()),
        _ if tables.is_empty() => {
            "This is not a study, a MATPOWER case, a PSS/E RAW file or a network's tables. Tables need a header, \
             with a \"bus\" column or with \"from_bus\" and \"to_bus\"."
        }
        (false, _) => "There is no table of buses. Open all of the network's tables together.",
        (_, false) => "There is no table of branches. Open all of the network's tables together.",
    };
    Err(FormatError::new(message))
}

impl Reader {
    fn read_table(&mut self, kind: Kind, records: &Records, has_unit_table: bool) -> Parsed<()> {
        let table = &records.table;
        let first_unit = self.draft.network.units.len();
        let cost_factor =
            if matches!(kind, Kind::Branches | Kind::Candidates) { self.cost_factor(records) } else { 1.0 };
        for record in records.rows(self.draft.network.base_mva) {
            match kind {
                Kind::Settings => self.read_setting(record)?,
                Kind::Buses => self.read_bus(records, record, has_unit_table)?,
                Kind::Loads => self.read_load(record)?,
                Kind::Branches | Kind::Candidates => {
                    self.read_corridor(kind, records, record, cost_factor)?
                }
                Kind::Units => self.read_unit(records, record, BUS)?,
                Kind::Links => self.read_link(record)?,
            }
        }
        let mut unused = if table.is_empty() { Vec::new() } else { records.unused_titles()? };
        for column in (0..table.width()).filter(|_| kind == Kind::Units && first_unit == 0) {
            if let Some(name) = table.title(column).strip_prefix(DISPATCH) {
                self.draft
                    .network
                    .dispatches
                    .push(NamedDispatch { name: name.into(), unit_mw: table.numbers(column)? });
                unused.retain(|title| *title != table.title(column));
            }
        }
        let report = &mut self.draft.report;
        report.read.push(format!(
            "{}: {} of {}.",
            table.name,
            counted(table.len(), "row"),
            format!("{kind:?}").to_lowercase()
        ));
        report.assumed.extend(table.notes.iter().map(|note| format!("{}: {note}", table.name)));
        if !unused.is_empty() {
            report.left_out.push(format!(
                "Columns of {} that are not used: {}.",
                table.name,
                listed(&unused)
            ));
        }
        if kind == Kind::Branches && records.has(COST) && !records.has(MAX_NEW) {
            report.assumed.push(format!(
                "With no \"max_new\" column, a priced corridor takes up to {USUAL_MAX_NEW} new circuits."
            ));
        }
        if kind == Kind::Buses && !records.has(PD) {
            report.assumed.push(format!("{} has no \"{}\" column, and so no demand.", table.name, PD.title));
        }
        Ok(())
    }

    /// Adopts the first cost unit that is named, and converts later tables to it.
    fn cost_factor(&mut self, records: &Records) -> f64 {
        let unit = records.column(COST).and_then(|column| cost_unit(records.table.unit(column)));
        let (network, Some((label, dollars))) = (&mut self.draft.network, unit) else { return 1.0 };
        if network.cost_unit.is_empty() {
            (network.cost_unit, network.dollars_per_cost_unit) = (label, dollars);
        }
        dollars / network.dollars_per_cost_unit
    }

    fn read_setting(&mut self, record: Record) -> Parsed<()> {
        let network = &mut self.draft.network;
        match &*split_title(&record.text(SETTING)).key {
            "name" => network.name = record.text(VALUE),
            "provenance" => network.provenance = record.text(VALUE),
            "base" | "basemva" => network.base_mva = record.required(VALUE)?,
            "costunit" => network.cost_unit = record.text(VALUE),
            "dollarspercostunit" => network.dollars_per_cost_unit = record.required(VALUE)?,
            _ => self
                .draft
                .report
                .left_out
                .push(format!("The unknown setting {}.", quoted(&record.text(SETTING)))),
        }
        Ok(())
    }

    fn read_bus(&mut self, records: &Records, mut record: Record, has_unit_table: bool) -> Parsed<()> {
        let key = if records.has(BUS) { BUS } else { BUS_NUMBER };
        let (mut name, usual) = (record.text(NAME), Bus::default());
        // Buses known only by name are numbered in order.
        let by_name = self.numbered_by_name(records, key)?;
        let id = if by_name { Some(self.draft.network.buses.len() as u32 + 1) } else { record.whole(key)? };
        let id = BusId(id.ok_or_else(|| record.error(key, "is blank"))?);
        if by_name {
            if self.named.insert(record.text(key).to_lowercase(), self.draft.network.buses.len()).is_some() {
                return Err(record.error(key, "appears twice"));
            }
            name = if name.is_empty() { record.text(key) } else { name };
        }
        self.has_bus_types |= !record.text(BUS_TYPE).is_empty();
        record.bases.kv = record.optional(BASE_KV)?.filter(|&kv| kv > 0.0);
        let label = |field| record.whole(field).ok().flatten().unwrap_or(1);
        let bus = Bus {
            id,
            name,
            kind: kind_of_bus(record)?,
            pd_mw: record.or(PD, 0.0)?,
            qd_mvar: record.or(QD, 0.0)?,
            gs_mw: record.or(GS, 0.0)?,
            bs_mvar: record.or(BS, 0.0)?,
            vm_pu: record.or(VM, 1.0)?,
            va_deg: record.or(VA, 0.0)?,
            base_kv: record.bases.kv.unwrap_or(0.0),
            vmin_pu: record.or(VMIN, usual.vmin_pu)?,
            vmax_pu: record.or(VMAX, usual.vmax_pu)?,
            area: label(AREA),
            zone: label(ZONE),
            position: position(record)?,
            ..Bus::default()
        };
        self.add_bus(bus, record)?;
        if !has_unit_table
            && [PMAX, P].iter().any(|&field| !matches!(record.optional(field), Ok(None | Some(0.0))))
        {
            self.read_unit(records, record, key)?;
        }
        Ok(())
    }

    /// Decided by the first row, so that one garbled number cannot renumber the network.
    fn numbered_by_name(&self, records: &Records, key: Field) -> Parsed<bool> {
        let column = records.require(key)?;
        Ok((0..records.table.len().min(3)).all(|row| records.table.number(row, column).is_err()))
    }

    fn add_bus(&mut self, bus: Bus, record: Record) -> Parsed<()> {
        let index = self.draft.network.buses.len();
        self.numbered.entry(bus.id).or_insert(index);
        self.named.entry(bus.name.to_lowercase()).or_insert(index);
        self.draft.add_bus(bus, record.place())
    }

    /// The bus that a cell names. With no table of buses, a new number makes one.
    fn bus(&mut self, record: Record, field: Field) -> Parsed<&mut Bus> {
        let index = match record.whole(field) {
            Ok(None) => return Err(record.error(field, "must name a bus")),
            Ok(Some(number)) => {
                if !self.has_bus_table && !self.numbered.contains_key(&BusId(number)) {
                    self.add_bus(Bus { id: BusId(number), ..Bus::default() }, record)?;
                }
                self.numbered.get(&BusId(number))
            }
            Err(_) => self.named.get(&record.text(field).to_lowercase()),
        };
        Ok(&mut self.draft.network.buses
            [*index.ok_or_else(|| record.error(field, "is not in the table of buses"))?])
    }

    fn read_load(&mut self, record: Record) -> Parsed<()> {
        let share = f64::from(record.flag(IN_SERVICE)?);
        let bus = self.bus(record, BUS)?;
        bus.pd_mw += share * record.or(PD, record.or(P, 0.0)?)?;
        bus.qd_mvar += share * record.or(QD, record.or(Q, 0.0)?)?;
        Ok(())
    }

    fn read_corridor(
        &mut self,
        kind: Kind,
        records: &Records,
        mut record: Record,
        cost_factor: f64,
    ) -> Parsed<()> {
        let &mut Bus { id: from, base_kv, .. } = self.bus(record, FROM)?;
        record.bases.kv = Some(base_kv).filter(|&kv| kv > 0.0);
        if records.column(X).is_some_and(|column| records.table.unit(column).contains("per")) {
            record.bases.length_km = record.optional(LENGTH)?;
        }
        let offered = kind == Kind::Candidates;
        let priced = record.optional(COST)?.is_some() && !records.has(MAX_NEW);
        let max_new =
            record.whole(MAX_NEW)?.unwrap_or(if offered { 1 } else { USUAL_MAX_NEW * u32::from(priced) });
        let corridor = Corridor {
            from,
            to: self.bus(record, TO)?.id,
            existing: record.whole(EXISTING)?.unwrap_or((!offered).into()),
            max_new,
            cost: cost_factor * if max_new > 0 { record.required(COST)? } else { record.or(COST, 0.0)? },
            r_pu: record.or(R, 0.0)?,
            x_pu: record.required(X)?,
            b_pu: record.or(B, 0.0)?,
            rating_mva: record.limit(RATING, None)?,
            tap: record.or(TAP, 1.0)?,
            shift_deg: record.or(SHIFT, 0.0)?,
            angle_min_deg: record.limit(ANGLE_MIN, None)?,
            angle_max_deg: record.limit(ANGLE_MAX, None)?,
            in_service: record.flag(IN_SERVICE)?,
            outages_per_year: record.optional(OUTAGE_RATE)?,
            outage_hours: record.optional(OUTAGE_HOURS)?,
            ..Corridor::default()
        };
        let add = if offered { Draft::add_candidate } else { Draft::add_branch };
        add(&mut self.draft, corridor.without_placeholders(), record.place())
    }

    fn read_unit(&mut self, records: &Records, mut record: Record, key: Field) -> Parsed<()> {
        let &mut Bus { id: bus, base_kv, .. } = self.bus(record, key)?;
        record.bases.kv = Some(base_kv).filter(|&kv| kv > 0.0);
        self.has_outputs |= records.has(P) && !record.text(P).is_empty();
        let unit = Unit {
            bus,
            kind: if record.text(UNIT_KIND).eq_ignore_ascii_case("wind") {
                UnitKind::Wind
            } else {
                UnitKind::Thermal
            },
            p_mw: record.or(P, 0.0)?,
            q_mvar: record.or(Q, 0.0)?,
            pmin_mw: record.limit(PMIN, Some(0.0))?,
            pmax_mw: record.limit(PMAX, None)?,
            qmin_mvar: record.limit(QMIN, None)?,
            qmax_mvar: record.limit(QMAX, None)?,
            v_set_pu: record.or(V_SET, 1.0)?,
            base_mva: record.optional(MACHINE_BASE)?,
            subtransient_pu: record.optional(SUBTRANSIENT)?,
            in_service: record.flag(IN_SERVICE)?,
            cost: running_cost(record)?,
            reactive_cost: record.curve(REACTIVE_COST_CURVE)?,
            ..Unit::default()
        };
        self.draft.add_unit(unit, record.place())
    }

    fn read_link(&mut self, record: Record) -> Parsed<()> {
        let mut link = Link {
            from: self.bus(record, FROM)?.id,
            to: self.bus(record, TO)?.id,
            p_mw: record.or(P, 0.0)?,
            pmin_mw: record.limit(PMIN, None)?,
            pmax_mw: record.limit(PMAX, None)?,
            loss_mw: record.or(LOSS, 0.0)?,
            loss_share: record.or(LOSS_SHARE, 0.0)?,
            in_service: record.flag(IN_SERVICE)?,
            cost: running_cost(record)?,
            ..Link::default()
        };
        for (end, [q, qmin, qmax, v_set]) in LINK_ENDS.into_iter().enumerate() {
            (link.q_mvar[end], link.v_set_pu[end]) = (record.or(q, 0.0)?, record.or(v_set, 1.0)?);
            (link.qmin_mvar[end], link.qmax_mvar[end]) =
                (record.limit(qmin, None)?, record.limit(qmax, None)?);
        }
        self.draft.add_link(link, record.place())
    }

    /// Gives a power flow the bus types and the outputs that planning tables often lack.
    fn fill_gaps(&mut self) {
        let Draft { network, report, .. } = &mut self.draft;
        let live = || network.units.iter().filter(|unit| unit.in_service);
        let capacity = |unit: &Unit| unit.pmax_mw.unwrap_or(f64::INFINITY);
        let largest = live().rev().max_by(|a, b| capacity(a).total_cmp(&capacity(b))).map(|unit| unit.bus);
        if let Some(slack) = largest.filter(|_| !self.has_bus_types) {
            let generating: FxHashSet<BusId> = live().map(|unit| unit.bus).collect();
            for bus in network.buses.iter_mut().filter(|bus| generating.contains(&bus.id)) {
                bus.kind = if bus.id == slack { BusKind::Slack } else { BusKind::Voltage };
            }
            report.assumed.push(format!("With no bus types given, units hold their voltage, and bus {slack}, with the largest, is the slack."));
        }
        let demand: f64 = network.buses.iter().map(|bus| bus.pd_mw).sum();
        let share = (demand / live().map(capacity).sum::<f64>()).min(1.0);
        if !self.has_outputs && share > 0.0 && largest.is_some() {
            network.units.iter_mut().for_each(|unit| unit.p_mw = share * unit.pmax_mw.unwrap_or(0.0));
            report.assumed.push(format!(
                "With no outputs given, every unit runs at {:.1}% of its capacity.",
                100.0 * share
            ));
        }
    }
}

fn kind_of_bus(record: Record) -> Parsed<BusKind> {
    let kind = match &*record.text(BUS_TYPE).to_lowercase() {
        "" | "pq" | "load" => Some(BusKind::Load),
        "pv" | "voltage" | "gen" | "generator" => Some(BusKind::Voltage),
        "slack" | "ref" | "reference" | "swing" => Some(BusKind::Slack),
        "isolated" => Some(BusKind::Isolated),
        _ => record.whole(BUS_TYPE).ok().flatten().and_then(bus_kind),
    };
    kind.ok_or_else(|| {
        record.error(BUS_TYPE, "must be load, voltage, slack or isolated; PQ or PV; or 1 to 4")
    })
}

/// Tables count y and latitude upwards, and the diagram downwards.
fn position(record: Record) -> Parsed<Option<[f64; 2]>> {
    if let Some((east, north)) = record.optional(EAST)?.zip(record.optional(NORTH)?) {
        return Ok(Some([east, 0.0 - north]));
    }
    // Mercator's projection, in degrees, keeps local shapes.
    let northing = |latitude: f64| latitude.clamp(-85.0, 85.0).to_radians().tan().asinh().to_degrees();
    Ok(record
        .optional(LONGITUDE)?
        .zip(record.optional(LATITUDE)?)
        .map(|(east, north)| [east, -northing(north)]))
}

fn running_cost(record: Record) -> Parsed<Option<CostCurve>> {
    let terms = COST_TERMS.iter().map(|&field| record.optional(field)).collect::<Parsed<Vec<_>>>()?;
    let terms: Vec<f64> =
        terms.into_iter().skip_while(Option::is_none).map(Option::unwrap_or_default).collect();
    Ok(record.curve(COST_CURVE)?.or((!terms.is_empty()).then_some(CostCurve::Polynomial(terms))))
}
