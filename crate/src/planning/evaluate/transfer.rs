//! Transfer capability: how much more power can go from one set of buses to another before a limit binds.

use super::base_case::BaseCase;
use crate::analysis::flow::OutageFlows;
use crate::analysis::{OperatingPoint, Outage};
use crate::network::{BusId, Grid, Network};
use crate::planning::problem::{Model, Purpose};
use crate::planning::{Refusal, refusal};
use crate::study::{Criteria, Physics, Study};
use crate::wording::{counted, rounded};
use serde::Serialize;
use std::borrow::Cow;
use ts_rs::TS;

/// A transfer is found to within this, in p.u.
const PRECISION: f64 = 1e-6;

/// The least transfer by which a limit's response can be told from rounding.
const NEAR_REST: f64 = 1e-4;

/// A limit that is broken with no transfer binds only if it takes more than this share of one, as is the usual practice.
const LEAST_FACTOR: f64 = 0.03;

/// A limit may be passed by this much, in p.u., as the base case is exact to no less.
const ROUNDING: f64 = 1e-7;
const AC_ROUNDING: f64 = 1e-5;

#[derive(Clone, Debug, Serialize, TS)]
pub struct TransferResult {
    pub summary: String,
    pub notes: Vec<String>,
    /// What the sending buses make beyond their own demand in the base case.
    pub base_export_mw: f64,
    pub intact: TransferLimit,
    /// Under the contingencies too. Null if the study has none.
    pub secure: Option<TransferLimit>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct TransferLimit {
    /// On top of the base case. Negative if that already sends too much.
    pub incremental_mw: f64,
    /// With the base case's export.
    pub total_mw: f64,
    pub limited_by: TransferBound,
    /// The element that limits it, if one does.
    pub corridor: Option<usize>,
    pub bus: Option<BusId>,
    /// The contingency under which it does. Null for the intact grid.
    pub contingency: Option<String>,
    /// All that as a clause, such as "the rating of 3-5 with one circuit of 1-5 out".
    pub cause: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum TransferBound {
    /// The sending units are at their Pmax.
    Generation,
    Rating,
    Angle,
    Voltage,
    /// The power flow no longer converges.
    Divergence,
}

/// A bound, with its line or its node.
type Breach = (TransferBound, usize);

/// The capability of a study's own plan. Each side is a list of buses, areas and zones, such as `1,2,area:3`.
pub fn transfer_capability(study: &Study, from: &str, to: &str) -> Result<TransferResult, Refusal> {
    let criteria = Criteria { voltage_pu: study.criteria.voltage_pu, ..study.criteria.security_alone() };
    let intact = Study {
        criteria: Criteria { accept_existing: false, ..criteria.without_contingencies() },
        ..study.clone()
    };
    let (model, intact) = (Model::new(study)?, Model { purpose: Purpose::Dispatch, ..Model::new(&intact)? });
    let sides = [
        nodes_of(from, "from", &study.network, model.grid())?,
        nodes_of(to, "to", &study.network, model.grid())?,
    ];
    let base = BaseCase::solve(&intact)?;
    let (mut grid, point) = base.flow_grid().ok_or_else(|| {
        refusal("plan", "The base case could not be solved, so no transfer can start from it.")
    })?;
    grid.contingencies = model.grid().contingencies.clone();
    review(&grid, &sides)?;
    let units = sides.each_ref().map(|side| {
        (0..grid.generators.len())
            .filter(|&own| grid.generators[own].is_unit() && side.contains(&grid.generators[own].node))
            .collect()
    });
    let flows = OutageFlows::new(&grid, study.physics, true, &model.security.emergency);
    let mut search =
        Search { grid: &grid, point, sinks: &sides[1], units, flows, is_ac: study.physics == Physics::Ac };

    let export =
        grid.generators.iter().filter(|own| sides[0].contains(&own.node)).map(|own| own.p).sum::<f64>()
            - sides[0].iter().map(|&node| grid.nodes[node].pd).sum::<f64>();
    let describe = |found: Found| found.describe(&model, export);
    let alone = search.lower(
        Found {
            transfer: search.headroom(),
            outage: None,
            breach: (TransferBound::Generation, 0),
            is_hopeless: false,
        },
        &[None],
    );
    let states: Vec<Option<Outage>> =
        model.situation_of(&study.plan)?.outages.into_iter().map(Some).chain([None]).collect();
    let (intact, secure) =
        (describe(alone), (states.len() > 1).then(|| describe(search.lower(alone, &states))));
    let sentence = |own: &TransferLimit| {
        format!(
            "{} MW {}, {} MW in all, limited by {}",
            rounded(own.incremental_mw.abs()),
            if own.incremental_mw < 0.0 { "less than now" } else { "more" },
            rounded(own.total_mw),
            own.cause
        )
    };
    let secured = secure.iter().map(|own| {
        format!(
            " Through {} with no redispatch, it can send {}.",
            counted(states.len() - 1, "outage"),
            sentence(own)
        )
    });
    Ok(TransferResult {
        summary: format!("Intact, the grid can send {}.{}", sentence(&intact), secured.collect::<String>()),
        notes: base.notes(),
        base_export_mw: export * grid.base_mva,
        intact,
        secure,
    })
}

/// The nodes that a list such as `1,2,area:3` names.
fn nodes_of(text: &str, side: &str, network: &Network, grid: &Grid) -> Result<Vec<usize>, Refusal> {
    let mut nodes = Vec::new();
    for word in text.split(|own: char| own == ',' || own.is_whitespace()).filter(|word| !word.is_empty()) {
        let (kind, number) = word.split_once(':').unwrap_or(("bus", word));
        let kind = ["bus", "area", "zone"].iter().position(|own| own.eq_ignore_ascii_case(kind));
        let Some((kind, number)) = kind.zip(number.parse::<u32>().ok()) else {
            return Err(refusal(
                side,
                format!(
                    "Cannot read \"{word}\". Write buses, areas or zones, such as 1,2 or area:3 or zone:4."
                ),
            ));
        };
        let named = network
            .buses
            .iter()
            .zip(&grid.node_of_bus)
            .filter(|(bus, _)| [bus.id.0, bus.area, bus.zone][kind] == number);
        let before = nodes.len();
        nodes.extend(named.filter_map(|own| *own.1));
        if nodes.len() == before {
            return Err(refusal(side, format!("\"{word}\" names no bus that is in service.")));
        }
    }
    nodes.sort_unstable();
    nodes.dedup();
    if nodes.is_empty() {
        Err(refusal(side, format!("Name the buses that the transfer goes {side}.")))
    } else {
        Ok(nodes)
    }
}

fn review(grid: &Grid, [sources, sinks]: &[Vec<usize>; 2]) -> Result<(), Refusal> {
    let (islands, bus) = (grid.islands(), |node: usize| grid.nodes[node].bus);
    if let Some(&both) = sources.iter().find(|node| sinks.contains(node)) {
        return Err(refusal("to", format!("Bus {} is on both sides of the transfer.", bus(both))));
    }
    match sources.iter().chain(sinks).find(|&&node| islands.of_node[node] != islands.of_node[sources[0]]) {
        Some(&apart) => Err(refusal(
            "to",
            format!(
                "No circuits join buses {} and {}, so nothing can be sent between them.",
                bus(sources[0]),
                bus(apart)
            ),
        )),
        None => Ok(()),
    }
}

/// The largest transfer that is not yet ruled out, and what rules out more.
#[derive(Clone, Copy)]
struct Found {
    transfer: f64,
    outage: Option<Outage>,
    breach: Breach,
    /// Whether even the least that can be sent breaks it.
    is_hopeless: bool,
}

struct Search<'a> {
    grid: &'a Grid,
    point: &'a OperatingPoint,
    sinks: &'a [usize],
    /// Of the sending side, and of the receiving one.
    units: [Vec<usize>; 2],
    flows: OutageFlows<'a>,
    is_ac: bool,
}

impl Search<'_> {
    /// A unit without a Pmax is taken to have room for all the grid's demand and all its ratings.
    fn headroom(&self) -> f64 {
        let ratings = self
            .grid
            .lines
            .iter()
            .map(|line| f64::from(line.circuits) * line.rating)
            .filter(|own| own.is_finite());
        let most: f64 = ratings.chain(self.grid.nodes.iter().map(|node| node.pd.abs())).sum();
        self.units[0]
            .iter()
            .map(|&own| &self.grid.generators[own])
            .fold(0.0, |sum, own| sum + (own.pmax - own.p).clamp(0.0, most))
    }

