//! A primal-dual interior-point method, for programs too long for the simplex.
//!
//! Stored water links each step to all later ones, so a simplex pivot costs time in proportion to the horizon, and so
//! does the number of pivots. This method takes a few dozen steps at any size, and the factorisation in each is banded
//! along the horizon. It is our own because it must start warm, from the duals of a similar program.

mod iterate;
mod matrix;
mod normal;

use std::iter::repeat;

use super::Highs;
use super::engine::{Engine, Halt, Interrupt, Rows, Run};
use crate::range::Range;
use iterate::Iterate;
use matrix::Matrix;
use normal::NormalEquations;

const MOST_STEPS: usize = 150;
/// Rows hold to within this, and a column this close to a bound is put on it.
const FEASIBLE: f64 = 1e-6;

pub fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

pub struct Interior {
    columns: Vec<Range>,
    rows: Rows,
    costs: Vec<f64>,
    /// The duality gap at which to stop.
    tolerance: f64,
    /// How far the optimum is expected to lie from what `duals` prove.
    distance: Option<f64>,
    duals: Vec<f64>,
    /// Of the last run, for `duals_under`.
    last: Option<(Matrix, NormalEquations, Vec<f64>)>,
    work: f64,
}

impl Interior {
    pub fn new(columns: Vec<Range>, rows: Rows, duals: Vec<f64>, tolerance: f64, distance: Option<f64>) -> Self {
        Self { costs: vec![0.0; columns.len()], columns, rows, tolerance, distance, duals, last: None, work: 0.0 }
    }

    /// Hands the program as it stands to HiGHS.
    pub fn hand_over(self, highs: &mut Highs) -> Result<(), Halt> {
        highs.load(&self.columns, &self.rows)?;
        highs.start_afresh();
        highs.set_costs(&self.costs)
    }

    fn converge(
        &mut self,
        matrix: &Matrix,
        equations: &mut NormalEquations,
        cutoff: f64,
        interrupt: &dyn Interrupt,
    ) -> Result<Iterate, Halt> {
        let costs = matrix.gather(&self.costs);
        let cutoff = cutoff - self.costs.iter().zip(&matrix.origins).map(|(cost, at)| cost * at).sum::<f64>();
        let mut mu =
            self.distance.map_or(knob("MU0", 100.0), |distance| knob("MUW", 1.0) * distance / costs.len() as f64);
        let largest_cost = costs.iter().fold(1.0, |largest: f64, cost| largest.max(cost.abs()));
        if largest_cost > 10.0 {
            mu = mu.max(largest_cost * if self.distance.is_some() { knob("MUPW", 0.1) } else { knob("MUP", 1000.0) });
        }
        let least_curvature = if self.distance.is_some() { knob("CURVW", 1e-9) } else { knob("CURV", 1e-11) };
        let mut iterate = Iterate::centred(matrix, &costs, self.duals.clone(), mu, least_curvature);
        let (mut best_residual, mut stalled, mut first) = (f64::INFINITY, 0, 0);
        let trace = knob("TRACE", 0.0);
        for count in 0..MOST_STEPS {
            if interrupt.is_due() {
                return Err(Halt::Interrupted);
            }
            self.work += equations.factor_size() as f64;
            let length = iterate.step(matrix, &costs, equations, 0.1 * self.tolerance)?;
            let (residual, gap) = (iterate.largest_residual(), iterate.gap());
            if trace > 1.0 {
                eprintln!("   {count} len {length:.3} res {residual:.2e} gap {gap:.2e}");
            }
            if count == first && length < knob("JAM", 0.01) && mu < 1e10 {
                (mu, first) = (100.0 * mu, count + 1);
                iterate = Iterate::centred(matrix, &costs, self.duals.clone(), mu, least_curvature);
                continue;
            }
            let largest_dual = iterate.y.iter().fold(1.0, |largest: f64, y| largest.max(y.abs()));
            if iterate.least_cost(matrix, repeat(0.0)) > FEASIBLE * largest_dual
                || iterate.least_cost(matrix, costs.iter().copied()) > cutoff
            {
                if trace > 0.0 {
                    eprintln!("  ipm infeasible after {count}");
                }
                return Err(Halt::Infeasible);
            }
            stalled = if gap <= self.tolerance && residual > 0.5 * best_residual { stalled + 1 } else { 0 };
            best_residual = best_residual.min(residual);
            if gap <= self.tolerance && residual <= FEASIBLE * if stalled > 0 { 100.0 } else { 1.0 } {
                if trace > 0.0 {
                    eprintln!(
                        "  ipm {} steps, rows {} cols {} factor {} mu {mu:.1e} res {residual:.1e}",
                        count + 1,
                        matrix.row_count(),
                        costs.len(),
                        equations.factor_size()
                    );
                }
                return Ok(iterate);
            }
            if stalled >= 5 || !gap.is_finite() {
                break;
            }
        }
        if trace > 0.0 {
            eprintln!("  ipm FAILED res {:.1e} gap {:.1e}", iterate.largest_residual(), iterate.gap());
        }
        Err(Halt::Inconclusive("the interior-point method did not converge".to_owned()))
    }
}

impl Engine for Interior {
    fn add_rows(&mut self, rows: &Rows) -> Result<(), Halt> {
        (0..rows.len()).for_each(|row| self.rows.push(rows.terms(row), rows.range(row)));
        self.duals.resize(self.rows.len(), 0.0);
        Ok(())
    }

    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Halt> {
        // Duals under other costs are no guide.
        if self.last.is_some() {
            self.duals.fill(0.0);
            self.distance = None;
        }
        self.costs = costs.to_vec();
        Ok(())
    }

    fn set_column_ranges(&mut self, ranges: &[(usize, Range)]) -> Result<(), Halt> {
        ranges.iter().for_each(|&(column, range)| self.columns[column] = range);
        Ok(())
    }

    fn set_row_range(&mut self, row: usize, range: Range) -> Result<(), Halt> {
        (self.rows.lower[row], self.rows.upper[row]) = (range.min, range.max);
        Ok(())
    }

    fn run(&mut self, cutoff: f64, interrupt: &dyn Interrupt) -> Result<Run, Halt> {
        self.last = None;
        let matrix = Matrix::new(&self.columns, &self.rows);
        if interrupt.is_due() {
            return Err(Halt::Interrupted);
        }
        let mut equations = NormalEquations::analyse(&matrix)?;
        let iterate = self.converge(&matrix, &mut equations, cutoff, interrupt)?;
        let mut values = matrix.origins.clone();
        matrix.sources.iter().zip(iterate.x(FEASIBLE)).for_each(|(&column, x)| values[column] += x);
        self.duals.clone_from(&iterate.y);
        self.last = Some((matrix, equations, iterate.theta));
        Ok(Run { values, row_duals: iterate.y, stood_still: false })
    }

    /// Near the optimum Θ is huge for the columns of a basis and tiny for the rest, so this is Bᵀ·y = c.
    fn duals_under(&mut self, coefficients: &[f64]) -> Option<Vec<f64>> {
        let (matrix, equations, theta) = self.last.as_mut()?;
        let mut duals = vec![0.0; matrix.row_count()];
        matrix
            .add_product(matrix.gather(coefficients).iter().zip(theta.iter()).map(|(c, theta)| c * theta), &mut duals);
        equations.solve(&mut duals);
        Some(duals)
    }

    fn work(&self) -> f64 {
        self.work
    }
}
