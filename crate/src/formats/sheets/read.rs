//! From tables to a network.

use super::fields::*;
use super::kind::{Kind, tables_of};
use super::record::{Record, Records};
use super::{remarks, rows};
use crate::formats::SourceFormat;
use crate::formats::draft::{Draft, bus_numbers};
use crate::formats::error::{FormatError, Parsed, quoted};
use crate::formats::report::{all_listed, listed};
use crate::formats::series::Timeline;
use crate::formats::table::{Sheet, split_title};
use crate::network::{Bus, BusId, NamedDispatch};
use crate::wording::counted;
use rustc_hash::{FxHashMap, FxHashSet};

struct Reader {
    draft: Draft,
    /// Each bus's index, by its number and by its name in lower case.
    numbered: FxHashMap<BusId, usize>,
    named: FxHashMap<String, usize>,
    /// The named buses of a table that numbers others. A number never means one, since the name may be a garbled number.
    among_numbers: FxHashSet<usize>,
    /// The kinds of table that there are.
    kinds: Vec<Kind>,
    has_base: bool,
    has_bus_types: bool,
    has_outputs: bool,
}

pub fn read(sheets: Vec<Sheet>) -> Parsed<Draft> {
    let mut draft = Draft::new(SourceFormat::Tables);
    let mut tables = classified(sheets, &mut draft);
    settle_kinds(&mut tables)?;
    let mut reader = Reader::new(draft, tables.iter().map(|table| table.0).collect());
    for (kind, records) in &tables {
        reader.read_table(*kind, records)?;
    }
    let mut branches = tables.iter().filter(|table| matches!(table.0, Kind::Branches | Kind::Candidates));
    let is_per_unit =
        |records: &Records| records.column(X).is_some_and(|at| !records.table.unit(at).contains("ohm"));
    if !reader.has_base && branches.any(|table| is_per_unit(&table.1)) {
        reader
            .draft
            .report
            .assumed
            .push("With no \"base_mva\" setting, impedances are in per unit on 100 MVA.".into());
    }
    reader.draft.fill_gaps(reader.has_bus_types, reader.has_outputs);
    Ok(reader.draft)
}

/// Adds to another tool's network the candidates among the tables that its reader left, and names the rest.
pub fn read_candidates(mut draft: Draft, sheets: Vec<Sheet>) -> Parsed<Draft> {
    let tables = classified(sheets, &mut draft);
    let mut reader = Reader::new(draft, vec![Kind::Buses]);
    for (kind, records) in tables {
        let Draft { network, report, running_hours, .. } = &mut reader.draft;
        if kind == Kind::Candidates || kind == Kind::Branches && records.has(COST) && !records.has(EXISTING) {
            if running_hours.is_some() {
                network.cost_unit = "$".into();
            }
            reader.read_table(Kind::Candidates, &records)?;
        } else {
            report
                .warnings
                .push(format!("{} is none of this format's tables, and is not read.", records.table.name));
        }
    }
    Ok(reader.draft)
}

