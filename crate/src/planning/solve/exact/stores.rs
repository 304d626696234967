//! Storage in the exact model, by the equations of the schedule.

use super::formulation::{Aim, Formulation, State};
use crate::numeric::milp::Sum;
use crate::planning::evaluate::dc::schedule::energy_rates;
use crate::planning::problem::{Asset, Item, PlannedStage, StateKey};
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
            let factor = model.standing_factor(stage, Asset::Storage) * f64::from(self.aim == Aim::Cost);
            investment = Sum::default();
            for (item, &kind) in model.space.items.iter().enumerate() {
                let Item::Storage { node } = kind else { continue };
                let whole = |size: f64| Sum::default().plus(&self.design.count(stage, item), size / base);
                let [mut power, mut energy, reserve] =
                    [offer.unit_mw, offer.unit_mwh, offer.reserve_mwh].map(whole);
                if offer.trimmed {
                    let bus = model.grid().nodes[node].bus;
                    for (what, size, price) in [
                        ("power", &mut power, offer.cost_per_mw),
                        ("energy", &mut energy, offer.cost_per_mwh),
                    ] {
                        let name = format_args!("site_{what}_{bus}_s{}", stage + 1);
                        let column = self.milp.add_column(name, factor * price * base, POSITIVE);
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
                let most_power = f64::from(offer.max_units) * offer.unit_mw / base;
                self.sites[stage].push(Site { node, power, energy, reserve, most_power });
            }
        }
        investment
    }

    /// Adds a state's charge and discharge, at `price` for each p.u. discharged, and returns the
    /// most that all sites can give or take.
    pub(super) fn add_stores(
        &mut self,
        planned: &PlannedStage,
        state: State,
        tag: &str,
        price: f64,
        balance: &mut [Sum],
    ) -> f64 {
        let ([charging, discharging], key) = (energy_rates(planned, state.key), state.key);
        let sites = self.sites[state.stage].clone();
        for site in &sites {
            let bus = planned.grid.nodes[site.node].bus;
            let charge = self.milp.add_column(format_args!("charge_{bus}_{tag}"), 0.0, POSITIVE);
            let discharge = self.milp.add_column(format_args!("discharge_{bus}_{tag}"), price, POSITIVE);
            balance[site.node].add(charge, -1.0);
            balance[site.node].add(discharge, 1.0);
            self.milp.require_not_negative(site.power.clone().with(charge, -1.0).with(discharge, -1.0));
            let after = Sum::of([self.level(state, key.period, site)])
                .with(charge, charging)
                .with(discharge, -discharging);
            if key.outage.is_some() {
                self.bound_energy(after, site);
            } else {
                let next = self.level(state, (key.period + 1) % planned.days()[key.day].periods.len(), site);
                self.milp.require_zero(after.with(next, -1.0));
            }
        }
        sites.iter().map(|site| site.most_power).sum()
    }

    /// The column for the energy that a site holds as a period of the state's day starts.
    fn level(&mut self, state: State, period: usize, site: &Site) -> usize {
        let state = State { key: StateKey { period, outage: None, ..state.key }, ..state };
        if let Some(&column) = self.levels.get(&(state, site.node)) {
            return column;
        }
        let bus = self.model.grid().nodes[site.node].bus;
        let column = self.milp.add_column(format_args!("stored_{bus}_{}", state.tag()), 0.0, POSITIVE);
        self.bound_energy(Sum::of([column]), site);
        self.levels.insert((state, site.node), column);
        column
    }

    fn bound_energy(&mut self, held: Sum, site: &Site) {
        self.milp.require_not_negative(site.energy.clone().plus(&held, -1.0));
        self.milp.require_not_negative(held.plus(&site.reserve, -1.0));
    }
}
