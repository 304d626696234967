//! Power flow, AC and DC.
