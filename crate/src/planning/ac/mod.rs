//! Planning under AC physics.

use super::{Model, Operator, Refusal, refusal};

pub(super) fn operator<'m>(_model: &'m Model<'m>) -> Result<Box<dyn Operator + 'm>, Refusal> {
    Err(refusal("physics", "AC planning is not available."))
}
