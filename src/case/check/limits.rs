//! What binds a plant in each step: its own limits, eased to the start and to outages, or their `limits` series.

use super::site::{FLOW_M3S, HEAD_M, POWER_MW, Site, VOLUME_HM3};
use super::{Check, Member};
use crate::case::wire::{DispatchRequest, LimitSeries, PlantSpec, Series};
use crate::case::{Curve, Limits, Range, figure};

impl LimitSeries {
    /// The series that are given, each with its field and its range.
    pub(super) fn given(&self) -> impl Iterator<Item = (&'static str, &Series, Range)> {
        [
            ("min_volume_hm3", &self.min_volume_hm3, VOLUME_HM3),
            ("max_volume_hm3", &self.max_volume_hm3, VOLUME_HM3),
            ("min_head_m", &self.min_head_m, HEAD_M),
            ("max_head_m", &self.max_head_m, HEAD_M),
            ("min_power_mw", &self.min_power_mw, POWER_MW),
            ("max_power_mw", &self.max_power_mw, POWER_MW),
            ("min_discharge_m3s", &self.min_discharge_m3s, FLOW_M3S),
            ("max_discharge_m3s", &self.max_discharge_m3s, FLOW_M3S),
            ("min_release_m3s", &self.min_release_m3s, FLOW_M3S),
            ("max_release_m3s", &self.max_release_m3s, FLOW_M3S),
            ("max_spill_m3s", &self.max_spill_m3s, FLOW_M3S),
            ("min_running_mw", &self.min_running_mw, POWER_MW),
        ]
        .into_iter()
        .filter_map(|(field, series, range)| Some((field, series.as_ref()?, range)))
    }
}

/// All that decides a plant's limits.
pub struct LimitRules<'a> {
    plant: &'a PlantSpec,
    series: Option<&'a LimitSeries>,
    head_curve: &'a Curve,
    start_hm3: f64,
}

impl<'a> LimitRules<'a> {
    pub fn new(request: &'a DispatchRequest, plant: &'a PlantSpec, head_curve: &'a Curve) -> Self {
        let series = request.limits.as_ref().and_then(|limits| limits.get(&plant.id));
        let start_hm3 = request.initial.get(&plant.id).and_then(|state| state.volume_hm3);
        Self { plant, series, head_curve, start_hm3: start_hm3.unwrap_or(plant.max_volume_hm3) }
    }

    pub fn in_every_step(&self, steps: usize) -> Vec<Limits> {
        if self.series.is_none() { vec![self.at(0); steps] } else { (0..steps).map(|step| self.at(step)).collect() }
    }

    pub fn at(&self, step: usize) -> Limits {
        let plant = self.plant;
        let given = |field: fn(&LimitSeries) -> &Option<Series>| field(self.series?).as_ref()?.at(step);
        let max_power_mw = given(|series| &series.max_power_mw).unwrap_or(plant.max_power_mw);
        let max_discharge_m3s = given(|series| &series.max_discharge_m3s).unwrap_or(plant.max_discharge_m3s);
        let outage = max_power_mw < plant.max_power_mw || max_discharge_m3s < plant.max_discharge_m3s;
        let unless_out = |own: Option<f64>| own.filter(|_| !outage).unwrap_or(0.0);
        let eased = |own: Range, start: f64, min: Option<f64>, max: Option<f64>| {
            Range::new(min.unwrap_or(own.min.min(start)), max.unwrap_or(own.max.max(start)))
        };
        let (max_hm3, max_m) = (given(|series| &series.max_volume_hm3), given(|series| &series.max_head_m));
        let (min_hm3, min_m) = (given(|series| &series.min_volume_hm3), given(|series| &series.min_head_m));
        Limits {
            power_mw: Range::new(
                given(|series| &series.min_power_mw).unwrap_or(unless_out(plant.min_power_mw)),
                max_power_mw,
            ),
            discharge_m3s: Range::new(
                given(|series| &series.min_discharge_m3s).unwrap_or(unless_out(plant.min_discharge_m3s)),
                max_discharge_m3s,
            ),
            release_m3s: Range::new(
                given(|series| &series.min_release_m3s).or(plant.min_release_m3s).unwrap_or(0.0),
                given(|series| &series.max_release_m3s).or(plant.max_release_m3s).unwrap_or(f64::INFINITY),
            ),
            volume_hm3: eased(plant.volume_limits(), self.start_hm3, min_hm3, max_hm3),
            head_m: eased(plant.head_limits(), self.head_curve.at(self.start_hm3), min_m, max_m),
            max_spill_m3s: given(|series| &series.max_spill_m3s).or(plant.max_spill_m3s).unwrap_or(f64::INFINITY),
            min_running_mw: given(|series| &series.min_running_mw).or(plant.min_running_mw).unwrap_or(0.0),
            full_volume_hm3: self
                .full_volume_hm3(max_hm3.unwrap_or(plant.max_volume_hm3), max_m.unwrap_or(plant.head_limits().max)),
            outage,
        }
    }

