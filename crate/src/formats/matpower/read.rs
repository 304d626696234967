//! From a case's tables to a network.

use super::case::{Case, Row, Table};
use super::rows::{circuit_shunts, load_ratio};
use super::{BRANCH, BUS, CANDIDATE, COST, DCLINE, GEN, extras, unused};
use crate::formats::SourceFormat;
use crate::formats::draft::{Draft, bus_kind, whole};
use crate::formats::error::{FormatError, Parsed};
use crate::formats::matlab::{SWITCHES, Script, Value};
use crate::formats::report::listed;
use crate::network::{Bus, BusId, Corridor, CostCurve, Link, NamedDispatch, Network, Unit};
use crate::wording::counted;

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
    let mut names = Names { case: &case, whole: Vec::new() };
    read_buses(&case, &mut names, &mut draft)?;
    read_units(&case, &mut names, &mut draft)?;
    read_corridors(&case, &mut names, &mut draft)?;
    read_links(&case, &mut names, &mut draft)?;
    take_circuit_shunts_off_buses(&mut draft.network);
    unused::keep_and_report(&case, &names.whole, &mut draft)?;
    if !script.skipped_lines.is_empty() {
        let lines = listed(&script.skipped_lines);
        draft.harmless.push(format!("Statements that change no table and were not run, on line {lines}."));
    }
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
fn beside<'t>(extra: &'t Table, main: &Table, row: Row) -> Option<Row<'t>> {
    extra.row(row.index).filter(|_| extra.len() == main.len())
}

/// Reads the lists of names that run beside tables.
struct Names<'c> {
    case: &'c Case<'c>,
    /// The lists that held nothing but the names that were taken from them.
    whole: Vec<&'static str>,
}

impl Names<'_> {
    /// A name for each row of a table, or blanks if the list does not match the table one for one.
    fn of(&mut self, field: &'static str, table: &Table) -> Vec<String> {
        let names = self.case.names(field);
        if names.len() != table.len() {
            return vec![String::new(); table.len()];
        }
        let size =
            |value: &Value| if let Value::Cells(rows) = value { rows.iter().map(Vec::len).sum() } else { 0 };
        self.whole.extend((self.case.fields.get(field).map(size) == Some(names.len())).then_some(field));
        names
    }
}

fn read_buses(case: &Case, names: &mut Names, draft: &mut Draft) -> Parsed<()> {
    let (table, extra) = (case.table("bus", BUS)?, extras::BUSES.table(case)?);
    if case.fields.contains_key("bus_name") && case.names("bus_name").len() != table.len() {
        draft.harmless.push("The bus names, which do not match the buses one for one.".into());
    }
    for (row, name) in table.rows().zip(names.of("bus_name", &table)) {
        let code = row.whole("type")?;
        let label = |title| Ok::<_, FormatError>(whole(row.number(title)?).unwrap_or(1));
        let mut bus = Bus {
            id: row.bus("bus_i")?,
            name,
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
            row: Some(row.number_in_table()),
            ..Bus::default()
        };
        beside(&extra, &table, row).into_iter().for_each(|extra| extras::add_to_bus(&mut bus, extra));
        draft.add_bus(bus, row.place)?;
    }
    Ok(())
}

fn read_units(case: &Case, names: &mut Names, draft: &mut Draft) -> Parsed<()> {
    let (table, extra) = (case.table("gen", GEN)?, extras::UNITS.table(case)?);
    let costs = case.table("gencost", COST)?;
    let count = table.len();
    if ![0, count, 2 * count].contains(&costs.len()) {
        let (rows, units) = (counted(costs.len(), "row"), counted(count, "unit"));
        draft.report.warnings.push(format!(
            "gencost has {rows} for {units}. They are matched in order, and a unit without one is free."
        ));
    }
    for ((row, name), id) in table.rows().zip(names.of("gen_name", &table)).zip(names.of("gen_id", &table)) {
        let mut unit = Unit {
            bus: row.bus("bus")?,
            name,
            id,
            p_mw: row.number("Pg")?,
            q_mvar: row.number("Qg")?,
            qmax_mvar: row.limit("Qmax")?,
            qmin_mvar: row.limit("Qmin")?,
            v_set_pu: row.number("Vg")?,
            base_mva: row.optional("mBase"),
            in_service: row.number("status")? > 0.0,
            pmax_mw: row.limit("Pmax")?,
            pmin_mw: row.limit("Pmin")?,
            cost: cost_curve(costs.row(row.index))?,
            reactive_cost: cost_curve(costs.row(count + row.index).filter(|_| costs.len() == 2 * count))?,
            row: Some(row.number_in_table()),
            ..Unit::default()
        };
        unit.mvar_per_mw = load_ratio(&unit);
        beside(&extra, &table, row).map_or(Ok(()), |extra| extras::add_to_unit(&mut unit, extra))?;
        draft.add_unit(unit, row.place)?;
    }
    report_units(case, &table, draft);
    let outputs = case.table("dispatch", "")?;
    for (name, row) in case.names("dispatch_name").into_iter().zip(outputs.rows()) {
        draft.network.dispatches.push(NamedDispatch { name, unit_mw: row.cells.into() });
    }
    Ok(())
}

