//! The conditions of the future: load forecasts, representative periods and scenario trees.
