//! From a network to tables that read back as the same network.

use super::fields::*;
use crate::formats::error::FormatError;
use crate::formats::table::{self, Cell};
use crate::formats::text::number_text;
use crate::network::{Bus, BusId, Corridor, CostCurve, Link, Network, Unit};

type Rows = Vec<Vec<Cell>>;

/// Each table's name and its text as CSV.
pub fn write_tables(network: &Network) -> Result<Vec<(&'static str, String)>, FormatError> {
    tables(network).into_iter().map(|(name, rows)| Ok((name, table::write_csv(&rows)?))).collect()
}

/// One XLSX workbook, with a sheet for each table.
pub fn write_workbook(network: &Network) -> Result<Vec<u8>, FormatError> {
    table::write_workbook(&tables(network))
}

fn tables(network: &Network) -> Vec<(&'static str, Rows)> {
    let settings = [
        ("name", text(&network.name)),
        ("base_mva", Cell::Number(network.base_mva)),
        ("cost_unit", text(&network.cost_unit)),
        ("dollars_per_cost_unit", Cell::Number(network.dollars_per_cost_unit)),
        ("circuit_shunts_in_dc", if network.circuit_shunts_in_dc { text("") } else { number(0) }),
        ("provenance", text(&network.provenance)),
    ];
    let mut units = rows(&network.units, unit_cells);
    for dispatch in &network.dispatches {
        let outputs = dispatch.unit_mw.iter().map(|&mw| Cell::Number(mw));
        let column = std::iter::once(Cell::Text(format!("{DISPATCH}{}", dispatch.name))).chain(outputs);
        units.iter_mut().zip(column).for_each(|(row, cell)| row.push(cell));
    }
    let mut buses = rows(&network.buses, bus_cells);
    if !network.profiles.is_empty() {
        add_profile_names(&mut buses, network.buses.iter().map(|bus| &bus.profile).collect());
        add_profile_names(&mut units, network.units.iter().map(|unit| &unit.profile).collect());
    }
    let mut tables =
        vec![("buses", buses), ("branches", rows(&network.corridors, corridor_cells)), ("units", units)];
    tables.extend((!network.links.is_empty()).then(|| ("links", rows(&network.links, link_cells))));
    tables.extend((!network.profiles.is_empty()).then(|| ("profiles", profile_rows(network))));
    let header = vec![text(SETTING.title), text(VALUE.title)];
    let settings = settings
        .into_iter()
        .filter(|setting| setting.1 != text(""))
        .map(|(name, value)| vec![text(name), value]);
    tables.push(("settings", std::iter::once(header).chain(settings).collect()));
    tables
}

fn add_profile_names(rows: &mut Rows, names: Vec<&Option<String>>) {
    let names = names.into_iter().map(|name| name.as_deref().unwrap_or_default());
    rows.iter_mut()
        .zip([PROFILE.title].into_iter().chain(names))
        .for_each(|(row, name)| row.push(text(name)));
}

fn profile_rows(network: &Network) -> Rows {
    let weights = Some((WEIGHT.title.to_string(), &network.profile_weights)).filter(|own| !own.1.is_empty());
    let profiles = network.profiles.iter().map(|(name, shares)| (format!("{PROFILE_OF}{name}"), shares));
    let mut rows = vec![vec![text(HOUR.title)]];
    rows.extend((1..=network.hour_count() as u32).map(|hour| vec![number(hour)]));
    for (title, values) in weights.into_iter().chain(profiles) {
        let column = [Cell::Text(title)].into_iter().chain(values.iter().copied().map(Cell::Number));
        rows.iter_mut().zip(column).for_each(|(row, cell)| row.push(cell));
    }
    rows
}

fn rows<T: Default>(items: &[T], cells: fn(&T) -> Vec<(Field, Cell)>) -> Rows {
    let header = cells(&T::default()).into_iter().map(|(field, _)| text(field.title)).collect();
    let body = items.iter().map(|item| cells(item).into_iter().map(|(_, cell)| cell).collect());
    std::iter::once(header).chain(body).collect()
}

fn text(text: &str) -> Cell {
    Cell::Text(text.into())
}

fn number(value: impl Into<f64>) -> Cell {
    Cell::Number(value.into())
}

fn optional(value: Option<f64>) -> Cell {
    value.map_or(text(""), Cell::Number)
}

fn bus(id: BusId) -> Cell {
    number(id.0)
}

fn word(variant: impl std::fmt::Debug) -> Cell {
    Cell::Text(format!("{variant:?}").to_lowercase())
}

fn curve(curve: Option<&CostCurve>) -> Cell {
    let words: Vec<String> = match curve {
        None => Vec::new(),
        Some(CostCurve::Polynomial(terms)) => terms.iter().map(|&term| number_text(term)).collect(),
        Some(CostCurve::Piecewise(points)) => {
            points.iter().map(|point| point.map(number_text).join(":")).collect()
        }
    };
    Cell::Text(words.join(" "))
}

