//! What a case holds and the network does not, so that an export can write it back.
//!
//! It is kept as MATLAB assignments, which are run again to be written. For each of the tables `bus`, `gen`,
//! `branch` and `dcline`, by the rows of the file:
//!
//! ```text
//! gen.more       the columns that are not read
//! gen.solved     the columns of a solution
//! gen.starts     the start-up and shut-down columns of its costs
//! gen.spelt      cells that are written in another way: {column, ours, theirs, [first last; ...]}
//! beside_gen.*   fields with a row for each of its rows
//! ```
//!
//! `other.*` holds every other field, and `solution.*` those of a solution. A solution is written back only
//! while the tables still have the `fingerprint` that they were read with.

use super::among;
use super::case::Case;
use super::rows::{Rows, tables};
use super::syntax::{File, identifier, literal, matrix_of};
use crate::formats::error::Parsed;
use crate::formats::matlab::{Matrix, Script, Value};
use crate::network::Network;
use std::collections::BTreeMap;
use std::rc::Rc;

pub const SOLUTION_FIELDS: &str = "f success et iterations order x mu var nle nli lin qdc nlc raw";
/// Tables of another kind of equipment, though their names start like those of MATPOWER's.
const UNRELATED: &str = "busdc busdc_ne branchdc branchdc_ne bus3p gen3p";

/// The columns of a table that are read, and its widths when it holds a solution.
fn layout(name: &str) -> (usize, &'static [usize]) {
    match name {
        "bus" => (13, &[17]),
        "gen" => (10, &[25]),
        "branch" => (13, &[17, 21]),
        _ => (17, &[23]),
    }
}

/// The text to keep for a case that was read as `network`. `unused` are the fields that it does not hold whole.
pub fn keep(case: &Case, network: &Network, unused: &[(&str, &Value)]) -> Parsed<String> {
    let (mut file, ours) = (File::default(), tables(network));
    let mut has_solution = unused.iter().any(|(name, _)| among(SOLUTION_FIELDS, name));
    for table in &ours {
        let Some(theirs) = case.numbers(table.name)?.filter(|theirs| theirs.columns > 0) else { continue };
        let (read, solved_widths) = layout(table.name);
        let width = table.titles.split_whitespace().count();
        // Version 1 has its solution where version 2 has angle limits, capability curves and ramps.
        let (read, solved_from) = match (case.is_version_1(), table.name) {
            (true, "gen") => (10, 10),
            (true, "branch") => (11, 11),
            _ => (read, if solved_widths.contains(&theirs.columns) { width } else { theirs.columns }),
        };
        let mut columns = |field: &str, matrix: &Matrix, from: usize, to: usize, even_zeros: bool| {
            let part =
                |row| matrix.cells_of(row).get(from..to.min(matrix.columns)).unwrap_or_default().to_vec();
            let part = matrix_of(&(0..matrix.rows).map(part).collect::<Vec<_>>());
            let is_kept = part.cells.iter().any(|&cell| cell != 0.0 || even_zeros);
            if is_kept {
                file.assign(&format!("{}.{field}", table.name), &part.into(), &|_| None);
            }
            is_kept
        };
        columns("more", theirs, read, solved_from, solved_from > width);
        has_solution |= columns("solved", theirs, solved_from, theirs.columns, true);
        if let Some(costs) = case.numbers(&format!("{}cost", table.name))? {
            columns("starts", costs, 1, 3, false);
        }
        let spellings = spellings(table, theirs, read);
        if !spellings.is_empty() {
            file.assign(&format!("{}.spelt", table.name), &Value::Cells(Rc::new(spellings)), &|_| None);
        }
    }
    for &(name, value) in unused {
        let runs_beside = |table: &&Rows| {
            name.starts_with(table.name)
                && !among(UNRELATED, name)
                && height(value) == Some(table.cells.len())
        };
        let group = match ours.iter().find(runs_beside) {
            Some(table) => format!("beside_{}", table.name),
            None => if among(SOLUTION_FIELDS, name) { "solution" } else { "other" }.into(),
        };
        file.assign(&format!("{group}.{}", identifier(name)), value, &|field| case.titles_of(field));
    }
    if has_solution {
        file.0 += &format!("fingerprint = {};\n", literal(&fingerprint(&ours)));
    }
    Ok(file.0)
}

