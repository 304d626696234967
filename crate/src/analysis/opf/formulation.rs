//! Builds a nonlinear programme from states of a grid.

use super::state::{Limit, State, TOLERANCE};
use super::terms::{BranchTerm, IndexTerm, PowerTerms, Terminal};
use super::ties::{Tie, TiedNodes};
use crate::network::{BusKind, CostCurve, Generator, Grid, Line};
use crate::numeric::interior::{self, Programme, Row, Settings, Solution, Variable};
use num_complex::Complex64;
use std::collections::VecDeque;

/// Flows depend on angle differences alone, so any weight on one squared angle sets it to zero.
const ANCHOR_WEIGHT: f64 = 100.0;

/// How much dearer it is to make up power where there is no load, or to dump it where there is no unit.
/// A violation then shows at the element that suffers it.
const OUT_OF_PLACE: f64 = 5.0;

/// Where limits give way, 1 p.u. of overload counts for this share of as much shedding, and 1 p.u. of voltage
/// for some times that. Voltages then keep only to the wide range.
const EXCESS_WEIGHT: f64 = 1e-2;
const VOLTAGE_WEIGHT: f64 = 3.0;
const WIDE_VOLTAGES: [f64; 2] = [0.6, 1.4];

/// A phase shift of this many radians, nearly 30 degrees, is a transformer's vector group.
const LARGE_SHIFT: f64 = 0.5;

/// A programme over any number of states. Callers tie the states together through `programme`.
#[derive(Clone, Debug, Default)]
pub struct Formulation {
    pub programme: Programme,
    pub(super) terms: PowerTerms,
    /// Whether the limits of lines and voltages give way before any load is shed.
    pub(crate) limits_give_way: bool,
    /// Shared magnitudes that ties have made equal: each with the one that it follows.
    pub(super) equated: Vec<[Variable; 2]>,
}

impl Formulation {
    /// Adds a state: power balance at every live node, and the limits of voltages, outputs and lines.
    ///
    /// With a `penalty` the balances and the line limits are soft, at that price for 1 p.u.
    /// `magnitudes` may give, by node, a voltage that several states share.
    pub fn add_state(&mut self, grid: &Grid, penalty: Option<f64>, magnitudes: &[Option<Variable>]) -> State {
        if !self.limits_give_way {
            return self.add_state_within(grid, penalty, magnitudes);
        }
        let mut wide = grid.clone();
        for node in wide.nodes.iter_mut().filter(|node| node.vmin < node.vmax) {
            [node.vmin, node.vmax] = [node.vmin.min(WIDE_VOLTAGES[0]), node.vmax.max(WIDE_VOLTAGES[1])];
        }
        let mut state = self.add_state_within(&wide, penalty, magnitudes);
        for (index, node) in grid.nodes.iter().enumerate().filter(|(_, node)| node.vmin < node.vmax) {
            let Some(terminal) = state.terminals[index] else { continue };
            let row = self.limit(&mut state, Limit::Voltage(index), [node.vmin, node.vmax], VOLTAGE_WEIGHT);
            self.programme.add(row, terminal.magnitude, 1.0);
        }
        state
    }

    fn add_state_within(
        &mut self,
        grid: &Grid,
        penalty: Option<f64>,
        magnitudes: &[Option<Variable>],
    ) -> State {
        let mut state = State::new(grid, penalty);
        let mut tied = TiedNodes::of(grid);
        self.add_nodes(grid, &mut state, magnitudes, &mut tied);
        self.start_behind_shifts(grid, &state);
        self.add_generators(grid, &mut state);
        for (index, line) in grid.lines.iter().enumerate().filter(|(_, line)| line.is_closed()) {
            if let (Some(from), Some(to)) = (state.terminals[line.from], state.terminals[line.to]) {
                match tied.potentials(line) {
                    Some(potentials) => {
                        self.add_tie(Tie { line: index, potentials }, line, [from, to], &mut state)
                    }
                    None => self.add_line(index, line, [from, to], &mut state),
                }
            }
        }
        state
    }

    /// Adds the generators' running costs to the objective, at `weight` for a dollar an hour.
    pub fn add_generation_cost(&mut self, grid: &Grid, state: &State, weight: f64) {
        for (generator, &[p, q]) in grid.generators.iter().zip(&state.outputs) {
            for (variable, curve) in [(p, &generator.cost), (q, &generator.reactive_cost)] {
                match curve {
                    None => {}
                    Some(curve @ CostCurve::Polynomial(_)) => {
                        self.terms.costs.push((variable, curve.clone(), weight))
                    }
                    Some(curve @ CostCurve::Piecewise(points)) => {
                        self.add_pieces(variable, curve, points, weight)
                    }
                }
            }
        }
    }

