//! A workbook stores a date as a count of days.

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time, datetime};

/// Day 0 of the usual calendar.
const EPOCH: DateTime = datetime(1899, 12, 30, 0, 0, 0, 0);
/// Day 0 of the old Macintosh calendar.
const EPOCH_1904: DateTime = datetime(1904, 1, 1, 0, 0, 0, 0);

/// `2024-01-31`, `2024-01-31 13:00`, or `13:00` within day 0. None before day 0 or after the year 9999.
pub fn date_text(days: f64, from_1904: bool) -> Option<String> {
    let minutes = (days >= 0.0).then(|| (days * 24.0 * 60.0).round())?;
    let epoch = if from_1904 { EPOCH_1904 } else { EPOCH };
    let moment = epoch.checked_add(SignedDuration::try_from_secs_f64(60.0 * minutes).ok()?).ok()?;
    let time = format!("{:02}:{:02}", moment.hour(), moment.minute());
    Some(match moment.date() {
        date if date == epoch.date() => time,
        date if moment.time() == Time::midnight() => date.to_string(),
        date => format!("{date} {time}"),
    })
}

#[cfg(test)]
mod tests {
    use super::date_text;

    #[test]
    fn a_count_of_days_is_a_date_only_within_the_calendar() {
        assert_eq!(date_text(45_351.999_999_9, false).unwrap(), "2024-03-01");
        assert_eq!(date_text(2_958_465.5, false).unwrap(), "9999-12-31 12:00");
        assert_eq!([false, true].map(|from_1904| date_text(0.75, from_1904).unwrap()), ["18:00"; 2]);
        for days in [-1.0, 2_958_466.0, 1e300, f64::INFINITY, f64::NAN] {
            assert_eq!(date_text(days, false), None, "{days}");
        }
    }
}
