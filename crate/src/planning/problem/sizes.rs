//! The continuous sizes of a plan, which its assessment chooses.

/// Continuous sizes in p.u., each list holding what is not zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sizes {
    /// Node and reactive power.
    pub reactive: Vec<(usize, f64)>,
    /// Line and limiter size.
    pub limiters: Vec<(usize, f64)>,
    /// Node, power and energy of each trimmed storage site.
    pub storage: Vec<(usize, f64, f64)>,
}
