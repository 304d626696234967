//! Finds a table's header among titles, notes and totals, and splits units from names.

use super::sheet::MOST_ROWS_ABOVE;
use super::{Cell, Row};
use crate::formats::error::{Parsed, Place};
use crate::formats::report::listed;
use std::cmp::Reverse;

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

/// A row of units in which no column has one.
fn is_dashes(row: &Row) -> bool {
    row.filled().all(|(_, cell)| matches!(&*cell.text(), "-" | "–" | "—"))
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
            let unit = words(&cell.text()).concat();
            if !unit.is_empty() {
                columns[column].unit = unit;
            }
        }
    }
    let header = header.map(|header| &above[header].cells);
    let wide = header.map_or(width, Vec::len) > 1;
    let is_footnote =
        |row: &Row| wide && row.filled().count() == 1 && row.filled().all(|(_, cell)| is_word(cell));
    let end = rows.iter().rposition(|row| !is_footnote(row)).map_or(rows.len(), |last| last + 1);
    passed.extend(rows.drain(end..).map(|row| row.line));
    let mut asides = asides(rows, width).into_iter();
    rows.retain(|row| {
        let is_data = asides.next() == Some(false) && Some(&row.cells) != header;
        passed.extend((!is_data).then_some(row.line));
        is_data
    });
    note_passed(passed, notes);
    columns
}

/// The same for a table that a program wrote. Only what stands above its header, or alone below it, is passed over.
pub fn take_exact_header(
    rows: &mut Vec<Row>,
    known: Option<usize>,
    notes: &mut Vec<String>,
) -> Parsed<Vec<Column>> {
    let header = known.or_else(|| rows.iter().take(MOST_ROWS_ABOVE).position(|row| row.cells.len() > 1));
    let mut above: Vec<Row> = rows.drain(..rows.len().min(header.unwrap_or(0) + 1)).collect();
    let titles = above.pop().map(|row| row.cells).unwrap_or_default();
    let is_footnote =
        |row: &&Row| titles.len() > 1 && row.cells.len() == 1 && row.cells[0].text().contains(' ');
    let end = rows.len() - rows.iter().rev().take_while(is_footnote).count();
    note_passed(above.into_iter().chain(rows.drain(end..)).map(|row| row.line).collect(), notes);
    if let Some(row) = rows.iter().find(|row| row.cells.len() > titles.len()) {
        return Err(Place::new(row.line, titles.len() + 1).error("This row has more cells than the header."));
    }
    Ok(titles.iter().map(|title| split_title(&title.text())).collect())
}

fn note_passed(mut lines: Vec<usize>, notes: &mut Vec<String>) {
    if !lines.is_empty() {
        lines.sort_unstable();
        notes.push(format!("Passed over as a title, a note or a total: line {}.", listed(&lines)));
    }
}

/// The column in which a row begins like a comment or a total, and whether like a comment.
type Mark = Option<(usize, bool)>;

/// By row: whether it is a comment or a total. In a column of names, `#2` or `Total` may be a name like any
/// other, so there the row must also lack a figure that the others have, or be a total at the end.
fn asides(rows: &[Row], width: usize) -> Vec<bool> {
    let mark = |row: &Row| {
        let (column, cell) = row.filled().next().filter(|(_, cell)| is_word(cell))?;
        let text = cell.text();
        let is_comment = text.starts_with('#') && !text.ends_with(['!', '?', 'A']);
        (is_comment || TOTALS.contains(&&*words(&text).concat())).then_some((column, is_comment))
    };
    let marks: Vec<Mark> = rows.iter().map(mark).collect();
    if marks.iter().all(Option::is_none) {
        return vec![false; rows.len()];
    }
    let (mut plain, mut filled, mut numbers) = (0, vec![0; width], vec![0; width]);
    for (row, _) in rows.iter().zip(&marks).filter(|own| own.1.is_none()) {
        plain += 1;
        for (column, cell) in row.filled() {
            (filled[column], numbers[column]) =
                (filled[column] + 1, numbers[column] + usize::from(cell.is_number()));
        }
    }
    let always: Vec<usize> = (0..width).filter(|&column| plain > 0 && filled[column] == plain).collect();
    let is_aside = |(index, (row, mark)): (usize, (&Row, &Mark))| {
        let Some((column, is_comment)) = *mark else { return false };
        let is_short = always.iter().any(|&own| row.cells.get(own).is_none_or(Cell::is_blank));
        let ends_table = !is_comment && marks[index..].iter().all(Option::is_some);
        2 * numbers[column] > plain || is_short || row.filled().count() == 1 || ends_table
    };
    rows.iter().zip(&marks).enumerate().map(is_aside).collect()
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
    let units = rows.get(header + 1).is_some_and(|row| {
        is_unit_row(row) && row.filled().any(|(_, cell)| cell.text().len() > 1) || is_dashes(row)
    });
    (Some(header), header + 1 + usize::from(units))
}
