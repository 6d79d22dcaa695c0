//! The targets for the end.

use super::limit_rules::LimitRules;
use super::site::{SLACK, SLACK_HM3, Site};
use super::{Check, Inputs, Kind, Member};
use crate::case::wire::{BatterySpec, FinalTarget, PlantSpec};
use crate::case::wording::cubic_metres_hint;
use crate::case::{Curve, FaultCode, FinalVolume, figure};

impl FinalTarget {
    fn of_a_plant(&self) -> [(&'static str, Option<f64>); 4] {
        [
            ("volume_hm3", self.volume_hm3),
            ("min_volume_hm3", self.min_volume_hm3),
            ("level_m", self.level_m),
            ("min_level_m", self.min_level_m),
        ]
    }

    pub(super) fn volume(&self, plant: &PlantSpec, head_curve: &Curve) -> Option<FinalVolume> {
        let exactly = plant.volume_from(head_curve, self.volume_hm3, self.level_m).map(FinalVolume::Exactly);
        exactly
            .or_else(|| plant.volume_from(head_curve, self.min_volume_hm3, self.min_level_m).map(FinalVolume::AtLeast))
    }
}

impl Check<'_> {
    pub(super) fn final_targets(&mut self, inputs: &Inputs) {
        let roster = self.roster;
        for (id, target) in self.request.final_targets.iter().flatten() {
            let Some(member) = roster.find_key("/final", id, &[Kind::Plant, Kind::Battery], self.faults) else {
                continue;
            };
            let (site, own) = (Site::entry("/final", id), roster.site(member));
            let fields = target.of_a_plant().map(|(field, value)| (field, value.is_some(), Kind::PLANT));
            let energy = ("min_energy_mwh", target.min_energy_mwh.is_some(), Kind::BATTERY);
            self.misplaced(&site, member.kind(), fields.into_iter().chain([energy]));
            match member {
                Member::Plant(index) => self.final_plant(&roster.plants[index], target, &site, &own, inputs),
                Member::Battery(index) => self.final_battery(&roster.batteries[index], target, &site, &own),
                Member::Unit { .. } | Member::Waterway(_) => {}
            }
        }
    }

    fn final_battery(&mut self, battery: &BatterySpec, target: &FinalTarget, site: &Site, own: &Site) {
        let energy_mwh = target.min_energy_mwh.unwrap_or(0.0);
        if energy_mwh > battery.capacity_mwh + SLACK && own.is_sound(&["capacity_mwh"], self.faults) {
            let (energy, capacity) = (figure(energy_mwh), figure(battery.capacity_mwh));
            let detail = format!("min_energy_mwh is {energy}, above capacity_mwh of {capacity}.");
            site.fault(FaultCode::OutOfRange, "min_energy_mwh", &detail, self.faults);
        }
    }

    fn final_plant(&mut self, plant: &PlantSpec, target: &FinalTarget, site: &Site, own: &Site, inputs: &Inputs) {
        let given: Vec<_> =
            target.of_a_plant().into_iter().filter_map(|(field, value)| Some((field, value?))).collect();
        let [(field, value)] = given[..] else {
            return site
                .check_at_most_one(&target.of_a_plant().map(|(field, value)| (field, value.is_some())), self.faults);
        };
        let Some(curve) = plant.sound_head_curve(own, self.faults) else { return };
        let is_level = field.ends_with("level_m");
        let volume_hm3 =
            if is_level { plant.checked_volume_at(&curve, (field, value), site, self.faults) } else { Some(value) };
        let Some(volume_hm3) = volume_hm3 else { return };
        let allowed = LimitRules::new(inputs, plant, &curve).at(inputs.horizon.final_step()).volume_hm3;
        let too_low = !field.starts_with("min_") && volume_hm3 < allowed.min - SLACK_HM3;
        let fields = ["min_volume_hm3", "max_volume_hm3"];
        if (too_low || volume_hm3 > allowed.max + SLACK_HM3)
            && own.is_sound(&fields, self.faults)
            && Site::entry("/limits", &plant.id).is_sound(&fields, self.faults)
        {
            let [value, volume, min, max] = [value, volume_hm3, allowed.min, allowed.max].map(figure);
            let value = if is_level { format!("{value}, a volume of {volume} hm³") } else { value };
            let hint = cubic_metres_hint(volume_hm3, allowed.max);
            let detail =
                format!("the final {field} is {value}, outside the volume limits of {min} to {max} hm³.{hint}");
            site.fault(FaultCode::OutOfRange, field, &detail, self.faults);
        }
    }
}
