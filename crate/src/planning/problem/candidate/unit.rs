//! New thermal and wind units.

use super::{Asset, Candidate, Effect, Item, Kind, Place, Price, Reader, Step, Word, total};
use crate::network::{CostCurve, Generator, Grid, Unit, UnitKind};
use crate::planning::Refusal;
use crate::planning::problem::tolerance::is_same_size;
use crate::planning::problem::translate::require;
use crate::study::{NewUnits, Plan, Study, UnitOffer};

/// Each kind with its keyword, and its name in a summary.
const NAMES: [(UnitKind, &str, &str); 2] =
    [(UnitKind::Wind, "wind", "wind"), (UnitKind::Thermal, "thermal", "thermal units")];

pub struct Units;

impl Kind for Units {
    fn candidates(&self, study: &Study, grid: &Grid) -> Vec<Candidate> {
        let candidate = |(index, offer): (usize, &UnitOffer)| {
            let node = grid.node_of(&study.network, offer.bus)?;
            let unit = Unit {
                kind: offer.kind,
                pmax_mw: Some(offer.unit_mw),
                qmin_mvar: Some(-offer.unit_mvar),
                qmax_mvar: Some(offer.unit_mvar),
                base_mva: Some(offer.subtransient_pu.map_or(offer.unit_mw, |_| grid.base_mva)),
                subtransient_pu: offer.subtransient_pu,
                cost: Some(CostCurve::linear(offer.dollars_per_mwh)),
                ..Unit::default()
            };
            Some(Candidate {
                item: Item::Unit { offer: index, node },
                keyword: NAMES.iter().find(|names| names.0 == offer.kind)?.1,
                noun: "a generating unit",
                asset: Asset::Unit,
                place: Place::Node(node),
                most: offer.max_units as u8,
                price: Price::Each(offer.unit_mw * offer.cost_per_mw),
                price_of_full_size: 0.0,
                effect: Effect::Generator(Box::new(Generator::new(&unit, node, grid.base_mva))),
            })
        };
        study.equipment.units.iter().enumerate().filter_map(candidate).collect()
    }

    fn write(&self, step: &Step, plan: &mut Plan) {
        for (item, [was, is]) in step.changes() {
            let Item::Unit { offer, .. } = item else { continue };
            let (offer, count) = (&step.model.study.equipment.units[offer], u32::from(is - was));
            let power_mw = f64::from(count) * offer.unit_mw;
            plan.units.push(NewUnits {
                bus: offer.bus,
                kind: offer.kind,
                count,
                power_mw,
                stage: step.stage,
            });
        }
    }

    fn read(&self, plan: &Plan, reader: &mut Reader) -> Result<(), Refusal> {
        let offers = &reader.model.study.equipment.units;
        for &NewUnits { bus, kind, count, power_mw, stage } in &plan.units {
            let node = reader.node(bus)?;
            let offer = offers.iter().position(|offer| (offer.bus, offer.kind) == (bus, kind));
            let added = offer.map_or(Ok(0), |offer| reader.add(Item::Unit { offer, node }, stage, count))?;
            require(added == count, || {
                format!("The study offers {added} such units at bus {bus}, not {count}.")
            })?;
            let whole = offer.map_or(0.0, |offer| f64::from(count) * offers[offer].unit_mw);
            require(power_mw == 0.0 || is_same_size(power_mw, whole), || {
                format!(
                    "The plan gives {power_mw} MW for its units at bus {bus}, but they come whole and make \
                     {whole} MW. Give that, or leave power_mw out."
                )
            })?;
        }
        Ok(())
    }

    fn parse(&self, word: &Word, plan: &mut Plan) -> Option<()> {
        let (kind, (bus, count)) = NAMES.iter().find_map(|names| Some((names.0, word.counted(names.1)?)))?;
        plan.units.push(NewUnits { bus: word.bus(bus)?, kind, count, power_mw: 0.0, stage: word.stage });
        Some(())
    }

    fn examples(&self) -> &'static [&'static str] {
        &["wind:5", "thermal:3"]
    }

    fn contents(&self, plan: &Plan) -> Vec<String> {
        let part = |&(kind, _, name): &(UnitKind, &str, &str)| {
            let mw = total(plan.units.iter().filter(|new| new.kind == kind).map(|new| new.power_mw))?;
            Some(format!("{mw} MW of {name}"))
        };
        NAMES.iter().filter_map(part).collect()
    }
}
