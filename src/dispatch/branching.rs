//! Which side of each either-or rule the next program holds.

use super::model::{Choices, Rule};
use super::track::Solved;
use crate::case::Case;
use crate::physics::{Schedule, TOLERANCE, TOLERANCE_HM3};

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
        let mut revision = Revision::Nothing;
        for eithers in solved.model.eithers.chunk_by(|a, b| a.rule == b.rule) {
            let (rule, optimum) = (eithers[0].rule, &solved.optimum);
            let branches = &mut self.branches[rule.unit(case)];
            let is_broken = eithers.iter().any(|either| !either.nearest_branch(optimum, None).1);
            if is_broken {
                revision = Revision::Mended;
            }
            if let (true, Rule::Overflow { plant }) = (is_broken, rule) {
                *branches = when_held_until_full(case, plant, schedule);
            } else if is_broken || !branches.is_empty() {
                let before = std::mem::replace(branches, vec![0; case.steps]);
                for either in eithers {
                    let kept = before.get(either.step).copied().filter(|&branch| either.holds(optimum, branch));
                    let (other, other_holds) = either.nearest_branch(optimum, kept);
                    let explores = kept.is_some() && explore && other_holds && either.binds(optimum);
                    if explores {
                        revision = revision.max(Revision::Explored);
                    }
                    branches[either.step] = kept.filter(|_| !explores).unwrap_or(other);
                }
            }
        }
        revision
    }

    /// Takes every branch from the solution of a program that decided them.
    pub fn adopt_branches(&mut self, case: &Case, solved: &Solved) {
        self.branches.iter_mut().for_each(|branches| *branches = vec![0; case.steps]);
        for either in &solved.model.eithers {
            self.branches[either.rule.unit(case)][either.step] = either.nearest_branch(&solved.optimum, None).0;
        }
    }

    pub fn imposes_branches(&self) -> bool {
        self.branches.iter().any(|branches| !branches.is_empty())
    }
}

/// The spillway's branches if the plant kept its discharge, and held back its early spill until it is full.
fn when_held_until_full(case: &Case, plant: usize, schedule: &Schedule) -> Vec<usize> {
    let row = &schedule.plants[plant];
    let mut held_hm3 = 0.0;
    let branch = |(step, limits): (usize, &crate::case::Limits)| {
        let needed_m3s = (limits.release_m3s.min - row.discharge_m3s[step]).max(0.0);
        held_hm3 += case.hm3_per_m3s() * (row.spill_m3s[step] - needed_m3s);
        let room_hm3 = (limits.full_volume_hm3 - row.volume_hm3[step]).max(0.0);
        if held_hm3 > room_hm3 + 1e-3 * TOLERANCE_HM3 {
            held_hm3 = room_hm3;
            Rule::FULL
        } else if needed_m3s > 1e-3 * TOLERANCE {
            Rule::TOPPING_UP
        } else {
            Rule::CLOSED
        }
    };
    case.plants[plant].limits.iter().enumerate().map(branch).collect()
}
