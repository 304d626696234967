//! What MATPOWER's tables have no column for, in tables that run beside them. NaN stands for none.

use super::among;
use super::case::{Case, Row, Table};
use super::rows::load_ratio;
use crate::formats::error::Parsed;
use crate::network::{Bus, Corridor, Link, Unit, UnitKind};

/// One such table.
pub struct Extra {
    /// Its name, and the one that it takes if another tool has a table of the first.
    pub names: [&'static str; 2],
    pub titles: &'static str,
    /// So many of the first columns are written even if they are empty.
    pub fixed: usize,
}

pub const BUSES: Extra =
    Extra { names: ["bus_extra", "bus_gridwright"], titles: "x y emergency_vmin emergency_vmax", fixed: 2 };
pub const UNITS: Extra = Extra {
    names: ["gen_extra", "gen_gridwright"],
    titles: "subtransient wind regulated_bus regulated_pu reactive_share mvar_per_mw",
    fixed: 2,
};
pub const BRANCHES: Extra = Extra {
    names: ["branch_extra", "branch_gridwright"],
    titles: "construction_cost outages_per_year outage_hours breaker three_winding from_gs to_gs from_bs to_bs",
    fixed: 3,
};
pub const LINKS: Extra = Extra {
    names: ["dcline_extra", "dcline_gridwright"],
    titles: "from_mvar_per_mw to_mvar_per_mw from_set_pu to_set_pu",
    fixed: 2,
};

impl Extra {
    /// Its name in a case. A table is ours only if it names its columns, and all of them are ours.
    pub fn name_in(&self, case: &Case) -> Option<&'static str> {
        let is_ours = |titles: &str| titles.split_whitespace().all(|title| among(self.titles, title));
        self.names.into_iter().find(|name| case.titles_of(name).is_some_and(is_ours))
    }

    pub fn table<'s>(&self, case: &Case<'s>) -> Parsed<Table<'s>> {
        case.labelled_table(self.name_in(case).unwrap_or_default(), "")
    }

    /// The titles and rows without the columns that are empty, but for the first `fixed`.
    pub fn filled(&self, rows: &[Vec<Option<f64>>], fixed: usize) -> (String, Vec<Vec<f64>>) {
        let is_filled =
            |&(column, _): &(usize, &str)| column < fixed || rows.iter().any(|row| row[column].is_some());
        let (columns, titles): (Vec<usize>, Vec<&str>) =
            self.titles.split(' ').enumerate().filter(is_filled).unzip();
        let cells =
            |row: &Vec<Option<f64>>| columns.iter().map(|&column| row[column].unwrap_or(f64::NAN)).collect();
        (titles.join(" "), rows.iter().map(cells).collect())
    }
}

fn unless_zero(value: f64) -> Option<f64> {
    Some(value).filter(|&value| value != 0.0)
}

pub fn of_bus(bus: &Bus) -> Vec<Option<f64>> {
    let [x, y] = [0, 1].map(|axis| bus.position.map(|position| position[axis]));
    vec![x, y, bus.emergency_vmin_pu, bus.emergency_vmax_pu]
}

pub fn add_to_bus(bus: &mut Bus, row: Row) {
    bus.position = row.optional("x").zip(row.optional("y")).map(Into::into);
    (bus.emergency_vmin_pu, bus.emergency_vmax_pu) =
        (row.optional("emergency_vmin"), row.optional("emergency_vmax"));
}

pub fn of_unit(unit: &Unit) -> Vec<Option<f64>> {
    vec![
        unit.subtransient_pu,
        Some((unit.kind == UnitKind::Wind).into()),
        unit.regulated_bus.map(|bus| bus.0.into()),
        unit.regulated_bus.map(|_| unit.v_set_pu),
        Some(unit.reactive_share).filter(|&share| share != Unit::default().reactive_share),
        unit.mvar_per_mw.filter(|&ratio| Some(ratio) != load_ratio(unit)),
    ]
}

pub fn add_to_unit(unit: &mut Unit, row: Row) -> Parsed<()> {
    unit.subtransient_pu = row.optional("subtransient");
    if row.optional("wind") == Some(1.0) {
        unit.kind = UnitKind::Wind;
    }
    if row.optional("regulated_bus").is_some() {
        (unit.regulated_bus, unit.v_set_pu) = (Some(row.bus("regulated_bus")?), row.number("regulated_pu")?);
    }
    unit.reactive_share = row.optional("reactive_share").unwrap_or(unit.reactive_share);
    unit.mvar_per_mw = row.optional("mvar_per_mw").or(unit.mvar_per_mw);
    Ok(())
}

pub fn of_corridor(c: &Corridor) -> Vec<Option<f64>> {
    let kind = [c.breaker.then_some(1.0), c.transformer.map(f64::from)];
    let shunts = [c.gs_mw, c.bs_mvar].map(|ends| ends.map(unless_zero));
    [&[Some(c.cost), c.outages_per_year, c.outage_hours][..], &kind, shunts.as_flattened()].concat()
}

pub fn add_to_corridor(corridor: &mut Corridor, row: Row) -> Parsed<()> {
    let or_zero = |title| row.optional(title).unwrap_or(0.0);
    corridor.cost = or_zero("construction_cost");
    (corridor.outages_per_year, corridor.outage_hours) =
        (row.optional("outages_per_year"), row.optional("outage_hours"));
    corridor.breaker = or_zero("breaker") != 0.0;
    corridor.transformer = row.optional("three_winding").map(|_| row.whole("three_winding")).transpose()?;
    (corridor.gs_mw, corridor.bs_mvar) =
        (["from_gs", "to_gs"].map(or_zero), ["from_bs", "to_bs"].map(or_zero));
    Ok(())
}

/// `written` are the set points in MATPOWER's own columns.
pub fn of_link((link, written): (&Link, [f64; 2])) -> Vec<Option<f64>> {
    [link.mvar_per_mw, [0, 1].map(|end| Some(link.v_set_pu[end]).filter(|&own| own != written[end]))].concat()
}

pub fn add_to_link(link: &mut Link, row: Row) {
    for (end, side) in ["from", "to"].into_iter().enumerate() {
        link.mvar_per_mw[end] = row.optional(&format!("{side}_mvar_per_mw"));
        link.v_set_pu[end] = row.optional(&format!("{side}_set_pu")).unwrap_or(link.v_set_pu[end]);
        if link.mvar_per_mw[end].is_some() {
            (link.qmin_mvar[end], link.qmax_mvar[end]) = (None, None);
        }
    }
}
