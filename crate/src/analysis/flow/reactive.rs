//! Voltage control within reactive limits. Limits apply to the total of a node's generators.

use super::newton::{Balance, TOLERANCE};
use crate::network::Generator;
use crate::numeric::linear::Pair;

/// How often in one solve a node may return to voltage control, so that switching must end.
const MOST_RETURNS: u8 = 3;

/// What a node's generators can do for its voltage.
#[derive(Clone, Copy, Debug, Default)]
pub struct Control {
    /// The generator whose set point rules.
    pub ruler: Option<usize>,
    pub v_set: f64,
    /// Whether it takes part in a [regulation](super::remote), which then does its switching.
    pub is_remote: bool,
    /// Its net reactive injection when its generators make none.
    pub unaided: f64,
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
        Self { unaided: -demand, qmin: -demand, qmax: -demand, ..Self::default() }
    }

    /// Switches a solved node between holding its voltage and holding a limit. Says whether it did.
    pub fn switch(&mut self, node: &mut Balance) -> bool {
        if self.side == 0 {
            return self.limit(node.power.get()[1], node);
        }
        let returns = self.may_return() && f64::from(self.side) * (node.vm - self.v_set) > TOLERANCE;
        if returns {
            self.resume();
            (node.vm, node.applies) = (self.v_set, Pair::new(node.applies.get()[0], 0.0));
        }
        returns
    }

    pub(super) fn may_return(&self) -> bool {
        self.side != 0 && self.returns < MOST_RETURNS && self.qmin != self.qmax
    }

    pub(super) fn resume(&mut self) {
        (self.side, self.returns) = (0, self.returns + 1);
    }

    /// After its last return, goes over to its other limit for good. Says whether it did.
    pub(super) fn cross(&mut self, node: &mut Balance) -> bool {
        let other = if self.side > 0 { self.qmin } else { self.qmax };
        let crosses = self.returns == MOST_RETURNS && other.is_finite();
        if crosses {
            (self.side, self.returns) = (-self.side, self.returns + 1);
            node.target = Pair::new(node.target.get()[0], other);
        }
        crosses
    }

    /// Holds the node at the limit that an injection of `q` passes. Says whether it passes one.
    pub(super) fn limit(&mut self, q: f64, node: &mut Balance) -> bool {
        let ([p, _], [p_applies, _]) = (node.target.get(), node.applies.get());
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
    let units = || members.iter().map(|&index| generators[index].reactive_range());
    let bounded = units().all(|[low, high]| (high - low).is_finite());
    let start = |[low, high]: [f64; 2]| if bounded { low } else { low.max(0.0).min(high) };
    let rest = total - units().map(start).sum::<f64>();
    let room = |unit: [f64; 2]| if rest > 0.0 { unit[1] - start(unit) } else { start(unit) - unit[0] };
    let all_room: f64 = units().map(room).sum();
    let weight = |unit: [f64; 2]| match all_room {
        0.0 => 1.0,
        f64::INFINITY => f64::from(room(unit).is_infinite()),
        _ => room(unit),
    };
    let weights: f64 = units().map(weight).sum();
    for (&index, unit) in members.iter().zip(units()) {
        outputs[index] = start(unit) + rest * weight(unit) / weights;
    }
}
