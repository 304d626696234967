//! PSS/E RAW power flow files, versions 29 to 35. Comments give fields their names in PSS/E's manual.
//! `docs/formats/raw.md` says what becomes of every field.

mod converter;
mod correction;
mod equipment;
mod machine;
mod record;
mod substation;
#[cfg(test)]
mod tests;
mod transformer;

use super::SourceFormat;
use super::draft::{Draft, USUAL_VOLTAGES};
use super::error::{FormatError, Parsed, Place};
use super::report::listed;
use crate::network::{Bus, BusId};
use crate::wording::counted;
use correction::Correction;
use record::{Lines, Record};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use substation::{Sections, Terminal, Topology};
use transformer::Transformer;

const VERSIONS: std::ops::RangeInclusive<u32> = 29..=35;

#[derive(Clone, Copy)]
enum Section {
    Read(&'static str, for<'t> fn(&mut Reader<'t>, &Record<'t>) -> Parsed<()>),
    /// Bookkeeping, which changes no result.
    Unused(&'static str),
}

/// The sections in order, each with the first and last version that has it there.
const SECTIONS: &[(Section, u32, u32)] = &[
    (Section::Read("bus", |reader, record| reader.read_bus(record)), 29, 35),
    (Section::Read("load", |reader, record| reader.read_load(record)), 29, 35),
    (Section::Read("fixed shunt", |reader, record| reader.read_fixed_shunt(record)), 31, 35),
    (Section::Read("generator", |reader, record| reader.read_generator(record)), 29, 35),
    (Section::Read("branch", |reader, record| reader.read_branch(record)), 29, 35),
    (Section::Read("switching device", |reader, record| reader.read_switch(record)), 34, 35),
    (Section::Read("transformer", |reader, record| reader.read_transformer(record)), 29, 35),
    (Section::Read(FIRST_OPTIONAL, |reader, record| reader.read_area(record)), 29, 35),
    (Section::Read("two-terminal DC", |reader, record| reader.read_dc_line(record)), 29, 35),
    (Section::Read("voltage source converter", |reader, record| reader.read_vsc_line(record)), 29, 35),
    (Section::Read("switched shunt", |reader, record| reader.read_switched_shunt(record)), 29, 30),
    (Section::Read("impedance correction", |reader, record| reader.read_correction(record)), 29, 35),
    (Section::Read("multi-terminal DC", |reader, record| reader.read_dc_grid(record)), 29, 35),
    (Section::Read("multi-section line", |reader, record| reader.read_line_sections(record)), 29, 35),
    (Section::Unused("zone"), 29, 35),
    (Section::Unused("inter-area transfer"), 29, 35),
    (Section::Unused("owner"), 29, 35),
    (Section::Read("FACTS device", |reader, record| reader.read_facts(record)), 29, 35),
    (Section::Read("switched shunt", |reader, record| reader.read_switched_shunt(record)), 31, 35),
    (Section::Read("GNE device", |reader, record| reader.read_gne(record)), 32, 35),
    (Section::Read("induction machine", |reader, record| reader.read_induction_machine(record)), 33, 35),
    (Section::Read("substation", |reader, record| reader.read_substation(record)), 34, 35),
];

/// Many writers stop after the transformers, but a file that ends sooner has lost its end.
const FIRST_OPTIONAL: &str = "area interchange";

struct Reader<'t> {
    lines: Lines<'t>,
    version: u32,
    /// Whether the file is marked as changes to another case.
    is_change: bool,
    draft: Draft,
    index_of: FxHashMap<BusId, usize>,
    /// The highest bus number so far.
    last_bus: u32,
    /// They are added last, since their correction tables come after them.
    transformers: Vec<Transformer>,
    corrections: FxHashMap<u32, Correction>,
    topology: Topology,
    /// What an earlier reading found in the substation data.
    sections: Sections,
    /// Each assumption made, and the buses that it was made at.
    assumed: BTreeMap<&'static str, Vec<BusId>>,
    /// Each kind of equipment that is in service and left out, and its buses.
    unmodelled: BTreeMap<&'static str, Vec<BusId>>,
}

