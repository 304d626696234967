//! Finds the columns that tell the time, and reads each row's, however it is written.

use crate::formats::Table;
use crate::formats::error::{Parsed, quoted};
use jiff::civil::Date;

const DATE: &str = "timestamp, datetime, utc timestamp, time utc, local time, date, settlement date, \
    delivery date, trading date, market day";
const TIME: &str = "time, hour, hour ending, hour beginning, hour of day, hour of year, he, period, \
    settlement period, trading period, interval, quarter, opr_hr, hr_end, delivery hour";
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// The years 1982 to 2119, as spreadsheets count days.
const SERIAL_DAYS: std::ops::Range<f64> = 30_000.0..80_000.0;
/// The years 2001 to 2096, in seconds since 1970.
const UNIX_SECONDS: std::ops::Range<f64> = 1e9..4e9;
/// How many numbered periods a day may have.
const PERIODS_A_DAY: [i64; 4] = [24, 48, 96, 288];
pub const DAY: i64 = 24 * 60;
pub const EPOCH: Date = Date::constant(1899, 12, 30);

/// When a row is, in minutes. With a calendar they count from `EPOCH`.
#[derive(Clone, Copy)]
pub struct Moment {
    pub minute: i64,
    /// The day that it is listed under, which the 25th hour of a day runs past.
    pub day: i64,
}

pub struct Clock {
    /// One column with the date, or those of the year, the month and the day.
    date: Vec<usize>,
    /// The time of day, or a count of periods.
    time: Option<usize>,
    minute: Option<usize>,
    /// For a month and a day alone: a leap year, if the table has 29 February.
    unwritten_year: i64,
}

/// Every row's moment.
pub struct Moments {
    pub all: Vec<Moment>,
    /// Whether they are dates on a clock that may change for summer time.
    pub is_local: bool,
}

/// What one cell says.
#[derive(Clone, Copy, Default)]
struct Stamp {
    day: Option<i64>,
    minute: Option<i64>,
    /// Minutes ahead of UTC.
    offset: Option<i64>,
    /// The number of a period.
    count: Option<i64>,
}

impl Clock {
    pub fn of(table: &Table) -> Self {
        let named = |names: &str| table.column(&names.split(", ").collect::<Vec<_>>());
        let is_dated = |&column: &usize| {
            [true, false]
                .iter()
                .any(|&order| written(&table.text(0, column), order).is_some_and(|own| own.day.is_some()))
        };
        let dated: Vec<usize> =
            (0..table.width()).filter(|&column| !table.is_numeric(column)).filter(is_dated).collect();
        let universal = dated.iter().find(|&&column| is_universal(table, column));
        let date = match universal.or(dated.first()).copied().or(named(DATE)) {
            Some(column) => vec![column],
            None => match ["year", "month", "day"].map(named) {
                [_, None, day] => Vec::from_iter(day.filter(|&column| table.is_numeric(column))),
                [.., None] => Vec::new(),
                parts => parts.into_iter().flatten().collect(),
            },
        };
        let time = named(TIME).filter(|column| !date.contains(column) && !dated.contains(column));
        let is_leap_day = |row| date.iter().map(|&column| table.text(row, column)).eq(["2", "29"]);
        let unwritten_year = if date.len() == 2 && (0..table.len()).any(is_leap_day) { 2000 } else { 2001 };
        Self { date, time, minute: named("minute").filter(|_| time.is_some()), unwritten_year }
    }

    /// Largest unit first. Empty if the table tells no time.
    pub fn columns(&self) -> Vec<usize> {
        self.date.iter().copied().chain(self.time).chain(self.minute).collect()
    }

    /// A row's time as it is written, in quotes.
    pub fn label(&self, table: &Table, row: usize) -> String {
        quoted(&self.columns().iter().map(|&column| table.text(row, column)).collect::<Vec<_>>().join(" "))
    }

    /// A date such as 01/02/2024 is read both ways. The reading that gets further, and then spans less, is believed.
    pub fn read(&self, table: &Table) -> Parsed<Moments> {
        let span = |own: &Moments| {
            let minutes = own.all.iter().map(|moment| moment.minute);
            minutes.clone().max().unwrap_or(0) - minutes.min().unwrap_or(0)
        };
        match (self.read_as(table, true), self.read_as(table, false)) {
            (Ok(a), Ok(b)) => Ok(if span(&b) < span(&a) { b } else { a }),
            (Ok(only), _) | (_, Ok(only)) => Ok(only),
            (Err(a), Err(b)) => {
                let cause = format!("{} is not a time that can be read.", self.label(table, a.max(b)));
                Err(table.error(a.max(b), self.columns()[0], cause))
            }
        }
    }

