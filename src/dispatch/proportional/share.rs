//! One step of the rule: P = λ·max_power_mw at every plant that can, with the λ at which they meet the net load.

use std::collections::VecDeque;

use super::Guard;
use super::batteries::Batteries;
use super::commitment::{Commitment, needs_commitment};
use super::plant::{min_running_mw, operate, ramp_range_mw};
use crate::case::{Case, Range};
use crate::dispatch::Stop;
use crate::physics::{River, Schedule, root};

/// How closely the plants meet the net load.
const PRECISION_MW: f64 = 1e-7;

pub struct Rule<'a> {
    river: River<'a>,
    batteries: Batteries<'a>,
    stop: &'a Stop,
}

/// The plants in one step. Each try leaves its flows in the schedule.
struct Sharing<'a> {
    river: &'a River<'a>,
    schedule: &'a mut Schedule,
    step: usize,
    guards: &'a [Guard],
    /// The plants with a minimum running power that are asked to be off.
    stopped: Vec<bool>,
    /// By plant, for those that need one. Empty if none does.
    commitments: Vec<Option<Commitment>>,
}

impl<'a> Rule<'a> {
    pub fn new(case: &'a Case, stop: &'a Stop) -> Self {
        Self { river: River::new(case), batteries: Batteries::new(case), stop }
    }

    pub fn make_step(&self, schedule: &mut Schedule, step: usize, guards: &[Guard]) {
        let case = self.river.case;
        let (load_mw, solar_mw) = (case.load_mw.as_ref().map_or(0.0, |load_mw| load_mw[step]), case.solar_mw[step]);
        let export_mw = load_mw.min(case.max_export_mw);
        let offer = self.batteries.offer(schedule, step);
        let wanted_mw = export_mw - solar_mw - offer.preferred_mw();
        let stopped = vec![false; case.plants.len()];
        for (waterway, flow_m3s) in case.waterways.iter().zip(&mut schedule.waterways) {
            flow_m3s[step] = waterway.flow_m3s[step].min;
        }
        let commitments = first_commitments(case, schedule, step, guards, wanted_mw);
        let mut sharing = Sharing { river: &self.river, schedule, step, guards, stopped, commitments };
        sharing.commit_machines(wanted_mw, export_mw - offer.least_mw(), self.stop);
        let hydro_mw = sharing.commit(wanted_mw, export_mw - offer.least_mw());
        let batteries_mw = offer.take(schedule, step, export_mw - solar_mw - hydro_mw);
        let surplus_mw = hydro_mw + solar_mw + batteries_mw - export_mw;
        schedule.curtailed_mw[step] = surplus_mw.clamp(0.0, solar_mw);
        schedule.unserved_mw[step] = load_mw - export_mw + (-surplus_mw).max(0.0);
    }
}

/// Enough machines at each plant for its share by rating.
fn first_commitments(
    case: &Case,
    schedule: &Schedule,
    step: usize,
    guards: &[Guard],
    wanted_mw: f64,
) -> Vec<Option<Commitment>> {
    if !case.plants.iter().any(|plant| needs_commitment(plant, step)) {
        return Vec::new();
    }
    let fraction = wanted_mw / case.plants.iter().map(|plant| plant.rating.max_power_mw).sum::<f64>().max(PRECISION_MW);
    let plants = case.plants.iter().zip(&schedule.plants).zip(guards);
    let commitments = plants.map(|((plant, row), guard)| {
        let ramp_mw = ramp_range_mw(case, plant, step, plant.power_before_mw(row, step));
        let share_mw = guard.power_mw.clamp(ramp_mw.clamp(fraction * plant.rating.max_power_mw));
        needs_commitment(plant, step).then(|| Commitment::new(case, plant, row, step, share_mw))
    });
    commitments.collect()
}

fn is_over(hydro_mw: f64, limit_mw: f64) -> bool {
    hydro_mw > limit_mw + PRECISION_MW
}

