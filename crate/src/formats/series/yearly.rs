//! Tables with a year and a peak on each row.

use super::{DEMAND, not_negative};
use crate::formats::error::{FormatError, Parsed};
use crate::formats::{Source, Table, read_table};
use crate::study::History;

const BUILTIN: &[u8] = include_bytes!("../../../../cases/series/generation.csv");
const MOST_SERIES: usize = 1000;
/// The most that the chance may be, of taking the last three digits of one series for another.
const MOST_DOUBT: f64 = 0.002;

/// Yearly generation of a few countries.
pub fn builtin_histories() -> Result<Vec<History>, FormatError> {
    read_histories(Source { name: "generation.csv", bytes: BUILTIN })
}

/// Every series in a table: one, or one for each country or the like, or one for each column.
pub fn read_histories(source: Source) -> Result<Vec<History>, FormatError> {
    let mended = std::str::from_utf8(source.bytes).ok().map(without_thousands_marks);
    let table =
        read_table(Source { bytes: mended.as_ref().map_or(source.bytes, String::as_bytes), ..source })?;
    let numeric: Vec<usize> = (0..table.width()).filter(|&column| table.is_numeric(column)).collect();
    let year = table.column(&["year", "years", "yr"]).or(numeric.first().copied());
    let peaks: Vec<usize> = match table.column(&DEMAND) {
        Some(named) if Some(named) != year => vec![named],
        _ => numeric.into_iter().filter(|&column| Some(column) != year).collect(),
    };
    let Some(year) = year.filter(|_| !peaks.is_empty()) else {
        return Err(
            FormatError::new("The table needs a column of years and one of peaks.").in_file(&table.name)
        );
    };
    peaks.iter().try_for_each(|&column| require_unsplit(&table, column))?;
    let mut histories = Vec::new();
    for (group, rows) in groups(&table)? {
        let (first_year, rows) = in_order(&table, year, rows)?;
        for &column in &peaks {
            let title = if peaks.len() > 1 { table.title(column) } else { "" };
            let name = format!("{group} {title}").trim().to_string();
            histories.push(History {
                name: if name.is_empty() { source.name.into() } else { name },
                unit: table.unit(column).to_uppercase().replace("WH", "Wh").replace("KW", "kW"),
                first_year,
                peaks: rows.iter().map(|&row| peak(&table, row, column)).collect::<Parsed<_>>()?,
            });
        }
    }
    Ok(histories)
}

/// Whether two texts could be the digits on either side of a thousands mark.
fn are_one_number(before: &str, after: &str) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let after = after.split('.').next().unwrap_or_default();
    (1..=3).contains(&before.len()) && after.len() == 3 && is_digits(before) && is_digits(after)
}

/// In a row such as `2015, 8,900`, a comma parts cells only where a space follows it.
fn without_thousands_marks(text: &str) -> String {
    let mut mended = String::new();
    for line in text.split_inclusive('\n') {
        let is_spaced = line.split_once(", ").is_some_and(|(year, _)| year.trim().parse::<u16>().is_ok());
        for cell in line.split_inclusive(", ") {
            let digits = cell.trim().trim_end_matches(',');
            let groups: Vec<_> = digits.split(',').collect();
            match is_spaced && groups.windows(2).all(|pair| are_one_number(pair[0], pair[1])) {
                true => mended += &cell.replacen(',', "", groups.len() - 1),
                false => mended += cell,
            }
        }
    }
    mended
}

/// `2015,8,900` is one peak or two, unless a header over the third column or the other rows show that it is two.
fn require_unsplit(table: &Table, column: usize) -> Parsed<()> {
    if column + 1 == table.width() || !table.title(column + 1).is_empty() {
        return Ok(());
    }
    let pair = |row| (table.text(row, column), table.text(row, column + 1));
    let longer = || (0..table.len()).filter(|&row| !pair(row).1.is_empty());
    let Some(row) = longer().next().filter(|_| longer().map(pair).all(|(a, b)| are_one_number(&a, &b)))
    else {
        return Ok(());
    };
    if table.title(column).is_empty() && is_two_series(table, column) {
        return Ok(());
    }
    let (before, after) = pair(row);
    let cause = format!(
        "{before},{after} could be one number or two. Write {before}{after}, or give each column a header."
    );
    Err(table.error(row, column, cause))
}

/// When a number's thousands change, its last three digits could be any. A series of its own moves by little.
fn is_two_series(table: &Table, column: usize) -> bool {
    let (Ok(before), Ok(after)) = (table.numbers(column), table.numbers(column + 1)) else { return false };
    let (mut steps, mut longest) = (0, 0.0_f64);
    for row in (1..table.len()).filter(|&row| before[row] != before[row - 1]) {
        (steps, longest) = (steps + 1, longest.max((after[row] - after[row - 1]).abs()));
    }
    // Rounded numbers have fewer endings.
    let grain =
        [500.0, 100.0, 50.0, 10.0].into_iter().find(|grain| after.iter().all(|own| own % grain == 0.0));
    let chance = ((2.0 * longest + grain.unwrap_or(1.0)) / 1000.0).powi(steps);
    let could_be_peaks = before.iter().all(|&own| own >= 10.0) && after.iter().all(|&own| own >= 100.0);
    could_be_peaks && chance < MOST_DOUBT
}

/// The rows of each series that the table names.
fn groups(table: &Table) -> Parsed<Vec<(String, Vec<usize>)>> {
    let Some(column) = table.column(&["series", "country", "entity", "region", "area", "zone"]) else {
        return Ok(vec![(String::new(), (0..table.len()).collect())]);
    };
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    for row in 0..table.len() {
        let name = table.text(row, column);
        match groups.iter().position(|group| group.0 == name) {
            Some(group) => groups[group].1.push(row),
            None if groups.len() < MOST_SERIES => groups.push((name, vec![row])),
            None => {
                return Err(table.error(
                    row,
                    column,
                    format!("A table may hold at most {MOST_SERIES} series."),
                ));
            }
        }
    }
    Ok(groups)
}

/// The earliest year, and the rows by year. Refuses a year that is repeated or missing.
fn in_order(table: &Table, column: usize, rows: Vec<usize>) -> Parsed<(i32, Vec<usize>)> {
    let dated = |row| match table.required_number(row, column)? {
        year if year.fract() == 0.0 && year.abs() <= 9999.0 => Ok((year as i32, row)),
        other => Err(table.error(row, column, format!("{other} is not a year."))),
    };
    let mut years: Vec<(i32, usize)> = rows.into_iter().map(dated).collect::<Parsed<_>>()?;
    years.sort_by_key(|&(year, _)| year);
    for (&(before, earlier), &(year, row)) in years.iter().zip(&years[1..]) {
        let cause = match year - before {
            0 => format!(
                "The year {year} is repeated: it is also on line {}.",
                table.place(earlier, column).line
            ),
            1 => continue,
            2 => format!("The year {} is missing.", year - 1),
            _ => format!("The years {} to {} are missing.", before + 1, year - 1),
        };
        return Err(table.error(row, column, cause));
    }
    Ok((years[0].0, years.into_iter().map(|(_, row)| row).collect()))
}

fn peak(table: &Table, row: usize, column: usize) -> Parsed<f64> {
    match not_negative(table, row, column, "load")? {
        0.0 => Err(table.error(row, column, "The load is 0, so its percentage error has no meaning.")),
        peak => Ok(peak),
    }
}
