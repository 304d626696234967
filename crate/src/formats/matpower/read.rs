//! From a case's tables to a network.

use super::case::{Case, Row, Table};
use super::{BRANCH, BRANCH_EXTRA, BUS, BUS_EXTRA, CANDIDATE, COST, DCLINE, GEN, GEN_EXTRA};
use crate::formats::SourceFormat;
use crate::formats::draft::{Draft, bus_kind, whole};
use crate::formats::error::{FormatError, Parsed};
use crate::formats::matlab::Script;
use crate::formats::report::listed;
use crate::network::{Bus, Corridor, CostCurve, Link, NamedDispatch, Unit, UnitKind};
use crate::wording::counted;

const USED_FIELDS: &str = "version baseMVA bus gen branch gencost ne_branch dcline dclinecost bus_name \
    bus_extra gen_extra branch_extra title cost_unit dollars_per_cost_unit dispatch dispatch_name";
/// Fields of other tools that hold equipment, so that leaving them out changes the flows.
const EQUIPMENT_FIELDS: &str = "dcbus busdc dcconv convdc dcbranch branchdc storage switch bus3p";
/// Stands in for a highest voltage of `Inf`.
const HIGHEST_VOLTAGE: f64 = 10.0;
const MOST_PROVENANCE_LINES: usize = 40;

/// Whether some line starts a function, or assigns a case's field.
pub fn recognises(text: &str) -> bool {
    text.lines().map(str::trim_start).any(|line| {
        let target = line.split_once('=').map(|(target, _)| target.trim_end());
        let field = target.and_then(|target| target.rsplit('.').next());
        matches!(field, Some("bus" | "baseMVA")) || line.starts_with("function ") && target.is_some()
    })
}

pub fn read(text: &str) -> Parsed<Draft> {
    let script = Script::run(text)?;
    let case = Case::of(&script)?;
    let mut draft = Draft::new(SourceFormat::Matpower);
    for name in ["baseMVA", "bus", "gen", "branch"] {
        case.numbers(name)?.ok_or_else(|| {
            FormatError::new(format!("This is not a whole MATPOWER case: it has no \"{name}\"."))
        })?;
    }
    let scalar = |name: &str| -> Parsed<Option<f64>> {
        let number = case.numbers(name)?.map(|matrix| matrix.scalar());
        number.transpose().map_err(|_| FormatError::new(format!("\"{name}\" must be a single number.")))
    };
    let network = &mut draft.network;
    network.name =
        case.text("title").or(script.signature.map(|signature| signature.1.into())).unwrap_or_default();
    network.provenance = opening_comment(text);
    network.base_mva = scalar("baseMVA")?.unwrap_or_default();
    network.cost_unit = case.text("cost_unit").unwrap_or_default();
    network.dollars_per_cost_unit = scalar("dollars_per_cost_unit")?.unwrap_or(1.0);
    read_buses(&case, &mut draft)?;
    read_units(&case, &mut draft)?;
    read_corridors(&case, &mut draft)?;
    read_links(&case, &mut draft)?;
    report_unused(&case, &script, &mut draft);
    Ok(draft)
}

/// The help text: the first run of comment lines.
fn opening_comment(text: &str) -> String {
    let lines =
        text.lines().map(str::trim).skip_while(|line| line.is_empty() || line.starts_with("function"));
    let comments = lines.map_while(|line| line.strip_prefix('%')).take(MOST_PROVENANCE_LINES);
    comments.flat_map(|line| line.trim_matches('%').split_whitespace()).collect::<Vec<_>>().join(" ")
}

/// A table that runs beside another. If rows have since been added to either, it no longer applies.
fn beside<'t>(extra: &'t Table, main: &Table, index: usize) -> Option<Row<'t>> {
    extra.row(index).filter(|_| extra.len() == main.len())
}

