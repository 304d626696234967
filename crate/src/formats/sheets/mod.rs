//! A network as tables of buses, branches, units, candidates and links.

mod fields;
mod kind;
mod read;
mod record;
#[cfg(test)]
mod tests;
mod write;

pub(super) use read::read;
pub use write::{write_tables, write_workbook};
