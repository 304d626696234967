//! MATPOWER's table of changes: label, probability, table, row, column, kind of change, value.

use super::index::{Element, Index};
use crate::formats::draft::whole;
use crate::formats::error::{FormatError, Parsed};
use crate::formats::matlab::{Script, Value};
use crate::formats::text::number_text;
use crate::study::NamedContingency;
use rustc_hash::FxHashMap;

const COLUMNS: usize = 7;
const TABLES: [&str; 3] = ["bus", "gen", "branch"];

/// Whether some line starts a function or a MATLAB table.
pub fn recognises(text: &str) -> bool {
    text.lines().filter_map(|line| line.split_once('=')).any(|(target, value)| {
        let is_name = target.trim().chars().all(|c| c.is_ascii_alphanumeric() || "_.".contains(c));
        target.trim_start().starts_with("function ") || is_name && value.trim_start().starts_with('[')
    })
}

pub fn read(text: &str, index: &mut Index) -> Parsed<Vec<NamedContingency>> {
    let script = Script::run(text)?;
    let names = [script.signature.map_or("", |signature| signature.0), "chgtab", "contab"];
    let changes = match names.into_iter().find_map(|name| script.variables.get(name)) {
        Some(Value::Numbers(changes)) if changes.columns == COLUMNS || changes.cells.is_empty() => changes,
        Some(Value::Unknown(cause)) => return Err(FormatError::clone(cause)),
        _ => {
            return Err(FormatError::new(
                "This MATLAB file gives no table of changes, with 7 columns, as chgtab or contab.",
            ));
        }
    };
    let rows = elements_by_row(index);
    let mut groups: Vec<(f64, Vec<Element>)> = Vec::new();
    let mut group_of = FxHashMap::default();
    for at in (0..changes.rows).filter(|_| changes.columns > 0) {
        let (place, cells) = (script.place_of_row(changes, at), changes.cells_of(at));
        // Replacing or scaling a status by 0, or replacing a bus's type by 4.
        let table = match [cells[2], cells[4], cells[5], cells[6]] {
            [1.0, 2.0, 1.0, 4.0] => 0,
            [2.0, 8.0, 1.0 | 2.0, 0.0] => 1,
            [3.0, 11.0, 1.0 | 2.0, 0.0] => 2,
            _ => {
                return Err(place.error(format!(
                    "Change {} is no outage. A contingency may set BR_STATUS or GEN_STATUS to 0, or BUS_TYPE to 4.",
                    at + 1
                )));
            }
        };
        let element = whole(cells[3]).and_then(|row| rows[table].get(&row)).ok_or_else(|| {
            place.error(format!(
                "The network has no row {} in its {} table.",
                number_text(cells[3]),
                TABLES[table]
            ))
        })?;
        let group = *group_of.entry(cells[0].to_bits()).or_insert(groups.len());
        groups.extend((group == groups.len()).then(|| (cells[0], Vec::new())));
        groups[group].1.push(*element);
        if cells[1] != 0.0 {
            index.assumed.insert("The probabilities of the listed contingencies are not used.".into());
        }
    }
    Ok(groups.iter().map(|(label, elements)| index.contingency(number_text(*label), elements)).collect())
}

/// For each of [`TABLES`]. A network that came from no MATPOWER file has the rows of its export.
fn elements_by_row(index: &mut Index) -> [FxHashMap<u32, Element>; 3] {
    let network = index.network;
    let has_rows = network.buses.iter().any(|bus| bus.row.is_some());
    if !has_rows {
        index.assumed.insert(
            "The network is from no MATPOWER file, so the list's rows are those of its export.".into(),
        );
    }
    let by_row = |elements: &mut dyn Iterator<Item = (Element, Option<u32>)>| {
        let rows = elements
            .zip(1..)
            .map(|((element, row), place)| Some((if has_rows { row? } else { place }, element)));
        rows.flatten().collect()
    };
    let mut circuits = network.corridors.iter().enumerate().flat_map(|(corridor, own)| {
        (0..own.existing as usize).map(move |at| (Element::Circuit(corridor, at), own.rows.get(at).copied()))
    });
    [
        by_row(&mut network.buses.iter().map(|bus| (Element::Bus(bus.id), bus.row))),
        by_row(&mut network.units.iter().enumerate().map(|(unit, own)| (Element::Unit(unit), own.row))),
        by_row(&mut circuits),
    ]
}
