//! Why a file cannot be read, and where.

use std::fmt;

/// A line and a column, both counted from 1. Zero stands for unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub line: u32,
    pub column: u32,
}

impl Place {
    pub fn new(line: usize, column: usize) -> Self {
        Self { line: line as u32, column: column as u32 }
    }

    /// A fault at this place.
    pub fn error(self, message: impl Into<String>) -> FormatError {
        FormatError { file: String::new(), place: self, message: message.into() }
    }
}

/// A refusal to read or write. It prints as `case.m, line 12, column 7: the cause`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct FormatError {
    /// Empty if unknown.
    pub file: String,
    pub place: Place,
    pub message: String,
}

pub(super) type Parsed<T> = Result<T, FormatError>;

impl FormatError {
    /// A fault of the input as a whole.
    pub fn new(message: impl Into<String>) -> Self {
        Place::default().error(message)
    }

    /// Names the file, unless a closer reader already has.
    pub fn in_file(mut self, file: &str) -> Self {
        if self.file.is_empty() {
            self.file = file.into();
        }
        self
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Place { line, column } = self.place;
        let parts = [
            (!self.file.is_empty()).then(|| self.file.clone()),
            (line > 0).then(|| format!("line {line}")),
            (column > 0).then(|| format!("column {column}")),
        ];
        let place = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
        if place.is_empty() { f.write_str(&self.message) } else { write!(f, "{place}: {}", self.message) }
    }
}

/// The user's text in quotes, cut short so that a garbled file cannot flood a message.
pub(super) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    let shown: String =
        text.chars().take(MOST_CHARACTERS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(MOST_CHARACTERS).is_some() { "..." } else { "" })
}
