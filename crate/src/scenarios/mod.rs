//! Future conditions: the load forecast and the operating periods.

pub mod forecast;
pub mod periods;
