//! The state at the start, and the targets for the end.

use super::limits::LimitRules;
use super::site::{FLOW_M3S, SLACK, SLACK_HM3, Site};
use super::{Check, Member, past};
use crate::case::wire::{BatterySpec, FinalTarget, InitialState, PlantSpec, Series};
use crate::case::wording::{MISSPELT, cubic_metres_hint, nearest};
use crate::case::{Range, figure, pointer_to};

const PAST_FLOW_M3S: Range = Range::new(-SLACK, FLOW_M3S.max);

/// The volume at which a limit of some value is met.
type VolumeAt<'a> = &'a dyn Fn(f64) -> f64;

/// How far outside its limits a reservoir may start.
fn easing_margin_hm3(plant: &PlantSpec) -> f64 {
    (0.1 * plant.max_volume_hm3).max(0.01)
}

impl Check<'_> {
    pub(super) fn initial_states(&mut self) {
        let (initial, roster) = (&self.request.initial, self.roster);
        for (id, state) in initial {
            let site = Site::entry("/initial", id);
            match roster.by_id.get(id.as_str()) {
                Some(&Member::Plant(index)) => self.initial_plant(index, state, &site),
                Some(&Member::Battery(index)) => self.initial_battery(&roster.batteries[index], state, &site),
                None if self.faults.is_full() => return,
                None => {
                    roster.no_such_plant(id, site.pointer, self.faults);
                    // That the plant which was meant has no state is the same fault.
                    let meant = nearest(id, roster.members().map(|(id, _)| id));
                    if let Some((meant, MISSPELT..)) = meant.filter(|(meant, _)| !initial.contains_key(*meant)) {
                        self.faults.note_stand_in(pointer_to("/initial", meant));
                    }
                }
            }
        }
        for (id, member) in roster.members().filter(|(id, _)| !initial.contains_key(*id)) {
            if roster.site(member).is_sound(&["id"], self.faults) {
                let field = if let Member::Plant(_) = member { "volume_hm3" } else { "energy_mwh" };
                Site::entry("/initial", id).fault("", &format!("initial has no entry: give its {field}."), self.faults);
            }
        }
    }

    /// Lists the fields that are given although they belong to the other kind of member.
    fn misplaced(&mut self, site: &Site, fields: &[(&str, bool)], kind: &str) {
        for (field, _) in fields.iter().filter(|(_, given)| *given) {
            site.fault(field, &format!("{field} is only for a {kind}."), self.faults);
        }
    }

    fn initial_battery(&mut self, battery: &BatterySpec, state: &InitialState, site: &Site) {
        let of_plants = [
            ("volume_hm3", state.volume_hm3.is_some()),
            ("power_mw", state.power_mw.is_some()),
            ("past_discharge_m3s", state.past_discharge_m3s.is_some()),
            ("past_spill_m3s", state.past_spill_m3s.is_some()),
            ("past_step_minutes", state.past_step_minutes.is_some()),
        ];
        self.misplaced(site, &of_plants, "plant");
        match state.energy_mwh {
            Some(energy_mwh) => self.fits_battery(battery, "energy_mwh", energy_mwh, site),
            None => site.fault("energy_mwh", "energy_mwh is missing.", self.faults),
        }
    }

    fn fits_battery(&mut self, battery: &BatterySpec, field: &str, energy_mwh: f64, site: &Site) {
        let own = self.roster.site(self.roster.by_id[battery.id.as_str()]);
        if energy_mwh > battery.capacity_mwh + SLACK && own.is_sound(&["capacity_mwh"], self.faults) {
            let (energy, capacity) = (figure(energy_mwh), figure(battery.capacity_mwh));
            site.fault(field, &format!("{field} is {energy}, above capacity_mwh of {capacity}."), self.faults);
        }
    }

    fn initial_plant(&mut self, index: usize, state: &InitialState, site: &Site) {
        let plant = &self.roster.plants[index];
        self.misplaced(site, &[("energy_mwh", state.energy_mwh.is_some())], "battery");
        match state.volume_hm3 {
            Some(volume_hm3) => self.initial_volume(index, volume_hm3, site),
            None => site.fault("volume_hm3", "volume_hm3 is missing.", self.faults),
        }
        if let Some(power_mw) = state.power_mw.filter(|&power_mw| power_mw > plant.max_power_mw + SLACK) {
            let (power, rating) = (figure(power_mw), figure(plant.max_power_mw));
            self.warnings.push(site.say(&format!("starts at {power} MW, above its max_power_mw of {rating}.")));
        }
        self.past_flows(index, state, site);
    }

    fn initial_volume(&mut self, index: usize, volume_hm3: f64, site: &Site) {
        let (plant, own) = (&self.roster.plants[index], self.roster.site(Member::Plant(index)));
        let Some(curve) = plant.sound_head_curve(&own, self.faults) else { return };
        let series = self.request.limits.as_ref().and_then(|limits| limits.get(&plant.id));
        let replacement = |field: &str| series?.given().find(|(name, ..)| *name == field)?.1.at(0);
        let (volume, head, head_m) = (plant.volume_limits(), plant.head_limits(), curve.at(volume_hm3));
        // Each limit, with 1 for a maximum and -1 for a minimum.
        let limits: [(&str, f64, f64, VolumeAt); 4] = [
            ("max_volume_hm3", volume.max, 1.0, &|hm3| hm3),
            ("min_volume_hm3", volume.min, -1.0, &|hm3| hm3),
            ("max_head_m", head.max, 1.0, &|m| curve.last_within(m)),
            ("min_head_m", head.min, -1.0, &|m| curve.first_reaching(m)),
        ];
        for (field, limit, sign, volume_at) in limits {
            let beyond_hm3 = |limit: f64| sign * (volume_hm3 - volume_at(limit));
            // A series that is looser than the plant's own limit may have led here.
            let outside_hm3 = beyond_hm3(limit).min(replacement(field).map_or(f64::INFINITY, beyond_hm3));
            if outside_hm3 <= SLACK_HM3 || !own.is_sound(&[field, "max_volume_hm3"], self.faults) {
                continue;
            }
            let (at, beyond) = (figure(volume_hm3), if sign > 0.0 { "above" } else { "below" });
            let start =
                format!("starts at {at} hm³, a head of {head_m:.2} m, {beyond} its {field} of {}", figure(limit));
            if outside_hm3 > easing_margin_hm3(plant) + SLACK_HM3 {
                let (margin, hint) = (figure(easing_margin_hm3(plant)), cubic_metres_hint(volume_hm3, volume.max));
                let detail = format!("{start}. A start may be at most {margin} hm³ outside a limit.{hint}");
                return site.fault("volume_hm3", &detail, self.faults);
            } else if replacement(field).is_some() {
                self.warnings.push(site.say(&format!("{start}. Its series in limits binds, and is not eased.")));
            } else if field.ends_with("hm3") || (head_m - limit).abs() > 0.001 {
                self.warnings.push(site.say(&format!("{start}. That limit is eased to the start.")));
            }
        }
    }

    fn past_flows(&mut self, index: usize, state: &InitialState, site: &Site) {
        let (plant, own) = (&self.roster.plants[index], self.roster.site(Member::Plant(index)));
        let minutes = state.past_step_minutes.unwrap_or(self.request.step_minutes_or_default());
        let hours = plant.reaches().map(|reach| reach.map_or(0.0, |reach| reach.travel_time_h));
        let ways = [("past_discharge_m3s", &state.past_discharge_m3s), ("past_spill_m3s", &state.past_spill_m3s)];
        for ((field, series), travel_time_h) in ways.into_iter().zip(hours) {
            let Some(series) = series else { continue };
            site.check_range(field, field, series, PAST_FLOW_M3S, self.faults);
            if let Series::List(flows) = series
                && !past::covers(flows.len(), minutes, travel_time_h)
                && own.is_sound(&["travel_time_h", "spill_travel_time_h"], self.faults)
                && site.is_sound(&["past_step_minutes"], self.faults)
                && self.faults.is_sound("/step_minutes")
            {
                let (items, needed) = (flows.len(), past::delay(travel_time_h, minutes).longest_lag());
                let detail = format!(
                    "{field} has {items} of the {needed} steps of {minutes} minutes that a travel time of {} h needs.",
                    figure(travel_time_h)
                );
                site.fault(field, &detail, self.faults);
            }
        }
        // Spill is rare, so its absence is worth a warning only where it is all that travels.
        let way = usize::from(hours[0] == 0.0 || plant.max_power_mw == 0.0);
        if hours[way] > 0.0 && ways[way].1.is_none() && state.past_discharge_m3s.is_none() {
            let (field, hours) = (ways[way].0, figure(hours[way]));
            let sentence =
                format!("{field} is not given, so no water is taken to be on its {hours} h way at the start.");
            self.warnings.push(site.say(&sentence));
        }
    }

    pub(super) fn final_targets(&mut self, steps: Option<usize>) {
        for (id, target) in self.request.final_targets.iter().flatten() {
            let site = Site::entry("/final", id);
            match self.roster.by_id.get(id.as_str()) {
                Some(&Member::Plant(index)) => self.final_plant(index, target, &site, steps.unwrap_or(1) - 1),
                Some(&Member::Battery(index)) => {
                    let of_plants = [
                        ("volume_hm3", target.volume_hm3.is_some()),
                        ("min_volume_hm3", target.min_volume_hm3.is_some()),
                    ];
                    self.misplaced(&site, &of_plants, "plant");
                    let energy_mwh = target.min_energy_mwh.unwrap_or(0.0);
                    self.fits_battery(&self.roster.batteries[index], "min_energy_mwh", energy_mwh, &site);
                }
                None => self.roster.no_such_plant(id, site.pointer, self.faults),
            }
        }
    }

    fn final_plant(&mut self, index: usize, target: &FinalTarget, site: &Site, last_step: usize) {
        self.misplaced(site, &[("min_energy_mwh", target.min_energy_mwh.is_some())], "battery");
        let (field, volume_hm3) = match (target.volume_hm3, target.min_volume_hm3) {
            (Some(_), Some(_)) => {
                return site.fault("min_volume_hm3", "give volume_hm3 or min_volume_hm3, not both.", self.faults);
            }
            (Some(volume_hm3), None) => ("volume_hm3", volume_hm3),
            (None, Some(volume_hm3)) => ("min_volume_hm3", volume_hm3),
            (None, None) => return,
        };
        let (plant, own) = (&self.roster.plants[index], self.roster.site(Member::Plant(index)));
        let Some(curve) = plant.sound_head_curve(&own, self.faults) else { return };
        let allowed = LimitRules::new(self.request, plant, &curve).at(last_step).volume_hm3;
        let too_low = target.volume_hm3.is_some() && volume_hm3 < allowed.min - SLACK_HM3;
        let fields = ["min_volume_hm3", "max_volume_hm3"];
        if (too_low || volume_hm3 > allowed.max + SLACK_HM3)
            && own.is_sound(&fields, self.faults)
            && Site::entry("/limits", &plant.id).is_sound(&fields, self.faults)
        {
            let [volume, min, max] = [volume_hm3, allowed.min, allowed.max].map(figure);
            let hint = cubic_metres_hint(volume_hm3, allowed.max);
            let detail =
                format!("the final {field} is {volume}, outside the volume limits of {min} to {max} hm³.{hint}");
            site.fault(field, &detail, self.faults);
        }
    }
}
