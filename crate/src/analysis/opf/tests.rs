use super::*;
use crate::analysis::flow::tests::{bus, corridor, grid, random_grid, two_buses, unit};
use crate::formats::builtin;
use crate::network::{Bus, BusKind, Corridor, CostCurve, Line, Unit};
use crate::numeric::interior::tests::assert_exact_derivatives;
use num_complex::Complex64;

fn optimum(grid: &Grid) -> Optimum {
    match least_cost(grid) {
        Dispatched::Solved(optimum) => optimum,
        other => panic!("{other:?}"),
    }
}

fn priced(at: u32, pmax_mw: f64, cost: CostCurve) -> Unit {
    Unit { pmax_mw: Some(pmax_mw), cost: Some(cost), ..unit(at, 0.0) }
}

/// A cheap unit and a dear one, with 100 MW of demand at the dear one's end of a lossless line.
fn cheap_and_dear(rating_mva: Option<f64>, cheap: CostCurve) -> Grid {
    let held = |bus: Bus| Bus { vmin_pu: 1.0, vmax_pu: 1.0, ..bus };
    grid(
        vec![held(bus(1, BusKind::Slack, 0.0, 0.0)), held(bus(2, BusKind::Voltage, 100.0, 0.0))],
        vec![Corridor { rating_mva, ..corridor(1, 2, 0.0, 0.1) }],
        vec![priced(1, 200.0, cheap), priced(2, 200.0, CostCurve::linear(50.0))],
    )
}

#[test]
fn every_derivative_matches_finite_differences() {
    for seed in 0..4 {
        let mut grid = random_grid(seed);
        grid.lines.iter_mut().step_by(2).for_each(|line| line.rating = 0.8);
        // A rated tie with a line beside it, in every other grid.
        let tie = Line { r: 0.0, x: 0.0, tap: 1.0, shift: 0.0, ..grid.lines[0] };
        grid.lines.extend((seed % 2 == 1).then_some(tie));
        grid.generators[0].cost = Some(CostCurve::Polynomial(vec![0.3, 2.0, 1.0, 5.0]));
        let mut formulation = Formulation::default();
        let mut state = formulation.add_state(&grid, None, &[]);
        formulation.add_generation_cost(&grid, &state, 0.7);
        let sources = [(0, Complex64::new(0.6, 0.1)), (3, Complex64::new(0.4, -0.2))];
        formulation.limit_l_index(&mut state, 1, &sources, 0.3);
        assert_exact_derivatives(&formulation.programme, &formulation.terms, seed);
    }
}

#[test]
fn a_full_line_parts_the_prices() {
    // Between equal voltages |S| = 2 sin(d/2) / x, and P = sin(d) / x.
    let sent_mw = 100.0 * (2.0 * (0.6f64 * 0.1 / 2.0).asin()).sin() / 0.1;
    let found = optimum(&cheap_and_dear(Some(60.0), CostCurve::linear(10.0)));
    assert!((found.cost - (10.0 * sent_mw + 50.0 * (100.0 - sent_mw))).abs() < 1e-3);
    for (price, expected) in found.prices.iter().zip([10.0, 50.0]) {
        assert!((price.unwrap() / 100.0 - expected).abs() < 1e-3);
    }
}

#[test]
fn a_piecewise_cost_is_used_up_to_its_dear_piece() {
    let pieces = CostCurve::Piecewise(vec![[0.0, 0.0], [70.0, 700.0], [200.0, 11_100.0]]);
    assert!((optimum(&cheap_and_dear(None, pieces)).cost - (700.0 + 30.0 * 50.0)).abs() < 1e-3);
}

#[test]
fn a_shortage_is_sized_and_placed() {
    let mut grid = two_buses(100.0, 0.0);
    grid.generators[0].pmax = 0.75;
    let Dispatched::Infeasible(_, breaches) = least_cost(&grid) else { panic!() };
    assert_eq!(breaches.len(), 1);
    assert!(breaches[0].0 == Limit::Shed(1) && (breaches[0].1 - 0.25).abs() < 1e-6);
}

