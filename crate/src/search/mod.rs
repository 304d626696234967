//! Population searches over a generic problem. Nothing here knows about power grids.
//!
//! A [`Swarm`] moves real positions through a [`Landscape`]. [`evolve`] breeds integer genes for a
//! [`Breeding`] problem. Both tell the problem what a candidate must beat, so that it can stop
//! judging a loser early.

mod bees;
mod genetic;
mod hybrid;
mod parameters;
mod particles;
mod run;
mod sine_cosine;
mod snake;
#[cfg(test)]
mod tests;
mod variance;

pub use genetic::{Breeding, Gene, Score, evolve};
pub use parameters::Parameters;
pub use run::{Agent, Found, Landscape, Over, Swarm};
