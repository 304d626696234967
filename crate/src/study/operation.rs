//! The conditions a plan must run under.

use super::{Study, Uncertainty};
use crate::network::{Review, UnitKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The most periods in one stage, over all its days.
const MOST_PERIODS: usize = 1000;
/// The most hours of profiles through which storage is scheduled: a week.
const MOST_STORED_HOURS: usize = 168;
const MOST_STAGES: usize = 20;

/// Demand, wind and dispatch, through the day and over the years.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Operation {
    /// `free` (output may be reset in every state), `fixed` (each unit's own), or a named dispatch.
    pub dispatch: String,
    /// Multiplies every load.
    pub demand_scale: f64,
    /// Multiplies every existing unit's Pmax and reactive limits.
    pub capacity_scale: f64,
    /// Representative days. Empty for one period at peak demand, all year.
    pub days: Vec<Day>,
    /// When building may happen. Empty for a static study.
    pub stages: Vec<Stage>,
    /// Discounts each year's costs to the start of the first stage, in place of the stages' cost factors.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional = nullable)]
    pub discount_rate: Option<f64>,
    pub uncertainty: Option<Uncertainty>,
    /// Straight pieces in a line's loss curve for each tenfold rise of its flow, under `dc-losses` physics.
    pub loss_segments: u32,
}

impl Default for Operation {
    fn default() -> Self {
        Self {
            dispatch: Self::FREE.into(),
            demand_scale: 1.0,
            capacity_scale: 1.0,
            days: Vec::new(),
            stages: Vec::new(),
            discount_rate: None,
            uncertainty: None,
            loss_segments: 10,
        }
    }
}

/// Periods in chronological order. Storage cycles within a day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Day {
    pub name: String,
    /// How many days of the year this one stands for.
    pub days_per_year: f64,
    pub periods: Vec<Period>,
}

/// A stretch of steady demand and wind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Period {
    pub name: String,
    pub hours: f64,
    /// Demand as a share of the buses' own.
    pub load: f64,
    /// Available wind power as a share of capacity.
    pub wind: f64,
}

impl Default for Period {
    fn default() -> Self {
        Self { name: String::new(), hours: 24.0, load: 1.0, wind: 1.0 }
    }
}

/// A time at which equipment may be built. What is built stays.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Stage {
    /// The year it starts, counted from any origin.
    pub year: f64,
    /// How many years of operation it covers.
    pub years: f64,
    /// Multiplies the stage's costs, to bring them to present value, if the study has no discount rate.
    pub cost_factor: f64,
    pub demand_scale: f64,
    pub capacity_scale: f64,
}

impl Default for Stage {
    fn default() -> Self {
        Self { year: 0.0, years: 1.0, cost_factor: 1.0, demand_scale: 1.0, capacity_scale: 1.0 }
    }
}

impl Operation {
    pub const FREE: &str = "free";
    pub const FIXED: &str = "fixed";

    /// The rate at which costs are discounted year by year. None if the stages' cost factors do that.
    pub(crate) fn yearly_rate(&self) -> Option<f64> {
        self.discount_rate.or_else(|| self.stages.iter().all(|stage| stage.cost_factor == 1.0).then_some(0.0))
    }

    /// Years from the start of the first stage to the start of this one.
    pub(crate) fn start_of(&self, stage: &Stage) -> f64 {
        self.stages.first().map_or(0.0, |first| stage.year - first.year)
    }

    pub(super) fn review(&self, study: &Study, review: &mut Review) {
        let named = study.network.dispatches.iter().map(|dispatch| dispatch.name.as_str());
        let known: Vec<&str> = [Self::FREE, Self::FIXED].into_iter().chain(named).collect();
        let message =
            format!("Unknown dispatch \"{}\". This network has: {}.", self.dispatch, known.join(", "));
        review.require(known.contains(&self.dispatch.as_str()), "operation.dispatch", message);
        review.positive(self.demand_scale, "operation.demand_scale", "The demand scale");
        review.positive(self.capacity_scale, "operation.capacity_scale", "The capacity scale");
        let what = "The number of loss segments";
        review.within(self.loss_segments.into(), [1.0, 100.0], "operation.loss_segments", what);
        self.review_days(review);
        self.review_profiles(study, review);
        self.review_stages(review);
        self.review_discount(review);
        if let Some(uncertainty) = &self.uncertainty {
            uncertainty.review(study, review);
        }
    }

