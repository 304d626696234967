//! A study made ready for assessment: checked, in per unit, and indexed.

use crate::network::{BusKind, Grid};
use crate::planning::Refusal;
use crate::planning::problem::Space;
use crate::planning::problem::cost::least_hourly_running;
use crate::scenarios::forecast;
use crate::scenarios::futures::{Sampler, Scenario};
use crate::study::{Day, Operation, Period, Stage, Study};

const DAYS_PER_YEAR: f64 = 365.0;

/// Whether generators may be reset from one state to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    Free,
    /// The network's own units hold their `p`. Under AC physics or with losses, generator
    /// `balancing` covers the difference.
    Fixed {
        balancing: Option<usize>,
    },
}

/// A stretch of steady demand and wind.
#[derive(Clone, Debug)]
pub struct OperatingPeriod {
    pub name: String,
    pub hours: f64,
    /// By node: demand as a multiple of the stage's.
    pub load: Vec<f64>,
    pub wind: f64,
}

/// One day of one scenario.
#[derive(Clone, Debug)]
pub struct OperatingDay {
    pub name: String,
    /// The expected number of such days in a year.
    pub weight: f64,
    /// Multiplies the weight of its outages. 1, unless another day stands in for them or they for others.
    pub outage_scale: f64,
    pub periods: Vec<OperatingPeriod>,
}

/// One stage's grid, before anything is built, and the days it must run through.
#[derive(Clone, Debug)]
pub struct StageModel {
    pub grid: Grid,
    pub days: Vec<OperatingDay>,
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
        let dispatch = set_dispatch(study, &mut grid);
        if let Some(settings) = &study.forecast {
            scale_demand(&mut grid, forecast::growth(settings)?);
        }
        let only_stage = [Stage::default()];
        let stages =
            if study.operation.stages.is_empty() { &only_stage } else { &study.operation.stages[..] };
        let stages = stages.iter().map(|stage| StageModel::new(&study.operation, stage, &grid)).collect();
        Ok(Self { study, stages, space: Space::new(study, &grid), dispatch }.with_least_running())
    }

    fn with_least_running(mut self) -> Self {
        for stage in &mut self.stages {
            let periods =
                || stage.days.iter().flat_map(|day| day.periods.iter().map(|period| (day.weight, period)));
            let most_load =
                periods().flat_map(|(_, period)| &period.load).fold(0.0, |most, &load| load.max(most));
            let hours: f64 = periods().map(|(weight, period)| weight * period.hours).sum();
            stage.least_running =
                hours * least_hourly_running(self.study, &stage.grid, &self.space, most_load);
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
            let forecast = std::mem::take(&mut model.days);
            for (scenario, number) in scenarios.iter().zip(1..) {
                for (index, mut day) in forecast.iter().cloned().enumerate() {
                    day.weight *= scenario.probability;
                    for period in &mut day.periods {
                        period.load.iter_mut().zip(&scenario.load[stage]).for_each(|(load, by)| *load *= by);
                    }
                    day.name = match day.name.as_str() {
                        _ if scenarios.len() == 1 => day.name,
                        _ if forecast.len() == 1 => format!("scenario {number}"),
                        "" => format!("scenario {number}, day {}", index + 1),
                        name => format!("scenario {number}, {name}"),
                    };
                    model.days.push(day);
                }
            }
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
        Self::new(&Operation::default(), &Stage::default(), grid)
    }

    fn new(operation: &Operation, stage: &Stage, grid: &Grid) -> Self {
        let mut grid = grid.clone();
        scale_demand(&mut grid, operation.demand_scale * stage.demand_scale);
        let capacity = operation.capacity_scale * stage.capacity_scale;
        for generator in grid.generators.iter_mut().filter(|generator| generator.unit.is_some()) {
            generator.pmax *= capacity;
            generator.pmin = generator.pmin.min(generator.pmax);
            generator.qmin *= capacity;
            generator.qmax *= capacity;
        }
        let peak =
            [Day { name: String::new(), days_per_year: DAYS_PER_YEAR, periods: vec![Period::default()] }];
        let days = if operation.days.is_empty() { &peak } else { &operation.days[..] };
        let days = days.iter().map(|day| OperatingDay::new(day, grid.nodes.len())).collect();
        let (years, cost_factor, start) = (stage.years, stage.cost_factor, operation.start_of(stage));
        Self { grid, days, years, cost_factor, firm_lines: Vec::new(), start, least_running: 0.0 }
    }
}

impl OperatingDay {
    fn new(day: &Day, nodes: usize) -> Self {
        let period = |period: &Period| OperatingPeriod {
            name: period.name.clone(),
            hours: period.hours,
            load: vec![period.load; nodes],
            wind: period.wind,
        };
        Self {
            name: day.name.clone(),
            weight: day.days_per_year,
            outage_scale: 1.0,
            periods: day.periods.iter().map(period).collect(),
        }
    }
}

/// Multiplies every load, and the fixed dispatch that serves it.
fn scale_demand(grid: &mut Grid, scale: f64) {
    for node in &mut grid.nodes {
        node.pd *= scale;
        node.qd *= scale;
    }
    grid.generators.iter_mut().filter(|generator| generator.unit.is_some()).for_each(|unit| unit.p *= scale);
}

/// Writes a named dispatch into the grid, and picks the generator that covers losses: the slack's
/// for the network's own dispatch, else the one with most headroom.
fn set_dispatch(study: &Study, grid: &mut Grid) -> Dispatch {
    let name = &study.operation.dispatch;
    if name == Operation::FREE {
        return Dispatch::Free;
    }
    let named = study.network.dispatches.iter().find(|dispatch| &dispatch.name == name);
    for generator in &mut grid.generators {
        if let (Some(dispatch), Some(unit)) = (named, generator.unit) {
            generator.p = dispatch.unit_mw[unit] / grid.base_mva;
        }
    }
    let rank = |index: usize| {
        let generator = &grid.generators[index];
        let at_slack = named.is_none() && grid.nodes[generator.node].kind == BusKind::Slack;
        (at_slack && generator.pmax > generator.pmin, generator.pmax - generator.p)
    };
    let units = (0..grid.generators.len()).filter(|&index| grid.generators[index].unit.is_some());
    Dispatch::Fixed {
        balancing: units.reduce(|best, index| if rank(index) > rank(best) { index } else { best }),
    }
}
