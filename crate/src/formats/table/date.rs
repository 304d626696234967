//! A workbook stores a date as a count of days, and only the cell's format shows that it is one.

const MINUTES_PER_DAY: i64 = 24 * 60;
/// Day 0 of the usual calendar, 30 December 1899, counted from 1 March of year 0.
const EPOCH: i64 = 693_899;
/// Day 0 of the old Macintosh calendar, in the usual one.
pub const EPOCH_1904: f64 = 1462.0;
/// The year 10000.
const LAST_DAY: f64 = 2_958_466.0;

/// Whether a format that has a number alone shows a date or a time.
pub fn is_standard_date(format: u32) -> bool {
    matches!(format, 14..=22 | 27..=36 | 45..=47 | 50..=58)
}

/// Whether a format such as `yyyy-mm-dd` names a part of a date, outside its literal text.
pub fn is_date_format(code: &str) -> bool {
    let mut letters = code.chars();
    while let Some(letter) = letters.next() {
        match letter.to_ascii_lowercase() {
            '"' => _ = letters.find(|&next| next == '"'),
            '[' => _ = letters.find(|&next| next == ']'),
            '\\' | '_' | '*' => _ = letters.next(),
            '0' | '#' => return false,
            'y' | 'm' | 'd' | 'h' | 's' => return true,
            _ => {}
        }
    }
    false
}

/// `2024-01-31`, `2024-01-31 13:00`, or `13:00` within day 0.
pub fn date_text(days: f64) -> Option<String> {
    let minutes = (0.0..LAST_DAY).contains(&days).then(|| (days * MINUTES_PER_DAY as f64).round() as i64)?;
    let (day, minute) = (minutes / MINUTES_PER_DAY, minutes % MINUTES_PER_DAY);
    let time = format!("{:02}:{:02}", minute / 60, minute % 60);
    let (year, month, date) = civil(day + EPOCH);
    Some(match (day, minute) {
        (0, _) => time,
        (_, 0) => format!("{year}-{month:02}-{date:02}"),
        _ => format!("{year}-{month:02}-{date:02} {time}"),
    })
}

/// Year, month and day. Years are counted from March, so that the leap day comes last.
fn civil(day: i64) -> (i64, i64, i64) {
    let start = |year: i64| 365 * year + year / 4 - year / 100 + year / 400;
    let year = (0..=day / 365).rfind(|&year| start(year) <= day).unwrap_or(0);
    // From March on, every five months have 153 days.
    let (in_year, month) = (day - start(year), (5 * (day - start(year)) + 2) / 153);
    (year + month / 10, (month + 2) % 12 + 1, in_year - (153 * month + 2) / 5 + 1)
}
