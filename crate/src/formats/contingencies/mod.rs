//! Lists of contingencies: a table, MATPOWER's `contab` or PSS/E's `.con`, resolved against a study.

mod con;
mod contab;
mod index;
mod sheet;
#[cfg(test)]
mod tests;

use super::error::{FormatError, Parsed};
use super::{Source, limits, table, text};
use crate::study::{NamedContingency, Study};
use index::Index;
use serde::Serialize;
use ts_rs::TS;

pub use sheet::write_contingencies;

/// A list, and how it was read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, TS)]
pub struct ContingencyList {
    pub contingencies: Vec<NamedContingency>,
    /// What was assumed or left out, in sentences.
    pub assumed: Vec<String>,
}

/// Reads a list in any of the formats, found from its content. An element that the study does not have is an
/// error that names its line.
pub fn read_contingencies(source: Source, study: &Study) -> Result<ContingencyList, FormatError> {
    read(source, study).map_err(|error| error.in_file(source.name))
}

fn read(source: Source, study: &Study) -> Parsed<ContingencyList> {
    limits::check_size(source.bytes.len())?;
    study
        .network
        .problems()
        .into_iter()
        .next()
        .map_or(Ok(()), |problem| Err(FormatError::new(problem.message)))?;
    let text = if table::is_archive(source.bytes) { "".into() } else { text::decode(source.bytes)?.text };
    let mut index = Index::new(&study.network);
    let contingencies = match &*text {
        text if con::recognises(text) => con::read(text, &mut index)?,
        text if contab::recognises(text) => contab::read(text, &mut index)?,
        _ => sheet::read(source, study, &mut index)?,
    };
    if contingencies.is_empty() {
        return Err(FormatError::new("The file names no contingency."));
    }
    Ok(ContingencyList { contingencies, assumed: index.assumed.into_iter().collect() })
}
