//! Finds a table's header among titles, notes and totals, and splits units from names.

use super::{Cell, Row};
use crate::formats::report::listed;
use std::cmp::Reverse;

/// How far down a header may stand.
const MOST_ROWS_ABOVE: usize = 40;
/// Rows that are enough to show which columns hold numbers.
const SAMPLE_ROWS: usize = 200;
/// Words that are a unit when they end a title, as in `Pd_MW`.
const UNIT_WORDS: &str = "w kw mw gw kvar mvar mvars gvar kva mva gva kwh mwh gwh twh pu % pct percent kv ka amps \
    ohm ohms ω us µs μs ms deg degrees ° rad km mi miles h hr yr per $ k$ m$ usd kusd musd € k€ m€ eur keur meur";
const TOTALS: [&str; 6] = ["total", "totals", "grandtotal", "sum", "subtotal", "average"];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    pub title: String,
    /// The title's letters and digits in lower case, without its unit.
    pub key: String,
    /// In lower case, without punctuation.
    pub unit: String,
}

fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace("p.u", " pu").replace("per unit", " pu").replace('/', " per ");
    let words = text.split(|c: char| !c.is_alphanumeric() && !"%$€£°".contains(c));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

fn is_unit(word: &str) -> bool {
    UNIT_WORDS.split_whitespace().any(|unit| unit == word)
}

/// Reads `Load (MW)`, `Load [MW]`, `load_mw` and `Load in MW` alike.
pub fn split_title(title: &str) -> Column {
    let bracket = title.find(['(', '[']).filter(|&at| at > 0);
    let (name, bracketed) = title.split_at(bracket.unwrap_or(title.len()));
    let mut name = words(name);
    let unit_words = name.iter().skip(1).rev().take_while(|word| is_unit(word)).count();
    let unit = [name.split_off(name.len() - unit_words), words(bracketed)].concat().concat();
    if name.len() > 1 && !unit.is_empty() {
        name.pop_if(|word| word == "in");
    }
    Column { title: title.into(), key: name.concat(), unit }
}

/// Text that cannot be a garbled number.
fn is_word(cell: &Cell) -> bool {
    matches!(cell, Cell::Text(text) if !text.starts_with(|c: char| c.is_ascii_digit()) && !cell.is_number())
}

fn is_unit_row(row: &Row) -> bool {
    let only_units = |cell: &Cell| words(&cell.text()).iter().all(|word| is_unit(word));
    row.filled().all(|(_, cell)| only_units(cell))
}

/// Leaves only the data in `rows`, and returns a column for every cell that any row has.
pub fn take_header(rows: &mut Vec<Row>, known: Option<usize>, notes: &mut Vec<String>) -> Vec<Column> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let (header, start) = known.map_or_else(|| find_header(rows, width), |row| (known, row + 1));
    let above: Vec<Row> = rows.drain(..start).collect();
    let mut columns = vec![Column::default(); width];
    let mut passed: Vec<usize> = above[..header.unwrap_or(start)].iter().map(|row| row.line).collect();
    if let Some(header) = header {
        for (column, cell) in above[header].filled() {
            columns[column] = split_title(&cell.text());
        }
        for (column, cell) in above[header + 1..].iter().flat_map(Row::filled) {
            columns[column].unit = words(&cell.text()).concat();
        }
    }
    let header = header.map(|header| &above[header].cells);
    let wide = header.map_or(width, Vec::len) > 1;
    let is_footnote =
        |row: &Row| wide && row.filled().count() == 1 && row.filled().all(|(_, cell)| is_word(cell));
    let end = rows.iter().rposition(|row| !is_footnote(row)).map_or(rows.len(), |last| last + 1);
    passed.extend(rows.drain(end..).map(|row| row.line));
    rows.retain(|row| {
        let first = row.filled().next().filter(|(_, cell)| is_word(cell)).map(|(_, cell)| cell.text());
        let is_aside = first.is_some_and(|text| {
            text.starts_with('#') && !text.ends_with(['!', '?', 'A'])
                || TOTALS.contains(&&*words(&text).concat())
        });
        let is_data = !is_aside && Some(&row.cells) != header;
        passed.extend((!is_data).then_some(row.line));
        is_data
    });
    if !passed.is_empty() {
        passed.sort_unstable();
        notes.push(format!("Passed over as a title, a note or a total: line {}.", listed(&passed)));
    }
    columns
}

/// The header's row, if there is one, and the first row of data.
///
/// The header is the row that has most words over columns of numbers. Only rows above the first
/// clean row of data compete, so a garbled row is refused later instead of being lost.
fn find_header(rows: &[Row], width: usize) -> (Option<usize>, usize) {
    let sample = &rows[rows.len().saturating_sub(SAMPLE_ROWS)..];
    let mut numeric = vec![false; width];
    let mut sizes = Vec::new();
    for row in sample.iter().filter(|row| row.cells.iter().any(Cell::is_number)) {
        row.filled().for_each(|(column, cell)| numeric[column] |= cell.is_number());
        sizes.push(row.filled().count());
    }
    sizes.sort_unstable();
    let usual_size = sizes.get(sizes.len() / 2).copied().unwrap_or(0);
    let score = |row: &Row| row.filled().filter(|&(column, cell)| numeric[column] && is_word(cell)).count();
    let has_number = |row: &Row| row.cells.iter().any(Cell::is_number);
    let is_data = |row: &Row| score(row) == 0 && has_number(row) && 2 * row.filled().count() > usual_size;
    let first_data = rows.iter().take(MOST_ROWS_ABOVE).position(is_data);
    let leading = &rows[..first_data.unwrap_or(rows.len().min(MOST_ROWS_ABOVE))];

    let rank = |index: usize| {
        let row = &leading[index];
        // A lone title stands above its header; with no clean data to go by, the first row wins.
        let nearest = if first_data.is_some() { index } else { 0 };
        let words = row.filled().filter(|(_, cell)| is_word(cell)).count();
        (!is_unit_row(row), score(row), words, nearest, Reverse(index))
    };
    let spans = |&index: &usize| 2 * leading[index].filled().count() > usual_size;
    let named = |&index: &usize| leading[index].filled().any(|(_, cell)| is_word(cell));
    let Some(header) = (0..leading.len()).filter(spans).filter(named).max_by_key(|&index| rank(index)) else {
        return (None, leading.iter().take_while(|row| row.filled().all(|(_, cell)| is_word(cell))).count());
    };
    let units = rows
        .get(header + 1)
        .is_some_and(|row| is_unit_row(row) && row.filled().any(|(_, cell)| cell.text().len() > 1));
    (Some(header), header + 1 + usize::from(units))
}
