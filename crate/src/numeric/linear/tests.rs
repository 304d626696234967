use super::*;
use crate::numeric::random::{Random, stream};
use num_complex::Complex64;
use rand::RngExt;
use std::rc::Rc;

/// Solves random systems, and checks `A x = b` by multiplying out.
fn solves_random_systems<E: Entry>(entry: fn(&mut Random) -> E, zero_diagonal: bool) {
    for seed in 0..40 {
        let random = &mut stream(seed, 0);
        // The first few fill in, so that some pivots have too many links to be listed.
        let size = if seed < 3 { 80 } else { 2 * random.random_range(1..20usize) };
        let mut edges: Vec<_> = (0..size).map(|i| (i, (i + 1) % size)).collect();
        edges.extend(
            (0..if seed < 3 { 8 * size } else { size / 2 })
                .map(|_| (random.random_range(0..size), random.random_range(0..size))),
        );
        let pattern = Rc::new(Pattern::new(size, edges.iter().copied()));
        let mut lu = SparseLu::<E>::new(pattern.clone());
        for &(a, b) in &edges {
            lu.values[pattern.slot(a, b)] = entry(random);
            lu.values[pattern.slot(b, a)] = entry(random);
        }
        (0..size).for_each(|i| lu.values[i] = if zero_diagonal { E::default() } else { entry(random) });
        let mut rest: Vec<_> = (0..size).map(|_| E::from_reals([random.random(), random.random()])).collect();
        let mut x = rest.clone();
        lu.factor().unwrap();
        lu.solve(&mut x);
        for (row, column, slot) in pattern.entries() {
            rest[row] = rest[row] - lu.values[slot].apply(x[column]);
        }
        assert!(rest.into_iter().flat_map(E::to_reals).all(|error| error.abs() < 1e-7), "seed {seed}");
    }
}

fn real(random: &mut Random) -> f64 {
    random.random_range(-1.0..1.0)
}

fn complex(random: &mut Random) -> Complex64 {
    Complex64::new(real(random), real(random))
}

fn block(random: &mut Random) -> Block {
    Block(Pair::new(real(random), real(random)), Pair::new(real(random), real(random)))
}

#[test]
fn fixed_order_solves_every_kind_of_entry() {
    solves_random_systems(real, false);
    solves_random_systems(complex, false);
    solves_random_systems(block, false);
}

#[test]
fn zero_pivots_fall_back_to_pivoting() {
    solves_random_systems(real, true);
    solves_random_systems(complex, true);
    solves_random_systems(block, true);
}

#[test]
fn tiny_pivot_loses_no_digits() {
    let mut lu = SparseLu::<f64>::new(Rc::new(Pattern::new(2, [(0, 1)])));
    lu.values.copy_from_slice(&[1e-18, 1e-18, 1.0, 1.0]);
    lu.factor().unwrap();
    let mut x = [2.0, 3.0];
    lu.solve(&mut x);
    assert_eq!(x, [3.0, 2.0]);
}

#[test]
fn singular_matrix_is_reported() {
    let mut lu = SparseLu::<f64>::new(Rc::new(Pattern::new(2, [(0, 1)])));
    lu.values.copy_from_slice(&[1.0, 1.0, -1.0, -1.0]);
    assert_eq!(lu.factor(), Err(Singular));
    lu.values[0] = f64::NAN;
    assert_eq!(lu.factor(), Err(Singular));
}

#[test]
fn star_is_ordered_without_fill() {
    assert_eq!(Pattern::new(30, (1..30).map(|leaf| (0, leaf))).slots(), 30 + 2 * 29);
}
