//! The checks of the `limits` series: each fits its member, and no minimum is above its maximum.

use super::limit_rules::LimitRules;
use super::site::{ENERGY_MWH, FLOW_M3S, HEAD_M, LEVEL_M, POWER_MW, Site, VOLUME_HM3};
use super::{Check, Inputs, Kind, Member};
use crate::case::wire::{LimitSeries, PlantSpec, Series};
use crate::case::{FaultCode, Limits, Range, WarningCode, figure};

impl LimitSeries {
    /// The series that are given, each with its field, its range and the kinds of member that it is for.
    pub(super) fn given(&self) -> impl Iterator<Item = (&'static str, &Series, Range, &'static [Kind])> {
        [
            ("min_volume_hm3", &self.min_volume_hm3, VOLUME_HM3, Kind::PLANT),
            ("max_volume_hm3", &self.max_volume_hm3, VOLUME_HM3, Kind::PLANT),
            ("min_head_m", &self.min_head_m, HEAD_M, Kind::PLANT),
            ("max_head_m", &self.max_head_m, HEAD_M, Kind::PLANT),
            ("min_level_m", &self.min_level_m, LEVEL_M, Kind::PLANT),
            ("max_level_m", &self.max_level_m, LEVEL_M, Kind::PLANT),
            ("min_power_mw", &self.min_power_mw, POWER_MW, Kind::PLANT),
            ("max_power_mw", &self.max_power_mw, POWER_MW, Kind::MACHINE),
            ("min_discharge_m3s", &self.min_discharge_m3s, FLOW_M3S, Kind::PLANT),
            ("max_discharge_m3s", &self.max_discharge_m3s, FLOW_M3S, Kind::MACHINE),
            ("min_release_m3s", &self.min_release_m3s, FLOW_M3S, Kind::PLANT),
            ("max_release_m3s", &self.max_release_m3s, FLOW_M3S, Kind::PLANT),
            ("min_spill_m3s", &self.min_spill_m3s, FLOW_M3S, Kind::PLANT),
            ("max_spill_m3s", &self.max_spill_m3s, FLOW_M3S, Kind::PLANT),
            ("min_running_mw", &self.min_running_mw, POWER_MW, Kind::MACHINE),
            ("max_pump_mw", &self.max_pump_mw, POWER_MW, Kind::PLANT),
            ("min_energy_mwh", &self.min_energy_mwh, ENERGY_MWH, Kind::BATTERY),
            ("min_flow_m3s", &self.min_flow_m3s, FLOW_M3S, Kind::WATERWAY),
            ("max_flow_m3s", &self.max_flow_m3s, FLOW_M3S, Kind::WATERWAY),
        ]
        .into_iter()
        .filter_map(|(field, series, range, kinds)| Some((field, series.as_ref()?, range, kinds)))
    }

    pub(super) fn named(&self, name: &str) -> Option<&Series> {
        self.given().find(|(field, ..)| *field == name).map(|(_, series, ..)| series)
    }
}

/// One member's entry in `limits`.
struct Entry<'a> {
    series: &'a LimitSeries,
    site: Site<'a>,
    /// The member in the cascade.
    own: Site<'a>,
}

type RangeOf = fn(&Limits) -> Range;

/// The pairs of a plant's limits that must not cross, by their fields. Heads may be levels, and come apart.
const OPPOSITES: [([&str; 2], RangeOf); 5] = [
    (["min_volume_hm3", "max_volume_hm3"], |limits| limits.volume_hm3),
    (["min_power_mw", "max_power_mw"], |limits| limits.power_mw),
    (["min_discharge_m3s", "max_discharge_m3s"], |limits| limits.discharge_m3s),
    (["min_release_m3s", "max_release_m3s"], |limits| limits.release_m3s),
    (["min_spill_m3s", "max_spill_m3s"], |limits| Range::new(limits.min_spill_m3s, limits.max_spill_m3s)),
];

