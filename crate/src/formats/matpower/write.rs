//! Writes a network as a MATPOWER case, with every number exact.

use super::extras::{self, Extra};
use super::kept::Kept;
use super::rows::{branch_row, circuits, link_voltages, tables};
use super::syntax::{File, identifier, literal};
use super::{BRANCH, COST, among};
use crate::formats::matlab::{SWITCHES, Value};
use crate::formats::text::number_text;
use crate::network::{Corridor, Network, UnitKind};
use std::collections::BTreeMap;
use std::iter::repeat_n;
use std::rc::Rc;

/// The fields that are written from the network alone, whatever the kept text holds.
const OWN_FIELDS: &str = "version baseMVA bus gen branch gencost dcline dclinecost ne_branch title cost_unit \
    dollars_per_cost_unit";

/// A case in format version 2, with one row for each circuit. `function` names its function.
pub fn write_matpower(network: &Network, function: &str) -> String {
    let mut file = File(format!("function mpc = {}\n", identifier(function)));
    file.comment(&network.provenance);
    file.0 += &format!("\nmpc.version = '2';\nmpc.baseMVA = {};\n", number_text(network.base_mva));
    let mut tables = tables(network);
    let kept = Kept::of(network, &tables);
    for table in tables.iter_mut().filter(|table| table.name != "dcline" || !table.cells.is_empty()) {
        kept.restore(table);
        file.table(table.name, table.titles, &table.cells);
        if !table.costs.is_empty() {
            file.table(&format!("{}cost", table.name), COST, &table.costs);
        }
    }
    write_candidates(&mut file, network);
    let mut fields = kept.fields(&tables);
    write_extras(&mut file, network, &fields);
    add_names(network, &mut fields);
    let switched_on = fields.remove(SWITCHES);
    for (name, value) in fields.iter().filter(|(name, _)| !among(OWN_FIELDS, name)) {
        file.0 += "\n";
        file.assign(&format!("mpc.{}", identifier(name)), value, &|field| kept.titles_of(field));
    }
    file.0 += &format!(
        "\nmpc.title = {};\nmpc.cost_unit = {};\nmpc.dollars_per_cost_unit = {};\n",
        literal(&network.name),
        literal(&network.cost_unit),
        number_text(network.dollars_per_cost_unit)
    );
    // MATPOWER ignores links, reserves and the like until they are switched on.
    let is_on = |name: &str| matches!(&switched_on, Some(Value::Struct(on)) if on.contains_key(name));
    let others = ["reserves", "iflims", "softlims"].into_iter().filter(|name| is_on(name));
    for name in (!network.links.is_empty()).then_some("dcline").into_iter().chain(others) {
        file.0 += &format!("mpc = toggle_{name}(mpc, 'on');\n");
    }
    file.0
}

fn write_candidates(file: &mut File, network: &Network) {
    let offered = network.corridors.iter().flat_map(|corridor| repeat_n(corridor, corridor.max_new as usize));
    let (titles, extras) =
        extras::BRANCHES.filled(&offered.clone().map(extras::of_corridor).collect::<Vec<_>>(), 1);
    let rows: Vec<_> =
        offered.zip(extras).map(|(corridor, extra)| [branch_row(corridor), extra].concat()).collect();
    if !rows.is_empty() {
        file.table("ne_branch", &format!("{BRANCH} {titles}"), &rows);
    }
}

fn write_extras(file: &mut File, network: &Network, theirs: &BTreeMap<String, Value>) {
    // `plain` is a column that is never empty, and tells nothing unless `is_needed`.
    let mut write = |extra: &Extra, rows: Vec<Vec<Option<f64>>>, plain: Option<usize>, is_needed: bool| {
        let tells = |row: &Vec<Option<f64>>| (0..row.len()).any(|at| row[at].is_some() && Some(at) != plain);
        if is_needed || rows.iter().any(tells) {
            let (titles, rows) = extra.filled(&rows, extra.fixed);
            file.table(extra.names[usize::from(theirs.contains_key(extra.names[0]))], &titles, &rows);
        }
    };
    let Network { buses, units, links, dispatches, .. } = network;
    let standing: Vec<&Corridor> = circuits(network).into_iter().map(|circuit| circuit.0).collect();
    let is_priced = standing.iter().any(|corridor| corridor.max_new == 0 && corridor.cost != 0.0);
    let has_wind = units.iter().any(|unit| unit.kind == UnitKind::Wind);
    write(&extras::BRANCHES, standing.into_iter().map(extras::of_corridor).collect(), Some(0), is_priced);
    write(&extras::BUSES, buses.iter().map(extras::of_bus).collect(), None, false);
    write(&extras::UNITS, units.iter().map(extras::of_unit).collect(), Some(1), has_wind);
    write(
        &extras::LINKS,
        links.iter().zip(link_voltages(network)).map(extras::of_link).collect(),
        None,
        false,
    );
    if !dispatches.is_empty() {
        let outputs: Vec<_> = dispatches.iter().map(|dispatch| dispatch.unit_mw.clone()).collect();
        file.table("dispatch", "MW of each unit", &outputs);
    }
}

/// Where the file had a table of several columns under the same name, ours take the place of its first text.
fn add_names(network: &Network, fields: &mut BTreeMap<String, Value>) {
    let Network { buses, units, links, dispatches, .. } = network;
    let circuit_ids =
        circuits(network).into_iter().map(|(own, at)| own.circuit_ids.get(at).map_or("", |id| id));
    let lists: [(&str, Vec<&str>); 6] = [
        ("bus_name", buses.iter().map(|bus| &*bus.name).collect()),
        ("gen_name", units.iter().map(|unit| &*unit.name).collect()),
        ("gen_id", units.iter().map(|unit| &*unit.id).collect()),
        ("branch_id", circuit_ids.collect()),
        ("dcline_name", links.iter().map(|link| &*link.name).collect()),
        ("dispatch_name", dispatches.iter().map(|dispatch| &*dispatch.name).collect()),
    ];
    for (field, names) in lists {
        if names.iter().all(|name| name.is_empty()) && (field != "dispatch_name" || names.is_empty()) {
            continue;
        }
        let mut rows = match fields.get(field) {
            Some(Value::Cells(rows)) if rows.len() == names.len() => rows.to_vec(),
            _ => vec![vec![Value::Text("".into())]; names.len()],
        };
        for (row, name) in rows.iter_mut().zip(names) {
            let first = row.iter_mut().find(|cell| matches!(cell, Value::Text(_)));
            first.into_iter().for_each(|cell| *cell = Value::Text(name.into()));
        }
        fields.insert(field.into(), Value::Cells(Rc::new(rows)));
    }
}
