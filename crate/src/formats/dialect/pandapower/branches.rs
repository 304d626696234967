//! pandapower's lines, impedances and switches.

use super::read::{Element, Reader};
use crate::formats::dialect::section::Section;
use crate::formats::error::Parsed;
use crate::network::{BusKind, Corridor, MOST_CIRCUITS};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The ratio of resistance to reactance that pandapower gives a switch.
const SWITCH_R_OVER_X: f64 = 2.0;

impl Reader {
    pub fn note_open_switch(&mut self, switch: &Element) -> Parsed<()> {
        let entry = switch.entry;
        let table = match &*entry.text("et") {
            "b" => return Ok(()),
            "l" => "line",
            "t" => "trafo",
            "t3" => "trafo3w",
            _ => return Err(entry.error("et", &"must be b, l, t or t3")),
        };
        if !entry.flag("closed", true)? {
            self.open.insert((
                table,
                entry.whole("element")?,
                self.draft.network.buses[self.bus(entry, "bus")?].id,
            ));
        }
        Ok(())
    }

    /// A switch between two buses.
    pub fn read_coupler(&mut self, switch: &Element) -> Parsed<()> {
        let (entry, network) = (switch.entry, &self.draft.network);
        if entry.text("et") != "b" {
            return Ok(());
        }
        let [from, to] = [self.bus(entry, "bus")?, self.bus(entry, "element")?].map(|at| &network.buses[at]);
        let size = entry.or("z_ohm", 0.0)?.max(0.0) * network.base_mva / from.base_kv.powi(2);
        let x_pu = size / SWITCH_R_OVER_X.hypot(1.0);
        let coupler = Corridor {
            from: from.id,
            to: to.id,
            r_pu: SWITCH_R_OVER_X * x_pu,
            x_pu,
            rating_mva: entry
                .optional("in_ka")?
                .filter(|&ka| ka > 0.0)
                .map(|ka| 3_f64.sqrt() * from.base_kv * ka),
            in_service: entry.flag("closed", true)?,
            breaker: true,
            circuit_ids: vec![switch.name()],
            ..Corridor::default()
        };
        if from.id == to.id { Ok(()) } else { self.draft.add_branch(coupler, entry.place()) }
    }

    pub fn read_line(&mut self, line: &Element) -> Parsed<()> {
        let (entry, network) = (line.entry, &self.draft.network);
        let ends = [self.bus(entry, "from_bus")?, self.bus(entry, "to_bus")?];
        let (kv, length) = (network.buses[ends[0]].base_kv, entry.required("length_km")?);
        let ohms = kv * kv / network.base_mva;
        let z = Complex64::new(entry.required("r_ohm_per_km")?, entry.required("x_ohm_per_km")?);
        let y = Complex64::new(
            entry.or("g_us_per_km", 0.0)? * 1e-6,
            TAU * self.hertz * entry.or("c_nf_per_km", 0.0)? * 1e-9,
        );
        let size = entry.optional("max_i_ka")?.map(|ka| 3_f64.sqrt() * kv * ka);
        self.add_branch(line, ends, Section::pi(z * length / ohms, y * length * ohms), size, None)
    }

    /// In per unit of its own power, which is no rating.
    pub fn read_impedance(&mut self, impedance: &Element) -> Parsed<()> {
        let entry = impedance.entry;
        let ends = [self.bus(entry, "from_bus")?, self.bus(entry, "to_bus")?];
        let own_base = entry.positive("sn_mva", None)? / self.draft.network.base_mva;
        let z = Complex64::new(entry.required("rft_pu")?, entry.required("xft_pu")?);
        if impedance.in_service && z != Complex64::new(entry.or("rtf_pu", z.re)?, entry.or("xtf_pu", z.im)?) {
            let sentence =
                "An impedance that depends on the direction is not modelled, so its forward one holds";
            self.notes.warn(sentence, &impedance.label());
        }
        let shunt =
            |g, b| -> Parsed<_> { Ok(Complex64::new(entry.or(g, 0.0)?, entry.or(b, 0.0)?) * own_base) };
        let y = [shunt("gf_pu", "bf_pu")?, shunt("gt_pu", "bt_pu")?];
        self.add_branch(
            impedance,
            ends,
            Section { y, ..Section::pi(z / own_base, Complex64::ZERO) },
            None,
            None,
        )
    }

    /// Adds an element's parallel circuits, each of `size` MVA. One that is open at one end carries nothing, but
    /// is still charged from the other.
    pub fn add_branch(
        &mut self,
        element: &Element,
        ends: [usize; 2],
        section: Section,
        size: Option<f64>,
        transformer: Option<u32>,
    ) -> Parsed<()> {
        let (entry, network) = (element.entry, &mut self.draft.network);
        let circuits = if entry.frame.has("parallel") { entry.whole("parallel")? } else { 1 };
        if !(1..=MOST_CIRCUITS).contains(&circuits) {
            return Err(entry.error("parallel", &format_args!("must be from 1 to {MOST_CIRCUITS}")));
        }
        let is_open = ends.map(|end| &network.buses[end]).map(|bus| {
            self.open.contains(&(element.table, element.index, bus.id))
                || element.table == "line" && bus.kind == BusKind::Isolated
        });
        if element.in_service && is_open[0] != is_open[1] {
            let live = usize::from(is_open[0]);
            let power = section.open_ended(live) * f64::from(circuits) * network.base_mva;
            let bus = &mut network.buses[ends[live]];
            (bus.gs_mw, bus.bs_mvar) = (bus.gs_mw + power.re, bus.bs_mvar + power.im);
            let sentence = "A branch that is open at one end is out of service, and its charging is a shunt at the other";
            self.notes.assume(sentence, &element.label());
        }
        // A limit of 0 is none, as it is in pandapower's optimal power flow.
        let share = entry.or("df", 1.0)? * entry.or("max_loading_percent", 100.0)? / 100.0;
        let corridor = Corridor {
            existing: circuits,
            rating_mva: size.map(|size| size * share).filter(|&rating| rating != 0.0 && rating.is_finite()),
            in_service: element.in_service && is_open == [false; 2],
            transformer,
            circuit_ids: vec![element.name(); circuits as usize],
            ..section.corridor(ends.map(|end| network.buses[end].id), network.base_mva)
        };
        self.draft.add_branch(corridor, entry.place())
    }
}
