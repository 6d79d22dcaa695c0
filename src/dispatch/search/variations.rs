//! A search in the physics itself. The curves are true only near their point, and know nothing of how a machine can waste
//! water, so on a knife's edge they may rule out the very choices that work. Where a request is small enough to try
//! every step several times over, its choices are varied at random and each variation is refined.

use fastrand::Rng;

use super::{Progress, Search};
use crate::case::{Case, Plant};
use crate::dispatch::model::{Choices, Decisions, zone_key};
use crate::dispatch::programs::Context;
use crate::dispatch::refine::TrustRegion;
use crate::lp::{Halt, Key};
use crate::physics::{Schedule, replay};

const VARIATIONS_A_MACHINE_STEP: usize = 12;

impl Search<'_> {
    /// Ends at the first gain.
    pub(super) fn vary(&mut self, context: &mut Context) -> Result<Progress, Halt> {
        let (case, work_before) = (context.case, context.lp_solver.work());
        let count =
            VARIATIONS_A_MACHINE_STEP * case.steps * case.plants.iter().map(Plant::machines_with_pump).sum::<usize>();
        let (work, share_needed) = if self.first_short().is_duty() {
            (self.budget.for_duties(0.1), 0.1)
        } else {
            (0.5 * self.budget.for_value(work_before), 0.7)
        };
        if share_needed * count as f64 * self.rounds.refinement_work > work {
            return Ok(Progress::None);
        }
        while self.rounds.variations < count as u64 && context.lp_solver.work() < work_before + work {
            self.rounds.variations += 1;
            let Some(best) = &self.incumbent else { break };
            let Some(mut decisions) = best.decisions.clone() else { break };
            let (before, mut dice) = (best.merit, Rng::with_seed(self.rounds.variations));
            self.point = varied(case, best.schedule.clone(), (&mut decisions, &self.rounds.rules), &mut dice);
            self.refine(context, (self.goal(), Choices::Made(&decisions)), TrustRegion::wide(case), 0)?;
            if self.has_gained_on(case, &before) {
                self.rounds.variations /= 2;
                if before.shortfalls.first_short().is_duty() {
                    self.budget.renew_for_value(context);
                }
                break;
            }
        }
        Ok(Progress::None)
    }
}

/// Gives one to three machines another zone and flow, in one step or in a few in a row, and perhaps a rule another way.
fn varied(
    case: &Case,
    mut schedule: Schedule,
    (decisions, rules): (&mut Decisions, &[(Key, usize)]),
    dice: &mut Rng,
) -> Schedule {
    let troubled: Vec<usize> = (0..case.steps).filter(|&step| is_wanting(case, &schedule, step)).collect();
    let first = dice.choice(troubled).filter(|_| dice.bool()).unwrap_or_else(|| dice.usize(..case.steps));
    let steps = first..case.steps.min(first + if dice.bool() { 1 } else { dice.usize(1..=4) });
    for _ in 0..dice.usize(1..=3) {
        let index = dice.usize(..case.plants.len());
        let (plant, row) = (&case.plants[index], &mut schedule.plants[index]);
        let number = dice.usize(..plant.machines_with_pump());
        let pump = plant.pump.as_ref().filter(|_| number == plant.machines.len());
        let zones = 1 + pump.map_or_else(|| plant.machines[number].forbidden_mw.len(), |pump| pump.forbidden_mw.len());
        let label = dice.u16(..=zones as u16);
        // Chance is no reason to leave a plan that was issued.
        let planned = |step: usize| plant.machines.get(number).and_then(|it| it.limits[step].planned_running);
        for step in steps.clone().filter(|&step| planned(step).is_none_or(|runs| runs == (label > 0))) {
            decisions.insert(zone_key(case, index, number, step), label);
            let share = if label == 0 { 0.0 } else { (f64::from(label - 1) + dice.f64()) / zones as f64 };
            if pump.is_some() {
                row.pump_m3s[step] = share * case.most_pumped_m3s(index, step);
            } else {
                let flows_m3s =
                    row.units.get_mut(number).map_or(&mut row.discharge_m3s, |unit| &mut unit.discharge_m3s);
                flows_m3s[step] = share * plant.machines[number].limits[step].max_discharge_m3s;
            }
            // A plant pumps or generates.
            let others =
                if pump.is_some() { 0..plant.machines.len() } else { plant.machines.len()..plant.machines_with_pump() };
            others.filter(|_| label > 0).for_each(|other| decisions.insert(zone_key(case, index, other, step), 0));
        }
    }
    for &(key, count) in rules.iter().filter(|(key, _)| key.slot.step.is_some_and(|step| steps.contains(&step))) {
        if dice.u8(..4) == 0 {
            decisions.insert(key, dice.u16(..count as u16));
        }
    }
    // The levels stay the incumbent's, as the refinement will bring the water back into balance.
    let mut point = replay(case, schedule.clone());
    for (row, before) in point.plants.iter_mut().zip(schedule.plants) {
        (row.volume_hm3, row.head_m) = (before.volume_hm3, before.head_m);
    }
    point
}

fn is_wanting(case: &Case, schedule: &Schedule, step: usize) -> bool {
    let reserve = schedule.reserve_shortfall(case, step);
    schedule.missing_mw(case, step).abs() + reserve.up_mw + reserve.down_mw + schedule.curtailed_mw[step]
        > crate::physics::TOLERANCE
}
