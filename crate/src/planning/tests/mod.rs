//! Tests that go from a study to its plan.

mod dc;
mod pieces;
mod staged;
