//! A study made ready for assessment: checked, in per unit, and indexed.

use crate::analysis::list_contingencies;
use crate::network::Grid;
use crate::planning::Refusal;
use crate::planning::problem::cost::least_hourly_running;
use crate::planning::problem::dispatch::set_dispatch;
use crate::planning::problem::profiles::Profiles;
use crate::planning::problem::{Calendar, Dispatch, SecurityRules, Space, StateKey};
use crate::scenarios::forecast;
use crate::scenarios::futures::{Sampler, Scenario};
use crate::study::{Day, Operation, Period, Stage, Study};
use std::sync::Arc;

const DAYS_PER_YEAR: f64 = 365.0;

/// One stage's grid, before anything is built, and the days it must run through.
#[derive(Clone, Debug)]
pub struct StageModel {
    pub grid: Grid,
    pub days: Calendar,
    pub years: f64,
    pub cost_factor: f64,
    /// Lines that never fail. A study's own model has none.
    pub firm_lines: Vec<usize>,
    /// Years after the start of the first stage.
    pub start: f64,
    /// Dollars, at most zero, that no year of its running undercuts.
    pub least_running: f64,
}

/// What every method and every assessment of one study shares.
#[derive(Clone, Debug)]
pub struct Model<'s> {
    pub study: &'s Study,
    /// A static study has one.
    pub stages: Vec<StageModel>,
    pub space: Space,
    pub dispatch: Dispatch,
    pub(crate) security: Arc<SecurityRules>,
    pub(crate) purpose: Purpose,
}

/// What a model's states are solved for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Planning,
    /// To find what today's grid breaks: limits give way before load is shed.
    Excess,
    /// For the dispatch itself, so costs follow their curves and prices are read.
    Dispatch,
}

impl<'s> Model<'s> {
    pub fn new(study: &'s Study) -> Result<Self, Refusal> {
        let model = Self::at_forecast(study)?;
        Ok(match model.sampler() {
            Some(sampler) => model.in_scenarios(&sampler.scenarios()),
            None => model,
        })
    }

    /// The study as if its demand were certain.
    pub fn at_forecast(study: &'s Study) -> Result<Self, Refusal> {
        study.validate()?;
        let mut grid = Grid::new(&study.network)?;
        if let Some([low, high]) = study.criteria.voltage_pu {
            grid.nodes.iter_mut().for_each(|node| (node.vmin, node.vmax) = (low, high));
        }
        list_contingencies(study, &mut grid);
        let security = Arc::new(SecurityRules::new(study, &grid));
        let dispatch = set_dispatch(study, &mut grid);
        if let Some(settings) = &study.forecast {
            scale_demand(&mut grid, forecast::growth(settings)?);
        }
        let only_stage = [Stage::default()];
        let stages =
            if study.operation.stages.is_empty() { &only_stage } else { &study.operation.stages[..] };
        let profiles = Profiles::of(&study.network, &grid).map(Arc::new);
        let days = match profiles {
            Some(_) => Arc::from([Profiles::day(&study.network)]),
            None => days_of(&study.operation),
        };
        let days = Calendar::new(days, grid.nodes.len(), profiles);
        let stages = stages
            .iter()
            .map(|stage| StageModel::new(&study.operation, stage, &grid, days.clone()))
            .collect();
        let (space, purpose) = (Space::new(study, &grid), Purpose::Planning);
        Ok(Self { study, stages, space, dispatch, security, purpose }.with_least_running())
    }

    fn with_least_running(mut self) -> Self {
        for stage in &mut self.stages {
            let (hours, most_load) = (stage.days.hours_per_year(), stage.days.most_load());
            stage.least_running = hours
                * least_hourly_running(self.study, &stage.days.widest(&stage.grid), &self.space, most_load);
        }
        self
    }

    /// Draws paths of demand, if the study's is uncertain.
    pub fn sampler(&self) -> Option<Sampler> {
        let grids: Vec<&Grid> = self.stages.iter().map(|stage| &stage.grid).collect();
        Some(Sampler::new(self.study.operation.uncertainty.as_ref()?, &self.study.network, &grids))
    }

    /// Repeats every day in every scenario.
    pub fn in_scenarios(mut self, scenarios: &[Scenario]) -> Self {
        for (stage, model) in self.stages.iter_mut().enumerate() {
            model.days =
                model.days.in_scenarios(scenarios.iter().map(|own| (own.probability, &own.load[stage][..])));
        }
        self.with_least_running()
    }

    /// The first stage's grid. Every stage has the same nodes, lines and generators.
    pub fn grid(&self) -> &Grid {
        &self.stages[0].grid
    }
}

impl StageModel {
    /// A grid that runs at its own demand all year.
    pub fn steady(grid: &Grid) -> Self {
        let operation = Operation::default();
        Self::new(
            &operation,
            &Stage::default(),
            grid,
            Calendar::new(days_of(&operation), grid.nodes.len(), None),
        )
    }

    /// The intact state with the most demand; the first, if several tie.
    pub(crate) fn peak(&self) -> StateKey {
        self.days.heaviest_first(&self.grid, 0..self.days.period_count()).next().unwrap_or_default()
    }

    fn new(operation: &Operation, stage: &Stage, grid: &Grid, days: Calendar) -> Self {
        let mut grid = grid.clone();
        scale_demand(&mut grid, operation.demand_scale * stage.demand_scale);
        let capacity = operation.capacity_scale * stage.capacity_scale;
        for generator in grid.generators.iter_mut().filter(|generator| generator.unit.is_some()) {
            generator.pmax *= capacity;
            generator.pmin = generator.pmin.min(generator.pmax);
            generator.qmin *= capacity;
            generator.qmax *= capacity;
        }
        let (years, cost_factor, start) = (stage.years, stage.cost_factor, operation.start_of(stage));
        Self { grid, days, years, cost_factor, firm_lines: Vec::new(), start, least_running: 0.0 }
    }
}

fn days_of(operation: &Operation) -> Arc<[Day]> {
    let peak = [Day { name: String::new(), days_per_year: DAYS_PER_YEAR, periods: vec![Period::default()] }];
    Arc::from(if operation.days.is_empty() { &peak } else { &operation.days[..] })
}

/// Multiplies every load, and the fixed dispatch that serves it.
fn scale_demand(grid: &mut Grid, scale: f64) {
    for node in &mut grid.nodes {
        node.pd *= scale;
        node.qd *= scale;
    }
    grid.generators.iter_mut().filter(|generator| generator.unit.is_some()).for_each(|unit| unit.p *= scale);
}
