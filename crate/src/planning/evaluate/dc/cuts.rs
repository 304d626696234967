//! A lossless contingency solved from a given dispatch `p0`, and the Benders cut that it puts on that dispatch.
//!
//! With `p0` given, the rule of redispatch is bounds on three columns for each unit, and two rows. The least
//! violation `V` is convex in `p0`. With `l` the price at a unit's node, and `m+` and `m-` those of the two rows,
//!
//! ```text
//! dV/dp0 = -min(l, m+)    if l > 0 and the unit cannot reach its Pmax
//! dV/dp0 = min(-l, m-)    if l < 0 and it cannot reach its Pmin
//! ```
//!
//! and what is lost is worth the rise and the fall that it allows. A cut keeps each unit's kink, where it comes
//! within reach of its limit. A plain tangent would take a unit at its Pmax to be of no use, and be slow to settle.

use super::terms::Conditions;
use crate::analysis::dc_opf::{Programme, Role, Weights};
use crate::numeric::lp::Terms;
use crate::numeric::milp::Sum;
use crate::planning::problem::{Injections, PlannedStage, Redispatch, StateKey};

/// The two rows of one contingency: the units' rise, and their fall.
pub struct Pools {
    terms: [Terms; 2],
    most: [f64; 2],
    first_row: usize,
}

/// Under any dispatch, `V` is at least `least` plus a convex term for each generator.
pub struct Cut {
    pub key: StateKey,
    pub least: f64,
    terms: Vec<Hinge>,
    /// By node: how `V` grows with demand.
    pub demand_slopes: Vec<f64>,
}

/// A function of one generator's output that is zero at its `kink`.
struct Hinge {
    generator: usize,
    kink: f64,
    /// Below the kink, and above it.
    slopes: [f64; 2],
    /// The output at which the cut was made.
    at: f64,
}

impl Hinge {
    fn slope_at(&self, output: f64) -> f64 {
        self.slopes[usize::from(output > self.kink)]
    }
}

/// Outputs within this many p.u. are the same kink.
const SAME_KINK: f64 = 1e-9;

impl Pools {
    /// Narrows each unit of a programme's one state to its reach, and adds what it may rise and fall by beyond that.
    pub fn add_columns(
        programme: &mut Programme,
        conditions: &Conditions,
        rule: &Redispatch,
        intact: &[f64],
        start: &[f64],
    ) -> Self {
        let (mut columns, mut terms) = (vec![0; intact.len()], [Vec::new(), Vec::new()]);
        for (column, role) in programme.states()[0].columns() {
            match role {
                Role::Output(generator) => columns[generator] = column,
                Role::Shed(node) | Role::Excused(node) if !rule.is_cut_off[node] => {
                    terms[1].push((column, -1.0))
                }
                _ => {}
            }
        }
        let may_move = [rule.rise.constant > 0.0 || !rule.lost.is_empty(), true];
        for unit in &rule.units {
            let (index, [low, high]) = (unit.generator, conditions.ranges[unit.generator]);
            let [least, most] =
                [-unit.reach, unit.reach].map(|by| (unit.kept * intact[index] + by).clamp(low, high));
            programme.lp.set_bounds(columns[index], least, most);
            programme.lp.set_value(columns[index], start[index]);
            let (node, beyond) =
                (conditions.grid.generators[index].node, start[index] - start[index].clamp(least, most));
            for (side, range, sign) in [(0, [0.0, high - most], 1.0), (1, [low - least, 0.0], -1.0)] {
                if may_move[side] && range[0] < range[1] {
                    let injects = [(node, 1.0), (node, 0.0)];
                    terms[side].push((
                        programme.add_control(
                            Role::Output(index),
                            injects,
                            Weights::default(),
                            range,
                            beyond,
                        ),
                        sign,
                    ));
                }
            }
        }
        Self { terms, most: rule.pools(intact), first_row: 0 }
    }

    /// Adds the rows, once the programme is closed.
    pub fn add_rows(&mut self, programme: &mut Programme) {
        self.first_row = programme.lp.rows();
        for (terms, most) in self.terms.iter().zip(self.most) {
            programme.lp.add_sparse_row(terms, f64::NEG_INFINITY, most);
        }
    }

