//! Several states in one programme, tied by what they share: reactive sources, held voltages, stored energy
//! and the intact dispatch. Its optimum sizes the sources and runs the intact grid at least cost.

use super::grids::{self, Shared, Source};
use super::l_index::IndexLimit;
use super::redispatch::{self, Dispatch};
use super::storage::{self, Cycle};
use crate::analysis::OperatingPoint;
use crate::analysis::opf::{self, Formulation, Relief, State, TOLERANCE};
use crate::network::Grid;
use crate::numeric::interior::{Row, Settings, Solution, Status, Variable};
use crate::planning::problem::{Asset, Injections, PlannedStage, Sizes, StateKey};

/// A source smaller than this, in p.u., is the solver's rounding.
const LEAST_SOURCE: f64 = 2e-7;

/// The least price of a source in the programme's unit, so that a free one is still no larger than it need be.
const LEAST_PRICE: f64 = 1e-2;

const ESTIMATE_TOLERANCE: f64 = 1e-5;

/// What a SCOPF is solved for.
#[derive(Clone, Copy)]
pub enum Aim {
    /// The least cost that keeps every limit. The solver gives up once it is known to be above this.
    Within(f64),
    /// The same least cost, to fewer digits.
    Estimate,
    /// For a plan that fails in any case: sizes that do a good deal of good, and no more.
    Compromise,
}

/// One state of a SCOPF.
pub struct Member {
    pub key: StateKey,
    pub grid: Grid,
    pub state: State,
    /// What a dollar an hour of running costs in the programme's unit. Zero where it is not counted.
    pub weight: f64,
    /// Of an intact state, where redispatch is limited.
    injections: Option<Injections>,
    /// Of a contingency: the row that caps the units' fall, and by node whether its load counts there.
    fall: Option<(Row, Vec<bool>)>,
}

/// A solved SCOPF.
pub struct Scopf {
    pub members: Vec<Member>,
    pub solution: Solution,
    pub shared: Shared,
    pub sizes: Sizes,
    /// The cost of one unit of the objective.
    scale: f64,
    penalty: f64,
}

impl Scopf {
    pub fn solve(
        planned: &PlannedStage,
        keys: &[StateKey],
        sources: &[Source],
        mut index: Option<&mut IndexLimit>,
        aim: Aim,
    ) -> Self {
        loop {
            let scopf = Builder::new(planned, keys, sources, index.as_deref(), aim).solve(aim);
            let mut passed_limit = false;
            if let (Some(index), false) = (index.as_deref_mut(), scopf.solution.status == Status::AboveCutoff)
            {
                scopf.intact().for_each(|member| passed_limit |= index.watch(&scopf.point(member)));
            }
            if !passed_limit {
                return scopf;
            }
        }
    }

    pub fn intact(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| member.key.outage.is_none())
    }

    pub fn point(&self, member: &Member) -> OperatingPoint {
        member.state.point(&member.grid, &self.solution)
    }

    /// The cost of the sizes that were added, of running and of shedding, without fixed costs.
    pub fn cost(&self) -> f64 {
        self.solution.objective * self.scale
    }

    /// Whether the optimum would change without this member. An outage that does not bind has no prices.
    pub fn binds(&self, member: &Member) -> bool {
        let prices =
            (0..member.grid.nodes.len()).filter_map(|node| member.state.prices(node, &self.solution));
        prices.flatten().any(|price| price.abs() > 1e-4)
    }

    /// By node, for the states of one period: dollars an hour for 1 p.u. more of demand, which rises in all of them at once.
    pub fn prices(&self, planned: &PlannedStage) -> impl Iterator<Item = Option<f64>> {
        let part = |member: &Member, node: usize| {
            let own = member.state.prices(node, &self.solution).map_or(0.0, |own| own[0]);
            let fall = member
                .fall
                .as_ref()
                .filter(|fall| fall.1[node])
                .map_or(0.0, |fall| self.solution.multiplier(fall.0));
            // Demand that is excused is served only where that pays.
            fall + if planned.excused(member.key).contains(&node) { own.min(0.0) } else { own }
        };
        let intact = &self.members[0];
        (0..intact.grid.nodes.len()).map(move |node| {
            intact.state.terminals[node]?;
            let sum: f64 = self.members.iter().map(|member| part(member, node)).sum();
            Some(if intact.weight > 0.0 { sum / intact.weight } else { 0.0 })
        })
    }

    /// What more equipment might remove of the violation.
    pub fn relief(&self) -> Relief {
        self.weighted_relief(1.0 / self.penalty)
    }

    /// By line: the cost that one more circuit might save.
    pub fn savings(&self) -> Vec<f64> {
        self.weighted_relief(self.scale).lines
    }

    fn weighted_relief(&self, weight: f64) -> Relief {
        let mut relief = Relief::none(&self.members[0].grid);
        for member in &self.members {
            member.state.add_relief(&member.grid, &self.solution, weight, &mut relief);
        }
        relief
    }

    /// A year of running the intact grid, in dollars.
    pub fn running_dollars(&self, planned: &PlannedStage) -> f64 {
        let storage = planned.model.study.equipment.storage.as_ref();
        let discharge_price = storage.map_or(0.0, |offer| offer.dollars_per_mwh * planned.grid.base_mva);
        let yearly = |member: &Member| {
            let point = self.point(member);
            let discharge: f64 = planned.stores.iter().map(|store| point.pg[store.generator].max(0.0)).sum();
            (opf::running_cost(&member.grid, &point) + discharge * discharge_price)
                * planned.hours(member.key)
        };
        self.intact().map(yearly).sum()
    }
}