impl Sharing<'_> {
    /// While the plants give too much, one after another goes down a stage, as long as the others make up for it or the
    /// bus cannot take what they give, `most_mw`. While they then give too little, one after another goes up a stage.
    fn commit_machines(&mut self, wanted_mw: f64, most_mw: f64, stop: &Stop) {
        if self.commitments.is_empty() {
            return;
        }
        let mut hydro_mw = self.share(wanted_mw);
        for is_going_up in [false, true] {
            let is_missed = |mw: f64| if is_going_up { is_over(wanted_mw, mw) } else { is_over(mw, wanted_mw) };
            let mut turns: VecDeque<usize> = (0..self.commitments.len()).collect();
            while let Some(index) = turns.pop_front().filter(|_| is_missed(hydro_mw) && !stop.is_due()) {
                if !self.shift(index, is_going_up) {
                    continue;
                }
                let next_mw = self.share(wanted_mw);
                let is_better = if is_going_up {
                    is_over(next_mw, hydro_mw) && !is_over(next_mw, most_mw)
                } else {
                    !is_over(wanted_mw, next_mw) || is_over(hydro_mw, most_mw)
                };
                if is_better {
                    hydro_mw = next_mw;
                    turns.push_back(index);
                } else {
                    self.shift(index, !is_going_up);
                }
            }
        }
    }

    /// Whether the plant had a stage to go to.
    fn shift(&mut self, index: usize, is_going_up: bool) -> bool {
        match &mut self.commitments[index] {
            Some(commitment) if is_going_up && !commitment.is_at_the_top() => commitment.stage += 1,
            Some(commitment) if !is_going_up && commitment.stage > 0 => commitment.stage -= 1,
            _ => return false,
        }
        true
    }

    /// Every plant runs, unless the minimum running powers add up to too much. Then plants stop, the one with the
    /// highest minimum for its rating first, as long as the others make up for them. If the bus still cannot take what
    /// is left, `most_mw`, more stop whatever it costs, and those that then fit start again.
    fn commit(&mut self, wanted_mw: f64, most_mw: f64) -> f64 {
        let mut hydro_mw = self.share(wanted_mw);
        if !is_over(hydro_mw, wanted_mw) {
            return hydro_mw;
        }
        let (plants, step) = (&self.river.case.plants, self.step);
        let stiffness = |index: usize| min_running_mw(&plants[index], step) / plants[index].rating.max_power_mw;
        let mut order: Vec<usize> = (0..plants.len()).filter(|&index| stiffness(index) > 0.0).collect();
        order.sort_by(|&a, &b| stiffness(b).total_cmp(&stiffness(a)));
        for &index in &order {
            if is_over(hydro_mw, wanted_mw) && !self.stopped[index] {
                hydro_mw = self.switch(index, wanted_mw, |mw| !is_over(wanted_mw, mw));
            }
        }
        for &index in &order {
            if is_over(hydro_mw, most_mw) && !self.stopped[index] {
                hydro_mw = self.switch(index, wanted_mw, |_| true);
            }
        }
        for &index in order.iter().rev() {
            if is_over(wanted_mw, hydro_mw) && self.stopped[index] {
                hydro_mw = self.switch(index, wanted_mw, |mw| !is_over(mw, most_mw));
            }
        }
        hydro_mw
    }

    /// Stops or starts a plant, unless the power that all then give is not `acceptable`. Returns what they give.
    fn switch(&mut self, index: usize, wanted_mw: f64, acceptable: impl Fn(f64) -> bool) -> f64 {
        let before = self.stopped.clone();
        self.stopped[index] = !before[index];
        let hydro_mw = self.share(wanted_mw);
        if acceptable(hydro_mw) {
            return hydro_mw;
        }
        self.stopped = before;
        self.share(wanted_mw)
    }

    /// Comes as near to `wanted_mw` as the plants can, and returns what they give.
    fn share(&mut self, wanted_mw: f64) -> f64 {
        let plants = &self.river.case.plants;
        let turbines = plants.iter().zip(self.guards).filter(|(plant, _)| plant.rating.max_power_mw > 0.0);
        let flat_out =
            turbines.map(|(plant, guard)| guard.power_mw.max / plant.rating.max_power_mw).fold(1.0, f64::max);
        loop {
            let fraction = root(Range::new(0.0, flat_out), PRECISION_MW, |fraction| self.run_at(fraction) - wanted_mw);
            let hydro_mw = self.run_at(fraction);
            // Short of flat out, only a jump leaves a gap: a plant that starts once enough water comes from upstream.
            if hydro_mw >= wanted_mw - PRECISION_MW || fraction == flat_out || !self.stop_the_starved() {
                return hydro_mw;
            }
        }
    }

    /// Whether a plant was found that is off although it was asked to run.
    fn stop_the_starved(&mut self) -> bool {
        let mut found = false;
        for (index, (plant, row)) in self.river.case.plants.iter().zip(&self.schedule.plants).enumerate() {
            if min_running_mw(plant, self.step) > 0.0 && row.power_mw[self.step] <= 0.0 && !self.stopped[index] {
                (self.stopped[index], found) = (true, true);
            }
        }
        found
    }

    /// Asks every plant for a fraction of its rating, and returns what they give together.
    fn run_at(&mut self, fraction: f64) -> f64 {
        let (case, step) = (self.river.case, self.step);
        self.river.settle(self.schedule, step, |schedule| {
            for &index in &case.upstream_first {
                let plant = &case.plants[index];
                let share_mw = (fraction * plant.rating.max_power_mw).max(min_running_mw(plant, step));
                let asked_mw = if self.stopped[index] { 0.0 } else { share_mw };
                let bounds = (self.guards[index], self.commitments.get(index).and_then(Option::as_ref));
                operate(self.river, schedule, (index, step), bounds, asked_mw);
            }
        });
        self.schedule.hydro_mw(step)
    }
}
