//! Which of its table's text indexes a scaffold's search may use.

use super::{Scaffold, SearchPath};
use crate::config::Matching;
use crate::db::{TextIndex, TextUnit};

impl Scaffold {
    /// A word index answers for all its columns at once, so each must be searched and open to the role.
    pub fn text_indexes(
        &self,
        paths: &[SearchPath],
        matching: Matching,
    ) -> impl Iterator<Item = &TextIndex> {
        let is_usable = move |index: &&TextIndex| {
            let is_searched = |&at: &usize| {
                paths.iter().any(|path| path.column == at && self.is_in_index(path, index))
            };
            match (index.unit, matching) {
                (TextUnit::Words, Matching::Words) => index.columns.iter().all(is_searched),
                (unit, _) => unit == TextUnit::Trigrams && matching != Matching::Words,
            }
        };
        self.table.text_indexes.iter().filter(is_usable)
    }

    /// An association is searched by its label, which no index of this table has.
    pub fn is_in_index(&self, path: &SearchPath, index: &TextIndex) -> bool {
        path.through.is_empty() && index.columns.contains(&path.column) && {
            let column = &self.columns[path.column];
            column.is_visible() && column.association().is_none()
        }
    }
}
