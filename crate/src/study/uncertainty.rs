//! How future demand may differ from its forecast.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// How future demand may differ from its forecast.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Uncertainty {}

impl Uncertainty {
    pub(super) fn review(&self, _study: &super::Study, _review: &mut crate::network::Review) {}
}
