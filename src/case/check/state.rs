//! The state at the start.

use super::site::{FLOW_M3S, SLACK, SLACK_HM3, Site};
use super::{Check, Kind, Member, past};
use crate::case::wire::{BatterySpec, InitialState, PlantSpec, Series, WaterwaySpec};
use crate::case::wording::cubic_metres_hint;
use crate::case::{Curve, FaultCode, Range, WarningCode, figure, pointer_to};

const PAST_FLOW_M3S: Range = Range::new(-SLACK, FLOW_M3S.max);

/// The volume at which a limit of some value is met.
type VolumeAt<'a> = &'a dyn Fn(f64) -> f64;

/// How far outside its limits a reservoir may start, in hm³, or a battery, in MWh.
fn easing_margin(capacity: f64) -> f64 {
    (0.1 * capacity).max(0.01)
}

impl InitialState {
    /// Each field, whether it is given, and the kinds of member that it is for.
    fn fields(&self) -> [(&'static str, bool, &'static [Kind]); 12] {
        [
            ("volume_hm3", self.volume_hm3.is_some(), Kind::PLANT),
            ("level_m", self.level_m.is_some(), Kind::PLANT),
            ("power_mw", self.power_mw.is_some(), Kind::MACHINE),
            ("hours_in_state", self.hours_in_state.is_some(), Kind::MACHINE),
            ("pump_mw", self.pump_mw.is_some(), Kind::PLANT),
            ("pump_hours_in_state", self.pump_hours_in_state.is_some(), Kind::PLANT),
            ("in_outage", self.in_outage.is_some(), Kind::PLANT),
            ("past_discharge_m3s", self.past_discharge_m3s.is_some(), Kind::PLANT),
            ("past_spill_m3s", self.past_spill_m3s.is_some(), Kind::PLANT),
            ("past_flow_m3s", self.past_flow_m3s.is_some(), Kind::WATERWAY),
            ("past_step_minutes", self.past_step_minutes.is_some(), &[Kind::Plant, Kind::Waterway]),
            ("energy_mwh", self.energy_mwh.is_some(), Kind::BATTERY),
        ]
    }
}