/// Whether the text opens with a change code and a base power, and goes on to close a section.
pub(super) fn recognises(text: &str) -> bool {
    let first = Lines::new(text).record().ok().flatten();
    let opens = first.is_some_and(|first| matches!(first.text(0), "0" | "1") && first.len() <= 6);
    let closes = |line: &str| {
        line.trim_start()
            .strip_prefix('0')
            .is_some_and(|rest| rest.trim().is_empty() || rest.trim_start().starts_with('/'))
    };
    opens
        && (text.lines().skip(3).any(closes) || text.lines().skip(3).take(20).any(|line| line.contains('\'')))
}

pub(super) fn read(text: &str) -> Parsed<Draft> {
    let mut reader = Reader::read(text, Sections::default())?;
    // The substation data come last, and may move equipment to a section of its bus.
    if let Some(sections) = reader.find_sections()? {
        reader = Reader::read(text, sections)?;
    }
    reader.finish()
}

impl<'t> Reader<'t> {
    fn read(text: &'t str, sections: Sections) -> Parsed<Self> {
        let mut reader = Self {
            lines: Lines::new(text),
            version: 0,
            is_change: false,
            draft: Draft::new(SourceFormat::PsseRaw),
            index_of: FxHashMap::default(),
            last_bus: 0,
            transformers: Vec::new(),
            corrections: FxHashMap::default(),
            topology: Topology::default(),
            sections,
            assumed: BTreeMap::new(),
            unmodelled: BTreeMap::new(),
        };
        reader.read_heading()?;
        let (version, mut needed) = (reader.version, true);
        for &(section, ..) in SECTIONS.iter().filter(|entry| (entry.1..=entry.2).contains(&version)) {
            let (Section::Read(name, _) | Section::Unused(name)) = section;
            needed &= name != FIRST_OPTIONAL;
            reader.read_section(section, needed)?;
            if name == "bus" {
                reader.add_sections()?;
            }
        }
        reader.report_rest();
        Ok(reader)
    }

    fn finish(mut self) -> Parsed<Draft> {
        self.add_transformers()?;
        self.add_couplers()?;
        self.settle_voltage_control();
        let report = &mut self.draft.report;
        let named = |mut buses: Vec<BusId>| {
            buses.sort_unstable();
            buses.dedup();
            listed(&buses)
        };
        for (assumption, buses) in self.assumed {
            report.assumed.push(format!("{assumption}: bus {}.", named(buses)));
        }
        for (what, buses) in self.unmodelled {
            let buses = named(buses);
            report
                .warnings
                .push(format!("Not modelled, so flows will differ from PSS/E's: {what} at bus {buses}."));
        }
        Ok(self.draft)
    }

    /// IC, SBASE, REV, XFRRAT, NXFRAT; two lines of title; and from version 34 the solver's settings.
    fn read_heading(&mut self) -> Parsed<()> {
        let (line, text) = self.lines.line().unwrap_or_default();
        let first = Record::split(line, text)?;
        self.is_change = first.whole(0, 0)? != 0;
        if self.is_change {
            let note = "The file is marked as changes to another case, and is read as a whole case.";
            self.draft.report.assumed.push(note.into());
        }
        self.draft.network.base_mva = first.or(1, 100.0)?;
        let titles = [(); 2].map(|()| self.lines.line().unwrap_or_default().1.trim());
        self.draft.network.provenance = titles.join(" ").trim().into();
        let stated =
            Some(first.whole(2, 0)?).filter(|&version| version > 0).or_else(|| version_in_comment(text));
        self.version = match stated {
            Some(version) => version,
            None => self.guess_version()?,
        };
        if !VERSIONS.contains(&self.version) {
            let (version, oldest, newest) = (self.version, VERSIONS.start(), VERSIONS.end());
            return Err(first.place().error(format!(
                "This is RAW version {version}. Versions {oldest} to {newest} can be read."
            )));
        }
        self.draft.report.read.push(format!("PSS/E RAW, version {}.", self.version));
        let mut in_current = Vec::new();
        for (field, what) in [(3, "transformers"), (4, "lines")] {
            in_current.extend((first.or(field, 0.0)? > 0.0).then_some(what));
        }
        if !in_current.is_empty() {
            self.draft.report.assumed.push(format!(
                "The file rates {} by current. Their ratings are applied to MVA, which is the same at 1 p.u.",
                in_current.join(" and ")
            ));
        }
        let is_setting =
            |record: Record| record.ends_section() || record.text(0).starts_with(char::is_alphabetic);
        if self.version >= 34 && self.lines.peek()?.is_some_and(is_setting) {
            while self.lines.record()?.is_some_and(|record| !record.ends_section()) {}
        }
        Ok(())
    }

