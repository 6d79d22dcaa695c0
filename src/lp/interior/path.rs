//! Following the central path from a start to the optimum, or to a proof that there is none.

use super::RowHint;
use super::iterate::Iterate;
use super::matrix::Matrix;
use super::normal::{NormalEquations, fill_reducing_order};
use super::start::{Outset, Start};
use crate::lp::engine::{Halt, Interrupt};
use crate::lp::rows::Rows;
use crate::range::Range;

const MOST_STEPS: usize = 150;
/// Rows hold to within this, and a column this close to a bound is put on it.
const FEASIBLE: f64 = 1e-6;
/// Any duals prove a bound, and at this residual it hardly moves any more.
const NEARLY_FEASIBLE: f64 = 1e-2;
/// A bound is close enough once it could rise by only this share of its distance from a known solution.
const BOUND_SHARE: f64 = 0.05;
/// Beside a priority's weight, a gap below this share of the cost takes many steps.
const LAST_DIGIT: f64 = 2e-8;
/// Columns that are still on their way when the gap has closed get this many more steps.
const MOST_STEPS_TO_BALANCE: usize = 12;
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
    /// A value for each column and a dual for each row, for the start to be near.
    pub guesses: Vec<f64>,
    pub hints: Vec<Option<RowHint>>,
    pub start: Start,
    /// The duality gap at which to stop.
    pub tolerance: f64,
    /// If only a bound is wanted: the cost with which it will be compared.
    pub cost_to_bound: Option<f64>,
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
            let duals: Vec<f64> = order.iter().map(|&row| self.hints[row].map_or(0.0, |hint| hint.dual)).collect();
            let guess = (matrix.nearest_x(&self.guesses), duals.clone());
            let outset = Outset::new(&matrix, self.start, matrix.gather(&self.costs), guess, self.tolerance);
            let mut iterate = self.converge((&matrix, &mut equations), outset, cutoff, interrupt, &mut work)?;
            if self.start == Start::Projection {
                // Its own duals say nothing about the program's costs.
                iterate.y = duals;
            }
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

    fn gap_that_will_do(&self, tolerance: f64, least_cost: f64, gap: f64) -> f64 {
        let in_rounding = if self.start == Start::Projection { 0.0 } else { LAST_DIGIT * least_cost.abs() };
        let of_a_bound = self.cost_to_bound.map_or(0.0, |cost| BOUND_SHARE * (cost - least_cost - gap));
        in_rounding.clamp(tolerance, 30.0 * tolerance).max(of_a_bound)
    }

    fn converge(
        &self,
        (matrix, equations): (&Matrix, &mut NormalEquations),
        mut outset: Outset,
        cutoff: f64,
        interrupt: &dyn Interrupt,
        work: &mut f64,
    ) -> Result<Iterate, Halt> {
        let costs = matrix.gather(&self.costs);
        let cost_at_origin: f64 = self.costs.iter().zip(&matrix.origins).map(|(cost, at)| cost * at).sum();
        let mut iterate = outset.iterate(matrix);
        let (mut least_residual, mut stalled, mut restarts, mut balancing) = (f64::INFINITY, 0, 0, 0);
        for count in 0..MOST_STEPS {
            if interrupt.is_due() {
                return Err(Halt::Interrupted);
            }
            *work += WORK_AN_ENTRY * equations.factor_size() as f64;
            let length = iterate.step(matrix, equations, 0.1 * outset.tolerance);
            let (residual, gap, proof) = (iterate.largest_residual(), iterate.gap, iterate.proof(matrix, &costs));
            let least_cost = cost_at_origin + proof.least_cost;
            if proof.least_misfit > FEASIBLE || least_cost > cutoff {
                return Err(Halt::Infeasible);
            }
            if count == restarts && length < JAMMED && restarts < 5 {
                outset.move_further_in();
                (iterate, restarts) = (outset.iterate(matrix), restarts + 1);
                continue;
            }
            let tolerance = self.gap_that_will_do(outset.tolerance, least_cost, gap);
            balancing += usize::from(gap <= tolerance);
            let is_closed = gap <= tolerance && (balancing > MOST_STEPS_TO_BALANCE || iterate.imbalance() <= tolerance);
            // Once the residual stops falling, the equations have no more digits to give.
            stalled = if is_closed && residual > 0.9 * least_residual { stalled + 1 } else { 0 };
            let allowed = match self.cost_to_bound {
                Some(_) => NEARLY_FEASIBLE,
                // The program has shown that it is feasible, and this is rounding.
                None if stalled > 0 && least_residual <= 10.0 * FEASIBLE => 1000.0 * FEASIBLE,
                None if residual > 0.5 * least_residual => 100.0 * FEASIBLE,
                None => FEASIBLE,
            };
            least_residual = least_residual.min(residual);
            if is_closed && residual <= allowed {
                tracing::trace!(steps = count + 1, restarts, rows = matrix.row_count(), ?self.start, "interior point");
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
    pub fn duals_under(&self, coefficients: &[f64]) -> Vec<f64> {
        let (coefficients, mut duals) = (self.matrix.gather(coefficients), vec![0.0; self.order.len()]);
        self.matrix.add_product(
            &coefficients.iter().zip(&self.iterate.theta).map(|(c, theta)| c * theta).collect::<Vec<_>>(),
            &mut duals,
        );
        self.equations.solve(&mut duals);
        self.by_program_row(duals.into_iter())
    }

    fn by_program_row<T>(&self, items: impl Iterator<Item = T>) -> Vec<T> {
        let mut placed: Vec<(usize, T)> = self.order.iter().copied().zip(items).collect();
        placed.sort_unstable_by_key(|&(row, _)| row);
        placed.into_iter().map(|(_, item)| item).collect()
    }
}
