//! Tables with an hour's load, and perhaps its wind, on each row.

use super::{DEMAND, clock, not_negative};
use crate::formats::error::{FormatError, Parsed};
use crate::formats::{Source, Table, read_table};

const SPEED: [&str; 3] = ["wind speed", "speed", "wind speed m/s"];
const WIND: [&str; 6] =
    ["wind", "wind power", "wind generation", "wind output", "wind share", "wind capacity factor"];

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

pub fn read_hourly(source: Source) -> Result<HourlyRecord, FormatError> {
    let table = read_table(source)?;
    let mut notes = table.notes.clone();
    let wind = table.column(&SPEED).or(table.column(&WIND));
    let clock = clock::columns(&table);
    let unnamed =
        |&column: &usize| table.is_numeric(column) && Some(column) != wind && !clock.contains(&column);
    let load = match (table.column(&DEMAND), &(0..table.width()).filter(unnamed).collect::<Vec<_>>()[..]) {
        (Some(load), _) | (None, &[load]) => load,
        _ => return Err(FormatError::new("The table needs a column named load.").in_file(&table.name)),
    };
    if clock.is_empty() {
        notes.push("The table has no time column, so its rows are taken as unbroken hours.".into());
    }
    clock::check(&table, &clock)?;
    let load = (0..table.len()).map(|row| not_negative(&table, row, load, "load")).collect::<Parsed<_>>()?;
    let wind = wind.map_or(Ok(WindRecord::Absent), |column| read_wind(&table, column, &mut notes))?;
    Ok(HourlyRecord { load, wind, notes })
}

fn read_wind(table: &Table, column: usize, notes: &mut Vec<String>) -> Parsed<WindRecord> {
    let values: Vec<f64> =
        (0..table.len()).map(|row| not_negative(table, row, column, "wind")).collect::<Parsed<_>>()?;
    let largest = values.iter().copied().fold(0.0, f64::max);
    let divided = |by: f64| values.iter().map(|value| value / by).collect();
    Ok(match (table.unit(column), table.column(&SPEED).is_some()) {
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
