//! The part of JSON Schema that utoipa derives, in a form that is quick to walk.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use indexmap::IndexMap;
use serde_json::{Map, Value, json};
use utoipa::ToSchema;

use crate::case::Range;

#[derive(Debug)]
pub enum Shape {
    Any,
    Null,
    Boolean,
    Number(Number),
    Text {
        chars: Count,
    },
    Choice(Vec<String>),
    List {
        item: Box<Shape>,
        items: Count,
    },
    /// A struct: any other field is unknown.
    Fields(IndexMap<String, Field>),
    /// An object whose keys the user chooses.
    Map(Box<Shape>),
    OneOf(Vec<Shape>),
}

#[derive(Debug)]
pub struct Number {
    pub range: Range,
    pub min_is_excluded: bool,
    pub max_is_excluded: bool,
    pub whole: bool,
}

#[derive(Debug)]
pub struct Field {
    pub shape: Shape,
    pub required: bool,
}

pub type Count = std::ops::RangeInclusive<usize>;

impl Shape {
    /// Worked out once for each type.
    pub fn of<T: ToSchema>() -> Arc<Self> {
        static KNOWN: LazyLock<Mutex<HashMap<&str, Arc<Shape>>>> = LazyLock::new(Mutex::default);
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(known.entry(std::any::type_name::<T>()).or_insert_with(|| {
            let mut named = Vec::new();
            T::schemas(&mut named);
            let named = named.into_iter().map(|(name, schema)| (name, json!(schema))).collect();
            Arc::new(Self::from_schema(&json!(T::schema()), &named))
        }))
    }

    fn from_schema(schema: &Value, named: &Map<String, Value>) -> Self {
        let each = |key: &str| Some(schema[key].as_array()?.iter().map(|part| Self::from_schema(part, named)));
        if let Some(name) = schema["$ref"].as_str().and_then(|path| path.rsplit('/').next()) {
            named.get(name).map_or(Self::Any, |schema| Self::from_schema(schema, named))
        } else if let Some(parts) = each("allOf") {
            parts.fold(Self::Any, Self::and)
        } else if let Some(alternatives) = each("oneOf").or_else(|| each("anyOf")) {
            Self::one_of(alternatives)
        } else if let Some(kinds) = schema["type"].as_array() {
            Self::one_of(kinds.iter().map(|kind| Self::of_kind(kind, schema, named)))
        } else {
            Self::of_kind(&schema["type"], schema, named)
        }
    }

    fn of_kind(kind: &Value, schema: &Value, named: &Map<String, Value>) -> Self {
        let count = |min: &str, max: &str| {
            schema[min].as_u64().unwrap_or(0) as usize..=schema[max].as_u64().map_or(usize::MAX, |max| max as usize)
        };
        match kind.as_str() {
            Some("null") => Self::Null,
            Some("boolean") => Self::Boolean,
            Some(kind @ ("number" | "integer")) => Self::Number(Number::from_schema(schema, kind == "integer")),
            Some("string") => match schema["enum"].as_array() {
                Some(choices) => Self::Choice(choices.iter().filter_map(Value::as_str).map(str::to_owned).collect()),
                None => Self::Text { chars: count("minLength", "maxLength") },
            },
            Some("array") => Self::List {
                item: Box::new(Self::from_schema(&schema["items"], named)),
                items: count("minItems", "maxItems"),
            },
            Some("object") => Self::of_object(schema, named),
            _ => Self::Any,
        }
    }

    fn of_object(schema: &Value, named: &Map<String, Value>) -> Self {
        let required = |name: &str| schema["required"].as_array().is_some_and(|names| names.iter().any(|n| n == name));
        let field = |name: &str, schema| Field { shape: Self::from_schema(schema, named), required: required(name) };
        match (schema["properties"].as_object(), &schema["additionalProperties"]) {
            (Some(fields), _) => Self::Fields(fields.iter().map(|(name, s)| (name.clone(), field(name, s))).collect()),
            (None, values @ Value::Object(_)) => Self::Map(Box::new(Self::from_schema(values, named))),
            (None, _) => Self::Any,
        }
    }

    fn one_of(alternatives: impl Iterator<Item = Self>) -> Self {
        let flat = alternatives.flat_map(|shape| match shape {
            Self::OneOf(inner) => inner,
            other => vec![other],
        });
        Self::OneOf(flat.collect())
    }

    /// `allOf` joins flattened structs, or adds a description to a shape.
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Fields(mut fields), Self::Fields(more)) => {
                fields.extend(more);
                Self::Fields(fields)
            }
            (Self::Any, shape) | (shape, _) => shape,
        }
    }

    /// Whether a value is of this shape's JSON type, whatever is in it.
    pub fn takes_kind_of(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::OneOf(alternatives), _) => alternatives.iter().any(|shape| shape.takes_kind_of(value)),
            (Self::Any, _)
            | (Self::Null, Value::Null)
            | (Self::Boolean, Value::Bool(_))
            | (Self::Number(_), Value::Number(_))
            | (Self::Text { .. } | Self::Choice(_), Value::String(_))
            | (Self::List { .. }, Value::Array(_))
            | (Self::Fields(_) | Self::Map(_), Value::Object(_)) => true,
            _ => false,
        }
    }

    /// A value that deserializes, to put in the place of a faulty one.
    pub fn stand_in(&self) -> Value {
        match self {
            Self::Any | Self::Null => Value::Null,
            Self::Boolean => false.into(),
            Self::Number(number) if number.whole => (number.range.clamp(1.0) as i64).into(),
            Self::Number(number) => number.range.clamp(0.0).into(),
            Self::Text { .. } => "".into(),
            Self::Choice(choices) => choices.first().cloned().into(),
            Self::List { .. } => json!([]),
            Self::Fields(fields) => {
                let required = fields.iter().filter(|(_, field)| field.required);
                required.map(|(name, field)| (name.clone(), field.shape.stand_in())).collect()
            }
            Self::Map(_) => json!({}),
            Self::OneOf(shapes) => shapes.iter().map(Self::stand_in).find(|value| !value.is_null()).into(),
        }
    }

    /// What to say that a value should be.
    pub fn in_words(&self) -> String {
        match self {
            Self::Any => "a value".to_owned(),
            Self::Null => "null".to_owned(),
            Self::Boolean => "true or false".to_owned(),
            Self::Number(number) => if number.whole { "a whole number" } else { "a number" }.to_owned(),
            Self::Text { .. } => "a string".to_owned(),
            Self::Choice(choices) => choices.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(" or "),
            Self::List { .. } => "a list".to_owned(),
            Self::Fields(_) => "an object".to_owned(),
            Self::Map(_) => "an object with an entry for each id".to_owned(),
            Self::OneOf(shapes) => {
                let mut words: Vec<_> =
                    shapes.iter().filter(|s| !matches!(s, Self::Null)).map(Self::in_words).collect();
                words.dedup();
                words.join(" or ")
            }
        }
    }
}

impl Number {
    fn from_schema(schema: &Value, whole: bool) -> Self {
        let widest = if whole { f64::from(i32::MAX) } else { f64::MAX };
        let (above, below) = (schema["exclusiveMinimum"].as_f64(), schema["exclusiveMaximum"].as_f64());
        let min = above.or(schema["minimum"].as_f64()).unwrap_or(-widest);
        let max = below.or(schema["maximum"].as_f64()).unwrap_or(widest);
        Self { range: Range::new(min, max), min_is_excluded: above.is_some(), max_is_excluded: below.is_some(), whole }
    }
}
