//! PyPSA's lines, in ohms and siemens, and its transformers, each on its own rating.

use super::components::Component;
use super::read::Reader;
use crate::formats::dialect::frame::{Entry, finite};
use crate::formats::dialect::section::{Section, impedance, magnetising};
use crate::formats::draft::{USUAL_MAX_NEW, whole};
use crate::formats::error::Parsed;
use crate::network::{Corridor, MOST_CIRCUITS};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A branch, as `circuits` that are each `section` and of `size` MVA.
struct Branch {
    ends: [usize; 2],
    section: Section,
    circuits: u32,
    size: f64,
    /// What one circuit of its type carries, if it has a type.
    usual_size: Option<f64>,
}

impl Reader {
    pub fn read_line(&mut self, line: &Component) -> Parsed<()> {
        let (entry, network) = (line.entry, &self.draft.network);
        let ends = [self.bus(entry, "bus0")?, self.bus(entry, "bus1")?];
        let kv = network.buses[ends[0]].base_kv;
        let (mut circuits, mut usual_size) = (1, None);
        let (mut z, mut y) = (complex(entry, "r", "x")?, complex(entry, "g", "b")?);
        if let Some([hertz, r, x, nanofarads, kiloamps]) = self.line_types.of(entry)? {
            let (length, parallel) = (entry.or("length", 0.0)?, entry.positive("num_parallel", Some(1.0))?);
            circuits = whole(parallel).filter(|&count| count <= MOST_CIRCUITS / 2).unwrap_or(1);
            let each = parallel / f64::from(circuits);
            z = Complex64::new(r, x) * length / each;
            y = Complex64::new(y.re / f64::from(circuits), TAU * hertz * nanofarads * 1e-9 * length * each);
            usual_size = Some(3_f64.sqrt() * kv * kiloamps * each).filter(|&size| size > 0.0);
        }
        if self.is_dc[ends[0]] {
            (z, y) = (Complex64::new(0.0, z.re), Complex64::ZERO);
            let sentence = "A line between DC buses has its resistance as a reactance, which is right in DC physics alone";
            self.notes.warn(sentence, &line.name);
        }
        let ohms = kv * kv / network.base_mva;
        let size = entry.or("s_nom", 0.0)? / f64::from(circuits);
        self.add_branch(
            line,
            Branch { ends, section: Section::pi(z / ohms, y * ohms), circuits, size, usual_size },
        )
    }

    pub fn read_transformer(&mut self, transformer: &Component) -> Parsed<()> {
        let entry = transformer.entry;
        let ends = [self.bus(entry, "bus0")?, self.bus(entry, "bus1")?];
        let (size, z, y, tap, side, shift_deg) = match self.transformer_types.of(entry)? {
            Some([size, vsc, vscr, iron_kw, idle, shift, side, neutral, step]) => {
                let parallel = entry.positive("num_parallel", Some(1.0))?;
                let z = impedance(vsc / 100.0, vscr / 100.0).filter(|_| size > 0.0);
                let z = z.ok_or_else(|| {
                    entry.error("type", &"needs an s_nom above 0, and a vsc no less than its vscr")
                })?;
                let y = magnetising(idle / 100.0, iron_kw / 1000.0 / size);
                let tap = 1.0 + (entry.or("tap_position", 0.0)? - neutral) * step / 100.0;
                (size, z / parallel, y * parallel, tap, side, shift)
            }
            None => (
                entry.positive("s_nom", None)?,
                complex(entry, "r", "x")?,
                complex(entry, "g", "b")?,
                Some(entry.or("tap_ratio", 1.0)?).filter(|&tap| tap != 0.0).unwrap_or(1.0),
                entry.or("tap_side", 0.0)?,
                transformer.steady("phase_shift", 0.0, self.peak, &mut self.notes)?,
            ),
        };
        let own_base = size / self.draft.network.base_mva;
        let (z, y) = (z / own_base, y * own_base);
        let section = match &*entry.text("model").to_lowercase() {
            "" | "t" => Section::tee([z / 2.0; 2], y),
            "pi" => Section::pi(z, y),
            _ => return Err(entry.error("model", &"must be t or pi")),
        };
        let section = if side == 1.0 { section.tapped_at_to(tap) } else { Section { tap, ..section } };
        let section = Section { shift_deg, ..section };
        self.add_branch(transformer, Branch { ends, section, circuits: 1, size, usual_size: None })
    }

