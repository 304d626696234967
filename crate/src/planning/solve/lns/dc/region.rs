//! A neighbourhood of a large grid as a small study of its own.

use super::DcSearch;
use crate::analysis::equivalent::Part;
use crate::network::{Corridor, Network};
use crate::planning::evaluate::{Assessor, Cutoff};
use crate::planning::problem::{
    Candidate, Choice, Dispatch, Model, Purpose, SecurityRules, Space, StageModel,
};
use crate::study::{Criteria, Operation, Study};
use std::sync::Arc;

/// A region whose plan fails more outages than this is too unlike the whole to be searched.
const MOST_EXCUSED: usize = 24;

/// It has one state and offers only circuits. Everything else stands as the plan has it.
pub(super) struct Region {
    study: Study,
    stage: StageModel,
    space: Space,
    /// By item: its number in the whole.
    pub items: Vec<usize>,
    /// What the whole's plan builds of them.
    pub choice: Choice,
}

impl Region {
    /// Offers the circuits among the first `core` nodes of a part that was cut with `choice` built.
    /// The other nodes are there for their limits and their generators.
    pub fn new(whole: &DcSearch, choice: &[u8], Part { mut grid, lines }: Part, core: usize) -> Self {
        let (study, space) = (whole.model.study, &whole.model.space);
        let mut corridors = vec![Corridor::default(); grid.lines.len()];
        let (mut offered, mut items) = (Vec::new(), Vec::new());
        for (item, candidate) in space.candidates.iter().enumerate() {
            let Some(line) = candidate.circuit_line() else { continue };
            let Ok(line) = lines.binary_search(&line) else { continue };
            if grid.lines[line].from.max(grid.lines[line].to) < core {
                grid.lines[line].circuits -= u32::from(choice[item]);
                corridors[line].cost = whole.prices[item];
                offered.push(Candidate::circuits(line, candidate.most, whole.prices[item]));
                items.push(item);
            }
        }
        let own = Study {
            physics: study.physics,
            operation: Operation { loss_segments: study.operation.loss_segments, ..Operation::default() },
            criteria: Criteria { security: study.criteria.security, ..Criteria::default() },
            search: study.search.clone(),
            network: Network { corridors, ..Network::default() },
            ..Study::default()
        };
        let firm_lines = (lines.len()..grid.lines.len()).collect();
        Self {
            study: own,
            stage: StageModel { firm_lines, ..StageModel::steady(&grid) },
            space: Space::offering(offered, 1),
            choice: items.iter().map(|&item| choice[item]).collect(),
            items,
        }
    }

    pub fn model(&self) -> Model<'_> {
        let (stages, space) = (vec![self.stage.clone()], self.space.clone());
        let security = Arc::new(SecurityRules::new(&self.study, &self.stage.grid));
        Model {
            study: &self.study,
            stages,
            space,
            dispatch: Dispatch::Free,
            security,
            purpose: Purpose::Planning,
        }
    }

    /// Keeps only the outages among the first `core` nodes that building there can cure. False if no plan will do.
    pub fn excuse_all_but_core(&mut self, core: usize) -> bool {
        let lines = self.stage.grid.lines.iter().enumerate();
        let outer = lines.filter(|(_, line)| line.from.max(line.to) >= core).map(|(index, _)| index);
        self.stage.firm_lines.extend(outer);
        self.excuse_outages(&self.space.most.clone())
    }

    /// Leaves out the outages that the plan survives only with help from outside. False if it fails even so.
    pub fn excuse_outages(&mut self, choice: &[u8]) -> bool {
        for _ in 0..MOST_EXCUSED {
            let assess = |mut own: Assessor| own.assess(choice, Cutoff::feasible_within(f64::INFINITY));
            let Ok(assessment) = Assessor::new(&self.model()).map(assess) else { break };
            match assessment.worst_state.and_then(|key| key.outage) {
                Some(outage) => self.stage.firm_lines.push(outage.number(&self.stage.grid)),
                None => return assessment.is_feasible(),
            }
        }
        false
    }
}
