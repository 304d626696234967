//! The days that a stage runs through: each of the study's days in each scenario. Only those two
//! lists are stored, so memory does not grow with their product.

use super::profiles::Profiles;
use crate::network::{Generator, Grid};
use crate::planning::problem::StateKey;
use crate::study::{Day, Period};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// So many periods are ranked by demand. A plan that serves them seldom fails in another.
const MOST_RANKED: usize = 1024;

/// Day `d` is the study's day `d % days` in scenario `d / days`. Periods are numbered in that order.
#[derive(Clone, Debug)]
pub struct Calendar {
    days: Arc<[Day]>,
    /// By day: the number of its first period. One more entry ends the last day.
    starts: Arc<[usize]>,
    scenarios: Vec<Outlook>,
    /// With these there is one day, whose periods are their hours.
    profiles: Option<Arc<Profiles>>,
    ranking: OnceLock<Arc<Ranking>>,
    /// Every day in full, if a caller has asked for that.
    listed: OnceLock<Vec<OperatingDay>>,
}

/// One scenario of one stage.
#[derive(Clone, Debug)]
struct Outlook {
    probability: f64,
    /// By node: demand as a multiple of the forecast.
    load: Vec<f64>,
    outage_scale: f64,
}

/// The periods of most demand.
#[derive(Debug)]
struct Ranking {
    heaviest_first: Vec<StateKey>,
    in_order: Vec<StateKey>,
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

impl Calendar {
    /// These days, for certain.
    pub(super) fn new(days: Arc<[Day]>, nodes: usize, profiles: Option<Arc<Profiles>>) -> Self {
        let certain = Outlook { probability: 1.0, load: vec![1.0; nodes], outage_scale: 1.0 };
        Self::of(days, vec![certain], profiles)
    }

    fn of(days: Arc<[Day]>, scenarios: Vec<Outlook>, profiles: Option<Arc<Profiles>>) -> Self {
        let ends = days.iter().scan(0, |end, day| {
            *end += day.periods.len();
            Some(*end)
        });
        let starts = [0].into_iter().chain(ends).collect();
        Self { days, starts, scenarios, profiles, ranking: OnceLock::new(), listed: OnceLock::new() }
    }

