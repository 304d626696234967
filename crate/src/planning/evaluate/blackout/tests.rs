use super::names::megawatts;
use super::*;
use crate::analysis::cascade::tests::{network, random_network, triangle};
use crate::network::Network;
use crate::planning::evaluate::{CheckStatus, ViolationKind};
use crate::planning::problem::{Model, Sizes, parse_plan};
use crate::planning::{self, Quiet, Refusal};
use crate::study::{Method, Physics, Study, TriggerSet};

fn study(network: Network) -> Study {
    let mut study = Study { physics: Physics::Dc, ..Study::of(network) };
    study.operation.dispatch = "fixed".into();
    study
}

fn tripped(study: &Study, trip: &str) -> Result<CascadeResult, Refusal> {
    let mut study = study.clone();
    study.cascade.trip = trip.into();
    replay(&Model::new(&study)?, false, &Quiet::default())
}

fn risk_in(study: &Study, parts: usize) -> RiskResult {
    let model = Model::new(study).unwrap();
    let run = |part| risk_part(&model, part, parts, &mut Quiet::default()).unwrap();
    risk(&model, &(0..parts).map(run).collect::<Vec<_>>()).unwrap()
}

#[test]
fn a_replay_tells_each_step() {
    let result = tripped(&study(triangle()), "3-1").unwrap();
    let sentences: Vec<_> = result.steps.iter().map(|step| step.sentence.as_str()).collect();
    assert_eq!(
        sentences,
        [
            "The trigger opens 1-3. 2 lines are overloaded.",
            "Overload trips 2-3 (120%) and 1-2 (106%). Cut off from all generation, 180 MW go dark at buses 2 \
             and 3. No line is overloaded, so the cascade ends."
        ]
    );
    assert_eq!(
        result.summary,
        "The trigger takes 2 more circuits with it, in 1 round. The blackout is total: all 180 MW are lost."
    );
    assert_eq!(result.warnings, Vec::<String>::new());
}

#[test]
fn the_largest_part_of_an_island_keeps_its_number() {
    let mut study = study(network(
        &[10.0; 4],
        &[(1, 2, 0.0), (2, 3, 0.0), (3, 4, 0.0)],
        &[(1, 20.0, 50.0), (2, 20.0, 50.0)],
    ));
    study.cascade.trip = "1-2 3-4 3-4".into();
    let result = replay(&Model::new(&study).unwrap(), true, &Quiet::default()).unwrap();
    assert_eq!(result.trip, "1-2,3-4");
    assert_eq!(result.steps[0].frame.as_ref().unwrap().island, [Some(1), Some(0), Some(0), None]);
}

