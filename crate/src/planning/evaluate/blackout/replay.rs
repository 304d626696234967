//! One cascade, step by step, in the user's terms.

use super::names::{Names, Unbuilt, listed, megawatts, read_trigger};
use super::setup::{Setup, is_unrated};
use crate::analysis::Snapshot;
use crate::analysis::cascade::{Disturbance, LossCause, Opening, Simulator, State};
use crate::analysis::word_for;
use crate::network::{BusId, Contingency, GeneratorKind, Grid};
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal};
use crate::study::Physics;
use crate::wording::counted;
use serde::Serialize;
use ts_rs::TS;

/// Smaller losses are counted, but not spoken of.
const LEAST_SPOKEN_MW: f64 = 0.05;

/// A cascade from its trigger to its end.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct CascadeResult {
    pub summary: String,
    /// The trigger, as it was understood.
    pub trip: String,
    pub physics: Physics,
    /// All the load that could be lost. A negative load is an injection, and does not count.
    pub demand_mw: f64,
    pub shed_mw: f64,
    /// The same loss, by cause.
    pub losses: Vec<LostLoad>,
    /// The grid before the trigger.
    pub intact: CascadeStep,
    /// The first is the trigger; each later one is a round of overloads.
    pub steps: Vec<CascadeStep>,
    pub warnings: Vec<String>,
    /// Whether no line has a rating, so that nothing can trip.
    pub unrated: bool,
    pub elapsed_ms: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct LostLoad {
    pub cause: LossCause,
    pub mw: f64,
}

/// Circuits open, and the grid settles.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct CascadeStep {
    /// One entry for each circuit.
    pub tripped: Vec<TrippedCircuit>,
    /// All load lost so far, once the grid has settled.
    pub shed_mw: f64,
    /// What this step added to it.
    pub losses: Vec<LostLoad>,
    /// Islands that still have power.
    pub islands: usize,
    pub sentence: String,
    pub frame: Option<CascadeFrame>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct TrippedCircuit {
    pub from: BusId,
    pub to: BusId,
    pub corridor: usize,
    /// Flow over rating just before it opened.
    pub loading: f64,
}

/// What the diagram needs to draw a step.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct CascadeFrame {
    pub snapshot: Snapshot,
    /// By bus; null where it is dark. When an island splits, its largest part keeps its number.
    pub island: Vec<Option<usize>>,
    /// The corridors that are above their limit.
    pub overloaded: Vec<usize>,
}

/// Runs the study's `cascade.trip` on its plan. For a `picture`, each step has its frame, and
/// circuits that the plan does not build are left out of the trigger, so that plans can share one.
pub fn replay(model: &Model, picture: bool, host: &dyn Host) -> Result<CascadeResult, Refusal> {
    let (started, study) = (host.now_ms(), model.study);
    let setup = Setup::new(model)?;
    let mut simulator = setup.simulator_of_plan()?;
    let unbuilt = if picture { Unbuilt::Skip } else { Unbuilt::Refuse };
    let trigger = read_trigger(&study.cascade.trip, "cascade.trip", study, simulator.grid(), unbuilt)?;
    let mut history = Vec::new();
    if !trigger.is_empty() {
        simulator.disturb(&trigger, &mut |opened, state| history.push((opened.to_vec(), state.clone())));
    }

    let (grid, names) = (simulator.grid(), Names::new(&study.network));
    let mut teller = Teller { model, simulator: &simulator, names: &names, picture, labels: Vec::new() };
    let intact = teller.step(None, &[], simulator.intact(), 0);
    let (mut before, mut steps) = (simulator.intact(), Vec::<CascadeStep>::new());
    for (opened, state) in &history {
        let islands = steps.last().unwrap_or(&intact).islands;
        // What the trigger itself stops is not told again.
        let mut known = before.clone();
        let lost =
            Contingency { name: String::new(), elements: trigger.others.clone() }.lost_generators(grid);
        lost.into_iter().for_each(|(generator, share)| known.stopped[generator] |= share == 1.0);
        let mut step = teller.step(Some(&known), opened, state, islands);
        let opening =
            if steps.is_empty() { teller.trigger(&trigger) } else { teller.overloads(opened, before) };
        step.sentence = format!("{opening} {}", step.sentence);
        steps.push(step);
        before = state;
    }
    let demand_mw = grid.nodes.iter().map(|node| node.pd.max(0.0)).sum::<f64>() * grid.base_mva;
    Ok(CascadeResult {
        summary: summary(&steps, before.shed_mw(grid), demand_mw),
        trip: names.trigger(&trigger, &study.network, grid),
        physics: if study.physics == Physics::Ac { Physics::Ac } else { Physics::Dc },
        demand_mw,
        shed_mw: before.shed_mw(grid),
        losses: losses(grid, None, before),
        intact,
        steps,
        warnings: setup.warnings(&simulator, &names),
        unrated: is_unrated(grid),
        elapsed_ms: host.now_ms() - started,
    })
}

