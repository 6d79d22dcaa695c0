//! From a basis to the optimum: take the row that is furthest outside its range, bring it to its bound, and go on.

use super::elimination::LEAST_PIVOT;
use super::ratio_test::{Candidate, choose};
use super::vertex::{Basic, FEASIBLE, Vertex};
use crate::lp::engine::{Halt, Interrupt, Status};
use crate::lp::program::scaled;
use crate::range::Range;

/// Below this, an entry of a pivot's row is rounding.
const NEGLIGIBLE: f64 = 1e-11;
/// A pivot is worked out by its row and by its column. They differ by more than this share once the digits are gone.
const AGREEMENT: f64 = 1e-7;
/// More pivots than this for each variable, and it is going in circles.
const MOST_PIVOTS_EACH: usize = 2;

/// Why no pivot was made.
#[derive(Clone, Copy)]
enum End {
    Optimal,
    Infeasible,
    Inaccurate,
}

/// The parts of the tableau that one pivot needs.
struct Tableau {
    row: Vec<f64>,
    column: Vec<f64>,
    candidates: Vec<Candidate>,
}

impl Vertex<'_> {
    /// An end counts only if it is reached without a pivot since the solution was worked out anew.
    pub fn optimise(&mut self, cutoff: f64, interrupt: &dyn Interrupt, pivots: &mut usize) -> Result<(), Halt> {
        let (variables, rows) = (self.values.len(), self.basic.len());
        let mut tableau = Tableau { row: vec![0.0; variables], column: vec![0.0; rows], candidates: Vec::new() };
        while *pivots < MOST_PIVOTS_EACH * variables.max(100) {
            self.work_out();
            let (before, mut end) = (*pivots, None);
            while end.is_none() && !self.inverse.is_stale() {
                if interrupt.is_due() {
                    return Err(Halt::Interrupted);
                }
                end = self.pivot(&mut tableau, cutoff).err();
                *pivots += usize::from(end.is_none());
            }
            match end {
                Some(End::Optimal | End::Infeasible) if *pivots > before => {}
                Some(End::Optimal) if self.is_accurate() => return Ok(()),
                Some(End::Infeasible) if self.is_accurate() => return Err(Halt::Infeasible),
                _ if self.inverse.is_fresh() => break,
                _ => self.factorise_again(),
            }
        }
        Err(Halt::Inconclusive("the dual simplex did not converge".to_owned()))
    }

    fn pivot(&mut self, tableau: &mut Tableau, cutoff: f64) -> Result<(), End> {
        let (row, excess) = self.leaving_row().ok_or(End::Optimal)?;
        if cutoff.is_finite() && self.cost() > cutoff {
            return Err(End::Infeasible);
        }
        self.work_out_row(tableau, row, excess.signum());
        let Some((flipped, entering)) = choose(&mut tableau.candidates, excess.abs(), FEASIBLE, 0.5 * self.tolerance)
        else {
            return Err(if self.is_farkas_ray(&tableau.row) { End::Infeasible } else { End::Inaccurate });
        };
        self.flip(flipped, &mut tableau.column);

        tableau.column.fill(0.0);
        self.program.add_column(entering.variable, 1.0, &mut tableau.column);
        self.inverse.solve(&mut tableau.column);
        let agree = (tableau.column[row] - tableau.row[entering.variable]).abs() <= AGREEMENT * entering.rate;
        if entering.rate < LEAST_PIVOT || !agree {
            return Err(End::Inaccurate);
        }
        self.exchange(tableau, row, if excess > 0.0 { Status::Upper } else { Status::Lower }, entering);
        Ok(())
    }

    /// Whatever the weights, a weighted sum of the rows is zero in every solution. So if the ranges keep this one from
    /// zero there is none, however many digits the basis has lost.
    fn is_farkas_ray(&self, weighted_rows: &[f64]) -> bool {
        let terms = weighted_rows.iter().zip(&self.program.ranges).map(|(&entry, &range)| scaled(range, entry));
        terms.sum::<Range>().clamp(0.0).abs() > 0.5 * FEASIBLE
    }

    /// With how far it is above its range, or below it if negative.
    fn leaving_row(&self) -> Option<(usize, f64)> {
        let (mut leaving, mut largest) = (None, 0.0);
        for (row, basic) in self.basic.iter().enumerate() {
            let (above, below) = (basic.value - basic.max, basic.min - basic.value);
            let excess = if above > below { above } else { below };
            if excess > FEASIBLE && (leaving.is_none() || excess * excess > largest * basic.weight) {
                (leaving, largest) = (Some((row, excess.copysign(above))), excess * excess / basic.weight);
            }
        }
        leaving
    }

    /// A row of the tableau, and the variables that can move its basic one back from the side that it is on.
    fn work_out_row(&self, tableau: &mut Tableau, row: usize, side: f64) {
        let of_inverse = &mut tableau.column;
        of_inverse.fill(0.0);
        of_inverse[row] = 1.0;
        self.inverse.solve_transposed(of_inverse);
        self.program.weigh_rows(of_inverse, &mut tableau.row);
        tableau.candidates.clear();
        for (variable, (entry, direction)) in tableau.row.iter().zip(&self.directions).enumerate() {
            let rate = side * entry * direction;
            if rate > NEGLIGIBLE {
                let (cost, width) = (self.reduced_costs[variable] * direction, self.program.ranges[variable].width());
                tableau.candidates.push(Candidate { variable, rate, cost, width });
            }
        }
    }

    fn flip(&mut self, flipped: &[Candidate], changes: &mut [f64]) {
        if flipped.is_empty() {
            return;
        }
        changes.fill(0.0);
        for &Candidate { variable, width, .. } in flipped {
            let direction = self.directions[variable];
            self.program.add_column(variable, direction * width, changes);
            self.place(variable, if direction > 0.0 { Status::Upper } else { Status::Lower });
        }
        self.inverse.solve(changes);
        self.basic.iter_mut().zip(changes).for_each(|(basic, change)| basic.value -= *change);
    }

    fn exchange(&mut self, tableau: &Tableau, row: usize, leaves_at: Status, entering: Candidate) {
        let (leaving, variable, pivot) = (self.inverse.basic[row], entering.variable, tableau.column[row]);
        // A reduced cost that is on the wrong side, within the tolerance, counts as zero.
        let dual_step = if entering.cost > 0.0 { self.reduced_costs[variable] / pivot } else { 0.0 };
        self.reduced_costs.iter_mut().zip(&tableau.row).for_each(|(cost, entry)| *cost -= dual_step * entry);
        self.reduced_costs[leaving] = -dual_step;

        self.place(leaving, leaves_at);
        let step = (self.basic[row].value - self.values[leaving]) / pivot;
        let weight = (self.basic[row].weight / pivot.powi(2)).max(1.0);
        for (basic, entry) in self.basic.iter_mut().zip(&tableau.column) {
            basic.value -= step * entry;
            basic.weight = basic.weight.max(weight * entry * entry);
        }
        let range = self.program.ranges[variable];
        self.basic[row] = Basic { value: self.values[variable] + step, min: range.min, max: range.max, weight };
        self.place(variable, Status::Basic);
        self.inverse.replace(row, variable, &tableau.column);
    }
}
