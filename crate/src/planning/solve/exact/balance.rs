//! The injections of one state, and the balance of its nodes.
//!
//! Which links, negative loads and shunts are cut off from every source depends on the plan. Each that is
//! cut off with nothing built, and is not with everything, may stop or run as the model likes.
//! That relaxes the study, so the bound holds, and the assessment rules out a plan that needed it.

use super::formulation::{Aim, Formulation, State};
use crate::analysis::dc_opf::{Piece, demand, injections};
use crate::network::Grid;
use crate::numeric::milp::Sum;
use crate::planning::evaluate::dc::terms::{Conditions, sheddable};
use crate::planning::problem::{Effect, Injections, PlannedStage};

/// A state's injections as they are gathered.
struct Gathered {
    /// By node.
    balance: Vec<Sum>,
    is_held: Vec<bool>,
    /// By generator, with everything built.
    outputs: Vec<Sum>,
    /// The output of all that a plan adds, and the load shed at a price.
    new: Sum,
    shed: Sum,
    /// The most that all nodes can inject, and draw.
    supply: f64,
    intake: f64,
}

impl Gathered {
    fn new(grid: &Grid) -> Self {
        let balance = demand(grid).map(|demand| Sum::constant(-demand)).collect();
        let (new, shed) = Default::default();
        let mut own = Self {
            balance,
            is_held: Vec::new(),
            outputs: vec![Sum::default(); grid.generators.len()],
            new,
            shed,
            supply: 0.0,
            intake: 0.0,
        };
        demand(grid).for_each(|demand| own.note([-demand; 2]));
        own
    }

    /// Notes an injection that lies between two ends.
    fn note(&mut self, [a, b]: [f64; 2]) {
        self.supply += a.max(b).max(0.0);
        self.intake += (-a.min(b)).max(0.0);
    }
}

