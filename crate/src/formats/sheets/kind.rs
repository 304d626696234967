//! Tells what each table holds, from its columns and then its name.

use super::fields::{
    BUS, BUS_NUMBER, EXISTING, FROM, Field, LOSS, LOSS_SHARE, P, PD, PMAX, SETTING, TO, VALUE, X,
};
use super::record::matching;
use crate::formats::table::{Column, Sheet, Table, split_title};

/// More tables than a network has kinds of, in one sheet.
const MOST_STACKED: usize = 50;

/// In the order in which they are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Settings,
    Buses,
    Loads,
    Branches,
    Candidates,
    Units,
    Links,
}

impl Kind {
    pub fn of(columns: &[Column], name: &str) -> Option<Self> {
        let has = |field: Field| !matching(columns, field).is_empty();
        let own_name = name.rsplit([',', '/', '\\']).next().unwrap_or_default().to_lowercase();
        let called = |words: &[&str]| words.iter().any(|word| own_name.contains(word));
        let joins = has(FROM) && has(TO);
        let rules = [
            (Self::Links, joins && !has(X) && (has(LOSS) || has(LOSS_SHARE) || called(&["link", "dc"]))),
            (Self::Candidates, joins && !has(EXISTING) && called(&["candidate", "ne_branch", "new"])),
            (Self::Branches, joins),
            (Self::Settings, has(SETTING) && has(VALUE)),
            (Self::Loads, has(BUS) && called(&["load", "demand"]) && !has(PMAX)),
            (Self::Units, has(BUS) && (has(PMAX) || has(P)) && !has(PD)),
            (Self::Buses, has(BUS) || has(BUS_NUMBER) && (has(PD) || called(&["bus", "node"]))),
        ];
        rules.into_iter().find(|rule| rule.1).map(|rule| rule.0)
    }
}

/// The tables of a sheet: one, or several that stand one under another, each with its header.
pub fn tables_of(mut sheet: Sheet) -> Vec<(Option<Kind>, Table)> {
    let (mut starts, mut last_titles) = (Vec::new(), Vec::new());
    for (index, row) in sheet.rows.iter().enumerate() {
        let is_new = |titles: &Vec<String>| titles.len() > 1 && *titles != last_titles;
        let Some(titles) = row.titles().filter(is_new) else { continue };
        let columns: Vec<Column> = titles.iter().map(|title| split_title(title)).collect();
        if let Some(kind) = Kind::of(&columns, "").filter(|_| starts.len() < MOST_STACKED) {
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
    tables.map(|table| (Kind::of(&table.columns, if stacked { "" } else { &table.name }), table)).collect()
}
