//! The constructive heuristic of Villasana, Garver and Salon, with a reason for every step.

use super::repair::Taste;
use super::walker::{Found, Walker};
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::{Item, Model};
use crate::planning::solve::Trial;
use crate::wording::figure;

/// Adds what the hybrid model uses most until the plan is feasible, then drops what is not needed.
pub(in crate::planning::solve) fn constructive(trial: &mut Trial) {
    let mut walker = Walker::new(trial);
    let (model, taste) = (walker.model, Taste { hasty: false, ..walker.plain_taste() });
    let megawatts = |power: f64| figure(power * model.grid().base_mva);
    let mut choice = model.space.empty();
    walker.trial.add_step(&choice, "Start from the grid as it stands.".into());
    let mut found = loop {
        let assessment = walker.assess(&choice, Cutoff::NONE);
        if assessment.is_feasible() {
            break Found { choice, cost: assessment.cost.total };
        }
        let pick = if walker.is_over() { None } else { walker.mend(&mut choice, &assessment, &taste) };
        let Some(pick) = pick else { return };
        let state = match assessment.worst_state.and_then(|key| key.outage) {
            Some(outage) => {
                format!(" after an outage on {}", model.study.network.corridors[outage.line()].label())
            }
            None => String::new(),
        };
        let why = match pick.power {
            Some(power) => format!(
                "Of all that may be built, the hybrid model puts most on it{state}: {} MW",
                megawatts(power)
            ),
            None => "Of the items tried, it removes the most violation for its price".into(),
        };
        walker.trial.add_step(&choice, format!("Add {}. {why}.", name(model, pick.item)));
    };
    for gene in walker.dearest_first(&found.choice, 0.0, None) {
        while let Some(less) = (found.choice[gene] > 0).then(|| walker.without(&found, gene)).flatten() {
            found = less;
            let name = name(model, gene % walker.items());
            walker.trial.add_step(&found.choice, format!("Remove {name}. The plan is feasible without it."));
        }
    }
}

fn name(model: &Model, item: usize) -> String {
    let (corridors, nodes) = (&model.study.network.corridors, &model.grid().nodes);
    match model.space.items[item] {
        Item::Circuit { line } => format!("a circuit on {}", corridors[line].label()),
        Item::Compensation { line } => format!("series compensation on {}", corridors[line].label()),
        Item::Storage { node } => format!("storage at bus {}", nodes[node].bus),
        Item::Unit { node, .. } => format!("a generating unit at bus {}", nodes[node].bus),
    }
}
