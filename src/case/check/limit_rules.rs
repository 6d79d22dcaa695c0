//! What binds in each step: the own limits, eased to the start and to outages, or their `limits` series.

use super::Inputs;
use crate::case::wire::{BatterySpec, LimitSeries, PlantSpec, Series, UnitSpec, WaterwaySpec};
use crate::case::{Curve, Limits, Machine, MachineLimits, Plant, Range};

/// Power and discharge are compared at the plant's yield, which the real head and efficiency can miss by this factor.
/// It is a quarter, less rounding.
const YIELD_MARGIN: f64 = 1.25 - 1e-9;

type Field = fn(&LimitSeries) -> &Option<Series>;

/// The `limits` series of one member.
#[derive(Clone, Copy)]
pub struct Overrides<'a> {
    inputs: &'a Inputs<'a>,
    pub series: Option<&'a LimitSeries>,
}

impl Overrides<'_> {
    pub fn at(self, step: usize, field: Field) -> Option<f64> {
        self.inputs.horizon.value(field(self.series?).as_ref()?, step)
    }

    fn in_every_step<T>(self, at: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.inputs.horizon.steps).map(at).collect()
    }
}

impl<'a> Inputs<'a> {
    pub(super) fn overrides(&'a self, id: &str) -> Overrides<'a> {
        Overrides { inputs: self, series: self.request.limits.as_ref().and_then(|limits| limits.get(id)) }
    }

    /// Of a unit, or of a plant as a whole.
    fn machine_limits(&self, id: &str, own_mw: f64, own_m3s: f64, min_running_mw: Option<f64>) -> Vec<MachineLimits> {
        let (given, left_mw) = (self.overrides(id), self.outages.max_power_mw(id, self.horizon.steps));
        let plan = self.request.planned_running.as_ref().and_then(|plan| plan.get(id));
        let frozen_steps = self.request.options.and_then(|options| options.frozen_steps).unwrap_or(0);
        given.in_every_step(|step| {
            let planned_running = plan.and_then(|plan| plan.at(step));
            let told = given.series.and_then(|series| series.running.as_ref()?.at(step));
            let max_power_mw = given.at(step, |series| &series.max_power_mw).unwrap_or(own_mw);
            let max_power_mw = left_mw.get(step).map_or(max_power_mw, |left_mw| left_mw.min(max_power_mw));
            let max_discharge_m3s = given.at(step, |series| &series.max_discharge_m3s).unwrap_or(own_m3s);
            let limits = MachineLimits {
                max_power_mw,
                max_discharge_m3s,
                min_running_mw: given.at(step, |series| &series.min_running_mw).or(min_running_mw).unwrap_or(0.0),
                outage: max_power_mw < own_mw || max_discharge_m3s < own_m3s,
                ends_run: false,
                running: told.or(planned_running.filter(|_| step < frozen_steps)),
                planned_running,
            };
            if limits.can_run() { limits } else { MachineLimits { ends_run: true, running: None, ..limits } }
        })
    }

    /// [`LimitRules`] lifts a plant's own minima in every outage. Once the yield is known, each comes back where what is
    /// left in service can give it.
    pub(super) fn keep_minima_in_outages(&self, spec: &PlantSpec, plant: &mut Plant) {
        let (given, mw_per_m3s) = (self.overrides(&spec.id), plant.yield_mw_per_m3s());
        for (step, limits) in plant.limits.iter_mut().enumerate().filter(|(_, limits)| limits.outage) {
            let in_service =
                || plant.machines.iter().map(|machine| machine.limits[step]).filter(MachineLimits::can_run);
            let left_mw = limits.power_mw.max.min(in_service().map(|own| own.max_power_mw).sum());
            let left_m3s = limits.discharge_m3s.max.min(in_service().map(|own| own.max_discharge_m3s).sum());
            if let (Some(mw), None) = (spec.min_power_mw, given.at(step, |series| &series.min_power_mw))
                && left_mw >= mw
                && left_m3s * mw_per_m3s >= YIELD_MARGIN * mw
            {
                limits.power_mw.min = mw;
            }
            if let (Some(m3s), None) = (spec.min_discharge_m3s, given.at(step, |series| &series.min_discharge_m3s))
                && left_m3s >= m3s
                && left_mw >= YIELD_MARGIN * m3s * mw_per_m3s
            {
                limits.discharge_m3s.min = m3s;
            }
        }
    }

    pub(super) fn pump_limits_mw(&self, plant: &PlantSpec, own_mw: f64) -> Vec<f64> {
        let given = self.overrides(&plant.id);
        given.in_every_step(|step| given.at(step, |series| &series.max_pump_mw).map_or(own_mw, |mw| mw.min(own_mw)))
    }

    pub(super) fn min_energy_mwh(&self, battery: &BatterySpec, start_mwh: f64) -> Vec<f64> {
        let (given, own_mwh) = (self.overrides(&battery.id), battery.min_energy_mwh.unwrap_or(0.0).min(start_mwh));
        given.in_every_step(|step| given.at(step, |series| &series.min_energy_mwh).unwrap_or(own_mwh))
    }

    pub(super) fn flow_limits_m3s(&self, waterway: &WaterwaySpec) -> Vec<Range> {
        let given = self.overrides(&waterway.id);
        given.in_every_step(|step| {
            Range::new(
                given.at(step, |series| &series.min_flow_m3s).or(waterway.min_flow_m3s).unwrap_or(0.0),
                given.at(step, |series| &series.max_flow_m3s).or(waterway.max_flow_m3s).unwrap_or(f64::INFINITY),
            )
        })
    }
}

/// An outage of the whole plant that leaves a unit no room overrides its `running`, and ends the run that it had begun
/// before the start. A later run can be planned to end in time.
pub(super) fn stop_with_the_plant(machine: &mut Machine, plant: &[Limits], step_hours: f64) {
    let switching = machine.switching;
    let owed_h = if switching.ran_before { switching.hours_owed() } else { 0.0 };
    for (step, (own, plant)) in machine.limits.iter_mut().zip(plant).enumerate() {
        let left =
            MachineLimits { max_power_mw: plant.power_mw.max, max_discharge_m3s: plant.discharge_m3s.max, ..*own };
        if plant.outage && !left.can_run() {
            own.running = None;
            own.ends_run |= (step as f64) * step_hours < owed_h;
        }
    }
}

/// All that decides a plant's limits.
pub struct LimitRules<'a> {
    plant: &'a PlantSpec,
    given: Overrides<'a>,
    head_curve: &'a Curve,
    pub start_hm3: f64,
    /// The plant as a whole, by step.
    whole: Vec<MachineLimits>,
    /// By unit, then by step.
    units: Vec<Vec<MachineLimits>>,
}

