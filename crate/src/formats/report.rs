//! What an import read, assumed and left out, and what looks wrong.

use crate::network::{BusId, BusKind, Corridor, Grid, Link, Network};
use crate::study::Study;
use crate::wording::counted;
use serde::Serialize;
use std::fmt::Display;
use ts_rs::TS;

/// No real line or transformer has this reactance in p.u. on 100 MVA as a network's median.
const OHMS_SUSPECTED_FROM: f64 = 3.0;
/// Below this voltage, large per-unit impedances are usual.
const TRANSMISSION_KV: f64 = 50.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum SourceFormat {
    #[default]
    Builtin,
    Study,
    Link,
    Matpower,
    PsseRaw,
    Tables,
}

/// Each list holds whole sentences.
#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
pub struct ImportReport {
    pub format: SourceFormat,
    /// The tool whose own tables these are, such as `PyPSA`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub tool: Option<String>,
    pub read: Vec<String>,
    pub assumed: Vec<String>,
    pub left_out: Vec<String>,
    /// What looks wrong.
    pub warnings: Vec<String>,
}

/// The first few items, and how many more there are.
pub(super) fn listed<T: Display>(items: &[T]) -> String {
    first_of(items, 8)
}

/// As many as any real table has columns.
pub(super) fn all_listed<T: Display>(items: &[T]) -> String {
    first_of(items, 80)
}

fn first_of<T: Display>(items: &[T], most: usize) -> String {
    let shown = items.iter().take(most).map(T::to_string).collect::<Vec<_>>().join(", ");
    if items.len() > most { format!("{shown} and {} more", items.len() - most) } else { shown }
}

/// All that was assumed or left out and can change a study's results: what the study has kept, and what its
/// network shows as it stands now.
pub fn assumptions(study: &Study) -> Vec<String> {
    let mut now = ImportReport::default();
    now.survey_doubts(&study.network);
    if study.economics.operating_cost {
        now.survey_costs(&study.network);
    }
    let fresh = now.warnings.into_iter().chain(now.assumed).filter(|note| !study.assumptions.contains(note));
    study.assumptions.iter().cloned().chain(fresh).collect()
}

impl ImportReport {
    pub(super) fn new(format: SourceFormat) -> Self {
        Self { format, ..Self::default() }
    }

    /// Adds what the network itself shows, whatever its format.
    pub(super) fn survey(&mut self, network: &Network) {
        self.count(network);
        self.survey_costs(network);
        self.survey_ties(network);
        self.survey_doubts(network);
        if let Ok(grid) = Grid::new(network) {
            self.survey_supply(&grid);
        }
    }

    fn count(&mut self, network: &Network) {
        let circuits = |c: &Corridor| c.existing as usize;
        let mut parts = vec![
            counted(network.buses.len(), "bus"),
            counted(network.corridors.iter().map(circuits).sum(), "circuit"),
            counted(network.corridors.iter().map(|c| c.max_new as usize).sum(), "candidate circuit"),
            counted(network.units.len(), "unit"),
        ];
        parts.extend((!network.links.is_empty()).then(|| counted(network.links.len(), "controllable link")));
        self.read.insert(0, format!("{}, on a base of {} MVA.", parts.join(", "), network.base_mva));

        let idle = [
            (network.buses.iter().filter(|bus| bus.kind == BusKind::Isolated).count(), "bus"),
            (network.corridors.iter().filter(|c| !c.in_service).map(circuits).sum(), "circuit"),
            (network.units.iter().filter(|unit| !unit.in_service).count(), "unit"),
            (network.links.iter().filter(|link| !link.in_service).count(), "link"),
        ];
        let idle: Vec<_> =
            idle.into_iter().filter(|idle| idle.0 > 0).map(|(n, noun)| counted(n, noun)).collect();
        if !idle.is_empty() {
            self.left_out.push(format!("Out of service, and kept for export: {}.", idle.join(", ")));
        }
    }

    fn survey_costs(&mut self, network: &Network) {
        if network.units.iter().all(|unit| unit.cost.is_none()) && !network.units.is_empty() {
            self.assumed.push("No unit has a running cost, so generation is free.".into());
        }
    }

    fn survey_ties(&mut self, network: &Network) {
        let ties = network.corridors.iter().filter(|c| c.in_service && c.is_tie());
        let ties: Vec<String> = ties.map(Corridor::label).collect();
        if !ties.is_empty() {
            self.assumed.push(format!(
                "A branch without impedance holds its ends at one voltage: {}.",
                listed(&ties)
            ));
        }
    }

