//! Comparing methods over many trials.
