//! Small networks for the cascade's tests.

mod ac;
mod dc;
mod dense;
mod triggers;

use super::{Opening, Simulator, Start, State};
use crate::network::{Bus, BusId, Corridor, CostCurve, Grid, Network, Unit};
use crate::numeric::random;
use crate::study::{CascadeSettings, Physics};
use rand::RngExt;

/// Loads by bus from 1; lines as `(from, to, rating)`, all of 0.1 p.u.; units as `(bus, p, Pmax)`.
pub fn network(loads: &[f64], lines: &[(u32, u32, f64)], units: &[(u32, f64, f64)]) -> Network {
    let bus = |(&pd_mw, id): (&f64, u32)| Bus { id: BusId(id), pd_mw, ..Bus::default() };
    let corridor = |&(from, to, rating): &(u32, u32, f64)| Corridor {
        from: BusId(from),
        to: BusId(to),
        x_pu: 0.1,
        rating_mva: Some(rating).filter(|&rating| rating > 0.0),
        ..Corridor::default()
    };
    let unit = |&(bus, p_mw, pmax): &(u32, f64, f64)| Unit {
        bus: BusId(bus),
        p_mw,
        pmax_mw: Some(pmax),
        ..Unit::default()
    };
    Network {
        buses: loads.iter().zip(1..).map(bus).collect(),
        corridors: lines.iter().map(corridor).collect(),
        units: units.iter().map(unit).collect(),
        ..Network::default()
    }
}

/// Bus 1 feeds 60 MW at bus 2 and 120 MW at bus 3. Lines 1-2, 1-3 and 2-3 carry 80, 100 and 20 MW.
pub fn triangle() -> Network {
    network(&[0.0, 60.0, 120.0], &[(1, 2, 170.0), (1, 3, 190.0), (2, 3, 100.0)], &[(1, 180.0, 300.0)])
}

/// A meshed network with taps, phase shifts, parallel circuits, and ratings tight enough to cascade.
pub fn random_network(seed: u32) -> Network {
    let mut random = random::stream(seed, 0);
    let size = random.random_range(4..16);
    let loads: Vec<f64> = (0..size).map(|_| random.random_range(-20.0..60.0_f64).max(0.0)).collect();
    let mut lines: Vec<_> = (2..=size).map(|bus| (random.random_range(1..bus), bus, 0.0)).collect();
    for _ in 0..size {
        let (from, to) = (random.random_range(1..=size), random.random_range(1..=size));
        lines.extend((from != to).then_some((from, to, 0.0)));
    }
    let units: Vec<_> = (0..size / 2)
        .map(|_| {
            (random.random_range(1..=size), random.random_range(5.0..90.0), random.random_range(30.0..150.0))
        })
        .collect();
    let mut network = network(&loads, &lines, &units);
    for corridor in &mut network.corridors {
        corridor.x_pu = random.random_range(0.03..0.3);
        corridor.r_pu = corridor.x_pu / 8.0;
        corridor.existing = if random.random_bool(0.2) { 2 } else { 1 };
        corridor.rating_mva = random.random_bool(0.9).then(|| random.random_range(20.0..90.0));
        if random.random_bool(0.2) {
            (corridor.tap, corridor.shift_deg) =
                (random.random_range(0.97..1.03), random.random_range(-2.0..2.0));
        }
    }
    network.buses.iter_mut().for_each(|bus| bus.qd_mvar = 0.3 * bus.pd_mw);
    for unit in &mut network.units {
        unit.cost = Some(CostCurve::linear(random.random_range(10.0..50.0)));
        (unit.qmin_mvar, unit.qmax_mvar) = (Some(-30.0), Some(40.0));
        network.buses[unit.bus.0 as usize - 1].kind = crate::network::BusKind::Voltage;
    }
    network
}

