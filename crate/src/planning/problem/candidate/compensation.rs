//! Series compensation: one of the study's types, on every circuit of a corridor.

use super::{Asset, Candidate, Effect, Item, Kind, Place, Price, Reader, Step, Word};
use crate::network::{Corridor, Grid};
use crate::planning::problem::tolerance::is_same_size;
use crate::planning::{Refusal, refusal};
use crate::study::{NewCompensation, Plan, Study};
use crate::wording::counted;
use std::sync::Arc;

pub struct SeriesCompensation;

impl Kind for SeriesCompensation {
    fn candidates(&self, study: &Study, grid: &Grid) -> Vec<Candidate> {
        let types = &study.equipment.compensation;
        let factors: Arc<[f64]> = types.iter().map(|kind| 1.0 - kind.reactance_share).collect();
        // It is priced from the circuit's cost, so a corridor without one is not offered it.
        let is_offered = |&(line, c): &(usize, &Corridor)| {
            !types.is_empty()
                && grid.lines[line].usable
                && c.cost > 0.0
                && c.x_pu > 0.0
                && c.existing + c.max_new > 0
        };
        let candidate = |(line, corridor): (usize, &Corridor)| Candidate {
            item: Item::Compensation { line },
            keyword: "compensation",
            noun: "series compensation",
            asset: Asset::Compensation,
            place: Place::Line(line),
            most: types.len() as u8,
            price: Price::PerCircuit(types.iter().map(|kind| kind.cost_share * corridor.cost).collect()),
            price_of_full_size: 0.0,
            effect: Effect::Reactance(factors.clone()),
        };
        study.network.corridors.iter().enumerate().filter(is_offered).map(candidate).collect()
    }

    fn write(&self, step: &Step, plan: &mut Plan) {
        for (item, [_, kind]) in step.changes() {
            let Item::Compensation { line } = item else { continue };
            let ((from, to), stage) = (step.buses_of(line), step.stage);
            let reactance_share =
                step.model.study.equipment.compensation[usize::from(kind) - 1].reactance_share;
            plan.compensation.push(NewCompensation {
                from,
                to,
                reactance_share,
                corridor: Some(line),
                stage,
            });
        }
    }

    fn read(&self, plan: &Plan, reader: &mut Reader) -> Result<(), Refusal> {
        let types = &reader.model.study.equipment.compensation;
        for &NewCompensation { from, to, reactance_share, corridor, stage } in &plan.compensation {
            let kind = types.iter().position(|kind| is_same_size(kind.reactance_share, reactance_share));
            let mut items =
                reader.lines(from, to, corridor)?.into_iter().map(|line| Item::Compensation { line });
            let Some((kind, item)) = kind.zip(items.find(|&item| reader.standing(item) == Some(0))) else {
                let percent = reactance_share * 100.0;
                let message = format!("The study does not offer {percent:.0}% compensation on {from}-{to}.");
                return Err(refusal("plan", message));
            };
            reader.add(item, stage, kind as u32 + 1)?;
        }
        Ok(())
    }

    fn parse(&self, word: &Word, plan: &mut Plan) -> Option<()> {
        let (place, percent) = word.sized("compensation")?;
        let ((from, to, corridor), reactance_share) = (word.corridor(place)?, percent / 100.0);
        plan.compensation.push(NewCompensation { from, to, reactance_share, corridor, stage: word.stage });
        Some(())
    }

    fn examples(&self) -> &'static [&'static str] {
        &["compensation:2-4=50"]
    }

    fn contents(&self, plan: &Plan) -> Vec<String> {
        let count = plan.compensation.len();
        Vec::from_iter((count > 0).then(|| counted(count, "series compensator")))
    }
}
