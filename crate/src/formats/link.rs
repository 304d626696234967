//! Share links: a study file, deflated and in base64url, after `#study=`.

use super::error::{FormatError, Parsed};
use super::limits::MOST_BYTES;
use super::study_file;
use crate::study::Study;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

const MARK: &str = "#study=";

/// The URL fragment, `#` included, that carries a study.
pub fn write_link(study: &Study) -> String {
    let json = study_file::document(study, None).to_string();
    format!(
        "{MARK}{}",
        URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(json.as_bytes(), 9))
    )
}

/// What follows the mark, if the text is a link or a fragment alone.
pub(super) fn payload(text: &str) -> Option<&str> {
    let (address, rest) = text.trim().split_once(MARK)?;
    rest.split('&').next().filter(|_| !address.contains(char::is_whitespace) && !address.contains('"'))
}

pub(super) fn read(payload: &str) -> Parsed<Study> {
    let damaged =
        || FormatError::new("The link is damaged or cut short. Ask for it again, or for the study file.");
    // Mail programs break long links over lines.
    let letters: String = payload.split_whitespace().collect();
    let packed = URL_SAFE_NO_PAD.decode(letters.trim_end_matches('=')).map_err(|_| damaged())?;
    let json =
        decompress_to_vec_zlib_with_limit(&packed, MOST_BYTES).map_err(|error| match error.status {
            TINFLStatus::HasMoreOutput => FormatError::new(format!(
                "The link unpacks to more than the limit of {} MB.",
                MOST_BYTES / 1_000_000
            )),
            _ => damaged(),
        })?;
    Ok(study_file::read(std::str::from_utf8(&json).map_err(|_| damaged())?)?.0)
}
