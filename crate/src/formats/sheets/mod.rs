//! A network as tables of buses, branches, units, candidates and links.

mod fields;
mod gaps;
mod kind;
mod read;
mod record;
mod remarks;
mod rows;
#[cfg(test)]
mod tests;
mod write;

pub(super) use gaps::NO_SET_POINT;
pub(super) use kind::{has_demand, has_own_columns, is_known};
pub(super) use read::{read, read_candidates};
pub(super) use rows::projected;
pub use write::{write_tables, write_workbook};
