//! Ties in an optimal power flow.
//!
//! Tied nodes share one angle and one magnitude, but keep their own balances. Each has a tie potential
//! for P and one for Q, and a circuit of a tie carries the difference between those of its ends.

use super::{Formulation, State, Terminal};
use crate::network::{BranchFlow, Grid, Line, TieGroups};
use crate::numeric::interior::{Row, Sink, Solution, Variable};
use num_complex::Complex64;
use rustc_hash::FxHashMap;

/// Voltage limits that miss each other by less than this, in p.u., are equal but for rounding.
const LIMIT_ROUNDING: f64 = 1e-6;

/// A closed tie in one state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    pub line: usize,
    /// By end, and then for P and Q.
    pub potentials: [[Variable; 2]; 2],
}

/// Nodes at one voltage.
struct Group {
    nodes: Vec<usize>,
    /// The voltages that all of them allow.
    range: [f64; 2],
    /// The node whose balance sets the voltage. The balances of the others set their potentials.
    anchor: usize,
    voltage: Option<[Variable; 2]>,
}

/// The tied nodes of one state, as their variables are added.
#[derive(Default)]
pub(super) struct TiedNodes {
    groups: Vec<Group>,
    group_of: FxHashMap<usize, usize>,
    potentials: FxHashMap<usize, [Variable; 2]>,
}

impl TiedNodes {
    /// Leaves out a group whose nodes allow no common voltage. Its ties then stand as very short
    /// lines, which shows the conflict as a breach.
    pub fn of(grid: &Grid) -> Self {
        let mut tied = Self::default();
        if grid.closed_ties().next().is_none() {
            return tied;
        }
        let groups = TieGroups::of(grid);
        // The pivot of a node's voltage in its balance.
        let mut strength = vec![0.0; grid.nodes.len()];
        for line in grid.lines.iter().filter(|line| groups.root[line.from] != groups.root[line.to]) {
            let susceptance = f64::from(line.circuits) * line.susceptance().abs();
            [line.from, line.to].into_iter().for_each(|node| strength[node] += susceptance);
        }
        let mut members: Vec<(usize, usize)> = groups.members().collect();
        members.sort_by_key(|&(_, root)| root);
        for others in members.chunk_by(|a, b| a.1 == b.1) {
            let root = others[0].1;
            let nodes: Vec<usize> = std::iter::once(root).chain(others.iter().map(|other| other.0)).collect();
            let low = nodes.iter().map(|&node| grid.nodes[node].vmin).fold(f64::NEG_INFINITY, f64::max);
            let high = nodes.iter().map(|&node| grid.nodes[node].vmax).fold(f64::INFINITY, f64::min);
            if low <= high + LIMIT_ROUNDING {
                let anchor = nodes.iter().copied().max_by(|&a, &b| strength[a].total_cmp(&strength[b]));
                tied.group_of.extend(nodes.iter().map(|&node| (node, tied.groups.len())));
                tied.groups.push(Group {
                    nodes,
                    range: [low, high.max(low)],
                    anchor: anchor.unwrap_or(root),
                    voltage: None,
                });
            }
        }
        tied
    }

    /// Adds the variables of a node with this balance. None if it is not tied.
    pub fn terminal(
        &mut self,
        formulation: &mut Formulation,
        node: usize,
        balance: [Row; 2],
        magnitudes: &[Option<Variable>],
    ) -> Option<Terminal> {
        let group = &mut self.groups[*self.group_of.get(&node)?];
        let shared = || group.nodes.iter().filter_map(|&node| *magnitudes.get(node)?);
        let [angle, magnitude] = *group.voltage.get_or_insert_with(|| {
            let first = shared().next();
            if let Some(first) = first {
                let [low, high] = formulation.programme.bounds_of(first);
                formulation.programme.set_bounds(first, [low.max(group.range[0]), high.min(group.range[1])]);
                shared().for_each(|other| formulation.equate(first, other));
            }
            formulation.add_voltage(group.range, first)
        });
        let range = if node == group.anchor { [0.0; 2] } else { [f64::NEG_INFINITY, f64::INFINITY] };
        let potentials = [(); 2].map(|()| formulation.programme.variable(range, 0.0, 0.0));
        self.potentials.insert(node, potentials);
        if node == group.anchor {
            return Some(formulation.pair_voltage([angle, magnitude], balance, shared().next().is_some()));
        }
        potentials
            .into_iter()
            .zip(balance)
            .for_each(|(potential, row)| formulation.programme.pair(potential, row));
        Some(Terminal { angle, magnitude, balance })
    }

