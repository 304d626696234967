//! One state of the grid inside a linear programme: its columns, and the rows it has needed.

use super::network::{Branch, FLOW_TOLERANCE};
use super::{DcNetwork, demand};
use crate::analysis::OperatingPoint;
use crate::network::{BranchFlow, Grid};
use crate::numeric::linear::Singular;
use crate::numeric::lp::{Lp, Terms};

/// Losses in p.u. that may be unaccounted for, over all lines.
const LOSS_TOLERANCE: f64 = 1e-7;

/// How a state treats losses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Losses {
    None,
    /// As loads, renewed from each solution until they settle. The point obeys the loss curves, but
    /// the dispatch takes no account of how it changes them.
    Settled {
        segments: u32,
    },
    /// As columns above their curves. The optimum is a bound, and is the true one unless it invents losses.
    Relaxed {
        segments: u32,
    },
}

impl Losses {
    /// Relaxed losses need dense rows for every line, so a programme with more lines goes without.
    pub const MOST_RELAXED_LINES: usize = 200;
}

/// What a column stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Part of a generator's output.
    Output(usize),
    /// Demand left unserved at a node.
    Shed(usize),
    /// Power at a node that can be neither used nor turned down.
    Surplus(usize),
    /// Power that a link or a unit must draw at a node, and cannot get.
    Unfed(usize),
    /// Demand that a node may do without, and power that it may spill, which is negative.
    Excused(usize),
    Spilt(usize),
    /// Flow beyond a limit that gives way.
    Excess,
    /// What some generators lack of the least that they must make together.
    Undelivered,
    /// The loss in one of the network's branches.
    Loss(usize),
    /// Whatever the caller numbers so.
    Other(usize),
}

/// A column, and the power that one unit of it injects at up to two nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Control {
    pub role: Role,
    pub injects: [(usize, f64); 2],
}

/// A row that keeps some generators' output, with the shedding, above a floor. It waits for the last column.
#[derive(Clone, Debug)]
pub(super) struct Floor {
    pub generators: Vec<usize>,
    pub counts_shed: bool,
    /// Whether what the caller's own columns inject counts too.
    pub counts_other: bool,
    pub least: f64,
    /// The column for what is lacking.
    pub undelivered: usize,
}

/// A row that bounds `scale` times a branch's angle.
#[derive(Clone, Copy, Debug)]
struct AngleRow {
    row: usize,
    branch: usize,
    scale: f64,
    /// For a chord of a loss curve, the column of the loss, which the row adds.
    loss: Option<usize>,
}

impl AngleRow {
    /// What it holds besides the angle: the loss, or the excess either way.
    fn columns(self, first_excess: Option<usize>) -> impl Iterator<Item = (usize, f64)> {
        let excess = first_excess.filter(|_| self.loss.is_none()).map(|first| first + 2 * self.branch);
        let excess = excess.into_iter().flat_map(|column| [(column, -1.0), (column + 1, 1.0)]);
        excess.chain(self.loss.map(|column| (column, 1.0)))
    }
}

/// A state, and after a solve its angles.
#[derive(Clone, Debug)]
pub struct State {
    pub(super) network: DcNetwork,
    pub(super) losses: Losses,
    /// The columns from `first` on.
    pub(super) controls: Vec<Control>,
    pub(super) first: usize,
    pub(super) floors: Vec<Floor>,
    /// Where limits give way: the first of two columns for each branch, one for each direction.
    pub(super) first_excess: Option<usize>,
    /// By node: the most that may be shed, and the most that may be surplus.
    pub(super) slack: Vec<[f64; 2]>,
    /// By node: the injection with every column at zero, phase shifts and settled losses included.
    fixed: Vec<f64>,
    /// By branch: the loss that `fixed` holds.
    settled: Vec<f64>,
    balance_rows: Vec<Option<usize>>,
    angle_rows: Vec<AngleRow>,
    pub(super) angles: Vec<f64>,
    /// In a sparse programme: the variable for the first node's angle. These are angles beyond
    /// `resting`, which are those of `fixed` alone.
    first_angle: usize,
    resting: Vec<f64>,
    by_island: Vec<(Terms, f64)>,
    pub(super) by_node: Vec<f64>,
    by_column: Vec<f64>,
    broken: Vec<(f64, usize)>,
}

impl State {
    pub(super) fn new(network: DcNetwork) -> Self {
        Self {
            network,
            losses: Losses::None,
            controls: Vec::new(),
            first: 0,
            floors: Vec::new(),
            first_excess: None,
            slack: Vec::new(),
            fixed: Vec::new(),
            settled: Vec::new(),
            balance_rows: Vec::new(),
            angle_rows: Vec::new(),
            angles: Vec::new(),
            first_angle: 0,
            resting: Vec::new(),
            by_island: Vec::new(),
            by_node: Vec::new(),
            by_column: Vec::new(),
            broken: Vec::new(),
        }
    }

