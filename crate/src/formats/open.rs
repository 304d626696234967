//! Opens whatever the user has, finding its format from its content.

use super::draft::Draft;
use super::error::{FormatError, Parsed, Place, quoted};
use super::text::{self, Decoded};
use super::{ImportReport, SourceFormat, builtin, dialect, limits, link, matpower, raw, study_file, table};
use crate::study::{Day, Period, Study};
use serde::Serialize;
use serde_json::Value;
use ts_rs::TS;

const MOST_PROBLEMS_SHOWN: usize = 10;

/// How some files that cannot be read begin, and what to do instead.
const OTHER_FORMATS: &[(&[u8], &str)] = &[
    (b"MATLAB ", "This is a binary MAT file. In MATPOWER, write it as a .m file with savecase."),
    (b"\xd0\xcf\x11\xe0", "This is an old or password-protected Excel file. Save it as plain XLSX or CSV."),
    (b"FuP_pHyS", "This is a binary PSS/E case. Save it from PSS/E as a RAW file."),
    (b"\x89HDF", "This is a netCDF or HDF5 file. In PyPSA, save the network with export_to_csv_folder."),
    (b"CDF\x01", "This is a netCDF file. In PyPSA, save the network with export_to_csv_folder."),
    (b"CDF\x02", "This is a netCDF file. In PyPSA, save the network with export_to_csv_folder."),
    (b"\x80\x02", "This is a Python pickle. In pandapower, save the network with to_json."),
    (b"\x1f\x8b", "This file is compressed. Unpack it first."),
];

/// A file's name and bytes.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

/// A study and how it was read.
#[derive(Clone, Debug, Serialize, TS)]
pub struct Opened {
    pub study: Study,
    pub report: ImportReport,
    /// The result saved with the study, as it was given.
    pub result: Option<Value>,
}

/// Opens a built-in case or study, or a share link.
pub fn open_name(name: &str) -> Result<Opened, FormatError> {
    limits::check_size(name.len())?;
    match link::payload(name) {
        Some(payload) => finish(link::read(payload)?, ImportReport::new(SourceFormat::Link), None),
        None => finish(builtin(name)?, ImportReport::new(SourceFormat::Builtin), None),
    }
}

/// Opens one file of any format, or several tables that make one network.
pub fn open_files(sources: &[Source]) -> Result<Opened, FormatError> {
    limits::check_size(sources.iter().map(|source| source.bytes.len()).sum())?;
    match sources {
        [source] => open_file(*source).map_err(|error| error.in_file(source.name)),
        _ => import(dialect::read(sources)?, "Imported tables"),
    }
}

/// Opens a study file or a link as it was left, even in the middle of an edit, for an editor to mend.
pub(crate) fn open_unreviewed(bytes: &[u8]) -> Result<Opened, FormatError> {
    limits::check_size(bytes.len())?;
    let text = text::decode(bytes)?.text;
    let (format, (study, result)) = match link::payload(&text) {
        Some(payload) => (SourceFormat::Link, (link::read(payload)?, None)),
        None => (SourceFormat::Study, study_file::read(&text)?),
    };
    limits::check_network(&study.network)?;
    Ok(Opened { study, report: ImportReport::new(format), result })
}

fn open_file(source: Source) -> Parsed<Opened> {
    if let Some((_, cause)) = OTHER_FORMATS.iter().find(|(start, _)| source.bytes.starts_with(start)) {
        return Err(FormatError::new(*cause));
    }
    let file_name = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let stem = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
    if table::is_archive(source.bytes) {
        return import(dialect::read(&[source])?, stem);
    }
    let Decoded { text, assumption } = text::decode(source.bytes)?;
    let mut opened = match text.trim_start().chars().next() {
        None => return Err(FormatError::new("The file is empty.")),
        Some('{') if dialect::pandapower::is_json(&text) => {
            import(dialect::pandapower::read_json(&text, source.name)?, stem)?
        }
        Some('{') => {
            let (study, result) = study_file::read(&text)?;
            finish(study, ImportReport::new(SourceFormat::Study), result)?
        }
        _ if link::payload(&text).is_some() => open_name(&text)?,
        _ if raw::recognises(&text) => import(raw::read(&text)?, stem)?,
        _ if matpower::recognises(&text) => import(matpower::read(&text)?, stem)?,
        _ if study_file::is_named_in(&text) => {
            let line = 1 + text.lines().take_while(|line| line.trim().is_empty()).count();
            let cause = format!(
                "A study file must begin with \"{{\", and JSON has no comments. Remove {}.",
                quoted(text.trim_start().lines().next().unwrap_or_default())
            );
            return Err(Place::new(line, 0).error(cause));
        }
        _ => return import(dialect::read(&[source])?, stem),
    };
    opened.report.assumed.extend(assumption);
    Ok(opened)
}

fn import(mut draft: Draft, fallback_name: &str) -> Parsed<Opened> {
    let assumptions = draft.assumptions();
    let running_hours = draft.running_hours;
    let (mut network, mut report) = draft.finish()?;
    if network.name.is_empty() {
        network.name = fallback_name.into();
    }
    report.survey(&network);
    let mut study = Study { assumptions, ..Study::of(network) };
    if let Some(hours) = running_hours {
        study.economics.operating_cost = true;
        let periods = vec![Period { hours, ..Period::default() }];
        let day = Day { name: String::new(), days_per_year: 1.0, periods };
        study.operation.days.extend(study.network.profiles.is_empty().then_some(day));
    }
    Ok(Opened { study, report, result: None })
}

/// A saved study opens even if it cannot run yet, so that no work is lost, unless it cannot be drawn.
fn finish(study: Study, mut report: ImportReport, result: Option<Value>) -> Parsed<Opened> {
    limits::check_network(&study.network)?;
    let problems = study.problems();
    let is_structural = |path: &str| {
        path.starts_with("network.") && [".id", ".from", ".to", ".bus"].iter().any(|end| path.ends_with(end))
    };
    if let Some(problem) = problems.iter().find(|problem| is_structural(&problem.path)) {
        return Err(FormatError::new(format!("At {}: {problem}", problem.path)));
    }
    report.warnings.extend(problems.into_iter().take(MOST_PROBLEMS_SHOWN).map(|problem| problem.message));
    report.survey(&study.network);
    Ok(Opened { study, report, result })
}
