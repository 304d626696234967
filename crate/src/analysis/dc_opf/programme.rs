//! A linear programme over one or more states: first the least violation, then the least cost.

use super::curves::Curved;
use super::state::{Control, Floor};
use super::{DcNetwork, Losses, Piece, Role, State, injections};
use crate::network::Grid;
use crate::numeric::lp::{Lp, LpStatus};

/// Rounds of adding rows and renewing losses before a solve is given up.
const MOST_ROUNDS: usize = 300;

/// Relaxed losses carry this share of the dearest weight, so that none is invented for nothing.
const LOSS_WEIGHT: f64 = 1e-6;

/// What a cost of 1 counts for beside a violation, where it only breaks ties.
const TIE_BREAK: f64 = 1e-5;

/// The least violation may be this far under the true one, as each of many rows passes its bound a little.
const VIOLATION_ROUNDING: f64 = 1e-7;

/// A pivot on sparse factors costs as much as this many entries of a dense tableau, for each
/// variable. A programme turns sparse once that is the cheaper.
const SPARSE_PIVOT_COST: usize = 60;

/// Why a programme has no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// No values of its columns keep every limit.
    Infeasible,
    /// The network is singular, or the solve did not settle. Nothing is shown.
    Unsolved,
}

/// What one unit of a column adds to each objective.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Weights {
    pub violation: f64,
    pub cost: f64,
}

impl Weights {
    pub const VIOLATION: Self = Self { violation: 1.0, cost: 0.0 };

    pub fn cost(cost: f64) -> Self {
        Self { violation: 0.0, cost }
    }
}

/// Built in order: each state followed by its columns, then [`Self::close`], then any rows of the caller's own.
#[derive(Clone, Debug)]
pub struct Programme {
    pub lp: Lp,
    /// Only the first `live` are in the programme. The rest keep their memory for the next one.
    states: Vec<State>,
    live: usize,
    weights: Vec<Weights>,
    pub(super) curved: Vec<Curved>,
    /// Set for one whose own rows are dense, which sparse factors would not suit.
    pub(crate) stays_dense: bool,
}

impl Programme {
    pub fn new(network: DcNetwork) -> Self {
        Self {
            lp: Lp::default(),
            states: vec![State::new(network)],
            live: 0,
            weights: Vec::new(),
            curved: Vec::new(),
            stays_dense: false,
        }
    }

    pub fn clear(&mut self) {
        self.lp.clear();
        self.weights.clear();
        self.curved.clear();
        self.stays_dense = false;
        self.live = 0;
    }

    pub fn states(&self) -> &[State] {
        &self.states[..self.live]
    }

    pub fn first_state(&mut self) -> &mut State {
        &mut self.states[0]
    }

    pub(crate) fn state_mut(&mut self, index: usize) -> &mut State {
        &mut self.states[index]
    }

    /// Starts a state. Columns belong to it until the next one starts.
    pub fn add_state(&mut self, grid: &Grid, losses: Losses) -> Result<(), Failure> {
        if self.live == self.states.len() {
            self.states.push(State::new(self.states[0].network.clone()));
        }
        let state = &mut self.states[self.live];
        state.open(grid, losses, self.lp.columns()).map_err(|_| Failure::Unsolved)?;
        self.live += 1;
        if matches!(losses, Losses::Relaxed { .. }) {
            for index in 0..state.network.branches.len() {
                let branch = self.states[self.live - 1].network.branches[index];
                if branch.loss.is_some() {
                    let ends = [(branch.from, -0.5), (branch.to, -0.5)];
                    self.add_control(Role::Loss(index), ends, Weights::default(), [0.0, f64::INFINITY], 0.0);
                }
            }
        }
        Ok(())
    }

    /// Adds a column that injects at up to two nodes of the latest state.
    pub fn add_control(
        &mut self,
        role: Role,
        injects: [(usize, f64); 2],
        weights: Weights,
        range: [f64; 2],
        start: f64,
    ) -> usize {
        self.states[self.live - 1].controls.push(Control { role, injects });
        self.add_column(weights, range, start)
    }

    /// Adds a column that injects at one node of the latest state.
    pub fn add_injection(&mut self, role: Role, node: usize, weights: Weights, range: [f64; 2]) -> usize {
        self.add_control(role, [(node, 1.0), (node, 0.0)], weights, range, 0.0)
    }

    /// Adds a column that injects nothing. These come after every state's.
    pub fn add_column(&mut self, weights: Weights, [low, high]: [f64; 2], start: f64) -> usize {
        self.weights.push(weights);
        self.lp.add_column_at(weights.violation, low, high, start)
    }