/// An element's word as it reads in a sentence: "unit 2 at bus 3" for `unit:3#2`.
fn spelt_out(word: String) -> String {
    let (kind, place) = word.split_once(':').unwrap_or_default();
    let (place, noun) = match place.split_once('#') {
        Some((place, ordinal)) => (place, format!("{kind} {ordinal}")),
        None => (place, format!("the {kind}")),
    };
    match kind {
        "bus" => format!("bus {place}"),
        "link" => format!("{noun} on {place}"),
        "thermal" | "wind" => format!("a new {kind} unit at bus {place}"),
        _ => format!("{noun} at bus {place}"),
    }
}

fn summary(steps: &[CascadeStep], shed_mw: f64, demand_mw: f64) -> String {
    let spread = match steps {
        [] => return "Nothing has tripped.".into(),
        [_] => "The trigger does not spread".to_string(),
        [_, later @ ..] => {
            let circuits = counted(later.iter().map(|step| step.tripped.len()).sum(), "more circuit");
            format!("The trigger takes {circuits} with it, in {}", counted(later.len(), "round"))
        }
    };
    if shed_mw < LEAST_SPOKEN_MW {
        format!("{spread}. No load is lost.")
    } else if shed_mw > demand_mw - LEAST_SPOKEN_MW {
        format!("{spread}. The blackout is total: all {} are lost.", megawatts(shed_mw))
    } else {
        format!(
            "{spread}. {} are lost, {:.1}% of the demand.",
            megawatts(shed_mw),
            shed_mw / demand_mw * 100.0
        )
    }
}

fn losses(grid: &Grid, before: Option<&State>, now: &State) -> Vec<LostLoad> {
    let added = |cause| now.lost_mw(grid, cause) - before.map_or(0.0, |before| before.lost_mw(grid, cause));
    LossCause::ALL
        .into_iter()
        .map(|cause| LostLoad { cause, mw: added(cause) })
        .filter(|lost| lost.mw > 0.0)
        .collect()
}

/// Turns states into steps.
struct Teller<'a> {
    model: &'a Model<'a>,
    simulator: &'a Simulator<'a>,
    names: &'a Names,
    picture: bool,
    /// By node: its island's number in the last step told.
    labels: Vec<Option<usize>>,
}