fn height(value: &Value) -> Option<usize> {
    match value {
        Value::Numbers(matrix) => Some(matrix.rows),
        Value::Cells(rows) => Some(rows.len()),
        _ => None,
    }
}

/// Where the file says the same in another way, such as a tap of 1 where we write 0.
fn spellings(ours: &Rows, theirs: &Matrix, read: usize) -> Vec<Vec<Value>> {
    let mut runs: BTreeMap<(usize, u64, u64), Vec<Vec<f64>>> = BTreeMap::new();
    for (cells, row) in ours.cells.iter().zip(&ours.origins) {
        let Some(row) = row.map(f64::from) else { continue };
        let pairs = cells.iter().zip(theirs.cells_of(row as usize - 1)).take(read).enumerate();
        // A link's voltages differ on purpose, and come back through its extra columns.
        let is_spelling = |column: usize| ours.name != "dcline" || ![7, 8].contains(&column);
        for (column, (own, given)) in
            pairs.filter(|&(column, (own, given))| own != given && is_spelling(column))
        {
            let runs = runs.entry((column, own.to_bits(), given.to_bits())).or_default();
            match runs.last_mut() {
                Some(run) if run[1] + 1.0 == row => run[1] = row,
                _ => runs.push(vec![row; 2]),
            }
        }
    }
    let spelling = |((column, own, given), runs): ((usize, u64, u64), Vec<Vec<f64>>)| {
        vec![
            (column as f64 + 1.0).into(),
            f64::from_bits(own).into(),
            f64::from_bits(given).into(),
            matrix_of(&runs).into(),
        ]
    };
    runs.into_iter().map(spelling).collect()
}

fn fingerprint(tables: &[Rows]) -> String {
    // FNV-1a over each number's bits, which is the same on every platform.
    let numbers = tables.iter().flat_map(|table| table.cells.iter().chain(&table.costs)).flatten();
    let hash = numbers.fold(0xcbf2_9ce4_8422_2325_u64, |hash, number| {
        (hash ^ (number + 0.0).to_bits()).wrapping_mul(0x0100_0000_01b3).rotate_left(29)
    });
    format!("{hash:016x}")
}

/// The kept text of a network, run.
pub struct Kept<'t> {
    script: Option<Script<'t>>,
    /// Whether the tables are as they were read, so that the file's solution is still theirs.
    is_unchanged: bool,
}

impl<'t> Kept<'t> {
    pub fn of(network: &'t Network, tables: &[Rows]) -> Self {
        let script = Script::run(&network.kept_matpower).ok();
        let stored = script.as_ref().and_then(|script| script.variables.get("fingerprint"));
        let is_unchanged = matches!(stored, Some(Value::Text(stored)) if **stored == fingerprint(tables));
        Self { script, is_unchanged }
    }

    fn group(&self, group: &str) -> impl Iterator<Item = (&String, &Value)> + use<'_, 't> {
        let found = self.script.as_ref().and_then(|script| script.variables.get(group));
        found
            .into_iter()
            .filter_map(|value| if let Value::Struct(fields) = value { Some(fields.iter()) } else { None })
            .flatten()
    }

    fn field(&self, group: &str, name: &str) -> Option<&Value> {
        self.group(group).find(|field| field.0 == name).map(|field| field.1)
    }