    /// Up to version 30 a bus record has 11 fields, with a shunt among them. Later it has 9, then 13.
    fn guess_version(&mut self) -> Parsed<u32> {
        let version = match self.lines.peek()?.map_or(0, |bus| bus.len()) {
            10 | 11 => 30,
            9 => 32,
            _ => 33,
        };
        self.draft
            .report
            .assumed
            .push(format!("The file states no version, and its buses look like version {version}."));
        Ok(version)
    }

    fn read_section(&mut self, section: Section, needed: bool) -> Parsed<()> {
        let (Section::Read(name, _) | Section::Unused(name)) = section;
        let mut count = 0;
        loop {
            match (self.lines.record()?, section) {
                (None, _) if (needed || count > 0) && !self.lines.quit => {
                    return Err(FormatError::new(format!(
                        "The file ends in its {name} data. Is it cut short?"
                    )));
                }
                (None, _) => break,
                (Some(record), _) if record.ends_section() => break,
                (Some(record), Section::Read(_, read)) => read(self, &record)?,
                _ => {}
            }
            count += 1;
        }
        if matches!(section, Section::Unused(_)) && count > 0 {
            self.draft.harmless.push(format!("{} of {name} data.", counted(count, "line")));
        }
        Ok(())
    }

    /// A record after the last section means that the sections are not those of the stated version.
    fn report_rest(&mut self) {
        while let Ok(Some(record)) = self.lines.record() {
            if !record.ends_section() {
                let (line, version) = (record.place().line, self.version);
                return self.draft.report.warnings.push(format!(
                    "What stands from line {line} on follows the last section of version {version}, and is not read."
                ));
            }
        }
    }

    fn assume(&mut self, assumption: &'static str, bus: BusId) {
        self.assumed.entry(assumption).or_default().push(bus);
    }

    fn leave_out(&mut self, what: &'static str, bus: BusId) {
        self.unmodelled.entry(what).or_default().push(bus);
    }

    fn add_bus(&mut self, bus: Bus, place: Place) -> Parsed<()> {
        self.index_of.insert(bus.id, self.draft.network.buses.len());
        self.last_bus = self.last_bus.max(bus.id.0);
        self.draft.add_bus(bus, place)
    }

    /// The bus that a field names.
    fn bus(&mut self, record: &Record, field: usize) -> Parsed<&mut Bus> {
        let cause = match self.is_change {
            true => "is not a bus of this file, which changes another case. Save the whole case from PSS/E",
            false => "is not a bus of this file",
        };
        let index = self.index_of.get(&record.bus(field)?).ok_or_else(|| record.error(field, cause))?;
        Ok(&mut self.draft.network.buses[*index])
    }

    /// The same, or the section of that bus on which the substation data put this equipment. `kind` is the
    /// equipment's letter there, and `others` are the fields that name its other buses.
    fn terminal(
        &mut self,
        record: &Record,
        field: usize,
        kind: char,
        id: &str,
        others: &[usize],
    ) -> Parsed<&mut Bus> {
        let section = match self.sections.is_empty() {
            true => None,
            false => self.sections.of(&Terminal::new(record, field, kind, id, others)?),
        };
        match section.and_then(|section| self.index_of.get(&section)) {
            Some(&index) => Ok(&mut self.draft.network.buses[index]),
            None => self.bus(record, field),
        }
    }
}

fn usual_bus() -> Bus {
    Bus { vmin_pu: USUAL_VOLTAGES[0], vmax_pu: USUAL_VOLTAGES[1], ..Bus::default() }
}

/// Old files give their version only in a comment, such as `/ PSS/E-30.3`.
fn version_in_comment(line: &str) -> Option<u32> {
    let (_, rest) = line.split_once("PSS")?.1.split_once("E-")?;
    rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
