//! Tables of load, and perhaps of wind, hour by hour or more finely.

use super::clock::Clock;
use super::{DEMAND, Timeline, not_negative};
use crate::formats::error::{FormatError, Parsed, quoted};
use crate::formats::{Source, Table, read_table};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const SPEED: [&str; 3] = ["wind speed", "speed", "wind speed m/s"];
const WIND: [&str; 6] =
    ["wind", "wind power", "wind generation", "wind output", "wind share", "wind capacity factor"];
/// Numbers that belong to the calendar, whether or not they tell the time.
const CALENDAR: [&str; 6] = ["year", "month", "day", "week", "weekday", "hour"];
const MOST_LISTED: usize = 40;

/// Unbroken hours.
#[derive(Clone, Debug, PartialEq)]
pub struct HourlyRecord {
    pub load: Vec<f64>,
    pub wind: WindRecord,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum WindRecord {
    Absent,
    /// In m/s.
    Speed(Vec<f64>),
    /// Of capacity.
    Share(Vec<f64>),
}

/// How to read a table of hours. A column is given by its title, a part of that, or its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
#[serde(default)]
pub(crate) struct HourlyChoice {
    /// The columns whose sum is the load. Empty to find it by its name.
    pub load_columns: Vec<String>,
    pub wind_columns: Vec<String>,
    pub fill_gaps: bool,
}

pub fn read_hourly(source: Source) -> Result<HourlyRecord, FormatError> {
    HourlyChoice::default().read(source)
}

/// The title of each column that could be the load or the wind, and the choice that their names make.
pub(crate) fn hourly_columns(source: Source) -> Parsed<(Vec<String>, HourlyChoice)> {
    let table = read_table(source)?;
    let series = series_of(&table);
    let titles = |columns: &[usize]| columns.iter().map(|&column| title_of(&table, column)).collect();
    let wind = usual_wind(&table, &[]);
    let load = usual_load(&table, &series, &wind);
    Ok((
        titles(&series),
        HourlyChoice { load_columns: titles(&load), wind_columns: titles(&wind), fill_gaps: false },
    ))
}

impl HourlyChoice {
    pub fn read(&self, source: Source) -> Parsed<HourlyRecord> {
        let table = read_table(source)?;
        let series = series_of(&table);
        let chosen = |names: &[String]| {
            names.iter().map(|name| find(&table, &series, name)).collect::<Parsed<Vec<_>>>()
        };
        let (mut load, mut wind) = (chosen(&self.load_columns)?, chosen(&self.wind_columns)?);
        if wind.is_empty() {
            wind = usual_wind(&table, &load);
        }
        if load.is_empty() {
            load = usual_load(&table, &series, &wind);
        }
        if load.is_empty() {
            return Err(refusal(&table, &series, "Choose the column of load (--load-column)."));
        }
        let used = [&load[..], &wind].concat();
        if let Some(twice) = (0..used.len()).find(|&at| used[..at].contains(&used[at])) {
            let message = format!("The column {} is chosen twice.", quoted(&title_of(&table, used[twice])));
            return Err(FormatError::new(message).in_file(&table.name));
        }
        let timeline = Timeline::of(&table, self.fill_gaps)?;
        let mut notes = [&table.notes[..], &timeline.notes].concat();
        let unused: Vec<usize> = series.into_iter().filter(|column| !used.contains(column)).collect();
        if !unused.is_empty() {
            notes.push(format!(
                "The load is {}. Days hold only load and wind, so these columns are not used: {}.",
                titles(&table, &load),
                titles(&table, &unused)
            ));
        }
        let load = sum(&table, &timeline, &load, "load", &mut notes)?;
        let values = sum(&table, &timeline, &wind, "wind", &mut notes)?;
        let wind =
            wind.first().map_or(Ok(WindRecord::Absent), |&at| read_wind(&table, at, values, &mut notes))?;
        Ok(HourlyRecord { load, wind, notes })
    }
}

/// The columns of numbers that do not tell the time.
fn series_of(table: &Table) -> Vec<usize> {
    let mut clock = Clock::of(table).columns();
    clock.extend(CALENDAR.iter().filter_map(|name| table.column(&[name])));
    (0..table.width()).filter(|column| table.is_numeric(*column) && !clock.contains(column)).collect()
}

fn usual_wind(table: &Table, load: &[usize]) -> Vec<usize> {
    Vec::from_iter(table.column(&SPEED).or(table.column(&WIND)).filter(|column| !load.contains(column)))
}

/// The one column with a name for it, or else the only one there is.
fn usual_load(table: &Table, series: &[usize], wind: &[usize]) -> Vec<usize> {
    let mut others: Vec<usize> = series.iter().copied().filter(|column| !wind.contains(column)).collect();
    if let Some(named) = table.column(&DEMAND) {
        // `Load (North)` is no better than `Load (South)`.
        others.retain(|&own| own != named && table.columns[own].key == table.columns[named].key);
        others.retain(|&own| !table.unit(own).contains("var") && !table.unit(named).is_empty());
        others.push(named);
    }
    if others.len() == 1 { others } else { Vec::new() }
}

fn title_of(table: &Table, column: usize) -> String {
    if table.title(column).is_empty() { (column + 1).to_string() } else { table.title(column).into() }
}

fn titles(table: &Table, columns: &[usize]) -> String {
    let shown: Vec<String> =
        columns.iter().take(MOST_LISTED).map(|&own| quoted(&title_of(table, own))).collect();
    shown.join(", ") + if columns.len() > MOST_LISTED { " and more" } else { "" }
}

fn refusal(table: &Table, series: &[usize], cause: &str) -> FormatError {
    let message = match series {
        [] => "The table needs a column of numbers, for the load.".into(),
        _ => format!("{cause} The columns of numbers are {}.", titles(table, series)),
    };
    FormatError::new(message).in_file(&table.name)
}

fn find(table: &Table, series: &[usize], name: &str) -> Parsed<usize> {
    let wanted = name.trim().to_lowercase();
    let title = |column: usize| table.title(column).to_lowercase();
    let tests: [&dyn Fn(usize) -> bool; 3] = [
        &|column| title(column) == wanted,
        &|column| series.contains(&column) && wanted.parse() == Ok(column + 1),
        &|column| series.contains(&column) && title(column).contains(&wanted),
    ];
    let mut found = tests.iter().map(|test| (0..table.width()).filter(|&own| test(own)).collect::<Vec<_>>());
    match found.find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) => Ok(only),
        Some(_) => Err(refusal(table, series, &format!("More than one column is called {}.", quoted(name)))),
        None => Err(refusal(table, series, &format!("No column is called {}.", quoted(name)))),
    }
}

