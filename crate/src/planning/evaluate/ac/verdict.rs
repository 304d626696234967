//! The assessment of one stage for a search, which stops at the first sign that the plan misses the cutoff.

use super::run::{Run, Setback, Settled};
use super::solver::Finding;
use super::surrogate::Surrogate;
use crate::numeric::interior::Status;
use crate::planning::evaluate::{Cutoff, Outcome};
use crate::planning::problem::tolerance::SOLVED_COST;
use crate::planning::problem::{PlannedStage, StateKey};
use crate::study::Shortcut;

/// How many of the latest failures are tried before anything is sized.
const SUSPECTS: usize = 6;

impl Run<'_, '_> {
    pub fn operate(mut self, cutoff: Cutoff, surrogate: Option<&mut Surrogate>) -> Outcome {
        let running_factor = self.planned.model.running_factor(self.planned.stage);
        self.roughly =
            cutoff.violation == 0.0 || dearest_running(self.planned) * running_factor > cutoff.cost;
        let planned = self.planned;
        let too_dear = |cost: f64, savings: Vec<f64>| Outcome {
            running_dollars: cost / running_factor,
            cut_short: true,
            sizes: planned.installed.clone(),
            savings,
            ..Outcome::default()
        };
        match self.attempt(cutoff, surrogate) {
            Ok(settled) => {
                self.history.suspects.passed(self.planned);
                self.outcome(&settled)
            }
            Err(Setback::TooDear) => {
                too_dear(cutoff.cost + SOLVED_COST * cutoff.cost.abs().max(running_factor), Vec::new())
            }
            Err(Setback::OutOfTime) => too_dear(planned.model.least_running(), Vec::new()),
            Err(Setback::LooksTooDear(estimate)) => too_dear(estimate.cost, estimate.savings),
            Err(Setback::Hopeless(key, finding)) => self.tally(key, &finding, cutoff),
            Err(Setback::Conflict(scopf)) => {
                self.relief = scopf.relief();
                let violation = self.findings(&scopf).iter().map(|finding| finding.violation).sum();
                self.failed(violation, u32::from(scopf.solution.status == Status::Unsolved), false)
            }
        }
    }

    /// The cheap tests first: states that failed before, the surrogate, the peak's outages, then everything.
    fn attempt(&mut self, cutoff: Cutoff, surrogate: Option<&mut Surrogate>) -> Result<Settled, Setback> {
        let planned = self.planned;
        if planned.model.study.search.uses(Shortcut::Screening) {
            self.history
                .suspects
                .of(planned, SUSPECTS)
                .into_iter()
                .try_for_each(|key| self.try_alone(key))?;
        }
        // A violation also raises the objective, so only a cutoff that allows none can cut it off.
        let most_cost = if self.roughly { cutoff.cost } else { f64::INFINITY };
        let estimate =
            match surrogate.as_deref().and_then(|surrogate| surrogate.estimate(planned, &self.sources)) {
                Some(estimate) if estimate.cost > most_cost => return Err(Setback::LooksTooDear(estimate)),
                estimate => estimate,
            };
        if self.core().len() > 1 {
            planned.states_of(planned.peak()).try_for_each(|key| self.try_alone(key))?;
        }
        // A plan that the surrogate lets through is solved to the end, since that corrects the surrogate.
        let settled = self.size(if estimate.is_some() { f64::INFINITY } else { most_cost })?;
        if let Some((surrogate, estimate)) = surrogate.zip(estimate) {
            surrogate.calibrate(planned.stage, &estimate, settled.scopf.cost());
        }
        Ok(settled)
    }

    /// Sizes the violation of a plan that has failed: that state's, and those of the peak period.
    fn tally(mut self, failed: StateKey, finding: &Finding, cutoff: Cutoff) -> Outcome {
        let (mut violation, mut unsolved) = (finding.violation, u32::from(finding.point.is_none()));
        if self.roughly {
            return self.failed(violation, unsolved, true);
        }
        for key in self.planned.states_of(self.planned.peak()).filter(|&key| key != failed) {
            if violation > cutoff.violation {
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
            sizes: self.planned.installed.clone(),
            running_dollars: dearest_running(self.planned),
            relief: self.relief.lines,
            supply_relief: self.relief.supply,
            ..Outcome::default()
        }
    }
}

/// A year of demand at the dearest unit's price, in dollars. A plan that fails is charged this, so that
/// a search never prefers it for a running cost that was not worked out.
fn dearest_running(planned: &PlannedStage) -> f64 {
    if !planned.model.study.economics.operating_cost {
        return 0.0;
    }
    let demand = planned.demand(planned.peak());
    let curves = || planned.grid.generators.iter().filter_map(|unit| Some((unit.cost.as_ref()?, unit)));
    let price = curves().map(|(curve, unit)| curve.at(unit.pmax.min(demand))[1]).fold(0.0, f64::max);
    let idling: f64 = curves().map(|(curve, _)| curve.at(0.0)[0].max(0.0)).sum();
    let yearly = |key| (idling + price * planned.demand(key)) * planned.hours(key);
    planned.intact_states().map(yearly).sum()
}
