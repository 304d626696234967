//! A network under construction, which remembers where each of its rows was written.

use super::error::{FormatError, Parsed, Place};
use super::report::listed;
use super::{ImportReport, SourceFormat, limits};
use crate::network::{Bus, BusId, BusKind, Corridor, Link, MOST_CIRCUITS, Network, Unit};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The voltage range of a bus whose file gives none.
pub const USUAL_VOLTAGES: [f64; 2] = [0.9, 1.1];

/// New circuits allowed on a priced corridor whose file does not say how many.
pub const USUAL_MAX_NEW: u32 = 4;

/// What every reader of a foreign format fills in.
pub struct Draft {
    pub network: Network,
    /// What it holds as assumed, as left out or as a warning stays with the study, and shows beside every result.
    pub report: ImportReport,
    /// What was left out and can change no result. Only the import's own report lists it.
    pub harmless: Vec<String>,
    /// The hours of running that the file weighs against the price of its candidates, if it does.
    pub running_hours: Option<f64>,
    /// The file or sheet now being read. Empty if there is only one.
    pub file: Rc<str>,
    origins: FxHashMap<&'static str, Vec<(Rc<str>, Place)>>,
    /// The corridors between each ordered pair of buses.
    between: FxHashMap<(BusId, BusId), Vec<usize>>,
}

impl Draft {
    pub fn new(format: SourceFormat) -> Self {
        Self {
            network: Network::default(),
            report: ImportReport::new(format),
            harmless: Vec::new(),
            running_hours: None,
            file: "".into(),
            origins: FxHashMap::default(),
            between: FxHashMap::default(),
        }
    }

    /// For the tables of another tool.
    pub fn of_tool(tool: &str) -> Self {
        let mut draft = Self::new(SourceFormat::Tables);
        draft.report.tool = Some(tool.into());
        draft
    }

    /// For rows that were read from a text made of other files: gives each the place where it was written.
    pub fn relocate(&mut self, source_of: &dyn Fn(Place) -> Option<(Rc<str>, Place)>) {
        for origin in self.origins.values_mut().flatten() {
            *origin = source_of(origin.1).unwrap_or_default();
        }
    }

    pub fn add_bus(&mut self, bus: Bus, place: Place) -> Parsed<()> {
        self.network.buses.push(bus);
        self.note("buses", place)
    }

    pub fn add_unit(&mut self, mut unit: Unit, place: Place) -> Parsed<()> {
        unit.base_mva = unit.base_mva.filter(|&own| own > 0.0 && own != self.network.base_mva);
        self.network.units.push(unit);
        self.note("units", place)
    }

    pub fn add_link(&mut self, link: Link, place: Place) -> Parsed<()> {
        self.network.links.push(link);
        self.note("links", place)
    }

    /// Adds standing circuits. They join only the corridor just before them, so that circuits keep
    /// the order of the file.
    pub fn add_branch(&mut self, branch: Corridor, place: Place) -> Parsed<()> {
        match self.network.corridors.last_mut() {
            Some(last) if is_alike(last, &branch) && last.cost == branch.cost && has_room(last, &branch) => {
                absorb(last, branch);
                Ok(())
            }
            _ => self.add_corridor(branch, place),
        }
    }

    /// Adds circuits that may be built. They join any corridor of circuits just like them.
    pub fn add_candidate(&mut self, candidate: Corridor, place: Place) -> Parsed<()> {
        let parallel = self.between.get(&(candidate.from, candidate.to)).into_iter().flatten();
        let home = parallel.take(MOST_CIRCUITS as usize).find(|&&index| {
            let corridor = &self.network.corridors[index];
            let same_price = corridor.max_new == 0 || corridor.cost == candidate.cost;
            is_alike(corridor, &candidate) && same_price && has_room(corridor, &candidate)
        });
        // A price that will be refused keeps its own row, so that the refusal names it.
        let Some(&index) = home.filter(|_| candidate.cost >= 0.0) else {
            return self.add_corridor(candidate, place);
        };
        let corridor = &mut self.network.corridors[index];
        corridor.cost = candidate.cost;
        absorb(corridor, candidate);
        Ok(())
    }

    fn add_corridor(&mut self, corridor: Corridor, place: Place) -> Parsed<()> {
        self.between.entry((corridor.from, corridor.to)).or_default().push(self.network.corridors.len());
        self.network.corridors.push(corridor);
        self.note("corridors", place)
    }

    fn note(&mut self, table: &'static str, place: Place) -> Parsed<()> {
        self.origins.entry(table).or_default().push((self.file.clone(), place));
        limits::check_network(&self.network)
    }

    /// What the reader assumed, left out or doubted, of what can change a result.
    pub fn assumptions(&mut self) -> Vec<String> {
        self.mend_limits();
        let ImportReport { warnings, assumed, left_out, .. } = &self.report;
        [&warnings[..], assumed, left_out].concat()
    }

    /// The network, or its first problem at the line that caused it.
    pub fn finish(mut self) -> Parsed<(Network, ImportReport)> {
        self.mend_limits();
        self.report.left_out.append(&mut self.harmless);
        let Some(problem) = self.network.problems().into_iter().next() else {
            return Ok((self.network, self.report));
        };
        let mut path = problem.path.split('.').skip(1);
        let origin = path
            .next()
            .zip(path.next())
            .and_then(|(table, index)| self.origins.get(table)?.get(index.parse::<usize>().ok()?));
        Err(match origin {
            Some((file, place)) => place.error(problem.message).in_file(file),
            None => FormatError::new(problem.message),
        })
    }