#[test]
fn the_largest_loading_stops_at_the_voltage_limit() {
    // At unit power factor the load's voltage is V1 cos(d), and P = V1 V2 sin(d) / x.
    let most = 0.95 * (1.05f64.powi(2) - 0.95f64.powi(2)).sqrt() / 0.1;
    assert!((largest_loading(&two_buses(100.0, 0.0)).unwrap() - (most - 1.0)).abs() < 1e-4);
}

#[test]
fn an_optimum_balances_every_bus_within_its_limits() {
    let grid = Grid::new(&builtin("rts24").unwrap().network).unwrap();
    let point = optimum(&grid).point;
    let voltage = |node: usize| Complex64::from_polar(point.vm[node], point.va[node]);
    let mut left: Vec<Complex64> = (grid.nodes.iter().zip(&point.vm))
        .map(|(node, vm)| -Complex64::new(node.pd + node.gs * vm * vm, node.qd - node.bs * vm * vm))
        .collect();
    for (generator, (&p, &q)) in grid.generators.iter().zip(point.pg.iter().zip(&point.qg)) {
        assert!((generator.pmin - 1e-9..=generator.pmax + 1e-9).contains(&p));
        left[generator.node] += Complex64::new(p, q);
    }
    for line in grid.lines.iter().filter(|line| line.is_closed()) {
        let flow = line.ac_flow(voltage(line.from), voltage(line.to));
        assert!(flow.magnitude() <= line.rating + 1e-6);
        left[line.from] -= flow.from * f64::from(line.circuits);
        left[line.to] -= flow.to * f64::from(line.circuits);
    }
    assert!(left.iter().all(|mismatch| mismatch.norm() < 1e-6));
}

/// One step of the clock is 30 degrees.
#[test]
fn a_vector_group_changes_no_cost() {
    let plain = cheap_and_dear(Some(60.0), CostCurve::linear(10.0));
    for clock in -11..12 {
        let mut grid = plain.clone();
        grid.lines[0].shift = (30.0 * f64::from(clock)).to_radians();
        assert!((optimum(&grid).cost - optimum(&plain).cost).abs() < 1e-3, "clock {clock}");
    }
}

/// A line held at 150 degrees takes thousands of MVAr, but no operator could bring it there.
#[test]
fn a_point_out_of_step_is_unsolved_and_no_shortfall() {
    let mut grid = two_buses(100.0, 0.0);
    (grid.generators[0].qmin, grid.generators[0].qmax) = (-1.0, 1.0);
    assert!(least_violation(&grid).is_some_and(|(_, breaches)| breaches.is_empty()));
    let mut formulation = Formulation::default();
    let state = formulation.add_state(&grid, Some(1.0), &[]);
    let angle = state.terminals[1].unwrap().angle;
    formulation.programme.set_bounds(angle, [-2.7, -2.6]);
    formulation.programme.set_bounds(state.terminals[0].unwrap().angle, [0.0; 2]);
    assert_eq!(formulation.solve(Settings::default()).status, Status::Unsolved);
}

/// Between voltages of 1 p.u. the line carries `sin(0.002) / x`, which is 10 of the 60 p.u. wanted.
#[test]
fn load_is_shed_before_a_short_line_passes_its_angle_limit() {
    let mut grid = cheap_and_dear(None, CostCurve::linear(10.0));
    (grid.lines[0].x, grid.lines[0].angle_max, grid.nodes[1].pd) = (2e-4, 0.002, 60.0);
    (grid.generators[0].pmax, grid.generators[1].pmax) = (100.0, 0.0);
    let mut formulation = Formulation::default();
    let mut state = formulation.add_state(&grid, Some(100.0), &[]);
    formulation.allow_shedding(&grid, &mut state, 1.0);
    let solution = formulation.solve(Settings::default());
    assert!(state.violation(&grid, &solution) <= TOLERANCE);
    assert!((state.point(&grid, &solution).shed[1] - 50.0).abs() < 1e-3);
}
