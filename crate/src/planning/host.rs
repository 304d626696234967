//! What the engine needs from the program around it.

use crate::numeric::milp::MilpSolver;
use serde::Serialize;
use serde_json::Value;
use std::rc::Rc;

/// A clock, a listener and perhaps a solver.
pub trait Host {
    /// Milliseconds since any fixed moment.
    fn now_ms(&self) -> f64;

    /// Receives a progress event.
    fn emit(&mut self, event: Value);

    /// The mixed-integer solver, if the host has loaded one.
    fn milp_solver(&self) -> Option<Rc<dyn MilpSolver>> {
        None
    }
}

impl dyn Host + '_ {
    pub fn report(&mut self, event: &impl Serialize) {
        if let Ok(event) = serde_json::to_value(event) {
            self.emit(event);
        }
    }
}

/// A host for plain Rust programs: the system clock, and no interest in progress.
#[derive(Debug)]
pub struct Quiet(std::time::Instant);

impl Default for Quiet {
    fn default() -> Self {
        Self(std::time::Instant::now())
    }
}

impl Host for Quiet {
    fn now_ms(&self) -> f64 {
        self.0.elapsed().as_secs_f64() * 1e3
    }

    fn emit(&mut self, _event: Value) {}
}
