//! Reads typed data from parsed JSON, and says where it fails.
//!
//! Serde compiles a reader afresh for each type that it reads. This one accepts a single shape for
//! each, and adds the path only as an error unwinds, which keeps the page's download small.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error, Expected, MapAccess, SeqAccess,
    Unexpected, VariantAccess, Visitor,
};
use serde::forward_to_deserialize_any;
use serde_json::Value;
use std::fmt;

/// Why a value does not fit its type.
#[derive(Debug, thiserror::Error)]
#[error("{}{}{}", self.path(), if self.path().is_empty() { "" } else { ": " }, .0.cause)]
pub struct Misfit(Box<Detail>);

#[derive(Debug)]
struct Detail {
    path: String,
    cause: String,
}

type Fitted<T> = Result<T, Misfit>;

pub fn read<'v, T: Deserialize<'v>>(value: &'v Value) -> Result<T, Misfit> {
    T::deserialize(Reader(value))
}

impl Misfit {
    /// Such as `network.buses[2].pd_mw`. Empty for the value as a whole.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    #[cold]
    fn in_field(mut self, name: &str) -> Self {
        let dot = if self.0.path.is_empty() || self.0.path.starts_with('[') { "" } else { "." };
        self.0.path = [name, dot, &self.0.path].concat();
        self
    }

    #[cold]
    fn in_item(self, index: usize) -> Self {
        self.in_field(&format!("[{index}]"))
    }
}

impl Error for Misfit {
    #[cold]
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self(Box::new(Detail { path: String::new(), cause: cause.to_string() }))
    }

    #[cold]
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
        let found = if found == Unexpected::Unit { Unexpected::Other("null") } else { found };
        Self::custom(format_args!("expected {plain}, but found {found}"))
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }
}

#[derive(Clone, Copy)]
struct Reader<'v>(&'v Value);

impl<'v> Reader<'v> {
    #[cold]
    fn is_not(self, expected: &dyn Expected) -> Misfit {
        let found = match self.0 {
            Value::Null => Unexpected::Other("null"),
            Value::Bool(flag) => Unexpected::Bool(*flag),
            Value::Number(number) => {
                return Misfit::invalid_type(Unexpected::Other(&number.to_string()), expected);
            }
            Value::String(text) => Unexpected::Str(text),
            Value::Array(_) => Unexpected::Seq,
            Value::Object(_) => Unexpected::Map,
        };
        Misfit::invalid_type(found, expected)
    }

    #[inline(never)]
    fn fields(self, expected: &dyn Expected) -> Fitted<Fields<'v>> {
        let fields = self.0.as_object().ok_or_else(|| self.is_not(expected))?;
        Ok(Fields { rest: fields.iter(), current: Field { name: "", value: self.0 } })
    }

    #[inline(never)]
    fn items(self, length: Option<usize>, expected: &dyn Expected) -> Fitted<Items<'v>> {
        let items = self.0.as_array().ok_or_else(|| self.is_not(expected))?;
        if length.is_some_and(|length| length != items.len()) {
            return Err(Misfit::invalid_length(items.len(), expected));
        }
        Ok(Items(items.iter().enumerate()))
    }

    /// A variant is its name, or an object with that one field.
    #[inline(never)]
    fn variant(self, expected: &dyn Expected) -> Fitted<Field<'v>> {
        let only =
            self.0.as_object().filter(|fields| fields.len() == 1).and_then(|fields| fields.iter().next());
        match (self.0, only) {
            (Value::String(name), _) => Ok(Field { name, value: &Value::Null }),
            (_, Some((name, value))) => Ok(Field { name, value }),
            _ => Err(self.is_not(expected)),
        }
    }
}

type Names = &'static [&'static str];

