//! Two- and three-winding transformers, under every code for ratio, impedance and magnetising.

use super::Reader;
use super::equipment::rated;
use super::record::Record;
use crate::formats::error::{Parsed, Place};
use crate::network::{Bus, BusId, BusKind, Corridor};
use num_complex::Complex64;

const WATTS_PER_MW: f64 = 1e6;
/// A star point is no real bus, so its voltage has limits that never bind.
const STAR_VOLTAGES: [f64; 2] = [0.5, 1.5];

pub(super) struct Transformer {
    place: Place,
    windings: Vec<Winding>,
    /// Between windings 1 and 2, 2 and 3, and 3 and 1, on the system's base.
    impedances: [Complex64; 3],
    /// Whether correction tables scale those, rather than each winding's own.
    corrects_pairs: bool,
    /// VMSTAR and ANSTAR.
    star_voltage: [f64; 2],
}

struct Winding {
    /// From its bus, with all but the other end and the impedance.
    branch: Corridor,
    /// NOMV over the bus's base voltage.
    nominal: f64,
    /// Its correction table, or 0, and the ratio that the table is read at.
    table: (u32, f64),
}

impl<'t> Reader<'t> {
    /// I, J, K, CKT, CW, CZ, CM, MAG1, MAG2, NMETR, NAME, STAT, and further on ZCOD; a line of impedances;
    /// a line for each winding.
    pub(super) fn read_transformer(&mut self, head: &Record<'t>) -> Parsed<()> {
        let (count, pairs) = if head.or(2, 0.0)? == 0.0 { (2, 1) } else { (3, 3) };
        let between = self.lines.continuation(head)?;
        let mut windings = Vec::new();
        for index in 0..count {
            windings.push(self.winding(head, index, count)?);
        }
        let [g, b] = self.magnetising(head, &between, windings[0].nominal)?;
        let first = &mut windings[0].branch;
        (first.gs_mw[0], first.bs_mvar[0]) = (g, b);
        let mut impedances = [Complex64::ZERO; 3];
        for (pair, impedance) in impedances.iter_mut().enumerate().take(pairs) {
            *impedance = self.impedance(head, &between, pair)?;
        }
        self.transformers.push(Transformer {
            place: head.place(),
            windings,
            impedances,
            corrects_pairs: count == 2 || self.version >= 34 && head.or(21, 0.0)? == 1.0,
            star_voltage: [between.or(9, 1.0)?, between.or(10, 0.0)?],
        });
        Ok(())
    }

    /// WINDV, NOMV, ANG, the ratings, COD, and further on TAB. CW gives WINDV in p.u. of the bus's voltage (1),
    /// in kV (2), or in p.u. of NOMV (3).
    fn winding(&mut self, head: &Record<'t>, index: usize, count: usize) -> Parsed<Winding> {
        let record = self.lines.continuation(head)?;
        let others = [(index + 1) % count, (index + 2) % count];
        let &mut Bus { id: bus, base_kv, .. } =
            self.terminal(head, index, 'B', head.text(3), &others[..count - 1])?;
        let nominal_kv = record.nonzero_or(1, base_kv)?;
        let nominal = if base_kv > 0.0 { nominal_kv / base_kv } else { 1.0 };
        let code = head.code(4, "winding code CW", 3)?;
        let given = match code {
            2 if base_kv > 0.0 => record.nonzero_or(0, base_kv)? / base_kv,
            2 => return Err(head.error(index, "has no base voltage, which a ratio in kV needs")),
            _ => record.nonzero_or(0, 1.0)?,
        };
        // Status 4 takes winding 1 of three out, and 2 and 3 the windings of those numbers.
        let status = head.whole(11, 1)?;
        let in_service = status != 0 && (count == 2 || status != [4, 2, 3][index]);
        let (control, table) = match self.version {
            ..=33 => (6, 13),
            34 => (15, 22),
            _ => (15, 23),
        };
        if in_service && record.or(control, 0.0)? > 0.0 {
            self.assume("A transformer with automatic control keeps its stored ratio and phase shift", bus);
        }
        let branch = Corridor {
            from: bus,
            tap: if code == 3 { given * nominal } else { given },
            shift_deg: record.or(2, 0.0)?,
            circuit_ids: vec![head.id(3)],
            in_service,
            ..rated(record.numbers(3)?)
        };
        Ok(Winding { branch, nominal, table: (record.whole(table, 0)?, given) })
    }

