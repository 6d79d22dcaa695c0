//! XML as the tree that JSON would give. Attributes and children are fields, and a child that is repeated is a list.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use serde_json::{Map, Value, map::Entry};

use crate::case::{SizeLimits, quoted};
use crate::tables::flaw::Flaw;

/// ENTSO-E's and Delft-FEWS's records, which are a list even where there is one.
const ALWAYS_LISTS: [&str; 2] = ["Point", "event"];

#[derive(Default)]
struct Element {
    name: String,
    fields: Map<String, Value>,
    text: String,
}

/// For XML that is not Unicode.
pub fn decode_as_declared(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let mut quoted_parts = declaration.split(|byte| b"\"'".contains(byte));
    let encoding = quoted_parts.find_map(Encoding::for_label).unwrap_or(WINDOWS_1252);
    Some(encoding.decode(bytes).0)
}

/// The content of the root element. No entity is looked up, within the file or outside it.
pub fn tree(text: &str, size: &SizeLimits) -> Result<Value, Flaw> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    read(&mut reader, size).map_err(|cause| {
        let line = text.bytes().take(reader.buffer_position() as usize).filter(|&byte| byte == b'\n').count() + 1;
        Flaw::of_file(format!("the XML cannot be read at line {line}: {cause}."))
    })
}

fn read(reader: &mut Reader<&[u8]>, size: &SizeLimits) -> Result<Value, String> {
    let (mut open, mut root, mut values) = (Vec::<Element>::new(), None, 0);
    loop {
        let text = match reader.read_event().map_err(|error| error.to_string())? {
            Event::Start(_) if root.is_some() => return Err("a second document follows the first".to_owned()),
            Event::Start(_) if open.len() >= size.max_nesting => {
                return Err(format!("it is nested too deeply, and the limit max_nesting is {}", size.max_nesting));
            }
            Event::Start(start) => {
                open.push(Element::opened_by(&start, &mut values, size.max_json_values)?);
                continue;
            }
            Event::End(_) => {
                match (open.pop(), open.last_mut()) {
                    (Some(child), Some(parent)) => parent.add(child),
                    (only, _) => root = only.map(Element::into_value),
                }
                continue;
            }
            Event::Text(text) => text.into_inner(),
            Event::CData(text) => text.into_inner(),
            Event::GeneralRef(reference) => character(&reference)?,
            Event::Eof => return root.ok_or_else(|| "it ends before its elements are closed".to_owned()),
            _ => continue,
        };
        if let Some(element) = open.last_mut().filter(|element| !element.text.is_empty() || !text.trim().is_empty()) {
            element.text.push_str(&text);
        }
    }
}

/// Only XML's own ways to write one character, such as `&amp;` and `&#179;`.
fn character(reference: &BytesRef) -> Result<Cow<'static, str>, String> {
    let by_number = reference.resolve_char_ref().map_err(|error| error.to_string())?;
    let character = by_number.map(|character| character.to_string().into());
    let character = character.or_else(|| resolve_xml_entity(reference).map(Cow::from));
    character.ok_or_else(|| format!("it uses the entity {}, and entities are not resolved", quoted(reference)))
}

impl Element {
    fn opened_by(start: &BytesStart, values: &mut usize, most_values: usize) -> Result<Self, String> {
        let mut count = || {
            *values += 1;
            let excess = || format!("it has too many values, and the limit max_json_values is {most_values}");
            if *values > most_values { Err(excess()) } else { Ok(()) }
        };
        count()?;
        let mut element = Self { name: start.local_name().as_ref().to_owned(), ..Self::default() };
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            count()?;
            let (name, value) = (attribute.key.local_name(), attribute.normalized_value(XmlVersion::Explicit1_0));
            let value = value.map_err(|error| format!("{error}, and entities are not resolved"))?;
            if attribute.key.as_namespace_binding().is_none()
                && element.fields.insert(name.as_ref().to_owned(), value.into_owned().into()).is_some()
            {
                return Err(format!("the attribute {} is given twice", quoted(name.as_ref())));
            }
        }
        Ok(element)
    }

    fn add(&mut self, mut child: Self) {
        let name = std::mem::take(&mut child.name);
        let (is_list, value) = (ALWAYS_LISTS.contains(&name.as_str()), child.into_value());
        match self.fields.entry(name) {
            Entry::Vacant(entry) => drop(entry.insert(if is_list { vec![value].into() } else { value })),
            Entry::Occupied(entry) => match entry.into_mut() {
                Value::Array(list) => list.push(value),
                first => *first = vec![first.take(), value].into(),
            },
        }
    }

    /// Text beside attributes is a field without a name, which goes by the element's.
    fn into_value(mut self) -> Value {
        if self.fields.is_empty() {
            return self.text.into();
        } else if !self.text.is_empty() {
            self.fields.insert(String::new(), self.text.into());
        }
        self.fields.into()
    }
}
