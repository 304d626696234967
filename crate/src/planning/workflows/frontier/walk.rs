//! The search within one cell: simulated annealing over feasible plans.
//!
//! Blackout size is rugged and not monotone in what is built, so there is no bound to prune by. But
//! the annealer draws its threshold before it looks, and most plans are seen to miss it, and to add
//! nothing to the archive, after a few cascades.

use super::archive::Archive;
use super::cells::archive_of;
use super::effort::evaluations;
use super::scorer::{Score, Scorer, Standing, Wanted};
use super::{Cell, FrontierPoint};
use crate::numeric::random::{self, Random};
use crate::planning::problem::{Choice, Model};
use crate::planning::solve::{Ending, moves};
use crate::planning::{Host, Refusal, refusal};
use crate::study::Plan;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use ts_rs::TS;

const REPORT_EVERY_MS: f64 = 100.0;
/// Keeps the memory of a long walk flat.
const MOST_REMEMBERED_GENES: usize = 1 << 20;

/// These three are in units of each objective's range. The first temperature, which falls to zero:
const TEMPERATURE: f64 = 0.01;
/// The first price of passing a cap:
const PENALTY: f64 = 0.05;
/// The weight of the objectives that are not minimised, which keeps a cell off dominated plans:
const TIE_BREAK: f64 = 0.03;

/// Over a whole walk, that price can move by a factor of e to this power, between these bounds.
const PENALTY_PACE: f64 = 30.0;
const PENALTY_BOUNDS: [f64; 2] = [1e-3, 1e2];

/// How many items a move removes and adds, each as likely as the others.
const MOVES: [(usize, usize); 8] = [(1, 0), (1, 0), (0, 1), (1, 1), (1, 1), (1, 1), (2, 1), (1, 2)];

/// The chance that an addition goes where the last plan's score hints.
const HINT_CHANCE: f64 = 0.4;

/// The chance that a move of a staged plan only changes when one item is built.
const RETIME_CHANCE: f64 = 0.2;

/// A cell, and what its search starts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct CellTask {
    pub cell: Cell,
    /// Its number among the cells of all rounds, which picks its random stream.
    pub number: u32,
    pub points: Vec<FrontierPoint>,
    /// While there are no points: a feasible plan, if one is known.
    pub start: Option<Plan>,
    pub time_limit_ms: f64,
}

/// A cell's search so far. Each progress event is one of these, so a stopped search loses nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct CellResult {
    /// The points that it adds to those it was given.
    pub points: Vec<FrontierPoint>,
    pub evaluations: u32,
    pub ending: Ending,
}

/// Searches one cell. The result depends on the study and the task alone, time allowing.
pub fn search(model: &Model, task: CellTask, host: &mut dyn Host) -> Result<CellResult, Refusal> {
    let model = &*model.for_search();
    let (study, started) = (model.study, host.now_ms());
    let count = study.frontier.objectives.len();
    if task.cell.minimise >= count || task.cell.limits.len() != count {
        return Err(refusal("frontier.objectives", "The cell does not fit the study's objectives."));
    }
    let given = archive_of(&study.frontier, task.points)?;
    let mut walk = Walk {
        model,
        scorer: Scorer::new(model, &task.cell.limits)?,
        archive: given.clone(),
        seen: FxHashMap::default(),
        random: random::stream(study.search.seed, task.number),
        evaluations: 0,
    };
    if given.points.is_empty() {
        if let Some(plan) = &task.start {
            walk.visit(&model.choice_of(plan)?.0, &|_| false);
        }
        walk.visit(&model.space.empty(), &|_| false);
        walk.visit(&moves::fullest(&model.space), &|_| false);
    }
    let mut merit = Merit::new(&task.cell, &walk.archive);
    let nearest = task.cell.nearest(&walk.archive);
    let first = nearest.map(|point| model.choice_of(&walk.archive.points[point].plan)).transpose()?;
    let Some(mut current) = first.and_then(|(choice, _)| walk.visit(&choice, &|_| true)) else {
        return Ok(walk.result(&given, Ending::Finished));
    };

    let budget = evaluations(study, &task.cell);
    let mut reported = f64::NEG_INFINITY;
    for step in 0..budget {
        let now = host.now_ms();
        if now - started >= task.time_limit_ms {
            return Ok(walk.result(&given, Ending::TimeLimit));
        }
        if now - reported > REPORT_EVERY_MS {
            reported = now;
            host.report(&walk.result(&given, Ending::Stopped));
        }
        let temperature = TEMPERATURE * f64::from(budget - step) / f64::from(budget);
        merit.adapt(&current.standing, budget);
        let threshold = merit.of(&current.standing) - temperature * (1.0 - walk.random.random::<f64>()).ln();
        let choice = walk.neighbour(&current);
        if choice != current.choice {
            current = walk.visit(&choice, &|standing| merit.of(standing) <= threshold).unwrap_or(current);
        }
    }
    Ok(walk.result(&given, Ending::Finished))
}

