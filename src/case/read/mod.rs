//! From bytes to a request body of any type, with every fault of its shape.
//!
//! serde stops at the first fault. So the body is first held against the type's own OpenAPI schema, and each faulty
//! value is replaced by a stand-in. The result always deserializes, and its meaning can be checked in the same pass.

mod json;
mod shape;
mod unicode;
mod walk;

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;
use utoipa::ToSchema;

pub use json::{JsonError, parse_json};
pub use unicode::decode_unicode;

use super::{FaultCode, Faults, pointer_to};
use shape::Shape;

/// Reads a body and checks its meaning. Unknown and missing fields, wrong types, numbers out of the schema's ranges and
/// the faults that `check` adds all come in one list.
///
/// `check` also runs on a body with faults, where it sees stand-ins (zero, empty, the first choice) for the faulty
/// values. It returns `None` only if there is a fault.
pub fn read_checked<T: DeserializeOwned + ToSchema, Checked>(
    body: &Value,
    check: impl FnOnce(T, &mut Faults) -> Option<Checked>,
) -> Result<Checked, Faults> {
    let mut faults = Faults::default();
    let mended = walk::mend(body, &Shape::of::<T>(), &mut faults);
    let body = mended.as_ref().unwrap_or(body);
    if faults.is_full() {
        return Err(faults);
    }
    match serde_path_to_error::deserialize(body) {
        Ok(request) => check(request, &mut faults).filter(|_| faults.is_empty()).ok_or(faults),
        Err(error) => {
            let pointer = error.path().iter().fold(String::new(), |parent, segment| match segment {
                Segment::Seq { index } => format!("{parent}/{index}"),
                Segment::Map { key } => pointer_to(&parent, key),
                Segment::Enum { .. } | Segment::Unknown => parent,
            });
            faults.add(FaultCode::InvalidValue, pointer, format!("{}.", error.inner()));
            Err(faults)
        }
    }
}
