//! Two- and three-winding transformers, under every code for ratio, impedance and magnetising.

use super::record::Record;
use super::{Reader, usual_bus};
use crate::formats::error::Parsed;
use crate::network::{Bus, BusId, BusKind, Corridor};
use num_complex::Complex64;

const WATTS_PER_MW: f64 = 1e6;

/// One winding, on the voltage base of its bus.
struct Winding {
    bus: BusId,
    ratio: f64,
    /// NOMV over the bus's base voltage.
    nominal: f64,
    shift_deg: f64,
    ratings: [f64; 3],
    circuit: String,
}

impl Winding {
    fn branch(&self, to: BusId, impedance: Complex64, in_service: bool) -> Corridor {
        let corridor = Corridor {
            from: self.bus,
            to,
            r_pu: impedance.re,
            x_pu: impedance.im,
            tap: self.ratio,
            shift_deg: self.shift_deg,
            rating_mva: Some(self.ratings[0]),
            rating_b_mva: Some(self.ratings[1]),
            rating_c_mva: Some(self.ratings[2]),
            circuit_ids: vec![self.circuit.clone()],
            in_service,
            ..Corridor::default()
        };
        corridor.without_placeholders()
    }
}

impl<'t> Reader<'t> {
    /// I, J, K, CKT, CW, CZ, CM, MAG1, MAG2, NMETR, NAME, STAT; a line of impedances; a line for each winding.
    pub(super) fn read_transformer(&mut self, head: &Record<'t>) -> Parsed<()> {
        let count = if head.or(2, 0.0)? == 0.0 { 2 } else { 3 };
        let impedances = self.lines.continuation(head)?;
        let windings = (0..count).map(|index| self.winding(head, index)).collect::<Parsed<Vec<_>>>()?;
        let status = head.whole(11, 1)?;
        // Status 4 takes winding 1 out, and 2 and 3 the windings of those numbers.
        let live = [4, 2, 3].map(|out| status != 0 && status != out);
        if live[0] {
            let admittance = self.magnetising(head, &impedances, &windings[0])?;
            self.add_shunt(
                head,
                0,
                admittance,
                "A transformer's magnetising admittance is added to its first bus",
            )?;
        }
        let between = |pair: usize| self.impedance(head, &impedances, pair, &windings[pair]);
        if let [first, second] = &windings[..] {
            // The impedance lies between two ratios. Moving the second across it scales it by t2^2.
            let branch = first.branch(second.bus, between(0)? * second.ratio.powi(2), status != 0);
            return self
                .draft
                .add_branch(Corridor { tap: first.ratio / second.ratio, ..branch }, head.place());
        }
        let [z12, z23, z31] = [between(0)?, between(1)?, between(2)?];
        let legs = [z12 + z31 - z23, z12 + z23 - z31, z23 + z31 - z12];
        let star = self.add_star(head, &impedances, status)?;
        let transformer = Some(self.star_legs.len() as u32 / 3 + 1);
        for ((winding, twice), live) in windings.iter().zip(legs).zip(live) {
            let leg = Corridor { transformer, ..winding.branch(star, twice / 2.0, live) };
            self.star_legs.push((leg, head.place()));
        }
        Ok(())
    }

    /// WINDV, NOMV, ANG, RATA. CW gives WINDV in p.u. of the bus's voltage (1), in kV (2), or in p.u. of NOMV (3).
    fn winding(&mut self, head: &Record<'t>, index: usize) -> Parsed<Winding> {
        let record = self.lines.continuation(head)?;
        let &mut Bus { id: bus, base_kv, .. } = self.bus(head, index)?;
        let nominal_kv = record.nonzero_or(1, base_kv)?;
        let nominal = if base_kv > 0.0 { nominal_kv / base_kv } else { 1.0 };
        let ratio = match head.code(4, "winding code CW", 3)? {
            1 => record.nonzero_or(0, 1.0)?,
            2 if base_kv > 0.0 => record.nonzero_or(0, base_kv)? / base_kv,
            2 => return Err(head.error(index, "has no base voltage, which a ratio in kV needs")),
            _ => record.nonzero_or(0, 1.0)? * nominal,
        };
        let ratings = [record.or(3, 0.0)?, record.or(4, 0.0)?, record.or(5, 0.0)?];
        Ok(Winding { bus, ratio, nominal, shift_deg: record.or(2, 0.0)?, ratings, circuit: head.id(3) })
    }

    /// R, X, SBASE of a pair of windings. CZ gives them in p.u. on the system's base (1), on the
    /// winding's (2), or as load loss in watts and |Z| on the winding's (3).
    fn impedance(&self, head: &Record, record: &Record, pair: usize, winding: &Winding) -> Parsed<Complex64> {
        let base_mva = self.draft.network.base_mva;
        let (first, second) = (record.or(3 * pair, 0.0)?, record.number(3 * pair + 1)?);
        let own_mva = record.nonzero_or(3 * pair + 2, base_mva)?;
        let rebase = base_mva / own_mva * winding.nominal.powi(2);
        Ok(match head.code(5, "impedance code CZ", 3)? {
            1 => Complex64::new(first, second),
            2 => Complex64::new(first, second) * rebase,
            _ => {
                let r = first / WATTS_PER_MW / own_mva;
                if r > second.abs() {
                    return Err(
                        record.error(3 * pair, "is a load loss too large for the impedance beside it")
                    );
                }
                Complex64::new(r, (second * second - r * r).sqrt()) * rebase
            }
        })
    }

    /// CM gives MAG1 and MAG2 as G and B on the system's base (1), or as no-load loss in watts and
    /// exciting current on the winding's base (2).
    fn magnetising(&self, head: &Record, impedances: &Record, winding: &Winding) -> Parsed<[f64; 2]> {
        let given = [head.or(7, 0.0)?, head.or(8, 0.0)?];
        if head.code(6, "magnetising code CM", 2)? == 1 {
            return Ok(given);
        }
        let base_mva = self.draft.network.base_mva;
        let g = given[0] / WATTS_PER_MW / base_mva;
        let y = given[1] * impedances.nonzero_or(2, base_mva)? / base_mva;
        Ok([g, -(y * y - g * g).max(0.0).sqrt()].map(|part| part / winding.nominal.powi(2)))
    }

    /// Star points are numbered on from the next power of ten, as in MATPOWER. VMSTAR and ANSTAR
    /// follow the impedances.
    fn add_star(&mut self, head: &Record, impedances: &Record, status: u32) -> Parsed<BusId> {
        let last = if self.star_legs.is_empty() {
            10_u32.checked_pow(self.last_bus.max(1).ilog10() + 1)
        } else {
            Some(self.last_bus)
        };
        let id = last.and_then(|last| last.checked_add(1)).map(BusId);
        let id =
            id.ok_or_else(|| head.place().error("No bus number is left for this transformer's star point."))?;
        let &mut Bus { area, zone, .. } = self.bus(head, 0)?;
        let star = Bus {
            id,
            name: format!("Star of {}-{}-{}", head.bus(0)?, head.bus(1)?, head.bus(2)?),
            kind: if status == 0 { BusKind::Isolated } else { BusKind::Load },
            vm_pu: impedances.or(9, 1.0)?,
            va_deg: impedances.or(10, 0.0)?,
            area,
            zone,
            ..usual_bus()
        };
        self.add_bus(star, head)?;
        self.assume("Added as the star point of a three-winding transformer", id);
        Ok(id)
    }
}
