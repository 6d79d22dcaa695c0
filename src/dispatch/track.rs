//! A line of similar programs, each solved from what the one before left.

use super::Stop;
use super::model::{Model, Priority, Spec};
use crate::case::Case;
use crate::lp::{Basis, Halt, Highs, MipEffort, Optimum};

/// What every solve of one case needs.
pub struct Bench<'a> {
    pub case: &'a Case,
    pub highs: &'a mut Highs,
    pub stop: &'a Stop,
}

#[derive(Clone, Default)]
pub struct Track {
    basis: Basis,
    /// The first priority that the last program could not meet in full.
    first_short: Priority,
}

pub struct Solved {
    pub model: Model,
    pub optimum: Optimum,
}

impl Track {
    pub fn solve(&mut self, bench: &mut Bench, spec: Spec) -> Result<Solved, Halt> {
        let Self { basis, first_short } = self;
        solve_opening(bench.case, spec, first_short, |model| bench.highs.solve(&model.lp, basis, bench.stop))
    }

    pub fn solve_integer(&mut self, bench: &mut Bench, spec: Spec, effort: MipEffort) -> Result<Solved, Halt> {
        // What comes after a branch-and-bound needs time too.
        let stop = bench.stop.after_share(0.7);
        solve_opening(bench.case, spec, &mut self.first_short, |model| {
            bench.highs.solve_integer(&model.lp, effort, &stop)
        })
    }
}

/// Bets that the priorities met last time can be met again, which makes a smaller program and a single run.
fn solve_opening(
    case: &Case,
    spec: Spec,
    first_short: &mut Priority,
    mut solve: impl FnMut(&Model) -> Result<Optimum, Halt>,
) -> Result<Solved, Halt> {
    let mut attempt = |first_open| {
        let model = Model::build(case, spec, first_open);
        solve(&model).map(|optimum| Solved { model, optimum })
    };
    let solved = match attempt(*first_short) {
        Err(Halt::Infeasible | Halt::Inconclusive(_)) if *first_short > Priority::Physics => attempt(Priority::Physics),
        result => result,
    }?;
    *first_short = Priority::ALL[solved.optimum.priorities_met];
    Ok(solved)
}
