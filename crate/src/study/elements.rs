//! The elements of a named contingency, from their text to their place in the network.

use super::{NamedContingency, Study};
use crate::network::{BusId, GeneratorKind, UnitKind};
use rustc_hash::FxHashMap;

/// An element by its index in the network's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NamedElement {
    /// So many of a corridor's circuits, or as many as stand.
    Circuits {
        corridor: usize,
        count: u32,
    },
    Unit(usize),
    Link(usize),
    Bus(usize),
    /// The store, or one of the units, that a plan builds at a bus.
    New {
        bus: usize,
        kind: GeneratorKind,
    },
}

impl NamedElement {
    pub(super) fn is_unit_or_bus(&self) -> bool {
        matches!(self, Self::Unit(_) | Self::Bus(_))
    }
}

/// By contingency of the study's list: its elements, or a sentence on what is wrong with it.
pub(crate) fn listed_elements(study: &Study) -> Vec<Result<Vec<NamedElement>, String>> {
    let list = &study.criteria.contingency_list;
    if list.is_empty() {
        return Vec::new();
    }
    let finder = ElementFinder::new(study);
    let elements = |(index, own): (usize, &NamedContingency)| {
        finder.find(&own.elements).map_err(|cause| format!("Contingency {}: {cause}", own.title(index)))
    };
    list.iter().enumerate().map(elements).collect()
}

impl NamedContingency {
    /// Its name, or else its elements, or else its place in the list.
    pub(crate) fn title(&self, index: usize) -> String {
        match (self.name.trim(), self.elements.is_empty()) {
            ("", true) => (index + 1).to_string(),
            ("", false) => self.elements.join(" "),
            (name, _) => name.into(),
        }
    }
}

/// Finds elements in one study.
pub(crate) struct ElementFinder<'s> {
    study: &'s Study,
    buses: FxHashMap<BusId, usize>,
    /// By pair of buses, the lower first.
    corridors: FxHashMap<[BusId; 2], Vec<usize>>,
}

impl<'s> ElementFinder<'s> {
    pub fn new(study: &'s Study) -> Self {
        let mut corridors: FxHashMap<[BusId; 2], Vec<usize>> = FxHashMap::default();
        for (index, own) in study.network.corridors.iter().enumerate() {
            corridors.entry([own.from.min(own.to), own.from.max(own.to)]).or_default().push(index);
        }
        Self { study, buses: study.network.buses.iter().map(|bus| bus.id).zip(0..).collect(), corridors }
    }

    /// The elements that these words name, each once, or a clause on the first that names none.
    pub fn find(&self, words: &[String]) -> Result<Vec<NamedElement>, String> {
        let mut found = Vec::new();
        for word in words {
            let text = word.trim().to_lowercase().replace('–', "-");
            self.add(&text, &mut found).map_err(|cause| format!("\"{word}\" {cause}."))?;
        }
        if found.is_empty() { Err("it names no element.".into()) } else { Ok(found) }
    }

    fn add(&self, word: &str, found: &mut Vec<NamedElement>) -> Result<(), String> {
        let network = &self.study.network;
        let element = match word.split_once(':') {
            None => return self.add_circuits(word, found),
            Some((place, "all")) => {
                self.between(place)?.iter().for_each(|&corridor| lose(found, corridor, u32::MAX));
                return Ok(());
            }
            Some(("transformer", place)) => {
                let corridors = self.between(place)?;
                let whole = corridors.iter().find_map(|&corridor| network.corridors[corridor].transformer);
                let Some(whole) = whole else { return self.add_circuits(place, found) };
                let legs =
                    network.corridors.iter().enumerate().filter(|(_, leg)| leg.transformer == Some(whole));
                legs.for_each(|(leg, _)| lose(found, leg, 1));
                return Ok(());
            }
            Some(("bus", bus)) => NamedElement::Bus(self.bus(bus)?),
            Some(("unit", place)) => {
                let (bus, ordinal) = suffixed(place, '#')?;
                let id = network.buses[self.bus(bus)?].id;
                let units = (0..network.units.len()).filter(|&unit| network.units[unit].bus == id);
                NamedElement::Unit(nth(&units.collect::<Vec<_>>(), ordinal, "unit")?)
            }
            Some(("link", place)) => {
                let (ends, ordinal) = suffixed(place, '#')?;
                let [a, b] = self.ends(ends)?;
                let joins = |&link: &usize| {
                    [[a, b], [b, a]].contains(&[network.links[link].from, network.links[link].to])
                };
                let links: Vec<usize> = (0..network.links.len()).filter(joins).collect();
                NamedElement::Link(nth(&links, ordinal, "link")?)
            }
            Some((keyword, bus)) => self.new_equipment(keyword, bus)?,
        };
        if !found.contains(&element) {
            found.push(element);
        }
        Ok(())
    }

