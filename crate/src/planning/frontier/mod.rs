//! Trade-offs between cost and other objectives.
