//! The cap on fault current, met by limiters placed and sized at least cost.

use super::Criterion;
use crate::analysis::fault::{Faults, LimiterProblem, Sizing, source_admittance};
use crate::numeric::linear::Singular;
use crate::planning::evaluate::{Cutoff, Outcome, Recorder, Violation, ViolationKind};
use crate::planning::problem::{Asset, Model, PlannedStage, StateKey, tolerance};
use crate::planning::{Refusal, refusal};
use rustc_hash::FxHashMap;

/// Remembered verdicts are dropped beyond this many bytes.
const MEMORY_BYTES: usize = 2 << 20;

/// What the cap asks of one grid.
#[derive(Clone, Debug, Default)]
struct Verdict {
    /// By line. A lower bound if `cut_short`.
    sizes: Vec<f64>,
    cut_short: bool,
    /// Whether even the largest limiters fail. The excess is then what they leave.
    is_hopeless: bool,
    /// Current beyond the cap, summed over the buses of the worst state.
    excess: f64,
}

pub(super) struct FaultCap {
    cap: f64,
    faults: Faults,
    /// Plans that differ only in storage or reactive sources have the same fault currents.
    memory: FxHashMap<Vec<u64>, Verdict>,
}

impl FaultCap {
    /// Refuses a cap that no limiter can meet, whatever is built.
    pub fn new(model: &Model, cap: f64) -> Result<Self, Refusal> {
        let grid = model.grid();
        let mut faults = Faults::new(grid);
        let mut least = vec![0.0; grid.nodes.len()];
        grid.generators.iter().for_each(|generator| least[generator.node] += source_admittance(generator));
        let mut cause = "from its own units alone".to_string();
        if let Some(offer) =
            model.study.equipment.limiters.as_ref().filter(|_| least.iter().all(|&own| own <= cap))
            && faults.solve(grid, &vec![offer.max_pu; grid.lines.len()]).is_ok()
        {
            least = (0..least.len()).map(|node| faults.current(node)).collect();
            cause =
                format!("with a limiter of {} p.u., the largest offered, on every corridor", offer.max_pu);
        }
        match grid.nodes.iter().zip(least).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((node, current)) if current > cap => Err(refusal(
                "criteria.max_fault_current_pu",
                format!(
                    "No limiter can meet a fault current cap of {cap} p.u.: a fault at bus {} draws {current:.3} p.u. {cause}.",
                    node.bus
                ),
            )),
            _ => Ok(Self { cap, faults, memory: FxHashMap::default() }),
        }
    }

    /// The verdict, from memory if it is there and went far enough.
    fn recall(&mut self, problem: &LimiterProblem, allowed: f64) -> Result<Verdict, Singular> {
        let grid = problem.grid;
        let lines = grid
            .lines
            .iter()
            .zip(problem.installed)
            .flat_map(|(line, &size)| [line.circuits.into(), line.x, size]);
        let sources = grid.generators.iter().filter(|generator| source_admittance(generator) > 0.0);
        let sources = sources.flat_map(|generator| [generator.node as f64, source_admittance(generator)]);
        let key: Vec<u64> = lines.chain(sources).chain([problem.largest]).map(f64::to_bits).collect();
        let added =
            |verdict: &Verdict| verdict.sizes.iter().zip(problem.installed).map(|(a, b)| a - b).sum::<f64>();
        if let Some(known) = self.memory.get(&key).filter(|known| !known.cut_short || added(known) > allowed)
        {
            return Ok(known.clone());
        }
        let verdict = match problem.solve(&mut self.faults, allowed)? {
            Sizing::Met(sizes) => Verdict { sizes, ..Verdict::default() },
            Sizing::AtLeast(sizes) => Verdict { sizes, cut_short: true, ..Verdict::default() },
            Sizing::Impossible => {
                let mut excess: f64 = 0.0;
                problem.visit_states(&mut self.faults, &problem.largest_sizes(), |_, faults| {
                    let over = (0..grid.nodes.len()).map(|node| faults.current(node) - problem.cap);
                    excess = excess.max(over.filter(|&over| over > tolerance::FAULT_CURRENT_PU).sum());
                    false
                })?;
                Verdict {
                    sizes: problem.installed.to_vec(),
                    cut_short: false,
                    is_hopeless: problem.largest > 0.0,
                    excess,
                }
            }
        };
        if self.memory.len() * key.len() * 2 * size_of::<u64>() > MEMORY_BYTES {
            self.memory.clear();
        }
        self.memory.insert(key, verdict.clone());
        Ok(verdict)
    }

    /// Records the largest current, and each bus that passes the cap in the state where it is worst.
    fn record(
        &mut self,
        planned: &PlannedStage,
        problem: &LimiterProblem,
        verdict: &Verdict,
        recorder: &mut Recorder,
    ) -> Result<(), Singular> {
        let sizes = if verdict.is_hopeless { problem.largest_sizes() } else { verdict.sizes.clone() };
        let mut worst = vec![(0.0, None); planned.grid.nodes.len()];
        problem.visit_states(&mut self.faults, &sizes, |outage, faults| {
            for (node, worst) in worst.iter_mut().enumerate() {
                if faults.current(node) > worst.0 * (1.0 + 1e-12) {
                    *worst = (faults.current(node), outage);
                }
            }
            false
        })?;
        let even = if verdict.is_hopeless { " even with the largest limiter on every corridor" } else { "" };
        for (node, (current, outage)) in planned.grid.nodes.iter().zip(worst) {
            recorder.max_fault_current_pu = Some(current.max(recorder.max_fault_current_pu.unwrap_or(0.0)));
            if current > self.cap + tolerance::FAULT_CURRENT_PU {
                let (bus, cap) = (node.bus, self.cap);
                let message =
                    format!("a fault at bus {bus} draws {current:.3} p.u.{even}, above the cap of {cap}");
                let violation = Violation::new(ViolationKind::FaultCurrent, current - cap, "p.u.", message);
                recorder.violation_in(planned, StateKey { outage, ..planned.peak() }, violation.at_bus(bus));
            }
        }
        Ok(())
    }
}