impl<'a> LimitRules<'a> {
    pub(super) fn new(inputs: &'a Inputs<'a>, plant: &'a PlantSpec, head_curve: &'a Curve) -> Self {
        let state = inputs.request.initial.get(&plant.id);
        let start_hm3 = state.and_then(|state| plant.volume_from(head_curve, state.volume_hm3, state.level_m));
        let of_unit = |unit: &UnitSpec| {
            inputs.machine_limits(&unit.id, unit.max_power_mw, unit.max_discharge_m3s, unit.min_running_mw)
        };
        Self {
            plant,
            given: inputs.overrides(&plant.id),
            head_curve,
            start_hm3: start_hm3.unwrap_or(plant.max_volume_hm3),
            whole: inputs.machine_limits(
                &plant.id,
                plant.rated_power_mw(),
                plant.rated_discharge_m3s(),
                plant.min_running_mw,
            ),
            units: plant.listed_units().iter().map(of_unit).collect(),
        }
    }

    pub fn in_every_step(&self) -> Vec<Limits> {
        let is_steady = self.given.series.is_none() && !(0..self.whole.len()).any(|step| self.has_outage(step));
        if is_steady { vec![self.at(0); self.whole.len()] } else { self.given.in_every_step(|step| self.at(step)) }
    }

    /// By machine, then by step.
    pub fn into_machine_limits(self) -> Vec<Vec<MachineLimits>> {
        if self.units.is_empty() { vec![self.whole] } else { self.units }
    }

