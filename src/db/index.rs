//! The indexes that a search can use, and the statements that make those that are missing.

use sea_query::Condition;

use super::Table;

/// An index of what is inside text.
#[derive(Clone, Debug)]
pub struct TextIndex {
    pub columns: Vec<usize>,
    pub unit: TextUnit,
    /// What a query names it by, where that is not its columns.
    pub(super) source: String,
    /// In SQLite the column that its row ids are from, and in PostgreSQL its text configuration.
    #[cfg_attr(not(any(feature = "sqlite", feature = "postgres")), allow(dead_code))]
    pub(super) detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextUnit {
    /// It finds just what a scan would, so it needs no setting.
    #[cfg_attr(not(any(feature = "sqlite", feature = "postgres")), allow(dead_code))]
    Trigrams,
    /// It finds a word by its start.
    Words,
}

impl TextIndex {
    pub fn is_named(&self, name: &str) -> bool {
        self.source.eq_ignore_ascii_case(name)
    }
}

pub trait Indexing {
    /// The rows in which the index finds `term`. `scan` is the same search with no index, for the
    /// terms that it cannot look up.
    fn through(&self, place: (&Table, &TextIndex), term: &str, scan: Condition) -> Condition;

    /// None where the engine cannot index such columns in their order.
    fn ordered_index(&self, table: &Table, columns: &[usize]) -> Option<String>;

    /// The best kind of text index that the engine has for this table, and the SQL that makes it.
    /// `name` is one that is free, for an engine that needs it.
    fn text_index(
        &self,
        table: &Table,
        columns: &[usize],
        name: &str,
    ) -> Option<(TextUnit, String)>;
}

impl Table {
    /// Whether an index leads with these columns, in this order.
    pub fn is_ordered_by(&self, columns: &[usize]) -> bool {
        self.orders().any(|order| order.starts_with(columns))
            || self.unique_sets().any(|unique| columns.starts_with(unique))
    }

    /// Whether an index leads with these columns, in any order.
    pub fn is_found_by(&self, columns: &[usize]) -> bool {
        let leads = |order: &[usize]| {
            order
                .get(..columns.len())
                .is_some_and(|lead| lead.iter().all(|at| columns.contains(at)))
        };
        self.orders().any(leads) || self.is_unique(columns)
    }

    fn orders(&self) -> impl Iterator<Item = &[usize]> {
        self.indexes.iter().chain([&self.primary_key]).map(Vec::as_slice)
    }

    /// The columns' names between `mark`s, each after `prefix`, with commas between.
    pub(super) fn quoted_columns(&self, columns: &[usize], prefix: &str, mark: char) -> String {
        let name = |&at: &usize| format!("{prefix}{}", quoted(&self.columns[at].name, mark));
        Vec::from_iter(columns.iter().map(name)).join(", ")
    }
}

/// A name or a string in SQL.
pub(super) fn quoted(text: &str, mark: char) -> String {
    format!("{mark}{}{mark}", text.replace(mark, &format!("{mark}{mark}")))
}

/// What a word index is sure to hold, and that has no meaning in any engine's query language.
pub(super) fn is_plain_word(term: &str) -> bool {
    // Scripts from U+0E00 on, such as Thai and Japanese, may put no spaces between words.
    term.chars().count() >= 3 && term.chars().all(|c| c.is_alphanumeric() && c < '\u{E00}')
}
