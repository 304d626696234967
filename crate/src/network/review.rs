//! Finds what is wrong with a network, and says where.

use super::{BusId, BusKind, CostCurve, Network};
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::fmt::Display;
use ts_rs::TS;

/// More circuits than any real corridor has, and few enough for a byte.
pub const MOST_CIRCUITS: u32 = 100;

/// One fault in the user's input.
#[derive(Clone, Debug, PartialEq, Serialize, TS, thiserror::Error)]
#[error("{message}")]
pub struct Problem {
    /// The field in the study, such as `network.corridors.3.tap`.
    pub path: String,
    /// A sentence that names the place and the cause.
    pub message: String,
}

/// Collects the problems of an input.
#[derive(Debug, Default)]
pub struct Review {
    pub problems: Vec<Problem>,
}

impl Review {
    /// Notes a problem unless `holds`. Pass `format_args!` so that sound input formats nothing.
    pub fn require(&mut self, holds: bool, path: impl Display, message: impl Display) {
        if !holds {
            self.problems.push(Problem { path: path.to_string(), message: message.to_string() });
        }
    }

    pub fn positive(&mut self, value: f64, path: impl Display, what: impl Display) {
        let holds = value > 0.0 && value.is_finite();
        self.require(holds, path, format_args!("{what} must be above 0, but is {value}."));
    }

    pub fn not_negative(&mut self, value: f64, path: impl Display, what: impl Display) {
        let holds = value >= 0.0 && value.is_finite();
        self.require(holds, path, format_args!("{what} must be 0 or more, but is {value}."));
    }

    pub fn within(&mut self, value: f64, [low, high]: [f64; 2], path: impl Display, what: impl Display) {
        let holds = (low..=high).contains(&value);
        self.require(holds, path, format_args!("{what} must be from {low} to {high}, but is {value}."));
    }

    /// A lower limit may not pass its upper limit.
    pub fn ordered(&mut self, low: Option<f64>, high: Option<f64>, path: impl Display, what: impl Display) {
        if let (Some(low), Some(high)) = (low, high) {
            let message = format_args!("{what} has its lower limit, {low}, above its upper limit, {high}.");
            self.require(low <= high, path, message);
        }
    }

    fn finite(&mut self, values: &[f64], path: impl Display, what: impl Display) {
        let holds = values.iter().all(|value| value.is_finite());
        self.require(holds, path, format_args!("{what} has a value that is not a finite number."));
    }
}

impl Network {
    /// Everything that stops this network from being solved.
    pub fn problems(&self) -> Vec<Problem> {
        let mut review = Review::default();
        review.positive(self.base_mva, "network.base_mva", "The base power");
        review.positive(self.dollars_per_cost_unit, "network.dollars_per_cost_unit", "The cost unit's worth");
        let known = self.review_buses(&mut review);
        self.review_corridors(&known, &mut review);
        self.review_units(&known, &mut review);
        self.review_links(&known, &mut review);
        self.review_profiles(&mut review);
        review.problems
    }

    fn review_buses(&self, review: &mut Review) -> FxHashSet<BusId> {
        let any_live = self.buses.iter().any(|bus| bus.kind != BusKind::Isolated);
        review.require(any_live, "network.buses", "The network has no bus in service.");
        let mut known = FxHashSet::default();
        for (index, bus) in self.buses.iter().enumerate() {
            let (path, id) = (format_args!("network.buses.{index}"), bus.id);
            review.require(
                known.insert(id),
                format_args!("{path}.id"),
                format_args!("Bus {id} appears twice."),
            );
            let values = [bus.pd_mw, bus.qd_mvar, bus.gs_mw, bus.bs_mvar, bus.vm_pu, bus.va_deg];
            review.finite(&values, path, format_args!("Bus {id}"));
            let what = format_args!("The voltage of bus {id}");
            review.ordered(Some(bus.vmin_pu), Some(bus.vmax_pu), format_args!("{path}.vmin_pu"), what);
            let (low, high) = (bus.emergency_vmin_pu, bus.emergency_vmax_pu);
            if low.or(high).is_some() {
                let (path, what) = (
                    format_args!("{path}.emergency_vmin_pu"),
                    format_args!("The emergency voltage of bus {id}"),
                );
                review.ordered(low.or(Some(bus.vmin_pu)), high.or(Some(bus.vmax_pu)), path, what);
            }
        }
        known
    }