    /// R, X, SBASE of a pair of windings. CZ gives them in p.u. on the system's power (1), on the winding's (2),
    /// or as load loss in watts and |Z| on the winding's (3). The ratios on either side carry the voltage base.
    fn impedance(&self, head: &Record, record: &Record, pair: usize) -> Parsed<Complex64> {
        let base_mva = self.draft.network.base_mva;
        let (first, second) = (record.or(3 * pair, 0.0)?, record.number(3 * pair + 1)?);
        let own_mva = record.nonzero_or(3 * pair + 2, base_mva)?;
        Ok(match head.code(5, "impedance code CZ", 3)? {
            1 => Complex64::new(first, second),
            2 => Complex64::new(first, second) * (base_mva / own_mva),
            _ => {
                let r = first / WATTS_PER_MW / own_mva;
                if r > second.abs() {
                    return Err(
                        record.error(3 * pair, "is a load loss too large for the impedance beside it")
                    );
                }
                Complex64::new(r, (second * second - r * r).sqrt().copysign(second)) * (base_mva / own_mva)
            }
        })
    }

    /// In MW and MVAr at 1 p.u. CM gives MAG1 and MAG2 as G and B on the system's base (1), or as no-load loss
    /// in watts and exciting current on the winding's base (2).
    fn magnetising(&self, head: &Record, impedances: &Record, nominal: f64) -> Parsed<[f64; 2]> {
        let (given, base_mva) = (head.numbers(7)?, self.draft.network.base_mva);
        if head.code(6, "magnetising code CM", 2)? == 1 {
            return Ok(given.map(|pu| pu * base_mva));
        }
        let (mw, mva) = (given[0] / WATTS_PER_MW, given[1] * impedances.nonzero_or(2, base_mva)?);
        Ok([mw, -(mva * mva - mw * mw).max(0.0).sqrt()].map(|part| part / nominal.powi(2)))
    }

    /// The legs of three-winding transformers follow every other branch, and their star points are numbered
    /// on from the next power of ten, as in MATPOWER.
    pub(super) fn add_transformers(&mut self) -> Parsed<()> {
        let (two, three): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.transformers).into_iter().partition(|unit| unit.windings.len() == 2);
        for Transformer { place, windings, impedances, .. } in two {
            // The impedance lies between two ratios. Moving the second across it scales it by t2^2.
            let (first, second) = (&windings[0].branch, &windings[1].branch);
            let z = impedances[0] * self.correction(&windings[0]) * second.tap.powi(2);
            let tap = first.tap / second.tap;
            self.draft.add_branch(
                Corridor { to: second.from, r_pu: z.re, x_pu: z.im, tap, ..first.clone() },
                place,
            )?;
        }
        let before_stars = 10_u32.checked_pow(self.last_bus.max(1).ilog10() + 1);
        for (unit, number) in three.into_iter().zip(1..) {
            let star = before_stars.and_then(|last| last.checked_add(number)).map(BusId);
            let star = star.ok_or_else(|| {
                unit.place.error("No bus number is left for this transformer's star point.")
            })?;
            self.add_star(star, &unit)?;
            let factors = [0, 1, 2].map(|index| self.correction(&unit.windings[index]));
            let scale = |index: usize, applies: bool| if applies { factors[index] } else { Complex64::ONE };
            let pairs = [0, 1, 2].map(|pair| unit.impedances[pair] * scale(pair, unit.corrects_pairs));
            for (index, winding) in unit.windings.into_iter().enumerate() {
                let own = (pairs[index] + pairs[(index + 2) % 3] - pairs[(index + 1) % 3]) / 2.0;
                let z = own * scale(index, !unit.corrects_pairs);
                let mut leg = Corridor {
                    to: star,
                    r_pu: z.re,
                    x_pu: z.im,
                    transformer: Some(number),
                    ..winding.branch
                };
                [leg.r_pu, leg.x_pu] = leg.impedance_pu();
                self.draft.add_branch(leg, unit.place)?;
            }
        }
        Ok(())
    }

    fn correction(&mut self, Winding { branch, table: (table, ratio), .. }: &Winding) -> Complex64 {
        let found = self.corrections.get(table).map(|correction| correction.factor(*ratio, branch.shift_deg));
        if found.is_none() && *table != 0 && branch.in_service {
            self.assume(
                "A transformer's correction table is missing, so its impedance stands as given",
                branch.from,
            );
        }
        found.unwrap_or(Complex64::ONE)
    }

    fn add_star(&mut self, id: BusId, unit: &Transformer) -> Parsed<()> {
        let legs = || unit.windings.iter().map(|winding| &winding.branch);
        let bus = |leg: &Corridor| &self.draft.network.buses[self.index_of[&leg.from]];
        let is_live = legs().any(|leg| leg.in_service && bus(leg).kind != BusKind::Isolated);
        let &Bus { area, zone, .. } = bus(&unit.windings[0].branch);
        let star = Bus {
            id,
            name: format!("Star of {}", legs().map(|leg| leg.from.to_string()).collect::<Vec<_>>().join("-")),
            kind: if is_live { BusKind::Load } else { BusKind::Isolated },
            vm_pu: unit.star_voltage[0],
            va_deg: unit.star_voltage[1],
            vmin_pu: STAR_VOLTAGES[0],
            vmax_pu: STAR_VOLTAGES[1],
            area,
            zone,
            ..Bus::default()
        };
        self.add_bus(star, unit.place)
    }
}
