//! Sparse unsymmetric linear systems.
