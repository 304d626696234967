//! What the tests of DC planning share.

mod assessment;
mod large;
mod search;

use crate::formats::builtin;
use crate::network::{Bus, BusId, Corridor, CostCurve, Network, Unit};
use crate::numeric::random;
use crate::planning::evaluate::CheckResult;
use crate::planning::problem::{Model, parse_plan};
use crate::planning::{self, Quiet};
use crate::study::{Physics, Security, Study};
use rand::RngExt;

/// The proven optima of the standard cases, from HiGHS: case, dispatch, security, cost and one plan.
const OPTIMA: [(&str, &str, Security, f64, &str); 14] = [
    ("garver", "free", Security::None, 110.0, "3-5 4-6x3"),
    ("garver", "fixed", Security::None, 200.0, "2-6x4 3-5 4-6x2"),
    ("garver", "free", Security::Circuit, 180.0, "2-3 2-6 3-5x2 4-6x3"),
    ("garver", "fixed", Security::Circuit, 298.0, "2-6x4 3-5x2 3-6 4-6x3"),
    ("garver", "free", Security::Corridor, 252.0, "2-3 2-5 2-6x2 3-5 4-6x2 5-6"),
    ("ieee24", "free", Security::None, 152.0, "6-10 7-8x2 10-12 14-16"),
    ("ieee24", "G1", Security::None, 390.0, "1-5 3-24 6-10 7-8x2 14-16 15-24 16-17x2 16-19 17-18x2"),
    ("ieee24", "G2", Security::None, 392.0, "1-5 3-24 6-10 7-8 10-12 14-16 15-24 16-17x2 17-18x2"),
    ("ieee24", "G3", Security::None, 218.0, "6-10 7-8x2 10-12 14-16 16-17 20-23"),
    ("ieee24", "G4", Security::None, 342.0, "3-24 6-10 7-8x2 9-11 10-12 14-16x2 16-17"),
    ("ieee24", "free", Security::Circuit, 441.0, "1-5 3-24 4-9 6-10x2 7-8x2 10-11 11-13 14-16 15-24 16-17"),
    ("south46", "free", Security::None, 72.870, "2-5 5-6x2 13-20 20-21x2 20-23 42-43 46-6"),
    (
        "south46",
        "fixed",
        Security::None,
        154.420,
        "5-6x2 19-25 20-21 24-25x2 26-29x3 28-30 29-30x2 31-32 42-43x2 46-6",
    ),
    (
        "colombia93",
        "free",
        Security::None,
        562.417,
        "43-88x2 15-18 30-65 30-72 55-57 55-84 56-57 55-62 27-64 27-29 50-54 62-73 54-56 72-73 19-82x2 \
         82-85 68-86",
    ),
];

fn case(name: &str, dispatch: &str, security: Security) -> Study {
    let mut study = builtin(name).unwrap();
    study.operation.dispatch = dispatch.into();
    study.criteria.security = security;
    study
}

fn check(study: &Study, plan: &str) -> CheckResult {
    let plan = parse_plan(plan, &study.network).unwrap();
    planning::check(&Model::new(study).unwrap(), &plan, &Quiet::default()).unwrap()
}

fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs().max(1.0), "{found} for {expected}");
}

/// A unit of 200 MW at 10 $/MWh on bus 1, and 100 MW of load on bus 2 behind circuits of 80 MW.
fn two_buses(existing: u32) -> Study {
    let bus = |id, pd_mw| Bus { id: BusId(id), pd_mw, ..Bus::default() };
    let (from, to, rating_mva) = (BusId(1), BusId(2), Some(80.0));
    let cost = Some(CostCurve::linear(10.0));
    let network = Network {
        buses: vec![bus(1, 0.0), bus(2, 100.0)],
        corridors: vec![Corridor {
            from,
            to,
            existing,
            max_new: 2,
            cost: 50.0,
            x_pu: 0.1,
            rating_mva,
            ..Corridor::default()
        }],
        units: vec![Unit { bus: from, pmax_mw: Some(200.0), cost, ..Unit::default() }],
        ..Network::default()
    };
    Study { physics: Physics::Dc, ..Study::of(network) }
}

/// Five buses with islands, parallel corridors, taps, shifts, angle limits and negative reactances.
fn random_study(seed: u32) -> Study {
    let random = &mut random::stream(seed, 0);
    let mut study = two_buses(0);
    let network = &mut study.network;
    network.buses = (1..=5)
        .map(|id| Bus { id: BusId(id), pd_mw: f64::from(random.random_range(0..4) * 20), ..Bus::default() })
        .collect();
    network.units = [1, 2]
        .map(|id| Unit {
            bus: BusId(id),
            pmax_mw: Some(200.0),
            p_mw: 50.0,
            cost: Some(CostCurve::Polynomial(vec![0.01, f64::from(10 * id), 3.0])),
            ..Unit::default()
        })
        .into();
    network.corridors = (0..8)
        .map(|index| {
            let from = index % 5;
            Corridor {
                from: BusId(from + 1),
                to: BusId((from + random.random_range(1..5)) % 5 + 1),
                existing: random.random_range(0..2),
                max_new: [0, 1, 1, 2][random.random_range(0..4)],
                cost: random.random_range(10..40).into(),
                r_pu: 0.02,
                x_pu: if random.random_bool(0.05) { -0.037 } else { random.random_range(0.1..0.5) },
                rating_mva: random.random_bool(0.9).then(|| f64::from(random.random_range(3..8) * 20)),
                tap: if random.random_bool(0.2) { 1.05 } else { 1.0 },
                shift_deg: if random.random_bool(0.1) { 3.0 } else { 0.0 },
                angle_max_deg: random.random_bool(0.1).then_some(8.0),
                ..Corridor::default()
            }
        })
        .collect();
    study.criteria.security = [Security::None, Security::Circuit, Security::Corridor][seed as usize % 3];
    if seed % 4 == 3 {
        study.operation.dispatch = "fixed".into();
    }
    study
}
