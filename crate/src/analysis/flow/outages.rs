//! The power flow after each outage, with every set point left as it was.

use super::solver::Solver;
use super::{FlowStatus, Start};
use crate::analysis::{OperatingPoint, Outage};
use crate::network::{BusId, Grid, Outputs};
use crate::study::Security;
use serde::Serialize;
use std::borrow::Cow;
use ts_rs::TS;

/// One outage. Its figures are null if its flow diverged.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct OutageFlow {
    pub corridor: usize,
    pub from: BusId,
    pub to: BusId,
    pub status: FlowStatus,
    /// The highest flow over rating.
    pub max_loading: Option<f64>,
    pub min_vm_pu: Option<f64>,
    pub unserved_mw: Option<f64>,
}

pub(super) fn each_outage(
    solver: &mut Solver,
    grid: &Grid,
    ends: impl Fn(usize) -> (BusId, BusId),
    intact: &OperatingPoint,
    security: Security,
) -> Vec<OutageFlow> {
    let mut state = grid.clone();
    let solve = |outage: Outage| {
        state.lines.copy_from_slice(&grid.lines);
        outage.apply(&mut state);
        // The solver itself leaves out all else that is cut off.
        let state = match state.links.is_empty() {
            true => Cow::Borrowed(&state),
            false => state.with_unfed_stopped(Outputs::Given),
        };
        let solved = solver.solve(&state, Some(Start::At(intact))).or_else(|_| solver.solve(&state, None));
        let point = solved.ok().map(|()| solver.point(&state));
        let (point, (from, to)) = (point.as_ref(), ends(outage.line()));
        OutageFlow {
            corridor: outage.line(),
            from,
            to,
            status: if point.is_some() { FlowStatus::Solved } else { FlowStatus::Diverged },
            max_loading: point.map(|point| busiest(&state, point).map_or(0.0, |(_, loading)| loading)),
            min_vm_pu: point
                .and_then(|point| point.vm.iter().copied().filter(|&vm| vm > 0.0).reduce(f64::min)),
            unserved_mw: point.map(|point| point.shed.iter().sum::<f64>() * grid.base_mva),
        }
    };
    Outage::all(grid, security).into_iter().map(solve).collect()
}

/// The line with the highest flow over rating, unless no rated line carries any.
pub(super) fn busiest(grid: &Grid, point: &OperatingPoint) -> Option<(usize, f64)> {
    let loadings = grid.lines.iter().zip(&point.flows).map(|(line, flow)| flow.magnitude() / line.rating);
    loadings.enumerate().filter(|&(_, loading)| loading > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
}
