//! Prices, rents and binding limits, against figures worked by hand.

use super::assert_near;
use crate::analysis::cascade::tests::network;
use crate::analysis::dispatch::{OpfResult, OpfStatus, least_cost};
use crate::network::{BusId, CostCurve, Grid, Link, Network};
use crate::study::Physics;

fn priced(mut network: Network, prices: &[f64]) -> Network {
    for (unit, &price) in network.units.iter_mut().zip(prices) {
        unit.cost = Some(CostCurve::linear(price));
    }
    for corridor in &mut network.corridors {
        (corridor.r_pu, corridor.x_pu, corridor.b_pu) = (0.0, 0.1, 0.0);
    }
    network.buses.iter_mut().for_each(|bus| bus.qd_mvar = 0.0);
    network
}

fn solve(network: &Network, physics: Physics) -> OpfResult {
    let grid = Grid::new(network).unwrap();
    let result = OpfResult::under(physics, network, &grid, least_cost(&grid, physics, 10));
    assert_eq!(result.status, OpfStatus::Solved, "{}", result.summary);
    result
}

fn prices(result: &OpfResult) -> Vec<f64> {
    result.buses.iter().flat_map(|bus| bus.price).collect()
}

fn money(result: &OpfResult) -> [f64; 3] {
    let settlement = result.settlement.as_ref().unwrap();
    [settlement.demand_pays, settlement.units_earn, settlement.congestion_rent]
}

fn binding(result: &OpfResult) -> Vec<&str> {
    result.binding.iter().map(|limit| limit.name.as_str()).collect()
}

/// Three equal lines, units at 10 and 30 $/MWh at buses 1 and 2, and 150 MW at bus 3.
fn triangle() -> Network {
    let lines = [(1, 2, 500.0), (1, 3, 80.0), (2, 3, 500.0)];
    priced(network(&[0.0, 0.0, 150.0], &lines, &[(1, 0.0, 400.0), (2, 0.0, 400.0)]), &[10.0, 30.0])
}

/// 1-3 carries (2 g1 + g2) / 3 = 80, so g = (90, 60). One more MW at bus 3 takes 2 from bus 2 and -1 from bus 1.
#[test]
fn a_loop_prices_its_load_above_every_unit() {
    let result = solve(&triangle(), Physics::Dc);
    assert_near(&prices(&result), &[10.0, 30.0, 50.0], 1e-9);
    let rents: Vec<f64> = result.branches.iter().map(|branch| branch.rent).collect();
    assert_near(&rents, &[10.0 * 20.0, 80.0 * 40.0, 70.0 * 20.0], 1e-9);
    assert_near(&money(&result), &[7500.0, 2700.0, 4800.0], 1e-9);
    assert_eq!(binding(&result), ["Rating of 1-3"]);
    assert_eq!((result.binding[0].corridor, result.binding[0].limit), (Some(1), 80.0));
}

#[test]
fn a_second_circuit_ends_the_rent() {
    let mut network = triangle();
    network.corridors[1].existing = 2;
    let result = solve(&network, Physics::Dc);
    assert_near(&money(&result), &[1500.0, 1500.0, 0.0], 1e-9);
    assert!(result.binding.is_empty());
    assert_eq!(result.generators.iter().map(|unit| unit.at_limit).collect::<Vec<_>>(), [None, Some("min")]);
}

fn pair(rating: f64) -> Network {
    let units = [(1, 0.0, 400.0), (2, 0.0, 400.0)];
    priced(network(&[0.0, 150.0], &[(1, 2, rating)], &units), &[10.0, 30.0])
}

/// With both ends at V, a current I = S / V opens the angle to 2 asin(I x / 2V), and P = S cos of half of that.
#[test]
fn under_ac_a_line_earns_on_its_active_power_alone() {
    let mut network = pair(80.0);
    network.buses.iter_mut().for_each(|bus| (bus.vmin_pu, bus.vmax_pu) = (1.0, 1.0));
    let sent = 80.0 * (1.0_f64 - 0.04 * 0.04).sqrt();
    let result = solve(&network, Physics::Ac);
    assert_near(&prices(&result), &[10.0, 30.0], 1e-5);
    assert_near(&money(&result), &[4500.0, 4500.0 - 20.0 * sent, 20.0 * sent], 1e-5);
    assert_eq!(binding(&result), ["Rating of 1-2"]);
}

/// The loss is r P² / V², so the sending end rises to its highest voltage.
#[test]
fn losses_leave_a_surplus_and_press_on_a_voltage_limit() {
    let mut network = pair(1000.0);
    network.corridors[0].r_pu = 0.02;
    for physics in [Physics::Ac, Physics::DcLosses] {
        let result = solve(&network, physics);
        let [pays, earn, rent] = money(&result);
        assert_near(&[pays, earn], &[150.0 * prices(&result)[1], 10.0 * result.generators[0].p_mw], 1e-5);
        // The marginal loss is twice the mean one, so the surplus is about the cost of the loss.
        assert_near(&[rent / (earn - 1500.0)], &[1.0], 0.15);
        assert_eq!(binding(&result).contains(&"Highest voltage at bus 1"), physics == Physics::Ac);
    }
}

#[test]
fn a_full_link_and_an_angle_limit_earn_rent() {
    let mut network = pair(1000.0);
    network.corridors[0].angle_max_deg = Some(0.05_f64.to_degrees());
    network.links.push(Link { from: BusId(1), to: BusId(2), pmax_mw: Some(40.0), ..Link::default() });
    let result = solve(&network, Physics::Dc);
    assert_near(&[result.branches[0].rent, result.branches[1].rent], &[50.0 * 20.0, 40.0 * 20.0], 1e-9);
    assert_near(&money(&result), &[4500.0, 2700.0, 1800.0], 1e-9);
    assert_eq!(binding(&result), ["Angle across 1-2", "Highest transfer of link 1-2"]);
}

#[test]
fn a_bus_that_no_unit_reaches_has_no_price() {
    let mut network = triangle();
    network.buses[2].pd_mw = 0.0;
    network.corridors.truncate(1);
    for physics in [Physics::Dc, Physics::Ac] {
        assert_eq!(solve(&network, physics).buses[2].price, None, "{physics:?}");
    }
}
