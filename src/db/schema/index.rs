//! The full-text and trigram indexes that a search can use.

use crate::common::ColumnId;

/// An index of the words or trigrams in some text columns.
#[derive(Clone, Debug)]
pub struct TextIndex {
    pub columns: Vec<ColumnId>,
    pub kind: TextIndexKind,
    /// What a query has to name in order to use the index, such as an FTS5 table or an indexed
    /// expression. It is empty for an engine whose queries name the columns.
    pub(in crate::db) source: String,
    /// Anything else that the engine's dialect needs for a query. SQLite keeps the name of the
    /// table's row id column here, and PostgreSQL the text search configuration.
    pub(in crate::db) engine_detail: String,
}

/// What a [`TextIndex`] splits text into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextIndexKind {
    /// Runs of three characters. Such an index finds the same rows as a scan, so Putlog uses it
    /// without being told to.
    Trigrams,
    /// Whole words. Such an index finds a word by its start, but not by text in its middle.
    Words,
}

impl TextIndex {
    /// Whether queries refer to the index by this name, as they do to an FTS5 table in SQLite.
    pub fn is_named(&self, name: &str) -> bool {
        self.source.eq_ignore_ascii_case(name)
    }
}
