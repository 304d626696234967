//! Population searches over a generic problem. Nothing here knows about power grids.

mod parameters;

pub use parameters::Parameters;
