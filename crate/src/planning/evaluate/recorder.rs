//! Gathers a check's findings as the physics and the criteria make them. It counts them all, and
//! lists as many as stay in memory.

use super::{StateReport, Tally, Violation};
use crate::analysis::{OperatingPoint, Snapshot};
use crate::network::Grid;
use crate::planning::problem::tolerance::NOTICEABLE_SHED_MW;
use crate::planning::problem::{Cost, PlannedStage, StateKey};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fmt::Debug;
use std::sync::{Arc, Mutex};
use ts_rs::TS;

/// Snapshots stop at this many buses and corridors in all.
const SNAPSHOT_ROOM: usize = 80_000;

/// A check of more states than this lists only the peaks and the failures.
const MOST_LISTED_STATES: u64 = 20_000;

/// The violations listed by a check that lists every state, and by one that does not.
const MOST_VIOLATIONS: usize = 20_000;
const MOST_SAMPLED_VIOLATIONS: usize = 2_000;

/// Stage, day, period and the number of the outage.
type Place = (usize, usize, usize, Option<usize>);

#[derive(Clone, Debug, Default, Serialize, Deserialize, TS)]
pub struct Recorder {
    pub states: Vec<StateReport>,
    pub violations: Vec<Violation>,
    pub l_index: Option<f64>,
    pub max_fault_current_pu: Option<f64>,
    pub worst_blackout_mw: Option<f64>,
    pub mean_blackout_mw: Option<f64>,
    pub(super) tally: Tally,
    pub(super) stage_costs: Vec<Cost>,
    /// By state, and by violation.
    state_places: Vec<Place>,
    places: Vec<Option<Place>>,
    /// The stages' peaks, which are always listed.
    peaks: Vec<Place>,
    #[serde(skip)]
    room: Room,
    #[serde(skip)]
    observer: Option<Arc<Mutex<dyn Observer>>>,
}

/// Sees each of a check's states as it is solved, in place of the listing. A period's intact state comes first.
pub(crate) trait Observer: Debug + Send {
    /// A state that is solved, on its grid with the limits that then apply.
    fn state(&mut self, planned: &PlannedStage, key: StateKey, grid: &Grid, point: &OperatingPoint);

    /// It follows its state, if that is solved.
    fn violation(&mut self, planned: &PlannedStage, key: StateKey, violation: &Violation);

    /// By node, where the dispatch itself is sought: dollars an hour for one more p.u. of demand.
    fn prices(&mut self, _prices: Vec<Option<f64>>) {}
}

/// How much may be listed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    lists_every_state: bool,
    violations: usize,
    snapshots: usize,
    /// Whether it leaves the intact grid to another piece of the check.
    pub skips_intact: bool,
}

impl Default for Room {
    fn default() -> Self {
        Self {
            lists_every_state: true,
            violations: MOST_VIOLATIONS,
            snapshots: SNAPSHOT_ROOM,
            skips_intact: false,
        }
    }
}

impl Room {
    /// For one of so many `pieces` of a check of so many `states`, which comes after `earlier` states on this `grid`.
    pub fn new(states: u64, pieces: usize, earlier: u64, grid: &Grid) -> Self {
        let lists_every_state = states <= MOST_LISTED_STATES;
        let (violations, snapshots) = match lists_every_state {
            true => (MOST_VIOLATIONS, SNAPSHOT_ROOM.saturating_sub(earlier as usize * snapshot_size(grid))),
            false => (MOST_SAMPLED_VIOLATIONS, SNAPSHOT_ROOM / pieces),
        };
        Self { lists_every_state, violations: violations.div_ceil(pieces), snapshots, skips_intact: false }
    }
}

impl Recorder {
    pub(super) fn with(room: Room) -> Self {
        Self { room, ..Self::default() }
    }

