//! Which states gave trouble under earlier plans. They are the ones to try first.

use crate::planning::problem::{PlannedStage, StateKey};

/// How many of the latest failures are tried before anything is sized.
const SUSPECTS: usize = 6;

/// A state leaves the SCOPF after this many plans in which it did not bind.
const MOST_IDLE: u32 = 3;

/// One stage's history.
#[derive(Clone, Default)]
pub struct History {
    /// Latest first.
    failures: Vec<StateKey>,
    /// By line: the circuits of the last feasible plan, and the state that failed when it last had fewer.
    lines: Vec<(u32, Option<StateKey>)>,
    /// States that bound the SCOPF, and for how many plans they have not.
    binding: Vec<(StateKey, u32)>,
}

impl History {
    /// The states most likely to fail, in order.
    pub fn suspects(&self, planned: &PlannedStage) -> Vec<StateKey> {
        let lines = self.lines.iter().zip(&planned.grid.lines);
        let blamed = lines.filter(|((had, _), line)| line.circuits < *had).filter_map(|((_, key), _)| *key);
        let mut suspects = Vec::new();
        for key in blamed.chain(self.failures.iter().copied()).filter(|&key| exists(planned, key)) {
            if suspects.len() < SUSPECTS && !suspects.contains(&key) {
                suspects.push(key);
            }
        }
        suspects
    }

    /// Every state that has failed and that this plan has, latest first.
    pub fn failures(&self, planned: &PlannedStage) -> impl Iterator<Item = StateKey> {
        self.failures.iter().copied().filter(|&key| exists(planned, key))
    }

    pub fn binding(&self, planned: &PlannedStage) -> impl Iterator<Item = StateKey> {
        self.binding.iter().map(|&(key, _)| key).filter(|&key| exists(planned, key))
    }

    pub fn note_failure(&mut self, planned: &PlannedStage, key: StateKey) {
        self.failures.retain(|&other| other != key);
        self.failures.insert(0, key);
        let lines = self.lines.iter_mut().zip(&planned.grid.lines);
        let mut weakened = lines.filter(|((had, _), line)| line.circuits < *had);
        if let (Some(((_, blame), _)), None) = (weakened.next(), weakened.next()) {
            *blame = Some(key);
        }
    }

    pub fn note_success(&mut self, planned: &PlannedStage) {
        self.lines.resize(planned.grid.lines.len(), (0, None));
        self.lines.iter_mut().zip(&planned.grid.lines).for_each(|((had, _), line)| *had = line.circuits);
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

fn exists(planned: &PlannedStage, key: StateKey) -> bool {
    key.outage.is_none_or(|outage| planned.outages.contains(&outage))
}
