//! Cases, imports and exports.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
