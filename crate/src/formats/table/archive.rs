//! ZIP archives, unpacked within limits.

use crate::formats::error::{FormatError, Parsed};
use crate::formats::limits;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rawzip::{
    CompressionMethod, DataDescriptorOutput, ZipArchive, ZipArchiveEntryWayfinder, ZipArchiveWriter,
    ZipSliceArchive,
};
use std::io::Write;

/// The most that an archive may unpack to. XML is several times longer than the same CSV.
const MOST_UNPACKED: usize = 4 * limits::MOST_BYTES;
const MOST_PARTS: usize = 1000;

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn damaged(cause: impl std::fmt::Display) -> FormatError {
    FormatError::new(format!("The workbook is damaged, or is not XLSX: {cause}."))
}

fn too_large() -> FormatError {
    let limit = MOST_UNPACKED / limits::MEGABYTE;
    FormatError::new(format!("The workbook unpacks to more than the limit of {limit} MB."))
}

pub struct Archive<'b> {
    zip: ZipSliceArchive<&'b [u8]>,
    /// Each part's path, in lower case.
    pub names: Vec<String>,
    parts: Vec<(ZipArchiveEntryWayfinder, CompressionMethod)>,
    /// How many more bytes may be unpacked.
    room: usize,
}

impl<'b> Archive<'b> {
    pub fn open(bytes: &'b [u8]) -> Parsed<Self> {
        limits::check_size(bytes.len())?;
        let zip = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let (mut entries, mut names, mut parts) = (zip.entries(), Vec::new(), Vec::new());
        while let Some(part) = entries.next_entry().map_err(damaged)? {
            if parts.len() == MOST_PARTS {
                return Err(FormatError::new(format!("A workbook may have at most {MOST_PARTS} parts.")));
            }
            names.push(String::from_utf8_lossy(part.file_path().as_ref()).to_lowercase().replace('\\', "/"));
            parts.push((part.wayfinder(), part.compression_method()));
        }
        Ok(Self { zip, names, parts, room: MOST_UNPACKED })
    }

    pub fn unpack(&mut self, name: &str) -> Parsed<Vec<u8>> {
        let index = self.names.iter().position(|own| own == name);
        let (place, method) =
            self.parts[index.ok_or_else(|| damaged(format_args!("it has no part {name}")))?];
        if place.uncompressed_size_hint() > self.room as u64 {
            return Err(too_large());
        }
        let part = self.zip.get_entry(place).map_err(damaged)?;
        // The size that a part declares may be false.
        let bytes = match method {
            CompressionMethod::STORE => part.data().to_vec(),
            CompressionMethod::DEFLATE => {
                decompress_to_vec_with_limit(part.data(), self.room).map_err(|error| match error.status {
                    TINFLStatus::HasMoreOutput => too_large(),
                    _ => damaged(format_args!("{name} cannot be unpacked")),
                })?
            }
            _ => return Err(damaged(format_args!("{name} is encrypted, or packed in an unusual way"))),
        };
        self.room = self.room.checked_sub(bytes.len()).ok_or_else(too_large)?;
        if checksum(&bytes) != part.claim_verifier().crc {
            return Err(damaged(format_args!("{name} fails its checksum")));
        }
        Ok(bytes)
    }
}

/// An archive of named texts.
pub fn pack(parts: impl Iterator<Item = (String, String)>) -> Result<Vec<u8>, rawzip::Error> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (name, text) in parts {
        let (mut entry, _) =
            archive.new_file(&name).compression_method(CompressionMethod::DEFLATE).start()?;
        entry.write_all(&compress_to_vec(text.as_bytes(), 6))?;
        entry.finish(DataDescriptorOutput::new(checksum(text.as_bytes()), text.len() as u64))?;
    }
    archive.finish()
}

/// CRC-32. The library's own would add 16 kB of tables to the page's download.
fn checksum(bytes: &[u8]) -> u32 {
    let shifted = |crc: u32, _| (crc >> 1) ^ (0xEDB8_8320 * (crc & 1));
    let table: Vec<u32> = (0..256).map(|byte| (0..8).fold(byte, shifted)).collect();
    !bytes.iter().fold(!0, |crc: u32, &byte| (crc >> 8) ^ table[usize::from(crc as u8 ^ byte)])
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_checksum_has_its_standard_check_value() {
        assert_eq!(super::checksum(b"123456789"), 0xCBF4_3926);
    }
}
