//! Which side of each either-or rule the next program holds.

use super::model::{Choices, Either, Rule};
use super::track::Solved;
use crate::case::{Case, Spillway};
use crate::lp::Optimum;
use crate::physics::Schedule;

/// Less than this is the solver's rounding.
const NO_FLOW_M3S: f64 = 1e-5;

/// What a revision did, the gravest last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Revision {
    Nothing,
    /// A branch that was in the way gave place to another that holds just as well.
    Explored,
    /// A rule was broken.
    Mended,
}

impl Choices {
    /// Leaves a unit's rule open while it holds by itself, and imposes it in every step once it breaks in one. Where
    /// two branches meet, moves to the other if `explore` and the present one binds.
    pub fn revise(&mut self, case: &Case, solved: &Solved, schedule: &Schedule, explore: bool) -> Revision {
        let optimum = &solved.optimum;
        let is_broken = |either: &Either| !either.nearest_branch(optimum, None).1;
        let spills_early = |either: &Either| matches!(either.rule, Rule::Overflow { .. }) && is_broken(either);
        let mut mended = solved.model.eithers.iter().any(spills_early).then(|| when_held_until_full(case, schedule));
        let mut revision = Revision::Nothing;
        for eithers in solved.model.eithers.chunk_by(|a, b| a.rule == b.rule) {
            let branches = &mut self.branches[eithers[0].rule.unit(case)];
            if eithers.iter().any(is_broken) {
                revision = Revision::Mended;
            } else if branches.is_empty() {
                continue;
            }
            if let (Rule::Overflow { plant }, Some(mended)) = (eithers[0].rule, &mut mended) {
                let was_tried = *branches == mended[plant];
                *branches = std::mem::take(&mut mended[plant]);
                // The spill is needed where it is, so the reservoir has to be full by then.
                for either in eithers.iter().filter(|either| was_tried && is_broken(either)) {
                    branches[either.step] = either.nearest_branch(optimum, Some(branches[either.step])).0;
                }
                continue;
            }
            let before = std::mem::replace(branches, vec![0; case.steps]);
            for either in eithers {
                let (branch, explores) = next_branch(either, optimum, before.get(either.step).copied(), explore);
                branches[either.step] = branch;
                revision = revision.max(if explores { Revision::Explored } else { Revision::Nothing });
            }
        }
        revision
    }

    /// Takes every branch from the solution of a program that decided them.
    pub fn adopt_branches(&mut self, case: &Case, solved: &Solved) {
        self.branches.fill(vec![0; case.steps]);
        for either in &solved.model.eithers {
            self.branches[either.rule.unit(case)][either.step] = either.nearest_branch(&solved.optimum, None).0;
        }
    }

    pub fn imposes_branches(&self) -> bool {
        self.branches.iter().any(|branches| !branches.is_empty())
    }
}

/// The branch to hold next, and whether it replaces one that held.
fn next_branch(either: &Either, optimum: &Optimum, chosen: Option<usize>, explore: bool) -> (usize, bool) {
    let held = chosen.filter(|&branch| either.holds(optimum, branch));
    let (other, other_holds) = either.nearest_branch(optimum, held);
    let explores = held.is_some() && explore && other_holds && either.binds(optimum);
    (held.filter(|_| !explores).unwrap_or(other), explores)
}

/// Each spillway's branches if every plant kept its discharge, and every overflow spillway waited until it is full.
fn when_held_until_full(case: &Case, schedule: &Schedule) -> Vec<Vec<usize>> {
    let mut branches = vec![vec![Rule::CLOSED; case.steps]; case.plants.len()];
    let mut extra_arrival_m3s = vec![vec![0.0; case.steps]; case.plants.len()];
    for &index in case.upstream_first.iter().filter(|&&index| case.plants[index].spillway == Spillway::Overflow) {
        let (plant, row) = (&case.plants[index], &schedule.plants[index]);
        // In m³/s held for one step.
        let mut held = 0.0;
        for (step, limits) in plant.limits.iter().enumerate() {
            let needed_m3s = (limits.release_m3s.min - row.discharge_m3s[step]).max(0.0);
            held += extra_arrival_m3s[index][step] + row.spill_m3s[step] - needed_m3s;
            let over_m3s =
                (held - (limits.full_volume_hm3 - row.volume_hm3[step]).max(0.0) / case.hm3_per_m3s()).max(0.0);
            held -= over_m3s;
            if over_m3s > NO_FLOW_M3S {
                branches[index][step] = Rule::FULL;
            } else if needed_m3s > NO_FLOW_M3S {
                branches[index][step] = Rule::TOPPING_UP;
            }
            if let Some(route) = &plant.spill_route {
                for (lag, share) in route.delay.shares().filter(|(lag, _)| step + lag < case.steps) {
                    extra_arrival_m3s[route.to][step + lag] += share * (needed_m3s + over_m3s - row.spill_m3s[step]);
                }
            }
        }
    }
    branches
}
