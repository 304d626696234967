//! The power network: as the user describes it ([`Network`]) and as the solvers see it ([`Grid`]).

mod branch;
mod contingency;
mod cost_curve;
mod grid;
mod islands;
mod layout;
mod model;
mod names;
mod paths;
mod pickup;
mod profiles;
mod review;
mod shift;
mod sources;
mod ties;

pub use branch::{BranchAdmittance, BranchFlow, Line};
pub use contingency::{Contingencies, Contingency, Element};
pub use cost_curve::CostCurve;
pub use grid::{Generator, GeneratorKind, Grid, GridLink, Node};
pub use islands::Islands;
pub(crate) use model::ASSUMED_SUBTRANSIENT;
pub use model::{Bus, BusId, BusKind, Corridor, Link, NamedDispatch, Network, Unit, UnitKind};
pub use paths::Graph;
pub use review::{MOST_CIRCUITS, Problem, Review};
pub(crate) use sources::Outputs;
pub(crate) use ties::TieGroups;
