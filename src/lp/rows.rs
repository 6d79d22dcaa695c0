//! A sparse matrix by rows, as the engines take it.

use super::program::scaled;
use crate::range::Range;

/// The lines of a matrix in compressed form: its rows, or its columns.
#[derive(Clone)]
pub(super) struct Sparse {
    /// Where each line starts, and where the last ends.
    pub starts: Vec<u32>,
    pub indices: Vec<u32>,
    pub values: Vec<f64>,
}

impl Default for Sparse {
    fn default() -> Self {
        Self { starts: vec![0], indices: Vec::new(), values: Vec::new() }
    }
}

impl Sparse {
    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (index, value) in entries {
            self.indices.push(index as u32);
            self.values.push(value);
        }
        self.starts.push(self.indices.len() as u32);
    }

    #[inline]
    pub fn line(&self, line: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let span = self.starts[line] as usize..self.starts[line + 1] as usize;
        self.indices[span.clone()].iter().zip(&self.values[span]).map(|(&index, &value)| (index as usize, value))
    }

    /// The same matrix by its other lines, of which there are `count`.
    pub fn transposed(&self, count: usize) -> Self {
        let starts = starts_of(count, self.indices.iter().copied());
        let (mut next, mut indices, mut values) = (starts.clone(), self.indices.clone(), self.values.clone());
        for line in 0..self.starts.len() - 1 {
            for (index, value) in self.line(line) {
                let place = next[index] as usize;
                (indices[place], values[place], next[index]) = (line as u32, value, next[index] + 1);
            }
        }
        Self { starts, indices, values }
    }
}

/// Where each of `count` groups starts once the items are sorted by group, and where the last ends.
pub(super) fn starts_of(count: usize, groups: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut starts = vec![0; count + 1];
    groups.for_each(|group| starts[group as usize + 1] += 1);
    (0..count).for_each(|group| starts[group + 1] += starts[group]);
    starts
}

#[derive(Clone, Default)]
pub(super) struct Rows {
    pub ranges: Vec<Range>,
    pub matrix: Sparse,
}

impl Rows {
    pub fn push(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, range: Range) {
        self.ranges.push(range);
        self.matrix.push(terms);
    }

    pub fn append(&mut self, more: &Self) {
        (0..more.len()).for_each(|row| self.push(more.terms(row), more.ranges[row]));
    }

    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    #[inline]
    pub fn terms(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.matrix.line(row)
    }

    /// A row's range within what its columns can give, and a margin, so that a bound which they only imply never binds.
    pub fn finite_range(&self, row: usize, columns: &[Range]) -> Range {
        let possible: Range = self.terms(row).map(|(column, value)| scaled(columns[column], value)).sum();
        let margin = 1.0 + 0.1 * possible.width();
        self.ranges[row].narrowed_to(Range::new(possible.min - margin, possible.max + margin))
    }
}
