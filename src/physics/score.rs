//! How good a schedule is, by the priorities of its objective.

use super::{Money, Priority, Schedule, Shortfalls};
use crate::case::{Case, Cut, Objective, Waterway};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub unserved_mwh: f64,
    /// Upward and downward together.
    pub reserve_short_mwh: f64,
    pub curtailed_mwh: f64,
    /// With what waterways take to the outlet above their minimum.
    pub spill_hm3: f64,
    pub pumped_mwh: f64,
    /// The money where that counts, the gain in stored energy under `max_energy`, otherwise Σ ξ·head.
    pub value: f64,
}

impl Score {
    pub const TIE_MWH: f64 = Priority::Load.tie();
    pub const TIE_HM3: f64 = Priority::Spill.tie();

    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let plants = || case.plants.iter().zip(&schedule.plants);
        let waterways = case.waterways.iter().zip(&schedule.waterways);
        let spill_m3s = schedule.plants.iter().map(|row| total(&row.spill_m3s));
        let spill_m3s = spill_m3s.chain(waterways.map(|(waterway, flow_m3s)| waterway.spill_m3s(flow_m3s)));
        Self {
            unserved_mwh: case.step_hours() * total(&schedule.unserved_mw),
            reserve_short_mwh: schedule.reserve_short_mwh(case),
            curtailed_mwh: case.step_hours() * total(&schedule.curtailed_mw),
            spill_hm3: case.hm3_per_m3s() * spill_m3s.sum::<f64>(),
            pumped_mwh: case.step_hours() * schedule.plants.iter().map(|row| total(&row.pump_mw)).sum::<f64>() + 0.0,
            value: match case.objective {
                Objective::Revenue | Objective::MinCost => Money::of(case, schedule).unwrap_or_default().total(),
                Objective::MaxEnergy => case.value_of_water(&schedule.water_left_hm3(case)) - case.initial_energy_mwh(),
                Objective::MaxHead | Objective::Proportional => {
                    plants().map(|(plant, row)| plant.head_weight * total(&row.head_m)).sum()
                }
            },
        }
    }

    /// Each priority before the value that counts under an objective, with its amount.
    pub fn earlier_priorities(&self, objective: Objective) -> impl Iterator<Item = (Priority, f64)> + use<> {
        let all = [
            (Priority::Load, self.unserved_mwh),
            (Priority::Reserve, self.reserve_short_mwh),
            (Priority::Curtailment, self.curtailed_mwh),
            (Priority::Spill, self.spill_hm3),
            (Priority::Pumping, self.pumped_mwh),
        ];
        all.into_iter().filter(move |(priority, _)| priority.counts_under(objective))
    }

    pub fn shortfalls(&self, objective: Objective) -> Shortfalls {
        let mut shortfalls = Shortfalls::default();
        self.earlier_priorities(objective).for_each(|(priority, amount)| shortfalls[priority] = amount);
        shortfalls
    }

    /// By how much this score beats another on the first priority on which they do not tie.
    pub fn lead_over(&self, other: &Self, objective: Objective) -> f64 {
        let lead = self.shortfalls(objective).lead_over(&other.shortfalls(objective));
        lead.map_or(self.value - other.value, |(_, lead)| lead)
    }
}

impl Schedule {
    /// The reserve that is not held, upward and downward together.
    pub fn reserve_short_mwh(&self, case: &Case) -> f64 {
        let short = (0..case.steps).take_while(|_| case.has_reserves()).map(|step| self.reserve_shortfall(case, step));
        case.step_hours() * short.fold(0.0, |sum_mw, short| sum_mw + short.up_mw + short.down_mw)
    }
}

impl Waterway {
    /// What counts as spill, summed over the steps: the flow to the outlet above the minimum.
    pub fn spill_m3s(&self, flow_m3s: &[f64]) -> f64 {
        let above_minimum = flow_m3s.iter().zip(&self.flow_m3s).map(|(flow_m3s, allowed)| flow_m3s - allowed.min);
        if self.route.is_none() { above_minimum.map(|m3s| m3s.max(0.0)).sum() } else { 0.0 }
    }
}

impl Case {
    /// What the water left in each reservoir, and on its way there, is worth in all.
    pub fn value_of_water(&self, left_hm3: &[f64]) -> f64 {
        let of_cut =
            |cut: &Cut| cut.constant + cut.per_hm3.iter().map(|&(plant, slope)| slope * left_hm3[plant]).sum::<f64>();
        let own: f64 = self.plants.iter().zip(left_hm3).map(|(plant, &hm3)| plant.water_value.of(hm3)).sum();
        own + self.cuts.iter().map(of_cut).reduce(f64::min).unwrap_or(0.0)
    }

    /// Σ worth·initial volume, from which `max_energy` counts.
    pub fn initial_energy_mwh(&self) -> f64 {
        self.plants.iter().map(|plant| plant.worth_mwh_per_hm3 * plant.initial_volume_hm3).sum()
    }
}

fn total(series: &[f64]) -> f64 {
    series.iter().sum()
}
