//! The constructive heuristic of Villasana, Garver and Salon, with a reason for every step.

use super::Trial;
use super::lns::Solution;
use super::lns::dc::DcSearch;
use crate::analysis::Outage;
use crate::planning::Refusal;
use crate::planning::evaluate::Cutoff;
use crate::wording::figure;

/// Adds what the hybrid model uses most until the plan is feasible, then drops what is not needed.
pub(super) fn constructive(trial: &mut Trial) -> Result<(), Refusal> {
    let model = trial.model;
    let mut search = DcSearch::new(trial);
    let megawatts = |power: f64| figure(power * model.grid().base_mva);
    let name = |gene: usize| model.space.of(gene).description(model.study, model.grid());
    let mut choice = model.space.empty();
    search.trial.add_step(&choice, "Start from the grid as it stands.".into());
    let mut plan = loop {
        let assessment = search.assess(&choice, Cutoff::NONE);
        if assessment.is_feasible() {
            break Solution { choice, assessment };
        }
        let added = if search.is_over() { None } else { search.add_one(&mut choice, &assessment) };
        let Some(added) = added else { return Ok(()) };
        let state = match assessment.worst_state.and_then(|key| key.outage) {
            Some(Outage::Circuit(line) | Outage::Corridor(line)) => {
                format!(" after an outage on {}", model.study.network.corridor_name(line))
            }
            Some(outage) => format!(" with {} out", model.describe_outage(outage)),
            None => String::new(),
        };
        let why = match added.power {
            Some(power) => format!(
                "Of all that may be built, the hybrid model puts most on it{state}: {} MW",
                megawatts(power)
            ),
            None => "Of the items tried, it removes the most violation for its price".into(),
        };
        search.trial.add_step(&choice, format!("Add {}. {why}.", name(added.item)));
    };
    for gene in search.dearest_first(&plan.choice, 0.0, None) {
        while let Some(less) = (plan.choice[gene] > 0).then(|| search.without(&plan, gene)).flatten() {
            plan = less;
            search
                .trial
                .add_step(&plan.choice, format!("Remove {}. The plan is feasible without it.", name(gene)));
        }
    }
    Ok(())
}
