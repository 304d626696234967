//! A study as a function of real positions: round, assess, and add a penalty for any violation.

use super::{Filters, canonical, go_on, prices};
use crate::planning::evaluate::Cutoff;
use crate::planning::evaluate::ac::Surrogate;
use crate::planning::solve::Trial;
use crate::search::{Landscape, Over};
use crate::study::Physics;

/// The least violation is charged as this many p.u., so that a near miss does not pass for a bargain.
const LEAST_CHARGED: f64 = 0.1;

pub(super) struct PlanLandscape<'t, 'a> {
    trial: &'t mut Trial<'a>,
    filters: Option<Filters>,
    /// The cost of one p.u. of violation.
    penalty: f64,
    /// Whether the assessment can estimate a running cost without solving every period.
    estimates: bool,
}

impl<'t, 'a> PlanLandscape<'t, 'a> {
    pub fn new(trial: &'t mut Trial<'a>, filters: Option<Filters>) -> Self {
        let priced: Vec<f64> = prices(trial.model).into_iter().filter(|&price| price > 0.0).collect();
        let mean = if priced.is_empty() { 1.0 } else { priced.iter().sum::<f64>() / priced.len() as f64 };
        let estimates = trial.model.study.physics == Physics::Ac && Surrogate::new(trial.model).is_some();
        Self { penalty: trial.model.study.search.parameters.penalty * mean, estimates, trial, filters }
    }

    pub fn finish(self) {
        if let Some(filters) = self.filters {
            filters.report(self.trial);
        }
    }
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
        let choice = canonical(model, position.iter().map(|x| x.round().max(0.0) as u8).collect());
        if let Some(fitness) = self.filters.as_mut().and_then(|filters| filters.reject(self.trial, &choice)) {
            return Ok(fitness);
        }
        // fitness = cost + penalty (LEAST_CHARGED + violation), solved for the violation that reaches the cutoff.
        let (least, best) = (model.least_cost(&choice).total, self.trial.cost_to_beat());
        let violation = ((cutoff - least) / self.penalty - LEAST_CHARGED).max(0.0);
        // A plan that cannot be the best only ranks agents, for which an estimate is enough.
        let is_rough = self.estimates && least < best && best < cutoff;
        let assessment =
            self.trial.assess(&choice, Cutoff { cost: if is_rough { best } else { cutoff }, violation });
        let charged = if assessment.violation > 0.0 { LEAST_CHARGED + assessment.violation } else { 0.0 };
        let fitness = (assessment.cost.total + self.penalty * charged).max(0.0);
        // Without an estimate, a plan that is too dear is only known to cost just over the best.
        let is_estimate = is_rough && fitness > best * (1.0 + 1e-6);
        Ok(if assessment.cut_short && !is_estimate { f64::INFINITY } else { fitness })
    }

    fn start(&self) -> Option<Vec<f64>> {
        Some(self.filters.as_ref()?.start()?.iter().map(|&amount| amount.into()).collect())
    }
}