    pub(super) fn open(&mut self, grid: &Grid, losses: Losses, first: usize) -> Result<(), Singular> {
        let segments = match losses {
            Losses::None => 0,
            Losses::Settled { segments } | Losses::Relaxed { segments } => segments,
        };
        (self.losses, self.first, self.first_excess) = (losses, first, None);
        self.controls.clear();
        self.floors.clear();
        self.angle_rows.clear();
        self.network.factor(grid, segments)?;
        self.fixed.clear();
        self.fixed.extend(demand(grid).map(|demand| -demand));
        self.slack.clear();
        self.slack.extend(self.fixed.iter().map(|&fixed| [(-fixed).max(0.0), fixed.max(0.0)]));
        for branch in self.network.branches.iter().filter(|branch| branch.shift != 0.0) {
            let driven = branch.circuits * branch.susceptance * branch.shift;
            self.fixed[branch.from] += driven;
            self.fixed[branch.to] -= driven;
        }
        self.settled.clear();
        self.settled.resize(if segments > 0 { self.network.branches.len() } else { 0 }, 0.0);
        Ok(())
    }

    /// Adds a row for each island: its injections sum to zero.
    pub(super) fn add_balance(&mut self, lp: &mut Lp) {
        let islands = &self.network.islands;
        self.by_island.resize(islands.count, Default::default());
        self.by_island.iter_mut().for_each(|(terms, _)| terms.clear());
        for (column, control) in (self.first..).zip(&self.controls) {
            let [(a, p), (b, q)] = control.injects.map(|(node, share)| (islands.of_node[node], share));
            for (island, share) in if a == b { [(a, p + q), (b, 0.0)] } else { [(a, p), (b, q)] } {
                if share != 0.0 {
                    self.by_island[island].0.push((column, share));
                }
            }
        }
        self.sum_by_island();
        self.balance_rows.clear();
        for &(ref terms, fixed) in &self.by_island {
            let needed = fixed != 0.0 || !terms.is_empty();
            self.balance_rows.push(needed.then(|| lp.add_sparse_row(terms, -fixed, -fixed)));
        }
    }

    pub(super) fn add_floors(&self, lp: &mut Lp) {
        for floor in &self.floors {
            let share = |&Control { role, injects: [(_, p), (_, q)] }: &Control| match role {
                Role::Output(generator) => f64::from(floor.generators.binary_search(&generator).is_ok()),
                Role::Shed(_) => f64::from(floor.counts_shed),
                Role::Other(_) => f64::from(floor.counts_other) * (p + q),
                _ => 0.0,
            };
            let shares = (self.first..).zip(self.controls.iter().map(share)).filter(|term| term.1 != 0.0);
            let terms: Terms = shares.chain([(floor.undelivered, 1.0)]).collect();
            lp.add_sparse_row(&terms, floor.least, f64::INFINITY);
        }
    }

    fn sum_by_island(&mut self) {
        self.by_island.iter_mut().for_each(|(_, sum)| *sum = 0.0);
        for (&island, fixed) in self.network.islands.of_node.iter().zip(&self.fixed) {
            self.by_island[island].1 += fixed;
        }
    }

    /// Adds a row that keeps `scale` times a branch's angle, plus any loss, within a range.
    fn add_angle_row(
        &mut self,
        lp: &mut Lp,
        branch: usize,
        scale: f64,
        loss: Option<usize>,
        range: [f64; 2],
    ) {
        let (own, branch) =
            (AngleRow { row: lp.rows(), branch, scale, loss }, &self.network.branches[branch]);
        self.angle_rows.push(own);
        if lp.is_sparse() {
            let constant = scale * branch.angle(&self.resting);
            lp.add_sparse_row(&self.over_angles(own), range[0] - constant, range[1] - constant);
            return;
        }
        self.network.transfer(branch.ends[0], branch.ends[1], &mut self.by_node);
        let factors = &self.by_node;
        let factor = |&Control { injects: [(a, p), (b, q)], .. }| scale * (factors[a] * p + factors[b] * q);
        self.by_column.clear();
        self.by_column.resize(self.first, 0.0);
        self.by_column.extend(self.controls.iter().map(factor));
        self.by_column.resize(lp.columns(), 0.0);
        own.columns(self.first_excess).for_each(|(column, weight)| self.by_column[column] += weight);
        let driven: f64 = factors.iter().zip(&self.fixed).map(|(factor, fixed)| factor * fixed).sum();
        let constant = scale * driven - scale * branch.shift;
        lp.add_row(&self.by_column, range[0] - constant, range[1] - constant);
    }

