//! Repair under AC physics, whose assessments are slow: a short tree search, led by the multipliers of the
//! state that failed and bounded by the cutoff. Most plans that it tries are refused by one state, in one solve.

use super::destroy::Partial;
use super::improve::highest_first;
use super::repair::{Bias, Effort, Patience, Repair};
use super::{Search, Solution};
use crate::planning::evaluate::{Assessment, Cutoff};
use crate::planning::problem::tolerance::is_within;
use crate::planning::problem::{Choice, Model, Place};
use crate::planning::solve::{moves, prices};

/// The additions that a repair tries from each plan.
const BRANCHES: usize = 3;

/// The assessments that a repair may make for each device removed.
const NODES_PER_DEVICE: usize = 6;

/// The share of the running cost that a repair hopes to save, and so may spend on equipment.
const RUNNING_SAVED: f64 = 0.03;

/// The share of a new circuit's relief that other equipment on its line promises. It draws flow onto
/// the line, which helps only where the line has room.
const INDIRECT_RELIEF: f64 = 0.2;

/// A search ends after this many rounds without gain, for each device of the incumbent.
const PATIENCE: f64 = 28.0;

/// Patience falls in step with buses times periods beyond this size, but by no more than this factor.
const QUICK_SIZE: f64 = 45.0;
const MOST_SLOWNESS: f64 = 7.0;

/// A plan that earns more rounds than this has rivals that no small change leads to. Its rounds are shared among
/// several runs. For a smaller plan, a new start costs more than it finds.
const MOST_ROUNDS: usize = 450;
const RUNS: usize = 4;

/// Further tries at a first plan, when adding what relieves most has failed.
const ATTEMPTS: u32 = 12;

/// A step of the hill climb must leave no more than this share of the violation.
const CLIMB_STEP: f64 = 0.999;

/// The additions that the hill climb tries in place of each item.
const CLIMB_SWAPS: usize = 5;

/// How much chance disturbs the picks: of a first plan at least, of the hill climb, and of a further try.
const FIRST_SPREAD: f64 = 0.1;
const CLIMB_SPREAD: f64 = 0.5;
const RETRY_SPREAD: f64 = 1.0;

pub struct TreeRepair {
    /// By gene: the least that one more device costs.
    least_prices: Vec<f64>,
    /// The price by which an item ranks if it costs nothing until it is sized, or has a circuit to stand on.
    nominal_price: f64,
    /// Rounds of patience for each device.
    patience: f64,
}

/// What bounds one repair.
struct Scope<'b> {
    /// The whole cost to stay under, and the part of it that equipment may take.
    cost: f64,
    equipment: f64,
    /// Genes that may not grow.
    banned: Vec<usize>,
    /// By item: multiplies its price.
    factors: &'b [f64],
    spread: f64,
    /// Assessments left.
    nodes: usize,
}

impl<'b> Scope<'b> {
    fn unbounded(factors: &'b [f64], spread: f64) -> Self {
        Self { cost: f64::INFINITY, equipment: f64::INFINITY, banned: Vec::new(), factors, spread, nodes: 0 }
    }
}

impl Repair for TreeRepair {
    type Tactics = ();

    fn new(model: &Model) -> Self {
        let least_prices = prices::least(model);
        let cheapest = least_prices.iter().copied().filter(|&price| price > 0.0).reduce(f64::min);
        let periods = model.stages[0].days.period_count();
        let slowness = ((periods * model.grid().nodes.len()) as f64 / QUICK_SIZE).clamp(1.0, MOST_SLOWNESS);
        Self { least_prices, nominal_price: 0.5 * cheapest.unwrap_or(1.0), patience: PATIENCE / slowness }
    }

    fn effort(model: &Model) -> Effort {
        // Where shedding has a price no plan fails, so every swap would be blind, and each solves all states.
        let may_shed = model.study.economics.shedding_dollars_per_mwh.is_some();
        Effort {
            temperature: 0.225,
            most_destroyed: 3,
            force_chance: 0.2,
            descent_margin: None,
            swaps_by_relief: 2,
            swaps_at_random: if may_shed { 0 } else { 2 },
            steepest: false,
        }
    }

