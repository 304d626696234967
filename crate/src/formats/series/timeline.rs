//! A table's rows as unbroken hours: in order, averaged within each hour, and across summer time.

use super::clock::{Clock, DAY, EPOCH, Moment, Moments};
use crate::formats::Table;
use crate::formats::error::{FormatError, Parsed};
use crate::formats::report::listed;
use crate::wording::counted;
use jiff::SignedDuration;
use jiff::civil::Weekday;

/// How operators mark a value that they do not have.
const ABSENT: [&str; 9] = ["", "n/a", "n/e", "na", "nan", "null", "-", "–", "#n/a"];
const HINT: &str = "It is filled only if you ask for that (--fill-gaps).";
/// A longer gap takes the hours of another day, since a straight line would lose the day's shape.
const LONGEST_STRAIGHT_HOURS: usize = 3;
/// Neither summer time nor winter time lasts longer.
const LONGEST_SEASON_HOURS: i64 = 250 * 24;
/// The Sundays on which clocks go forward, and back, in Europe, the Americas and Oceania: month, first and last day.
const FORWARD: [[i8; 3]; 6] = [[3, 8, 14], [3, 25, 31], [4, 1, 7], [9, 2, 8], [9, 24, 30], [10, 1, 21]];
const BACK: [[i8; 3]; 5] = [[2, 15, 28], [4, 1, 8], [9, 24, 30], [10, 25, 31], [11, 1, 7]];

pub struct Timeline {
    /// By hour: its rows. A gap has none.
    hours: Vec<Vec<usize>>,
    /// The columns that tell the time.
    pub columns: Vec<usize>,
    pub notes: Vec<String>,
    may_fill: bool,
}

/// The rows of one hour on the clock.
struct Hour {
    number: i64,
    rows: Vec<usize>,
}

impl Timeline {
    /// Refuses a gap unless it `may_fill` it.
    pub fn of(table: &Table, may_fill: bool) -> Parsed<Self> {
        let clock = Clock::of(table);
        let mut own = Self { hours: Vec::new(), columns: clock.columns(), notes: Vec::new(), may_fill };
        if own.columns.is_empty() {
            own.notes.push("The table has no time column, so its rows are taken as unbroken hours.".into());
            own.hours = (0..table.len()).map(|row| vec![row]).collect();
            return Ok(own);
        }
        let mut moments = clock.read(table)?;
        let hours = own.group(table, &clock, &mut moments)?;
        own.join(table, &clock, hours, moments.is_local)?;
        Ok(own)
    }

    /// Sorts the rows into hours. An hour that the clock shows twice is there twice.
    fn group(&mut self, table: &Table, clock: &Clock, moments: &mut Moments) -> Parsed<Vec<Hour>> {
        let all = &mut moments.all;
        let is_empty = |row| (0..table.width()).all(|column| !self.has_value(table, row, column));
        // Some operators list the hour that summer time skips, with no values.
        let is_skipped =
            |row: usize| moments.is_local && changes(all[row].minute / 60, &FORWARD) && is_empty(row);
        let mut rows: Vec<usize> = (0..all.len()).filter(|&row| !is_skipped(row)).collect();
        let falls = rows.windows(2).filter(|pair| all[pair[1]].minute < all[pair[0]].minute - 60).count();
        if falls > 0 || rows.len() > 1 && all[rows[0]].minute > all[rows[rows.len() - 1]].minute {
            self.notes.push("The rows were put in order of time.".into());
        }
        if rows.windows(2).filter(|pair| all[pair[1]].minute < all[pair[0]].minute).count()
            > rows.len() * 3 / 4
        {
            rows.reverse();
        }
        rows.sort_by_key(|&row| (all[row].minute, all[row].day));
        let (Some(&first), Some(&last)) = (rows.first(), rows.last()) else { return Ok(Vec::new()) };
        let step =
            rows.iter().fold(60, |step, &row| common_divisor(step, all[row].minute - all[first].minute));
        if step < 60 {
            self.notes.push(format!("Rows {step} minutes apart were averaged over each hour."));
            // Such times mark the end of each interval.
            if all[first].minute % 60 == step && all[last].minute % 60 == 0 {
                all.iter_mut().for_each(|moment| moment.minute -= step);
            }
        }
        let mut passes: Vec<(i64, usize, usize)> = Vec::new();
        for same in rows.chunk_by(|&a, &b| all[a].minute == all[b].minute) {
            passes.extend(
                same.iter().enumerate().map(|(pass, &row)| (all[row].minute.div_euclid(60), pass, row)),
            );
        }
        passes.sort_by_key(|own| (own.0, own.1));
        let hour = |own: &[(i64, usize, usize)]| Hour {
            number: own[0].0,
            rows: own.iter().map(|own| own.2).collect(),
        };
        let hours: Vec<Hour> = passes.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(hour).collect();
        self.check_parts(table, clock, &hours, all, step)?;
        Ok(hours)
    }

