//! Voltage stability: the L-index, and the PV curve by continuation.

mod continuation;
mod l_index;
mod report;
#[cfg(test)]
mod tests;

pub use l_index::LIndex;
pub use report::{MarginResult, MarginStatus, margin};