    fn review_days(&self, review: &mut Review) {
        let periods: usize = self.days.iter().map(|day| day.periods.len()).sum();
        let message = format_args!("The study has {periods} periods; the limit is {MOST_PERIODS}.");
        review.require(periods <= MOST_PERIODS, "operation.days", message);
        for (d, day) in self.days.iter().enumerate() {
            let (path, name) = (format!("operation.days.{d}"), format!("day {}", d + 1));
            let what = format_args!("The weight of {name}");
            review.not_negative(day.days_per_year, format_args!("{path}.days_per_year"), what);
            review.require(!day.periods.is_empty(), &path, format_args!("There are no periods in {name}."));
            for (p, period) in day.periods.iter().enumerate() {
                let (path, name) = (format!("{path}.periods.{p}"), format!("period {} of {name}", p + 1));
                review.positive(
                    period.hours,
                    format_args!("{path}.hours"),
                    format_args!("The length of {name}"),
                );
                review.not_negative(
                    period.load,
                    format_args!("{path}.load"),
                    format_args!("The load in {name}"),
                );
                let what = format_args!("The wind in {name}");
                review.within(period.wind, [0.0, 1.0], format_args!("{path}.wind"), what);
            }
        }
    }

    /// Refuses what cannot follow the network's profiles through every hour.
    fn review_profiles(&self, study: &Study, review: &mut Review) {
        let (hours, criteria) = (study.network.hour_count(), &study.criteria);
        if hours == 0 {
            return;
        }
        let message = "The network has profiles, and the study has representative days. Each says how demand \
                       varies, so keep only one of them.";
        review.require(self.days.is_empty(), "operation.days", message);
        let varies = study.network.units.iter().any(|unit| unit.in_service && unit.profile.is_some());
        let message =
            "A fixed dispatch cannot hold a unit whose Pmax follows a profile. Use the free dispatch.";
        review.require(self.dispatch == Self::FREE || !varies, "operation.dispatch", message);
        let message = format_args!(
            "Storage is scheduled through at most {MOST_STORED_HOURS} hours of profiles, and these have {hours}."
        );
        let fits = study.equipment.storage.is_none() || hours <= MOST_STORED_HOURS;
        review.require(fits, "equipment.storage", message);
        let offers_wind = study.equipment.units.iter().any(|offer| offer.kind == UnitKind::Wind);
        let message = "New wind has no profile, so it cannot be offered on a network with profiles.";
        review.require(!offers_wind, "equipment.units", message);
        let message = "Cascades are run at the peak alone, so a cap on blackouts cannot cover every hour of the \
                       network's profiles.";
        let caps_blackouts = criteria.max_blackout_mw.or(criteria.max_mean_blackout_mw).is_some();
        review.require(!caps_blackouts, "criteria.max_blackout_mw", message);
    }

    fn review_discount(&self, review: &mut Review) {
        let Some(rate) = self.discount_rate else { return };
        review.within(rate, [0.0, 1.0], "operation.discount_rate", "The discount rate");
        for (index, stage) in self.stages.iter().enumerate() {
            let (factor, by_rate) = (stage.cost_factor, (1.0 + rate).powf(-self.start_of(stage)));
            let agrees = factor == 1.0 || (factor - by_rate).abs() <= 1e-6 * by_rate;
            let message = format_args!(
                "Stage {} has a cost factor of {factor}, but the discount rate gives {by_rate:.6}. Set the factor \
                 to 1, or remove the rate.",
                index + 1
            );
            review.require(agrees, format_args!("operation.stages.{index}.cost_factor"), message);
        }
    }

    fn review_stages(&self, review: &mut Review) {
        let message = format_args!("The study has {} stages; the limit is {MOST_STAGES}.", self.stages.len());
        review.require(self.stages.len() <= MOST_STAGES, "operation.stages", message);
        for (index, stage) in self.stages.iter().enumerate() {
            let (path, number) = (format!("operation.stages.{index}"), index + 1);
            if let Some(before) = index.checked_sub(1).map(|previous| self.stages[previous].year) {
                let year = stage.year;
                let message =
                    format_args!("Stage {number} starts in year {year}, not after stage {index} ({before}).");
                review.require(year > before, format_args!("{path}.year"), message);
            }
            for (field, what, value) in [
                ("years", "length", stage.years),
                ("cost_factor", "cost factor", stage.cost_factor),
                ("demand_scale", "demand scale", stage.demand_scale),
                ("capacity_scale", "capacity scale", stage.capacity_scale),
            ] {
                review.positive(
                    value,
                    format_args!("{path}.{field}"),
                    format_args!("The {what} of stage {number}"),
                );
            }
        }
    }
}
