use super::newton::Newton;
use super::*;
use crate::analysis::OperatingPoint;
use crate::network::{Bus, BusId, BusKind, Corridor, Grid, Link, Network, Unit};
use crate::numeric::linear::{Entry, Pair};
use crate::numeric::random::stream;
use num_complex::Complex64;
use rand::RngExt;

pub fn bus(id: u32, kind: BusKind, pd_mw: f64, qd_mvar: f64) -> Bus {
    Bus { id: BusId(id), kind, pd_mw, qd_mvar, ..Bus::default() }
}

pub fn corridor(from: u32, to: u32, r_pu: f64, x_pu: f64) -> Corridor {
    Corridor { from: BusId(from), to: BusId(to), r_pu, x_pu, ..Corridor::default() }
}

pub fn unit(bus: u32, p_mw: f64) -> Unit {
    Unit { bus: BusId(bus), p_mw, ..Unit::default() }
}

pub fn grid(buses: Vec<Bus>, corridors: Vec<Corridor>, units: Vec<Unit>) -> Grid {
    Grid::new(&Network { buses, corridors, units, ..Network::default() }).unwrap()
}

/// A source of 1 p.u. that feeds a load over a reactance of 0.1.
pub fn two_buses(pd_mw: f64, qd_mvar: f64) -> Grid {
    let buses = vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Load, pd_mw, qd_mvar)];
    grid(buses, vec![corridor(1, 2, 0.0, 0.1)], vec![unit(1, 0.0)])
}

/// A meshed grid with taps, phase shifters, shunts and parallel circuits.
pub fn random_grid(seed: u32) -> Grid {
    let mut random = stream(seed, 0);
    let size = random.random_range(5..25);
    let (mut buses, mut corridors, mut units) = (Vec::new(), Vec::new(), Vec::new());
    for id in 0..size {
        let kind = [BusKind::Voltage, BusKind::Load, BusKind::Load][id as usize % 3];
        let kind = if id == 0 { BusKind::Slack } else { kind };
        let (pd, qd) = (random.random_range(5.0..40.0), random.random_range(0.0..15.0));
        buses.push(Bus { gs_mw: 1.0, bs_mvar: random.random_range(-5.0..5.0), ..bus(id, kind, pd, qd) });
        if kind != BusKind::Load {
            let (qmin_mvar, qmax_mvar) = (Some(-10.0), Some(random.random_range(10.0..60.0)));
            units.push(Unit {
                v_set_pu: random.random_range(1.0..1.04),
                qmin_mvar,
                qmax_mvar,
                ..unit(id, 60.0)
            });
        }
        for to in [(id + 1) % size, (id + random.random_range(1..size)) % size] {
            let (tap, shift_deg) = if random.random_bool(0.2) { (0.98, 2.0) } else { (1.0, 0.0) };
            let plain = corridor(id, to, random.random_range(0.0..0.03), random.random_range(0.05..0.2));
            corridors.push(Corridor {
                tap,
                shift_deg,
                b_pu: 0.02,
                existing: random.random_range(1..3),
                ..plain
            });
        }
    }
    grid(buses, corridors, units)
}

pub fn solved(grid: &Grid, q_limits: bool) -> (AcFlow, OperatingPoint) {
    let mut flow = AcFlow::new(grid);
    flow.q_limits = q_limits;
    flow.solve(grid, Start::Flat).unwrap();
    let point = flow.point(grid);
    (flow, point)
}

/// Kirchhoff's law at every live node, from the branch flows rather than the admittance matrix.
pub fn assert_balanced(grid: &Grid, point: &OperatingPoint, with_reactive: bool) {
    let demand = grid.nodes.iter().zip(&point.vm).map(|(node, &vm)| {
        Complex64::new(node.pd, node.qd) * f64::from(vm > 0.0) + Complex64::new(node.gs, -node.bs) * vm * vm
    });
    let mut excess: Vec<_> = demand.collect();
    for (index, generator) in grid.generators.iter().enumerate() {
        excess[generator.node] -= Complex64::new(point.pg[index], point.qg[index]);
    }
    for (line, flow) in grid.lines.iter().zip(&point.flows) {
        excess[line.from] += flow.from * f64::from(line.circuits);
        excess[line.to] += flow.to * f64::from(line.circuits);
    }
    assert!(excess.iter().all(|s| s.re.abs() < 1e-7 && (!with_reactive || s.im.abs() < 1e-7)), "{excess:?}");
}

