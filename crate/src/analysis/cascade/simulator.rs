//! The cascade's loop, the same for both physics.

use super::dc::DcResponse;
use super::dispatch::{Occasion, redispatch};
use super::{Disturbance, LossCause, Opening, State, ac};
use crate::analysis::flow::ties::add_tie_flows;
use crate::analysis::{OperatingPoint, Snapshot};
use crate::network::{BranchFlow, BusKind, Contingency, Grid, Node};
use crate::study::{CascadeSettings, Physics};

/// A least-cost dispatch leaves flows exactly at their ratings, as far as its solver can tell. They
/// must pass them by this much to trip, in p.u.
const DC_TOLERANCE: f64 = 1e-6;
const AC_TOLERANCE: f64 = 1e-4;

/// Loadings closer than this share are equal.
const LOADING_TIE: f64 = 1e-9;

/// The dispatch that a cascade starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    LeastCost,
    /// Each generator's `p`, held to its Pmax, and then balanced.
    Given,
}

/// Runs any number of cascades on one grid.
pub struct Simulator<'s> {
    grid: Grid,
    rules: &'s CascadeSettings,
    /// None under AC physics.
    dc: Option<DcResponse>,
    /// By line: the flow above which a circuit trips.
    limits: Vec<f64>,
    start: Start,
    intact: State,
}

