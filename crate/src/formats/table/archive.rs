//! ZIP archives, unpacked within limits.

use crate::formats::error::{FormatError, Parsed};
use crate::formats::limits;
use std::io::{self, Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// The most that an archive may unpack to. XML is several times longer than the same CSV.
const MOST_UNPACKED: usize = 4 * limits::MOST_BYTES;
const MOST_PARTS: usize = 1000;

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn damaged(cause: impl std::fmt::Display) -> FormatError {
    FormatError::new(format!("The workbook is damaged, or is not XLSX: {cause}."))
}

pub struct Archive<'b> {
    zip: ZipArchive<Cursor<&'b [u8]>>,
    /// Each part's path, in lower case.
    pub names: Vec<String>,
    /// How many more bytes may be unpacked.
    room: usize,
}

impl<'b> Archive<'b> {
    pub fn open(bytes: &'b [u8]) -> Parsed<Self> {
        limits::check_size(bytes.len())?;
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        if zip.len() > MOST_PARTS {
            return Err(FormatError::new(format!("A workbook may have at most {MOST_PARTS} parts.")));
        }
        let mut names = Vec::new();
        for index in 0..zip.len() {
            let part = zip.by_index_raw(index).map_err(damaged)?;
            names.push(String::from_utf8_lossy(part.name_raw()).to_lowercase().replace('\\', "/"));
        }
        Ok(Self { zip, names, room: MOST_UNPACKED })
    }

    pub fn unpack(&mut self, name: &str) -> Parsed<Vec<u8>> {
        let too_large = || {
            let limit = MOST_UNPACKED / limits::MEGABYTE;
            FormatError::new(format!("The workbook unpacks to more than the limit of {limit} MB."))
        };
        let index = self.names.iter().position(|own| own == name);
        let index = index.ok_or_else(|| damaged(format_args!("it has no part {name}")))?;
        let part = self.zip.by_index(index).map_err(damaged)?;
        if part.size() > self.room as u64 {
            return Err(too_large());
        }
        // The size that a part declares may be false.
        let mut bytes = Vec::new();
        part.take(self.room as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
        self.room = self.room.checked_sub(bytes.len()).ok_or_else(too_large)?;
        Ok(bytes)
    }
}

/// An archive of named texts.
pub fn pack(parts: impl Iterator<Item = (String, String)>) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default())?;
        archive.write_all(text.as_bytes())?;
    }
    Ok(archive.finish()?.into_inner())
}