    /// Or the first row that cannot be read.
    fn read_as(&self, table: &Table, day_first: bool) -> Result<Moments, usize> {
        let mut stamps: Vec<Stamp> = (0..table.len())
            .map(|row| self.date_of(table, row, day_first).ok_or(row))
            .collect::<Result<_, _>>()?;
        let has_clock = stamps.iter().any(|stamp| stamp.minute.is_some_and(|minute| minute != 0));
        if let Some(column) = self.time.filter(|_| !has_clock) {
            let is_serial = table.number(0, column).is_ok_and(|own| own >= Some(SERIAL_DAYS.start));
            for (row, stamp) in stamps.iter_mut().enumerate() {
                let time = cell(table, row, column, day_first, is_serial).ok_or(row)?;
                *stamp = Stamp { day: stamp.day.or(time.day), ..time };
            }
        }
        let has_days = stamps.iter().any(|stamp| stamp.day.is_some());
        let (length, first, wraps) = numbering(&stamps, has_days);
        let first_offset = stamps.iter().find_map(|stamp| stamp.offset);
        let mut all: Vec<Moment> = Vec::with_capacity(stamps.len());
        for (row, stamp) in stamps.iter().enumerate() {
            let counted = stamp.count.map(|count| (count - first) * length);
            let counted = counted.map(|minute| if has_days && !wraps { minute % DAY } else { minute });
            let extra =
                self.minute.filter(|_| !has_clock).map_or(Ok(0.0), |at| table.required_number(row, at));
            let mut minute =
                counted.or(stamp.minute).unwrap_or(0) + extra.map_err(|_| row)?.clamp(0.0, 60.0) as i64;
            minute -= stamp.offset.zip(first_offset).map_or(0, |(own, first)| own - first);
            let day = match (stamp.day, all.last()) {
                (Some(day), _) => day,
                (None, _) if has_days => return Err(row),
                (None, Some(last)) if wraps => last.day + i64::from(last.day * DAY + minute < last.minute),
                (None, _) => 0,
            };
            all.push(Moment { minute: day * DAY + minute, day });
        }
        let has_calendar =
            has_days && self.date.len() != 2 && stamps[0].day >= Some(SERIAL_DAYS.start as i64 / 2);
        let is_fixed =
            first_offset.is_some() || self.columns().iter().any(|&column| is_universal(table, column));
        Ok(Moments { all, is_local: has_calendar && !is_fixed })
    }

    fn date_of(&self, table: &Table, row: usize, day_first: bool) -> Option<Stamp> {
        let number = |column| {
            let text = table.text(row, column).to_lowercase();
            month_in(&text).or_else(|| table.number(row, column).ok()?.map(|number| number as i64))
        };
        let day = match self.date[..] {
            [] => return Some(Stamp::default()),
            [only] => {
                let stamp = cell(table, row, only, day_first, true)?;
                // Beside a column of times, a bare count numbers the days.
                let is_day = self.time.is_some() && stamp.count.is_some();
                return Some(if is_day { Stamp { day: stamp.count, ..Stamp::default() } } else { stamp });
            }
            [month, day] => days([self.unwritten_year, number(month)?, number(day)?])?,
            [year, month, day, ..] => days([number(year)?, number(month)?, number(day)?])?,
        };
        Some(Stamp { day: Some(day), ..Stamp::default() })
    }
}

fn is_universal(table: &Table, column: usize) -> bool {
    let title = table.title(column).to_lowercase();
    title.contains("utc") || title.contains("gmt")
}

/// The minutes in a numbered period, the number of a day's first, and whether the count starts again each day.
fn numbering(stamps: &[Stamp], has_days: bool) -> (i64, i64, bool) {
    let counts = || stamps.iter().filter_map(|stamp| stamp.count);
    let Some((least, most)) = counts().min().zip(counts().max()) else { return (60, 0, true) };
    let repeats = counts().filter(|&count| count == least).count() > 1;
    let is_daily = has_days || repeats || most <= 24 && (counts().count() as i64) <= most - least;
    // A day on which the clock goes back has an hour more.
    let periods =
        PERIODS_A_DAY.into_iter().find(|periods| most <= periods + periods / 24).filter(|_| is_daily);
    (DAY / periods.unwrap_or(24), least.min(1), periods.is_some())
}

