//! A simplex basis kept by name, so that it can start a program with other rows and columns.

/// The name of a row or a column. Memory grows with the largest family and index, so keep both dense.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub family: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Lower,
    Basic,
    Upper,
}

#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub(super) columns: Statuses,
    pub(super) rows: Statuses,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Statuses(Vec<Vec<Option<Status>>>);

impl Statuses {
    pub fn get(&self, key: Key) -> Option<Status> {
        *self.0.get(key.family)?.get(key.index)?
    }

    pub fn replace(&mut self, statuses: impl Iterator<Item = (Key, Status)>) {
        self.0.iter_mut().for_each(|family| family.fill(None));
        for (key, status) in statuses {
            if self.0.len() <= key.family {
                self.0.resize(key.family + 1, Vec::new());
            }
            let family = &mut self.0[key.family];
            if family.len() <= key.index {
                family.resize(key.index + 1, None);
            }
            family[key.index] = Some(status);
        }
    }
}
