//! The plans that no other plan beats.

use crate::planning::Cost;
use crate::study::Plan;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Values closer than this share are equal.
const ROUNDING: f64 = 1e-7;

/// A feasible plan with its value for each objective.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct FrontierPoint {
    pub plan: Plan,
    pub cost: Cost,
    /// In the order of the study's objectives. Less is better.
    pub values: Vec<f64>,
}

/// Points in rising order of their first value, none as good as another in every respect.
#[derive(Clone, Debug, Default)]
pub(super) struct Archive {
    pub points: Vec<FrontierPoint>,
}

impl Archive {
    /// Whether some point is at least as good as these values in every objective.
    pub fn covers(&self, values: &[f64]) -> bool {
        self.points.iter().any(|point| is_as_good(&point.values, values))
    }

    /// Keeps a point unless it is covered, and drops those that it beats.
    pub fn offer(&mut self, point: FrontierPoint) {
        if !self.covers(&point.values) {
            self.points.retain(|other| !is_as_good(&point.values, &other.values));
            let place = self.points.partition_point(|other| other.values < point.values);
            self.points.insert(place, point);
        }
    }

    /// The least and the greatest value of an objective.
    pub fn range(&self, objective: usize) -> [f64; 2] {
        let values = self.points.iter().map(|point| point.values[objective]);
        values
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
    }
}

impl FromIterator<FrontierPoint> for Archive {
    fn from_iter<Points: IntoIterator<Item = FrontierPoint>>(points: Points) -> Self {
        let mut archive = Self::default();
        points.into_iter().for_each(|point| archive.offer(point));
        archive
    }
}

pub(super) fn is_within(value: f64, limit: f64) -> bool {
    value <= limit + ROUNDING * limit.abs().max(1.0)
}

fn is_as_good(values: &[f64], others: &[f64]) -> bool {
    values.iter().zip(others).all(|(&value, &other)| is_within(value, other))
}
