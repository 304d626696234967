//! PyPSA's networks, as its folder of CSV files or its workbook.

mod branches;
mod components;
mod injections;
mod read;
mod types;
mod write;

pub(super) use read::{read, recognises};
pub(crate) use write::write_pypsa;
