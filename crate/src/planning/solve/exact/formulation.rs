//! The disjunctive model of a study over some of its states.

use super::design::{Design, add_budget};
use super::scope::Scopes;
use super::stores::Site;
use crate::analysis::Outage;
use crate::numeric::milp::{Milp, Sum};
use crate::planning::evaluate::dc::terms::Terms;
use crate::planning::problem::{Injections, Model, PlannedStage, StateKey};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// No model is built beyond this many entries: a solver in a worker could do nothing with it.
pub(super) const MOST_ENTRIES: usize = 3_000_000;

/// One state of one stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::planning::solve) struct State {
    pub stage: usize,
    pub key: StateKey,
}

/// What the states add to the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::planning::solve) enum Aim {
    /// Running, priced shedding and trimmed storage. Every node must balance.
    Cost,
    /// The power by which the nodes fail to balance.
    Imbalance,
}

pub(in crate::planning::solve) struct Formulation<'a> {
    pub milp: Milp,
    /// False if some big-M had to be guessed, so that the model may rule out a feasible plan.
    pub is_sound: bool,
    /// Whether what some plans cut off from every source may stop under all.
    pub(super) relaxes_supply: bool,
    /// Whether units may move further under some plans than the rule of redispatch lets them.
    pub(super) relaxes_redispatch: bool,
    pub(super) model: &'a Model<'a>,
    pub(super) design: &'a Design,
    pub(super) terms: Terms,
    pub(super) aim: Aim,
    /// By stage.
    pub(super) sites: Vec<Vec<Site>>,
    /// By intact state and node: the column of stored energy.
    pub(super) levels: FxHashMap<(State, usize), usize>,
    /// By intact state, where redispatch is limited.
    pub(super) dispatches: FxHashMap<State, Injections>,
    /// The investment in trimmed storage.
    sizing: Sum,
}

impl State {
    /// Such as `s1_d1_p2_o7`: stage, day, period and the corridor that has the outage. A listed contingency has `c`.
    pub(super) fn tag(self) -> String {
        let outage = match self.key.outage {
            None => String::new(),
            Some(Outage::Circuit(line) | Outage::Corridor(line)) => format!("_o{}", line + 1),
            Some(Outage::Listed(index)) => format!("_c{}", index + 1),
        };
        format!("s{}_d{}_p{}{outage}", self.stage + 1, self.key.day + 1, self.key.period + 1)
    }
}

impl<'a> Formulation<'a> {
    /// The model that chooses the plan. None if it would be too large.
    pub fn whole(
        model: &'a Model<'a>,
        design: &'a Design,
        states: &BTreeSet<State>,
        scopes: &Scopes,
    ) -> Option<Self> {
        let (milp, investment) = design.free(model);
        let mut whole = Self::new(model, design, milp, (states, scopes), Aim::Cost)?;
        add_budget(model, &mut whole.milp, &investment.plus(&whole.sizing, 1.0));
        Some(whole)
    }

    /// The linear programme that runs a given plan.
    pub fn running(
        model: &'a Model<'a>,
        design: &'a Design,
        choice: &[u8],
        states: &BTreeSet<State>,
        aim: Aim,
    ) -> Option<Self> {
        Self::new(model, design, design.fixed(model, choice), (states, &Scopes::default()), aim)
    }

    fn new(
        model: &'a Model<'a>,
        design: &'a Design,
        milp: Milp,
        (states, scopes): (&BTreeSet<State>, &Scopes),
        aim: Aim,
    ) -> Option<Self> {
        let (terms, sites) = (Terms::of(model), vec![Vec::new(); model.space.stages]);
        let (levels, sizing) = (FxHashMap::default(), Sum::default());
        let mut own = Self {
            milp,
            is_sound: true,
            relaxes_supply: false,
            relaxes_redispatch: model.security.redispatch.is_some() && terms.loss_segments > 0,
            dispatches: FxHashMap::default(),
            model,
            design,
            terms,
            aim,
            sites,
            levels,
            sizing,
        };
        if let Some(offer) = &model.study.equipment.storage {
            own.sizing = own.add_sites(offer);
        }
        let mut fixed_cost = 0.0;
        for stage in 0..model.space.stages {
            let [unbuilt, built] = [&[][..], &model.space.everything()]
                .map(|standing| PlannedStage::new(model, stage, standing));
            for &state in states.iter().filter(|state| state.stage == stage) {
                fixed_cost += own.add_state(&unbuilt, &built, state, scopes.of(state));
                if own.milp.entries.len() > MOST_ENTRIES {
                    return None;
                }
            }
        }
        if fixed_cost != 0.0 {
            own.milp.add_column(format_args!("one"), fixed_cost, [1.0, 1.0]);
        }
        Some(own)
    }
}

/// Whether a model of so many states would pass the limit, judged before any is built.
pub(super) fn is_too_large(model: &Model, states: u64) -> bool {
    // A closed line has an entry at each end in its law and in the balances.
    let closed = model.grid().lines.iter().filter(|line| line.is_closed()).count();
    states as f64 * (model.grid().nodes.len() + 4 * closed) as f64 > MOST_ENTRIES as f64
}
