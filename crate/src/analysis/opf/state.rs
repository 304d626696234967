//! One state inside a formulation, and how to read it from a solution.

use super::terms::Terminal;
use super::ties::Tie;
use crate::analysis::OperatingPoint;
use crate::network::{Grid, Islands};
use crate::numeric::interior::{Row, Solution, Variable};
use num_complex::Complex64;

/// A state is feasible when its breaches add up to no more than this, in p.u.
pub const TOLERANCE: f64 = 1e-5;

/// A rule that a state may break, with its node or its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Shed(usize),
    Surplus(usize),
    ReactiveShortage(usize),
    ReactiveSurplus(usize),
    Flow(usize),
    Angle(usize),
    LIndex(usize),
    /// Only where limits give way.
    Voltage(usize),
    /// Some generators make less than they must together.
    Undelivered,
}

/// A broken rule, and by how much in p.u. or radians.
pub type Breach = (Limit, f64);

/// The variables and rows of one state, indexed like its grid.
#[derive(Clone, Debug)]
pub struct State {
    /// None for a dark node: one in an island that can make no active power.
    pub terminals: Vec<Option<Terminal>>,
    /// By generator: active and reactive output.
    pub outputs: Vec<[Variable; 2]>,
    pub(super) penalty: Option<f64>,
    pub(super) islands: Islands,
    pub(super) references: Vec<Option<usize>>,
    pub(super) limits: Vec<(Limit, Row)>,
    pub(super) ties: Vec<Tie>,
    pub(super) may_shed: bool,
    pub(super) sheds: Vec<(usize, Variable)>,
    /// Load that is shed, and power that is spilt, at no price.
    pub(super) excused: Vec<(usize, Variable)>,
    pub(super) spilt: Vec<(usize, Variable)>,
}

/// Estimates of what more equipment would take off an objective.
#[derive(Clone, Debug)]
pub struct Relief {
    /// By line, for one more circuit.
    pub lines: Vec<f64>,
    /// By node, for 1 p.u. more of generation.
    pub supply: Vec<f64>,
}

impl Relief {
    pub fn none(grid: &Grid) -> Self {
        Self { lines: vec![0.0; grid.lines.len()], supply: vec![0.0; grid.nodes.len()] }
    }
}

impl State {
    pub(super) fn new(grid: &Grid, penalty: Option<f64>) -> Self {
        let islands = grid.islands();
        Self {
            terminals: vec![None; grid.nodes.len()],
            outputs: Vec::with_capacity(grid.generators.len()),
            penalty,
            references: vec![None; islands.count],
            islands,
            limits: Vec::with_capacity(2 * grid.lines.len()),
            ties: Vec::new(),
            may_shed: false,
            sheds: Vec::new(),
            excused: Vec::new(),
            spilt: Vec::new(),
        }
    }

    /// The variables for load that is shed, at a price or not, and for power that is spilt, each with its node.
    pub(crate) fn unserved(&self) -> [Vec<(usize, Variable)>; 2] {
        [[&self.sheds[..], &self.excused].concat(), self.spilt.clone()]
    }

    /// Voltages, outputs and flows. Load shed at a price and load that could not be served both count as shed.
    pub fn point(&self, grid: &Grid, solution: &Solution) -> OperatingPoint {
        let voltage = |node: usize| match (self.terminals[node], self.references[self.islands.of_node[node]])
        {
            (Some(at), Some(reference)) => {
                (solution.value(at.magnitude), solution.value(at.angle) + grid.nodes[reference].va)
            }
            _ => (0.0, 0.0),
        };
        let (vm, va) = (0..grid.nodes.len()).map(voltage).unzip();
        let mut point = OperatingPoint::ac(grid, vm, va);
        self.ties.iter().for_each(|tie| tie.add_flow(solution, &mut point.flows[tie.line]));
        (point.pg, point.qg) =
            self.outputs.iter().map(|&[p, q]| (solution.value(p), solution.value(q))).unzip();
        let unserved = self.breaches(grid, solution).filter_map(|(limit, amount)| match limit {
            Limit::Shed(node) => Some((node, amount)),
            _ => None,
        });
        let priced = self.sheds.iter().chain(&self.excused).map(|&(node, shed)| (node, solution.value(shed)));
        for (node, amount) in unserved.chain(priced).filter(|&(_, amount)| amount > 0.1 * TOLERANCE) {
            point.shed[node] += amount;
        }
        point
    }

    /// Every rule that the solution breaks, however slightly. These are the true equations' residuals,
    /// so they hold whether or not the solver converged.
    pub fn breaches(&self, grid: &Grid, solution: &Solution) -> impl Iterator<Item = Breach> {
        let at_nodes = self.terminals.iter().enumerate().flat_map(move |(node, terminal)| {
            let excused = || self.excused.iter().filter(|own| own.0 == node).map(|own| solution.value(own.1));
            let dark =
                || if self.may_shed { 0.0 } else { (grid.nodes[node].pd - excused().sum::<f64>()).max(0.0) };
            let [p, q] = terminal
                .map_or_else(|| [dark(), 0.0], |terminal| terminal.balance.map(|row| solution.excess(row)));
            [
                (if p > 0.0 { Limit::Shed(node) } else { Limit::Surplus(node) }, p.abs()),
                (if q > 0.0 { Limit::ReactiveShortage(node) } else { Limit::ReactiveSurplus(node) }, q.abs()),
            ]
        });
        let limits = self.limits.iter().map(move |&(limit, row)| match (limit, solution.excess(row).abs()) {
            // The row holds (S^2 - rating^2) / 2 rating.
            (Limit::Flow(line), over) if over > 0.0 => {
                let rating = grid.lines[line].rating;
                (limit, (rating * (rating + 2.0 * over)).sqrt() - rating)
            }
            (_, over) => (limit, over),
        });
        at_nodes.chain(limits).filter(|&(_, amount)| amount != 0.0)
    }

