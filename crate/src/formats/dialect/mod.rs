//! Tables that another tool wrote. Each tool is known by its signature, and has a reader of its own,
//! with its own units and defaults.

mod altered;
mod frame;
mod matpower;
mod notes;
pub(super) mod pandapower;
pub(super) mod pypsa;
mod rts;
mod rts_series;
mod section;
#[cfg(test)]
mod tests;
pub(super) mod unwritten;

use super::draft::Draft;
use super::error::Parsed;
use super::table::{Sheet, read_sheets, share_marks};
use super::{Source, sheets};
use frame::Bundle;

/// A signature, and the reader that takes from a bundle the tables that it knows.
type Dialect = (fn(&Bundle) -> bool, fn(&mut Bundle) -> Parsed<Draft>);

const DIALECTS: [Dialect; 4] = [
    (pypsa::recognises, pypsa::read),
    (pandapower::recognises, pandapower::read),
    (matpower::recognises, matpower::read),
    (rts::recognises, rts::read),
];

/// Reads files of tables as one network. A table of candidates may stand beside those of any tool.
pub fn read(sources: &[Source]) -> Parsed<Draft> {
    let (mut all, mut empty) = (Vec::<Sheet>::new(), Vec::new());
    for source in sources {
        let own = read_sheets(*source)?;
        empty.extend(own.is_empty().then(|| format!("{} is empty.", source.name)));
        all.extend(own);
    }
    share_marks(&mut all);
    let mut draft = read_bundle(Bundle::new(all))?;
    draft.report.warnings.append(&mut empty);
    Ok(draft)
}

fn read_bundle(mut bundle: Bundle) -> Parsed<Draft> {
    let Some((_, read)) = DIALECTS.into_iter().find(|(recognises, _)| recognises(&bundle)) else {
        return altered::read(bundle);
    };
    let mut draft = read(&mut bundle)?;
    draft.report.assumed.append(&mut bundle.notes);
    sheets::read_candidates(draft, bundle.sheets)
}