/// The same network with other bus numbers, listed in the opposite order.
fn renumbered(network: &Network) -> Network {
    let renumber = |id: &mut BusId| id.0 = id.0 * 37 % 101;
    let mut network = network.clone();
    network.buses.reverse();
    network.buses.iter_mut().for_each(|bus| renumber(&mut bus.id));
    network.units.iter_mut().for_each(|unit| renumber(&mut unit.bus));
    network.corridors.iter_mut().flat_map(|line| [&mut line.from, &mut line.to]).for_each(renumber);
    network
}

struct Step {
    /// A line for each circuit.
    opened: Vec<usize>,
    shed_mw: f64,
    state: State,
}

fn simulator<'s>(
    network: &Network,
    physics: Physics,
    start: Start,
    rules: &'s CascadeSettings,
) -> Simulator<'s> {
    Simulator::new(Grid::new(network).unwrap(), physics, start, rules)
}

/// Opens one circuit of each of `lines`.
fn follow(simulator: &mut Simulator, lines: &[usize]) -> Vec<Step> {
    let trigger: Vec<_> = lines.iter().map(|&line| Opening { line, count: 1 }).collect();
    let (grid, mut steps) = (simulator.grid().clone(), Vec::new());
    simulator.run(&trigger, |opened, state| {
        let opened = opened.iter().flat_map(|opening| vec![opening.line; opening.count as usize]).collect();
        steps.push(Step { opened, shed_mw: state.shed_mw(&grid), state: state.clone() });
    });
    steps
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    let close = actual.len() == expected.len()
        && actual.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close, "{actual:?} is not {expected:?}");
}

/// At every node, generation less load is what the lines take. No unit passes its Pmax, no load
/// comes back, and every lost MW has a cause.
fn assert_sound(simulator: &Simulator, steps: &[Step], tolerance: f64) {
    let (grid, mut before) = (simulator.grid(), simulator.intact());
    assert!(steps.len() as u32 <= before.circuits.iter().sum::<u32>());
    for Step { state, shed_mw, .. } in steps {
        let snapshot = simulator.snapshot(state);
        let mut surplus: Vec<f64> = (0..grid.nodes.len()).map(|node| -state.load(grid, node)).collect();
        for (generator, &p) in grid.generators.iter().zip(&state.pg) {
            assert!((-tolerance..=generator.pmax + tolerance).contains(&p), "{p} of {}", generator.pmax);
            surplus[generator.node] += p;
        }
        for (index, line) in grid.lines.iter().enumerate() {
            surplus[line.from] -= snapshot.flow_mw[index] / grid.base_mva;
            surplus[line.to] += (snapshot.flow_mw[index] - snapshot.loss_mw[index]) / grid.base_mva;
        }
        assert_close(&surplus, &vec![0.0; surplus.len()], tolerance);
        assert_close(&[snapshot.shed_mw.iter().sum()], &[*shed_mw], 1e-5);
        assert!(state.served.iter().zip(&before.served).all(|(now, was)| now <= was));
        before = state;
    }
    assert_eq!(simulator.overloaded(before).count(), 0);
}

/// Follows every circuit of random networks, as they are and renumbered. Returns the most steps.
fn assert_random_cascades(
    seeds: u32,
    physics: Physics,
    start: Start,
    rules: &CascadeSettings,
    tolerance: f64,
) -> usize {
    let mut longest = 0;
    for seed in 0..seeds {
        let network = random_network(seed);
        let mut pair =
            [&network, &renumbered(&network)].map(|network| simulator(network, physics, start, rules));
        for line in 0..network.corridors.len() {
            let [steps, others] = pair.each_mut().map(|simulator| follow(simulator, &[line]));
            assert_sound(&pair[0], &steps, tolerance);
            assert_eq!(steps.len(), others.len(), "seed {seed}, line {line}");
            for (step, other) in steps.iter().zip(&others) {
                assert_eq!(step.opened, other.opened, "seed {seed}, line {line}");
                assert_close(&[step.shed_mw], &[other.shed_mw], 1e-4);
            }
            longest = longest.max(steps.len());
        }
    }
    longest
}
