//! XLSX workbooks, and ZIP archives of CSV files.

use super::{Cell, Row, Sheet, check_cells, delimited};
use crate::formats::error::{FormatError, Parsed};
use crate::formats::text::number_text;
use crate::formats::{Source, limits};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Write};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

/// The most that an archive may unpack to. XML is several times longer than the same CSV.
const MOST_UNPACKED: usize = 4 * limits::MOST_BYTES;
const MOST_PARTS: usize = 1000;
const SCHEMAS: &str = "http://schemas.openxmlformats.org";

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(error: impl std::fmt::Display) -> FormatError {
    FormatError::new(format!("The workbook is damaged, or is not XLSX: {error}."))
}

pub fn read(source: Source) -> Parsed<Vec<Sheet>> {
    limits::check_size(source.bytes.len())?;
    let mut archive = ZipArchive::new(Cursor::new(source.bytes)).map_err(damaged)?;
    if archive.len() > MOST_PARTS {
        return Err(FormatError::new(format!("A workbook may have at most {MOST_PARTS} parts.")));
    }
    let too_large = || {
        FormatError::new(format!(
            "The workbook unpacks to more than the limit of {} MB.",
            MOST_UNPACKED / limits::MEGABYTE
        ))
    };
    let (mut room, mut tables, mut cells) = (MOST_UNPACKED, Vec::new(), 0);
    // The sizes that an archive declares may be false, so every part is unpacked once to see.
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        if part.size() > room as u64 {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        part.by_ref().take(room as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
        room = room.checked_sub(bytes.len()).ok_or_else(too_large)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        if name.ends_with(".csv") && !name.starts_with("__macosx") {
            let name = format!("{}, {name}", source.name);
            let sheet = delimited::read(Source { name: &name, bytes: &bytes })
                .map_err(|error| error.in_file(&name))?;
            cells += sheet.rows.iter().map(|row| row.cells.len()).sum::<usize>();
            check_cells(cells)?;
            tables.push(sheet);
        } else if name.contains("sharedstrings") {
            check_string_count(&bytes)?;
        }
    }
    if tables.is_empty() { read_sheets(source) } else { Ok(tables) }
}

/// The XLSX library reserves memory for as many strings as the file claims to have.
fn check_string_count(xml: &[u8]) -> Parsed<()> {
    let xml = String::from_utf8_lossy(xml);
    let claimed = xml.split("uniqueCount").skip(1).filter_map(|rest| {
        let digits = rest.trim_start_matches(|c: char| c.is_whitespace() || "=\"'+".contains(c));
        digits.split(|c: char| !c.is_ascii_digit()).next()?.parse::<f64>().ok()
    });
    check_cells(claimed.fold(0.0, f64::max) as usize)
}

fn read_sheets(source: Source) -> Parsed<Vec<Sheet>> {
    let mut book = Xlsx::new(Cursor::new(source.bytes)).map_err(damaged)?;
    let shown = book.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let names: Vec<String> =
        shown.filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| sheet.name.clone()).collect();
    let (mut sheets, mut room) = (Vec::new(), 0_usize);
    for name in names.iter().take(MOST_PARTS) {
        // Cell by cell, since one stray cell far away would make a dense range enormous.
        let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
        let mut rows: BTreeMap<u32, Vec<Cell>> = BTreeMap::new();
        while let Some(found) = reader.next_cell().map_err(damaged)? {
            let ((row, column), cell) = (found.get_position(), cell_of(found.get_value()));
            room += 1 + if let Cell::Text(text) = &cell { text.len() / size_of::<Cell>() } else { 0 };
            check_cells(room)?;
            if !cell.is_blank() {
                let (cells, column) = (rows.entry(row).or_default(), column as usize);
                check_cells(room.saturating_add(column))?;
                room += column.saturating_sub(cells.len());
                cells.resize(cells.len().max(column + 1), Cell::Text(String::new()));
                cells[column] = cell;
            }
        }
        let rows = rows
            .into_iter()
            .filter_map(|(row, cells)| Row::new((row as usize).saturating_add(1), cells))
            .collect();
        sheets.push(Sheet { name: format!("{}, sheet {name}", source.name), rows, ..Sheet::default() });
    }
    Ok(sheets)
}