    /// Files made for a power flow often carry nonsense in the columns that a flow never reads.
    fn mend_limits(&mut self) {
        let (mut unbounded, mut crossed, mut unset) = (Vec::new(), Vec::new(), Vec::new());
        for bus in self.network.buses.iter_mut().filter(|bus| bus.vmax_pu <= 0.0) {
            [bus.vmin_pu, bus.vmax_pu] = USUAL_VOLTAGES;
            unbounded.push(bus.id);
        }
        let kinds: FxHashMap<BusId, BusKind> =
            self.network.buses.iter().map(|bus| (bus.id, bus.kind)).collect();
        for unit in self.network.units.iter_mut().filter(|unit| unit.in_service) {
            for (low, high) in
                [(&mut unit.pmin_mw, &mut unit.pmax_mw), (&mut unit.qmin_mvar, &mut unit.qmax_mvar)]
            {
                if low.zip(*high).is_some_and(|(low, high)| low > high) {
                    std::mem::swap(low, high);
                    crossed.push(unit.bus);
                }
            }
            if unit.v_set_pu == 0.0 && kinds.get(&unit.bus).is_some_and(|&kind| kind <= BusKind::Load) {
                unit.v_set_pu = 1.0;
                unset.push(unit.bus);
            }
        }
        let [low, high] = USUAL_VOLTAGES;
        let mut tell = |buses: &[BusId], what: String| {
            self.report
                .warnings
                .extend((!buses.is_empty()).then(|| format!("At bus {}, {what}.", listed(buses))));
        };
        tell(&unbounded, format!("the highest voltage is 0, so {low} to {high} p.u. is used"));
        tell(&crossed, "a unit's lower limit is above its upper limit, so the two are swapped".into());
        tell(&unset, "a unit's voltage set point is 0, so 1 p.u. is used".into());
    }
}

/// Whether two corridors hold the same kind of circuit, whatever their numbers, names and price.
fn is_alike(a: &Corridor, b: &Corridor) -> bool {
    let kind = |corridor: &Corridor| Corridor {
        existing: 0,
        max_new: 0,
        cost: 0.0,
        rating_b_mva: corridor.rating_b_mva.or(corridor.rating_mva),
        rating_c_mva: corridor.rating_c_mva.or(corridor.rating_mva),
        circuit_ids: Vec::new(),
        rows: Vec::new(),
        ..*corridor
    };
    // A leg is one winding, so it takes only an offer of more like itself.
    kind(a) == kind(b) && (a.transformer.is_none() || b.existing == 0)
}

/// Adds the circuits of a like corridor. Each id stays beside its own circuit.
fn absorb(corridor: &mut Corridor, other: Corridor) {
    if !other.circuit_ids.is_empty() {
        corridor.circuit_ids.resize(corridor.existing as usize, String::new());
        corridor.circuit_ids.extend(other.circuit_ids);
    }
    corridor.rows.extend(other.rows);
    corridor.existing += other.existing;
    corridor.max_new += other.max_new;
}

fn has_room(a: &Corridor, b: &Corridor) -> bool {
    [a.existing, a.max_new, b.existing, b.max_new].into_iter().fold(0, u32::saturating_add) <= MOST_CIRCUITS
}

/// A count or an identifier.
pub fn whole(number: f64) -> Option<u32> {
    (number.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&number)).then_some(number as u32)
}

/// A bus whose name is a number keeps it. The others are numbered on from the highest.
pub fn bus_numbers(names: &[String]) -> Vec<BusId> {
    let own = |name: &String| name.parse::<u32>().ok().filter(|number| number.to_string() == *name);
    let mut last = names.iter().filter_map(own).max().unwrap_or(0);
    let mut next = || {
        last = last.wrapping_add(1);
        last
    };
    names.iter().map(|name| BusId(own(name).unwrap_or_else(&mut next))).collect()
}

/// The bus type codes that MATPOWER and PSS/E share, from 1.
pub const BUS_KINDS: [BusKind; 4] = [BusKind::Load, BusKind::Voltage, BusKind::Slack, BusKind::Isolated];

pub fn bus_kind(code: u32) -> Option<BusKind> {
    BUS_KINDS.get((code as usize).checked_sub(1)?).copied()
}

impl Corridor {
    /// Applies the usual shorthand: 0 is no rating and no tap, and angle limits that are both 0,
    /// or a full turn or more, are none.
    pub(super) fn without_placeholders(self) -> Self {
        let unlimited = self.angle_min_deg == Some(0.0) && self.angle_max_deg == Some(0.0);
        Self {
            rating_mva: self.rating_mva.filter(|&rating| rating != 0.0),
            rating_b_mva: self.rating_b_mva.filter(|&rating| rating != 0.0),
            rating_c_mva: self.rating_c_mva.filter(|&rating| rating != 0.0),
            tap: if self.tap == 0.0 { 1.0 } else { self.tap },
            angle_min_deg: self.angle_min_deg.filter(|&angle| !unlimited && angle > -360.0),
            angle_max_deg: self.angle_max_deg.filter(|&angle| !unlimited && angle < 360.0),
            ..self
        }
    }
}
