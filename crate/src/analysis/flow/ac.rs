//! AC power flow.

use super::newton::Newton;
use super::reactive::{self, Control};
use super::ties::{Merged, add_tie_flows};
use super::{DcFlow, Diverged, Role, Supply, remote};
use crate::analysis::OperatingPoint;
use crate::network::{Generator, Grid};
use crate::numeric::linear::Pair;

/// Where Newton's method starts. Held voltages always start at their set points.
#[derive(Clone, Copy, Debug)]
pub enum Start<'a> {
    /// 1 p.u., at the angle of the island's reference.
    Flat,
    /// The voltages stored in the grid's nodes.
    Stored,
    /// This solver's last solution, or flat if it has none. A diverged solve leaves it in place.
    Warm,
    /// The voltages of a solved point, such as the intact state or a DC flow.
    At(&'a OperatingPoint),
}

/// A prepared AC power flow.
///
/// It reads each generator's `p` and `v_set`, and its `q` at a load bus. Where the set points at a
/// bus differ, the last of the network's own generators rules, and its `regulates` says which node is held.
#[derive(Clone, Debug)]
pub struct AcFlow {
    /// Whether a voltage-controlled bus gives up its voltage at a reactive limit.
    pub q_limits: bool,
    /// Whether a reference then does too. It still holds its angle and covers the active imbalance.
    pub limits_references: bool,
    supply: Supply,
    merged: Option<Box<Merged>>,
    pub(in crate::analysis) newton: Newton,
    pub(in crate::analysis) controls: Vec<Control>,
    /// The last solution.
    vm: Vec<f64>,
    va: Vec<f64>,
}

impl AcFlow {
    pub fn new(grid: &Grid) -> Self {
        let (size, merged) = (grid.nodes.len(), Merged::of(grid));
        Self {
            q_limits: false,
            limits_references: false,
            supply: Supply::default(),
            newton: Newton::new(merged.as_ref().map_or(grid, |merged| &merged.grid)),
            merged,
            controls: vec![Control::default(); size],
            vm: vec![0.0; size],
            va: vec![0.0; size],
        }
    }

    /// One attempt, from one start.
    pub fn solve(&mut self, grid: &Grid, start: Start) -> Result<(), Diverged> {
        let Some(mut merged) = self.merged.take() else { return self.solve_untied(grid, start) };
        if merged.update(grid) {
            self.newton = Newton::new(&merged.grid);
        }
        let solved = self.solve_untied(&merged.grid, start);
        self.supply.spread(&merged.groups, grid);
        if solved.is_ok() {
            merged.groups.spread(&mut self.vm);
            merged.groups.spread(&mut self.va);
        }
        self.merged = Some(merged);
        solved
    }

    fn solve_untied(&mut self, grid: &Grid, start: Start) -> Result<(), Diverged> {
        self.supply.update(grid);
        self.newton.admittance.update(grid);
        self.newton.iterations = 0;
        self.set_targets(grid);
        self.newton.regulations.clear();
        let regulations = remote::regulations(grid, &self.supply, &self.newton, &mut self.controls);
        self.set_start(grid, start);
        self.newton.converge()?;
        if !regulations.is_empty() {
            remote::engage(regulations, &mut self.newton, &mut self.controls, self.q_limits)?;
            self.newton.converge()?;
        }
        while self.switch_controls() {
            self.newton.converge()?;
        }
        for ((vm, va), node) in self.vm.iter_mut().zip(&mut self.va).zip(&self.newton.nodes) {
            (*vm, *va) = (node.vm, node.va);
        }
        Ok(())
    }

    /// Tries the stored voltages, a flat start, then the angles of a DC flow.
    pub fn solve_from_any_start(&mut self, grid: &Grid) -> Result<(), Diverged> {
        self.solve(grid, Start::Stored).or_else(|_| self.solve(grid, Start::Flat)).or_else(|diverged| {
            let mut dc = DcFlow::new(grid);
            dc.solve(grid).and_then(|()| self.solve(grid, Start::At(&dc.point(grid)))).or(Err(diverged))
        })
    }

    /// The islands and roles of the last attempt.
    pub fn supply(&self) -> &Supply {
        &self.supply
    }

    /// Newton steps in the last attempt.
    pub fn iterations(&self) -> u32 {
        self.newton.iterations
    }

    /// By node, in the last solution. Zero where it is dark.
    pub fn vm(&self) -> &[f64] {
        &self.vm
    }

    pub fn va(&self) -> &[f64] {
        &self.va
    }

    /// The active and reactive output of all the generators at a node and at those tied to it, after a
    /// solve that succeeded.
    pub fn generation(&self, grid: &Grid, node: usize) -> [f64; 2] {
        let (grid, node) = (self.merged.as_ref().map_or(grid, |merged| &merged.grid), self.solved_as(node));
        let demand = Pair::new(grid.nodes[node].pd, grid.nodes[node].qd);
        let is_dark = self.supply.roles[node] == Role::Dark;
        if is_dark { [0.0; 2] } else { (self.newton.nodes[node].power + demand).get() }
    }

    /// What the generators at a reference make beyond their schedule.
    pub(in crate::analysis) fn imbalance(&self, node: usize) -> f64 {
        let balance = &self.newton.nodes[self.solved_as(node)];
        (balance.power - balance.target).get()[0]
    }

    /// The node whose equations stand for this one's.
    pub(in crate::analysis) fn solved_as(&self, node: usize) -> usize {
        self.merged.as_ref().map_or(node, |merged| merged.groups.root[node])
    }

    /// Whether a node gave up its voltage at a reactive limit.
    pub fn is_limited(&self, node: usize) -> bool {
        self.controls[self.solved_as(node)].side != 0
    }

