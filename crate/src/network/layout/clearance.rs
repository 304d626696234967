//! Pushes buses off each other, and off corridors that are not theirs.

use super::Point;
use rustc_hash::FxHashMap;

/// The least distances, in corridor lengths.
const BUS_GAP: f64 = 0.8;
const CORRIDOR_GAP: f64 = 0.4;
const MOST_ROUNDS: usize = 60;
/// Pairs of a bus and a corridor beyond which clearing them is too slow, and cannot be seen anyway.
const MOST_PAIRS: usize = 150_000;
/// A crowd is thinned a few buses at a time, so that a round stays linear.
const MOST_IN_CELL: usize = 12;
/// Turns each bus's escape from a shared spot away from the one before.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

pub fn spread(points: &mut [Point], edges: &[(usize, usize)]) {
    for round in 0..MOST_ROUNDS {
        // The last rounds are left to the buses, whose overlap is the worse fault.
        let clears = 3 * round < 2 * MOST_ROUNDS && points.len().saturating_mul(edges.len()) <= MOST_PAIRS;
        let on_corridors = clears && leave_corridors(points, edges);
        if !leave_buses(points) && !on_corridors {
            return;
        }
    }
}

/// Says whether any bus moved.
fn leave_buses(points: &mut [Point]) -> bool {
    let cell = |point: Point| [point.re, point.im].map(|value| i64::from((value / BUS_GAP).floor() as i32));
    let mut cells: FxHashMap<[i64; 2], Vec<usize>> = FxHashMap::default();
    let mut moved = false;
    for node in 0..points.len() {
        let [x, y] = cell(points[node]);
        let around = (0..9).filter_map(|step| cells.get(&[x - 1 + step % 3, y - 1 + step / 3]));
        for &other in around.flat_map(|cell| cell.iter().rev().take(MOST_IN_CELL)) {
            if let Some(push) = escape(points[node] - points[other], BUS_GAP, node) {
                points[node] += push / 2.0;
                points[other] -= push / 2.0;
                moved = true;
            }
        }
        cells.entry(cell(points[node])).or_default().push(node);
    }
    moved
}

fn leave_corridors(points: &mut [Point], edges: &[(usize, usize)]) -> bool {
    let mut moved = false;
    for &(a, b) in edges {
        for node in (0..points.len()).filter(|&node| node != a && node != b) {
            let (along, offset) = (points[b] - points[a], points[node] - points[a]);
            let share = (offset / along).re;
            if let Some(push) = (0.0..1.0)
                .contains(&share)
                .then(|| escape(offset - along * share, CORRIDOR_GAP, node))
                .flatten()
            {
                points[node] += push / 2.0;
                points[a] -= push * (1.0 - share) / 2.0;
                points[b] -= push * share / 2.0;
                moved = true;
            }
        }
    }
    moved
}

/// The move that lengthens `apart` to `gap`, if it is clearly shorter.
fn escape(apart: Point, gap: f64, node: usize) -> Option<Point> {
    let distance = apart.norm_sqr().sqrt();
    let direction =
        || if distance > 1e-9 { apart / distance } else { Point::cis(GOLDEN_ANGLE * node as f64) };
    (distance < 0.95 * gap).then(|| direction() * (gap - distance))
}
