//! The inverse of a basis in product form: its factors, and then one elementary matrix for each pivot since.

use super::elimination::{Subtraction, eliminate};
use crate::lp::engine::Status;
use crate::lp::rows::Sparse;

/// Below this, an entry of a pivot's column is rounding.
const NEGLIGIBLE: f64 = 1e-14;
/// The basis is factorised again after this many pivots, or once they have this many times the entries of its factors.
const MOST_UPDATES: usize = 100;
const MOST_GROWTH: usize = 4;

pub struct Inverse {
    /// The basic variable of each row.
    pub basic: Vec<usize>,
    lower: Vec<Subtraction>,
    /// Of the pivots.
    reciprocals: Vec<f64>,
    upper: Vec<Subtraction>,
    updates: Vec<Update>,
    update_entries: Vec<(u32, f64)>,
}

struct Update {
    row: usize,
    pivot: f64,
    /// The rest of the column that entered.
    entries: std::ops::Range<usize>,
}

impl Inverse {
    /// Mends the statuses where they are no basis: a variable that the others imply leaves, and slacks fill the gaps.
    pub fn of(columns: &Sparse, statuses: &mut [Status], row_count: usize) -> Self {
        let variables: Vec<usize> = (0..statuses.len()).filter(|&at| statuses[at] == Status::Basic).collect();
        let factors = eliminate(columns, &variables, row_count);
        let slacks = statuses.len() - row_count..;
        let pivots = factors.pivots.into_iter().zip(slacks).map(|(pivot, slack)| pivot.unwrap_or((slack, -1.0)));
        let (basic, reciprocals): (Vec<usize>, _) = pivots.map(|(variable, pivot)| (variable, pivot.recip())).unzip();
        for variable in variables {
            statuses[variable] = Status::Lower;
        }
        for &variable in &basic {
            statuses[variable] = Status::Basic;
        }
        let (lower, upper) = (factors.lower, factors.upper);
        Self { basic, lower, reciprocals, upper, updates: Vec::new(), update_entries: Vec::new() }
    }

    pub fn is_fresh(&self) -> bool {
        self.updates.is_empty()
    }

    pub fn is_stale(&self) -> bool {
        let size = self.basic.len() + self.lower.len() + self.upper.len();
        self.updates.len() >= MOST_UPDATES || self.update_entries.len() > MOST_GROWTH * size
    }

    /// `column` is B⁻¹ times the column of the variable that enters.
    pub fn replace(&mut self, row: usize, variable: usize, column: &[f64]) {
        let first = self.update_entries.len();
        let entries = (0..).zip(column.iter().copied());
        self.update_entries.extend(entries.filter(|&(at, value)| value.abs() > NEGLIGIBLE && at as usize != row));
        self.updates.push(Update { row, pivot: column[row], entries: first..self.update_entries.len() });
        self.basic[row] = variable;
    }

    /// Multiplies by B⁻¹.
    pub fn solve(&self, vector: &mut [f64]) {
        for entry in &self.lower {
            vector[entry.target as usize] -= entry.factor * vector[entry.source as usize];
        }
        vector.iter_mut().zip(&self.reciprocals).for_each(|(value, by)| *value *= by);
        for entry in self.upper.iter().rev() {
            vector[entry.target as usize] -= entry.factor * vector[entry.source as usize];
        }
        for update in &self.updates {
            let known = vector[update.row] / update.pivot;
            vector[update.row] = known;
            if known != 0.0 {
                for &(row, value) in &self.update_entries[update.entries.clone()] {
                    vector[row as usize] -= value * known;
                }
            }
        }
    }

    /// Multiplies by the transpose of B⁻¹.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        for update in self.updates.iter().rev() {
            let entries = self.update_entries[update.entries.clone()].iter();
            let known: f64 = entries.map(|&(row, value)| value * vector[row as usize]).sum();
            vector[update.row] = (vector[update.row] - known) / update.pivot;
        }
        for entry in &self.upper {
            vector[entry.source as usize] -= entry.factor * vector[entry.target as usize];
        }
        vector.iter_mut().zip(&self.reciprocals).for_each(|(value, by)| *value *= by);
        for entry in self.lower.iter().rev() {
            vector[entry.source as usize] -= entry.factor * vector[entry.target as usize];
        }
    }

    /// y in Bᵀ·y = c. Variables beyond the costs cost nothing.
    pub fn duals_under(&self, costs: &[f64]) -> Vec<f64> {
        let mut duals: Vec<f64> = self.basic.iter().map(|&at| costs.get(at).copied().unwrap_or(0.0)).collect();
        self.solve_transposed(&mut duals);
        duals
    }
}
