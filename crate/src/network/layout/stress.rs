//! Stress minimisation by stochastic gradient descent, after Zheng, Pawar and Goodman: each spring
//! pulls two buses towards their distance through the network.

use super::{Graph, Point};
use crate::numeric::random::{Random, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

/// About how many springs there may be. A small network has one for every pair of buses.
const MOST_SPRINGS: usize = 400_000;
const FEWEST_PIVOTS: usize = 12;
/// A bus's neighbours are sprung to this many of each other.
const MOST_SIBLINGS: usize = 6;
const SWEEPS: i32 = 30;
/// The last sweep's step, for a spring of length 1.
const LAST_STEP: f64 = 0.05;
/// Small networks are laid out several times, since one attempt may end with a twist.
const MOST_ATTEMPTS: usize = 8;

struct Spring {
    node: u32,
    other: u32,
    length: f32,
    /// How many buses `other` stands for.
    weight: f32,
}

pub fn embed(graph: &Graph) -> Vec<Point> {
    let mut random = stream(0, 1);
    let mut springs = springs(graph);
    let attempts = (MOST_SPRINGS / 2 / springs.len().max(1)).clamp(1, MOST_ATTEMPTS);
    let drawings = (0..attempts).map(|_| {
        springs.shuffle(&mut random);
        let points = relax(graph.0.len(), &springs, &mut random);
        (stress(&points, &springs), points)
    });
    levelled(drawings.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default())
}

/// Every bus is sprung to its neighbours, and to pivots that are spread over the network and each
/// stand for the buses nearest to them.
fn springs(graph: &Graph) -> Vec<Spring> {
    let nodes = graph.0.len();
    let mut nearest = vec![(f64::INFINITY, 0); nodes];
    let mut pivots: Vec<(usize, Vec<f64>)> = Vec::new();
    for index in 0..(MOST_SPRINGS / nodes.max(1)).max(FEWEST_PIVOTS).min(nodes) {
        let pivot = (0..nodes).max_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0)).unwrap_or(0);
        let distances = graph.distances(pivot);
        for (nearest, &distance) in nearest.iter_mut().zip(&distances).filter(|(nearest, d)| **d < nearest.0)
        {
            *nearest = (distance, index);
        }
        pivots.push((pivot, distances));
    }
    let mut regions = vec![Vec::new(); pivots.len()];
    nearest.iter().for_each(|&(distance, pivot)| regions[pivot].push(distance));

    let spring = |node: usize, other: usize, length: f64, weight: usize| Spring {
        node: node as u32,
        other: other as u32,
        length: length as f32,
        weight: weight as f32,
    };
    let mut springs = Vec::new();
    for ((pivot, distances), region) in pivots.iter().zip(&mut regions) {
        region.sort_by(f64::total_cmp);
        for (node, &length) in distances.iter().enumerate().filter(|(node, _)| node != pivot) {
            springs.push(spring(node, *pivot, length, region.partition_point(|&near| near <= length / 2.0)));
        }
    }
    for (node, around) in graph.0.iter().enumerate().filter(|_| pivots.len() < nodes) {
        for (index, &(first, length)) in around.iter().enumerate() {
            springs.push(spring(node, first, length, 1));
            for &(second, further) in around[index + 1..].iter().take(MOST_SIBLINGS) {
                springs.extend([
                    spring(first, second, length + further, 1),
                    spring(second, first, length + further, 1),
                ]);
            }
        }
    }
    springs
}

/// The step falls from one that satisfies even the longest spring at once.
fn relax(nodes: usize, springs: &[Spring], random: &mut Random) -> Vec<Point> {
    let mut points: Vec<Point> = (0..nodes).map(|_| Point::new(random.random(), random.random())).collect();
    let first_step = springs.iter().map(|spring| f64::from(spring.length).powi(2)).fold(1.0, f64::max);
    for sweep in 0..SWEEPS {
        let step = first_step * (LAST_STEP / first_step).powf(f64::from(sweep) / f64::from(SWEEPS - 1));
        for spring in springs {
            let (length, apart) =
                (f64::from(spring.length), points[spring.node as usize] - points[spring.other as usize]);
            let share = (step * f64::from(spring.weight) / (length * length)).min(1.0) / 2.0;
            points[spring.node as usize] +=
                apart * (share * (length / apart.norm_sqr().sqrt().max(1e-9) - 1.0));
        }
    }
    points
}

fn stress(points: &[Point], springs: &[Spring]) -> f64 {
    let strain = |spring: &Spring| {
        (points[spring.node as usize] - points[spring.other as usize]).norm() / f64::from(spring.length) - 1.0
    };
    springs.iter().map(|spring| strain(spring).powi(2)).sum()
}

/// Turns the drawing so that its long axis lies across the screen. The sum of the squared points
/// has twice that axis's angle.
fn levelled(points: Vec<Point>) -> Vec<Point> {
    let centre = points.iter().sum::<Point>() / points.len() as f64;
    let axis = points.iter().map(|point| (point - centre).powi(2)).sum::<Point>().arg() / 2.0;
    points.iter().map(|point| (point - centre) * Point::cis(-axis)).collect()
}
