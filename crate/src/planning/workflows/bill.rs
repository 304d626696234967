//! What each item of a plan costs.

use super::explain::{EntryKind, PlanEntry, entries};
use crate::planning::Refusal;
use crate::planning::problem::{Capital, Model, Running};
use crate::study::Plan;
use serde::Serialize;
use ts_rs::TS;

#[derive(Debug, Serialize, TS)]
pub(crate) struct ItemCost {
    pub entry: PlanEntry,
    /// Neither annualised nor discounted. These sum to the plan's investment.
    pub price: f64,
    /// What it adds to the plan's total.
    pub cost: f64,
}

/// Prices each entry by what it adds to those built before it, so the parts sum to the whole. A
/// circuit on a corridor that an earlier stage compensated thus carries its own compensation.
pub(crate) fn bill(model: &Model, plan: &Plan) -> Result<Vec<ItemCost>, Refusal> {
    model.choice_of(plan)?;
    let (mut built, mut before, mut items) = (Plan::default(), Capital::default(), Vec::new());
    for stage in 0..model.space.stages {
        for entry in entries(plan) {
            if !copy_if_in(stage, entry, plan, &mut built) {
                continue;
            }
            let (choice, sizes) = model.choice_of(&built)?;
            let now = model.capital(&model.space.standing(&choice, stage), &sizes[stage]);
            let added = model.stage_cost(stage, &before, &now, Running::default());
            items.push(ItemCost { entry, price: added.investment, cost: added.total });
            before = now;
        }
    }
    Ok(items)
}

/// Adds an entry to `built` if the plan builds it in this stage, and says whether it does.
fn copy_if_in(stage: usize, PlanEntry { kind, index }: PlanEntry, plan: &Plan, built: &mut Plan) -> bool {
    macro_rules! copy {
        ($list:ident) => {{
            let item = Some(&plan.$list[index]).filter(|item| item.stage == stage);
            built.$list.extend(item.cloned());
            item.is_some()
        }};
    }
    match kind {
        EntryKind::Circuits => copy!(circuits),
        EntryKind::Compensation => copy!(compensation),
        EntryKind::Reactive => copy!(reactive),
        EntryKind::Storage => copy!(storage),
        EntryKind::Units => copy!(units),
        EntryKind::Limiters => copy!(limiters),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::study_from_value;
    use crate::planning::{Quiet, check, parse_plan};
    use serde_json::json;

    #[test]
    fn items_and_stages_match_a_hand_calculation() {
        let stages = json!([{ "year": 0, "years": 2 }, { "year": 2, "years": 2 }]);
        let study = study_from_value(json!({
            "extends": "garver",
            "operation": { "stages": stages, "discount_rate": 0.25 },
            "equipment": { "compensation": [{ "reactance_share": 0.3, "cost_share": 0.1 }] },
            "plan": {
                "circuits": [
                    { "from": 4, "to": 6, "count": 3, "stage": 1 },
                    { "from": 3, "to": 5, "count": 1 },
                    { "from": 3, "to": 5, "count": 1, "stage": 1 },
                ],
                "compensation": [{ "from": 3, "to": 5, "reactance_share": 0.3 }],
            },
        }))
        .unwrap();
        let model = Model::new(&study).unwrap();
        // 3-5 has one circuit and costs 20, 4-6 costs 30, and two years at 25% leave 0.64.
        let expected = [(20.0, 20.0), (4.0, 4.0), (90.0, 57.6), (22.0, 14.08)];
        let items = bill(&model, &study.plan).unwrap();
        assert_eq!(items.len(), expected.len());
        for (item, (price, cost)) in items.iter().zip(expected) {
            assert!((item.price - price).abs() + (item.cost - cost).abs() < 1e-9, "{item:?}");
        }
        let stages = check(&model, &study.plan, &Quiet::default()).unwrap().stage_costs;
        assert!((stages[0].total - 24.0).abs() + (stages[1].total - 71.68).abs() < 1e-9, "{stages:?}");
    }

    #[test]
    fn the_parts_sum_to_the_checked_cost() {
        for name in ["das-garver-stages", "snake-garver", "beasley-garver-vi"] {
            let study = crate::formats::builtin(name).unwrap();
            let model = Model::new(&study).unwrap();
            let mut plan = parse_plan("2-6x3 3-5x2 4-6x3 2-3", &study.network).unwrap();
            if let Some(offer) = &study.equipment.storage {
                let bus = offer.buses.as_ref().map_or(study.network.buses[4].id, |buses| buses[0]);
                plan.storage.push(crate::study::NewStorage { bus, count: 1, ..Default::default() });
            }
            let checked = check(&model, &plan, &Quiet::default()).unwrap();
            let items = bill(&model, &checked.plan).unwrap();
            for (parts, whole) in [
                (items.iter().map(|item| item.cost).sum::<f64>(), checked.cost.equipment()),
                (items.iter().map(|item| item.price).sum(), checked.cost.investment),
                (checked.stage_costs.iter().map(|stage| stage.total).sum(), checked.cost.total),
            ] {
                assert!((parts - whole).abs() <= 1e-9 * whole, "{name}: {parts} against {whole}");
            }
        }
    }
}