    /// The cut of a solved programme. None if something that is lost could have run either way, as `V` is then not convex.
    pub fn cut(
        &self,
        programme: &Programme,
        (planned, key): (&PlannedStage, StateKey),
        conditions: &Conditions,
        rule: &Redispatch,
        intact: &[f64],
    ) -> Option<Cut> {
        let (prices, duals) = (programme.states()[0].prices(&programme.lp), programme.lp.duals());
        let [rise, fall] = [0, 1].map(|side| (-duals[self.first_row + side]).max(0.0));
        let may_rise = rule.rise.constant > 0.0 || !rule.lost.is_empty();
        let mut terms = Vec::new();
        for unit in rule.units.iter().filter(|unit| unit.reach.is_finite()) {
            let (generator, [low, high]) = (unit.generator, conditions.ranges[unit.generator]);
            let (kink, slopes) = match prices[conditions.grid.generators[generator].node] {
                price if price > 0.0 => {
                    (high - unit.reach, [-if may_rise { price.min(rise) } else { price }, 0.0])
                }
                price => (low + unit.reach, [0.0, fall.min(-price)]),
            };
            // With no reach the kink is at a limit, which no intact output passes.
            let slopes = if unit.reach == 0.0 { [slopes[0] + slopes[1]; 2] } else { slopes };
            terms.push(Hinge {
                generator,
                kink: kink / unit.kept,
                slopes: slopes.map(|own| own * unit.kept),
                at: intact[generator],
            });
        }
        for lost in &rule.lost {
            let (side, sign) = match lost.range {
                [low, _] if low >= 0.0 => (0, -1.0),
                [_, high] if high <= 0.0 => (1, 1.0),
                _ => return None,
            };
            let slopes = [sign * (rise * lost.rise[side] + fall * lost.fall[side]); 2];
            terms.push(Hinge { generator: lost.generator, kink: 0.0, slopes, at: intact[lost.generator] });
        }
        terms.retain(|own| own.slopes != [0.0; 2]);
        let least = programme.objectives()[0]
            - terms.iter().map(|own| own.slope_at(own.at) * (own.at - own.kink)).sum::<f64>();
        // More demand may itself be shed, which lets the units fall.
        let served = prices
            .iter()
            .enumerate()
            .map(|(node, &price)| price.min(if rule.is_cut_off[node] { 1.0 } else { 1.0 - fall }));
        Some(Cut {
            key,
            least,
            terms,
            demand_slopes: demand_slopes(planned, key, served.collect(), &rule.is_cut_off, fall),
        })
    }
}

impl Cut {
    /// Its right-hand side over a programme's intact outputs, each the sum of its pieces. Where no piece `ends` at a
    /// unit's kink, the tangent stands in.
    pub fn over(&self, intact: &Injections, ends: impl Fn(usize) -> Option<f64>) -> Sum {
        let mut sum = Sum::constant(self.least);
        for own in &self.terms {
            let (pieces, mut end) = (&intact.outputs[own.generator].terms, 0.0);
            let last_below = pieces.iter().position(|piece| {
                end += ends(piece.0).unwrap_or(f64::NAN);
                (end - own.kink).abs() < SAME_KINK
            });
            let slope = |piece: usize| {
                last_below.map_or(own.slope_at(own.at), |last| own.slopes[usize::from(piece > last)])
            };
            sum.terms.extend(pieces.iter().enumerate().map(|(index, piece)| (piece.0, slope(index))));
            sum.constant -= slope(0) * own.kink;
        }
        sum
    }
}

/// By node: what more demand adds to an objective through one contingency, from that state's own `prices` and the worth of the units' `fall`.
pub fn demand_slopes(
    planned: &PlannedStage,
    key: StateKey,
    mut prices: Vec<f64>,
    is_cut_off: &[bool],
    fall: f64,
) -> Vec<f64> {
    // Demand that is excused is served only where that pays, and demand that is lost is not served.
    planned.excused(key).iter().for_each(|&node| prices[node] = prices[node].min(0.0));
    let listed = key.outage.and_then(|own| own.listed(&planned.grid));
    listed.into_iter().flat_map(|own| own.lost_nodes()).for_each(|node| prices[node] = 0.0);
    prices.iter_mut().zip(is_cut_off).filter(|own| *own.1).for_each(|(price, _)| *price -= fall);
    prices
}
