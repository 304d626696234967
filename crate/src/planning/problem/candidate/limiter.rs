//! Fault current limiters. The criterion on fault current chooses their corridors and sizes.

use super::{Asset, Kind, Reader, Sizes, Step, Word};
use crate::planning::problem::sizes::{grow, growth};
use crate::planning::problem::tolerance::fits;
use crate::planning::problem::translate::require;
use crate::planning::{Refusal, refusal};
use crate::study::{NewLimiter, Plan, Study};
use crate::wording::counted;

pub struct Limiters;

impl Kind for Limiters {
    fn price_of_sizes(&self, study: &Study, sizes: &Sizes) -> Option<(Asset, f64)> {
        let offer = study.equipment.limiters.as_ref()?;
        Some((Asset::Limiter, sizes.limiters.iter().map(|(_, z)| offer.cost_per_pu * z).sum()))
    }

    fn write(&self, step: &Step, plan: &mut Plan) {
        for (line, z_pu) in growth(&step.sizes[0].limiters, &step.sizes[1].limiters) {
            let (from, to) = step.buses_of(line);
            plan.limiters.push(NewLimiter { from, to, z_pu, corridor: Some(line), stage: step.stage });
        }
    }

    fn read(&self, plan: &Plan, reader: &mut Reader) -> Result<(), Refusal> {
        for &NewLimiter { from, to, z_pu, corridor, stage } in &plan.limiters {
            let line = reader.lines(from, to, corridor)?[0];
            let Some(most) = reader.model.study.equipment.limiters.as_ref().map(|offer| offer.max_pu) else {
                return Err(refusal("plan", format!("The study offers no limiter on {from}-{to}.")));
            };
            for sizes in reader.sizes_from(stage)? {
                require(z_pu > 0.0 && fits(grow(&mut sizes.limiters, line, z_pu), most), || {
                    format!("The limiter on {from}-{to} must be above 0 and at most {most} p.u.")
                })?;
            }
        }
        Ok(())
    }

    fn parse(&self, word: &Word, plan: &mut Plan) -> Option<()> {
        let (place, z_pu) = word.sized("limiter")?;
        let (from, to, corridor) = word.corridor(place)?;
        plan.limiters.push(NewLimiter { from, to, z_pu, corridor, stage: word.stage });
        Some(())
    }

    fn examples(&self) -> &'static [&'static str] {
        &["limiter:2-6=0.4"]
    }

    fn contents(&self, plan: &Plan) -> Vec<String> {
        let count = plan.limiters.len();
        Vec::from_iter((count > 0).then(|| counted(count, "fault current limiter")))
    }
}
