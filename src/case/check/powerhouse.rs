//! The checks of a plant's machines, penstocks and pump.

use std::borrow::Cow;
use std::collections::HashSet;

use super::site::{POWER_MW, Site};
use super::{Kind, Member, Roster, efficiency};
use crate::case::wire::{Efficiency, PlantSpec, Series, UnitSpec};
use crate::case::{FaultCode, Faults, Range, SizeLimits, figure, quoted};

impl PlantSpec {
    pub fn rated_power_mw(&self) -> f64 {
        self.max_power_mw.unwrap_or_else(|| sum_in_any_order(self.listed_units().iter().map(|unit| unit.max_power_mw)))
    }

    pub fn rated_discharge_m3s(&self) -> f64 {
        self.max_discharge_m3s
            .unwrap_or_else(|| sum_in_any_order(self.listed_units().iter().map(|unit| unit.max_discharge_m3s)))
    }

    /// Its units, or the plant itself as one.
    pub(super) fn machines(&self) -> Cow<'_, [UnitSpec]> {
        if let Some(units) = &self.units {
            return Cow::Borrowed(units);
        }
        Cow::Owned(vec![UnitSpec {
            id: self.id.clone(),
            efficiency: self.efficiency.clone().unwrap_or(Efficiency::Constant(1.0)),
            max_power_mw: self.rated_power_mw(),
            max_discharge_m3s: self.rated_discharge_m3s(),
            min_running_mw: self.min_running_mw,
            start_cost: self.start_cost,
            stop_cost: self.stop_cost,
            generator_efficiency: self.generator_efficiency.clone(),
            forbidden_mw: self.forbidden_mw.clone(),
            min_up_h: self.min_up_h,
            min_down_h: self.min_down_h,
        }])
    }
}

/// Zones without a fault, rising.
pub fn zones_mw(given: Option<&Vec<Vec<f64>>>) -> Vec<Range> {
    let mut zones: Vec<Range> = given.into_iter().flatten().map(|zone| Range::new(zone[0], zone[1])).collect();
    zones.sort_by(|a, b| a.min.total_cmp(&b.min));
    zones
}

pub fn check(roster: &Roster, index: usize, size_limits: &SizeLimits, faults: &mut Faults) {
    let (plant, site) = (&roster.plants[index], roster.site(Member::Plant(index)));
    check_who_gives_the_machine_fields(plant, &site, faults);
    for (unit, machine) in plant.machines().iter().enumerate() {
        let member = if plant.units.is_some() { Member::Unit { plant: index, unit } } else { Member::Plant(index) };
        check_machine(machine, &roster.site(member), size_limits, faults);
    }
    check_penstocks(roster, index, &site, faults);
    if let Some(pump) = &plant.pump {
        let (site, powers_mw) =
            (site.within("pump"), Range::new(pump.min_running_mw.unwrap_or(0.0), pump.max_power_mw));
        check_powers(powers_mw, pump.forbidden_mw.as_ref(), &site, size_limits, faults);
        check_minimum_times([pump.min_up_h, pump.min_down_h], powers_mw.min, &site, faults);
    }
}

fn check_who_gives_the_machine_fields(plant: &PlantSpec, site: &Site, faults: &mut Faults) {
    if plant.units.is_some() {
        let of_a_machine = [
            ("efficiency", plant.efficiency.is_some()),
            ("generator_efficiency", plant.generator_efficiency.is_some()),
            ("min_running_mw", plant.min_running_mw.is_some()),
            ("start_cost", plant.start_cost.is_some()),
            ("stop_cost", plant.stop_cost.is_some()),
            ("forbidden_mw", plant.forbidden_mw.is_some()),
            ("min_up_h", plant.min_up_h.is_some()),
            ("min_down_h", plant.min_down_h.is_some()),
        ];
        for (field, _) in of_a_machine.iter().filter(|(_, given)| *given && !plant.listed_units().is_empty()) {
            site.fault(
                FaultCode::NotApplicable,
                field,
                &format!("the plant lists units, so give {field} for each unit."),
                faults,
            );
        }
    } else if site.is_sound(&["units"], faults) {
        let needed = [
            ("efficiency", plant.efficiency.is_some(), "a number or a list"),
            ("max_discharge_m3s", plant.max_discharge_m3s.is_some(), "a number"),
            ("max_power_mw", plant.max_power_mw.is_some(), "a number"),
        ];
        for (field, _, shape) in needed.iter().filter(|(_, given, _)| !given) {
            site.fault(
                FaultCode::MissingField,
                field,
                &format!("{field} is missing: give {shape}, or list the plant's units."),
                faults,
            );
        }
    }
}

