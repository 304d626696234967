//! PSS/E's contingency description files.

use super::index::{Element, Found, Index};
use crate::formats::error::{Parsed, Place, quoted};
use crate::network::{Bus, BusId, BusKind};
use crate::study::NamedContingency;

/// Statements that only say how buses are written.
const SETTINGS: [&str; 4] = ["busnumbers", "busnames", "bus_numbers", "bus_names"];
const EVENTS: &str =
    "A contingency may open a branch, a transformer or a bus, remove a machine, or block a DC line.";

/// The words of a line. A slash outside quotes starts a comment.
fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), line.trim_start());
    while !rest.is_empty() && !rest.starts_with('/') {
        let (word, after) = match rest.chars().next() {
            Some(quote @ ('\'' | '"')) => rest[1..].split_once(quote).unwrap_or((&rest[1..], "")),
            _ => rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len())),
        };
        words.push(word.trim());
        rest = after.trim_start();
    }
    words
}

/// Whether it has an `END` on a line of its own, or opens as no table's header does.
pub fn recognises(text: &str) -> bool {
    text.lines().any(|line| {
        let line = line.split('/').next().unwrap_or_default().trim().to_lowercase();
        line == "end"
            || line.starts_with("contingency '")
            || line.starts_with("single ") && line.contains(" in ")
    })
}

pub fn read(text: &str, index: &mut Index) -> Parsed<Vec<NamedContingency>> {
    let mut list = Vec::new();
    let mut open: Option<(Place, String, Vec<Element>)> = None;
    for (number, line) in (1..).zip(text.lines()) {
        let (place, words) = (Place::new(number, 0), words(line));
        let lower: Vec<String> = words.iter().map(|word| word.to_lowercase()).collect();
        let keys: Vec<&str> = lower.iter().map(String::as_str).collect();
        match (&keys[..], &mut open) {
            ([] | ["com", ..], _) => {}
            (["contingency", ..], Some((start, ..))) => {
                return Err(start.error("This contingency has no END."));
            }
            (["contingency", ..], None) => open = Some((place, words[1..].join(" "), Vec::new())),
            (["end"], Some((start, _, elements))) if elements.is_empty() => {
                return Err(start.error("This contingency names no element."));
            }
            (["end"], _) => {
                list.extend(open.take().map(|(_, name, elements)| index.contingency(name, &elements)))
            }
            (_, Some((.., elements))) => {
                elements.push(event(&keys, index).map_err(|cause| place.error(cause))?)
            }
            ([setting], None) if SETTINGS.contains(setting) => {}
            (_, None) => list.extend(automatic(&keys, index).map_err(|cause| place.error(cause))?),
        }
    }
    open.map_or(Ok(list), |(start, ..)| {
        Err(start.error("This contingency has no END. Is the file cut short?"))
    })
}

fn event(keys: &[&str], index: &mut Index) -> Found<Element> {
    let (keys, id) = match keys {
        [event @ .., "circuit" | "ckt", id] => (event, *id),
        _ => (keys, "1"),
    };
    let keys: Vec<&str> =
        keys.iter().map(|&key| if matches!(key, "trip" | "disconnect") { "open" } else { key }).collect();
    match keys[..] {
        ["open", "branch" | "line", "from", "bus", from, "to", "bus", to] => {
            index.circuit([index.bus(from)?, index.bus(to)?], id)
        }
        [
            "open",
            what @ ("branch" | "line" | "threewinding"),
            "from" | "at",
            "bus",
            a,
            "to",
            "bus",
            b,
            "to",
            "bus",
            c,
        ] => {
            let leg = index.leg([index.bus(a)?, index.bus(b)?, index.bus(c)?], id)?;
            Ok(if what == "threewinding" { Element::Circuit(leg, 0) } else { Element::Transformer(leg) })
        }
        ["open", "bus", bus] => index.bus(bus).map(Element::Bus),
        ["remove" | "open", "machine" | "unit", id, "from" | "at", "bus", bus] => {
            index.unit(index.bus(bus)?, id)
        }
        ["block", "twotermdc" | "dcline" | "vscdc", name] => index.link_named(name),
        _ => Err(format!("{} cannot be followed. {EVENTS}", quoted(&keys.join(" ").to_uppercase()))),
    }
}

/// `SINGLE BRANCH`, `MACHINE` or `BUS`, in an area, a zone or a voltage level.
fn automatic(keys: &[&str], index: &Index) -> Found<Vec<NamedContingency>> {
    let statement = quoted(&keys.join(" ").to_uppercase());
    let refusal = || {
        let advice = match keys.iter().any(|key| ["subsystem", "system"].contains(key)) {
            true => {
                "A subsystem is defined in another file. Write IN AREA, IN ZONE or IN KV, or for the whole \
                     network use the security level and the kinds of contingency."
            }
            false => {
                "Outside a CONTINGENCY only SINGLE BRANCH, MACHINE or BUS can stand, IN an AREA, a ZONE or a KV level."
            }
        };
        format!("{statement} cannot be followed. {advice}")
    };
    let ["single", what, "in", set, number] = *keys else { return Err(refusal()) };
    let figure: fn(&Bus) -> f64 = match set {
        "area" => |bus| bus.area.into(),
        "zone" => |bus| bus.zone.into(),
        "kv" => |bus| bus.base_kv,
        _ => return Err(refusal()),
    };
    let (network, number) = (index.network, number.parse::<f64>().map_err(|_| refusal())?);
    let is_in = |id: BusId| {
        let bus = &network.buses[index.position_of(id)];
        figure(bus) == number && bus.kind != BusKind::Isolated
    };
    let mut transformers = rustc_hash::FxHashSet::default();
    let elements: Vec<Element> = match what {
        "branch" | "line" => {
            let live =
                network.corridors.iter().enumerate().filter(|(_, own)| own.in_service && own.existing > 0);
            let inside =
                live.filter(|(_, own)| is_in(own.from)).filter_map(|(at, own)| match own.transformer {
                    Some(whole) => transformers.insert(whole).then_some(Element::Transformer(at)),
                    None => (is_in(own.to) && !own.breaker).then_some(Element::Circuit(at, 0)),
                });
            inside.collect()
        }
        "machine" | "unit" => {
            let units =
                network.units.iter().enumerate().filter(|(_, unit)| unit.in_service && is_in(unit.bus));
            units.map(|(at, _)| Element::Unit(at)).collect()
        }
        "bus" => network.buses.iter().map(|bus| bus.id).filter(|&bus| is_in(bus)).map(Element::Bus).collect(),
        _ => return Err(refusal()),
    };
    if elements.is_empty() {
        return Err(format!("{statement} finds nothing in service."));
    }
    Ok(elements.into_iter().map(|element| index.contingency(index.word(element), &[element])).collect())
}
