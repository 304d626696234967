//! Three-phase fault currents, and the limiters that hold them under a cap.

mod currents;
mod limiters;
mod report;
#[cfg(test)]
mod tests;

pub use currents::{Faults, source_admittance};
pub use limiters::{LimiterProblem, Sizing};
pub use report::{FaultResult, FaultStatus, fault_currents};