    fn over_angles(&self, row @ AngleRow { branch, scale, .. }: AngleRow) -> Terms {
        let Branch { ends: [from, to], .. } = self.network.branches[branch];
        let ends = [(self.first_angle + from, scale), (self.first_angle + to, -scale)];
        ends.into_iter().chain(row.columns(self.first_excess)).collect()
    }

    /// Adds the equations that tie its angles to its columns, and its rows so far over those angles.
    pub(super) fn restate(
        &mut self,
        columns: usize,
        definitions: &mut Vec<Terms>,
        rows: &mut Vec<(usize, Terms)>,
    ) {
        self.first_angle = columns + definitions.len();
        let injections = (self.first..).zip(&self.controls);
        let injections =
            injections.flat_map(|(column, own)| own.injects.map(|(node, share)| (node, column, share)));
        definitions.extend(self.network.equations(self.first_angle, injections));
        rows.extend(self.angle_rows.iter().map(|&own| (own.row, self.over_angles(own))));
        self.find_resting();
    }

    fn find_resting(&mut self) {
        self.resting.clone_from(&self.fixed);
        self.network.solve(&mut self.resting);
    }

    pub(super) fn update_angles(&mut self, lp: &Lp) {
        self.angles.clone_from(&self.fixed);
        for (control, &value) in self.controls.iter().zip(&lp.values()[self.first..]) {
            control.injects.iter().for_each(|&(node, share)| self.angles[node] += share * value);
        }
        self.network.solve(&mut self.angles);
    }

    /// Adds rows for the worst broken limits. False if there are none.
    pub(super) fn add_limits(&mut self, lp: &mut Lp) -> bool {
        self.broken.clear();
        for (index, branch) in self.network.branches.iter().enumerate() {
            let excess = branch.excess(branch.angle(&self.angles));
            if excess > FLOW_TOLERANCE
                && !self.angle_rows.iter().any(|r| r.loss.is_none() && r.branch == index)
            {
                self.broken.push((excess, index));
            }
        }
        self.broken.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        if !lp.is_sparse() {
            // Mending the worst few often mends the rest.
            self.broken.truncate(6 + self.angle_rows.len() / 2);
        }
        for index in 0..self.broken.len() {
            let branch = self.broken[index].1;
            let Branch { susceptance, range, .. } = self.network.branches[branch];
            let scale = susceptance.abs();
            self.add_angle_row(lp, branch, scale, None, range.map(|end| scale * end));
        }
        !self.broken.is_empty()
    }

    /// Brings the programme's losses nearer to those of the angles. False if they already agree.
    pub(super) fn renew_losses(&mut self, lp: &mut Lp) -> bool {
        match self.losses {
            Losses::None => false,
            Losses::Settled { .. } => self.settle_losses(lp),
            Losses::Relaxed { .. } => self.add_chords(lp),
        }
    }

    fn settle_losses(&mut self, lp: &mut Lp) -> bool {
        let branches = &self.network.branches;
        let errors = branches.iter().zip(&self.settled).map(|(b, held)| (b.loss(&self.angles) - held).abs());
        if errors.sum::<f64>() <= LOSS_TOLERANCE {
            return false;
        }
        for (branch, held) in branches.iter().zip(&mut self.settled) {
            let change = branch.loss(&self.angles) - *held;
            *held += change;
            self.fixed[branch.from] -= change / 2.0;
            self.fixed[branch.to] -= change / 2.0;
        }
        self.sum_by_island();
        for (row, &(_, fixed)) in self.balance_rows.iter().zip(&self.by_island) {
            row.iter().for_each(|&row| lp.set_row_bounds(row, -fixed, -fixed));
        }
        self.find_resting();
        for &AngleRow { row, branch, scale, .. } in &self.angle_rows {
            let branch = &self.network.branches[branch];
            let [low, high] = branch.range.map(|end| end - branch.angle(&self.resting));
            lp.set_row_bounds(row, scale * low, scale * high);
        }
        true
    }

    /// For each loss under its curve adds `loss >= circuits (slope |angle| + intercept)`, on the angle's side.
    fn add_chords(&mut self, lp: &mut Lp) -> bool {
        let rows = self.angle_rows.len();
        for index in 0..self.controls.len() {
            let (Role::Loss(at), column) = (self.controls[index].role, self.first + index) else { continue };
            let branch = self.network.branches[at];
            let missing = branch.loss(&self.angles) - lp.values()[column];
            let Some(curve) = branch.loss.filter(|_| missing > FLOW_TOLERANCE) else { continue };
            let angle = branch.angle(&self.angles);
            let (slope, intercept) = curve.chord_at(angle);
            let scale = -branch.circuits * slope * angle.signum();
            self.add_angle_row(lp, at, scale, Some(column), [branch.circuits * intercept, f64::INFINITY]);
        }
        self.angle_rows.len() > rows
    }

