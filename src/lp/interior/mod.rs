//! A primal-dual interior-point method, for programs too long for the simplex.
//!
//! Stored water links each step to all later ones, so a simplex pivot costs time in proportion to the horizon, and so
//! does the number of pivots. This method takes a few dozen steps at any size, and the factorisation in each is banded
//! along the horizon. It is our own because it must start warm, from the solution of a similar program.

mod factor;
mod iterate;
mod matrix;
mod normal;
mod path;
mod start;
mod supernodes;

use std::sync::Arc;

use super::aside::aside;
use super::engine::{Basis, Engine, Halt, Interrupt, Run};
use super::highs::Highs;
use super::rows::Rows;
use crate::range::Range;
use path::Converged;
pub use path::Problem;
pub use start::Start;

/// With more rows than this, one ordering or factorisation can take seconds, and neither can be interrupted.
const MOST_ROWS_IN_THIS_THREAD: usize = 200_000;

pub struct Interior {
    problem: Arc<Problem>,
    last: Option<Box<Converged>>,
}

/// What an earlier program knew of a row.
#[derive(Clone, Copy, Debug)]
pub struct RowHint {
    pub dual: f64,
    /// Its turn in the factorisation.
    pub turn: u32,
}

impl Interior {
    pub fn new(problem: Problem) -> Self {
        Self { problem: Arc::new(problem), last: None }
    }

    /// For each row, after the last run that gave a solution.
    pub fn hints(&self) -> &[Option<RowHint>] {
        &self.problem.hints
    }

    /// Hands the program as it stands to HiGHS.
    pub fn hand_over(&self) -> Result<Highs, Halt> {
        let mut highs = Highs::new(&self.problem.columns, &self.problem.rows)?;
        highs.start_afresh();
        highs.set_costs(&self.problem.costs).map(|()| highs)
    }

    /// Keeps a solution, for the next run to start from.
    fn keep(&mut self, converged: Converged) -> Run {
        let (values, hints) = (converged.values(), converged.hints());
        let row_duals = hints.iter().map(|hint| hint.dual).collect();
        let problem = self.problem_mut();
        (problem.guesses, problem.hints) = (values.clone(), hints.into_iter().map(Some).collect());
        self.last = Some(Box::new(converged));
        Run { values, row_duals, stood_still: false }
    }

    fn problem_mut(&mut self) -> &mut Problem {
        Arc::make_mut(&mut self.problem)
    }
}

impl Engine for Interior {
    fn add_rows(&mut self, rows: &Rows) -> Result<(), Halt> {
        let problem = self.problem_mut();
        problem.rows.append(rows);
        problem.hints.resize(problem.rows.len(), None);
        Ok(())
    }

    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Halt> {
        // Duals under other costs are no guide.
        if self.last.is_some() {
            self.problem_mut().start = Start::Cold;
        }
        self.problem_mut().costs = costs.to_vec();
        Ok(())
    }

    fn set_column_ranges(&mut self, ranges: &[(usize, Range)]) -> Result<(), Halt> {
        let columns = &mut self.problem_mut().columns;
        for &(column, range) in ranges {
            columns[column] = range;
        }
        Ok(())
    }

    fn set_row_range(&mut self, row: usize, range: Range) -> Result<(), Halt> {
        self.problem_mut().rows.ranges[row] = range;
        Ok(())
    }

    fn basis(&mut self) -> Option<Basis> {
        None
    }

    fn set_basis(&mut self, _: &Basis) -> Result<(), Halt> {
        Ok(())
    }

    fn run(&mut self, cutoff: f64, interrupt: &dyn Interrupt) -> (Result<Run, Halt>, f64) {
        self.last = None;
        let (converged, work) = if self.problem.rows.len() > MOST_ROWS_IN_THIS_THREAD {
            let problem = Arc::clone(&self.problem);
            aside(interrupt, move |abandoned| problem.solve(cutoff, abandoned)).unwrap_or_else(|halt| (Err(halt), 0.0))
        } else {
            self.problem.solve(cutoff, interrupt)
        };
        (converged.map(|converged| self.keep(converged)), work)
    }

    fn duals_under(&mut self, coefficients: &[f64]) -> Option<Vec<f64>> {
        // A projection spreads a change over all free columns, which the optimum would not.
        let optimum = self.last.as_ref().filter(|_| self.problem.start != Start::Projection)?;
        Some(optimum.duals_under(coefficients))
    }
}
