//! The programs with an envelope: the paper's LP, and those that prove something about every physical schedule.

use super::model::{Decided, Goal, PowerLaw, Spec, commitment_count};
use super::reach::Reach;
use super::search::mip_effort;
use super::standing::value_worth_having;
use super::track::{Bench, Solved, Track};
use crate::case::{Case, Envelope, Method, Objective};
use crate::lp::Halt;
use crate::physics::Score;

fn spec<'a>(reach: &'a Reach, power: PowerLaw<'a>, goal: Goal, decided: Decided<'a>) -> Spec<'a> {
    Spec { reach, power, goal, commitment: decided, branches: decided }
}

/// LP (25). As an answer in its own right it decides which plants run; as a start for the exact search it need not.
pub fn solve_paper(bench: &mut Bench, track: &mut Track, reachable: &Reach) -> Result<Solved, Halt> {
    let case = bench.case;
    let whole_range = (case.options.envelope == Envelope::Limits).then(|| Reach::of_limits(case));
    let spec = spec(whole_range.as_ref().unwrap_or(reachable), PowerLaw::PaperEnvelope, Goal::Best, Decided::Not);
    if case.options.method == Method::Relaxed && commitment_count(case) > 0 {
        track.solve_integer(bench, Spec { commitment: Decided::BySolver, ..spec }, mip_effort(case))
    } else {
        track.solve(bench, spec)
    }
}

/// Whether every physical schedule satisfies the paper's LP.
pub fn paper_is_valid(case: &Case) -> bool {
    case.plants.iter().all(|plant| plant.efficiency.is_constant())
}

pub fn solve_valid(bench: &mut Bench, track: &mut Track, reachable: &Reach) -> Result<Solved, Halt> {
    track.solve(bench, spec(reachable, PowerLaw::ValidEnvelope, Goal::Best, Decided::Not))
}

/// Whether the valid relaxation, with its discrete rules imposed, is proven to have no solution.
pub fn rules_out_every_schedule(bench: &mut Bench, reachable: &Reach) -> bool {
    let spec = spec(reachable, PowerLaw::ValidEnvelope, Goal::Any, Decided::BySolver);
    matches!(Track::default().solve_integer(bench, spec, mip_effort(bench.case)), Err(Halt::Infeasible))
}

/// A value that no physical schedule beats while doing as well as `score` on the earlier priorities.
pub fn bound(bench: &mut Bench, mut track: Track, score: Score) -> Option<f64> {
    let case = bench.case;
    let spill_budget_hm3 =
        if case.objective == Objective::Revenue { f64::INFINITY } else { score.spill_hm3 + Score::TIE_HM3 };
    let reach = Reach::of_physical_schedules(case, spill_budget_hm3);
    let solved = track.solve(bench, spec(&reach, PowerLaw::ValidEnvelope, Goal::Bound(score), Decided::Not)).ok()?;
    let bound = -solved.optimum.proven_least_cost(&solved.model.lp);
    // An exact schedule uses its tolerances and the bound does not, so it can be a hair above. More is no proof.
    let is_refuted = case.options.method == Method::Exact
        && score.value > bound + 0.1 * value_worth_having(case) + 1e-9 * bound.abs();
    (bound.is_finite() && !is_refuted).then_some(bound.max(score.value))
}