    /// What can change a result, and is not the reader's doing.
    fn survey_doubts(&mut self, network: &Network) {
        if network.hour_count() > 1 {
            self.assumed.push(format!(
                "The profiles have {} hours, and a check or a plan covers them all. A study of one state, such as \
                 a power flow, takes hour {}, which has the most demand.",
                network.hour_count(),
                network.peak_hour() + 1
            ));
        }
        let live: Vec<&Corridor> = network.corridors.iter().filter(|c| c.in_service).collect();
        let labels = |test: fn(&Corridor) -> bool| -> Vec<String> {
            live.iter().filter(|c| test(c)).map(|c| c.label()).collect()
        };
        let unrated = labels(|c| c.rating_mva.is_none() && !c.is_tie() && !c.breaker);
        if !unrated.is_empty() && live.iter().all(|c| c.rating_mva.is_none()) {
            self.warnings.push("No branch has a rating, so none can be overloaded.".into());
        } else if !unrated.is_empty() {
            self.warnings.push(format!("No rating, and so no limit, on {}.", listed(&unrated)));
        }
        let free = labels(|c| c.max_new > 0 && c.cost == 0.0);
        if !free.is_empty() {
            self.warnings.push(format!("New circuits cost nothing on {}.", listed(&free)));
        }
        let gains = |link: &&Link| {
            let least_mw = link.pmin_mw.unwrap_or(f64::NEG_INFINITY).min(link.p_mw);
            link.in_service && link.loss_share > 0.0 && least_mw < 0.0
        };
        let reversible: Vec<_> =
            network.links.iter().filter(gains).map(|link| format!("{}-{}", link.from, link.to)).collect();
        if !reversible.is_empty() {
            self.warnings.push(format!(
                "Link {} makes energy when it runs backwards, since its losses are a share of the power sent forwards, \
                 as in MATPOWER. For true losses, give it one link each way, each with a minimum of 0.",
                listed(&reversible)
            ));
        }
        let mut reactances: Vec<f64> = live.iter().map(|c| c.x_pu.abs() * 100.0 / network.base_mva).collect();
        reactances.sort_by(f64::total_cmp);
        let highest_kv = network.buses.iter().map(|bus| bus.base_kv).fold(0.0, f64::max);
        let demand: f64 = network.buses.iter().map(|bus| bus.pd_mw).sum();
        let transmission = highest_kv >= TRANSMISSION_KV || demand > 100.0;
        if transmission && reactances.get(reactances.len() / 2).is_some_and(|&x| x > OHMS_SUSPECTED_FROM) {
            self.warnings
                .push("The reactances are too large for per unit. Are they in ohms or per cent?".into());
        }
    }

    fn survey_supply(&mut self, grid: &Grid) {
        let islands = grid.islands();
        let (mut fed, mut has_unit) = (vec![false; islands.count], vec![false; grid.nodes.len()]);
        for generator in &grid.generators {
            (fed[islands.of_node[generator.node]], has_unit[generator.node]) = (true, true);
        }
        let buses = |test: &dyn Fn(usize) -> bool| -> Vec<BusId> {
            (0..grid.nodes.len()).filter(|&node| test(node)).map(|node| grid.nodes[node].bus).collect()
        };
        if islands.count > 1 {
            let mut sizes = vec![0; islands.count];
            islands.of_node.iter().for_each(|&island| sizes[island] += 1);
            let largest = (0..islands.count).rev().max_by_key(|&island| sizes[island]);
            let apart = listed(&buses(&|node| Some(islands.of_node[node]) != largest));
            self.warnings.push(format!(
                "The network is in {} islands. Apart from the largest: bus {apart}.",
                islands.count
            ));
        }
        let dark = buses(&|node| grid.nodes[node].pd > 0.0 && !fed[islands.of_node[node]]);
        if !dark.is_empty() {
            self.warnings.push(format!("No unit can reach the demand at bus {}.", listed(&dark)));
        }
        let demand = grid.nodes.iter().map(|node| node.pd).sum::<f64>() * grid.base_mva;
        let units = grid.generators.iter().filter(|generator| generator.unit.is_some());
        let capacity = units.map(|generator| generator.pmax).sum::<f64>() * grid.base_mva;
        if demand > capacity + 1e-6 {
            self.warnings.push(format!(
                "Demand, {demand:.1} MW, is above generating capacity, {:.1} MW.",
                capacity + 0.0
            ));
        }
        if buses(&|node| grid.nodes[node].kind == BusKind::Slack && has_unit[node]).is_empty() {
            self.warnings.push("No slack bus has a unit in service, so a power flow chooses another.".into());
        }
        let unheld = buses(&|node| grid.nodes[node].kind == BusKind::Voltage && !has_unit[node]);
        if !unheld.is_empty() {
            self.assumed.push(format!(
                "With no unit in service to hold its voltage, bus {} is a load bus.",
                listed(&unheld)
            ));
        }
    }
}
