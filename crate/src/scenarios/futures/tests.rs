use super::selection::fast_forward;
use super::*;
use crate::formats::builtin;
use crate::network::Grid;
use crate::study::{GivenScenario, Stage, Study};

fn study(uncertainty: Uncertainty) -> Study {
    let mut study = builtin("garver").unwrap();
    study.operation.stages = vec![Stage::default(), Stage { year: 6.0, ..Stage::default() }];
    study.operation.uncertainty = Some(uncertainty);
    study
}

/// Garver's five loads, 760 MW in all, over two stages.
fn sampler(uncertainty: Uncertainty, growth: f64) -> Sampler {
    let network = builtin("garver").unwrap().network;
    let (first, mut second) = (Grid::new(&network).unwrap(), Grid::new(&network).unwrap());
    second.nodes.iter_mut().for_each(|node| node.pd *= growth);
    Sampler::new(&uncertainty, &network, &[&first, &second])
}

#[test]
fn selection_matches_a_worked_case() {
    // The sum of distances is least from 3 (35); adding 20 then leaves 8, against 9 for 21 or 19.
    let kept = fast_forward(&[0.0, 1.0, 2.0, 3.0, 19.0, 20.0, 21.0], 1, 2);
    assert_eq!(kept, [(3, 4.0 / 7.0), (5, 3.0 / 7.0)]);
    assert_eq!(fast_forward(&[5.0, 5.0, 5.0], 1, 2), [(0, 1.0)]);
}

#[test]
fn fan_has_the_spread_of_a_normal_random_walk() {
    // Loads that move as one, by 5% a stage: the 95th percentile is 1.645 deviations up.
    let fan = sampler(
        Uncertainty { correlation: 1.0, paths: 40_000, scenarios: 1, ..Uncertainty::default() },
        1.25,
    )
    .fan(100.0);
    for (stage, (mean, deviation)) in fan.stages.iter().zip([(760.0, 0.05), (950.0, 0.05 * 2f64.sqrt())]) {
        assert!((stage.forecast_mw - mean).abs() < 1e-9);
        let half_width = (stage.most_mw[1] - stage.most_mw[0]) / 2.0;
        assert!((half_width / (1.645 * deviation * mean) - 1.0).abs() < 0.15, "{stage:?}");
    }
}

#[test]
fn independent_loads_add_in_quadrature() {
    let sampler = sampler(Uncertainty { persistence: 0.0, ..Uncertainty::default() }, 1.0);
    let squares = (0..4000).map(|path| (sampler.demand(&sampler.fresh(path))[1] - 7.6).powi(2));
    let expected = 0.05 * [0.8f64, 2.4, 0.4, 1.6, 2.4].iter().map(|load| load * load).sum::<f64>().sqrt();
    assert!(((squares.sum::<f64>() / 4000.0).sqrt() / expected - 1.0).abs() < 0.04);
}

#[test]
fn tree_branches_evenly_and_loads_never_fall_if_asked() {
    let sampler = sampler(Uncertainty { paths: 100, never_falls: true, ..Uncertainty::default() }, 1.01);
    let tree = sampler.tree();
    let mut firsts: Vec<f32> = tree.chunks(10).map(|path| path[0]).collect();
    firsts.dedup();
    assert_eq!(firsts.len(), 10);
    for scenario in tree.chunks(10).map(|path| sampler.scenario(path, 1.0)) {
        assert!((0..5).all(|node| scenario.load[1][node] * 1.01 >= scenario.load[0][node] - 1e-6));
    }
}

#[test]
fn kept_scenarios_share_all_the_probability_and_follow_the_seed() {
    let kept = |seed| sampler(Uncertainty { seed, paths: 200, ..Uncertainty::default() }, 1.25).scenarios();
    assert_eq!(kept(1).len(), 6);
    assert!((kept(1).iter().map(|scenario| scenario.probability).sum::<f64>() - 1.0).abs() < 1e-12);
    assert!(kept(1) != kept(2) && kept(2) == kept(2));
}

#[test]
fn bad_scenarios_get_their_cause() {
    let problem = |given: &[(f64, &[f64])]| {
        let given =
            given.iter().map(|&(probability, demand)| GivenScenario { probability, demand: demand.into() });
        study(Uncertainty { given: given.collect(), ..Uncertainty::default() })
            .validate()
            .unwrap_err()
            .message
    };
    assert!(problem(&[(0.5, &[1.0, 1.0]), (0.4, &[1.0, 1.1])]).contains("add up to 0.9000"));
    assert!(problem(&[(1.5, &[1.0, 1.0]), (-0.5, &[1.0, 1.1])]).contains("probability of scenario 1"));
    assert!(problem(&[(1.0, &[1.0])]).contains("each stage: 2, not 1"));
}