#[test]
fn two_buses_match_the_closed_form() {
    // V^4 + (2 Q x - 1) V^2 + x^2 (P^2 + Q^2) = 0, and sin(angle) = -P x / V.
    let (_, point) = solved(&two_buses(200.0, 100.0), false);
    let vm = f64::sqrt(0.4 + f64::sqrt(0.16 - 0.05));
    assert!((point.vm[1] - vm).abs() < 1e-8 && (point.va[1] + (0.2 / vm).asin()).abs() < 1e-8);
    assert!((point.pg[0] - 2.0).abs() < 1e-7);
}

#[test]
fn load_beyond_the_nose_diverges_and_spares_the_warm_start() {
    let (light, heavy) = (two_buses(200.0, 0.0), two_buses(510.0, 0.0));
    let (mut flow, _) = solved(&light, false);
    assert!(matches!(flow.solve_from_any_start(&heavy), Err(Diverged::Mismatch { node: 1, .. })));
    flow.solve(&light, Start::Warm).unwrap();
    assert_eq!(flow.iterations(), 0);
}

#[test]
fn jacobian_matches_finite_differences() {
    let grid = random_grid(1);
    let mut newton: Newton = solved(&grid, false).0.newton;
    newton.nodes.iter_mut().for_each(|node| node.applies = Pair::splat(1.0));
    newton.evaluate();
    for (column, lane) in (0..grid.nodes.len()).flat_map(|column| [(column, 0), (column, 1)]) {
        let direction = Pair::new(f64::from(1 - lane), f64::from(lane));
        let [ahead, behind] = [1e-6, -1e-6].map(|length| {
            let mut moved = newton.clone();
            moved.step.fill(Pair::default());
            moved.step[column] = direction * Pair::splat(length);
            moved.advance();
            moved.evaluate();
            moved.nodes
        });
        for row in newton.admittance.row(column).iter().map(|mutual| mutual.column as usize).chain([column]) {
            let exact = newton.jacobian.values[newton.jacobian.pattern().slot(row, column)].apply(direction);
            let error = (ahead[row].power - behind[row].power) * Pair::splat(0.5e6) - exact;
            assert!(error.get().iter().all(|error| error.abs() < 1e-6), "({row}, {column}): {error:?}");
        }
    }
}

#[test]
fn prepared_solvers_follow_changes_of_circuits_and_impedance() {
    for seed in 0..30 {
        let mut grid = random_grid(seed);
        let (mut ac, mut dc) = (solved(&grid, false).0, DcFlow::new(&grid));
        for line in [0, 3, 4, 7] {
            grid.lines[line].circuits = 0;
            grid.lines[line + 1].x *= 0.7;
            ac.solve(&grid, Start::Warm).unwrap();
            assert_balanced(&grid, &ac.point(&grid), true);
            dc.solve(&grid).unwrap();
            assert_balanced(&grid, &dc.point(&grid), false);
        }
    }
}

#[test]
fn reactive_limits_end_in_a_consistent_state() {
    let mut limited = 0;
    for seed in 0..60 {
        let grid = random_grid(seed);
        let (flow, point) = solved(&grid, true);
        assert_balanced(&grid, &point, true);
        for (unit, &q) in grid.generators.iter().zip(&point.qg).skip(1) {
            let above = point.vm[unit.node] - unit.v_set;
            assert!(q > unit.qmin - 1e-7 && q < unit.qmax + 1e-7);
            assert!(
                above < 1e-7 || q < unit.qmin + 1e-7,
                "seed {seed}: a high voltage needs the lower limit"
            );
            assert!(
                above > -1e-7 || q > unit.qmax - 1e-7,
                "seed {seed}: a low voltage needs the upper limit"
            );
            limited += u32::from(flow.is_limited(unit.node));
        }
    }
    assert!(limited > 30);
}

