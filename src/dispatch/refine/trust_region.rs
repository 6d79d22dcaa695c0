//! How far from the last schedule its tangents are trusted.
//!
//! Each flow has a radius of its own, which halves when the flow turns back and grows while it presses on. Flows that
//! settle at a limit are never held, so the search is Newton's method wherever it can be.

use crate::case::{Case, Plant, Range};
use crate::dispatch::model::has_machine_choices;
use crate::dispatch::programs::Solved;
use crate::dispatch::tuning::AGREED_MW;
use crate::physics::{PlantSchedule, Schedule};

const SHRINK: f64 = 0.5;
const GROW: f64 = 1.5;
/// A flow may always move this many times what it takes to mend its own power error.
const OWN_ROOM: f64 = 2.0;
/// Sampled curves place a flow this close to its best, as a share of the machine's most.
const RADIUS_AFTER_CURVES: f64 = 0.08;
const NO_MOVE_M3S: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Radius {
    size_m3s: f64,
    last_move_m3s: f64,
    /// The change that would mend the last power error.
    error_m3s: f64,
    /// Of a machine: its tangent bends at the kinks of its efficiency curve.
    has_kinks: bool,
}

impl Radius {
    const FREE: Self = Self { size_m3s: f64::INFINITY, last_move_m3s: 0.0, error_m3s: 0.0, has_kinks: true };

    fn follow(&mut self, move_m3s: f64) {
        if move_m3s.abs() < NO_MOVE_M3S {
            return;
        }
        if move_m3s * self.last_move_m3s < 0.0 {
            let swing_m3s = move_m3s.abs().max(self.last_move_m3s.abs());
            self.size_m3s = SHRINK * self.size_m3s.min(swing_m3s);
        } else if move_m3s.abs() >= 0.99 * self.size_m3s {
            self.size_m3s *= GROW;
        }
        self.last_move_m3s = move_m3s;
    }
}

/// A plant's flows, in the order in which its radii are kept. Its machines' follow.
const SPILL: usize = 0;
const PUMP: usize = 1;
const FIRST_MACHINE: usize = 2;

fn flow_m3s(row: &PlantSchedule, flow: usize) -> &[f64] {
    match flow {
        SPILL => &row.spill_m3s,
        PUMP => &row.pump_m3s,
        _ => row.machine_discharge_m3s(flow - FIRST_MACHINE),
    }
}

fn largest_discharge_m3s(case: &Case) -> f64 {
    case.plants.iter().map(|plant| plant.rating.max_discharge_m3s).fold(1.0, f64::max)
}

pub struct TrustRegion {
    /// By plant, flow and step. A plant without a pump has no steps for it.
    radii: Vec<Vec<Vec<Radius>>>,
    /// By plant and step: corners of the head curve further off than this are ignored.
    curve_radii_hm3: Vec<Vec<f64>>,
    /// Every flow may move this far, whatever its radius.
    pub common_room_m3s: f64,
}

impl TrustRegion {
    pub fn wide(case: &Case) -> Self {
        let radii = |plant: &Plant| {
            let steps = |flow: usize| if flow == PUMP && plant.pump.is_none() { 0 } else { case.steps };
            (0..FIRST_MACHINE + plant.machines.len()).map(|flow| vec![Radius::FREE; steps(flow)]).collect()
        };
        let curve_radii_hm3 = |plant: &Plant| {
            let flows_m3s = plant.inflow_m3s.iter().map(|inflow_m3s| plant.rating.max_discharge_m3s + inflow_m3s.abs());
            flows_m3s.zip(1..).map(|(flow_m3s, steps)| case.hm3_per_m3s() * f64::from(steps) * flow_m3s).collect()
        };
        Self {
            radii: case.plants.iter().map(radii).collect(),
            curve_radii_hm3: case.plants.iter().map(curve_radii_hm3).collect(),
            common_room_m3s: 0.0,
        }
    }

    pub fn for_choices_made(case: &Case) -> Self {
        let mut region = Self::wide(case);
        region.after_curves(case);
        region
    }

    pub fn after_curves(&mut self, case: &Case) {
        if has_machine_choices(case) {
            self.tighten(case, RADIUS_AFTER_CURVES);
        }
    }

    pub fn spill_m3s(&self, point: &Schedule, plant: usize, step: usize) -> Range {
        // Spill makes up for the machines.
        let error_m3s = self.radii[plant][FIRST_MACHINE..].iter().map(|radii| radii[step].error_m3s).sum();
        self.around(point.plants[plant].spill_m3s[step], Radius { error_m3s, ..self.radii[plant][SPILL][step] })
    }