    fn patience(search: &Search<Self>, incumbent: &[u8]) -> Patience {
        let devices = moves::devices(&search.model.space, incumbent);
        match (search.repair.patience * (devices + 1) as f64) as usize {
            // A budget of evaluations is spent in full.
            _ if search.model.study.search.evaluations.is_some() => Patience { rounds: usize::MAX, runs: 1 },
            rounds @ ..=MOST_ROUNDS => Patience { rounds, runs: 1 },
            rounds => Patience { rounds: rounds / RUNS, runs: RUNS },
        }
    }

    fn draw_tactics(_: &mut Search<Self>) {}

    /// The better of the start and the empty plan once repaired, or else any feasible plan that can be found.
    fn first_plan(search: &mut Search<Self>, start: Option<Choice>, bias: &Bias<Self>) -> Option<Solution> {
        let (space, mut best) = (&search.model.space, None::<Solution>);
        for choice in start.iter().cloned().chain([space.empty()]) {
            if let Some(found) = Self::construct(search, choice, bias) {
                let found = search.prune(found, 0.0, None);
                best = best.filter(|best| best.cost() <= found.to_match()).or(Some(found));
            }
        }
        let mut start = start;
        for attempt in 0..ATTEMPTS {
            if best.is_some() || search.is_over() {
                break;
            }
            best = match attempt % 3 {
                0 => search.climb(start.take().unwrap_or_else(|| space.empty()), bias),
                1 if attempt == 1 => search.climb(moves::fullest(space), bias),
                _ => search.add_greedily(space.empty(), &Scope::unbounded(&bias.factors, RETRY_SPREAD)),
            };
        }
        best
    }

    fn construct(search: &mut Search<Self>, choice: Choice, bias: &Bias<Self>) -> Option<Solution> {
        search.add_greedily(choice, &Scope::unbounded(&bias.factors, bias.spread.max(FIRST_SPREAD)))
    }

    fn repair(
        search: &mut Search<Self>,
        partial: Partial,
        bias: Bias<Self>,
        cutoff: f64,
    ) -> Option<Solution> {
        let running = partial.from.assessment.cost.operation;
        let mut scope = Scope {
            cost: cutoff,
            equipment: cutoff - (running - RUNNING_SAVED * running.abs()),
            // With nothing banned, the search would mostly find the plan that it came from.
            banned: partial.removed.first().into_iter().chain(&partial.shunned).copied().collect(),
            factors: &bias.factors,
            spread: 0.0,
            nodes: NODES_PER_DEVICE * (1 + partial.removed.len()),
        };
        search.branch(partial.choice, &mut scope)
    }

    fn relief(model: &Model, assessment: &Assessment, item: usize) -> Option<f64> {
        (assessment.violation > 0.0).then(|| relief(model, assessment, item))
    }

    fn most_saving(search: &Search<Self>, plan: &Solution) -> f64 {
        plan.cost() - search.model.least_cost(&plan.choice).total
    }
}

impl Search<'_, '_, TreeRepair> {
    fn solution(&mut self, choice: Choice, cutoff: Cutoff) -> Solution {
        Solution { assessment: self.assess(&choice, cutoff), choice }
    }

    fn with_one_more(&mut self, choice: &[u8], gene: usize) -> Option<Choice> {
        let mut more = choice.to_vec();
        moves::add(self.model, &mut more, gene, &mut self.trial.random).then_some(more)
    }

    /// Adds whatever relieves most for its price, until the plan is feasible.
    fn add_greedily(&mut self, mut choice: Choice, scope: &Scope) -> Option<Solution> {
        let budget = self.model.study.criteria.budget;
        while !self.is_over() {
            let plan = self.solution(choice, Cutoff::feasible_within(scope.cost));
            if plan.assessment.is_feasible() {
                return Some(plan);
            }
            if budget.is_some_and(|budget| !is_within(plan.assessment.cost.investment, budget)) {
                break;
            }
            let gene = *self.additions(&plan, scope).first()?;
            choice = self.with_one_more(&plan.choice, gene)?;
        }
        None
    }

