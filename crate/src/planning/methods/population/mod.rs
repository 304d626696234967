//! The population search.

use crate::planning::{Refusal, Trial, refusal};

pub(super) fn search(_trial: &mut Trial) -> Result<(), Refusal> {
    Err(refusal("search.method", "This method is not available."))
}