    /// Finite: where every volume has the maximum head, it is one below any that the reservoir can hold.
    fn full_volume_hm3(&self, max_hm3: f64, max_head_m: f64) -> f64 {
        self.head_curve.first_reaching(max_head_m).max(self.start_hm3.min(0.0)).min(max_hm3)
    }
}

type RangeOf = fn(&Limits) -> Range;

/// The pairs of limits that must not cross, by their fields.
const OPPOSITES: [(&str, &str, RangeOf); 5] = [
    ("min_volume_hm3", "max_volume_hm3", |limits| limits.volume_hm3),
    ("min_head_m", "max_head_m", |limits| limits.head_m),
    ("min_power_mw", "max_power_mw", |limits| limits.power_mw),
    ("min_discharge_m3s", "max_discharge_m3s", |limits| limits.discharge_m3s),
    ("min_release_m3s", "max_release_m3s", |limits| limits.release_m3s),
];

impl Check<'_> {
    pub(super) fn limit_series(&mut self, steps: Option<usize>) {
        for (id, series) in self.request.limits.iter().flatten() {
            let site = Site::entry("/limits", id);
            let index = self.roster.plant_at_key("/limits", id, self.faults);
            for (field, series, range) in series.given() {
                site.check_range(field, field, series, range, self.faults);
            }
            if let (Some(index), Some(steps)) = (index, steps) {
                self.limits_do_not_cross(index, series, &site, steps);
            }
        }
    }

    fn limits_do_not_cross(&mut self, index: usize, series: &LimitSeries, site: &Site, steps: usize) {
        let (plant, own) = (&self.roster.plants[index], self.roster.site(Member::Plant(index)));
        let Some(curve) = plant.sound_head_curve(&own, self.faults) else { return };
        let rules = LimitRules::new(self.request, plant, &curve);
        let series_of = |name: &str| series.given().find(|(field, ..)| *field == name).map(|(_, series, _)| series);
        for (low, high, range_of) in OPPOSITES {
            let Some((field, given)) = [low, high].into_iter().find_map(|name| Some((name, series_of(name)?))) else {
                continue;
            };
            let crossed =
                (0..steps).map(|step| (step, range_of(&rules.at(step)))).find(|(_, range)| range.width() < 0.0);
            if let Some((step, range)) = crossed
                && site.is_sound(&[low, high], self.faults)
                && own.is_sound(&[low, high], self.faults)
            {
                let place = if let Series::List(_) = given { format!("{field}/{step}") } else { field.to_owned() };
                let (min, max) = (figure(range.min), figure(range.max));
                site.fault(&place, &format!("in step {step}, {low} is {min}, above {high} of {max}."), self.faults);
            }
        }
        let (points, max_hm3) = (curve.points(), series_of("max_volume_hm3").map_or(&[][..], Series::values));
        let covered_hm3 = points[points.len() - 1].0;
        if points.len() > 1 && max_hm3.iter().any(|&hm3| hm3 > covered_hm3) {
            self.warnings.push(site.say(&format!(
                "limits allow more than the {} hm³ that head_curve covers. The head is taken as level above that.",
                figure(covered_hm3)
            )));
        }
    }
}
