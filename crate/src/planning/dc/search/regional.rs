//! Improves the plan of a large grid region by region, so that a move costs what it would on a small one.
//! A region only proposes: the whole grid's assessment decides.

use super::region::Region;
use super::repair::{Ceiling, Taste};
use super::walker::{Found, Walker, built};
use crate::analysis::OperatingPoint;
use crate::analysis::dc_opf::DcNetwork;
use crate::analysis::equivalent::Cutter;
use crate::network::Grid;
use crate::planning::dc::schedule::Schedule;
use crate::planning::dc::solver::{Solver, Task};
use crate::planning::dc::terms::{Conditions, Terms};
use crate::planning::dc::verdict::Wanted;
use crate::planning::{Item, Situation};
use rand::RngExt;
use rand::seq::SliceRandom;
use std::ops::Range;

/// Nodes whose circuits a region may change. It has twice as many in all.
const CORE: Range<usize> = 20..45;

/// A grid with fewer nodes is searched whole.
const LEAST_NODES: usize = 4 * CORE.end;

/// Assessments for each region in the first sweep. They double with each sweep, up to the second figure.
const EFFORT: [u32; 2] = [100, 1600];

/// Sweeps in a row that gain nothing before the whole grid takes over.
const IDLE_SWEEPS: usize = 3;

/// The most proposals that share one assessment of the whole grid.
const BATCH: usize = 16;

/// A region's cheaper plan.
struct Proposal {
    /// Items of the whole, and their amounts.
    amounts: Vec<(usize, u8)>,
    saving: f64,
}

impl Walker<'_, '_> {
    /// A region sees one state and no running cost, so it cannot speak for stages or for fuel.
    pub(super) fn has_regions(&self) -> bool {
        self.model.grid().nodes.len() >= LEAST_NODES && self.model.space.stages == 1 && !self.weighs_running()
    }

    pub(super) fn by_regions(&mut self, mut found: Found) -> Found {
        if !self.has_regions() {
            return found;
        }
        let (model, grid) = (self.model, self.model.grid());
        let (mut solver, mut cutter) =
            (Solver::new(Terms::of(model), DcNetwork::new(grid)), Cutter::new(grid));
        let (mut effort, mut idle) = (EFFORT[0], 0);
        while idle < IDLE_SWEEPS && !self.is_over() {
            let (mut centres, to_beat) = (built(&found.choice), found.to_beat());
            centres.retain(|&item| matches!(model.space.items[item], Item::Circuit { .. }));
            centres.shuffle(&mut self.trial.random);
            while !centres.is_empty() && !self.is_over() {
                let Some(peak) = self.peak(&mut solver, &found.choice) else { return found };
                let proposals = self.gather(&mut centres, &found.choice, &peak, &mut cutter, effort);
                found = self.adopt(found, &proposals);
            }
            idle = if found.cost <= to_beat { 0 } else { idle + 1 };
            effort = EFFORT[1].min(2 * effort);
        }
        found
    }

    /// Searches round one centre after another, and crosses off those that a region has at its heart.
    /// A region that meets one with a proposal is left for the next batch.
    fn gather(
        &mut self,
        centres: &mut Vec<usize>,
        choice: &[u8],
        (whole, point): &(Grid, OperatingPoint),
        cutter: &mut Cutter,
        effort: u32,
    ) -> Vec<Proposal> {
        let (mut proposals, mut later, mut taken) = (Vec::new(), Vec::new(), vec![false; whole.nodes.len()]);
        while proposals.len() < BATCH && !self.is_over() {
            let Some(centre) = centres.pop() else { break };
            let size = self.trial.random.random_range(CORE);
            let nodes = self.places.nearest_nodes(centre, 2 * size);
            let core = &nodes[..size.min(nodes.len())];
            if core.iter().any(|&node| taken[node]) {
                later.push(centre);
                continue;
            }
            centres.retain(|&item| !self.places.is_among(item, &core[..core.len() * 2 / 3]));
            let Ok(part) = cutter.cut(whole, point, &nodes) else { continue };
            if let Some(proposal) = self.propose(Region::new(self, choice, part, core.len()), effort) {
                core.iter().for_each(|&node| taken[node] = true);
                proposals.push(proposal);
            }
        }
        centres.append(&mut later);
        proposals
    }

    /// Tries the proposals together, and if that fails by halves. One that fails alone is repaired.
    fn adopt(&mut self, found: Found, proposals: &[Proposal]) -> Found {
        let mut choice = found.choice.clone();
        proposals.iter().flat_map(|own| &own.amounts).for_each(|&(item, amount)| choice[item] = amount);
        match proposals {
            [] => found,
            [only] => {
                let ceiling = Ceiling { added: only.saving, cost: found.to_beat() };
                self.repair(choice, &Taste { hasty: false, ..self.plain_taste() }, ceiling).unwrap_or(found)
            }
            _ => self.feasible_within(&choice, found.to_beat()).unwrap_or_else(|| {
                let (first, second) = proposals.split_at(proposals.len() / 2);
                let found = self.adopt(found, first);
                self.adopt(found, second)
            }),
        }
    }

    /// The grid at its peak, with each generator's range as its limits, and a way to run it.
    fn peak(&self, solver: &mut Solver, choice: &[u8]) -> Option<(Grid, OperatingPoint)> {
        let situation = &Situation::new(self.model, 0, choice);
        let key = situation.peak();
        let (conditions, storage) =
            (solver.terms.conditions(situation, key), Schedule::most_output(situation, key));
        let wanted = Wanted { running: false, detail: true };
        let task = Task { situation, key, conditions: &conditions, storage: &storage, wanted };
        let point = solver.solve(task, None).detail?.point;
        let Conditions { mut grid, mut ranges } = conditions;
        situation.stores.iter().zip(storage).for_each(|(store, range)| ranges[store.generator] = range);
        grid.generators.iter_mut().zip(ranges).for_each(|(own, range)| [own.pmin, own.pmax] = range);
        Some((grid, point))
    }

    fn propose(&mut self, mut region: Region, effort: u32) -> Option<Proposal> {
        let model = region.excuse_outages().then(|| region.model())?;
        let allowance =
            effort.min(self.allowance.saturating_sub(self.spent)).min(self.trial.evaluations_left());
        let mut local = Walker::scouting(self.trial, &model, false).ok()?;
        (local.allowance, local.reserve_ms) = (allowance, self.reserve_ms);
        let start = local.feasible_within(&region.choice, f64::INFINITY)?;
        let best = local.polish(start.clone());
        let (best, spent) = (local.anneal(best, &[]), local.spent);
        drop(local);
        self.count(spent);
        (best.cost <= start.to_beat()).then(|| Proposal {
            amounts: region.items.iter().copied().zip(best.choice).collect(),
            saving: start.cost - best.cost,
        })
    }
}
