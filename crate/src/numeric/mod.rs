//! Numerical kernels. Nothing here knows about power grids.

pub mod interior;
pub mod linear;
pub mod lp;
pub mod milp;
pub mod random;

#[allow(deprecated)]
pub use crate::compat::order;
