//! Exercises and marking.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
