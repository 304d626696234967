//! Optimal power flow.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
