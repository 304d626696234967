//! The circuits in service, factored: injections in, angles out.
//!
//! A closed tie has no angle across it. With `B` the susceptance matrix of the other lines and `T`
//! that of the ties as unit reactances, the nodes' tie potentials `u` follow their angles in one vector:
//!
//! ```text
//! B angles + T u = injections        T angles = 0
//! ```
//!
//! A tie carries the difference in `u` between its ends. The system is symmetric, as `B` alone is.

use super::LossCurve;
use crate::analysis::flow::ties::TieMatrix;
use crate::analysis::flow::{line_slots, pattern_of};
use crate::network::{Grid, Islands, Line};
use crate::numeric::linear::{Singular, SparseLu};
use crate::numeric::lp::Terms;
use std::rc::Rc;

/// Flow in p.u. by which a circuit may pass its limit.
pub(super) const FLOW_TOLERANCE: f64 = 1e-8;

/// The least and greatest angle across a line's series branch, `from - to - shift`, that its
/// rating and its angle limits allow.
pub fn angle_range(line: &Line, loss: Option<LossCurve>) -> [f64; 2] {
    let most = loss.map_or(line.rating / line.susceptance().abs(), |loss| loss.largest_angle(line));
    [(-most).max(line.angle_min - line.shift), most.min(line.angle_max - line.shift)]
}

/// A line with circuits in service.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub line: usize,
    pub from: usize,
    pub to: usize,
    /// Where the angles that drive it stand: at its nodes, or for a tie among the tie potentials.
    pub ends: [usize; 2],
    pub circuits: f64,
    /// One circuit's.
    pub susceptance: f64,
    pub shift: f64,
    pub range: [f64; 2],
    pub loss: Option<LossCurve>,
}

impl Branch {
    pub fn angle(&self, angles: &[f64]) -> f64 {
        self.across(angles) - self.shift
    }

    pub fn across(&self, angles: &[f64]) -> f64 {
        angles[self.ends[0]] - angles[self.ends[1]]
    }

    pub fn is_tie(&self) -> bool {
        self.ends[0] != self.from
    }

    /// How far one circuit's flow is beyond its limit at an angle; negative if within it.
    pub fn excess(&self, angle: f64) -> f64 {
        let (under, over) = (self.range[0] - angle, angle - self.range[1]);
        self.susceptance.abs() * if under > over { under } else { over }
    }

    /// The loss in all its circuits.
    pub fn loss(&self, angles: &[f64]) -> f64 {
        self.loss.map_or(0.0, |loss| self.circuits * loss.at(self.angle(angles)))
    }
}

/// The susceptance matrix, with the first node of every island held at angle zero. Unlike a power
/// flow it also serves islands without a generator, which planning must look into.
#[derive(Clone, Debug)]
pub struct DcNetwork {
    matrix: SparseLu<f64>,
    /// By line: the slots of `(from, to)` and `(to, from)`.
    slots: Rc<[[usize; 2]]>,
    references: Vec<usize>,
    /// The closed ties with their circuits, and their matrix. Tied nodes are one in `matrix`.
    closed_ties: Vec<(usize, u32)>,
    ties: Option<Box<TieMatrix<f64>>>,
    pub(super) branches: Vec<Branch>,
    pub(super) islands: Islands,
}

impl DcNetwork {
    /// Serves any grid with these nodes and lines, whatever its circuits.
    pub fn new(grid: &Grid) -> Self {
        let pattern = pattern_of(grid);
        Self {
            slots: line_slots(grid, &pattern).into(),
            matrix: SparseLu::new(pattern),
            references: Vec::new(),
            closed_ties: Vec::new(),
            ties: None,
            branches: Vec::new(),
            islands: Islands { of_node: Vec::new(), count: 0 },
        }
    }

