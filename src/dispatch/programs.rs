//! A sequence of similar programs, each solved from the warm start that the one before left.

use super::Stop;
use super::model::{Choices, Model, Priority, Spec, has_machine_choices};
use super::tuning::{Tuning, value_worth_having};
use crate::case::Case;
use crate::lp::{Algorithm, Halt, LpSolver, Optimum, Start, WarmStart};

/// What every solve of one case needs.
pub struct Context<'a> {
    pub case: &'a Case,
    pub lp_solver: &'a mut LpSolver,
    pub stop: &'a Stop,
    pub tuning: &'a Tuning,
}

impl Context<'_> {
    /// The same solver and stop, for a variant of the case.
    pub fn with_case<'b>(&'b mut self, case: &'b Case) -> Context<'b> {
        Context { case, lp_solver: self.lp_solver, stop: self.stop, tuning: self.tuning }
    }
}

#[derive(Clone, Default)]
pub struct Programs {
    warm_start: WarmStart,
    /// The first priority that the last program could not meet in full.
    pub first_short: Priority,
    pub precision: Precision,
}

/// What the interior-point method is asked for.
#[derive(Clone, Copy)]
pub struct Precision {
    /// How near to the optimum it must come, as a share of the value worth having.
    pub tolerance: f64,
    /// The start that it may take, if the priorities stay as they were.
    pub start: Start,
}

/// That of a first program, which is only a step on the way.
impl Default for Precision {
    fn default() -> Self {
        Self { tolerance: 0.03, start: Start::Cold }
    }
}

pub struct Solved {
    pub model: Model,
    pub optimum: Optimum,
}

impl Programs {
    /// A sequence that follows this one, from the basis of a more similar one if there is any.
    pub fn followed_from(&self, similar: Option<Self>) -> Self {
        match similar.filter(|similar| !similar.warm_start.is_interior()) {
            Some(similar) => Self { warm_start: similar.warm_start, ..*self },
            None => self.clone(),
        }
    }

    /// Saves the next program a bet that it would most likely lose.
    pub fn expect_shortfall(&mut self, priority: Priority) {
        self.first_short = self.first_short.min(priority);
    }

    fn algorithm(&self, Context { case, tuning, .. }: &Context, spec: &Spec, first_open: Priority) -> Algorithm {
        let has_curves = matches!(spec.choices, Choices::ToMake) && has_machine_choices(case);
        let is_interior = if has_curves {
            // A dive is many small changes, and needs a vertex to tell which choices are clear. Windows need none.
            tuning.has_many_machines(case)
        } else {
            let is_plain = !matches!(spec.choices, Choices::ToMake) && first_open >= Priority::Spill;
            tuning.is_too_large_for_simplex(case)
                || (tuning.suits_interior_point(case) && is_plain && !self.warm_start.has_basis())
                // The hulls of many machines make an envelope several times as large as the tangents.
                || (spec.point().is_none() && spec.sees_machines() && tuning.has_many_machines(case))
        };
        if !is_interior {
            return Algorithm::Simplex;
        }
        // Curves have few rows in common with the program before, and their solution is only a guide.
        let Precision { tolerance, start } =
            if has_curves { Precision { tolerance: 1.0, start: Start::Cold } } else { self.precision };
        let start = match start {
            // Duals under other priorities are no guide.
            _ if first_open != self.first_short => Start::Cold,
            // A projection may give up a little of a priority, which only spill can afford.
            Start::Projection if first_open != Priority::Spill => Start::Warm,
            start => start,
        };
        Algorithm::InteriorPoint { tolerance: tolerance * value_worth_having(case).max(1e-3), start }
    }

    /// With every choice as the spec has it. `prepare` may add to the model.
    pub fn solve(&mut self, context: &mut Context, spec: Spec, prepare: impl Fn(&mut Model)) -> Result<Solved, Halt> {
        self.solve_by(context, spec, |context, model, warm_start| {
            prepare(model);
            context.lp_solver.solve(&model.lp, warm_start, context.stop)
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
            model.lp.algorithm = self.algorithm(context, &spec, first_open);
            let result = solve(context, &mut model, &mut self.warm_start);
            tracing::trace!(?first_open, result = ?result.as_ref().map(|it| it.value(&model.value)), "program");
            match result {
                Ok(optimum) => {
                    self.first_short = Priority::ALL[optimum.priorities_met];
                    return Ok(Solved { model, optimum });
                }
                Err(Halt::Interrupted) => return Err(Halt::Interrupted),
                Err(halt) => first_open = next_to_open(case, &spec, first_open).ok_or(halt)?,
            }
        }
    }
}

/// Most often it is only spill that cannot be avoided, and seldom a limit.
fn next_to_open(case: &Case, spec: &Spec, first_open: Priority) -> Option<Priority> {
    let is_closed = |priority| priority < first_open && spec.allows(case, priority) && spec.ranks(case, priority);
    let opens_any = |&first: &Priority| Priority::earlier().any(|priority| priority >= first && is_closed(priority));
    [Priority::Spill, Priority::Surplus, Priority::Physics].into_iter().find(opens_any)
}
