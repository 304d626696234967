//! Optimal dispatch under DC physics.
//!
//! A [`Programme`] is a linear programme over injections alone. Angles follow from the factored
//! network, and a line's limit becomes a row of shift factors only once it is broken. When
//! such rows grow many, it makes the angles variables too, and is sparse.
//! [`Dispatcher`] uses one for the least-cost dispatch; planning builds its own.

mod curves;
mod dispatcher;
mod losses;
mod network;
mod offers;
mod programme;
mod screen;
mod state;
#[cfg(test)]
mod tests;

pub use dispatcher::{Dispatched, Dispatcher, least_cost};
pub use losses::LossCurve;
pub use network::{DcNetwork, angle_range};
pub(crate) use offers::pieces_within;
pub use offers::{Piece, demand, injections, output_ranges, pieces};
pub use programme::{Failure, Programme, Weights};
pub use state::{Losses, Role, State};
