use super::tests::{assert_balanced, bus, corridor, grid, random_grid, solved, unit};
use super::{AcFlow, FlowSettings, Start, power_flow};
use crate::analysis::stability::margin;
use crate::network::{BusId, BusKind, Grid, Network, Unit};
use crate::numeric::random::stream;
use rand::RngExt;

fn regulating(at: u32, other: u32, reactive_share: f64, qmax_mvar: Option<f64>) -> Unit {
    Unit { regulated_bus: Some(BusId(other)), reactive_share, qmax_mvar, ..unit(at, 0.0) }
}

/// Bus 2 draws only reactive power. Buses 1, 3 and 4 are each 0.1 p.u. from it, and the last two regulate it.
fn yard(qd_mvar: f64, most: [Option<f64>; 2]) -> Network {
    let kinds = [BusKind::Slack, BusKind::Load, BusKind::Voltage, BusKind::Voltage];
    Network {
        buses: (1..)
            .zip(kinds)
            .map(|(id, kind)| bus(id, kind, 0.0, if id == 2 { qd_mvar } else { 0.0 }))
            .collect(),
        corridors: [1, 3, 4].map(|from| corridor(from, 2, 0.0, 0.1)).into(),
        units: vec![unit(1, 0.0), regulating(3, 2, 75.0, most[0]), regulating(4, 2, 25.0, most[1])],
        ..Network::default()
    }
}

/// What a plant that makes `q` delivers to a bus at 1 p.u.: with `V (V - 1) = q x`, it is `(V - 1) / x`.
fn delivered(q: f64) -> f64 {
    ((0.25 + 0.1 * q).sqrt() - 0.5) / 0.1
}

#[test]
fn plants_share_by_their_weights_until_one_meets_its_limit() {
    let (_, point) = solved(&Grid::new(&yard(80.0, [None; 2])).unwrap(), true);
    assert!((point.vm[1] - 1.0).abs() < 1e-12 && (point.qg[1] - 3.0 * point.qg[2]).abs() < 1e-7);
    assert!((delivered(point.qg[1]) + delivered(point.qg[2]) - 0.8).abs() < 1e-7);

    let (flow, point) = solved(&Grid::new(&yard(80.0, [Some(30.0), None])).unwrap(), true);
    assert!((point.vm[1] - 1.0).abs() < 1e-12 && (point.qg[1] - 0.3).abs() < 1e-7);
    assert!((delivered(0.3) + delivered(point.qg[2]) - 0.8).abs() < 1e-7);
    assert!(flow.is_limited(2) && !flow.is_limited(3));

    let (_, point) = solved(&Grid::new(&yard(80.0, [Some(30.0), Some(10.0)])).unwrap(), true);
    assert!(point.vm[1] < 0.97 && (point.qg[1] - 0.3).abs() < 1e-7 && (point.qg[2] - 0.1).abs() < 1e-7);
}

#[test]
fn a_plant_with_no_hold_on_its_remote_bus_holds_its_own_and_says_so() {
    // The slack stands between them; or they are in different islands.
    for reach in [1, 4] {
        let kinds = [BusKind::Slack, BusKind::Load, BusKind::Voltage, BusKind::Load];
        let network = Network {
            buses: (1..).zip(kinds).map(|(id, kind)| bus(id, kind, 10.0, 10.0)).collect(),
            corridors: vec![corridor(1, 2, 0.0, 0.1), corridor(3, reach, 0.0, 0.1)],
            units: vec![unit(1, 0.0), Unit { v_set_pu: 1.02, ..regulating(3, 2, 100.0, None) }],
            ..Network::default()
        };
        let result = power_flow(&network, &Grid::new(&network).unwrap(), FlowSettings::default(), &|| 0.0);
        assert_eq!(result.buses[2].vm_pu, 1.02);
        assert!(result.warnings.iter().any(|warning| warning.contains("bus 3 cannot regulate")));
    }
}

