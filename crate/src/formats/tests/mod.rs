//! Tests that span the formats, and the helpers that each format's own tests share.

#[cfg(not(target_arch = "wasm32"))]
mod round_trip;

mod fuzz;
mod report;
mod study_file;

pub use fuzz::damaged;

use super::{FormatError, Opened, Source, open_files};
use crate::network::Network;

pub const MATPOWER: &str = include_str!("../../../../tests/fixtures/five-bus.m");
pub const RAW: &str = include_str!("../../../../tests/fixtures/three-bus.raw");
pub const WHOLE_RAW: &str = include_str!("../../../../tests/fixtures/raw/every-section-v35.raw");
pub const TABLES: &str = include_str!("../../../../tests/fixtures/three-bus.csv");

/// Statements that give [`MATPOWER`] one of each thing that no model uses.
pub const UNUSED: &str = "
mpc.gen(:, 11:25) = 0; mpc.gen(:, 18) = [5; 6; 7]; mpc.gen(1, 22) = 3.5; mpc.bus(:, 14:17) = 21.5;
mpc.gencost(:, 2) = [100; 200; 300]; mpc.branch(2, 9) = 1; mpc.f = 1234.5;
mpc.gentype = {'ST'; 'HY'; 'GT'};
%column_names% name fuel year
mpc.gen_name = {'Mill' 'coal' 1970; 'Dam' 'water' 1950; 'Peak' 'gas' 2001};
%column_names% km
mpc.branch_length = [10; 20; 30; 40; 50];
mpc.reserves.zones = [1 1 0]; mpc.reserves.req = 25; mpc = toggle_reserves(mpc, 'on');
";

// Each of these is several files, with `== NAME` above each.
pub const PYPSA: &str = include_str!("../../../../tests/fixtures/tables/pypsa.txt");
pub const PANDAPOWER: &str = include_str!("../../../../tests/fixtures/tables/pandapower.txt");
pub const RTS: &str = include_str!("../../../../tests/fixtures/tables/rts.txt");
pub const MATPOWER_TABLES: &str = include_str!("../../../../tests/fixtures/tables/matpower.txt");

/// An archive of such files. Of two with one name, the last is kept.
pub fn zipped(files: &str) -> Vec<u8> {
    let files = files.split("== ").filter_map(|file| file.split_once('\n'));
    let files: std::collections::BTreeMap<String, String> =
        files.map(|(name, text)| (name.into(), text.into())).collect();
    super::pack_files(files.into_iter()).unwrap()
}

/// The name says nothing of the format.
pub fn open(content: impl AsRef<[u8]>) -> Result<Opened, FormatError> {
    open_files(&[Source { name: "input", bytes: content.as_ref() }])
}

#[track_caller]
pub fn network(content: impl AsRef<[u8]>) -> Network {
    open(content).unwrap().study.network
}

/// The network without the rows of the MATPOWER file that it came from.
pub fn without_rows(mut network: Network) -> Network {
    network.buses.iter_mut().for_each(|bus| bus.row = None);
    network.corridors.iter_mut().for_each(|corridor| corridor.rows.clear());
    network.units.iter_mut().for_each(|unit| unit.row = None);
    network.links.iter_mut().for_each(|link| link.row = None);
    network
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
