//! Negative loads and links stop when they are cut off from every unit.

use super::assert_near;
use crate::analysis::cascade::tests::{network, random_network};
use crate::analysis::cascade::{Opening, Simulator, Start};
use crate::analysis::dispatch::least_cost;
use crate::analysis::flow::{FlowSettings, power_flow};
use crate::analysis::opf::{Dispatched, Limit};
use crate::network::{BusId, Grid, Link, Network};
use crate::study::{CascadeSettings, Physics, Security};

/// A chain of four buses, with a unit at the first and an injection of 60 MW at the third.
fn chain() -> Network {
    network(&[0.0, 100.0, -60.0, 50.0], &[(1, 2, 0.0), (2, 3, 0.0), (3, 4, 0.0)], &[(1, 90.0, 200.0)])
}

fn breaches(network: &Network, physics: Physics) -> Vec<(Limit, f64)> {
    match least_cost(&Grid::new(network).unwrap(), physics, 10) {
        Dispatched::Solved(_) => Vec::new(),
        Dispatched::Infeasible(_, breaches) => breaches,
        Dispatched::Diverged => panic!("{physics:?} diverged"),
    }
}

#[test]
fn a_negative_load_alone_serves_nothing_and_breaks_nothing() {
    for physics in [Physics::Dc, Physics::Ac] {
        let mut network = chain();
        network.corridors[1].in_service = false;
        assert_eq!(breaches(&network, physics), [(Limit::Shed(3), 0.5)]);
        network.buses[3].pd_mw = 0.0;
        assert_eq!(breaches(&network, physics), []);
    }
}

#[test]
fn a_link_stops_when_its_sending_end_is_cut_off() {
    // Bus 3 sends 50 MW to bus 4, and has no other source than the line 2-3.
    let mut network = chain();
    network.buses[2].pd_mw = 10.0;
    network.corridors.pop();
    let (from, to) = (BusId(3), BusId(4));
    network.links.push(Link { from, to, p_mw: 50.0, pmin_mw: Some(20.0), ..Link::default() });
    for physics in [Physics::Dc, Physics::Ac] {
        let settings = FlowSettings { physics, outages: Security::Circuit, ..FlowSettings::default() };
        let flow = power_flow(&network, &Grid::new(&network).unwrap(), settings, &|| 0.0);
        let unserved = [flow.unserved_mw, flow.outages[1].unserved_mw].map(Option::unwrap);
        assert_near(&unserved, &[0.0, 60.0], 1e-9);

        let mut cut = network.clone();
        cut.corridors[1].in_service = false;
        assert_eq!(breaches(&cut, physics), [(Limit::Shed(3), 0.5), (Limit::Shed(2), 0.1)]);
    }
}

#[test]
fn a_cascade_loses_the_load_behind_a_negative_one() {
    let rules = CascadeSettings::default();
    for (physics, start) in
        [Physics::Dc, Physics::Ac].into_iter().flat_map(|p| [(p, Start::Given), (p, Start::LeastCost)])
    {
        let mut simulator = Simulator::new(Grid::new(&chain()).unwrap(), physics, start, &rules);
        assert_eq!(simulator.run(&[Opening { line: 1, count: 1 }], |_, _| {}), 50.0, "{physics:?}");
    }
}

/// The unit is set to 400 MW but can make 70, so 150 - 60 - 70 MW are shed.
#[test]
fn a_cascade_holds_units_to_their_capacity_and_sheds_no_injection() {
    let (rules, mut network) = (CascadeSettings::default(), chain());
    (network.units[0].p_mw, network.units[0].pmax_mw) = (400.0, Some(70.0));
    for physics in [Physics::Dc, Physics::Ac] {
        let simulator = Simulator::new(Grid::new(&network).unwrap(), physics, Start::Given, &rules);
        let (intact, grid) = (simulator.intact(), simulator.grid());
        assert_near(&[intact.pg[0], intact.served[2], intact.shed_mw(grid)], &[0.7, 1.0, 20.0], 1e-4);
    }
}

#[test]
fn a_cascade_s_loss_is_the_positive_demand_that_it_no_longer_serves() {
    let rules = CascadeSettings::default();
    for seed in 0..40 {
        let mut network = random_network(seed);
        network.buses.iter_mut().skip(1).step_by(3).for_each(|bus| bus.pd_mw = -0.5 * bus.pd_mw - 5.0);
        let (grid, physics) =
            (Grid::new(&network).unwrap(), if seed % 4 == 0 { Physics::Ac } else { Physics::Dc });
        let mut simulator = Simulator::new(grid.clone(), physics, Start::Given, &rules);
        for line in 0..grid.lines.len() {
            simulator.run(&[Opening { line, count: 1 }], |_, state| {
                let loads = network.buses.iter().zip(&state.served).filter(|(bus, _)| bus.pd_mw > 0.0);
                let unserved: f64 = loads.map(|(bus, served)| bus.pd_mw * (1.0 - served)).sum();
                assert_near(&[state.shed_mw(&grid)], &[unserved], 1e-5);
            });
        }
    }
}