    /// Takes up a grid's circuits. No loss segments means no losses.
    pub(super) fn factor(&mut self, grid: &Grid, loss_segments: u32) -> Result<(), Singular> {
        let closed_ties = || grid.closed_ties().map(|(index, tie)| (index, tie.circuits));
        if !closed_ties().eq(self.closed_ties.iter().copied()) {
            let ties = TieMatrix::of(grid).map(Box::new);
            let merged = ties.as_ref().map(|ties| ties.groups.merge(grid));
            *self = Self {
                closed_ties: closed_ties().collect(),
                ties,
                ..Self::new(merged.as_ref().unwrap_or(grid))
            };
        }
        self.branches.clear();
        for (index, line) in grid.lines.iter().enumerate().filter(|(_, line)| line.is_closed()) {
            let (line, first) =
                if line.is_tie() { (&line.over_tie_potentials(), grid.nodes.len()) } else { (line, 0) };
            let loss = LossCurve::of(line, loss_segments);
            self.branches.push(Branch {
                line: index,
                from: line.from,
                to: line.to,
                ends: [first + line.from, first + line.to],
                circuits: line.circuits.into(),
                susceptance: line.susceptance(),
                shift: line.shift,
                range: angle_range(line, loss),
                loss,
            });
        }
        self.islands = Islands::of_graph(grid.nodes.len(), self.branches.iter().map(|b| (b.from, b.to)));
        self.references.clear();
        let values = &mut self.matrix.values;
        values.fill(0.0);
        for (node, &island) in self.islands.of_node.iter().enumerate() {
            if island == self.references.len() {
                self.references.push(node);
                values[node] = 1.0;
            }
        }
        let groups = self.ties.as_ref().map(|ties| &ties.groups);
        groups.iter().flat_map(|groups| groups.members()).for_each(|(member, _)| values[member] = 1.0);
        for branch in self.branches.iter().filter(|branch| !branch.is_tie()) {
            let reference = self.references[self.islands.of_node[branch.from]];
            let ends = branch.ends.map(|node| groups.map_or(node, |groups| groups.root[node]));
            for (node, slot) in ends.into_iter().zip(self.slots[branch.line]) {
                if node != reference {
                    values[node] += branch.circuits * branch.susceptance;
                    values[slot] -= branch.circuits * branch.susceptance;
                }
            }
        }
        self.matrix.factor()
    }

    /// How many angles and tie potentials it has.
    pub(super) fn size(&self) -> usize {
        self.islands.of_node.len() * if self.ties.is_some() { 2 } else { 1 }
    }

    /// Replaces injections by the angles they cause, each reference taking up its island's imbalance.
    pub(super) fn solve(&self, injections: &mut Vec<f64>) {
        let Some(ties) = &self.ties else { return self.solve_merged(injections) };
        injections.resize(self.size(), 0.0);
        let (angles, potentials) = injections.split_at_mut(self.islands.of_node.len());
        // Only shift factors have a right-hand side for `T angles`, which sets tied nodes apart.
        let mut apart = potentials.to_vec();
        ties.solve(&mut apart);
        potentials.copy_from_slice(angles);
        self.subtract_flows(&apart, angles);
        ties.groups.gather(angles);
        self.solve_merged(angles);
        ties.groups.spread(angles);
        angles.iter_mut().zip(apart).for_each(|(angle, apart)| *angle += apart);
        self.subtract_flows(angles, potentials);
        ties.solve(potentials);
    }

    fn solve_merged(&self, injections: &mut [f64]) {
        self.references.iter().for_each(|&node| injections[node] = 0.0);
        self.matrix.solve(injections);
    }

    /// `injections -= B angles`.
    fn subtract_flows(&self, angles: &[f64], injections: &mut [f64]) {
        for branch in self.branches.iter().filter(|branch| !branch.is_tie()) {
            let flow = branch.circuits * branch.susceptance * branch.across(angles);
            injections[branch.from] -= flow;
            injections[branch.to] += flow;
        }
    }

    /// What [`Self::solve`] solves, as a sum for each node that is zero. Angles are the variables from
    /// `first` on, and each injection is a node, a variable, and the power of one unit of it.
    pub(super) fn equations(
        &self,
        first: usize,
        injections: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Vec<Terms> {
        let nodes = self.islands.of_node.len();
        let mut equations: Vec<Terms> = (first..first + nodes).map(|angle| vec![(angle, 0.0)]).collect();
        for branch in &self.branches {
            let (susceptance, [from, to]) = (branch.circuits * branch.susceptance, branch.ends);
            for (node, own, other) in [(branch.from, from, to), (branch.to, to, from)] {
                match branch.is_tie() {
                    true => equations[node].push((first + own, susceptance)),
                    false => equations[node][0].1 += susceptance,
                }
                equations[node].push((first + other, -susceptance));
            }
        }
        injections.for_each(|(node, variable, share)| equations[node].push((variable, -share)));
        self.references.iter().for_each(|&node| equations[node] = vec![(first + node, 1.0)]);
        let roots = self.ties.iter().flat_map(|ties| ties.groups.root.iter().enumerate());
        equations.extend(roots.map(|(node, &root)| match node == root {
            true => vec![(first + nodes + node, 1.0)],
            false => vec![(first + node, 1.0), (first + root, -1.0)],
        }));
        equations
    }

    /// The angles caused by sending 1 p.u. between two nodes. The matrix is symmetric, so these are
    /// also the shift factors of the angle between them.
    pub(super) fn transfer(&self, from: usize, to: usize, angles: &mut Vec<f64>) {
        angles.clear();
        angles.resize(self.size(), 0.0);
        angles[from] += 1.0;
        angles[to] -= 1.0;
        self.solve(angles);
    }
}
