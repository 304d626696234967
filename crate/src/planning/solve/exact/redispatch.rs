//! Limited redispatch in the exact model.
//!
//! What a contingency cuts off depends on the plan. With `z` at most 1, and 0 unless the plan lets it
//! split the grid, the units may rise and fall by a further `z` times all that it could cut off. That relaxes
//! the rule, as does leaving it out under losses. So the bound holds, and the assessment has the last word.

use super::formulation::{Formulation, State};
use crate::analysis::Outage;
use crate::analysis::dc_opf::{demand, output_ranges};
use crate::network::{GeneratorKind, Grid};
use crate::numeric::milp::Sum;
use crate::planning::problem::{Injections, PlannedStage};
use std::collections::BTreeSet;

impl Formulation<'_> {
    /// Keeps an intact state's injections, and ties a contingency's to them if the model has them.
    pub(super) fn add_redispatch(
        &mut self,
        unbuilt: &PlannedStage,
        built: &PlannedStage,
        state: State,
        own: Injections,
    ) {
        if self.model.security.redispatch.is_none() || self.terms.loss_segments > 0 {
            return;
        }
        let Some(outage) = state.key.outage else {
            self.dispatches.insert(state, own);
            return;
        };
        let period = State { key: state.key.intact(), ..state };
        let Some(mut before) = self.dispatches.remove(&period) else { return };
        let (tag, mut grid) = (state.tag(), built.dispatched(period.key));
        // An output's two directions need finite bounds, and it has them in the model.
        let ranges = output_ranges(&grid);
        grid.generators.iter_mut().zip(ranges).for_each(|(own, range)| [own.pmin, own.pmax] = range);
        let lost: Vec<usize> = outage.listed(&grid).into_iter().flat_map(|own| own.lost_nodes()).collect();
        let mut rule = built.redispatch_without(state.key, &grid, &lost);
        // How many new units stand is the model's to choose, so the loss of one may take all their output.
        for unit in rule.units.extract_if(.., |unit| unit.kept < 1.0) {
            let lost = rule.lost.iter_mut().filter(|lost| lost.generator == unit.generator);
            lost.for_each(|lost| lost.rise[0] = 1.0);
        }
        let (split, at_stake) = self.split(state, outage, &unbuilt.grid, &grid, &rule.is_cut_off);
        if at_stake > 0.0 {
            self.relaxes_redispatch |= !split.terms.is_empty();
            [rule.rise, rule.fall] = [rule.rise, rule.fall].map(|pool| pool.plus(&split, at_stake));
        }
        let mut count = 0..;
        let column = &mut |range| {
            self.milp.add_column(format_args!("move_{}_{tag}", count.next().unwrap_or(0)), 0.0, range)
        };
        let directions = before.directions.len();
        let rows = rule.rows(&mut before, &own, column);
        rows.into_iter().for_each(|(sum, range)| self.milp.add_row(sum, range));
        self.relaxes_redispatch |= before.directions.len() > directions
            || rule.units.iter().any(|unit| grid.generators[unit.generator].unit.is_none());
        self.dispatches.insert(period, before);
    }

    /// A sum that can reach 1 only under a plan that the outage splits, and more than a split could add to either pool.
    fn split(
        &mut self,
        state: State,
        outage: Outage,
        today: &Grid,
        built: &Grid,
        is_cut_off: &[bool],
    ) -> (Sum, f64) {
        let pieces = outage.islands(today);
        let mut sizes = vec![0; pieces.count];
        pieces.of_node.iter().for_each(|&piece| sizes[piece] += 1);
        let may_part =
            |node: usize| !is_cut_off[node] && 2 * sizes[pieces.of_node[node]] <= today.nodes.len();
        let loads = demand(built).enumerate().filter(|own| may_part(own.0)).map(|own| own.1.abs());
        let is_at_stake =
            |own: &&crate::network::Generator| may_part(own.node) || own.kind == GeneratorKind::Converter;
        let outputs = built.generators.iter().filter(is_at_stake).map(|own| 3.0 * own.pmax.max(-own.pmin));
        let losses = built.links.iter().map(|link| link.loss);
        let at_stake =
            if (0..today.nodes.len()).any(may_part) { loads.chain(outputs).chain(losses).sum() } else { 0.0 };

        let sides = |line: usize| {
            let [a, b] = [built.lines[line].from, built.lines[line].to].map(|node| pieces.of_node[node]);
            [a.min(b), a.max(b)]
        };
        let lost = (0..built.lines.len()).filter(|&line| outage.removes(built, line) > 0);
        let cuts: BTreeSet<[usize; 2]> = lost.map(sides).filter(|[a, b]| a != b && at_stake > 0.0).collect();
        let mut split = Sum::default();
        for (index, cut) in cuts.into_iter().enumerate() {
            let z =
                self.milp.add_column(format_args!("split_{}_{}", index + 1, state.tag()), 0.0, [0.0, 1.0]);
            for line in (0..built.lines.len()).filter(|&line| sides(line) == cut) {
                if let Some(open) = self.openness(state, line) {
                    self.milp.require_not_negative(open.with(z, -1.0));
                }
            }
            split.add(z, 1.0);
        }
        (split, at_stake)
    }
}
