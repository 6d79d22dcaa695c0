//! From a request without faults to its [`Case`]. Every default is filled in here.

use std::time::Duration;

use indexmap::IndexMap;

use super::limit_rules::{LimitRules, stop_with_the_plant};
use super::powerhouse::sum_in_any_order;
use super::powerhouse::zones_mw;
use super::river::Reach;
use super::{Inputs, Member, past};
use crate::case::wire::{
    BatterySpec, CutSpec, FlowPoint, InitialState, PenstockSpec, PlantSpec, PumpSpec, Series, UnitSpec, WaterValueSpec,
    WaterwaySpec,
};
use crate::case::{
    Backwater, Battery, Case, Curve, Cut, FinalVolume, Machine, MachineLimits, Objective, Options, Penstock, Plant,
    Pump, Range, Rating, Route, SizeLimits, Switching, Warning, WaterValue, Waterway,
};
use crate::physics::is_running;

const DEFAULT_STEADINESS_MM: f64 = 0.2;
const DEFAULT_STEADINESS_PERCENT: f64 = 0.15;

pub fn case(inputs: &Inputs, size: &SizeLimits, upstream_first: Vec<usize>, warnings: Vec<Warning>) -> Case {
    let Inputs { request, roster, horizon, .. } = inputs;
    let (cascade, forecast, options) = (&request.cascade, &request.forecast, request.options.unwrap_or_default());
    let if_given = |series: &Option<Series>| series.as_ref().map(|series| horizon.in_full(Some(series), 0.0));
    let solar_mw = match (if_given(&forecast.solar_capacity_factor), cascade.solar_capacity_mw) {
        (Some(factors), Some(capacity_mw)) => factors.into_iter().map(|factor| factor * capacity_mw).collect(),
        _ => horizon.in_full(forecast.solar_mw.as_ref(), 0.0),
    };
    let cuts = request.objective.iter().flat_map(|objective| &objective.cuts).flatten();
    let mut case = Case {
        steps: horizon.steps,
        lookahead_steps: horizon.lookahead_steps,
        step_minutes: horizon.step_minutes,
        start: horizon.start,
        zone: horizon.zone.clone(),
        plants: roster.plants.iter().map(|spec| inputs.plant(spec)).collect(),
        upstream_first,
        batteries: roster.batteries.iter().map(|spec| inputs.battery(spec)).collect(),
        waterways: roster.waterways.iter().filter_map(|spec| inputs.waterway(spec)).collect(),
        load_mw: if_given(&forecast.load_mw),
        solar_mw,
        price_per_mwh: horizon.in_full(forecast.price_per_mwh.as_ref(), 0.0),
        reserve_up_mw: if_given(&forecast.reserve_up_mw),
        reserve_down_mw: if_given(&forecast.reserve_down_mw),
        reserve_duration_h: cascade.reserve_duration_h.unwrap_or(1.0),
        max_export_mw: cascade.max_export_mw.unwrap_or(f64::INFINITY),
        max_import_mw: cascade.max_import_mw.unwrap_or(0.0),
        objective: request.objective_kind(),
        cuts: cuts.map(|spec| inputs.cut(spec)).collect(),
        given_state: request.initial.clone().into(),
        given_forecast: forecast.clone().into(),
        options: Options {
            method: options.method.unwrap_or_default(),
            envelope: options.envelope.unwrap_or_default(),
            allow_shortfall: options.allow_shortfall.unwrap_or(false),
            best_effort: options.best_effort.unwrap_or(false),
            steadiness_mm: options.steadiness_mm.unwrap_or(DEFAULT_STEADINESS_MM),
            steadiness_percent: options.steadiness_percent.unwrap_or(DEFAULT_STEADINESS_PERCENT),
            time_limit: Duration::try_from_secs_f64(options.time_limit_s.unwrap_or(size.max_solve_time_s)).ok(),
        },
        warnings,
    };
    case.work_out_worths();
    for (spec, plant) in roster.plants.iter().zip(&mut case.plants) {
        inputs.keep_minima_in_outages(spec, plant);
    }
    let given_per_mwh = request.objective.as_ref().and_then(|objective| objective.water_value_per_mwh);
    if let Some(per_mwh) = if case.objective == Objective::MaxEnergy { Some(1.0) } else { given_per_mwh } {
        for plant in &mut case.plants {
            plant.water_value = WaterValue::flat(per_mwh * plant.worth_mwh_per_hm3);
        }
    }
    case
}

