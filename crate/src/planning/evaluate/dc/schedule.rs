//! The daily cycle of storage, and the power and energy it needs.
//!
//! With `e` the energy held as a period of `h` hours starts, `d` and `c` the discharge and charge,
//! and `P` and `E` a site's size:
//!
//! ```text
//! intact:        e(t+1) = e(t) + h (c eff_c - d / eff_d), round the day;  c, d <= P;  reserve <= e <= E
//! after outage:  d <= P, h d / eff_d <= e(t) - reserve;  c <= P, h c eff_c <= E - e(t)
//! ```

use super::solver::{Solver, Task};
use super::terms::{Conditions, Pricing, Terms, hours};
use super::verdict::{Verdict, Wanted};
use crate::analysis::dc_opf::{DcNetwork, Failure, Losses, Programme, Role, Weights};
use crate::planning::problem::{Asset, PlannedStage, StateKey, Store};
use crate::study::StorageOffer;
use std::collections::BTreeMap;

/// Trimmed sizes tie the days together. Beyond this many periods the days are sized one by one.
const MOST_JOINT_PERIODS: usize = 60;

/// Outages that may join one programme. Any others make do with the schedule that these get.
const MOST_JOINT_OUTAGES: usize = 24;

const INFINITY: f64 = f64::INFINITY;

/// How storage runs through a stage.
#[derive(Debug, Default)]
pub struct Schedule {
    /// Every state in which storage has a part.
    pub verdicts: BTreeMap<StateKey, Verdict>,
    /// Node, power and energy of each site, if sites are trimmed.
    pub sizes: Vec<(usize, f64, f64)>,
    /// By site: power and energy.
    built: Vec<[f64; 2]>,
    /// By intact state and site.
    stored: BTreeMap<StateKey, Vec<f64>>,
}

impl Schedule {
    /// By site: the energy held as a period starts.
    pub fn stored(&self, period: StateKey) -> &[f64] {
        self.stored.get(&period).map_or(&[], Vec::as_slice)
    }

    /// By site: the range of output that the most favourable schedule would leave a state.
    pub fn most_output(planned: &PlannedStage, key: StateKey) -> Vec<[f64; 2]> {
        let range = |store: &Store| {
            let (power, usable) =
                (planned.grid.generators[store.generator].pmax, store.capacity - store.reserve);
            output_range(planned, key, power, [usable; 2])
        };
        planned.stores.iter().map(range).collect()
    }

    fn output_after(&self, planned: &PlannedStage, key: StateKey) -> Vec<[f64; 2]> {
        let sites = planned.stores.iter().zip(&self.built).zip(self.stored(StateKey { outage: None, ..key }));
        sites
            .map(|((store, &[power, energy]), held)| {
                output_range(planned, key, power, [energy - held, held - store.reserve])
            })
            .collect()
    }
}

fn output_range(planned: &PlannedStage, key: StateKey, power: f64, [room, held]: [f64; 2]) -> [f64; 2] {
    let [charging, discharging] = energy_rates(planned, key);
    [-power.min(room.max(0.0) / charging), power.min(held.max(0.0) / discharging)]
}

/// The energy that one p.u. of charge adds over a period, and that one p.u. of discharge takes.
pub fn energy_rates(planned: &PlannedStage, key: StateKey) -> [f64; 2] {
    let (hours, offer) = (planned.period(key).hours, planned.model.study.equipment.storage.as_ref());
    offer.map_or([hours; 2], |offer| [hours * offer.charge_efficiency, hours / offer.discharge_efficiency])
}

pub struct Scheduler {
    terms: Terms,
    programme: Programme,
}

/// The states of some days that share one programme.
struct Joint<'a> {
    planned: &'a PlannedStage<'a>,
    offer: &'a StorageOffer,
    days: Vec<usize>,
    states: Vec<(StateKey, Conditions)>,
    /// By site: power and energy that are already paid for.
    least: Vec<[f64; 2]>,
}

/// Where a programme keeps storage.
#[derive(Default)]
struct Columns {
    /// By state and site: charge, which is negative, and discharge.
    flows: Vec<Vec<[usize; 2]>>,
    /// By site: power and energy.
    sizes: Vec<[usize; 2]>,
    /// By intact state and site.
    stored: BTreeMap<StateKey, Vec<usize>>,
}

impl Scheduler {
    pub fn new(terms: Terms, network: DcNetwork) -> Self {
        Self { terms, programme: Programme::new(network) }
    }