/// A cell's objective and caps as one number, which never falls when a value rises.
struct Merit {
    minimise: usize,
    /// By objective: its range in the archive.
    scales: Vec<f64>,
    /// The price of passing a cap.
    penalty: f64,
}

impl Merit {
    fn new(cell: &Cell, archive: &Archive) -> Self {
        let scales = (0..cell.limits.len()).map(|objective| archive.scale(objective)).collect();
        Self { minimise: cell.minimise, scales, penalty: PENALTY }
    }

    fn of(&self, Standing { values, excess }: &Standing) -> f64 {
        let term = |objective: usize| {
            let weight = if objective == self.minimise { 1.0 } else { TIE_BREAK };
            (weight * values[objective] + self.penalty * excess[objective]) / self.scales[objective]
        };
        (0..values.len()).map(term).sum()
    }

    /// The price falls while the walk is within the caps and rises while it is not, which keeps it
    /// crossing their edge, where the best plans are.
    fn adapt(&mut self, current: &Standing, budget: u32) {
        let is_within = current.excess.iter().all(|&excess| excess == 0.0);
        let pace = PENALTY_PACE / f64::from(budget);
        let factor = f64::exp(if is_within { -pace } else { pace });
        self.penalty = (self.penalty * factor).clamp(PENALTY_BOUNDS[0], PENALTY_BOUNDS[1]);
    }
}

struct Position {
    choice: Choice,
    standing: Standing,
    hints: Vec<usize>,
}

struct Walk<'m> {
    model: &'m Model<'m>,
    scorer: Scorer<'m>,
    archive: Archive,
    /// By plan: a lower bound on its standing, or none if it is infeasible.
    seen: FxHashMap<Choice, Option<Standing>>,
    random: Random,
    evaluations: u32,
}

impl Walk<'_> {
    /// Offers a plan to the archive, and returns it if the walk `accepts` its values.
    fn visit(&mut self, choice: &[u8], accepts: Wanted) -> Option<Position> {
        self.evaluations += 1;
        let score = self.score(choice, accepts)?;
        let standing = self.scorer.standing(&score);
        if !self.archive.covers(&standing.values) {
            let plan = self.model.plan_of(choice, &score.sizes);
            self.archive.offer(FrontierPoint { plan, cost: score.cost, values: standing.values.clone() });
        }
        accepts(&standing).then(|| Position { choice: choice.to_vec(), standing, hints: score.hints })
    }

    /// Scores a plan that the walk accepts or the archive lacks. A walk keeps meeting the same
    /// neighbours, so it remembers what ruled each one out.
    fn score(&mut self, choice: &[u8], accepts: Wanted) -> Option<Score> {
        let wanted = |standing: &Standing| accepts(standing) || !self.archive.covers(&standing.values);
        if self.seen.get(choice).is_some_and(|bound| !bound.as_ref().is_some_and(wanted)) {
            return None;
        }
        let refused = RefCell::new(None);
        let score = self.scorer.score(choice, &|standing| {
            let is_wanted = wanted(standing);
            if !is_wanted {
                refused.replace(Some(standing.clone()));
            }
            is_wanted
        });
        if self.seen.len() * choice.len() > MOST_REMEMBERED_GENES {
            self.seen.clear();
        }
        let bound = score.as_ref().map(|score| self.scorer.standing(score)).or(refused.into_inner());
        self.seen.insert(choice.to_vec(), bound);
        score
    }

    fn neighbour(&mut self, from: &Position) -> Choice {
        let (space, random, mut choice) = (&self.model.space, &mut self.random, from.choice.clone());
        if space.stages > 1 && random.random_bool(RETIME_CHANCE) {
            if let Some(&gene) = moves::built(&choice).choose(random) {
                let shift = random.random_range(1..space.stages) * space.candidates.len();
                moves::reschedule(space, &mut choice, gene, (gene + shift) % space.genes());
            }
            return choice;
        }
        let (removals, additions) = MOVES[random.random_range(0..MOVES.len())];
        for _ in 0..removals {
            if let Some(&gene) = moves::built(&choice).choose(random) {
                moves::remove(space, &mut choice, gene);
            }
        }
        for _ in 0..additions {
            let open: Vec<usize> =
                (0..choice.len()).filter(|&gene| moves::has_room(self.model, &choice, gene)).collect();
            let is_hinted =
                |&gene: &usize| space.of(gene).circuit_line().is_some_and(|line| from.hints.contains(&line));
            let hinted: Vec<usize> = open.iter().copied().filter(is_hinted).collect();
            let pool = if !hinted.is_empty() && random.random_bool(HINT_CHANCE) { hinted } else { open };
            if let Some(&gene) = pool.choose(random) {
                moves::add_new(space, &mut choice, gene, random);
            }
        }
        choice
    }

    fn result(&self, given: &Archive, ending: Ending) -> CellResult {
        let added = self.archive.points.iter().filter(|point| !given.covers(&point.values));
        CellResult { points: added.cloned().collect(), evaluations: self.evaluations, ending }
    }
}