impl Inputs<'_> {
    /// Its yield and worth need the plants below, and come later.
    fn plant(&self, spec: &PlantSpec) -> Plant {
        let (request, state, objective) =
            (self.request, &self.request.initial[&spec.id], self.request.objective.as_ref());
        let [turbines, spillway] = spec.reaches();
        let below = turbines.and_then(|reach| self.roster.plant_index(reach.to));
        let head_curve = Curve::new(spec.head_points());
        let flow_curve = |points: &Vec<FlowPoint>| Curve::new(spec.flow_points(points, &head_curve));
        let rules = LimitRules::new(self, spec, &head_curve);
        let (limits, head_as_level, initial_volume_hm3) =
            (rules.in_every_step(), rules.head_as_level(), rules.start_hm3);
        let mut machines: Vec<Machine> = spec
            .machines()
            .iter()
            .zip(rules.into_machine_limits())
            .map(|(spec, limits)| self.machine(spec, limits))
            .collect();
        for machine in &mut machines {
            stop_with_the_plant(machine, &limits, f64::from(self.horizon.step_minutes) / 60.0);
        }
        let target =
            entry(request.final_targets.as_ref(), &spec.id).and_then(|target| target.volume(spec, &head_curve));
        let machines_mw: Option<Vec<f64>> = machines.iter().map(|machine| machine.initial_power_mw).collect();
        let machines_mw = machines_mw.map(|each_mw| sum_in_any_order(each_mw.into_iter()));
        Plant {
            id: spec.id.clone(),
            discharge_route: self.route(turbines, state, state.past_discharge_m3s.as_ref()),
            spill_route: self.route(spillway, state, state.past_spill_m3s.as_ref()),
            tailwater_level_m: spec.tailwater_level_m,
            lists_units: spec.units.is_some(),
            penstocks: spec.penstocks.iter().flatten().map(|spec| self.penstock(spec)).collect(),
            pump: spec.pump.as_ref().map(|pump| self.pump(pump, spec, below)),
            efficiency: best_efficiency(&machines, head_curve.at(spec.max_volume_hm3)),
            tailwater: Curve::new(spec.tailwater_points()),
            backwater: below.filter(|_| spec.backwater == Some(true)).and_then(|below| self.backwater(spec, below)),
            head_loss_s2_per_m5: spec.head_loss_s2_per_m5.unwrap_or(0.0),
            max_discharge_curve: spec.max_discharge_curve.as_ref().map(flow_curve),
            max_spill_curve: spec.max_spill_curve.as_ref().map(flow_curve),
            spillway: spec.spillway.unwrap_or_default(),
            rating: Rating {
                volume_hm3: spec.volume_limits(),
                head_m: spec.head_limits(),
                head_as_level,
                max_power_mw: spec.rated_power_mw(),
                max_discharge_m3s: spec.rated_discharge_m3s(),
            },
            ramp_mw_per_h: spec.ramp_mw_per_h.unwrap_or(f64::INFINITY),
            release_ramp_m3s_per_h: spec.release_ramp_m3s_per_h.unwrap_or(f64::INFINITY),
            max_drawdown_m_per_h: spec.max_drawdown_m_per_h.unwrap_or(f64::INFINITY),
            head_weight: entry(objective.and_then(|it| it.weights.as_ref()), &spec.id).copied().unwrap_or(1.0),
            yield_mwh_per_hm3: 0.0,
            worth_mwh_per_hm3: 0.0,
            water_value: water_value(entry(objective.and_then(|it| it.water_value_per_hm3.as_ref()), &spec.id)),
            initial_volume_hm3,
            initial_power_mw: state.power_mw.map(|power_mw| power_mw.max(0.0)).or(machines_mw),
            initial_release_m3s: past::last(state.past_discharge_m3s.as_ref())
                .map(|discharge_m3s| discharge_m3s + past::last(state.past_spill_m3s.as_ref()).unwrap_or(0.0)),
            initial_outage: state.in_outage.unwrap_or(false),
            final_volume: target.map(|target| within(target, limits[self.horizon.final_step()].volume_hm3)),
            inflow_m3s: self.horizon.in_full(entry(request.forecast.inflow_m3s.as_ref(), &spec.id), 0.0),
            head_curve,
            machines,
            limits,
        }
    }

    fn route(&self, reach: Option<Reach>, state: &InitialState, past: Option<&Series>) -> Option<Route> {
        let (Reach { to, travel_time_h }, minutes) = (reach?, self.horizon.step_minutes);
        let delay = past::delay(travel_time_h, minutes);
        let past_m3s = past::in_steps(past, state.past_step_minutes.unwrap_or(minutes), delay, minutes);
        Some(Route { to: self.roster.plant_index(to)?, delay, past_m3s })
    }

    fn backwater(&self, spec: &PlantSpec, below: usize) -> Option<Backwater> {
        Some(Backwater { below, offset_m: self.roster.plants[below].tailwater_level_m? - spec.tailwater_level_m? })
    }

    fn machine(&self, spec: &UnitSpec, limits: Vec<MachineLimits>) -> Machine {
        let state = self.request.initial.get(&spec.id);
        Machine {
            id: spec.id.clone(),
            efficiency: spec.efficiency.chart(),
            generator_efficiency: spec
                .generator_efficiency
                .as_ref()
                .map_or(Curve::constant(1.0), |it| Curve::new(it.points())),
            forbidden_mw: zones_mw(spec.forbidden_mw.as_ref()),
            rated_power_mw: spec.max_power_mw,
            rated_discharge_m3s: spec.max_discharge_m3s,
            switching: switching(
                [spec.start_cost, spec.stop_cost, spec.min_up_h, spec.min_down_h],
                state.and_then(|state| state.power_mw),
                state.and_then(|state| state.hours_in_state),
            ),
            initial_power_mw: state.and_then(|state| state.power_mw).map(|power_mw| power_mw.max(0.0)),
            limits,
        }
    }

    fn penstock(&self, spec: &PenstockSpec) -> Penstock {
        let index =
            |id: &String| if let Member::Unit { unit, .. } = self.roster.by_id[&**id] { Some(unit) } else { None };
        Penstock {
            machines: spec.units.iter().filter_map(index).collect(),
            head_loss_s2_per_m5: spec.head_loss_s2_per_m5,
        }
    }

    fn pump(&self, spec: &PumpSpec, plant: &PlantSpec, from: Option<usize>) -> Pump {
        let state = &self.request.initial[&plant.id];
        Pump {
            from,
            max_power_mw: self.pump_limits_mw(plant, spec.max_power_mw),
            efficiency: spec.efficiency,
            min_running_mw: spec.min_running_mw.unwrap_or(0.0),
            forbidden_mw: zones_mw(spec.forbidden_mw.as_ref()),
            switching: switching(
                [spec.start_cost, spec.stop_cost, spec.min_up_h, spec.min_down_h],
                state.pump_mw,
                state.pump_hours_in_state,
            ),
        }
    }

    fn battery(&self, spec: &BatterySpec) -> Battery {
        let request = self.request;
        let initial_energy_mwh = request.initial[&spec.id].energy_mwh.unwrap_or(0.0).max(0.0);
        let target_mwh = entry(request.final_targets.as_ref(), &spec.id).and_then(|target| target.min_energy_mwh);
        let is_replaced = self.overrides(&spec.id).at(0, |series| &series.min_energy_mwh).is_some();
        let values = request.objective.as_ref().and_then(|objective| objective.battery_value_per_mwh.as_ref());
        Battery {
            id: spec.id.clone(),
            max_power_mw: spec.max_power_mw,
            capacity_mwh: spec.capacity_mwh.max(initial_energy_mwh),
            min_energy_mwh: self.min_energy_mwh(spec, initial_energy_mwh),
            rated_energy_mwh: Range::new(
                spec.min_energy_mwh.filter(|_| !is_replaced).unwrap_or(0.0),
                spec.capacity_mwh,
            ),
            round_trip_efficiency: spec.round_trip_efficiency,
            wear_cost_per_mwh: spec.wear_cost_per_mwh.unwrap_or(0.0),
            value_per_mwh: entry(values, &spec.id).copied().unwrap_or(0.0),
            initial_energy_mwh,
            min_final_energy_mwh: Range::new(0.0, spec.capacity_mwh).clamp(target_mwh.unwrap_or(0.0)),
        }
    }

    fn waterway(&self, spec: &WaterwaySpec) -> Option<Waterway> {
        let none = InitialState::default();
        let state = self.request.initial.get(&spec.id).unwrap_or(&none);
        Some(Waterway {
            id: spec.id.clone(),
            from: self.roster.plant_index(&spec.from)?,
            route: self.route(spec.reach(), state, state.past_flow_m3s.as_ref()),
            flow_m3s: self.flow_limits_m3s(spec),
        })
    }

    fn cut(&self, spec: &CutSpec) -> Cut {
        let slopes = spec.per_hm3.iter().filter_map(|(id, &slope)| Some((self.roster.plant_index(id)?, slope)));
        Cut { constant: spec.constant, per_hm3: slopes.collect() }
    }
}

