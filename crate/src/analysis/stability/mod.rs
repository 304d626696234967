//! Voltage stability: the L-index, and the PV curve by continuation.

mod l_index;

pub use l_index::LIndex;
