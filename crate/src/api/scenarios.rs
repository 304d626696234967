//! Forecasts, periods and comparisons.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
