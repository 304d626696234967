//! Cascading failures.
