//! A second opinion on a check, from the study's own figures and plain complex arithmetic.

use crate::analysis::Snapshot;
use crate::network::{BusId, GeneratorKind};
use crate::planning::evaluate::{CheckResult, StateReport};
use crate::study::{Security, Study};
use num_complex::Complex64;

/// The tolerance of 1e-5 p.u., in MVA.
const TOLERANCE: f64 = 1e-3;

/// Panics unless every state is there, obeys Kirchhoff's laws and keeps every limit.
pub fn audit(study: &Study, check: &CheckResult) {
    for state in &check.states {
        let snapshot = state.snapshot.as_ref().unwrap();
        audit_circuits(study, check, state, snapshot);
        audit_balance(study, check, state, snapshot);
        for (index, unit) in study.network.units.iter().enumerate() {
            let growth = study.operation.stages.get(state.stage).map_or(1.0, |stage| stage.capacity_scale);
            let within = |value: f64, low: Option<f64>, high: Option<f64>| {
                (low.unwrap() * growth - TOLERANCE..=high.unwrap() * growth + TOLERANCE).contains(&value)
            };
            assert!(within(snapshot.generator_mw[index], unit.pmin_mw, unit.pmax_mw));
            assert!(within(snapshot.generator_mvar[index], unit.qmin_mvar, unit.qmax_mvar));
        }
        if state.outage.is_none() {
            let outages = snapshot.circuits.iter().filter(|&&circuits| circuits > 0).count();
            let outages = if study.criteria.security == Security::None { 0 } else { outages };
            let time = |state: &StateReport| (state.stage, state.day, state.period);
            assert_eq!(check.states.iter().filter(|other| time(other) == time(state)).count(), 1 + outages);
        }
    }
    audit_storage(study, check);
}

fn audit_circuits(study: &Study, check: &CheckResult, state: &StateReport, snapshot: &Snapshot) {
    for (index, corridor) in study.network.corridors.iter().enumerate() {
        let added = check.plan.circuits.iter().filter(|new| new.stage <= state.stage);
        let added: u32 = added.filter(|new| corridor.joins(new.from, new.to)).map(|new| new.count).sum();
        let expected = match study.criteria.security {
            _ if state.outage != Some(index) => corridor.existing + added,
            Security::Circuit => corridor.existing + added - 1,
            _ => 0,
        };
        assert_eq!(snapshot.circuits[index], expected);
    }
}

fn audit_balance(study: &Study, check: &CheckResult, state: &StateReport, snapshot: &Snapshot) {
    let (network, base) = (&study.network, study.network.base_mva);
    let at = |id: BusId| network.buses.iter().position(|bus| bus.id == id).unwrap();
    let voltage = |bus: usize| Complex64::from_polar(snapshot.vm_pu[bus], snapshot.va_deg[bus].to_radians());
    let growth = study.operation.stages.get(state.stage).map_or(1.0, |stage| stage.demand_scale);
    let load = growth * study.operation.days.get(state.day).map_or(1.0, |day| day.periods[state.period].load);
    let mut left = Vec::new();
    for (bus, &vm) in network.buses.iter().zip(&snapshot.vm_pu) {
        let [low, high] = study.criteria.voltage_pu.unwrap_or([bus.vmin_pu, bus.vmax_pu]);
        assert!((low - 1e-6..=high + 1e-6).contains(&vm) || vm == 0.0 && bus.pd_mw == 0.0);
        left.push(
            Complex64::new(-bus.gs_mw, bus.bs_mvar) * vm * vm - Complex64::new(bus.pd_mw, bus.qd_mvar) * load,
        );
    }
    for (index, &bus) in snapshot.generator_bus.iter().enumerate() {
        left[at(bus)] += Complex64::new(snapshot.generator_mw[index], snapshot.generator_mvar[index]);
    }
    for source in check.plan.reactive.iter().filter(|source| source.stage <= state.stage) {
        left[at(source.bus)].im += source.mvar;
    }
    for (corridor, &circuits) in network.corridors.iter().zip(&snapshot.circuits).filter(|pair| *pair.1 > 0) {
        let ends = [at(corridor.from), at(corridor.to)];
        let inner = [voltage(ends[0]) / corridor.tap, voltage(ends[1])];
        for end in 0..2 {
            let series = (inner[end] - inner[1 - end]) / Complex64::new(corridor.r_pu, corridor.x_pu);
            let power = inner[end] * (series + Complex64::I * corridor.b_pu / 2.0 * inner[end]).conj() * base;
            assert!(power.norm() <= corridor.rating_mva.unwrap_or(f64::INFINITY) + TOLERANCE);
            left[ends[end]] -= power * f64::from(circuits);
        }
    }
    assert!(left.iter().map(|mismatch| mismatch.norm()).sum::<f64>() <= TOLERANCE, "{}", state.label);
}

/// Each period's energy follows from the last one's, round the day, and covers what an outage draws.
fn audit_storage(study: &Study, check: &CheckResult) {
    let Some(offer) = &study.equipment.storage else { return };
    for state in &check.states {
        let (snapshot, periods) =
            (state.snapshot.as_ref().unwrap(), &study.operation.days[state.day].periods);
        let next = (state.day, (state.period + 1) % periods.len());
        let next = check.states.iter().find(|other| (other.day, other.period) == next).unwrap();
        let outputs = snapshot.generator_kind.iter().zip(&snapshot.generator_mw);
        for (site, (_, &mw)) in outputs.filter(|(kind, _)| **kind == GeneratorKind::Storage).enumerate() {
            let rate = if mw > 0.0 { mw / offer.discharge_efficiency } else { mw * offer.charge_efficiency };
            let left = state.stored_mwh[site] - rate * periods[state.period].hours;
            assert!(left > -0.01 && (state.outage.is_some() || (left - next.stored_mwh[site]).abs() < 0.01));
        }
    }
}
