//! Voltage control within reactive limits. Limits apply to the total of a node's generators.

use super::newton::{Balance, TOLERANCE};
use crate::network::Generator;
use crate::numeric::linear::Pair;

/// How often in one solve a node may return to voltage control, so that switching must end.
const MOST_RETURNS: u8 = 3;

/// What a node's generators can do for its voltage.
#[derive(Clone, Copy, Debug, Default)]
pub struct Control {
    pub v_set: f64,
    /// The limits of its net reactive injection: its generators' less its demand.
    pub qmin: f64,
    pub qmax: f64,
    /// 1 at the upper limit, -1 at the lower, 0 while it holds its voltage.
    pub side: i8,
    returns: u8,
}

impl Control {
    /// A node with this reactive demand, before its generators are counted.
    pub(super) fn unaided(demand: f64) -> Self {
        Self { qmin: -demand, qmax: -demand, ..Self::default() }
    }

    /// Switches a solved node between holding its voltage and holding a limit. Says whether it did.
    pub fn switch(&mut self, node: &mut Balance) -> bool {
        let ([p, _], [_, q], [p_applies, _]) = (node.target.get(), node.power.get(), node.applies.get());
        if self.side != 0 {
            let recovered = f64::from(self.side) * (node.vm - self.v_set) > TOLERANCE;
            if !recovered || self.returns == MOST_RETURNS || self.qmin == self.qmax {
                return false;
            }
            (self.side, self.returns) = (0, self.returns + 1);
            (node.vm, node.applies) = (self.v_set, Pair::new(p_applies, 0.0));
            return true;
        }
        let limited = q.max(self.qmin).min(self.qmax);
        if (q - limited).abs() <= TOLERANCE {
            return false;
        }
        self.side = if q > limited { 1 } else { -1 };
        (node.target, node.applies) = (Pair::new(p, limited), Pair::new(p_applies, 1.0));
        true
    }
}

/// Shares a node's reactive output so that its generators stand at the same point of their ranges.
/// If a range has no end, each starts from its output nearest zero, and the unlimited take the rest.
pub(super) fn share(total: f64, members: &[usize], generators: &[Generator], outputs: &mut [f64]) {
    let units = || members.iter().map(|&index| &generators[index]);
    let bounded = units().all(|unit| (unit.qmax - unit.qmin).is_finite());
    let start = |unit: &Generator| if bounded { unit.qmin } else { unit.qmin.max(0.0).min(unit.qmax) };
    let rest = total - units().map(start).sum::<f64>();
    let room = |unit: &Generator| if rest > 0.0 { unit.qmax - start(unit) } else { start(unit) - unit.qmin };
    let all_room: f64 = units().map(room).sum();
    let weight = |unit: &Generator| match all_room {
        0.0 => 1.0,
        f64::INFINITY => f64::from(room(unit).is_infinite()),
        _ => room(unit),
    };
    let weights: f64 = units().map(weight).sum();
    for (&index, unit) in members.iter().zip(units()) {
        outputs[index] = start(unit) + rest * weight(unit) / weights;
    }
}
