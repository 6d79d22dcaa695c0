//! Holds a value against its shape: lists what is wrong, and mends it so that it deserializes.

use indexmap::IndexMap;
use serde_json::{Map, Value};

use super::shape::{Count, Field, Number, Shape};
use crate::case::wording::{figure, meant, out_of_range, quoted, suggestion};
use crate::case::{FaultCode, Faults, pointer_to};

/// A year of nulls is one mistake, not 8,760.
const MOST_FAULTY_NUMBERS_LISTED: usize = 10;

/// The value without null fields, and with a stand-in at each fault. None if it is right as it is.
pub fn mend(body: &Value, shape: &Shape, faults: &mut Faults) -> Option<Value> {
    Place { parent: None, step: Step::Field("the request"), owner: None }.mend(body, shape, faults)
}

/// Where a value is. Text is only made of it when there is a fault.
#[derive(Clone, Copy)]
struct Place<'a> {
    parent: Option<&'a Place<'a>>,
    step: Step<'a>,
    /// The id of the plant or battery that the value belongs to.
    owner: Option<&'a str>,
}

#[derive(Clone, Copy)]
enum Step<'a> {
    Field(&'a str),
    Key(&'a str),
    Index(usize),
}

impl<'a> Place<'a> {
    fn child(&'a self, step: Step<'a>) -> Self {
        let owner = if let Step::Key(id) = step { Some(id) } else { self.owner };
        Self { parent: Some(self), step, owner }
    }

    fn pointer(&self) -> String {
        match (self.parent, self.step) {
            (None, _) => String::new(),
            (Some(parent), Step::Field(name) | Step::Key(name)) => pointer_to(&parent.pointer(), name),
            (Some(parent), Step::Index(index)) => format!("{}/{index}", parent.pointer()),
        }
    }

    fn name(&self) -> String {
        let parent = || self.parent.map(Place::name).unwrap_or_default();
        match self.step {
            Step::Field(name) => name.to_owned(),
            Step::Key(_) => parent(),
            Step::Index(index) => format!("{}[{index}]", parent()),
        }
    }

    /// Lists "owner: name predicate".
    fn fault(&self, code: FaultCode, predicate: &str, faults: &mut Faults) {
        let owner = self.owner.map(|id| format!("{}: ", id.escape_debug())).unwrap_or_default();
        faults.add(code, self.pointer(), format!("{owner}{} {predicate}", self.name()));
        faults.note_stand_in(self.pointer());
    }

    fn mend(&self, value: &Value, shape: &Shape, faults: &mut Faults) -> Option<Value> {
        if faults.is_full() {
            return None;
        }
        let mended = match (shape, value) {
            (Shape::Number(number), Value::Number(given)) => self.number(given, number),
            (Shape::Text { chars }, Value::String(text)) => miscount(text.chars().count(), chars, "characters"),
            (Shape::Choice(choices), Value::String(text)) if !choices.contains(text) => {
                let hint = suggestion(text, choices.iter().map(String::as_str));
                Err(format!("is {}, and should be {}.{hint}", quoted(text), shape.in_words()))
            }
            (Shape::List { item, items }, Value::Array(list)) => {
                miscount(list.len(), items, "items").map(|_| self.list(list, item, faults))
            }
            (Shape::Fields(fields), Value::Object(object)) => Ok(self.fields(object, fields, faults)),
            (Shape::Map(entry), Value::Object(object)) => Ok(self.entries(object, entry, faults)),
            (Shape::OneOf(shapes), _) if shape.takes_kind_of(value) => Ok(self.one_of(value, shapes, faults)),
            _ if shape.takes_kind_of(value) => Ok(None),
            _ => Err(format!("is {}, and should be {}.", in_words(value), shape.in_words())),
        };
        mended.unwrap_or_else(|predicate| {
            let code = match (shape, value) {
                (Shape::Number(_), Value::Number(_)) => FaultCode::OutOfRange,
                (Shape::Choice(_), Value::String(_)) => FaultCode::InvalidValue,
                (Shape::Text { .. }, Value::String(_)) | (Shape::List { .. }, Value::Array(_)) => {
                    FaultCode::WrongLength
                }
                _ => FaultCode::WrongType,
            };
            self.fault(code, &predicate, faults);
            Some(shape.stand_in())
        })
    }

    fn number(&self, given: &serde_json::Number, number: &Number) -> Result<Option<Value>, String> {
        let (value, range) = (given.as_f64().unwrap_or_default(), number.range);
        if number.min_is_excluded && value <= range.min {
            Err(format!("is {}, and should be above {}.", figure(value), figure(range.min)))
        } else if number.max_is_excluded && value >= range.max {
            Err(format!("is {}, and should be below {}.", figure(value), figure(range.max)))
        } else if value < range.min || value > range.max {
            Err(out_of_range(&self.name(), value, range))
        } else if number.whole && value.fract() != 0.0 {
            Err(format!("is {value}, and should be a whole number."))
        } else {
            // 60.0 is a whole number to JSON Schema, but not to serde.
            Ok((number.whole && given.is_f64()).then(|| (value as i64).into()))
        }
    }

    fn list(&self, list: &[Value], shape: &Shape, faults: &mut Faults) -> Option<Value> {
        let (mut mended, before) = (None, faults.len());
        for (index, item) in list.iter().enumerate() {
            if matches!(shape, Shape::Number(_)) && faults.len() - before >= MOST_FAULTY_NUMBERS_LISTED {
                self.fault(
                    FaultCode::MoreFaults,
                    &format!("has many faulty items, and was not read past item {}.", index - 1),
                    faults,
                );
                return Some(Value::Array(Vec::new()));
            }
            if let Some(item) = self.child(Step::Index(index)).mend(item, shape, faults) {
                mended.get_or_insert_with(|| list.to_vec())[index] = item;
            }
        }
        mended.map(Value::Array)
    }

    fn entries(&self, object: &Map<String, Value>, shape: &Shape, faults: &mut Faults) -> Option<Value> {
        let mut changes = Changes::default();
        for (key, value) in object {
            if value.is_null() && !shape.takes_kind_of(value) {
                changes.0.insert(key, None);
            } else if let Some(mended) = self.child(Step::Key(key)).mend(value, shape, faults) {
                changes.0.insert(key, Some(mended));
            }
        }
        changes.applied_to(object)
    }

    fn fields(
        &self,
        object: &Map<String, Value>,
        fields: &IndexMap<String, Field>,
        faults: &mut Faults,
    ) -> Option<Value> {
        let id = object.get("id").and_then(Value::as_str).filter(|id| (1..=400).contains(&id.len()));
        let here = Place { owner: id.or(self.owner), ..*self };
        let mut changes = Changes::default();
        for (name, value) in object {
            let place = here.child(Step::Field(name));
            match fields.get(name) {
                _ if faults.is_full() => return None,
                None => {
                    here.unknown_field(name, object, fields, faults);
                    changes.0.insert(name, None);
                }
                Some(field) if value.is_null() && !field.required => drop(changes.0.insert(name, None)),
                Some(field) => changes.0.extend(place.mend(value, &field.shape, faults).map(|v| (&**name, Some(v)))),
            }
        }
        for (name, field) in fields.iter().filter(|(name, field)| field.required && !object.contains_key(*name)) {
            here.child(Step::Field(name)).fault(
                FaultCode::MissingField,
                &format!("is missing: give {}.", field.shape.in_words()),
                faults,
            );
            changes.0.insert(name, Some(field.shape.stand_in()));
        }
        changes.applied_to(object)
    }

    fn unknown_field(
        &self,
        name: &str,
        object: &Map<String, Value>,
        fields: &IndexMap<String, Field>,
        faults: &mut Faults,
    ) {
        let known = || fields.keys().map(String::as_str);
        let owner = self.owner.map(|id| format!("{}: ", id.escape_debug())).unwrap_or_default();
        let detail = format!("{owner}{} is not a field here.{}", quoted(name), suggestion(name, known()));
        faults.add(FaultCode::UnknownField, pointer_to(&self.pointer(), name), detail);
        // That the field which was meant is missing is the same fault.
        if let Some(meant) = meant(name, known()).filter(|meant| !object.contains_key(*meant)) {
            faults.note_stand_in(pointer_to(&self.pointer(), meant));
        }
    }

    /// Among several shapes of the value's JSON type, takes the one with its tag, and then the fewest faults.
    fn one_of(&self, value: &Value, shapes: &[Shape], faults: &mut Faults) -> Option<Value> {
        let candidates = || shapes.iter().filter(|shape| shape.takes_kind_of(value));
        let misfit = |shape: &&Shape| {
            let mut trial = Faults::default();
            self.mend(value, shape, &mut trial);
            (!has_tag_of(value, shape), trial.len())
        };
        let shape = if candidates().count() == 1 { candidates().next() } else { candidates().min_by_key(misfit) };
        self.mend(value, shape?, faults)
    }
}

/// New values for an object's fields; None removes one.
#[derive(Default)]
struct Changes<'a>(IndexMap<&'a str, Option<Value>>);

