//! Buses, loads, shunts, lines and switches, and the records that are only reported.

use super::record::Record;
use super::{Reader, usual_bus};
use crate::formats::draft::bus_kind;
use crate::formats::error::Parsed;
use crate::network::{Bus, Corridor};

impl<'t> Reader<'t> {
    /// I, NAME, BASKV, IDE, then GL, BL, AREA, ZONE, VM, VA up to version 30, and from 31
    /// AREA, ZONE, OWNER, VM, VA, NVHI, NVLO, EVHI, EVLO.
    pub(super) fn read_bus(&mut self, record: &Record) -> Parsed<()> {
        let old = self.version <= 30;
        let (area, vm) = if old { (6, 8) } else { (4, 7) };
        // A solved case may mark a plant at a reactive limit as -2.
        let code = if record.text(3) == "-2" { 2 } else { record.whole(3, 1)? };
        let mut bus = Bus {
            id: record.bus(0)?,
            name: record.name(1),
            base_kv: record.or(2, 0.0)?,
            kind: bus_kind(code).ok_or_else(|| record.error(3, "is no bus type, which runs from 1 to 4"))?,
            area: record.whole(area, 1)?,
            zone: record.whole(area + 1, 1)?,
            vm_pu: record.or(vm, 1.0)?,
            va_deg: record.or(vm + 1, 0.0)?,
            ..usual_bus()
        };
        if old {
            (bus.gs_mw, bus.bs_mvar) = (record.or(4, 0.0)?, record.or(5, 0.0)?);
        } else {
            (bus.vmax_pu, bus.vmin_pu) = (record.or(9, bus.vmax_pu)?, record.or(10, bus.vmin_pu)?);
            let limit = |field| record.or(field, 0.0).map(|limit| (limit > 0.0).then_some(limit));
            (bus.emergency_vmax_pu, bus.emergency_vmin_pu) = (limit(11)?, limit(12)?);
        }
        if old || record.text(9).is_empty() {
            self.assume("With no limits given, the voltage may range from 0.9 to 1.1 p.u.", bus.id);
        }
        self.add_bus(bus, record.place())
    }

    /// I, ID, STATUS, AREA, ZONE, PL, QL, IP, IQ, YP, YQ, OWNER, SCALE, INTRPT, and from version 34 DGENP,
    /// DGENQ, DGENM.
    pub(super) fn read_load(&mut self, record: &Record) -> Parsed<()> {
        let [pl, ql, ip, iq, yp, yq] = record.numbers(5)?;
        let generates = self.version >= 34 && record.or(16, 0.0)? > 0.0;
        let [own_p, own_q] = if generates { record.numbers(14)? } else { [0.0; 2] };
        let bus = self.terminal(record, 0, 'L', record.text(1), &[])?;
        let (id, v) = (bus.id, bus.vm_pu);
        if !record.in_service(2)? {
            return Ok(());
        }
        bus.pd_mw += pl + ip * v + yp * v * v - own_p;
        // YQ is an admittance, so it is negative for an inductive load.
        bus.qd_mvar += ql + iq * v - yq * v * v - own_q;
        for (applies, assumption) in [
            (
                [ip, iq, yp, yq] != [0.0; 4],
                "Constant-current and constant-admittance loads are fixed at the stored voltage",
            ),
            ([own_p, own_q] != [0.0; 2], "Distributed generation is taken off its load, and grows with it"),
            (self.version >= 32 && record.or(12, 1.0)? == 0.0, "A load marked as fixed grows like any other"),
            (
                self.version >= 33 && record.or(13, 0.0)? > 0.0,
                "An interruptible load must be served like any other",
            ),
        ] {
            if applies {
                self.assume(assumption, id);
            }
        }
        Ok(())
    }

    /// I, ID, STATUS, GL, BL.
    pub(super) fn read_fixed_shunt(&mut self, record: &Record) -> Parsed<()> {
        let share = f64::from(record.in_service(2)?);
        let bus = self.terminal(record, 0, 'F', record.text(1), &[])?;
        bus.gs_mw += share * record.or(3, 0.0)?;
        bus.bs_mvar += share * record.or(4, 0.0)?;
        Ok(())
    }