fn switching(given: [Option<f64>; 4], before_mw: Option<f64>, hours_in_state: Option<f64>) -> Switching {
    let [start_cost, stop_cost, min_up_h, min_down_h] = given.map(|value| value.unwrap_or(0.0));
    Switching {
        start_cost,
        stop_cost,
        min_up_h,
        min_down_h,
        ran_before: before_mw.is_some_and(is_running),
        initial_hours_in_state: hours_in_state.unwrap_or(f64::INFINITY),
    }
}

/// Over net head, of the machine that is best at `head_m`.
fn best_efficiency(machines: &[Machine], head_m: f64) -> Curve {
    let best = machines.iter().max_by(|a, b| a.best_efficiency(head_m).total_cmp(&b.best_efficiency(head_m)));
    let points = |best: &Machine| {
        best.efficiency.head_breakpoints_m().into_iter().map(|m| (m, best.best_efficiency(m))).collect()
    };
    Curve::new(best.map_or(vec![(0.0, 0.0)], points))
}

fn water_value(spec: Option<&WaterValueSpec>) -> WaterValue {
    match spec {
        None => WaterValue::flat(0.0),
        Some(WaterValueSpec::Constant(per_hm3)) => WaterValue::flat(*per_hm3),
        Some(WaterValueSpec::Table(rows)) => {
            WaterValue::table(rows.iter().map(|row| (row.volume_hm3, row.value_per_hm3)).collect())
        }
    }
}

/// A target copied from a result may lie outside its limits by the solver's tolerance.
fn within(target: FinalVolume, allowed_hm3: Range) -> FinalVolume {
    match target {
        FinalVolume::Exactly(hm3) => FinalVolume::Exactly(allowed_hm3.clamp(hm3)),
        FinalVolume::AtLeast(hm3) => FinalVolume::AtLeast(hm3.min(allowed_hm3.max)),
    }
}

fn entry<'a, T>(by_id: Option<&'a IndexMap<String, T>>, id: &str) -> Option<&'a T> {
    by_id?.get(id)
}