struct Builder<'a> {
    planned: &'a PlannedStage<'a>,
    formulation: Formulation,
    members: Vec<Member>,
    sources: Vec<(Source, Variable)>,
    voltages: Vec<Option<Variable>>,
    cycles: Vec<Cycle>,
    /// Zero if nothing has a cost, so that any feasible point will do.
    scale: f64,
    penalty: f64,
}

impl<'a> Builder<'a> {
    fn new(
        planned: &'a PlannedStage<'a>,
        keys: &[StateKey],
        sources: &[Source],
        index: Option<&IndexLimit>,
        aim: Aim,
    ) -> Self {
        let scale = scale(planned, keys, sources);
        let mut builder = Self {
            planned,
            formulation: grids::formulation(planned),
            members: Vec::with_capacity(keys.len()),
            sources: Vec::new(),
            voltages: vec![None; planned.grid.nodes.len()],
            cycles: Vec::new(),
            scale,
            penalty: match aim {
                _ if scale == 0.0 => 1.0,
                Aim::Within(_) | Aim::Estimate => 1e4,
                Aim::Compromise if planned.model.study.economics.shedding_dollars_per_mwh.is_some() => 1e3,
                Aim::Compromise => 3.0,
            },
        };
        let (unit, programme) = (builder.unit(), &mut builder.formulation.programme);
        for &source in sources {
            let price = if scale > 0.0 { (source.price / unit).max(LEAST_PRICE) } else { 0.0 };
            programme.add_constant(-price * source.installed);
            let bounds = [source.installed, source.installed + source.room];
            builder.sources.push((source, programme.variable(bounds, source.installed, price)));
        }
        for node in grids::held_voltages(planned) {
            let limits = [planned.grid.nodes[node].vmin, planned.grid.nodes[node].vmax];
            builder.voltages[node] = Some(programme.variable(limits, 1.0, 0.0));
        }
        keys.iter().for_each(|&key| builder.add_state(key, index));
        if let Some(offer) = &planned.model.study.equipment.storage {
            let programme = &mut builder.formulation.programme;
            let cycle = |store| Cycle::add(programme, planned, offer, store, &builder.members, unit);
            builder.cycles = planned.stores.iter().map(cycle).collect();
        }
        builder
    }

    fn unit(&self) -> f64 {
        if self.scale > 0.0 { self.scale } else { 1.0 }
    }

    fn add_state(&mut self, key: StateKey, index: Option<&IndexLimit>) {
        let (planned, economics) = (self.planned, &self.planned.model.study.economics);
        let (grid, mut voltages) = (grids::of(planned, key), self.voltages.clone());
        for (node, voltage) in voltages.iter_mut().enumerate() {
            voltage.take_if(|_| !grids::controls_voltage(&grid, node));
        }
        let intact = self.members.iter().position(|own| own.key == key.intact() && own.injections.is_some());
        let tie = intact.map(|intact| (intact, planned.redispatch(key, &self.members[intact].grid, &grid)));
        if let Some((intact, rule)) = &tie {
            for node in grids::preventive_voltages(planned, rule, &grid) {
                voltages[node] =
                    self.members[*intact].state.terminals[node].map(|terminal| terminal.magnitude);
            }
        }
        let mut state = self.formulation.add_state(&grid, Some(self.penalty), &voltages);
        grids::add_allowances(planned, key, &grid, &mut self.formulation, &mut state);
        for &(source, size) in &self.sources {
            self.formulation.inject(&state, source.node, size, [0.0, 1.0]);
        }
        let hourly = planned.hours(key) * planned.model.running_factor(planned.stage) / self.unit();
        let weight = if economics.operating_cost && key.outage.is_none() { hourly } else { 0.0 };
        if weight > 0.0 {
            self.formulation.add_generation_cost(&grid, &state, weight);
        }
        if let Some(price) = economics.shedding_dollars_per_mwh {
            self.formulation.allow_shedding(
                &grid,
                &mut state,
                (price * grid.base_mva * hourly).max(LEAST_PRICE),
            );
        }
        grids::add_floors(planned, key, &mut self.formulation, &mut state);
        if let (Some(index), None) = (index, key.outage) {
            index.constrain(&mut self.formulation, &mut state);
        }
        let own = planned.limits_redispatch().then(|| redispatch::injections(planned, &state));
        let fall = tie.zip(own.as_ref()).and_then(|((intact, rule), own)| {
            let before = self.members[intact].injections.as_mut()?;
            Some((redispatch::tie(&mut self.formulation, &rule, before, own)?, rule.is_cut_off))
        });
        self.members.push(Member {
            key,
            grid,
            state,
            weight,
            injections: own.filter(|_| key.outage.is_none()),
            fall,
        });
    }

