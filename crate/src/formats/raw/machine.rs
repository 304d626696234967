//! Generators and STATCOMs, and the voltages that they hold.

use super::Reader;
use super::record::Record;
use crate::formats::error::Parsed;
use crate::network::{ASSUMED_SUBTRANSIENT, BusId, BusKind, Unit};
use rustc_hash::FxHashMap;

/// What PSS/E takes for a limit that is not given.
pub(super) const WIDE_LIMIT: f64 = 9999.0;

impl Reader<'_> {
    /// I, ID, PG, QG, QT, QB, VS, IREG, NREG (version 35), MBASE, ZR, ZX, RT, XT, GTAP, STAT, RMPCT, PT, PB,
    /// BASLOD (version 35), four owners with their shares, WMOD, WPF.
    pub(super) fn read_generator(&mut self, record: &Record) -> Parsed<()> {
        let (base, mode) = if self.version >= 35 { (9, 28) } else { (8, 26) };
        let mut unit = Unit {
            bus: self.terminal(record, 0, 'M', record.text(1), &[])?.id,
            id: record.id(1),
            p_mw: record.or(2, 0.0)?,
            q_mvar: record.or(3, 0.0)?,
            qmax_mvar: Some(record.or(4, WIDE_LIMIT)?),
            qmin_mvar: Some(record.or(5, -WIDE_LIMIT)?),
            v_set_pu: record.or(6, 1.0)?,
            base_mva: Some(record.or(base, 0.0)?),
            in_service: record.in_service(base + 6)?,
            pmax_mw: Some(record.or(base + 8, WIDE_LIMIT)?),
            pmin_mw: Some(record.or(base + 9, -WIDE_LIMIT)?),
            ..Unit::default()
        };
        let mut assumptions = Vec::new();
        assumptions.extend(self.regulate(&mut unit, record, 7, base + 7)?);
        assumptions.extend(source_impedance(&mut unit, record, base + 1)?);
        assumptions.extend(reactive_mode(&mut unit, record, mode)?);
        if unit.pmax_mw == Some(WIDE_LIMIT) || unit.pmin_mw == Some(-WIDE_LIMIT) {
            assumptions
                .push("A unit whose active limits were never entered may make or absorb up to 9,999 MW");
        }
        if self.version >= 35 && record.or(base + 10, 0.0)? != 0.0 {
            assumptions.push("A base-loaded unit is dispatched like any other");
        }
        for assumption in assumptions.into_iter().filter(|_| unit.in_service) {
            self.assume(assumption, unit.bus);
        }
        self.draft.add_unit(unit, record.place())
    }

    /// NAME, I, J, MODE, PDES, QDES, VSET, SHMX, and further on RMPCT and REMOT. With no J it is a STATCOM.
    pub(super) fn read_facts(&mut self, record: &Record) -> Parsed<()> {
        let in_service = record.in_service(3)?;
        let bus = self.terminal(record, 1, 'A', record.text(0), &[])?;
        let id = bus.id;
        if record.or(2, 0.0)? != 0.0 {
            if in_service {
                self.leave_out("a series FACTS device", id);
            }
            return Ok(());
        }
        if in_service && bus.kind == BusKind::Load {
            bus.kind = BusKind::Voltage;
        }
        let most_mvar = record.or(7, WIDE_LIMIT)?.abs();
        let mut unit = Unit {
            bus: id,
            name: record.name(0),
            pmax_mw: Some(0.0),
            qmin_mvar: Some(-most_mvar),
            qmax_mvar: Some(most_mvar),
            v_set_pu: record.or(6, 1.0)?,
            // It feeds its rated current into a fault.
            base_mva: Some(most_mvar).filter(|&mvar| mvar < WIDE_LIMIT),
            subtransient_pu: Some(1.0),
            in_service,
            ..Unit::default()
        };
        let fallback = if self.version >= 31 { self.regulate(&mut unit, record, 19, 14)? } else { None };
        let stand_in = "A STATCOM is a condenser, with the reactive limits that it has at 1 p.u.";
        for assumption in fallback.into_iter().chain([stand_in]).filter(|_| in_service) {
            self.assume(assumption, id);
        }
        self.draft.add_unit(unit, record.place())
    }

    /// Reads the fields for the regulated bus and for the plant's share.
    fn regulate(
        &self,
        unit: &mut Unit,
        record: &Record,
        bus: usize,
        share: usize,
    ) -> Parsed<Option<&'static str>> {
        unit.reactive_share =
            Some(record.or(share, 0.0)?).filter(|&share| share > 0.0).unwrap_or(unit.reactive_share);
        if record.or(bus, 0.0)? == 0.0 {
            return Ok(None);
        }
        let regulated = record.bus(bus)?;
        if regulated == unit.bus || regulated == self.sections.whole_of(unit.bus) {
            return Ok(None);
        }
        let kind = self.index_of.get(&regulated).map(|&index| self.draft.network.buses[index].kind);
        if !matches!(kind, Some(BusKind::Load | BusKind::Voltage)) {
            return Ok(Some(
                "A unit holds its own bus, as the one that it regulates is missing, isolated or a slack",
            ));
        }
        unit.regulated_bus = Some(regulated);
        Ok(None)
    }

    /// A bus whose every unit and converter keeps a power factor holds no voltage.
    pub(super) fn settle_voltage_control(&mut self) {
        let network = &mut self.draft.network;
        let units = network.units.iter().filter(|unit| unit.in_service);
        let ends = network
            .links
            .iter()
            .filter(|link| link.in_service)
            .flat_map(|link| [(link.from, link.mvar_per_mw[0]), (link.to, link.mvar_per_mw[1])]);
        let mut holds: FxHashMap<BusId, bool> = FxHashMap::default();
        for (bus, ratio) in units.clone().map(|unit| (unit.bus, unit.mvar_per_mw)).chain(ends) {
            *holds.entry(bus).or_default() |= ratio.is_none();
        }
        let at_load_bus = |bus: &BusId| network.buses[self.index_of[bus]].kind == BusKind::Load;
        let unheld: Vec<BusId> = units.map(|unit| unit.bus).filter(at_load_bus).collect();
        for bus in network.buses.iter_mut().filter(|bus| bus.kind == BusKind::Voltage) {
            if holds.get(&bus.id) == Some(&false) {
                bus.kind = BusKind::Load;
            }
        }
        for bus in unheld {
            self.assume("A unit at a load bus runs at its stored output, and holds no voltage", bus);
        }
    }
}

