//! pandapower's transformers of two and three windings, by the equations of its manual.

use super::read::{Element, Reader};
use crate::formats::dialect::frame::{Entry, Frame};
use crate::formats::dialect::section::{Section, impedance, magnetising};
use crate::formats::error::Parsed;
use num_complex::Complex64;

const SIDES: [&str; 3] = ["hv", "mv", "lv"];

/// Two windings, with the impedances in per unit of their own power and voltage.
struct Windings {
    ends: [usize; 2],
    size: f64,
    /// The voltage of each, which a tap scales and turns.
    kv: [Complex64; 2],
    shift_deg: f64,
    z: Complex64,
    y: Complex64,
}

/// The row of a table of steps for an element's position.
pub fn step_of<'f>(steps: &'f Frame, entry: Entry, position: f64) -> Parsed<Entry<'f>> {
    let id = entry.optional("id_characteristic_table")?;
    for step in steps.rows() {
        if step.optional("id_characteristic")? == id && step.optional("step")? == Some(position) {
            return Ok(step);
        }
    }
    Err(entry.error("id_characteristic_table", &format_args!("has no row for step {position}")))
}

/// A short-circuit voltage and its real part, in per cent, as an impedance. `pair` is empty or such as `_hv`.
fn short_circuit(entry: Entry, pair: &str) -> Parsed<Complex64> {
    let [size, real] = [format!("vk{pair}_percent"), format!("vkr{pair}_percent")];
    let z = impedance(entry.required(&size)? / 100.0, entry.required(&real)? / 100.0);
    z.ok_or_else(|| entry.error(&real, &format_args!("must be no larger than {size}")))
}

fn no_load(entry: Entry, size: f64) -> Parsed<Complex64> {
    Ok(magnetising(entry.or("i0_percent", 0.0)? / 100.0, entry.or("pfe_kw", 0.0)? / 1000.0 / size))
}

impl Reader {
    pub fn read_transformer(&mut self, transformer: &Element) -> Parsed<()> {
        let entry = transformer.entry;
        let (size, step) = (entry.positive("sn_mva", None)?, self.step(entry)?);
        let mut windings = Windings {
            ends: [self.bus(entry, "hv_bus")?, self.bus(entry, "lv_bus")?],
            size,
            kv: [entry.positive("vn_hv_kv", None)?.into(), entry.positive("vn_lv_kv", None)?.into()],
            shift_deg: entry.or("shift_degree", 0.0)?,
            z: short_circuit(step.unwrap_or(entry), "")?,
            y: no_load(entry, size)?,
        };
        for (tap, step) in [("tap", step), ("tap2", None)] {
            if let Some(side) =
                ["hv", "lv"].iter().position(|&side| side == entry.text(&format!("{tap}_side")))
            {
                windings.kv[side] *= tap_ratio(entry, tap, step)?;
            }
        }
        self.add_windings(transformer, &windings, None)
    }

    /// Three legs to a star bus, which has the nominal voltage of the high side.
    pub fn read_three_windings(&mut self, transformer: &Element) -> Parsed<()> {
        let entry = transformer.entry;
        let (mut buses, mut sizes, mut kvs) = ([0; 3], [0.0; 3], [Complex64::ZERO; 3]);
        for (at, side) in SIDES.into_iter().enumerate() {
            buses[at] = self.bus(entry, &format!("{side}_bus"))?;
            sizes[at] = entry.positive(&format!("sn_{side}_mva"), None)?;
            kvs[at] = entry.positive(&format!("vn_{side}_kv"), None)?.into();
        }
        // Each figure is between its winding and the next, on the smaller of the two. These are on 1 MVA.
        let (mut pairs, step) = ([Complex64::ZERO; 3], self.step(entry)?);
        for (at, side) in SIDES.into_iter().enumerate() {
            pairs[at] = short_circuit(step.unwrap_or(entry), &format!("_{side}"))?
                / sizes[at].min(sizes[(at + 1) % 3]);
        }
        let ratio = tap_ratio(entry, "tap", step)?;
        let star = self.add_inner_bus(transformer, buses[0], "star point")?;
        let loss_side = Some(entry.text("loss_side").to_lowercase()).filter(|side| !side.is_empty());
        let loss_side = loss_side.unwrap_or_else(|| "hv".into());
        if loss_side == "star" {
            let bus = &mut self.draft.network.buses[star];
            let power = no_load(entry, sizes[0])? * sizes[0] * (bus.base_kv / kvs[0].re).powi(2);
            (bus.gs_mw, bus.bs_mvar) = (power.re, power.im);
        }
        for (at, side) in SIDES.into_iter().enumerate() {
            let mut leg = Windings {
                ends: if at == 0 { [buses[0], star] } else { [star, buses[at]] },
                size: sizes[at],
                kv: [kvs[0], kvs[at]],
                shift_deg: entry.or(&format!("shift_{side}_degree"), 0.0)?,
                z: (pairs[at] + pairs[(at + 2) % 3] - pairs[(at + 1) % 3]) / 2.0 * sizes[at],
                y: if loss_side == side { no_load(entry, sizes[at])? } else { Complex64::ZERO },
            };
            let outer = usize::from(at != 0);
            match entry.text("tap_side") == side {
                true if entry.flag("tap_at_star_point", false)? => leg.kv[1 - outer] /= ratio,
                true => leg.kv[outer] *= ratio,
                false => {}
            }
            self.add_windings(transformer, &leg, Some(transformer.index.saturating_add(1)))?;
        }
        Ok(())
    }

