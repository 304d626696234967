//! Finds equipment by a file's own numbers and ids, and writes it as a contingency names it.

use crate::formats::error::quoted;
use crate::network::{BusId, Network};
use crate::study::NamedContingency;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Equipment by its index in the network's tables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element {
    /// A corridor, and one of its existing circuits.
    Circuit(usize, usize),
    /// The whole transformer that has this leg.
    Transformer(usize),
    Unit(usize),
    Link(usize),
    Bus(BusId),
}

/// Its error is a sentence without a place.
pub type Found<T> = Result<T, String>;

pub struct Index<'n> {
    pub network: &'n Network,
    pub assumed: BTreeSet<String>,
    names: Vec<String>,
    buses: FxHashMap<BusId, usize>,
    corridors_at: FxHashMap<BusId, Vec<usize>>,
    units_at: FxHashMap<BusId, Vec<usize>>,
}

impl<'n> Index<'n> {
    pub fn new(network: &'n Network) -> Self {
        let (mut corridors_at, mut units_at) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for (index, corridor) in network.corridors.iter().enumerate() {
            [corridor.from, corridor.to]
                .into_iter()
                .for_each(|bus| corridors_at.entry(bus).or_default().push(index));
        }
        network
            .units
            .iter()
            .enumerate()
            .for_each(|(index, unit)| units_at.entry(unit.bus).or_default().push(index));
        let buses = network.buses.iter().map(|bus| bus.id).zip(0..).collect();
        Self {
            network,
            assumed: BTreeSet::new(),
            names: network.corridor_names(),
            buses,
            corridors_at,
            units_at,
        }
    }

    /// By its number; or by its name, with or without its base voltage, as PSS/E writes it.
    pub fn bus(&self, text: &str) -> Found<BusId> {
        if let Ok(number) = text.parse() {
            let known = self.buses.contains_key(&BusId(number));
            return if known { Ok(BusId(number)) } else { Err(format!("The network has no bus {number}.")) };
        }
        let wanted = text.trim().to_lowercase();
        let mut named = self.network.buses.iter().filter(|bus| {
            let rest = wanted.strip_prefix(&bus.name.to_lowercase()).filter(|_| !bus.name.is_empty());
            rest.is_some_and(|rest| rest.is_empty() || rest.trim().parse() == Ok(bus.base_kv))
        });
        match (named.next(), named.next()) {
            (Some(bus), None) => Ok(bus.id),
            (None, _) => Err(format!("The network has no bus {}.", quoted(text))),
            _ => Err(format!("Several buses are named {}. Give its number.", quoted(text))),
        }
    }

    pub fn position_of(&self, bus: BusId) -> usize {
        self.buses[&bus]
    }

    fn corridors_at(&self, bus: BusId) -> impl Iterator<Item = usize> + Clone {
        self.corridors_at.get(&bus).into_iter().flatten().copied()
    }

    pub fn circuit(&mut self, [from, to]: [BusId; 2], id: &str) -> Found<Element> {
        let corridors = &self.network.corridors;
        let between = self.corridors_at(from).filter(|&index| corridors[index].joins(from, to));
        let circuits = between.flat_map(|index| {
            let own = &corridors[index];
            (0..own.existing as usize)
                .map(move |at| (Element::Circuit(index, at), own.circuit_ids.get(at).map_or("", |id| id)))
        });
        self.pick(circuits.collect(), id, "circuit", &format!("between buses {from} and {to}"))
    }

    /// The leg at the first of these buses.
    pub fn leg(&mut self, buses: [BusId; 3], id: &str) -> Found<usize> {
        let corridors = &self.network.corridors;
        let legs_at = |bus| self.corridors_at(bus).filter(|&index| corridors[index].transformer.is_some());
        let reaches = |leg: usize, bus| {
            legs_at(bus).any(|other| corridors[other].transformer == corridors[leg].transformer)
        };
        let legs = legs_at(buses[0]).filter(|&leg| buses[1..].iter().all(|&bus| reaches(leg, bus)));
        let legs = legs.map(|leg| (leg, corridors[leg].circuit_ids.first().map_or("", |id| id))).collect();
        let [a, b, c] = buses;
        self.pick(legs, id, "three-winding transformer", &format!("at buses {a}, {b} and {c}"))
    }

