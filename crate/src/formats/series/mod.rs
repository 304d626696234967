//! Series of demand in tables: a peak for each year, or load and wind for each hour.

mod clock;
mod hourly;
#[cfg(test)]
mod tests;
mod timeline;
mod yearly;

pub(crate) use hourly::{HourlyChoice, hourly_columns};
pub use hourly::{HourlyRecord, WindRecord, read_hourly};
pub(super) use timeline::Timeline;
pub use yearly::{builtin_histories, read_histories};

use super::Table;
use super::error::Parsed;

/// What a column of demand may be called.
const DEMAND: [&str; 11] = [
    "peak",
    "peak load",
    "peak demand",
    "load",
    "demand",
    "total load",
    "system load",
    "consumption",
    "generation",
    "value",
    "mw",
];

/// A cell's number, which must be there and may not be negative.
fn not_negative(table: &Table, row: usize, column: usize, what: &str) -> Parsed<f64> {
    let value = table.required_number(row, column)?;
    if value < 0.0 {
        Err(table.error(row, column, format!("The {what} is negative: {value}.")))
    } else {
        Ok(value)
    }
}