impl<'s> Simulator<'s> {
    /// Settles the intact grid. Nothing trips until there is a trigger.
    pub fn new(mut grid: Grid, physics: Physics, start: Start, rules: &'s CascadeSettings) -> Self {
        let is_ac = physics == Physics::Ac;
        if is_ac {
            let controlling =
                grid.generators.iter().filter(|unit| start == Start::LeastCost || unit.unit.is_none());
            controlling.for_each(|unit| grid.nodes[unit.node].kind = BusKind::Voltage);
        } else {
            // At 1 p.u. a shunt's conductance is one more load.
            grid.nodes.iter_mut().for_each(|node| node.pd += std::mem::take(&mut node.gs));
        }
        let mut state = State::new(&grid);
        let found = start == Start::LeastCost && redispatch(&grid, is_ac, Occasion::Start, &mut state);
        if is_ac && !found {
            ac::estimate_voltages(&grid, &mut state);
        }
        let tolerance = if is_ac { AC_TOLERANCE } else { DC_TOLERANCE };
        let mut simulator = Self {
            dc: (!is_ac).then(|| DcResponse::new(&grid)),
            limits: grid
                .lines
                .iter()
                .map(|line| line.rating * (1.0 + rules.overload_margin) + tolerance)
                .collect(),
            start: if found { Start::LeastCost } else { Start::Given },
            intact: state.clone(),
            grid,
            rules,
        };
        simulator.settle(&mut state, None);
        let lost = std::mem::take(&mut state.lost).iter().sum();
        state.lose(lost, LossCause::BeforeTrigger);
        Self { intact: state, ..simulator }
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The state before any trigger.
    pub fn intact(&self) -> &State {
        &self.intact
    }

    /// The dispatch that it did start from: the given one, if no least-cost one was found.
    pub fn start(&self) -> Start {
        self.start
    }

    /// Runs a cascade to its end, and returns the MW lost. `watch` sees each step: what opened, the
    /// trigger first, and the state that followed. Each step opens a circuit, so every run ends.
    pub fn run(&mut self, trigger: &[Opening], mut watch: impl FnMut(&[Opening], &State)) -> f64 {
        self.run_from(self.intact.clone(), trigger, &mut watch)
    }

    /// The same where generators, links and nodes may be lost too. A lost node's load counts as isolated.
    pub(crate) fn disturb(&mut self, by: &Disturbance, watch: &mut dyn FnMut(&[Opening], &State)) -> f64 {
        let (mut state, mut whole) = (self.intact.clone(), Vec::new());
        for (index, share) in
            (Contingency { name: String::new(), elements: by.others.clone() }).lost_generators(&self.grid)
        {
            [state.pg[index], state.qg[index]] =
                [state.pg[index], state.qg[index]].map(|own| own * (1.0 - share));
            state.stopped[index] |= share == 1.0;
            if share < 1.0 {
                whole.push((index, self.grid.generators[index].clone()));
                self.grid.keep_of_generator(index, 1.0 - share);
            }
        }
        let lost = self.run_from(state, &by.trigger.openings, watch);
        whole.into_iter().for_each(|(index, own)| self.grid.generators[index] = own);
        lost
    }

    /// From here on a circuit trips above these `ratings`, by line, where it has one.
    pub(crate) fn trip_above(&mut self, ratings: &[f64]) {
        for ((limit, line), rating) in self.limits.iter_mut().zip(&self.grid.lines).zip(ratings) {
            if rating.is_finite() && limit.is_finite() {
                *limit += (rating - line.rating) * (1.0 + self.rules.overload_margin);
            }
        }
    }

    fn run_from(
        &mut self,
        mut state: State,
        trigger: &[Opening],
        watch: &mut dyn FnMut(&[Opening], &State),
    ) -> f64 {
        let mut opening = trigger.to_vec();
        for round in 0.. {
            for &Opening { line, count } in &opening {
                state.circuits[line] -= count;
                state.flow[line] = 0.0;
            }
            self.settle(&mut state, Some(&opening));
            if self.rules.operator_after.is_some_and(|after| round >= after) {
                self.operate(&mut state);
            }
            watch(&opening, &state);
            self.choose_trips(&state, &mut opening);
            if opening.is_empty() {
                break;
            }
        }
        state.shed_mw(&self.grid)
    }

    /// The lines whose circuits are above their limit.
    pub fn overloaded<'a>(&'a self, state: &'a State) -> impl Iterator<Item = usize> + 'a {
        let flows = state.flow.iter().zip(&self.limits).enumerate();
        flows.filter(|(_, (flow, limit))| flow > limit).map(|(line, _)| line)
    }

    /// A state as the diagram draws it.
    pub fn snapshot(&self, state: &State) -> Snapshot {
        let mut grid = self.grid.clone();
        grid.lines.iter_mut().zip(&state.circuits).for_each(|(line, &circuits)| line.circuits = circuits);
        let mut point = match self.dc {
            Some(_) => OperatingPoint::dc(&grid, state.va.clone()),
            None => OperatingPoint::ac(&grid, state.vm.clone(), state.va.clone()),
        };
        let dark = point.flows.iter_mut().zip(&grid.lines).filter(|(_, line)| state.vm[line.from] == 0.0);
        dark.for_each(|(flow, _)| *flow = BranchFlow::default());
        point.shed = grid
            .nodes
            .iter()
            .zip(&state.served)
            .map(|(node, served)| node.pd.max(0.0) * (1.0 - served))
            .collect();
        (point.vm, point.pg) = (state.vm.clone(), state.pg.clone());
        if self.dc.is_none() {
            point.qg.clone_from(&state.qg);
        }
        let served = grid.nodes.iter().zip(&state.served);
        let nodes = served.map(|(&node, share)| Node { pd: node.pd * share, qd: node.qd * share, ..node });
        add_tie_flows(&Grid { nodes: nodes.collect(), ..grid.clone() }, &mut point, self.dc.is_none());
        Snapshot::new(&grid, &point)
    }

    fn settle(&mut self, state: &mut State, opened: Option<&[Opening]>) {
        match &mut self.dc {
            Some(dc) => dc.settle(&self.grid, state),
            None => ac::settle(&self.grid, self.rules, state, opened),
        }
    }

    fn operate(&mut self, state: &mut State) {
        let is_needed = self.overloaded(state).next().is_some();
        if is_needed && redispatch(&self.grid, self.dc.is_none(), Occasion::Emergency, state) {
            self.settle(state, None);
        }
    }

    fn choose_trips(&self, state: &State, opening: &mut Vec<Opening>) {
        opening.clear();
        if !self.rules.worst_only {
            return opening
                .extend(self.overloaded(state).map(|line| Opening { line, count: state.circuits[line] }));
        }
        let loading = |line: usize| state.flow[line] / self.grid.lines[line].rating;
        let worse =
            |worst, line| if loading(line) > loading(worst) * (1.0 + LOADING_TIE) { line } else { worst };
        opening.extend(self.overloaded(state).reduce(worse).map(|line| Opening { line, count: 1 }));
    }
}
