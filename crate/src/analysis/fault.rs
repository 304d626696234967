//! Three-phase fault currents.