    /// Adds a generator as one column for each piece, the first starting at `low`.
    pub fn add_generator(&mut self, grid: &Grid, index: usize, low: f64, pieces: &[Piece], start: f64) {
        let Some(injects) = injections(grid, index) else { return };
        let (mut from, mut origin) = (low, 0.0);
        for piece in pieces {
            let range = [from - origin, piece.end - origin];
            self.add_control(Role::Output(index), injects, Weights::cost(piece.price), range, start - origin);
            (from, origin) = (piece.end, piece.end);
        }
        let forced = 0.0_f64.min(from).max(low);
        for (node, share) in injects {
            self.states[self.live - 1].slack[node][usize::from(forced * share > 0.0)] +=
                (forced * share).abs();
        }
    }

    /// Lets a node of the latest state do without some power, and spill some, at no price.
    pub(crate) fn add_allowance(&mut self, node: usize, most: [f64; 2]) {
        for (side, range) in
            [[0.0, most[0]], [-most[1], 0.0]].into_iter().enumerate().filter(|own| most[own.0] > 0.0)
        {
            self.add_injection([Role::Excused, Role::Spilt][side](node), node, Weights::default(), range);
            let slack = &mut self.states[self.live - 1].slack[node][side];
            *slack = (*slack - most[side]).max(0.0);
        }
    }

    /// Lets the latest state's branches pass their limits, at this violation for each p.u. of each circuit.
    pub(crate) fn soften_limits(&mut self, violation: f64) {
        self.states[self.live - 1].first_excess = Some(self.lp.columns());
        for index in 0..2 * self.states[self.live - 1].network.branches.len() {
            let violation = violation * self.states[self.live - 1].network.branches[index / 2].circuits;
            let weights = Weights { violation, cost: 0.0 };
            self.add_control(Role::Excess, [(0, 0.0); 2], weights, [0.0, f64::INFINITY], 0.0);
        }
    }

    /// Multiplies what the latest state's columns add to the violation.
    pub(crate) fn weigh_violation(&mut self, factor: f64) {
        for column in self.states[self.live - 1].first..self.lp.columns() {
            self.weights[column].violation *= factor;
            self.lp.set_cost(column, self.weights[column].violation);
        }
    }

    /// Lets the latest state shed its demand, and drop what its generators cannot help making.
    pub fn add_slack(&mut self, shed: Weights, surplus: Weights) {
        self.add_slack_within(|_| f64::INFINITY, shed, surplus);
    }

    /// The same, but a node sheds no more than its `own` demand. What else it lacks is a violation.
    pub(crate) fn add_slack_within(&mut self, own: impl Fn(usize) -> f64, shed: Weights, surplus: Weights) {
        for node in 0..self.states[self.live - 1].slack.len() {
            let [most_lacking, most_surplus] = self.states[self.live - 1].slack[node];
            let (most_shed, most_unfed) = (most_lacking.min(own(node)), most_lacking - own(node));
            if most_shed > 0.0 {
                self.add_injection(Role::Shed(node), node, shed, [0.0, most_shed]);
            }
            if most_unfed > 0.0 {
                self.add_injection(Role::Unfed(node), node, Weights::VIOLATION, [0.0, most_unfed]);
            }
            if most_surplus > 0.0 {
                let injects = [(node, -1.0), (node, 0.0)];
                self.add_control(Role::Surplus(node), injects, surplus, [0.0, most_surplus], 0.0);
            }
        }
    }

    /// Makes it a violation for some `generators` of the latest state, in rising order, to make less
    /// than `least` together. Its shedding may count with them, and so may the caller's own columns.
    pub(crate) fn add_floor(
        &mut self,
        generators: Vec<usize>,
        least: f64,
        counts_shed: bool,
        counts_other: bool,
    ) {
        let undelivered =
            self.add_control(Role::Undelivered, [(0, 0.0); 2], Weights::VIOLATION, [0.0, f64::INFINITY], 0.0);
        self.states[self.live - 1].floors.push(Floor {
            generators,
            counts_shed,
            counts_other,
            least,
            undelivered,
        });
    }

    /// Ends the columns.
    pub fn close(&mut self) {
        self.expect_rows(self.states().iter().map(|state| state.network.islands.count).sum());
        for state in &mut self.states[..self.live] {
            state.add_balance(&mut self.lp);
            state.add_floors(&mut self.lp);
        }
    }

    /// Turns sparse if that suits the programme once it has `more` rows.
    pub fn expect_rows(&mut self, more: usize) {
        let (rows, columns) = (self.lp.rows() + more, self.lp.columns());
        let nodes = self.live * self.states[0].slack.len();
        if !self.stays_dense && rows.saturating_mul(columns) > SPARSE_PIVOT_COST * (rows + columns + nodes) {
            self.make_sparse();
        }
    }

