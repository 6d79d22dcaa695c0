//! Following the central path from a start to the optimum, or to a proof that there is none.

use std::iter::repeat;

use super::RowHint;
use super::iterate::Iterate;
use super::matrix::Matrix;
use super::normal::{NormalEquations, fill_reducing_order};
use crate::lp::engine::{Halt, Interrupt, Rows};
use crate::range::Range;

const MOST_STEPS: usize = 150;
/// Rows hold to within this, and a column this close to a bound is put on it.
const FEASIBLE: f64 = 1e-6;
/// Any duals prove a bound, and at this residual it hardly moves any more.
const NEARLY_FEASIBLE: f64 = 1e-2;
/// Each slack times its dual at the start, for each unit of the largest cost.
const COLD_MU: f64 = 100.0;
const WARM_MU: f64 = 0.1;
/// A first step shorter than this shows that the start was too near the bounds, and it is made anew further off.
const JAMMED: f64 = 0.01;
/// The work of a step for each entry of the factor, in the simplex's units.
const WORK_AN_ENTRY: f64 = 3.0;
/// A row with more entries than this is eliminated last.
const MOST_ENTRIES_OF_A_LOCAL_ROW: usize = 30;

#[derive(Clone)]
pub struct Problem {
    pub columns: Vec<Range>,
    pub rows: Rows,
    pub costs: Vec<f64>,
    pub hints: Vec<Option<RowHint>>,
    /// The duality gap at which to stop.
    pub tolerance: f64,
    /// The duality gap at which to start from the hinted duals. None is a cold start.
    pub distance: Option<f64>,
    pub is_for_a_bound: bool,
}

pub struct Converged {
    /// The program's row behind each of the matrix's.
    order: Vec<usize>,
    matrix: Matrix,
    equations: NormalEquations,
    iterate: Iterate,
}

impl Problem {
    /// Returns the work done too.
    pub fn solve(&self, cutoff: f64, interrupt: &dyn Interrupt) -> (Result<Converged, Halt>, f64) {
        let mut work = 0.0;
        let converged = self.elimination_order().and_then(|order| {
            let matrix = Matrix::new(&self.columns, &self.rows, &order);
            let mut equations = NormalEquations::analyse(&matrix)?;
            let dual = |&row: &usize| self.distance.and(self.hints[row]).map_or(0.0, |hint| hint.dual);
            let duals: Vec<f64> = order.iter().map(dual).collect();
            let iterate = self.converge((&matrix, &mut equations), &duals, cutoff, interrupt, &mut work)?;
            Ok(Converged { order, matrix, equations, iterate })
        });
        (converged, work)
    }

    /// The last program's order if it had nearly all of these rows, which saves a fifth of the time.
    fn elimination_order(&self) -> Result<Vec<usize>, Halt> {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        if 20 * self.hints.iter().filter(|hint| hint.is_none()).count() > order.len() {
            return fill_reducing_order(&Matrix::new(&self.columns, &self.rows, &order));
        }
        let of_new = |row: usize| if self.rows.terms(row).count() > MOST_ENTRIES_OF_A_LOCAL_ROW { u32::MAX } else { 0 };
        order.sort_by_cached_key(|&row| self.hints[row].map_or_else(|| of_new(row), |hint| hint.turn));
        Ok(order)
    }

    /// A priority's weight needs a start that is as much further off.
    fn first_mu(&self, costs: &[f64]) -> f64 {
        let largest_cost = costs.iter().fold(1.0, |largest: f64, cost| largest.max(cost.abs()));
        match self.distance {
            None => COLD_MU * largest_cost,
            Some(distance) => (distance / costs.len().max(1) as f64).max(WARM_MU * (largest_cost - 1.0)),
        }
    }

    fn converge(
        &self,
        (matrix, equations): (&Matrix, &mut NormalEquations),
        duals: &[f64],
        cutoff: f64,
        interrupt: &dyn Interrupt,
        work: &mut f64,
    ) -> Result<Iterate, Halt> {
        let costs = matrix.gather(&self.costs);
        let cutoff = cutoff - self.costs.iter().zip(&matrix.origins).map(|(cost, at)| cost * at).sum::<f64>();
        // A cold start has far to move, and a warm one needs its digits.
        let least_curvature = if self.distance.is_some() { 1e-9 } else { 1e-11 };
        let mut mu = self.first_mu(&costs);
        let mut iterate = Iterate::centred(matrix, &costs, duals.to_vec(), mu, least_curvature);
        let (mut least_residual, mut stalled, mut restarts) = (f64::INFINITY, 0, 0);
        for count in 0..MOST_STEPS {
            if interrupt.is_due() {
                return Err(Halt::Interrupted);
            }
            *work += WORK_AN_ENTRY * equations.factor_size() as f64;
            let length = iterate.step(matrix, &costs, equations, 0.1 * self.tolerance)?;
            let (residual, gap) = (iterate.largest_residual(), iterate.gap());
            let largest_dual = iterate.y.iter().fold(1.0, |largest: f64, y| largest.max(y.abs()));
            if iterate.least_cost(matrix, repeat(0.0)) > FEASIBLE * largest_dual
                || iterate.least_cost(matrix, costs.iter().copied()) > cutoff
            {
                return Err(Halt::Infeasible);
            }
            if count == restarts && length < JAMMED && restarts < 5 {
                (mu, restarts) = (30.0 * mu, restarts + 1);
                iterate = Iterate::centred(matrix, &costs, duals.to_vec(), mu, least_curvature);
                continue;
            }
            // Once the residual stops falling, the equations have no more digits to give.
            stalled = if gap <= self.tolerance && residual > 0.9 * least_residual { stalled + 1 } else { 0 };
            let allowed = if residual > 0.5 * least_residual { 100.0 * FEASIBLE } else { FEASIBLE };
            least_residual = least_residual.min(residual);
            if gap <= self.tolerance && (residual <= allowed || (self.is_for_a_bound && residual <= NEARLY_FEASIBLE)) {
                tracing::trace!(steps = count + 1, restarts, rows = matrix.row_count(), "interior point");
                return Ok(iterate);
            } else if stalled >= 5 || !gap.is_finite() {
                break;
            }
        }
        Err(Halt::Inconclusive("the interior-point method did not converge".to_owned()))
    }
}

impl Converged {
    /// Of the program's columns.
    pub fn values(&self) -> Vec<f64> {
        let mut values = self.matrix.origins.clone();
        self.matrix.sources.iter().zip(self.iterate.x(FEASIBLE)).for_each(|(&column, x)| values[column] += x);
        values
    }

    /// For each of the program's rows.
    pub fn hints(&self) -> Vec<RowHint> {
        self.by_program_row(self.iterate.y.iter().zip(1..).map(|(&dual, turn)| RowHint { dual, turn }))
    }

    /// Near the optimum Θ is huge for the columns of a basis and tiny for the rest, so this is Bᵀ·y = c.
    pub fn duals_under(&mut self, coefficients: &[f64]) -> Vec<f64> {
        let (coefficients, mut duals) = (self.matrix.gather(coefficients), vec![0.0; self.order.len()]);
        self.matrix.add_product(coefficients.iter().zip(&self.iterate.theta).map(|(c, theta)| c * theta), &mut duals);
        self.equations.solve(&mut duals);
        self.by_program_row(duals.into_iter())
    }

    fn by_program_row<T>(&self, items: impl Iterator<Item = T>) -> Vec<T> {
        let mut placed: Vec<(usize, T)> = self.order.iter().copied().zip(items).collect();
        placed.sort_unstable_by_key(|&(row, _)| row);
        placed.into_iter().map(|(_, item)| item).collect()
    }
}