fn classified(sheets: Vec<Sheet>, draft: &mut Draft) -> Vec<(Kind, Records)> {
    let mut tables = Vec::new();
    for (kind, table) in tables_of(sheets) {
        match kind {
            Some(kind) => tables.push((kind, Records::new(table))),
            None => draft.report.left_out.push(format!("{}, which is no table of a network.", table.name)),
        }
    }
    tables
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
    tables.iter().try_for_each(|table| remarks::refuse_foreign(&table.1))?;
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
    fn new(draft: Draft, kinds: Vec<Kind>) -> Self {
        let (numbered, named, among_numbers, has_base, has_bus_types, has_outputs) = Default::default();
        let mut reader =
            Self { draft, numbered, named, among_numbers, kinds, has_base, has_bus_types, has_outputs };
        (0..reader.draft.network.buses.len()).for_each(|index| reader.index_bus(index));
        reader
    }

    fn read_table(&mut self, kind: Kind, records: &Records) -> Parsed<()> {
        let (table, first_unit) = (&records.table, self.draft.network.units.len());
        self.draft.file = table.name.as_str().into();
        let what = format!("{kind:?}").to_lowercase();
        self.draft.report.read.push(format!("{}: {} of {what}.", table.name, counted(table.len(), "row")));
        let mut rows = records.rows(self.draft.network.base_mva);
        match kind {
            Kind::Settings => rows.try_for_each(|record| self.read_setting(record))?,
            Kind::Profiles => return self.read_profiles(records),
            Kind::Buses => self.read_buses(records)?,
            Kind::Loads => rows.try_for_each(|record| self.read_load(record))?,
            Kind::Branches | Kind::Candidates => {
                let cost_factor = self.cost_factor(records);
                rows.try_for_each(|record| {
                    self.read_corridor(record, kind == Kind::Candidates, cost_factor)
                })?;
            }
            Kind::Units => rows.try_for_each(|record| self.read_unit(record, BUS, true))?,
            Kind::Links => rows.try_for_each(|record| self.read_link(record))?,
        }
        let mut unused = if table.is_empty() { Vec::new() } else { records.unused_titles()? };
        for column in (0..table.width()).filter(|_| kind == Kind::Units && first_unit == 0) {
            if let Some(name) = table.title(column).strip_prefix(DISPATCH) {
                let dispatch = NamedDispatch { name: name.into(), unit_mw: table.numbers(column)? };
                self.draft.network.dispatches.push(dispatch);
                unused.retain(|title| *title != table.title(column));
            }
        }
        remarks::remark(kind, records, &mut self.draft.report);
        let unused = (!unused.is_empty()).then(|| all_listed(&unused));
        let sentence = |titles| format!("Columns of {} that are not used: {titles}.", table.name);
        self.draft.report.left_out.extend(unused.map(sentence));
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
        let Draft { network, report, .. } = &mut self.draft;
        match &*split_title(&record.text(SETTING)).key {
            "name" => network.name = record.text(VALUE),
            "provenance" => network.provenance = record.text(VALUE),
            "base" | "basemva" => (network.base_mva, self.has_base) = (record.required(VALUE)?, true),
            "costunit" => network.cost_unit = record.text(VALUE),
            "dollarspercostunit" => network.dollars_per_cost_unit = record.required(VALUE)?,
            "circuitshuntsindc" => network.circuit_shunts_in_dc = record.flag(VALUE)?,
            _ => report.left_out.push(format!("The unknown setting {}.", quoted(&record.text(SETTING)))),
        }
        Ok(())
    }

    /// Every column is a profile, but those of the time and of the weights.
    fn read_profiles(&mut self, records: &Records) -> Parsed<()> {
        let (table, Draft { network, report, .. }) = (&records.table, &mut self.draft);
        let mut timeline = Timeline::of(table, false)?;
        let mut notes = std::mem::take(&mut timeline.notes);
        for column in (0..table.width()).filter(|column| !timeline.columns.contains(column)) {
            let (title, shares) = (table.title(column), timeline.values(table, column, &mut notes)?);
            if records.column(WEIGHT) == Some(column) {
                network.profile_weights = shares;
            } else if network
                .profiles
                .insert(title.strip_prefix(PROFILE_OF).unwrap_or(title).into(), shares)
                .is_some()
            {
                let message = format!("Two columns are called {}.", quoted(title));
                return Err(FormatError::new(message).in_file(&table.name));
            }
        }
        report.assumed.extend(table.notes.iter().chain(&notes).map(|note| format!("{}: {note}", table.name)));
        Ok(())
    }

    /// A column of that name means something else where there is no table of profiles.
    fn profile(&self, record: Record) -> Option<String> {
        self.kinds.contains(&Kind::Profiles).then(|| record.text(PROFILE)).filter(|name| !name.is_empty())
    }

    /// A bus that is known by a name gets a number after those of the others.
    fn read_buses(&mut self, records: &Records) -> Parsed<()> {
        let key = if records.has(BUS) { BUS } else { BUS_NUMBER };
        let (base, column) = (self.draft.network.base_mva, records.require(key)?);
        let mut keys: Vec<String> = self.draft.network.buses.iter().map(|bus| bus.id.to_string()).collect();
        let earlier = keys.len();
        for record in records.rows(base) {
            keys.push(match records.table.number(record.row, column) {
                Ok(_) => record.whole(key)?.ok_or_else(|| record.error(key, "is blank"))?.to_string(),
                Err(error) if record.text(key).starts_with(['#', '=']) => return Err(error),
                Err(_) => record.text(key),
            });
        }
        let (numbers, mut renumbered) = (bus_numbers(&keys), Vec::new());
        for (record, (text, &id)) in records.rows(base).zip(keys.iter().zip(&numbers).skip(earlier)) {
            let mut name = record.text(NAME);
            if *text != id.to_string() {
                if self.named.insert(text.to_lowercase(), self.draft.network.buses.len()).is_some() {
                    return Err(record.error(key, "appears twice"));
                }
                name = if name.is_empty() { text.clone() } else { name };
                renumbered.push(self.draft.network.buses.len());
            }
            self.has_bus_types |= !record.text(BUS_TYPE).is_empty();
            self.add_bus(Bus { id, name, profile: self.profile(record), ..rows::bus(record)? }, record)?;
            let generates =
                || [PMAX, P].iter().any(|&field| !matches!(record.optional(field), Ok(None | Some(0.0))));
            if !self.kinds.contains(&Kind::Units) && generates() {
                self.read_unit(record, key, false)?;
            }
        }
        if (1..keys.len()).contains(&renumbered.len()) {
            let told = renumbered.iter().map(|&at| format!("{} is bus {}", quoted(&keys[at]), numbers[at]));
            self.draft
                .report
                .assumed
                .push(format!("Names among the bus numbers: {}.", listed(&Vec::from_iter(told))));
            self.among_numbers.extend(renumbered);
        }
        Ok(())
    }

    fn add_bus(&mut self, bus: Bus, record: Record) -> Parsed<()> {
        self.draft.add_bus(bus, record.place())?;
        self.index_bus(self.draft.network.buses.len() - 1);
        Ok(())
    }

    fn index_bus(&mut self, index: usize) {
        let bus = &self.draft.network.buses[index];
        self.numbered.entry(bus.id).or_insert(index);
        self.named.entry(bus.name.to_lowercase()).or_insert(index);
    }

    /// The bus that a cell names. With no table of buses, a new number makes one.
    fn bus(&mut self, record: Record, field: Field) -> Parsed<&mut Bus> {
        let index = match record.whole(field) {
            Ok(None) => return Err(record.error(field, "must name a bus")),
            Ok(Some(number)) => {
                if !self.kinds.contains(&Kind::Buses) && !self.numbered.contains_key(&BusId(number)) {
                    self.add_bus(Bus { id: BusId(number), ..Bus::default() }, record)?;
                }
                self.numbered.get(&BusId(number)).filter(|index| !self.among_numbers.contains(index))
            }
            Err(_) => self.named.get(&record.text(field).to_lowercase()),
        };
        let index = *index.ok_or_else(|| record.error(field, "is not in the table of buses"))?;
        Ok(&mut self.draft.network.buses[index])
    }

    fn read_load(&mut self, record: Record) -> Parsed<()> {
        let share = f64::from(record.flag(IN_SERVICE)?);
        let bus = self.bus(record, BUS)?;
        bus.pd_mw += share * record.or(PD, record.or(P, 0.0)?)?;
        bus.qd_mvar += share * record.or(QD, record.or(Q, 0.0)?)?;
        Ok(())
    }

    fn read_corridor(&mut self, mut record: Record, is_offer: bool, cost_factor: f64) -> Parsed<()> {
        let &mut Bus { id: from, base_kv, .. } = self.bus(record, FROM)?;
        record.bases.kv = Some(base_kv).filter(|&kv| kv > 0.0);
        let corridor = rows::corridor(record, [from, self.bus(record, TO)?.id], is_offer, cost_factor)?;
        let add = if is_offer { Draft::add_candidate } else { Draft::add_branch };
        add(&mut self.draft, corridor, record.place())
    }

    /// In a table of buses, the name and the profile are the bus's.
    fn read_unit(&mut self, mut record: Record, key: Field, has_own_row: bool) -> Parsed<()> {
        let &mut Bus { id: bus, base_kv, .. } = self.bus(record, key)?;
        record.bases.kv = Some(base_kv).filter(|&kv| kv > 0.0);
        self.has_outputs |= !record.text(P).is_empty();
        let mut unit = rows::unit(record, bus)?;
        if has_own_row {
            (unit.name, unit.id, unit.profile) =
                (record.text(OWN_NAME), record.text(UNIT_ID), self.profile(record));
        }
        if !record.text(REGULATED_BUS).is_empty() {
            unit.regulated_bus = Some(self.bus(record, REGULATED_BUS)?.id);
        }
        self.draft.add_unit(unit, record.place())
    }

    fn read_link(&mut self, record: Record) -> Parsed<()> {
        let link = rows::link(record, [self.bus(record, FROM)?.id, self.bus(record, TO)?.id])?;
        self.draft.add_link(link, record.place())
    }
}
