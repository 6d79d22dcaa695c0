//! `If-Match` and `If-None-Match` (RFC 9110, section 13), so that one client does not undo another's change.

use axum::http::header::{IF_MATCH, IF_NONE_MATCH};
use axum::http::{HeaderMap, HeaderName};
use utoipa::IntoParams;

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub struct Preconditions {
    /// Go ahead only if the cascade still has one of these ETags, each with its quotes. `*` stands for any.
    #[param(rename = "If-Match", nullable = false)]
    if_match: Option<String>,
    /// Go ahead only if the cascade has none of these ETags. With `*`, only if none is stored under this name.
    #[param(rename = "If-None-Match", nullable = false)]
    if_none_match: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unmet {
    IfMatch,
    IfNoneMatch,
}

impl Preconditions {
    pub fn of(headers: &HeaderMap) -> Self {
        let joined = |name: HeaderName| {
            let lines = headers.get_all(name).into_iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
            lines.map(String::from).reduce(|list, line| format!("{list},{line}"))
        };
        Self { if_match: joined(IF_MATCH), if_none_match: joined(IF_NONE_MATCH) }
    }

    pub fn is_empty(&self) -> bool {
        self.if_match.is_none() && self.if_none_match.is_none()
    }

    /// The first that fails. `etag` is None if nothing is stored.
    pub fn unmet(&self, etag: Option<&str>) -> Option<Unmet> {
        let matches = |list: &str, weak_too: bool| {
            let is_current = |tag: &str| Some(tag) == etag || (weak_too && tag.strip_prefix("W/") == etag);
            etag.is_some() && (list == "*" || list.split(',').map(str::trim).any(is_current))
        };
        if self.if_match.as_deref().is_some_and(|list| !matches(list, false)) {
            return Some(Unmet::IfMatch);
        }
        self.if_none_match.as_deref().is_some_and(|list| matches(list, true)).then_some(Unmet::IfNoneMatch)
    }
}
