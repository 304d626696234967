use super::*;
use crate::analysis::cascade::LossCause;
use crate::network::{BusKind, Link};

#[track_caller]
fn assert_steps(network: &Network, rules: &CascadeSettings, expected: &[(&[usize], f64)]) -> Vec<Step> {
    let steps = follow(&mut simulator(network, Physics::Dc, Start::Given, rules), &expected[0].0[..1]);
    let found: Vec<_> = steps.iter().map(|step| (&step.opened[..], step.shed_mw)).collect();
    assert_eq!(found, expected);
    steps
}

fn intact_outputs(network: &Network, start: Start) -> Vec<f64> {
    simulator(network, Physics::Dc, start, &CascadeSettings::default()).intact().pg.clone()
}

/// Without 1-3, line 1-2 carries 180 MW (106%) and 2-3 carries 120 MW (120%).
#[test]
fn three_buses_under_each_setting() {
    let default = CascadeSettings::default;
    let steps = assert_steps(&triangle(), &default(), &[(&[1], 0.0), (&[0, 2], 180.0)]);
    assert_close(&steps[0].state.flow, &[1.8, 0.0, 1.2], 1e-12);
    assert_eq!(steps[1].state.vm, [1.0, 0.0, 0.0]);

    let only_the_worse = [(&[1][..], 0.0), (&[2], 120.0)];
    assert_steps(&triangle(), &CascadeSettings { worst_only: true, ..default() }, &only_the_worse);
    assert_steps(&triangle(), &CascadeSettings { overload_margin: 0.1, ..default() }, &only_the_worse);
    assert_steps(&triangle(), &CascadeSettings { overload_margin: 0.2, ..default() }, &[(&[1], 0.0)]);
    let steps =
        assert_steps(&triangle(), &CascadeSettings { operator_after: Some(0), ..default() }, &[(&[1], 20.0)]);
    assert_close(&[steps[0].state.lost[LossCause::Operator as usize]], &[0.2], 1e-9);
}

/// Without 1-3, line 2-3 carries 70 MW and trips. Bus 4 then gives its 100 MW to bus 3, which is
/// 20 MW short, and that trips 3-4.
#[test]
fn four_buses_in_three_steps() {
    let lines = [(1, 2, 200.0), (1, 3, 150.0), (2, 3, 60.0), (3, 4, 90.0)];
    let network = network(&[0.0, 80.0, 120.0, 0.0], &lines, &[(1, 150.0, 200.0), (4, 50.0, 100.0)]);
    let steps =
        assert_steps(&network, &CascadeSettings::default(), &[(&[1], 0.0), (&[2], 20.0), (&[3], 120.0)]);
    assert_close(&steps[0].state.flow, &[1.5, 0.0, 0.7, 0.5], 1e-12);
    assert_close(&steps[1].state.pg, &[0.8, 1.0], 1e-12);
    assert_close(&steps[2].state.pg, &[0.8, 0.0], 1e-12);
    assert_close(&steps[2].state.lost[..3], &[0.0, 1.0, 0.2], 1e-12);

    // An operator who acts at once raises bus 4 to 60 MW. One who is a round late holds it to 90 MW.
    let after = |rounds| CascadeSettings { operator_after: Some(rounds), ..CascadeSettings::default() };
    assert_steps(&network, &after(0), &[(&[1], 0.0)]);
    assert_steps(&network, &after(1), &[(&[1], 0.0), (&[2], 30.0)]);
}

#[test]
fn a_fixed_dispatch_is_held_to_pmax_and_balanced() {
    let outputs = |units: &[_]| intact_outputs(&network(&[100.0], &[], units), Start::Given);
    assert_close(&outputs(&[(1, 20.0, 100.0), (1, 30.0, 50.0)]), &[0.6, 0.4], 1e-12);
    assert_close(&outputs(&[(1, 150.0, 200.0), (1, 90.0, 50.0)]), &[0.75, 0.25], 1e-12);
    assert_close(&outputs(&[(1, 0.0, 30.0), (1, 0.0, 50.0)]), &[0.3, 0.5], 1e-12);

    let mut unlimited = network(&[100.0], &[], &[(1, 10.0, 50.0), (1, 10.0, 0.0), (1, 30.0, 0.0)]);
    unlimited.units[1..].iter_mut().for_each(|unit| unit.pmax_mw = None);
    assert_close(&intact_outputs(&unlimited, Start::Given), &[0.1, 0.35, 0.55], 1e-8);
}

#[test]
fn equal_prices_load_the_earlier_unit_first() {
    let mut network =
        network(&[50.0, 100.0], &[(1, 2, 0.0)], &[(2, 0.0, 60.0), (1, 0.0, 60.0), (2, 0.0, 60.0)]);
    assert_close(&intact_outputs(&network, Start::LeastCost), &[0.6, 0.6, 0.3], 1e-9);
    for (unit, price) in network.units.iter_mut().zip([30.0, 30.0, 29.99]) {
        unit.cost = Some(CostCurve::linear(price));
    }
    assert_close(&intact_outputs(&network, Start::LeastCost), &[0.6, 0.3, 0.6], 1e-9);
}

