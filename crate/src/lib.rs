//! Transmission expansion planning: the cheapest equipment that keeps a power grid whole.
//!
//! A module uses only those declared above it, so data flows one way:
//! bytes, network, study, assessment, result.

mod json;

mod wording;

pub mod numeric;

pub mod search;

pub mod network;

pub mod study;

pub mod formats;

pub mod analysis;

pub mod scenarios;

pub mod planning;

pub mod lessons;

pub mod api;

mod compat;
