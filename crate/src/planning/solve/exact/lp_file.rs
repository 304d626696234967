//! The exact model as a file for other solvers.

use super::design::Design;
use super::formulation::{Formulation, MOST_ENTRIES, State, is_too_large};
use crate::numeric::milp::Milp;
use crate::planning::evaluate::existing;
use crate::planning::problem::{Model, PlannedStage};
use crate::planning::{Refusal, refusal};
use crate::study::Physics;

/// The study's whole model, with every state, as an LP file for any solver.
pub fn lp_file(model: &Model) -> Result<String, Refusal> {
    let (study, criteria) = (model.study, &model.study.criteria);
    if study.physics == Physics::Ac {
        return Err(refusal("physics", "An LP file needs linear equations. Use dc or dc-losses physics."));
    }
    model.review_cost_curves()?;
    existing::accept(model)?;
    let design = Design::new(model, Milp::named(), 1.0);
    let stages: Vec<_> = (0..model.space.stages)
        .map(|stage| PlannedStage::new(model, stage, &model.space.everything()))
        .collect();
    let states =
        stages.iter().flat_map(|planned| planned.states().map(|key| State { stage: planned.stage, key }));
    let fits = !is_too_large(model, stages.iter().map(PlannedStage::state_count).sum());
    let whole = fits
        .then(|| Formulation::whole(model, &design, &states.collect(), &Default::default()))
        .flatten()
        .ok_or_else(|| {
            refusal(
                "criteria.security",
                format!("The model has over {MOST_ENTRIES} entries. Use fewer outages or periods."),
            )
        })?;
    let has_caps = [criteria.max_blackout_mw, criteria.max_mean_blackout_mw, criteria.max_fault_current_pu];
    let comments = [
        (true, format!("Gridwright: {}", study.name)),
        (true, format!("Power is in p.u. on {} MVA, and angles are in radians.", study.network.base_mva)),
        (
            true,
            "circuit_2_6_c9_3_s1 is 1 if a third new circuit stands on 2-6 (corridor 9) in stage 1.".into(),
        ),
        (true, "s1_d1_p2_o7 marks stage 1, day 1, period 2, with an outage on corridor 7.".into()),
        (!model.grid().contingencies.listed.is_empty(), "s1_d1_p2_c3 marks the third of the other contingencies.".into()),
        (whole.relaxes_redispatch, "The limit on redispatch is relaxed where it depends on the plan or on losses. Check the solution's plan.".into()),
        (
            has_caps.iter().any(Option::is_some),
            "The caps on blackouts and fault current are not linear, and are left out.".into(),
        ),
        (
            study.physics == Physics::DcLosses,
            "Losses are relaxed: a solution may invent some. Check its plan.".into(),
        ),
        (whole.relaxes_supply, "A link or negative load that some plans cut off may stop under any plan. Check the solution's plan.".into()),
        (
            !whole.is_sound,
            "Unrated negative reactances leave some angles unbounded, so some big-M are guessed.".into(),
        ),
    ];
    let comments: Vec<String> =
        comments.into_iter().filter_map(|(holds, text)| holds.then_some(text)).collect();
    Ok(whole.milp.to_lp_file(&comments))
}
