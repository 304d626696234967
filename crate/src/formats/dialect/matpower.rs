//! MATPOWER's matrices as tables, under its own column names. They are put in its order and read as a case.

use super::frame::{Bundle, Frame};
use crate::formats::draft::Draft;
use crate::formats::error::{FormatError, Parsed, Place};
use crate::formats::table::Sheet;
use crate::formats::text::number_text;
use crate::formats::{SourceFormat, matpower, sheets};
use crate::network::CostCurve;
use std::rc::Rc;

/// A matrix: its columns, each by its `idx_` constant and its other names, and how many of them it needs.
const MATRICES: [(&str, &str, usize); 5] = [
    ("bus", "bus_i bus_type|type pd qd gs bs bus_area|area vm va base_kv|basekv zone vmax vmin", 13),
    (
        "gen",
        "gen_bus|bus pg qg qmax qmin vg mbase gen_status|status pmax pmin \
         pc1 pc2 qc1min qc1max qc2min qc2max ramp_agc ramp_10 ramp_30 ramp_q apf",
        10,
    ),
    ("branch", BRANCH, 11),
    ("ne_branch", BRANCH, 11),
    (
        "dcline",
        "f_bus|fbus t_bus|tbus br_status|status pf pt qf qt vf vt pmin pmax qminf qmaxf qmint qmaxt loss0 loss1",
        17,
    ),
];
const BRANCH: &str = "f_bus|fbus t_bus|tbus br_r|r br_x|x br_b|b rate_a|ratea rate_b|rateb rate_c|ratec \
    tap|ratio shift|angle br_status|status angmin angmax";
/// The results of a solved case, and the index that a data frame adds.
const IDLE_COLUMNS: [&str; 14] = [
    "bus",
    "gen",
    "branch",
    "dcline",
    "ne_branch",
    "pf",
    "qf",
    "pt",
    "qt",
    "lam_p",
    "lam_q",
    "index",
    "0",
    "info",
];

/// Every column that the three main tables need is there, and nothing that only our own tables hold.
pub fn recognises(bundle: &Bundle) -> bool {
    let is_whole = |&(title, columns, needed): &(&str, &str, usize)| {
        let has = |names: &str| names.split('|').any(|name| bundle.has(title, &[name]));
        columns.split_whitespace().take(needed).all(has)
    };
    let mut main = bundle.sheets.iter().filter(|sheet| ["bus", "gen", "branch"].contains(&&*sheet.title));
    MATRICES[..3].iter().all(is_whole) && !main.any(sheets::has_own_columns)
}

/// A case's text, and where each of its lines came from.
#[derive(Default)]
struct Case {
    text: String,
    origins: Vec<(Rc<str>, Place)>,
    unused: Vec<String>,
    idle: Vec<String>,
}

pub fn read(bundle: &mut Bundle) -> Parsed<Draft> {
    let mut case = Case::default();
    let base = base_mva(bundle, &|_| true)?;
    case.line(&format!("mpc.version = '2'; mpc.baseMVA = {};", base.unwrap_or(100.0)), None);
    for (title, columns, needed) in MATRICES {
        let frame = bundle.take(title, columns.split(['|', ' ']).next().unwrap_or_default())?;
        case.add_matrix(title, &frame, columns, needed)?;
    }
    for title in ["gencost", "dclinecost"] {
        case.add_costs(title, &bundle.take(title, "model")?)?;
    }
    let names = bundle.take("bus_name", "bus_name")?;
    let origin = |place: Place| case.origins.get((place.line as usize).checked_sub(1)?).cloned();
    let mut draft = matpower::read(&case.text).map_err(|error| {
        let (file, place) = origin(error.place).unwrap_or_default();
        place.error(error.message).in_file(&file)
    })?;
    draft.relocate(&origin);
    if names.table.len() == draft.network.buses.len() {
        let column = names.table.width().saturating_sub(1);
        draft
            .network
            .buses
            .iter_mut()
            .zip(0..)
            .for_each(|(bus, row)| bus.name = names.table.text(row, column));
    } else if !names.table.is_empty() {
        draft.harmless.push("The bus names, which do not match the buses one for one.".into());
    }
    (draft.report.format, draft.report.tool) = (SourceFormat::Tables, Some("MATPOWER".into()));
    draft.report.read.push("MATPOWER's matrices, as tables.".into());
    draft.report.assumed.extend(base.is_none().then(|| "No table gives baseMVA, so it is 100.".into()));
    draft.report.left_out.append(&mut case.unused);
    draft.harmless.append(&mut case.idle);
    Ok(draft)
}

/// From a row of any table of settings, or from a table of its own.
fn base_mva(bundle: &mut Bundle, may_give: &dyn Fn(&Sheet) -> bool) -> Parsed<Option<f64>> {
    let keys = ["basemva", "base_mva"];
    let gives_it = |sheet: &Sheet| {
        let is_named =
            keys.contains(&&*sheet.title) || keys.iter().any(|key| sheet.row_with(&[key]).is_some());
        is_named && may_give(sheet) && MATRICES.iter().all(|matrix| matrix.0 != sheet.title)
    };
    bundle.sheets.iter().position(gives_it).map(|at| bundle.sheets.remove(at).number_by(&keys)).transpose()
}