    /// Depth first, through the most promising additions that still fit.
    fn branch(&mut self, choice: Choice, scope: &mut Scope) -> Option<Solution> {
        scope.nodes = scope.nodes.checked_sub(1).filter(|_| !self.is_over())?;
        let plan = self.solution(choice, Cutoff::feasible_within(scope.cost));
        let additions = if plan.assessment.violation > 0.0 {
            self.additions(&plan, scope)
        } else if plan.assessment.is_feasible() && plan.cost() <= scope.cost {
            return Some(plan);
        } else {
            // It works, but costs too much to run.
            let paying = self.paying(&plan, Some((plan.cost() - scope.cost).max(0.0)));
            paying.into_iter().filter(|gene| !scope.banned.contains(gene)).take(BRANCHES - 1).collect()
        };
        additions.into_iter().take(BRANCHES).find_map(|gene| {
            let more = self.with_one_more(&plan.choice, gene)?;
            self.branch(more, scope)
        })
    }

    /// Lowers the whole violation by single changes. Slow, but it needs no estimates and can take items away.
    fn climb(&mut self, start: Choice, bias: &Bias<TreeRepair>) -> Option<Solution> {
        let (space, scope) = (&self.model.space, Scope::unbounded(&bias.factors, CLIMB_SPREAD));
        let mut current = self.solution(start, Cutoff::NONE);
        while !current.assessment.is_feasible() {
            let (built, additions) =
                (self.dearest_first(&current.choice, 0.0, None), self.additions(&current, &scope));
            let without = |gene: usize| {
                let mut less = current.choice.clone();
                moves::remove(space, &mut less, gene);
                less
            };
            let adding = additions.iter().map(|&gene| (current.choice.clone(), Some(gene)));
            let removing = built.iter().map(|&gene| (without(gene), None));
            let retyping = built.iter().flat_map(|&gene| moves::retyped(space, &current.choice, gene));
            let swapping = built.iter().flat_map(|&out| {
                additions.iter().take(CLIMB_SWAPS).map(move |&gene| (without(out), Some(gene)))
            });
            let cutoff = Cutoff { violation: CLIMB_STEP * current.assessment.violation, ..Cutoff::NONE };
            let mut steps = adding.chain(removing).chain(retyping.map(|other| (other, None))).chain(swapping);
            let next = loop {
                let (choice, addition) = steps.next().filter(|_| !self.is_over())?;
                let more = addition.and_then(|gene| self.with_one_more(&choice, gene));
                let next = self.solution(more.unwrap_or(choice), cutoff);
                if !next.assessment.misses(cutoff) {
                    break next;
                }
            };
            drop(steps);
            current = next;
        }
        Some(current)
    }

    /// The genes of the stage that failed which can grow within the scope, most promising first.
    fn additions(&mut self, plan: &Solution, scope: &Scope) -> Vec<usize> {
        let (model, assessment, items) = (self.model, &plan.assessment, self.items());
        let room = scope.equipment - model.least_cost(&plan.choice).equipment();
        let mut scored = Vec::new();
        for item in 0..items {
            let gene = assessment.failed_stage * items + item;
            let (prices, later) =
                (&self.repair.least_prices, moves::built_later(&model.space, &plan.choice, gene));
            let price = prices[gene] - later.map_or(0.0, |later| prices[later]);
            let can_grow = later.is_some() || moves::has_room(model, &plan.choice, gene);
            if !can_grow || price > room || scope.banned.contains(&gene) {
                continue;
            }
            let ranked_price =
                if prices[gene] > 0.0 { price.max(1e-3 * prices[gene]) } else { self.repair.nominal_price };
            // The estimates are linear, and promise more than there is to remove. Where they promise nothing, chance decides.
            let share = (relief(model, assessment, item) / assessment.violation).max(1e-6);
            let score = share / (1.0 + 0.5 * share) / (ranked_price * scope.factors[item]);
            scored.push((score * self.jitter(scope.spread), gene));
        }
        highest_first(scored)
    }
}

/// The violation that one more of an item is estimated to remove. Zero where the assessment gives no estimate.
fn relief(model: &Model, assessment: &Assessment, item: usize) -> f64 {
    let (candidate, at) =
        (model.space.of(item), |hints: &[f64], index: usize| hints.get(index).copied().unwrap_or(0.0));
    match candidate.place {
        Place::Line(line) if candidate.circuit_line().is_some() => at(&assessment.relief, line),
        Place::Line(line) => INDIRECT_RELIEF * at(&assessment.relief, line),
        Place::Node(node) => at(&assessment.supply_relief, node) * candidate.power(),
    }
}