    /// Those of a closed tie's ends. None for any other line.
    pub fn potentials(&self, line: &Line) -> Option<[[Variable; 2]; 2]> {
        line.is_tie().then(|| Some([*self.potentials.get(&line.from)?, *self.potentials.get(&line.to)?]))?
    }
}

impl Formulation {
    pub(super) fn add_tie(&mut self, tie: Tie, line: &Line, ends: [Terminal; 2], state: &mut State) {
        let (circuits, drawn) = (f64::from(line.circuits), line.tie_shunts().map(|shunt| shunt.conj()));
        for (end, terminal) in ends.into_iter().enumerate() {
            for (part, row) in terminal.balance.into_iter().enumerate() {
                self.programme.add(row, tie.potentials[end][part], circuits);
                self.programme.add(row, tie.potentials[1 - end][part], -circuits);
            }
            self.terms.shunts.push((terminal, drawn[end] * circuits));
        }
        if let Some(rows) = self.limit_flow(tie.line, line, state) {
            let (magnitude, per_rating) = (ends[0].magnitude, 1.0 / line.rating);
            self.terms.ties.push(TieTerm { potentials: tie.potentials, magnitude, drawn, per_rating, rows });
        }
        state.ties.push(tie);
    }

    /// Makes two shared magnitudes equal, by one row however many states ask for it.
    fn equate(&mut self, a: Variable, b: Variable) {
        let leader = |mut variable| {
            while let Some(&[_, followed]) = self.equated.iter().find(|pair| pair[0] == variable) {
                variable = followed;
            }
            variable
        };
        let (a, b) = (leader(a), leader(b));
        if a != b {
            let row = self.programme.constrain([0.0; 2], &[(b, 1.0), (a, -1.0)]);
            self.programme.pair(b, row);
            self.equated.push([b, a]);
        }
    }
}

impl Tie {
    /// Adds what it carries to its charging.
    pub fn add_flow(&self, solution: &Solution, flow: &mut BranchFlow) {
        let [from, to] = self.potentials.map(|[p, q]| Complex64::new(solution.value(p), solution.value(q)));
        *flow = BranchFlow { from: flow.from + (from - to), to: flow.to - (from - to) };
    }
}

/// `(P^2 + Q^2) / 2 rating` at each end of a rated tie. Each is a difference of potentials, plus
/// `drawn v^2` for the charging and the shunt at that end.
#[derive(Clone, Debug)]
pub(super) struct TieTerm {
    potentials: [[Variable; 2]; 2],
    magnitude: Variable,
    drawn: [Complex64; 2],
    per_rating: f64,
    rows: [Row; 2],
}

impl TieTerm {
    pub fn evaluate(&self, x: &[f64], y: &[f64], sink: &mut impl Sink) {
        let v = x[self.magnitude.0];
        for (end, row) in self.rows.into_iter().enumerate() {
            let price = y[row.0] * self.per_rating;
            for (part, drawn) in [self.drawn[end].re, self.drawn[end].im].into_iter().enumerate() {
                let (own, other) = (self.potentials[end][part], self.potentials[1 - end][part]);
                let flow = x[own.0] - x[other.0] + drawn * v * v;
                let slopes = [(own, 1.0), (other, -1.0), (self.magnitude, 2.0 * drawn * v)];
                sink.row(row, 0.5 * self.per_rating * flow * flow);
                for (index, &(a, slope)) in slopes.iter().enumerate() {
                    sink.jacobian(row, a, self.per_rating * flow * slope);
                    slopes[index..].iter().for_each(|&(b, other)| sink.hessian(a, b, price * slope * other));
                }
                sink.hessian(self.magnitude, self.magnitude, 2.0 * price * flow * drawn);
            }
        }
    }
}
