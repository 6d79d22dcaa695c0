//! How far from the last schedule its tangents are trusted.
//!
//! Each flow has a radius of its own, which halves when the flow turns back and grows while it presses on. Flows that
//! settle at a limit are never held, so the search is Newton's method wherever it can be.

use super::reach::Bounds;
use crate::case::{Case, Range};
use crate::physics::Schedule;

const SHRINK: f64 = 0.5;
const GROW: f64 = 1.5;
/// A flow may always move this many times what it takes to mend its own power error.
const OWN_ROOM: f64 = 2.0;
const NO_MOVE_M3S: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Leash {
    radius_m3s: f64,
    last_move_m3s: f64,
}

impl Leash {
    const FREE: Self = Self { radius_m3s: f64::INFINITY, last_move_m3s: 0.0 };

    fn follow(&mut self, move_m3s: f64) {
        if move_m3s.abs() < NO_MOVE_M3S {
            return;
        }
        if move_m3s * self.last_move_m3s < 0.0 {
            let swing_m3s = move_m3s.abs().max(self.last_move_m3s.abs());
            self.radius_m3s = SHRINK * self.radius_m3s.min(swing_m3s);
        } else if move_m3s.abs() >= 0.99 * self.radius_m3s {
            self.radius_m3s *= GROW;
        }
        self.last_move_m3s = move_m3s;
    }
}

#[derive(Clone, Copy)]
struct Cell {
    discharge: Leash,
    spill: Leash,
    /// The change of discharge that would mend the last power error.
    error_m3s: f64,
    /// Corners of the head curve further off than this are ignored.
    curve_radius_hm3: f64,
}

pub struct TrustRegion {
    /// By plant, then by step.
    cells: Vec<Vec<Cell>>,
    /// Every flow may move this far, whatever its radius.
    pub common_room_m3s: f64,
}

impl TrustRegion {
    pub fn wide(case: &Case) -> Self {
        let cells = case.plants.iter().map(|plant| {
            let cell = |step: usize| {
                let flow_m3s = plant.rating.max_discharge_m3s + plant.inflow_m3s[step].abs();
                let curve_radius_hm3 = case.hm3_per_m3s() * (step + 1) as f64 * flow_m3s;
                Cell { discharge: Leash::FREE, spill: Leash::FREE, error_m3s: 0.0, curve_radius_hm3 }
            };
            (0..case.steps).map(cell).collect()
        });
        Self { cells: cells.collect(), common_room_m3s: 0.0 }
    }

    pub fn narrow(&self, bounds: &mut Bounds, point: &Schedule, plant: usize, step: usize) {
        let (cell, row) = (self.cells[plant][step], &point.plants[plant]);
        let room_m3s = self.common_room_m3s.max(OWN_ROOM * cell.error_m3s) + NO_MOVE_M3S;
        let around = |flow_m3s: f64, leash: Leash| Range::around(flow_m3s, leash.radius_m3s.max(room_m3s));
        bounds.discharge_m3s = bounds.discharge_m3s.narrowed_to(around(row.discharge_m3s[step], cell.discharge));
        bounds.spill_m3s = bounds.spill_m3s.narrowed_to(around(row.spill_m3s[step], cell.spill));
    }

    pub fn curve_radius_hm3(&self, plant: usize, step: usize) -> f64 {
        self.cells[plant][step].curve_radius_hm3
    }

    /// From now on this head follows the one segment of its curve that it is on.
    pub fn straighten_curve(&mut self, plant: usize, step: usize) {
        self.cells[plant][step].curve_radius_hm3 = f64::NEG_INFINITY;
    }

    /// Learns from a move away from `point`, as its program `planned` it and as it `really` came out.
    pub fn follow(&mut self, case: &Case, point: &Schedule, planned: &Schedule, really: &Schedule) {
        for (index, (plant, cells)) in case.plants.iter().zip(&mut self.cells).enumerate() {
            let [from, planned, to] = [point, planned, really].map(|schedule| &schedule.plants[index]);
            // Any head will do for a size, as long as it is not zero.
            let mw_per_m3s = plant.mw_per_m3s(plant.head_curve.at(plant.initial_volume_hm3).max(1.0));
            for (step, cell) in cells.iter_mut().enumerate() {
                cell.discharge.follow(to.discharge_m3s[step] - from.discharge_m3s[step]);
                cell.spill.follow(to.spill_m3s[step] - from.spill_m3s[step]);
                cell.error_m3s = (planned.power_mw[step] - to.power_mw[step]).abs() / mw_per_m3s;
            }
        }
    }

    pub fn largest_error_m3s(&self) -> f64 {
        self.cells.iter().flatten().map(|cell| cell.error_m3s).fold(0.0, f64::max)
    }

    /// Frees every flow again, for a program whose rules have changed.
    pub fn loosen(&mut self) {
        self.cells.iter_mut().flatten().for_each(|cell| (cell.discharge, cell.spill) = (Leash::FREE, Leash::FREE));
    }

    /// Holds each flow within a share of its plant's maximum discharge, or within its room if that is more.
    pub fn tighten(&mut self, case: &Case, share: f64) {
        let largest_m3s = case.plants.iter().map(|plant| plant.rating.max_discharge_m3s).fold(1.0, f64::max);
        for (plant, cells) in case.plants.iter().zip(&mut self.cells) {
            for cell in cells {
                cell.discharge.radius_m3s = cell.discharge.radius_m3s.min(share * plant.rating.max_discharge_m3s);
                cell.spill.radius_m3s = cell.spill.radius_m3s.min(share * largest_m3s);
            }
        }
    }
}
