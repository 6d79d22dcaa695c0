//! Narrowing a loaded program, by its bounds where that is enough and by rows where it is not.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::optimum::AT_BOUND;
use super::program::scaled;
use super::rows::Rows;
use super::{Expr, Halt, Session};
use crate::range::Range;

/// The numbers by which a caller knows one of its restrictions.
type Restriction = (usize, usize);

pub(super) struct Restrictions {
    /// Each column's range without any.
    pub ranges: Vec<Range>,
    narrowed: BTreeMap<usize, Range>,
    /// For each restriction that has needed a row: that row, and whether it binds now.
    rows: BTreeMap<Restriction, (usize, bool)>,
}

impl Restrictions {
    pub fn none(ranges: Vec<Range>) -> Self {
        Self { ranges, narrowed: BTreeMap::new(), rows: BTreeMap::new() }
    }
}

impl Session<'_> {
    /// Fixes each column of a sum at its present value, for good.
    pub(super) fn fix_columns(&mut self, sum: &Expr) -> Result<(), Halt> {
        let at_value = |&(column, _): &(usize, f64)| (column, Range::point(self.optimum.values[column]));
        let fixed: BTreeMap<usize, Range> = sum.terms.iter().map(at_value).collect();
        for (column, range) in &fixed {
            self.restrictions.ranges[*column] = *range;
            self.restrictions.narrowed.remove(column);
        }
        self.set_column_ranges(fixed)
    }

    fn set_column_ranges(&mut self, ranges: BTreeMap<usize, Range>) -> Result<(), Halt> {
        let ranges: Vec<(usize, Range)> = ranges.into_iter().collect();
        if ranges.is_empty() { Ok(()) } else { self.engine().set_column_ranges(&ranges) }
    }

    /// Holds the terms of `expr`, without its constant, within a range. Returns the row's place in the engine.
    pub(super) fn add_row(&mut self, expr: &Expr, range: Range) -> Result<usize, Halt> {
        let mut terms = BTreeMap::new();
        expr.terms.iter().for_each(|&(column, coefficient)| *terms.entry(column).or_insert(0.0) += coefficient);
        let mut row = Rows::default();
        row.push(terms, range);
        self.engine().add_rows(&row)?;
        self.added_rows.push(row.terms(0), range);
        self.optimum.loaded.push(None);
        Ok(self.optimum.loaded.len() - 1)
    }

    /// Holds each of these at or below zero, in place of the restrictions before. Each comes with a number that is its
    /// own throughout the session.
    pub fn restrict<'e>(&mut self, restrictions: impl Iterator<Item = (Restriction, &'e Expr)>) -> Result<(), Halt> {
        let (mut narrowed, mut need_rows) = (BTreeMap::new(), BTreeMap::new());
        for (number, expr) in restrictions {
            let possible = self.lp.range_of(expr);
            if possible.min > AT_BOUND {
                return Err(Halt::Infeasible);
            }
            if possible.max <= AT_BOUND {
                continue;
            }
            if expr.terms.len() > 1 && possible.min < -AT_BOUND {
                need_rows.insert(number, expr);
                continue;
            }
            // One column, or several of which each must be at its end.
            for &(column, coefficient) in &expr.terms {
                let most = scaled(self.lp.columns[column].range, coefficient).min - possible.min.min(0.0);
                let range = narrowed.entry(column).or_insert(self.restrictions.ranges[column]);
                let implied = scaled(Range::at_most(most), 1.0 / coefficient);
                if range.intersect(implied).width() < -AT_BOUND {
                    return Err(Halt::Infeasible);
                }
                *range = range.narrowed_to(implied);
            }
        }
        let freed = self.restrictions.narrowed.keys().filter(|column| !narrowed.contains_key(column));
        let moved = narrowed.iter().filter(|&(column, range)| self.restrictions.narrowed.get(column) != Some(range));
        let changes = freed
            .map(|&column| (column, self.restrictions.ranges[column]))
            .chain(moved.map(|(&column, &to)| (column, to)));
        self.set_column_ranges(changes.collect())?;
        self.restrictions.narrowed = narrowed;
        self.bind_rows(&need_rows)
    }

    fn bind_rows(&mut self, restrictions: &BTreeMap<Restriction, &Expr>) -> Result<(), Halt> {
        let mut rows = std::mem::take(&mut self.restrictions.rows);
        for (&number, expr) in restrictions {
            if let Entry::Vacant(entry) = rows.entry(number) {
                entry.insert((self.add_row(expr, Range::ANY)?, false));
            }
        }
        for (number, (row, binds)) in &mut rows {
            let wanted = restrictions.get(number);
            if std::mem::replace(binds, wanted.is_some()) != wanted.is_some() {
                self.engine().set_row_range(*row, wanted.map_or(Range::ANY, |expr| Range::at_most(-expr.constant)))?;
            }
        }
        self.restrictions.rows = rows;
        Ok(())
    }
}
