//! Bytes in, a study out, and back again.

mod builtin;
mod contingencies;
mod dialect;
mod draft;
mod error;
mod limits;
mod link;
mod listing;
mod matlab;
mod matpower;
mod open;
mod raw;
mod report;
mod series;
mod sheets;
mod study_file;
mod table;
mod template;
#[cfg(test)]
mod tests;
mod text;

pub use builtin::{BuiltinEntry, BuiltinKind, builtin, builtins};
pub use contingencies::{ContingencyList, read_contingencies, write_contingencies};
pub(crate) use dialect::pandapower::write_pandapower;
pub(crate) use dialect::pypsa::write_pypsa;
pub(crate) use dialect::unwritten::fit_to_matpower;
pub use error::{FormatError, Place};
pub use link::{pack, unpack, write_link};
pub(crate) use listing::write_listings;
pub use matpower::write_matpower;
pub(crate) use open::open_unreviewed;
pub use open::{Opened, Source, open_files, open_name};
pub use report::{ImportReport, SourceFormat, assumptions};
pub(crate) use series::{HourlyChoice, hourly_columns};
pub use series::{HourlyRecord, WindRecord, builtin_histories, read_histories, read_hourly};
pub use sheets::{write_tables, write_workbook};
pub use study_file::{study_from_value, study_schema, study_to_value, write_study};
pub(crate) use table::archive::pack as pack_files;
pub use table::{Table, read_table};
pub use template::template;
pub use text::decode_text;
