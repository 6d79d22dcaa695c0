//! Other places to start from, for the problem is not convex.

use std::sync::Arc;
use std::time::Duration;

use super::heuristics::Heuristic;
use super::rounds::Rounds;
use super::{Incumbent, Progress, Search};
use crate::case::{Case, Objective, Plant, Spillway, WaterValue};
use crate::dispatch::budget::Budget;
use crate::dispatch::decide::{Approach, Guess, decide};
use crate::dispatch::model::{Choices, Goal, PowerLaw, Spec};
use crate::dispatch::programs::{Context, Programs};
use crate::dispatch::refine::TrustRegion;
use crate::dispatch::steadiness::Steadiness;
use crate::dispatch::tuning::{CHOICE_GAP, value_worth_having};
use crate::dispatch::{Stop, proportional};
use crate::lp::Halt;
use crate::physics::{PlantSchedule, Schedule, TOLERANCE, first_violations, replay};

const MOST_STARTS_ELSEWHERE: u64 = 12;
/// How long the rule may take once the time limit has come.
const GRACE: Duration = Duration::from_millis(300);

pub(super) fn first_point(case: &Case, relaxation: Option<Schedule>) -> Schedule {
    relaxation.map_or_else(|| at_the_initial_levels(case, Schedule::idle(case)), |schedule| replay(case, schedule))
}

/// Flows that nothing balances would let the reservoirs run dry or rise without end.
fn at_the_initial_levels(case: &Case, flows: Schedule) -> Schedule {
    let mut schedule = replay(case, flows);
    for (plant, row) in case.plants.iter().zip(&mut schedule.plants) {
        row.volume_hm3.fill(plant.initial_volume_hm3);
        row.head_m.fill(plant.head_curve.at(plant.initial_volume_hm3));
    }
    schedule
}

/// The same case with the stored energy as its value. Money may leave the water worth nothing, and then gives the
/// choices no reason to keep it for a duty that is to come.
pub(super) fn thrifty(case: &Case) -> Case {
    let mut thrifty = Case { objective: Objective::MaxEnergy, cuts: Arc::new([]), ..case.clone() };
    thrifty.plants.iter_mut().for_each(|plant| plant.water_value = WaterValue::flat(plant.worth_mwh_per_hm3));
    thrifty
}