    /// The same days in each scenario, given by its probability and its demand by node.
    pub(crate) fn in_scenarios<'a>(&self, scenarios: impl Iterator<Item = (f64, &'a [f64])>) -> Self {
        let outlooks = scenarios.flat_map(|(probability, load)| {
            self.scenarios.iter().map(move |own| Outlook {
                probability: own.probability * probability,
                load: own.load.iter().zip(load).map(|(own, by)| own * by).collect(),
                outage_scale: own.outage_scale,
            })
        });
        Self::of(self.days.clone(), outlooks.collect(), self.profiles.clone())
    }

    /// The same scenarios over other days, which take the place of any profiles.
    pub(crate) fn with_days(&self, days: Arc<[Day]>) -> Self {
        Self::of(days, self.scenarios.clone(), None)
    }

    /// The same, with the outages of the likeliest scenario standing for those of all.
    pub(crate) fn with_sampled_outages(&self) -> Self {
        let mut scenarios = self.scenarios.clone();
        let all: f64 = scenarios.iter().map(|own| own.probability).sum();
        scenarios.iter_mut().for_each(|own| own.outage_scale = 0.0);
        if let Some(likeliest) = scenarios.iter_mut().max_by(|a, b| a.probability.total_cmp(&b.probability)) {
            likeliest.outage_scale = all / likeliest.probability;
        }
        Self::of(self.days.clone(), scenarios, self.profiles.clone())
    }

    /// The study's own days.
    pub(crate) fn forecast(&self) -> &[Day] {
        &self.days
    }

    pub(crate) fn day_count(&self) -> usize {
        self.days.len() * self.scenarios.len()
    }

    pub(crate) fn period_count(&self) -> usize {
        self.starts[self.days.len()] * self.scenarios.len()
    }

    pub(crate) fn periods_of(&self, day: usize) -> &[Period] {
        &self.days[day % self.days.len()].periods
    }

    pub(crate) fn period(&self, key: StateKey) -> &Period {
        &self.periods_of(key.day)[key.period]
    }

    /// The intact state that follows. A day is a cycle.
    pub(crate) fn next(&self, key: StateKey) -> StateKey {
        StateKey { period: (key.period + 1) % self.periods_of(key.day).len(), ..key.intact() }
    }

    /// The expected number of such days in a year.
    pub(crate) fn weight(&self, day: usize) -> f64 {
        self.days[day % self.days.len()].days_per_year * self.outlook(day).probability
    }

    pub(crate) fn days_per_year(&self) -> f64 {
        self.days.iter().map(|day| day.days_per_year).sum::<f64>() * self.probability()
    }

    pub(crate) fn hours_per_year(&self) -> f64 {
        let hours =
            |day: &Day| day.days_per_year * day.periods.iter().map(|period| period.hours).sum::<f64>();
        self.days.iter().map(hours).sum::<f64>() * self.probability()
    }

    /// Multiplies the weight of a day's outages.
    pub(crate) fn outage_scale(&self, day: usize) -> f64 {
        self.outlook(day).outage_scale
    }

    /// By node: demand as a multiple of the stage's.
    pub(crate) fn load(&self, key: StateKey) -> impl Iterator<Item = f64> {
        let load = self.period(key).load;
        let share = move |node| self.profiles.as_ref().map_or(1.0, |own| own.load(node, key.period));
        self.outlook(key.day).load.iter().enumerate().map(move |(node, by)| load * by * share(node))
    }

    pub(crate) fn has_profiles(&self) -> bool {
        self.profiles.is_some()
    }

    /// Whether a profile turns some demand into an injection.
    pub(super) fn reverses_load(&self) -> bool {
        self.profiles.as_ref().is_some_and(|own| own.load_range[0] < 0.0)
    }

    /// By period: what multiplies a generator's Pmax, if it has a profile.
    pub(super) fn availability(&self, generator: &Generator) -> Option<&[f64]> {
        self.profiles.as_ref()?.availability(generator.unit?)
    }

    /// The stage's `grid` with limits that hold each generator's range in every period.
    pub(super) fn widest(&self, grid: &Grid) -> Grid {
        let mut grid = grid.clone();
        for generator in &mut grid.generators {
            let full = generator.pmax;
            for most in self.availability(generator).unwrap_or_default().iter().map(|share| full * share) {
                (generator.pmin, generator.pmax) = (generator.pmin.min(most), generator.pmax.max(most));
            }
        }
        grid
    }

    /// No node's `load` is further from 0 than this.
    pub(crate) fn most_load(&self) -> f64 {
        let periods = self.days.iter().flat_map(|day| &day.periods).map(|period| period.load);
        let nodes = self.scenarios.iter().flat_map(|own| own.load.iter().copied());
        let share = self.profiles.as_ref().map_or(1.0, |own| own.load_range[1].max(-own.load_range[0]));
        periods.fold(0.0, f64::max) * nodes.fold(0.0, f64::max) * share
    }

    pub(crate) fn name(&self, day: usize) -> String {
        let (scenario, day) = (day / self.days.len() + 1, day % self.days.len());
        match self.days[day].name.as_str() {
            name if self.scenarios.len() == 1 => name.into(),
            _ if self.days.len() == 1 => format!("scenario {scenario}"),
            "" => format!("scenario {scenario}, day {}", day + 1),
            name => format!("scenario {scenario}, {name}"),
        }
    }

    /// The number of a state's period. None if there is no such period.
    pub(crate) fn number(&self, key: StateKey) -> Option<usize> {
        let first =
            key.day / self.days.len() * self.starts[self.days.len()] + self.starts[key.day % self.days.len()];
        (key.day < self.day_count() && key.period < self.periods_of(key.day).len())
            .then_some(first + key.period)
    }

    /// The intact state of the period with this number.
    pub(crate) fn key(&self, number: usize) -> StateKey {
        let each = self.starts[self.days.len()];
        let day = self.starts.partition_point(|&start| start <= number % each) - 1;
        StateKey {
            day: number / each * self.days.len() + day,
            period: number % each - self.starts[day],
            outage: None,
        }
    }

    /// The intact states of some periods: those of most demand on the stage's `grid` first, then the rest in order.
    pub(crate) fn heaviest_first<'a>(
        &'a self,
        grid: &Grid,
        periods: Range<usize>,
    ) -> impl Iterator<Item = StateKey> + Clone + use<'a> {
        let ranking = match periods.len() == self.period_count() {
            true => self.ranking.get_or_init(|| self.rank(grid, periods.clone())).clone(),
            false => self.rank(grid, periods.clone()),
        };
        let (ranked, count) = (ranking.clone(), ranking.in_order.len());
        let rest = if count < periods.len() { periods } else { 0..0 };
        let rest = rest
            .map(|number| self.key(number))
            .filter(move |key| ranked.in_order.binary_search(key).is_err());
        (0..count).map(move |rank| ranking.heaviest_first[rank]).chain(rest)
    }

    fn rank(&self, grid: &Grid, periods: Range<usize>) -> Arc<Ranking> {
        let total = |own: &Outlook| grid.nodes.iter().zip(&own.load).map(|(node, load)| node.pd * load).sum();
        let totals: Vec<f64> = self.scenarios.iter().map(total).collect();
        let demand = |key: StateKey| match self.profiles {
            None => (self.period(key).load * totals[key.day / self.days.len()], key),
            Some(_) => (grid.nodes.iter().zip(self.load(key)).map(|(node, load)| node.pd * load).sum(), key),
        };
        let mut demands: Vec<_> = periods.map(|number| demand(self.key(number))).collect();
        demands.sort_by(|a, b| b.0.total_cmp(&a.0));
        let heaviest_first: Vec<StateKey> = demands.iter().take(MOST_RANKED).map(|&(_, key)| key).collect();
        let mut in_order = heaviest_first.clone();
        in_order.sort_unstable();
        Arc::new(Ranking { heaviest_first, in_order })
    }

    /// Every day of every scenario, written out. This does grow with their product.
    pub(crate) fn listed(&self) -> &Vec<OperatingDay> {
        let period = |key: StateKey| {
            let Period { name, hours, wind, .. } = self.period(key).clone();
            OperatingPeriod { name, hours, load: self.load(key).collect(), wind }
        };
        let day = |day: usize| OperatingDay {
            name: self.name(day),
            weight: self.weight(day),
            outage_scale: self.outage_scale(day),
            periods: (0..self.periods_of(day).len())
                .map(|at| period(StateKey { day, period: at, outage: None }))
                .collect(),
        };
        self.listed.get_or_init(|| (0..self.day_count()).map(day).collect())
    }

    fn outlook(&self, day: usize) -> &Outlook {
        &self.scenarios[day / self.days.len()]
    }

    fn probability(&self) -> f64 {
        self.scenarios.iter().map(|own| own.probability).sum()
    }
}
