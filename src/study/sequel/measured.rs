//! A planned state, corrected by what was measured.

use serde_json::Value;

use super::{PAST_FLOWS, given};
use crate::case::{FaultCode, Faults, pointer_to, quoted};

/// Field by field. `step_minutes` is the new request's.
pub fn correct(id: &str, state: &mut Value, measured: &Value, step_minutes: &Value) -> Result<(), Faults> {
    let (Value::Object(planned), Value::Object(fields)) = (&mut *state, measured) else {
        *state = measured.clone();
        return Ok(());
    };
    if ["volume_hm3", "level_m"].iter().any(|field| given(fields, field).is_some()) {
        planned.retain(|field, _| field != "volume_hm3" && field != "level_m");
    }
    // One step goes for all the lists, so a measured list in another step leaves room only for steady planned flows.
    let has_list = PAST_FLOWS.iter().any(|field| measured[field].is_array());
    if let Some(minutes) = given(fields, "past_step_minutes").or(has_list.then_some(step_minutes))
        && planned
            .insert("past_step_minutes".to_owned(), minutes.clone())
            .is_some_and(|it| it.as_f64() != minutes.as_f64())
    {
        for field in PAST_FLOWS.into_iter().filter(|field| given(fields, field).is_none()) {
            let Some(Value::Array(flows)) = planned.get(field) else { continue };
            if flows.windows(2).any(|pair| pair[0] != pair[1]) {
                let detail = format!(
                    "{}: give {field} too, since the earlier schedule has it in steps of another length.",
                    quoted(id)
                );
                return Err(Faults::one(FaultCode::MissingField, pointer_to("/initial", id), detail));
            }
            planned[field] = flows.first().cloned().unwrap_or_default();
        }
    }
    planned.extend(
        fields.iter().filter(|(_, value)| !value.is_null()).map(|(field, value)| (field.clone(), value.clone())),
    );
    Ok(())
}