impl Formulation<'_> {
    /// Adds a state of a stage, given with nothing and with everything built. Only the nodes in its `scope`,
    /// if it has one, must balance. Returns the part of its cost that no column bears.
    pub(super) fn add_state(
        &mut self,
        unbuilt: &PlannedStage,
        built: &PlannedStage,
        state: State,
        scope: Option<&[bool]>,
    ) -> f64 {
        let (tag, key, base) = (state.tag(), state.key, unbuilt.grid.base_mva);
        let hours =
            unbuilt.hours(key.intact()) * key.outage.map_or(1.0, |outage| unbuilt.least_outage_share(outage));
        let weight = f64::from(self.aim == Aim::Cost) * hours * self.model.running_factor(state.stage)
            / self.design.unit;
        let running = f64::from(self.terms.pays_running(key)) * weight;
        let (mut conditions, darkest) = (self.terms.conditions(built, key), unbuilt.dispatched(key));
        let mut nodes = Gathered::new(&conditions.grid);
        nodes.is_held = scope.map_or_else(|| vec![true; darkest.nodes.len()], <[bool]>::to_vec);
        self.relax_supply(&mut conditions, &darkest, &tag, &mut nodes);
        let own = darkest.generators.len();
        let fixed_cost = self.add_generators(&conditions, own, &tag, running, &mut nodes);
        self.add_new_units(&conditions, own, state, running, &mut nodes);
        let offer = self.model.study.equipment.storage.as_ref();
        let price = offer.map_or(0.0, |offer| running * offer.dollars_per_mwh * base);
        for (store, (node, output, most)) in
            built.stores.iter().zip(self.add_stores(unbuilt, state, &tag, price))
        {
            if conditions.grid.generators[store.generator].pmax == 0.0 {
                self.milp.require_zero(output.clone());
            }
            nodes.outputs[store.generator] = output.clone();
            nodes.balance[node] = std::mem::take(&mut nodes.balance[node]).plus(&output, 1.0);
            nodes.new.terms.extend(output.terms);
            nodes.note([-most, most]);
        }
        let mut injections = self.add_allowances(&conditions, &tag, &mut nodes);
        // Under a plan that lacks what it loses, a contingency is the intact grid, with its normal limits.
        if key
            .outage
            .is_some_and(|outage| !self.model.security.is_textbook && !outage.happens_in(&unbuilt.grid))
        {
            let lines = conditions.grid.lines.iter_mut().zip(&unbuilt.grid.lines);
            lines.for_each(|(line, intact)| line.rating = line.rating.max(intact.rating));
        }
        let carried =
            if self.terms.loss_segments > 0 { nodes.supply } else { nodes.supply.min(nodes.intake) };
        self.add_lines(state, &tag, (&conditions.grid.lines, &nodes.is_held), carried, &mut nodes.balance);

        for (index, (node, mut balance)) in
            darkest.nodes.iter().zip(nodes.balance).enumerate().filter(|own| nodes.is_held[own.0])
        {
            let most =
                sheddable(node).max(sheddable(&conditions.grid.nodes[index])) - conditions.excused(index);
            if let Some(price) = self.terms.shed_price.filter(|_| most > 0.0) {
                let name = format_args!("shed_{}_{tag}", node.bus);
                let shed = self.milp.add_column(name, price * weight, [0.0, most]);
                balance.add(shed, 1.0);
                nodes.shed.add(shed, 1.0);
                injections.shed.push((index, Sum::of([shed])));
            }
            self.soften(&mut balance, &[1.0, -1.0]);
            self.milp.require_zero(balance);
        }
        if scope.is_some() {
            return fixed_cost;
        }
        for floor in &conditions.floors {
            let others = Sum::constant(-floor.least)
                .plus(&nodes.shed, 1.0)
                .plus(&nodes.new, f64::from(floor.counts_new));
            let mut above = floor.held.iter().fold(others, |sum, &unit| sum.plus(&nodes.outputs[unit], 1.0));
            self.soften(&mut above, &[1.0]);
            self.milp.require_not_negative(above);
        }
        self.add_redispatch(unbuilt, built, state, Injections { outputs: nodes.outputs, ..injections });
        fixed_cost
    }

    /// Adds what the nodes may do without, and spill, at no price.
    fn add_allowances(&mut self, conditions: &Conditions, tag: &str, nodes: &mut Gathered) -> Injections {
        let mut injections = Injections::default();
        for own in &conditions.allowances {
            let bus = conditions.grid.nodes[own.node].bus;
            let sides = [
                ("excused", own.shed, 1.0, &mut injections.shed),
                ("spilt", own.spill, -1.0, &mut injections.spilt),
            ];
            for (name, most, sign, sums) in sides.into_iter().filter(|side| side.1 > 0.0) {
                let column = self.milp.add_column(format_args!("{name}_{bus}_{tag}"), 0.0, [0.0, most]);
                nodes.balance[own.node].add(column, sign);
                sums.push((own.node, Sum::of([column])));
            }
            nodes.note([-own.spill, 0.0]);
        }
        injections
    }

    /// Where the aim is the imbalance, lets a row be missed on these sides at a cost of 1.
    fn soften(&mut self, row: &mut Sum, sides: &[f64]) {
        for &side in sides.iter().filter(|_| self.aim == Aim::Imbalance) {
            row.add(self.milp.add_column(format_args!("imbalance"), 1.0, [0.0, f64::INFINITY]), side);
        }
    }

    fn relax_supply(&mut self, conditions: &mut Conditions, darkest: &Grid, tag: &str, nodes: &mut Gathered) {
        let grid = &conditions.grid;
        let tripped =
            grid.nodes.iter().zip(&darkest.nodes).map(|(live, dark)| live.pd + live.gs - (dark.pd + dark.gs));
        let mut changes: Vec<(usize, f64)> =
            tripped.enumerate().filter(|&(_, change)| change != 0.0).collect();
        for (live, dark) in grid.links.iter().zip(&darkest.links) {
            let ([low, high], stopped) = (conditions.ranges[live.sending], &darkest.generators[dark.sending]);
            if stopped.pmin == 0.0 && stopped.pmax == 0.0 {
                conditions.ranges[live.sending] = [low.min(0.0), high.max(0.0)];
                self.relaxes_supply |= low > 0.0 || high < 0.0;
                changes
                    .extend((live.loss != 0.0).then_some((grid.generators[live.receiving].node, live.loss)));
            }
        }
        for (index, (node, change)) in changes.into_iter().enumerate() {
            let name = format_args!("stopped_{}_{}_{tag}", grid.nodes[node].bus, index + 1);
            nodes.balance[node].add(self.milp.add_column(name, 0.0, [change.min(0.0), change.max(0.0)]), 1.0);
            nodes.note([0.0, change]);
            self.relaxes_supply = true;
        }
    }

    /// Adds the network's `own` generators, which come first.
    fn add_generators(
        &mut self,
        conditions: &Conditions,
        own: usize,
        tag: &str,
        running: f64,
        nodes: &mut Gathered,
    ) -> f64 {
        let (grid, mut fixed_cost) = (&conditions.grid, 0.0);
        for (index, &[low, high]) in conditions.ranges[..own].iter().enumerate() {
            let Some(injects) = injections(grid, index) else { continue };
            fixed_cost += running * conditions.least_running(index);
            let pieces =
                if running > 0.0 { conditions.pieces(index) } else { vec![Piece { end: high, price: 0.0 }] };
            let (mut from, mut output, bus) = (low, Sum::constant(low), grid.nodes[injects[0].0].bus);
            for (k, piece) in pieces
                .iter()
                .enumerate()
                .filter(|_| high > low && injects.iter().any(|end| nodes.is_held[end.0]))
            {
                let name = format_args!("output_{bus}_g{}_{}_{tag}", index + 1, k + 1);
                output.add(self.milp.add_column(name, running * piece.price, [0.0, piece.end - from]), 1.0);
                from = piece.end;
            }
            for (node, share) in injects {
                nodes.note([low * share, high * share]);
                nodes.balance[node] = std::mem::take(&mut nodes.balance[node]).plus(&output, share);
            }
            nodes.outputs[index] = output;
        }
        fixed_cost
    }

    /// Each one that stands, but for one that is lost, adds its share of the range that all of them have.
    /// They come after the network's `own`.
    fn add_new_units(
        &mut self,
        conditions: &Conditions,
        own: usize,
        state: State,
        running: f64,
        nodes: &mut Gathered,
    ) {
        let (model, grid) = (self.model, &conditions.grid);
        let powered =
            model.space.candidates.iter().enumerate().filter(|(_, candidate)| candidate.power() > 0.0);
        let lost = state
            .key
            .outage
            .and_then(|outage| outage.listed(grid))
            .map_or(Vec::new(), |own| own.lost_generators(grid));
        for ((item, candidate), (index, all)) in powered.zip(grid.generators.iter().enumerate().skip(own)) {
            let Effect::Generator(_) = candidate.effect else { continue };
            let price = all.cost.as_ref().map_or(0.0, |curve| curve.at(0.0)[1]);
            let name =
                format_args!("output_{}_{}_{}", grid.nodes[all.node].bus, candidate.keyword, state.tag());
            // The row alone binds it, so that its dual prices the choice in full.
            let column = self.milp.add_column(name, running * price, [0.0, 2.0 * all.pmax]);
            let mut count = self.design.count(state.stage, item);
            count.terms.drain(..usize::from(lost.iter().any(|lost| lost.0 == index && lost.1 < 1.0)));
            let each = all.pmax / count.terms.len() as f64;
            nodes.outputs[index] = Sum::of([column]);
            self.milp.require_not_negative(Sum::default().with(column, -1.0).plus(&count, each));
            nodes.balance[all.node].add(column, 1.0);
            nodes.new.add(column, 1.0);
            nodes.note([0.0, all.pmax]);
        }
    }
}
