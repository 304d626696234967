//! Reactive sources. The AC assessment chooses their buses and sizes.

use super::{Asset, Kind, Reader, Sizes, Step, Word, total};
use crate::planning::Refusal;
use crate::planning::problem::Model;
use crate::planning::problem::sizes::{grow, growth};
use crate::planning::problem::tolerance::fits;
use crate::planning::problem::translate::require;
use crate::study::{NewReactive, Plan, Study};

pub struct ReactiveSources;

impl Kind for ReactiveSources {
    fn price_of_sizes(&self, study: &Study, sizes: &Sizes) -> Option<(Asset, f64)> {
        let (offer, base) = (study.equipment.reactive.as_ref()?, study.network.base_mva);
        let prices = sizes.reactive.iter().map(|(_, q)| offer.fixed_cost + offer.cost_per_mvar * q * base);
        Some((Asset::Reactive, prices.sum()))
    }

    fn write(&self, step: &Step, plan: &mut Plan) {
        let (grid, [before, now]) = (step.model.grid(), step.sizes);
        for (node, q) in growth(&before.reactive, &now.reactive) {
            plan.reactive.push(NewReactive {
                bus: grid.nodes[node].bus,
                mvar: q * grid.base_mva,
                stage: step.stage,
            });
        }
    }

    fn read(&self, plan: &Plan, reader: &mut Reader) -> Result<(), Refusal> {
        let model = reader.model;
        let most = model.study.equipment.reactive.as_ref().map_or(0.0, |offer| offer.max_mvar);
        for &NewReactive { bus, mvar, stage } in &plan.reactive {
            let (node, base) = (reader.node(bus)?, model.grid().base_mva);
            let is_offered = model.reactive_nodes().contains(&node);
            require(is_offered, || format!("The study offers no reactive source at bus {bus}."))?;
            for sizes in reader.sizes_from(stage)? {
                require(
                    mvar > 0.0 && fits(grow(&mut sizes.reactive, node, mvar / base) * base, most),
                    || format!("The reactive source at bus {bus} must be above 0 and at most {most} MVAr."),
                )?;
            }
        }
        Ok(())
    }

    fn parse(&self, word: &Word, plan: &mut Plan) -> Option<()> {
        let (bus, mvar) = word.sized("reactive")?;
        plan.reactive.push(NewReactive { bus: word.bus(bus)?, mvar, stage: word.stage });
        Some(())
    }

    fn examples(&self) -> &'static [&'static str] {
        &["reactive:5=30"]
    }

    fn contents(&self, plan: &Plan) -> Vec<String> {
        Vec::from_iter(total(plan.reactive.iter().map(|new| new.mvar)).map(|mvar| format!("{mvar} MVAr")))
    }
}

impl Model<'_> {
    /// The nodes that may have a reactive source.
    pub fn reactive_nodes(&self) -> Vec<usize> {
        let Some(offer) = &self.study.equipment.reactive else { return Vec::new() };
        let grid = self.grid();
        let mut offered = vec![offer.buses.is_none(); grid.nodes.len()];
        match &offer.buses {
            Some(buses) => {
                buses
                    .iter()
                    .filter_map(|&bus| grid.node_of(&self.study.network, bus))
                    .for_each(|node| offered[node] = true);
            }
            None => grid.generators.iter().for_each(|generator| offered[generator.node] = false),
        }
        (0..offered.len()).filter(|&node| offered[node]).collect()
    }
}
