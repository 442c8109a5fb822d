//! Decides which of a table's full-text and trigram indexes a search may use.

use super::{Scaffold, SearchPath};
use crate::common::ColumnId;
use crate::config::Matching;
use crate::db::{TextIndex, TextIndexKind};

impl Scaffold {
    /// Iterates over the indexes that can serve a search of these paths.
    pub fn usable_text_indexes(
        &self,
        paths: &[SearchPath],
        matching: Matching,
    ) -> impl Iterator<Item = &TextIndex> {
        self.table.text_indexes.iter().filter(move |index| {
            let is_searched = |&column_id: &ColumnId| {
                paths
                    .iter()
                    .any(|path| path.column == column_id && self.index_covers_path(path, index))
            };
            if matching == Matching::Words {
                // A word index matches in all its columns at once, so each of them must be searched
                // and visible to the role.
                index.kind == TextIndexKind::Words && index.columns.iter().all(is_searched)
            } else {
                index.kind == TextIndexKind::Trigrams
            }
        })
    }

    /// Returns whether an index covers the text that a path searches, and the role may see it.
    pub fn index_covers_path(&self, path: &SearchPath, index: &TextIndex) -> bool {
        if !path.through.is_empty() || !index.columns.contains(&path.column) {
            return false;
        }
        let column = &self.columns[path.column];
        // An association is searched by its target's label, which no index on this table holds.
        column.is_visible() && column.association().is_none()
    }
}
