//! The normal equations A·Θ·Aᵀ·y = r, by a sparse Cholesky factorisation in the order of A's rows.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side, Spec};

use super::matrix::Matrix;
use crate::lp::Halt;

/// A pivot this small, beside a diagonal of one, belongs to a row that the others imply. It is made huge, which drops
/// that row from the step.
const REGULARIZATION: LdltRegularization<f64> = LdltRegularization {
    dynamic_regularization_signs: None,
    dynamic_regularization_epsilon: 1e-15,
    dynamic_regularization_delta: 1e30,
};

/// Added to the diagonal. Where a row pins a column to its bound, rounding would otherwise push the column through it,
/// and every step would be cut to nothing.
const ROW_REGULARIZATION: f64 = 1e-10;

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
    /// The upper triangle of A·Θ·Aᵀ, by columns, each ending with its diagonal.
    starts: Vec<u32>,
    rows: Vec<u32>,
    entries: Vec<f64>,
    /// For each pair of entries in a column of A, in their order, the entry that their product adds to.
    places: Vec<u32>,
    /// Scales the diagonal to one.
    scales: Vec<f64>,
    positive: Vec<i8>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

impl NormalEquations {
    pub fn analyse(matrix: &Matrix) -> Result<Self, Halt> {
        let size = matrix.row_count();
        let (starts, rows) = matrix.upper_pattern_of_square();
        let place = |row: u32, column: u32| {
            let span = starts[column as usize] as usize..starts[column as usize + 1] as usize;
            (span.start + rows[span].partition_point(|&other| other < row)) as u32
        };
        let mut places = Vec::new();
        for (rows, _) in matrix.columns() {
            for (count, &later) in rows.iter().enumerate() {
                places.extend(rows[..=count].iter().map(|&earlier| place(earlier, later)));
            }
        }
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
        let symbolic = factorize_symbolic_cholesky(
            pattern,
            Side::Upper,
            SymmetricOrdering::Identity,
            CholeskySymbolicParams::default(),
        )
        .map_err(|error| Halt::Inconclusive(format!("the normal equations are too large: {error}")))?;
        let needs = symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Spec::default());
        Ok(Self {
            entries: vec![0.0; rows.len()],
            scales: vec![1.0; size],
            positive: vec![1; size],
            factor: vec![0.0; symbolic.len_val()],
            scratch: MemBuffer::new(needs.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))),
            starts,
            rows,
            places,
            symbolic,
        })
    }

    pub fn factor_size(&self) -> usize {
        self.factor.len()
    }

    pub fn factorise(&mut self, matrix: &Matrix, theta: &[f64]) -> Result<(), Halt> {
        self.assemble(matrix, theta);
        let size = self.scales.len();
        let pattern = SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.rows);
        self.symbolic
            .factorize_numeric_ldlt(
                &mut self.factor,
                SparseColMatRef::new(pattern, &self.entries),
                Side::Upper,
                LdltRegularization { dynamic_regularization_signs: Some(&self.positive), ..REGULARIZATION },
                Par::Seq,
                MemStack::new(&mut self.scratch),
                Spec::default(),
            )
            .map(drop)
            .map_err(|error| Halt::Inconclusive(format!("the normal equations are singular: {error:?}")))
    }

    fn assemble(&mut self, matrix: &Matrix, theta: &[f64]) {
        self.entries.fill(0.0);
        let mut places = self.places.iter();
        for ((_, values), theta) in matrix.columns().zip(theta) {
            for (count, later) in values.iter().enumerate() {
                let weighed = theta * later;
                for (earlier, &place) in values[..=count].iter().zip(&mut places) {
                    self.entries[place as usize] += weighed * earlier;
                }
            }
        }
        for (column, span) in self.starts.windows(2).enumerate() {
            let span = span[0] as usize..span[1] as usize;
            self.entries[span.end - 1] += ROW_REGULARIZATION;
            let scale = self.entries[span.end - 1].sqrt().recip();
            self.scales[column] = scale;
            for (entry, &row) in self.entries[span.clone()].iter_mut().zip(&self.rows[span]) {
                *entry *= scale * self.scales[row as usize];
            }
        }
    }

    pub fn solve(&mut self, right_side: &mut [f64]) {
        let scale = |vector: &mut [f64]| vector.iter_mut().zip(&self.scales).for_each(|(item, scale)| *item *= scale);
        scale(right_side);
        LdltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(right_side, self.scales.len(), 1),
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
        scale(right_side);
    }
}
