//! Storage, bought in units. A trimmed site pays only for the power and energy that it uses.

use super::{Asset, Candidate, Effect, Item, Kind, Place, Price, Reader, Sizes, Step, Word, total};
use crate::network::{Generator, GeneratorKind, Grid, Unit};
use crate::planning::Refusal;
use crate::planning::problem::tolerance::{fits, is_same_size};
use crate::planning::problem::translate::require;
use crate::study::{NewStorage, Plan, StorageOffer, Study};

/// A site that grows by less, in MW or MWh, has only been rounded another way.
const LEAST_GROWTH: f64 = 1e-6;

pub struct Storage;

impl Kind for Storage {
    fn candidates(&self, study: &Study, grid: &Grid) -> Vec<Candidate> {
        let Some(offer) = &study.equipment.storage else { return Vec::new() };
        let mut nodes: Vec<usize> = match &offer.buses {
            Some(buses) => buses.iter().filter_map(|&bus| grid.node_of(&study.network, bus)).collect(),
            None => (0..grid.nodes.len()).collect(),
        };
        nodes.sort_unstable();
        nodes.dedup();
        let unit = Unit {
            pmin_mw: Some(-offer.unit_mw),
            pmax_mw: Some(offer.unit_mw),
            qmin_mvar: Some(0.0),
            qmax_mvar: Some(0.0),
            ..Unit::default()
        };
        let size = price_of_size(offer, [offer.unit_mw, offer.unit_mwh]);
        let candidate = |node: usize| Candidate {
            item: Item::Storage { node },
            keyword: "storage",
            noun: "storage",
            asset: Asset::Storage,
            place: Place::Node(node),
            most: offer.max_units as u8,
            price: Price::Each(offer.cost_per_unit + if offer.trimmed { 0.0 } else { size }),
            price_of_full_size: if offer.trimmed { size } else { 0.0 },
            effect: Effect::Store {
                generator: Box::new(Generator {
                    kind: GeneratorKind::Storage,
                    ..Generator::new(&unit, node, grid.base_mva)
                }),
                reserve: offer.reserve_mwh / grid.base_mva,
                capacity: offer.unit_mwh / grid.base_mva,
            },
        };
        nodes.into_iter().map(candidate).collect()
    }

    fn price_of_sizes(&self, study: &Study, sizes: &Sizes) -> Option<(Asset, f64)> {
        let (offer, base) = (study.equipment.storage.as_ref()?, study.network.base_mva);
        let prices = sizes.storage.iter().map(|site| price_of_size(offer, [site.1 * base, site.2 * base]));
        Some((Asset::Storage, prices.sum()))
    }

    fn write(&self, step: &Step, plan: &mut Plan) {
        let (Some(offer), grid) = (&step.model.study.equipment.storage, step.model.grid()) else { return };
        for (item, units) in step.standing() {
            let Item::Storage { node } = item else { continue };
            let [was, is] = [0, 1].map(|when| match offer.trimmed {
                true => step.sizes[when].store_at(node).map(|size| size * grid.base_mva),
                false => [offer.unit_mw, offer.unit_mwh].map(|size| size * f64::from(units[when])),
            });
            let (count, [power_mw, energy_mwh]) =
                (u32::from(units[1] - units[0]), [0, 1].map(|k| (is[k] - was[k]).max(0.0)));
            if count > 0 || power_mw.max(energy_mwh) > LEAST_GROWTH {
                let (bus, stage) = (grid.nodes[node].bus, step.stage);
                plan.storage.push(NewStorage { bus, count, power_mw, energy_mwh, stage });
            }
        }
    }

    fn read(&self, plan: &Plan, reader: &mut Reader) -> Result<(), Refusal> {
        for &NewStorage { bus, count, stage, .. } in &plan.storage {
            let added = reader.add(Item::Storage { node: reader.node(bus)? }, stage, count)?;
            require(added == count, || {
                format!("The study offers {added} storage units at bus {bus}, not {count}.")
            })?;
        }
        let Some(offer) = &reader.model.study.equipment.storage else { return Ok(()) };
        plan.storage.iter().try_for_each(|new| require_within_units(offer, plan, new))?;
        let base = reader.model.grid().base_mva;
        for new in plan.storage.iter().filter(|new| offer.trimmed && new.power_mw + new.energy_mwh > 0.0) {
            let node = reader.node(new.bus)?;
            for sizes in reader.sizes_from(new.stage)? {
                let [power, energy] = sizes.store_at(node);
                sizes.set_store(node, [power + new.power_mw / base, energy + new.energy_mwh / base]);
            }
        }
        Ok(())
    }

    fn parse(&self, word: &Word, plan: &mut Plan) -> Option<()> {
        let (bus, count) = word.counted("storage")?;
        plan.storage.push(NewStorage {
            bus: word.bus(bus)?,
            count,
            stage: word.stage,
            ..NewStorage::default()
        });
        Some(())
    }

    fn examples(&self) -> &'static [&'static str] {
        &["storage:4x2"]
    }

    fn contents(&self, plan: &Plan) -> Vec<String> {
        let mw = total(plan.storage.iter().map(|new| new.power_mw)).unwrap_or_else(|| "0".into());
        Vec::from_iter((!plan.storage.is_empty()).then(|| format!("{mw} MW of storage")))
    }
}

fn price_of_size(offer: &StorageOffer, [mw, mwh]: [f64; 2]) -> f64 {
    mw * offer.cost_per_mw + mwh * offer.cost_per_mwh
}

/// Refuses a size that the site's units cannot have once this entry is built.
fn require_within_units(offer: &StorageOffer, plan: &Plan, new: &NewStorage) -> Result<(), Refusal> {
    let site = || plan.storage.iter().filter(|other| other.bus == new.bus);
    let so_far = || site().filter(|other| other.stage <= new.stage);
    let units: f64 = so_far().map(|other| f64::from(other.count)).sum();
    let size = |entry: &NewStorage| [entry.power_mw, entry.energy_mwh];
    let limits = [("MW", 0.0, offer.unit_mw), ("MWh", offer.reserve_mwh, offer.unit_mwh)];
    for (k, (unit, least, most)) in limits.into_iter().enumerate() {
        let (bus, own) = (new.bus, size(new)[k]);
        require(own >= 0.0, || {
            format!("The storage at bus {bus} is given {own} {unit}, which is below zero.")
        })?;
        if !offer.trimmed {
            let whole = f64::from(new.count) * most;
            require(own == 0.0 || is_same_size(own, whole), || {
                format!(
                    "The plan gives {own} {unit} for its storage at bus {bus}, but the units come whole and make \
                     {whole} {unit}. Give that, leave the size out, or offer trimmed storage."
                )
            })?;
        } else if site().any(|other| size(other)[k] > 0.0) {
            let (given, [least, most]) =
                (so_far().map(|other| size(other)[k]).sum(), [units * least, units * most]);
            require(fits(least, given) && fits(given, most), || {
                format!(
                    "The plan gives {given} {unit} for its storage at bus {bus}, whose units allow {least} to {most} {unit}."
                )
            })?;
        }
    }
    Ok(())
}
