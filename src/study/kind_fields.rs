//! A request does not say what it is for, but some fields belong to one study. The dashboard reads the same list.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::Kind;

#[derive(Deserialize)]
struct Telltale {
    kind: Kind,
    fields: Vec<String>,
}

impl Kind {
    /// The first in the list that has one of the request's fields.
    pub fn of(request: &Map<String, Value>) -> Self {
        let list: Vec<Telltale> = serde_json::from_str(include_str!("kind_fields.json")).expect("the list is tested");
        let has_field = |study: &Telltale| study.fields.iter().any(|field| request.contains_key(field));
        list.into_iter().find(has_field).map_or(Self::Dispatch, |study| study.kind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_study_is_known_by_its_own_fields() {
        let kind = |fields: &[&str]| Kind::of(&fields.iter().map(|field| ((*field).to_owned(), Value::Null)).collect());
        assert_eq!(kind(&["cascade", "lookahead_steps"]), Kind::Dispatch);
        assert_eq!(kind(&["window_steps", "lookahead_steps"]), Kind::Simulate);
        assert_eq!(kind(&["window_steps", "tolerance_mw"]), Kind::HostingCapacity);
        assert_eq!(kind(&["window_steps", "variants"]), Kind::Compare);
    }
}
