//! A sequence of similar programs, each solved from the warm start that the one before left.

use super::Stop;
use super::model::{Choices, Model, Priority, Spec, has_machine_choices};
use super::tuning::{FIRST_PRECISION, suits_interior_point, value_worth_having};
use crate::case::Case;
use crate::lp::{Algorithm, Halt, Highs, Optimum, WarmStart};

/// What every solve of one case needs.
pub struct Context<'a> {
    pub case: &'a Case,
    pub highs: &'a mut Highs,
    pub stop: &'a Stop,
}

impl Context<'_> {
    /// The same solver and stop, for a variant of the case.
    pub fn with_case<'b>(&'b mut self, case: &'b Case) -> Context<'b> {
        Context { case, highs: self.highs, stop: self.stop }
    }
}

#[derive(Clone, Default)]
pub struct Programs {
    warm_start: WarmStart,
    /// The first priority that the last program could not meet in full.
    first_short: Priority,
    has_solved: bool,
    pub precision: Precision,
}

/// For the interior-point method, in multiples of the value worth having.
#[derive(Clone, Copy)]
pub struct Precision {
    /// How near to the optimum it must come.
    pub tolerance: f64,
    /// How far from the last optimum it starts.
    pub distance: f64,
}

impl Default for Precision {
    fn default() -> Self {
        FIRST_PRECISION
    }
}

pub struct Solved {
    pub model: Model,
    pub optimum: Optimum,
}

impl Programs {
    /// With every choice as the spec has it. `prepare` may add to the model.
    pub fn solve(&mut self, context: &mut Context, spec: Spec, prepare: impl Fn(&mut Model)) -> Result<Solved, Halt> {
        self.solve_by(context, spec, |context, model, warm_start| {
            prepare(model);
            context.highs.solve(&model.lp, warm_start, context.stop)
        })
    }

    /// Bets that the priorities met last time can be met again, which makes a smaller program and a single run.
    pub fn solve_by(
        &mut self,
        context: &mut Context,
        spec: Spec,
        mut solve: impl FnMut(&mut Context, &mut Model, &mut WarmStart) -> Result<Optimum, Halt>,
    ) -> Result<Solved, Halt> {
        let (case, mut first_open) = (context.case, self.first_short);
        loop {
            if context.stop.is_due() {
                return Err(Halt::Interrupted);
            }
            let mut model = Model::build(case, spec, first_open);
            // A dive among machines is many small changes, and needs a vertex to tell which choices are clear.
            if suits_interior_point(case) && !(matches!(spec.choices, Choices::ToMake) && has_machine_choices(case)) {
                let (worth, Precision { tolerance, distance }) = (value_worth_having(case).max(1e-3), self.precision);
                let distance = self.has_solved.then_some(distance * worth);
                model.lp.algorithm = Algorithm::InteriorPoint { tolerance: tolerance * worth, distance };
            }
            let result = solve(context, &mut model, &mut self.warm_start);
            tracing::trace!(?first_open, result = ?result.as_ref().map(|it| it.value(&model.value)), "program");
            match result {
                Ok(optimum) => {
                    self.first_short = Priority::ALL[optimum.priorities_met];
                    self.has_solved = true;
                    return Ok(Solved { model, optimum });
                }
                // Most often it is only waste that cannot be avoided.
                Err(Halt::Infeasible | Halt::Inconclusive(_)) if first_open > Priority::Physics => {
                    first_open = match first_open {
                        Priority::Value | Priority::Pumping if spec.ranks(case, Priority::Spill) => Priority::Spill,
                        _ => Priority::Physics,
                    };
                }
                Err(halt) => return Err(halt),
            }
        }
    }
}