    fn review_corridors(&self, known: &FxHashSet<BusId>, review: &mut Review) {
        for (index, corridor) in self.corridors.iter().enumerate() {
            let path = format_args!("network.corridors.{index}");
            let name = format_args!("{}-{}", corridor.from, corridor.to);
            for (field, bus) in [("from", corridor.from), ("to", corridor.to)] {
                let message = format_args!("Corridor {name} ends at bus {bus}, which does not exist.");
                review.require(known.contains(&bus), format_args!("{path}.{field}"), message);
            }
            let message = format_args!("Corridor {name} joins a bus to itself.");
            review.require(corridor.from != corridor.to, format_args!("{path}.to"), message);
            let values = [corridor.r_pu, corridor.x_pu, corridor.b_pu, corridor.shift_deg];
            review.finite(&values, path, format_args!("Corridor {name}"));
            let shunts = [corridor.gs_mw, corridor.bs_mvar];
            review.finite(shunts.as_flattened(), path, format_args!("A shunt of {name}"));
            review.positive(corridor.tap, format_args!("{path}.tap"), format_args!("The tap of {name}"));
            review.not_negative(
                corridor.cost,
                format_args!("{path}.cost"),
                format_args!("The cost of {name}"),
            );
            for (field, what, rating) in [
                ("rating_mva", "The rating", corridor.rating_mva),
                ("rating_b_mva", "Rating B", corridor.rating_b_mva),
                ("rating_c_mva", "Rating C", corridor.rating_c_mva),
            ] {
                let (path, what) = (format_args!("{path}.{field}"), format_args!("{what} of {name}"));
                review.positive(rating.unwrap_or(1.0), path, what);
            }
            let message = format_args!("Corridor {name} cannot be both a breaker and a transformer's leg.");
            let is_both = corridor.breaker && corridor.transformer.is_some();
            review.require(!is_both, format_args!("{path}.breaker"), message);
            let (low, high) = (corridor.angle_min_deg, corridor.angle_max_deg);
            review.ordered(
                low,
                high,
                format_args!("{path}.angle_min_deg"),
                format_args!("The angle of {name}"),
            );
            let message = format_args!("Corridor {name} may hold at most {MOST_CIRCUITS} circuits.");
            let total = corridor.existing.saturating_add(corridor.max_new);
            review.require(total <= MOST_CIRCUITS, format_args!("{path}.max_new"), message);
        }
    }

    fn review_units(&self, known: &FxHashSet<BusId>, review: &mut Review) {
        for (index, unit) in self.units.iter().enumerate() {
            let (path, number) = (format_args!("network.units.{index}"), index + 1);
            let name = format_args!("unit {number} at bus {}", unit.bus);
            let message = format_args!("Unit {number} stands at bus {}, which does not exist.", unit.bus);
            review.require(known.contains(&unit.bus), format_args!("{path}.bus"), message);
            if !unit.in_service {
                continue;
            }
            review.finite(&[unit.p_mw, unit.q_mvar], path, format_args!("The output of {name}"));
            let what = format_args!("The output of {name}");
            review.ordered(unit.pmin_mw, unit.pmax_mw, format_args!("{path}.pmin_mw"), what);
            let what = format_args!("The reactive output of {name}");
            review.ordered(unit.qmin_mvar, unit.qmax_mvar, format_args!("{path}.qmin_mvar"), what);
            review.positive(
                unit.v_set_pu,
                format_args!("{path}.v_set_pu"),
                format_args!("The voltage of {name}"),
            );
            if let Some(bus) = unit.regulated_bus {
                let message = format_args!("Unit {number} regulates bus {bus}, which does not exist.");
                review.require(known.contains(&bus), format_args!("{path}.regulated_bus"), message);
            }
            let what = format_args!("The power factor of {name}");
            review.finite(unit.mvar_per_mw.as_slice(), format_args!("{path}.mvar_per_mw"), what);
            for (field, value) in [
                ("base_mva", unit.base_mva),
                ("subtransient_pu", unit.subtransient_pu),
                ("reactive_share", Some(unit.reactive_share)),
            ] {
                let what = format_args!("The {field} of {name}");
                review.positive(value.unwrap_or(1.0), format_args!("{path}.{field}"), what);
            }
            for curve in [&unit.cost, &unit.reactive_cost].into_iter().flatten() {
                review_curve(curve, format_args!("{path}.cost"), name, review);
            }
        }
        for (index, dispatch) in self.dispatches.iter().enumerate() {
            let (outputs, units) = (dispatch.unit_mw.len(), self.units.len());
            let message = format_args!("Dispatch {} has {outputs} outputs for {units} units.", dispatch.name);
            review.require(outputs == units, format_args!("network.dispatches.{index}"), message);
        }
    }

    fn review_links(&self, known: &FxHashSet<BusId>, review: &mut Review) {
        for (index, link) in self.links.iter().enumerate() {
            let path = format_args!("network.links.{index}");
            let name = format_args!("link {}-{}", link.from, link.to);
            for (end, bus) in [link.from, link.to].into_iter().enumerate() {
                let message = format_args!("The {name} ends at bus {bus}, which does not exist.");
                review.require(known.contains(&bus), path, message);
                let what = format_args!("The reactive output of {name} at bus {bus}");
                review.ordered(link.qmin_mvar[end], link.qmax_mvar[end], path, what);
                review.finite(link.mvar_per_mw[end].as_slice(), path, what);
            }
            review.finite(&[link.p_mw, link.loss_mw, link.loss_share], path, format_args!("The {name}"));
            review.ordered(link.pmin_mw, link.pmax_mw, path, format_args!("The power of {name}"));
            if let Some(curve) = &link.cost {
                review_curve(curve, path, name, review);
            }
        }
    }
}

fn review_curve(curve: &CostCurve, path: impl Display, name: impl Display, review: &mut Review) {
    match curve {
        CostCurve::Polynomial(terms) => review.finite(terms, path, format_args!("The cost of {name}")),
        CostCurve::Piecewise(points) => {
            let rising = points.len() >= 2 && points.windows(2).all(|pair| pair[0][0] < pair[1][0]);
            let message =
                format_args!("The cost curve of {name} needs two or more points with rising output.");
            review.require(rising, path, message);
        }
    }
}
