//! The study file: a study's own fields as JSON, under a format name and a version.

use super::builtin::builtin_text;
use super::error::{FormatError, Parsed, Place, quoted};
use crate::network::{Bus, Corridor, Link, Unit};
use crate::study::Study;
use serde::Serialize;
use serde_json::{Map, Value, json};

const FORMAT: &str = "gridwright-study";
const VERSION: u64 = 1;
/// The longest chain of `extends`.
const MOST_ANCESTORS: usize = 8;
const MOST_ITEMS: usize = 5_000_000;

/// The study, and the result if one was saved with it.
pub(super) fn read(text: &str) -> Parsed<(Study, Option<Value>)> {
    from_fields(parse(text)?)
}

/// Whether the text has the format's name as a JSON string, as a study under a comment does.
pub(super) fn is_named_in(text: &str) -> bool {
    [": ", ":"].iter().any(|colon| text.contains(&format!("{colon}\"{FORMAT}\"")))
}

/// The study in a study file's JSON, with `extends` resolved.
pub fn study_from_value(value: Value) -> Result<Study, FormatError> {
    let Value::Object(fields) = value else { return Err(FormatError::new("A study must be a JSON object.")) };
    Ok(from_fields(fields)?.0)
}

pub(super) fn parse(text: &str) -> Parsed<Map<String, Value>> {
    // Parsed JSON is many times larger than its text, so the items are counted first.
    if text.bytes().filter(|&byte| byte == b',').count() > MOST_ITEMS {
        return Err(FormatError::new(format!("A study may hold at most {MOST_ITEMS} values.")));
    }
    serde_json::from_str(text).map_err(|error| syntax_error(&error))
}

fn from_fields(fields: Map<String, Value>) -> Parsed<(Study, Option<Value>)> {
    let (fields, result) = resolve(fields, 0)?;
    let study = crate::json::read(&fields).map_err(|misfit| FormatError::new(format!("At {misfit}.")))?;
    Ok((study, result))
}

/// Strips the envelope, and lays the file over the built-in study that it extends.
fn resolve(mut fields: Map<String, Value>, ancestors: usize) -> Parsed<(Value, Option<Value>)> {
    let mut take = |key| fields.shift_remove(key).filter(|value| !value.is_null());
    let [format, version, parent, result, _, _] =
        ["format", "version", "extends", "result", "paper", "$schema"].map(&mut take);
    let has_network = parent.is_some() || fields.contains_key("network");
    if format.map_or(!has_network, |format| format != FORMAT) {
        return Err(FormatError::new(format!(
            "This JSON is not a study: its \"format\" is not \"{FORMAT}\"."
        )));
    }
    check_version(version)?;
    let Some(parent) = parent else { return Ok((fields.into(), result)) };
    let name = parent.as_str().ok_or_else(|| FormatError::new("\"extends\" must name a built-in case."))?;
    if ancestors == MOST_ANCESTORS {
        return Err(FormatError::new(format!("The study {} extends itself.", quoted(name))));
    }
    let (mut base, _) = resolve(parse(builtin_text(name)?)?, ancestors + 1)?;
    patch(&mut base, fields.into())?;
    Ok((base, result))
}

fn check_version(version: Option<Value>) -> Parsed<()> {
    let Some(version) = version else { return Ok(()) };
    match version.as_f64() {
        Some(number) if number == VERSION as f64 => Ok(()),
        Some(number) if number > VERSION as f64 => Err(FormatError::new(format!(
            "This study was saved by a newer Gridwright, in format version {version}. This one reads up to version {VERSION}."
        ))),
        _ => Err(FormatError::new(format!("The format version must be {VERSION}, but is {version}."))),
    }
}

