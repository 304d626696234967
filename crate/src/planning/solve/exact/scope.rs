//! The part of a large grid that the model holds of one state.
//!
//! Only the nodes in scope balance, and a line that leaves them keeps its rating but not Kirchhoff's voltage law.
//! That drops constraints, so the bound holds. A scope widens whenever a plan that it lets through still fails.

use super::formulation::State;
use crate::planning::problem::Model;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A grid with fewer nodes is always held whole.
const LEAST_NODES: usize = 300;

/// The nodes that a scope starts with, and how many times as many it takes on at each widening.
const FIRST_SIZE: usize = 30;
const GROWTH: usize = 3;

/// By state and node. A state without an entry is held whole.
#[derive(Default)]
pub(in crate::planning::solve) struct Scopes(FxHashMap<State, Vec<bool>>);

impl Scopes {
    /// Running cost and storage belong to the whole grid.
    pub fn suit(model: &Model) -> bool {
        model.grid().nodes.len() >= LEAST_NODES
            && !model.weighs_running()
            && model.study.equipment.storage.is_none()
    }

    pub fn of(&self, state: State) -> Option<&[bool]> {
        self.0.get(&state).map(Vec::as_slice)
    }

    pub fn make_whole(&mut self, state: State) {
        self.0.remove(&state);
    }

    /// Takes in the nodes nearest to some `seeds`. False if that would be much of the grid, which changes nothing.
    pub fn widen(&mut self, model: &Model, state: State, seeds: &[usize]) -> bool {
        let grid = model.grid();
        let mut held = self.0.get(&state).cloned().unwrap_or_else(|| vec![false; grid.nodes.len()]);
        let count = held.iter().filter(|&&own| own).count();
        let size = (GROWTH * count).max(FIRST_SIZE + 2 * seeds.len());
        if seeds.is_empty() || GROWTH * size > grid.nodes.len() {
            return false;
        }
        let mut neighbours = vec![Vec::new(); grid.nodes.len()];
        for line in grid.lines.iter().filter(|line| line.usable) {
            neighbours[line.from].push(line.to);
            neighbours[line.to].push(line.from);
        }
        let (mut waiting, mut is_seen, mut seen) =
            (VecDeque::from(seeds.to_vec()), vec![false; held.len()], 0);
        while let Some(node) = waiting.pop_front().filter(|_| seen < size) {
            if !std::mem::replace(&mut is_seen[node], true) {
                (held[node], seen) = (true, seen + 1);
                waiting.extend(&neighbours[node]);
            }
        }
        let has_grown = held.iter().filter(|&&own| own).count() > count;
        self.0.extend(has_grown.then_some((state, held)));
        has_grown
    }
}