    fn solve(mut self, aim: Aim) -> Scopf {
        let most_cost = if let Aim::Within(most) = aim { most } else { f64::INFINITY };
        let settings = match self.scale > 0.0 {
            true => Settings {
                cutoff: most_cost / self.scale,
                barrier: self.penalty.sqrt(),
                tolerance: if let Aim::Estimate = aim {
                    ESTIMATE_TOLERANCE
                } else {
                    Settings::default().tolerance
                },
                ..Settings::default()
            },
            false => Settings { acceptable_excess: 0.01 * TOLERANCE, ..Settings::default() },
        };
        let solution = loop {
            let solution = self.formulation.solve(settings);
            let mut overlapped = false;
            for cycle in self.cycles.iter().filter(|_| solution.status != Status::AboveCutoff) {
                overlapped |= cycle.forbid_overlap(&mut self.formulation.programme, &solution);
            }
            let dispatches = self.members.iter().filter_map(|member| member.injections.as_ref());
            for intact in dispatches.filter(|_| solution.status != Status::AboveCutoff) {
                overlapped |=
                    redispatch::choose_directions(intact, &mut self.formulation.programme, &solution);
            }
            if !overlapped {
                break solution;
            }
        };
        let size = |&(source, size): &(Source, Variable)| {
            let grew = solution.value(size) > source.installed + LEAST_SOURCE;
            (source.node, if grew { solution.value(size) } else { source.installed })
        };
        let reactive: Vec<_> = self.sources.iter().map(size).filter(|&(_, q)| q > 0.0).collect();
        let voltages = self
            .voltages
            .iter()
            .enumerate()
            .filter_map(|(node, voltage)| Some((node, solution.value((*voltage)?))));
        let mut sizes = Sizes { reactive: reactive.clone(), ..Sizes::default() };
        let mut shared = Shared { reactive, voltages: voltages.collect(), ..Shared::default() };
        for Member { key, grid, state, injections, .. } in &self.members {
            let Some(injections) =
                injections.as_ref().map(|own| own.at(|column| solution.value(Variable(column))))
            else {
                continue;
            };
            shared.dispatches.insert(
                *key,
                Dispatch { grid: grid.clone(), injections, point: state.point(grid, &solution) },
            );
        }
        storage::read(&self.cycles, self.planned, &solution, &mut shared, &mut sizes);
        Scopf { members: self.members, solution, shared, sizes, scale: self.scale, penalty: self.penalty }
    }
}

/// The largest of the prices in the programme, in the study's cost for 1 p.u. Zero if it has none.
fn scale(planned: &PlannedStage, keys: &[StateKey], sources: &[Source]) -> f64 {
    let (model, base) = (planned.model, planned.grid.base_mva);
    let hours = keys.iter().map(|&key| planned.hours(key)).fold(0.0, f64::max);
    let generation =
        if model.study.economics.operating_cost { opf::typical_price(&planned.grid) } else { 0.0 };
    // Shedding is rare, so its price may stand well above the rest.
    let shedding = model.study.economics.shedding_dollars_per_mwh.map_or(0.0, |price| 0.01 * price * base);
    let running = generation.max(shedding) * hours * model.running_factor(planned.stage);
    let trimmed =
        model.study.equipment.storage.as_ref().filter(|offer| offer.trimmed && !planned.stores.is_empty());
    let storage = trimmed.map_or(0.0, |offer| {
        offer.cost_per_mw.max(offer.cost_per_mwh) * base * model.asset_factor(planned.stage, Asset::Storage)
    });
    let reactive = sources
        .iter()
        .filter(|source| source.room > 0.0)
        .map(|source| source.price.max(f64::MIN_POSITIVE.sqrt()));
    reactive.fold(running.max(storage), f64::max)
}
