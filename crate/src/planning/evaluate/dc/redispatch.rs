//! The rule of redispatch as rows of a programme.

use super::terms::Conditions;
use crate::analysis::dc_opf::{Programme, Role, State, Weights};
use crate::numeric::milp::Sum;
use crate::planning::problem::{Injections, PlannedStage, Redispatch, Row, StateKey};
use std::collections::BTreeMap;

/// What ties a programme's contingencies to their intact states.
#[derive(Default)]
pub struct Ties {
    pub intact: BTreeMap<StateKey, Injections>,
    rows: Vec<Row>,
    first_row: usize,
    /// By contingency: its place among the states, the nodes that it cuts off, and the last of its rows, which caps the fall.
    falls: Vec<(usize, Vec<bool>, usize)>,
}

impl Ties {
    /// Adds the columns that tie a programme's `states` together. Intact states come before their contingencies.
    pub fn of_states(
        programme: &mut Programme,
        planned: &PlannedStage,
        states: &[(StateKey, Conditions)],
    ) -> Self {
        let mut ties = Self::default();
        for (index, (key, conditions)) in states.iter().enumerate() {
            let own = injections(&programme.states()[index], conditions);
            let intact = states[..index].iter().find(|state| state.0 == key.intact());
            let Some((before, intact)) = ties.intact.get_mut(&key.intact()).zip(intact) else {
                ties.intact.insert(*key, own);
                continue;
            };
            let rule = planned.redispatch(*key, &intact.1.grid, &conditions.grid);
            ties.rows.extend(
                rule.rows(before, &own, &mut |range| programme.add_column(Weights::default(), range, 0.0)),
            );
            ties.falls.extend(ties.rows.len().checked_sub(1).map(|last| (index, rule.is_cut_off, last)));
        }
        ties
    }

    /// The same for a programme of one contingency, whose intact `dispatch` is given.
    pub fn to_dispatch(
        programme: &mut Programme,
        conditions: &Conditions,
        rule: &Redispatch,
        dispatch: &Injections,
    ) -> Self {
        let own = injections(&programme.states()[0], conditions);
        let rows = rule.rows(&mut dispatch.clone(), &own, &mut |range| {
            programme.add_column(Weights::default(), range, 0.0)
        });
        Self { rows, ..Self::default() }
    }

    /// Adds the rows, once the programme is closed.
    pub fn add_rows(&mut self, programme: &mut Programme) {
        programme.expect_rows(self.rows.len());
        self.first_row = programme.lp.rows();
        for (Sum { terms, constant }, [low, high]) in self.rows.drain(..) {
            programme.lp.add_sparse_row(&terms, low - constant, high - constant);
        }
    }

    /// The columns of what an injection makes and what it draws, of which one must be zero.
    pub fn directions(&self) -> impl Iterator<Item = [usize; 2]> {
        self.intact.values().flat_map(|own| own.directions.values().copied())
    }

    /// By node, for the states of one period: how the cost grows with demand, which rises in all of them at once.
    pub fn prices(
        &self,
        programme: &Programme,
        planned: &PlannedStage,
        states: &[(StateKey, Conditions)],
    ) -> Vec<f64> {
        let (mut prices, duals) = (programme.states()[0].prices(&programme.lp), programme.lp.duals());
        for (index, is_cut_off, fall) in &self.falls {
            let (key, own) = (states[*index].0, programme.states()[*index].prices(&programme.lp));
            let lost: Vec<usize> = key
                .outage
                .iter()
                .flat_map(|own| own.listed(&planned.grid))
                .flat_map(|own| own.lost_nodes())
                .collect();
            for (node, price) in prices.iter_mut().enumerate() {
                // Demand that is lost is not served. Demand that is excused is served only where that pays.
                *price += match own[node] {
                    _ if lost.contains(&node) => 0.0,
                    own if planned.excused(key).binary_search(&node).is_ok() => own.min(0.0),
                    own => own,
                };
                *price -= f64::from(is_cut_off[node]) * duals[self.first_row + fall];
            }
        }
        prices
    }
}

fn injections(state: &State, conditions: &Conditions) -> Injections {
    let mut own =
        Injections { outputs: vec![Sum::default(); conditions.ranges.len()], ..Injections::default() };
    for (column, role) in state.columns() {
        match role {
            Role::Output(generator) => own.outputs[generator].add(column, 1.0),
            Role::Shed(node) | Role::Excused(node) => own.shed.push((node, Sum::of([column]))),
            Role::Spilt(node) => own.spilt.push((node, Sum::default().with(column, -1.0))),
            _ => {}
        }
    }
    own
}
