//! The normal equations A·Θ·Aᵀ·y = r, by a sparse Cholesky factorisation in the order of A's rows.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::factor::Factor;
use super::matrix::Matrix;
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
        let factor = Factor::for_pattern(SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows))?;
        let mut places = Vec::new();
        for (rows, _) in matrix.columns() {
            (0..rows.len()).for_each(|first| places.extend(factor.places(rows[first], &rows[first..])));
        }
        Ok(Self { factor, places })
    }

    pub fn factor_size(&self) -> usize {
        self.factor.entries.len()
    }

    /// With `regularization` added to the diagonal.
    pub fn factorise(&mut self, matrix: &Matrix, theta: &[f64], regularization: f64) {
        self.factor.fill_with_identity(regularization);
        let (entries, mut places) = (&mut self.factor.entries, self.places.iter());
        for ((_, values), theta) in matrix.columns().zip(theta) {
            for (first, earlier) in values.iter().enumerate() {
                let weighed = theta * earlier;
                for (later, &place) in values[first..].iter().zip(&mut places) {
                    entries[place as usize] += weighed * later;
                }
            }
        }
        self.factor.factorise();
    }

    pub fn solve(&self, right_side: &mut [f64]) {
        self.factor.solve(right_side);
    }
}
