//! Storage in the exact model. A site may charge and discharge at once, which relaxes the study.

use super::formulation::{Aim, Formulation, State};
use crate::numeric::milp::Sum;
use crate::planning::problem::{Asset, Effect, PlannedStage, Quantity, StateKey, StorageRow};
use crate::study::StorageOffer;

const POSITIVE: [f64; 2] = [0.0, f64::INFINITY];

/// A possible site in one stage, in p.u. and p.u. hours.
#[derive(Clone, Debug)]
pub(super) struct Site {
    node: usize,
    power: Sum,
    energy: Sum,
    reserve: Sum,
    most_power: f64,
}

impl Formulation<'_> {
    /// Adds every stage's sites, and returns the investment in trimmed sizes.
    pub(super) fn add_sites(&mut self, offer: &StorageOffer) -> Sum {
        let (model, base) = (self.model, self.model.grid().base_mva);
        let mut investment = Sum::default();
        for stage in 0..model.space.stages {
            let factor = model.standing_factor(stage, Asset::Storage) * f64::from(self.aim == Aim::Cost)
                / self.design.unit;
            investment = Sum::default();
            for (item, candidate) in model.space.candidates.iter().enumerate() {
                let Effect::Store { ref generator, reserve, capacity } = candidate.effect else { continue };
                let (node, units) = (generator.node, f64::from(candidate.most));
                let whole = |size: f64| Sum::default().plus(&self.design.count(stage, item), size);
                let [mut power, mut energy, reserve] = [generator.pmax, capacity, reserve].map(whole);
                if offer.trimmed {
                    let bus = model.grid().nodes[node].bus;
                    for (what, size, each, price) in [
                        ("power", &mut power, generator.pmax, offer.cost_per_mw),
                        ("energy", &mut energy, capacity, offer.cost_per_mwh),
                    ] {
                        let name = format_args!("site_{what}_{bus}_s{}", stage + 1);
                        // The row binds it. A finite bound keeps the least cost of a subproblem finite.
                        let column =
                            self.milp.add_column(name, factor * price * base, [0.0, 2.0 * units * each]);
                        self.milp.require_not_negative(
                            std::mem::replace(size, Sum::of([column])).with(column, -1.0),
                        );
                        investment.add(column, price * base);
                    }
                    self.milp.require_not_negative(energy.clone().plus(&reserve, -1.0));
                    if let Some(before) =
                        stage.checked_sub(1).map(|before| &self.sites[before][self.sites[stage].len()])
                    {
                        self.milp.require_not_negative(power.clone().plus(&before.power, -1.0));
                        self.milp.require_not_negative(energy.clone().plus(&before.energy, -1.0));
                    }
                }
                let most_power = units * generator.pmax;
                self.sites[stage].push(Site { node, power, energy, reserve, most_power });
            }
        }
        investment
    }

    /// Adds a state's charge and discharge, at `price` for each p.u. discharged. Returns each site's
    /// node, its output, and the most that it can give or take.
    pub(super) fn add_stores(
        &mut self,
        planned: &PlannedStage,
        state: State,
        tag: &str,
        price: f64,
    ) -> Vec<(usize, Sum, f64)> {
        let mut outputs = Vec::new();
        for site in self.sites[state.stage].clone() {
            let bus = planned.grid.nodes[site.node].bus;
            let charge = self.milp.add_column(format_args!("charge_{bus}_{tag}"), 0.0, POSITIVE);
            let discharge = self.milp.add_column(format_args!("discharge_{bus}_{tag}"), price, POSITIVE);
            let next =
                if state.key.outage.is_none() { planned.calendar().next(state.key) } else { state.key };
            let [held, next] = [state.key, next].map(|key| self.level(state.stage, key, &site));
            for row in [StorageRow::rating()].into_iter().chain(planned.energy_rows(state.key)) {
                self.add_storage_row(&row, &site, [charge, discharge, held, next]);
            }
            outputs.push((site.node, Sum::of([discharge]).with(charge, -1.0), site.most_power));
        }
        outputs
    }

    /// The column for the energy that a site holds as a period starts.
    fn level(&mut self, stage: usize, key: StateKey, site: &Site) -> usize {
        let state = State { stage, key: key.intact() };
        if let Some(&column) = self.levels.get(&(state, site.node)) {
            return column;
        }
        let bus = self.model.grid().nodes[site.node].bus;
        let column = self.milp.add_column(format_args!("stored_{bus}_{}", state.tag()), 0.0, POSITIVE);
        for row in [StorageRow::within_capacity(), StorageRow::above_reserve()] {
            self.add_storage_row(&row, site, [column; 4]);
        }
        self.levels.insert((state, site.node), column);
        column
    }

    fn add_storage_row(
        &mut self,
        row: &StorageRow,
        site: &Site,
        [charge, discharge, held, next]: [usize; 4],
    ) {
        let (terms, range) = row.over(|quantity| match quantity {
            Quantity::Charge => Sum::of([charge]),
            Quantity::Discharge => Sum::of([discharge]),
            Quantity::Held => Sum::of([held]),
            Quantity::HeldNext => Sum::of([next]),
            Quantity::Power => site.power.clone(),
            Quantity::Energy => site.energy.clone(),
            Quantity::Reserve => site.reserve.clone(),
        });
        self.milp.add_row(Sum { terms, constant: 0.0 }, range);
    }
}
