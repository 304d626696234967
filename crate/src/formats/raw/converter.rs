//! DC lines, as controllable links. Voltages are in kV, currents in kA and resistances in ohms.

use super::Reader;
use super::machine::WIDE_LIMIT;
use super::record::Record;
use crate::formats::error::Parsed;
use crate::network::Link;
use std::f64::consts::{PI, SQRT_2};

/// How far an optimisation may move a DC line from its schedule, as in MATPOWER.
const DC_LEEWAY: f64 = 0.15;
/// Each pass corrects a voltage source line's current for its losses, which are a few per cent.
const LOSS_PASSES: usize = 20;

impl<'t> Reader<'t> {
    /// NAME, MDC, RDC, SETVL, VSCHD, VCMOD, RCOMP; then a line for the rectifier and one for the inverter.
    ///
    /// The schedule sets `VSCHD = V_inverter + RCOMP I`. MDC 2 gives the current in amperes. MDC 1 gives
    /// the power, at the rectifier if it is positive and at the inverter if not.
    pub(super) fn read_dc_line(&mut self, record: &Record<'t>) -> Parsed<()> {
        let mode = record.whole(1, 0)?;
        let [resistance, setting, scheduled_kv, _, compounding] = record.numbers(2)?;
        let ends = [self.lines.continuation(record)?, self.lines.continuation(record)?];
        // From the scheduled voltage to that of each end, for 1 kA.
        let rises = [resistance - compounding, -compounding];
        let current = match mode {
            0 => 0.0,
            1 => {
                let (rise, mw) = (rises[usize::from(setting < 0.0)], setting.abs());
                2.0 * mw / (scheduled_kv + (scheduled_kv.powi(2) + 4.0 * rise * mw).sqrt())
            }
            2 => setting.abs() / 1000.0,
            _ => return Err(record.error(1, "is no control mode MDC, which runs from 0 to 2")),
        };
        if mode != 0 && !(scheduled_kv > 0.0 && current.is_finite()) {
            return Err(record.error(4, "is a DC voltage that cannot carry the scheduled power"));
        }
        let mut link = Link { name: record.name(0), in_service: mode != 0, ..Link::default() };
        let mut powers = [0.0; 2];
        for (end, converter) in ends.iter().enumerate() {
            let bus = self.terminal(converter, 0, 'D', record.text(0), &[])?;
            *[&mut link.from, &mut link.to][end] = bus.id;
            link.v_set_pu[end] = bus.vm_pu;
            let sign = if end == 0 { 1.0 } else { -1.0 };
            // As in PSS/E's solutions, the bridges' resistance moves their angle and takes no power.
            let bridges = converter.or(1, 1.0)?;
            let dc_kv = scheduled_kv + rises[end] * current;
            let inner_kv = dc_kv + sign * 2.0 * bridges * converter.or(4, 0.0)? * current;
            let tangent = reactive_draw(converter, bus.vm_pu, inner_kv, current)?;
            powers[end] = dc_kv * current;
            (link.q_mvar[end], link.mvar_per_mw[end]) = (-powers[end] * tangent, Some(sign * tangent));
            if mode != 0 && converter.or(self.capacitor_field(), 0.0)? != 0.0 {
                self.leave_out("a converter's commutating capacitor", [link.from, link.to][end]);
            }
        }
        schedule(&mut link, powers);
        if mode != 0 {
            self.assume(
                "A two-terminal DC line keeps the power factors and the share of losses that it has at its \
                 schedule, from which a dispatch may move it by 15%",
                link.from,
            );
        }
        self.draft.add_link(link, record.place())
    }

    /// XCAP. Version 35 puts ND before it.
    fn capacitor_field(&self) -> usize {
        if self.version >= 35 { 17 } else { 16 }
    }

    /// NAME, MDC, RDC; then for each converter IBUS, TYPE, MODE, DCSET, ACSET, ALOSS, BLOSS, MINLOSS, SMAX,
    /// IMAX, PWF, MAXQ, MINQ, REMOT.
    ///
    /// One converter (TYPE 1) holds the DC voltage at DCSET. The other (TYPE 2) feeds DCSET MW to its bus.
    pub(super) fn read_vsc_line(&mut self, record: &Record<'t>) -> Parsed<()> {
        let mut ends = [self.lines.continuation(record)?, self.lines.continuation(record)?];
        let types = [ends[0].whole(1, 0)?, ends[1].whole(1, 0)?];
        let in_service = record.in_service(1)? && types != [0; 2];
        if in_service && !matches!(types, [1, 2] | [2, 1]) {
            self.leave_out(
                "a voltage source line without one end for voltage and one for power",
                ends[0].bus(0)?,
            );
            return Ok(());
        }
        let mut drawn = if in_service {
            vsc_powers(&ends, usize::from(types[1] == 2), record.or(2, 0.0)?)?
        } else {
            [0.0; 2]
        };
        if drawn[0] < drawn[1] {
            ends.reverse();
            drawn.reverse();
        }
        let mut link = Link { name: record.name(0), in_service, ..Link::default() };
        let mut most_mw = f64::INFINITY;
        for (end, converter) in ends.iter().enumerate() {
            let bus = self.terminal(converter, 0, 'V', record.text(0), &[])?;
            let (id, stored_pu) = (bus.id, bus.vm_pu);
            *[&mut link.from, &mut link.to][end] = id;
            most_mw = most_mw.min(converter.nonzero_or(8, f64::INFINITY)?);
            if converter.code(2, "converter mode", 2)? == 2 {
                let ratio = converter.mvar_per_mw(4)?;
                link.mvar_per_mw[end] = Some(if end == 0 { -ratio } else { ratio });
                link.q_mvar[end] = ratio * drawn[end].abs();
                continue;
            }
            let is_remote = ![0.0, converter.number(0)?].contains(&converter.or(13, 0.0)?);
            link.v_set_pu[end] = if is_remote { stored_pu } else { converter.nonzero_or(4, 1.0)? };
            link.qmax_mvar[end] = Some(converter.or(11, WIDE_LIMIT)?);
            link.qmin_mvar[end] = Some(converter.or(12, -WIDE_LIMIT)?);
            if is_remote && in_service {
                self.assume(
                    "A converter that regulates a remote bus holds its own at the stored voltage",
                    id,
                );
            }
        }
        schedule(&mut link, [drawn[0], -drawn[1]]);
        if most_mw.is_finite() {
            (link.pmin_mw, link.pmax_mw) = (Some(0.0), Some(most_mw.max(link.p_mw)));
        }
        if in_service {
            self.assume(
                "A voltage source line keeps its direction and its share of losses. A dispatch may move it up to \
                 SMAX, or else by 15%, whatever its current and reactive power",
                link.from,
            );
        }
        self.draft.add_link(link, record.place())
    }

