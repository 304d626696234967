//! Random paths of every load through the stages.
//!
//! A load's departure from its mean, as a share of that mean, follows
//! `d_t = persistence d_(t-1) + deviation (sqrt(c) e + sqrt(1 - c) e_bus)`, where `c` is the correlation
//! and each `e` is a new standard normal number. No load changes its sign.

use super::Scenario;
use crate::network::{Grid, Network};
use crate::numeric::random::{Random, stream};
use crate::study::Uncertainty;
use rand::RngExt;
use std::f64::consts::TAU;

/// The tree's random stream. Each fresh path has one of its own, after this.
const TREE_STREAM: u32 = 1 << 31;

/// A path lists each load's departure from its mean in p.u., stage by stage.
#[derive(Clone, Debug, PartialEq)]
pub struct Sampler {
    pub settings: Uncertainty,
    pub(super) nodes: usize,
    /// The nodes that have load, each with its deviation as a share.
    pub(super) loads: Vec<(usize, f64)>,
    /// By stage and load.
    pub(super) means: Vec<Vec<f64>>,
}

impl Sampler {
    /// `grids` are the network at each stage's forecast demand.
    pub fn new(settings: &Uncertainty, network: &Network, grids: &[&Grid]) -> Self {
        // By node: load and deviation in MW.
        let mut stored = vec![[0.0; 2]; grids[0].nodes.len()];
        for (bus, node) in network.buses.iter().zip(&grids[0].node_of_bus) {
            let Some(node) = *node else { continue };
            let own = settings.bus_deviations.iter().find(|own| own.bus == bus.id);
            stored[node][0] += bus.pd_mw.abs();
            stored[node][1] += own.map_or(settings.deviation * bus.pd_mw.abs(), |own| own.mw);
        }
        let loaded = stored.iter().enumerate().filter(|&(node, _)| grids[0].nodes[node].pd != 0.0);
        let loads: Vec<_> = loaded.map(|(node, [load, deviation])| (node, deviation / load)).collect();
        let means = grids.iter().map(|grid| loads.iter().map(|&(node, _)| grid.nodes[node].pd).collect());
        Self { settings: settings.clone(), nodes: stored.len(), means: means.collect(), loads }
    }

    /// A path that played no part in choosing the scenarios.
    pub fn fresh(&self, number: u32) -> Scenario {
        let mut random = stream(self.settings.seed, (TREE_STREAM + 1).wrapping_add(number));
        let mut path = vec![0.0; self.width()];
        (0..self.means.len()).for_each(|stage| self.draw(&mut path, stage, &mut random));
        self.scenario(&path, 1.0)
    }

    /// By stage: a scenario's total demand.
    pub fn demand(&self, scenario: &Scenario) -> Vec<f64> {
        let total = |(means, load): (&Vec<f64>, &Vec<f64>)| {
            means.iter().zip(&self.loads).map(|(mean, &(node, _))| mean * load[node]).sum()
        };
        self.means.iter().zip(&scenario.load).map(total).collect()
    }

    /// The numbers in one path.
    pub(super) fn width(&self) -> usize {
        self.means.len() * self.loads.len()
    }

    /// All paths, end to end. Neighbours share their past, and part ways at the same rate in every stage.
    pub(super) fn tree(&self) -> Vec<f32> {
        let (paths, stages) = (self.settings.paths as usize, self.means.len());
        let mut random = stream(self.settings.seed, TREE_STREAM);
        // By stage: how many branches it has, and the one that the path is on.
        let count = |stage: usize| (paths as f64).powf((stage + 1) as f64 / stages as f64).round() as u64;
        let mut branches: Vec<_> = (0..stages).map(|stage| (count(stage), None)).collect();
        let (mut tree, mut path) = (Vec::with_capacity(paths * self.width()), vec![0.0; self.width()]);
        for index in 0..paths as u64 {
            let mut has_parted = false;
            for (stage, (count, branch)) in branches.iter_mut().enumerate() {
                let now = index * *count / paths as u64;
                has_parted |= branch.replace(now) != Some(now);
                if has_parted {
                    self.draw(&mut path, stage, &mut random);
                }
            }
            tree.extend(&path);
        }
        tree
    }

    pub(super) fn scenario(&self, path: &[f32], probability: f64) -> Scenario {
        let mut scenario = Scenario { probability, ..Scenario::certain(self.means.len(), self.nodes) };
        let places =
            (0..self.means.len()).flat_map(|stage| (0..self.loads.len()).map(move |load| (stage, load)));
        for ((stage, load), &departure) in places.zip(path) {
            let multiple = 1.0 + f64::from(departure) / self.means[stage][load];
            scenario.load[stage][self.loads[load].0] = multiple.max(0.0);
        }
        scenario
    }

    /// Draws one stage of a path, given the stage before.
    fn draw(&self, path: &mut [f32], stage: usize, random: &mut Random) {
        let Uncertainty { correlation, persistence, never_falls, .. } = self.settings;
        let common = correlation.sqrt() * normal(random);
        for (load, &(_, deviation)) in self.loads.iter().enumerate() {
            let (place, mean) = (stage * self.loads.len() + load, self.means[stage][load]);
            let mut share = deviation * (common + (1.0 - correlation).sqrt() * normal(random));
            let mut least = -1.0;
            if let Some(before) = stage.checked_sub(1).map(|stage| self.means[stage][load]) {
                let departure = f64::from(path[place - self.loads.len()]);
                share += persistence * departure / before;
                least += if never_falls { (before + departure) / mean } else { 0.0 };
            }
            path[place] = (share.max(least) * mean) as f32;
        }
    }
}

/// A standard normal number, by Box and Muller's transform.
fn normal(random: &mut Random) -> f64 {
    (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (TAU * random.random::<f64>()).cos()
}
