//! Cases, imports and exports.

use super::{Command, Context, Reply, Request};
use crate::formats::{self, BuiltinEntry, Opened, Source};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] =
    &[Command::new::<ListRequest>("list"), Command::new::<OpenRequest>("open")];

/// Lists the built-in cases and studies.
#[derive(Deserialize, TS)]
struct ListRequest {}

impl Request for ListRequest {
    type Response = Vec<BuiltinEntry>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<BuiltinEntry>> {
        Ok(formats::builtins()?)
    }
}

/// Opens the files that come with the request, or else a built-in name or a share link.
#[derive(Deserialize, TS)]
struct OpenRequest {
    /// With files, what to call them in messages.
    name: String,
    /// Each file's own name, when there are several.
    #[ts(optional)]
    file_names: Option<Vec<String>>,
}

impl Request for OpenRequest {
    type Response = Opened;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Opened> {
        if context.files.is_empty() {
            return Ok(formats::open_name(&self.name)?);
        }
        let names = self.file_names.iter().flatten().chain(std::iter::repeat(&self.name));
        let sources: Vec<_> =
            context.files.iter().zip(names).map(|(bytes, name)| Source { name, bytes }).collect();
        Ok(formats::open_files(&sources)?)
    }
}
