//! What a session asks of a method that solves linear programs.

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
    /// May give up once the cost is sure to be above `cutoff`.
    fn run(&mut self, cutoff: f64, interrupt: &dyn Interrupt) -> Result<Run, Halt>;
    /// How a sum of columns changes with each row's bound, around the last solution.
    fn duals_under(&mut self, coefficients: &[f64]) -> Option<Vec<f64>>;
    /// The work of all runs so far, in units of one row or column passed over in one simplex pivot.
    fn work(&self) -> f64;
}

pub(super) struct Run {
    pub values: Vec<f64>,
    pub row_duals: Vec<f64>,
    /// The start was optimal already.
    pub stood_still: bool,
}

/// Rows in compressed form.
#[derive(Clone, Default)]
pub(super) struct Rows {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub starts: Vec<i32>,
    pub columns: Vec<i32>,
    pub coefficients: Vec<f64>,
}

impl Rows {
    pub fn push(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, range: Range) {
        self.lower.push(range.min);
        self.upper.push(range.max);
        self.starts.push(self.columns.len() as i32);
        for (column, coefficient) in terms {
            self.columns.push(column as i32);
            self.coefficients.push(coefficient);
        }
    }

    pub fn len(&self) -> usize {
        self.lower.len()
    }

    pub fn range(&self, row: usize) -> Range {
        Range::new(self.lower[row], self.upper[row])
    }

    pub fn terms(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let span = self.starts[row] as usize..self.starts.get(row + 1).map_or(self.columns.len(), |&end| end as usize);
        self.columns[span.clone()]
            .iter()
            .zip(&self.coefficients[span])
            .map(|(&column, &value)| (column as usize, value))
    }
}
