//! How a grid settles under AC physics, after the AC-CFM of Noebels and others.
//!
//! Each island in turn meets its frequency relays, then is solved with reactive limits. While the
//! flow has no solution all its load is shed in steps, and while a voltage is low that bus's load is.

use super::balance::{IslandBalance, black_out, capacity, island_balances};
use super::{LossCause, Opening, State};
use crate::analysis::OperatingPoint;
use crate::analysis::flow::{AcFlow, Start};
use crate::network::{BusKind, Generator, GeneratorKind, Grid, Islands, Line, Node};
use crate::study::CascadeSettings;

/// By how much a unit may pass its limits, in p.u.
const TOLERANCE: f64 = 1e-6;

/// The reference unit alone may cover an error in the losses up to this share of the output.
const REFERENCE_SHARE: f64 = 2e-3;

/// Losses that have not settled after this many corrections are running away.
const MOST_CORRECTIONS: u32 = 25;

/// Settles the islands that `opened` touches. Without it, settles all, with time enough for the
/// units to follow any imbalance.
pub(super) fn settle(grid: &Grid, rules: &CascadeSettings, state: &mut State, opened: Option<&[Opening]>) {
    let islands = state.islands(grid);
    let mut waiting = vec![opened.is_none(); islands.count];
    for line in opened.into_iter().flatten().map(|opening| &grid.lines[opening.line]) {
        (waiting[islands.of_node[line.from]], waiting[islands.of_node[line.to]]) = (true, true);
    }
    let imbalance_limit = opened.map(|_| rules.imbalance_limit);
    // A link that stops unsettles the island at its other end, so go round until all is quiet.
    loop {
        let was_stopped = state.stopped.clone();
        let balances = island_balances(grid, &islands, state);
        for (index, generator) in grid.generators.iter().enumerate() {
            waiting[islands.of_node[generator.node]] |= state.stopped[index] != was_stopped[index];
        }
        if !waiting.contains(&true) {
            return;
        }
        for island in (0..islands.count).filter(|&island| std::mem::take(&mut waiting[island])) {
            let is_inside = |node: usize| islands.of_node[node] == island;
            if balances[island].is_dark() {
                black_out(grid, state, LossCause::Isolation, is_inside);
            } else if !Island::new(grid, &islands, island, state).settle(rules, imbalance_limit) {
                black_out(grid, state, LossCause::Collapse, is_inside);
            }
        }
    }
}

/// Gives the first solve a place to start: the plain flow of the grid, if it has one.
pub(super) fn estimate_voltages(grid: &Grid, state: &mut State) {
    let grid = &mut grid.clone();
    grid.generators.iter_mut().zip(&state.pg).for_each(|(generator, &p)| generator.p = p);
    let mut flow = AcFlow::new(grid);
    if flow.solve_from_any_start(grid).is_ok() {
        (state.vm, state.va) = (flow.vm().to_vec(), flow.va().to_vec());
        // Remote control is slower than a cascade, so each unit keeps the voltage that it has at its own bus.
        for (v_set, generator) in state.v_set.iter_mut().zip(&grid.generators) {
            if flow.controls[flow.solved_as(generator.node)].is_remote {
                *v_set = state.vm[generator.node];
            }
        }
    }
}

/// One island as a grid of its own.
struct Island<'a> {
    whole: &'a Grid,
    state: &'a mut State,
    grid: Grid,
    /// Where its nodes, lines and generators stand in the whole grid.
    nodes: Vec<usize>,
    lines: Vec<usize>,
    generators: Vec<usize>,
}

impl<'a> Island<'a> {
    fn new(whole: &'a Grid, islands: &Islands, island: usize, state: &'a mut State) -> Self {
        let nodes: Vec<usize> = islands.members(island).collect();
        let local = |node: usize| nodes.binary_search(&node).ok();
        let node = |&index: &usize| {
            let (node, served) = (whole.nodes[index], state.served[index]);
            let (vm, va, kind) = (state.vm[index], state.va[index], node.kind.min(BusKind::Voltage));
            Node { pd: node.pd * served, qd: node.qd * served, vm, va, kind, ..node }
        };
        let line = |(index, line): (usize, &Line)| {
            let circuits = Some(state.circuits[index]).filter(|&circuits| circuits > 0)?;
            Some((index, Line { from: local(line.from)?, to: local(line.to)?, circuits, ..*line }))
        };
        let generator = |(index, generator): (usize, &Generator)| {
            let node = local(generator.node).filter(|_| !state.stopped[index])?;
            let (p, q, v_set) = (state.pg[index], state.qg[index], state.v_set[index]);
            let (cost, reactive_cost, regulates) = (None, None, None);
            Some((index, Generator { node, p, q, v_set, regulates, cost, reactive_cost, ..*generator }))
        };
        let (lines, own_lines) = whole.lines.iter().enumerate().filter_map(line).unzip();
        let (generators, own_generators) = whole.generators.iter().enumerate().filter_map(generator).unzip();
        let grid = Grid {
            base_mva: whole.base_mva,
            nodes: nodes.iter().map(node).collect(),
            lines: own_lines,
            generators: own_generators,
            links: Vec::new(),
            node_of_bus: Vec::new(),
            contingencies: Default::default(),
        };
        Self { whole, state, grid, nodes, lines, generators }
    }

