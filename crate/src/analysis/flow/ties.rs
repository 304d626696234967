//! Ties in a power flow. Tied nodes are solved as one, and the ties then carry what their balances need.

use crate::analysis::OperatingPoint;
use crate::network::{Grid, TieGroups};
use crate::numeric::linear::{Entry, Pattern, SparseLu};
use num_complex::Complex64;
use std::rc::Rc;

/// A grid as a solver last saw it, with its tied nodes merged.
#[derive(Clone, Debug)]
pub(super) struct Merged {
    pub groups: TieGroups,
    pub grid: Grid,
}

impl Merged {
    /// None for a grid that can have no tie.
    pub fn of(grid: &Grid) -> Option<Box<Self>> {
        let groups = grid.has_ties().then(|| TieGroups::of(grid))?;
        Some(Box::new(Self { grid: groups.merge(grid), groups }))
    }

    /// Takes up a grid. Says whether its groups have changed, and with them the solver's pattern.
    pub fn update(&mut self, grid: &Grid) -> bool {
        let before = std::mem::replace(&mut self.groups, TieGroups::of(grid));
        self.grid = self.groups.merge(grid);
        before != self.groups
    }
}

/// The matrix that turns what nodes send through ties into their tie potentials, with the first node
/// of each group held at zero. One circuit of a tie carries the difference between its ends'.
#[derive(Clone, Debug)]
pub(in crate::analysis) struct TieMatrix<E: Entry> {
    pub groups: TieGroups,
    matrix: SparseLu<E>,
}

impl<E: Entry + From<f64>> TieMatrix<E> {
    /// None if no tie is closed.
    pub fn of(grid: &Grid) -> Option<Self> {
        grid.closed_ties().next()?;
        let ends = grid.closed_ties().map(|(_, tie)| (tie.from, tie.to));
        let (groups, pattern) = (TieGroups::of(grid), Rc::new(Pattern::new(grid.nodes.len(), ends)));
        let mut matrix = SparseLu::<E>::new(pattern.clone());
        let mut values = vec![0.0; matrix.values.len()];
        groups.root.iter().for_each(|&root| values[root] = 1.0);
        for (_, tie) in grid.closed_ties() {
            for (own, other) in [(tie.from, tie.to), (tie.to, tie.from)] {
                if groups.root[own] != own {
                    values[own] += f64::from(tie.circuits);
                    values[pattern.slot(own, other)] -= f64::from(tie.circuits);
                }
            }
        }
        matrix.values.iter_mut().zip(values).for_each(|(entry, value)| *entry = value.into());
        // Every group is connected and grounded, so its matrix is not singular.
        matrix.factor().ok()?;
        Some(Self { groups, matrix })
    }

    pub fn solve(&self, sent: &mut [E::Vector]) {
        self.groups.root.iter().for_each(|&root| sent[root] = E::from_reals([0.0; 2]));
        self.matrix.solve(sent);
    }
}

/// Completes a point whose ties carry only their charging: each node sends through them what it has
/// left over. Reactive power counts only if `is_ac`.
pub(in crate::analysis) fn add_tie_flows(grid: &Grid, point: &mut OperatingPoint, is_ac: bool) {
    let Some(ties) = TieMatrix::<Complex64>::of(grid) else { return };
    let drawn = grid.nodes.iter().zip(&point.vm).map(|(node, &vm)| match vm {
        0.0 => Complex64::ZERO,
        _ if is_ac => Complex64::new(node.pd, node.qd) + node.shunt().conj() * vm * vm,
        _ => (node.pd + node.gs * vm * vm).into(),
    });
    let mut left: Vec<Complex64> = drawn.map(|power| -power).collect();
    for (generator, (&p, &q)) in grid.generators.iter().zip(point.pg.iter().zip(&point.qg)) {
        left[generator.node] += Complex64::new(p, q);
    }
    for (line, flow) in grid.lines.iter().zip(&point.flows) {
        left[line.from] -= flow.from * f64::from(line.circuits);
        left[line.to] -= flow.to * f64::from(line.circuits);
    }
    ties.solve(&mut left);
    for (index, tie) in grid.closed_ties().filter(|(_, tie)| point.vm[tie.from] > 0.0) {
        let through = left[tie.from] - left[tie.to];
        let through = if is_ac { through } else { through.re.into() };
        point.flows[index].from += through;
        point.flows[index].to -= through;
    }
}
