//! Shows that a contingency is survived with no redispatch, from the intact state's solution alone.

use super::terms::Conditions;
use crate::analysis::Outage;
use crate::analysis::dc_opf::State;
use crate::network::{GeneratorKind, Grid};
use crate::planning::problem::{PlannedStage, Purpose, StateKey};

/// A lossless intact state that serves all load, made ready to screen its contingencies.
pub struct Screen {
    outputs: Vec<f64>,
    /// Whether units may take up what is lost by their limits alone.
    may_pick_up: bool,
    /// If the state is the intact grid after a redispatch: the outputs before it, which cap what may be taken up.
    before: Option<Vec<f64>>,
}

impl PlannedStage<'_> {
    /// Whether a dispatch with a margin would repay the finding.
    pub(super) fn has_many_outages(&self) -> bool {
        const LEAST_OUTAGES: usize = 200;
        self.outages.len() > LEAST_OUTAGES
    }

    /// Whether its intact states start from one.
    pub(super) fn seeks_margin(&self) -> bool {
        self.has_many_outages() && !self.model.security.is_textbook && self.model.purpose == Purpose::Planning
    }
}

impl Screen {
    /// Gives the `state` its emergency ratings. None if it may be doing without some load, which a contingency may not.
    pub fn new(
        planned: &PlannedStage,
        conditions: &Conditions,
        state: &mut State,
        outputs: Vec<f64>,
    ) -> Option<Self> {
        let security = &planned.model.security;
        if security.is_textbook {
            return Some(Self { outputs, may_pick_up: false, before: None });
        }
        let (grid, ratings) = (&planned.grid, security.emergency.ratings());
        state.rerate(grid, |line| ratings.map_or(grid.lines[line].rating, |ratings| ratings[line]));
        let may_pick_up = conditions.floors.is_empty();
        conditions.allowances.is_empty().then_some(Self { outputs, may_pick_up, before: None })
    }

    /// The same for a state that units have reached from these outputs, as any contingency lets them.
    pub fn reached_from(self, before: Vec<f64>) -> Self {
        Self { before: Some(before), ..self }
    }

    /// `grid` is the intact one of the key's period, and `state` its solution.
    pub fn passes(&self, planned: &PlannedStage, key: StateKey, grid: &Grid, state: &mut State) -> bool {
        let Some(outage) = key.outage else { return true };
        state.withstands(&planned.grid, outage)
            || self.may_pick_up
                && self
                    .changes(outage, planned.excused(key), grid, state)
                    .is_some_and(|own| state.withstands_changes(own.into_iter()))
    }

    /// How injections change when generators are lost, or a radial part goes dark, and the units that
    /// remain share that by their room. None for any other contingency.
    fn changes(
        &self,
        outage: Outage,
        excused: &[usize],
        grid: &Grid,
        state: &State,
    ) -> Option<Vec<(usize, f64)>> {
        let is_dark = |node: usize| excused.binary_search(&node).is_ok();
        let listed = outage.listed(grid);
        listed.iter().flat_map(|own| own.lost_nodes()).all(is_dark).then_some(())?;
        // A dark part must hang from one node, so that no flow passes through it.
        let mut root = None;
        for (index, line) in grid.lines.iter().enumerate().filter(|(_, line)| line.is_closed()) {
            let is_border = is_dark(line.from) != is_dark(line.to);
            let outer = if is_dark(line.from) { line.to } else { line.from };
            if outage.removes(grid, index) != if is_border { line.circuits } else { 0 }
                || is_border && *root.get_or_insert(outer) != outer
            {
                return None;
            }
        }
        let mut shares: Vec<f64> = grid.generators.iter().map(|own| f64::from(is_dark(own.node))).collect();
        for (generator, share) in listed.iter().flat_map(|own| own.lost_generators(grid)) {
            shares[generator] = shares[generator].max(share);
        }
        let mut changes: Vec<(usize, f64)> =
            excused.iter().map(|&own| (own, grid.nodes[own].pd + grid.nodes[own].gs)).collect();
        for (index, own) in grid.generators.iter().enumerate().filter(|&(index, _)| shares[index] > 0.0) {
            (own.kind != GeneratorKind::Converter).then_some(())?;
            self.before
                .as_ref()
                .is_none_or(|before| {
                    shares[index] == 1.0 && (0.0..=before[index]).contains(&self.outputs[index])
                })
                .then_some(())?;
            changes.push((own.node, -shares[index] * self.outputs[index]));
        }
        let place = changes.first()?.0;
        changes.iter().all(|change| state.connects(change.0, place)).then_some(())?;

        let remains = |&index: &usize| {
            let own = &grid.generators[index];
            shares[index] == 0.0 && own.is_unit() && own.pmax > 0.0 && state.connects(own.node, place)
        };
        let (movers, mut outputs) = ((0..shares.len()).filter(remains), self.outputs.clone());
        let lack = -changes.iter().map(|change| change.1).sum::<f64>();
        (movers.clone().next().is_some() && grid.share_by_room(&mut outputs, movers.clone(), lack))
            .then_some(())?;
        changes
            .extend(movers.map(|index| (grid.generators[index].node, outputs[index] - self.outputs[index])));
        Some(changes)
    }
}
