//! Every tolerance that bears on a verdict, with its reason.

/// DC: a state that lacks or spills less than this, in MW over all buses, balances.
pub const DC_IMBALANCE_MW: f64 = 1e-4;

/// A limit that today's grid breaks is eased this far past the value reached, in p.u., so that the same
/// grid keeps it. An interior point method needs the more room.
pub const DC_EASING: f64 = 1e-7;
pub const AC_EASING: f64 = 1e-4;

/// Shedding at a price is worth a mention from this many MW. Less is an interior point method's rounding.
pub const NOTICEABLE_SHED_MW: f64 = 0.01;

/// A blackout may pass its cap by this many MW, as the dispatch that it starts from is exact to no less.
pub const BLACKOUT_MW: f64 = 1e-4;

/// A fault current may pass its cap by this many p.u., which is how finely limiters are sized.
pub const FAULT_CURRENT_PU: f64 = 1e-6;

/// Costs within this share of each other are equal: sums of decimal prices are not exact.
pub const COST_ROUNDING: f64 = 1e-9;

/// A cost that a solver worked out is right to this share.
pub const SOLVED_COST: f64 = 1e-7;

/// Two runs whose costs agree to this share gave one result: an interior point method sizes each anew.
pub const SAME_RESULT: f64 = 1e-5;

/// A bound within this share of a cost has met it. HiGHS is asked for a tenth of it.
pub const CLOSED_GAP: f64 = 1e-6;

/// A size may pass its limit by this much, in its own unit or as a share: it has been to p.u. and back.
const SIZE_ROUNDING: f64 = 1e-6;

/// The dearest cost that is truly less than this one, whatever its sign.
pub fn just_below(cost: f64) -> f64 {
    if cost.is_finite() { cost - COST_ROUNDING * cost.abs() } else { cost }
}

/// The dearest cost that still equals this one.
pub fn just_above(cost: f64) -> f64 {
    -just_below(-cost)
}

/// Whether a cost keeps to a budget or meets a target.
pub fn is_within(cost: f64, limit: f64) -> bool {
    cost <= just_above(limit)
}

/// Whether a size is no more than `most`.
pub fn fits(size: f64, most: f64) -> bool {
    size <= most + SIZE_ROUNDING * most.abs().max(1.0)
}

pub fn is_same_size(a: f64, b: f64) -> bool {
    fits(a, b) && fits(b, a)
}