    /// Schedules storage for the `needy` states, each given with the best it can hope for.
    pub fn plan(
        &mut self,
        planned: &PlannedStage,
        needy: &[(StateKey, Verdict)],
        solver: &mut Solver,
        detail: bool,
    ) -> Schedule {
        let mut schedule = Schedule::default();
        let Some(offer) = &planned.model.study.equipment.storage else { return schedule };
        let node = |store: &Store| planned.grid.generators[store.generator].node;
        for store in &planned.stores {
            let earlier = planned.installed.storage.iter().find(|site| site.0 == node(store));
            schedule.built.push(match offer.trimmed {
                true => earlier.map_or([0.0, store.reserve], |site| [site.1, site.2.max(store.reserve)]),
                false => [planned.grid.generators[store.generator].pmax, store.capacity],
            });
        }
        let days: Vec<usize> = (0..planned.days().len()).collect();
        let together = offer.trimmed && planned.intact_states().count() <= MOST_JOINT_PERIODS;
        for days in days.chunks(if together { days.len() } else { 1 }) {
            let cycles = |day| needy.iter().any(|(key, _)| key.day == day && key.outage.is_none());
            let intact = planned.intact_states().filter(|key| days.contains(&key.day) && cycles(key.day));
            let states = intact.map(|key| (key, self.terms.conditions(planned, key))).collect();
            let joint = Joint { planned, offer, days: days.to_vec(), states, least: schedule.built.clone() };
            let mut outages: Vec<_> =
                needy.iter().filter(|(key, _)| key.outage.is_some() && days.contains(&key.day)).collect();
            outages.sort_by_key(|(key, _)| *key);
            self.serve(joint, outages, solver, detail, &mut schedule);
        }
        if offer.trimmed {
            let sites = planned.stores.iter().zip(&schedule.built);
            schedule.sizes = sites.map(|(store, &[power, energy])| (node(store), power, energy)).collect();
        }
        schedule
    }

    /// Solves the joint programme, and takes into it the outage that its schedule serves worst,
    /// until it serves all as well as any schedule could.
    fn serve(
        &mut self,
        mut joint: Joint,
        mut outages: Vec<&(StateKey, Verdict)>,
        solver: &mut Solver,
        detail: bool,
        schedule: &mut Schedule,
    ) {
        let planned = joint.planned;
        for _ in 0..=MOST_JOINT_OUTAGES {
            self.solve(&joint, detail, schedule);
            let mut worst = (0.0, None);
            for (index, &(key, hope)) in outages.iter().enumerate() {
                let (conditions, storage) =
                    (self.terms.conditions(planned, *key), schedule.output_after(planned, *key));
                let wanted = Wanted { running: false, detail };
                let task = Task { planned, key: *key, conditions: &conditions, storage: &storage, wanted };
                let verdict = solver.solve(task, None);
                let lack = verdict.violation + verdict.priced_shed - hope.violation - hope.priced_shed;
                if verdict.is_worse_than(hope, &self.terms) && lack > worst.0 {
                    worst = (lack, Some((index, conditions)));
                }
                schedule.verdicts.insert(*key, verdict);
            }
            let Some((index, conditions)) = worst.1 else { return };
            joint.states.push((outages.remove(index).0, conditions));
        }
    }

    fn solve(&mut self, joint: &Joint, detail: bool, schedule: &mut Schedule) {
        let lines = joint.states.len() * joint.planned.grid.lines.len();
        let relaxed = Losses::Relaxed { segments: self.terms.loss_segments };
        let may_relax = self.terms.loss_segments > 0 && lines <= Losses::MOST_RELAXED_LINES;
        let first = may_relax.then(|| self.solve_with(joint, relaxed));
        let (columns, solved) = match first {
            Some((columns, Ok(()))) if !self.programme.invents_losses() => (columns, Ok(())),
            _ => self.solve_with(joint, self.terms.losses()),
        };
        let values = self.programme.lp.values();
        for (index, (key, conditions)) in joint.states.iter().enumerate() {
            let mut verdict = Verdict::read(&self.terms, &self.programme, index, solved);
            let wanted = Wanted { running: self.terms.pays_running(*key), detail };
            verdict.complete(&self.programme, index, conditions, wanted);
            if let Some(flows) = columns.flows.get(index).filter(|_| wanted.running) {
                let discharged: f64 = flows.iter().map(|&[_, discharge]| values[discharge]).sum();
                verdict.running += discharged * joint.offer.dollars_per_mwh * conditions.grid.base_mva;
            }
            schedule.verdicts.insert(*key, verdict);
        }
        if solved.is_ok() {
            schedule.built =
                columns.sizes.iter().map(|site| site.map(|column| values[column].max(0.0))).collect();
            let stored = columns.stored.iter();
            schedule
                .stored
                .extend(stored.map(|(&key, sites)| (key, sites.iter().map(|&e| values[e]).collect())));
        }
    }

    fn solve_with(&mut self, joint: &Joint, losses: Losses) -> (Columns, Result<(), Failure>) {
        let mut columns = Columns::default();
        let mut one_way = Vec::new();
        loop {
            let mut solved =
                self.build(joint, losses, &one_way, &mut columns).and_then(|()| self.programme.solve());
            if solved.is_err() && losses != Losses::None {
                // Renewed losses can close the gap that the least violation left.
                solved = self
                    .build(joint, losses, &one_way, &mut columns)
                    .and_then(|()| self.programme.least_violation());
            }
            // Charging and discharging at once wastes energy, which a site cannot do: close the lesser.
            let (values, before) = (self.programme.lp.values(), one_way.len());
            let wasteful = joint.offer.charge_efficiency * joint.offer.discharge_efficiency < 1.0;
            for &[charge, discharge] in columns.flows.iter().flatten().filter(|_| wasteful) {
                if values[discharge].min(-values[charge]) > self.terms.tolerance / 100.0 {
                    one_way.push(if values[discharge] < -values[charge] { discharge } else { charge });
                }
            }
            if solved.is_err() || one_way.len() == before {
                return (columns, solved);
            }
        }
    }

