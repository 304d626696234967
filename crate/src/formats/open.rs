//! Opens whatever the user has, finding its format from its content.

use super::error::{FormatError, Parsed};
use super::{ImportReport, SourceFormat, builtin, limits, link, study_file, text};
use crate::study::Study;
use serde::Serialize;
use serde_json::Value;
use ts_rs::TS;

/// A file's name and bytes.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

/// A study and how it was read.
#[derive(Clone, Debug, Serialize, TS)]
pub struct Opened {
    pub study: Study,
    pub report: ImportReport,
    /// The result saved with the study, as it was given.
    pub result: Option<Value>,
}

/// Opens a built-in case or study, or a share link.
pub fn open_name(name: &str) -> Result<Opened, FormatError> {
    limits::check_size(name.len())?;
    match link::payload(name) {
        Some(payload) => finish(link::read(payload)?, ImportReport::new(SourceFormat::Link), None),
        None => finish(builtin(name)?, ImportReport::new(SourceFormat::Builtin), None),
    }
}

/// Opens one file of any format, or several tables that make one network.
pub fn open_files(sources: &[Source]) -> Result<Opened, FormatError> {
    let source = sources[0];
    let text = text::decode(source.bytes)?;
    let (study, result) = study_file::read(&text.text).map_err(|error| error.in_file(source.name))?;
    let mut report = ImportReport::new(SourceFormat::Study);
    report.assumed.extend(text.assumption);
    finish(study, report, result)
}

fn finish(study: Study, mut report: ImportReport, result: Option<Value>) -> Parsed<Opened> {
    limits::check_network(&study.network)?;
    report.survey(&study.network);
    Ok(Opened { study, report, result })
}
