//! How a grid settles under DC physics: each island is balanced, then the flow is solved.

use super::balance::{balance, black_out};
use super::{LossCause, State};
use crate::analysis::flow::DcFlow;
use crate::network::{BusKind, Grid};

pub(super) struct DcResponse {
    flow: DcFlow,
    /// The grid as the state has it now.
    now: Grid,
    has_ties: bool,
}

impl DcResponse {
    pub fn new(grid: &Grid) -> Self {
        let mut now = grid.clone();
        // Balanced islands need no slack, and two in one island would force a flow between them.
        now.nodes.iter_mut().for_each(|node| (node.kind, node.va) = (BusKind::Load, 0.0));
        Self { flow: DcFlow::new(&now), has_ties: now.has_ties(), now }
    }

    pub fn settle(&mut self, grid: &Grid, state: &mut State) {
        let islands = state.islands(grid);
        let balances = balance(grid, &islands, state);
        let is_dark = |node: usize| balances[islands.of_node[node]].is_dark();
        for (line, &circuits) in self.now.lines.iter_mut().zip(&state.circuits) {
            line.circuits = if is_dark(line.from) { 0 } else { circuits };
        }
        for (index, node) in self.now.nodes.iter_mut().enumerate() {
            node.pd = state.load(grid, index);
            state.vm[index] = if is_dark(index) { 0.0 } else { 1.0 };
        }
        self.now.generators.iter_mut().zip(&state.pg).for_each(|(generator, &p)| generator.p = p);
        if self.flow.solve(&self.now).is_err() {
            return self.collapse_singular(grid, state);
        }
        state.va.copy_from_slice(self.flow.angles());
        for (flow, line) in state.flow.iter_mut().zip(&self.now.lines) {
            let angles = (state.va[line.from], state.va[line.to]);
            *flow = if line.is_closed() { line.dc_flow(angles.0, angles.1).abs() } else { 0.0 };
        }
        if self.has_ties {
            let flows = self.flow.point(&self.now).flows;
            self.now.closed_ties().for_each(|(tie, _)| state.flow[tie] = flows[tie].from.re.abs());
        }
    }

    /// Negative reactances can cancel positive ones, and leave an island with no flow at all.
    fn collapse_singular(&mut self, grid: &Grid, state: &mut State) {
        let islands = state.islands(grid);
        let mut singular = vec![false; islands.count];
        for (island, singular) in singular.iter_mut().enumerate() {
            let mut alone = self.now.clone();
            let others = alone.lines.iter_mut().filter(|line| islands.of_node[line.from] != island);
            others.for_each(|line| line.circuits = 0);
            *singular = self.flow.factor(&alone).is_err();
        }
        // Should no island fail alone, all go, so that the next solve has nothing left to fail on.
        let any = singular.contains(&true);
        black_out(grid, state, LossCause::Collapse, |node| singular[islands.of_node[node]] || !any);
        self.settle(grid, state);
    }
}
