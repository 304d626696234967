//! How one state fares, and how that is told.

use super::terms::{Conditions, EXCESS_WEIGHT, Terms};
use crate::analysis::OperatingPoint;
use crate::analysis::dc_opf::{Failure, Programme, Role};
use crate::network::Grid;
use crate::planning::evaluate::{Recorder, Violation, ViolationKind};
use crate::planning::problem::{PlannedStage, Purpose, StateKey};
use crate::wording::figure;
use std::borrow::Cow;

/// The violation in p.u. charged to a state that could not be solved.
const UNSOLVED_VIOLATION: f64 = 1.0;

/// One solved state, in p.u.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// Exactly zero when within tolerance.
    pub violation: f64,
    /// Shedding that is paid for, and so is no violation.
    pub priced_shed: f64,
    pub unsolved: bool,
    /// Dollars an hour.
    pub running: f64,
    /// Only a check asks for it.
    pub detail: Option<Box<Detail>>,
}

#[derive(Clone, Debug)]
pub struct Detail {
    pub point: OperatingPoint,
    /// By node.
    surplus: Vec<f64>,
    /// Lines that no dispatch keeps within their limits.
    overloads: Vec<(usize, f64)>,
    /// The columns for power that is neither load nor surplus, and is lacking.
    unmet: Vec<(Role, f64)>,
}

impl Verdict {
    pub fn unsolved() -> Self {
        Self { violation: UNSOLVED_VIOLATION, unsolved: true, ..Self::default() }
    }

    /// Reads state `index` of a programme whose solve ended as `solved`.
    pub fn read(terms: &Terms, programme: &Programme, index: usize, solved: Result<(), Failure>) -> Self {
        let Some(state) = programme.states().get(index).filter(|_| solved != Err(Failure::Unsolved)) else {
            return Self::unsolved();
        };
        let counted = |amount: f64| if amount > terms.tolerance { amount } else { 0.0 };
        let [shed, surplus] = state.imbalance(&programme.lp).map(counted);
        let priced_shed = if terms.shed_price.is_some() { shed } else { 0.0 };
        let unmet = state.values(&programme.lp).filter(is_unmet).map(|(_, power)| power).sum();
        let mut violation = shed - priced_shed + surplus + counted(unmet);
        if terms.purpose == Purpose::Excess {
            violation += EXCESS_WEIGHT * counted(state.overloads().map(|(_, excess)| excess).sum());
        }
        if solved.is_err() {
            let overload: f64 = state.overloads().map(|(_, excess)| excess).sum();
            if overload == 0.0 {
                return Self::unsolved();
            }
            violation += overload;
        }
        Self { violation, priced_shed, ..Self::default() }
    }

    /// Adds the running cost and the detail, as asked.
    pub fn complete(&mut self, programme: &Programme, index: usize, conditions: &Conditions, wanted: Wanted) {
        let Some(state) = programme.states().get(index).filter(|_| !self.unsolved) else { return };
        if wanted.running {
            let mut outputs = vec![0.0; conditions.ranges.len()];
            state.outputs(&programme.lp, &mut outputs);
            self.running = conditions.running(&outputs);
        }
        if wanted.detail {
            let (point, surplus) = state.point(&programme.lp, &conditions.grid);
            let overloads = if self.violation > 0.0 { state.overloads().collect() } else { Vec::new() };
            let unmet = state.values(&programme.lp).filter(is_unmet).collect();
            self.detail = Some(Box::new(Detail { point, surplus, overloads, unmet }));
        }
    }

    /// Whether all load is served within every limit.
    pub fn is_clean(&self) -> bool {
        self.violation == 0.0 && self.priced_shed == 0.0
    }

    /// Whether it is worse than another verdict on the same state, beyond rounding.
    pub fn is_worse_than(&self, other: &Self, terms: &Terms) -> bool {
        self.violation > other.violation * (1.0 + terms.tolerance)
            || self.priced_shed > other.priced_shed + terms.tolerance
    }

    /// Records the state, with `stored` energy by site, and its violations.
    pub fn record(
        &self,
        recorder: &mut Recorder,
        planned: &PlannedStage,
        key: StateKey,
        grid: &Grid,
        stored: &[f64],
    ) {
        let mut point = self.detail.as_ref().map(|detail| Cow::Borrowed(&detail.point));
        // What a link or a unit cannot draw today is accepted like load that is shed.
        let unmet = self
            .detail
            .iter()
            .flat_map(|detail| &detail.unmet)
            .filter(|_| planned.model.purpose == Purpose::Excess);
        for &(role, power) in unmet {
            if let (Role::Unfed(node), Some(point)) = (role, &mut point) {
                point.to_mut().shed[node] += power;
            }
        }
        recorder.state(planned, key, point.as_deref().map(|point| (grid, point)), stored);
        let violations = match &self.detail {
            _ if self.violation == 0.0 => Vec::new(),
            Some(detail) => detail.violations(planned, key, grid),
            None => {
                let message = "the equations of the grid could not be solved".into();
                vec![Violation::new(ViolationKind::Unsolved, 1.0, "", message)]
            }
        };
        violations.into_iter().for_each(|violation| recorder.violation_in(planned, key, violation));
    }
}

/// What a verdict must hold besides the violation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    pub running: bool,
    pub detail: bool,
}

impl Detail {
    fn violations(&self, planned: &PlannedStage, key: StateKey, grid: &Grid) -> Vec<Violation> {
        let terms = Terms::of(planned.model);
        // Below this a bus's part in the total is rounding error.
        let least = terms.tolerance / grid.nodes.len() as f64;
        let size = |power: f64| match power * grid.base_mva {
            mw if mw < 0.01 => format!("{mw:.6} MW"),
            mw => format!("{} MW", figure(mw)),
        };
        let mut found = Vec::new();
        for &(line, excess) in &self.overloads {
            let name = planned.model.study.network.corridor_name(line);
            let message = format!("no dispatch keeps {name} within its limits: it is {} over", size(excess));
            let violation = Violation::new(ViolationKind::Overload, excess * grid.base_mva, "MW", message);
            found.push(violation.on_corridor(line));
        }
        for (kind, verb, by_node, counts) in [
            (
                ViolationKind::Shed,
                "sheds",
                &*planned.unexcused(key, grid, &self.point.shed),
                terms.shed_price.is_none(),
            ),
            (ViolationKind::Surplus, "cannot deliver", &self.surplus[..], true),
        ] {
            for (node, &power) in
                grid.nodes.iter().zip(by_node).filter(|&(_, &power)| counts && power > least)
            {
                let message = format!("bus {} {verb} {}", node.bus, size(power));
                found.push(Violation::new(kind, power * grid.base_mva, "MW", message).at_bus(node.bus));
            }
        }
        for &(role, power) in self.unmet.iter().filter(|&&(_, power)| power > least) {
            let violation = |kind, message| Violation::new(kind, power * grid.base_mva, "MW", message);
            found.push(match role {
                Role::Unfed(node) => {
                    let bus = grid.nodes[node].bus;
                    let message =
                        format!("bus {bus} lacks {} that a link or a unit there must draw", size(power));
                    violation(ViolationKind::Shed, message).at_bus(bus)
                }
                _ => violation(
                    ViolationKind::Surplus,
                    format!("the units fall short of the fixed dispatch by {}", size(power)),
                ),
            });
        }
        found
    }
}

fn is_unmet((role, _): &(Role, f64)) -> bool {
    matches!(role, Role::Unfed(_) | Role::Undelivered)
}
