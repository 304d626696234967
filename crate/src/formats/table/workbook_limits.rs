//! Holds a workbook to the limits on size before calamine, which has none, reads it.

use super::MOST_CELLS;
use super::archive::{Archive, damaged};
use crate::formats::error::Parsed;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashSet;

const MOST_NESTING: usize = 64;
/// Of styles, fonts, fills, borders, names and links in one part. Excel stops at 65,490 styles.
const MOST_DEFINITIONS: usize = 250_000;
/// Calamine copies a number format and a font's name into each style that uses them.
/// Excel allows them 255 characters.
const MOST_FORMAT_BYTES: usize = 1000;

/// Unpacks every part, as any may be the one that a link leads to. Returns whether the workbook asks to be
/// calculated when it is opened, as one does whose writer could not calculate it.
pub fn check(archive: &mut Archive) -> Parsed<bool> {
    let mut is_uncalculated = false;
    for index in 0..archive.names.len() {
        let is_xml = [".xml", ".rels"].iter().any(|ending| archive.names[index].ends_with(ending));
        is_uncalculated |= check_part(&archive.unpack(index)?, is_xml)?;
    }
    Ok(is_uncalculated)
}

fn check_part(bytes: &[u8], is_xml: bool) -> Parsed<bool> {
    let mut reader = Reader::from_reader(bytes);
    reader.config_mut().check_end_names = false;
    let (mut depth, mut tally) = (0_usize, Tally::default());
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) if is_xml && depth == MOST_NESTING => {
                return Err(damaged("it nests too deeply"));
            }
            Ok(Event::Start(tag)) => {
                depth += 1;
                tally.add(&tag)?;
            }
            Ok(Event::Empty(tag)) => tally.add(&tag)?,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            // A picture is no XML. If calamine needs the part, it stops at the same place and says why.
            Ok(Event::Eof) | Err(_) => return Ok(tally.is_uncalculated),
            Ok(_) => {}
        }
    }
}

/// What calamine would keep in memory of one part.
#[derive(Default)]
struct Tally {
    is_uncalculated: bool,
    texts: usize,
    definitions: usize,
    /// Each sheet's name, link and file. A sheet that is listed twice would be read twice.
    sheets: FxHashSet<(&'static str, String)>,
}

impl Tally {
    fn add(&mut self, tag: &BytesStart) -> Parsed<()> {
        match tag.local_name().into_inner() {
            "calcPr" => self.is_uncalculated = matches!(&*attribute(tag, "fullCalcOnLoad"), "1" | "true"),
            "si" => self.texts += 1,
            "numFmt" | "name" if tag.len() > MOST_FORMAT_BYTES || tag.matches('[').count() > 255 => {
                return Err(damaged("a number format or a font's name is too long"));
            }
            "xf" | "numFmt" | "font" | "fill" | "border" | "definedName" => self.definitions += 1,
            "sheet" => {
                self.definitions += 1;
                self.list_once("name", attribute(tag, "name"))?;
                self.list_once("link", attribute(tag, "id"))?;
            }
            "Relationship" => {
                self.definitions += 1;
                if attribute(tag, "Type").ends_with("worksheet") {
                    let target = attribute(tag, "Target").to_lowercase();
                    self.list_once("file", target.rsplit(['/', '\\']).next().unwrap_or_default().into())?;
                }
            }
            _ => return Ok(()),
        }
        for (count, limit, what) in [
            (self.texts, MOST_CELLS, "texts"),
            (self.definitions, MOST_DEFINITIONS, "styles, names or links"),
        ] {
            if count > limit {
                return Err(damaged(format_args!("it has over {limit} {what}")));
            }
        }
        Ok(())
    }

    fn list_once(&mut self, kind: &'static str, value: String) -> Parsed<()> {
        let is_new = value.is_empty() || self.sheets.insert((kind, value));
        is_new.then_some(()).ok_or_else(|| damaged(format_args!("two sheets have one {kind}")))
    }
}

/// Empty if absent.
fn attribute(tag: &BytesStart, name: &str) -> String {
    let mut attributes = tag.attributes();
    let mut sound = attributes.with_checks(false).map_while(Result::ok);
    let found = sound.find(|attribute| attribute.key.local_name().into_inner() == name);
    found.map(|found| found.value.into_owned()).unwrap_or_default()
}
