//! PSS/E RAW power flow files, versions 29 to 35. Comments give fields their names in PSS/E's manual.

mod equipment;
mod record;
#[cfg(test)]
mod tests;
mod transformer;

use super::SourceFormat;
use super::draft::{Draft, USUAL_VOLTAGES};
use super::error::{FormatError, Parsed, Place};
use super::report::listed;
use crate::network::{Bus, BusId, Corridor};
use crate::wording::counted;
use record::{Lines, Record};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const VERSIONS: std::ops::RangeInclusive<u32> = 29..=35;

#[derive(Clone, Copy)]
enum Section {
    Read(&'static str, for<'t> fn(&mut Reader<'t>, &Record<'t>) -> Parsed<()>),
    /// Bookkeeping, which changes no flow.
    Unused(&'static str),
    /// Equipment, which would.
    Unmodelled(&'static str),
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
    (Section::Unused("area interchange"), 29, 35),
    (Section::Read("two-terminal DC", |reader, record| reader.read_dc_line(record)), 29, 35),
    (Section::Unmodelled("voltage source converter"), 29, 35),
    (Section::Read("switched shunt", |reader, record| reader.read_switched_shunt(record)), 29, 30),
    (Section::Unmodelled("impedance correction"), 29, 35),
    (Section::Unmodelled("multi-terminal DC"), 29, 35),
    (Section::Unused("multi-section line"), 29, 35),
    (Section::Unused("zone"), 29, 35),
    (Section::Unused("inter-area transfer"), 29, 35),
    (Section::Unused("owner"), 29, 35),
    (Section::Unmodelled("FACTS device"), 29, 35),
    (Section::Read("switched shunt", |reader, record| reader.read_switched_shunt(record)), 31, 35),
    (Section::Unmodelled("GNE device"), 32, 35),
    (Section::Unmodelled("induction machine"), 33, 35),
];

struct Reader<'t> {
    lines: Lines<'t>,
    version: u32,
    draft: Draft,
    index_of: FxHashMap<BusId, usize>,
    /// The highest bus number so far, star points included.
    last_bus: u32,
    /// The legs of three-winding transformers. They follow every other branch, as in MATPOWER.
    star_legs: Vec<(Corridor, Place)>,
    /// Each assumption made, and the buses that it was made at.
    assumed: BTreeMap<&'static str, Vec<BusId>>,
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
    let mut reader = Reader {
        lines: Lines::new(text),
        version: 0,
        draft: Draft::new(SourceFormat::PsseRaw),
        index_of: FxHashMap::default(),
        last_bus: 0,
        star_legs: Vec::new(),
        assumed: BTreeMap::new(),
    };
    reader.read_heading()?;
    let version = reader.version;
    let mut needed = true;
    for &(section, ..) in SECTIONS.iter().filter(|entry| (entry.1..=entry.2).contains(&version)) {
        // Many writers stop after the transformers, but a file that ends sooner has lost its end.
        needed &= !matches!(section, Section::Unused(_));
        reader.read_section(section, needed)?;
    }
    for (leg, place) in reader.star_legs {
        reader.draft.add_branch(leg, place)?;
    }
    for (assumption, buses) in &mut reader.assumed {
        buses.dedup();
        reader.draft.report.assumed.push(format!("{assumption}: bus {}.", listed(buses)));
    }
    Ok(reader.draft)
}

impl<'t> Reader<'t> {
    /// IC, SBASE, REV; two lines of title; and from version 34 the solver's settings.
    fn read_heading(&mut self) -> Parsed<()> {
        let (line, text) = self.lines.line().unwrap_or_default();
        let first = Record::split(line, text)?;
        if first.whole(0, 0)? != 0 {
            return Err(first.error(0, "marks changes to another case. Save the whole case from PSS/E"));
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
        let (Section::Read(name, _) | Section::Unused(name) | Section::Unmodelled(name)) = section;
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
        let (Draft { report, harmless, .. }, lines) = (&mut self.draft, counted(count, "line"));
        match section {
            Section::Unused(_) if count > 0 => harmless.push(format!("{lines} of {name} data.")),
            Section::Unmodelled(_) if count > 0 => {
                report.warnings.push(format!(
                    "Not modelled, so flows will differ from PSS/E's: {lines} of {name} data."
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn assume(&mut self, assumption: &'static str, bus: BusId) {
        self.assumed.entry(assumption).or_default().push(bus);
    }

    fn add_bus(&mut self, bus: Bus, record: &Record) -> Parsed<()> {
        self.index_of.insert(bus.id, self.draft.network.buses.len());
        self.last_bus = self.last_bus.max(bus.id.0);
        self.draft.add_bus(bus, record.place())
    }

    /// The bus that a field names.
    fn bus(&mut self, record: &Record, field: usize) -> Parsed<&mut Bus> {
        let index = self
            .index_of
            .get(&record.bus(field)?)
            .ok_or_else(|| record.error(field, "is not a bus of this file"))?;
        Ok(&mut self.draft.network.buses[*index])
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
