//! A study's contingencies on its grid, and the limits that hold after one.

use super::Outage;
use crate::network::{Contingency, Element, GeneratorKind, Grid, Network, UnitKind};
use crate::study::{
    ElementFinder, ElementKind, EmergencyRating, NamedElement, RatingSet, Security, Study, listed_elements,
};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// Lists a valid study's contingencies in its grid, after the network's own.
pub(crate) fn list_contingencies(study: &Study, grid: &mut Grid) {
    let (criteria, network) = (&study.criteria, &study.network);
    let mut table = (*grid.contingencies).clone();
    if criteria.security_level() == Security::Corridor {
        for leg in table.listed.iter_mut().flat_map(|transformer| &mut transformer.elements) {
            if let Element::Circuits { count, .. } = leg {
                *count = u32::MAX;
            }
        }
    }
    let places = Places::new(network, grid);
    let mut add = |name: String, elements: &[NamedElement]| {
        let elements: Vec<Element> = elements.iter().filter_map(|&element| places.of(element)).collect();
        table.listed.extend((!elements.is_empty()).then_some(Contingency { name, elements }));
    };
    each_element(study).into_iter().for_each(|(name, element)| add(name, &[element]));
    for (index, (own, elements)) in criteria.contingency_list.iter().zip(listed_elements(study)).enumerate() {
        add(format!("\"{}\"", own.title(index)), &elements.unwrap_or_default());
    }
    grid.contingencies = Arc::new(table);
}

/// The elements in service that a word of a named contingency stands for, or a clause on why there are none.
pub(crate) fn elements_named(study: &Study, grid: &Grid, word: &str) -> Result<Vec<Element>, String> {
    let (named, places) =
        (ElementFinder::new(study).find(&[word.into()])?, Places::new(&study.network, grid));
    Ok(named.into_iter().filter_map(|own| places.of(own)).collect())
}

/// The word that names an element other than circuits.
pub(crate) fn word_for(element: Element, network: &Network, grid: &Grid) -> Option<String> {
    let ordinal = |count: usize| if count > 1 { format!("#{count}") } else { String::new() };
    Some(match element {
        Element::Circuits { .. } => return None,
        Element::Node(node) => format!("bus:{}", grid.nodes[node].bus),
        Element::New { node, kind: GeneratorKind::Storage } => format!("storage:{}", grid.nodes[node].bus),
        Element::New { node, kind: GeneratorKind::Wind } => format!("wind:{}", grid.nodes[node].bus),
        Element::New { node, .. } => format!("thermal:{}", grid.nodes[node].bus),
        Element::Generator(generator) => {
            let units = &network.units[..=grid.generators[generator].unit?];
            let bus = units.last()?.bus;
            format!("unit:{bus}{}", ordinal(units.iter().filter(|own| own.bus == bus).count()))
        }
        Element::Link(link) => {
            let links = &network.links
                [..=Places::new(network, grid).links.iter().position(|&own| own == Some(link))?];
            let (from, to) = (links.last()?.from, links.last()?.to);
            let count =
                links.iter().filter(|own| [[from, to], [to, from]].contains(&[own.from, own.to])).count();
            format!("link:{from}-{to}{}", ordinal(count))
        }
    })
}

/// The elements of the kinds that a study loses one by one, each with its name.
fn each_element(study: &Study) -> Vec<(String, NamedElement)> {
    let (network, loses) = (&study.network, |kind| study.criteria.loses_each(kind));
    let mut each = Vec::new();
    if loses(ElementKind::Units) {
        let names = ordinal_names(network.units.iter().map(|unit| format!("at bus {}", unit.bus)), "unit");
        each.extend(names.into_iter().zip((0..).map(NamedElement::Unit)));
        for (bus, own) in network.buses.iter().enumerate() {
            for (of_unit, kind, noun) in [
                (UnitKind::Thermal, GeneratorKind::Thermal, "thermal"),
                (UnitKind::Wind, GeneratorKind::Wind, "wind"),
            ] {
                if study.equipment.units.iter().any(|offer| (offer.bus, offer.kind) == (own.id, of_unit)) {
                    each.push((
                        format!("a new {noun} unit at bus {}", own.id),
                        NamedElement::New { bus, kind },
                    ));
                }
            }
        }
    }
    if let Some(offer) = study.equipment.storage.as_ref().filter(|_| loses(ElementKind::Stores)) {
        let sites = network
            .buses
            .iter()
            .enumerate()
            .filter(|(_, own)| offer.buses.iter().all(|ids| ids.contains(&own.id)));
        let kind = GeneratorKind::Storage;
        each.extend(
            sites.map(|(bus, own)| (format!("the store at bus {}", own.id), NamedElement::New { bus, kind })),
        );
    }
    if loses(ElementKind::Links) {
        let places = network
            .links
            .iter()
            .map(|link| format!("between buses {} and {}", link.from.min(link.to), link.from.max(link.to)));
        each.extend(ordinal_names(places, "link").into_iter().zip((0..).map(NamedElement::Link)));
    }
    if loses(ElementKind::Buses) {
        each.extend(
            network.buses.iter().map(|bus| format!("bus {}", bus.id)).zip((0..).map(NamedElement::Bus)),
        );
    }
    each
}

