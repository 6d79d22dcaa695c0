//! Which of a plant's machines run under the rule, and on which side of their rough zones.
//!
//! The machines come in by a fixed order: those that already run, and then the others as they are listed. Each goes up
//! through its bands of power before the next one starts. A stage is how many such moves have been made.

use crate::case::{Case, Machine, Plant, Range};
use crate::physics::{PlantSchedule, TOLERANCE_H};

const OFF: Range = Range::point(0.0);

/// One plant in one step.
pub struct Commitment {
    /// The bands of power that each machine may be in, rising.
    bands_mw: Vec<Vec<Range>>,
    /// The machine that goes up a band at each stage.
    moves: Vec<usize>,
    pub stage: usize,
}

/// Whether there is more to decide than a minimum running power.
pub fn needs_commitment(plant: &Plant, step: usize) -> bool {
    let has_rules = |machine: &Machine| {
        machine.switching.has_minimum_times()
            || !machine.forbidden_mw.is_empty()
            || machine.limits[step].running.is_some()
    };
    plant.lists_units || plant.machines.iter().any(has_rules)
}

impl Commitment {
    /// At the first stage that reaches a power.
    pub fn new(case: &Case, plant: &Plant, row: &PlantSchedule, step: usize, power_mw: f64) -> Self {
        let before_mw = |machine: usize| &row.machine_power_mw(machine)[..step];
        let machines = plant.machines.iter().enumerate();
        let bands_mw: Vec<_> = machines.map(|(index, it)| bands_mw(it, before_mw(index), case.step_hours())).collect();
        let mut order: Vec<usize> = (0..bands_mw.len()).collect();
        order.sort_by_key(|&index| !plant.machines[index].runs_after(before_mw(index)));
        let moves = order.into_iter().flat_map(|index| std::iter::repeat_n(index, bands_mw[index].len() - 1)).collect();
        let mut commitment = Self { bands_mw, moves, stage: 0 };
        let stages: Vec<usize> = (0..commitment.moves.len()).collect();
        commitment.stage = stages.partition_point(|&stage| commitment.bands_at(stage).sum::<Range>().max < power_mw);
        commitment
    }

    pub fn is_at_the_top(&self) -> bool {
        self.stage == self.moves.len()
    }

    /// Each machine's band.
    pub fn bands_mw(&self) -> impl Iterator<Item = Range> {
        self.bands_at(self.stage)
    }

    pub fn power_mw(&self) -> Range {
        self.bands_mw().sum()
    }

    fn bands_at(&self, stage: usize) -> impl Iterator<Item = Range> {
        let mut reached = vec![0; self.bands_mw.len()];
        for &machine in &self.moves[..stage] {
            reached[machine] += 1;
        }
        self.bands_mw.iter().zip(reached).map(|(bands_mw, band)| bands_mw[band])
    }
}

/// In the step after those of `before_mw`. Never empty.
fn bands_mw(machine: &Machine, before_mw: &[f64], step_hours: f64) -> Vec<Range> {
    let (limits, state) = (&machine.limits[before_mw.len()], machine.switching.after(before_mw, step_hours));
    // It stays as it is if a change would still bind when it is told to change back.
    let binding_h = if state.ran_before { state.min_down_h } else { state.min_up_h };
    let mut bound =
        machine.limits[before_mw.len()..].iter().take(((binding_h - TOLERANCE_H) / step_hours).ceil() as usize);
    let stays = state.hours_owed() > TOLERANCE_H || bound.any(|later| later.running == Some(state.ran_before));
    let told = limits.running.or((stays && !(state.ran_before && limits.ends_run)).then_some(state.ran_before));
    if limits.max_discharge_m3s == 0.0 || told == Some(false) {
        return vec![OFF];
    }
    let zones_mw = &machine.forbidden_mw;
    let lower_edges = std::iter::once(0.0).chain(zones_mw.iter().map(|zone| zone.max));
    let upper_edges = zones_mw.iter().map(|zone| zone.min).chain([f64::INFINITY]);
    let own_mw = Range::new(limits.min_running_mw, limits.max_power_mw);
    let bands = lower_edges.zip(upper_edges).map(|(from, to)| Range::new(from, to).intersect(own_mw));
    let mut bands_mw: Vec<Range> = bands.filter(|band| band.width() >= 0.0).collect();
    if bands_mw.first().is_none_or(|lowest| lowest.min > 0.0 && told.is_none()) {
        bands_mw.insert(0, OFF);
    }
    bands_mw
}
