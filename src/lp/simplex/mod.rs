//! A dual simplex method, for small programs.
//!
//! A day's programs start a few dozen pivots from their optimum, and HiGHS takes longer to load, check and set up one
//! than to solve it. Here every variable has two finite bounds, so any basis is made dual feasible by putting each
//! variable at the bound that its reduced cost asks for, and one method with one phase is enough. It has no remedy
//! for numerical trouble: it gives up, and HiGHS takes over.

mod elimination;
mod inverse;
mod pivot;
mod ratio_test;
mod vertex;

use super::engine::{Basis, Engine, Halt, Interrupt, Run, Status, WIDEST, simplex_work};
use super::highs::Highs;
use super::rows::{Rows, Sparse};
use crate::range::Range;
use inverse::Inverse;
use vertex::Vertex;

/// A·x − s = 0. The variables are the columns x, and then a slack s for each row.
pub struct DualSimplex {
    /// The columns' ranges as they were loaded. Later ones are never wider.
    widest: Vec<Range>,
    rows: Rows,
    /// The same matrix by variables.
    columns: Sparse,
    ranges: Vec<Range>,
    costs: Vec<f64>,
    statuses: Vec<Status>,
    /// None while the statuses are not known to be a basis.
    inverse: Option<Inverse>,
}

impl DualSimplex {
    pub fn new(columns: &[Range], rows: Rows) -> Self {
        let widest: Vec<Range> = columns.iter().map(|range| range.narrowed_to(WIDEST)).collect();
        let mut simplex = Self {
            ranges: widest.clone(),
            statuses: vec![Status::Lower; widest.len()],
            widest,
            rows,
            columns: Sparse::default(),
            costs: Vec::new(),
            inverse: None,
        };
        simplex.add_slacks();
        simplex
    }

    /// Hands the program and the basis as they stand to HiGHS.
    pub fn hand_over(&self) -> Result<Highs, Halt> {
        let mut highs = Highs::new(&self.ranges[..self.column_count()], &self.rows)?;
        highs.set_costs(&self.costs[..self.column_count()])?;
        highs.set_basis(&self.present_basis()).map(|()| highs)
    }

    fn present_basis(&self) -> Basis {
        let (columns, rows) = self.statuses.split_at(self.column_count());
        Basis { columns: columns.to_vec(), rows: rows.to_vec() }
    }

    fn column_count(&self) -> usize {
        self.widest.len()
    }

    /// For the rows that have none yet.
    fn add_slacks(&mut self) {
        let new = self.ranges.len() - self.column_count()..self.rows.len();
        self.ranges.extend(new.map(|row| self.rows.finite_range(row, &self.widest)));
        self.costs.resize(self.ranges.len(), 0.0);
        self.statuses.resize(self.ranges.len(), Status::Basic);
        (self.columns, self.inverse) = (self.rows.matrix.transposed(self.column_count()), None);
        (0..self.rows.len()).for_each(|row| self.columns.push([(row, -1.0)]));
    }

    fn invert(&mut self) -> Inverse {
        Inverse::of(&self.columns, &mut self.statuses, self.rows.len())
    }

    /// sum += factor × the variable's column
    #[inline]
    fn add_column(&self, variable: usize, factor: f64, sum: &mut [f64]) {
        self.columns.line(variable).for_each(|(row, value)| sum[row] += factor * value);
    }

    /// sum = [A, −I]ᵀ·weights
    fn weigh_rows(&self, weights: &[f64], sum: &mut [f64]) {
        let (of_columns, of_slacks) = sum.split_at_mut(self.column_count());
        of_columns.fill(0.0);
        of_slacks.iter_mut().zip(weights).for_each(|(sum, weight)| *sum = -weight);
        for (row, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            self.rows.terms(row).for_each(|(column, value)| of_columns[column] += weight * value);
        }
    }
}

impl Engine for DualSimplex {
    fn add_rows(&mut self, rows: &Rows) -> Result<(), Halt> {
        self.rows.append(rows);
        self.add_slacks();
        Ok(())
    }

    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Halt> {
        self.costs[..costs.len()].copy_from_slice(costs);
        Ok(())
    }

    fn set_column_ranges(&mut self, ranges: &[(usize, Range)]) -> Result<(), Halt> {
        for &(column, range) in ranges {
            self.ranges[column] = range.narrowed_to(WIDEST);
        }
        Ok(())
    }

    fn set_row_range(&mut self, row: usize, range: Range) -> Result<(), Halt> {
        self.rows.ranges[row] = range;
        self.ranges[self.widest.len() + row] = self.rows.finite_range(row, &self.widest);
        Ok(())
    }

    fn basis(&mut self) -> Option<Basis> {
        Some(self.present_basis())
    }

    fn set_basis(&mut self, basis: &Basis) -> Result<(), Halt> {
        let statuses = [&basis.columns[..], &basis.rows].concat();
        if statuses != self.statuses {
            (self.statuses, self.inverse) = (statuses, None);
        }
        Ok(())
    }

    fn run(&mut self, cutoff: f64, interrupt: &dyn Interrupt) -> (Result<Run, Halt>, f64) {
        let (rows, columns, mut pivots) = (self.rows.len(), self.column_count(), 0);
        let mut vertex = Vertex::of(self);
        let result = vertex.optimise(cutoff, interrupt, &mut pivots);
        let run = vertex.into_run(pivots == 0);
        tracing::trace!(pivots, rows, columns, ?result, "dual simplex");
        (result.map(|()| run), simplex_work(pivots, rows + columns))
    }

    fn duals_under(&mut self, coefficients: &[f64]) -> Option<Vec<f64>> {
        Some(self.inverse.as_ref()?.duals_under(coefficients))
    }
}
