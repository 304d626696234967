//! Cascades, risk and frontiers.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
