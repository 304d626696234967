//! The methods that look for the cheapest plan, and prove it so.

mod auto;
mod dc;
mod dc_search;
mod exact;
pub mod population;
pub mod registry;
mod trial;

pub use dc_search::seeds;
pub use exact::lp_file;
pub use trial::{
    CurvePoint, DEFAULT_TIME_LIMIT_S, Ending, Figure, Incumbent, Proof, Step, Trial, TrialResult,
};
