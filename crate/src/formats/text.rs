//! Turns bytes into text, whichever way an editor or a spreadsheet saved them.

use super::error::{FormatError, Parsed};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Text with `\n` line ends and no byte-order mark.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The encoding, if it had to be guessed.
    pub assumption: Option<String>,
}

pub fn decode(bytes: &[u8]) -> Parsed<Decoded<'_>> {
    let encoding = encoding_of(bytes);
    // A tool that knows no UTF-16 may have added one byte at the end.
    let stray = if [UTF_16BE, UTF_16LE].contains(&encoding) { bytes.len() % 2 } else { 0 };
    let (mut text, _) = encoding.decode_without_bom_handling(&bytes[..bytes.len() - stray]);
    // DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    let length = text.trim_end_matches(['\u{1a}', '\0']).len();
    if length < text.len() {
        text.to_mut().truncate(length);
    }
    if text.contains('\0') {
        return Err(FormatError::new("The file is not text in UTF-8, UTF-16 or Windows-1252."));
    }
    if text.contains(['\r', '\u{feff}']) {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\u{feff}', "")
            .into();
    }
    let guessed = encoding == WINDOWS_1252;
    Ok(Decoded {
        text,
        assumption: guessed.then(|| "The text is not UTF-8, so it was read as Windows-1252.".into()),
    })
}

/// Without a byte-order mark, UTF-16 shows itself by the zero half of each ASCII character.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(400)];
    let mostly_zero =
        |half| start.iter().skip(half).step_by(2).filter(|&&b| b == 0).count() * 4 > start.len();
    match (Encoding::for_bom(bytes), mostly_zero(0), mostly_zero(1)) {
        (Some((marked, _)), ..) => marked,
        (_, true, false) => UTF_16BE,
        (_, false, true) => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// The shortest text that reads back as the same number.
pub fn number_text(number: f64) -> String {
    match number.abs() {
        0.0 => "0".into(),
        f64::INFINITY => if number > 0.0 { "Inf" } else { "-Inf" }.into(),
        1e-6..1e15 => number.to_string(),
        _ => format!("{number:e}"),
    }
}

/// A file's text, whatever its encoding.
pub fn decode_text(bytes: &[u8]) -> Result<String, FormatError> {
    super::limits::check_size(bytes.len())?;
    Ok(decode(bytes)?.text.into_owned())
}