fn cell_of(data: &DataRef) -> Cell {
    match data {
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) if number.is_finite() => Cell::Number(*number),
        DataRef::Float(number) => Cell::Text(number_text(*number)),
        DataRef::Bool(flag) => Cell::Text(flag.to_string()),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::from_text(text)
        }
        DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            let time =
                if (hour, minute) == (0, 0) { String::new() } else { format!(" {hour:02}:{minute:02}") };
            Cell::Text(format!("{year}-{month:02}-{day:02}{time}"))
        }
        DataRef::DateTime(date) => Cell::Number(date.as_f64()),
        DataRef::Error(error) => Cell::Text(error.to_string()),
        DataRef::Empty => Cell::Text(String::new()),
    }
}

/// A workbook of named sheets. Text is stored as text, so none of it can run as a formula.
pub fn write_workbook(sheets: &[(&str, Vec<Vec<Cell>>)]) -> Parsed<Vec<u8>> {
    let each = |entry: &dyn Fn(usize, &str) -> String| -> String {
        sheets.iter().zip(1..).map(|(sheet, number)| entry(number, sheet.0)).collect()
    };
    let (office, content) =
        (format!("{SCHEMAS}/officeDocument/2006/relationships"), "application/vnd.openxmlformats");
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="rId{id}" Type="{office}/{kind}" Target="{target}"/>"#)
    };
    let relations = |items: String| {
        format!(r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{items}</Relationships>"#)
    };
    let typed = |part: &str, kind: &str| {
        format!(
            r#"<Override PartName="/xl/{part}.xml" ContentType="{content}-officedocument.spreadsheetml.{kind}+xml"/>"#
        )
    };
    let types = format!(
        r#"<Types xmlns="{SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="{content}-package.relationships+xml"/>{}{}</Types>"#,
        typed("workbook", "sheet.main"),
        each(&|number, _| typed(&format!("worksheets/sheet{number}"), "worksheet"))
    );
    let book = format!(
        r#"<workbook xmlns="{SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{office}"><sheets>{}</sheets></workbook>"#,
        each(&|number, name| format!(r#"<sheet name="{name}" sheetId="{number}" r:id="rId{number}"/>"#))
    );
    let sheet_relations =
        each(&|number, _| relation(number, "worksheet", &format!("worksheets/sheet{number}.xml")));
    let fixed = [
        ("[Content_Types].xml", types),
        ("_rels/.rels", relations(relation(1, "officeDocument", "xl/workbook.xml"))),
        ("xl/workbook.xml", book),
        ("xl/_rels/workbook.xml.rels", relations(sheet_relations)),
    ];
    let own = sheets
        .iter()
        .zip(1..)
        .map(|(sheet, number)| (format!("xl/worksheets/sheet{number}.xml"), sheet_xml(&sheet.1)));
    let parts = fixed.into_iter().map(|(name, xml)| (name.to_string(), xml)).chain(own);
    pack(parts.map(|(name, xml)| {
        (name, format!(r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>{xml}"#))
    }))
    .map_err(|error| FormatError::new(format!("The workbook cannot be written: {error}.")))
}

pub(super) fn pack(parts: impl Iterator<Item = (String, String)>) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default())?;
        archive.write_all(text.as_bytes())?;
    }
    Ok(archive.finish()?.into_inner())
}

fn sheet_xml(rows: &[Vec<Cell>]) -> String {
    let mut xml = format!(
        r#"<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main"><sheetFormatPr defaultColWidth="16" defaultRowHeight="15"/><sheetData>"#
    );
    for (row, line) in rows.iter().zip(1..) {
        xml += &format!(r#"<row r="{line}">"#);
        for (column, cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_blank()) {
            let at = format!("{}{line}", column_letters(column));
            xml += &match cell {
                Cell::Number(number) => format!(r#"<c r="{at}"><v>{}</v></c>"#, number_text(*number)),
                Cell::Text(text) => {
                    let text = text
                        .replace('&', "&amp;")
                        .replace('<', "&lt;")
                        .replace('>', "&gt;")
                        .replace(char::is_control, " ");
                    format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#)
                }
            };
        }
        xml += "</row>";
    }
    xml + "</sheetData></worksheet>"
}

/// A, B, ... Z, AA.
fn column_letters(column: usize) -> String {
    let before = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
