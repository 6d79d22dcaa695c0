//! Who holds the reserve: the requirement is shared out in proportion to the room of each plant and battery.

use super::round;
use crate::case::Case;
use crate::physics::{Reserve, Schedule, replay};

/// What one plant or battery holds in each step.
#[derive(Clone, Default)]
pub struct Held {
    pub up_mw: Vec<f64>,
    pub down_mw: Vec<f64>,
}

impl Held {
    /// Of each plant, and then of each battery. None without a requirement or without a schedule.
    pub fn all(case: &Case, schedule: &Schedule) -> Vec<Self> {
        if !case.has_reserves() || schedule.plants.is_empty() {
            return Vec::new();
        }
        // At a high head, the last decimal of a rounded volume is worth more reserve than the tolerance.
        let mut exact = schedule.clone();
        for (row, replayed) in exact.plants.iter_mut().zip(replay(case, schedule.clone()).plants) {
            row.volume_hm3 = replayed.volume_hm3;
        }
        let mut holders = vec![Self::default(); case.plants.len() + case.batteries.len()];
        for step in 0..case.steps {
            let rooms: Vec<Reserve> = exact.reserve_rooms(case, step).collect();
            let (required, all) = (case.required_reserve(step), rooms.iter().copied().sum::<Reserve>());
            let usable = exact.reserve_room(case, step);
            let (up_mw, down_mw) = (required.up_mw.min(usable.up_mw), required.down_mw.min(usable.down_mw));
            let share = |held_mw: f64, all_mw: f64| if all_mw > held_mw { held_mw / all_mw } else { 1.0 };
            for (held, room) in holders.iter_mut().zip(rooms) {
                held.up_mw.push(round(room.up_mw * share(up_mw, all.up_mw)));
                held.down_mw.push(round(room.down_mw * share(down_mw, all.down_mw)));
            }
        }
        holders
    }
}