fn sum(
    table: &Table,
    timeline: &Timeline,
    columns: &[usize],
    what: &str,
    notes: &mut Vec<String>,
) -> Parsed<Vec<f64>> {
    let mut total = Vec::new();
    for &column in columns {
        let values = timeline.values(table, column, notes)?;
        for row in (0..table.len()).filter(|&row| matches!(table.number(row, column), Ok(Some(_)))) {
            not_negative(table, row, column, what)?;
        }
        let units = [column, columns[0]].map(|own| table.unit(own).split_once('w').map(|parts| parts.0));
        if matches!(units, [Some(a), Some(b)] if a != b && a.len() < 2 && b.len() < 2) {
            let message = format!(
                "The columns {} are not in one unit, so they cannot be added.",
                titles(table, columns)
            );
            return Err(FormatError::new(message).in_file(&table.name));
        }
        total.resize(values.len(), 0.0);
        total.iter_mut().zip(values).for_each(|(total, value)| *total += value);
    }
    Ok(total)
}

fn read_wind(table: &Table, column: usize, values: Vec<f64>, notes: &mut Vec<String>) -> Parsed<WindRecord> {
    let largest = values.iter().copied().fold(0.0, f64::max);
    let divided = |by: f64| values.iter().map(|value| value / by).collect();
    Ok(match (table.unit(column), table.title(column).to_lowercase().contains("speed")) {
        ("kmperh", _) => WindRecord::Speed(divided(3.6)),
        ("mpers" | "ms", _) | ("", true) => WindRecord::Speed(values),
        (_, true) => return Err(table.error(0, column, "Wind speed must be in m/s or km/h.")),
        _ if largest <= 1.0 => WindRecord::Share(values),
        ("%" | "pct" | "percent", _) if largest <= 100.0 => WindRecord::Share(divided(100.0)),
        _ => {
            notes.push(format!("Wind is read as power, and its largest value, {largest}, as the capacity."));
            WindRecord::Share(divided(largest))
        }
    })
}
