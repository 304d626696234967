//! DC dispatch and exact models.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