impl Criterion for FaultCap {
    fn judge(
        &mut self,
        planned: &PlannedStage,
        outcome: &mut Outcome,
        cutoff: Cutoff,
        mut recorder: Option<&mut Recorder>,
    ) {
        let offer = planned.model.study.equipment.limiters.as_ref().filter(|_| planned.may_size_limiters);
        let problem = LimiterProblem {
            grid: &planned.grid,
            outages: &planned.outages,
            cap: self.cap,
            installed: &planned.limiters_by_line(),
            largest: offer.map_or(0.0, |offer| offer.max_pu),
        };
        let allowed =
            offer.map_or(f64::INFINITY, |offer| affordable(planned, outcome, cutoff, offer.cost_per_pu));
        let verdict = self.recall(&problem, allowed).and_then(|verdict| match recorder.as_deref_mut() {
            Some(recorder) => self.record(planned, &problem, &verdict, recorder).map(|()| verdict),
            None => Ok(verdict),
        });
        let Ok(verdict) = verdict else {
            outcome.unsolved += 1;
            outcome.violation += self.cap;
            let message = "the fault currents cannot be found, because reactances cancel".into();
            return recorder.into_iter().next().map_or((), |recorder| {
                recorder.violation(Violation::new(ViolationKind::Unsolved, 0.0, "", message));
            });
        };
        outcome.violation += verdict.excess;
        outcome.cut_short |= verdict.cut_short;
        outcome.sizes.limiters =
            verdict.sizes.into_iter().enumerate().filter(|&(_, size)| size > 0.0).collect();
    }
}

/// The total size that the cutoff leaves room to add, after the stage's other sizes and its running.
fn affordable(planned: &PlannedStage, outcome: &Outcome, cutoff: Cutoff, cost_per_pu: f64) -> f64 {
    let (model, stage) = (planned.model, planned.stage);
    let [before, now] = [&planned.installed, &outcome.sizes].map(|sizes| model.capital(&[], sizes));
    let price = cost_per_pu * model.asset_factor(stage, Asset::Limiter);
    let left = cutoff.cost - model.stage_cost(stage, &before, &now, outcome.running()).total;
    if price > 0.0 { left / price } else { f64::INFINITY }
}

#[cfg(test)]
mod tests {
    use crate::formats::builtin;
    use crate::planning::evaluate::{CheckResult, CheckStatus, ViolationKind, check};
    use crate::planning::problem::{Model, parse_plan};
    use crate::planning::{Quiet, Refusal};
    use crate::study::{LimiterOffer, Security, Study};

    const SNAKE_L1: &str = "3-5 2-6x3 4-6x2 5-6";

    fn garver(cap: f64, max_pu: Option<f64>) -> Study {
        let mut study = builtin("garver").unwrap();
        study.criteria.security = Security::Circuit;
        study.criteria.max_fault_current_pu = Some(cap);
        study.equipment.limiters = max_pu.map(|max_pu| LimiterOffer { cost_per_pu: 2.0, max_pu });
        study
    }

    fn checked(study: &Study, plan: &str) -> Result<CheckResult, Refusal> {
        check(&Model::new(study)?, &parse_plan(plan, &study.network)?, &Quiet::default())
    }

    fn fault_violations(result: &CheckResult) -> usize {
        result.violations.iter().filter(|violation| violation.kind == ViolationKind::FaultCurrent).count()
    }

    #[test]
    fn limiters_are_sized_priced_and_needed() {
        let bare = checked(&garver(6.5, None), SNAKE_L1).unwrap();
        assert!((bare.max_fault_current_pu.unwrap() - 9.3).abs() < 0.05);
        assert!(bare.status == CheckStatus::Violated && fault_violations(&bare) > 0);

        let limited = checked(&garver(6.5, Some(10.0)), SNAKE_L1).unwrap();
        let total: f64 = limited.plan.limiters.iter().map(|limiter| limiter.z_pu).sum();
        assert!((total - 5.7).abs() < 0.05, "{total}");
        assert!(limited.max_fault_current_pu.unwrap() <= 6.5 && fault_violations(&limited) == 0);
        assert!((limited.cost.limiters - 2.0 * total).abs() < 1e-9);
    }

    #[test]
    fn given_limiters_are_taken_as_they_are() {
        let result = checked(&garver(6.5, Some(10.0)), &format!("{SNAKE_L1} limiter:2-6=0.1")).unwrap();
        assert!(result.plan.limiters.len() == 1 && fault_violations(&result) > 0);
    }

    #[test]
    fn cap_out_of_reach_is_refused_with_its_bus() {
        let own_units = checked(&garver(4.0, Some(10.0)), "").unwrap_err().message;
        assert!(own_units.contains("draws 5.000 p.u. from its own units"), "{own_units}");
        let too_small = checked(&garver(5.5, Some(0.01)), "").unwrap_err().message;
        assert!(too_small.contains("at bus") && too_small.contains("the largest offered"), "{too_small}");
    }
}