    /// I, ID (version 35), MODSW, and further on STAT and BINIT.
    pub(super) fn read_switched_shunt(&mut self, record: &Record) -> Parsed<()> {
        let (id, mode, in_service, setting) = match self.version {
            29 => ("", 1, true, 6),
            30 | 31 => ("", 1, true, 7),
            32..=34 => ("", 1, record.in_service(3)?, 9),
            _ => (record.text(1), 2, record.in_service(4)?, 11),
        };
        let bus = self.terminal(record, 0, 'S', id, &[])?;
        bus.bs_mvar += f64::from(in_service) * record.or(setting, 0.0)?;
        let id = bus.id;
        if in_service && record.or(mode, 1.0)? != 0.0 {
            self.assume("A switched shunt stays at its stored setting", id);
        }
        Ok(())
    }

    /// I, J, CKT, R, X, B, three ratings (from version 34 a name and twelve), GI, BI, GJ, BJ, ST.
    pub(super) fn read_branch(&mut self, record: &Record) -> Parsed<()> {
        let (rating, shunts) = if self.version >= 34 { (7, 19) } else { (6, 9) };
        let [gi, bi, gj, bj] = record.numbers(shunts)?.map(|pu| pu * self.draft.network.base_mva);
        let branch = Corridor {
            r_pu: record.or(3, 0.0)?,
            x_pu: record.number(4)?,
            b_pu: record.or(5, 0.0)?,
            gs_mw: [gi, gj],
            bs_mvar: [bi, bj],
            // Before switching devices had records of their own, these marked a breaker and a switch.
            breaker: record.text(2).starts_with(['@', '*']),
            ..self.corridor(record, rating, shunts + 4)?
        };
        self.draft.add_branch(branch, record.place())
    }

    /// I, J, CKT, X, twelve ratings, STAT.
    pub(super) fn read_switch(&mut self, record: &Record) -> Parsed<()> {
        let switch = Corridor { x_pu: record.or(3, 0.0001)?, breaker: true, ..self.corridor(record, 4, 16)? };
        self.draft.add_branch(switch, record.place())
    }

    fn corridor(&mut self, record: &Record, rating: usize, status: usize) -> Parsed<Corridor> {
        let corridor = Corridor {
            from: self.terminal(record, 0, 'B', record.text(2), &[1])?.id,
            to: self.terminal(record, 1, 'B', record.text(2), &[0])?.id,
            circuit_ids: vec![record.id(2)],
            in_service: record.in_service(status)?,
            ..rated(record.numbers(rating)?)
        };
        Ok(corridor)
    }

    /// I, ISW, PDES. An area without a slack bus controls nothing.
    pub(super) fn read_area(&mut self, record: &Record) -> Parsed<()> {
        if record.or(1, 0.0)? != 0.0 {
            self.assume("An area's slack unit does not hold its scheduled interchange", record.bus(1)?);
        }
        Ok(())
    }

    /// I, J, ID, and the buses between.
    pub(super) fn read_line_sections(&mut self, record: &Record) -> Parsed<()> {
        self.assume("The sections of a multi-section line are lost one at a time", record.bus(0)?);
        Ok(())
    }

    /// NAME, MODEL, NTERM, the buses, NREAL, NINTG, NCHAR; STATUS; and those three kinds of item, ten to a line.
    pub(super) fn read_gne(&mut self, record: &Record<'t>) -> Parsed<()> {
        let counts = 3 + record.whole(2, 1)?.min(100) as usize;
        if self.lines.continuation(record)?.in_service(0)? {
            self.leave_out("a GNE device", record.bus(3)?);
        }
        for field in counts..counts + 3 {
            self.lines.pass_over(record.whole(field, 0)?.div_ceil(10), record)?;
        }
        Ok(())
    }

    /// I, ID, STAT, and further on PSET, which is positive for a motor. Its 34 fields may take three lines.
    pub(super) fn read_induction_machine(&mut self, record: &Record<'t>) -> Parsed<()> {
        let in_service = record.in_service(2)?;
        let bus = self.terminal(record, 0, 'I', record.text(1), &[])?;
        bus.pd_mw += f64::from(in_service) * record.or(13, 0.0)?;
        let id = bus.id;
        if in_service {
            self.leave_out("the reactive power and losses of an induction machine", id);
        }
        // A further line starts with a resistance or a saturation point, and never with a bus.
        while self.lines.peek()?.is_some_and(|next| next.text(0).contains('.')) {
            self.lines.line();
        }
        Ok(())
    }
}

/// A corridor with the first three ratings, of which 0 is none.
pub(super) fn rated(ratings: [f64; 3]) -> Corridor {
    let [rating_mva, rating_b_mva, rating_c_mva] = ratings.map(Some);
    Corridor { rating_mva, rating_b_mva, rating_c_mva, ..Corridor::default() }.without_placeholders()
}