fn read_buses(case: &Case, draft: &mut Draft) -> Parsed<()> {
    let (table, extra) = (case.table("bus", BUS)?, case.table("bus_extra", BUS_EXTRA)?);
    let mut names = case.names("bus_name");
    if case.fields.contains_key("bus_name") && names.len() != table.len() {
        draft.report.left_out.push("The bus names, which do not match the buses one for one.".into());
        names.clear();
    }
    let mut names = names.into_iter();
    for (index, row) in table.rows().enumerate() {
        let code = row.whole("type")?;
        let label = |title| Ok::<_, FormatError>(whole(row.number(title)?).unwrap_or(1));
        let bus = Bus {
            id: row.bus("bus_i")?,
            name: names.next().unwrap_or_default(),
            kind: bus_kind(code)
                .ok_or_else(|| row.error(format_args!("type is {code}, but must be 1 to 4")))?,
            pd_mw: row.number("Pd")?,
            qd_mvar: row.number("Qd")?,
            gs_mw: row.number("Gs")?,
            bs_mvar: row.number("Bs")?,
            area: label("area")?,
            vm_pu: row.number("Vm")?,
            va_deg: row.number("Va")?,
            base_kv: row.number("baseKV")?,
            zone: label("zone")?,
            vmax_pu: row.limit("Vmax")?.unwrap_or(HIGHEST_VOLTAGE),
            vmin_pu: row.limit("Vmin")?.unwrap_or(0.0),
            position: beside(&extra, &table, index)
                .and_then(|row| Some([row.optional("x")?, row.optional("y")?])),
            ..Bus::default()
        };
        draft.add_bus(bus, row.place)?;
    }
    Ok(())
}

fn read_units(case: &Case, draft: &mut Draft) -> Parsed<()> {
    let (table, extra) = (case.table("gen", GEN)?, case.table("gen_extra", GEN_EXTRA)?);
    let costs = case.table("gencost", COST)?;
    let count = table.len();
    if ![0, count, 2 * count].contains(&costs.len()) {
        let (rows, units) = (counted(costs.len(), "row"), counted(count, "unit"));
        draft.report.warnings.push(format!(
            "gencost has {rows} for {units}. They are matched in order, and a unit without one is free."
        ));
    }
    for (index, row) in table.rows().enumerate() {
        let extra = |title| beside(&extra, &table, index)?.optional(title);
        let unit = Unit {
            bus: row.bus("bus")?,
            kind: if extra("wind") == Some(1.0) { UnitKind::Wind } else { UnitKind::Thermal },
            p_mw: row.number("Pg")?,
            q_mvar: row.number("Qg")?,
            qmax_mvar: row.limit("Qmax")?,
            qmin_mvar: row.limit("Qmin")?,
            v_set_pu: row.number("Vg")?,
            base_mva: row.optional("mBase"),
            in_service: row.number("status")? > 0.0,
            pmax_mw: row.limit("Pmax")?,
            pmin_mw: row.limit("Pmin")?,
            subtransient_pu: extra("subtransient"),
            cost: cost_curve(costs.row(index))?,
            reactive_cost: cost_curve(costs.row(count + index).filter(|_| costs.len() == 2 * count))?,
            ..Unit::default()
        };
        draft.add_unit(unit, row.place)?;
    }
    let sloped = |row: &Row| row.optional("Pc1") != row.optional("Pc2");
    if table.rows().any(|row| sloped(&row)) {
        draft
            .report
            .left_out
            .push("Sloped capability curves: each unit keeps its plain reactive limits.".into());
    }
    if draft.network.units.iter().any(|unit| unit.pmax_mw == Some(0.0) && unit.pmin_mw < Some(0.0)) {
        draft
            .report
            .assumed
            .push("Dispatchable loads are units with negative output and a free power factor.".into());
    }
    let outputs = case.table("dispatch", "")?;
    for (name, row) in case.names("dispatch_name").into_iter().zip(outputs.rows()) {
        draft.network.dispatches.push(NamedDispatch { name, unit_mw: row.cells.into() });
    }
    Ok(())
}

/// Reads a cost row by its count column, so that padding is ignored. A count of 0 is no cost.
fn cost_curve(row: Option<Row>) -> Parsed<Option<CostCurve>> {
    let Some(row) = row else { return Ok(None) };
    let (model, count) = (row.whole("model")?, row.whole("n")? as usize);
    let needed = if model == 1 { count.saturating_mul(2) } else { count };
    let values = row.cells[4..].get(..needed).filter(|values| values.iter().all(|value| value.is_finite()));
    let values = values
        .ok_or_else(|| row.error(format_args!("n is {count}, so {needed} finite numbers must follow")))?;
    match model {
        1 | 2 if count == 0 => Ok(None),
        1 => {
            let mut points: Vec<[f64; 2]> = values.chunks(2).map(|point| [point[0], point[1]]).collect();
            points.dedup();
            if points.windows(2).any(|pair| pair[0][0] >= pair[1][0]) {
                return Err(row.error("the outputs of the points must rise"));
            }
            Ok(Some(match points[..] {
                [[_, cost]] => CostCurve::Polynomial(vec![cost]),
                _ => CostCurve::Piecewise(points),
            }))
        }
        2 => Ok(Some(CostCurve::Polynomial(values.into()))),
        _ => {
            Err(row
                .error(format_args!("model is {model}, but must be 1 (piecewise linear) or 2 (polynomial)")))
        }
    }
}