    /// Has an observer see all that some `work` records, and returns it.
    pub(crate) fn observe<O: Observer + Default + 'static>(observer: O, work: impl FnOnce(&mut Self)) -> O {
        let shared = Arc::new(Mutex::new(observer));
        work(&mut Self { observer: Some(shared.clone()), ..Self::default() });
        shared.lock().map(|mut observer| std::mem::take(&mut *observer)).unwrap_or_default()
    }

    /// False if there is no observer to tell.
    fn tell(&self, news: impl FnOnce(&mut dyn Observer)) -> bool {
        let observer = self.observer.as_ref().and_then(|observer| observer.lock().ok());
        observer.map(|mut observer| news(&mut *observer)).is_some()
    }

    pub(crate) fn prices(&mut self, prices: impl FnOnce() -> Vec<Option<f64>>) {
        self.tell(|observer| observer.prices(prices()));
    }

    /// Whether a state is listed even if it passes.
    pub(crate) fn lists(&self, planned: &PlannedStage, key: StateKey) -> bool {
        self.room.lists_every_state || is_peak(planned, key)
    }

    /// Counts a state that sheds so much, in p.u., and does not list it.
    pub(crate) fn count(&mut self, planned: &PlannedStage, key: StateKey, shed: f64) {
        if self.skips(key) {
            return;
        }
        let (tally, shed_mw) = (&mut self.tally, shed * planned.grid.base_mva);
        tally.states += 1.0;
        tally.outages.extend(key.outage.map(|own| own.number(&planned.grid)));
        if shed_mw > NOTICEABLE_SHED_MW {
            tally.sheds_intact |= key.outage.is_none();
            tally
                .first_shedding
                .get_or_insert_with(|| format!("It sheds {shed_mw:.2} MW {}.", planned.describe(key)));
        }
    }

    /// Records a state. `solved` is its grid and operating point, `stored` its energy in p.u. hours.
    pub fn state(
        &mut self,
        planned: &PlannedStage,
        key: StateKey,
        solved: Option<(&Grid, &OperatingPoint)>,
        stored: &[f64],
    ) {
        let show = |observer: &mut dyn Observer| {
            solved.into_iter().for_each(|(grid, point)| observer.state(planned, key, grid, point))
        };
        if self.skips(key) || self.tell(show) {
            return;
        }
        let shed = solved.map_or(0.0, |(grid, point)| planned.unexcused(key, grid, &point.shed).iter().sum());
        self.count(planned, key, shed);
        self.make_room();
        let (size, is_peak) = (snapshot_size(&planned.grid), is_peak(planned, key));
        self.peaks.extend(is_peak.then(|| place(planned, key)));
        let is_first =
            self.states.is_empty() && self.room.lists_every_state && self.room.snapshots == SNAPSHOT_ROOM;
        let has_room = is_first || is_peak || size <= self.room.snapshots;
        self.room.snapshots = self.room.snapshots.saturating_sub(size);
        let snapshot = solved.map(|(grid, point)| Snapshot::new(grid, point));
        self.state_places.push(place(planned, key));
        self.states.push(StateReport {
            stage: planned.stage,
            day: key.day,
            period: key.period,
            outage: key.outage.and_then(|own| own.first_line(&planned.grid)),
            contingency: key.outage.map(|own| planned.model.name_outage(own)),
            label: planned.describe(key),
            feasible: true,
            max_loading: snapshot.iter().flat_map(|snapshot| &snapshot.loading).fold(0.0, |a, &b| a.max(b)),
            stored_mwh: stored.iter().map(|energy| energy * planned.grid.base_mva).collect(),
            snapshot: snapshot.filter(|_| has_room),
        });
    }

    /// Records a violation in a state that has been recorded.
    pub fn violation_in(&mut self, planned: &PlannedStage, key: StateKey, violation: Violation) {
        if self.skips(key) || self.tell(|observer| observer.violation(planned, key, &violation)) {
            return;
        }
        let place = place(planned, key);
        let state = self.state_places.iter().rposition(|&own| own == place);
        if let Some(index) = state {
            self.states[index].feasible = false;
        }
        self.tally.fails_intact |= key.outage.is_none();
        self.tally.failed_outages.extend(place.3);
        let outage = key.outage.map(|own| planned.model.name_outage(own));
        let message = format!("{}, {}", planned.describe(key), violation.message);
        self.add(Violation { state, outage, message, ..violation }, Some(place));
    }

    /// Records a violation of the plan as a whole.
    pub fn violation(&mut self, violation: Violation) {
        self.add(violation, None);
    }

    /// Records a stage's cost, or a part of it.
    pub(super) fn cost(&mut self, stage: usize, cost: Cost) {
        self.stage_costs.resize(self.stage_costs.len().max(stage + 1), Cost::default());
        self.stage_costs[stage] = self.stage_costs[stage] + cost;
    }

    /// Takes in what a later piece of the same check found. [`Self::finish`] must follow.
    pub(super) fn append(&mut self, later: Self) {
        let highest = |own: Option<f64>, other: Option<f64>| own.into_iter().chain(other).reduce(f64::max);
        self.l_index = highest(self.l_index, later.l_index);
        self.max_fault_current_pu = highest(self.max_fault_current_pu, later.max_fault_current_pu);
        self.worst_blackout_mw = highest(self.worst_blackout_mw, later.worst_blackout_mw);
        self.mean_blackout_mw = highest(self.mean_blackout_mw, later.mean_blackout_mw);
        self.states.extend(later.states);
        self.state_places.extend(later.state_places);
        self.violations.extend(later.violations);
        self.places.extend(later.places);
        self.tally.add(later.tally);
        later.stage_costs.into_iter().enumerate().for_each(|(stage, cost)| self.cost(stage, cost));
    }

    /// Drops what there is no room for, and points each violation at its state.
    pub(super) fn finish(&mut self) {
        self.keep_largest_violations();
        if !self.room.lists_every_state {
            let mut wanted: Vec<Place> = self.places.iter().flatten().chain(&self.peaks).copied().collect();
            wanted.sort_unstable();
            let mut places = self.state_places.iter();
            self.states.retain(|_| places.next().is_some_and(|place| wanted.binary_search(place).is_ok()));
            self.state_places.retain(|place| wanted.binary_search(place).is_ok());
        }
        self.link();
    }

    /// Points each violation at its state, if that is listed.
    pub(super) fn link(&mut self) {
        if self.violations.is_empty() {
            return;
        }
        let indices: FxHashMap<Place, usize> = self.state_places.iter().copied().zip(0..).collect();
        for (violation, place) in self.violations.iter_mut().zip(&self.places) {
            violation.state = place.and_then(|place| indices.get(&place).copied());
            violation.state.into_iter().for_each(|index| self.states[index].feasible = false);
        }
    }

    fn skips(&self, key: StateKey) -> bool {
        self.room.skips_intact && key.outage.is_none()
    }

    fn add(&mut self, violation: Violation, place: Option<Place>) {
        let mut letters = violation.message.chars();
        let message =
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect();
        self.violations.push(Violation { message, ..violation });
        self.places.push(place);
        self.tally.violations += 1.0;
    }

    fn make_room(&mut self) {
        let spare_states =
            if self.room.lists_every_state { 0 } else { self.states.len().saturating_sub(self.peaks.len()) };
        if self.violations.len().max(spare_states) > 2 * self.room.violations {
            self.finish();
        }
    }

    /// Those of the plan as a whole come first, then those of the intact grid, then the largest.
    fn keep_largest_violations(&mut self) {
        if self.violations.len() <= self.room.violations {
            return;
        }
        let class = |index: usize| self.places[index].map(|place| place.3.is_some());
        let mut kept: Vec<usize> = (0..self.violations.len()).collect();
        kept.sort_by(|&a, &b| {
            class(a).cmp(&class(b)).then(self.violations[b].amount.total_cmp(&self.violations[a].amount))
        });
        kept.truncate(self.room.violations);
        kept.sort_unstable();
        (self.violations, self.places) =
            kept.iter().map(|&index| (self.violations[index].clone(), self.places[index])).unzip();
    }
}

fn is_peak(planned: &PlannedStage, key: StateKey) -> bool {
    key.outage.is_none() && key == planned.model.stages[planned.stage].peak()
}

fn snapshot_size(grid: &Grid) -> usize {
    grid.node_of_bus.len() + grid.lines.len()
}

fn place(planned: &PlannedStage, key: StateKey) -> Place {
    (planned.stage, key.day, key.period, key.outage.map(|own| own.number(&planned.grid)))
}