#[test]
fn a_plant_at_the_regulated_bus_shares_too_and_a_tie_makes_control_local() {
    let buses = || {
        vec![
            bus(1, BusKind::Slack, 0.0, 0.0),
            bus(2, BusKind::Voltage, 0.0, 60.0),
            bus(3, BusKind::Voltage, 0.0, 0.0),
        ]
    };
    let units = || vec![unit(1, 0.0), unit(2, 0.0), regulating(3, 2, 50.0, None)];
    let (_, point) =
        solved(&grid(buses(), vec![corridor(1, 2, 0.0, 0.1), corridor(3, 2, 0.0, 0.1)], units()), false);
    assert!(
        (point.qg[1] - 2.0 * point.qg[2]).abs() < 1e-7
            && (point.qg[1] + delivered(point.qg[2]) - 0.6).abs() < 1e-7
    );
    let (_, point) =
        solved(&grid(buses(), vec![corridor(1, 2, 0.0, 0.1), corridor(3, 2, 0.0, 0.0)], units()), false);
    assert_eq!(point.vm, [1.0; 3]);
}

/// Every plant either holds the voltage at its share of one level, or is at a limit that the level or the voltage asks for.
/// Where controls hunt and that fails, the flow says so, and nowhere else.
#[test]
fn random_grids_meet_the_conditions_of_control_or_say_that_they_do_not() {
    let (mut shared, mut groups, mut unsettled, mut diverged) = (0, 0, 0, 0);
    for seed in 0..200 {
        let (mut grid, mut random) = (random_grid(seed), stream(seed, 1));
        // Generator k stands at node 3k. Two in a row regulate one of the loads between them.
        for (index, generator) in grid.generators.iter_mut().enumerate().skip(1) {
            generator.regulates = Some(if index % 2 == 1 { generator.node - 1 } else { generator.node - 4 });
            (generator.v_set, generator.reactive_share) = (1.0, random.random_range(10.0..100.0));
        }
        let mut flow = AcFlow::new(&grid);
        flow.q_limits = true;
        if flow.solve(&grid, Start::Flat).is_err() {
            diverged += 1;
            continue;
        }
        let point = flow.point(&grid);
        assert_balanced(&grid, &point, true);
        let plants: Vec<_> = grid.generators.iter().zip(&point.qg).skip(1).collect();
        for group in plants.chunks(2) {
            let excess = point.vm[group[0].0.regulates.unwrap()] - 1.0;
            let free = group.iter().filter(|(unit, _)| !flow.is_limited(unit.node));
            let levels: Vec<f64> = free.map(|&(unit, q)| q / unit.reactive_share).collect();
            shared += usize::from(levels.len() == 2);
            let meets = group.iter().all(|&(unit, &q)| match levels.first() {
                Some(level) => {
                    excess.abs() < 1e-9
                        && (q - (level * unit.reactive_share).clamp(unit.qmin, unit.qmax)).abs() < 1e-6
                }
                None => (q - if excess < 0.0 { unit.qmax } else { unit.qmin }).abs() < 1e-6,
            });
            let node = group[0].0.regulates.unwrap();
            assert_eq!(flow.is_unsettled(node), !meets, "seed {seed}: node {node} is off by {excess}");
            (groups, unsettled) = (groups + 1, unsettled + usize::from(!meets));
        }
    }
    assert!(shared > 50, "{shared}");
    assert!(diverged < 10, "{diverged}");
    assert!(unsettled * 10 < groups, "{unsettled} of {groups}");
}

/// Once both plants are at their limits they are fixed injections, so the nose is that of a grid with such injections.
#[test]
fn the_pv_curve_follows_plants_to_their_limits() {
    let regulated = yard(20.0, [Some(30.0), Some(20.0)]);
    let mut fixed = regulated.clone();
    for (unit, bus) in fixed.units.iter_mut().skip(1).zip(&mut fixed.buses[2..]) {
        (unit.q_mvar, unit.regulated_bus, bus.kind) = (unit.qmax_mvar.unwrap(), None, BusKind::Load);
    }
    let [ours, theirs] = [regulated, fixed]
        .map(|own| margin(&own, &Grid::new(&own).unwrap(), &[], true).loading_factor.unwrap());
    assert!((ours - theirs).abs() < 1e-5, "{ours} for {theirs}");
}