    /// The sending units rise by their room. The receiving units fall by theirs, and then the demand there grows.
    fn sending(&self, transfer: f64) -> Grid {
        let mut grid = self.grid.clone();
        let mut outputs: Vec<f64> = grid.generators.iter().map(|own| own.p).collect();
        for (units, lack) in self.units.iter().zip([transfer, -transfer]) {
            grid.share_by_room(&mut outputs, units.iter().copied(), lack);
        }
        let left: f64 = grid
            .generators
            .iter_mut()
            .zip(outputs)
            .map(|(own, p)| p - std::mem::replace(&mut own.p, p))
            .sum();
        let demand: f64 = self.sinks.iter().map(|&node| grid.nodes[node].pd.max(0.0)).sum();
        for node in self.sinks.iter().filter(|_| left.abs() > PRECISION / 1e3) {
            let node = &mut grid.nodes[*node];
            match demand > 0.0 {
                true if node.pd > 0.0 => {
                    [node.pd, node.qd] = [node.pd, node.qd].map(|own| own * (1.0 + left / demand))
                }
                true => {}
                false => node.pd += left / self.sinks.len() as f64,
            }
        }
        grid
    }

    /// Each limit of a state, with how far it is passed. None if the flow diverges.
    fn excesses(&mut self, transfer: f64, outage: Option<Outage>) -> Option<Vec<(Breach, f64)>> {
        let sending = self.sending(transfer);
        let (grid, point) = match outage {
            None => (Cow::Borrowed(&sending), self.flows.solve(&sending, Some(self.point))?),
            Some(outage) => {
                let (grid, point) = self.flows.after(&sending, self.point, outage, true);
                (grid, point?)
            }
        };
        let mut all = Vec::new();
        for (index, line) in grid.lines.iter().enumerate().filter(|(_, line)| line.is_closed()) {
            let (angle, circuits) = (point.va[line.from] - point.va[line.to], f64::from(line.circuits));
            all.push((
                (TransferBound::Rating, index),
                circuits * (point.flows[index].magnitude() - line.rating),
            ));
            all.push((
                (TransferBound::Angle, index),
                circuits * line.susceptance().abs() * (angle - line.angle_max).max(line.angle_min - angle),
            ));
        }
        for (index, (node, &vm)) in grid.nodes.iter().zip(&point.vm).enumerate().filter(|_| self.is_ac) {
            all.push((
                (TransferBound::Voltage, index),
                if vm > 0.0 { (node.vmin - vm).max(vm - node.vmax) } else { -1.0 },
            ));
        }
        Some(all)
    }

