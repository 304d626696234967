//! Exercises, their numbered variants, hand-ins and marks.
//!
//! An [`Exercise`] is a study with a goal. A student's [`HandIn`] holds a plan and nothing that
//! counts towards a mark: [`grade`] checks the plan again, on a variant that it derives again.

mod builtin;
mod class;
mod document;
mod exercise;
mod fingerprint;
mod grade;
mod hand_in;
pub(crate) mod marking;
mod tally;
#[cfg(test)]
mod tests;
mod variant;

pub use builtin::{builtin_exercise, builtin_exercises};
pub use exercise::{Exercise, Marking};
pub(crate) use fingerprint::Fingerprints;
pub use grade::{Grade, Verdict, grade};
pub use hand_in::{HandIn, Submission, receive};
pub(crate) use tally::tally;
pub use variant::{Benchmark, Variant};

use crate::network::Problem;

fn problem(path: &str, message: impl Into<String>) -> Problem {
    Problem { path: path.into(), message: message.into() }
}
