//! A program in the form A·x = b with every x between two finite bounds.

use std::iter::repeat_n;

use crate::lp::engine::WIDEST;
use crate::lp::rows::{Rows, Sparse, starts_of};
use crate::range::Range;

/// A by columns. Fixed columns are left out, and each row that is not an equation has a column for its slack.
pub struct Matrix {
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// Each entry's own, so that a product is one flat loop.
    columns: Vec<u32>,
    values: Vec<f64>,
    /// b, for x counted from its lower bound.
    pub right_side: Vec<f64>,
    /// Each x lies between zero and its width.
    pub widths: Vec<f64>,
    /// The program's column behind each of the first columns. The rest are slacks.
    pub sources: Vec<usize>,
    /// The value of each of the program's columns where its x is zero.
    pub origins: Vec<f64>,
}

impl Matrix {
    /// With the rows in this order.
    pub fn new(columns: &[Range], rows: &Rows, order: &[usize]) -> Self {
        let ranges: Vec<Range> = columns.iter().map(|range| range.narrowed_to(WIDEST)).collect();
        let sources: Vec<usize> = (0..ranges.len()).filter(|&column| ranges[column].width() > 0.0).collect();
        let mut widths: Vec<f64> = sources.iter().map(|&column| ranges[column].width()).collect();
        let mut places = vec![None; ranges.len()];
        sources.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));

        let (mut by_rows, mut right_side) = (Sparse::default(), Vec::new());
        for &row in order {
            let at_origin: f64 = rows.terms(row).map(|(column, value)| value * ranges[column].min).sum();
            let range = rows.finite_range(row, &ranges);
            let slack = (range.width() > 0.0).then_some((widths.len(), -1.0));
            by_rows.push(rows.terms(row).filter_map(|(column, value)| Some((places[column]?, value))).chain(slack));
            right_side.push(range.min - at_origin);
            widths.extend(slack.map(|_| range.width()));
        }
        let Sparse { starts, indices: rows, values } = by_rows.transposed(widths.len());
        let lengths = starts.windows(2).map(|span| (span[1] - span[0]) as usize);
        let columns = (0..).zip(lengths).flat_map(|(column, length)| repeat_n(column, length)).collect();
        Self {
            starts,
            rows,
            columns,
            values,
            right_side,
            widths,
            sources,
            origins: ranges.iter().map(|it| it.min).collect(),
        }
    }

    pub fn row_count(&self) -> usize {
        self.right_side.len()
    }

    /// Each column's rows, in rising order, and its values.
    pub fn columns(&self) -> impl Iterator<Item = (&[u32], &[f64])> {
        self.starts.windows(2).map(|span| {
            let span = span[0] as usize..span[1] as usize;
            (&self.rows[span.clone()], &self.values[span])
        })
    }

    /// One number for each of the program's columns, as one for each of these.
    pub fn gather(&self, by_source: &[f64]) -> Vec<f64> {
        let mut gathered: Vec<f64> = self.sources.iter().map(|&column| by_source[column]).collect();
        gathered.resize(self.widths.len(), 0.0);
        gathered
    }

    /// The x nearest to these values of the program's columns, with the slacks that suit them best.
    pub fn nearest_x(&self, values: &[f64]) -> Vec<f64> {
        let within = |(&column, width): (&usize, &f64)| (values[column] - self.origins[column]).clamp(0.0, *width);
        let mut x: Vec<f64> = self.sources.iter().zip(&self.widths).map(within).collect();
        x.resize(self.widths.len(), 0.0);
        let residual = self.residual(&x);
        for slack in self.sources.len()..x.len() {
            x[slack] = (-residual[self.rows[self.starts[slack] as usize] as usize]).clamp(0.0, self.widths[slack]);
        }
        x
    }

    /// b − A·x
    pub fn residual(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.row_count()];
        self.add_product(x, &mut product);
        product.iter_mut().zip(&self.right_side).for_each(|(product, b)| *product = b - *product);
        product
    }

    /// (row, column, value)
    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let places = self.rows.iter().zip(&self.columns);
        places.zip(&self.values).map(|((&row, &column), &value)| (row as usize, column as usize, value))
    }

    /// sum += A·x
    pub fn add_product(&self, x: &[f64], sum: &mut [f64]) {
        self.entries().for_each(|(row, column, value)| sum[row] += value * x[column]);
    }

    /// sum += Aᵀ·y
    pub fn add_transposed_product(&self, y: &[f64], sum: &mut [f64]) {
        self.entries().for_each(|(row, column, value)| sum[column] += value * y[row]);
    }

    /// Where the upper triangle of A·Aᵀ has entries, the whole diagonal included: column starts and rising rows.
    pub fn upper_pattern_of_square(&self) -> (Vec<u32>, Vec<u32>) {
        let size = self.row_count();
        // For each row, the part of each of its columns that lies above it.
        let row_starts = starts_of(size, self.rows.iter().copied());
        let (mut next, mut above) = (row_starts.clone(), vec![(0, 0); self.rows.len()]);
        for span in self.starts.windows(2) {
            for entry in span[0]..span[1] {
                let place = &mut next[self.rows[entry as usize] as usize];
                above[*place as usize] = (span[0], entry);
                *place += 1;
            }
        }
        let (mut starts, mut rows, mut last_seen_in) = (vec![0], Vec::new(), vec![usize::MAX; size]);
        for (column, span) in row_starts.windows(2).enumerate() {
            let first = rows.len();
            for &(from, to) in &above[span[0] as usize..span[1] as usize] {
                let is_new = |row: &&u32| std::mem::replace(&mut last_seen_in[**row as usize], column) != column;
                rows.extend(self.rows[from as usize..to as usize].iter().filter(is_new));
            }
            rows[first..].sort_unstable();
            rows.push(column as u32);
            starts.push(rows.len() as u32);
        }
        (starts, rows)
    }
}
