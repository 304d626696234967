use super::*;
use crate::analysis::Outage;
use crate::analysis::flow::Admittance;
use crate::analysis::flow::tests::{bus, corridor, grid, random_grid, unit};
use crate::network::{BusKind, Corridor, Grid};
use crate::study::Security;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

fn currents(grid: &Grid, limiters: &[f64]) -> Vec<f64> {
    let mut faults = Faults::new(grid);
    faults.solve(grid, limiters).unwrap();
    (0..grid.nodes.len()).map(|node| faults.current(node)).collect()
}

fn dense_currents(grid: &Grid) -> Vec<f64> {
    let mut bare = grid.clone();
    bare.nodes.iter_mut().for_each(|node| (node.gs, node.bs) = (0.0, 0.0));
    bare.lines.iter_mut().for_each(|line| line.b = 0.0);
    let sparse = Admittance::new(&bare);
    let mut y = DMatrix::from_diagonal(&DVector::from_vec(sparse.diagonal.clone()));
    (0..y.nrows()).for_each(|row| sparse.row(row).iter().for_each(|m| y[(row, m.column as usize)] = m.y));
    grid.generators.iter().for_each(|unit| y[(unit.node, unit.node)] += Complex64::new(0.0, 0.2).inv());
    y.try_inverse().unwrap().diagonal().iter().map(|z| 1.0 / z.norm()).collect()
}

/// Two units of 0.2 p.u., joined by two circuits of 0.2 p.u., and a bus on its own.
fn two_sources() -> Grid {
    let buses = (1..=3).map(|id| bus(id, BusKind::Voltage, 0.0, 0.0)).collect();
    grid(buses, vec![Corridor { existing: 2, ..corridor(1, 2, 0.0, 0.2) }], vec![unit(1, 0.0), unit(2, 0.0)])
}

fn size(grid: &Grid, cap: f64, largest: f64, allowed: f64) -> Sizing {
    let (outages, installed) = (&Outage::all(grid, Security::Circuit), &vec![0.0; grid.lines.len()]);
    LimiterProblem { grid, outages, cap, installed, largest }.solve(&mut Faults::new(grid), allowed).unwrap()
}

#[test]
fn currents_match_a_dense_inverse() {
    let buses = (1..=4).map(|id| bus(id, BusKind::Load, 0.0, 0.0)).collect();
    let ring = [(1, 2, 0.1), (2, 3, -0.1), (3, 4, 0.1), (4, 1, -0.1), (1, 3, 0.3)];
    let zero_pivots =
        grid(buses, ring.map(|(a, b, x)| corridor(a, b, 0.0, x)).into(), vec![unit(1, 0.0), unit(2, 0.0)]);
    for grid in (0..30).map(random_grid).chain([zero_pivots]) {
        for (ours, dense) in
            currents(&grid, &vec![0.0; grid.lines.len()]).into_iter().zip(dense_currents(&grid))
        {
            assert!((ours - dense).abs() < 1e-9, "{ours}, {dense}");
        }
    }
}

#[test]
fn limiter_matches_a_worked_case() {
    // The far unit feeds through j0.2 + j0.1 + 0.5 (0.1 + j): |1 / j0.2 + 1 / (0.05 + j0.8)| = 6.245623.
    assert!((currents(&two_sources(), &[0.0])[0] - (5.0 + 1.0 / 0.3)).abs() < 1e-12);
    let limited = currents(&two_sources(), &[0.5]);
    assert!((limited[0] - 6.245_620).abs() < 1e-5, "{limited:?}");
    assert_eq!(limited[2], 0.0);
}

#[test]
fn sensitivity_matches_finite_differences() {
    let grid = random_grid(2);
    assert!(grid.lines.iter().any(|line| line.shift != 0.0));
    let sizes = vec![0.1; grid.lines.len()];
    let mut faults = Faults::new(&grid);
    faults.solve(&grid, &sizes).unwrap();
    for (line, exact) in faults.sensitivity(&grid, 1).unwrap().into_iter().enumerate() {
        let [ahead, behind] = [1e-6, -1e-6].map(|change| {
            let mut sizes = sizes.clone();
            sizes[line] += change;
            1.0 / currents(&grid, &sizes)[1]
        });
        assert!(((ahead - behind) / 2e-6 - exact).abs() < 1e-8);
    }
}

#[test]
fn sizing_inverts_the_worked_case_and_knows_when_to_stop() {
    let grid = two_sources();
    let Sizing::Met(sizes) = size(&grid, 6.245_620, 2.0, f64::INFINITY) else { panic!() };
    assert!((sizes[0] - 0.5).abs() < 1e-3);
    assert!(
        matches!(size(&grid, 6.245_620, 2.0, 0.3), Sizing::AtLeast(sizes) if sizes[0] > 0.3 && sizes[0] < 0.501)
    );
    assert_eq!(size(&grid, 6.245_620, 0.4, f64::INFINITY), Sizing::Impossible);
    assert_eq!(size(&grid, 9.0, 2.0, 0.0), Sizing::Met(vec![0.0]));
}

#[test]
fn sized_limiters_hold_in_every_state_with_nothing_to_spare() {
    for grid in (0..8).map(random_grid) {
        let worst = |sizes: &[f64]| {
            let states = Outage::all(&grid, Security::Circuit).into_iter().map(|outage| {
                let mut state = grid.clone();
                outage.apply(&mut state);
                state
            });
            states.chain([grid.clone()]).flat_map(|state| currents(&state, sizes)).fold(0.0, f64::max)
        };
        let cap = 0.85 * worst(&vec![0.0; grid.lines.len()]);
        let Sizing::Met(sizes) = size(&grid, cap, 5.0, f64::INFINITY) else { panic!() };
        assert!(worst(&sizes) <= cap);
        assert!(worst(&sizes.iter().map(|size| size * 0.99).collect::<Vec<_>>()) > cap);
    }
}
