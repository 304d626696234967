//! Numerical kernels. Nothing here knows about power grids.

pub mod interior;
pub mod linear;
pub mod lp;
pub mod milp;
pub mod order;
pub mod random;
