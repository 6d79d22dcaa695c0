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

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::Highs;
use super::engine::{Engine, Halt, Interrupt, Rows, Run};
use crate::range::Range;
use path::Converged;
pub use path::Problem;
pub use start::Start;

/// With more rows than this, one ordering or factorisation can take seconds, and neither can be interrupted.
const MOST_ROWS_IN_THIS_THREAD: usize = 200_000;

pub struct Interior {
    problem: Arc<Problem>,
    last: Option<Converged>,
    work: f64,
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
        Self { problem: Arc::new(problem), last: None, work: 0.0 }
    }

    /// For each row, after the last run that gave a solution.
    pub fn hints(&self) -> &[Option<RowHint>] {
        &self.problem.hints
    }

    /// Hands the program as it stands to HiGHS.
    pub fn hand_over(self, highs: &mut Highs) -> Result<(), Halt> {
        highs.load(&self.problem.columns, &self.problem.rows)?;
        highs.start_afresh();
        highs.set_costs(&self.problem.costs)
    }

    fn problem_mut(&mut self) -> &mut Problem {
        Arc::make_mut(&mut self.problem)
    }

    /// Solves in another thread, which is left to end by itself if the interrupt comes first.
    fn solve_aside(&self, cutoff: f64, interrupt: &dyn Interrupt) -> (Result<Converged, Halt>, f64) {
        let (problem, abandoned, (sender, receiver)) =
            (Arc::clone(&self.problem), Arc::new(AtomicBool::new(false)), channel());
        let flag = Arc::clone(&abandoned);
        let solve = move || {
            let solved = problem.solve(cutoff, &*flag);
            drop(problem);
            drop(sender.send(solved));
        };
        if std::thread::Builder::new().spawn(solve).is_err() {
            return self.problem.solve(cutoff, interrupt);
        }
        while !interrupt.is_due() {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(solved) => return solved,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return (Err(Halt::Inconclusive("the solver's thread ended".to_owned())), 0.0);
                }
            }
        }
        abandoned.store(true, Ordering::Relaxed);
        (Err(Halt::Interrupted), 0.0)
    }
}

impl Interrupt for AtomicBool {
    fn is_due(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

impl Engine for Interior {
    fn add_rows(&mut self, rows: &Rows) -> Result<(), Halt> {
        let problem = self.problem_mut();
        (0..rows.len()).for_each(|row| problem.rows.push(rows.terms(row), rows.range(row)));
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
        let rows = &mut self.problem_mut().rows;
        (rows.lower[row], rows.upper[row]) = (range.min, range.max);
        Ok(())
    }

    fn run(&mut self, cutoff: f64, interrupt: &dyn Interrupt) -> Result<Run, Halt> {
        self.last = None;
        let is_huge = self.problem.rows.len() > MOST_ROWS_IN_THIS_THREAD;
        let (converged, work) =
            if is_huge { self.solve_aside(cutoff, interrupt) } else { self.problem.solve(cutoff, interrupt) };
        self.work += work;
        let converged = converged?;
        let hints = converged.hints();
        let run = Run {
            values: converged.values(),
            row_duals: hints.iter().map(|hint| hint.dual).collect(),
            stood_still: false,
        };
        let problem = self.problem_mut();
        (problem.guesses, problem.hints) = (run.values.clone(), hints.into_iter().map(Some).collect());
        self.last = Some(converged);
        Ok(run)
    }

    fn duals_under(&mut self, coefficients: &[f64]) -> Option<Vec<f64>> {
        Some(self.last.as_mut()?.duals_under(coefficients))
    }

    fn work(&self) -> f64 {
        self.work
    }
}
