//! Writes XLSX workbooks.

use super::Cell;
use super::archive::pack;
use crate::formats::error::{FormatError, Parsed};
use crate::formats::text::number_text;

const SCHEMAS: &str = "http://schemas.openxmlformats.org";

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
