//! Grids that are large enough for sparse programmes and for regions.

use super::*;
use crate::planning::evaluate::{Assessor, Cutoff};
use crate::planning::problem::Item;

/// Copies of a study's network in a chain, by ties that carry too little for one to help another.
fn chained(mut study: Study, copies: u32) -> Study {
    let own = study.network.clone();
    let (stride, network) = (own.buses.len() as u32, &mut study.network);
    network.dispatches.clear();
    for copy in 1..copies {
        let moved = |id: BusId| BusId(id.0 + copy * stride);
        network.buses.extend(own.buses.iter().map(|bus| Bus { id: moved(bus.id), ..bus.clone() }));
        network.units.extend(own.units.iter().map(|unit| Unit { bus: moved(unit.bus), ..unit.clone() }));
        let corridor = |c: &Corridor| Corridor { from: moved(c.from), to: moved(c.to), ..c.clone() };
        network.corridors.extend(own.corridors.iter().map(corridor));
        let (from, to) = (BusId(moved(BusId(1)).0 - stride), moved(BusId(1)));
        network.corridors.push(Corridor {
            from,
            to,
            x_pu: 0.1,
            rating_mva: Some(1e-3),
            ..Corridor::default()
        });
    }
    study
}

/// Searched whole, these need many times the evaluations. Garver's copies build enough for regions to mend outages.
#[test]
fn regions_bring_every_copy_to_its_proven_optimum() {
    for (name, security, copies, each) in
        [("ieee24", Security::None, 12, 152.0), ("garver", Security::Circuit, 32, 180.0)]
    {
        let (mut study, optimum) = (chained(case(name, "free", security), copies), f64::from(copies) * each);
        (study.search.target, study.search.time_limit_s) = (Some(optimum), Some(1e6));
        (study.search.trials, study.search.evaluations) = (Some(1), Some(20_000));
        let result = planning::plan(&study, &mut Quiet::default()).unwrap();
        assert_near(result.cost.unwrap().total, optimum);
    }
}

#[test]
fn regions_keep_to_the_budget_of_evaluations() {
    for (security, budget) in [(Security::None, 150), (Security::Circuit, 600)] {
        let mut study = chained(case("ieee24", "free", security), 12);
        (study.search.trials, study.search.evaluations) = (Some(1), Some(budget));
        (study.search.prove, study.search.time_limit_s) = (false, Some(1e6));
        let result = planning::plan(&study, &mut Quiet::default()).unwrap();
        assert!(result.plan.is_some() && result.evaluations <= budget, "{}", result.evaluations);
    }
}

/// Unbuilt, IEEE 24 sheds 676 MW. The ties can move a thousandth of a megawatt each.
#[test]
fn shedding_adds_up_over_the_copies() {
    let study = chained(case("ieee24", "free", Security::None), 40);
    let model = Model::new(&study).unwrap();
    let assessment = Assessor::new(&model).unwrap().assess(&model.space.empty(), Cutoff::NONE);
    assert!((assessment.violation - 40.0 * 6.76).abs() < 1e-3, "{}", assessment.violation);
}

/// Storage at many buses, sized over twelve periods and their outages, is the hardest programme that the studies hold.
#[test]
fn a_schedule_with_storage_all_over_the_grid_is_solved() {
    let study = builtin("beasley-ieee24-v").unwrap();
    let model = Model::new(&study).unwrap();
    for seed in 2..4 {
        let random = &mut random::stream(seed, 0);
        let amount = |(item, &most): (&Item, &u8)| match item {
            Item::Circuit { .. } => random.random_range(0..2),
            _ => random.random_range(0..=most),
        };
        let choice: Vec<u8> = model.space.items.iter().zip(&model.space.most).map(amount).collect();
        assert_eq!(Assessor::new(&model).unwrap().assess(&choice, Cutoff::NONE).unsolved, 0, "seed {seed}");
    }
}
