//! What a client writes on a job, to find it by.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::case::quoted;

const MOST_LABELS: usize = 16;
const LONGEST_KEY: usize = 63;
const LONGEST_VALUE: usize = 255;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Labels(BTreeMap<String, String>);

impl Labels {
    /// From texts of the form `KEY=VALUE`. The error is a sentence.
    pub fn parse<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Self, String> {
        let mut labels = BTreeMap::new();
        for text in texts {
            let (key, value) = split(text).map_err(|rule| format!("The label {} {rule}.", quoted(text)))?;
            if labels.insert(key.to_owned(), value.to_owned()).is_some() {
                return Err(format!("The label {} is given twice.", quoted(key)));
            }
            if labels.len() > MOST_LABELS {
                return Err(format!("There may be at most {MOST_LABELS} labels."));
            }
        }
        Ok(Self(labels))
    }

    /// Leaves a label that has this key as it is.
    pub fn add_default(&mut self, key: &str, value: String) {
        self.0.entry(key.to_owned()).or_insert(value);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

fn split(text: &str) -> Result<(&str, &str), String> {
    let (key, value) = text.split_once('=').ok_or("should be KEY=VALUE, as in label=day=2026-03-02")?;
    let is_plain = key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte));
    if !is_plain || !(1..=LONGEST_KEY).contains(&key.len()) {
        return Err(format!("needs a key of 1 to {LONGEST_KEY} ASCII letters, digits, dots, hyphens or underscores"));
    }
    if value.chars().count() > LONGEST_VALUE || value.contains(char::is_control) {
        return Err(format!("needs a value of at most {LONGEST_VALUE} characters, and no control characters"));
    }
    Ok((key, value))
}
