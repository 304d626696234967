//! What the general reader says of a table: what it took blanks to mean, and what it will not guess.

use super::fields::*;
use super::kind::Kind;
use super::record::Records;
use crate::formats::ImportReport;
use crate::formats::draft::USUAL_MAX_NEW;
use crate::formats::error::{FormatError, Parsed, quoted};
use crate::formats::report::listed;
use crate::formats::table::exact_key;

/// What a blank cell means, where a user might have meant something else.
const BLANKS: [(Kind, Field, &str); 8] = [
    (Kind::Branches, EXISTING, "one standing circuit"),
    (Kind::Branches, MAX_NEW, "no new circuits"),
    (Kind::Branches, IN_SERVICE, "in service"),
    (Kind::Candidates, MAX_NEW, "one new circuit"),
    (Kind::Units, PMAX, "no limit"),
    (Kind::Units, IN_SERVICE, "in service"),
    (Kind::Buses, PD, "no demand"),
    (Kind::Links, PMAX, "no limit"),
];

/// Two columns that together are another tool's, and mean there what they would not here.
const FOREIGN: [([&str; 2], &str); 3] = [
    (
        ["bus0", "x"],
        "These are PyPSA's columns, whose x is in ohms on a line. Open PyPSA's whole folder under its own file \
         names, or call the column x_pu or x_ohm.",
    ),
    (
        ["p_nom", "p_max_pu"],
        "These are PyPSA's columns, whose p_max_pu is a share of p_nom. Open PyPSA's whole folder under its own \
         file names, or give pmax_mw.",
    ),
    (
        ["p_nom", "p_min_pu"],
        "These are PyPSA's columns, whose p_min_pu is a share of p_nom. Open PyPSA's whole folder under its own \
         file names, or give pmin_mw.",
    ),
];

pub fn refuse_foreign(records: &Records) -> Parsed<()> {
    let table = &records.table;
    let has = |key: &&str| (0..table.width()).any(|column| exact_key(table.title(column)) == *key);
    let foreign = FOREIGN.iter().find(|(keys, _)| keys.iter().all(has));
    foreign.map_or(Ok(()), |(_, cause)| Err(FormatError::new(*cause).in_file(&table.name)))
}

pub fn remark(kind: Kind, records: &Records, report: &mut ImportReport) {
    let (table, mut said) = (&records.table, Vec::new());
    let lines_where = |field: Field, test: &dyn Fn(&str) -> bool| {
        let column = records.column(field)?;
        let rows = (0..table.len()).filter(|&row| test(&table.text(row, column)));
        let rows: Vec<usize> = rows.collect();
        let lines: Vec<u32> = rows.iter().map(|&row| table.place(row, 0).line).collect();
        Some((quoted(&table.text(*rows.first()?, column)), quoted(table.title(column)), listed(&lines)))
    };
    for (_, field, meaning) in BLANKS.into_iter().filter(|blank| blank.0 == kind) {
        let blanks = lines_where(field, &str::is_empty);
        said.extend(
            blanks
                .map(|(_, title, lines)| format!("A blank {title} is taken as {meaning}, on line {lines}.")),
        );
    }
    match kind {
        Kind::Branches if records.has(COST) && !records.has(MAX_NEW) => {
            said.push(format!(
                "With no \"max_new\" column, a priced corridor takes up to {USUAL_MAX_NEW} new circuits."
            ));
        }
        Kind::Buses if !records.has(PD) => {
            said.push(format!("It has no \"{}\" column, and so no demand.", PD.title))
        }
        Kind::Units => {
            let is_other = |kind: &str| !["", "wind", "thermal"].contains(&&*kind.to_lowercase());
            said.extend(lines_where(UNIT_KIND, &is_other).map(|(first, _, lines)| {
                format!("A kind other than wind, such as {first}, is taken as thermal, and always available, on line {lines}.")
            }));
            said.extend(
                (!records.has(PMAX)).then(|| "It has no \"pmax_mw\" column, so no unit has a limit.".into()),
            );
        }
        Kind::Links if !records.has(PMAX) && !records.has(LINK_RATING) => {
            report
                .warnings
                .push(format!("{} has no \"pmax_mw\" column, so no link has an upper limit.", table.name));
        }
        Kind::Links if !records.has(PMIN) => {
            said.push("With no \"pmin_mw\" column, a link carries as much backwards as forwards.".into());
        }
        _ => {}
    }
    report.assumed.extend(table.notes.iter().chain(&said).map(|note| format!("{}: {note}", table.name)));
}
