//! L·D·Lᵀ of a sparse symmetric matrix whose pattern stays while its values change.
//!
//! Left-looking, by supernodes. Ours are a few columns wide, too narrow for faer's dense kernels, so each width has
//! loops of its own, which the compiler unrolls.

use super::supernodes::{Pattern, Supernode, Update};

/// A pivot this small beside its diagonal belongs to a row that the others imply, which is then left out.
const LEAST_PIVOT_SHARE: f64 = 1e-15;

/// Evaluates an expression with a width of 1 to 4 as a constant.
macro_rules! with_constant {
    ($name:ident = $width:expr, $expression:expr) => {
        with_constant!($name = $width, $expression, 1, 2, 3, 4)
    };
    ($name:ident = $width:expr, $expression:expr, $($value:literal),+) => {
        match $width {
            $($value => {
                const $name: usize = $value;
                $expression
            })+
            _ => unreachable!("no supernode is wider"),
        }
    };
}

pub struct Factor {
    pub pattern: Pattern,
    /// The lower triangle of the matrix, and after `factorise` L.
    pub entries: Vec<f64>,
    pivots: Vec<f64>,
}

impl Factor {
    pub fn new(pattern: Pattern) -> Self {
        Self { entries: vec![0.0; pattern.entry_count], pivots: vec![0.0; pattern.size()], pattern }
    }

    /// With `regularization` added to the diagonal.
    pub fn factorise(&mut self, regularization: f64) {
        let mut positions = vec![0; self.pivots.len()];
        for number in 0..self.pattern.supernodes.len() {
            let node = self.pattern.supernodes[number];
            self.pattern.rows_of(&node).iter().zip(0..).for_each(|(&row, at)| positions[row as usize] = at);
            with_constant!(WIDTH = node.width, self.eliminate::<WIDTH>(&node, &positions, regularization));
        }
    }

    /// `positions` says where among the supernode's rows each row of the matrix is.
    fn eliminate<const WIDTH: usize>(&mut self, node: &Supernode, positions: &[u32], regularization: f64) {
        let (earlier, rest) = self.entries.split_at_mut(node.first_entry as usize);
        let block = &mut rest.as_chunks_mut::<WIDTH>().0[..node.height as usize];
        let mut diagonal = [0.0; WIDTH];
        for (column, diagonal) in diagonal.iter_mut().enumerate() {
            block[column][column] += regularization;
            *diagonal = block[column][column];
        }
        for update in self.pattern.updates_of(node) {
            let source = Source { update, rows: &self.pattern.rows, entries: earlier, pivots: &self.pivots };
            with_constant!(FROM = update.width, source.subtract_from::<FROM, WIDTH>(block, positions));
        }

        let (top, below) = block.split_at_mut(WIDTH);
        let (mut times_pivots, mut inverses) = ([[0.0; WIDTH]; WIDTH], [0.0; WIDTH]);
        for (column, row) in top.iter_mut().enumerate() {
            times_pivots[column] = divide(row, column, &times_pivots, &inverses);
            let pivot = row[column] - (0..column).map(|at| row[at] * times_pivots[column][at]).sum::<f64>();
            let pivot = if pivot > LEAST_PIVOT_SHARE * diagonal[column] { pivot } else { 1e30 * diagonal[column] };
            (self.pivots[node.first_column as usize + column], inverses[column]) = (pivot, pivot.recip());
        }
        for row in below {
            divide(row, WIDTH, &times_pivots, &inverses);
        }
    }

    pub fn solve(&self, vector: &mut [f64]) {
        for node in &self.pattern.supernodes {
            with_constant!(WIDTH = node.width, self.solve_forwards::<WIDTH>(node, vector));
        }
        vector.iter_mut().zip(&self.pivots).for_each(|(value, pivot)| *value /= pivot);
        for node in self.pattern.supernodes.iter().rev() {
            with_constant!(WIDTH = node.width, self.solve_backwards::<WIDTH>(node, vector));
        }
    }

