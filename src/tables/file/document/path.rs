//! Places in a tree. Each is stored once, however many records have it.

use std::borrow::Cow;

use indexmap::IndexSet;

/// More of a name than this tells nothing apart.
const LONGEST_NAME_BYTES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Path(usize);

impl Path {
    pub const ROOT: Self = Self(usize::MAX);
}

/// Each path as its parent and its last name.
#[derive(Default)]
pub struct Paths<'a>(IndexSet<(Path, Cow<'a, str>)>);

impl<'a> Paths<'a> {
    pub fn child(&mut self, parent: Path, name: impl Into<Cow<'a, str>>) -> Path {
        Path(self.0.insert_full((parent, name.into())).0)
    }

    /// From the last name up to the root.
    pub fn names(&self, path: Path) -> impl Iterator<Item = &str> {
        let entries = std::iter::successors(self.0.get_index(path.0), |(parent, _)| self.0.get_index(parent.0));
        entries.map(|(_, name)| &name[..name.floor_char_boundary(LONGEST_NAME_BYTES)]).filter(|name| !name.is_empty())
    }

    pub fn last_name(&self, path: Path) -> &str {
        self.names(path).next().unwrap_or_default()
    }

    /// From the root, with points between the names.
    pub fn whole(&self, path: Path) -> String {
        let mut names: Vec<_> = self.names(path).collect();
        names.reverse();
        names.join(".")
    }

    /// "price", "area.price", "entry.area.price", and so on up to the whole path.
    pub fn endings(&self, path: Path) -> Vec<String> {
        let mut endings: Vec<String> = Vec::new();
        for name in self.names(path) {
            endings.push(endings.last().map_or_else(|| name.to_owned(), |rest| format!("{name}.{rest}")));
        }
        endings
    }
}
