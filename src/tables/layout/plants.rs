//! From a plant's name in a header to its id.

use std::collections::HashMap;

use crate::case::{quoted, suggestion};
use crate::tables::text::{plain, squashed, words};

/// Words that people put between "inflow" and the plant.
const FILLERS: [&str; 3] = ["local", "forecast", "at"];

pub struct Plants<'a> {
    ids: &'a [String],
    by_squashed_id: HashMap<String, Vec<&'a str>>,
}

impl<'a> Plants<'a> {
    pub fn new(ids: &'a [String]) -> Self {
        let mut by_squashed_id = HashMap::<_, Vec<_>>::new();
        for id in ids {
            by_squashed_id.entry(squashed(&plain(id))).or_default().push(id.as_str());
        }
        Self { ids, by_squashed_id }
    }

    /// Ids that differ only in case or punctuation must be written exactly.
    pub fn known(&self, written: &str) -> Option<&'a str> {
        match self.by_squashed_id.get(&squashed(written))?.as_slice() {
            [only] => Some(only),
            alike => alike.iter().copied().find(|&id| id == written),
        }
    }

    /// Without a list of ids, what is written is the id: in lower case, unless it `keeps_case`.
    pub fn id(&self, written: &str, keeps_case: bool) -> Option<String> {
        let name: String = words(written).into_iter().filter(|word| !FILLERS.contains(&word.as_str())).collect();
        match (self.known(written).or_else(|| self.known(&name)), self.ids) {
            (Some(id), _) => Some(id.to_owned()),
            (None, [only]) if name.is_empty() => Some(only.clone()),
            (None, []) if !name.is_empty() => {
                Some(if keeps_case { written.to_owned() } else { written.to_lowercase() })
            }
            _ => None,
        }
    }

    /// The end of the sentence "the column … ".
    pub fn why_unknown(&self, written: &str) -> String {
        if written.is_empty() {
            return "names no plant, as inflow_m3s.PLANT does.".to_owned();
        }
        let hint = suggestion(written, self.ids.iter().map(String::as_str));
        format!("is the inflow of {}, and there is no such plant.{hint}", quoted(written))
    }
}
