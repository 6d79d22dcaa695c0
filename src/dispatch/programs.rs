//! A sequence of similar programs, each solved from the warm start that the one before left.

use super::Stop;
use super::model::{Choices, Model, Priority, Spec, has_machine_choices};
use super::tuning::{FIRST_PRECISION, has_many_machines, suits_interior_point, value_worth_having};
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
    /// A sequence that follows this one, from the basis of a more similar one if there is any.
    pub fn followed_from(&self, similar: Option<Self>) -> Self {
        match similar.filter(|similar| similar.warm_start.has_basis()) {
            Some(similar) => Self { warm_start: similar.warm_start, ..*self },
            None => self.clone(),
        }
    }

    fn algorithm(&self, case: &Case, spec: &Spec) -> Algorithm {
        let has_curves = matches!(spec.choices, Choices::ToMake) && has_machine_choices(case);
        let is_interior = if has_curves {
            // A dive is many small changes, and needs a vertex to tell which choices are clear. Windows need none.
            has_many_machines(case)
        } else {
            // The hulls of many machines make an envelope several times as large as the tangents.
            suits_interior_point(case) || (spec.point().is_none() && has_many_machines(case))
        };
        if !is_interior {
            return Algorithm::Simplex;
        }
        let (worth, Precision { tolerance, distance }) = (value_worth_having(case).max(1e-3), self.precision);
        // Curves have few rows in common with the program before, and their solution is only a guide.
        let distance = (self.has_solved && !has_curves).then_some(distance * worth);
        let tolerance = if has_curves { FIRST_PRECISION.tolerance } else { tolerance };
        Algorithm::InteriorPoint { tolerance: tolerance * worth, distance }
    }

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
            let mut model = Model::build(case, spec, first_open, context.stop)?;
            model.lp.algorithm = self.algorithm(case, &spec);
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
