//! |P[t] − P[t−1]| ≤ ramp·Δt: (5), from the initial power too.
//!
//! A start or a stop may jump by the minimum running power, and in an outage the way down is free.

use super::Priority::OperatingRules;
use super::keys::Name;
use super::variables::{Builder, Variables};
use crate::case::Range;
use crate::lp::Expr;
use crate::physics::TOLERANCE;

pub(super) fn add_ramps(builder: &mut Builder, vars: &Variables) {
    let case = builder.case;
    for (plant, step) in case.plant_steps() {
        let (data, now, index) = (&case.plants[plant], &vars.plants[plant][step], builder.index(plant, step));
        let (limits, ramp_mw) = (&data.limits[step], data.ramp_mw_per_h * case.step_hours());
        let (rise_mw, was_on) = match (step.checked_sub(1), data.initial_power_mw) {
            _ if ramp_mw.is_infinite() => continue,
            (None, None) => continue,
            (None, Some(mw)) => (&now.power_mw - mw, Some(Expr::constant(f64::from(mw > TOLERANCE)))),
            (Some(before), _) => {
                (&now.power_mw - &vars.plants[plant][before].power_mw, vars.plants[plant][before].on.clone())
            }
        };
        let most_down_mw = if limits.outage { f64::INFINITY } else { ramp_mw };
        let jump_mw = limits.min_running_mw - ramp_mw;
        if let (Some(was_on), Some(on), true) = (was_on, &now.on, jump_mw > 0.0) {
            let (up_mw, down_mw) = (&rise_mw + (was_on - 1.0) * jump_mw, rise_mw - (on - 1.0) * jump_mw);
            builder.limit(OperatingRules, Name::Ramp, index, &up_mw, Range::at_most(ramp_mw));
            builder.limit(OperatingRules, Name::RampDown, index, &down_mw, Range::at_least(-most_down_mw));
        } else {
            builder.limit(OperatingRules, Name::Ramp, index, &rise_mw, Range::new(-most_down_mw, ramp_mw));
        }
    }
}
