//! The cases and studies under `cases/`, embedded by `build.rs`.

use super::error::{FormatError, Parsed, quoted};
use super::study_file;
use crate::study::Study;
use serde::Serialize;
use serde_json::Value;
use ts_rs::TS;

const BUILTINS: &[(&str, BuiltinKind, &str)] = include!(concat!(env!("OUT_DIR"), "/builtins.rs"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum BuiltinKind {
    /// A network with its usual settings.
    Case,
    /// A ready piece of work on a case.
    Study,
}

/// One line of the catalogue.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct BuiltinEntry {
    /// What opens it.
    pub name: String,
    pub kind: BuiltinKind,
    pub title: String,
    pub description: String,
    /// The short name of the paper that it follows.
    pub paper: Option<String>,
}

/// A built-in case or study, by name.
pub fn builtin(name: &str) -> Result<Study, FormatError> {
    let (study, _) = study_file::read(builtin_text(name)?).map_err(|error| error.in_file(name))?;
    Ok(study)
}

/// Every case, then every study.
pub fn builtins() -> Result<Vec<BuiltinEntry>, FormatError> {
    let entry = |&(name, kind, text): &(&str, BuiltinKind, &str)| {
        let fields = study_file::parse(text).map_err(|error| error.in_file(name))?;
        let field = |key: &str| fields.get(key).and_then(Value::as_str).map(String::from);
        let [title, description] = ["name", "description"].map(|key| field(key).unwrap_or_default());
        Ok(BuiltinEntry { name: name.into(), kind, title, description, paper: field("paper") })
    };
    BUILTINS.iter().map(entry).collect()
}

pub(super) fn builtin_text(name: &str) -> Parsed<&'static str> {
    let found = BUILTINS.iter().find(|entry| entry.0.eq_ignore_ascii_case(name));
    found.map(|entry| entry.2).ok_or_else(|| {
        let cases = BUILTINS.iter().filter(|entry| entry.1 == BuiltinKind::Case).map(|entry| entry.0);
        FormatError::new(format!(
            "{} is not a file, a built-in case or a built-in study. The cases are: {}.",
            quoted(name),
            cases.collect::<Vec<_>>().join(", ")
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_builtin_opens_and_is_sound() {
        for entry in builtins().unwrap() {
            let study = builtin(&entry.name).unwrap();
            assert_eq!(study.problems(), [], "{}", entry.name);
            assert!(!entry.title.is_empty() && !entry.description.is_empty(), "{}", entry.name);
        }
    }

    #[test]
    fn cases_have_their_published_totals() {
        for (name, buses, circuits, demand, capacity) in [
            ("garver", 6, 6, 760.0, 1110.0),
            ("garver-ac", 6, 6, 760.0, 1140.0),
            ("ieee24", 24, 38, 8550.0, 10215.0),
            ("ieee24-ac", 24, 38, 8550.0, 10215.0),
            ("rts24", 24, 38, 4275.0, 5107.5),
            ("south46", 46, 62, 6880.0, 10545.0),
            ("colombia93", 93, 193, 14559.0, 14559.0),
            ("ieee118", 118, 186, 3733.07, 7220.0),
        ] {
            let network = builtin(name).unwrap().network;
            assert_eq!(network.buses.len(), buses, "{name}");
            assert_eq!(network.corridors.iter().map(|c| c.existing).sum::<u32>(), circuits, "{name}");
            assert!((network.buses.iter().map(|bus| bus.pd_mw).sum::<f64>() - demand).abs() < 0.01, "{name}");
            assert_eq!(network.units.iter().filter_map(|unit| unit.pmax_mw).sum::<f64>(), capacity, "{name}");
            assert!(network.buses.iter().all(|bus| bus.position.is_some()), "{name}");
        }
    }

    #[test]
    fn an_unknown_name_is_named() {
        assert!(builtin("graver").unwrap_err().to_string().starts_with("\"graver\" is not a file"));
    }
}
