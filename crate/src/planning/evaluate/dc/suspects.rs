//! Which states to try first. A plan that fails mostly fails where its neighbours did.

use crate::analysis::Outage;
use crate::network::Grid;
use crate::planning::problem::StateKey;

/// How many of the states that failed lately are kept.
const RECENT: usize = 12;

#[derive(Debug, Default)]
pub struct Suspects {
    /// The latest first.
    recent: Vec<StateKey>,
    /// By line: its circuits in the last grid that passed, and the state that last failed with fewer.
    lines: Vec<(u32, Option<StateKey>)>,
}

impl Suspects {
    /// The states that missed the circuits which this grid lacks, then those that failed lately.
    pub fn of(&self, grid: &Grid) -> Vec<StateKey> {
        let weakened =
            self.lines.iter().zip(&grid.lines).filter(|((passed, _), line)| line.circuits < *passed);
        let mut keys = Vec::new();
        for key in weakened.filter_map(|((_, key), _)| *key).take(RECENT).chain(self.recent.iter().copied()) {
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        keys
    }

    pub fn last_outage(&self) -> Option<Outage> {
        self.recent.iter().find_map(|key| key.outage)
    }

    pub fn failed(&mut self, grid: &Grid, key: StateKey) {
        self.recent.retain(|&other| other != key);
        self.recent.insert(0, key);
        self.recent.truncate(RECENT);
        let mut weakened = self.lines.iter_mut().zip(&grid.lines).filter(|(own, line)| line.circuits < own.0);
        // With several lines weakened, the failure says little about any one.
        if let (Some((only, _)), None) = (weakened.next(), weakened.next()) {
            only.1 = Some(key);
        }
    }

    pub fn passed(&mut self, grid: &Grid) {
        self.lines.resize(grid.lines.len(), (0, None));
        self.lines.iter_mut().zip(&grid.lines).for_each(|(own, line)| own.0 = line.circuits);
    }
}
