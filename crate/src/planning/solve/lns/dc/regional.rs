//! Improves the plan of a large grid region by region, so that a move costs what it would on a small one.
//! A region only proposes: the whole grid's assessment decides.

use super::reducer::{Peak, Reducer};
use super::region::Region;
use super::{Ceiling, DcSearch, Tactics};
use crate::analysis::Outage;
use crate::planning::solve::lns::repair::Bias;
use crate::planning::solve::lns::{Search, Solution};
use crate::planning::solve::moves::built;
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

impl DcSearch<'_, '_> {
    /// A region sees one state, no running cost and a piece of the grid, so it cannot speak for stages, for fuel,
    /// or for what is radial and how far units move.
    pub(super) fn has_regions(&self) -> bool {
        self.model.grid().nodes.len() >= LEAST_NODES
            && self.model.space.stages == 1
            && !self.model.weighs_running()
            && self.model.security.is_textbook
    }

    /// Made on first use, as only a large grid needs one.
    fn reducer(&mut self) -> &mut Reducer {
        self.repair.reducer.get_or_insert_with(|| Box::new(Reducer::new(self.model)))
    }

    pub(super) fn by_regions(&mut self, mut plan: Solution) -> Solution {
        if !self.has_regions() {
            return plan;
        }
        let model = self.model;
        let (mut effort, mut idle) = (EFFORT[0], 0);
        while idle < IDLE_SWEEPS && !self.is_over() {
            let (mut centres, to_beat) = (built(&plan.choice), plan.to_beat());
            centres.retain(|&item| model.space.of(item).circuit_line().is_some());
            centres.shuffle(&mut self.trial.random);
            while !centres.is_empty() && !self.is_over() {
                let Some(peak) = self.reducer().peak(model, &plan.choice) else { return plan };
                let proposals = self.gather(&mut centres, &plan.choice, &peak, effort);
                plan = self.adopt(plan, &proposals);
            }
            idle = if plan.cost() <= to_beat { 0 } else { idle + 1 };
            effort = EFFORT[1].min(2 * effort);
        }
        plan
    }

    /// Searches round one centre after another, and crosses off those that lie well inside a region.
    /// A region that meets one with a proposal is left for the next batch.
    fn gather(&mut self, centres: &mut Vec<usize>, choice: &[u8], peak: &Peak, effort: u32) -> Vec<Proposal> {
        let (mut proposals, mut later) = (Vec::new(), Vec::new());
        let mut taken = vec![false; self.model.grid().nodes.len()];
        while proposals.len() < BATCH && !self.is_over() {
            let Some(centre) = centres.pop() else { break };
            let size = self.trial.random.random_range(CORE);
            let nodes = self.places.nearest_nodes(self.places.ends(centre), 2 * size);
            let core = &nodes[..size.min(nodes.len())];
            if core.iter().any(|&node| taken[node]) {
                later.push(centre);
                continue;
            }
            centres.retain(|&item| !self.places.is_among(item, &core[..core.len() * 2 / 3]));
            let Some(part) = self.reducer().cut(peak, &nodes) else { continue };
            if let Some(proposal) = self.propose(Region::new(self, choice, part, core.len()), effort) {
                core.iter().for_each(|&node| taken[node] = true);
                proposals.push(proposal);
            }
        }
        centres.append(&mut later);
        proposals
    }

    /// Tries the proposals together, and if that fails by halves. One that fails alone is repaired.
    fn adopt(&mut self, plan: Solution, proposals: &[Proposal]) -> Solution {
        let mut choice = plan.choice.clone();
        proposals.iter().flat_map(|own| &own.amounts).for_each(|&(item, amount)| choice[item] = amount);
        match proposals {
            [] => plan,
            [only] => {
                let ceiling = Ceiling { added: only.saving, cost: plan.to_beat() };
                let bias = Bias { tactics: Tactics::ONE_BY_ONE, ..self.no_bias() };
                self.add_until_feasible(choice, &bias, ceiling).unwrap_or(plan)
            }
            _ => self.feasible_within(&choice, plan.to_beat()).unwrap_or_else(|| {
                let (first, second) = proposals.split_at(proposals.len() / 2);
                let plan = self.adopt(plan, first);
                self.adopt(plan, second)
            }),
        }
    }

    fn propose(&mut self, mut region: Region, effort: u32) -> Option<Proposal> {
        region.excuse_outages(&region.choice.clone()).then_some(())?;
        let (start, best) = self.search_in(&region, effort, |local| {
            let start = local.feasible_within(&region.choice, f64::INFINITY)?;
            let best = local.polish(start.clone());
            Some((start, local.anneal(best, &[])))
        })?;
        (best.cost() <= start.to_beat()).then(|| Proposal {
            saving: start.cost() - best.cost(),
            amounts: region.items.iter().copied().zip(best.choice).collect(),
        })
    }

    /// Adds what the region round a failed outage needs to survive all its own. Returns one of those items.
    pub(super) fn secure_region(&mut self, choice: &mut [u8], outage: Outage) -> Option<usize> {
        let (model, line) = (self.model, &self.model.grid().lines[outage.first_line(self.model.grid())?]);
        let nodes = self.places.nearest_nodes([line.from, line.to], 2 * CORE.end);
        let peak = self.reducer().peak(model, choice)?;
        let (part, core) = (self.reducer().cut(&peak, &nodes)?, CORE.end.min(nodes.len()));
        let mut region = Region::new(self, choice, part, core);
        region.excuse_all_but_core(core).then_some(())?;
        let secure = self.search_in(&region, EFFORT[1], |local| local.complete(region.choice.clone()))?;
        let mut added = None;
        for (&item, amount) in region.items.iter().zip(secure.choice) {
            if amount > choice[item] {
                (choice[item], added) = (amount, Some(item));
            }
        }
        added
    }

    /// Runs a search of at most `effort` assessments on a region, and counts them as the whole's.
    fn search_in<T>(
        &mut self,
        region: &Region,
        effort: u32,
        search: impl FnOnce(&mut DcSearch) -> Option<T>,
    ) -> Option<T> {
        let model = region.model();
        let allowance =
            effort.min(self.allowance.saturating_sub(self.spent)).min(self.trial.evaluations_left());
        let mut local = Search::aside(self.trial, &model).ok()?;
        (local.allowance, local.reserve_ms) = (allowance, self.reserve_ms);
        let (result, spent) = (search(&mut local), local.spent);
        drop(local);
        self.count(spent);
        result
    }
}
