//! How far units may move after a contingency. With `p0` a unit's intact output, each that remains makes
//!
//! ```text
//! p = p0 + d + u - v        |d| <= reach        u, v >= 0
//! sum of u <= output lost or cut off            sum of v <= load lost, cut off or shed
//! ```
//!
//! Where the physics has losses, one unit of each island also takes up their change.

use crate::analysis::dc_opf::demand;
use crate::network::{BusKind, GeneratorKind, Grid};
use crate::numeric::milp::Sum;
use crate::planning::problem::{Dispatch, PlannedStage, StateKey};
use crate::study::Physics;
use rustc_hash::FxHashMap;

/// The rule for one contingency.
#[derive(Clone, Debug)]
pub struct Redispatch {
    pub units: Vec<BoundUnit>,
    pub lost: Vec<LostInjection>,
    /// What the units may rise and fall by together, besides what `lost` gives.
    pub rise: Sum,
    pub fall: Sum,
    /// By node.
    pub is_cut_off: Vec<bool>,
    /// Whether the grid really splits, or loses a generator.
    takes_power: bool,
    pub covers: Vec<LossCover>,
}

/// A unit that remains.
#[derive(Clone, Copy, Debug)]
pub struct BoundUnit {
    pub generator: usize,
    /// The share of its intact output that remains: 1, unless one of several new units is lost.
    pub kept: f64,
    pub reach: f64,
}

/// A generator whose intact output the others may make up for.
#[derive(Clone, Copy, Debug)]
pub struct LostInjection {
    pub generator: usize,
    /// The range of its intact output.
    pub range: [f64; 2],
    /// What each p.u. that it made, and each that it drew, adds to the rise and to the fall.
    pub rise: [f64; 2],
    pub fall: [f64; 2],
}

/// The unit that takes up the change in an island's losses, which is the change in all its injections.
#[derive(Clone, Debug)]
pub struct LossCover {
    pub generator: usize,
    /// By node: whether it is in the intact island.
    holds: Vec<bool>,
    /// By generator: what the island gets of its output. A link's sending end stands for both.
    shares: Vec<f64>,
    demand_change: f64,
}

/// A state's injections, as sums of a programme's columns or as constants.
#[derive(Clone, Debug, Default)]
pub struct Injections {
    /// By generator.
    pub outputs: Vec<Sum>,
    /// Each with its node.
    pub shed: Vec<(usize, Sum)>,
    pub spilt: Vec<(usize, Sum)>,
    /// By generator whose output may have either sign: the columns for what it makes and what it draws.
    /// The rule holds only where one of the two is zero.
    pub directions: FxHashMap<usize, [usize; 2]>,
}

/// A weighted sum, and the range that it must keep.
pub type Row = (Sum, [f64; 2]);

impl Injections {
    /// The same at a solution, which gives each column's `value`.
    pub fn at(&self, value: impl Fn(usize) -> f64) -> Self {
        let held = |sum: &Sum| {
            Sum::constant(sum.terms.iter().fold(sum.constant, |all, term| all + term.1 * value(term.0)))
        };
        let placed = |sums: &[(usize, Sum)]| {
            sums.iter().map(|(node, sum)| (*node, held(sum))).filter(|own| own.1.constant != 0.0).collect()
        };
        let outputs = self.outputs.iter().map(held).collect();
        Self {
            outputs,
            shed: placed(&self.shed),
            spilt: placed(&self.spilt),
            directions: FxHashMap::default(),
        }
    }

    /// By generator, for injections that are constants.
    pub fn levels(&self) -> Vec<f64> {
        self.outputs.iter().map(|output| output.constant).collect()
    }

    pub fn is_output(&self, column: usize) -> bool {
        self.outputs.iter().any(|output| output.terms.iter().any(|term| term.0 == column))
    }

    /// What a generator makes, and what it draws.
    fn parts(
        &mut self,
        lost: &LostInjection,
        column: &mut dyn FnMut([f64; 2]) -> usize,
        rows: &mut Vec<Row>,
    ) -> [Sum; 2] {
        let (output, [low, high]) = (self.outputs[lost.generator].clone(), lost.range);
        let is_constant = output.terms.is_empty();
        if low >= 0.0 || is_constant && output.constant >= 0.0 {
            return [output, Sum::default()];
        } else if high <= 0.0 || is_constant {
            return [Sum::default(), Sum::default().plus(&output, -1.0)];
        }
        let pair = self.directions.entry(lost.generator).or_insert_with(|| {
            let pair = [column([0.0, high]), column([0.0, -low])];
            rows.push((output.with(pair[0], -1.0).with(pair[1], 1.0), [0.0; 2]));
            pair
        });
        pair.map(|part| Sum::of([part]))
    }

