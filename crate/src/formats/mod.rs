//! Bytes in, a study out, and back again.

mod builtin;
mod error;
mod limits;
mod link;
mod open;
mod report;
mod study_file;
mod text;

pub use builtin::{BuiltinEntry, BuiltinKind, builtin, builtins};
pub use error::{FormatError, Place};
pub use link::write_link;
pub use open::{Opened, Source, open_files, open_name};
pub use report::{ImportReport, SourceFormat};
pub use study_file::{study_schema, write_study};
