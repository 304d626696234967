use super::*;
use crate::network::{Bus, BusId, Corridor, CostCurve, Grid, Link, Network, Unit};
use rand::RngExt;

fn bus(id: u32, pd_mw: f64) -> Bus {
    Bus { id: BusId(id), pd_mw, ..Bus::default() }
}

fn line(from: u32, to: u32, rating_mva: Option<f64>) -> Corridor {
    Corridor { from: BusId(from), to: BusId(to), x_pu: 0.1, rating_mva, ..Corridor::default() }
}

fn unit(at: u32, pmax_mw: f64, terms: &[f64]) -> Unit {
    let cost = Some(CostCurve::Polynomial(terms.to_vec()));
    Unit { bus: BusId(at), pmax_mw: Some(pmax_mw), cost, ..Unit::default() }
}

/// Units at 10 and 30 $/MWh on buses 1 and 2, 150 MW at bus 3, and 80 MW allowed on 1-3.
fn triangle() -> Network {
    Network {
        buses: vec![bus(1, 0.0), bus(2, 0.0), bus(3, 150.0)],
        corridors: vec![line(1, 2, None), line(1, 3, Some(80.0)), line(2, 3, None)],
        units: vec![unit(1, 200.0, &[10.0, 0.0]), unit(2, 200.0, &[30.0, 0.0])],
        ..Network::default()
    }
}

fn dispatch(network: &Network) -> Dispatched {
    least_cost(&Grid::new(network).unwrap()).unwrap()
}

fn assert_near(found: &[f64], expected: &[f64]) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-7 * b.abs().max(1.0));
    assert!(near && found.len() == expected.len(), "{found:?} for {expected:?}");
}

/// Line 1-3 carries 2/3 of unit 1 and 1/3 of unit 2, so 1 MW more at bus 3 takes +2 and -1 MW.
#[test]
fn congestion_prices_a_bus_above_every_unit() {
    let solved = dispatch(&triangle());
    assert_near(&solved.point.pg, &[0.9, 0.6]);
    assert_near(&[solved.cost], &[2700.0]);
    assert_near(&solved.prices, &[1000.0, 3000.0, 5000.0]);
}

/// A shift of 0.03 rad on 1-3 drives 0.1 p.u. round the loop against it, which frees 30 MW of unit 1.
#[test]
fn phase_shifts_and_angle_limits_move_the_dispatch() {
    let mut network = triangle();
    network.corridors[1].shift_deg = 0.03_f64.to_degrees();
    assert_near(&dispatch(&network).point.pg, &[1.2, 0.3]);
    network.corridors[1].angle_max_deg = Some(0.1_f64.to_degrees());
    assert_near(&dispatch(&network).point.pg, &[0.9, 0.6]);
}

/// Equal marginal costs: 10 + 0.2 a = 12 + 0.1 b with a + b = 150.
#[test]
fn quadratic_costs_meet_at_one_price() {
    let mut network = triangle();
    network.units = vec![unit(1, 200.0, &[0.1, 10.0, 5.0]), unit(2, 200.0, &[0.05, 12.0, 0.0])];
    let solved = dispatch(&network);
    assert_near(&solved.point.pg, &[1.7 / 3.0, 2.8 / 3.0]);
    assert_near(&solved.prices, &[6400.0 / 3.0; 3]);
}

#[test]
fn a_piecewise_cost_stops_at_its_corner() {
    let mut network = triangle();
    network.units[0].cost = Some(CostCurve::Piecewise(vec![[0.0, 0.0], [50.0, 500.0], [100.0, 2500.0]]));
    assert_near(&dispatch(&network).point.pg, &[0.5, 1.0]);
}

#[test]
fn shedding_is_the_last_resort_and_islands_stand_alone() {
    let mut network = triangle();
    network.buses.push(bus(4, 20.0));
    network.units[1].pmax_mw = Some(30.0);
    let solved = dispatch(&network);
    assert_near(&solved.point.pg, &[1.05, 0.3]);
    assert_near(&solved.point.shed, &[0.0, 0.0, 0.15, 0.2]);
}