/// A cost of up to three terms has a column for each. Any other goes in one cell.
fn cost_cells(cost: &Option<CostCurve>) -> Vec<(Field, Cell)> {
    let (terms, other) = match cost {
        Some(CostCurve::Polynomial(terms)) if terms.len() <= COST_TERMS.len() => (&terms[..], None),
        other => (&[][..], other.as_ref()),
    };
    let padded =
        std::iter::repeat_n(None, COST_TERMS.len() - terms.len()).chain(terms.iter().copied().map(Some));
    COST_TERMS.into_iter().zip(padded.map(optional)).chain([(COST_CURVE, curve(other))]).collect()
}

fn bus_cells(b: &Bus) -> Vec<(Field, Cell)> {
    vec![
        (BUS, bus(b.id)),
        (NAME, text(&b.name)),
        (BUS_TYPE, word(b.kind)),
        (PD, number(b.pd_mw)),
        (QD, number(b.qd_mvar)),
        (BASE_KV, number(b.base_kv)),
        (VMIN, number(b.vmin_pu)),
        (VMAX, number(b.vmax_pu)),
        (EAST, optional(b.position.map(|at| at[0]))),
        (NORTH, optional(b.position.map(|at| -at[1]))),
        (GS, number(b.gs_mw)),
        (BS, number(b.bs_mvar)),
        (VM, number(b.vm_pu)),
        (VA, number(b.va_deg)),
        (AREA, number(b.area)),
        (ZONE, number(b.zone)),
        (EMERGENCY_VMIN, optional(b.emergency_vmin_pu)),
        (EMERGENCY_VMAX, optional(b.emergency_vmax_pu)),
    ]
}

fn corridor_cells(c: &Corridor) -> Vec<(Field, Cell)> {
    vec![
        (FROM, bus(c.from)),
        (TO, bus(c.to)),
        (EXISTING, number(c.existing)),
        (MAX_NEW, number(c.max_new)),
        (COST, number(c.cost)),
        (R, number(c.r_pu)),
        (X, number(c.x_pu)),
        (B, number(c.b_pu)),
        (RATING, optional(c.rating_mva)),
        (TAP, number(c.tap)),
        (SHIFT, number(c.shift_deg)),
        (ANGLE_MIN, optional(c.angle_min_deg)),
        (ANGLE_MAX, optional(c.angle_max_deg)),
        (IN_SERVICE, number(c.in_service)),
        (OUTAGE_RATE, optional(c.outages_per_year)),
        (OUTAGE_HOURS, optional(c.outage_hours)),
        (RATING_B, optional(c.rating_b_mva)),
        (RATING_C, optional(c.rating_c_mva)),
        (END_SHUNTS[0][0], number(c.gs_mw[0])),
        (END_SHUNTS[0][1], number(c.bs_mvar[0])),
        (END_SHUNTS[1][0], number(c.gs_mw[1])),
        (END_SHUNTS[1][1], number(c.bs_mvar[1])),
        (BREAKER, number(c.breaker)),
        (TRANSFORMER, optional(c.transformer.map(f64::from))),
        (CIRCUIT_IDS, text(&c.circuit_ids.join(ID_MARK))),
    ]
}

fn unit_cells(unit: &Unit) -> Vec<(Field, Cell)> {
    let output = vec![
        (BUS, bus(unit.bus)),
        (UNIT_KIND, word(unit.kind)),
        (P, number(unit.p_mw)),
        (PMIN, unit.pmin_mw.map_or(text("none"), Cell::Number)),
        (PMAX, optional(unit.pmax_mw)),
        (Q, number(unit.q_mvar)),
        (QMIN, optional(unit.qmin_mvar)),
        (QMAX, optional(unit.qmax_mvar)),
        (V_SET, number(unit.v_set_pu)),
    ];
    let machine = vec![
        (REACTIVE_COST_CURVE, curve(unit.reactive_cost.as_ref())),
        (MACHINE_BASE, optional(unit.base_mva)),
        (SUBTRANSIENT, optional(unit.subtransient_pu)),
        (IN_SERVICE, number(unit.in_service)),
        (OWN_NAME, text(&unit.name)),
        (UNIT_ID, text(&unit.id)),
        (REGULATED_BUS, unit.regulated_bus.map_or(text(""), bus)),
        (REACTIVE_SHARE, number(unit.reactive_share)),
        (POWER_FACTOR, optional(unit.mvar_per_mw)),
    ];
    [output, cost_cells(&unit.cost), machine].concat()
}

fn link_cells(link: &Link) -> Vec<(Field, Cell)> {
    let mut cells = vec![
        (FROM, bus(link.from)),
        (TO, bus(link.to)),
        (P, number(link.p_mw)),
        (PMIN, optional(link.pmin_mw)),
        (PMAX, optional(link.pmax_mw)),
        (LOSS, number(link.loss_mw)),
        (LOSS_SHARE, number(link.loss_share)),
        (IN_SERVICE, number(link.in_service)),
    ];
    for (end, fields) in LINK_ENDS.into_iter().enumerate() {
        let values =
            [Some(link.q_mvar[end]), link.qmin_mvar[end], link.qmax_mvar[end], Some(link.v_set_pu[end])];
        cells.extend(fields.into_iter().zip(values.map(optional)));
        cells.push((LINK_POWER_FACTORS[end], optional(link.mvar_per_mw[end])));
    }
    [cells, cost_cells(&link.cost), vec![(OWN_NAME, text(&link.name))]].concat()
}
