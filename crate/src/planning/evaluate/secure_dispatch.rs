//! The cheapest dispatch that survives a study's contingencies: the security-constrained optimal power flow.

use super::base_case::BaseCase;
use crate::analysis::opf::{Dispatched, Optimum, running_cost};
use crate::planning::Refusal;
use crate::planning::problem::{Model, Purpose};
use crate::study::{Criteria, Economics, Operation, Physics, Study};

pub struct SecureDispatch {
    pub dispatched: Dispatched,
    pub contingencies: usize,
    /// If there is none: the worst that the nearest breaks in each state, the intact grid first and then the largest.
    pub violations: Vec<String>,
}

/// At the last stage's peak, with the study's plan built and every unit free.
pub fn secure_dispatch(study: &Study) -> Result<SecureDispatch, Refusal> {
    let mut study = Study {
        operation: Operation { dispatch: Operation::FREE.into(), ..study.operation.clone() },
        criteria: Criteria { voltage_pu: study.criteria.voltage_pu, ..study.criteria.security_alone() },
        economics: Economics { operating_cost: true, ..Economics::default() },
        ..study.clone()
    };
    // A dispatch builds nothing.
    study.equipment.reactive.take_if(|_| study.plan.reactive.is_empty());
    let model = Model { purpose: Purpose::Dispatch, ..Model::new(&study)? };
    let BaseCase { planned, intact, prices, states, .. } = BaseCase::solve(&model)?;
    let mut failed: Vec<_> = states
        .into_iter()
        .filter_map(|(outage, own)| Some((outage.is_some(), own.is_solved, own.worst?)))
        .collect();
    failed.sort_by(|a, b| a.0.cmp(&b.0).then(b.2.amount.total_cmp(&a.2.amount)));
    let dispatched = match intact {
        Some(point) if failed.is_empty() => {
            let active = planned
                .grid
                .generators
                .iter()
                .zip(&point.pg)
                .filter_map(|(own, &p)| Some(own.cost.as_ref()?.at(p)[0]));
            let cost =
                if study.physics == Physics::Ac { running_cost(&planned.grid, &point) } else { active.sum() };
            Dispatched::Solved(Optimum { point, cost, prices, iterations: 0 })
        }
        _ if failed.iter().all(|own| !own.1) => Dispatched::Diverged,
        intact => Dispatched::Infeasible(intact, Vec::new()),
    };
    let violations = failed.into_iter().map(|own| own.2.message).collect();
    Ok(SecureDispatch { dispatched, contingencies: planned.outages.len(), violations })
}
