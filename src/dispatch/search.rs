//! The search for a physical schedule: refinement, and branch-and-bound on its tangents for the discrete choices.

use super::Extras;
use super::model::{Choices, Decided, Goal, PowerLaw, Spec, has_commitment};
use super::reach::Reach;
use super::refine::Refinement;
use super::standing::value_worth_having;
use super::track::{Bench, Track};
use super::trust::TrustRegion;
use crate::case::Case;
use crate::lp::{Halt, MipEffort};
use crate::physics::{Schedule, replay};

/// How often the discrete choices are made anew, each time on the tangents of the schedule before.
const MOST_ROUNDS: usize = 4;

pub fn mip_effort(case: &Case) -> MipEffort {
    MipEffort { gap: super::tune("GAP", 0.25) * value_worth_having(case), nodes: super::tune("NODES", 200.0) as i32 }
}

impl<'a> Refinement<'a> {
    pub fn new(case: &Case, reach: &'a Reach, goal: Goal, extras: Extras, track: Track, start: Schedule) -> Self {
        let (point, choices) = (replay(case, start), Choices::none(case));
        Self { reach, goal, extras, track, point, choices, best: None, was_cut_short: false }
    }

    pub fn search(&mut self, bench: &mut Bench) {
        let first =
            if has_commitment(bench.case) { self.choose_and_descend(bench, false) } else { self.descend(bench) };
        self.was_cut_short |= first == Err(Halt::Interrupted);
        if self.best.is_none() && self.choices.imposes_branches() {
            self.was_cut_short |= self.choose_and_descend(bench, true) == Err(Halt::Interrupted);
        }
    }

    fn choose_and_descend(&mut self, bench: &mut Bench, branches_too: bool) -> Result<(), Halt> {
        let case = bench.case;
        for round in 0..MOST_ROUNDS {
            let region = TrustRegion::wide(case);
            let spec = Spec {
                reach: self.reach,
                power: PowerLaw::Tangent(&self.point, &region),
                goal: self.goal,
                commitment: Decided::BySolver,
                branches: if branches_too { Decided::BySolver } else { Decided::Already(&self.choices) },
            };
            let solved = self.track.solve_integer(bench, spec, mip_effort(case))?;
            self.was_cut_short |= solved.optimum.was_cut_short;
            let before = self.choices.clone();
            self.choices.on = solved.model.commitment(&solved.optimum);
            if branches_too {
                self.choices.adopt_branches(case, &solved);
            }
            if round > 0 && self.choices == before {
                break;
            }
            self.point = replay(case, solved.model.schedule(case, &solved.optimum));
            let standing = |refinement: &Self| refinement.best.as_ref().map(|best| best.standing);
            let standing_before = standing(self);
            self.descend(bench)?;
            if standing_before.zip(standing(self)).is_some_and(|(before, now)| now.is_close_to(&before, case)) {
                break;
            }
        }
        Ok(())
    }
}
