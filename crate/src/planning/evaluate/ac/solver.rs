//! One state on its own: can it be run within every limit?

use super::grids::{self, Tie};
use super::l_index::IndexLimit;
use super::redispatch;
use super::screen::Screen;
use crate::analysis::OperatingPoint;
use crate::analysis::flow::Start;
use crate::analysis::opf::{self, Breach, Relief, State, TOLERANCE};
use crate::network::Grid;
use crate::numeric::interior::{Settings, Solution, Status};
use crate::planning::problem::{Model, OutputFloor, PlannedStage, Purpose, StateKey};
use crate::study::Shortcut;

/// Where shedding has a price of 1, breaking a limit has this price.
const PENALTY_OVER_SHEDDING: f64 = 1e3;

/// What an unsolved state counts as, at least. It is not known to be feasible.
const UNSOLVED_VIOLATION: f64 = 1e-2;

/// How a state fares.
pub struct Finding {
    /// None if the solver did not converge.
    pub point: Option<OperatingPoint>,
    /// Empty if within tolerance.
    pub breaches: Vec<Breach>,
    /// Their sum; zero if within tolerance.
    pub violation: f64,
}

impl Finding {
    /// Reads one state of a solution. A point within tolerance counts even if the solver stopped short.
    pub fn read(grid: &Grid, state: &State, solution: &Solution, index: Option<&IndexLimit>) -> Self {
        let point = state.point(grid, solution);
        let others =
            state.breaches(grid, solution).filter(|(limit, _)| !matches!(limit, opf::Limit::LIndex(_)));
        let breaches: Vec<Breach> =
            others.chain(index.into_iter().flat_map(|index| index.breaches(&point))).collect();
        let violation: f64 = breaches.iter().map(|breach| breach.1).sum();
        match solution.status {
            _ if violation <= TOLERANCE => Self::sound(point),
            Status::Unsolved => Self::unsolved(violation),
            _ => Self { point: Some(point), breaches: opf::notable(breaches.into_iter()), violation },
        }
    }

    /// A state of which nothing is known. The `violation` at which the solver stopped only ranks it for a search.
    pub fn unsolved(violation: f64) -> Self {
        Self { point: None, breaches: Vec::new(), violation: 1f64.min(violation).max(UNSOLVED_VIOLATION) }
    }

    fn sound(point: OperatingPoint) -> Self {
        Self { point: Some(point), breaches: Vec::new(), violation: 0.0 }
    }
}

/// Solves states one at a time, by a power flow where that will do.
pub struct StateSolver {
    screen: Screen,
    pub index: Option<IndexLimit>,
}

impl StateSolver {
    pub fn new(model: &Model) -> Self {
        let start = if model.study.search.uses(Shortcut::WarmStarts) { Start::Warm } else { Start::Flat };
        let index = model.study.criteria.max_l_index.map(|limit| IndexLimit::new(model.grid(), limit));
        Self { screen: Screen::new(model.grid(), start), index }
    }

    /// The L-index limit, which binds the intact grid alone.
    pub fn index_for(&self, key: StateKey) -> Option<&IndexLimit> {
        self.index.as_ref().filter(|_| key.outage.is_none())
    }

    /// Finds the least violation of a state's `grid`, or with `roughly` any clear sign of one.
    /// If there is one, adds to `relief` what each line might do about it.
    pub fn solve(
        &mut self,
        planned: &PlannedStage,
        key: StateKey,
        (grid, tie): (Grid, Option<Tie>),
        roughly: bool,
        relief: Option<&mut Relief>,
    ) -> Finding {
        let name = (planned.stage, key);
        let keeps_index = |solver: &Self, point: &OperatingPoint| {
            solver.index_for(key).is_none_or(|index| index.breaches(point).next().is_none())
        };
        let (floors, mut held) = (planned.output_floors(key), grid.clone());
        // A power flow sheds nothing, so no held unit may back down in it.
        for &index in floors.iter().flat_map(|floor| &floor.held) {
            held.generators[index].pmin = held.generators[index].pmax;
        }
        let keeps_floors = |point: &OperatingPoint| {
            let made =
                |floor: &OutputFloor| floor.generators(&grid).iter().map(|&unit| point.pg[unit]).sum::<f64>();
            floors.iter().all(|floor| !floor.counts_new || made(floor) >= floor.least)
        };
        let screens = planned.model.study.search.uses(Shortcut::Screening);
        let screened = match &tie {
            None => self.screen.pass(name, &mut held),
            Some((rule, dispatch))
                if screens && held.links.is_empty() && dispatch.set_points(rule, &mut held) =>
            {
                self.screen.pass_at_set_points(&held)
            }
            Some(_) => None,
        };
        if let Some(point) = screened.filter(|point| keeps_index(self, point) && keeps_floors(point)) {
            return Finding::sound(point);
        }
        let (state, solution, penalty) = loop {
            let (state, solution, penalty) = self.optimise(planned, key, &grid, tie.as_ref(), roughly);
            let index = self
                .index
                .as_mut()
                .filter(|_| key.outage.is_none() && solution.status != Status::AboveCutoff);
            if !index.is_some_and(|index| index.watch(&state.point(&grid, &solution))) {
                break (state, solution, penalty);
            }
        };
        let finding = Finding::read(&grid, &state, &solution, self.index_for(key));
        match (&finding.point, relief) {
            (Some(point), _) if finding.violation == 0.0 && screens => self.screen.learn(name, &grid, point),
            (Some(_), Some(relief)) if finding.violation > 0.0 => {
                state.add_relief(&grid, &solution, 1.0 / penalty, relief)
            }
            _ => {}
        }
        finding
    }

    fn optimise(
        &self,
        planned: &PlannedStage,
        key: StateKey,
        grid: &Grid,
        tie: Option<&Tie>,
        roughly: bool,
    ) -> (State, Solution, f64) {
        let may_shed = planned.model.study.economics.shedding_dollars_per_mwh.is_some();
        let penalty = if may_shed { PENALTY_OVER_SHEDDING } else { 1.0 };
        let mut formulation = grids::formulation(planned);
        let mut state = formulation.add_state(grid, Some(penalty), &[]);
        grids::add_allowances(planned, key, grid, &mut formulation, &mut state);
        if let Some(index) = self.index_for(key) {
            index.constrain(&mut formulation, &mut state);
        }
        let settings = if may_shed {
            formulation.allow_shedding(grid, &mut state, 1.0);
            Settings { barrier: 10.0, ..Settings::default() }
        } else {
            let cutoff = if roughly { 100.0 * TOLERANCE } else { f64::INFINITY };
            Settings { acceptable_excess: 0.1 * TOLERANCE, cutoff, ..Settings::default() }
        };
        grids::add_floors(planned, key, &mut formulation, &mut state);
        if let Some((rule, dispatch)) = tie {
            let after = redispatch::injections(planned, &state);
            redispatch::tie(&mut formulation, rule, &mut dispatch.injections.clone(), &after);
        }
        let stays = tie.filter(|_| planned.model.purpose == Purpose::Dispatch && !roughly);
        if let Some((rule, dispatch)) = stays {
            dispatch.keep_near(rule, grid, &mut formulation, &state);
        }
        let settings = if stays.is_some() {
            Settings { acceptable_excess: Settings::default().acceptable_excess, ..settings }
        } else {
            settings
        };
        (state, formulation.solve(settings), penalty)
    }
}