    fn net(&self, cover: &LossCover) -> Sum {
        let outputs = self.outputs.iter().zip(cover.shares.iter().copied()).filter(|own| own.1 != 0.0);
        let unserved = [(&self.shed, 1.0), (&self.spilt, -1.0)].into_iter().flat_map(|(sums, sign)| {
            sums.iter().filter(|own| cover.holds[own.0]).map(move |own| (&own.1, sign))
        });
        outputs.chain(unserved).fold(Sum::default(), |net, (sum, weight)| net.plus(sum, weight))
    }
}

impl Redispatch {
    /// The rule's rows over the injections `before` and `after` the contingency. `column` adds a column with these bounds.
    pub fn rows(
        &self,
        before: &mut Injections,
        after: &Injections,
        column: &mut dyn FnMut([f64; 2]) -> usize,
    ) -> Vec<Row> {
        let (mut rows, mut pools) = (Vec::new(), [self.rise.clone(), self.fall.clone()]);
        for lost in &self.lost {
            let parts = before.parts(lost, column, &mut rows);
            for (pool, weights) in pools.iter_mut().zip([lost.rise, lost.fall]) {
                for (part, weight) in parts.iter().zip(weights).filter(|own| own.1 != 0.0) {
                    *pool = std::mem::take(pool).plus(part, weight);
                }
            }
        }
        for (_, shed) in after.shed.iter().filter(|own| !self.is_cut_off[own.0]) {
            pools[1] = std::mem::take(&mut pools[1]).plus(shed, 1.0);
        }
        let is_open = [0, 1].map(|side| pools[side].constant > 0.0 || !pools[side].terms.is_empty());
        for &BoundUnit { generator, kept, reach } in self.units.iter().filter(|unit| unit.reach.is_finite()) {
            let mut change = after.outputs[generator].clone().plus(&before.outputs[generator], -kept);
            if let Some(cover) = self.covers.iter().find(|cover| cover.generator == generator) {
                change = change.plus(&after.net(cover), -1.0).plus(&before.net(cover), 1.0);
                change.constant += cover.demand_change;
            }
            for (side, sign) in [(0, -1.0), (1, 1.0)].into_iter().filter(|own| is_open[own.0]) {
                let share = column([0.0, f64::INFINITY]);
                change.add(share, sign);
                pools[side].add(share, -1.0);
            }
            rows.push((change, [-reach, reach]));
        }
        let pools = pools.into_iter().zip(is_open).filter(|own| own.1);
        rows.extend(pools.map(|(pool, _)| (pool, [0.0, f64::INFINITY])));
        rows
    }

    /// What the units may rise and fall by together from these intact outputs, before any shedding.
    pub fn pools(&self, intact: &[f64]) -> [f64; 2] {
        self.lost.iter().fold([self.rise.constant, self.fall.constant], |[rise, fall], lost| {
            let (side, size) = (usize::from(intact[lost.generator] < 0.0), intact[lost.generator].abs());
            [rise + lost.rise[side] * size, fall + lost.fall[side] * size]
        })
    }

    /// By generator: outputs that the rule allows from these intact ones, with no redispatch. The units that
    /// remain share what is lost by their room on the state's `grid`. None if they lack the room.
    pub fn pickup(&self, grid: &Grid, intact: &[f64]) -> Option<Vec<f64>> {
        let mut outputs: Vec<f64> =
            grid.generators.iter().zip(intact).map(|(own, p)| p.max(own.pmin).min(own.pmax)).collect();
        self.units.iter().for_each(|unit| outputs[unit.generator] = unit.kept * intact[unit.generator]);
        let [rise, fall] = self.pools(intact);
        let lack = rise - fall;
        let movers = self.units.iter().map(|unit| unit.generator);
        (!self.takes_power || grid.share_by_room(&mut outputs, movers, lack)).then_some(outputs)
    }
}

