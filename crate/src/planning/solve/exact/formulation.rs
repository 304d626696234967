//! The disjunctive model of a study over some of its states.

use super::design::Design;
use super::stores::Site;
use crate::analysis::Outage;
use crate::analysis::dc_opf::{Piece, demand, injections};
use crate::network::UnitKind;
use crate::numeric::milp::{Milp, Sum};
use crate::planning::evaluate::dc::terms::{Conditions, Terms, hours};
use crate::planning::problem::{Item, Model, PlannedStage, StateKey};
use crate::planning::{Refusal, refusal};
use crate::study::Physics;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// No model is built beyond this many entries: a solver in a worker could do nothing with it.
const MOST_ENTRIES: usize = 3_000_000;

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
    pub(super) model: &'a Model<'a>,
    pub(super) design: &'a Design,
    pub(super) terms: Terms,
    pub(super) aim: Aim,
    /// By stage.
    pub(super) sites: Vec<Vec<Site>>,
    /// By intact state and node: the column of stored energy.
    pub(super) levels: FxHashMap<(State, usize), usize>,
    /// The investment in trimmed storage.
    sizing: Sum,
}

impl State {
    /// Every state that some plan has.
    pub fn all(model: &Model) -> BTreeSet<Self> {
        let mut states = BTreeSet::new();
        for stage in 0..model.space.stages {
            let planned = PlannedStage::new(model, stage, &model.space.most);
            for period in planned.intact_states() {
                let outages = planned.outages.iter().copied().map(Some).chain([None]);
                states.extend(outages.map(|outage| Self { stage, key: StateKey { outage, ..period } }));
            }
        }
        states
    }

    /// Such as `s1_d1_p2_o7`: stage, day, period and the corridor that has the outage.
    pub(super) fn tag(self) -> String {
        let outage = self.key.outage.map_or(String::new(), |outage| format!("_o{}", outage.line() + 1));
        format!("s{}_d{}_p{}{outage}", self.stage + 1, self.key.day + 1, self.key.period + 1)
    }
}

impl<'a> Formulation<'a> {
    /// The model that chooses the plan. None if it would be too large.
    pub fn whole(model: &'a Model<'a>, design: &'a Design, states: &BTreeSet<State>) -> Option<Self> {
        let (milp, investment) = design.free(model);
        let mut whole = Self::new(model, design, milp, states, Aim::Cost)?;
        if let Some(budget) = model.study.criteria.budget {
            whole.milp.add_row(investment.plus(&whole.sizing, 1.0), [f64::NEG_INFINITY, budget]);
        }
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
        Self::new(model, design, design.fixed(model, choice), states, aim)
    }