impl Changes<'_> {
    fn applied_to(mut self, object: &Map<String, Value>) -> Option<Value> {
        if self.0.is_empty() {
            return None;
        }
        let mut changed = Map::new();
        for (name, value) in object {
            let value = self.0.swap_remove(name.as_str()).unwrap_or_else(|| Some(value.clone()));
            changed.extend(value.map(|value| (name.clone(), value)));
        }
        changed.extend(self.0.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))));
        Some(Value::Object(changed))
    }
}

fn has_tag_of(value: &Value, shape: &Shape) -> bool {
    let Shape::Fields(fields) = shape else { return false };
    fields
        .iter()
        .any(|(name, field)| matches!(&field.shape, Shape::Choice(tag) if tag.len() == 1 && value[name] == tag[0]))
}

fn miscount(count: usize, allowed: &Count, things: &str) -> Result<Option<Value>, String> {
    match count {
        _ if allowed.contains(&count) => Ok(None),
        0 => Err("is empty.".to_owned()),
        _ if count < *allowed.start() => Err(format!("has {count} {things}, and needs {}.", allowed.start())),
        _ => Err(format!("has {count} {things}, above its limit of {}.", allowed.end())),
    }
}

fn in_words(value: &Value) -> String {
    match value {
        Value::String(text) => format!("the string {}", quoted(text)),
        Value::Array(_) => "a list".to_owned(),
        Value::Object(_) => "an object".to_owned(),
        plain => plain.to_string(),
    }
}
