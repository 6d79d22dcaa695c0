//! Gaussian elimination of a sparse basis, with Markowitz's choice of pivots.

use smallvec::SmallVec;

use crate::lp::rows::Sparse;

/// A smaller one would make the basis all but singular.
pub const LEAST_PIVOT: f64 = 1e-9;
/// A pivot is at least this share of the largest entry in its column, which keeps the entries from growing.
const THRESHOLD: f64 = 0.1;
/// Columns are told apart by their number of entries up to here.
const LONGEST: usize = 12;

/// `vector[target] -= factor * vector[source]`
#[derive(Clone, Copy)]
pub struct Subtraction {
    pub target: u32,
    pub source: u32,
    pub factor: f64,
}

/// B = L·D·U, with each variable in the place of the row that it was pivoted in.
pub struct Factors {
    /// None for a row that no column was left for.
    pub pivots: Vec<Option<(usize, f64)>>,
    /// Both in the order of elimination, so L is undone from the first and U from the last.
    pub lower: Vec<Subtraction>,
    pub upper: Vec<Subtraction>,
}

type Column = SmallVec<[(u32, f64); 4]>;

/// The part of the matrix that is still to be eliminated.
struct Remainder {
    columns: Vec<Column>,
    /// The columns that each row has been in, and the number that are left.
    rows: Vec<SmallVec<[u32; 6]>>,
    row_counts: Vec<u32>,
    /// Either may be out of date, and is checked when it is taken.
    columns_by_count: [Vec<u32>; LONGEST + 1],
    rows_of_one: Vec<u32>,
}

/// There may be too many or too few variables. One that the others imply is left out.
pub fn eliminate(matrix: &Sparse, variables: &[usize], row_count: usize) -> Factors {
    let mut remainder = Remainder::of(matrix, variables, row_count);
    let mut factors = Factors { pivots: vec![None; row_count], lower: Vec::new(), upper: Vec::new() };
    let mut places = vec![None; variables.len()];
    while let Some((row, column)) = remainder.next_pivot() {
        let pivot = remainder.eliminate(row, column, &mut factors);
        (factors.pivots[row as usize], places[column]) = (Some((variables[column], pivot)), Some(row));
    }
    factors.upper.retain_mut(|entry| places[entry.source as usize].map(|row| entry.source = row).is_some());
    factors
}

impl Remainder {
    fn of(matrix: &Sparse, variables: &[usize], row_count: usize) -> Self {
        let mut remainder = Self {
            columns: vec![Column::new(); variables.len()],
            rows: vec![SmallVec::new(); row_count],
            row_counts: Vec::new(),
            columns_by_count: Default::default(),
            rows_of_one: Vec::new(),
        };
        for (column, &variable) in variables.iter().enumerate() {
            for (row, value) in matrix.line(variable) {
                remainder.columns[column].push((row as u32, value));
                remainder.rows[row].push(column as u32);
            }
            remainder.file(column);
        }
        remainder.row_counts = remainder.rows.iter().map(|row| row.len() as u32).collect();
        remainder.rows_of_one = (0..row_count as u32).filter(|&row| remainder.row_counts[row as usize] == 1).collect();
        remainder
    }

    fn file(&mut self, column: usize) {
        self.columns_by_count[self.columns[column].len().min(LONGEST)].push(column as u32);
    }

    /// A row or a column of one entry makes no fill. Otherwise it is the shortest row of the shortest column.
    fn next_pivot(&mut self) -> Option<(u32, usize)> {
        self.pivot_in_a_column_of(1)
            .or_else(|| self.pivot_in_a_row_of_one())
            .or_else(|| (2..=LONGEST).find_map(|count| self.pivot_in_a_column_of(count)))
    }

    fn pivot_in_a_column_of(&mut self, count: usize) -> Option<(u32, usize)> {
        while let Some(column) = self.columns_by_count[count].pop().map(|column| column as usize) {
            let entries = &self.columns[column];
            if entries.len().min(LONGEST) != count {
                continue;
            }
            let least = entries.iter().fold(LEAST_PIVOT, |least, entry| least.max(THRESHOLD * entry.1.abs()));
            let rows = entries.iter().filter(|entry| entry.1.abs() >= least).map(|entry| entry.0);
            match rows.min_by_key(|&row| self.row_counts[row as usize]) {
                Some(row) => return Some((row, column)),
                None => drop(self.take_column(column)),
            }
        }
        None
    }

    fn pivot_in_a_row_of_one(&mut self) -> Option<(u32, usize)> {
        while let Some(row) = self.rows_of_one.pop() {
            let is_pivot = |entry: &(u32, f64)| entry.0 == row && entry.1.abs() >= LEAST_PIVOT;
            let mut columns = self.rows[row as usize].iter().map(|&column| column as usize);
            if self.row_counts[row as usize] == 1
                && let Some(column) = columns.find(|&column| self.columns[column].iter().any(is_pivot))
            {
                return Some((row, column));
            }
        }
        None
    }

    fn take_column(&mut self, column: usize) -> Column {
        let entries = std::mem::take(&mut self.columns[column]);
        for &(row, _) in &entries {
            self.row_counts[row as usize] -= 1;
            if self.row_counts[row as usize] == 1 {
                self.rows_of_one.push(row);
            }
        }
        entries
    }

    /// Returns the pivot. The sources of U are columns, until all have their places.
    fn eliminate(&mut self, row: u32, column: usize, factors: &mut Factors) -> f64 {
        let mut below = self.take_column(column);
        let pivot = take_entry(&mut below, row).unwrap_or(1.0);
        let lower = below.iter().map(|&(target, value)| Subtraction { target, source: row, factor: value / pivot });
        factors.lower.extend(lower);
        for &other in &std::mem::take(&mut self.rows[row as usize]) {
            let entries = &mut self.columns[other as usize];
            let Some(factor) = take_entry(entries, row).map(|value| value / pivot) else { continue };
            factors.upper.push(Subtraction { target: row, source: other, factor });
            for &(target, value) in &below {
                if let Some(entry) = entries.iter_mut().find(|entry| entry.0 == target) {
                    entry.1 -= factor * value;
                } else {
                    entries.push((target, -factor * value));
                    self.rows[target as usize].push(other);
                    self.row_counts[target as usize] += 1;
                }
            }
            self.file(other as usize);
        }
        pivot
    }
}

fn take_entry(column: &mut Column, row: u32) -> Option<f64> {
    let place = column.iter().position(|entry| entry.0 == row)?;
    Some(column.swap_remove(place).1)
}
