//! The least-cost dispatch: where a cascade starts, and what an operator restores.

use super::{LossCause, State};
use crate::analysis::opf::{self, Dispatched};
use crate::analysis::{OperatingPoint, dc_opf};
use crate::network::{CostCurve, GeneratorKind, Grid};
use rustc_hash::FxHashMap;

/// Dollars a MWh that set a unit behind each earlier one of the same price.
const TIE_BREAK: f64 = 1e-5;

/// Who asks for the dispatch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occasion {
    /// Storage is idle, and units keep to their Pmin.
    Start,
    /// Storage may discharge, and units may go down to zero.
    Emergency,
}

/// Moves the state to the dispatch that sheds least, and costs least among those. Says whether one
/// was found.
pub(super) fn redispatch(grid: &Grid, is_ac: bool, occasion: Occasion, state: &mut State) -> bool {
    let mut now = as_it_stands(grid, occasion, state);
    let original = order_nodes_by_lines(&mut now);
    let point = if is_ac {
        least_cost_ac(&now)
    } else {
        break_ties(&mut now);
        dc_opf::least_cost(&now).map(|dispatched| dispatched.point)
    };
    let Some(point) = point else { return false };
    let cause = if occasion == Occasion::Start { LossCause::BeforeTrigger } else { LossCause::Operator };
    for (place, (node, &index)) in now.nodes.iter().zip(&original).enumerate() {
        (state.vm[index], state.va[index]) = (point.vm[place], point.va[place]);
        if node.pd > 0.0 {
            let shed = point.shed[place].clamp(0.0, node.pd);
            state.served[index] *= 1.0 - shed / node.pd;
            state.lose(shed, cause);
        }
    }
    for (index, generator) in now.generators.iter().enumerate() {
        state.pg[index] = point.pg[index].min(generator.pmax);
        state.v_set[index] = point.vm[generator.node];
    }
    state.qg = point.qg;
    true
}

/// Failing a feasible dispatch, the nearest one.
fn least_cost_ac(grid: &Grid) -> Option<OperatingPoint> {
    match opf::least_cost(grid) {
        Dispatched::Solved(optimum) => Some(optimum.point),
        Dispatched::Infeasible(nearest, _) => nearest,
        Dispatched::Diverged => None,
    }
}

fn as_it_stands(grid: &Grid, occasion: Occasion, state: &State) -> Grid {
    let mut now = grid.clone();
    for (line, &circuits) in now.lines.iter_mut().zip(&state.circuits) {
        line.circuits = if state.vm[line.from] == 0.0 { 0 } else { circuits };
    }
    for (node, served) in now.nodes.iter_mut().zip(&state.served) {
        (node.pd, node.qd) = (node.pd * served, node.qd * served);
    }
    now.links.retain(|link| !state.stopped[link.sending]);
    for (generator, &stopped) in now.generators.iter_mut().zip(&state.stopped) {
        match (generator.kind, occasion) {
            _ if stopped => {
                (generator.pmin, generator.pmax, generator.qmin, generator.qmax) = (0.0, 0.0, 0.0, 0.0)
            }
            (GeneratorKind::Storage, Occasion::Start) => (generator.pmin, generator.pmax) = (0.0, 0.0),
            (GeneratorKind::Converter, _) | (_, Occasion::Start) => {}
            (_, Occasion::Emergency) => generator.pmin = generator.pmax.min(0.0),
        }
    }
    now
}

/// Puts the nodes in the order in which the lines name them, and returns where each one was. Any tie
/// that is left to the solver, such as where to shed, then falls the same way whatever the buses' numbers.
fn order_nodes_by_lines(grid: &mut Grid) -> Vec<usize> {
    let (mut place, mut original) = (vec![usize::MAX; grid.nodes.len()], Vec::new());
    let named = grid.lines.iter().filter(|line| line.usable).flat_map(|line| [line.from, line.to]);
    for node in named.chain(0..grid.nodes.len()) {
        if place[node] == usize::MAX {
            place[node] = original.len();
            original.push(node);
        }
    }
    grid.nodes = original.iter().map(|&node| grid.nodes[node]).collect();
    grid.lines.iter_mut().for_each(|line| (line.from, line.to) = (place[line.from], place[line.to]));
    grid.generators.iter_mut().for_each(|generator| generator.node = place[generator.node]);
    grid.node_of_bus.iter_mut().flatten().for_each(|node| *node = place[*node]);
    original
}

/// Of units with one price, the one listed first is loaded first. A curved cost needs no such rule.
fn break_ties(grid: &mut Grid) {
    let mut earlier: FxHashMap<u64, u32> = FxHashMap::default();
    let units = grid.generators.iter_mut().filter(|unit| unit.kind != GeneratorKind::Converter);
    for unit in units.filter(|unit| unit.pmax > unit.pmin) {
        let curve = unit.cost.get_or_insert_with(|| CostCurve::linear(0.0));
        let prices: Vec<f64> = match curve {
            CostCurve::Piecewise(_) => curve.segments().map(|(slope, _)| slope).collect(),
            CostCurve::Polynomial(terms) if terms.iter().rev().skip(2).all(|&term| term == 0.0) => {
                vec![curve.at(0.0)[1]]
            }
            CostCurve::Polynomial(_) => continue,
        };
        let rank =
            prices.iter().filter_map(|price| earlier.get(&price.to_bits()).copied()).max().unwrap_or(0);
        earlier.extend(prices.iter().map(|price| (price.to_bits(), rank + 1)));
        let surcharge = TIE_BREAK * grid.base_mva * f64::from(rank);
        match curve {
            CostCurve::Piecewise(points) => points.iter_mut().for_each(|[p, cost]| *cost += surcharge * *p),
            CostCurve::Polynomial(_) => *curve = CostCurve::linear(prices[0] + surcharge),
        }
    }
}