/// A number is a count, a share of a day or, if `may_be_date`, a date in one of the usual encodings.
fn cell(table: &Table, row: usize, column: usize, day_first: bool, may_be_date: bool) -> Option<Stamp> {
    let Ok(Some(number)) = table.number(row, column) else {
        return written(&table.text(row, column), day_first);
    };
    let dated = |days: f64| {
        let minutes = (days * DAY as f64).round() as i64;
        Some(Stamp { day: Some(minutes / DAY), minute: Some(minutes % DAY), ..Stamp::default() })
    };
    let whole = number as i64;
    match number {
        _ if may_be_date && SERIAL_DAYS.contains(&number) => dated(number),
        19e6..22e6 if may_be_date => dated(days([whole / 10_000, whole / 100 % 100, whole % 100])? as f64),
        _ if may_be_date && UNIX_SECONDS.contains(&number) => {
            Some(Stamp { offset: Some(0), ..dated(number / 86_400.0 + days([1970, 1, 1])? as f64)? })
        }
        0.0..1e7 if number.fract() == 0.0 => Some(Stamp { count: Some(whole), ..Stamp::default() }),
        0.0..1.0 => Some(Stamp { day: None, ..dated(number)? }),
        _ => None,
    }
}

/// Reads a count such as `HE02`, a time of day, or a date with or without one. Of a range, it reads the start.
fn written(text: &str, day_first: bool) -> Option<Stamp> {
    let text = text.to_lowercase();
    let text = text.split(" - ").next()?.split('(').next()?.trim();
    let (text, offset) = without_offset(text);
    let digits = text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let fields: Vec<i64> =
        digits.map(|digits| digits.parse::<i32>().ok().map(i64::from)).collect::<Option<_>>()?;
    let only_clock = text.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(':');
    let (date, clock) = match (month_in(text), &fields[..]) {
        (None, &[count]) if !text.ends_with('m') => {
            return Some(Stamp { count: Some(count), ..Stamp::default() });
        }
        (None, [_]) => (None, &fields[..]),
        (None, _) if only_clock => (None, &fields[..]),
        (Some(month), &[year, day, ref clock @ ..]) if year > 31 => (Some([year, month, day]), clock),
        (Some(month), &[day, year, ref clock @ ..]) => (Some([year, month, day]), clock),
        (None, &[year, month, day, ref clock @ ..]) if year > 31 => (Some([year, month, day]), clock),
        (None, &[day, month, year, ref clock @ ..]) if day_first => (Some([year, month, day]), clock),
        (None, &[month, day, year, ref clock @ ..]) => (Some([year, month, day]), clock),
        _ => return None,
    };
    let field = |index: usize| clock.get(index).copied().unwrap_or(0);
    let hour = match field(0) {
        hour if text.contains("pm") => hour % 12 + 12,
        hour if text.ends_with("am") || text.contains("am ") => hour % 12,
        hour => hour,
    };
    let has_seconds = text.matches(':').count() == 2 && !text.rsplit(':').nth(1)?.contains('-');
    let minute = 60 * hour + field(1) + i64::from(has_seconds && field(2) >= 30);
    let day = date.map_or(Some(None), |date| days(date).map(Some))?;
    (hour <= 25 && field(1) < 60).then_some(Stamp { day, minute: Some(minute), offset, count: None })
}

fn month_in(text: &str) -> Option<i64> {
    MONTHS.iter().position(|month| text.contains(month)).map(|index| index as i64 + 1)
}

/// Splits off a zone such as `+01:00` or `Z`. After a time that no year leads, a dash starts the end of a range.
fn without_offset(text: &str) -> (&str, Option<i64>) {
    if let Some(rest) = text.strip_suffix('z').or(text.strip_suffix("utc")) {
        return (rest.trim_end(), Some(0));
    }
    let starts_with_year = text.bytes().take(4).all(|byte| byte.is_ascii_digit());
    let signs: &[char] = if starts_with_year { &['+', '-'] } else { &['+'] };
    let Some(at) = text.rfind(signs).filter(|&at| text[..at].contains(':')) else { return (text, None) };
    let digits = text[at + 1..].replace(':', "");
    let part = |range| digits.get(range).and_then(|own: &str| own.parse::<i64>().ok());
    let Some(hours) = part(0..2) else { return (text, None) };
    let minutes = 60 * hours + part(2..4).unwrap_or(0);
    (&text[..at], Some(if text[at..].starts_with('-') { -minutes } else { minutes }))
}

/// Days from `EPOCH` to a date. None if the calendar has no such day.
fn days([year, month, day]: [i64; 3]) -> Option<i64> {
    let year = if (0..100).contains(&year) { year + if year < 70 { 2000 } else { 1900 } } else { year };
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(EPOCH).as_hours() / 24)
}
