use super::*;
use crate::analysis::flow::tests::{bus, corridor, grid, random_grid, solved, two_buses, unit};
use crate::analysis::flow::{Admittance, Start};
use crate::network::{BusKind, Grid, Network};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

fn margin_of(grid: &Grid, q_limits: bool) -> MarginResult {
    margin(&Network::default(), grid, &[], q_limits)
}

/// The largest loading factor at which a plain power flow converges.
fn bisect(grid: &Grid, q_limits: bool) -> f64 {
    let mut flow = solved(grid, q_limits).0;
    let (mut factor, mut step) = (0.0, 0.1);
    while step > 1e-7 {
        let (mut grown, scale) = (grid.clone(), 1.0 + factor + step);
        grown.nodes.iter_mut().for_each(|node| (node.pd, node.qd) = (node.pd * scale, node.qd * scale));
        grown.generators.iter_mut().for_each(|generator| generator.p *= scale);
        match flow.solve(&grown, Start::Warm).or_else(|_| flow.solve(&grown, Start::Flat)) {
            Ok(()) => factor += step,
            Err(_) => step /= 2.0,
        }
    }
    factor
}

#[test]
fn two_bus_nose_matches_the_closed_form() {
    // The most that a reactance x delivers at a load angle phi is cos(phi) / (2 x (1 + sin(phi))).
    let result = margin_of(&two_buses(80.0, 60.0), false);
    assert!((result.loading_factor.unwrap() - (0.8 / (0.2 * 1.6) / 0.8 - 1.0)).abs() < 1e-8);
    let last = result.curve.last().unwrap();
    assert!(last.loading_factor < 1.5 && last.vm_pu[0] < 0.25, "the lower branch is traced too");
}

#[test]
fn reactive_source_does_not_grow_with_demand() {
    // With a fixed injection q, the nose has (P x)^2 = 1/4 + q x.
    let result = margin(&Network::default(), &two_buses(100.0, -110.0), &[(1, 1.1)], false);
    assert!((result.loading_factor.unwrap() - 5.0).abs() < 1e-7);
}

#[test]
fn nose_matches_bisection_on_plain_flows() {
    for (seed, q_limits) in (0..20).flat_map(|seed| [(seed, false), (seed, true)]) {
        let grid = random_grid(seed);
        let (traced, bisected) =
            (margin_of(&grid, q_limits).loading_factor.unwrap(), bisect(&grid, q_limits));
        assert!((traced - bisected).abs() < 1e-4, "seed {seed}, limits {q_limits}: {traced}, {bisected}");
    }
}

#[test]
fn grids_without_a_margin_say_so() {
    assert_eq!(margin_of(&two_buses(600.0, 0.0), false).status, MarginStatus::Diverged);
    for reactive in [0.0, -50.0] {
        let result = margin_of(&two_buses(0.0, reactive), false);
        assert_eq!((result.status, result.loading_factor), (MarginStatus::NoNose, None));
    }
    let dark = grid(
        vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Load, 9.0, 0.0)],
        vec![],
        vec![unit(1, 0.0)],
    );
    assert_eq!(margin_of(&dark, false).status, MarginStatus::NoNose);
}

#[test]
fn two_bus_l_index_is_impedance_times_power_over_voltage_squared() {
    let buses = vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Load, 120.0, 50.0)];
    let grid = grid(buses, vec![corridor(1, 2, 0.06, 0.08)], vec![unit(1, 0.0)]);
    let vm = solved(&grid, false).1.vm[1];
    assert!((margin_of(&grid, false).l_index.unwrap() - 0.1 * 1.3 / (vm * vm)).abs() < 1e-8);
}

#[test]
fn l_index_matches_the_dense_matrix() {
    let grid = random_grid(4);
    let (point, sparse) = (solved(&grid, false).1, Admittance::new(&grid));
    let mut y = DMatrix::from_diagonal(&DVector::from_vec(sparse.diagonal.clone()));
    (0..y.nrows()).for_each(|row| sparse.row(row).iter().for_each(|m| y[(row, m.column as usize)] = m.y));
    let (loads, units): (Vec<usize>, Vec<usize>) = (0..y.nrows()).partition(|node| node % 3 != 0);
    let f = -y.select_rows(&loads).select_columns(&loads).try_inverse().unwrap()
        * y.select_rows(&loads).select_columns(&units);
    let voltage = |node: usize| Complex64::from_polar(point.vm[node], point.va[node]);
    let mut matrix = LIndex::new(&grid);
    matrix.factor(&grid).unwrap();
    for (row, &node) in loads.iter().enumerate() {
        let unloaded: Complex64 =
            units.iter().enumerate().map(|(i, &unit)| f[(row, i)] * voltage(unit)).sum();
        assert!(
            (matrix.by_node(&point.vm, &point.va)[node] - (1.0 - unloaded / voltage(node)).norm()).abs()
                < 1e-10
        );
        assert!((matrix.column(units[1])[node] - f[(row, 1)]).norm() < 1e-10);
    }
}
