//! A tie is the limit of a line whose reactance falls to zero.

use super::assert_near;
use crate::analysis::cascade::{self, Opening, Simulator, tests::network};
use crate::analysis::dispatch::least_cost;
use crate::analysis::fault::Faults;
use crate::analysis::flow::tests::{assert_balanced, random_grid};
use crate::analysis::flow::{AcFlow, DcFlow};
use crate::analysis::opf::{Dispatched, Formulation, Limit};
use crate::analysis::{OperatingPoint, Outage};
use crate::network::{CostCurve, Grid, Line};
use crate::numeric::interior::{Settings, Status};
use crate::study::{CascadeSettings, Physics, Security};

/// Some lines become ties, and so do copies of the first few: there are loops, and lines beside ties.
fn tied_grid(seed: u32) -> Grid {
    let mut grid = random_grid(seed);
    grid.lines.extend_from_within(..4);
    grid.lines.iter_mut().for_each(|line| line.shift = 0.0);
    let count = grid.lines.len();
    for (_, line) in
        grid.lines.iter_mut().enumerate().filter(|&(index, _)| index % 7 == 2 || index + 4 >= count)
    {
        *line = Line { r: 0.0, x: 0.0, tap: 1.0, ..*line };
    }
    for (index, unit) in grid.generators.iter_mut().enumerate() {
        (unit.v_set, unit.pmax, unit.qmin, unit.qmax) = (1.02, 3.0, -2.0, 2.0);
        unit.cost = Some(CostCurve::linear(1000.0 + 370.0 * index as f64));
    }
    grid
}

fn with_short_lines(grid: &Grid, x: f64) -> Grid {
    let mut grid = grid.clone();
    grid.lines.iter_mut().filter(|line| line.is_tie()).for_each(|line| line.x = x);
    grid
}

fn active_flows(point: &OperatingPoint) -> Vec<f64> {
    point.flows.iter().map(|flow| flow.from.re).collect()
}

#[test]
fn flows_are_those_of_very_short_lines_after_any_outage() {
    for seed in 0..12 {
        let intact = tied_grid(seed);
        let (mut ac, mut dc) = (AcFlow::new(&intact), DcFlow::new(&intact));
        for outage in Outage::all(&intact, Security::Corridor) {
            let mut grid = intact.clone();
            outage.apply(&mut grid);
            let short = with_short_lines(&grid, 1e-6);
            let (mut short_ac, mut short_dc) = (AcFlow::new(&short), DcFlow::new(&short));
            dc.solve(&grid).and(short_dc.solve(&short)).unwrap();
            assert_balanced(&grid, &dc.point(&grid), false);
            assert_near(&active_flows(&dc.point(&grid)), &active_flows(&short_dc.point(&short)), 1e-3);

            ac.solve_from_any_start(&grid).and(short_ac.solve_from_any_start(&short)).unwrap();
            let (point, expected) = (ac.point(&grid), short_ac.point(&short));
            assert_balanced(&grid, &point, true);
            assert_near(&point.vm, &expected.vm, 1e-4);
            assert_near(&active_flows(&point), &active_flows(&expected), 1e-3);
            let voltage = |node: usize| (point.vm[node], point.va[node]);
            assert!(grid.closed_ties().all(|(_, tie)| voltage(tie.from) == voltage(tie.to)));
        }
    }
}

#[test]
fn dispatches_are_those_of_very_short_lines() {
    for physics in [Physics::Dc, Physics::DcLosses, Physics::Ac] {
        let (mut compared, mut binding) = (0, 0);
        for seed in 0..30 {
            let mut grid = tied_grid(seed);
            grid.lines.iter_mut().for_each(|line| line.rating = if line.is_tie() { 0.3 } else { 1.5 });
            let found = least_cost(&grid, physics, 10);
            assert!(!matches!(found, Dispatched::Diverged), "{physics:?}, seed {seed}");
            let Dispatched::Solved(expected) = least_cost(&with_short_lines(&grid, 1e-5), physics, 10) else {
                continue;
            };
            let Dispatched::Solved(found) = found else { panic!("{physics:?}, seed {seed}") };
            assert_near(&[found.cost], &[expected.cost], 2e-3);
            assert_balanced(&grid, &found.point, physics == Physics::Ac);
            if physics == Physics::Dc {
                let prices = |prices: &[Option<f64>]| prices.iter().flatten().copied().collect::<Vec<_>>();
                assert_near(&prices(&found.prices), &prices(&expected.prices), 1e-2);
            }
            let most =
                grid.closed_ties().map(|(tie, _)| found.point.flows[tie].magnitude()).fold(0.0, f64::max);
            assert!(most <= 0.3 + 1e-5, "{physics:?}, seed {seed}: {most}");
            (compared, binding) = (compared + 1, binding + u32::from(most > 0.3 - 1e-5));
        }
        assert!(compared >= 15 && binding >= 8, "{physics:?}: {compared} compared, {binding} binding");
    }
}

