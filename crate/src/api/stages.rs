//! Uncertainty and objectives.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
