//! New circuits, which the corridors themselves offer.

use super::{Candidate, Item, Kind, Reader, Step, Word};
use crate::network::Grid;
use crate::planning::Refusal;
use crate::planning::problem::translate::require;
use crate::study::{NewCircuits, Plan, Study};
use crate::wording::counted;

pub struct Circuits;

impl Kind for Circuits {
    fn candidates(&self, study: &Study, grid: &Grid) -> Vec<Candidate> {
        let usable = study.network.corridors.iter().enumerate().filter(|&(line, _)| grid.lines[line].usable);
        usable
            .map(|(line, corridor)| Candidate::circuits(line, corridor.max_new as u8, corridor.cost))
            .collect()
    }

    fn write(&self, step: &Step, plan: &mut Plan) {
        for (item, [was, is]) in step.changes() {
            let Item::Circuit { line } = item else { continue };
            let ((from, to), count) = (step.buses_of(line), u32::from(is - was));
            plan.circuits.push(NewCircuits { from, to, count, corridor: Some(line), stage: step.stage });
        }
    }

    fn read(&self, plan: &Plan, reader: &mut Reader) -> Result<(), Refusal> {
        for &NewCircuits { from, to, count, corridor, stage } in &plan.circuits {
            let mut left = count;
            for line in reader.lines(from, to, corridor)? {
                left -= reader.add(Item::Circuit { line }, stage, left)?;
            }
            require(left == 0, || {
                format!("Corridor {from}-{to} has room for {} new circuits, not {count}.", count - left)
            })?;
        }
        Ok(())
    }

    fn parse(&self, word: &Word, plan: &mut Plan) -> Option<()> {
        let (place, count) = word.counted("circuit")?;
        let (from, to, corridor) = word.corridor(place)?;
        plan.circuits.push(NewCircuits { from, to, count, corridor, stage: word.stage });
        Some(())
    }

    fn examples(&self) -> &'static [&'static str] {
        &["2-6", "2-6x2"]
    }

    fn contents(&self, plan: &Plan) -> Vec<String> {
        let circuits: usize = plan.circuits.iter().map(|new| new.count as usize).sum();
        Vec::from_iter((circuits > 0).then(|| counted(circuits, "circuit")))
    }
}