fn check_machine(machine: &UnitSpec, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
    efficiency::check(machine, site, size_limits, faults);
    let powers_mw = Range::new(machine.min_running_mw.unwrap_or(0.0), machine.max_power_mw);
    check_powers(powers_mw, machine.forbidden_mw.as_ref(), site, size_limits, faults);
    check_minimum_times([machine.min_up_h, machine.min_down_h], powers_mw.min, site, faults);
}

fn check_minimum_times([up_h, down_h]: [Option<f64>; 2], min_running_mw: f64, site: &Site, faults: &mut Faults) {
    for (field, hours) in [("min_up_h", up_h), ("min_down_h", down_h)] {
        if hours.is_some_and(|hours| hours > 0.0) && min_running_mw == 0.0 && site.is_sound(&["min_running_mw"], faults)
        {
            site.fault(
                FaultCode::NotApplicable,
                field,
                &format!("{field} needs a min_running_mw above 0, which tells on from off."),
                faults,
            );
        }
    }
}

/// The powers at which a machine or a pump may run: from its minimum to its maximum, outside its zones.
fn check_powers(
    powers_mw: Range,
    zones: Option<&Vec<Vec<f64>>>,
    site: &Site,
    size_limits: &SizeLimits,
    faults: &mut Faults,
) {
    const FIELD: &str = "forbidden_mw";
    site.check_order(("min_running_mw", Some(powers_mw.min)), ("max_power_mw", Some(powers_mw.max)), faults);
    let Some(given) = zones else { return };
    let (count, limit) = (given.len(), size_limits.max_curve_points);
    if count > limit {
        return site.fault(
            FaultCode::OverLimit,
            FIELD,
            &format!("{FIELD} has {count} zones: the limit max_curve_points is {limit}."),
            faults,
        );
    }
    for (index, zone) in given.iter().enumerate() {
        let place = format!("{FIELD}/{index}");
        site.check_range(&place, &format!("{FIELD}[{index}]"), &Series::List(zone.clone()), POWER_MW, faults);
        if !matches!(zone[..], [from, to] if from < to) && site.is_sound(&[&place], faults) {
            site.fault(
                FaultCode::InvalidValue,
                &place,
                &format!("{FIELD}[{index}] should be two powers, [from, to], the lower first."),
                faults,
            );
        }
    }
    if !site.is_sound(&[FIELD, "min_running_mw", "max_power_mw"], faults) {
        return;
    }
    let (zones, in_words) =
        (zones_mw(zones), |range: Range| format!("{} to {} MW", figure(range.min), figure(range.max)));
    let covers_all = |zone: &&Range| (zone.min < powers_mw.min || zone.min == 0.0) && zone.max > powers_mw.max;
    if let Some(pair) = zones.windows(2).find(|pair| pair[1].min < pair[0].max) {
        let detail = format!("in {FIELD}, the zones {} and {} overlap.", in_words(pair[0]), in_words(pair[1]));
        site.fault(FaultCode::Conflict, FIELD, &detail, faults);
    } else if let Some(&zone) = zones.iter().find(covers_all).filter(|_| powers_mw.max > 0.0) {
        let (zone, own) = (in_words(zone), in_words(powers_mw));
        site.fault(
            FaultCode::Conflict,
            FIELD,
            &format!("in {FIELD}, the zone {zone} leaves nowhere to run from {own}."),
            faults,
        );
    }
}

fn check_penstocks(roster: &Roster, index: usize, site: &Site, faults: &mut Faults) {
    let plant = &roster.plants[index];
    let penstocks = plant.penstocks.as_deref().unwrap_or_default();
    if penstocks.is_empty() || !site.is_sound(&["units"], faults) {
        return;
    } else if plant.units.is_none() {
        let detail = "penstocks feed units, and the plant lists none: give its head_loss_s2_per_m5.";
        return site.fault(FaultCode::NotApplicable, "penstocks", detail, faults);
    }
    for (number, penstock) in penstocks.iter().enumerate() {
        let mut fed = HashSet::new();
        for (position, id) in penstock.units.iter().enumerate() {
            let place = || format!("penstocks/{number}/units/{position}");
            let cause = match roster.find(id, &[Kind::Unit], || site.pointer_to(&place()), faults) {
                Some(Member::Unit { plant, .. }) if plant != index => {
                    format!("which is a unit of {}", roster.plants[plant].id.escape_debug())
                }
                Some(_) if !fed.insert(id) => "and does so twice".to_owned(),
                _ => continue,
            };
            let code = if fed.contains(id) { FaultCode::InvalidId } else { FaultCode::UnknownId };
            site.fault(code, &place(), &format!("a penstock lists {}, {cause}.", quoted(id)), faults);
        }
    }
}

/// The same to its last digit however the units are listed, because a search follows even that digit.
pub(super) fn sum_in_any_order(numbers: impl Iterator<Item = f64>) -> f64 {
    let mut numbers: Vec<f64> = numbers.collect();
    numbers.sort_by(f64::total_cmp);
    numbers.into_iter().sum()
}
