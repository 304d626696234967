//! A study as a function of real positions: round, assess, and add a penalty for any violation.

use super::{Filters, go_on};
use crate::planning::evaluate::Cutoff;
use crate::planning::evaluate::ac::Surrogate;
use crate::planning::problem::tolerance::SOLVED_COST;
use crate::planning::solve::{Trial, moves, prices};
use crate::search::{Landscape, Over};
use crate::study::Physics;

/// The least violation is charged as this many p.u., so that a near miss does not pass for a bargain.
const LEAST_CHARGED: f64 = 0.1;

pub(super) struct PlanLandscape<'t, 'a> {
    trial: &'t mut Trial<'a>,
    filters: Option<Filters>,
    /// The cost of one p.u. of violation.
    penalty: f64,
    /// No plan costs less. Fitness counts from here, as the Snake Optimizer and the bees divide by it.
    floor: f64,
    /// Whether the assessment can estimate a running cost without solving every period.
    estimates: bool,
}

impl<'t, 'a> PlanLandscape<'t, 'a> {
    pub fn new(trial: &'t mut Trial<'a>, filters: Option<Filters>) -> Self {
        let model = trial.model;
        let estimates = model.study.physics == Physics::Ac && Surrogate::new(model).is_some();
        let penalty = model.study.search.parameters.penalty * mean_price(trial);
        Self { penalty, floor: model.least_running(), estimates, trial, filters }
    }

    pub fn finish(self) {
        if let Some(filters) = self.filters {
            filters.report(self.trial);
        }
    }
}

/// The mean price of one of each thing that may be built. If all are free, the cost of running today's grid stands in.
fn mean_price(trial: &mut Trial) -> f64 {
    let priced: Vec<f64> = prices::least(trial.model).into_iter().filter(|&price| price > 0.0).collect();
    if !priced.is_empty() {
        return priced.iter().sum::<f64>() / priced.len() as f64;
    }
    let running = trial.assess(&trial.model.space.empty(), Cutoff::NONE).cost.total.abs();
    if running > 0.0 { running } else { 1.0 }
}

impl Landscape for PlanLandscape<'_, '_> {
    /// Half of each range means "none", since most of what is offered is never built. Were zero the
    /// edge, agents would pile up on it, and moves in proportion to their distance could not leave it.
    fn bounds(&self) -> Vec<[f64; 2]> {
        let space = &self.trial.model.space;
        (0..space.genes()).map(|gene| f64::from(space.bound(gene))).map(|most| [-most, most]).collect()
    }

    fn fitness(&mut self, position: &[f64], cutoff: f64) -> Result<f64, Over> {
        go_on(self.trial)?;
        let model = self.trial.model;
        let choice =
            moves::canonical(&model.space, position.iter().map(|x| x.round().max(0.0) as u8).collect());
        if let Some(fitness) = self.filters.as_mut().and_then(|filters| filters.reject(self.trial, &choice)) {
            return Ok(fitness);
        }
        let cutoff = self.floor + cutoff;
        // floor + fitness = cost + penalty (LEAST_CHARGED + violation), solved for the violation that reaches the cutoff.
        let (least, best) = (model.least_cost(&choice).total, self.trial.cost_to_beat());
        let violation = ((cutoff - least) / self.penalty - LEAST_CHARGED).max(0.0);
        // A plan that cannot be the best only ranks agents, for which an estimate is enough.
        let is_rough = self.estimates && least < best && best < cutoff;
        let assessment =
            self.trial.assess(&choice, Cutoff { cost: if is_rough { best } else { cutoff }, violation });
        let charged = if assessment.violation > 0.0 { LEAST_CHARGED + assessment.violation } else { 0.0 };
        let penalised = assessment.cost.total + self.penalty * charged;
        // Without an estimate, a plan that is too dear is only known to cost just over the best.
        let is_estimate = is_rough && penalised - best > SOLVED_COST * best.abs();
        Ok(if assessment.cut_short && !is_estimate {
            f64::INFINITY
        } else {
            (penalised - self.floor).max(0.0)
        })
    }

    fn start(&self) -> Option<Vec<f64>> {
        Some(self.filters.as_ref()?.start()?.iter().map(|&amount| amount.into()).collect())
    }
}