/// Objects merge key by key, and anything else replaces. An object laid over a list patches the
/// items that its keys index, or all of them under `*`.
fn patch(base: &mut Value, change: Value) -> Parsed<()> {
    match (base, change) {
        (Value::Object(base), Value::Object(changes)) => {
            for (key, change) in changes {
                patch(base.entry(key).or_insert(Value::Null), change)?;
            }
        }
        (Value::Array(items), Value::Object(changes)) => {
            for (key, change) in changes {
                let chosen = match key.parse::<usize>() {
                    Ok(index) if index < items.len() => &mut items[index..=index],
                    _ if key == "*" => &mut items[..],
                    _ => {
                        return Err(FormatError::new(format!(
                            "The extended list has no item {}.",
                            quoted(&key)
                        )));
                    }
                };
                chosen.iter_mut().try_for_each(|item| patch(item, change.clone()))?;
            }
        }
        (base, change) => *base = change,
    }
    Ok(())
}

fn syntax_error(error: &serde_json::Error) -> FormatError {
    let text = error.to_string();
    let cause = text.split(" at line ").next().unwrap_or_default();
    Place::new(error.line(), error.column()).error(format!("The JSON cannot be read: {cause}."))
}

/// The whole study, so that it depends on no built-in case. Only the network's rows omit defaults.
pub fn study_to_value(study: &Study, result: Option<&Value>) -> Value {
    let mut document = json!({ "format": FORMAT, "version": VERSION });
    for (key, value) in fields(study) {
        document[key] = value;
    }
    for (table, defaults) in [
        ("buses", fields(&Bus::default())),
        ("corridors", fields(&Corridor::default())),
        ("units", fields(&Unit::default())),
        ("links", fields(&Link::default())),
    ] {
        let rows = document["network"][table].as_array_mut().into_iter().flatten();
        for row in rows.filter_map(Value::as_object_mut) {
            row.retain(|key, value| {
                ["id", "from", "to", "bus"].contains(&key.as_str()) || *value != defaults[key]
            });
        }
    }
    if let Some(result) = result {
        document["result"] = result.clone();
    }
    document
}

fn fields(value: &impl Serialize) -> Map<String, Value> {
    match json!(value) {
        Value::Object(fields) => fields,
        _ => Map::new(),
    }
}

/// The text of a study file, with one bus, corridor or unit on each line.
pub fn write_study(study: &Study, result: Option<&Value>) -> String {
    block(&study_to_value(study, result), "") + "\n"
}

fn block(value: &Value, indent: &str) -> String {
    let inner = format!("{indent}  ");
    let (open, lines, close): (_, Vec<String>, _) = match value {
        Value::Object(fields) if !fields.is_empty() => (
            '{',
            fields.iter().map(|(key, value)| format!("{}: {}", json!(key), block(value, &inner))).collect(),
            '}',
        ),
        Value::Array(items) if items.iter().any(|item| item.is_object() || item.is_string()) => {
            ('[', items.iter().map(inline).collect(), ']')
        }
        _ => return inline(value),
    };
    format!("{open}\n{inner}{}\n{indent}{close}", lines.join(&format!(",\n{inner}")))
}

fn inline(value: &Value) -> String {
    match value {
        Value::Object(fields) => {
            let entries = fields.iter().map(|(key, value)| format!("{}: {}", json!(key), inline(value)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::Number(number) => {
            let text = number.to_string();
            text.strip_suffix(".0").unwrap_or(&text).into()
        }
        _ => value.to_string(),
    }
}

/// The JSON Schema of a whole study file.
pub fn study_schema() -> Value {
    let mut schema = schemars::schema_for!(Study).to_value();
    schema["title"] = format!("Gridwright study, version {VERSION}").into();
    for (key, rule) in [
        ("$schema", json!({ "type": "string" })),
        ("format", json!({ "const": FORMAT })),
        ("version", json!({ "const": VERSION })),
        (
            "extends",
            json!({ "type": "string", "description": "A built-in case or study that this file changes." }),
        ),
        ("paper", json!({ "type": "string", "description": "The paper that a built-in study follows." })),
        ("result", json!({ "description": "What the study's command answered when the file was saved." })),
    ] {
        schema["properties"][key] = rule;
    }
    schema
}
