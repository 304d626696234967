//! The outages that start cascades.

use crate::analysis::Outage;
use crate::network::{Element, Grid};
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

/// A trigger, and the generators, links and nodes that are lost with it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Disturbance {
    pub trigger: Trigger,
    pub others: Vec<Element>,
}

impl Disturbance {
    pub fn of(grid: &Grid, outage: Outage) -> Self {
        if let Outage::Circuit(line) = outage {
            return Trigger { openings: vec![Opening { line, count: 1 }], ways: grid.lines[line].circuits }
                .into();
        }
        let openings = (0..grid.lines.len()).map(|line| Opening { line, count: outage.removes(grid, line) });
        let others = outage.listed(grid).into_iter().flat_map(|own| own.elements.clone());
        let others = others.filter(|own| !matches!(own, Element::Circuits { .. })).collect();
        Self { trigger: Trigger { openings: openings.collect(), ways: 1 }, others }.standing_in(grid)
    }

    /// The part of it that stands in a grid.
    pub fn standing_in(&self, grid: &Grid) -> Self {
        let mut openings =
            standing(grid, self.trigger.openings.iter().copied()).map_or(Vec::new(), |own| own.openings);
        let is_barred = |line: usize| self.others.iter().any(|own| own.takes(grid, line) > 0);
        if !self.others.is_empty() {
            openings.retain(|own| !is_barred(own.line));
            let barred =
                (0..grid.lines.len()).filter(|&line| is_barred(line) && grid.lines[line].is_closed());
            openings.extend(barred.map(|line| Opening { line, count: grid.lines[line].circuits }));
        }
        let others = self.others.iter().copied().filter(|own| own.stands_in(grid)).collect();
        Self { trigger: Trigger { openings, ways: 1 }, others }
    }

    pub fn is_empty(&self) -> bool {
        self.trigger.openings.is_empty() && self.others.is_empty()
    }
}

impl From<Trigger> for Disturbance {
    fn from(trigger: Trigger) -> Self {
        Self { trigger, others: Vec::new() }
    }
}

/// The triggers of a set, in the order of the lines, made as they are asked for. `list` is the
/// study's own, of which whatever is not built is left out. A grid alone has no contingencies but those of its circuits.
pub fn triggers<'a>(
    grid: &'a Grid,
    set: TriggerSet,
    list: &'a [Trigger],
) -> Box<dyn Iterator<Item = Trigger> + 'a> {
    let lines = grid.lines.len();
    let is_circuit = move |line: usize| grid.lines[line].is_closed() && !grid.contingencies.is_breaker(line);
    let closed = move |first| (first..lines).filter(move |&line| is_circuit(line));
    match set {
        TriggerSet::Circuit | TriggerSet::Corridor | TriggerSet::Contingencies => {
            let level = if set == TriggerSet::Corridor { Security::Corridor } else { Security::Circuit };
            let outages = Outage::all(grid, level).into_iter().filter(|own| own.is_of_level(grid));
            Box::new(outages.map(|outage| Disturbance::of(grid, outage).trigger))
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