    /// Lets each load shed at constant power factor, at `price` for 1 p.u. of active power.
    pub fn allow_shedding(&mut self, grid: &Grid, state: &mut State, price: f64) {
        state.may_shed = true;
        for (index, node) in grid.nodes.iter().enumerate() {
            let excused = state.excused.iter().filter(|own| own.0 == index);
            let most = node.pd - excused.map(|own| self.programme.bounds_of(own.1)[1]).sum::<f64>();
            if most > 0.0 {
                state.sheds.push((index, self.add_unserved(grid, state, index, most, price)));
            }
        }
    }

    /// Lets a node do without some of its load, and spill some power, at no price. It comes before any shedding.
    pub(crate) fn excuse(&mut self, grid: &Grid, state: &mut State, node: usize, [shed, spill]: [f64; 2]) {
        let (pd, qd) = (grid.nodes[node].pd, grid.nodes[node].qd);
        if shed.min(pd) > 0.0 {
            state.excused.push((node, self.add_unserved(grid, state, node, shed.min(pd), 0.0)));
        }
        if spill > 0.0 && state.terminals[node].is_some() {
            let spilt = self.programme.variable([0.0, spill], 0.0, 0.0);
            self.inject(state, node, spilt, [-1.0, if pd < 0.0 { -qd / pd } else { 0.0 }]);
            state.spilt.push((node, spilt));
        }
    }

    /// Load that a node sheds, at its own power factor. A dark node sheds the `most`.
    fn add_unserved(&mut self, grid: &Grid, state: &State, node: usize, most: f64, price: f64) -> Variable {
        let shed = self.programme.variable([0.0, most], 0.0, price);
        if !self.inject(state, node, shed, [1.0, grid.nodes[node].qd / grid.nodes[node].pd]) {
            self.programme.set_bounds(shed, [most; 2]);
        }
        shed
    }

    /// Keeps the output of some generators, with any load shed at a price, at `least` or more.
    pub(crate) fn add_floor(&mut self, state: &mut State, generators: &[usize], least: f64) {
        let row = self.limit(state, Limit::Undelivered, [least, f64::INFINITY], 1.0);
        let outputs = generators.iter().map(|&generator| state.outputs[generator][0]);
        outputs
            .chain(state.sheds.iter().map(|&(_, shed)| shed))
            .for_each(|power| self.programme.add(row, power, 1.0));
    }

    /// Injects `power` at a node for each unit of a variable. False if the node is dark.
    pub fn inject(&mut self, state: &State, node: usize, variable: Variable, power: [f64; 2]) -> bool {
        let rows = state.terminals[node].iter().flat_map(|terminal| terminal.balance);
        for (row, amount) in rows.zip(power).filter(|&(_, amount)| amount != 0.0) {
            self.programme.add(row, variable, -amount);
        }
        state.terminals[node].is_some()
    }

    /// Limits a node's L-index. `sources` is its row of `F`: generator nodes and their coefficients.
    pub fn limit_l_index(
        &mut self,
        state: &mut State,
        node: usize,
        sources: &[(usize, Complex64)],
        limit: f64,
    ) {
        let Some(own) = state.terminals[node] else { return };
        let sources = sources.iter().filter_map(|&(source, share)| Some((state.terminals[source]?, -share)));
        let mut voltages = vec![(own, Complex64::ONE)];
        for (source, share) in sources {
            // Tied nodes have one voltage.
            match voltages.iter_mut().find(|(other, _)| other.angle == source.angle) {
                Some((_, sum)) => *sum += share,
                None => voltages.push((source, share)),
            }
        }
        // The index is a ratio near 0.3, so a share of it counts like a larger share of a line's flow.
        let row = self.limit(state, Limit::LIndex(node), [f64::NEG_INFINITY, 0.0], 10.0);
        self.terms.indices.push(IndexTerm { row, limit, voltages });
    }

    pub fn solve(&self, settings: Settings) -> Solution {
        interior::solve(&self.programme, &self.terms, settings)
    }