    /// The square on the diagonal, and each row below it with its number.
    #[inline]
    fn block<const WIDTH: usize>(
        &self,
        node: &Supernode,
    ) -> (&[[f64; WIDTH]], impl DoubleEndedIterator<Item = (&u32, &[f64; WIDTH])>) {
        let block = &self.entries[node.first_entry as usize..].as_chunks::<WIDTH>().0[..node.height as usize];
        (&block[..WIDTH], self.pattern.rows_of(node)[WIDTH..].iter().zip(&block[WIDTH..]))
    }

    #[inline]
    fn solve_forwards<const WIDTH: usize>(&self, node: &Supernode, vector: &mut [f64]) {
        let ((top, below), own) = (self.block::<WIDTH>(node), &mut vector[node.first_column as usize..][..WIDTH]);
        let mut known = [0.0; WIDTH];
        for column in 0..WIDTH {
            known[column] = own[column] - dot(&top[column][..column], &known);
            own[column] = known[column];
        }
        below.for_each(|(&row, entries)| vector[row as usize] -= dot(entries, &known));
    }

    #[inline]
    fn solve_backwards<const WIDTH: usize>(&self, node: &Supernode, vector: &mut [f64]) {
        let ((top, below), mut taken) = (self.block::<WIDTH>(node), [0.0; WIDTH]);
        // The nearest row comes last, because it is the last to be known.
        below.rev().for_each(|(&row, entries)| add_scaled(&mut taken, entries, vector[row as usize]));
        let own = &mut vector[node.first_column as usize..][..WIDTH];
        for column in (0..WIDTH).rev() {
            own[column] -= taken[column];
            add_scaled(&mut taken, &top[column][..column], own[column]);
        }
    }
}

/// An earlier supernode, as far as it updates a later one.
struct Source<'a> {
    update: &'a Update,
    rows: &'a [u32],
    entries: &'a [f64],
    pivots: &'a [f64],
}

impl Source<'_> {
    /// block −= L·D·(the rows of L that are the block's columns)ᵀ
    #[inline]
    fn subtract_from<const FROM: usize, const WIDTH: usize>(&self, block: &mut [[f64; WIDTH]], positions: &[u32]) {
        let Update { first_column, first_row, first_entry, height, .. } = *self.update;
        let rows = &self.rows[first_row as usize..][..height as usize];
        let entries = &self.entries[first_entry as usize..].as_chunks::<FROM>().0[..height as usize];
        let (pivots, mut weights) = (&self.pivots[first_column as usize..][..FROM], [[0.0; WIDTH]; FROM]);
        for (&row, entries) in rows.iter().zip(entries).take(self.update.columns_met as usize) {
            for (from, weights) in weights.iter_mut().enumerate() {
                weights[positions[row as usize] as usize] = -entries[from] * pivots[from];
            }
        }
        for (&row, entries) in rows.iter().zip(entries) {
            let target = &mut block[positions[row as usize] as usize];
            weights.iter().zip(entries).for_each(|(weights, &entry)| add_scaled(target, weights, entry));
        }
    }
}

/// Turns the first `count` entries of a row into those of L, and returns those of L·D.
#[inline]
fn divide<const WIDTH: usize>(
    row: &mut [f64; WIDTH],
    count: usize,
    top_times_pivots: &[[f64; WIDTH]; WIDTH],
    inverse_pivots: &[f64; WIDTH],
) -> [f64; WIDTH] {
    let mut times_pivots = [0.0; WIDTH];
    for column in 0..count {
        times_pivots[column] = row[column] - dot(&row[..column], &top_times_pivots[column]);
        row[column] = times_pivots[column] * inverse_pivots[column];
    }
    times_pivots
}

#[inline]
fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

#[inline]
fn add_scaled(sum: &mut [f64], terms: &[f64], factor: f64) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