impl PlannedStage<'_> {
    /// How far a whole unit may move.
    pub(crate) fn reach(&self, generator: usize) -> f64 {
        let own = &self.grid.generators[generator];
        match self.model.security.redispatch {
            Some(0.0) => 0.0,
            limit => limit.unwrap_or(f64::INFINITY) * own.pmax.max(-own.pmin).max(f64::MIN_POSITIVE),
        }
    }

    /// The rule for a state, given its period's grid `before` the contingency and its own grid `after`.
    pub(crate) fn redispatch(&self, key: StateKey, before: &Grid, after: &Grid) -> Redispatch {
        let parted = key.outage.map_or(Vec::new(), |outage| outage.cuts_off(&self.grid));
        let mut rule = self.redispatch_without(key, before, &parted);
        if self.model.study.physics != Physics::Dc {
            rule.covers = self.loss_covers(&rule, before, after);
        }
        rule
    }

    /// The same for lossless physics, with these nodes `parted` from the planned grid.
    pub(crate) fn redispatch_without(&self, key: StateKey, before: &Grid, parted: &[usize]) -> Redispatch {
        let mut is_cut_off = vec![false; before.nodes.len()];
        parted.iter().chain(self.excused(key)).for_each(|&node| is_cut_off[node] = true);
        let mut shares = vec![0.0; before.generators.len()];
        let listed = key.outage.and_then(|outage| outage.listed(&self.grid));
        listed
            .iter()
            .flat_map(|own| own.lost_generators(&self.grid))
            .for_each(|(own, share)| shares[own] = share);
        let takes_power = !parted.is_empty() || shares.iter().any(|&share| share > 0.0);
        let gone = |index: usize| if is_cut_off[before.generators[index].node] { 1.0 } else { shares[index] };
        let range = |index: usize| [before.generators[index].pmin, before.generators[index].pmax];

        let (mut units, mut lost, [mut rise, mut fall]) = (Vec::new(), Vec::new(), [0.0; 2]);
        for (node, _) in before.nodes.iter().zip(&is_cut_off).filter(|own| *own.1) {
            rise += (-node.pd - node.gs).max(0.0);
            fall += (node.pd + node.gs).max(0.0);
        }
        for (generator, own) in
            self.grid.generators.iter().enumerate().filter(|own| own.1.kind != GeneratorKind::Converter)
        {
            let share = gone(generator);
            if share > 0.0 {
                lost.push(LostInjection {
                    generator,
                    range: range(generator),
                    rise: [share, 0.0],
                    fall: [0.0, share],
                });
            }
            if share < 1.0 && own.is_unit() {
                let reach = (1.0 - share) * self.reach(generator);
                units.push(BoundUnit { generator, kept: 1.0 - share, reach });
            }
        }
        for link in before.links.iter().filter(|link| gone(link.sending) + gone(link.receiving) > 0.0) {
            let (islands, delivered) = (self.model.grid().islands(), 1.0 - link.loss_share);
            let [from, to] =
                [link.sending, link.receiving].map(|end| islands.of_node[before.generators[end].node]);
            // The sending end draws when the link runs forwards.
            let (own_rise, own_fall) = match from == to {
                true => ([link.loss_share, 0.0], [0.0, link.loss_share]),
                false => ([1.0, delivered], [delivered, 1.0]),
            };
            lost.push(LostInjection {
                generator: link.sending,
                range: range(link.sending),
                rise: own_rise,
                fall: own_fall,
            });
            fall += link.loss;
        }
        let [rise, fall] = [rise, fall].map(Sum::constant);
        Redispatch { units, lost, rise, fall, is_cut_off, takes_power, covers: Vec::new() }
    }

    fn loss_covers(&self, rule: &Redispatch, before: &Grid, after: &Grid) -> Vec<LossCover> {
        let (islands, own) = (before.islands(), &self.grid.generators);
        let rank = |index: usize| {
            let is_balancing = self.model.dispatch == Dispatch::Fixed { balancing: Some(index) };
            (is_balancing, self.grid.nodes[own[index].node].kind == BusKind::Slack, own[index].pmax)
        };
        let mut chosen: Vec<Option<usize>> = vec![None; islands.count];
        let movable = rule.units.iter().map(|unit| unit.generator);
        for index in movable.filter(|&index| after.generators[index].pmin < after.generators[index].pmax) {
            let best = &mut chosen[islands.of_node[own[index].node]];
            if best.is_none_or(|best| rank(index) > rank(best)) {
                *best = Some(index);
            }
        }
        let cover = |(island, generator): (usize, Option<usize>)| {
            let generator = generator?;
            let holds: Vec<bool> = islands.of_node.iter().map(|&own| own == island).collect();
            let share = |index: usize| {
                let ends = crate::analysis::dc_opf::injections(before, index).into_iter().flatten();
                ends.filter(|end| holds[end.0]).map(|end| end.1).sum()
            };
            let changes = demand(after).zip(demand(before)).zip(&holds).filter(|own| *own.1);
            let demand_change = changes.map(|((after, before), _)| after - before).sum();
            Some(LossCover { generator, shares: (0..own.len()).map(share).collect(), demand_change, holds })
        };
        chosen.into_iter().enumerate().filter_map(cover).collect()
    }
}
