//! Tells what each table holds, from its columns and then its name.

use super::fields::*;
use super::record::matching;
use crate::formats::table::{Column, Sheet, Table, split_title};

/// More tables than a network has kinds of, in one sheet.
const MOST_STACKED: usize = 50;

/// In the order in which they are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Settings,
    Profiles,
    Buses,
    Loads,
    Branches,
    Candidates,
    Units,
    Links,
}

/// What a table of branches may be called.
const BRANCH_WORDS: [&str; 4] = ["branch", "line", "circuit", "corridor"];

impl Kind {
    /// `name` is the words of the table's title that tell it from the others.
    pub fn of(columns: &[Column], name: &[&str]) -> Option<Self> {
        let has = |field: Field| !matching(columns, field).is_empty();
        let joined = name.concat();
        let called = |words: &[&str]| words.iter().any(|word| joined.contains(word));
        let joins = has(FROM) && has(TO);
        // `new_lines` are new, but `new_york_lines` are not.
        let is_new = name.last() == Some(&"new")
            || BRANCH_WORDS.iter().any(|word| joined.contains(&format!("new{word}")))
            || name.windows(2).any(|pair| pair[0] == "ne" && pair[1].starts_with("branch"));
        let has_profiles = has(HOUR) && columns.iter().any(|column| column.title.starts_with(PROFILE_OF));
        let rules = [
            (Self::Profiles, has_profiles || joined == "profiles" && !has(BUS)),
            (Self::Links, joins && !has(X) && (has(LOSS) || has(LOSS_SHARE) || called(&["link", "dc"]))),
            (Self::Candidates, joins && !has(EXISTING) && (is_new || called(&["candidate"]))),
            (Self::Branches, joins),
            (Self::Settings, has(SETTING) && has(VALUE)),
            (Self::Loads, has(BUS) && called(&["load", "demand"]) && !has(PMAX)),
            (Self::Units, has(BUS) && (has(PMAX) || has(P)) && !has(PD)),
            (Self::Buses, has(BUS) || has(BUS_NUMBER) && (has(PD) || called(&["bus", "node"]))),
        ];
        rules.into_iter().find(|rule| rule.1).map(|rule| rule.0)
    }
}

/// Whether a sheet prices or counts its rows as only our own tables do.
pub fn has_own_columns(sheet: &Sheet) -> bool {
    has_any(sheet, &[&[COST, MAX_NEW, EXISTING, COST_CURVE], &COST_TERMS[..]].concat())
}

/// Whether a sheet holds any of the general reader's tables.
pub fn is_known(sheet: &Sheet) -> bool {
    tables_of(vec![sheet.clone()]).iter().any(|table| table.0.is_some())
}

pub fn has_demand(sheet: &Sheet) -> bool {
    has_any(sheet, &[PD])
}

fn has_any(sheet: &Sheet, fields: &[Field]) -> bool {
    let header = sheet.rows.iter().map_while(|row| row.titles()).find(|titles| titles.len() > 1);
    let columns: Vec<Column> = header.iter().flatten().map(|title| split_title(title)).collect();
    fields.iter().any(|&field| !matching(&columns, field).is_empty())
}

/// Every table of these sheets. A word that all of their titles share is the network's name, and tells nothing.
pub fn tables_of(sheets: Vec<Sheet>) -> Vec<(Option<Kind>, Table)> {
    let titles: Vec<String> = sheets.iter().map(|sheet| sheet.title.clone()).collect();
    let words = |title| str::split(title, |c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_shared =
        |word: &str| titles.len() > 2 && titles.iter().all(|title| words(title).any(|own| own == word));
    let mut tables = Vec::new();
    for (sheet, title) in sheets.into_iter().zip(&titles) {
        tables
            .extend(stacked_tables(sheet, &words(title).filter(|word| !is_shared(word)).collect::<Vec<_>>()));
    }
    tables
}

/// The tables of a sheet: one, or several that stand one under another, each with its header.
fn stacked_tables(mut sheet: Sheet, name: &[&str]) -> Vec<(Option<Kind>, Table)> {
    let (mut starts, mut last_titles) = (Vec::new(), Vec::new());
    for (index, row) in sheet.rows.iter().enumerate() {
        let is_new = |titles: &Vec<String>| titles.len() > 1 && *titles != last_titles;
        let Some(titles) = row.titles().filter(is_new) else { continue };
        let columns: Vec<Column> = titles.iter().map(|title| split_title(title)).collect();
        if let Some(kind) = Kind::of(&columns, &[]).filter(|_| starts.len() < MOST_STACKED) {
            starts.push((index, kind));
            last_titles = titles;
        }
    }
    // Settings hold words where other tables hold numbers, so their header cannot be found by that.
    let header = |kind: Kind, row: usize| (kind == Kind::Settings).then_some(row);
    let later = starts.iter().skip(1).rev();
    let mut sheets: Vec<Sheet> = later.map(|&(row, kind)| sheet.split_off(row, header(kind, 0))).collect();
    sheet.header = starts.first().and_then(|&(row, kind)| header(kind, row));
    sheets.push(sheet);
    let stacked = sheets.len() > 1;
    let tables = sheets.into_iter().rev().map(Table::new);
    tables.map(|table| (Kind::of(&table.columns, if stacked { &[] } else { name }), table)).collect()
}