    /// Says whether the island came to rest with a solution.
    fn settle(mut self, rules: &CascadeSettings, imbalance_limit: Option<f64>) -> bool {
        let mut losses = self.present_losses();
        let ceiling = self.meet_frequency_relays(losses, imbalance_limit);
        let mut flow = AcFlow::new(&self.grid);
        (flow.q_limits, flow.limits_references) = (true, true);
        let (mut corrections, mut has_collapsed) = (0, false);
        loop {
            self.meet_demand(losses, ceiling);
            let reference = self.choose_reference();
            let mut solves = |start| flow.solve(&self.grid, start).is_ok();
            // Shedding leaves the last solution ever further behind.
            if corrections > MOST_CORRECTIONS
                || !(solves(Start::Stored) || has_collapsed && solves(Start::Flat))
            {
                (corrections, has_collapsed) = (0, true);
                // Losses fall about as the square of the load.
                let Some(left) = self.shed_step(rules, LossCause::Collapse, |_| true) else { return false };
                losses *= left * left;
                continue;
            }
            for (index, node) in self.grid.nodes.iter_mut().enumerate() {
                (node.vm, node.va) = (flow.vm()[index], flow.va()[index]);
            }
            let error = flow.imbalance(self.grid.generators[reference].node);
            let totals = self.totals();
            losses = totals.output + error - totals.need();
            let is_small = error.abs() <= REFERENCE_SHARE * totals.output + TOLERANCE;
            let is_low = |node: usize| flow.vm()[node] < rules.under_voltage_pu;
            if is_small && self.shed_step(rules, LossCause::UnderVoltage, is_low).is_some() {
                corrections = 0;
            } else if is_small && self.can_cover(reference, error, ceiling - totals.output) {
                self.grid.generators[reference].p += error;
                self.record(&flow.point(&self.grid));
                return true;
            } else {
                corrections += 1;
            }
        }
    }

    /// What the lines and shunts lose at the voltages they had before this step.
    fn present_losses(&self) -> f64 {
        let voltage = |node: usize| {
            num_complex::Complex64::from_polar(self.grid.nodes[node].vm, self.grid.nodes[node].va)
        };
        let lines = self.grid.lines.iter();
        let in_lines = lines
            .map(|line| line.ac_flow(voltage(line.from), voltage(line.to)).loss() * f64::from(line.circuits));
        in_lines.chain(self.grid.nodes.iter().map(|node| node.shunt().re * node.vm * node.vm)).sum()
    }

    fn units(&self) -> impl Iterator<Item = (usize, &Generator)> {
        self.grid.generators.iter().enumerate().filter(|(_, unit)| unit.kind != GeneratorKind::Converter)
    }

    fn totals(&self) -> IslandBalance {
        let output = self.units().map(|(_, unit)| unit.p).sum();
        let loads = || self.grid.nodes.iter().map(|node| node.pd);
        IslandBalance {
            demand: loads().sum(),
            negative_demand: loads().map(|load| load.min(0.0)).sum(),
            import: self.grid.generators.iter().map(|generator| generator.p).sum::<f64>() - output,
            output,
            capacity: self.units().map(|(_, unit)| capacity(unit)).sum(),
        }
    }

    /// Trips units, smallest output first and never the last, until the surplus is within the
    /// limit. Returns the most that those left can make in time.
    fn meet_frequency_relays(&mut self, losses: f64, limit: Option<f64>) -> f64 {
        let Some(limit) = limit else { return self.totals().capacity };
        loop {
            let totals = self.totals();
            let mut producing: Vec<_> = self.units().filter(|(_, unit)| unit.p > TOLERANCE).collect();
            producing.sort_by(|(_, a), (_, b)| a.p.total_cmp(&b.p));
            let surplus = totals.output - totals.need() - losses;
            let (true, [(smallest, _), _, ..]) =
                (surplus > limit * totals.output + TOLERANCE, &producing[..])
            else {
                return totals.capacity.min(totals.output.max(0.0) * (1.0 + limit));
            };
            let smallest = *smallest;
            self.grid.generators.remove(smallest);
            let index = self.generators.remove(smallest);
            (self.state.stopped[index], self.state.pg[index], self.state.qg[index]) = (true, 0.0, 0.0);
        }
    }