impl<'v> Deserializer<'v> for Reader<'v> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'v>>(self, visitor: V) -> Fitted<V::Value> {
        match self.0 {
            Value::Null => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(whole), _) => visitor.visit_u64(whole),
                (_, Some(whole)) => visitor.visit_i64(whole),
                _ => visitor.visit_f64(number.as_f64().unwrap_or(f64::NAN)),
            },
            Value::String(text) => visitor.visit_borrowed_str(text),
            Value::Array(_) => self.deserialize_seq(visitor),
            Value::Object(_) => self.deserialize_map(visitor),
        }
    }

    /// Many programs write every number with a point, as in `10.0`.
    fn deserialize_u32<V: Visitor<'v>>(self, visitor: V) -> Fitted<V::Value> {
        match self.0.as_f64().filter(|&number| number == f64::from(number as u32)) {
            Some(whole) => visitor.visit_u32(whole as u32),
            None => Err(self.is_not(&visitor)),
        }
    }

    fn deserialize_option<V: Visitor<'v>>(self, visitor: V) -> Fitted<V::Value> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'v>>(self, _: &str, visitor: V) -> Fitted<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'v>>(self, visitor: V) -> Fitted<V::Value> {
        self.items(None, &visitor).and_then(|items| visitor.visit_seq(items))
    }

    fn deserialize_tuple<V: Visitor<'v>>(self, length: usize, visitor: V) -> Fitted<V::Value> {
        self.items(Some(length), &visitor).and_then(|items| visitor.visit_seq(items))
    }

    fn deserialize_map<V: Visitor<'v>>(self, visitor: V) -> Fitted<V::Value> {
        self.fields(&visitor).and_then(|fields| visitor.visit_map(fields))
    }

    fn deserialize_struct<V: Visitor<'v>>(self, _: &str, _: Names, visitor: V) -> Fitted<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'v>>(self, _: &str, _: Names, visitor: V) -> Fitted<V::Value> {
        self.variant(&visitor).and_then(|variant| visitor.visit_enum(variant))
    }

    fn deserialize_ignored_any<V: Visitor<'v>>(self, visitor: V) -> Fitted<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        <W: Visitor<'v>>
        bool i8 i16 i32 i64 u8 u16 u64 f32 f64 char str string bytes byte_buf unit unit_struct tuple_struct identifier
    }
}

struct Items<'v>(std::iter::Enumerate<std::slice::Iter<'v, Value>>);

impl<'v> SeqAccess<'v> for Items<'v> {
    type Error = Misfit;

    fn next_element_seed<S: DeserializeSeed<'v>>(&mut self, seed: S) -> Fitted<Option<S::Value>> {
        let Some((index, item)) = self.0.next() else { return Ok(None) };
        seed.deserialize(Reader(item)).map(Some).map_err(|misfit| misfit.in_item(index))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

#[derive(Clone, Copy)]
struct Field<'v> {
    name: &'v str,
    value: &'v Value,
}

struct Fields<'v> {
    rest: serde_json::map::Iter<'v>,
    current: Field<'v>,
}

impl<'v> MapAccess<'v> for Fields<'v> {
    type Error = Misfit;

    fn next_key_seed<S: DeserializeSeed<'v>>(&mut self, seed: S) -> Fitted<Option<S::Value>> {
        let Some((name, value)) = self.rest.next() else { return Ok(None) };
        self.current = Field { name, value };
        seed.deserialize(BorrowedStrDeserializer::<Misfit>::new(name))
            .map(Some)
            .map_err(|misfit| misfit.in_field(name))
    }

    /// Shared by every field of one type, where inlining would copy it into each.
    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'v>>(&mut self, seed: S) -> Fitted<S::Value> {
        self.current.newtype_variant_seed(seed)
    }
}

impl<'v> EnumAccess<'v> for Field<'v> {
    type Error = Misfit;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'v>>(self, seed: S) -> Fitted<(S::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Misfit>::new(self.name))?, self))
    }
}

impl<'v> VariantAccess<'v> for Field<'v> {
    type Error = Misfit;

    fn unit_variant(self) -> Fitted<()> {
        self.newtype_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'v>>(self, seed: S) -> Fitted<S::Value> {
        seed.deserialize(Reader(self.value)).map_err(|misfit| misfit.in_field(self.name))
    }

    fn tuple_variant<V: Visitor<'v>>(self, length: usize, visitor: V) -> Fitted<V::Value> {
        Reader(self.value).deserialize_tuple(length, visitor).map_err(|misfit| misfit.in_field(self.name))
    }

    fn struct_variant<V: Visitor<'v>>(self, _: Names, visitor: V) -> Fitted<V::Value> {
        Reader(self.value).deserialize_map(visitor).map_err(|misfit| misfit.in_field(self.name))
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
        assert!([json!(10.5), json!(1e10)].iter().all(|number| read::<u32>(number).is_err()));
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
            (json!({ "Circle": "2" }), "[0].Circle: expected a number, but found string \"2\""),
        ] {
            let message = read::<Vec<Shape>>(&json!([shape])).unwrap_err().to_string();
            assert!(message.starts_with(start), "{message}");
        }
    }
}
