//! The rule of redispatch as rows of a programme.

use super::cuts::{Cut, demand_slopes};
use super::schedule::CoupledDays;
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
    /// By contingency that has cuts: the column of its violation. The cuts' rows come last.
    pub violations: BTreeMap<StateKey, usize>,
    first_cut: usize,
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

    /// Adds cuts on the intact states.
    pub fn add_cuts(&mut self, programme: &mut Programme, cuts: &[Cut]) {
        self.first_cut = self.rows.len();
        programme.stays_dense = !cuts.is_empty() && programme.states().len() == 1;
        for cut in cuts {
            let column = self
                .violations
                .entry(cut.key)
                .or_insert_with(|| programme.add_column(Weights::VIOLATION, [0.0, f64::INFINITY], 0.0));
            self.rows.push((
                cut.over(&self.intact[&cut.key.intact()], |own| programme.settled_end(own))
                    .with(*column, -1.0),
                [f64::NEG_INFINITY, 0.0],
            ));
        }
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
    pub fn prices(&self, programme: &Programme, coupled: &CoupledDays) -> Vec<f64> {
        let (mut prices, duals) = (programme.states()[0].prices(&programme.lp), programme.lp.duals());
        let mut add = |slopes: &[f64], weight: f64| {
            prices.iter_mut().zip(slopes).for_each(|(price, own)| *price += weight * own)
        };
        for (index, is_cut_off, fall) in &self.falls {
            let (key, own) = (coupled.states[*index].0, programme.states()[*index].prices(&programme.lp));
            add(&demand_slopes(coupled.planned, key, own, is_cut_off, duals[self.first_row + fall]), 1.0);
        }
        coupled
            .cuts
            .iter()
            .zip(&duals[self.first_row + self.first_cut..])
            .for_each(|(cut, dual)| add(&cut.demand_slopes, -dual));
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