    pub fn titles_of(&self, field: &str) -> Option<&'t str> {
        self.script.as_ref()?.column_names.get(field).copied()
    }

    /// Puts the file's own cells back into a table.
    pub fn restore(&self, table: &mut Rows) {
        self.respell(table);
        let matrix = |name| self.field(table.name, name).and_then(|value| value.numbers().ok());
        let (more, starts) = (matrix("more"), matrix("starts"));
        let solved = matrix("solved").filter(|_| self.is_unchanged);
        let (read, count) = (layout(table.name).0, table.cells.len());
        for (index, (cells, &origin)) in table.cells.iter_mut().zip(&table.origins).enumerate() {
            if let Some(more) = row_of(more, origin) {
                cells.splice(read..cells.len().min(read + more.len()), more.iter().copied());
            }
            cells.extend(row_of(solved, origin).unwrap_or_default());
            // Reactive costs are a second block of as many rows.
            let blocks = (table.costs.len() / count).max(1);
            let block_rows = starts.map_or(0, |starts| starts.rows / blocks) as u32;
            for (block, cost) in table.costs.iter_mut().skip(index).step_by(count).enumerate() {
                let origin = origin.and_then(|row| row.checked_add(block as u32 * block_rows));
                if let Some(&[start_up, shut_down]) = row_of(starts, origin) {
                    (cost[1], cost[2]) = (start_up, shut_down);
                }
            }
        }
    }

    /// A row is respelt only if none of those cells has changed: angle limits of 0 mean none only as a pair.
    fn respell(&self, table: &mut Rows) {
        let Some(Value::Cells(spellings)) = self.field(table.name, "spelt") else { return };
        let rows: BTreeMap<u32, usize> =
            table.origins.iter().zip(0..).filter_map(|(row, at)| Some(((*row)?, at))).collect();
        let mut changes: Vec<BTreeMap<usize, [f64; 2]>> = vec![BTreeMap::new(); table.cells.len()];
        for spelling in spellings.iter() {
            let [column, ours, theirs, Value::Numbers(runs)] = &spelling[..] else { continue };
            let [column, ours, theirs] = [column, ours, theirs]
                .map(|value| value.numbers().and_then(Matrix::scalar).unwrap_or(f64::NAN));
            for run in runs.cells.chunks_exact(2).filter(|run| run[0] <= run[1]) {
                for (_, &at) in rows.range(run[0] as u32..=run[1] as u32) {
                    changes[at].insert((column as usize).wrapping_sub(1), [ours, theirs]);
                }
            }
        }
        for (cells, changes) in table.cells.iter_mut().zip(changes) {
            if changes.iter().all(|(&column, [ours, _])| cells.get(column) == Some(ours)) {
                changes.into_iter().for_each(|(column, [_, theirs])| cells[column] = theirs);
            }
        }
    }

    /// Every field to write besides the tables, by name. One that runs beside a table follows its rows.
    pub fn fields(&self, tables: &[Rows]) -> BTreeMap<String, Value> {
        let whole = self.group("other").chain(self.group("solution").filter(|_| self.is_unchanged));
        let mut fields: BTreeMap<_, _> = whole.map(|(name, value)| (name.clone(), value.clone())).collect();
        for table in tables {
            for (name, value) in self.group(&format!("beside_{}", table.name)) {
                fields.insert(name.clone(), in_order(name, value, &table.origins));
            }
        }
        fields
    }
}

fn row_of(matrix: Option<&Matrix>, row: Option<u32>) -> Option<&[f64]> {
    let (matrix, index) = (matrix?, (row? as usize).checked_sub(1)?);
    (index < matrix.rows).then(|| matrix.cells_of(index))
}

/// A field's rows for these origins. New equipment gets zeros, and no text or MATPOWER's word for unknown.
fn in_order(name: &str, value: &Value, origins: &[Option<u32>]) -> Value {
    match value {
        Value::Numbers(matrix) => {
            let row =
                |&origin| row_of(Some(matrix), origin).map_or(vec![0.0; matrix.columns], <[f64]>::to_vec);
            matrix_of(&origins.iter().map(row).collect::<Vec<_>>()).into()
        }
        Value::Cells(rows) => {
            let unknown =
                [("gentype", "UN"), ("genfuel", "unknown")].into_iter().find(|known| known.0 == name);
            let blank = |cell: &Value| match cell {
                Value::Text(_) => Value::Text(unknown.map_or("", |known| known.1).into()),
                _ => 0.0.into(),
            };
            let row = |origin: &Option<u32>| match origin
                .and_then(|row| rows.get((row as usize).checked_sub(1)?))
            {
                Some(row) => row.clone(),
                None => rows.first().into_iter().flatten().map(blank).collect(),
            };
            Value::Cells(Rc::new(origins.iter().map(row).collect()))
        }
        _ => value.clone(),
    }
}