#[test]
fn a_link_feeds_an_island_and_pays_its_losses() {
    let mut network = triangle();
    network.buses.push(bus(4, 17.0));
    network.links.push(Link {
        from: BusId(1),
        to: BusId(4),
        loss_mw: 1.0,
        loss_share: 0.1,
        ..Link::default()
    });
    assert_near(&dispatch(&network).point.pg, &[1.1, 0.6, -0.2, 0.17]);
}

/// With g = 1, the loss on the chord from 0.1 to 1 is 1.1 a - 0.1, and the far end receives
/// a / 0.3 less half of it.
#[test]
fn losses_fall_half_at_each_end() {
    let corridor = Corridor { r_pu: 0.1, x_pu: 0.3, rating_mva: Some(100.0), ..line(1, 2, None) };
    let network = Network {
        buses: vec![bus(1, 0.0), bus(2, 50.0)],
        corridors: vec![corridor],
        units: vec![unit(1, 200.0, &[10.0, 0.0])],
        ..Network::default()
    };
    let grid = Grid::new(&network).unwrap();
    let solved = Dispatcher::new(&grid).with_losses(1).least_cost(&grid).unwrap();
    let angle = (0.5 - 0.05) / (1.0 / 0.3 - 0.55);
    assert_near(&solved.point.pg, &[0.5 + 1.1 * angle - 0.1]);
    assert_near(&[solved.point.flows[0].to.re], &[-0.5]);
}

/// A mesh with islands, parallel circuits and phase shifts, which is short of power in places.
fn random_grid(seed: u32) -> Grid {
    let random = &mut crate::numeric::random::stream(seed, 0);
    let size = random.random_range(3..40);
    let mut network = Network::default();
    for id in 1..=size {
        network.buses.push(bus(id, random.random_range(-10.0..60.0)));
        if random.random_bool(0.4) {
            network.units.push(unit(id, 120.0, &[random.random_range(5.0..50.0), 0.0]));
        }
        for _ in 0..2 {
            network.corridors.push(Corridor {
                existing: random.random_range(0..3),
                r_pu: 0.01,
                x_pu: random.random_range(0.02..0.3),
                shift_deg: if random.random_bool(0.1) { 1.0 } else { 0.0 },
                ..line(
                    id,
                    (id + random.random_range(0..size - 1)) % size + 1,
                    Some(random.random_range(20.0..70.0)),
                )
            });
        }
    }
    Grid::new(&network).unwrap()
}

/// The least violation and the least cost of two states.
fn optimum(grid: &Grid, losses: Losses, sparse_from: u32) -> Option<Vec<f64>> {
    let mut programme = Programme::new(DcNetwork::new(grid));
    let turn = |programme: &mut Programme, step| (step == sparse_from).then(|| programme.make_sparse());
    for _ in 0..2 {
        programme.add_state(grid, losses).unwrap();
        for (index, own) in grid.generators.iter().enumerate() {
            programme.add_generator(grid, index, 0.0, &pieces(own.cost.as_ref(), [0.0, own.pmax], 1), 0.0);
        }
        programme.add_slack(Weights::VIOLATION, Weights::VIOLATION);
    }
    turn(&mut programme, 0);
    programme.close();
    programme.least_violation().ok()?;
    let violation = programme.lp.objective();
    turn(&mut programme, 1);
    programme.least_cost().ok()?;
    Some(vec![violation, programme.lp.objective()])
}

/// The dense form is itself compared with HiGHS, in `tests/dc/`.
#[test]
fn a_programme_has_the_same_optimum_whenever_it_turns_sparse() {
    let mut compared = 0;
    for seed in 0..200 {
        let mut grid = random_grid(seed);
        for tie in grid.lines.iter_mut().step_by(4).filter(|_| seed % 3 == 0) {
            (tie.r, tie.x, tie.shift) = (0.0, 0.0, 0.0);
        }
        let losses = if seed % 4 == 0 { Losses::Relaxed { segments: 3 } } else { Losses::None };
        let Some(expected) = optimum(&grid, losses, u32::MAX) else { continue };
        for step in 0..2 {
            let found = optimum(&grid, losses, step).unwrap_or_else(|| panic!("seed {seed}"));
            let near = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-5 * b.abs().max(1.0));
            assert!(near, "seed {seed}: {found:?} for {expected:?}");
        }
        compared += 1;
    }
    assert!(compared > 150, "{compared}");
}
