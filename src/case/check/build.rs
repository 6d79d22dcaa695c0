//! From a request without faults to its [`Case`]. Every default is filled in here.

use std::time::Duration;

use indexmap::IndexMap;

use super::limits::LimitRules;
use super::river::Reach;
use super::{Roster, past};
use crate::case::wire::{BatterySpec, DispatchRequest, FinalTarget, PlantSpec, Series};
use crate::case::{Battery, Case, Curve, FinalVolume, Options, Plant, Range, Rating, Route, SizeLimits, Start};

/// What the checks worked out on their way.
pub struct Findings {
    pub steps: usize,
    pub start: Option<Start>,
    pub upstream_first: Vec<usize>,
    pub warnings: Vec<String>,
}

pub fn case(request: &DispatchRequest, roster: &Roster, size: &SizeLimits, findings: Findings) -> Case {
    let Findings { steps, start, upstream_first, warnings } = findings;
    let (cascade, forecast, options) = (&request.cascade, &request.forecast, request.options.unwrap_or_default());
    let solar_mw = match (&forecast.solar_capacity_factor, cascade.solar_capacity_mw) {
        (Some(factor), Some(capacity_mw)) => in_full(Some(factor), steps).iter().map(|f| f * capacity_mw).collect(),
        _ => in_full(forecast.solar_mw.as_ref(), steps),
    };
    Case {
        steps,
        step_minutes: request.step_minutes_or_default(),
        start,
        plants: roster.plants.iter().map(|spec| plant(request, roster, spec, steps)).collect(),
        upstream_first,
        batteries: roster.batteries.iter().map(|spec| battery(request, spec)).collect(),
        load_mw: forecast.load_mw.as_ref().map(|load_mw| in_full(Some(load_mw), steps)),
        solar_mw,
        price_per_mwh: in_full(forecast.price_per_mwh.as_ref(), steps),
        max_export_mw: cascade.max_export_mw.unwrap_or(f64::INFINITY),
        max_import_mw: cascade.max_import_mw.unwrap_or(0.0),
        objective: request.objective_kind(),
        options: Options {
            method: options.method.unwrap_or_default(),
            envelope: options.envelope.unwrap_or_default(),
            allow_shortfall: options.allow_shortfall.unwrap_or(false),
            time_limit: Duration::try_from_secs_f64(options.time_limit_s.unwrap_or(size.max_solve_time_s)).ok(),
        },
        warnings,
    }
}

fn plant(request: &DispatchRequest, roster: &Roster, spec: &PlantSpec, steps: usize) -> Plant {
    let (state, objective, minutes) =
        (&request.initial[&spec.id], request.objective.as_ref(), request.step_minutes_or_default());
    let route = |reach: Option<Reach>, past: Option<&Series>| {
        let Reach { to, travel_time_h } = reach?;
        let delay = past::delay(travel_time_h, minutes);
        let past_m3s = past::in_steps(past, state.past_step_minutes.unwrap_or(minutes), delay, minutes);
        Some(Route { to: roster.plant_index(to)?, delay, past_m3s })
    };
    let [turbines, spillway] = spec.reaches();
    let head_curve = Curve::new(spec.head_points());
    let limits = LimitRules::new(request, spec, &head_curve).in_every_step(steps);
    let weights = objective.and_then(|objective| objective.weights.as_ref());
    let water_values = objective.and_then(|objective| objective.water_value_per_hm3.as_ref());
    Plant {
        id: spec.id.clone(),
        discharge_route: route(turbines, state.past_discharge_m3s.as_ref()),
        spill_route: route(spillway, state.past_spill_m3s.as_ref()),
        head_curve,
        efficiency: Curve::new(spec.efficiency_points()),
        tailwater: Curve::new(spec.tailwater_points()),
        head_loss_s2_per_m5: spec.head_loss_s2_per_m5.unwrap_or(0.0),
        spillway: spec.spillway.unwrap_or_default(),
        rating: Rating {
            volume_hm3: spec.volume_limits(),
            head_m: spec.head_limits(),
            max_power_mw: spec.max_power_mw,
            max_discharge_m3s: spec.max_discharge_m3s,
        },
        ramp_mw_per_h: spec.ramp_mw_per_h.unwrap_or(f64::INFINITY),
        start_cost: spec.start_cost.unwrap_or(0.0),
        head_weight: entry(weights, &spec.id).copied().unwrap_or(1.0),
        water_value_per_hm3: entry(water_values, &spec.id).copied().unwrap_or(0.0),
        initial_volume_hm3: state.volume_hm3.unwrap_or_default(),
        initial_power_mw: state.power_mw.map(|power_mw| power_mw.max(0.0)),
        final_volume: entry(request.final_targets.as_ref(), &spec.id)
            .and_then(|target| final_volume(target, limits[steps - 1].volume_hm3)),
        limits,
        inflow_m3s: in_full(entry(request.forecast.inflow_m3s.as_ref(), &spec.id), steps),
    }
}

/// A target copied from a result may lie outside its limits by the solver's tolerance.
fn final_volume(target: &FinalTarget, allowed_hm3: Range) -> Option<FinalVolume> {
    let exactly = target.volume_hm3.map(|hm3| FinalVolume::Exactly(allowed_hm3.clamp(hm3)));
    exactly.or(target.min_volume_hm3.map(|hm3| FinalVolume::AtLeast(hm3.min(allowed_hm3.max))))
}

fn battery(request: &DispatchRequest, spec: &BatterySpec) -> Battery {
    let within_capacity = |mwh: Option<f64>| Range::new(0.0, spec.capacity_mwh).clamp(mwh.unwrap_or(0.0));
    let target = entry(request.final_targets.as_ref(), &spec.id);
    Battery {
        id: spec.id.clone(),
        max_power_mw: spec.max_power_mw,
        capacity_mwh: spec.capacity_mwh,
        round_trip_efficiency: spec.round_trip_efficiency,
        initial_energy_mwh: within_capacity(request.initial[&spec.id].energy_mwh),
        min_final_energy_mwh: within_capacity(target.and_then(|target| target.min_energy_mwh)),
    }
}

fn entry<'a, T>(by_id: Option<&'a IndexMap<String, T>>, id: &str) -> Option<&'a T> {
    by_id?.get(id)
}

/// One value a step; zeros for no series.
fn in_full(series: Option<&Series>, steps: usize) -> Vec<f64> {
    match series {
        None => vec![0.0; steps],
        Some(Series::Constant(value)) => vec![*value; steps],
        Some(Series::List(values)) => values.clone(),
    }
}
