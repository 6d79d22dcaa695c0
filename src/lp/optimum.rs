//! What a solve leaves: values, dual values and sensitivities.

use std::collections::HashSet;

use super::program::{Row, scaled};
use super::{Expr, Lp, RowId};
use crate::range::Range;

/// A priority, a row or a column is this close to its bound when it counts as being at it.
pub(super) const AT_BOUND: f64 = 1e-6;

#[derive(Clone, Default)]
pub struct Optimum {
    pub(super) values: Vec<f64>,
    /// The last run's dual value of each loaded row, in units of the cost.
    pub(super) duals: Vec<f64>,
    /// The program's rows in the order in which the engine has them. None for a row that the session added.
    pub(super) loaded: Vec<Option<usize>>,
    /// By probe, then by the program's row.
    pub(super) sensitivities: Vec<Vec<Option<f64>>>,
    /// How many of the first priorities have every column at its lower bound.
    pub priorities_met: usize,
    /// The warm start was optimal already.
    pub stood_still: bool,
}

impl Optimum {
    pub fn value(&self, expr: &Expr) -> f64 {
        expr.at(&self.values)
    }

    /// A cost that no solution is below: min over the columns' bounds of cost − Σ dual·(row − its bound).
    ///
    /// The solution's own cost proves nothing, because the solver's tolerance times a wide column can be much. This
    /// holds for any duals, and is that cost where they are exact.
    pub fn proven_least_cost(&self, lp: &Lp) -> f64 {
        self.least_cost_within(lp, lp.columns.iter().map(|column| column.range))
    }

    /// The same with other ranges of the columns.
    pub(super) fn least_cost_within(&self, lp: &Lp, ranges: impl Iterator<Item = Range>) -> f64 {
        let (mut costs, mut least) = (lp.dense(&lp.cost), lp.cost.constant);
        for (row, dual, bound) in self.priced_rows(lp) {
            least += dual * bound;
            lp.terms_of(row).iter().for_each(|&(column, coefficient)| costs[column] -= dual * coefficient);
        }
        least + ranges.zip(costs).map(|(range, cost)| scaled(range, cost).min).sum::<f64>()
    }

    /// Each row with its dual value and the bound that this prices, if it has that bound.
    pub(super) fn priced_rows<'a>(&'a self, lp: &'a Lp) -> impl Iterator<Item = (&'a Row, f64, f64)> {
        self.loaded.iter().zip(&self.duals).filter_map(|(row, &dual)| {
            let row = &lp.rows[(*row)?];
            let bound = if dual > 0.0 { row.range.min } else { row.range.max };
            bound.is_finite().then_some((row, dual, bound))
        })
    }

    /// How far the proven cost could fall if each of these rows had to hold only to within one unit.
    pub fn sum_of_duals(&self, rows: impl Iterator<Item = RowId>) -> f64 {
        let rows: HashSet<usize> = rows.map(|row| row.0).collect();
        let duals = self.loaded.iter().zip(&self.duals).filter(|(row, _)| row.is_some_and(|row| rows.contains(&row)));
        duals.map(|(_, dual)| dual.abs()).sum()
    }

    /// The steps of those columns of a sum that are above their lower bounds.
    pub fn steps_of<'a>(&'a self, lp: &'a Lp, sum: &'a Expr) -> impl Iterator<Item = Option<usize>> + 'a {
        let columns = sum.terms.iter().map(|&(column, _)| (self.values[column], &lp.columns[column]));
        columns.filter(|(value, column)| *value > column.range.min + AT_BOUND).map(|(_, column)| column.key.slot.step)
    }

    pub fn has_sensitivities(&self) -> bool {
        !self.sensitivities.is_empty()
    }

    /// How a probe changes with a row's bound. None where that cannot move without a change of basis.
    pub fn sensitivity(&self, probe: usize, row: RowId) -> Option<f64> {
        self.sensitivities.get(probe)?[row.0]
    }

    /// Whether each column of a sum leaves its lower bound only once those before it are at their upper bounds.
    pub fn fills_in_order(&self, lp: &Lp, sum: &Expr) -> bool {
        let mut columns = sum.terms.iter().map(|&(column, _)| (self.values[column], lp.columns[column].range));
        columns.find(|(value, range)| *value < range.max - AT_BOUND);
        columns.all(|(value, range)| value <= range.min + AT_BOUND)
    }
}