    pub fn unit(&mut self, bus: BusId, id: &str) -> Found<Element> {
        let units = self.units_at.get(&bus).into_iter().flatten();
        let units = units.map(|&index| (Element::Unit(index), &*self.network.units[index].id)).collect();
        self.pick(units, id, "unit", &format!("at bus {bus}"))
    }

    pub fn link(&mut self, [from, to]: [BusId; 2], id: &str) -> Found<Element> {
        let links = self.network.links.iter().enumerate();
        let links = links.filter(|(_, link)| [[from, to], [to, from]].contains(&[link.from, link.to]));
        let links = links.map(|(index, link)| (Element::Link(index), &*link.name)).collect();
        self.pick(links, id, "link", &format!("between buses {from} and {to}"))
    }

    pub fn link_named(&mut self, name: &str) -> Found<Element> {
        let links =
            self.network.links.iter().enumerate().map(|(index, link)| (Element::Link(index), &*link.name));
        self.pick(links.collect(), name, "link", "in all")
    }

    /// The one with this id. Where the network gives none, an id is its place among them. A blank id is the only
    /// one there, or else 1.
    fn pick<T: Copy>(&mut self, among: Vec<(T, &str)>, id: &str, noun: &str, place: &str) -> Found<T> {
        if let ([(only, _)], "") = (&among[..], id) {
            return Ok(*only);
        }
        let id = if id.is_empty() { "1" } else { id.trim() };
        let has_ids = among.iter().any(|(_, own)| !own.is_empty());
        let found = match has_ids {
            true => among.iter().find(|(_, own)| own.eq_ignore_ascii_case(id)),
            false => id.parse::<usize>().ok().and_then(|number| among.get(number.checked_sub(1)?)),
        };
        if let Some(&(found, _)) = found {
            let by_place = format!(
                "The network gives no {noun} ids, so the list's {noun} 2 is the second there in the table."
            );
            self.assumed.extend((!has_ids && among.len() > 1).then_some(by_place));
            return Ok(found);
        }
        let ids: Vec<_> = among.iter().map(|(_, own)| quoted(own)).collect();
        let has = match among.len() {
            0 => "none".into(),
            _ if has_ids => crate::formats::report::listed(&ids),
            count => count.to_string(),
        };
        Err(format!("There is no {noun} {} {place}. The network has {has} there.", quoted(id)))
    }

    pub fn word(&self, element: Element) -> String {
        let numbered =
            |word: String, place: usize| if place == 0 { word } else { format!("{word}#{}", place + 1) };
        match element {
            Element::Circuit(corridor, _) => self.names[corridor].clone(),
            Element::Transformer(leg) => format!("transformer:{}", self.network.corridors[leg].label()),
            Element::Unit(index) => {
                let bus = self.network.units[index].bus;
                numbered(format!("unit:{bus}"), self.units_at[&bus].partition_point(|&other| other < index))
            }
            Element::Link(index) => {
                let links = &self.network.links;
                let (from, to) = (links[index].from, links[index].to);
                let before = links[..index]
                    .iter()
                    .filter(|link| [[from, to], [to, from]].contains(&[link.from, link.to]));
                numbered(format!("link:{from}-{to}"), before.count())
            }
            Element::Bus(bus) => format!("bus:{bus}"),
        }
    }

    /// An element that is named twice is lost once.
    pub fn contingency(&self, name: String, elements: &[Element]) -> NamedContingency {
        let mut seen = rustc_hash::FxHashSet::default();
        let fresh = elements.iter().filter(|&&element| seen.insert(element));
        NamedContingency { name, elements: fresh.map(|&element| self.word(element)).collect() }
    }
}