    /// Each of the state's columns with its value.
    pub fn values(&self, lp: &Lp) -> impl Iterator<Item = (Role, f64)> {
        self.controls.iter().map(|control| control.role).zip(lp.values()[self.first..].iter().copied())
    }

    /// Each of its columns with its role.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (usize, Role)> {
        (self.first..).zip(self.controls.iter().map(|control| control.role))
    }

    /// Total shedding and total surplus.
    pub fn imbalance(&self, lp: &Lp) -> [f64; 2] {
        self.values(lp).fold([0.0; 2], |[shed, surplus], (role, value)| match role {
            Role::Shed(_) => [shed + value, surplus],
            Role::Surplus(_) => [shed, surplus + value],
            _ => [shed, surplus],
        })
    }

    /// Each line that is beyond its limit, and by how much in each circuit.
    pub fn overloads(&self) -> impl Iterator<Item = (usize, f64)> {
        let excess = self.network.branches.iter().map(|b| (b.line, b.excess(b.angle(&self.angles))));
        excess.filter(|&(_, excess)| excess > FLOW_TOLERANCE)
    }

    pub fn total_loss(&self) -> f64 {
        self.network.branches.iter().map(|branch| branch.loss(&self.angles)).sum()
    }

    /// Whether a relaxed solution burns power that its flows do not explain.
    pub(super) fn invents_losses(&self, lp: &Lp) -> bool {
        let invented = self.values(lp).map(|(role, value)| match role {
            Role::Loss(branch) => value - self.network.branches[branch].loss(&self.angles),
            _ => 0.0,
        });
        invented.sum::<f64>() > LOSS_TOLERANCE
    }

    pub fn angles(&self) -> &[f64] {
        &self.angles[..self.fixed.len()]
    }

    pub fn connects(&self, a: usize, b: usize) -> bool {
        self.network.islands.of_node[a] == self.network.islands.of_node[b]
    }

    /// By node: how the objective last minimised grows with demand.
    pub fn prices(&self, lp: &Lp) -> Vec<f64> {
        let (mut prices, duals) = (vec![0.0; self.network.size()], lp.duals());
        for &AngleRow { row, branch, scale, .. } in &self.angle_rows {
            let (branch, dual) = (&self.network.branches[branch], scale * duals[row]);
            prices[branch.ends[0]] += dual;
            prices[branch.ends[1]] -= dual;
        }
        self.network.solve(&mut prices);
        prices.truncate(self.fixed.len());
        let levels: Vec<f64> = self.balance_rows.iter().map(|row| row.map_or(0.0, |r| duals[r])).collect();
        prices.iter_mut().zip(&self.network.islands.of_node).for_each(|(price, &own)| *price += levels[own]);
        prices
    }

    /// Writes each generator's output.
    pub fn outputs(&self, lp: &Lp, outputs: &mut [f64]) {
        outputs.fill(0.0);
        for (role, value) in self.values(lp) {
            if let Role::Output(generator) = role {
                outputs[generator] += value;
            }
        }
    }

    /// The solution in full, and the surplus by node, which is taken off the generators there.
    pub fn point(&self, lp: &Lp, grid: &Grid) -> (OperatingPoint, Vec<f64>) {
        let mut point = OperatingPoint::dc(grid, self.angles().to_vec());
        self.outputs(lp, &mut point.pg);
        for link in &grid.links {
            point.pg[link.receiving] = -(1.0 - link.loss_share) * point.pg[link.sending] - link.loss;
        }
        let mut surplus = vec![0.0; grid.nodes.len()];
        for (role, value) in self.values(lp) {
            match role {
                Role::Shed(node) | Role::Excused(node) => point.shed[node] += value.max(0.0),
                Role::Surplus(node) => surplus[node] = value.max(0.0),
                _ => {}
            }
        }
        let mut left = surplus.clone();
        for (generator, output) in grid.generators.iter().zip(&mut point.pg) {
            let cut = left[generator.node].min(output.max(0.0));
            *output -= cut;
            left[generator.node] -= cut;
        }
        for branch in &self.network.branches {
            let half = branch.loss(&self.angles) / branch.circuits / 2.0;
            let BranchFlow { from, to } =
                BranchFlow::lossless(branch.angle(&self.angles) * branch.susceptance);
            point.flows[branch.line] = BranchFlow { from: from + half, to: to + half };
        }
        (point, surplus)
    }
}
