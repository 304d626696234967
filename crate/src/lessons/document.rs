//! The envelope of exercise and hand-in files: JSON that states its format and version.

use super::problem;
use crate::formats;
use crate::network::Problem;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

/// A kind of file.
pub(super) struct Format {
    pub tag: &'static str,
    /// With its article, such as "an exercise".
    pub noun: &'static str,
    pub version: u64,
}

impl Format {
    /// The fields of a document of this format, without the envelope.
    pub fn open(&self, text: &str) -> Result<Map<String, Value>, Problem> {
        let noun = self.noun;
        let value = serde_json::from_str(text)
            .map_err(|error| problem("", format!("The file is damaged, or is not {noun}: {error}.")))?;
        let mut fields = match value {
            Value::Object(fields) if fields.get("format").is_some_and(|tag| tag == self.tag) => fields,
            _ => return Err(problem("format", format!("The file is not {noun}."))),
        };
        fields.remove("format");
        match fields.remove("version").as_ref().and_then(Value::as_u64) {
            Some(version) if version > self.version => Err(problem(
                "version",
                format!(
                    "The file is from a newer Gridwright: its format is version {version}, and this one \
                     reads up to version {}.",
                    self.version
                ),
            )),
            Some(1..) => Ok(fields),
            _ => Err(problem("version", "The file is damaged: it has no format version.")),
        }
    }

    /// The document that holds `body`, which is an object.
    pub fn seal(&self, body: Value) -> Value {
        let mut fields = Map::new();
        fields.insert("format".into(), self.tag.into());
        fields.insert("version".into(), self.version.into());
        if let Value::Object(body) = body {
            fields.extend(body);
        }
        Value::Object(fields)
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<String, Problem> {
    formats::decode_text(bytes).map_err(|error| problem("", error.to_string()))
}

pub(super) fn typed<T: DeserializeOwned>(fields: Map<String, Value>) -> Result<T, Problem> {
    crate::json::read(&Value::Object(fields))
        .map_err(|error| problem(error.path(), format!("The file is damaged: {error}.")))
}