    fn add_branch(&mut self, component: &Component, branch: Branch) -> Parsed<()> {
        let (entry, name, network) = (component.entry, &component.name, &self.draft.network);
        let share = component.tightest("s_max_pu", 1.0, &mut self.notes)?;
        let corridor = Corridor {
            existing: branch.circuits,
            rating_mva: finite(branch.size * share).filter(|_| branch.size != 0.0),
            angle_min_deg: entry.optional("v_ang_min")?,
            angle_max_deg: entry.optional("v_ang_max")?,
            in_service: entry.flag("active", true)?,
            circuit_ids: vec![name.clone(); branch.circuits as usize],
            ..branch.section.corridor(branch.ends.map(|end| network.buses[end].id), network.base_mva)
        };
        if entry.flag("s_nom_extendable", false)? {
            return self.add_extendable(component, &branch, corridor, share);
        }
        if branch.size == 0.0 {
            self.notes
                .assume("An s_nom of 0 is taken as no rating, where PyPSA's optimiser allows no flow", name);
        }
        self.draft.add_branch(corridor, entry.place())
    }

    /// PyPSA raises a rating by any amount, and keeps the impedance. A plan adds whole circuits instead.
    fn add_extendable(
        &mut self,
        component: &Component,
        branch: &Branch,
        own: Corridor,
        share: f64,
    ) -> Parsed<()> {
        let (entry, name, count) = (component.entry, &component.name, f64::from(branch.circuits));
        let (standing, most) =
            (entry.or("s_nom_min", 0.0)?.max(branch.size * count), entry.optional("s_nom_max")?);
        let module = entry.optional("s_nom_mod")?.filter(|&size| size > 0.0);
        let demand: f64 = self.draft.network.buses.iter().map(|bus| bus.pd_mw.abs()).sum();
        let each = Some(standing / count).filter(|&size| size > 0.0);
        let size = module.or(each).or(branch.usual_size).or(most).unwrap_or(demand.max(1.0));
        let size = size.min(most.map_or(f64::INFINITY, |most| most - standing));
        if let Some(each) = each {
            self.draft
                .add_branch(Corridor { rating_mva: finite(each * share), ..own.clone() }, entry.place())?;
        } else {
            let sentence = "An extendable branch with an s_nom of 0 is absent until it is built. A circuit has the \
                            size of s_nom_mod, else of its type, of s_nom_max or of all demand";
            self.notes.assume(sentence, name);
        }
        if size <= 0.0 || !size.is_finite() {
            return Ok(());
        }
        let sentence = format!(
            "An extendable branch takes whole parallel circuits, up to s_nom_max or else {USUAL_MAX_NEW}. They lower \
             its impedance, which PyPSA leaves as it is"
        );
        self.notes.assume(&sentence, name);
        let room = most.map_or(USUAL_MAX_NEW, |most| ((most - standing) / size + 1e-9) as u32);
        // A circuit of half the size has twice the impedance.
        let scale = each.map_or(1.0, |each| size / each);
        let candidate = Corridor {
            existing: 0,
            max_new: room.min(MOST_CIRCUITS - branch.circuits),
            cost: size * self.capital_cost(entry)?,
            r_pu: own.r_pu / scale,
            x_pu: own.x_pu / scale,
            b_pu: own.b_pu * scale,
            gs_mw: own.gs_mw.map(|mw| mw * scale),
            bs_mvar: own.bs_mvar.map(|mvar| mvar * scale),
            rating_mva: finite(size * share),
            circuit_ids: Vec::new(),
            ..own
        };
        self.draft.add_candidate(candidate, entry.place())
    }

    /// The cost of one MW, over the hours that the snapshots weigh.
    pub fn capital_cost(&self, entry: Entry) -> Parsed<f64> {
        let (upkeep, given) = (entry.or("fom_cost", 0.0)?, entry.or("capital_cost", 0.0)?);
        let Some(overnight) = entry.optional("overnight_cost")? else { return Ok(given + upkeep) };
        let (rate, life) = (entry.required("discount_rate")?, entry.or("lifetime", f64::INFINITY)?);
        let annuity = crate::study::Annuities { rate, ..Default::default() }.factor(life);
        Ok(overnight * annuity * self.snapshots.weights.iter().sum::<f64>() / 8760.0 + upkeep)
    }
}

fn complex(entry: Entry, real: &str, imaginary: &str) -> Parsed<Complex64> {
    Ok(Complex64::new(entry.or(real, 0.0)?, entry.or(imaginary, 0.0)?))
}
