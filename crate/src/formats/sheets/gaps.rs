//! What a power flow needs and planning tables often lack: bus types, outputs and set points.

use crate::formats::draft::Draft;
use crate::formats::report::listed;
use crate::network::{BusId, BusKind, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

/// The voltage set point of a unit that gives none, until the gaps are filled.
pub const NO_SET_POINT: f64 = f64::NAN;

impl Draft {
    pub fn fill_gaps(&mut self, has_bus_types: bool, has_outputs: bool) {
        let Self { network, report, .. } = self;
        let live = || network.units.iter().filter(|unit| unit.in_service);
        let capacity = |unit: &Unit| unit.pmax_mw.unwrap_or(f64::INFINITY);
        let largest = live().rev().max_by(|a, b| capacity(a).total_cmp(&capacity(b))).map(|unit| unit.bus);
        if let Some(slack) = largest.filter(|_| !has_bus_types) {
            let generating: FxHashSet<BusId> = live().map(|unit| unit.bus).collect();
            for bus in network.buses.iter_mut().filter(|bus| generating.contains(&bus.id)) {
                bus.kind = if bus.id == slack { BusKind::Slack } else { BusKind::Voltage };
            }
            report.assumed.push(format!(
                "With no bus types given, units hold their voltage, and bus {slack}, with the largest, is the slack."
            ));
        }
        let demand: f64 = network.buses.iter().map(|bus| bus.pd_mw).sum();
        let share = (demand / live().map(capacity).sum::<f64>()).min(1.0);
        if !has_outputs && share > 0.0 && largest.is_some() {
            network.units.iter_mut().for_each(|unit| unit.p_mw = share * unit.pmax_mw.unwrap_or(0.0));
            let percent = 100.0 * share;
            report
                .assumed
                .push(format!("With no outputs given, every unit runs at {percent:.1}% of its capacity."));
        }
        self.settle_set_points();
    }

    /// A unit without a set point, or without a reactive range, takes that of the unit that holds its bus.
    fn settle_set_points(&mut self) {
        let can_hold = |unit: &Unit| {
            !unit.v_set_pu.is_nan() && (unit.qmin_mvar.is_none() || unit.qmin_mvar != unit.qmax_mvar)
        };
        let is_local = |unit: &Unit| unit.in_service && unit.regulated_bus.is_none();
        let held = self.network.buses.iter().filter(|bus| bus.kind >= BusKind::Voltage);
        let held: FxHashSet<BusId> = held.map(|bus| bus.id).collect();
        let holders = self.network.units.iter().filter(|unit| is_local(unit) && can_hold(unit));
        let holders: FxHashMap<BusId, f64> = holders.map(|unit| (unit.bus, unit.v_set_pu)).collect();
        let (mut settled, mut disputed) = (Vec::new(), Vec::new());
        for unit in &mut self.network.units {
            let holder = holders.get(&unit.bus).filter(|_| is_local(unit) && held.contains(&unit.bus));
            match holder.filter(|&&set_point| set_point != unit.v_set_pu) {
                Some(_) if can_hold(unit) => disputed.push(unit.bus),
                Some(&set_point) => {
                    unit.v_set_pu = set_point;
                    settled.push(unit.bus);
                }
                None if unit.v_set_pu.is_nan() => unit.v_set_pu = 1.0,
                None => {}
            }
        }
        for (mut buses, what) in [
            (
                settled,
                "a unit that is idle or has no set point of its own takes that of the unit that holds the voltage",
            ),
            (disputed, "the units' voltage set points differ, and the last one holds"),
        ] {
            buses.sort_unstable();
            buses.dedup();
            self.report
                .assumed
                .extend((!buses.is_empty()).then(|| format!("At bus {}, {what}.", listed(&buses))));
        }
    }
}
