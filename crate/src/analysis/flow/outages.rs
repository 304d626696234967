//! The power flow after each outage, with no redispatch.

use super::solver::Solver;
use super::{FlowStatus, Start};
use crate::analysis::{EmergencyLimits, OperatingPoint, Outage};
use crate::network::{BusId, Grid, Outputs};
use crate::study::{Physics, Security};
use serde::Serialize;
use std::borrow::Cow;
use ts_rs::TS;

/// The outage of a circuit, a corridor or a transformer. Its figures are null if its flow diverged.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct OutageFlow {
    /// For a transformer, its first leg.
    pub corridor: usize,
    pub from: BusId,
    pub to: BusId,
    pub status: FlowStatus,
    /// The highest flow over rating.
    pub max_loading: Option<f64>,
    pub min_vm_pu: Option<f64>,
    pub unserved_mw: Option<f64>,
}

/// The same for any other contingency.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct ContingencyFlow {
    pub name: String,
    pub status: FlowStatus,
    pub max_loading: Option<f64>,
    pub min_vm_pu: Option<f64>,
    pub unserved_mw: Option<f64>,
}

/// Solves one grid's flow, intact and after outages.
pub(crate) struct OutageFlows<'a> {
    pub(super) solver: Solver,
    limits: &'a EmergencyLimits,
    /// The grid after the last outage.
    state: Grid,
    is_stale: bool,
}

impl<'a> OutageFlows<'a> {
    pub fn new(grid: &Grid, physics: Physics, q_limits: bool, limits: &'a EmergencyLimits) -> Self {
        Self { solver: Solver::new(grid, physics, q_limits), limits, state: grid.clone(), is_stale: false }
    }

    /// None if it diverged.
    pub fn solve(&mut self, grid: &Grid, start: Option<&OperatingPoint>) -> Option<OperatingPoint> {
        solve(&mut self.solver, grid, start)
    }

    /// The grid after an outage, with its emergency limits, and its flow. The slack takes up what is lost or cut
    /// off, unless the units that remain `share` it by their room. Only then may the `intact` grid differ from the last.
    pub fn after(
        &mut self,
        intact: &Grid,
        start: &OperatingPoint,
        outage: Outage,
        share: bool,
    ) -> (Cow<'_, Grid>, Option<OperatingPoint>) {
        self.is_stale = outage.replace(self.is_stale || share, intact, &mut self.state) || share;
        self.limits.impose(&mut self.state);
        if share {
            pick_up(outage, intact, &mut self.state);
        }
        // The solver itself leaves out all else that is cut off.
        let state = match self.state.links.is_empty() {
            true => Cow::Borrowed(&self.state),
            false => self.state.with_unfed_stopped(Outputs::Given),
        };
        let point = solve(&mut self.solver, &state, Some(start));
        (state, point)
    }

    /// Those of a security level, and the grid's other contingencies if they are `listed`.
    pub(super) fn each(
        &mut self,
        grid: &Grid,
        intact: &OperatingPoint,
        (security, listed): (Security, bool),
        ends: impl Fn(usize) -> (BusId, BusId),
    ) -> (Vec<OutageFlow>, Vec<ContingencyFlow>) {
        let (mut outages, mut others) = (Vec::new(), Vec::new());
        for outage in Outage::all(grid, security).into_iter().filter(|own| listed || own.is_of_level(grid)) {
            let (state, point) = self.after(grid, intact, outage, !outage.is_of_level(grid));
            let (point, status) =
                (point.as_ref(), if point.is_some() { FlowStatus::Solved } else { FlowStatus::Diverged });
            let max_loading = point.map(|point| busiest(&state, point).map_or(0.0, |(_, loading)| loading));
            let min_vm_pu =
                point.and_then(|point| point.vm.iter().copied().filter(|&vm| vm > 0.0).reduce(f64::min));
            let on_lost_buses = outage
                .listed(grid)
                .into_iter()
                .flat_map(|own| own.lost_nodes())
                .map(|node| grid.nodes[node].pd.max(0.0));
            let unserved_mw = point
                .map(|point| point.shed.iter().copied().chain(on_lost_buses).sum::<f64>() * grid.base_mva);
            match (outage.listed(grid).filter(|_| !outage.is_of_level(grid)), outage.first_line(grid)) {
                (Some(own), _) => others.push(ContingencyFlow {
                    name: own.title().into(),
                    status,
                    max_loading,
                    min_vm_pu,
                    unserved_mw,
                }),
                (None, corridor) => outages.extend(corridor.map(|corridor| {
                    let (from, to) = ends(corridor);
                    OutageFlow { corridor, from, to, status, max_loading, min_vm_pu, unserved_mw }
                })),
            }
        }
        (outages, others)
    }
}

fn solve(solver: &mut Solver, grid: &Grid, start: Option<&OperatingPoint>) -> Option<OperatingPoint> {
    let is_solved = start.is_some_and(|start| solver.solve(grid, Some(Start::At(start))).is_ok())
        || solver.solve(grid, None).is_ok();
    is_solved.then(|| solver.point(grid))
}

/// In each island, the units that remain make up for what an outage takes from it. What they lack the room for falls to the slack.
fn pick_up(outage: Outage, intact: &Grid, state: &mut Grid) {
    let (parted, islands) = (outage.cuts_off(intact), intact.islands());
    let remains = |node: usize| parted.binary_search(&node).is_err();
    let mut lacks = vec![0.0; islands.count];
    parted
        .iter()
        .for_each(|&node| lacks[islands.of_node[node]] -= intact.nodes[node].pd + intact.nodes[node].gs);
    for (was, is) in intact.generators.iter().zip(&state.generators) {
        lacks[islands.of_node[was.node]] += was.p - if remains(was.node) { is.p } else { 0.0 };
    }
    let mut outputs: Vec<f64> = state.generators.iter().map(|own| own.p).collect();
    for (island, &lack) in lacks.iter().enumerate().filter(|own| *own.1 != 0.0) {
        let moves = |&index: &usize| {
            let own = &state.generators[index];
            own.is_unit() && remains(own.node) && islands.of_node[own.node] == island
        };
        state.share_by_room(&mut outputs, (0..state.generators.len()).filter(moves), lack);
    }
    state.generators.iter_mut().zip(outputs).for_each(|(own, p)| own.p = p);
}

/// The line with the highest flow over rating, unless no rated line carries any.
pub(crate) fn busiest(grid: &Grid, point: &OperatingPoint) -> Option<(usize, f64)> {
    let loadings = grid.lines.iter().zip(&point.flows).map(|(line, flow)| flow.magnitude() / line.rating);
    loadings.enumerate().filter(|&(_, loading)| loading > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
}
