//! What a session asks of a method that solves linear programs.

use super::rows::Rows;
use crate::range::Range;

/// Why a solve gave no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// There is no solution, or none below the cutoff.
    Infeasible,
    Interrupted,
    /// Numerical trouble, or a search that used up its work: nothing is known.
    Inconclusive(String),
}

/// Asked during a solve whether to give up.
pub trait Interrupt {
    fn is_due(&self) -> bool;
}

/// A loaded program, which can be changed and solved again from its last solution.
pub(super) trait Engine {
    fn add_rows(&mut self, rows: &Rows) -> Result<(), Halt>;
    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Halt>;
    /// The columns come in rising order.
    fn set_column_ranges(&mut self, ranges: &[(usize, Range)]) -> Result<(), Halt>;
    fn set_row_range(&mut self, row: usize, range: Range) -> Result<(), Halt>;
    /// None for a method that has none.
    fn basis(&mut self) -> Option<Basis>;
    /// One that is singular or of the wrong size is repaired.
    fn set_basis(&mut self, basis: &Basis) -> Result<(), Halt>;
    /// May give up once the cost is sure to be above `cutoff`. Returns the work done too.
    fn run(&mut self, cutoff: f64, interrupt: &dyn Interrupt) -> (Result<Run, Halt>, f64);
    /// How a sum of columns changes with each row's bound, around the last solution.
    fn duals_under(&mut self, coefficients: &[f64]) -> Option<Vec<f64>>;
}

pub(super) struct Run {
    pub values: Vec<f64>,
    pub row_duals: Vec<f64>,
    /// The start was optimal already.
    pub stood_still: bool,
}

/// The status of each column and of each row.
#[derive(Clone)]
pub(super) struct Basis {
    pub columns: Vec<Status>,
    pub rows: Vec<Status>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Lower,
    Basic,
    Upper,
}

/// Stands in for a missing bound of a column: beyond any flow or power that a request may hold.
pub(super) const WIDEST: Range = Range::new(-1e8, 1e8);

/// How far a reduced cost may be on the wrong side of zero. Beside several priorities' weights, the usual tolerance
/// would ask for more digits than there are.
pub(super) fn dual_tolerance(costs: &[f64]) -> f64 {
    (1e-12 * largest(costs)).max(1e-7)
}

/// By size.
pub(super) fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |largest, number| number.abs().max(largest))
}

/// `size` is the number of rows and columns.
pub(super) fn simplex_work(pivots: usize, size: usize) -> f64 {
    /// What a run costs before its first pivot, in pivots; and what a pivot costs in the smallest program, in rows.
    const PIVOTS_TO_START: f64 = 20.0;
    const LEAST_SIZE: f64 = 300.0;
    (pivots as f64 + PIVOTS_TO_START) * (size as f64 + LEAST_SIZE)
}
