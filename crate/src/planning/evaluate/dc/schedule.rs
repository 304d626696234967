//! States that share one programme under DC physics: the daily cycle of storage, with the power and energy
//! that it needs, and the contingencies that bind a dispatch.

use super::cuts::Cut;
use super::one_way::{self, Relaxed};
use super::redispatch::Ties;
use super::solver::{Solver, Task};
use super::terms::{Conditions, Pricing, Terms};
use super::verdict::{Verdict, Wanted};
use crate::analysis::dc_opf::{DcNetwork, Failure, Losses, Programme, Role, Weights};
use crate::numeric::milp::Sum;
use crate::planning::evaluate::Deadline;
use crate::planning::problem::{
    Asset, Injections, PlannedStage, Purpose, Quantity, Sizes, StateKey, StorageRow, Store,
};
use crate::study::{Shortcut, StorageOffer};
use std::collections::BTreeMap;

/// Trimmed sizes tie the days together. Beyond this many periods the days are sized one by one.
const MOST_JOINT_PERIODS: usize = 60;

/// Outages that may join one programme. Any others make do with the schedule that these get,
/// unless a check would then report a violation.
const MOST_JOINT_OUTAGES: usize = 24;

/// A violation of the intact grid counts this many times, so that it is never the cure for a contingency's.
const INTACT_WEIGHT: f64 = 1e3;

/// The dispatches of more periods than this are not kept as starts.
const MOST_STARTS: usize = 256;

/// How storage runs through a stage, and where redispatch is limited, how the units do.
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
    /// By intact state, where redispatch is limited.
    pub(super) dispatches: BTreeMap<StateKey, Injections>,
    /// The contingencies that had a say in those dispatches.
    pub binding: Vec<StateKey>,
    /// Those whose cuts the last dispatch cannot meet, each with its least violation.
    pub(super) unmet_cuts: Vec<(StateKey, f64)>,
    /// By node, where the dispatch itself is sought: dollars an hour for one more p.u. of demand.
    pub prices: Vec<f64>,
}

/// What a schedule is made with.
pub struct Work<'w, 'd> {
    /// In rising order: the states that are not served in full with storage idle, each with the best it can hope for.
    pub needy: &'w [(StateKey, Verdict)],
    pub solver: &'w mut Solver,
    pub detail: bool,
    pub deadline: &'w mut Deadline<'d>,
}

impl<'w> Work<'w, '_> {
    pub(super) fn hope(&self, key: StateKey) -> Option<&'w Verdict> {
        self.needy.binary_search_by_key(&key, |own| own.0).ok().map(|at| &self.needy[at].1)
    }
}

impl Schedule {
    /// By site: the energy held as a period starts.
    pub fn stored(&self, period: StateKey) -> &[f64] {
        self.stored.get(&period).map_or(&[], Vec::as_slice)
    }

    pub(super) fn output_after(&self, planned: &PlannedStage, key: StateKey) -> Vec<[f64; 2]> {
        let sites = planned.stores.iter().zip(&self.built).zip(self.stored(key.intact()));
        sites
            .map(|((store, &[power, energy]), held)| {
                planned.storage_range(key, power, [energy - held, held - store.reserve])
            })
            .collect()
    }
}

pub struct Scheduler {
    pub(super) terms: Terms,
    pub(super) programme: Programme,
    /// Holds the intact grid after a redispatch that eases its lines, to screen from.
    pub(super) relieved: Solver,
    /// The latest first.
    pub(super) bound_lately: Vec<StateKey>,
    /// By stage and intact state: the outputs that last served its contingencies.
    starts: BTreeMap<(usize, StateKey), Vec<f64>>,
}

/// The states of some days that share one programme.
pub(super) struct CoupledDays<'a> {
    pub planned: &'a PlannedStage<'a>,
    offer: &'a StorageOffer,
    days: Vec<usize>,
    pub states: Vec<(StateKey, Conditions)>,
    pub cuts: Vec<Cut>,
    /// By site: power and energy that are already paid for.
    least: Vec<[f64; 2]>,
    allowance: f64,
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
    ties: Ties,
}

