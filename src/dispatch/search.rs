//! The search for a physical schedule: refinement, and branch-and-bound on its tangents for the discrete choices.

use super::Extras;
use super::model::{Choices, Decided, Goal, PowerLaw, Spec, commitment_count, keeping_clear_commitments};
use super::reach::Reach;
use super::refine::Refinement;
use super::standing::{Standing, value_worth_having};
use super::track::{Bench, Track};
use super::trust::TrustRegion;
use crate::case::Case;
use crate::lp::{Halt, MipEffort};
use crate::physics::{Schedule, replay};

/// How often the discrete choices are made anew, each time on the tangents of the schedule before.
const MOST_ROUNDS: usize = 3;
/// With more on/off decisions than this, those on which the relaxation is clear are kept, if that leads to a schedule.
const MANY_COMMITMENTS: usize = 400;

pub fn mip_effort(case: &Case) -> MipEffort {
    MipEffort { gap: 0.1 * value_worth_having(case), nodes: 200 }
}

impl<'a> Refinement<'a> {
    pub fn new(case: &Case, reach: &'a Reach, goal: Goal, extras: Extras, track: Track, start: Schedule) -> Self {
        let (point, choices) = (replay(case, start), Choices::none(case));
        Self { reach, goal, extras, track, point, choices, best: None, was_cut_short: false }
    }

    /// Tries the cheapest way first, and the next only while there is no schedule.
    pub fn search(&mut self, bench: &mut Bench) {
        let commitments = commitment_count(bench.case);
        if commitments == 0 {
            self.was_cut_short |= self.descend(bench) == Err(Halt::Interrupted);
        }
        for scope in [Scope::UnclearCommitments, Scope::Commitments, Scope::CommitmentsAndBranches] {
            let may_help = match scope {
                Scope::UnclearCommitments => commitments > MANY_COMMITMENTS,
                Scope::Commitments => commitments > 0,
                Scope::CommitmentsAndBranches => self.choices.imposes_branches(),
            };
            if may_help && self.best.is_none() {
                self.was_cut_short |= self.choose_and_descend(bench, scope) == Err(Halt::Interrupted);
            }
        }
    }

    fn choose_and_descend(&mut self, bench: &mut Bench, scope: Scope) -> Result<(), Halt> {
        let case = bench.case;
        let gap = mip_effort(case).gap;
        for round in 0..MOST_ROUNDS {
            let before = (self.choices.clone(), self.best.as_ref().map(|best| best.standing));
            let promised = self.choose(bench, scope)?;
            if round > 0 && self.choices == before.0 {
                break;
            }
            self.descend(bench)?;
            let Some(best) = &self.best else { continue };
            // Another round needs other tangents to choose otherwise, and is dear where every spillway is in play.
            let is_as = |other: Standing| best.standing.is_within(&other, gap, case.objective);
            if is_as(promised) || before.1.is_some_and(is_as) || scope == Scope::CommitmentsAndBranches {
                break;
            }
        }
        Ok(())
    }

    /// Makes the choices by branch-and-bound, moves to its solution, and returns what that promises.
    fn choose(&mut self, bench: &mut Bench, scope: Scope) -> Result<Standing, Halt> {
        let case = bench.case;
        let narrowed =
            (scope == Scope::UnclearCommitments).then(|| keeping_clear_commitments(case, self.reach, &self.point));
        let branches_too = scope == Scope::CommitmentsAndBranches;
        let region = TrustRegion::wide(case);
        let spec = Spec {
            reach: narrowed.as_ref().unwrap_or(self.reach),
            power: PowerLaw::Tangent(&self.point, &region),
            goal: self.goal,
            commitment: Decided::BySolver,
            branches: if branches_too { Decided::BySolver } else { Decided::Already(&self.choices) },
        };
        let solved = self.track.solve_integer(bench, spec, mip_effort(case))?;
        self.was_cut_short |= solved.optimum.was_cut_short;
        self.choices.on = solved.model.commitment(&solved.optimum);
        if branches_too {
            self.choices.adopt_branches(case, &solved);
        }
        let planned = solved.model.schedule(case, &solved.optimum);
        let promised = Standing::of(case, &solved, &planned);
        self.point = replay(case, planned);
        Ok(promised)
    }
}

/// What a branch-and-bound decides.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    UnclearCommitments,
    Commitments,
    CommitmentsAndBranches,
}
