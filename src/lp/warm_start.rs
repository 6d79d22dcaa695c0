//! What one solve leaves for the next, kept by name, so that it can start a program with other rows and columns.

use super::engine::Status;
use super::interior::RowHint;
use super::key::ByKey;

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
        !self.columns.is_unused()
    }

    /// Whether the interior-point method has left its part.
    pub fn is_interior(&self) -> bool {
        !self.hints.is_unused()
    }
}