    /// An hour needs all its parts, unless it is one of a stretch that is recorded more coarsely.
    fn check_parts(
        &mut self,
        table: &Table,
        clock: &Clock,
        hours: &[Hour],
        all: &[Moment],
        step: i64,
    ) -> Parsed<()> {
        let mut short = Vec::new();
        for (index, Hour { rows, number }) in hours.iter().enumerate() {
            let count = rows.len() as i64;
            let is_even = rows.iter().zip(0..).all(|(&row, part)| all[row].minute % 60 * count == 60 * part);
            let mut beside = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|at| hours.get(at));
            let is_repeat = index > 0 && hours[index - 1].number == *number && !changes(*number, &BACK);
            if count == 60 / step || is_repeat || is_even && beside.any(|own| own.rows.len() == rows.len()) {
                continue;
            }
            let label = clock.label(table, rows[0]);
            if !self.may_fill {
                let cause = format!(
                    "There is a gap: the hour of {label} has {count} of its {} rows. {HINT}",
                    60 / step
                );
                return Err(table.error(rows[0], self.columns[0], cause));
            }
            short.push(label);
        }
        let note = || format!("An hour with rows missing is the mean of the rest: {}.", listed(&short));
        self.notes.extend((!short.is_empty()).then(note));
        Ok(())
    }

    /// Puts the hours end to end. A change of the clock is neither a gap nor a repeat.
    fn join(&mut self, table: &Table, clock: &Clock, hours: Vec<Hour>, is_local: bool) -> Parsed<()> {
        let goes_back = |pair: &&[Hour]| pair[0].number == pair[1].number && changes(pair[1].number, &BACK);
        let ends = [hours.first(), hours.last()].into_iter().flatten().map(|hour| hour.number);
        let turns: Vec<i64> =
            hours.windows(2).filter(goes_back).map(|pair| pair[1].number).chain(ends).collect();
        let (mut changed, mut gaps, mut last_change) = (Vec::new(), Vec::new(), [i64::MIN / 2; 2]);
        self.hours.extend(hours.first().map(|hour| hour.rows.clone()));
        for pair in hours.windows(2) {
            let (row, number, missing) =
                (pair[1].rows[0], pair[1].number, pair[1].number - pair[0].number - 1);
            let labels = || [pair[0].rows[pair[0].rows.len() - 1], row].map(|row| clock.label(table, row));
            // A clock that goes forward came back within a season before, and does so within a season after.
            let is_bracketed = || {
                let is_near = |side: i64| {
                    turns.iter().any(|turn| (0..LONGEST_SEASON_HOURS).contains(&(side * (turn - number))))
                };
                is_near(1) && is_near(-1)
            };
            let is_change = is_local
                && number - last_change[usize::from(missing > 0)] > LONGEST_SEASON_HOURS
                && (missing == -1 && changes(number, &BACK)
                    || missing == 1 && changes(number - 1, &FORWARD) && is_bracketed());
            if is_change {
                last_change[usize::from(missing > 0)] = number;
                changed.push(clock.label(table, row));
            } else if missing < 0 {
                let ([_, label], line) = (labels(), table.place(pair[0].rows[0], 0).line);
                let cause = format!(
                    "{label} is in the same hour as line {line}. The table needs one row for each time."
                );
                return Err(table.error(row, self.columns[0], cause));
            } else if missing > 0 {
                let [from, to] = labels();
                let count = if missing == 1 { "one hour is".into() } else { format!("{missing} hours are") };
                let cause = format!("There is a gap: {count} missing between {from} and {to}.");
                if !self.may_fill || self.hours.len() as i64 + missing > 2 * hours.len() as i64 {
                    let hint = if self.may_fill { "That is too much to fill." } else { HINT };
                    return Err(table.error(row, self.columns[0], format!("{cause} {hint}")));
                }
                gaps.push(format!("{} after {from}", counted(missing as usize, "hour")));
                self.hours.resize(self.hours.len() + missing as usize, Vec::new());
            }
            self.hours.push(pair[1].rows.clone());
        }
        for (what, items) in
            [("The clock changes for summer time at", changed), ("Missing from the table:", gaps)]
        {
            self.notes.extend((!items.is_empty()).then(|| format!("{what} {}.", listed(&items))));
        }
        Ok(())
    }

    fn has_value(&self, table: &Table, row: usize, column: usize) -> bool {
        !self.columns.contains(&column) && matches!(table.number(row, column), Ok(Some(_)))
    }

    /// A column's mean in each hour.
    pub fn values(&self, table: &Table, column: usize, notes: &mut Vec<String>) -> Parsed<Vec<f64>> {
        let mut means = Vec::with_capacity(self.hours.len());
        let mut blanks = Vec::new();
        for rows in &self.hours {
            let (mut sum, mut count) = (0.0, 0.0);
            for &row in rows {
                match table.required_number(row, column) {
                    Ok(value) => (sum, count) = (sum + value, count + 1.0),
                    Err(error) if !ABSENT.contains(&&*table.text(row, column).to_lowercase()) => {
                        return Err(error);
                    }
                    Err(error) if self.may_fill => blanks.push(error.place.line),
                    Err(error) => {
                        return Err(FormatError { message: format!("{} {HINT}", error.message), ..error });
                    }
                }
            }
            means.push(sum / count);
        }
        let (title, missing) = (table.title(column), means.iter().filter(|mean| mean.is_nan()).count());
        if 2 * missing > means.len() {
            let message =
                format!("More than half of the hours of \"{title}\" are missing, which is too much to fill.");
            return Err(FormatError::new(message).in_file(&table.name));
        }
        notes.extend(
            (!blanks.is_empty()).then(|| format!("\"{title}\" has no value on line {}.", listed(&blanks))),
        );
        if missing > 0 {
            fill(&mut means);
            notes.push(format!(
                "Filled {} of \"{title}\": up to {LONGEST_STRAIGHT_HOURS} in a row by a straight line, and more from \
                 the same hours of the nearest day.",
                counted(missing, "hour")
            ));
        }
        Ok(means)
    }
}

