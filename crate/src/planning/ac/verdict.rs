//! The assessment of one stage for a search, which stops at the first sign that the plan misses the bar.

use super::joint::hours_per_year;
use super::run::{Run, Setback, Settled, states_of};
use super::sketch::Sketch;
use super::solo::Finding;
use crate::numeric::interior::Status;
use crate::planning::{Bar, Outcome, Situation, StateKey};
use crate::study::Shortcut;

impl Run<'_> {
    pub fn operate(mut self, bar: Bar, sketch: Option<&mut Sketch>) -> Outcome {
        let running_factor = self.situation.model.running_factor(self.situation.stage);
        self.roughly = bar.violation == 0.0 || dearest_running(self.situation) * running_factor > bar.cost;
        let situation = self.situation;
        let too_dear = |cost: f64, savings: Vec<f64>| Outcome {
            running_dollars: cost / running_factor,
            cut_short: true,
            sizes: situation.installed.clone(),
            savings,
            ..Outcome::default()
        };
        match self.attempt(bar, sketch) {
            Ok(settled) => {
                self.history.note_success(self.situation);
                self.outcome(&settled)
            }
            Err(Setback::TooDear) => too_dear(bar.cost + 1e-9 * (1.0 + bar.cost.abs()), Vec::new()),
            Err(Setback::LooksTooDear(estimate)) => too_dear(estimate.cost, estimate.savings),
            Err(Setback::Hopeless(key, finding)) => self.tally(key, &finding, bar),
            Err(Setback::Conflict(joint)) => {
                self.relief = joint.relief();
                let violation = self.findings(&joint).iter().map(|finding| finding.violation).sum();
                self.failed(violation, u32::from(joint.solution.status == Status::Unsolved), false)
            }
        }
    }

    /// The cheap tests first: states that failed before, the sketch, the peak's outages, then everything.
    fn attempt(&mut self, bar: Bar, sketch: Option<&mut Sketch>) -> Result<Settled, Setback> {
        let situation = self.situation;
        if situation.model.study.search.uses(Shortcut::Screening) {
            self.history.suspects(situation).into_iter().try_for_each(|key| self.try_alone(key))?;
        }
        // A violation also raises the objective, so only a bar that allows none can cut it off.
        let most_cost = if self.roughly { bar.cost } else { f64::INFINITY };
        let estimate = match sketch.as_deref().and_then(|sketch| sketch.estimate(situation, &self.sources)) {
            Some(estimate) if estimate.cost > most_cost => return Err(Setback::LooksTooDear(estimate)),
            estimate => estimate,
        };
        if self.core().len() > 1 {
            states_of(situation, situation.peak()).try_for_each(|key| self.try_alone(key))?;
        }
        // A plan that the sketch lets through is solved to the end, since that corrects the sketch.
        let settled = self.size(if estimate.is_some() { f64::INFINITY } else { most_cost })?;
        if let Some((sketch, estimate)) = sketch.zip(estimate) {
            sketch.calibrate(situation.stage, &estimate, settled.joint.cost());
        }
        Ok(settled)
    }

    /// Sizes the violation of a plan that has failed: that state's, and those of the peak period.
    fn tally(mut self, failed: StateKey, finding: &Finding, bar: Bar) -> Outcome {
        let (mut violation, mut unsolved) = (finding.violation, u32::from(finding.point.is_none()));
        if self.roughly {
            return self.failed(violation, unsolved, true);
        }
        for key in states_of(self.situation, self.situation.peak()).filter(|&key| key != failed) {
            if violation > bar.violation {
                return self.failed(violation, unsolved, true);
            }
            let finding = self.relaxed(key);
            violation += finding.violation;
            unsolved += u32::from(finding.point.is_none());
        }
        self.failed(violation, unsolved, false)
    }

    fn failed(self, violation: f64, unsolved: u32, cut_short: bool) -> Outcome {
        Outcome {
            violation,
            unsolved,
            cut_short,
            sizes: self.situation.installed.clone(),
            running_dollars: dearest_running(self.situation),
            relief: self.relief.lines,
            supply_relief: self.relief.supply,
            ..Outcome::default()
        }
    }
}

/// A year of demand at the dearest unit's price, in dollars. A plan that fails is charged this, so that
/// a search never prefers it for a running cost that was not worked out.
fn dearest_running(situation: &Situation) -> f64 {
    if !situation.model.study.economics.operating_cost {
        return 0.0;
    }
    let demand = situation.demand(situation.peak());
    let curves = || situation.grid.generators.iter().filter_map(|unit| Some((unit.cost.as_ref()?, unit)));
    let price = curves().map(|(curve, unit)| curve.at(unit.pmax.min(demand))[1]).fold(0.0, f64::max);
    let idling: f64 = curves().map(|(curve, _)| curve.at(0.0)[0].max(0.0)).sum();
    let yearly = |key| (idling + price * situation.demand(key)) * hours_per_year(situation, key);
    situation.intact_states().map(yearly).sum()
}
