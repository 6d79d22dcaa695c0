//! Where a Cholesky factor has entries, by supernodes: neighbouring columns that are stored with the same rows.

use faer::Side;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};

use crate::lp::Halt;
use crate::lp::rows::starts_of;

const WIDEST: usize = 4;

#[derive(Default)]
pub struct Pattern {
    pub supernodes: Vec<Supernode>,
    /// Of each supernode, rising from its first column.
    pub rows: Vec<u32>,
    pub entry_count: usize,
    /// Without the zeros that the supernodes store.
    pub nonzero_count: usize,
    /// By column.
    owners: Vec<u32>,
    updates: Vec<Update>,
}

/// A block of entries, stored row by row.
#[derive(Clone, Copy)]
pub struct Supernode {
    pub first_column: u32,
    pub width: u32,
    pub height: u32,
    pub first_entry: u32,
    first_row: u32,
    updates: [u32; 2],
}

/// The lower part of a supernode, from its first row that is a column of the one that it updates.
#[derive(Clone, Copy, Default)]
pub struct Update {
    pub first_column: u32,
    pub first_row: u32,
    pub first_entry: u32,
    pub height: u32,
    pub width: u8,
    /// How many of its rows are such columns.
    pub columns_met: u8,
}

impl Pattern {
    /// For a matrix with this upper triangle, in its own order.
    pub fn of_factor(upper: SymbolicSparseColMatRef<u32>) -> Result<Self, Halt> {
        let by_columns = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..CholeskySymbolicParams::default()
        };
        let too_large = || Halt::Inconclusive("the normal equations are too large".to_owned());
        let symbolic = factorize_symbolic_cholesky(upper, Side::Upper, SymmetricOrdering::Identity, by_columns);
        let Ok(SymbolicCholeskyRaw::Simplicial(factor)) = symbolic.as_ref().map(SymbolicCholesky::raw) else {
            return Err(too_large());
        };
        u32::try_from(WIDEST * WIDEST * factor.len_val()).map_err(|_| too_large())?;
        let starts = factor.col_ptr();
        let mut pattern = Self { nonzero_count: factor.len_val(), ..Self::default() };
        pattern.group(upper.ncols(), |column| &factor.row_idx()[starts[column] as usize..starts[column + 1] as usize]);
        pattern.plan_updates();
        Ok(pattern)
    }

    pub fn size(&self) -> usize {
        self.owners.len()
    }

    #[inline]
    pub fn rows_of(&self, node: &Supernode) -> &[u32] {
        &self.rows[node.first_row as usize..][..node.height as usize]
    }

    #[inline]
    pub fn updates_of(&self, node: &Supernode) -> &[Update] {
        &self.updates[node.updates[0] as usize..node.updates[1] as usize]
    }

    /// The places among the entries of some rising rows of a column.
    pub fn places<'a>(&'a self, column: u32, rows: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
        let node = &self.supernodes[self.owners[column as usize] as usize];
        let (stored, mut position) = (self.rows_of(node), 0);
        rows.iter().map(move |&row| {
            while stored[position as usize] < row {
                position += 1;
            }
            node.first_entry + position * node.width + column - node.first_column
        })
    }

    /// A column whose first row below the diagonal is the next column has no rows that the next lacks. It is stored
    /// with that one even if that takes as many zeros as it has entries, because a loop costs more to start than to run.
    fn group<'a>(&mut self, size: usize, rows_of: impl Fn(usize) -> &'a [u32]) {
        let joins_the_next = |column: usize| {
            let (own, next) = (rows_of(column), rows_of(column + 1));
            own.get(1) == next.first() && next.len() <= 2 * own.len()
        };
        while self.size() < size {
            let first = self.size();
            let last = first + (first..size - 1).take(WIDEST - 1).take_while(|&column| joins_the_next(column)).count();
            let first_row = self.rows.len();
            self.rows.extend((first as u32..last as u32).chain(rows_of(last).iter().copied()));
            let (width, height) = (last + 1 - first, self.rows.len() - first_row);
            self.owners.resize(last + 1, self.supernodes.len() as u32);
            let [first_column, first_entry, first_row] = [first, self.entry_count, first_row].map(|it| it as u32);
            self.entry_count += width * height;
            let (width, height) = (width as u32, height as u32);
            self.supernodes.push(Supernode { first_column, width, height, first_entry, first_row, updates: [0; 2] });
        }
    }

    fn plan_updates(&mut self) {
        let (mut planned, owner) = (Vec::new(), |row: u32| self.owners[row as usize]);
        for node in &self.supernodes {
            let mut above = node.width;
            for met in self.rows_of(node)[node.width as usize..].chunk_by(|&a, &b| owner(a) == owner(b)) {
                let update = Update {
                    first_column: node.first_column,
                    first_row: node.first_row + above,
                    first_entry: node.first_entry + above * node.width,
                    height: node.height - above,
                    width: node.width as u8,
                    columns_met: met.len() as u8,
                };
                planned.push((owner(met[0]), update));
                above += met.len() as u32;
            }
        }
        let starts = starts_of(self.supernodes.len(), planned.iter().map(|&(target, _)| target));
        self.supernodes.iter_mut().zip(starts).for_each(|(node, start)| node.updates = [start; 2]);
        self.updates = vec![Update::default(); planned.len()];
        for (target, update) in planned {
            let end = &mut self.supernodes[target as usize].updates[1];
            self.updates[*end as usize] = update;
            *end += 1;
        }
    }
}
