//! Spinning reserve: how far each plant and battery could raise or lower its power at once, and keep it there.
//!
//! What a holder holds is no decision of a schedule. It has room, and the rooms must add up to the requirement.

use super::{BatterySchedule, Conditions, Schedule, is_running};
use crate::case::{Battery, Case, Machine, Plant, Pump, Range};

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

    /// The rooms together, as far as the grid connection can carry them.
    pub fn reserve_room(&self, case: &Case, step: usize) -> Reserve {
        let (room, export_mw): (Reserve, _) = (self.reserve_rooms(case, step).sum(), self.export_mw(case, step));
        Reserve::new(room.up_mw.min(case.max_export_mw - export_mw), room.down_mw.min(case.max_import_mw + export_mw))
    }

    /// By how much the rooms fall short of the requirement.
    pub fn reserve_shortfall(&self, case: &Case, step: usize) -> Reserve {
        let required = case.required_reserve(step);
        if required == Reserve::default() {
            return required;
        }
        let room = self.reserve_room(case, step);
        Reserve::new(required.up_mw - room.up_mw, required.down_mw - room.down_mw)
    }

    pub fn plant_reserve_room(&self, case: &Case, index: usize, step: usize) -> Reserve {
        let (plant, row) = (&case.plants[index], &self.plants[index]);
        let pump_mw = row.pump_mw_at(step);
        if let Some(pump) = plant.pump.as_ref().filter(|_| is_running(pump_mw)) {
            let band_mw = pump.band_mw(step, pump_mw);
            return Reserve::new(pump_mw - band_mw.min, band_mw.max - pump_mw);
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
        let release_mw = (limits.release_m3s.max.min(f64::MAX) - row.discharge_m3s[step]) * plant.yield_mw_per_m3s();
        Reserve::new(
            (limits.power_mw.max.min(top_mw) - power_mw).min(water_mw).min(release_mw),
            power_mw - plant.reserve_floor_mw(step).max(bottom_mw),
        )
    }
}

impl Machine {
    /// A machine spins if it runs, or has no minimum running power.
    pub fn spins(&self, step: usize, power_mw: f64) -> bool {
        is_running(power_mw) || self.limits[step].min_running_mw == 0.0
    }

    /// The powers that it reaches from this one without stopping or crossing a rough zone.
    pub fn band_mw(&self, step: usize, power_mw: f64) -> Range {
        let own_mw = Range::new(self.limits[step].min_running_mw, self.limits[step].max_power_mw);
        between_zones(own_mw, &self.forbidden_mw, power_mw)
    }
}

impl Pump {
    /// As a machine's.
    pub fn band_mw(&self, step: usize, power_mw: f64) -> Range {
        between_zones(Range::new(self.min_running_mw, self.max_power_mw[step]), &self.forbidden_mw, power_mw)
    }
}

/// The part of a range that no zone parts from a power. From inside a zone, that of the nearer side.
fn between_zones(own_mw: Range, zones_mw: &[Range], power_mw: f64) -> Range {
    zones_mw.iter().fold(own_mw, |band, zone| {
        let is_below = power_mw < zone.min.midpoint(zone.max);
        band.intersect(if is_below { Range::at_most(zone.min) } else { Range::at_least(zone.max) })
    })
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

    /// No less than a machine gives at any flow, under conditions that are no better than these.
    ///
    /// Between two flows without a kink, its efficiency lies between theirs, and its losses are least at the lower.
    pub fn most_machine_power_mw(&self, number: usize, step: usize, best: Conditions) -> f64 {
        let machine = &self.machines[number];
        let most_m3s = machine.limits[step].max_discharge_m3s.min(self.limits[step].discharge_m3s.max);
        let mut edges_m3s = machine.efficiency.discharge_breakpoints_m3s();
        edges_m3s.retain(|&m3s| m3s < most_m3s);
        edges_m3s.extend([0.0, 0.8, 0.95, 0.99, 1.0].map(|share| share * most_m3s));
        edges_m3s.sort_by(f64::total_cmp);
        let mut alone_m3s = vec![0.0; self.machines.len()];
        let most_between = |edges_m3s: &[f64]| {
            alone_m3s[number] = edges_m3s[0];
            let net_m = Range::new(0.0, self.machine_net_heads_m(best, &alone_m3s)[number].max(0.0));
            let mw_per_m3s = |m3s: f64| machine.mw_per_m3s_above_line_at(m3s, 0.0, net_m).max;
            edges_m3s[1] * mw_per_m3s(edges_m3s[0]).max(mw_per_m3s(edges_m3s[1]))
        };
        edges_m3s.windows(2).map(most_between).fold(0.0, f64::max)
    }

    /// The power below which its minimum power and minimum discharge leave it no downward reserve.
    pub fn reserve_floor_mw(&self, step: usize) -> f64 {
        let limits = &self.limits[step];
        limits.power_mw.min.max(limits.discharge_m3s.min * self.yield_mw_per_m3s())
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
