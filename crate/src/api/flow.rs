//! Power flow, fault current and voltage stability.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
