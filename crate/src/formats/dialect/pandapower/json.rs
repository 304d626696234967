//! pandapower's JSON: a network's tables, each as the JSON of a data frame inside a string.

use crate::formats::dialect::frame::Bundle;
use crate::formats::draft::Draft;
use crate::formats::error::{FormatError, Parsed};
use crate::formats::table::{Cell, Sheet};
use crate::formats::{sheets, study_file};
use serde_json::{Map, Value};
use std::borrow::Cow;

pub fn is_json(text: &str) -> bool {
    // A study may have this word only as a name, and never after this key.
    let follows_key = |before: &str| before.trim_end_matches([' ', ':']).ends_with(r#""_class""#);
    text.match_indices(r#""pandapowerNet""#).any(|(at, _)| follows_key(&text[..at]))
}

pub fn read_json(text: &str, file: &str) -> Parsed<Draft> {
    let fields = match parse(text)?.remove("_object") {
        Some(Value::Object(fields)) => fields,
        Some(Value::String(inner)) => parse(&inner)?,
        _ => return Err(FormatError::new("This pandapower file has no \"_object\".")),
    };
    let (mut sheets, mut settings) = (Vec::new(), Map::new());
    for (title, value) in fields.into_iter().filter(|(title, _)| !title.starts_with("res_")) {
        let name = format!("{file}, table {title}");
        let rows = match (value["_class"].as_str(), &value["_object"]) {
            (Some("DataFrame"), Value::String(frame)) => {
                // A place within the string would mislead.
                let frame = parse(frame).map_err(|error| FormatError::new(error.message).in_file(&name))?;
                rows_of(frame)
                    .ok_or_else(|| FormatError::new("It is not a whole data frame.").in_file(&name))?
            }
            _ if title == "user_pf_options" => single_row(value.as_object().cloned().unwrap_or_default()),
            // A number of NumPy's is wrapped.
            (class, wrapped) => {
                let own = if class.is_some() { wrapped } else { &value };
                settings.extend((!own.is_object()).then(|| (title, own.clone())));
                continue;
            }
        };
        sheets.extend((rows.len() > 1).then(|| Sheet::of_rows(name, &title, rows)));
    }
    sheets.push(Sheet::of_rows(file.into(), "parameters", single_row(settings)));
    let mut bundle = Bundle::new(sheets);
    let draft = super::read(&mut bundle)?;
    sheets::read_candidates(draft, bundle.sheets)
}

/// Python writes `NaN` and `Infinity` bare, which JSON does not allow.
fn parse(text: &str) -> Parsed<Map<String, Value>> {
    let mut mended = Cow::Borrowed(text);
    if text.contains("NaN") || text.contains("Infinity") {
        let (mut own, mut rest) = (String::with_capacity(text.len()), text);
        while !rest.is_empty() {
            let (bare, quoted) = rest.split_at(rest.find('"').unwrap_or(rest.len()));
            own += &bare.replace("NaN", "null").replace("-Infinity", "null").replace("Infinity", "null");
            let mut is_escaped = true;
            let closes = |byte: u8| {
                let closes = byte == b'"' && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
                closes
            };
            let end = quoted.bytes().position(closes).map_or(quoted.len(), |at| at + 1);
            own += &quoted[..end];
            rest = &quoted[end..];
        }
        mended = own.into();
    }
    study_file::parse(&mended)
}

/// The header, then each row after its index, as the workbook has them.
fn rows_of(mut frame: Map<String, Value>) -> Option<Vec<Vec<Cell>>> {
    let mut list = |key| if let Value::Array(items) = frame.remove(key)? { Some(items) } else { None };
    let (columns, index, data) = (list("columns")?, list("index")?, list("data")?);
    let (width, is_whole) = (columns.len(), index.len() == data.len());
    let row = |first: Value, cells: Vec<Value>| [first].into_iter().chain(cells).map(cell).collect();
    let body = index.into_iter().zip(data).map(|(first, cells)| match cells {
        Value::Array(cells) if cells.len() == width => Some(row(first, cells)),
        _ => None,
    });
    [Some(row(Value::Null, columns))].into_iter().chain(body).collect::<Option<_>>().filter(|_| is_whole)
}

fn single_row(fields: Map<String, Value>) -> Vec<Vec<Cell>> {
    let (mut header, mut row) = (vec![cell(Value::Null)], vec![Cell::Number(0.0)]);
    for (key, value) in fields {
        header.push(Cell::Text(key));
        row.push(cell(value));
    }
    if header.len() > 1 { vec![header, row] } else { Vec::new() }
}

fn cell(value: Value) -> Cell {
    match value {
        Value::Null => Cell::Text(String::new()),
        Value::String(text) => Cell::Text(text.trim().into()),
        other => other.as_f64().map_or_else(|| Cell::Text(other.to_string()), Cell::Number),
    }
}
