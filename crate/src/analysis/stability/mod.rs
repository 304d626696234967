//! Voltage stability.