    /// The sum of the breaches.
    pub fn violation(&self, grid: &Grid, solution: &Solution) -> f64 {
        self.breaches(grid, solution).map(|(_, amount)| amount).sum()
    }

    /// What 1 p.u. more of active and of reactive demand at a node adds to the objective.
    pub fn prices(&self, node: usize, solution: &Solution) -> Option<[f64; 2]> {
        self.terminals[node].map(|terminal| terminal.balance.map(|row| solution.multiplier(row)))
    }

    /// Adds this state's relief, times `weight`. A circuit's is the worth, at the nodal prices, of the
    /// power that it would carry at these voltages, up to its rating.
    pub fn add_relief(&self, grid: &Grid, solution: &Solution, weight: f64, relief: &mut Relief) {
        let dark_price =
            |node: usize| if grid.nodes[node].pd > 0.0 { self.penalty.unwrap_or(0.0) } else { 0.0 };
        let price = |node: usize| self.prices(node, solution).unwrap_or([dark_price(node), 0.0]);
        let voltage = |node: usize| {
            self.terminals[node]
                .map(|at| Complex64::from_polar(solution.value(at.magnitude), solution.value(at.angle)))
        };
        relief.supply.iter_mut().enumerate().for_each(|(node, relief)| *relief += weight * price(node)[0]);
        for (index, (line, relief)) in
            grid.lines.iter().zip(&mut relief.lines).enumerate().filter(|(_, (line, _))| line.usable)
        {
            let (from, to) = (price(line.from), price(line.to));
            let joined = self.islands.of_node[line.from] == self.islands.of_node[line.to];
            *relief += weight
                * match voltage(line.from).zip(voltage(line.to)).filter(|_| joined) {
                    Some((v_from, v_to)) => {
                        let mut flow = line.ac_flow(v_from, v_to);
                        if let Ok(tie) = self.ties.binary_search_by_key(&index, |tie| tie.line) {
                            self.ties[tie].add_flow(solution, &mut flow);
                        }
                        let worth = from[0] * flow.from.re
                            + from[1] * flow.from.im
                            + to[0] * flow.to.re
                            + to[1] * flow.to.im;
                        -worth * (line.rating / flow.magnitude()).min(1.0)
                    }
                    None => (from[0] - to[0]).abs() * line.rating.min(line.susceptance().abs()),
                };
        }
    }
}

impl Limit {
    /// A breach of this rule as a clause, such as "bus 5 sheds 12 MW", with its amount and unit.
    pub fn describe(self, amount: f64, grid: &Grid) -> (String, f64, &'static str) {
        let bus = |node: usize| grid.nodes[node].bus;
        let ends = |line: usize| format!("{}-{}", bus(grid.lines[line].from), bus(grid.lines[line].to));
        let power = amount * grid.base_mva;
        let (subject, amount, unit) = match self {
            Self::Shed(node) => (format!("bus {} sheds", bus(node)), power, "MW"),
            Self::Surplus(node) => (format!("bus {} has a surplus of", bus(node)), power, "MW"),
            Self::ReactiveShortage(node) => {
                (format!("bus {} cannot hold its voltage, for want of", bus(node)), power, "MVAr")
            }
            Self::ReactiveSurplus(node) => {
                (format!("bus {} cannot hold its voltage, with a surplus of", bus(node)), power, "MVAr")
            }
            Self::Flow(line) => (format!("each circuit of {} is overloaded by", ends(line)), power, "MVA"),
            Self::Angle(line) => (
                format!("the angle across {} passes its limit by", ends(line)),
                amount.to_degrees(),
                "degrees",
            ),
            Self::Voltage(node) => {
                (format!("the voltage at bus {} passes its limit by", bus(node)), amount, "p.u.")
            }
            Self::Undelivered => ("the units fall short of the fixed dispatch by".into(), power, "MW"),
            Self::LIndex(node) => {
                (format!("the L-index of bus {} passes its limit by", bus(node)), amount, "")
            }
        };
        let decimals = (2.0 - amount.log10().floor()).clamp(1.0, 6.0) as usize;
        (format!("{subject} {amount:.decimals$} {unit}").trim_end().into(), amount, unit)
    }
}

/// The breaches worth naming, largest first, with one for each element. None if all are within tolerance.
pub fn notable(breaches: impl Iterator<Item = Breach>) -> Vec<Breach> {
    let mut breaches: Vec<Breach> = breaches.collect();
    let total: f64 = breaches.iter().map(|breach| breach.1).sum();
    breaches.sort_by(|a, b| b.1.total_cmp(&a.1));
    let least = breaches.first().map_or(0.0, |largest| (1e-3 * largest.1).max(TOLERANCE).min(largest.1));
    let mut named: Vec<Breach> = Vec::new();
    for breach in breaches.into_iter().take_while(|breach| total > TOLERANCE && breach.1 >= least) {
        if named.iter().all(|other| other.0 != breach.0) {
            named.push(breach);
        }
    }
    named
}
