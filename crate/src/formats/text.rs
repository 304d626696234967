//! Turns bytes into text, whichever way an editor or a spreadsheet saved them.

use super::error::{FormatError, Parsed};
use std::borrow::Cow;

/// Text with `\n` line ends and no byte-order mark.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The encoding, if it had to be guessed.
    pub assumption: Option<String>,
}

pub fn decode(bytes: &[u8]) -> Parsed<Decoded<'_>> {
    let encoding = Encoding::of(bytes);
    let mut text = encoding.decode(bytes);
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
    let guessed = encoding == Encoding::Windows1252;
    Ok(Decoded {
        text,
        assumption: guessed.then(|| "The text is not UTF-8, so it was read as Windows-1252.".into()),
    })
}

/// A general decoder would add the tables of every Asian encoding, a seventh of the page's download.
#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Windows1252,
}

/// Where Windows-1252 differs from Unicode's first 256 characters: bytes 0x80 to 0x9f.
const WINDOWS_EXTRAS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

impl Encoding {
    /// Without a byte-order mark, UTF-16 shows itself by the zero half of each ASCII character.
    fn of(bytes: &[u8]) -> Self {
        let start = &bytes[..bytes.len().min(400)];
        let mostly_zero =
            |half| start.iter().skip(half).step_by(2).filter(|&&b| b == 0).count() * 4 > start.len();
        match (bytes, mostly_zero(0), mostly_zero(1)) {
            ([0xef, 0xbb, 0xbf, ..], ..) => Self::Utf8,
            ([0xff, 0xfe, ..], ..) => Self::Utf16 { big_endian: false },
            ([0xfe, 0xff, ..], ..) | (_, true, false) => Self::Utf16 { big_endian: true },
            (_, false, true) => Self::Utf16 { big_endian: false },
            _ if std::str::from_utf8(bytes).is_ok() => Self::Utf8,
            _ => Self::Windows1252,
        }
    }

    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Utf8 => String::from_utf8_lossy(bytes),
            Self::Utf16 { big_endian } => {
                let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
                String::from_utf16_lossy(&units).into()
            }
            Self::Windows1252 => {
                let extra = |byte: u8| WINDOWS_EXTRAS.chars().nth(byte.checked_sub(0x80)?.into());
                bytes.iter().map(|&byte| extra(byte).unwrap_or(byte.into())).collect()
            }
        }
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
