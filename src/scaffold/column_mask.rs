//! A set of one scaffold's columns.

use crate::common::ColumnId;

/// A set of columns, kept as one flag for each column of the scaffold.
pub(super) struct ColumnMask(Vec<bool>);

impl ColumnMask {
    pub fn empty(column_count: usize) -> Self {
        Self(vec![false; column_count])
    }

    pub fn insert(&mut self, column_id: ColumnId) {
        self.0[usize::from(column_id)] = true;
    }

    pub fn contains(&self, column_id: ColumnId) -> bool {
        self.0[usize::from(column_id)]
    }

    pub fn contains_any(&self, column_ids: &[ColumnId]) -> bool {
        column_ids.iter().any(|&column_id| self.contains(column_id))
    }
}