/// "the unit at bus 3", or "unit 2 at bus 3" where several share the place.
fn ordinal_names(places: impl Iterator<Item = String>, noun: &str) -> Vec<String> {
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    let count =
        |place: String| (*counts.entry(place.clone()).and_modify(|count| *count += 1).or_insert(1), place);
    let counted: Vec<(usize, String)> = places.map(count).collect();
    let name = |(ordinal, place): (usize, String)| match counts[&place] {
        1 => format!("the {noun} {place}"),
        _ => format!("{noun} {ordinal} {place}"),
    };
    counted.into_iter().map(name).collect()
}

/// Where the network's rows stand in its grid. None for what is out of service.
struct Places<'g> {
    grid: &'g Grid,
    generators: Vec<Option<usize>>,
    links: Vec<Option<usize>>,
}

impl<'g> Places<'g> {
    fn new(network: &Network, grid: &'g Grid) -> Self {
        let mut generators = vec![None; network.units.len()];
        for (index, generator) in grid.generators.iter().enumerate() {
            generator.unit.into_iter().for_each(|unit| generators[unit] = Some(index));
        }
        let mut next = 0..;
        let links = network.links.iter().map(|link| {
            let runs = link.in_service
                && [link.from, link.to].iter().all(|&end| grid.node_of(network, end).is_some());
            runs.then(|| next.next())?
        });
        Self { grid, generators, links: links.collect() }
    }

    fn of(&self, element: NamedElement) -> Option<Element> {
        match element {
            NamedElement::Circuits { corridor: line, count } => {
                self.grid.lines[line].usable.then_some(Element::Circuits { line, count })
            }
            NamedElement::Unit(unit) => self.generators[unit].map(Element::Generator),
            NamedElement::Link(link) => self.links[link].map(Element::Link),
            NamedElement::Bus(bus) => self.grid.node_of_bus[bus].map(Element::Node),
            NamedElement::New { bus, kind } => {
                self.grid.node_of_bus[bus].map(|node| Element::New { node, kind })
            }
        }
    }
}

/// What changes in a grid's limits after a contingency. The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct EmergencyLimits {
    /// By line and by node. Empty where the normal ones hold.
    ratings: Vec<f64>,
    voltages: Vec<[f64; 2]>,
    /// Where radial load may be lost: today's grid, and by outage the nodes that it cuts off from that.
    radial: Option<(Grid, Vec<OnceLock<Vec<usize>>>)>,
}

impl EmergencyLimits {
    /// `today` has the study's contingencies and its normal limits.
    pub(crate) fn new(study: &Study, today: &Grid) -> Self {
        let (criteria, network) = (&study.criteria, &study.network);
        if !criteria.has_emergency_rules() {
            return Self::default();
        }
        let ratings = today.lines.iter().zip(&network.corridors).map(|(line, corridor)| {
            let own = |mva: Option<f64>| mva.map_or(line.rating, |mva| mva / today.base_mva);
            match criteria.rating_after() {
                EmergencyRating::Percent(percent) => line.rating * (percent / 100.0),
                EmergencyRating::Own(RatingSet::B) => own(corridor.rating_b_mva),
                EmergencyRating::Own(RatingSet::C) => own(corridor.rating_c_mva),
            }
        });
        let takes_own = matches!(criteria.rating_after(), EmergencyRating::Own(_));
        let voltages = network.buses.iter().zip(&today.node_of_bus).filter_map(|(bus, node)| {
            let node = &today.nodes[(*node)?];
            let limits = [(bus.emergency_vmin_pu, node.vmin), (bus.emergency_vmax_pu, node.vmax)];
            let own = limits.map(|(own, normal)| own.filter(|_| takes_own).unwrap_or(normal));
            Some(criteria.voltages_after().unwrap_or(own))
        });
        let outages = today.lines.len() + today.contingencies.listed.len();
        let radial = criteria.allows_radial_loss().then(|| (today.clone(), vec![OnceLock::new(); outages]));
        Self { ratings: ratings.collect(), voltages: voltages.collect(), radial }
    }

    /// By line. None if the normal ones hold.
    pub(crate) fn ratings(&self) -> Option<&[f64]> {
        (!self.ratings.is_empty()).then_some(&self.ratings)
    }

    /// In rising order: the nodes whose load an outage may lose, whatever is built.
    pub(crate) fn excused(&self, outage: Outage) -> &[usize] {
        let Some((today, known)) = &self.radial else { return &[] };
        known[outage.number(today)].get_or_init(|| outage.cuts_off(today))
    }

    /// Gives a grid the emergency ratings and voltages.
    pub(crate) fn impose(&self, grid: &mut Grid) {
        grid.lines.iter_mut().zip(&self.ratings).for_each(|(line, &rating)| line.rating = rating);
        grid.nodes.iter_mut().zip(&self.voltages).for_each(|(node, &own)| [node.vmin, node.vmax] = own);
    }

    /// Lets the units that an outage excuses go to zero, and the links that end there stop.
    pub(crate) fn release(&self, outage: Outage, grid: &mut Grid) {
        let excused = self.excused(outage);
        if excused.is_empty() {
            return;
        }
        let is_excused = |generator: usize| excused.binary_search(&grid.generators[generator].node).is_ok();
        let ends = grid.links.iter().map(|link| [link.sending, link.receiving]);
        let converters = ends.filter(|ends| ends.iter().any(|&end| is_excused(end))).flatten();
        let released: Vec<usize> =
            (0..grid.generators.len()).filter(|&own| is_excused(own)).chain(converters).collect();
        for generator in released {
            let own = &mut grid.generators[generator];
            [own.pmin, own.pmax] = [own.pmin.min(0.0), own.pmax.max(0.0)];
        }
    }
}