/// Whether clocks change in the small hours of this day. Periods that are only numbered show it as the day ends.
fn changes(hour: i64, sundays: &[[i8; 3]]) -> bool {
    // From 23:00 on Saturday to midnight on Sunday.
    [hour + 1, hour - 1].into_iter().filter(|_| matches!(hour.rem_euclid(24), 0..=4 | 23)).any(|hour| {
        let days = SignedDuration::from_hours(hour.div_euclid(24) * DAY / 60);
        EPOCH.checked_add(days).is_ok_and(|date| {
            let is_listed = |&[month, first, last]: &[i8; 3]| {
                date.month() == month && (first..=last).contains(&date.day())
            };
            date.weekday() == Weekday::Sunday && sundays.iter().any(is_listed)
        })
    })
}

fn common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// Replaces each NaN. At least one value is known.
fn fill(values: &mut [f64]) {
    let known = values.to_vec();
    let at = |hour: usize| known.get(hour).copied().filter(|value| !value.is_nan());
    let mut start = 0_usize;
    for run in known.chunk_by(|a, b| a.is_nan() == b.is_nan()) {
        let (before, after) = (at(start.wrapping_sub(1)), at(start + run.len()));
        let [from, to] = [before.or(after), after.or(before)].map(Option::unwrap_or_default);
        for hour in (start..start + run.len()).filter(|_| run[0].is_nan()) {
            let days = (24..known.len()).step_by(24).filter(|_| run.len() > LONGEST_STRAIGHT_HOURS);
            let mut nearest = days.filter_map(|apart| at(hour.wrapping_sub(apart)).or(at(hour + apart)));
            let share = (hour - start + 1) as f64 / (run.len() + 1) as f64;
            values[hour] = nearest.next().unwrap_or(from + share * (to - from));
        }
        start += run.len();
    }
}
