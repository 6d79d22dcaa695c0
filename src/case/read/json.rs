//! From bytes to a JSON value, within the size limits and without a field given twice.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value, map::Entry};

use super::decode_unicode;
use crate::case::{FaultCode, Faults, SizeLimits, quoted};

/// Names are repeated in pointers, so a long one would multiply.
const LONGEST_NAME_BYTES: usize = 512;

/// Why bytes are not JSON that can be read. Each holds a sentence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum JsonError {
    #[error("{0}")]
    Malformed(String),
    #[error("{0}")]
    TooLarge(String),
}

impl From<JsonError> for Faults {
    fn from(error: JsonError) -> Self {
        let code = match error {
            JsonError::Malformed(_) => FaultCode::MalformedJson,
            JsonError::TooLarge(_) => FaultCode::OverLimit,
        };
        Self::one(code, "", error.to_string())
    }
}

pub fn parse_json(bytes: &[u8], limits: &SizeLimits) -> Result<Value, JsonError> {
    let text = decode_unicode(bytes).ok_or_else(|| not_unicode(bytes))?;
    if text.trim().is_empty() {
        return Err(JsonError::Malformed("The request is empty: it should be a JSON object.".to_owned()));
    }
    check_size(&text, limits)?;
    let Unambiguous(value) = serde_json::from_str(&text).map_err(|error| malformed(&text, &error))?;
    Ok(value)
}

fn not_unicode(bytes: &[u8]) -> JsonError {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let (line, column) = (valid.matches('\n').count() + 1, valid.chars().rev().take_while(|&c| c != '\n').count() + 1);
    JsonError::Malformed(format!(
        "The request is not UTF-8 or UTF-16 text, from line {line} column {column}. Save it as UTF-8."
    ))
}

fn malformed(text: &str, error: &serde_json::Error) -> JsonError {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let (before, rest) = line.split_at(line.floor_char_boundary(error.column().saturating_sub(1)));
    // serde_json counts bytes, and editors count characters.
    let (place, column) = (format!(" column {}", error.column()), before.chars().count() + 1);
    let error = error.to_string();
    let error = error.strip_suffix(&place).map_or_else(|| error.clone(), |start| format!("{start} column {column}"));
    let cause = if rest.starts_with(['/', '#']) {
        " JSON has no comments."
    } else if rest.starts_with(['\'', '“', '”']) {
        " JSON takes straight double quotes."
    } else if rest.starts_with("```") {
        " Leave out the code fence."
    } else if rest.starts_with("NaN") || rest.starts_with("Infinity") {
        " JSON has no NaN or Infinity: give a number, or leave the field out."
    } else {
        ""
    };
    JsonError::Malformed(format!("The request is not valid JSON: {error}.{cause}"))
}

/// Counts brackets and commas, so that a body past a limit is refused before anything is built from it.
fn check_size(text: &str, limits: &SizeLimits) -> Result<(), JsonError> {
    let (mut depth, mut values, mut in_string, mut escaped) = (0_usize, 1_usize, false, false);
    for &byte in text.as_bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'"' => in_string = !in_string,
            b'\\' => escaped = in_string,
            _ if in_string => {}
            b',' => values += 1,
            b'[' | b'{' => (depth, values) = (depth + 1, values + 1),
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits.max_nesting {
            let limit = limits.max_nesting;
            return Err(JsonError::TooLarge(format!(
                "The JSON is nested too deeply: the limit max_nesting is {limit}."
            )));
        }
    }
    if values > limits.max_json_values {
        let limit = limits.max_json_values;
        return Err(JsonError::TooLarge(format!(
            "The JSON has {values} values: the limit max_json_values is {limit}."
        )));
    }
    Ok(())
}

/// Unlike `Value`, refuses a name that an object gives twice, where the first value would be lost unseen.
struct Unambiguous(Value);

impl<'de> Deserialize<'de> for Unambiguous {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor).map(Self)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut list = Vec::new();
        while let Some(Unambiguous(item)) = items.next_element()? {
            list.push(item);
        }
        Ok(Value::Array(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Value, A::Error> {
        let mut object = Map::new();
        while let Some(name) = fields.next_key::<String>()? {
            if name.len() > LONGEST_NAME_BYTES {
                return Err(A::Error::custom(format!("the name {} is over {LONGEST_NAME_BYTES} bytes", quoted(&name))));
            }
            match object.entry(name) {
                Entry::Vacant(entry) => entry.insert(fields.next_value::<Unambiguous>()?.0),
                Entry::Occupied(entry) => {
                    return Err(A::Error::custom(format!("{} is given twice", quoted(entry.key()))));
                }
            };
        }
        Ok(Value::Object(object))
    }
}
