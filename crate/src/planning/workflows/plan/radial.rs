//! How much of a plan pays for radial supply: the circuits that it could do without if radial loss were allowed.

use crate::analysis::Outage;
use crate::planning::evaluate::{Assessor, Cutoff, Deadline};
use crate::planning::problem::tolerance::just_above;
use crate::planning::problem::{Choice, Model, money};
use crate::planning::workflows::machine::Task;
use crate::planning::{Host, Refusal};
use crate::study::{Criteria, NewCircuits, Plan, RadialLoss, Study};
use crate::wording::counted;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Circuits of a plan that only keep radial buses connected.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct RadialSupply {
    /// Their price, neither annualised nor discounted.
    pub investment: f64,
    pub circuits: Vec<NewCircuits>,
    /// Whether every circuit was tried. If not, these are only some.
    pub is_complete: bool,
}

impl RadialSupply {
    pub(super) fn note(&self, study: &Study) -> String {
        let count = self.circuits.iter().map(|new| new.count as usize).sum();
        format!(
            "{}{} of the plan, for {}, is there only because no radial load or unit may be cut off. With \
             radial loss allowed (--radial-loss allow), the plan passes without that.",
            if self.is_complete { "" } else { "At least " },
            money(study, self.investment),
            counted(count, "circuit"),
        )
    }
}

/// Whether a plan might have any. It is quick, and spares most plans the request.
pub(super) fn may_have_radial_supply(model: &Model, plan: &Plan) -> bool {
    let criteria = &model.study.criteria;
    criteria.has_contingencies()
        && !criteria.allows_radial_loss()
        && model.choice_of(plan).is_ok_and(|(choice, _)| !radial_genes(model, &choice).is_empty())
}

/// The genes that add a circuit across a cut that some outage opens in today's grid.
fn radial_genes(model: &Model, choice: &[u8]) -> Vec<usize> {
    let (grid, space) = (model.grid(), &model.space);
    let built = (0..choice.len()).filter(|&gene| choice[gene] > 0);
    let mut others: Vec<(usize, usize)> =
        built.filter_map(|gene| Some((gene, space.of(gene).circuit_line()?))).collect();
    let mut radial = Vec::new();
    for outage in Outage::all(grid, model.security.level) {
        let parted = if others.is_empty() { break } else { outage.cuts_off(grid) };
        let is_parted = |node: usize| parted.binary_search(&node).is_ok();
        let crosses =
            |own: &mut (usize, usize)| is_parted(grid.lines[own.1].from) != is_parted(grid.lines[own.1].to);
        radial.extend(others.extract_if(.., crosses).map(|own| own.0));
    }
    radial
}

#[derive(Clone, Serialize, Deserialize, TS)]
pub(crate) struct RadialRequest {
    /// With the plan.
    pub study: Study,
    pub time_limit_ms: f64,
}

impl Task for RadialRequest {
    const COMMAND: &'static str = "radial_supply";
    type Reply = Option<RadialSupply>;
    type Progress = ();

    /// Tries to do without all such circuits at once, and where that fails, by halves.
    fn run(self, host: &mut dyn Host) -> Result<Self::Reply, Refusal> {
        let ends_ms = host.now_ms() + self.time_limit_ms;
        let criteria = Criteria { radial_loss: Some(RadialLoss::Allow), ..self.study.criteria.clone() };
        let study = Study { criteria, ..self.study };
        // A fixed dispatch may not allow it.
        let Ok(model) = Model::new(&study) else { return Ok(None) };
        let (mut assessor, (planned, _)) = (Assessor::new(&model)?, model.choice_of(&study.plan)?);
        let mut is_late = || host.now_ms() > ends_ms;
        let deadline = &mut Deadline::new(&mut is_late);
        let mut most = match model.weighs_running() {
            true => assessor.assess_until(&planned, Cutoff::NONE, deadline).cost.total,
            false => f64::INFINITY,
        };
        let (mut choice, mut groups) = (planned.clone(), vec![radial_genes(&model, &planned)]);
        while let Some(mut genes) = groups.pop().filter(|_| !deadline.has_passed) {
            let mut fewer = choice.clone();
            genes.iter().for_each(|&gene| fewer[gene] -= 1);
            let assessment =
                assessor.assess_until(&fewer, Cutoff::feasible_within(just_above(most)), deadline);
            if assessment.is_feasible() && assessment.cost.total <= just_above(most) {
                genes.retain(|&gene| fewer[gene] > 0);
                groups.extend((!genes.is_empty()).then_some(genes));
                (choice, most) = (fewer, if most.is_finite() { assessment.cost.total } else { most });
            } else if genes.len() > 1 {
                groups.extend([genes.split_off(genes.len() / 2), genes]);
            }
        }
        let spared: Choice = planned.iter().zip(&choice).map(|(was, is)| was - is).collect();
        let investment = model.least_cost(&planned).investment - model.least_cost(&choice).investment;
        let (circuits, is_complete) = (model.plan_of(&spared, &[]).circuits, !deadline.has_passed);
        Ok((investment > 0.0).then_some(RadialSupply { investment, circuits, is_complete }))
    }
}
