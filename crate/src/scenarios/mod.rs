//! Future conditions: the load forecast, its uncertainty, and the operating periods.

pub mod forecast;
pub mod futures;
pub mod periods;