impl Check<'_> {
    pub(super) fn initial_states(&mut self) {
        let (initial, roster) = (&self.request.initial, self.roster);
        for (id, state) in initial {
            let site = Site::entry("/initial", id);
            let Some(member) = roster.find_key("/initial", id, Kind::ANY, self.faults) else {
                // That the plant which was meant has no state is the same fault.
                if let Some(meant) =
                    roster.meant(id, Kind::ANY, self.faults).filter(|&meant| !initial.contains_key(meant))
                {
                    self.faults.note_stand_in(pointer_to("/initial", meant));
                }
                continue;
            };
            self.misplaced(&site, member.kind(), state.fields());
            let own = roster.site(member);
            match member {
                Member::Plant(index) => self.initial_plant(&roster.plants[index], state, &site, &own),
                Member::Unit { plant, unit } => {
                    self.initial_power(state, roster.plants[plant].listed_units()[unit].max_power_mw, &site);
                }
                Member::Battery(index) => self.initial_battery(&roster.batteries[index], state, &site, &own),
                Member::Waterway(index) => self.initial_waterway(&roster.waterways[index], state, &site, &own),
            }
        }
        for (id, member) in roster.members().filter(|(id, _)| !initial.contains_key(*id)) {
            let (site, own) = (Site::entry("/initial", id), roster.site(member));
            match member {
                _ if !own.is_sound(&["id"], self.faults) => {}
                Member::Plant(_) => {
                    site.fault(FaultCode::MissingField, "", "initial has no entry: give its volume_hm3.", self.faults);
                }
                Member::Battery(_) => {
                    site.fault(FaultCode::MissingField, "", "initial has no entry: give its energy_mwh.", self.faults);
                }
                Member::Waterway(index) => {
                    self.initial_waterway(&roster.waterways[index], &InitialState::default(), &site, &own);
                }
                Member::Unit { .. } => {}
            }
        }
    }

    fn initial_battery(&mut self, battery: &BatterySpec, state: &InitialState, site: &Site, own: &Site) {
        let Some(energy_mwh) = state.energy_mwh else {
            return site.fault(FaultCode::MissingField, "energy_mwh", "energy_mwh is missing.", self.faults);
        };
        let series = self.request.limits.as_ref().and_then(|limits| limits.get(&battery.id));
        let own_minimum_mwh =
            battery.min_energy_mwh.filter(|_| series.is_none_or(|series| series.min_energy_mwh.is_none()));
        let limits =
            [("capacity_mwh", battery.capacity_mwh, 1.0), ("min_energy_mwh", own_minimum_mwh.unwrap_or(0.0), -1.0)];
        for (field, limit_mwh, sign) in limits {
            let (outside_mwh, margin_mwh) = (sign * (energy_mwh - limit_mwh), easing_margin(battery.capacity_mwh));
            if outside_mwh <= SLACK || !own.is_sound(&[field, "capacity_mwh"], self.faults) {
                continue;
            }
            let (energy, beyond) = (figure(energy_mwh), if sign > 0.0 { "above" } else { "below" });
            let start = format!("energy_mwh is {energy}, {beyond} {field} of {}", figure(limit_mwh));
            if outside_mwh > margin_mwh + SLACK {
                let detail = format!("{start}. A start may be at most {} MWh outside a limit.", figure(margin_mwh));
                site.fault(FaultCode::OutOfRange, "energy_mwh", &detail, self.faults);
            } else {
                self.warnings.push(
                    WarningCode::StartOutsideLimits
                        .says(site.say(&format!("{start}. That limit is eased to the start."))),
                );
            }
        }
    }

    fn initial_waterway(&mut self, waterway: &WaterwaySpec, state: &InitialState, site: &Site, own: &Site) {
        let travel_time_h = waterway.reach().map_or(0.0, |reach| reach.travel_time_h);
        match &state.past_flow_m3s {
            Some(series) => self.past_flow(("past_flow_m3s", series), state, travel_time_h, site, own),
            None if travel_time_h > 0.0 => self.no_water_on_its_way("past_flow_m3s", travel_time_h, site),
            None => {}
        }
    }

    fn initial_plant(&mut self, plant: &PlantSpec, state: &InitialState, site: &Site, own: &Site) {
        site.check_at_most_one(
            &[("volume_hm3", state.volume_hm3.is_some()), ("level_m", state.level_m.is_some())],
            self.faults,
        );
        match (state.volume_hm3, state.level_m, plant.sound_head_curve(own, self.faults)) {
            (None, None, _) if site.is_sound(&["level_m"], self.faults) => {
                site.fault(FaultCode::MissingField, "volume_hm3", "volume_hm3 is missing.", self.faults);
            }
            (Some(hm3), _, Some(curve)) => self.initial_volume(plant, &curve, ("volume_hm3", hm3), site, own),
            (None, Some(level_m), Some(curve)) => {
                if let Some(hm3) = plant.checked_volume_at(&curve, ("level_m", level_m), site, self.faults) {
                    self.initial_volume(plant, &curve, ("level_m", hm3), site, own);
                }
            }
            _ => {}
        }
        self.initial_power(state, plant.rated_power_mw(), site);
        for (field, value) in [("pump_mw", state.pump_mw), ("pump_hours_in_state", state.pump_hours_in_state)] {
            if value.is_some() && plant.pump.is_none() && own.is_sound(&["pump"], self.faults) {
                let detail = format!("{field} is given, but the plant has no pump.");
                site.fault(FaultCode::NotApplicable, field, &detail, self.faults);
            }
        }
        if !plant.listed_units().is_empty() {
            self.initial_units(plant, state, site);
        }
        self.past_releases(plant, state, site, own);
    }

    fn initial_power(&mut self, state: &InitialState, rating_mw: f64, site: &Site) {
        if let Some(power_mw) = state.power_mw.filter(|&power_mw| power_mw > rating_mw + SLACK) {
            let (power, rating) = (figure(power_mw), figure(rating_mw));
            self.warnings.push(
                WarningCode::StartOutsideLimits
                    .says(site.say(&format!("starts at {power} MW, above its max_power_mw of {rating}."))),
            );
        }
    }

    fn initial_units(&mut self, plant: &PlantSpec, state: &InitialState, site: &Site) {
        if state.hours_in_state.is_some() {
            site.fault(
                FaultCode::NotApplicable,
                "hours_in_state",
                "the plant lists units, so give hours_in_state for each unit.",
                self.faults,
            );
        }
        let powers_mw = plant.listed_units().iter().filter_map(|unit| self.request.initial.get(&unit.id)?.power_mw);
        let units_mw = powers_mw.sum::<f64>();
        if let Some(power_mw) = state.power_mw.filter(|power_mw| (power_mw - units_mw).abs() > SLACK) {
            let (power, units) = (figure(power_mw), figure(units_mw));
            self.warnings.push(WarningCode::DataDisagree.says(site.say(&format!(
                "starts at {power} MW, but its units add up to {units}. The ramp goes by the plant's power, and a unit \
                 without a power_mw is taken to be off."
            ))));
        }
    }

    /// `given` is the field that sets the volume.
    fn initial_volume(
        &mut self,
        plant: &PlantSpec,
        curve: &Curve,
        (given, volume_hm3): (&str, f64),
        site: &Site,
        own: &Site,
    ) {
        let series = self.request.limits.as_ref().and_then(|limits| limits.get(&plant.id));
        let first = |field: &str| series?.named(field)?.at(0);
        let first_head = |head: &str, level: &str| first(head).or_else(|| Some(plant.head_at_level(first(level)?)));
        let (volume, head, head_m) = (plant.volume_limits(), plant.head_limits(), curve.at(volume_hm3));
        let [min, max] = plant.head_limit_fields();
        // Each limit: its field if it is a head, its value, that of its series, and 1 for a maximum or -1 for a minimum.
        let limits: [(_, f64, Option<f64>, f64, VolumeAt); 4] = [
            (None, volume.max, first("max_volume_hm3"), 1.0, &|hm3| hm3),
            (None, volume.min, first("min_volume_hm3"), -1.0, &|hm3| hm3),
            (Some(max), head.max, first_head("max_head_m", "max_level_m"), 1.0, &|m| curve.last_within(m)),
            (Some(min), head.min, first_head("min_head_m", "min_level_m"), -1.0, &|m| curve.first_reaching(m)),
        ];
        for (head_field, limit, replacement, sign, volume_at) in limits {
            let (volume_field, beyond) =
                if sign > 0.0 { ("max_volume_hm3", "above") } else { ("min_volume_hm3", "below") };
            let field = head_field.map_or(volume_field, |field| field.name);
            let beyond_hm3 = |limit: f64| sign * (volume_hm3 - volume_at(limit));
            // A series that is looser than the plant's own limit may have led here.
            let outside_hm3 = beyond_hm3(limit).min(replacement.map_or(f64::INFINITY, beyond_hm3));
            if outside_hm3 <= SLACK_HM3 || !own.is_sound(&[field, "max_volume_hm3"], self.faults) {
                continue;
            }
            let height = match plant.tailwater_level_m {
                Some(tailwater_m) if !field.ends_with("head_m") => format!("a level of {:.2} m", head_m + tailwater_m),
                _ => format!("a head of {head_m:.2} m"),
            };
            let shown = head_field.map_or_else(|| figure(limit), |field| field.figure(limit));
            let start = format!("starts at {} hm³, {height}, {beyond} its {field} of {shown}", figure(volume_hm3));
            let margin_hm3 = easing_margin(plant.max_volume_hm3);
            if outside_hm3 > margin_hm3 + SLACK_HM3 {
                let (margin, hint) = (figure(margin_hm3), cubic_metres_hint(volume_hm3, volume.max));
                let detail = format!("{start}. A start may be at most {margin} hm³ outside a limit.{hint}");
                return site.fault(FaultCode::OutOfRange, given, &detail, self.faults);
            } else if replacement.is_some() {
                self.warnings.push(
                    WarningCode::StartOutsideLimits
                        .says(site.say(&format!("{start}. Its series in limits binds, and is not eased."))),
                );
            } else if head_field.is_none() || (head_m - limit).abs() > 0.001 {
                self.warnings.push(
                    WarningCode::StartOutsideLimits
                        .says(site.say(&format!("{start}. That limit is eased to the start."))),
                );
            }
        }
    }

    fn past_releases(&mut self, plant: &PlantSpec, state: &InitialState, site: &Site, own: &Site) {
        let hours = plant.reaches().map(|reach| reach.map_or(0.0, |reach| reach.travel_time_h));
        let ways = [("past_discharge_m3s", &state.past_discharge_m3s), ("past_spill_m3s", &state.past_spill_m3s)];
        for ((field, series), travel_time_h) in ways.into_iter().zip(hours) {
            if let Some(series) = series {
                self.past_flow((field, series), state, travel_time_h, site, own);
            }
        }
        // Spill is rare, so its absence is worth a warning only where it is all that travels.
        let way = usize::from(hours[0] == 0.0 || plant.rated_power_mw() == 0.0);
        if hours[way] > 0.0 && ways[way].1.is_none() && state.past_discharge_m3s.is_none() {
            self.no_water_on_its_way(ways[way].0, hours[way], site);
        }
    }

    fn past_flow(
        &mut self,
        (field, series): (&str, &Series),
        state: &InitialState,
        travel_time_h: f64,
        site: &Site,
        own: &Site,
    ) {
        let minutes = state.past_step_minutes.unwrap_or(self.request.step_minutes_or_default());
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
            site.fault(FaultCode::WrongLength, field, &detail, self.faults);
        }
    }

    fn no_water_on_its_way(&mut self, field: &str, travel_time_h: f64, site: &Site) {
        let hours = figure(travel_time_h);
        let sentence = format!("{field} is not given, so no water is taken to be on its {hours} h way at the start.");
        self.warnings.push(WarningCode::NoWaterInTransit.says(site.say(&sentence)));
    }
}
