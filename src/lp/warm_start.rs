//! What one solve leaves for the next, kept by name, so that it can start a program with other rows and columns.

use super::engine::Status;
use super::interior::RowHint;

/// The name of a row or a column. Memory grows with the largest family and index, so keep both dense.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub family: usize,
    pub index: usize,
}

/// A basis for the simplex, or a solution, its duals and an ordering for the interior-point method.
#[derive(Clone, Debug, Default)]
pub struct WarmStart {
    pub(super) columns: ByKey<Status>,
    pub(super) rows: ByKey<Status>,
    pub(super) hints: ByKey<RowHint>,
    pub(super) values: ByKey<f64>,
}

impl WarmStart {
    /// Whether the simplex has left its part.
    pub fn has_basis(&self) -> bool {
        !self.columns.0.is_empty()
    }

    /// Whether the interior-point method has left its part.
    pub fn is_interior(&self) -> bool {
        !self.hints.0.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ByKey<T>(Vec<Vec<Option<T>>>);

impl<T> Default for ByKey<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> ByKey<T> {
    pub fn get(&self, key: Key) -> Option<T> {
        *self.0.get(key.family)?.get(key.index)?
    }

    pub fn replace(&mut self, entries: impl Iterator<Item = (Key, T)>) {
        self.0.iter_mut().for_each(Vec::clear);
        for (key, entry) in entries {
            if self.0.len() <= key.family {
                self.0.resize(key.family + 1, Vec::new());
            }
            let family = &mut self.0[key.family];
            if family.len() <= key.index {
                family.resize(key.index + 1, None);
            }
            family[key.index] = Some(entry);
        }
    }
}

impl<T: Copy> FromIterator<(Key, T)> for ByKey<T> {
    fn from_iter<I: IntoIterator<Item = (Key, T)>>(entries: I) -> Self {
        let mut all = Self::default();
        all.replace(entries.into_iter());
        all
    }
}
