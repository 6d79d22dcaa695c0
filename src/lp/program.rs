//! A program as plain data. It stays compact by itself: fixed columns become constants, rows of one column become
//! bounds, and rows that cannot bind are left out.

use super::engine::Status;
use super::{Expr, Key, Start};
use crate::range::Range;

/// Below this, a conflict between constants is rounding.
const ROUNDING: f64 = 1e-6;

#[derive(Default)]
pub struct Lp {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    terms: Vec<(usize, f64)>,
    /// Where each column last came in `terms`, to merge repeats within a row.
    last_term: Vec<usize>,
    pub(super) is_contradictory: bool,
    /// Minimised one after the other, before `cost`. Each is a sum of columns with positive coefficients.
    pub priorities: Vec<Expr>,
    /// Minimised last.
    pub cost: Expr,
    pub algorithm: Algorithm,
    /// If set, only the proven cost will be read, and it will be compared with this.
    pub cost_to_bound: Option<f64>,
    /// How far every row may be outside its range. With it, a program without a solution has none by a margin.
    pub leeway: f64,
    /// Quantities whose change with the bound of each row is to be worked out.
    pub probes: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Algorithm {
    #[default]
    Simplex,
    /// It stops within `tolerance` of the least cost. A first priority that falls short is brought only to within 2% of
    /// its least.
    InteriorPoint { tolerance: f64, start: Start },
}

pub(super) struct Column {
    pub key: Key,
    pub range: Range,
    pub start: Status,
    /// Its value in a solution that is known to be near the optimum.
    pub guess: Option<f64>,
}

pub(super) struct Row {
    pub key: Key,
    pub range: Range,
    pub start: RowStart,
    terms: std::ops::Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct RowId(pub(super) usize);

/// How a row enters the first basis, unless an earlier basis knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowStart {
    /// At its bound, paired with a basic column.
    Tight,
    Loose,
    /// Seldom binds: kept from the simplex until a solution breaks it.
    Lazy,
}

impl Lp {
    /// A column that starts at the bound nearer to zero.
    pub fn column(&mut self, key: Key, range: Range) -> Expr {
        let start = if range.min.abs() <= range.max.abs() { Status::Lower } else { Status::Upper };
        self.add_column(key, range, start)
    }

    /// A column that starts in the basis, paired with a tight row.
    pub fn basic_column(&mut self, key: Key, range: Range) -> Expr {
        self.add_column(key, range, Status::Basic)
    }

    /// A column that starts at a value: at a bound, or else in the basis.
    pub fn column_at(&mut self, key: Key, range: Range, value: f64) -> Expr {
        let at_bound = [(value <= range.min + ROUNDING, Status::Lower), (value >= range.max - ROUNDING, Status::Upper)];
        let start = at_bound.into_iter().find(|&(is_there, _)| is_there).map_or(Status::Basic, |(_, status)| status);
        let column = self.add_column(key, range, start);
        self.guess(&column, value);
        column
    }

    /// Where a warm start is to put a column, whatever value its key had in the last program.
    pub fn guess(&mut self, column: &Expr, value: f64) {
        if let [(column, _)] = column.terms[..] {
            self.columns[column].guess = Some(value);
        }
    }

    pub(super) fn add_column(&mut self, key: Key, range: Range, start: Status) -> Expr {
        if range.width() <= 0.0 {
            self.is_contradictory |= range.width() < -ROUNDING;
            return Expr::constant(range.max);
        }
        self.columns.push(Column { key, range, start, guess: None });
        self.last_term.push(usize::MAX);
        Expr::column(self.columns.len() - 1)
    }

    /// The values that an expression can take within the bounds of its columns.
    pub fn range_of(&self, expr: &Expr) -> Range {
        expr.terms.iter().fold(Range::point(expr.constant), |sum, &(column, coefficient)| {
            let term = scaled(self.columns[column].range, coefficient);
            Range::new(sum.min + term.min, sum.max + term.max)
        })
    }

    /// Holds `expr` within `range`.
    pub fn require(&mut self, key: Key, start: RowStart, expr: &Expr, range: Range) {
        let (possible, eased) = (self.range_of(expr), self.eased(range));
        if eased.min <= possible.min && possible.max <= eased.max {
            return;
        }
        match expr.terms[..] {
            [(column, coefficient)] if coefficient.abs() > ROUNDING => {
                let implied = scaled(eased.map(|end| end - expr.constant), 1.0 / coefficient);
                let own = &mut self.columns[column].range;
                self.is_contradictory |= own.intersect(implied).width() < -ROUNDING;
                *own = own.narrowed_to(implied);
            }
            _ => drop(self.require_priced(key, start, expr, range)),
        }
    }

    /// As `require`, but always as a row, which has a dual value. None if `expr` is constant.
    pub fn require_priced(&mut self, key: Key, start: RowStart, expr: &Expr, range: Range) -> Option<RowId> {
        let range = self.eased(range).map(|end| end - expr.constant);
        if expr.terms.is_empty() || range.width() < -ROUNDING {
            self.is_contradictory |= range.min > ROUNDING || range.max < -ROUNDING || !expr.terms.is_empty();
            return None;
        }
        let first = self.terms.len();
        for &(column, coefficient) in &expr.terms {
            if (first..self.terms.len()).contains(&self.last_term[column]) {
                self.terms[self.last_term[column]].1 += coefficient;
            } else {
                self.last_term[column] = self.terms.len();
                self.terms.push((column, coefficient));
            }
        }
        let range = Range::new(range.min.min(range.max), range.max);
        self.rows.push(Row { key, range, start, terms: first..self.terms.len() });
        Some(RowId(self.rows.len() - 1))
    }

    fn eased(&self, range: Range) -> Range {
        Range::new(range.min - self.leeway, range.max + self.leeway)
    }

    pub(super) fn terms_of(&self, row: &Row) -> &[(usize, f64)] {
        &self.terms[row.terms.clone()]
    }

    /// An expression's coefficients, one a column.
    pub(super) fn dense(&self, expr: &Expr) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.columns.len()];
        for &(column, coefficient) in &expr.terms {
            coefficients[column] += coefficient;
        }
        coefficients
    }
}

pub(super) fn scaled(range: Range, factor: f64) -> Range {
    if factor > 0.0 {
        Range::new(range.min * factor, range.max * factor)
    } else if factor < 0.0 {
        Range::new(range.max * factor, range.min * factor)
    } else {
        Range::point(0.0)
    }
}