fn read_corridors(case: &Case, draft: &mut Draft) -> Parsed<()> {
    let (table, extra) = (case.table("branch", BRANCH)?, case.table("branch_extra", BRANCH_EXTRA)?);
    for (index, row) in table.rows().enumerate() {
        row.number("br_status")?;
        draft.add_branch(corridor(row, beside(&extra, &table, index))?, row.place)?;
    }
    for row in case.labelled_table("ne_branch", CANDIDATE)?.rows() {
        let cost = row.number("construction_cost")?;
        draft.add_candidate(
            Corridor { existing: 0, max_new: 1, cost, ..corridor(row, Some(row))? },
            row.place,
        )?;
    }
    Ok(())
}

fn corridor(row: Row, extra: Option<Row>) -> Parsed<Corridor> {
    let extra = |title| extra?.optional(title);
    let corridor = Corridor {
        from: row.bus("f_bus")?,
        to: row.bus("t_bus")?,
        existing: 1,
        max_new: 0,
        cost: extra("construction_cost").unwrap_or(0.0),
        r_pu: row.number_or("br_r", 0.0)?,
        x_pu: row.number("br_x")?,
        b_pu: row.number_or("br_b", 0.0)?,
        rating_mva: row.optional_limit("rate_a")?,
        rating_b_mva: row.optional_limit("rate_b")?,
        rating_c_mva: row.optional_limit("rate_c")?,
        tap: row.number_or("tap", 1.0)?,
        shift_deg: row.number_or("shift", 0.0)?,
        in_service: row.number_or("br_status", 1.0)? > 0.0,
        angle_min_deg: row.optional_limit("angmin")?,
        angle_max_deg: row.optional_limit("angmax")?,
        outages_per_year: extra("outages_per_year"),
        outage_hours: extra("outage_hours"),
        ..Corridor::default()
    };
    Ok(corridor.without_placeholders())
}

fn read_links(case: &Case, draft: &mut Draft) -> Parsed<()> {
    let (table, costs) = (case.table("dcline", DCLINE)?, case.table("dclinecost", COST)?);
    for (index, row) in table.rows().enumerate() {
        let link = Link {
            from: row.bus("f_bus")?,
            to: row.bus("t_bus")?,
            in_service: row.number("status")? > 0.0,
            p_mw: row.number("Pf")?,
            q_mvar: [row.number("Qf")?, row.number("Qt")?],
            v_set_pu: [row.number("Vf")?, row.number("Vt")?],
            pmin_mw: row.limit("Pmin")?,
            pmax_mw: row.limit("Pmax")?,
            qmin_mvar: [row.limit("QminF")?, row.limit("QminT")?],
            qmax_mvar: [row.limit("QmaxF")?, row.limit("QmaxT")?],
            loss_mw: row.number("loss0")?,
            loss_share: row.number("loss1")?,
            cost: cost_curve(costs.row(index))?,
            ..Link::default()
        };
        draft.add_link(link, row.place)?;
    }
    Ok(())
}

fn report_unused(case: &Case, script: &Script, draft: &mut Draft) {
    let among = |list: &str, name: &str| list.split_whitespace().any(|own| own == name);
    let unused = case.fields.keys().filter(|name| !among(USED_FIELDS, name));
    let (equipment, other): (Vec<_>, Vec<_>) = unused.partition(|name| among(EQUIPMENT_FIELDS, name));
    let report = &mut draft.report;
    if !equipment.is_empty() {
        report
            .warnings
            .push(format!("Equipment that is not modelled, so flows will differ: {}.", listed(&equipment)));
    }
    if !other.is_empty() {
        report.left_out.push(format!("Fields that are not used: {}.", listed(&other)));
    }
    if !script.skipped_lines.is_empty() {
        let lines = listed(&script.skipped_lines);
        report.left_out.push(format!("Statements that change no table and were not run, on line {lines}."));
    }
}
