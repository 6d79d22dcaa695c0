//! The normal equations A·Θ·Aᵀ·y = r, by a sparse Cholesky factorisation in the order of A's rows.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::factor::Factor;
use super::matrix::Matrix;
use super::supernodes::Pattern;
use crate::lp::Halt;

/// The order of the rows that keeps the factor small, by approximate minimum degree.
pub fn fill_reducing_order(matrix: &Matrix) -> Result<Vec<usize>, Halt> {
    let (size, (starts, rows)) = (matrix.row_count(), matrix.upper_pattern_of_square());
    let (mut order, mut turns) = (vec![0u32; size], vec![0u32; size]);
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
    let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(size, rows.len()));
    amd::order(&mut order, &mut turns, pattern, amd::Control::default(), MemStack::new(&mut scratch))
        .map_err(|error| Halt::Inconclusive(format!("the normal equations are too large: {error}")))?;
    Ok(order.into_iter().map(|row| row as usize).collect())
}

pub struct NormalEquations {
    factor: Factor,
    /// For each pair of entries in a column of A, in their order, the entry of the factor that their product adds to.
    places: Vec<u32>,
}

impl NormalEquations {
    pub fn analyse(matrix: &Matrix) -> Result<Self, Halt> {
        let (size, (starts, rows)) = (matrix.row_count(), matrix.upper_pattern_of_square());
        let pattern = Pattern::of_factor(SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows))?;
        let mut places = Vec::new();
        for (rows, _) in matrix.columns() {
            (0..rows.len()).for_each(|first| places.extend(pattern.places(rows[first], &rows[first..])));
        }
        Ok(Self { factor: Factor::new(pattern), places })
    }

    pub fn factor_size(&self) -> usize {
        self.factor.pattern.nonzero_count
    }

    /// With `regularization` added to the diagonal.
    pub fn factorise(&mut self, matrix: &Matrix, theta: &[f64], regularization: f64) {
        self.factor.entries.fill(0.0);
        let (entries, mut places) = (&mut self.factor.entries, self.places.iter());
        for ((_, values), theta) in matrix.columns().zip(theta) {
            for (first, earlier) in values.iter().enumerate() {
                let weighed = theta * earlier;
                for (later, &place) in values[first..].iter().zip(&mut places) {
                    entries[place as usize] += weighed * later;
                }
            }
        }
        self.factor.factorise(regularization);
    }

    pub fn solve(&self, right_side: &mut [f64]) {
        self.factor.solve(right_side);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::rows::Rows;
    use crate::range::Range;

    /// Sparse rows give supernodes of every width. The last row repeats the first, so the equations are singular.
    #[test]
    fn a_solution_gives_the_right_side_back() {
        for seed in 0..50 {
            let (mut dice, mut rows) = (fastrand::Rng::with_seed(seed), Rows::default());
            for row in 0..60 {
                let own = [(row, 1.0 + dice.f64()), (60 + dice.usize(..20), dice.f64()), (80 + row / 3, dice.f64())];
                rows.push(own, Range::point(0.0));
            }
            rows.push(rows.terms(0).collect::<Vec<_>>(), Range::point(0.0));
            let matrix_in = |order: &[usize]| Matrix::new(&[Range::new(0.0, 1.0); 100], &rows, order);
            let matrix = matrix_in(&fill_reducing_order(&matrix_in(&(0..=60).collect::<Vec<_>>())).unwrap());
            let theta: Vec<f64> = (0..100).map(|_| 0.1 + dice.f64()).collect();
            let times_the_matrix = |y: &[f64]| {
                let (mut x, mut product) = (vec![0.0; 100], vec![0.0; 61]);
                matrix.add_transposed_product(y, &mut x);
                x.iter_mut().zip(&theta).for_each(|(x, theta)| *x *= theta);
                matrix.add_product(&x, &mut product);
                product
            };
            let right_side = times_the_matrix(&[(); 61].map(|()| dice.f64()));
            let (mut equations, mut solution) = (NormalEquations::analyse(&matrix).unwrap(), right_side.clone());
            equations.factorise(&matrix, &theta, 0.0);
            equations.solve(&mut solution);
            let mut errors = times_the_matrix(&solution).into_iter().zip(right_side).map(|(a, b)| (a - b).abs());
            assert!(errors.all(|error| error < 1e-9), "seed {seed}");
        }
    }
}
