//! Lists of contingencies, read from files and written to them.

use super::{Command, Context, Reply, Request};
use crate::formats::{self, ContingencyList, Source};
use crate::study::{NamedContingency, Study};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<ReadContingenciesRequest>("read_contingencies"),
    Command::new::<WriteContingenciesRequest>("write_contingencies"),
];

/// Reads the file that comes with the request: a table, MATPOWER's `contab` or PSS/E's `.con`.
#[derive(Deserialize, TS)]
struct ReadContingenciesRequest {
    study: Study,
    /// What to call the file in messages.
    name: String,
}

impl Request for ReadContingenciesRequest {
    type Response = ContingencyList;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<ContingencyList> {
        let bytes = context.files.first().map_or(&[][..], Vec::as_slice);
        Ok(formats::read_contingencies(Source { name: &self.name, bytes }, &self.study)?)
    }
}

/// A list as CSV text.
#[derive(Deserialize, TS)]
struct WriteContingenciesRequest {
    contingencies: Vec<NamedContingency>,
}

impl Request for WriteContingenciesRequest {
    type Response = String;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<String> {
        Ok(formats::write_contingencies(&self.contingencies)?)
    }
}