    /// From here on angles are variables, and a limit is a row of two of them.
    pub(super) fn make_sparse(&mut self) {
        if !self.lp.is_sparse() {
            let (mut definitions, mut rows) = (Vec::new(), Vec::new());
            for state in &mut self.states[..self.live] {
                state.restate(self.lp.columns(), &mut definitions, &mut rows);
            }
            self.lp.make_sparse(&definitions, rows);
        }
    }

    /// Minimises the violation, and then the cost if there is one.
    pub fn solve(&mut self) -> Result<(), Failure> {
        let has_cost = self.has_cost();
        if !has_cost || self.weights.iter().any(|weights| weights.violation > 0.0) {
            self.least_violation()?;
        }
        if has_cost { self.least_cost() } else { Ok(()) }
    }

    /// Minimises the violation, with the cost only as a tie-break. It needs no row to cap the violation, which
    /// makes a large programme degenerate.
    pub(crate) fn least_violation_leaning(&mut self) -> Result<(), Failure> {
        for share in [TIE_BREAK, 0.0] {
            self.weights
                .iter()
                .enumerate()
                .for_each(|(column, own)| self.lp.set_cost(column, own.violation + share * own.cost));
            self.least_violation()?;
            if self.objectives()[0] <= 0.0 {
                break;
            }
        }
        Ok(())
    }

    /// The violation and the cost of the last solution.
    pub(crate) fn objectives(&self) -> [f64; 2] {
        let columns = self.weights.iter().zip(self.lp.values());
        columns.fold([0.0; 2], |[violation, cost], (own, value)| {
            [violation + own.violation * value, cost + own.cost * value]
        })
    }

    pub fn has_cost(&self) -> bool {
        self.weights.iter().any(|weights| weights.cost != 0.0)
    }

    pub fn least_violation(&mut self) -> Result<(), Failure> {
        self.weigh_losses(LOSS_WEIGHT);
        self.settle()
    }

    /// Minimises the cost without adding to the violation.
    pub fn least_cost(&mut self) -> Result<(), Failure> {
        let violation: Vec<f64> = self.weights.iter().map(|weights| weights.violation).collect();
        let least: f64 = violation.iter().zip(self.lp.values()).map(|(weight, value)| weight * value).sum();
        let cap = (least > 0.0).then(|| self.lp.add_row(&violation, f64::NEG_INFINITY, least));
        for (column, weights) in self.weights.iter().enumerate() {
            self.lp.set_cost(column, weights.cost);
            if weights.violation > 0.0 && least <= 0.0 {
                self.lp.set_bounds(column, 0.0, 0.0);
            }
        }
        self.weigh_losses(
            1e-3 * LOSS_WEIGHT * self.weights.iter().fold(0.0, |most: f64, w| most.max(w.cost)),
        );
        let settled = match (self.settle(), cap) {
            (Err(Failure::Infeasible), Some(cap)) => {
                self.lp.set_row_bounds(cap, f64::NEG_INFINITY, least + VIOLATION_ROUNDING);
                self.settle()
            }
            (settled, _) => settled,
        };
        settled.and_then(|()| self.refine())
    }

    fn weigh_losses(&mut self, weight: f64) {
        for state in self.states[..self.live].iter().filter(|s| matches!(s.losses, Losses::Relaxed { .. })) {
            let losses = state.controls.iter().take_while(|control| matches!(control.role, Role::Loss(_)));
            (state.first..).zip(losses).for_each(|(column, _)| self.lp.set_cost(column, weight));
        }
    }

    /// Solves at the present costs, adding rows until no limit is broken.
    pub fn settle(&mut self) -> Result<(), Failure> {
        for _ in 0..MOST_ROUNDS {
            self.expect_rows(0);
            let status = self.lp.solve();
            let states = &mut self.states[..self.live];
            states.iter_mut().for_each(|state| state.update_angles(&self.lp));
            match status {
                LpStatus::Optimal => {}
                LpStatus::Infeasible => return Err(Failure::Infeasible),
                LpStatus::Unbounded | LpStatus::Stalled => return Err(Failure::Unsolved),
            }
            let mut changed = false;
            for state in states {
                changed |= state.add_limits(&mut self.lp) | state.renew_losses(&mut self.lp);
            }
            if !changed {
                return Ok(());
            }
        }
        Err(Failure::Unsolved)
    }

    pub fn invents_losses(&self) -> bool {
        self.states().iter().any(|state| state.invents_losses(&self.lp))
    }
}