    /// The row of the table of taps that a transformer follows, if it follows one.
    fn step(&self, entry: Entry) -> Parsed<Option<Entry<'_>>> {
        if entry.flag("tap_dependent_impedance", false)? {
            let cause =
                "asks for a spline of pandapower 2, which is not read. Save the network in a newer one";
            return Err(entry.error("tap_dependent_impedance", &cause));
        }
        let follows = entry.flag("tap_dependency_table", false)?;
        follows.then(|| step_of(&self.tap_steps, entry, entry.required("tap_pos")?)).transpose()
    }

    /// The impedance stands on the low side, at that winding's tapped voltage.
    fn add_windings(
        &mut self,
        element: &Element,
        windings: &Windings,
        transformer: Option<u32>,
    ) -> Parsed<()> {
        let (entry, network) = (element.entry, &self.draft.network);
        let [high, low] = [0, 1].map(|end| windings.kv[end] / network.buses[windings.ends[end]].base_kv);
        let scale = low.norm_sqr() * network.base_mva / windings.size;
        let (z, y) = (windings.z * scale, windings.y / scale);
        let near = Complex64::new(
            z.re * entry.or("leakage_resistance_ratio_hv", 0.5)?,
            z.im * entry.or("leakage_reactance_ratio_hv", 0.5)?,
        );
        let section = Section {
            tap: high.norm() / low.norm(),
            shift_deg: windings.shift_deg + (high.arg() - low.arg()).to_degrees(),
            ..if self.is_pi { Section::pi(z, y) } else { Section::tee([near, z - near], y) }
        };
        self.add_branch(element, windings.ends, section, Some(windings.size), transformer)
    }
}

/// What a tap changer multiplies its winding's voltage by. `tap` starts the names of its columns.
fn tap_ratio(entry: Entry, tap: &str, step: Option<Entry>) -> Parsed<Complex64> {
    if let Some(step) = step {
        return Ok(Complex64::from_polar(
            step.positive("voltage_ratio", None)?,
            step.or("angle_deg", 0.0)?.to_radians(),
        ));
    }
    let key = |name: &str| format!("{tap}_{name}");
    let kind = match entry.frame.has(&key("changer_type")) {
        true => entry.text(&key("changer_type")),
        false => if entry.flag(&key("phase_shifter"), false)? { "Ideal" } else { "Ratio" }.into(),
    };
    let position = entry.optional(&key("pos"))?.zip(entry.optional(&key("neutral"))?);
    let steps = position.map_or(0.0, |(position, neutral)| position - neutral);
    let (rise, degrees) =
        (steps * entry.or(&key("step_percent"), 0.0)? / 100.0, entry.or(&key("step_degree"), 0.0)?);
    Ok(match &*kind {
        "Ratio" | "Symmetrical" => 1.0 + Complex64::from_polar(rise, degrees.to_radians()),
        "Ideal" if degrees != 0.0 => Complex64::cis((steps * degrees).to_radians()),
        "Ideal" => Complex64::cis(2.0 * (rise / 2.0).asin()),
        // pandapower passes over a tap whose changer has no type.
        _ => Complex64::ONE,
    })
}
