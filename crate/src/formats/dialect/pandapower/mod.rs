//! pandapower's networks from version 2 on, as its JSON or its workbook.

mod branches;
mod injections;
mod json;
mod read;
mod transformers;
mod write;

pub(crate) use json::{is_json, read_json};
pub(super) use read::{read, recognises};
pub(crate) use write::write_pandapower;