    /// Whether the plants that regulate this node from afar hunted between their limits until switching ended.
    pub(super) fn is_unsettled(&self, node: usize) -> bool {
        let Newton { regulations, nodes, .. } = &self.newton;
        regulations.iter().any(|one| one.is_unsettled_at(self.solved_as(node), nodes, &self.controls))
    }

    /// Whether a node holds its own voltage, though its generators were to regulate another's.
    pub(super) fn regulates_itself_instead(&self, grid: &Grid, node: usize) -> bool {
        let (control, own) = (&self.controls[self.solved_as(node)], self.solved_as(node));
        let ruler = control.ruler.map(|ruler| &grid.generators[ruler]).filter(|ruler| ruler.node == node);
        matches!(self.supply.roles[node], Role::Voltage | Role::Reference)
            && !control.is_remote
            && ruler.and_then(|ruler| ruler.regulates).is_some_and(|other| self.solved_as(other) != own)
    }

    /// The node whose voltage was let go when this one met a reactive limit. None if other plants still hold it.
    pub(in crate::analysis) fn let_go_by(&self, node: usize) -> Option<usize> {
        let mut regulations = self.newton.regulations.iter();
        let regulated = regulations.find_map(|one| Some((one.node_held_by(node)?, one.holds())));
        regulated.map_or(Some(node), |(regulated, holds)| (!holds).then_some(regulated))
    }

    /// The solution in full, after a solve that succeeded.
    pub fn point(&self, grid: &Grid) -> OperatingPoint {
        let mut point = OperatingPoint::ac(grid, self.vm.clone(), self.va.clone());
        let node_of = |index: &usize| self.solved_as(grid.generators[*index].node);
        let controls =
            |index: &usize| matches!(self.supply.roles[node_of(index)], Role::Voltage | Role::Reference);
        let mut controlling: Vec<usize> = (0..grid.generators.len()).filter(controls).collect();
        controlling.sort_by_key(node_of);
        for members in controlling.chunk_by(|a, b| node_of(a) == node_of(b)) {
            let [_, total] = self.generation(grid, node_of(&members[0]));
            reactive::share(total, members, &grid.generators, &mut point.qg);
        }
        self.supply.settle(grid, &mut point, |node| self.imbalance(node));
        if self.merged.is_some() {
            add_tie_flows(grid, &mut point, true);
        }
        point
    }

    /// Applies the reactive limits to a converged state. Says whether it must be solved again.
    pub(in crate::analysis) fn switch_controls(&mut self) -> bool {
        if !self.q_limits {
            return false;
        }
        let nodes = self.controls.iter_mut().zip(&mut self.newton.nodes).zip(&self.supply.roles);
        let is_limited = |role| role == Role::Voltage || role == Role::Reference && self.limits_references;
        let controlled = nodes.filter(|((control, _), role)| is_limited(**role) && !control.is_remote);
        let switched =
            controlled.fold(false, |switched, ((control, node), _)| control.switch(node) | switched);
        let Newton { regulations, nodes, .. } = &mut self.newton;
        regulations
            .iter_mut()
            .fold(switched, |switched, one| one.switch(nodes, &mut self.controls) | switched)
    }

    fn set_targets(&mut self, grid: &Grid) {
        let balances = self.newton.nodes.iter_mut().zip(&mut self.controls);
        for ((balance, control), (node, role)) in balances.zip(grid.nodes.iter().zip(&self.supply.roles)) {
            balance.target = Pair::new(-node.pd, -node.qd);
            balance.applies = match role {
                Role::Load => Pair::splat(1.0),
                Role::Voltage => Pair::new(1.0, 0.0),
                Role::Reference | Role::Dark => Pair::splat(0.0),
            };
            *control = Control::unaided(node.qd);
        }
        for (index, generator) in grid.generators.iter().enumerate() {
            let (balance, control) =
                (&mut self.newton.nodes[generator.node], &mut self.controls[generator.node]);
            balance.target = balance.target + Pair::new(generator.p, generator.scheduled_q());
            let [qmin, qmax] = generator.reactive_range();
            (control.qmin, control.qmax) = (control.qmin + qmin, control.qmax + qmax);
            let gives_way = |ruler: &Generator| ruler.unit.is_none() && ruler.q_per_p.is_some();
            if generator.unit.is_some()
                || control.ruler.is_none_or(|ruler| gives_way(&grid.generators[ruler]))
            {
                (control.ruler, control.v_set) = (Some(index), generator.v_set);
            }
        }
    }

    fn set_start(&mut self, grid: &Grid, start: Start) {
        let given = |node: usize| {
            let (vm, va) = match start {
                Start::Flat => return None,
                Start::Stored => (grid.nodes[node].vm, grid.nodes[node].va),
                Start::Warm => (self.vm[node], self.va[node]),
                Start::At(point) => (point.vm[node], point.va[node]),
            };
            (vm > 0.0).then_some((vm, va))
        };
        for (index, node) in self.newton.nodes.iter_mut().enumerate() {
            let Some(reference) = self.supply.reference_of(index) else {
                (node.vm, node.va) = (0.0, 0.0);
                continue;
            };
            // The start turns with its island's reference, which may have stood at another angle.
            let origin = grid.nodes[reference].va;
            let turn = given(reference).map_or(0.0, |(_, va)| origin - va);
            let (vm, va) = given(index).map_or((1.0, origin), |(vm, va)| (vm, va + turn));
            (node.vm, node.va) = match self.supply.roles[index] {
                Role::Reference => (self.controls[index].v_set, grid.nodes[index].va),
                Role::Voltage if self.controls[index].is_remote && given(index).is_some() => (vm, va),
                Role::Voltage => (self.controls[index].v_set, va),
                Role::Load | Role::Dark => (vm, va),
            };
        }
    }
}
