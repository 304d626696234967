//! Work that is cut up must add up to the work done at once.

use crate::formats::builtin;
use crate::planning::Quiet;
use crate::planning::evaluate::{Assessor, CheckStatus, Cutoff, Deadline, Recorder, check, check_pieces};
use crate::planning::problem::{Model, parse_plan};
use crate::study::{Day, GivenScenario, Period, Security, StorageOffer, Study, Uncertainty};

/// Garver through so many days of ten periods, in each of four scenarios. The heaviest is the last.
fn long_study(days: u32) -> Study {
    let mut study = builtin("garver").unwrap();
    let period = |at: u32| Period {
        hours: 2.4,
        load: 0.5 + 0.5 * f64::from(at) / f64::from(10 * days - 1),
        ..Period::default()
    };
    let day = |day: u32| Day {
        name: String::new(),
        days_per_year: 1.0,
        periods: (10 * day..10 * day + 10).map(period).collect(),
    };
    study.operation.days = (0..days).map(day).collect();
    let given = [0.7, 0.8, 0.9, 1.0].map(|demand| GivenScenario { probability: 0.25, demand: vec![demand] });
    study.operation.uncertainty = Some(Uncertainty { given: given.into(), ..Uncertainty::default() });
    study
}

#[test]
fn pieces_of_a_check_add_up_to_the_whole() {
    let mut study = long_study(100);
    study.criteria.security = Security::Circuit;
    study.economics.operating_cost = true;
    // A grid with many idle corridors makes each state count for more, and so cuts the check finer.
    let idle = crate::network::Corridor { existing: 0, max_new: 0, ..study.network.corridors[0].clone() };
    study.network.corridors.extend(vec![idle; 200]);
    for price in [None, Some(1000.0)] {
        study.economics.shedding_dollars_per_mwh = price;
        let (model, plan) = (Model::new(&study).unwrap(), parse_plan("3-5 4-6x3", &study.network).unwrap());
        assert!(check_pieces(&model, &plan).unwrap() > 2);
        let cut = check(&model, &plan, &Quiet::default()).unwrap();
        let whole = Assessor::new(&model).unwrap().assess(&model.choice_of(&plan).unwrap().0, Cutoff::NONE);
        assert!((cut.cost.total / whole.cost.total - 1.0).abs() < 1e-7);
        assert_eq!(cut.status == CheckStatus::Feasible, price.is_some());
        // Six corridors exist and the plan opens one more.
        assert_eq!((cut.tally.states, cut.tally.outages.len()), (4000.0 * 8.0, 7));
        assert!(cut.states.len() < 3000 && !cut.tally.fails_intact && cut.tally.first_shedding.is_some());
        assert!(
            cut.states.iter().any(|state| (state.day, state.period) == (399, 9) && state.snapshot.is_some())
        );
        assert!(cut.violations.iter().all(|violation| !cut.states[violation.state.unwrap()].feasible));
    }
}

#[test]
fn storage_is_sized_for_the_last_days_of_a_long_stage() {
    let mut study = long_study(30);
    study.operation.days[29].periods[9].load = 1.01;
    let offer = StorageOffer { trimmed: true, cost_per_mw: 1.0, unit_mw: 100.0, ..StorageOffer::default() };
    study.equipment.storage = Some(offer);
    // All generation together is exactly the demand at load 1, so the last period lacks 1% of 760 MW.
    study.network.units.iter_mut().zip([100.0, 160.0, 500.0]).for_each(|(unit, mw)| unit.pmax_mw = Some(mw));
    let model = Model::new(&study).unwrap();
    let plan = parse_plan("2-3 2-6x4 3-5x2 4-6x3 storage:5", &study.network).unwrap();
    let checked = check(&model, &plan, &Quiet::default()).unwrap();
    assert!(
        checked.status == CheckStatus::Feasible && (checked.cost.storage - 7.6).abs() < 1e-4,
        "{}",
        checked.summary
    );
    let mut recorder = Recorder::default();
    let (choice, given) = model.choice_of(&checked.plan).unwrap();
    assert!(Assessor::new(&model).unwrap().check(&choice, &given, &mut recorder).is_feasible());
}

#[test]
fn an_assessment_cut_short_by_the_clock_shows_nothing_and_is_not_remembered() {
    let study = long_study(10);
    let model = Model::new(&study).unwrap();
    let choice = model.choice_of(&parse_plan("3-5 4-6x3", &study.network).unwrap()).unwrap().0;
    let mut assessor = Assessor::new(&model).unwrap();
    assert!(!assessor.assess_until(&choice, Cutoff::NONE, &mut Deadline::new(&mut || true)).is_feasible());
    assert!(assessor.assess(&choice, Cutoff::NONE).is_feasible());
}
