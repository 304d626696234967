//! Checks that a table's rows are one hour apart, however it writes its times.

use crate::formats::Table;
use crate::formats::error::{Parsed, quoted};
use jiff::civil::Date;

const STAMP: [&str; 7] =
    ["timestamp", "datetime", "utc timestamp", "time stamp", "time utc", "local time", "period"];
const HOUR: [&str; 5] = ["time", "hour", "hour ending", "hour of day", "hour of year"];
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// The years 1982 to 2119, beyond any count of hours that a record may have.
const SERIAL_DAYS: std::ops::Range<f64> = 30_000.0..80_000.0;
/// In hours: a third of a day has no exact decimal.
const SERIAL_ROUNDING: f64 = 0.01;

/// The columns that together tell the time, largest unit first. Empty if there are none.
pub(super) fn columns(table: &Table) -> Vec<usize> {
    let named = |names: &[&str]| table.column(names);
    let calendar = [named(&["year"]), named(&["month"]), named(&["day"])];
    let date = match named(&["date"]) {
        None if calendar.iter().all(Option::is_some) => calendar.to_vec(),
        date => vec![date],
    };
    let parts: Vec<usize> = date.into_iter().chain([named(&HOUR)]).flatten().collect();
    let dated =
        (0..table.width()).find(|&column| hours(&table.text(0, column), true).is_some_and(|time| time.dated));
    match named(&STAMP) {
        _ if parts.len() > 1 => parts,
        Some(stamp) => vec![stamp],
        None if parts.is_empty() => dated.into_iter().collect(),
        None => parts,
    }
}

/// Refuses the first row that is not an hour after the one before. A date such as 01/02/2024 is read
/// both ways, and the reading that gets further is believed.
pub(super) fn check(table: &Table, columns: &[usize]) -> Parsed<()> {
    let Some(&column) = columns.first() else { return Ok(()) };
    let cell = |row, column| match table.number(row, column) {
        Ok(Some(number)) => number.to_string(),
        _ => table.text(row, column),
    };
    let stamp = |row| columns.iter().map(|&column| cell(row, column)).collect::<Vec<_>>().join(" ");
    let stamps: Vec<String> = (0..table.len()).map(stamp).collect();
    match (first_break(&stamps, true), first_break(&stamps, false)) {
        (Some(a), Some(b)) => {
            let (row, cause) = if b.0 > a.0 { b } else { a };
            Err(table.error(row, column, cause))
        }
        _ => Ok(()),
    }
}

fn first_break(stamps: &[String], day_first: bool) -> Option<(usize, String)> {
    let times: Vec<Option<Time>> =
        stamps.iter().map(|stamp| serial(stamp).or_else(|| hours(stamp, day_first))).collect();
    // Hours of the day start again; hours of the year do not.
    let wraps = times.iter().flatten().all(|time| !time.dated && time.hours <= 24);
    (0..stamps.len()).find_map(|row| {
        let Some(now) = times[row] else {
            return Some((row, format!("{} is not a time that can be read.", quoted(&stamps[row]))));
        };
        let before = row.checked_sub(1)?;
        let step = now.hours - times[before]?.hours;
        let (from, to) = (quoted(&stamps[before]), quoted(&stamps[row]));
        let cause = match if wraps { step.rem_euclid(24) } else { step } {
            1 => return None,
            0 => format!("{to} is in the same hour as {from}. The table needs one row for each hour."),
            2 => format!("There is a gap: one hour is missing between {from} and {to}."),
            step if step > 0 => {
                format!("There is a gap: {} hours are missing between {from} and {to}.", step - 1)
            }
            _ => format!("The time goes back, from {from} to {to}."),
        };
        Some((row, cause))
    })
}

#[derive(Clone, Copy)]
struct Time {
    /// Since a fixed moment, or since midnight if there is no date.
    hours: i64,
    dated: bool,
}

/// Reads a date as spreadsheets store it, in days since 1900. Its time may follow in another cell.
fn serial(stamp: &str) -> Option<Time> {
    let (date, clock) = stamp.split_once(' ').unwrap_or((stamp, "0"));
    let days = date.parse::<f64>().ok().filter(|days| SERIAL_DAYS.contains(days))?;
    let hour = match clock.parse::<f64>() {
        Ok(share) if (0.0..1.0).contains(&share) => 24.0 * share,
        _ => hours(clock, true)?.hours as f64,
    };
    Some(Time { hours: (24.0 * days + hour + SERIAL_ROUNDING) as i64, dated: true })
}

/// Reads a count of hours, a time of day, or a date with or without one.
fn hours(stamp: &str, day_first: bool) -> Option<Time> {
    let (stamp, offset) = without_offset(stamp);
    let stamp = stamp.to_lowercase();
    let month = MONTHS.iter().position(|month| stamp.contains(month)).map(|index| index as i64 + 1);
    let digits = stamp.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let fields: Vec<i64> =
        digits.map(|digits| digits.parse::<i32>().ok().map(i64::from)).collect::<Option<_>>()?;
    let only_clock = stamp.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(':');
    let (date, clock) = match (month, &fields[..]) {
        (None, [_]) => (None, &fields[..]),
        (None, _) if only_clock => (None, &fields[..]),
        (Some(month), &[year, day, ref clock @ ..]) if year > 31 => (Some([year, month, day]), clock),
        (Some(month), &[day, year, ref clock @ ..]) => (Some([year, month, day]), clock),
        (None, &[year, month, day, ref clock @ ..]) if year > 31 => (Some([year, month, day]), clock),
        (None, &[day, month, year, ref clock @ ..]) if day_first => (Some([year, month, day]), clock),
        (None, &[month, day, year, ref clock @ ..]) => (Some([year, month, day]), clock),
        _ => return None,
    };
    let hour = match clock.first().copied().unwrap_or(0) {
        hour if stamp.ends_with("pm") => hour % 12 + 12,
        hour if stamp.ends_with("am") => hour % 12,
        hour => hour,
    };
    Some(Time { hours: date.map_or(Some(0), midnight)? + hour - offset, dated: date.is_some() })
}

/// Splits off the whole hours of a zone such as `+01:00`, so that summer time makes no gap.
fn without_offset(stamp: &str) -> (&str, i64) {
    let sign = stamp.rfind(['+', '-']).filter(|&at| stamp[..at].contains(':'));
    let zone = sign.and_then(|at| Some((&stamp[..at], stamp.get(at..at + 3)?.parse().ok()?)));
    zone.unwrap_or((stamp, 0))
}

/// Hours from a fixed midnight to this date's. None if the calendar has no such day.
fn midnight([year, month, day]: [i64; 3]) -> Option<i64> {
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(Date::ZERO).as_hours())
}
