//! Operating states.

use crate::analysis::Outage;

/// One period of one day, intact or after an outage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateKey {
    pub day: usize,
    pub period: usize,
    pub outage: Option<Outage>,
}
