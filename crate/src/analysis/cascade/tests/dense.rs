//! The default DC rule written out plainly, circuit by circuit, in MW, on dense matrices.

use super::{assert_close, follow, random_network, simulator};
use crate::analysis::cascade::Start;
use crate::network::{BusId, Network};
use crate::study::{CascadeSettings, Physics};
use nalgebra::{DMatrix, DVector};

struct Dense<'a> {
    network: &'a Network,
    /// The corridor of each closed circuit.
    circuits: Vec<usize>,
    loads: Vec<f64>,
    outputs: Vec<f64>,
}

fn index(bus: BusId) -> usize {
    bus.0 as usize - 1
}

impl Dense<'_> {
    /// Each bus takes the lowest number that it is connected to.
    fn islands(&self) -> Vec<usize> {
        let mut island: Vec<usize> = (0..self.loads.len()).collect();
        for _ in 0..island.len() {
            for line in self.circuits.iter().map(|&corridor| &self.network.corridors[corridor]) {
                let lowest = island[index(line.from)].min(island[index(line.to)]);
                (island[index(line.from)], island[index(line.to)]) = (lowest, lowest);
            }
        }
        island
    }

    fn balance(&mut self) {
        let (island, units) = (self.islands(), &self.network.units);
        for own in 0..island.len() {
            let buses: Vec<usize> = (0..island.len()).filter(|&bus| island[bus] == own).collect();
            let inside: Vec<usize> =
                (0..units.len()).filter(|&unit| island[index(units[unit].bus)] == own).collect();
            let pmax = |unit: usize| units[unit].pmax_mw.unwrap();
            let demand: f64 = buses.iter().map(|&bus| self.loads[bus]).sum();
            let capacity: f64 = inside.iter().map(|&unit| pmax(unit)).sum();
            let output: f64 = inside.iter().map(|&unit| self.outputs[unit]).sum();
            if demand > capacity {
                inside.iter().for_each(|&unit| self.outputs[unit] = pmax(unit));
                buses.iter().for_each(|&bus| self.loads[bus] *= capacity / demand);
            } else if demand > output {
                let share = (demand - output) / (capacity - output);
                inside
                    .iter()
                    .for_each(|&unit| self.outputs[unit] += share * (pmax(unit) - self.outputs[unit]));
            } else if output > 0.0 {
                inside.iter().for_each(|&unit| self.outputs[unit] *= demand / output);
            }
        }
    }

    fn overloaded(&self) -> Vec<usize> {
        let (size, island, network) = (self.loads.len(), self.islands(), self.network);
        let (mut matrix, mut power) = (DMatrix::zeros(size, size), -DVector::from_vec(self.loads.clone()));
        network.units.iter().zip(&self.outputs).for_each(|(unit, output)| power[index(unit.bus)] += output);
        let parts = |corridor: usize| {
            let line = &network.corridors[corridor];
            (index(line.from), index(line.to), 100.0 / (line.x_pu * line.tap), line.shift_deg.to_radians())
        };
        for (from, to, b, shift) in self.circuits.iter().map(|&corridor| parts(corridor)) {
            for (here, there, sign) in [(from, to, 1.0), (to, from, -1.0)] {
                matrix[(here, here)] += b;
                matrix[(here, there)] -= b;
                power[here] += sign * b * shift;
            }
        }
        (0..size).filter(|&bus| island[bus] == bus).for_each(|bus| matrix[(bus, bus)] += 1.0);
        let angles = matrix.lu().solve(&power).unwrap();
        let is_overloaded = |&corridor: &usize| {
            let (from, to, b, shift) = parts(corridor);
            let is_live = network.units.iter().any(|unit| island[index(unit.bus)] == island[from]);
            let rating = network.corridors[corridor].rating_mva;
            is_live && rating.is_some_and(|rating| (b * (angles[from] - angles[to] - shift)).abs() > rating)
        };
        self.circuits.iter().copied().filter(is_overloaded).collect()
    }
}

/// What opens in each step, and the load lost so far.
fn cascade(network: &Network, trigger: &[usize]) -> Vec<(Vec<usize>, f64)> {
    let corridors = network.corridors.iter().enumerate();
    let mut dense = Dense {
        network,
        circuits: corridors.flat_map(|(index, corridor)| vec![index; corridor.existing as usize]).collect(),
        loads: network.buses.iter().map(|bus| bus.pd_mw).collect(),
        outputs: network.units.iter().map(|unit| unit.p_mw.min(unit.pmax_mw.unwrap())).collect(),
    };
    let demand: f64 = dense.loads.iter().sum();
    dense.balance();
    let (mut steps, mut opening) = (Vec::new(), trigger.to_vec());
    while !opening.is_empty() {
        for corridor in &opening {
            let place = dense.circuits.iter().position(|other| other == corridor).unwrap();
            dense.circuits.remove(place);
        }
        dense.balance();
        steps.push((
            std::mem::replace(&mut opening, dense.overloaded()),
            demand - dense.loads.iter().sum::<f64>(),
        ));
    }
    steps
}

#[test]
fn the_sparse_cascade_agrees_step_by_step() {
    let (rules, mut long) = (CascadeSettings::default(), 0);
    for seed in 0..120 {
        let network = random_network(seed);
        let mut simulator = simulator(&network, Physics::Dc, Start::Given, &rules);
        for line in 1..network.corridors.len() {
            let (steps, expected) =
                (follow(&mut simulator, &[line - 1, line]), cascade(&network, &[line - 1, line]));
            assert_eq!(steps.len(), expected.len(), "seed {seed}, line {line}");
            for (step, (opened, shed_mw)) in steps.iter().zip(expected) {
                assert_eq!(step.opened, opened, "seed {seed}, line {line}");
                assert_close(&[step.shed_mw], &[shed_mw], 1e-5);
            }
            long += usize::from(steps.len() >= 4);
        }
    }
    assert!(long > 50, "only {long} cascades were long enough to tell");
}