    fn add_nodes(
        &mut self,
        grid: &Grid,
        state: &mut State,
        magnitudes: &[Option<Variable>],
        tied: &mut TiedNodes,
    ) {
        let mut has_unit = vec![false; grid.nodes.len()];
        let mut is_live = vec![false; state.islands.count];
        for generator in &grid.generators {
            has_unit[generator.node] = true;
            is_live[state.islands.of_node[generator.node]] |= generator.pmax > 0.0;
        }
        for (index, node) in grid.nodes.iter().enumerate() {
            let island = state.islands.of_node[index];
            if !is_live[island] {
                continue;
            }
            let balance = [node.pd, node.qd].map(|demand| self.programme.row([-demand; 2]));
            let terminal = tied.terminal(self, index, balance, magnitudes).unwrap_or_else(|| {
                let shared = magnitudes.get(index).copied().flatten();
                let voltage = self.add_voltage([node.vmin, node.vmax], shared);
                self.pair_voltage(voltage, balance, shared.is_some())
            });
            let programme = &mut self.programme;
            if let Some(penalty) = state.penalty {
                let price = |in_place: bool| if in_place { penalty } else { OUT_OF_PLACE * penalty };
                programme.soften(balance[0], [price(has_unit[index]), price(node.pd > 0.0)]);
                programme.soften(balance[1], [penalty; 2]);
            }
            state.terminals[index] = Some(terminal);
            if node.shunt() != Complex64::ZERO {
                self.terms.shunts.push((terminal, node.shunt().conj()));
            }
            let is_slack = |node: usize| grid.nodes[node].kind == BusKind::Slack;
            if state.references[island].is_none_or(|other| is_slack(index) && !is_slack(other)) {
                state.references[island] = Some(index);
            }
        }
        let references = state.references.iter().flatten().filter_map(|&node| state.terminals[node]);
        self.terms.anchors.0.extend(references.map(|terminal| (terminal.angle, ANCHOR_WEIGHT)));
    }

    /// An angle, and a magnitude unless states share one.
    pub(super) fn add_voltage(&mut self, range: [f64; 2], shared: Option<Variable>) -> [Variable; 2] {
        let angle = self.programme.variable([f64::NEG_INFINITY, f64::INFINITY], 0.0, 0.0);
        [angle, shared.unwrap_or_else(|| self.programme.variable(range, 1.0, 0.0))]
    }

    /// Makes a voltage the unknown of a node's balance.
    pub(super) fn pair_voltage(
        &mut self,
        [angle, magnitude]: [Variable; 2],
        balance: [Row; 2],
        is_shared: bool,
    ) -> Terminal {
        self.programme.pair(angle, balance[0]);
        if !is_shared {
            self.programme.pair(magnitude, balance[1]);
        }
        Terminal { angle, magnitude, balance }
    }

    /// Starts the angles where they rest at no load, if a flat start would be far from that.
    fn start_behind_shifts(&mut self, grid: &Grid, state: &State) {
        let closed = || grid.lines.iter().filter(|line| line.is_closed());
        if closed().all(|line| line.shift.abs() < LARGE_SHIFT) {
            return;
        }
        let mut neighbours = vec![Vec::new(); grid.nodes.len()];
        for line in closed() {
            neighbours[line.from].push((line.to, -line.shift));
            neighbours[line.to].push((line.from, line.shift));
        }
        let mut waiting: VecDeque<_> = state.references.iter().flatten().map(|&node| (node, 0.0)).collect();
        while let Some((node, angle)) = waiting.pop_front() {
            let onward = std::mem::take(&mut neighbours[node]);
            if let Some(terminal) = state.terminals[node].filter(|_| !onward.is_empty()) {
                self.programme.set_start(terminal.angle, angle);
                waiting.extend(onward.into_iter().map(|(next, turn)| (next, angle + turn)));
            }
        }
    }

    fn add_generators(&mut self, grid: &Grid, state: &mut State) {
        // Each unit starts at the same share of its range, so that generation starts near demand.
        let ranged = || grid.generators.iter().filter(|unit| (unit.pmax - unit.pmin).is_finite());
        let wanted =
            grid.nodes.iter().map(|node| node.pd).sum::<f64>() - ranged().map(|unit| unit.pmin).sum::<f64>();
        let share =
            (wanted / ranged().map(|unit| unit.pmax - unit.pmin).sum::<f64>().max(1e-9)).clamp(0.1, 0.9);
        for generator in &grid.generators {
            let is_live = state.terminals[generator.node].is_some();
            let mut output = |[low, high]: [f64; 2], share: f64| {
                let start = if (high - low).is_finite() { low + share * (high - low) } else { 0.0 };
                self.programme.variable(if is_live { [low, high] } else { [0.0; 2] }, start, 0.0)
            };
            let [p, q] =
                [output([generator.pmin, generator.pmax], share), output(reactive_bounds(generator), 0.5)];
            if let Some(ratio) = generator.q_per_p.filter(|_| is_live) {
                let row = self.programme.constrain([0.0; 2], &[(q, 1.0), (p, -ratio)]);
                self.programme.pair(q, row);
            }
            self.inject(state, generator.node, p, [1.0, 0.0]);
            self.inject(state, generator.node, q, [0.0, 1.0]);
            state.outputs.push([p, q]);
        }
        for link in &grid.links {
            let ends = [link.sending, link.receiving];
            let [sent, received] = ends.map(|end| state.outputs[end][0]);
            if ends.iter().all(|&end| state.terminals[grid.generators[end].node].is_some()) {
                let row = self
                    .programme
                    .constrain([-link.loss; 2], &[(received, 1.0), (sent, 1.0 - link.loss_share)]);
                self.programme.pair(received, row);
            } else {
                [sent, received].into_iter().for_each(|end| self.programme.set_bounds(end, [0.0; 2]));
            }
        }
    }

