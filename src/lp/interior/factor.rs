//! L·D·Lᵀ of a sparse symmetric matrix whose pattern stays while its values change.
//!
//! Left-looking, by supernodes: runs of columns that have the same rows below them. Ours are a few columns wide, too
//! narrow for faer's dense kernels, and this takes two thirds of the time of its column-by-column factorisation.

use faer::Side;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};

use crate::lp::Halt;
use crate::lp::rows::starts_of;

/// A pivot this small beside its diagonal belongs to a row that the others imply, which is then left out.
const LEAST_PIVOT_SHARE: f64 = 1e-15;
/// Columns that are subtracted in one pass.
const WIDEST: usize = 4;

pub struct Factor {
    /// By columns, each with its diagonal first and then rising rows.
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// The lower triangle of the matrix, and after `factorise` L with D on its diagonal.
    pub entries: Vec<f64>,
    /// What is to be subtracted from each column.
    update_starts: Vec<u32>,
    updates: Vec<Update>,
}

/// Neighbouring columns of one supernode, from the row of the column that they update.
#[derive(Clone, Copy, Default)]
struct Update {
    first_column: u32,
    width: u32,
    /// How many rows each has from there on.
    height: u32,
}

impl Factor {
    /// For a matrix with this upper triangle, in its own order.
    pub fn for_pattern(upper: SymbolicSparseColMatRef<u32>) -> Result<Self, Halt> {
        let by_columns = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..CholeskySymbolicParams::default()
        };
        let symbolic = factorize_symbolic_cholesky(upper, Side::Upper, SymmetricOrdering::Identity, by_columns);
        let Ok(SymbolicCholeskyRaw::Simplicial(pattern)) = symbolic.as_ref().map(|symbolic| symbolic.raw()) else {
            return Err(Halt::Inconclusive("the normal equations are too large".to_owned()));
        };
        let (starts, rows) = (pattern.col_ptr().to_vec(), pattern.row_idx().to_vec());
        let mut factor =
            Self { entries: vec![0.0; rows.len()], starts, rows, update_starts: Vec::new(), updates: Vec::new() };
        factor.plan_updates();
        Ok(factor)
    }

    fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn span(&self, column: usize) -> std::ops::Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    /// The places in `entries` of some rising rows of a column.
    pub fn places<'a>(&'a self, column: u32, rows: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
        let mut place = self.starts[column as usize];
        rows.iter().map(move |&row| {
            while self.rows[place as usize] < row {
                place += 1;
            }
            place
        })
    }

    pub fn fill_with_identity(&mut self, times: f64) {
        self.entries.fill(0.0);
        self.starts[..self.starts.len() - 1].iter().for_each(|&start| self.entries[start as usize] = times);
    }

    fn plan_updates(&mut self) {
        let continues = |column: usize| {
            matches!(self.rows[self.span(column - 1)], [_, next, ref rest @ ..]
                if next as usize == column && rest.len() + 1 == self.span(column).len())
        };
        let (mut planned, mut first) = (Vec::new(), 0);
        while first < self.size() {
            let width = 1 + (first + 1..self.size().min(first + WIDEST)).take_while(|&next| continues(next)).count();
            let rows = &self.rows[self.span(first)];
            for (above, &row) in rows.iter().enumerate().skip(1) {
                let [first_column, width, height] = [first, width.min(above), rows.len() - above].map(|it| it as u32);
                planned.push((row, Update { first_column, width, height }));
            }
            first += width;
        }
        self.update_starts = starts_of(self.size(), planned.iter().map(|&(column, _)| column));
        self.updates = vec![Update::default(); planned.len()];
        let mut next = self.update_starts.clone();
        for (column, update) in planned {
            self.updates[next[column as usize] as usize] = update;
            next[column as usize] += 1;
        }
    }

    pub fn factorise(&mut self) {
        let mut taken = vec![0.0; self.size()];
        for (column, span) in self.update_starts.windows(2).enumerate() {
            for &update in &self.updates[span[0] as usize..span[1] as usize] {
                match update.width {
                    1 => self.add_products::<1>(update, &mut taken),
                    2 => self.add_products::<2>(update, &mut taken),
                    3 => self.add_products::<3>(update, &mut taken),
                    _ => self.add_products::<WIDEST>(update, &mut taken),
                }
            }
            let span = self.span(column);
            let diagonal = self.entries[span.start];
            let pivot = diagonal - std::mem::take(&mut taken[column]);
            let pivot = if pivot > LEAST_PIVOT_SHARE * diagonal { pivot } else { 1e30 * diagonal };
            self.entries[span.start] = pivot;
            let (below, inverse) = (span.start + 1..span.end, pivot.recip());
            for (entry, &row) in self.entries[below.clone()].iter_mut().zip(&self.rows[below]) {
                *entry = (*entry - std::mem::take(&mut taken[row as usize])) * inverse;
            }
        }
    }

    /// sum += Σ L[.., k]·D[k]·L[j, k], over the update's columns k, where j is its first row.
    #[inline]
    fn add_products<const WIDTH: usize>(&self, update: Update, sum: &mut [f64]) {
        let (starts, height) = (&self.starts[update.first_column as usize..][..=WIDTH], update.height as usize);
        let rows = &self.rows[starts[1] as usize - height..][..height];
        let mut columns = [(&[][..], 0.0); WIDTH];
        for (number, (entries, weight)) in columns.iter_mut().enumerate() {
            *entries = &self.entries[starts[number + 1] as usize - height..][..height];
            *weight = entries[0] * self.entries[starts[number] as usize];
        }
        for place in 0..height {
            let mut product = -0.0;
            for (entries, weight) in columns {
                product += entries[place] * weight;
            }
            sum[rows[place] as usize] += product;
        }
    }

    pub fn solve(&self, vector: &mut [f64]) {
        for column in 0..self.size() {
            let (span, known) = (self.span(column), vector[column]);
            let (rows, entries) = (&self.rows[span.clone()], &self.entries[span]);
            vector[column] = known / entries[0];
            for (&row, entry) in rows[1..].iter().zip(&entries[1..]) {
                vector[row as usize] -= entry * known;
            }
        }
        for column in (0..self.size()).rev() {
            let (span, mut unknown) = (self.span(column), vector[column]);
            let (rows, entries) = (&self.rows[span.clone()], &self.entries[span]);
            // The nearest row comes last, because it is the last to be known.
            for (&row, entry) in rows[1..].iter().zip(&entries[1..]).rev() {
                unknown -= entry * vector[row as usize];
            }
            vector[column] = unknown;
        }
    }
}