    fn new(
        model: &'a Model<'a>,
        design: &'a Design,
        milp: Milp,
        states: &BTreeSet<State>,
        aim: Aim,
    ) -> Option<Self> {
        let (terms, sites) = (Terms::of(model), vec![Vec::new(); model.space.stages]);
        let (levels, sizing) = (FxHashMap::default(), Sum::default());
        let mut own = Self { milp, is_sound: true, model, design, terms, aim, sites, levels, sizing };
        if let Some(offer) = &model.study.equipment.storage {
            own.sizing = own.add_sites(offer);
        }
        let mut fixed_cost = 0.0;
        for stage in 0..model.space.stages {
            let unbuilt = PlannedStage::new(model, stage, &vec![0; model.space.items.len()]);
            for &state in states.iter().filter(|state| state.stage == stage) {
                fixed_cost += own.add_state(&unbuilt, state);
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

    /// Adds a state, and returns the part of its cost that no column bears.
    fn add_state(&mut self, unbuilt: &PlannedStage, state: State) -> f64 {
        let (tag, conditions) = (state.tag(), self.terms.conditions(unbuilt, state.key));
        let weight = f64::from(self.aim == Aim::Cost)
            * least_hours(unbuilt, state.key)
            * self.model.running_factor(state.stage);
        let running = f64::from(self.terms.pays_running(state.key)) * weight;
        let mut nodes = Nodes::new(&conditions);
        let fixed_cost = self.add_generators(&conditions, &tag, running, &mut nodes);
        self.add_new_units(unbuilt, state, running, &mut nodes);
        let offer = self.model.study.equipment.storage.as_ref();
        let price = offer.map_or(0.0, |offer| running * offer.dollars_per_mwh * unbuilt.grid.base_mva);
        let stored = self.add_stores(unbuilt, state, &tag, price, &mut nodes.balance);
        let carried =
            if self.terms.loss_segments > 0 { nodes.supply } else { nodes.supply.min(nodes.intake) };
        self.add_lines(state, &tag, carried + stored, &mut nodes.balance);

        for ((node, mut balance), [most_shed, most_surplus]) in
            unbuilt.grid.nodes.iter().zip(nodes.balance).zip(nodes.slack)
        {
            let elastic = (self.aim == Aim::Imbalance).then_some((1.0, f64::INFINITY));
            for (name, sign, terms) in [
                ("shed", 1.0, self.terms.shed_price.map(|price| (price * weight, most_shed))),
                ("backed_down", -1.0, self.terms.may_back_down.then_some((0.0, most_surplus))),
                ("missing", 1.0, elastic),
                ("excess", -1.0, elastic),
            ] {
                if let Some((cost, most)) = terms.filter(|&(_, most)| most > 0.0) {
                    balance.add(
                        self.milp.add_column(format_args!("{name}_{}_{tag}", node.bus), cost, [0.0, most]),
                        sign,
                    );
                }
            }
            self.milp.require_zero(balance);
        }
        fixed_cost
    }

    fn add_generators(&mut self, conditions: &Conditions, tag: &str, running: f64, nodes: &mut Nodes) -> f64 {
        let (grid, mut fixed_cost) = (&conditions.grid, 0.0);
        for (index, &[low, high]) in conditions.ranges.iter().enumerate() {
            let Some(injects) = injections(grid, index) else { continue };
            injects.iter().for_each(|&(node, share)| nodes.note(node, [low * share, high * share]));
            fixed_cost += running * conditions.least_running(index);
            let pieces =
                if running > 0.0 { conditions.pieces(index) } else { vec![Piece { end: high, price: 0.0 }] };
            let (mut from, bus) = (low, grid.nodes[injects[0].0].bus);
            injects.iter().for_each(|&(node, share)| nodes.balance[node].constant += share * low);
            for (k, piece) in pieces.iter().enumerate().filter(|_| high > low) {
                let name = format_args!("output_{bus}_g{}_{}_{tag}", index + 1, k + 1);
                let column = self.milp.add_column(name, running * piece.price, [0.0, piece.end - from]);
                injects.iter().for_each(|&(node, share)| nodes.balance[node].add(column, share));
                from = piece.end;
            }
        }
        fixed_cost
    }

    fn add_new_units(&mut self, unbuilt: &PlannedStage, state: State, running: f64, nodes: &mut Nodes) {
        let (model, base) = (self.model, unbuilt.grid.base_mva);
        for (item, &kind) in model.space.items.iter().enumerate() {
            let Item::Unit { offer: index, node } = kind else { continue };
            let offer = &model.study.equipment.units[index];
            let each = offer.unit_mw / base
                * if offer.kind == UnitKind::Wind { unbuilt.period(state.key).wind } else { 1.0 };
            let name = format_args!("output_{}_offer{}_{}", offer.bus, index + 1, state.tag());
            let column =
                self.milp.add_column(name, running * offer.dollars_per_mwh * base, [0.0, f64::INFINITY]);
            self.milp.require_not_negative(
                Sum::default().with(column, -1.0).plus(&self.design.count(state.stage, item), each),
            );
            nodes.balance[node].add(column, 1.0);
            nodes.note(node, [0.0, each * f64::from(offer.max_units)]);
        }
    }
}

/// A state's nodes as its injections are gathered.
struct Nodes {
    balance: Vec<Sum>,
    /// The most that may be shed, and the most that may be surplus.
    slack: Vec<[f64; 2]>,
    /// The most that all of them can inject, and draw.
    supply: f64,
    intake: f64,
}

impl Nodes {
    fn new(conditions: &Conditions) -> Self {
        let balance: Vec<Sum> = demand(&conditions.grid).map(|demand| Sum::constant(-demand)).collect();
        let mut nodes = Self { slack: vec![[0.0; 2]; balance.len()], balance, supply: 0.0, intake: 0.0 };
        demand(&conditions.grid).enumerate().for_each(|(node, demand)| nodes.note(node, [-demand; 2]));
        nodes
    }

    /// Notes an injection that lies between two ends.
    fn note(&mut self, node: usize, [a, b]: [f64; 2]) {
        let (low, high) = (a.min(b), a.max(b));
        self.supply += high.max(0.0);
        self.intake += (-low).max(0.0);
        self.slack[node][0] += (-high).max(0.0);
        self.slack[node][1] += low.max(0.0);
    }
}

/// The fewest hours a year that a state lasts under any plan: new circuits only add outages.
fn least_hours(unbuilt: &PlannedStage, key: StateKey) -> f64 {
    let Some(outage @ Outage::Corridor(_)) = key.outage else { return hours(unbuilt, key) };
    let lines = &unbuilt.grid.lines;
    let lost = || (0..lines.len()).filter(|&line| lines[line].usable && outage.bars(&unbuilt.grid, line));
    let each = lost().map(|line| hours(unbuilt, StateKey { outage: Some(Outage::Corridor(line)), ..key }));
    each.fold(f64::INFINITY, f64::min) * f64::from(lost().any(|line| lines[line].is_closed()))
}

/// The study's whole model, with every state, as an LP file for any solver.
pub fn lp_file(model: &Model) -> Result<String, Refusal> {
    let (study, criteria) = (model.study, &model.study.criteria);
    if study.physics == Physics::Ac {
        return Err(refusal("physics", "An LP file needs linear equations. Use dc or dc-losses physics."));
    }
    model.review_cost_curves()?;
    let design = Design::new(model, Milp::named());
    let whole = Formulation::whole(model, &design, &State::all(model)).ok_or_else(|| {
        refusal(
            "criteria.security",
            format!("The model has over {MOST_ENTRIES} entries. Use fewer outages or periods."),
        )
    })?;
    let has_caps = [criteria.max_blackout_mw, criteria.max_mean_blackout_mw, criteria.max_fault_current_pu];
    let comments = [
        (true, format!("Gridwright: {}", study.name)),
        (true, format!("Power is in p.u. on {} MVA, and angles are in radians.", study.network.base_mva)),
        (
            true,
            "circuit_2_6_c9_3_s1 is 1 if a third new circuit stands on 2-6 (corridor 9) in stage 1.".into(),
        ),
        (true, "s1_d1_p2_o7 marks stage 1, day 1, period 2, with an outage on corridor 7.".into()),
        (
            has_caps.iter().any(Option::is_some),
            "The caps on blackouts and fault current are not linear, and are left out.".into(),
        ),
        (
            study.physics == Physics::DcLosses,
            "Losses are relaxed: a solution may invent some. Check its plan.".into(),
        ),
        (
            !whole.is_sound,
            "Unrated negative reactances leave some angles unbounded, so some big-M are guessed.".into(),
        ),
    ];
    let comments: Vec<String> =
        comments.into_iter().filter_map(|(holds, text)| holds.then_some(text)).collect();
    Ok(whole.milp.to_lp_file(&comments))
}