    fn add_line(&mut self, index: usize, line: &Line, ends: [Terminal; 2], state: &mut State) {
        let limits = self.limit_flow(index, line, state);
        if line.angle_min.is_finite() || line.angle_max.is_finite() {
            // A radian carries more on a shorter line, and must stay dearer than shedding what it carries.
            let weight = 10f64.max(0.1 * f64::from(line.circuits) * line.admittance().ft.norm());
            let row = self.limit(state, Limit::Angle(index), [line.angle_min, line.angle_max], weight);
            self.programme.add(row, ends[0].angle, 1.0);
            self.programme.add(row, ends[1].angle, -1.0);
        }
        self.terms.branches.push(BranchTerm::new(line, ends, limits));
    }

    /// A row for each end of a rated line.
    pub(super) fn limit_flow(&mut self, index: usize, line: &Line, state: &mut State) -> Option<[Row; 2]> {
        line.rating.is_finite().then(|| {
            let range = [f64::NEG_INFINITY, line.rating / 2.0];
            let rows = [(); 2].map(|()| self.limit(state, Limit::Flow(index), range, 1.0));
            self.programme.twin(rows[0], rows[1]);
            rows
        })
    }

    fn limit(&mut self, state: &mut State, limit: Limit, range: [f64; 2], weight: f64) -> Row {
        let row = self.programme.row(range);
        let weight =
            if self.limits_give_way && limit != Limit::Undelivered { EXCESS_WEIGHT * weight } else { weight };
        if let Some(penalty) = state.penalty {
            self.programme.soften(row, [weight * penalty; 2]);
        }
        state.limits.push((limit, row));
        row
    }

    /// Splits an output into one variable for each piece of its cost. The cheap ones fill first.
    fn add_pieces(&mut self, output: Variable, curve: &CostCurve, points: &[[f64; 2]], weight: f64) {
        let row = self.programme.constrain([points[0][0]; 2], &[(output, 1.0)]);
        self.programme.pair(output, row);
        self.programme.add_constant(points[0][1] * weight);
        let [lowest, highest] = self.programme.bounds_of(output);
        for (piece, (slope, _)) in curve.segments().enumerate() {
            let (start, end) = (points[piece][0], points[piece + 1][0]);
            let low = if piece == 0 { (lowest - start).min(0.0) } else { 0.0 };
            let high = if piece + 2 == points.len() { end.max(highest) - start } else { end - start };
            let part = self.programme.variable([low, high], 0.5 * (end - start), slope * weight);
            self.programme.add(row, part, -1.0);
        }
    }
}

/// At a fixed power factor, a reactive limit that the active ones imply is left out: two bounds that bind
/// together have no unique prices.
fn reactive_bounds(generator: &Generator) -> [f64; 2] {
    let (low, high) = (generator.qmin, generator.qmax);
    let Some(ratio) = generator.q_per_p else { return [low, high] };
    let [a, b] = [generator.pmin, generator.pmax].map(|p| if ratio == 0.0 { 0.0 } else { ratio * p });
    [
        if low <= a.min(b) + TOLERANCE { f64::NEG_INFINITY } else { low },
        if high >= a.max(b) - TOLERANCE { f64::INFINITY } else { high },
    ]
}

/// The mean marginal cost of the units that have one, in dollars an hour for 1 p.u.; else zero.
pub fn typical_price(grid: &Grid) -> f64 {
    let prices = grid.generators.iter().filter_map(|generator| {
        let middle = 0.5 * (generator.pmin + generator.pmax);
        Some(generator.cost.as_ref()?.at(if middle.is_finite() { middle } else { 0.0 })[1].abs())
    });
    let (sum, count) = prices
        .filter(|&price| price > 0.0)
        .fold((0.0, 0.0), |(sum, count), price| (sum + price, count + 1.0));
    if count > 0.0 { sum / count } else { 0.0 }
}
