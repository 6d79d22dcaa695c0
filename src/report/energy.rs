//! What a schedule makes, uses and leaves in store.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::round;
use crate::case::{Case, Plant, Route};
use crate::physics::{EnergyStore, PlantSchedule, Schedule};

/// Energy and water over the whole period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Energy {
    /// In request order.
    pub plants: Vec<PlantEnergy>,
    /// All plants together, and the bus.
    pub total: EnergyTotal,
}

/// The energy that live water can still make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PotentialEnergy {
    /// At the plant's own turbines, as its head falls to the minimum volume, in MWh.
    #[schema(example = 107_300.0)]
    pub own_mwh: f64,
    /// The same, plus what that water makes at each plant downstream at full head, in MWh. Water that a waterway
    /// is bringing to the plant counts too.
    #[schema(example = 1_277_500.0)]
    pub cascade_mwh: f64,
}

/// One plant's energy and water.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PlantEnergy {
    /// The plant's id in the request.
    #[schema(example = "masinga")]
    pub id: String,
    /// Potential energy before the first step.
    pub potential_start: PotentialEnergy,
    /// Potential energy after the last step.
    pub potential_end: PotentialEnergy,
    /// Potential energy, averaged over the ends of the steps.
    pub potential_mean: PotentialEnergy,
    /// Volume above the minimum, averaged over the ends of the steps, in hm³.
    #[schema(example = 1170.4)]
    pub mean_live_volume_hm3: f64,
    /// Energy generated, in MWh.
    #[schema(example = 960.0)]
    pub generation_mwh: f64,
    /// The plant's share of hydro generation, in percent. Zero when no plant runs.
    #[schema(example = 9.6)]
    pub share_percent: f64,
    /// Water through the turbines, in hm³.
    #[schema(example = 8.68)]
    pub turbined_hm3: f64,
    /// Energy generated for each hm³ turbined, in MWh per hm³. Null when nothing was turbined.
    #[schema(required, example = 110.6)]
    pub mwh_per_hm3: Option<f64>,
    /// Water over the spillway, and what its waterways take to the outlet above their minimum, in hm³.
    #[schema(example = 0.0)]
    pub spill_hm3: f64,
    /// Energy that the pump draws, in MWh. Absent without a pump.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 120.0)]
    pub pumped_mwh: Option<f64>,
}

/// Sums over the plants. Water counts once at each plant that it passes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct EnergyTotal {
    /// Potential energy before the first step.
    pub potential_start: PotentialEnergy,
    /// Potential energy after the last step.
    pub potential_end: PotentialEnergy,
    /// Potential energy, averaged over the ends of the steps.
    pub potential_mean: PotentialEnergy,
    /// Volume above the minimum, averaged over the ends of the steps, in hm³.
    #[schema(example = 1722.1)]
    pub mean_live_volume_hm3: f64,
    /// Hydro energy generated, in MWh.
    #[schema(example = 9950.0)]
    pub generation_mwh: f64,
    /// Water through the turbines, in hm³.
    #[schema(example = 44.9)]
    pub turbined_hm3: f64,
    /// Energy generated for each hm³ turbined, in MWh per hm³. Null when nothing was turbined.
    #[schema(required, example = 221.6)]
    pub mwh_per_hm3: Option<f64>,
    /// The plants' spill, in hm³.
    #[schema(example = 0.0)]
    pub spill_hm3: f64,
    /// The load, in MWh. Zero when the request has none.
    #[schema(example = 9950.0)]
    pub load_mwh: f64,
    /// Load that is not served, in MWh.
    #[schema(example = 0.0)]
    pub unserved_mwh: f64,
    /// Solar energy before curtailment, in MWh.
    #[schema(example = 0.0)]
    pub solar_mwh: f64,
    /// Solar energy that is not used, in MWh.
    #[schema(example = 0.0)]
    pub curtailed_mwh: f64,
    /// Energy that the pumps draw, in MWh. Absent without a pump.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 120.0)]
    pub pumped_mwh: Option<f64>,
    /// Reserve that is not held, upward and downward together, in MWh. Absent where the request asks for none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 0.0)]
    pub reserve_short_mwh: Option<f64>,
}