    /// Sets the units to demand plus losses. What lies above `ceiling` is shed, in proportion.
    fn meet_demand(&mut self, losses: f64, ceiling: f64) {
        let totals = self.totals();
        let need = totals.need() + losses;
        let whole = self.whole;
        let is_negative = |node: usize| whole.nodes[node].pd < 0.0;
        if need > ceiling && totals.load() > 0.0 {
            let kept = (1.0 - (need - ceiling) / totals.load()).max(0.0);
            self.serve(
                LossCause::UnderFrequency,
                |_, node, served| if is_negative(node) { served } else { served * kept },
            );
        } else if need < 0.0 && totals.negative_demand < 0.0 {
            let kept = (1.0 - need / totals.negative_demand).max(0.0);
            self.serve(
                LossCause::UnderFrequency,
                |_, node, served| if is_negative(node) { served * kept } else { served },
            );
        }
        for unit in self.grid.generators.iter_mut().filter(|unit| unit.kind != GeneratorKind::Converter) {
            unit.p = totals.share(unit, unit.p, need.clamp(0.0, ceiling));
        }
    }

    /// Makes the unit with most room to move the reference, and returns it.
    fn choose_reference(&mut self) -> usize {
        let room = |unit: &Generator| ((capacity(unit) - unit.p).min(unit.p).max(0.0), capacity(unit));
        let best = self.units().reduce(|best, next| if room(next.1) > room(best.1) { next } else { best });
        let reference = best.map_or(0, |(index, _)| index);
        for (node, &index) in self.grid.nodes.iter_mut().zip(&self.nodes) {
            node.kind = self.whole.nodes[index].kind.min(BusKind::Voltage);
        }
        self.grid.nodes[self.grid.generators[reference].node].kind = BusKind::Slack;
        reference
    }

    fn can_cover(&self, reference: usize, error: f64, room_in_island: f64) -> bool {
        let unit = &self.grid.generators[reference];
        let most = room_in_island.min(capacity(unit) - unit.p);
        (-unit.p.max(0.0) - TOLERANCE..=most + TOLERANCE).contains(&error)
    }

    /// Sheds one step at the chosen nodes. Returns the share of the island's load that is left, or
    /// none if there was nothing to shed.
    fn shed_step(
        &mut self,
        rules: &CascadeSettings,
        cause: LossCause,
        at: impl Fn(usize) -> bool,
    ) -> Option<f64> {
        // A source on an unloaded bus goes too, or it alone would keep an emptied grid from solving.
        let is_reactive = |node: &Node| node.qd > 0.0 || node.qd < 0.0 && cause == LossCause::Collapse;
        let has_load = |node: &Node| node.pd > 0.0 || node.pd == 0.0 && is_reactive(node);
        let chosen: Vec<bool> =
            self.grid.nodes.iter().enumerate().map(|(index, node)| has_load(node) && at(index)).collect();
        chosen.contains(&true).then(|| {
            let before = self.totals().demand;
            self.serve(cause, |local, _, served| match chosen[local] {
                true if served < rules.shed_step + TOLERANCE => 0.0,
                true => served - rules.shed_step,
                false => served,
            });
            if before > 0.0 { (self.totals().demand / before).max(0.0) } else { 1.0 }
        })
    }

    /// Changes the share of demand served at each node, at constant power factor. `share` is given the
    /// node's place in the island, its place in the whole grid, and its share so far.
    fn serve(&mut self, cause: LossCause, share: impl Fn(usize, usize, f64) -> f64) {
        let mut lost = 0.0;
        for (local, (node, &index)) in self.grid.nodes.iter_mut().zip(&self.nodes).enumerate() {
            let (full, served) = (&self.whole.nodes[index], share(local, index, self.state.served[index]));
            lost += (node.pd - full.pd * served).max(0.0);
            (node.pd, node.qd, self.state.served[index]) = (full.pd * served, full.qd * served, served);
        }
        self.state.lose(lost, cause);
    }

    fn record(&mut self, point: &OperatingPoint) {
        for (local, &node) in self.nodes.iter().enumerate() {
            (self.state.vm[node], self.state.va[node]) = (point.vm[local], point.va[local]);
        }
        for (local, &index) in self.generators.iter().enumerate() {
            (self.state.pg[index], self.state.qg[index]) = (self.grid.generators[local].p, point.qg[local]);
        }
        for (flow, &line) in point.flows.iter().zip(&self.lines) {
            self.state.flow[line] = flow.magnitude();
        }
    }
}
