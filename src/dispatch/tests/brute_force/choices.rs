//! Every way in which a case's discrete choices can fall.

use crate::case::{Case, Plant, Range, Spillway, Switching};
use crate::physics::TOLERANCE;

/// All the choices of one step.
#[derive(Clone)]
pub struct Step {
    pub plants: Vec<PlantStep>,
    /// By battery. One that does not may charge.
    pub discharges: Vec<bool>,
}

#[derive(Clone)]
pub struct PlantStep {
    /// By machine, the powers that it stays within. None is off.
    pub bands_mw: Vec<Option<Range>>,
    pub pump_band_mw: Option<Range>,
    pub spill: Spill,
    pub rise: Rise,
}

#[derive(Clone, Copy)]
pub enum Spill {
    Gated,
    WhenFull,
    OnlyTheMinimum,
    ForTheMinimumRelease,
}

/// How far the power may rise. The last two are for the step after an outage.
#[derive(Clone, Copy, PartialEq)]
pub enum Rise {
    ByTheRamp,
    ToMinimumPower,
    ToMinimumDischarge,
}

/// How many there are, before the minimum times rule any out.
pub fn count(case: &Case) -> f64 {
    (0..case.steps).map(|step| ways_of_a_step(case, step).len() as f64).product()
}

pub fn combinations(case: &Case) -> impl Iterator<Item = Vec<Step>> {
    product((0..case.steps).map(|step| ways_of_a_step(case, step))).into_iter().filter(|steps| {
        case.plants.iter().enumerate().all(|(index, plant)| {
            let pump_keeps_them = plant.pump.iter().all(|pump| {
                let runs = steps.iter().map(|step| step.plants[index].pump_band_mw.is_some());
                let is_out = pump.max_power_mw.iter().map(|&mw| mw < pump.min_running_mw);
                keeps_its_minimum_times(&pump.switching, runs.zip(is_out), case.step_hours())
            });
            pump_keeps_them
                && plant.machines.iter().enumerate().all(|(number, machine)| {
                    let runs = steps.iter().map(|step| step.plants[index].bands_mw[number].is_some());
                    let is_told = runs.clone().zip(&machine.limits).all(|(runs, limits)| limits.running != Some(!runs));
                    let is_out = machine.limits.iter().map(|limits| limits.ends_run);
                    is_told && keeps_its_minimum_times(&machine.switching, runs.zip(is_out), case.step_hours())
                })
        })
    })
}

/// Each step is whether it runs, and whether it is out of service.
fn keeps_its_minimum_times(own: &Switching, mut steps: impl Iterator<Item = (bool, bool)>, step_h: f64) -> bool {
    let (mut ran, mut hours) = (own.ran_before, own.initial_hours_in_state);
    steps.all(|(runs, is_out)| {
        let may_switch = if ran { is_out || hours >= own.min_up_h } else { hours >= own.min_down_h };
        let switches = std::mem::replace(&mut ran, runs) != runs;
        hours = if switches { step_h } else { hours + step_h };
        may_switch || !switches
    })
}

fn ways_of_a_step(case: &Case, step: usize) -> Vec<Step> {
    let directions = product(case.batteries.iter().map(|_| vec![false, true]));
    let plants = product(case.plants.iter().map(|plant| ways_of_a_plant(plant, step)));
    let with_batteries = |plants: Vec<PlantStep>| {
        directions.iter().map(move |it| Step { plants: plants.clone(), discharges: it.clone() })
    };
    plants.into_iter().flat_map(with_batteries).collect()
}

fn ways_of_a_plant(plant: &Plant, step: usize) -> Vec<PlantStep> {
    let limits = &plant.limits[step];
    let machines = product(plant.machines.iter().map(|machine| {
        let own = machine.limits[step];
        // Without a minimum it always spins, and only a cost tells off from on.
        let can_stop =
            own.min_running_mw > 0.0 || machine.switching.start_cost > 0.0 || machine.switching.stop_cost > 0.0;
        let least_mw = if can_stop { own.min_running_mw.max(1.1 * TOLERANCE) } else { 0.0 };
        let bands = bands_mw(Range::new(least_mw, own.max_power_mw), &machine.forbidden_mw);
        bands.map(Some).chain(can_stop.then_some(None)).collect()
    }));
    let mut modes: Vec<_> = machines.into_iter().map(|bands_mw| (bands_mw, None)).collect();
    if let Some(pump) = &plant.pump {
        let powers_mw = Range::new(pump.min_running_mw.max(1.1 * TOLERANCE), pump.max_power_mw[step]);
        modes
            .extend(bands_mw(powers_mw, &pump.forbidden_mw).map(|band| (vec![None; plant.machines.len()], Some(band))));
    }
    let spills: &[Spill] = match plant.spillway {
        Spillway::Gated => &[Spill::Gated],
        Spillway::Overflow if limits.volume_hm3.width() == 0.0 => &[Spill::WhenFull],
        Spillway::Overflow if limits.release_m3s.min == 0.0 => &[Spill::WhenFull, Spill::OnlyTheMinimum],
        Spillway::Overflow => &[Spill::WhenFull, Spill::OnlyTheMinimum, Spill::ForTheMinimumRelease],
    };
    let returns = plant.follows_outage(step) && plant.ramp_mw_per_h.is_finite();
    let rises = [
        (Rise::ByTheRamp, true),
        (Rise::ToMinimumPower, returns && limits.power_mw.min > 0.0),
        (Rise::ToMinimumDischarge, returns && limits.discharge_m3s.min > 0.0),
    ];
    let mut ways = Vec::new();
    for (bands_mw, pump_band_mw) in modes {
        for &spill in spills {
            for (rise, _) in rises.into_iter().filter(|&(_, applies)| applies) {
                ways.push(PlantStep { bands_mw: bands_mw.clone(), pump_band_mw, spill, rise });
            }
        }
    }
    ways
}

/// What rising zones leave of a range.
fn bands_mw(powers_mw: Range, zones_mw: &[Range]) -> impl Iterator<Item = Range> {
    let starts = std::iter::once(0.0).chain(zones_mw.iter().map(|zone| zone.max));
    let ends = zones_mw.iter().map(|zone| zone.min).chain([f64::INFINITY]);
    starts.zip(ends).map(move |(min, max)| powers_mw.intersect(Range::new(min, max))).filter(|band| band.width() >= 0.0)
}

/// Every list that takes one item from each of the lists.
fn product<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.fold(vec![Vec::new()], |starts, list| {
        let extended = |start: Vec<T>| list.iter().map(move |item| [&start[..], std::slice::from_ref(item)].concat());
        starts.into_iter().flat_map(extended).collect()
    })
}