#[test]
fn bus_returns_to_voltage_control_once_its_neighbour_gives_up() {
    // Bus 2 pushes against bus 3, and both pass a limit. With bus 2 at its limit, bus 3 can cope.
    let buses = [BusKind::Slack, BusKind::Voltage, BusKind::Voltage];
    let buses = buses.into_iter().zip(1..).map(|(kind, id)| bus(id, kind, 0.0, 0.0)).collect();
    let pushing = Unit { v_set_pu: 1.05, qmax_mvar: Some(10.0), ..unit(2, 0.0) };
    let units = vec![unit(1, 0.0), pushing, Unit { qmin_mvar: Some(-30.0), ..unit(3, 0.0) }];
    let grid = grid(buses, vec![corridor(1, 3, 0.0, 0.1), corridor(2, 3, 0.0, 0.1)], units);
    let (flow, point) = solved(&grid, true);
    assert!(flow.is_limited(1) && !flow.is_limited(2));
    assert_eq!(point.vm[2], 1.0);
}

#[test]
fn units_on_one_bus_share_reactive_power_by_range() {
    let shares = |ranges: [(Option<f64>, Option<f64>); 2]| {
        let units = ranges.map(|(qmin_mvar, qmax_mvar)| Unit { qmin_mvar, qmax_mvar, ..unit(1, 0.0) });
        let point = solved(&grid(vec![bus(1, BusKind::Slack, 0.0, 40.0)], vec![], units.into()), true).1;
        point.qg.iter().map(|q| (q * 1e8).round() / 1e6).collect::<Vec<_>>()
    };
    assert_eq!(shares([(Some(0.0), Some(20.0)), (Some(-10.0), Some(70.0))]), [10.0, 30.0]);
    assert_eq!(shares([(Some(5.0), Some(5.0)), (Some(15.0), Some(15.0))]), [15.0, 25.0]);
    assert_eq!(shares([(Some(5.0), Some(9.0)), (None, None)]), [5.0, 35.0]);
}

#[test]
fn each_island_has_a_reference_or_goes_dark() {
    let kinds = [BusKind::Slack, BusKind::Voltage, BusKind::Voltage, BusKind::Load, BusKind::Voltage];
    let buses = kinds.into_iter().zip(1..).map(|(kind, id)| bus(id, kind, 10.0, 0.0)).collect();
    let sized = |at, mw| Unit { pmax_mw: Some(mw), ..unit(at, 0.0) };
    let corridors = vec![corridor(1, 2, 0.0, 0.1), corridor(2, 3, 0.0, 0.1), corridor(4, 5, 0.0, 0.1)];
    let mut grid = grid(buses, corridors, vec![sized(2, 50.0), sized(3, 80.0), sized(5, 0.0)]);
    let (mut flow, point) = solved(&grid, false);
    assert_eq!(flow.supply().roles, [Role::Load, Role::Voltage, Role::Reference, Role::Dark, Role::Dark]);
    assert_eq!(point.shed, [0.0, 0.0, 0.0, 0.1, 0.1]);
    assert_balanced(&grid, &point, true);

    grid.lines.iter_mut().for_each(|line| line.circuits = 0);
    flow.solve(&grid, Start::Warm).unwrap();
    assert_eq!(flow.point(&grid).shed, [0.1, 0.0, 0.0, 0.1, 0.1]);
}

#[test]
fn dc_flow_honours_taps_shifts_and_the_slack_angle() {
    // b = 10 and 1 / (0.1 * 1.25) = 8, so 10 d + 8 (d - 0.1) = 1 gives d = 0.1.
    let buses =
        vec![Bus { va_deg: 30.0, ..bus(7, BusKind::Slack, 0.0, 0.0) }, bus(3, BusKind::Load, 100.0, 0.0)];
    let shifter = Corridor { tap: 1.25, shift_deg: 0.1f64.to_degrees(), ..corridor(7, 3, 0.0, 0.1) };
    let grid = grid(buses, vec![corridor(7, 3, 0.0, 0.1), shifter], vec![unit(7, 0.0)]);
    let mut flow = DcFlow::new(&grid);
    flow.solve(&grid).unwrap();
    let point = flow.point(&grid);
    assert!((point.va[1] - (30f64.to_radians() - 0.1)).abs() < 1e-12);
    assert!((point.flows[0].from.re - 1.0).abs() < 1e-12 && point.flows[1].from.re.abs() < 1e-12);
}

