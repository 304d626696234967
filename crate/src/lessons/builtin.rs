//! The exercises that come with the engine.

use super::{Exercise, problem};
use crate::network::Problem;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../cases/exercises/", $name, ".json")))),*]
    };
}

/// Name and text, in teaching order.
const FILES: &[(&str, &str)] = embedded![
    "connect-bus-6",
    "harmful-line",
    "n-1",
    "preventive-security",
    "dc-fails-in-ac",
    "stop-a-cascade",
    "storage-for-a-line",
    "fault-current",
    "one-run",
];

/// Every built-in exercise with its name, in teaching order.
pub fn builtin_exercises() -> Result<Vec<(&'static str, Exercise)>, Problem> {
    FILES.iter().map(|&(name, text)| Ok((name, Exercise::parse(text)?))).collect()
}

pub fn builtin_exercise(name: &str) -> Result<Exercise, Problem> {
    let (_, text) = FILES.iter().find(|file| file.0 == name).ok_or_else(|| {
        let names: Vec<&str> = FILES.iter().map(|file| file.0).collect();
        problem("", format!("There is no exercise \"{name}\". The built-in ones are: {}.", names.join(", ")))
    })?;
    Exercise::parse(text)
}
