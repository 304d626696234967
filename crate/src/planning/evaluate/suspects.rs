//! Which states to try first. A plan that fails mostly fails where its neighbours did.

use crate::analysis::Outage;
use crate::planning::problem::{PlannedStage, StateKey};

#[derive(Clone, Debug)]
pub struct Suspects {
    /// The states that failed lately, the latest first.
    recent: Vec<StateKey>,
    most_recent: usize,
    /// By line: its circuits in the last grid that passed, and the state that last failed with fewer.
    lines: Vec<(u32, Option<StateKey>)>,
    /// By line: its circuits in the grid that failed last, until another passes.
    failed_with: Vec<u32>,
}

impl Suspects {
    /// Remembers this many failures.
    pub fn new(most_recent: usize) -> Self {
        Self { recent: Vec::new(), most_recent, lines: Vec::new(), failed_with: Vec::new() }
    }

    /// At most `most` of a plan's states: those that missed the circuits which it lacks, then those that failed lately.
    pub fn of(&self, planned: &PlannedStage, most: usize) -> Vec<StateKey> {
        let weakened =
            self.lines.iter().zip(&planned.grid.lines).filter(|((passed, _), line)| line.circuits < *passed);
        let blamed = weakened.filter_map(|((_, key), _)| *key).take(self.most_recent);
        let mut keys = Vec::new();
        for key in blamed.filter(|&key| planned.has_state(key)).chain(self.recent(planned)) {
            if keys.len() == most {
                break;
            } else if !keys.contains(&key) {
                keys.push(key);
            }
        }
        keys
    }

    /// A plan's states that failed lately, the latest first.
    pub fn recent(&self, planned: &PlannedStage) -> impl Iterator<Item = StateKey> {
        self.recent.iter().copied().filter(|&key| planned.has_state(key))
    }

    pub fn last_outage(&self) -> Option<Outage> {
        self.recent.iter().find_map(|key| key.outage)
    }

    pub fn failed(&mut self, planned: &PlannedStage, key: StateKey) {
        self.blame_additions(planned);
        if !planned.model.security.is_textbook {
            self.failed_with = planned.grid.lines.iter().map(|line| line.circuits).collect();
        }
        self.recent.retain(|&other| other != key);
        self.recent.insert(0, key);
        self.recent.truncate(self.most_recent);
        let mut weakened =
            self.lines.iter_mut().zip(&planned.grid.lines).filter(|(own, line)| line.circuits < own.0);
        // With several lines weakened, the failure says little about any one.
        if let (Some((only, _)), None) = (weakened.next(), weakened.next()) {
            only.1 = Some(key);
        }
    }

    /// A circuit that was added after a failure is likely there for that state. Without regions to
    /// prune a large plan, that spares a sweep for each circuit.
    fn blame_additions(&mut self, planned: &PlannedStage) {
        let failed_with = std::mem::take(&mut self.failed_with);
        self.lines.resize(self.lines.len().max(failed_with.len()), (0, None));
        for ((own, line), before) in self.lines.iter_mut().zip(&planned.grid.lines).zip(failed_with) {
            if line.circuits > before {
                own.1 = own.1.or(self.recent.first().copied());
            }
        }
    }

    pub fn passed(&mut self, planned: &PlannedStage) {
        self.blame_additions(planned);
        self.lines.resize(planned.grid.lines.len(), (0, None));
        self.lines.iter_mut().zip(&planned.grid.lines).for_each(|(own, line)| own.0 = line.circuits);
    }
}
