//! Spinning reserve: how far each plant and battery could raise or lower its power at once, and keep it there.
//!
//! What a holder holds is no decision of a schedule. It has room, and the rooms must add up to the requirement.

use super::{BatterySchedule, HM3_PER_M3S_HOUR, Schedule, is_running};
use crate::case::{Battery, Case, Machine, Plant, Range};

/// A power in each direction, never negative.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reserve {
    pub up_mw: f64,
    pub down_mw: f64,
}

impl Reserve {
    fn new(up_mw: f64, down_mw: f64) -> Self {
        Self { up_mw: up_mw.max(0.0), down_mw: down_mw.max(0.0) }
    }
}

impl std::iter::Sum for Reserve {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self::new(sum.up_mw + part.up_mw, sum.down_mw + part.down_mw))
    }
}

impl Case {
    pub fn has_reserves(&self) -> bool {
        self.reserve_up_mw.is_some() || self.reserve_down_mw.is_some()
    }

    pub fn required_reserve(&self, step: usize) -> Reserve {
        let at = |series: &Option<Vec<f64>>| series.as_ref().map_or(0.0, |mw| mw[step]);
        Reserve::new(at(&self.reserve_up_mw), at(&self.reserve_down_mw))
    }
}

impl Schedule {
    /// The room of each plant, and then of each battery.
    pub fn reserve_rooms<'a>(&'a self, case: &'a Case, step: usize) -> impl Iterator<Item = Reserve> + 'a {
        let plants = (0..case.plants.len()).map(move |plant| self.plant_reserve_room(case, plant, step));
        let batteries = case.batteries.iter().zip(&self.batteries);
        plants.chain(batteries.map(move |(battery, row)| battery.reserve_room(row, step, case.reserve_duration_h)))
    }

    /// By how much the rooms fall short of the requirement.
    pub fn reserve_shortfall(&self, case: &Case, step: usize) -> Reserve {
        let required = case.required_reserve(step);
        if required == Reserve::default() {
            return required;
        }
        let room: Reserve = self.reserve_rooms(case, step).sum();
        Reserve::new(required.up_mw - room.up_mw, required.down_mw - room.down_mw)
    }

    pub fn plant_reserve_room(&self, case: &Case, index: usize, step: usize) -> Reserve {
        let (plant, row) = (&case.plants[index], &self.plants[index]);
        if is_running(row.pump_mw_at(step)) {
            return Reserve::default();
        }
        let (limits, power_mw, volume_hm3) = (&plant.limits[step], row.power_mw[step], row.volume_hm3[step]);
        let now_mw = |machine: usize| row.machine_power_mw(machine)[step];
        let spins = |machine: usize| plant.machines[machine].spins(step, now_mw(machine));
        let full_m3s = plant.full_discharges_m3s(step, volume_hm3, spins);
        let full_mw = plant.machine_powers_mw(self.conditions(case, index, step), &full_m3s);
        let (mut top_mw, mut bottom_mw) = (0.0, 0.0);
        for machine in (0..plant.machines.len()).filter(|&machine| spins(machine)) {
            let band_mw = plant.machines[machine].band_mw(step, now_mw(machine));
            top_mw += band_mw.max.min(full_mw[machine]);
            bottom_mw += band_mw.min;
        }
        let water_mw = (volume_hm3 - limits.empty_volume_hm3) * plant.yield_mwh_per_hm3 / case.reserve_duration_h;
        Reserve::new(
            (limits.power_mw.max.min(top_mw) - power_mw).min(water_mw),
            power_mw - plant.reserve_floor_mw(step).max(bottom_mw),
        )
    }
}

impl Machine {
    /// A machine spins if it runs, or has no minimum running power.
    pub fn spins(&self, step: usize, power_mw: f64) -> bool {
        is_running(power_mw) || self.limits[step].min_running_mw == 0.0
    }

    /// The powers that it reaches from this one without stopping or crossing a rough zone. From inside a zone, those
    /// of the nearer side.
    pub fn band_mw(&self, step: usize, power_mw: f64) -> Range {
        let own = Range::new(self.limits[step].min_running_mw, self.limits[step].max_power_mw);
        self.forbidden_mw.iter().fold(own, |band, zone| {
            let is_below = power_mw < zone.min.midpoint(zone.max);
            band.intersect(if is_below { Range::at_most(zone.min) } else { Range::at_least(zone.max) })
        })
    }
}

impl Plant {
    /// The most that the turbines pass in a step that ends at a volume.
    pub fn max_discharge_m3s(&self, step: usize, volume_hm3: f64) -> f64 {
        let intake_m3s = self.max_discharge_curve.as_ref().map_or(f64::INFINITY, |curve| curve.at(volume_hm3));
        self.limits[step].discharge_m3s.max.min(intake_m3s)
    }

    /// Every spinning machine at its most discharge, scaled down together where the plant allows less.
    pub fn full_discharges_m3s(&self, step: usize, volume_hm3: f64, spins: impl Fn(usize) -> bool) -> Vec<f64> {
        let most_m3s =
            |index: usize| if spins(index) { self.machines[index].limits[step].max_discharge_m3s } else { 0.0 };
        let sum_m3s: f64 = (0..self.machines.len()).map(most_m3s).sum();
        let allowed_m3s = self.max_discharge_m3s(step, volume_hm3);
        let scale = if sum_m3s > allowed_m3s { allowed_m3s / sum_m3s } else { 1.0 };
        (0..self.machines.len()).map(|index| scale * most_m3s(index)).collect()
    }

    /// The power below which its minimum power and minimum discharge leave it no downward reserve.
    pub fn reserve_floor_mw(&self, step: usize) -> f64 {
        let limits = &self.limits[step];
        limits.power_mw.min.max(limits.discharge_m3s.min * HM3_PER_M3S_HOUR * self.yield_mwh_per_hm3)
    }
}

impl Battery {
    /// The energies between which it backs a reserve: its limits, not eased to the start.
    pub fn reserve_energy_mwh(&self, step: usize) -> Range {
        self.rated_energy_mwh.intersect(Range::at_least(self.min_energy_mwh[step]))
    }

    pub fn reserve_room(&self, row: &BatterySchedule, step: usize, duration_h: f64) -> Reserve {
        let (output_mw, energy_mwh) = (row.discharge_mw[step] - row.charge_mw[step], row.energy_mwh[step]);
        let (usable_mwh, efficiency) = (self.reserve_energy_mwh(step), self.one_way_efficiency());
        Reserve::new(
            (self.max_power_mw - output_mw).min((energy_mwh - usable_mwh.min) * efficiency / duration_h),
            (self.max_power_mw + output_mw).min((usable_mwh.max - energy_mwh) / efficiency / duration_h),
        )
    }
}
