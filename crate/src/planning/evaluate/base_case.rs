//! One instant of a plan, its last stage's peak, with the dispatch that serves it and its contingencies.

use super::{Assessor, Observer, Recorder, Violation, ViolationKind};
use crate::analysis::flow::busiest;
use crate::analysis::{OperatingPoint, Outage, Snapshot};
use crate::network::{BusKind, Grid};
use crate::planning::Refusal;
use crate::planning::problem::{Model, PlannedStage, StateKey};
use std::collections::BTreeMap;

pub struct BaseCase<'m> {
    pub planned: PlannedStage<'m>,
    /// None if the intact grid is unsolved.
    pub intact: Option<OperatingPoint>,
    /// By node: dollars an hour for one more p.u. of demand.
    pub prices: Vec<Option<f64>>,
    pub states: BTreeMap<Option<Outage>, Solved>,
    /// Node and reactive power of each source.
    reactive: Vec<(usize, f64)>,
    has_stores: bool,
}

/// What is kept of each state, in p.u.
#[derive(Debug, Default)]
pub struct Solved {
    pub is_solved: bool,
    pub outputs: Vec<f64>,
    /// The highest flow over rating.
    pub loading: f64,
    /// Beyond what the rules excuse.
    pub shed: f64,
    /// Its largest violation. The message names the state.
    pub worst: Option<Violation>,
}

#[derive(Debug, Default)]
struct Findings {
    intact: Option<OperatingPoint>,
    prices: Vec<Option<f64>>,
    states: BTreeMap<Option<Outage>, Solved>,
}

impl<'m> BaseCase<'m> {
    /// With the study's plan built, on a model whose purpose is the dispatch. A store is bound by its power alone.
    pub fn solve(model: &'m Model<'m>) -> Result<Self, Refusal> {
        let (mut assessor, planned) = (Assessor::new(model)?, model.situation_of(&model.study.plan)?);
        let (peak, has_stores) =
            (planned.calendar().number(planned.peak()).unwrap_or(0), !planned.stores.is_empty());
        let planned = PlannedStage { periods: peak..peak + 1, stores: Vec::new(), ..planned };
        let mut reactive = Vec::new();
        let Findings { intact, prices, states } = Recorder::observe(Findings::default(), |recorder| {
            reactive = assessor.check_states(&planned, recorder).sizes.reactive;
        });
        Ok(Self { planned, intact, prices, states, reactive, has_stores })
    }

    pub fn fails_intact(&self) -> bool {
        self.states.get(&None).is_some_and(|own| own.worst.is_some())
    }

    /// What a reader of any figures that rest on it should know.
    pub fn notes(&self) -> Vec<String> {
        let (model, planned) = (self.planned.model, &self.planned);
        let intact = self.states.get(&None).and_then(|own| own.worst.as_ref());
        let has_others = model.stages.len() > 1 || planned.calendar().period_count() > 1;
        let is_sized = self.reactive != planned.installed.reactive;
        [
            intact.map(|own| format!("The base case is not sound: {}.", own.message)),
            has_others
                .then(|| "This is the peak of the last stage alone. A check covers every period.".into()),
            self.has_stores.then(|| "Each store is taken to have the energy for its full power.".into()),
            is_sized.then(|| "Reactive sources are sized for this case, as the plan gives none.".into()),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// The intact grid with the set points and the served demand of its solution, for power flows to start from.
    pub fn flow_grid(&self) -> Option<(Grid, &OperatingPoint)> {
        let (point, mut grid) = (self.intact.as_ref()?, self.planned.state(self.planned.peak()));
        Snapshot::new(&grid, point).impose(&mut grid);
        for (node, shed) in grid.nodes.iter_mut().zip(&point.shed).filter(|own| own.0.pd > 0.0) {
            [node.pd, node.qd] = [node.pd, node.qd].map(|demand| demand * (1.0 - shed / node.pd));
        }
        for (line, flow) in grid
            .lines
            .iter()
            .zip(&point.flows)
            .filter(|_| self.planned.model.study.physics != crate::study::Physics::Ac)
        {
            [line.from, line.to]
                .into_iter()
                .for_each(|node| grid.nodes[node].pd += f64::from(line.circuits) * flow.loss() / 2.0);
        }
        self.reactive.iter().for_each(|&(node, q)| grid.nodes[node].qd -= q);
        for own in grid.generators.iter().filter(|own| own.qmin < own.qmax && own.q_per_p.is_none()) {
            grid.nodes[own.node].kind = grid.nodes[own.node].kind.max(BusKind::Voltage);
        }
        Some((grid, point))
    }
}

impl Observer for Findings {
    fn state(&mut self, planned: &PlannedStage, key: StateKey, grid: &Grid, point: &OperatingPoint) {
        let (loading, shed) = (
            busiest(grid, point).map_or(0.0, |own| own.1),
            planned.unexcused(key, grid, &point.shed).iter().sum(),
        );
        self.states.insert(
            key.outage,
            Solved { is_solved: true, outputs: point.pg.clone(), loading, shed, worst: None },
        );
        if key.outage.is_none() {
            self.intact = Some(point.clone());
        }
    }

    fn violation(&mut self, planned: &PlannedStage, key: StateKey, violation: &Violation) {
        let state = self.states.entry(key.outage).or_default();
        state.is_solved &= violation.kind != ViolationKind::Unsolved;
        if state.worst.as_ref().is_none_or(|worst| violation.amount > worst.amount) {
            let message = format!("{}, {}", planned.describe(key), violation.message);
            state.worst = Some(Violation { message, ..violation.clone() });
        }
    }

    fn prices(&mut self, prices: Vec<Option<f64>>) {
        self.prices = prices;
    }
}
