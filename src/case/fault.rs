//! What is wrong with a request, and where.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::FaultCode;

/// Past this many, a longer list helps nobody and costs memory.
const MOST_LISTED: usize = 1000;

/// One thing that is wrong with a request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Fault {
    /// Where in the request, as a JSON pointer (RFC 6901).
    #[schema(example = "/cascade/plants/0/efficiency")]
    pub pointer: String,
    /// What kind of fault it is.
    pub code: FaultCode,
    /// A sentence that gives the plant, the value and the limit.
    #[schema(example = "masinga: efficiency is 90, above its limit of 1. Write a fraction: 0.9 for 90%.")]
    pub detail: String,
}

/// Every fault of a request, without those that only follow from another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Faults {
    listed: Vec<Fault>,
    /// Pointers at which the reader put a stand-in, so that the rest could be checked.
    stand_ins: Vec<String>,
}

impl Faults {
    pub fn one(code: FaultCode, pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        let mut faults = Self::default();
        faults.add(code, pointer, detail);
        faults
    }

    /// Does nothing where the value is a stand-in: that has a fault already.
    pub fn add(&mut self, code: FaultCode, pointer: impl Into<String>, detail: impl Into<String>) {
        let pointer = pointer.into();
        if self.is_full() || self.stand_ins.iter().any(|stand_in| contains(stand_in, &pointer)) {
            return;
        }
        self.listed.push(if self.listed.len() < MOST_LISTED {
            Fault { pointer, code, detail: detail.into() }
        } else {
            let detail = format!("Only the first {MOST_LISTED} faults are listed.");
            Fault { pointer: String::new(), code: FaultCode::MoreFaults, detail }
        });
    }

    /// Whether nothing is wrong at, within or around a pointer, so that other checks can build on its value.
    pub fn is_sound(&self, pointer: &str) -> bool {
        !self.is_full()
            && !self.listed.iter().any(|fault| contains(pointer, &fault.pointer))
            && !self.stand_ins.iter().any(|stand_in| contains(stand_in, pointer) || contains(pointer, stand_in))
    }

    pub fn is_empty(&self) -> bool {
        self.listed.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.listed.iter()
    }

    pub fn without_pointers(mut self) -> Self {
        self.listed.iter_mut().for_each(|fault| fault.pointer.clear());
        self
    }

    /// For faults that were found for one field, and concern another.
    pub fn moved(mut self, from: &str, to: &str) -> Self {
        self.listed
            .iter_mut()
            .filter(|fault| fault.pointer == from)
            .for_each(|fault| to.clone_into(&mut fault.pointer));
        self
    }

    pub fn into_vec(self) -> Vec<Fault> {
        self.listed
    }

    pub(super) fn len(&self) -> usize {
        self.listed.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.listed.len() > MOST_LISTED
    }

    pub(super) fn note_stand_in(&mut self, pointer: String) {
        if !self.is_full() {
            self.stand_ins.push(pointer);
        }
    }
}

/// A fault a line.
impl fmt::Display for Faults {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Fault { pointer, detail, .. }) in self.listed.iter().enumerate() {
            let (newline, colon) = (if index > 0 { "\n" } else { "" }, if pointer.is_empty() { "" } else { ": " });
            write!(out, "{newline}{pointer}{colon}{detail}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Faults {}

/// The pointer to a key of the object at `parent`.
pub fn pointer_to(parent: &str, key: &str) -> String {
    format!("{parent}/{}", key.replace('~', "~0").replace('/', "~1"))
}

fn contains(outer: &str, inner: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
