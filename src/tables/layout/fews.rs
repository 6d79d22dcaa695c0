//! What Delft-FEWS's published interface (PI) defines, in its XML and its JSON.

use super::Layout;
use super::quality::Quality;
use crate::tables::file::Cell;
use crate::tables::text::squashed;

impl Layout<'_> {
    /// By its shape: events beside a header.
    pub(super) fn is_fews(&self) -> bool {
        let Some(document) = self.document else { return false };
        let mut paths = document.facts.iter().map(|fact| &fact.path).chain(&document.paths);
        matches!(document.list.rsplit('.').next(), Some("event" | "events"))
            && paths.any(|path| path.split('.').any(|name| name == "header"))
    }

    /// A mean or a sum is stamped with the end of its step.
    pub(super) fn is_fews_aggregate(&self) -> bool {
        matches!(self.fews_type().as_deref(), Some("mean" | "accumulative"))
    }

    /// Whether the file says that each value is a reading at its time, which so ends no step.
    pub fn has_instants(&self) -> bool {
        self.fews_type().is_some_and(|kind| kind == "instantaneous")
    }

    fn fews_type(&self) -> Option<String> {
        let is_type = |path: &str| path.ends_with("header.type");
        let of_all = self.facts().iter().find(|fact| is_type(&fact.path)).map(|fact| &fact.value);
        let of_rows =
            || self.rows[0].cells.iter().find(|(index, _)| is_type(self.full_name(*index))).map(|(_, cell)| cell);
        of_all.or_else(of_rows).filter(|_| self.is_fews()).and_then(Cell::text).map(squashed)
    }
}

/// Each quality has three flags: for an original value, a corrected one, and one that was filled in. 10 is deleted.
pub fn quality_of(flag: &str) -> Option<Quality> {
    match flag.parse::<u8>().ok()? {
        3..=5 => Some(Quality::Doubtful),
        6..=8 => Some(Quality::Unreliable),
        9 | 10 => Some(Quality::Missing),
        _ => None,
    }
}