    /// The limit that a transfer breaks most in a state, and whether that is broken `at_rest` too. One that is, or that a
    /// transfer the other way breaks, counts only if sending more makes it enough worse.
    fn breach(
        &mut self,
        transfer: f64,
        outage: Option<Outage>,
        at_rest: &mut Option<Vec<(Breach, f64)>>,
    ) -> Option<(Breach, bool)> {
        let rounding = if self.is_ac { AC_ROUNDING } else { ROUNDING };
        let Some(all) = self.excesses(transfer, outage) else {
            return (transfer > 0.0).then_some(((TransferBound::Divergence, 0), false));
        };
        if all.iter().all(|own| own.1 <= rounding) {
            return None;
        }
        let at_rest = at_rest.get_or_insert_with(|| self.excesses(0.0, outage).unwrap_or_default());
        let before = |index: usize| at_rest.get(index).map_or(0.0, |own| own.1);
        let counts = |&(index, &((bound, _), excess)): &(usize, &(Breach, f64))| {
            // A voltage moves far less than a flow does.
            let least = LEAST_FACTOR * if bound == TransferBound::Voltage { LEAST_FACTOR } else { 1.0 };
            excess > rounding
                && (transfer > 0.0 && before(index) <= rounding
                    || (excess - before(index)) / transfer > least)
        };
        let worst = all.iter().enumerate().filter(counts).max_by(|a, b| a.1.1.total_cmp(&b.1.1));
        worst.map(|(index, own)| (own.0, before(index) > rounding))
    }

