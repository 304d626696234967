//! Between a plan in the user's terms and a choice with its sizes.

use super::candidate::KINDS;
use crate::network::{BusId, Grid};
use crate::planning::problem::{Choice, Item, Model, PlannedStage, Sizes};
use crate::planning::{Refusal, refusal};
use crate::study::Plan;

impl Model<'_> {
    /// Describes a choice. `sizes` holds what stands in each stage, and may stop early.
    pub fn plan_of(&self, choice: &[u8], sizes: &[Sizes]) -> Plan {
        let (mut plan, none) = (Plan::default(), Sizes::default());
        let mut before = (vec![0; self.space.items.len()], &none);
        for stage in 0..self.space.stages {
            let now = (self.space.standing(choice, stage), sizes.get(stage).unwrap_or(before.1));
            let step = Step { model: self, stage, amounts: [&before.0, &now.0], sizes: [before.1, now.1] };
            KINDS.iter().for_each(|kind| kind.write(&step, &mut plan));
            before = now;
        }
        plan
    }

    /// Reads a plan: its choice, and by stage the sizes it says stand. Refuses what the study does not offer.
    pub fn choice_of(&self, plan: &Plan) -> Result<(Choice, Vec<Sizes>), Refusal> {
        let sizes = vec![Sizes::default(); self.space.stages];
        let mut reader = Reader { model: self, choice: self.space.empty(), sizes };
        KINDS.iter().try_for_each(|kind| kind.read(plan, &mut reader))?;
        Ok((reader.choice, reader.sizes))
    }

    /// The last stage with a plan built on it, and the plan's sizes installed.
    pub fn situation_of(&self, plan: &Plan) -> Result<PlannedStage<'_>, Refusal> {
        let (choice, given) = self.choice_of(plan)?;
        let stage = self.space.stages - 1;
        Ok(PlannedStage::new(self, stage, &self.space.standing(&choice, stage)).with_sizes(None, &given))
    }

    /// The intact grid at its last stage's peak with a plan built on it. Reactive sources offset demand.
    pub fn grid_with(&self, plan: &Plan) -> Result<Grid, Refusal> {
        let planned = self.situation_of(plan)?;
        let mut grid = planned.in_period(planned.peak());
        planned.installed.reactive.iter().for_each(|&(node, q)| grid.nodes[node].qd -= q);
        Ok(grid)
    }
}

/// What stands before a stage, and in it.
pub(super) struct Step<'a> {
    pub model: &'a Model<'a>,
    pub stage: usize,
    amounts: [&'a [u8]; 2],
    pub sizes: [&'a Sizes; 2],
}

impl Step<'_> {
    /// Each item that stands, with its two amounts.
    pub fn standing(&self) -> impl Iterator<Item = (Item, [u8; 2])> {
        let amounts = self.amounts[0].iter().zip(self.amounts[1]).map(|(&was, &is)| [was, is]);
        self.model.space.items.iter().copied().zip(amounts).filter(|(_, amounts)| amounts[1] > 0)
    }

    /// Those of them that the stage adds to.
    pub fn changes(&self) -> impl Iterator<Item = (Item, [u8; 2])> {
        self.standing().filter(|(_, [was, is])| was != is)
    }

    pub fn buses_of(&self, line: usize) -> (BusId, BusId) {
        let corridor = &self.model.study.network.corridors[line];
        (corridor.from, corridor.to)
    }
}

pub(super) fn require(holds: bool, message: impl FnOnce() -> String) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(refusal("plan", message())) }
}

/// A plan as far as it has been read.
pub(super) struct Reader<'m> {
    pub model: &'m Model<'m>,
    choice: Choice,
    sizes: Vec<Sizes>,
}

impl Reader<'_> {
    /// How much of an item has been read, over all stages. None if the study does not offer it.
    pub fn standing(&self, item: Item) -> Option<u8> {
        let space = &self.model.space;
        Some(self.choice.iter().skip(space.position(item)?).step_by(space.items.len()).sum())
    }

    /// Adds as many of `wanted` as there is room for, and says how many that was.
    pub fn add(&mut self, item: Item, stage: usize, wanted: u32) -> Result<u32, Refusal> {
        let space = &self.model.space;
        self.stage(stage)?;
        let Some((index, standing)) = space.position(item).zip(self.standing(item)) else { return Ok(0) };
        let added = wanted.min((space.most[index] - standing).into());
        self.choice[stage * space.items.len() + index] += added as u8;
        Ok(added)
    }

    /// The sizes of a stage and of all later ones.
    pub fn sizes_from(&mut self, stage: usize) -> Result<&mut [Sizes], Refusal> {
        let stage = self.stage(stage)?;
        Ok(&mut self.sizes[stage..])
    }

    pub fn lines(&self, from: BusId, to: BusId, only: Option<usize>) -> Result<Vec<usize>, Refusal> {
        self.node(from)?;
        self.node(to)?;
        let corridors = self.model.study.network.corridors.iter().enumerate();
        let named = corridors
            .filter(|&(line, corridor)| corridor.joins(from, to) && only.is_none_or(|only| only == line));
        let lines: Vec<usize> = named.map(|(line, _)| line).collect();
        require(!lines.is_empty(), || format!("There is no corridor {from}-{to}.")).map(|()| lines)
    }

    pub fn node(&self, bus: BusId) -> Result<usize, Refusal> {
        let node = self.model.grid().node_of(&self.model.study.network, bus);
        node.ok_or_else(|| refusal("plan", format!("There is no bus {bus} in service.")))
    }

    fn stage(&self, stage: usize) -> Result<usize, Refusal> {
        let stages = self.model.space.stages;
        require(stage < stages, || {
            format!("The plan builds in stage {}, but the study has {stages}.", stage + 1)
        })?;
        Ok(stage)
    }
}
