//! A planned state, corrected by what was measured.

use serde_json::{Map, Value};

use super::{PAST_FLOWS, given, ids};
use crate::case::{FaultCode, Faults, pointer_to, quoted};
use crate::physics::is_running;
use crate::report::round;

type States = Map<String, Value>;

/// Field by field, and with what follows from a measured power. `step_minutes` is the new request's.
pub fn correct(states: &mut States, measured: &States, cascade: &Value, step_minutes: &Value) -> Result<(), Faults> {
    for plant in cascade["plants"].as_array().into_iter().flatten() {
        follow_measured_powers(plant, states, measured);
    }
    for (id, measured) in measured {
        match states.get_mut(id) {
            Some(_) if measured.is_null() => {}
            Some(state) => replace_fields(id, state, measured, step_minutes)?,
            None => drop(states.insert(id.clone(), measured.clone())),
        }
    }
    Ok(())
}

/// A machine or a pump that is not as planned may have switched just now, and a plant gives what its units give.
fn follow_measured_powers(plant: &Value, states: &mut States, measured: &States) {
    let power_mw = |states: &States, id: &str| states.get(id)?["power_mw"].as_f64();
    let Some(plant_id) = plant["id"].as_str() else { return };
    let units: Vec<&str> = ids(&plant["units"]).collect();
    let machines = if units.is_empty() { std::slice::from_ref(&plant_id) } else { &units };
    let pump = plant["pump"].is_object().then_some((plant_id, "pump_mw", "pump_hours_in_state"));
    for (id, power, hours) in machines.iter().map(|&id| (id, "power_mw", "hours_in_state")).chain(pump) {
        let runs = |states: &States| Some(is_running(states.get(id)?[power].as_f64()?));
        if runs(measured).is_some_and(|is_on| is_on != runs(states).unwrap_or(false)) {
            states.entry(id).or_insert(Value::Null)[hours] = 0.0.into();
        }
    }
    if units.iter().any(|id| power_mw(measured, id).is_some()) {
        let units_mw: Option<f64> =
            units.iter().map(|id| Some(power_mw(measured, id).or(power_mw(states, id))?.max(0.0))).sum();
        if let Some(state) = states.get_mut(plant_id).and_then(Value::as_object_mut) {
            state.shift_remove("power_mw");
            state.extend(units_mw.map(|mw| ("power_mw".to_owned(), round(mw).into())));
        }
    }
}

fn replace_fields(id: &str, state: &mut Value, measured: &Value, step_minutes: &Value) -> Result<(), Faults> {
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
