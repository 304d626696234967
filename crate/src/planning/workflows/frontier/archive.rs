//! The plans that no other plan beats.

use crate::planning::problem::Cost;
use crate::planning::problem::tolerance;
use crate::study::Plan;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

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

    /// An objective's range, or failing that its size: what makes it comparable with the others.
    pub fn scale(&self, objective: usize) -> f64 {
        let [low, high] = self.range(objective);
        [high - low, high.abs()].into_iter().find(|&size| size > 0.0).unwrap_or(1.0)
    }

    /// Keeps the points `needed`, then always the one farthest from those kept, up to `most`.
    pub fn thin(&mut self, needed: &[usize], most: usize) {
        if self.points.len() <= most {
            return;
        }
        let scales: Vec<f64> =
            (0..self.points[0].values.len()).map(|objective| self.scale(objective)).collect();
        // By point: the squared distance to the nearest kept point. None once it is kept itself.
        let mut gaps = vec![Some(f64::INFINITY); self.points.len()];
        let keep = |gaps: &mut [Option<f64>], index: usize| {
            gaps[index] = None;
            for (gap, point) in gaps.iter_mut().zip(&self.points) {
                let sides = point.values.iter().zip(&self.points[index].values).zip(&scales);
                *gap = gap.map(|gap| gap.min(sides.map(|((a, b), scale)| ((a - b) / scale).powi(2)).sum()));
            }
        };
        needed.iter().for_each(|&index| keep(&mut gaps, index));
        for _ in gaps.iter().filter(|gap| gap.is_none()).count()..most {
            let farthest = (0..gaps.len()).reduce(|a, b| if gaps[b] > gaps[a] { b } else { a });
            keep(&mut gaps, farthest.unwrap_or(0));
        }
        let mut gaps = gaps.into_iter();
        self.points.retain(|_| gaps.next() == Some(None));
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
    value <= limit + tolerance::SOLVED_COST * limit.abs().max(1.0)
}

fn is_as_good(values: &[f64], others: &[f64]) -> bool {
    values.iter().zip(others).all(|(&value, &other)| is_within(value, other))
}