/// ZR, ZX, RT, XT and GTAP, from field `first`. A step-up transformer that is given here, and not as a
/// branch, stands between the machine and a fault, but is no part of the power flow.
fn source_impedance(unit: &mut Unit, record: &Record, first: usize) -> Parsed<Vec<&'static str>> {
    let [resistance, _, step_up_resistance, step_up] = record.numbers(first)?;
    // ZX is 1 when nobody has entered it.
    unit.subtransient_pu = Some(record.or(first + 1, 1.0)?).filter(|&x| x > 0.0 && x != 1.0);
    let mut assumptions = Vec::new();
    if step_up > 0.0 {
        if unit.subtransient_pu.is_none() {
            assumptions.push("With no ZX, a unit's subtransient reactance is 0.2 p.u., behind its step-up");
        }
        let own = unit.subtransient_pu.unwrap_or(ASSUMED_SUBTRANSIENT);
        unit.subtransient_pu = Some((own + step_up) * record.nonzero_or(first + 4, 1.0)?.powi(2));
    }
    if resistance != 0.0 || step_up_resistance != 0.0 {
        assumptions.push("Fault currents leave out a unit's resistance");
    }
    Ok(assumptions)
}

/// WMOD and WPF. Mode 2 takes its reactive limits from a power factor, 3 keeps that power factor, and 4 its QG.
fn reactive_mode(unit: &mut Unit, record: &Record, field: usize) -> Parsed<Option<&'static str>> {
    let mode = record.whole(field, 0)?;
    let ratio = if matches!(mode, 2 | 3) { record.mvar_per_mw(field + 1)? } else { 0.0 };
    match mode {
        0 | 1 => Ok(None),
        2 => {
            let most_mvar = (ratio * unit.p_mw).abs();
            (unit.qmin_mvar, unit.qmax_mvar) = (Some(-most_mvar), Some(most_mvar));
            Ok(Some("A wind machine keeps the reactive limits of its power factor at its stored output"))
        }
        3 => {
            (unit.q_mvar, unit.mvar_per_mw) = (ratio * unit.p_mw, Some(ratio));
            (unit.qmin_mvar, unit.qmax_mvar) = (None, None);
            Ok(None)
        }
        4 => {
            (unit.qmin_mvar, unit.qmax_mvar) = (Some(unit.q_mvar), Some(unit.q_mvar));
            Ok(Some("An infeed machine has its stored reactive output as both its limits"))
        }
        _ => Err(record.error(field, "is no machine mode WMOD, which runs from 0 to 4")),
    }
}
