//! The value of a schedule under `min_cost` and `revenue`, part by part.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Schedule;
use crate::case::Case;

/// The parts that add up to the objective's `value`, in the request's currency. Costs are negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Money {
    /// The export at the prices, less the import. Zero under `min_cost`.
    #[schema(example = 84_200.0)]
    pub sales: f64,
    /// The `start_cost` and `stop_cost` of machines and pumps.
    #[schema(example = -900.0)]
    pub starts_and_stops: f64,
    /// The wear of the batteries.
    #[schema(example = -120.0)]
    pub wear: f64,
    /// The value of all the water that is left, with that on its way, and of the energy left in the batteries.
    #[schema(example = 1_250_000.0)]
    pub left_in_store: f64,
}

impl Money {
    /// None under an objective that does not count money.
    pub fn of(case: &Case, schedule: &Schedule) -> Option<Self> {
        if !case.objective.counts_money() {
            return None;
        }
        let sales = (0..case.steps).map(|step| case.sale_price_per_mwh(step) * schedule.export_mw(case, step));
        let mut money = Self {
            sales: case.step_hours() * sales.sum::<f64>(),
            left_in_store: case.value_of_water(&schedule.water_left_hm3(case)),
            ..Self::default()
        };
        for (plant, row) in case.plants.iter().zip(&schedule.plants) {
            let powers_mw = (0..plant.machines.len()).map(|machine| row.machine_power_mw(machine));
            for (switching, power_mw) in plant.switchings().zip(powers_mw.chain([&row.pump_mw[..]])) {
                money.starts_and_stops -= switching.cost_of(power_mw);
            }
        }
        for (battery, row) in case.batteries.iter().zip(&schedule.batteries) {
            money.left_in_store += battery.value_per_mwh * row.energy_mwh.last().unwrap_or(&battery.initial_energy_mwh);
            money.wear -= battery.wear_cost_per_mwh * case.step_hours() * row.discharge_mw.iter().sum::<f64>();
        }
        Some(money)
    }

    pub fn total(self) -> f64 {
        self.sales + self.starts_and_stops + self.wear + self.left_in_store
    }

    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self {
            sales: function(self.sales),
            starts_and_stops: function(self.starts_and_stops),
            wear: function(self.wear),
            left_in_store: function(self.left_in_store),
        }
    }
}

impl Case {
    /// What the water for a MWh is worth at the start, on average over the reservoirs: the scale of `min_cost`.
    pub fn water_cost_per_mwh(&self) -> f64 {
        const TAKEN_HM3: f64 = 0.01;
        let value_less = |hm3: f64| {
            self.value_of_water(&self.plants.iter().map(|plant| plant.initial_volume_hm3 - hm3).collect::<Vec<_>>())
        };
        let made_mwh = TAKEN_HM3 * self.plants.iter().map(|plant| plant.worth_mwh_per_hm3).sum::<f64>();
        if made_mwh > 0.0 { (value_less(0.0) - value_less(TAKEN_HM3)).abs() / made_mwh } else { 0.0 }
    }
}