impl Search<'_> {
    /// A search of its own, from a point, which knows of no schedule yet.
    pub(super) fn aside(&self, point: Schedule, budget: Budget) -> Self {
        Self {
            incumbent: None,
            reaches: self.reaches.clone(),
            programs: self.programs.clone(),
            point,
            rounds: Rounds::default(),
            dead_ends: Vec::new(),
            troubled_steps: Vec::new(),
            least: None,
            budget,
            ..*self
        }
    }

    pub(super) fn follow_the_rule(&mut self, case: &Case, stop: &Stop) -> Progress {
        let ruled = proportional::in_haste(case, stop).map(|schedule| Incumbent::new(case, schedule, None));
        let (best, gap) = (self.incumbent.as_ref().map(|best| best.merit), CHOICE_GAP * value_worth_having(case));
        if let Some(ruled) = ruled.filter(|it| best.is_none_or(|best| !it.merit.is_within(&best, gap, self.steadiness)))
        {
            self.offer(ruled);
        }
        Progress::None
    }

    /// So a search that is cut short has a schedule, however early that was.
    pub(super) fn fall_back_on_the_rule(&mut self, context: &Context) {
        self.follow_the_rule(context.case, &context.stop.extended(GRACE));
    }

    pub(super) fn save_water(&mut self, context: &mut Context) -> Result<Progress, Halt> {
        let (goal, region, thrifty) = (self.goal(), TrustRegion::wide(context.case), thrifty(context.case));
        let decided = self.decide_at_the_point(&mut context.with_case(&thrifty), goal, &region, Guess::Ignored, false);
        self.budget.renew_for_value(context);
        self.refine_from(context, goal, &decided?, region)?;
        Ok(Progress::None)
    }

    pub(super) fn decide_on_the_envelope(&mut self, context: &mut Context) -> Result<Progress, Halt> {
        let (power, goal) = (PowerLaw::PaperEnvelope, Goal::Best);
        let spec = Spec { reach: self.reachable, power, goal, choices: Choices::ToMake, steadiness: Steadiness::NONE };
        let mut budget = self.budget.for_value_alone();
        let decided = decide(context, (&mut Programs::default(), &mut budget), spec, Approach::default())?;
        self.refine_from(context, goal, &decided, TrustRegion::wide(context.case))?;
        Ok(Progress::None)
    }

    /// From seeded flows, so that one request still gives one schedule.
    pub(super) fn start_elsewhere(&mut self, context: &mut Context) -> Result<Progress, Halt> {
        if self.rounds.starts_elsewhere == MOST_STARTS_ELSEWHERE {
            return Ok(Progress::None);
        }
        self.rounds.starts_elsewhere += 1;
        let (case, mut dice) = (context.case, fastrand::Rng::with_seed(self.rounds.starts_elsewhere));
        let mut flows = Schedule::idle(case);
        for (plant, row) in case.plants.iter().zip(&mut flows.plants) {
            for (number, machine) in plant.machines.iter().enumerate() {
                let series = row.units.get_mut(number).map_or(&mut row.discharge_m3s, |unit| &mut unit.discharge_m3s);
                *series = machine.limits.iter().map(|limits| dice.f64() * limits.max_discharge_m3s).collect();
            }
        }
        self.point = replay(case, flows);
        let (goal, region) = (self.goal(), TrustRegion::wide(case));
        let budget = self.budget;
        self.budget = budget.for_value_alone();
        let result = self.decide_at_the_point(context, goal, &region, Guess::Tried, false);
        self.budget = budget;
        match result.and_then(|decided| self.refine_from(context, goal, &decided, region)) {
            Err(Halt::Interrupted) => Err(Halt::Interrupted),
            _ => Ok(Progress::Misled),
        }
    }

    /// Open gates raise the tailwater, which makes local optima of schedules that spill in great pulses. A search from a
    /// river whose gates wait until their reservoirs are full often ends better.
    pub(super) fn hold_the_gates(&mut self, context: &mut Context) -> Result<Progress, Halt> {
        let (case, Some(best)) = (context.case, &self.incumbent) else { return Ok(Progress::None) };
        let raises_tailwater = |plant: &Plant| plant.spillway == Spillway::Gated && !plant.tailwater.is_constant();
        let spills = |(plant, row): (&Plant, &PlantSchedule)| {
            raises_tailwater(plant) && row.spill_m3s.iter().any(|&m3s| m3s > TOLERANCE)
        };
        let is_dear = context.tuning.is_large(case) || context.tuning.has_many_machines(case);
        if is_dear || !case.plants.iter().zip(&best.schedule.plants).any(spills) {
            return Ok(Progress::None);
        }
        let mut held = case.clone();
        held.plants
            .iter_mut()
            .filter(|plant| raises_tailwater(plant))
            .for_each(|plant| plant.spillway = Spillway::Overflow);
        if first_violations(&held, &best.schedule, 1).is_empty() {
            return Ok(Progress::None);
        }
        // It has only to show whether another local optimum is better.
        let mut aside = self.aside(best.schedule.clone(), Budget::none());
        aside.go_through(&mut context.with_case(&held), &[Heuristic::Refine, Heuristic::Decide(Goal::Best)])?;
        // With the gates free again, it may go further.
        if aside.incumbent.is_some_and(|found| self.offer(Incumbent { decisions: None, is_converged: false, ..found }))
        {
            self.rounds.is_as_foreseen = false;
            return Ok(Progress::Gained);
        }
        Ok(Progress::None)
    }
}
