//! Lines in the discharge q that bound q·(tailwater rise(q + s) + k·q²), the part of q·head that makes no power.

use crate::case::{Plant, Range};

#[derive(Clone, Copy)]
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
}

impl Line {
    pub const ZERO: Self = Self { slope: 0.0, intercept: 0.0 };
}

/// Three lines under the loss, each close to it in one part of the range of discharge, and one over it.
pub struct LossLines {
    pub under_bottom: Line,
    pub under_middle: Line,
    pub under_top: Line,
    pub over: Line,
}

impl LossLines {
    pub fn over(plant: &Plant, discharge_m3s: Range, spill_m3s: Range) -> Self {
        if !plant.has_losses() {
            return Self {
                under_bottom: Line::ZERO,
                under_middle: Line::ZERO,
                under_top: Line::ZERO,
                over: Line::ZERO,
            };
        }
        let chord_slope = |from: f64, to: f64, spill_m3s: f64| {
            let [from, to] = [from, to].map(|share| discharge_m3s.min + share * discharge_m3s.width());
            if to > from { (plant.loss(to, spill_m3s) - plant.loss(from, spill_m3s)) / (to - from) } else { 0.0 }
        };
        let under = |from: f64, to: f64| {
            let slope = chord_slope(from, to, spill_m3s.min);
            Line { slope, intercept: plant.loss_above_line(slope, discharge_m3s, spill_m3s.min).min }
        };
        // The tailwater is level beyond its last point, so more spill than that changes nothing.
        let last_release_m3s = plant.tailwater.points().last().map_or(0.0, |point| point.0);
        let most_spill_m3s = spill_m3s.clamp(last_release_m3s);
        let slope = chord_slope(0.0, 1.0, most_spill_m3s);
        Self {
            under_bottom: under(0.0, 1e-6),
            under_middle: under(0.4, 0.6),
            under_top: under(0.8, 1.0),
            over: Line { slope, intercept: plant.loss_above_line(slope, discharge_m3s, most_spill_m3s).max },
        }
    }
}