#[test]
fn a_trigger_takes_parallel_circuits_in_order_and_names_what_is_missing() {
    let mut network = network(
        &[0.0, 10.0, 0.0, 0.0],
        &[(1, 2, 0.0), (2, 1, 0.0), (2, 3, 0.0), (2, 4, 0.0)],
        &[(1, 10.0, 50.0)],
    );
    (network.corridors[0].existing, network.corridors[2].existing, network.corridors[3].x_pu) = (2, 0, 0.0);
    let study = study(network);
    for (trip, read) in [
        ("1-2", "1-2#1"),
        ("2-1,1-2", "1-2#1x2"),
        ("1-2x3", "1-2#1x2,2-1#2"),
        ("1-2#2", "2-1#2"),
        ("4-2", "2-4"),
    ] {
        assert_eq!(tripped(&study, trip).unwrap().trip, read);
    }
    for (trip, cause) in [
        ("1-2,1-9", "Cannot trip \"1-9\": there is no line 1-9."),
        ("1-2x4", "1-2 has only 3 circuits in service"),
        ("2-3", "2-3 has no circuit in service"),
        ("1-2#3", "no such line"),
        ("1-2x0", "write a line as"),
        ("wind:1", "is not offered by the study"),
    ] {
        let message = tripped(&study, trip).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn an_unrated_network_says_so_and_can_be_rated() {
    let mut study = study(triangle());
    study.network.corridors.iter_mut().for_each(|corridor| corridor.rating_mva = None);
    let result = tripped(&study, "1-3").unwrap();
    assert!(result.unrated && result.steps.len() == 1 && result.warnings[0].contains("nothing can trip"));

    // Ratings of 240, 300 and 60 MW: of 180 MW on 1-2 and 120 MW on 2-3, only the second trips.
    study.cascade.assumed_rating = Some(3.0);
    let result = tripped(&study, "1-3").unwrap();
    assert_eq!((result.unrated, result.shed_mw), (false, 120.0));
    assert!((result.steps[1].tripped[0].loading - 2.0).abs() < 1e-9);
}

#[test]
fn a_grid_overloaded_from_the_start_says_so() {
    let mut study = study(triangle());
    study.network.corridors[1].rating_mva = Some(80.0);
    assert_eq!(
        tripped(&study, "2-3").unwrap().warnings,
        ["The grid is overloaded before any trigger, on 1-3 (125%)."]
    );

    // Shedding 30 MW at bus 3 takes 20 MW off 1-3.
    study.operation.dispatch = "free".into();
    let result = tripped(&study, "").unwrap();
    assert!(result.warnings[0].contains("overloaded") && result.warnings[0].contains("30 MW"));
    assert_eq!(result.shed_mw, 30.0);
}

/// Alone, 1-3 loses 180 MW and the others nothing. In pairs, buses 1, 2 and 3 lose 180, 60 and 120 MW.
#[test]
fn the_risk_of_three_buses() {
    let mut study = study(triangle());
    for corridor in &mut study.network.corridors {
        (corridor.outages_per_year, corridor.outage_hours) = (Some(2.0), Some(21.9));
    }
    study.cascade.threshold_mw = Some(60.0);
    let pairs = risk_in(&study, 1);
    assert_eq!((pairs.triggers, pairs.worst_mw, pairs.mean_mw, pairs.above_threshold), (3, 180.0, 120.0, 2));
    assert_eq!(
        pairs.cascades.iter().map(|row| &row.trip).collect::<Vec<_>>(),
        ["1-2,1-3", "1-3,2-3", "1-2,2-3"]
    );
    let filled: Vec<_> =
        pairs.histogram.iter().filter(|bin| bin.triggers > 0).map(|bin| (bin.from_mw, bin.to_mw)).collect();
    assert_eq!(filled, [(50.0, 60.0), (110.0, 120.0), (170.0, 180.0)]);
    let curve: Vec<_> = pairs.exceedance.iter().map(|point| (point.mw, point.share * 3.0)).collect();
    assert_eq!(curve, [(60.0, 3.0), (120.0, 2.0), (180.0, 1.0)]);
    // Two outages overlap 2 x 2 x (21.9 + 21.9) / 8760 = 0.02 times a year.
    assert!((pairs.expected.unwrap().mw_per_year - 0.02 * 360.0).abs() < 1e-9);

    study.cascade.triggers = TriggerSet::Circuit;
    study.network.corridors[0].outages_per_year = None;
    let singles = risk_in(&study, 1);
    let lines: Vec<_> =
        singles.lines.iter().map(|line| (line.name.as_str(), line.starts_mw, line.spreads_mw)).collect();
    assert_eq!(lines, [("1-2", 0.0, 60.0), ("1-3", 60.0, 0.0), ("2-3", 0.0, 60.0)]);
    assert_eq!(singles.expected.map(|loss| (loss.mw_per_year, loss.without_rates)), Some((360.0, 1)));
    assert_eq!(singles.histogram[0].triggers, 2);
}

#[test]
fn parts_gauge_and_replay_all_agree() {
    for seed in 0..10 {
        let study = study(random_network(seed));
        let whole = risk_in(&study, 1);
        assert_eq!(whole, RiskResult { elapsed_ms: whole.elapsed_ms, ..risk_in(&study, 7) });
        assert_eq!(whole.histogram.iter().map(|bin| bin.triggers).sum::<u32>(), whole.triggers);
        for row in &whole.cascades {
            assert_eq!(tripped(&study, &row.trip).unwrap().shed_mw, row.shed_mw);
        }
        let model = Model::new(&study).unwrap();
        let (mut gauge, planned) =
            (Gauge::new(&model, None).unwrap(), model.situation_of(&study.plan).unwrap());
        let [first, again] = [(); 2].map(|()| gauge.measure(&planned, &Sizes::default(), |_| true));
        assert_eq!((first.worst_mw, first.mean_mw), (whole.worst_mw, whole.mean_mw));
        assert_eq!(first, again);
        assert_eq!(gauge.measure(&planned, &Sizes::default(), |_| false).worst_mw, whole.worst_mw);
    }
}

/// A second 1-3 for 5 stops every single outage from spreading. A second 2-3 for 3 does not.
fn capped_triangle() -> Study {
    let mut study = study(triangle());
    for (corridor, cost) in study.network.corridors.iter_mut().zip([4.0, 5.0, 3.0]) {
        (corridor.max_new, corridor.cost) = (1, cost);
    }
    study.cascade.triggers = TriggerSet::Circuit;
    study.criteria.max_blackout_mw = Some(100.0);
    study
}

#[test]
fn a_check_reports_each_broken_cap() {
    let mut study = capped_triangle();
    study.criteria.max_mean_blackout_mw = Some(50.0);
    let check = |text| {
        let plan = parse_plan(text, &study.network).unwrap();
        planning::check(&Model::new(&study).unwrap(), &plan, &Quiet::default()).unwrap()
    };
    let bare = check("");
    assert_eq!(
        (bare.status, bare.worst_blackout_mw, bare.mean_blackout_mw),
        (CheckStatus::Violated, Some(180.0), Some(60.0))
    );
    let broken: Vec<_> = bare.violations.iter().map(|violation| (violation.kind, violation.amount)).collect();
    assert_eq!(broken, [(ViolationKind::Blackout, 80.0), (ViolationKind::Blackout, 10.0)]);
    assert_eq!(bare.violations[0].message, "Tripping 1-3 blacks out 180 MW, above the cap of 100 MW.");
    assert_eq!(check("1-3").status, CheckStatus::Feasible);
}

#[test]
fn searches_meet_the_cap() {
    for (physics, method) in [
        (Physics::Dc, Method::Auto),
        (Physics::Dc, Method::Cbga),
        (Physics::Dc, Method::So),
        (Physics::Ac, Method::Auto),
        (Physics::Ac, Method::Pso),
    ] {
        let mut study = Study { physics, ..capped_triangle() };
        (study.search.method, study.search.evaluations) = (method, Some(300));
        let result = planning::plan(&study, &mut Quiet::default()).unwrap();
        assert!(method != Method::Auto || result.cost.unwrap().total == 5.0, "{physics:?}");
        study.plan = result.plan.unwrap();
        assert!(risk_in(&study, 1).worst_mw <= 100.0, "{physics:?} {method:?}");
    }
}

#[test]
fn megawatts_read_easily() {
    assert_eq!([0.0, 7.94, 99.96, 1981.6].map(megawatts), ["0 MW", "7.9 MW", "100 MW", "1,982 MW"]);
}
