//! The outages that start cascades.

use crate::analysis::Outage;
use crate::network::Grid;
use crate::study::{Security, TriggerSet};

/// Some circuits of one line, opened together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    pub line: usize,
    pub count: u32,
}

/// Circuits that open at once. A line appears at most once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trigger {
    pub openings: Vec<Opening>,
    /// How many members of its set it stands for: identical circuits are simulated once.
    pub ways: u32,
}

/// The triggers of a set, in the order of the lines, made as they are asked for. `list` is the
/// study's own, of which whatever is not built is left out.
pub fn triggers<'a>(
    grid: &'a Grid,
    set: TriggerSet,
    list: &'a [Trigger],
) -> Box<dyn Iterator<Item = Trigger> + 'a> {
    let lines = grid.lines.len();
    let closed = move |first| (first..lines).filter(move |&line| grid.lines[line].is_closed());
    match set {
        TriggerSet::Circuit => Box::new(closed(0).map(|line| Trigger {
            openings: vec![Opening { line, count: 1 }],
            ways: grid.lines[line].circuits,
        })),
        TriggerSet::Corridor => {
            Box::new(Outage::all(grid, Security::Corridor).into_iter().filter_map(move |outage| {
                let openings = (0..lines).map(|line| Opening { line, count: outage.removes(grid, line) });
                standing(grid, openings)
            }))
        }
        TriggerSet::BusPairs => {
            let mut at_node = vec![Vec::new(); grid.nodes.len()];
            for line in closed(0) {
                at_node[grid.lines[line].from].push(line);
                at_node[grid.lines[line].to].push(line);
            }
            Box::new(closed(0).flat_map(move |line| pairs_at_ends(grid, &at_node, line)))
        }
        TriggerSet::AllPairs => {
            Box::new(closed(0).flat_map(move |a| closed(a).filter_map(move |b| pair(grid, a, b, 1))))
        }
        TriggerSet::List => {
            Box::new(list.iter().filter_map(|trigger| standing(grid, trigger.openings.iter().copied())))
        }
    }
}

/// The pairs that a line forms with itself and with later lines. Parallel circuits meet at two
/// buses, and count at both.
fn pairs_at_ends(grid: &Grid, at_node: &[Vec<usize>], line: usize) -> Vec<Trigger> {
    let ends = at_node[grid.lines[line].from].iter().chain(&at_node[grid.lines[line].to]);
    let mut later: Vec<usize> = ends.copied().filter(|&other| other >= line).collect();
    later.sort_unstable();
    let meetings = later.chunk_by(|a, b| a == b);
    meetings.filter_map(|same| pair(grid, line, same[0], same.len().min(2) as u32)).collect()
}

fn pair(grid: &Grid, a: usize, b: usize, times: u32) -> Option<Trigger> {
    let (on_a, on_b) = (grid.lines[a].circuits, grid.lines[b].circuits);
    if a != b {
        let openings = vec![Opening { line: a, count: 1 }, Opening { line: b, count: 1 }];
        return Some(Trigger { openings, ways: times * on_a * on_b });
    }
    let ways = times * on_a * (on_a - 1) / 2;
    (ways > 0).then(|| Trigger { openings: vec![Opening { line: a, count: 2 }], ways })
}

/// The part of a trigger that stands in the grid, if any does.
fn standing(grid: &Grid, openings: impl Iterator<Item = Opening>) -> Option<Trigger> {
    let held = |Opening { line, count }| Opening { line, count: count.min(grid.lines[line].circuits) };
    let openings: Vec<Opening> = openings.map(held).filter(|opening| opening.count > 0).collect();
    (!openings.is_empty()).then_some(Trigger { openings, ways: 1 })
}
