//! AC and DC power flow.
//!
//! A solver is prepared once, for a grid's nodes and usable lines. It then solves any grid with the
//! same nodes and lines, whatever its circuits, impedances, loads and generators, without allocating.
//! Only a grid with ties or remote voltage control allocates, and it is prepared anew when a tie opens or closes.

mod ac;
mod admittance;
mod dc;
pub(super) mod newton;
mod outages;
mod reactive;
mod remote;
#[cfg(test)]
mod remote_tests;
mod report;
mod solver;
mod supply;
#[cfg(test)]
pub(crate) mod tests;
pub(super) mod ties;
pub(super) mod wording;

pub use ac::{AcFlow, Start};
pub use admittance::{Admittance, line_slots, pattern_of};
pub use dc::DcFlow;
pub use outages::{ContingencyFlow, OutageFlow};
pub(crate) use outages::{OutageFlows, busiest};
pub(crate) use report::power_flow_under;
pub use report::{FlowResult, FlowSettings, FlowStatus, power_flow};
pub use supply::{Role, Supply};

/// Why a flow has no result. It does not prove that the equations have no solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Diverged {
    /// The linearised equations have no unique solution.
    Singular,
    /// Newton's method gave up. At its best, the worst node was out of balance by `mismatch` p.u.
    Mismatch { node: usize, mismatch: f64 },
}

impl From<crate::numeric::linear::Singular> for Diverged {
    fn from(_: crate::numeric::linear::Singular) -> Self {
        Self::Singular
    }
}