    /// Whether the least and the greatest head that bind are given as levels.
    pub fn head_as_level(&self) -> [bool; 2] {
        let is_given = |field: Field| self.given.series.is_some_and(|series| field(series).is_some());
        let as_level =
            |level: Field, head: Field, own: Option<f64>| is_given(level) || (own.is_some() && !is_given(head));
        [
            as_level(|series| &series.min_level_m, |series| &series.min_head_m, self.plant.min_level_m),
            as_level(|series| &series.max_level_m, |series| &series.max_head_m, self.plant.max_level_m),
        ]
    }

    pub fn at(&self, step: usize) -> Limits {
        let (plant, whole, outage) = (self.plant, self.whole[step], self.has_outage(step));
        let given = |field: Field| self.given.at(step, field);
        let head = |head: Field, level: Field| given(head).or_else(|| Some(plant.head_at_level(given(level)?)));
        let unless_out = |own: Option<f64>| own.filter(|_| !outage).unwrap_or(0.0);
        let eased = |own: Range, start: f64, min: Option<f64>, max: Option<f64>| {
            Range::new(min.unwrap_or(own.min.min(start)), max.unwrap_or(own.max.max(start)))
        };
        let (min_hm3, max_hm3) = (given(|series| &series.min_volume_hm3), given(|series| &series.max_volume_hm3));
        let min_m = head(|series| &series.min_head_m, |series| &series.min_level_m);
        let max_m = head(|series| &series.max_head_m, |series| &series.max_level_m);
        Limits {
            power_mw: Range::new(
                given(|series| &series.min_power_mw).unwrap_or(unless_out(plant.min_power_mw)),
                whole.max_power_mw,
            ),
            discharge_m3s: Range::new(
                given(|series| &series.min_discharge_m3s).unwrap_or(unless_out(plant.min_discharge_m3s)),
                whole.max_discharge_m3s,
            ),
            release_m3s: Range::new(
                given(|series| &series.min_release_m3s).or(plant.min_release_m3s).unwrap_or(0.0),
                given(|series| &series.max_release_m3s).or(plant.max_release_m3s).unwrap_or(f64::INFINITY),
            ),
            volume_hm3: eased(plant.volume_limits(), self.start_hm3, min_hm3, max_hm3),
            head_m: eased(plant.head_limits(), self.head_curve.at(self.start_hm3), min_m, max_m),
            min_spill_m3s: given(|series| &series.min_spill_m3s).or(plant.min_spill_m3s).unwrap_or(0.0),
            max_spill_m3s: given(|series| &series.max_spill_m3s).or(plant.max_spill_m3s).unwrap_or(f64::INFINITY),
            min_running_mw: whole.min_running_mw,
            empty_volume_hm3: min_hm3.unwrap_or(plant.volume_limits().min),
            full_volume_hm3: self
                .full_volume_hm3(max_hm3.unwrap_or(plant.max_volume_hm3), max_m.unwrap_or(plant.head_limits().max)),
            outage,
        }
    }

    /// A unit's outage counts as the plant's.
    fn has_outage(&self, step: usize) -> bool {
        self.whole[step].outage || self.units.iter().any(|unit| unit[step].outage)
    }

    /// Finite: where every volume has the maximum head, it is one below any that the reservoir can hold.
    fn full_volume_hm3(&self, max_hm3: f64, max_head_m: f64) -> f64 {
        self.head_curve.first_reaching(max_head_m).max(self.start_hm3.min(0.0)).min(max_hm3)
    }
}
