//! Every kind of record but transformers.

use super::record::Record;
use super::{Reader, usual_bus};
use crate::formats::draft::BUS_KINDS;
use crate::formats::error::Parsed;
use crate::network::{Bus, Corridor, Link, Unit};

/// What PSS/E takes for a limit that is not given.
const WIDE_LIMIT: f64 = 9999.0;
/// How far an optimisation may move a DC line from its schedule, as in MATPOWER.
const DC_LEEWAY: f64 = 0.15;
/// The largest commutation overlap of a converter, in degrees.
const MOST_OVERLAP: f64 = 60.0;

impl<'t> Reader<'t> {
    /// I, NAME, BASKV, IDE, then GL, BL, AREA, ZONE, VM, VA up to version 30, and from 31
    /// AREA, ZONE, OWNER, VM, VA, NVHI, NVLO, EVHI, EVLO.
    pub(super) fn read_bus(&mut self, record: &Record) -> Parsed<()> {
        let old = self.version <= 30;
        let (area, vm) = if old { (6, 8) } else { (4, 7) };
        let mut bus = Bus {
            id: record.bus(0)?,
            name: record.text(1).into(),
            base_kv: record.or(2, 0.0)?,
            kind: BUS_KINDS[record.code(3, "bus type", 4)? as usize - 1],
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
        self.add_bus(bus, record)
    }

    /// I, ID, STATUS, AREA, ZONE, PL, QL, IP, IQ, YP, YQ, and from version 34 DGENP, DGENQ, DGENM.
    pub(super) fn read_load(&mut self, record: &Record) -> Parsed<()> {
        let mut values = [0.0; 6];
        for (value, field) in values.iter_mut().zip(5..) {
            *value = record.or(field, 0.0)?;
        }
        let [pl, ql, ip, iq, yp, yq] = values;
        let generates = self.version >= 34 && record.or(16, 0.0)? > 0.0;
        let [own_p, own_q] = if generates { [record.or(14, 0.0)?, record.or(15, 0.0)?] } else { [0.0; 2] };
        let bus = self.bus(record, 0)?;
        let (id, v) = (bus.id, bus.vm_pu);
        if !record.in_service(2)? {
            self.assume("A load that is out of service is dropped", id);
            return Ok(());
        }
        bus.pd_mw += pl + ip * v + yp * v * v - own_p;
        // YQ is an admittance, so it is negative for an inductive load.
        bus.qd_mvar += ql + iq * v - yq * v * v - own_q;
        if [ip, iq, yp, yq] != [0.0; 4] {
            self.assume("Constant-current and constant-admittance loads are fixed at the stored voltage", id);
        }
        Ok(())
    }

    /// I, ID, STATUS, GL, BL.
    pub(super) fn read_fixed_shunt(&mut self, record: &Record) -> Parsed<()> {
        let share = f64::from(record.in_service(2)?);
        let bus = self.bus(record, 0)?;
        bus.gs_mw += share * record.or(3, 0.0)?;
        bus.bs_mvar += share * record.or(4, 0.0)?;
        Ok(())
    }

    /// I, and further on STAT and BINIT.
    pub(super) fn read_switched_shunt(&mut self, record: &Record) -> Parsed<()> {
        let (in_service, setting) = match self.version {
            29 => (true, 6),
            30 | 31 => (true, 7),
            32..=34 => (record.in_service(3)?, 9),
            _ => (record.in_service(4)?, 11),
        };
        let bus = self.bus(record, 0)?;
        bus.bs_mvar += f64::from(in_service) * record.or(setting, 0.0)?;
        let id = bus.id;
        self.assume("A switched shunt stays at its stored setting", id);
        Ok(())
    }

    /// I, ID, PG, QG, QT, QB, VS, IREG, NREG (version 35), MBASE, ZR, ZX, RT, XT, GTAP, STAT, RMPCT, PT, PB.
    pub(super) fn read_generator(&mut self, record: &Record) -> Parsed<()> {
        let base = if self.version >= 35 { 9 } else { 8 };
        let unit = Unit {
            bus: self.bus(record, 0)?.id,
            id: record.id(1),
            p_mw: record.or(2, 0.0)?,
            q_mvar: record.or(3, 0.0)?,
            qmax_mvar: Some(record.or(4, WIDE_LIMIT)?),
            qmin_mvar: Some(record.or(5, -WIDE_LIMIT)?),
            v_set_pu: record.or(6, 1.0)?,
            base_mva: Some(record.or(base, 0.0)?),
            // ZX is 1 when nobody has entered it.
            subtransient_pu: Some(record.or(base + 2, 1.0)?).filter(|&x| x > 0.0 && x != 1.0),
            in_service: record.in_service(base + 6)?,
            pmax_mw: Some(record.or(base + 8, WIDE_LIMIT)?),
            pmin_mw: Some(record.or(base + 9, -WIDE_LIMIT)?),
            ..Unit::default()
        };
        if ![0, unit.bus.0].contains(&record.whole(7, 0)?) {
            self.assume("A unit that regulates a remote bus holds its own bus at that set point", unit.bus);
        }
        self.draft.add_unit(unit, record.place())
    }

    /// I, J, CKT, R, X, B, three ratings (from version 34 a name and twelve), GI, BI, GJ, BJ, ST.
    pub(super) fn read_branch(&mut self, record: &Record) -> Parsed<()> {
        let (rating, shunts) = if self.version >= 34 { (7, 19) } else { (6, 9) };
        let branch = Corridor {
            r_pu: record.or(3, 0.0)?,
            x_pu: record.number(4)?,
            b_pu: record.or(5, 0.0)?,
            ..self.corridor(record, rating, shunts + 4)?
        };
        for end in (0..2).filter(|_| branch.in_service) {
            let admittance = [record.or(shunts + 2 * end, 0.0)?, record.or(shunts + 2 * end + 1, 0.0)?];
            self.add_shunt(record, end, admittance, "A line's own shunts are added to its buses")?;
        }
        self.draft.add_branch(branch, record.place())
    }

    /// I, J, CKT, X, twelve ratings, STAT.
    pub(super) fn read_switch(&mut self, record: &Record) -> Parsed<()> {
        let switch = Corridor { x_pu: record.or(3, 0.0001)?, breaker: true, ..self.corridor(record, 4, 16)? };
        self.draft.add_branch(switch, record.place())
    }

    fn corridor(&mut self, record: &Record, rating: usize, status: usize) -> Parsed<Corridor> {
        let corridor = Corridor {
            from: self.bus(record, 0)?.id,
            to: self.bus(record, 1)?.id,
            circuit_ids: vec![record.id(2)],
            rating_mva: Some(record.or(rating, 0.0)?),
            rating_b_mva: Some(record.or(rating + 1, 0.0)?),
            rating_c_mva: Some(record.or(rating + 2, 0.0)?),
            in_service: record.in_service(status)?,
            ..Corridor::default()
        };
        Ok(corridor.without_placeholders())
    }

    /// Adds an admittance in p.u. to the bus that a field names.
    pub(super) fn add_shunt(
        &mut self,
        record: &Record,
        field: usize,
        [g, b]: [f64; 2],
        why: &'static str,
    ) -> Parsed<()> {
        let base_mva = self.draft.network.base_mva;
        let bus = self.bus(record, field)?;
        bus.gs_mw += g * base_mva;
        bus.bs_mvar += b * base_mva;
        let id = bus.id;
        if [g, b] != [0.0; 2] {
            self.assume(why, id);
        }
        Ok(())
    }

    /// NAME, MDC, RDC, SETVL, VSCHD; then for the rectifier and the inverter IP, NB, ANMX, ANMN.
    ///
    /// The link is lossless and holds the stored voltages, as in MATPOWER's conversion.
    pub(super) fn read_dc_line(&mut self, record: &Record<'t>) -> Parsed<()> {
        let setting = record.or(3, 0.0)?.abs();
        let mode = record.whole(1, 0)?;
        let p_mw = match mode {
            0 => 0.0,
            1 => setting,
            _ => setting * record.number(4)? / 1000.0,
        };
        let [pmin_mw, pmax_mw] = [1.0 - DC_LEEWAY, 1.0 + DC_LEEWAY].map(|share| Some(share * p_mw));
        let name = record.text(0).into();
        let mut link = Link { name, p_mw, pmin_mw, pmax_mw, in_service: mode != 0, ..Link::default() };
        for end in 0..2 {
            let converter = self.lines.continuation(record)?;
            let bus = self.bus(&converter, 0)?;
            *[&mut link.from, &mut link.to][end] = bus.id;
            link.v_set_pu[end] = bus.vm_pu;
            // Q = P tan(phi), where cos(phi) is the mean of the cosines of the firing angle and the overlap.
            let (most, least) = (converter.or(2, 0.0)?.to_radians(), converter.or(3, 0.0)?.to_radians());
            let widest = ((most.cos() + MOST_OVERLAP.to_radians().cos()) / 2.0).acos();
            let [low, high] = [least, widest].map(|phi| (p_mw * phi.tan()).abs());
            (link.qmin_mvar[end], link.qmax_mvar[end]) = (Some(low.min(high)), Some(low.max(high)));
        }
        self.assume("A two-terminal DC line is a lossless link that holds its stored voltages", link.from);
        self.draft.add_link(link, record.place())
    }
}
