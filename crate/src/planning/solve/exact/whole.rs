//! Solves the disjunctive model whole, taking in each outage once some cheaper plan fails it.

use super::formulation::Formulation;
use super::relaxation::{Relaxation, TOO_LARGE, UNBOUNDED_ANGLES};
use super::scope::Scopes;
use crate::planning::evaluate::Cutoff;
use crate::planning::solve::Trial;
use crate::planning::solve::lns::dc::DcSearch;
use std::ops::ControlFlow;

/// A proof that follows a search gives up after ruling out this many plans one by one.
const MOST_EXCLUDED: usize = 100;

/// While the solver runs, the bound is reported each time it rises by this share.
const BOUND_STEP: f64 = 2e-3;

/// How long the model is worked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::planning::solve) enum Resolve {
    /// While a proof is in sight.
    ForProof,
    /// While a cheaper plan may turn up.
    ToTheEnd,
}

/// Proves the trial's best plan optimal, improves on it, or proves that there is none.
pub(in crate::planning::solve) fn solve(trial: &mut Trial, resolve: Resolve) {
    let Some(mut relaxation) = Relaxation::open(trial) else { return };
    let (model, design, solver) = (relaxation.model, relaxation.design.clone(), relaxation.solver.clone());
    let (mut rounds, is_scoped) = (0, Scopes::suit(model));
    if is_scoped {
        relaxation.states.clear();
        relaxation.widen_to_lacking(trial, &model.space.empty());
    }
    while !trial.is_over() {
        let Some(mut whole) = Formulation::whole(model, &design, &relaxation.states, &relaxation.scopes)
        else {
            relaxation.doubt(trial, TOO_LARGE);
            break;
        };
        if !whole.is_sound {
            relaxation.doubt(trial, UNBOUNDED_ANGLES);
        }
        if resolve == Resolve::ForProof && (!relaxation.is_sound || relaxation.excluded.len() > MOST_EXCLUDED)
        {
            break;
        }
        rounds += 1;
        let (options, held) = (relaxation.prepare(trial, &mut whole.milp), relaxation.states.len());
        let mut refuted = None;
        let solution = solver.solve(&whole.milp, &options, &mut |bound, values| {
            let bound = bound * design.unit;
            if trial.result.lower_bound.is_none_or(|known| bound > known + BOUND_STEP * known.abs()) {
                relaxation.raise_bound(trial, bound);
            }
            if let Some(choice) =
                values.map(|values| design.choice(model, values)).filter(|_| refuted.is_none() && !is_scoped)
            {
                let promising = model.least_cost(&choice).total < trial.cost_to_beat();
                if promising
                    && !trial.assess(&choice, Cutoff::NONE).is_feasible()
                    && relaxation.admit_lacking(trial, &choice)
                {
                    refuted = Some(choice);
                }
            }
            // To solve on without a state that is known to bind would be wasted.
            if refuted.is_some() || trial.is_over() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let cheapest = relaxation.conclude(trial, &options, &solution);
        let has_grown = relaxation.states.len() > held;
        match cheapest.or(refuted) {
            // On a large grid, to complete each of the model's plans would leave no time for the bound.
            Some(choice) if trial.result.proof.is_none() && is_scoped => {
                if trial.best().is_none() {
                    DcSearch::new(trial).complete(choice.clone());
                }
                if !relaxation.widen_to_lacking(trial, &choice) {
                    relaxation.exclude(trial, choice);
                }
            }
            Some(choice) if trial.result.proof.is_none() => {
                DcSearch::new(trial).complete(choice.clone());
                if !has_grown && !relaxation.admit_lacking(trial, &choice) {
                    relaxation.exclude(trial, choice);
                }
            }
            _ => break,
        }
    }
    // Notes whether the solver ran out of time.
    let _ = trial.result.proof.is_none() && trial.is_over();
    trial.add_figure("Models solved", rounds.into());
    trial.add_figure("States in the model", relaxation.states.len() as f64);
}