impl Teller<'_> {
    fn step(
        &mut self,
        before: Option<&State>,
        opened: &[Opening],
        now: &State,
        islands_before: usize,
    ) -> CascadeStep {
        let grid = self.simulator.grid();
        let islands = self.relabel(now);
        let circuit = |&Opening { line, count }: &Opening| {
            let corridor = &self.model.study.network.corridors[line];
            let loading = before.map_or(0.0, |before| before.flow[line] / grid.lines[line].rating);
            let tripped = TrippedCircuit { from: corridor.from, to: corridor.to, corridor: line, loading };
            std::iter::repeat_n(tripped, count as usize)
        };
        let losses = losses(grid, before, now);
        let overloaded: Vec<usize> = self.simulator.overloaded(now).collect();
        let mut sentences = Vec::new();
        match before {
            None => {
                let served: f64 = (0..grid.nodes.len()).map(|node| now.load(grid, node)).sum();
                sentences.push(format!("The intact grid serves {}.", megawatts(served * grid.base_mva)));
            }
            Some(before) => {
                sentences.extend(
                    (islands > islands_before).then(|| format!("The grid is now in {islands} islands.")),
                );
                sentences.extend(self.stoppages(before, now));
            }
        }
        sentences.extend(
            losses.iter().filter(|lost| lost.mw >= LEAST_SPOKEN_MW).map(|&lost| self.loss(lost, before, now)),
        );
        sentences.push(match overloaded.len() {
            0 if before.is_none() => "Every line is within its rating.".into(),
            0 if islands == 0 => "Nothing is left running.".into(),
            0 => "No line is overloaded, so the cascade ends.".into(),
            1 => format!("Line {} is overloaded.", self.names.line(overloaded[0])),
            count => format!("{count} lines are overloaded."),
        });
        CascadeStep {
            tripped: opened.iter().flat_map(circuit).collect(),
            shed_mw: now.shed_mw(grid),
            losses,
            islands,
            sentence: sentences.join(" "),
            frame: self.picture.then(|| CascadeFrame {
                snapshot: self.simulator.snapshot(now),
                island: grid.node_of_bus.iter().map(|node| self.labels[(*node)?]).collect(),
                overloaded,
            }),
        }
    }

    /// Numbers the islands that have power, largest first, and returns how many there are.
    fn relabel(&mut self, now: &State) -> usize {
        let islands = now.islands(self.simulator.grid());
        let mut members = vec![Vec::new(); islands.count];
        for node in (0..now.vm.len()).filter(|&node| now.vm[node] > 0.0) {
            members[islands.of_node[node]].push(node);
        }
        members.retain(|nodes| !nodes.is_empty());
        members.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
        let earlier = std::mem::replace(&mut self.labels, vec![None; now.vm.len()]);
        let mut fresh = earlier.iter().flatten().max().map_or(0, |last| last + 1);
        let mut taken = vec![false; fresh];
        for nodes in &members {
            let inherited = earlier.get(nodes[0]).copied().flatten();
            let label =
                inherited.filter(|&label| !std::mem::replace(&mut taken[label], true)).unwrap_or_else(|| {
                    fresh += 1;
                    fresh - 1
                });
            nodes.iter().for_each(|&node| self.labels[node] = Some(label));
        }
        members.len()
    }

    fn circuits(&self, &Opening { line, count }: &Opening) -> String {
        let name = self.names.line(line);
        match (count, self.simulator.intact().circuits[line]) {
            (_, 1) => name.to_string(),
            (1, _) => format!("one circuit of {name}"),
            _ => format!("{count} circuits of {name}"),
        }
    }

    fn trigger(&self, Disturbance { trigger, others }: &Disturbance) -> String {
        let opened = trigger.openings.iter().map(|opening| self.circuits(opening)).collect();
        let lost =
            others.iter().filter_map(|&own| word_for(own, &self.model.study.network, self.simulator.grid()));
        let parts = [("takes out", lost.map(spelt_out).collect()), ("opens", opened)];
        let parts = parts
            .into_iter()
            .filter(|part: &(_, Vec<_>)| !part.1.is_empty())
            .map(|(verb, items)| format!("{verb} {}", listed(items)));
        format!("The trigger {}.", parts.collect::<Vec<_>>().join(", and "))
    }

    fn overloads(&self, opened: &[Opening], before: &State) -> String {
        let loading =
            |opening: &Opening| before.flow[opening.line] / self.simulator.grid().lines[opening.line].rating;
        let mut worst_first = opened.to_vec();
        worst_first.sort_by(|a, b| loading(b).total_cmp(&loading(a)));
        let named = |opening: &Opening| {
            let percent = loading(opening) * 100.0;
            format!("{} ({percent:.*}%)", self.circuits(opening), usize::from(percent < 101.0))
        };
        format!("Overload trips {}.", listed(worst_first.iter().map(named).collect()))
    }

    /// Units and links that stopped while their buses stayed lit.
    fn stoppages(&self, before: &State, now: &State) -> Vec<String> {
        let generators = &self.simulator.grid().generators;
        let stopped = |is_link: bool| {
            let all = generators
                .iter()
                .enumerate()
                .filter(|&(index, _)| now.stopped[index] && !before.stopped[index]);
            let of_kind =
                all.filter(|(_, generator)| (generator.kind == GeneratorKind::Converter) == is_link);
            self.buses(of_kind.map(|(_, generator)| generator.node).filter(|&node| now.vm[node] > 0.0))
        };
        let units = stopped(false).map(|buses| format!("Over-frequency trips generation at {buses}."));
        units.into_iter().chain(stopped(true).map(|buses| format!("The link stops at {buses}."))).collect()
    }

    fn loss(&self, LostLoad { cause, mw }: LostLoad, before: Option<&State>, now: &State) -> String {
        let (grid, mw) = (self.simulator.grid(), megawatts(mw));
        match cause {
            LossCause::BeforeTrigger => format!("It cannot serve another {mw}."),
            LossCause::Isolation => {
                let had_load = |node: usize| before.is_some_and(|before| before.load(grid, node) > 0.0);
                let dark =
                    self.buses((0..grid.nodes.len()).filter(|&node| now.vm[node] == 0.0 && had_load(node)));
                format!("Cut off from all generation, {mw} go dark at {}.", dark.unwrap_or_default())
            }
            LossCause::Shortage => format!("For lack of generation, {mw} are shed."),
            LossCause::UnderFrequency => format!("Under-frequency relays shed {mw}."),
            LossCause::UnderVoltage => format!("Under-voltage relays shed {mw}."),
            LossCause::Collapse => format!("The flow has no solution until {mw} are shed."),
            LossCause::Operator => format!("The operator redispatches, and has to shed {mw}."),
        }
    }

    /// "bus 4" or "buses 4 and 6". None for no nodes.
    fn buses(&self, nodes: impl Iterator<Item = usize>) -> Option<String> {
        let mut buses: Vec<BusId> = nodes.map(|node| self.simulator.grid().nodes[node].bus).collect();
        buses.sort_by_key(|bus| bus.0);
        buses.dedup();
        let noun = if buses.len() == 1 { "bus" } else { "buses" };
        (!buses.is_empty())
            .then(|| format!("{noun} {}", listed(buses.iter().map(BusId::to_string).collect())))
    }
}