impl Scheduler {
    pub fn new(terms: Terms, network: DcNetwork) -> Self {
        Self {
            terms,
            relieved: Solver::new(terms, network.clone()),
            programme: Programme::new(network),
            bound_lately: Vec::new(),
            starts: BTreeMap::new(),
        }
    }

    pub fn plan(&mut self, planned: &PlannedStage, work: &mut Work) -> Schedule {
        if !planned.model.study.search.uses(Shortcut::WarmStarts) || self.starts.len() > MOST_STARTS {
            self.starts.clear();
        }
        let free = self.plan_within(planned, work, f64::INFINITY);
        // A size that is there to save running cost must yield to the budget. One that is needed cannot.
        let price = planned.model.capital(&[], &Sizes { storage: free.sizes.clone(), ..Sizes::default() });
        if !planned.model.weighs_running()
            || price[Asset::Storage as usize] <= planned.storage_allowance.max(0.0)
        {
            return free;
        }
        let within = self.plan_within(planned, work, planned.storage_allowance);
        let passes = within.verdicts.values().all(|verdict| verdict.violation == 0.0);
        if passes { within } else { free }
    }

    /// The same, with the price of all trimmed sizes kept within an `allowance`.
    fn plan_within(&mut self, planned: &PlannedStage, work: &mut Work, allowance: f64) -> Schedule {
        let (mut schedule, needy, is_limited) =
            (Schedule::default(), work.needy, planned.limits_redispatch());
        let Some(offer) =
            planned.model.study.equipment.storage.as_ref().filter(|_| !planned.stores.is_empty())
        else {
            let offer = &StorageOffer::default();
            for key in planned.heaviest_first() {
                if planned.seeks_margin()
                    && !self.terms.counts_running
                    && !self.starts.contains_key(&(planned.stage, key))
                {
                    self.starts.insert((planned.stage, key), work.solver.start_with_margin(planned, key));
                }
                let states = vec![(key, self.terms.conditions(planned, key))];
                let alone = CoupledDays {
                    planned,
                    cuts: Vec::new(),
                    offer,
                    days: Vec::new(),
                    states,
                    least: Vec::new(),
                    allowance,
                };
                if !self.secure(alone, work, &mut schedule) && !work.detail || work.deadline.has_passed {
                    break;
                }
            }
            return schedule;
        };
        let node = |store: &Store| planned.grid.generators[store.generator].node;
        schedule.built = planned.stores.iter().map(|store| planned.least_size(store)).collect();
        let days: Vec<usize> =
            planned.intact_states().filter(|key| key.period == 0).map(|key| key.day).collect();
        let together = offer.trimmed && planned.calendar().period_count() <= MOST_JOINT_PERIODS;
        for days in days.chunks(if together { days.len() } else { 1 }) {
            let cycles =
                |day| is_limited || needy.iter().any(|(key, _)| key.day == day && key.outage.is_none());
            let intact = planned.intact_states().filter(|key| days.contains(&key.day) && cycles(key.day));
            let states = intact.map(|key| (key, self.terms.conditions(planned, key))).collect();
            let coupled = CoupledDays {
                planned,
                cuts: Vec::new(),
                offer,
                days: days.to_vec(),
                states,
                least: schedule.built.clone(),
                allowance,
            };
            if is_limited {
                self.secure(coupled, work, &mut schedule);
            } else {
                let outages = needy.iter().filter(|(key, _)| key.outage.is_some() && days.contains(&key.day));
                self.serve(coupled, outages.collect(), work.solver, work.detail, &mut schedule);
            }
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
        mut coupled: CoupledDays,
        mut outages: Vec<&(StateKey, Verdict)>,
        solver: &mut Solver,
        detail: bool,
        schedule: &mut Schedule,
    ) {
        let planned = coupled.planned;
        let mut joined: Vec<&(StateKey, Verdict)> = Vec::new();
        loop {
            let charging = self.solve(&coupled, detail, schedule);
            let mut worst = (0.0, None);
            for (index, &(key, hope)) in outages.iter().enumerate() {
                let (conditions, storage) =
                    (self.terms.conditions(planned, *key), schedule.output_after(planned, *key));
                let wanted = Wanted { running: false, detail };
                let task = Task {
                    planned,
                    key: *key,
                    conditions: &conditions,
                    storage: &storage,
                    wanted,
                    tie: None,
                };
                let verdict = solver.solve(task, None);
                let lack = verdict.violation + verdict.priced_shed - hope.violation - hope.priced_shed;
                let may_join = joined.len() < MOST_JOINT_OUTAGES
                    || detail && verdict.violation > 0.0 && hope.violation == 0.0;
                if may_join && verdict.is_worse_than(hope, &self.terms) && lack > worst.0 {
                    worst = (lack, Some((index, conditions)));
                }
                schedule.verdicts.insert(*key, verdict);
            }
            if let Some((index, conditions)) = worst.1 {
                coupled.states.push((outages[index].0, conditions));
                joined.push(outages.remove(index));
                continue;
            }
            // A full store serves every outage best, unless one needs room to charge. Then its day must cycle.
            let needs_room = |(key, hope): &(StateKey, Verdict)| {
                schedule.verdicts[key].is_worse_than(hope, &self.terms)
                    || planned.may_size_storage() && charging.contains(key)
            };
            let may_cycle = |day: usize| planned.calendar().periods_of(day).len() > 1 && !coupled.cycles(day);
            let Some((key, _)) = joined.iter().find(|state| may_cycle(state.0.day) && needs_room(state))
            else {
                return;
            };
            let day = planned.intact_states().filter(|intact| intact.day == key.day);
            coupled.states.extend(day.map(|key| (key, self.terms.conditions(planned, key))));
        }
    }

    /// Returns the states in which some site charges.
    pub(super) fn solve(
        &mut self,
        coupled: &CoupledDays,
        detail: bool,
        schedule: &mut Schedule,
    ) -> Vec<StateKey> {
        let lines = coupled.states.len() * coupled.planned.grid.lines.len();
        let relaxed = Losses::Relaxed { segments: self.terms.loss_segments };
        let may_relax = self.terms.loss_segments > 0 && lines <= Losses::MOST_RELAXED_LINES;
        let first = may_relax.then(|| self.solve_with(coupled, relaxed));
        let (columns, solved) = match first {
            Some((columns, Ok(()))) if !self.programme.invents_losses() => (columns, Ok(())),
            _ => self.solve_with(coupled, self.terms.losses()),
        };
        let values = self.programme.lp.values();
        for (index, (key, conditions)) in coupled.states.iter().enumerate() {
            let mut verdict = Verdict::read(&self.terms, &self.programme, index, solved);
            let wanted = Wanted { running: self.terms.pays_running(*key), detail };
            verdict.complete(&self.programme, index, conditions, wanted);
            if let Some(flows) = columns.flows.get(index).filter(|_| wanted.running) {
                let discharged: f64 = flows.iter().map(|&[_, discharge]| values[discharge]).sum();
                verdict.running += discharged * coupled.offer.dollars_per_mwh * conditions.grid.base_mva;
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
        for (key, injections) in columns.ties.intact.iter().filter(|_| solved.is_ok()) {
            let dispatch = injections.at(|column| values[column]);
            self.starts.insert((coupled.planned.stage, *key), dispatch.levels());
            schedule.dispatches.insert(*key, dispatch);
        }
        let unmet = columns
            .ties
            .violations
            .iter()
            .filter(|_| solved.is_ok())
            .map(|(&key, &column)| (key, values[column]));
        schedule.unmet_cuts = unmet.filter(|own| own.1 > self.terms.tolerance).collect();
        if self.terms.purpose == Purpose::Dispatch && solved.is_ok() {
            let (prices, hours) =
                (columns.ties.prices(&self.programme, coupled), coupled.planned.hours(coupled.states[0].0));
            schedule.prices = prices.into_iter().map(|price| price / hours).collect();
        }
        let charges =
            |flows: &[[usize; 2]]| flows.iter().any(|&[charge, _]| -values[charge] > self.terms.tolerance);
        coupled
            .states
            .iter()
            .zip(&columns.flows)
            .filter(|(_, flows)| charges(flows))
            .map(|(state, _)| state.0)
            .collect()
    }

    fn solve_with(&mut self, coupled: &CoupledDays, losses: Losses) -> (Columns, Result<(), Failure>) {
        let (mut columns, mut solved) = (Columns::default(), Ok(()));
        let (tolerance, is_lossy) = (
            self.terms.tolerance,
            coupled.offer.charge_efficiency * coupled.offer.discharge_efficiency < 1.0,
        );
        let is_settled = one_way::search(tolerance, |closed| {
            let only_leans = !coupled.cuts.is_empty() && !self.terms.counts_running;
            let solve = if only_leans { Programme::least_violation_leaning } else { Programme::solve };
            solved =
                self.build(coupled, losses, closed, &mut columns).and_then(|()| solve(&mut self.programme));
            if solved.is_err() && losses != Losses::None {
                // Renewed losses can close the gap that the least violation left.
                solved = self
                    .build(coupled, losses, closed, &mut columns)
                    .and_then(|()| self.programme.least_violation());
            }
            solved.ok()?;
            let (values, [violation, cost]) = (self.programme.lp.values(), self.programme.objectives());
            let cycling = columns
                .flows
                .iter()
                .zip(&coupled.states)
                .filter(|(_, (key, _))| is_lossy && key.outage.is_none());
            let overlap = |[charge, discharge]: [usize; 2]| {
                let lesser_first = if values[discharge] < values[charge].abs() {
                    [discharge, charge]
                } else {
                    [charge, discharge]
                };
                (values[lesser_first[0]].abs() > tolerance / 100.0).then_some(lesser_first)
            };
            let overlaps = cycling
                .flat_map(|(flows, _)| flows)
                .copied()
                .chain(columns.ties.directions())
                .filter_map(overlap)
                .collect();
            Some(Relaxed { violation, cost, overlaps })
        });
        (columns, if is_settled { solved } else { Err(Failure::Unsolved) })
    }

    fn build(
        &mut self,
        coupled: &CoupledDays,
        losses: Losses,
        closed: &[usize],
        columns: &mut Columns,
    ) -> Result<(), Failure> {
        let (planned, programme) = (coupled.planned, &mut self.programme);
        programme.clear();
        *columns = Columns::default();
        for (key, conditions) in &coupled.states {
            // Where no cost chooses the dispatch that is sought, it keeps near the network's own.
            // A dispatch under cuts keeps near the last, or it would leap from one far corner to another.
            let is_sought = self.terms.purpose == Purpose::Dispatch && key.outage.is_none();
            let stays = is_sought || key.outage.is_none() && !coupled.cuts.is_empty();
            let pricing = Pricing {
                losses,
                running: self.terms.pays_running(*key),
                stays,
                weight: planned.hours(*key),
            };
            let start = match self.starts.get(&(planned.stage, key.intact())) {
                _ if is_sought => conditions.own_outputs(),
                start => start.cloned().unwrap_or_else(|| conditions.even_outputs()),
            };
            self.terms.add_state(programme, conditions, pricing, &start)?;
            if key.outage.is_none() && planned.limits_redispatch() && self.terms.purpose != Purpose::Excess {
                programme.weigh_violation(INTACT_WEIGHT);
            }
            let price = f64::from(pricing.running)
                * pricing.weight
                * coupled.offer.dollars_per_mwh
                * conditions.grid.base_mva;
            let site = |store: &Store| {
                let generator = &conditions.grid.generators[store.generator];
                let (role, node) = (Role::Output(store.generator), generator.node);
                [([generator.pmin, 0.0], 0.0), ([0.0, generator.pmax], price)]
                    .map(|(range, price)| programme.add_injection(role, node, Weights::cost(price), range))
            };
            columns.flows.push(planned.stores.iter().map(site).collect());
        }
        coupled.add_sites(programme, columns);
        if planned.limits_redispatch() {
            columns.ties = Ties::of_states(programme, planned, &coupled.states);
            columns.ties.add_cuts(programme, &coupled.cuts);
        }
        closed.iter().for_each(|&column| programme.lp.set_bounds(column, 0.0, 0.0));
        programme.close();
        coupled.add_rows(programme, columns);
        columns.ties.add_rows(programme);
        Ok(())
    }
}

impl CoupledDays<'_> {
    fn cycles(&self, day: usize) -> bool {
        self.states.iter().any(|(key, _)| key.day == day && key.outage.is_none())
    }

    /// Adds each site's size, and its energy in each period. A day without a cycle has one level.
    fn add_sites(&self, programme: &mut Programme, columns: &mut Columns) {
        let (planned, model) = (self.planned, self.planned.model);
        if planned.stores.is_empty() {
            return;
        }
        // Sizes are weighed in dollars a year, of which these days bear their share.
        let (weight, year) =
            (|day: usize| planned.calendar().weight(day), planned.calendar().days_per_year());
        let share = if year > 0.0 { self.days.iter().copied().map(weight).sum::<f64>() / year } else { 1.0 };
        let factor = model.sizing_factor(planned.stage, Asset::Storage) / model.running_factor(planned.stage);
        let prices = [self.offer.cost_per_mw, self.offer.cost_per_mwh].map(|price| {
            price * planned.grid.base_mva * factor * share.max(1e-3) * f64::from(self.offer.trimmed)
        });
        for (store, least) in planned.stores.iter().zip(&self.least) {
            let most = planned.full_size(store);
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
        if self.allowance.is_finite() {
            let prices = [self.offer.cost_per_mw, self.offer.cost_per_mwh];
            let dearest = prices[0].max(prices[1]);
            let sizes = columns.sizes.iter().flat_map(|site| [0, 1].map(|k| (site[k], prices[k] / dearest)));
            lp.add_sparse_row(
                &sizes.collect::<Vec<_>>(),
                f64::NEG_INFINITY,
                self.allowance / dearest / planned.grid.base_mva,
            );
        }
        for (site, (store, &[power, energy])) in planned.stores.iter().zip(&columns.sizes).enumerate() {
            let mut add = |row: &StorageRow, key: StateKey, [charge, discharge]: [usize; 2]| {
                let (terms, [low, high]) = row.over(|quantity| match quantity {
                    Quantity::Charge => Sum::default().with(charge, -1.0),
                    Quantity::Discharge => Sum::of([discharge]),
                    Quantity::Held => Sum::of([columns.stored[&key.intact()][site]]),
                    Quantity::HeldNext => Sum::of([columns.stored[&planned.calendar().next(key)][site]]),
                    Quantity::Power => Sum::of([power]),
                    Quantity::Energy => Sum::of([energy]),
                    Quantity::Reserve => Sum::constant(store.reserve),
                });
                lp.add_sparse_row(&terms, low, high);
            };
            // The columns' own bounds hold the reserve, and the size of a site that is not trimmed.
            for (&(key, _), flows) in self.states.iter().zip(&columns.flows) {
                let rows =
                    self.offer.trimmed.then(StorageRow::rating).into_iter().chain(planned.energy_rows(key));
                rows.for_each(|row| add(&row, key, flows[site]));
            }
            let distinct = columns.stored.keys().filter(|key| key.period == 0 || self.cycles(key.day));
            for &key in distinct.filter(|_| self.offer.trimmed) {
                add(&StorageRow::within_capacity(), key, Default::default());
            }
        }
    }
}