    pub fn pump_m3s(&self, point: &Schedule, plant: usize, step: usize) -> Range {
        self.around(point.plants[plant].pump_m3s[step], self.radii[plant][PUMP][step])
    }

    pub fn machine_m3s(&self, point: &Schedule, plant: usize, machine: usize, step: usize) -> Range {
        self.around(
            point.plants[plant].machine_discharge_m3s(machine)[step],
            self.radii[plant][FIRST_MACHINE + machine][step],
        )
    }

    fn around(&self, flow_m3s: f64, radius: Radius) -> Range {
        let room_m3s = self.common_room_m3s.max(OWN_ROOM * radius.error_m3s) + NO_MOVE_M3S;
        Range::around(flow_m3s, radius.size_m3s.max(room_m3s))
    }

    pub fn curve_radius_hm3(&self, plant: usize, step: usize) -> f64 {
        self.curve_radii_hm3[plant][step]
    }

    pub fn has_kinks(&self, plant: usize, machine: usize, step: usize) -> bool {
        self.radii[plant][FIRST_MACHINE + machine][step].has_kinks
    }

    /// Learns from a move away from a point, as its program planned it and as it really came out.
    pub fn learn(&mut self, case: &Case, solved: &Solved, [point, planned, really]: [&Schedule; 3], error_mw: f64) {
        self.follow(case, point, planned, really);
        // From now on this head follows the one segment of its curve that it is on.
        for (plant, step) in solved.model.understated_heads(case, &solved.optimum) {
            self.curve_radii_hm3[plant][step] = f64::NEG_INFINITY;
        }
        // And this machine has a plain tangent. In a flood a program would use its kinks to waste water.
        for (plant, machine, step) in solved.model.understated_powers(&solved.optimum, 0.02 * error_mw.max(AGREED_MW)) {
            self.radii[plant][FIRST_MACHINE + machine][step].has_kinks = false;
        }
    }

    fn follow(&mut self, case: &Case, point: &Schedule, planned: &Schedule, really: &Schedule) {
        for (index, (plant, flows)) in case.plants.iter().zip(&mut self.radii).enumerate() {
            let [from, planned, to] = [point, planned, really].map(|schedule| &schedule.plants[index]);
            // Any head will do for a size, as long as it is not zero.
            let mw_per_m3s = plant.mw_per_m3s(plant.head_curve.at(plant.initial_volume_hm3).max(1.0)).max(1e-6);
            for (flow, radii) in flows.iter_mut().enumerate() {
                let [planned_mw, real_mw] = [planned, to].map(|row| match flow {
                    SPILL => &[][..],
                    PUMP => &row.pump_mw,
                    _ => row.machine_power_mw(flow - FIRST_MACHINE),
                });
                for (radius, (from, to)) in radii.iter_mut().zip(flow_m3s(from, flow).iter().zip(flow_m3s(to, flow))) {
                    radius.follow(to - from);
                }
                for (radius, (planned_mw, real_mw)) in radii.iter_mut().zip(planned_mw.iter().zip(real_mw)) {
                    radius.error_m3s = (planned_mw - real_mw).abs() / mw_per_m3s;
                }
            }
        }
    }

    pub fn largest_error_m3s(&self) -> f64 {
        self.radii.iter().flatten().flatten().map(|radius| radius.error_m3s).fold(0.0, f64::max)
    }

    pub fn total_error_m3s(&self) -> f64 {
        self.radii.iter().flatten().flatten().map(|radius| radius.error_m3s).sum()
    }

    /// Gives every flow more room in the next program. Returns false if none is short of room.
    pub fn widen(&mut self, case: &Case) -> bool {
        let largest_m3s = largest_discharge_m3s(case);
        let is_held = |radius: &Radius| radius.size_m3s.max(self.common_room_m3s) < largest_m3s;
        let is_any_held = self.radii.iter().flatten().flatten().any(is_held);
        self.common_room_m3s = (4.0 * self.common_room_m3s).max(largest_m3s / 4.0);
        is_any_held
    }

    /// Holds each flow within a share of its most, or within its room if that is more.
    pub fn tighten(&mut self, case: &Case, share: f64) {
        let largest_m3s = largest_discharge_m3s(case);
        for (plant, flows) in case.plants.iter().zip(&mut self.radii) {
            let machines_m3s = plant.machines.iter().map(|machine| machine.rated_discharge_m3s);
            for (radii, most_m3s) in flows.iter_mut().zip([largest_m3s; FIRST_MACHINE].into_iter().chain(machines_m3s))
            {
                for radius in radii {
                    radius.size_m3s = radius.size_m3s.min(share * most_m3s);
                }
            }
        }
    }
}
