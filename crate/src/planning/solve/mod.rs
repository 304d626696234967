//! The methods that look for the cheapest plan, and prove it so.

mod auto;
mod constructive;
mod exact;
mod lns;
pub mod moves;
pub mod population;
mod prices;
pub mod registry;
#[cfg(test)]
mod tests;
mod trial;

pub use auto::seeds;
pub use exact::lp_file;
pub use trial::{
    CurvePoint, DEFAULT_TIME_LIMIT_S, Ending, Figure, Incumbent, Proof, Step, Trial, TrialResult,
};
