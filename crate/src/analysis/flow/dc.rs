//! DC power flow: `B angles = injections`.

use super::ties::{Merged, add_tie_flows};
use super::{Diverged, Role, Supply, line_slots, pattern_of};
use crate::analysis::OperatingPoint;
use crate::network::Grid;
use crate::numeric::linear::SparseLu;

/// A prepared DC power flow. A shunt's conductance counts as load.
#[derive(Clone, Debug)]
pub struct DcFlow {
    supply: Supply,
    merged: Option<Box<Merged>>,
    /// `B`, with a row of the identity at each reference and each dark node.
    matrix: SparseLu<f64>,
    slots: Vec<[usize; 2]>,
    angles: Vec<f64>,
}

impl DcFlow {
    pub fn new(grid: &Grid) -> Self {
        let merged = Merged::of(grid);
        let grid = merged.as_ref().map_or(grid, |merged| &merged.grid);
        let pattern = pattern_of(grid);
        Self {
            supply: Supply::default(),
            slots: line_slots(grid, &pattern),
            matrix: SparseLu::new(pattern),
            angles: vec![0.0; grid.nodes.len()],
            merged,
        }
    }

    /// Solves the grid at its generators' `p`.
    pub fn solve(&mut self, grid: &Grid) -> Result<(), Diverged> {
        self.factor(grid)?;
        self.solve_factored(grid);
        Ok(())
    }

    /// Takes up the grid's circuits and reactances, and finds its islands.
    pub fn factor(&mut self, grid: &Grid) -> Result<(), Diverged> {
        if self.merged.as_mut().is_some_and(|merged| merged.update(grid)) {
            *self = Self::new(grid);
        }
        let Some(merged) = self.merged.take() else { return self.factor_untied(grid) };
        let factored = self.factor_untied(&merged.grid);
        self.supply.spread(&merged.groups, grid);
        self.merged = Some(merged);
        factored
    }

    fn factor_untied(&mut self, grid: &Grid) -> Result<(), Diverged> {
        self.supply.update(grid);
        let (values, roles) = (&mut self.matrix.values, &self.supply.roles);
        values.fill(0.0);
        for (line, slots) in grid.lines.iter().zip(&self.slots).filter(|(line, _)| line.is_closed()) {
            let b = line.susceptance() * f64::from(line.circuits);
            for (node, &slot) in [line.from, line.to].into_iter().zip(slots) {
                if !holds_angle(roles[node]) {
                    values[node] += b;
                    values[slot] -= b;
                }
            }
        }
        roles.iter().zip(values).filter(|(role, _)| holds_angle(**role)).for_each(|(_, value)| *value = 1.0);
        Ok(self.matrix.factor()?)
    }

    /// Solves for new loads and outputs, on the circuits last factored.
    pub fn solve_factored(&mut self, grid: &Grid) {
        let Some(groups) = self.merged.as_ref().map(|merged| merged.groups.clone()) else {
            return self.solve_untied(grid);
        };
        self.solve_untied(&groups.merge(grid));
        groups.spread(&mut self.angles);
    }

    fn solve_untied(&mut self, grid: &Grid) {
        let injections = &mut self.angles;
        injections.iter_mut().zip(&grid.nodes).for_each(|(p, node)| *p = -node.pd - node.gs);
        grid.generators.iter().for_each(|generator| injections[generator.node] += generator.p);
        for line in grid.lines.iter().filter(|line| line.shift != 0.0) {
            let shifted = line.dc_flow(0.0, 0.0) * f64::from(line.circuits);
            injections[line.from] -= shifted;
            injections[line.to] += shifted;
        }
        for ((value, role), node) in injections.iter_mut().zip(&self.supply.roles).zip(&grid.nodes) {
            match role {
                Role::Reference => *value = node.va,
                Role::Dark => *value = 0.0,
                Role::Load | Role::Voltage => {}
            }
        }
        self.matrix.solve(injections);
    }

    /// Replaces extra injections by the changes of angle they cause, the references taking up the
    /// difference. This gives shift factors and outage factors.
    pub fn respond(&self, injections: &mut [f64]) {
        self.merged.iter().for_each(|merged| merged.groups.gather(injections));
        let held = injections.iter_mut().zip(&self.supply.roles).filter(|(_, role)| holds_angle(**role));
        held.for_each(|(value, _)| *value = 0.0);
        self.matrix.solve(injections);
        self.merged.iter().for_each(|merged| merged.groups.spread(injections));
    }

    pub fn supply(&self) -> &Supply {
        &self.supply
    }

    /// By node, from the last solve.
    pub fn angles(&self) -> &[f64] {
        &self.angles
    }

    /// The last solve in full.
    pub fn point(&self, grid: &Grid) -> OperatingPoint {
        let mut point = OperatingPoint::dc(grid, self.angles.clone());
        let mut imbalance: Vec<f64> = grid.nodes.iter().map(|node| node.pd + node.gs).collect();
        grid.generators.iter().for_each(|generator| imbalance[generator.node] -= generator.p);
        for (line, flow) in grid.lines.iter().zip(&point.flows) {
            imbalance[line.from] += flow.from.re * f64::from(line.circuits);
            imbalance[line.to] += flow.to.re * f64::from(line.circuits);
        }
        self.merged.iter().for_each(|merged| merged.groups.gather(&mut imbalance));
        self.supply.settle(grid, &mut point, |node| imbalance[node]);
        add_tie_flows(grid, &mut point, false);
        point
    }
}

fn holds_angle(role: Role) -> bool {
    matches!(role, Role::Reference | Role::Dark)
}