    fn build(
        &mut self,
        joint: &Joint,
        losses: Losses,
        closed: &[usize],
        columns: &mut Columns,
    ) -> Result<(), Failure> {
        let (planned, programme) = (joint.planned, &mut self.programme);
        programme.clear();
        *columns = Columns::default();
        for (key, conditions) in &joint.states {
            let pricing =
                Pricing { losses, running: self.terms.pays_running(*key), weight: hours(planned, *key) };
            self.terms.add_state(programme, conditions, pricing, &conditions.even_outputs())?;
            let price = f64::from(pricing.running)
                * pricing.weight
                * joint.offer.dollars_per_mwh
                * conditions.grid.base_mva;
            let site = |store: &Store| {
                let generator = &conditions.grid.generators[store.generator];
                let (role, node) = (Role::Output(store.generator), generator.node);
                [([generator.pmin, 0.0], 0.0), ([0.0, generator.pmax], price)]
                    .map(|(range, price)| programme.add_injection(role, node, Weights::cost(price), range))
            };
            columns.flows.push(planned.stores.iter().map(site).collect());
        }
        joint.add_sites(programme, columns);
        closed.iter().for_each(|&column| programme.lp.set_bounds(column, 0.0, 0.0));
        programme.close();
        joint.add_rows(programme, columns);
        Ok(())
    }
}

impl Joint<'_> {
    fn cycles(&self, day: usize) -> bool {
        self.states.iter().any(|(key, _)| key.day == day && key.outage.is_none())
    }

    /// Adds each site's size, and its energy in each period. A day without a cycle has one level.
    fn add_sites(&self, programme: &mut Programme, columns: &mut Columns) {
        let (planned, model) = (self.planned, self.planned.model);
        // Sizes are weighed in dollars a year, of which these days bear their share.
        let weight = |day: usize| planned.days()[day].weight;
        let year: f64 = (0..planned.days().len()).map(weight).sum();
        let share = if year > 0.0 { self.days.iter().copied().map(weight).sum::<f64>() / year } else { 1.0 };
        let factor = model.asset_factor(planned.stage, Asset::Storage) / model.running_factor(planned.stage);
        let prices = [self.offer.cost_per_mw, self.offer.cost_per_mwh].map(|price| {
            price * planned.grid.base_mva * factor * share.max(1e-3) * f64::from(self.offer.trimmed)
        });
        for (store, least) in planned.stores.iter().zip(&self.least) {
            let most = [planned.grid.generators[store.generator].pmax, store.capacity];
            let size = |k: usize| {
                programme.add_column(Weights::cost(prices[k]), [least[k].min(most[k]), most[k]], most[k])
            };
            columns.sizes.push([0, 1].map(size));
        }
        let mut levels = Vec::new();
        for key in planned.intact_states().filter(|key| self.days.contains(&key.day)) {
            if key.period == 0 || self.cycles(key.day) {
                let level = |store: &Store| {
                    programme.add_column(Weights::default(), [store.reserve, store.capacity], store.capacity)
                };
                levels = planned.stores.iter().map(level).collect();
            }
            columns.stored.insert(key, levels.clone());
        }
    }

    fn add_rows(&self, programme: &mut Programme, columns: &Columns) {
        programme
            .expect_rows(columns.sizes.len() * self.states.len() * if self.offer.trimmed { 3 } else { 1 });
        let (planned, lp) = (self.planned, &mut programme.lp);
        for (site, (store, &[power, energy])) in planned.stores.iter().zip(&columns.sizes).enumerate() {
            let level = |key: StateKey| columns.stored[&StateKey { outage: None, ..key }][site];
            for (&(key, _), flows) in self.states.iter().zip(&columns.flows) {
                let ([charge, discharge], [charging, discharging]) =
                    (flows[site], energy_rates(planned, key));
                if self.offer.trimmed {
                    lp.add_sparse_row(&[(power, 1.0), (charge, 1.0), (discharge, -1.0)], 0.0, INFINITY);
                }
                let after = [(level(key), 1.0), (charge, -charging), (discharge, -discharging)];
                if key.outage.is_some() {
                    lp.add_sparse_row(&after, store.reserve, INFINITY);
                    lp.add_sparse_row(&[&after[..], &[(energy, -1.0)]].concat(), -INFINITY, 0.0);
                } else {
                    let next =
                        StateKey { period: (key.period + 1) % planned.days()[key.day].periods.len(), ..key };
                    lp.add_sparse_row(&[&after[..], &[(level(next), -1.0)]].concat(), 0.0, 0.0);
                }
            }
            let distinct = columns.stored.keys().filter(|key| key.period == 0 || self.cycles(key.day));
            for &key in distinct.filter(|_| self.offer.trimmed) {
                lp.add_sparse_row(&[(energy, 1.0), (level(key), -1.0)], 0.0, INFINITY);
            }
        }
    }
}