    fn new_equipment(&self, keyword: &str, bus: &str) -> Result<NamedElement, String> {
        let (kind, of_unit) = match keyword {
            "storage" => (GeneratorKind::Storage, None),
            "thermal" => (GeneratorKind::Thermal, Some(UnitKind::Thermal)),
            "wind" => (GeneratorKind::Wind, Some(UnitKind::Wind)),
            _ => return Err(GARBLED.into()),
        };
        let (bus, equipment) = (self.bus(bus)?, &self.study.equipment);
        let id = self.study.network.buses[bus].id;
        let is_offered = match of_unit {
            Some(kind) => equipment.units.iter().any(|offer| (offer.bus, offer.kind) == (id, kind)),
            None => equipment.storage.iter().any(|offer| offer.buses.iter().all(|own| own.contains(&id))),
        };
        is_offered.then_some(NamedElement::New { bus, kind }).ok_or("is not offered by the study".into())
    }

    /// Without an ordinal, today's circuits go first, in the order of the table.
    fn add_circuits(&self, word: &str, found: &mut Vec<NamedElement>) -> Result<(), String> {
        let (place, count) = suffixed(word, 'x')?;
        let (ends, ordinal) = suffixed(place, '#')?;
        let (corridors, mut left) = (self.between(ends)?, count.unwrap_or(1));
        for &corridor in corridors.iter().filter(|_| ordinal.is_none()) {
            let own = &self.study.network.corridors[corridor];
            let standing = if own.in_service { own.existing } else { 0 };
            let taken = left.min(standing.saturating_sub(lost(found, corridor).map_or(0, |count| *count)));
            lose(found, corridor, taken);
            left -= taken;
        }
        lose(found, nth(corridors, ordinal, "corridor")?, left);
        Ok(())
    }

    fn bus(&self, text: &str) -> Result<usize, String> {
        let id = BusId(text.parse().map_err(|_| GARBLED)?);
        self.buses.get(&id).copied().ok_or_else(|| format!("names bus {id}, which the network does not have"))
    }

    fn ends(&self, text: &str) -> Result<[BusId; 2], String> {
        let (from, to) = text.split_once('-').ok_or(GARBLED)?;
        let [a, b] = [self.bus(from)?, self.bus(to)?].map(|bus| self.study.network.buses[bus].id);
        Ok([a.min(b), a.max(b)])
    }

    fn between(&self, text: &str) -> Result<&[usize], String> {
        let corridors = self.corridors.get(&self.ends(text)?);
        Ok(corridors.ok_or("names two buses that no corridor joins")?)
    }
}

const GARBLED: &str = "is no element. Write 2-6, 2-6#2, 2-6x2, 2-6:all, transformer:1-9, unit:3, link:4-5, bus:7 \
                       or storage:5";

/// Splits off a whole number above zero that follows a mark.
fn suffixed(text: &str, mark: char) -> Result<(&str, Option<u32>), String> {
    let Some((rest, number)) = text.split_once(mark) else { return Ok((text, None)) };
    Ok((rest, Some(number.parse().ok().filter(|&number| number > 0).ok_or(GARBLED)?)))
}

fn nth(among: &[usize], ordinal: Option<u32>, noun: &str) -> Result<usize, String> {
    let found = among.get(ordinal.unwrap_or(1) as usize - 1).copied();
    found.ok_or_else(|| {
        format!("is not found: the network has {} there", crate::wording::counted(among.len(), noun))
    })
}

fn lost(found: &mut [NamedElement], wanted: usize) -> Option<&mut u32> {
    found.iter_mut().find_map(|element| match element {
        NamedElement::Circuits { corridor, count } if *corridor == wanted => Some(count),
        _ => None,
    })
}

fn lose(found: &mut Vec<NamedElement>, corridor: usize, more: u32) {
    match lost(found, corridor) {
        Some(count) => *count = count.saturating_add(more),
        None => found.extend((more > 0).then_some(NamedElement::Circuits { corridor, count: more })),
    }
}
