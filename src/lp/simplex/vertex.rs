//! The solution of a basis, worked out from the program itself and so without the rounding of earlier pivots.

use super::DualSimplex;
use super::inverse::Inverse;
use crate::lp::engine::{Run, Status, dual_tolerance};

/// A variable may be this far outside its range.
pub const FEASIBLE: f64 = 1e-7;

pub struct Vertex<'a> {
    pub program: &'a mut DualSimplex,
    pub inverse: Inverse,
    /// Of the reduced costs.
    pub tolerance: f64,
    /// By variable. Pivots keep those of the basis in `basic` alone.
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    /// 1 for a variable that can rise from its bound, −1 for one that can fall, and otherwise 0.
    pub directions: Vec<f64>,
    /// By row.
    pub basic: Vec<Basic>,
    duals: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Basic {
    pub value: f64,
    pub min: f64,
    pub max: f64,
    /// Devex's estimate of the squared length of its row of B⁻¹.
    pub weight: f64,
}

impl<'a> Vertex<'a> {
    /// Still to be worked out.
    pub fn of(program: &'a mut DualSimplex) -> Self {
        let inverse = program.inverse.take().unwrap_or_else(|| program.invert());
        let zeros = vec![0.0; program.ranges.len()];
        Self {
            tolerance: dual_tolerance(&program.costs),
            basic: vec![Basic { value: 0.0, min: 0.0, max: 0.0, weight: 1.0 }; program.rows.len()],
            program,
            inverse,
            values: zeros.clone(),
            reduced_costs: zeros.clone(),
            directions: zeros,
            duals: Vec::new(),
        }
    }

    /// Leaves the inverse to the next run.
    pub fn into_run(mut self, stood_still: bool) -> Run {
        self.values.truncate(self.program.column_count());
        self.program.inverse = Some(self.inverse);
        Run { values: self.values, row_duals: self.duals, stood_still }
    }

    pub fn factorise_again(&mut self) {
        let mut weights = vec![1.0; self.values.len()];
        self.inverse.basic.iter().zip(&self.basic).for_each(|(&variable, basic)| weights[variable] = basic.weight);
        self.inverse = self.program.invert();
        self.inverse.basic.iter().zip(&mut self.basic).for_each(|(&variable, basic)| basic.weight = weights[variable]);
    }

    /// The duals from the costs, each other variable at the bound that they ask for, and the basic ones from those.
    pub fn work_out(&mut self) {
        self.duals = self.inverse.duals_under(&self.program.costs);
        self.program.weigh_rows(&self.duals, &mut self.reduced_costs);
        let mut by_row = vec![0.0; self.basic.len()];
        for variable in 0..self.values.len() {
            let reduced_cost = self.program.costs[variable] - self.reduced_costs[variable];
            self.reduced_costs[variable] = reduced_cost;
            let status = match self.program.statuses[variable] {
                Status::Lower if reduced_cost < -self.tolerance => Status::Upper,
                Status::Upper if reduced_cost > self.tolerance => Status::Lower,
                status => status,
            };
            self.place(variable, status);
            if self.values[variable] != 0.0 {
                self.program.add_column(variable, -self.values[variable], &mut by_row);
            }
        }
        self.inverse.solve(&mut by_row);
        for ((basic, &variable), value) in self.basic.iter_mut().zip(&self.inverse.basic).zip(by_row) {
            let range = self.program.ranges[variable];
            (*basic, self.values[variable]) = (Basic { value, min: range.min, max: range.max, ..*basic }, value);
        }
    }

    #[inline]
    pub fn place(&mut self, variable: usize, status: Status) {
        let range = self.program.ranges[variable];
        let (value, direction) = match status {
            Status::Lower => (range.min, 1.0),
            Status::Upper => (range.max, -1.0),
            Status::Basic => (0.0, 0.0),
        };
        (self.program.statuses[variable], self.values[variable]) = (status, value);
        self.directions[variable] = if range.width() > 0.0 { direction } else { 0.0 };
    }

    /// Whether the inverse has kept its digits: the rows hold, and no basic variable has a reduced cost.
    pub fn is_accurate(&self) -> bool {
        let holds = |(row, slack): (usize, &f64)| {
            let terms = self.program.rows.terms(row).map(|(column, value)| value * self.values[column]);
            (terms.sum::<f64>() - slack).abs() <= FEASIBLE
        };
        self.values[self.program.column_count()..].iter().enumerate().all(holds)
            && self.inverse.basic.iter().all(|&variable| self.reduced_costs[variable].abs() <= self.tolerance)
    }

    /// No solution costs less.
    pub fn cost(&self) -> f64 {
        let (costs, basic) = (&self.program.costs, self.inverse.basic.iter().zip(&self.basic));
        let moved = basic.map(|(&variable, now)| costs[variable] * (now.value - self.values[variable]));
        costs.iter().zip(&self.values).map(|(cost, value)| cost * value).chain(moved).sum()
    }
}
