//! Tests that span the formats, and the helpers that each format's own tests share.

#[cfg(not(target_arch = "wasm32"))]
mod round_trip;

mod fuzz;
mod report;
mod study_file;

use super::{FormatError, Opened, Source, open_files};
use crate::network::Network;

pub const MATPOWER: &str = include_str!("../../../../tests/fixtures/five-bus.m");
pub const RAW: &str = include_str!("../../../../tests/fixtures/three-bus.raw");
pub const TABLES: &str = include_str!("../../../../tests/fixtures/three-bus.csv");

/// The name says nothing of the format.
pub fn open(content: impl AsRef<[u8]>) -> Result<Opened, FormatError> {
    open_files(&[Source { name: "input", bytes: content.as_ref() }])
}

#[track_caller]
pub fn network(content: impl AsRef<[u8]>) -> Network {
    open(content).unwrap().study.network
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, words: &str) {
    let message = open(content).map(drop).unwrap_err().to_string();
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}

#[track_caller]
pub fn assert_says(sentences: &[String], words: &str) {
    assert!(sentences.iter().any(|sentence| sentence.contains(words)), "{words:?} is not in {sentences:?}");
}

#[track_caller]
pub fn assert_close(ours: &[f64], expected: &[f64]) {
    let close = ours.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(close && ours.len() == expected.len(), "{ours:?} is not {expected:?}");
}

/// A fixture with its first `old` replaced.
#[track_caller]
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "the fixture has no {old:?}");
    text.replacen(old, new, 1)
}
