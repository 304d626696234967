//! Which states gave trouble under earlier plans. They are the ones to try first.

use crate::planning::evaluate::suspects::Suspects;
use crate::planning::problem::{PlannedStage, StateKey};

/// So many failures are remembered, to be solved before the other states.
const MOST_FAILURES: usize = 512;

/// A state leaves the SCOPF after this many plans in which it did not bind.
const MOST_IDLE: u32 = 3;

/// One stage's history.
#[derive(Clone)]
pub struct History {
    pub suspects: Suspects,
    /// States that bound the SCOPF, and for how many plans they have not.
    binding: Vec<(StateKey, u32)>,
}

impl Default for History {
    fn default() -> Self {
        Self { suspects: Suspects::new(MOST_FAILURES), binding: Vec::new() }
    }
}

impl History {
    pub fn binding(&self, planned: &PlannedStage) -> impl Iterator<Item = StateKey> {
        self.binding.iter().map(|&(key, _)| key).filter(|&key| planned.has_state(key))
    }

    /// Takes the states that bound one plan's SCOPF.
    pub fn note_binding(&mut self, keys: Vec<StateKey>) {
        self.binding.retain_mut(|(key, idle)| {
            *idle += 1;
            *idle <= MOST_IDLE && !keys.contains(key)
        });
        self.binding.extend(keys.into_iter().map(|key| (key, 0)));
    }
}
