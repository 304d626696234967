use super::*;
use crate::analysis::cascade::LossCause;
use crate::network::BusKind;

/// The state at the end, and the MW lost for each cause that has any.
fn outcome(mut network: Network, rules: &CascadeSettings, line: usize) -> (State, Vec<(LossCause, f64)>) {
    network.units.iter().for_each(|unit| network.buses[unit.bus.0 as usize - 1].kind = BusKind::Voltage);
    let mut simulator = simulator(&network, Physics::Ac, Start::Given, rules);
    let steps = follow(&mut simulator, &[line]);
    assert_sound(&simulator, &steps, 1e-5);
    let state = steps.into_iter().last().unwrap().state;
    let lost =
        LossCause::ALL.map(|cause| (cause, (state.lost_mw(simulator.grid(), cause) * 1e3).round() / 1e3));
    (state, lost.into_iter().filter(|&(_, mw)| mw > 0.0).collect())
}

/// One of two lossless lines is left, of 0.2 p.u., so `P = V sqrt(1 - V^2) / 0.2`.
fn long_line(load_mw: f64) -> Network {
    let mut network = network(&[0.0, load_mw], &[(1, 2, 0.0), (1, 2, 0.0)], &[(1, load_mw, 1000.0)]);
    network.corridors[0].x_pu = 0.2;
    network
}

#[test]
fn a_low_voltage_sheds_in_steps() {
    // At 0.9 p.u. the line carries 196.2 MW, so 240 MW loses four steps of 12 MW.
    let (state, lost) = outcome(long_line(240.0), &CascadeSettings::default(), 1);
    assert_eq!(lost, [(LossCause::UnderVoltage, 48.0)]);
    assert_close(&[state.vm[1]], &[(0.5 + (0.25 - 0.384_f64.powi(2)).sqrt()).sqrt()], 1e-7);
}

#[test]
fn a_collapse_sheds_back_to_the_nose() {
    // The nose is at 250 MW, so 300 MW loses four steps of 15 MW, and then three to low voltage.
    let (_, lost) = outcome(long_line(300.0), &CascadeSettings::default(), 1);
    assert_eq!(lost, [(LossCause::UnderVoltage, 45.0), (LossCause::Collapse, 60.0)]);
}

#[test]
fn a_reactive_limit_brings_the_voltage_down() {
    let with_condenser = |qmax_mvar| {
        let mut network = long_line(240.0);
        network.units.push(Unit { bus: BusId(2), pmax_mw: Some(0.0), qmax_mvar, ..Unit::default() });
        outcome(network, &CascadeSettings::default(), 1)
    };
    assert_eq!(with_condenser(None).1, []);
    let (state, lost) = with_condenser(Some(5.0));
    assert_close(&state.qg[1..], &[0.05], 1e-7);
    // With 5 MVAr the line carries 0.9 sqrt(1 - (0.8 / 0.9)^2) / 0.2 = 206.2 MW at 0.9 p.u.
    assert_eq!(lost, [(LossCause::UnderVoltage, 36.0)]);
}

#[test]
fn frequency_relays_act_beyond_fifteen_percent() {
    let split = |export: f64| {
        let units = [(1, 30.0, 100.0), (1, 70.0 + export, 200.0), (2, 100.0, 300.0)];
        outcome(network(&[100.0, 100.0 + export], &[(1, 2, 0.0)], &units), &CascadeSettings::default(), 0)
    };
    let (state, lost) = split(10.0);
    assert_eq!((state.stopped, lost), (vec![false; 3], vec![]));

    // Bus 1 has 140 MW for 100 MW and trips its small unit. Bus 2 can rise to 115 MW of 140 MW.
    let (state, lost) = split(40.0);
    assert_eq!((state.stopped, lost), (vec![true, false, false], vec![(LossCause::UnderFrequency, 25.0)]));
    assert_close(&state.pg, &[0.0, 1.0, 1.15], 1e-7);
}

#[test]
fn overloads_trip_and_a_bus_without_units_goes_dark() {
    let (state, lost) =
        outcome(triangle(), &CascadeSettings { under_voltage_pu: 0.5, ..Default::default() }, 1);
    assert_eq!(lost, [(LossCause::Isolation, 180.0)]);
    assert_eq!(state.vm, [1.0, 0.0, 0.0]);
}

#[test]
fn random_cascades_are_sound_whatever_the_bus_numbers() {
    assert!(assert_random_cascades(25, Physics::Ac, Start::Given, &CascadeSettings::default(), 1e-5) >= 4);
}