#[test]
fn negative_reactance_and_ties_are_accepted() {
    // The reactances at bus 2 cancel, which leaves a zero pivot. A tie shorts the line 3-4.
    let buses = (1..=5).map(|id| bus(id, if id == 1 { BusKind::Slack } else { BusKind::Load }, 10.0, 2.0));
    let corridors = [(1, 2, 0.1), (2, 3, -0.1), (3, 4, 0.0), (3, 4, 0.2), (4, 5, 0.1), (5, 1, 0.3)];
    let corridors = corridors.map(|(from, to, x)| corridor(from, to, 0.0, x));
    let grid = grid(buses.collect(), corridors.into(), vec![unit(1, 0.0)]);
    assert_balanced(&grid, &solved(&grid, false).1, true);
    let mut dc = DcFlow::new(&grid);
    dc.solve(&grid).unwrap();
    assert_balanced(&grid, &dc.point(&grid), false);
}

fn report(network: &Network, settings: FlowSettings) -> FlowResult {
    power_flow(network, &Grid::new(network).unwrap(), settings, &|| 0.0)
}

#[test]
fn ties_carry_what_their_buses_need() {
    // Bus 2 draws 30 MW over two ties from bus 1, and passes 20 MW on to bus 3.
    let buses = vec![
        bus(1, BusKind::Slack, 5.0, 0.0),
        bus(2, BusKind::Load, 10.0, 8.0),
        bus(3, BusKind::Load, 20.0, 0.0),
    ];
    let corridors = vec![Corridor { existing: 2, ..corridor(2, 1, 0.0, 0.0) }, corridor(2, 3, 0.0, 0.1)];
    let network = Network { buses, corridors, units: vec![unit(1, 0.0)], ..Network::default() };
    let [first, second, line] = &report(&network, FlowSettings::default()).branches[..] else { panic!() };
    assert_eq!(first, second);
    assert!((first.p_from_mw + 15.0).abs() < 1e-6);
    assert!((2.0 * first.q_to_mvar - 8.0 - line.q_from_mvar).abs() < 1e-6);
}

#[test]
fn outages_report_divergence_and_unserved_load() {
    // One circuit of 1-2 carries at most 250 MW, and 2-3 is a bridge.
    let buses = vec![
        bus(1, BusKind::Slack, 0.0, 0.0),
        bus(2, BusKind::Load, 300.0, 0.0),
        bus(3, BusKind::Load, 7.0, 0.0),
    ];
    let corridors = vec![Corridor { existing: 2, ..corridor(1, 2, 0.0, 0.2) }, corridor(2, 3, 0.0, 0.1)];
    let network = Network { buses, corridors, units: vec![unit(1, 0.0)], ..Network::default() };
    let settings = FlowSettings { outages: crate::study::Security::Circuit, ..FlowSettings::default() };
    let [doubled, bridge] = &report(&network, settings).outages[..] else { panic!() };
    assert_eq!((doubled.status, doubled.min_vm_pu), (FlowStatus::Diverged, None));
    assert!((bridge.unserved_mw.unwrap() - 7.0).abs() < 1e-9);
}

#[test]
fn a_link_holds_its_voltage_only_where_no_unit_does() {
    let network = Network {
        buses: vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Load, 50.0, 0.0)],
        corridors: vec![corridor(1, 2, 0.0, 0.1)],
        units: vec![Unit { v_set_pu: 1.04, ..unit(1, 0.0) }],
        links: vec![Link { from: BusId(1), to: BusId(2), v_set_pu: [1.0, 1.02], ..Link::default() }],
        ..Network::default()
    };
    let grid = Grid::new(&network).unwrap();
    let mut flow = AcFlow::new(&grid);
    flow.solve(&grid, Start::Flat).unwrap();
    assert_eq!(flow.vm(), [1.04, 1.02]);
}
