//! A linear expression over the columns of one program.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

use smallvec::{SmallVec, smallvec};

#[derive(Clone, Debug, Default)]
pub struct Expr {
    /// (column, coefficient). A column may come more than once.
    pub(super) terms: SmallVec<[(usize, f64); 4]>,
    pub(super) constant: f64,
}

impl Expr {
    pub fn constant(constant: f64) -> Self {
        Self { terms: SmallVec::new(), constant }
    }

    pub(super) fn column(column: usize) -> Self {
        Self { terms: smallvec![(column, 1.0)], constant: 0.0 }
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn constant_term(&self) -> f64 {
        self.constant
    }

    /// Each term: the number of its column, that column alone, and its coefficient.
    pub fn columns(&self) -> impl Iterator<Item = (usize, Self, f64)> + '_ {
        self.terms.iter().map(|&(column, coefficient)| (column, Self::column(column), coefficient))
    }

    /// By size. None without a term.
    pub fn largest_coefficient(&self) -> Option<f64> {
        self.terms.iter().map(|term| term.1.abs()).reduce(f64::max)
    }

    pub fn add_scaled(&mut self, other: &Self, factor: f64) {
        if factor != 0.0 {
            self.terms.extend(other.terms.iter().map(|&(column, coefficient)| (column, coefficient * factor)));
            self.constant += other.constant * factor;
        }
    }

    pub fn without_constant(self) -> Self {
        Self { constant: 0.0, ..self }
    }

    pub fn at(&self, values: &[f64]) -> f64 {
        self.constant + self.terms.iter().map(|&(column, coefficient)| coefficient * values[column]).sum::<f64>()
    }
}

impl AddAssign<&Expr> for Expr {
    fn add_assign(&mut self, other: &Expr) {
        self.add_scaled(other, 1.0);
    }
}

impl Mul<f64> for &Expr {
    type Output = Expr;

    fn mul(self, factor: f64) -> Expr {
        let mut product = Expr::default();
        product.add_scaled(self, factor);
        product
    }
}

impl Mul<f64> for Expr {
    type Output = Expr;

    fn mul(self, factor: f64) -> Expr {
        &self * factor
    }
}

/// `+` or `-` between expressions, owned or borrowed, and with a number on the right.
macro_rules! signed_sum {
    ($operator:ident, $method:ident, $sign:literal, $($left:ty),+) => {$(
        impl $operator<&Expr> for $left {
            type Output = Expr;

            fn $method(self, other: &Expr) -> Expr {
                let mut sum = Expr::from(self);
                sum.add_scaled(other, $sign);
                sum
            }
        }

        impl $operator<Expr> for $left {
            type Output = Expr;

            fn $method(self, other: Expr) -> Expr {
                self.$method(&other)
            }
        }

        impl $operator<f64> for $left {
            type Output = Expr;

            fn $method(self, number: f64) -> Expr {
                self.$method(&Expr::constant(number))
            }
        }
    )+};
}

signed_sum!(Add, add, 1.0, Expr, &Expr);
signed_sum!(Sub, sub, -1.0, Expr, &Expr);

impl From<&Expr> for Expr {
    fn from(borrowed: &Expr) -> Self {
        borrowed.clone()
    }
}

impl<Term> Sum<Term> for Expr
where
    Expr: Add<Term, Output = Expr>,
{
    fn sum<I: Iterator<Item = Term>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term)
    }
}
