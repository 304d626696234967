use super::iterate::{Evaluation, Pattern};
use super::ldl::Ldl;
use super::*;
use crate::numeric::random;
use nalgebra::{DMatrix, DVector};
use rand::RngExt;

const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// Checks every first and second derivative against central differences, near the programme's start.
pub(crate) fn assert_exact_derivatives(programme: &Programme, terms: &impl Terms, seed: u32) {
    const STEP: f64 = 1e-6;
    let mut random = random::stream(seed, 0);
    let x: Vec<f64> = programme.start.iter().map(|x| x + random.random_range(-0.1..0.1)).collect();
    let y: Vec<f64> = programme.ranges.iter().map(|_| random.random_range(-1.0..1.0)).collect();
    let pattern = Pattern::new(programme, terms);
    let dense = |x: &[f64]| {
        let mut at = Evaluation::new(programme);
        at.update(programme, terms, x, &y);
        let mut first = DMatrix::zeros(y.len() + 1, x.len());
        first.set_row(y.len(), &DVector::from_column_slice(&at.gradient).transpose());
        for (&(row, column), value) in pattern.jacobian.iter().zip(&at.jacobian) {
            first[(row as usize, column as usize)] += value;
        }
        let mut second = DMatrix::from_diagonal(&DVector::from_column_slice(&at.curvature));
        for (&(a, b), value) in pattern.hessian.iter().zip(&at.hessian) {
            second[(a as usize, b as usize)] += value;
            second[(b as usize, a as usize)] += value;
        }
        (DVector::from_vec(at.residual).push(at.objective), first, second)
    };
    let (_, first, second) = dense(&x);
    let weights = DVector::from_column_slice(&y).push(1.0);
    for variable in 0..x.len() {
        let [down, up] = [-STEP, STEP].map(|step| {
            let mut moved = x.clone();
            moved[variable] += step;
            dense(&moved)
        });
        let slope = (up.0 - down.0) / (2.0 * STEP);
        assert!(
            (&slope - first.column(variable)).amax() < 1e-6 * (1.0 + slope.amax()),
            "first, by {variable}"
        );
        let bend = (up.1 - down.1).transpose() * &weights / (2.0 * STEP);
        assert!(
            (&bend - second.column(variable)).amax() < 1e-6 * (1.0 + bend.amax()),
            "second, by {variable}"
        );
    }
}

#[test]
fn the_factorisation_matches_dense_algebra() {
    for seed in 0..30 {
        let mut random = random::stream(seed, 0);
        let blocks = random.random_range(1..12u32);
        let edges: Vec<_> = (0..2 * blocks)
            .map(|_| (random.random_range(0..blocks), random.random_range(0..blocks)))
            .collect();
        let mut ldl = Ldl::new(blocks as usize, &edges);
        let size = 2 * blocks as usize;
        let mut dense = DMatrix::<f64>::zeros(size, size);
        for &(a, b) in &edges {
            let [a, b] = [a, b].map(|block| 2 * ldl.place[block as usize] + random.random_range(0..2));
            dense[(a.max(b), a.min(b))] += random.random_range(-1.0..1.0);
        }
        (0..size).step_by(2).for_each(|first| dense[(first + 1, first)] += random.random_range(2.0..4.0));
        (0..size).for_each(|index| dense[(index, index)] = random.random_range(-9.0..9.0));
        let entries: Vec<_> = (0..size)
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .filter(|&at| dense[at] != 0.0)
            .map(|(a, b)| (ldl.slot(a, b), dense[(a, b)]))
            .collect();
        let slots = ldl.reset(dense.diagonal().as_slice());
        entries.iter().for_each(|&(slot, value)| slots[slot] = value);
        dense.fill_upper_triangle_with_lower_triangle();

        let negatives = dense.symmetric_eigenvalues().iter().filter(|&&value| value < 0.0).count();
        assert_eq!(ldl.factor(), Some(negatives));
        let side: Vec<[f64; 2]> = (0..blocks).map(|block| [f64::from(block), 1.0]).collect();
        let (mut solution, mut residual) = (side.clone(), side.clone());
        ldl.solve(&mut solution);
        let error = &dense * DVector::from_column_slice(solution.as_flattened())
            - DVector::from_column_slice(side.as_flattened());
        assert!(error.amax() < 1e-8);
        ldl.subtract_product(&solution, &mut residual);
        assert!(residual.as_flattened().iter().all(|value| value.abs() < 1e-8));
    }
}

#[test]
fn a_quadratic_programme_splits_by_marginal_cost() {
    // min a^2 + 2 b^2 with a + b = 3 gives a = 2, b = 1 and a price of 4.
    let mut programme = Programme::default();
    let (a, b) = (programme.variable([0.0, 10.0], 0.0, 0.0), programme.variable(FREE, 0.0, 0.0));
    let demand = programme.constrain([3.0, 3.0], &[(a, 1.0), (b, 1.0)]);
    let solution = solve(&programme, &Quadratic(vec![(a, 1.0), (b, 2.0)]), Settings::default());
    assert_eq!(solution.status, Status::Solved);
    assert!((solution.value(a) - 2.0).abs() < 1e-6 && (solution.multiplier(demand) + 4.0).abs() < 1e-6);
}

#[test]
fn a_concave_objective_ends_at_a_corner() {
    let mut programme = Programme::default();
    let (a, b) = (programme.variable([-1.0, 2.0], 0.5, 0.0), programme.variable([-5.0, 5.0], 0.0, 0.0));
    let same = programme.constrain([0.0, 0.0], &[(a, 1.0), (b, -1.0)]);
    programme.pair(a, same);
    let solution = solve(&programme, &Quadratic(vec![(a, -1.0)]), Settings::default());
    assert!((solution.objective + 4.0).abs() < 1e-6);
}

#[test]
fn a_soft_row_sizes_what_a_hard_row_cannot_solve() {
    let mut programme = Programme::default();
    let a = programme.variable([0.0, 1.0], 0.5, 1.0);
    let demand = programme.constrain([3.0, f64::INFINITY], &[(a, 1.0)]);
    assert_eq!(solve(&programme, &Quadratic::default(), Settings::default()).status, Status::Unsolved);

    programme.soften(demand, [10.0, 10.0]);
    let solution = solve(&programme, &Quadratic::default(), Settings::default());
    assert!((solution.excess(demand) + 2.0).abs() < 1e-6 && (solution.objective - 21.0).abs() < 1e-6);
    let cut =
        |cutoff| solve(&programme, &Quadratic::default(), Settings { cutoff, ..Settings::default() }).status;
    assert_eq!([cut(15.0), cut(21.001)], [Status::AboveCutoff, Status::Solved]);
}