/// Bus 1 feeds 100 MW at bus 3, over the line 1-2 and a tie of 50 MVA.
fn behind_a_tie() -> Grid {
    let mut network = network(&[0.0, 0.0, 100.0], &[(1, 2, 200.0), (2, 3, 50.0)], &[(1, 100.0, 300.0)]);
    network.corridors[1].x_pu = 0.0;
    Grid::new(&network).unwrap()
}

#[test]
fn a_tie_s_rating_binds() {
    for physics in [Physics::Dc, Physics::Ac] {
        let Dispatched::Infeasible(_, breaches) = least_cost(&behind_a_tie(), physics, 10) else { panic!() };
        assert!(breaches.iter().all(|(limit, _)| [Limit::Shed(2), Limit::Flow(1)].contains(limit)));
        assert_near(&[breaches.iter().map(|breach| breach.1).sum()], &[0.5], 1e-4);
    }
}

#[test]
fn tied_buses_that_allow_no_common_voltage_are_not_passed() {
    let mut grid = behind_a_tie();
    (grid.lines[1].rating, grid.nodes[1].vmax, grid.nodes[2].vmin) = (f64::INFINITY, 0.99, 1.01);
    assert!(!matches!(least_cost(&grid, Physics::Ac, 10), Dispatched::Solved(_)));
}

/// Under a fixed dispatch each unit holds one voltage in every state, also once their tie is lost.
#[test]
fn tied_units_hold_one_voltage_in_every_state() {
    let mut network = network(
        &[0.0, 0.0, 100.0],
        &[(1, 2, 0.0), (1, 3, 0.0), (2, 3, 0.0)],
        &[(1, 0.0, 80.0), (2, 0.0, 80.0)],
    );
    network.corridors[0].x_pu = 0.0;
    let (intact, mut formulation) = (Grid::new(&network).unwrap(), Formulation::default());
    // The first would rise and the second fall, but the first gains more.
    let held = [([0.95, 1.05], -2.0), ([0.97, 1.03], 1.0)]
        .map(|(range, cost)| Some(formulation.programme.variable(range, 1.0, cost)));
    for lost in [None, Some(0), Some(1), Some(2)] {
        let mut grid = intact.clone();
        lost.inspect(|&line| Outage::Circuit(line).apply(&mut grid));
        formulation.add_state(&grid, None, &held);
    }
    let solution = formulation.solve(Settings::default());
    assert_eq!(solution.status, Status::Solved);
    assert_near(&held.map(|voltage| solution.value(voltage.unwrap())), &[1.03, 1.03], 1e-6);
}

#[test]
fn an_overloaded_tie_trips() {
    let (rules, mut grid) = (CascadeSettings::default(), behind_a_tie());
    (grid.lines[1].circuits, grid.lines[1].rating) = (2, 0.6);
    for physics in [Physics::Dc, Physics::Ac] {
        let mut simulator = Simulator::new(grid.clone(), physics, cascade::Start::Given, &rules);
        assert_near(&simulator.snapshot(simulator.intact()).flow_mw, &[100.0, 100.0], 1e-6);
        let mut opened = Vec::new();
        let lost = simulator.run(&[Opening { line: 1, count: 1 }], |lines, _| opened.push(lines[0].line));
        assert_eq!((lost, opened), (100.0, vec![1, 1]));
    }
}

/// The unit's 0.2 p.u. and the line's 0.1 are in series, and then a limiter of 0.02 + 0.2j on the tie.
#[test]
fn a_tie_passes_fault_current_and_takes_a_limiter() {
    let grid = behind_a_tie();
    let mut faults = Faults::new(&grid);
    faults.solve(&grid, &[0.0, 0.0]).unwrap();
    assert_near(&[faults.current(1), faults.current(2)], &[1.0 / 0.3; 2], 1e-6);
    assert_near(&faults.sensitivity(&grid, 2).unwrap(), &[1.0, 1.0], 1e-5);
    faults.solve(&grid, &[0.0, 0.2]).unwrap();
    assert_near(&[faults.current(1), faults.current(2)], &[1.0 / 0.3, 1.0 / 0.02f64.hypot(0.5)], 1e-9);
}
