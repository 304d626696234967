//! Tables of MATPOWER or RTS-GMLC that have lost a column, or gained one of ours. The general reader takes
//! them, and gets from here what it cannot read: the base and the costs.

use super::frame::Bundle;
use super::{matpower, rts};
use crate::formats::draft::Draft;
use crate::formats::error::Parsed;
use crate::formats::sheets;
use crate::formats::table::{Cell, Sheet};

/// Tables that no tool has had a hand in pass through as they are.
pub fn read(mut bundle: Bundle) -> Parsed<Draft> {
    if let Some(base) = matpower::loose_base(&mut bundle)? {
        let text = |text: &str| Cell::Text(text.into());
        let rows = vec![vec![text("setting"), text("value")], vec![text("base_mva"), Cell::Number(base)]];
        bundle.sheets.insert(0, Sheet::of_rows("baseMVA".into(), "settings", rows));
    }
    let (source, costs) = match matpower::loose_costs(&mut bundle)? {
        costs if costs.is_empty() => {
            ("RTS-GMLC's fuel prices and heat rates", rts::loose_costs(&mut bundle)?)
        }
        costs => ("MATPOWER's gencost", costs),
    };
    let mut draft = sheets::read(bundle.sheets)?;
    let Draft { network, report, .. } = &mut draft;
    report.assumed.append(&mut bundle.notes);
    let (rows, count) = (costs.len(), network.units.len());
    if rows == 0 {
        return Ok(draft);
    }
    if rows != count && rows != 2 * count {
        report
            .warnings
            .push(format!("The costs in {source} are not used: they are for {rows} units, not {count}."));
        return Ok(draft);
    }
    // A second row for each unit prices its reactive power.
    for (row, cost) in costs.into_iter().enumerate() {
        let unit = &mut network.units[row % count];
        let own = if row < count { &mut unit.cost } else { &mut unit.reactive_cost };
        *own = own.take().or(cost);
    }
    report.assumed.push(format!(
        "The tables lack one of their tool's columns or have one of ours, so they are read as general tables. A unit \
         with no cost of its own has that of {source}."
    ));
    Ok(draft)
}