#[test]
fn a_line_dispatched_to_its_rating_does_not_trip() {
    let lines = [(1, 2, 70.0 / 3.0), (2, 3, 0.0), (2, 3, 0.0)];
    let network = network(&[0.0, 0.0, 100.0], &lines, &[(1, 0.0, 100.0), (3, 0.0, 100.0)]);
    let rules = CascadeSettings::default();
    let steps = follow(&mut simulator(&network, Physics::Dc, Start::LeastCost, &rules), &[1]);
    assert_eq!(steps.len(), 1);
    assert_close(&steps[0].state.flow[..1], &[0.7 / 3.0], 1e-9);
}

#[test]
fn parallel_circuits_share_the_flow_and_trip_together() {
    let mut network = network(&[0.0, 150.0], &[(1, 2, 60.0)], &[(1, 150.0, 200.0)]);
    network.corridors[0].existing = 3;
    assert_steps(&network, &CascadeSettings::default(), &[(&[0], 0.0), (&[0, 0], 150.0)]);
    let one_by_one = CascadeSettings { worst_only: true, ..CascadeSettings::default() };
    assert_steps(&network, &one_by_one, &[(&[0], 0.0), (&[0], 0.0), (&[0], 150.0)]);
}

#[test]
fn two_slack_buses_force_no_flow() {
    let mut network = network(
        &[0.0, 50.0, 0.0],
        &[(1, 2, 30.0), (2, 3, 30.0), (1, 3, 0.0)],
        &[(1, 25.0, 50.0), (3, 25.0, 50.0)],
    );
    (network.buses[0].kind, network.buses[2].kind, network.buses[2].va_deg) =
        (BusKind::Slack, BusKind::Slack, 20.0);
    assert_steps(&network, &CascadeSettings::default(), &[(&[2], 0.0)]);
}

#[test]
fn shunts_are_loads_and_negative_loads_are_turned_down() {
    let mut network = network(&[10.0, -50.0, 90.0], &[(1, 2, 0.0), (2, 3, 0.0)], &[(1, 55.0, 100.0)]);
    network.buses[2].gs_mw = 5.0;
    let steps = assert_steps(&network, &CascadeSettings::default(), &[(&[1], 95.0)]);
    assert_close(&steps[0].state.flow, &[0.1, 0.0], 1e-12);
    assert_eq!(steps[0].state.pg, [0.0]);
}

#[test]
fn a_link_holds_its_power_until_an_end_goes_dark() {
    let lines = [(1, 2, 0.0), (1, 2, 30.0), (3, 4, 0.0)];
    let mut network = network(&[0.0, 0.0, 0.0, 100.0], &lines, &[(1, 40.0, 100.0), (3, 60.0, 70.0)]);
    network.links.push(Link { from: BusId(2), to: BusId(4), p_mw: 40.0, ..Link::default() });
    let steps = assert_steps(&network, &CascadeSettings::default(), &[(&[0], 0.0), (&[1], 30.0)]);
    assert_close(&steps[0].state.pg, &[0.4, 0.6, -0.4, 0.4], 1e-12);
    assert_close(&steps[1].state.pg, &[0.0, 0.7, 0.0, 0.0], 1e-12);
}

#[test]
fn reactances_that_cancel_black_out_their_island_alone() {
    let lines = [(1, 2, 0.0), (1, 2, 0.0), (1, 2, 0.0), (3, 4, 0.0)];
    let mut network = network(&[0.0, 50.0, 0.0, 20.0], &lines, &[(1, 50.0, 100.0), (3, 20.0, 100.0)]);
    network.corridors[2].x_pu = -0.1;
    let steps = assert_steps(&network, &CascadeSettings::default(), &[(&[0], 50.0)]);
    assert_eq!(steps[0].state.lost[LossCause::Collapse as usize], 0.5);
}

#[test]
fn random_cascades_are_sound_whatever_the_bus_numbers() {
    let default = CascadeSettings::default;
    for start in [Start::Given, Start::LeastCost] {
        assert!(assert_random_cascades(60, Physics::Dc, start, &default(), 1e-8) >= 5);
    }
    let one_by_one = CascadeSettings { worst_only: true, overload_margin: 0.05, ..default() };
    assert!(assert_random_cascades(30, Physics::Dc, Start::Given, &one_by_one, 1e-8) >= 5);
}

#[test]
fn an_operator_stops_every_cascade() {
    let rules = CascadeSettings { operator_after: Some(0), ..CascadeSettings::default() };
    for seed in 0..30 {
        let mut network = random_network(seed);
        // No dispatch can undo the flow that a phase shifter drives round a loop.
        network.corridors.iter_mut().for_each(|corridor| corridor.shift_deg = 0.0);
        let mut simulator = simulator(&network, Physics::Dc, Start::LeastCost, &rules);
        for line in 0..network.corridors.len() {
            let steps = follow(&mut simulator, &[line]);
            assert_sound(&simulator, &steps, 1e-7);
            assert_eq!(steps.len(), 1, "seed {seed}, line {line}");
        }
    }
}
