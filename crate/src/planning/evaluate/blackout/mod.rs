//! A plan facing cascades: one replayed in words and pictures, the risk over a set of triggers, and
//! the quick measure that searches use.

mod gauge;
mod names;
mod replay;
mod risk;
mod setup;
#[cfg(test)]
mod tests;

pub use gauge::{Gauge, Reading};
pub use replay::{CascadeResult, replay};
pub use risk::{RiskPart, RiskResult, risk, risk_part, risk_size};
use setup::Setup;