impl Check<'_> {
    pub(super) fn limit_series(&mut self, inputs: &Inputs) {
        let roster = self.roster;
        for (id, series) in self.request.limits.iter().flatten() {
            let site = Site::entry("/limits", id);
            let member = roster.find_key("/limits", id, Kind::ANY, self.faults);
            for (field, series, range, _) in series.given() {
                site.check_range(field, field, series, range, self.faults);
            }
            let Some(member) = member else { continue };
            self.misplaced(&site, member.kind(), series.given().map(|(field, _, _, kinds)| (field, true, kinds)));
            let entry = Entry { series, site, own: roster.site(member) };
            if series.running.is_some() {
                self.running_fits(member, &entry.site);
            }
            match member {
                _ if !inputs.horizon.is_known => {}
                Member::Plant(index) => self.plant_limits(&roster.plants[index], &entry, inputs),
                Member::Battery(index) => {
                    let battery = &roster.batteries[index];
                    let ranges = inputs
                        .min_energy_mwh(battery, 0.0)
                        .into_iter()
                        .map(|mwh| Range::new(mwh, battery.capacity_mwh));
                    self.do_not_cross(&entry, ["min_energy_mwh", "capacity_mwh"], ranges, figures);
                }
                Member::Waterway(index) => {
                    let ranges = inputs.flow_limits_m3s(&roster.waterways[index]).into_iter();
                    self.do_not_cross(&entry, ["min_flow_m3s", "max_flow_m3s"], ranges, figures);
                }
                Member::Unit { .. } => {}
            }
        }
    }

    fn running_fits(&mut self, member: Member, site: &Site) {
        if !Kind::MACHINE.contains(&member.kind()) {
            self.misplaced(site, member.kind(), [("running", true, Kind::MACHINE)]);
        } else if let Some(detail) = self.why_it_has_no_state(member, "running")
            && site.is_sound(&["running"], self.faults)
        {
            site.fault(FaultCode::NotApplicable, "running", &detail, self.faults);
        }
    }

    /// Why a field cannot say whether a plant or a unit runs, if it cannot.
    pub(super) fn why_it_has_no_state(&self, member: Member, field: &str) -> Option<String> {
        let plants = &self.roster.plants;
        let (id, own_minimum_mw) = match member {
            Member::Plant(plant) if !plants[plant].listed_units().is_empty() => {
                return Some(format!("the plant lists units, so give {field} for each unit."));
            }
            Member::Plant(plant) => (&plants[plant].id, plants[plant].min_running_mw),
            Member::Unit { plant, unit } => {
                let unit = &plants[plant].listed_units()[unit];
                (&unit.id, unit.min_running_mw)
            }
            _ => return None,
        };
        let replaced = self.request.limits.as_ref().and_then(|limits| limits.get(id)?.min_running_mw.as_ref());
        let minima_mw = replaced.map_or(own_minimum_mw.as_slice(), Series::values);
        let is_sound = self.roster.site(member).is_sound(&["min_running_mw", "units"], self.faults)
            && Site::entry("/limits", id).is_sound(&["min_running_mw"], self.faults);
        (is_sound && minima_mw.iter().all(|&mw| mw == 0.0))
            .then(|| format!("{field} needs a min_running_mw above 0, which tells on from off."))
    }

    fn plant_limits(&mut self, plant: &PlantSpec, entry: &Entry, inputs: &Inputs) {
        self.series_fit_the_plant(plant, entry);
        let Some(curve) = plant.sound_head_curve(&entry.own, self.faults) else { return };
        let rules = LimitRules::new(inputs, plant, &curve);
        let limits = rules.in_every_step();
        for (fields, range_of) in OPPOSITES {
            self.do_not_cross(entry, fields, limits.iter().map(range_of), figures);
        }
        let [low, high] = plant.head_fields(rules.head_as_level());
        let heads_m = limits.iter().map(|limits| limits.head_m);
        self.do_not_cross(entry, [low.name, high.name], heads_m, |range| {
            [low.figure(range.min), high.figure(range.max)]
        });
        let (points, max_hm3) = (curve.points(), entry.series.max_volume_hm3.as_ref().map_or(&[][..], Series::values));
        let covered_hm3 = points[points.len() - 1].0;
        if points.len() > 1 && max_hm3.iter().any(|&hm3| hm3 > covered_hm3) {
            self.warnings.push(WarningCode::CurveExtended.says(entry.site.say(&format!(
                "limits allow more than the {} hm³ that {} covers. The head is taken as level above that.",
                figure(covered_hm3),
                plant.head_curve_field()
            ))));
        }
    }

    fn series_fit_the_plant(&mut self, plant: &PlantSpec, Entry { series, site, own }: &Entry) {
        for pair in [["min_head_m", "min_level_m"], ["max_head_m", "max_level_m"]] {
            site.check_at_most_one(&pair.map(|field| (field, series.named(field).is_some())), self.faults);
        }
        let needs = [
            ("min_level_m", "tailwater_level_m", plant.tailwater_level_m.is_some()),
            ("max_level_m", "tailwater_level_m", plant.tailwater_level_m.is_some()),
            ("max_pump_mw", "pump", plant.pump.is_some()),
        ];
        for (field, needed, has_it) in needs {
            if !has_it && series.named(field).is_some() && own.is_sound(&[needed], self.faults) {
                site.fault(
                    FaultCode::NotApplicable,
                    field,
                    &format!("{field} is given, but the plant has no {needed}."),
                    self.faults,
                );
            }
        }
        if series.min_running_mw.is_some() && !plant.listed_units().is_empty() {
            site.fault(
                FaultCode::NotApplicable,
                "min_running_mw",
                "the plant lists units, so give min_running_mw for each unit.",
                self.faults,
            );
        }
    }

    /// Lists the first step in which a range is empty, if the entry has a say in it.
    fn do_not_cross(
        &mut self,
        entry: &Entry,
        [low, high]: [&str; 2],
        ranges: impl Iterator<Item = Range>,
        figures: impl Fn(Range) -> [String; 2],
    ) {
        let Some((field, given)) = [low, high].into_iter().find_map(|name| Some((name, entry.series.named(name)?)))
        else {
            return;
        };
        if let Some((step, range)) = ranges.enumerate().find(|(_, range)| range.width() < 0.0)
            && entry.site.is_sound(&[low, high], self.faults)
            && entry.own.is_sound(&[low, high, "units"], self.faults)
        {
            let is_listed = matches!(given, Series::List(values) if step < values.len());
            let place = if is_listed { format!("{field}/{step}") } else { field.to_owned() };
            let [min, max] = figures(range);
            entry.site.fault(
                FaultCode::Conflict,
                &place,
                &format!("in step {step}, {low} is {min}, above {high} of {max}."),
                self.faults,
            );
        }
    }
}

fn figures(range: Range) -> [String; 2] {
    [range.min, range.max].map(figure)
}
