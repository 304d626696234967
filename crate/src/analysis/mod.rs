//! What one grid does: flows, optimal dispatch, outages, cascades, faults and voltage stability.

pub mod cascade;
pub mod dc_opf;
pub mod dispatch;
mod emergency;
pub mod equivalent;
pub mod fault;
pub mod flow;
mod market;
pub mod opf;
mod outage;
mod point;
mod snapshot;
pub mod stability;
#[cfg(test)]
mod tests;

pub(crate) use emergency::{EmergencyLimits, elements_named, list_contingencies, word_for};
pub use outage::Outage;
pub use point::OperatingPoint;
pub use snapshot::Snapshot;
