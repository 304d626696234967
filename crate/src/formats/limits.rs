//! Sizes beyond which input is refused, all well above real use.

use super::error::{FormatError, Parsed};
use crate::network::Network;

pub const MEGABYTE: usize = 1_000_000;

/// The largest file, and the most that a link may unpack to.
pub const MOST_BYTES: usize = 50 * MEGABYTE;
pub const MOST_BUSES: usize = 100_000;
/// The most corridors, and the most units.
pub const MOST_ELEMENTS: usize = 300_000;

pub fn check_size(bytes: usize) -> Parsed<()> {
    if bytes > MOST_BYTES {
        return Err(FormatError::new(format!(
            "The input is larger than the limit of {} MB.",
            MOST_BYTES / MEGABYTE
        )));
    }
    Ok(())
}

pub fn check_network(network: &Network) -> Parsed<()> {
    for (what, count, limit) in [
        ("buses", network.buses.len(), MOST_BUSES),
        ("corridors", network.corridors.len(), MOST_ELEMENTS),
        ("units", network.units.len() + network.links.len(), MOST_ELEMENTS),
    ] {
        if count > limit {
            return Err(FormatError::new(format!("The network has {count} {what}; the limit is {limit}.")));
        }
    }
    Ok(())
}