impl Energy {
    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let hydro_mwh = schedule.plants.iter().map(|row| mwh(case, &row.power_mw)).sum();
        let stores = EnergyStore::all(case);
        let rows = case.plants.iter().zip(&schedule.plants).zip(&stores);
        let mut plants: Vec<_> =
            rows.map(|((plant, row), store)| PlantEnergy::of(case, plant, row, store, hydro_mwh)).collect();
        for (waterway, flow_m3s) in case.waterways.iter().zip(&schedule.waterways) {
            add(&mut plants[waterway.from].spill_hm3, case.hm3_per_m3s() * waterway.spill_m3s(flow_m3s));
            if let Some(route) = &waterway.route {
                let mwh_per_m3s = case.hm3_per_m3s() * stores[route.to].arriving_mwh_per_hm3();
                plants[route.to].add_water_on_its_way(route, flow_m3s, mwh_per_m3s);
            }
        }
        let sum = |figure: fn(&PlantEnergy) -> f64| round(plants.iter().map(figure).sum());
        let potential = |figure: fn(&PlantEnergy) -> PotentialEnergy| PotentialEnergy {
            own_mwh: round(plants.iter().map(|plant| figure(plant).own_mwh).sum()),
            cascade_mwh: round(plants.iter().map(|plant| figure(plant).cascade_mwh).sum()),
        };
        let turbined_hm3 = sum(|plant| plant.turbined_hm3);
        let total = EnergyTotal {
            potential_start: potential(|plant| plant.potential_start),
            potential_end: potential(|plant| plant.potential_end),
            potential_mean: potential(|plant| plant.potential_mean),
            mean_live_volume_hm3: sum(|plant| plant.mean_live_volume_hm3),
            generation_mwh: round(hydro_mwh),
            turbined_hm3,
            mwh_per_hm3: ratio(hydro_mwh, turbined_hm3),
            spill_hm3: sum(|plant| plant.spill_hm3),
            load_mwh: round(mwh(case, case.load_mw.as_deref().unwrap_or_default())),
            unserved_mwh: round(mwh(case, &schedule.unserved_mw)),
            solar_mwh: round(mwh(case, &case.solar_mw)),
            curtailed_mwh: round(mwh(case, &schedule.curtailed_mw)),
            pumped_mwh: plants.iter().filter_map(|plant| plant.pumped_mwh).reduce(|a, b| round(a + b)),
            reserve_short_mwh: case.has_reserves().then(|| round(schedule.reserve_short_mwh(case))),
        };
        Self { plants, total }
    }
}

impl PlantEnergy {
    fn of(case: &Case, plant: &Plant, row: &PlantSchedule, store: &EnergyStore, hydro_mwh: f64) -> Self {
        let hm3 = |flow_m3s: &[f64]| case.hm3_per_m3s() * flow_m3s.iter().sum::<f64>();
        let (generation_mwh, turbined_hm3) = (mwh(case, &row.power_mw), hm3(&row.discharge_m3s));
        Self {
            id: plant.id.clone(),
            potential_start: PotentialEnergy::mean(store, &[plant.initial_volume_hm3]),
            potential_end: PotentialEnergy::mean(store, &row.volume_hm3[case.steps - 1..]),
            potential_mean: PotentialEnergy::mean(store, &row.volume_hm3),
            mean_live_volume_hm3: round(mean(&row.volume_hm3, |volume_hm3| store.live_hm3(volume_hm3))),
            generation_mwh: round(generation_mwh),
            share_percent: ratio(100.0 * generation_mwh, hydro_mwh).unwrap_or(0.0),
            turbined_hm3: round(turbined_hm3),
            mwh_per_hm3: ratio(generation_mwh, turbined_hm3),
            spill_hm3: round(hm3(&row.spill_m3s)),
            pumped_mwh: plant.pump.as_ref().map(|_| round(mwh(case, &row.pump_mw))),
        }
    }

    /// `mwh_per_m3s` is what a step's flow of 1 m³/s will make once it has arrived.
    fn add_water_on_its_way(&mut self, route: &Route, sent_m3s: &[f64], mwh_per_m3s: f64) {
        let (mut on_its_way_m3s, mut sum_m3s) = (route.in_transit_m3s(&[]), 0.0);
        add(&mut self.potential_start.cascade_mwh, mwh_per_m3s * on_its_way_m3s);
        for (step, flow_m3s) in sent_m3s.iter().enumerate() {
            on_its_way_m3s += flow_m3s - route.arrival_m3s(sent_m3s, step);
            sum_m3s += on_its_way_m3s;
        }
        add(&mut self.potential_end.cascade_mwh, mwh_per_m3s * on_its_way_m3s);
        add(&mut self.potential_mean.cascade_mwh, mwh_per_m3s * sum_m3s / sent_m3s.len() as f64);
    }
}

impl PotentialEnergy {
    fn mean(store: &EnergyStore, volumes_hm3: &[f64]) -> Self {
        Self {
            own_mwh: round(mean(volumes_hm3, |volume_hm3| store.own_mwh(volume_hm3))),
            cascade_mwh: round(mean(volumes_hm3, |volume_hm3| store.cascade_mwh(volume_hm3))),
        }
    }
}

fn add(figure: &mut f64, more: f64) {
    *figure = round(*figure + more);
}

fn mwh(case: &Case, power_mw: &[f64]) -> f64 {
    case.step_hours() * power_mw.iter().sum::<f64>()
}

fn mean(volumes_hm3: &[f64], figure: impl Fn(f64) -> f64) -> f64 {
    volumes_hm3.iter().copied().map(figure).sum::<f64>() / volumes_hm3.len() as f64
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (round(whole) > 0.0).then(|| round(part / whole))
}