    /// Lowers a transfer until all these states carry it, or the sending units can fall no further: each state that does not is bisected.
    fn lower(&mut self, mut found: Found, states: &[Option<Outage>]) -> Found {
        let (floor, mut passed) = (-self.footroom(), 0);
        for &outage in states.iter().cycle() {
            if passed == states.len() || found.is_hopeless {
                break;
            }
            passed += 1;
            let (at_rest, tried) =
                (&mut None, if found.transfer == 0.0 { -NEAR_REST } else { found.transfer });
            let Some(mut breach) = self.breach(tried, outage, at_rest) else { continue };
            let [mut low, mut high] = [if tried > 0.0 { 0.0 } else { floor }, tried];
            loop {
                while high - low > PRECISION {
                    let middle = (low + high) / 2.0;
                    match self.breach(middle, outage, at_rest) {
                        Some(own) => (high, breach) = (middle, own),
                        None => low = middle,
                    }
                }
                if low != 0.0 || high <= 0.0 || !breach.1 {
                    break;
                }
                [low, high] = [floor, 0.0];
            }
            (found, passed) =
                (Found { transfer: low, outage, breach: breach.0, is_hopeless: low == floor && breach.1 }, 1);
        }
        found
    }

    /// How far the sending units can fall.
    fn footroom(&self) -> f64 {
        self.units[0]
            .iter()
            .map(|&own| &self.grid.generators[own])
            .fold(0.0, |sum, own| sum + (own.p - own.pmin.max(0.0)).max(0.0))
    }
}

impl Found {
    fn describe(self, model: &Model, export: f64) -> TransferLimit {
        let ((limited_by, place), grid) = (self.breach, model.grid());
        let corridor = matches!(limited_by, TransferBound::Rating | TransferBound::Angle).then_some(place);
        let bus = (limited_by == TransferBound::Voltage).then(|| grid.nodes[place].bus);
        let element = match limited_by {
            TransferBound::Generation => "the sending units' capacity".into(),
            TransferBound::Rating => format!("the rating of {}", model.study.network.corridor_name(place)),
            TransferBound::Angle => format!("the angle across {}", model.study.network.corridor_name(place)),
            TransferBound::Voltage => format!("the voltage at bus {}", grid.nodes[place].bus),
            TransferBound::Divergence => "a power flow that does not converge".into(),
        };
        let contingency = self.outage.map(|own| model.describe_outage(own));
        let cause = contingency.iter().fold(element, |element, own| format!("{element} with {own} out"));
        let cause = if self.is_hopeless { format!("{cause}, which is broken even then") } else { cause };
        let [incremental_mw, total_mw] =
            [self.transfer, self.transfer + export].map(|power| power * grid.base_mva);
        TransferLimit { incremental_mw, total_mw, limited_by, corridor, bus, contingency, cause }
    }
}