/// The base beside tables that lack the signature, from a table that the general reader does not know.
pub fn loose_base(bundle: &mut Bundle) -> Parsed<Option<f64>> {
    let has_matrices = MATRICES[..3].iter().all(|matrix| bundle.has(matrix.0, &[]));
    base_mva(bundle, &|sheet| has_matrices && !sheets::is_known(sheet))
}

/// The rows of `gencost` beside such tables.
pub fn loose_costs(bundle: &mut Bundle) -> Parsed<Vec<Option<CostCurve>>> {
    if !["n", "ncost"].iter().any(|count| bundle.has("gencost", &["model", count])) {
        return Ok(Vec::new());
    }
    let frame = bundle.take("gencost", "model")?;
    let mut curves = Vec::new();
    for (entry, row) in frame.rows().zip(cost_rows(&frame)?) {
        let (count, figures) = (row[3] as usize, &row[4..]);
        let curve = match entry.whole("model")? {
            1 => CostCurve::Piecewise(figures.as_chunks::<2>().0[..count].to_vec()),
            2 => CostCurve::Polynomial(figures[..count].to_vec()),
            _ => return Err(entry.error("model", &"must be 1 or 2")),
        };
        curves.push((count > 0).then_some(curve));
    }
    Ok(curves)
}

impl Case {
    fn line(&mut self, text: &str, origin: Option<(Rc<str>, Place)>) {
        self.text.extend([text, "\n"]);
        self.origins.push(origin.unwrap_or_default());
    }

    fn add_rows(&mut self, title: &str, frame: &Frame, rows: Vec<Vec<f64>>) {
        let (file, width): (Rc<str>, _) = (frame.table.name.as_str().into(), rows.iter().map(Vec::len).max());
        self.line(&format!("mpc.{title} = ["), None);
        for (entry, mut cells) in frame.rows().zip(rows) {
            cells.resize(width.unwrap_or(0), 0.0);
            let cells: Vec<String> = cells.into_iter().map(number_text).collect();
            self.line(&(cells.join(" ") + ";"), Some((file.clone(), entry.place())));
        }
        self.line("];", None);
    }

    fn add_matrix(&mut self, title: &str, frame: &Frame, columns: &str, needed: usize) -> Parsed<()> {
        if frame.table.width() == 0 {
            return Ok(());
        }
        let priced = (title == "ne_branch").then_some("construction_cost");
        let mut found = Vec::new();
        for (index, names) in columns.split_whitespace().chain(priced).enumerate() {
            let column = names.split('|').find_map(|name| frame.column(name));
            if column.is_none() && (index < needed || Some(names) == priced) {
                let name = names.split('|').next().unwrap_or_default();
                let message = format!("The table has no \"{name}\" column.");
                return Err(FormatError::new(message).in_file(&frame.table.name));
            }
            found.push(column);
        }
        let cells =
            |row| found.iter().map(|column| column.map_or(Ok(0.0), |at| number(frame, row, at))).collect();
        let rows = (0..frame.table.len()).map(cells).collect::<Parsed<_>>()?;
        self.add_rows(title, frame, rows);
        let is_idle = |key: &str| IDLE_COLUMNS.contains(&key) || key.starts_with("mu_");
        self.unused.extend(frame.unused(&|key| !is_idle(key)));
        self.idle.extend(frame.unused(&is_idle));
        Ok(())
    }

    fn add_costs(&mut self, title: &str, frame: &Frame) -> Parsed<()> {
        let rows = cost_rows(frame)?;
        if !rows.is_empty() {
            self.add_rows(title, frame, rows);
        }
        Ok(())
    }
}

/// The figures of a cost are the cells after its count, whatever their columns are called.
fn cost_rows(frame: &Frame) -> Parsed<Vec<Vec<f64>>> {
    let mut rows = Vec::new();
    for entry in frame.rows() {
        let key = if frame.has("n") { "n" } else { "ncost" };
        let mut cells = vec![entry.required("model")?, entry.or("startup", 0.0)?, entry.or("shutdown", 0.0)?];
        cells.push(entry.required(key)?);
        let first = frame.column(key).map_or(0, |column| column + 1);
        let figures = (first..frame.table.width()).map(|column| frame.value(entry.row, column));
        let figures: Vec<Option<f64>> = figures.collect::<Parsed<_>>()?;
        // Blanks pad a short row at either end.
        cells.extend(figures.into_iter().skip_while(Option::is_none).map_while(|figure| figure));
        if ((cells.len() - 4) as f64) < cells[3] * if cells[0] == 1.0 { 2.0 } else { 1.0 } {
            return Err(entry.error(key, &"counts more figures than follow it"));
        }
        rows.push(cells);
    }
    Ok(rows)
}

fn number(frame: &Frame, row: usize, column: usize) -> Parsed<f64> {
    frame.value(row, column)?.map_or_else(|| frame.table.required_number(row, column), Ok)
}