fn report_units(case: &Case, table: &Table, draft: &mut Draft) {
    /// MATPOWER's own margin for a load's power factor, in MVAr.
    const ROUNDING: f64 = 1e-6;
    let Draft { network, report, .. } = draft;
    let mut say = |what: &str, applies: &dyn Fn(&Unit, Row) -> bool| {
        let units = network
            .units
            .iter()
            .zip(table.rows())
            .filter(|&(unit, row)| unit.in_service && applies(unit, row));
        let buses: Vec<BusId> = units.map(|(unit, _)| unit.bus).collect();
        report.assumed.extend((!buses.is_empty()).then(|| format!("{what}: bus {}.", listed(&buses))));
    };
    say("A unit with a sloped capability curve keeps its plain reactive limits", &|_, row| {
        !case.is_version_1() && row.optional("Pc1") != row.optional("Pc2")
    });
    say(
        "A dispatchable load has a free power factor, since neither of its reactive limits is 0",
        &|unit, _| {
            let is_load = unit.pmax_mw == Some(0.0) && unit.pmin_mw.is_some_and(|pmin| pmin < 0.0);
            is_load && unit.mvar_per_mw.is_none() && ![unit.qmin_mvar, unit.qmax_mvar].contains(&Some(0.0))
        },
    );
    say("A unit's reactive output follows its power factor, and not its Qg", &|unit, _| {
        unit.mvar_per_mw.is_some_and(|ratio| (unit.q_mvar - ratio * unit.p_mw).abs() > ROUNDING)
    });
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

fn read_corridors(case: &Case, names: &mut Names, draft: &mut Draft) -> Parsed<()> {
    // Version 1 has no angle limits. Its columns there hold flows.
    let titles = if case.is_version_1() { BRANCH.trim_end_matches("angmin angmax") } else { BRANCH };
    let (table, extra) = (case.table("branch", titles)?, extras::BRANCHES.table(case)?);
    for (row, id) in table.rows().zip(names.of("branch_id", &table)) {
        row.number("br_status")?;
        let mut branch = corridor(row, beside(&extra, &table, row))?;
        branch.rows.push(row.number_in_table());
        branch.circuit_ids.extend(Some(id).filter(|id| !id.is_empty()));
        draft.add_branch(branch, row.place)?;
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
    let mut corridor = Corridor {
        from: row.bus("f_bus")?,
        to: row.bus("t_bus")?,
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
        ..Corridor::default()
    };
    extra.map_or(Ok(()), |extra| extras::add_to_corridor(&mut corridor, extra))?;
    Ok(corridor.without_placeholders())
}

/// An export adds them to the buses, where MATPOWER has them.
fn take_circuit_shunts_off_buses(network: &mut Network) {
    let shunts = circuit_shunts(network);
    for (bus, added) in
        network.buses.iter_mut().filter_map(|bus| shunts.get(&bus.id).map(|added| (bus, added)))
    {
        for (total, added) in [&mut bus.gs_mw, &mut bus.bs_mvar].into_iter().zip(added) {
            let round = ((*total - added) * 1e9).round() / 1e9;
            *total = if round + added == *total { round } else { *total - added };
        }
    }
}

fn read_links(case: &Case, names: &mut Names, draft: &mut Draft) -> Parsed<()> {
    let (table, costs) = (case.table("dcline", DCLINE)?, case.table("dclinecost", COST)?);
    let extra = extras::LINKS.table(case)?;
    for (row, name) in table.rows().zip(names.of("dcline_name", &table)) {
        let mut link = Link {
            name,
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
            cost: cost_curve(costs.row(row.index))?,
            row: Some(row.number_in_table()),
            ..Link::default()
        };
        beside(&extra, &table, row).into_iter().for_each(|extra| extras::add_to_link(&mut link, extra));
        draft.add_link(link, row.place)?;
    }
    let is_on = matches!(case.fields.get(SWITCHES), Some(Value::Struct(on)) if on.contains_key("dcline"));
    if !is_on && draft.network.links.iter().any(|link| link.in_service) {
        let note = "The links of dcline are in use, as they are in MATPOWER only after toggle_dcline.";
        draft.report.assumed.push(note.into());
    }
    Ok(())
}
