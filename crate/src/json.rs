//! Reads typed data from parsed JSON. `serde_path_to_error` finds the place of a fault; this words its cause.

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{Deserialize, Deserializer, Error, Expected, IntoDeserializer, Unexpected, Visitor};
use serde_json::{Map, Value};
use std::fmt::Display;

/// Why a value does not fit its type.
#[derive(Debug, thiserror::Error)]
#[error("{path}{}{cause}", if path.is_empty() { "" } else { ": " })]
pub struct Misfit {
    path: String,
    cause: Cause,
}

impl Misfit {
    /// Such as `network.buses[2].pd_mw`. Empty for the value as a whole.
    pub fn path(&self) -> &str {
        &self.path
    }
}

pub fn read<'v, T: Deserialize<'v>>(value: &'v Value) -> Result<T, Misfit> {
    serde_path_to_error::deserialize(Strict(value)).map_err(|error| Misfit {
        path: if error.path().iter().len() == 0 { String::new() } else { error.path().to_string() },
        cause: error.into_inner(),
    })
}

/// Serde's complaint, without the names of Rust's types.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Cause(String);

impl Error for Cause {
    fn custom<T: Display>(cause: T) -> Self {
        Self(cause.to_string())
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let expected = expected.to_string();
        let plain = match expected.as_str() {
            "f64" | "f32" => "a number",
            "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, not negative or huge",
            "i32" | "i64" => "a whole number",
            "a boolean" => "true or false",
            other if other.starts_with("struct ") => "an object",
            other => other,
        };
        let found = match found {
            Unexpected::Unit => "null".into(),
            Unexpected::Unsigned(number) => number.to_string(),
            Unexpected::Signed(number) => number.to_string(),
            Unexpected::Float(number) => format!("{number:?}"),
            other => other.to_string(),
        };
        Self(format!("expected {plain}, but found {found}"))
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }
}

/// A value as serde_json would read it, but for two rules that it has no setting for: see
/// `deserialize_map` and `whole_numbers`.
struct Strict<'v>(&'v Value);

fn entries(
    fields: &Map<String, Value>,
) -> MapDeserializer<'_, impl Iterator<Item = (&str, Strict<'_>)>, Cause> {
    MapDeserializer::new(fields.iter().map(|(name, value)| (name.as_str(), Strict(value))))
}

impl<'v> IntoDeserializer<'v, Cause> for Strict<'v> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

type Names = &'static [&'static str];

/// Many programs write every number with a point, as in `10.0`. The visitor checks the range.
macro_rules! whole_numbers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Cause> {
            match self.0.as_f64().filter(|number| number.fract() == 0.0 && number.abs() < EXACT_BELOW) {
                Some(whole) => visitor.visit_i64(whole as i64),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

/// 2^53, from where a float skips whole numbers.
const EXACT_BELOW: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

impl<'v> Deserializer<'v> for Strict<'v> {
    type Error = Cause;

    fn deserialize_any<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Cause> {
        match self.0 {
            Value::Null => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(whole), _) => visitor.visit_u64(whole),
                (_, Some(whole)) => visitor.visit_i64(whole),
                _ => visitor.visit_f64(number.as_f64().unwrap_or(f64::NAN)),
            },
            Value::String(text) => visitor.visit_borrowed_str(text),
            Value::Array(items) => SeqDeserializer::new(items.iter().map(Strict)).deserialize_any(visitor),
            Value::Object(fields) => entries(fields).deserialize_any(visitor),
        }
    }

    /// Serde would fill a struct from a list, so that `"storage": []` would offer the default store.
    fn deserialize_map<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Cause> {
        let found = match self.0 {
            Value::Object(fields) => return entries(fields).deserialize_any(visitor),
            Value::Null => Unexpected::Unit,
            Value::Bool(flag) => Unexpected::Bool(*flag),
            Value::Number(number) => match number.as_i64() {
                Some(whole) => Unexpected::Signed(whole),
                None => Unexpected::Float(number.as_f64().unwrap_or(f64::NAN)),
            },
            Value::String(text) => Unexpected::Str(text),
            Value::Array(_) => Unexpected::Seq,
        };
        Err(Cause::invalid_type(found, &visitor))
    }

    fn deserialize_struct<V: Visitor<'v>>(self, _: &str, _: Names, visitor: V) -> Result<V::Value, Cause> {
        self.deserialize_map(visitor)
    }

    whole_numbers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
    }

    fn deserialize_option<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Cause> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'v>>(self, _: &str, visitor: V) -> Result<V::Value, Cause> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'v>>(self, _: &str, _: Names, visitor: V) -> Result<V::Value, Cause> {
        match self.0 {
            Value::String(name) => visitor.visit_enum(name.as_str().into_deserializer()),
            Value::Object(fields) if fields.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(entries(fields)))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        <W: Visitor<'v>>
        bool f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple tuple_struct identifier ignored_any
    }
}

#[cfg(test)]
mod tests {
    use super::read;
    use serde::Deserialize;
    use serde_json::{Value, json};

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    enum Shape {
        Dot,
        Circle(Option<f64>),
        Pair(u32, i32),
        Path { points: Vec<[f64; 2]>, note: Value },
    }

    #[test]
    fn it_reads_what_serde_json_does() {
        let path = json!({ "points": [[0, 0.5]], "note": { "any": [true, "x", null] } });
        let shapes =
            json!(["Dot", { "Circle": null }, { "Circle": 2 }, { "Pair": [1, -1] }, { "Path": path }]);
        assert_eq!(read::<Vec<Shape>>(&shapes).unwrap(), Vec::<Shape>::deserialize(&shapes).unwrap());
    }

    #[test]
    fn a_whole_number_may_have_a_point() {
        assert_eq!(read::<u32>(&json!(10.0)).unwrap(), 10);
        assert_eq!(read::<(usize, i32, u8)>(&json!([2.0, -3.0, 4.0])).unwrap(), (2, -3, 4));
        assert_eq!(read::<u64>(&json!(u64::MAX - 1)).unwrap(), u64::MAX - 1);
        assert!([json!(-1.0), json!(10.5), json!(1e10)].iter().all(|number| read::<u32>(number).is_err()));
    }

    #[test]
    fn a_misfit_has_its_path() {
        for (shape, start) in [
            (json!("Blob"), "[0]: unknown variant `Blob`"),
            (
                json!({ "Pair": [-1, 0] }),
                "[0].Pair[0]: expected a whole number, not negative or huge, but found -1",
            ),
            (json!({ "Path": { "points": [[1, 2, 3]] } }), "[0].Path.points[0]: invalid length 3"),
            (json!({ "Path": { "dots": [] } }), "[0].Path.dots: unknown field `dots`"),
            (json!({ "Path": { "note": 1 } }), "[0].Path: missing field `points`"),
            (json!({ "Path": [] }), "[0].Path: expected an object, but found sequence"),
            (json!({ "Pair": [1, 0.5] }), "[0].Pair[1]: expected a whole number, but found 0.5"),
            (json!({ "Dot": null, "Circle": 1 }), "[0]: expected enum Shape, but found map"),
            (json!({ "Circle": "2" }), "[0].Circle: expected a number, but found string \"2\""),
        ] {
            let message = read::<Vec<Shape>>(&json!([shape])).unwrap_err().to_string();
            assert!(message.starts_with(start), "{message}");
        }
        assert_eq!(read::<f64>(&Value::Null).unwrap_err().to_string(), "expected a number, but found null");
    }
}
