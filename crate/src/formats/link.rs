//! Share links: a study file, deflated and in base64url, after `#study=`.

use super::error::{FormatError, Parsed};
use super::limits::{MEGABYTE, MOST_BYTES};
use super::study_file::{self, study_to_value};
use crate::study::Study;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

const MARK: &str = "#study=";

/// The URL fragment, `#` included, that carries a study.
pub fn write_link(study: &Study) -> String {
    format!("{MARK}{}", pack(&study_to_value(study, None).to_string()))
}

/// What follows the mark, if the text is a link or a fragment alone.
pub(super) fn payload(text: &str) -> Option<&str> {
    let (address, rest) = text.trim().split_once(MARK)?;
    rest.split('&').next().filter(|_| !address.contains(char::is_whitespace) && !address.contains('"'))
}

pub(super) fn read(payload: &str) -> Parsed<Study> {
    Ok(study_file::read(&unpack(payload)?)?.0)
}

/// Any text, in letters that a URL carries unchanged.
pub fn pack(text: &str) -> String {
    URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), 9))
}

/// The inverse of [`pack`]. A checksum catches a link that was changed or cut short.
pub fn unpack(payload: &str) -> Result<String, FormatError> {
    let damaged =
        || FormatError::new("The link is damaged or cut short. Ask for it again, or for the study file.");
    // Mail programs break long links over lines.
    let letters = payload.split_whitespace().flat_map(str::chars);
    // They also take the punctuation after a link for a part of it.
    let letters: String =
        letters.take_while(|&c| c.is_ascii_alphanumeric() || c == '-' || c == '_').collect();
    let packed = URL_SAFE_NO_PAD.decode(letters).map_err(|_| damaged())?;
    let json =
        decompress_to_vec_zlib_with_limit(&packed, MOST_BYTES).map_err(|error| match error.status {
            TINFLStatus::HasMoreOutput => FormatError::new(format!(
                "The link unpacks to more than the limit of {} MB.",
                MOST_BYTES / MEGABYTE
            )),
            _ => damaged(),
        })?;
    String::from_utf8(json).map_err(|_| damaged())
}