    /// NAME, NCONV, NDCBS, NDCLN, MDC; then a line for each converter, DC bus and DC line.
    pub(super) fn read_dc_grid(&mut self, record: &Record<'t>) -> Parsed<()> {
        for _ in 0..record.whole(1, 0)? {
            let converter = self.lines.continuation(record)?;
            if record.whole(4, 0)? != 0 {
                self.leave_out("a converter of a multi-terminal DC line", converter.bus(0)?);
            }
        }
        self.lines.pass_over(record.whole(2, 0)?.saturating_add(record.whole(3, 0)?), record)
    }
}

/// Sets a link to send and receive these MW, with losses in proportion.
fn schedule(link: &mut Link, [sent, received]: [f64; 2]) {
    link.p_mw = sent;
    link.loss_share = if sent > 0.0 { 1.0 - received / sent } else { 0.0 };
    [link.pmin_mw, link.pmax_mw] = [1.0 - DC_LEEWAY, 1.0 + DC_LEEWAY].map(|share| Some(share * sent));
}

/// The MVAr that a line-commutated converter draws for each MW, from IP, NB, ANMX, ANMN, RC, XC, EBAS, TR, TAP.
///
/// With `V0` its DC voltage at no load, `a` its firing or extinction angle and `m` the overlap:
///
/// ```text
/// V + drop = V0 cos a        V - drop = V0 cos(a + m)        drop = 3 NB XC I / pi
/// Q / P = (2m + sin 2a - sin 2(a + m)) / (cos 2a - cos 2(a + m))
/// ```
///
/// The stored tap and AC voltage give `V0`. Where that takes the angle out of its range, the tap would move.
fn reactive_draw(converter: &Record, ac_pu: f64, dc_kv: f64, current: f64) -> Parsed<f64> {
    let bridges = converter.or(1, 1.0)?;
    let [most, least, _, reactance, base_kv] = converter.numbers(2)?;
    let valve_kv = ac_pu * base_kv * converter.nonzero_or(7, 1.0)? / converter.nonzero_or(8, 1.0)?;
    let drop = 3.0 * bridges * reactance * current / PI;
    let stored = ((dc_kv + drop) / (3.0 * SQRT_2 / PI * bridges * valve_kv)).min(1.0).acos();
    let angle = stored.min(most.to_radians()).max(least.to_radians());
    let end = (angle.cos() * (dc_kv - drop) / (dc_kv + drop)).acos();
    let (sines, cosines) = ((2.0 * angle).sin() - (2.0 * end).sin(), (2.0 * angle).cos() - (2.0 * end).cos());
    Ok(if end - angle > 1e-6 { (2.0 * (end - angle) + sines) / cosines } else { angle.tan() })
}

/// The MW that each converter draws from its bus, where converter `set` has the set point for power.
/// A converter loses `ALOSS + BLOSS I` kW, with `I` in amperes, and never less than MINLOSS.
fn vsc_powers(ends: &[Record; 2], set: usize, resistance: f64) -> Parsed<[f64; 2]> {
    let (fed_mw, held_kv) = (ends[set].or(3, 0.0)?, ends[1 - set].number(3)?);
    let loss_mw = |end: usize, current: f64| -> Parsed<f64> {
        let [fixed, per_ampere, least] = ends[end].numbers(5)?;
        Ok((fixed + per_ampere * 1000.0 * current.abs()).max(least) / 1000.0)
    };
    // It flows towards the converter with the set point.
    let mut current = 0.0;
    for _ in 0..LOSS_PASSES {
        current = (fed_mw + loss_mw(set, current)?) / (held_kv - resistance * current);
    }
    if !(held_kv > 0.0 && (resistance * current).abs() < held_kv / 2.0) {
        return Err(ends[1 - set].error(3, "is a DC voltage that cannot carry the scheduled power"));
    }
    let mut drawn = [-fed_mw; 2];
    drawn[1 - set] = held_kv * current + loss_mw(1 - set, current)?;
    Ok(drawn)
}
