//! Optimal dispatch under DC physics.
