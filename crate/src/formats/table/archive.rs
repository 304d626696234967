//! ZIP archives, unpacked within limits.

use crate::formats::error::{FormatError, Parsed};
use crate::formats::limits;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// The most that an archive may unpack to. XML is several times longer than the same CSV.
const MOST_UNPACKED: u64 = 4 * limits::MOST_BYTES as u64;
const MOST_PARTS: usize = 1000;

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn damaged(cause: impl std::fmt::Display) -> FormatError {
    let cause = cause.to_string();
    FormatError::new(format!("The workbook is damaged, or is not XLSX: {}.", cause.trim_end_matches('.')))
}

fn too_large() -> FormatError {
    let limit = MOST_UNPACKED / limits::MEGABYTE as u64;
    FormatError::new(format!("The workbook unpacks to more than the limit of {limit} MB."))
}

pub struct Archive<'b> {
    zip: ZipArchive<Cursor<&'b [u8]>>,
    /// Each part's path, in lower case.
    pub names: Vec<String>,
    /// How many more bytes may be unpacked.
    room: u64,
}

impl<'b> Archive<'b> {
    pub fn open(bytes: &'b [u8]) -> Parsed<Self> {
        limits::check_size(bytes.len())?;
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.len() > MOST_PARTS {
            return Err(FormatError::new(format!("A workbook may have at most {MOST_PARTS} parts.")));
        }
        let path = |name| String::from_utf8_lossy(name).to_lowercase().replace('\\', "/");
        let names = zip.file_names_raw().map(path).collect();
        Ok(Self { zip, names, room: MOST_UNPACKED })
    }

    /// The part with this place in `names`.
    pub fn unpack(&mut self, index: usize) -> Parsed<Vec<u8>> {
        let name = &self.names[index];
        let unreadable = |cause: String| damaged(format_args!("{name} cannot be unpacked: {cause}"));
        let part = self.zip.by_index(index).map_err(|error| unreadable(error.to_string()))?;
        if part.size() > self.room {
            return Err(too_large());
        }
        // The size that a part declares may be false.
        let mut bytes = Vec::new();
        part.take(self.room + 1).read_to_end(&mut bytes).map_err(|error| unreadable(error.to_string()))?;
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or_else(too_large)?;
        Ok(bytes)
    }
}

/// An archive of named texts.
pub fn pack(parts: impl Iterator<Item = (String, String)>) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))?;
        std::io::Write::write_all(&mut archive, text.as_bytes())?;
    }
    Ok(archive.finish()?.into_inner())
}
