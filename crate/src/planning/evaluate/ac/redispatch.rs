//! The rule of redispatch in an optimal power flow.

use crate::analysis::OperatingPoint;
use crate::analysis::opf::{Formulation, State};
use crate::network::{BusKind, CostCurve, Grid};
use crate::numeric::interior::{Programme, Row, Solution, Variable};
use crate::numeric::milp::Sum;
use crate::planning::problem::{Injections, PlannedStage, Redispatch};

/// What an injection makes and what it draws overlap if both pass this, in p.u.
const OVERLAP: f64 = 1e-6;

/// The cost of a move squared, in p.u. It is far less than that of breaking a limit.
const MOVE_WEIGHT: f64 = 1e-3;

/// A period's intact state, solved, as its contingencies must start from it.
#[derive(Clone, Debug)]
pub struct Dispatch {
    pub grid: Grid,
    pub injections: Injections,
    pub point: OperatingPoint,
}

impl Dispatch {
    /// Gives a contingency's grid the set points of no redispatch, with its losses covered at the slack.
    /// False if one power flow cannot stand for the rule.
    pub fn set_points(&self, rule: &Redispatch, grid: &mut Grid) -> bool {
        let (Some(outputs), [cover]) = (rule.pickup(grid, &self.levels(grid)), &rule.covers[..]) else {
            return false;
        };
        let (islands, slack) = (grid.islands(), grid.generators[cover.generator].node);
        grid.nodes.iter_mut().for_each(|node| node.kind = BusKind::Load);
        for (index, (own, p)) in grid.generators.iter_mut().zip(outputs).enumerate() {
            let node = &mut grid.nodes[own.node];
            own.v_set = self.point.vm[own.node].clamp(node.vmin, node.vmax);
            (own.p, own.q) = (p, self.point.qg.get(index).unwrap_or(&0.0).clamp(own.qmin, own.qmax));
            own.regulates = None;
            if own.qmin < own.qmax && own.q_per_p.is_none() {
                node.kind = BusKind::Voltage;
            }
        }
        grid.nodes[slack].kind = BusKind::Slack;
        // The flow gives a node's imbalance to its largest generator, and each live island a slack of its own.
        let is_rival = |(index, own): (usize, &crate::network::Generator)| {
            index != cover.generator
                && own.pmax > 0.0
                && (islands.of_node[own.node] != islands.of_node[slack]
                    || own.node == slack
                        && (own.pmax, std::cmp::Reverse(index))
                            > (grid.generators[cover.generator].pmax, std::cmp::Reverse(cover.generator)))
        };
        !grid.generators.iter().enumerate().any(is_rival)
            && self.injections.shed.iter().all(|own| own.1.constant < OVERLAP)
    }

    /// Adds a slight cost on each generator's move from where it would be with no redispatch.
    pub fn keep_near(&self, rule: &Redispatch, grid: &Grid, formulation: &mut Formulation, state: &State) {
        let (intact, mut priced) = (self.levels(grid), grid.clone());
        for (own, p) in priced.generators.iter_mut().zip(rule.pickup(grid, &intact).unwrap_or(intact)) {
            (own.cost, own.reactive_cost) = (Some(CostCurve::Polynomial(vec![1.0, -2.0 * p, p * p])), None);
        }
        formulation.add_generation_cost(&priced, state, MOVE_WEIGHT);
    }

    /// By generator of a contingency's grid, which may have reactive sources after its own.
    fn levels(&self, grid: &Grid) -> Vec<f64> {
        let mut intact = self.injections.levels();
        intact.resize(grid.generators.len(), 0.0);
        intact
    }
}

/// A state's injections, as its variables. Reactive sources that stand in as generators are left out.
pub fn injections(planned: &PlannedStage, state: &State) -> Injections {
    let outputs = state.outputs[..planned.grid.generators.len()].iter().map(|output| Sum::of([output[0].0]));
    let [shed, spilt] =
        state.unserved().map(|own| own.into_iter().map(|(node, power)| (node, Sum::of([power.0]))).collect());
    Injections { outputs: outputs.collect(), shed, spilt, ..Injections::default() }
}

/// Adds the rule's rows. Returns the last, which caps the fall if any load is cut off.
pub fn tie(
    formulation: &mut Formulation,
    rule: &Redispatch,
    before: &mut Injections,
    after: &Injections,
) -> Option<Row> {
    let programme = &mut formulation.programme;
    let rows = rule.rows(before, after, &mut |range| programme.variable(range, 0.0, 0.0).0);
    let mut last = None;
    for (mut sum, [low, high]) in rows {
        // A variable that is fixed would leave a row with nothing to move.
        let is_free = |&(column, _): &(usize, f64)| matches!(programme.bounds_of(Variable(column)), [low, high] if low < high);
        let own = sum.terms.first().copied().filter(is_free);
        sum.terms.sort_by_key(|term| term.0);
        let summed = sum
            .terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        let (free, fixed): (Vec<(usize, f64)>, Vec<_>) =
            summed.filter(|term| term.1 != 0.0).partition(is_free);
        let constant = sum.constant
            + fixed.iter().map(|term| term.1 * programme.bounds_of(Variable(term.0))[0]).sum::<f64>();
        let range = [low - constant, high - constant];
        last = match free[..] {
            [] => None,
            [(column, 1.0)] => {
                let [least, most] = programme.bounds_of(Variable(column));
                programme.set_bounds(Variable(column), range.map(|end| end.clamp(least, most)));
                None
            }
            _ => {
                let terms: Vec<_> = free.iter().map(|&(column, weight)| (Variable(column), weight)).collect();
                let row = programme.constrain(range, &terms);
                own.filter(|own| low == high && own.1 == 1.0 && free.contains(own) && after.is_output(own.0))
                    .inspect(|own| programme.pair(Variable(own.0), row));
                Some(row)
            }
        };
    }
    last
}

/// Where an injection both makes and draws, closes the lesser. True if any did.
pub fn choose_directions(intact: &Injections, programme: &mut Programme, solution: &Solution) -> bool {
    let mut overlapped = false;
    for pair in intact.directions.values().map(|pair| pair.map(Variable)) {
        let [made, drawn] = pair.map(|part| solution.value(part));
        if made.min(drawn) > OVERLAP {
            programme.set_bounds(pair[usize::from(drawn < made)], [0.0; 2]);
            overlapped = true;
        }
    }
    overlapped
}
