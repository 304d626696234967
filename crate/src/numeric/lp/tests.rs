use super::*;
use crate::numeric::random::{self, Random};
use rand::RngExt;

const INF: f64 = f64::INFINITY;

#[test]
fn textbook_problem_with_its_shadow_prices() {
    let mut lp = Lp::default();
    let (x, y) = (lp.add_column(-3.0, 0.0, INF), lp.add_column(-5.0, 0.0, INF));
    lp.add_sparse_row(&[(x, 1.0)], -INF, 4.0);
    lp.add_sparse_row(&[(y, 2.0)], -INF, 12.0);
    let shared = lp.add_row(&[3.0, 2.0], -INF, 18.0);
    assert_eq!(lp.solve(), LpStatus::Optimal);
    let found = [lp.values()[x], lp.values()[y], lp.objective()].into_iter().chain(lp.duals());
    for (found, expected) in found.zip([2.0, 6.0, -36.0, 0.0, -1.5, -1.0]) {
        assert!((found - expected).abs() < 1e-9, "{found} for {expected}");
    }

    lp.set_row_bounds(shared, -INF, 21.0);
    assert_eq!(lp.solve(), LpStatus::Optimal);
    assert!((lp.objective() + 39.0).abs() < 1e-9);
    lp.add_row(&[1.0, 1.0], 11.0, INF);
    assert_eq!(lp.solve(), LpStatus::Infeasible);
}

#[test]
fn a_row_beyond_the_reach_of_every_bound_is_infeasible() {
    let mut lp = Lp::default();
    lp.add_column(1.0, 0.0, 1.0);
    lp.add_column(2.0, 0.0, 1.0);
    lp.add_row(&[1.0, 1.0], 3.0, 3.0);
    assert_eq!(lp.solve(), LpStatus::Infeasible);
}

#[test]
fn a_ray_of_falling_cost_is_unbounded() {
    let mut lp = Lp::default();
    lp.add_column(-1.0, 0.0, INF);
    lp.add_column(0.0, -INF, INF);
    lp.add_row(&[1.0, -1.0], -INF, 1.0);
    assert_eq!(lp.solve(), LpStatus::Unbounded);
}

#[test]
fn a_free_variable_finds_the_median() {
    let samples = [7.0, -2.0, 40.0, 3.0, 5.0];
    let mut lp = Lp::default();
    let centre = lp.add_column(0.0, -INF, INF);
    let errors = samples.map(|_| [lp.add_column(1.0, 0.0, INF), lp.add_column(1.0, 0.0, INF)]);
    for (sample, [over, under]) in samples.into_iter().zip(errors) {
        lp.add_sparse_row(&[(centre, 1.0), (over, 1.0), (under, -1.0)], sample, sample);
    }
    assert_eq!(lp.solve(), LpStatus::Optimal);
    assert!((lp.values()[centre] - 5.0).abs() < 1e-9);
}

/// `h = (x + y) / 2` and `k = h - y`, so the row `k >= 1` is `x >= y + 2`, and `h >= 4` is `x + y >= 8`.
#[test]
fn rows_may_bound_variables_that_the_columns_imply() {
    let mut lp = Lp::default();
    let (x, y, h, k) = (lp.add_column(3.0, 0.0, 10.0), lp.add_column(1.0, 0.0, 10.0), 2, 3);
    let mean = lp.add_row(&[0.5, 0.5], 4.0, INF);
    assert_eq!(lp.solve(), LpStatus::Optimal);
    let definitions = [vec![(h, 2.0), (x, -1.0), (y, -1.0)], vec![(k, 1.0), (h, -1.0), (y, 1.0)]];
    lp.make_sparse(&definitions, vec![(mean, vec![(h, 1.0)])]);
    lp.add_sparse_row(&[(k, 1.0)], 1.0, INF);
    assert_eq!(lp.solve(), LpStatus::Optimal);
    for (found, expected) in lp.values().iter().chain(&lp.duals()).zip([5.0, 3.0, 4.0, 2.0]) {
        assert!((found - expected).abs() < 1e-9, "{found} for {expected}");
    }
    lp.add_sparse_row(&[(h, 1.0), (k, 1.0)], 10.5, INF);
    assert_eq!(lp.solve(), LpStatus::Infeasible);
}

/// Small whole numbers, which make ties and degenerate vertices common.
fn whole(random: &mut Random, most: i32) -> f64 {
    random.random_range(-most..=most).into()
}

/// A feasible point whose cost equals the bound from the duals is optimal, whoever found it.
/// Most of the problems turn sparse, each in a round of its own.
#[test]
fn random_problems_close_their_duality_gap_through_warm_starts() {
    for seed in 0..600 {
        let random = &mut random::stream(seed, 0);
        let size: usize = random.random_range(1..if seed % 20 == 0 { 80 } else { 12 });
        let inside: Vec<f64> = (0..size).map(|_| whole(random, 3)).collect();
        let around =
            |random: &mut Random, at: f64| [at - whole(random, 2).abs(), at + whole(random, 2).abs()];
        let bounds: Vec<[f64; 2]> = inside.iter().map(|&at| around(random, at)).collect();
        let mut costs: Vec<f64> = (0..size).map(|_| whole(random, 2) * whole(random, 1)).collect();
        let mut lp = Lp::default();
        for (&cost, &[lower, upper]) in costs.iter().zip(&bounds) {
            lp.add_column_at(cost, lower, upper, whole(random, 3) / 2.0);
        }
        let mut rows: Vec<(Vec<f64>, [f64; 2])> = Vec::new();
        for round in 0..4 {
            if round == seed / 20 % 5 {
                lp.make_sparse(&[], Vec::new());
            }
            for _ in 0..size.div_ceil(3) {
                let row: Vec<f64> = (0..size).map(|_| whole(random, 2)).collect();
                let [lower, upper] = around(random, vector::dot(&row, &inside));
                let limits = [lower, if random.random_bool(0.3) { INF } else { upper }];
                lp.add_row(&row, limits[0], limits[1]);
                rows.push((row, limits));
            }
            costs[0] = whole(random, 3);
            lp.set_cost(0, costs[0]);
            assert_eq!(lp.solve(), LpStatus::Optimal, "seed {seed}");

            let within = |value: f64, [lower, upper]: [f64; 2]| lower - 1e-7 < value && value < upper + 1e-7;
            let least = |price: f64, range: [f64; 2]| match price.abs() < 1e-8 {
                true => 0.0,
                false => price * range[usize::from(price < 0.0)],
            };
            let (mut reduced, mut bound, duals) = (costs.clone(), 0.0, lp.duals());
            for (index, (row, limits)) in rows.iter().enumerate() {
                assert!(within(vector::dot(row, lp.values()), *limits), "seed {seed}");
                vector::add_multiple(&mut reduced, -duals[index], row);
                bound += least(duals[index], *limits);
            }
            assert!(lp.values().iter().zip(&bounds).all(|(&value, &range)| within(value, range)));
            bound += reduced.iter().zip(&bounds).map(|(&price, &range)| least(price, range)).sum::<f64>();
            assert!((lp.objective() - bound).abs() < 1e-6, "seed {seed}: {} over {bound}", lp.objective());
        }
    }
}
