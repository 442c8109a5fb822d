//! The resolved settings for a scaffold's list: its columns, paging, search and nested links.

use super::Sort;
use crate::common::{AssociationId, ColumnId};
use crate::config::{Matching, Remember, ViewSelector};

/// The resolved form of a scaffold's `list` and `search` settings.
#[derive(Clone, Debug, Default)]
pub struct ListConfig {
    /// The columns that the list shows until the user chooses others.
    pub columns: Vec<ColumnId>,
    /// Every column that a user may choose to show, starting with `columns`.
    pub allowed_columns: Vec<ColumnId>,
    /// Whether a user's choice of columns is kept for the whole scaffold, or separately for each
    /// place where its list appears.
    pub remember_columns_for: Remember,
    /// The control that offers the named views.
    pub view_selector: ViewSelector,
    /// The default order.
    pub sort: Vec<Sort>,
    /// Whether `sort` comes from the `nested` settings. It then overrides an association's order.
    pub(super) has_nested_sort: bool,
    pub per_page: u64,
    /// Whether the list counts its records.
    pub counts_records: bool,
    /// Whether more rows load as the user scrolls, in place of page links.
    pub has_infinite_scroll: bool,
    /// The scopes that are shown as tabs, as indexes into the scaffold's `scopes`.
    pub tab_scopes: Vec<usize>,
    /// The query string that the list opens with, such as `scope=open`.
    pub default_query: Option<String>,
    /// Replaces the built-in message for a list with no records.
    pub empty_message: Option<String>,
    /// How the search text is matched against a column.
    pub matching: Matching,
    /// Whether the list is searched as the user types.
    pub searches_live: bool,
    /// Whether the search box stays behind a link until the user opens it.
    pub is_search_collapsed: bool,
}

/// A column to search, which may be in another table that associations lead to.
#[derive(Clone, Debug, PartialEq)]
pub struct SearchPath {
    /// The associations to follow. Each belongs to the target of the one before it.
    pub through: Vec<AssociationId>,
    /// A column of the last association's target, or of this scaffold if there are none.
    pub column: ColumnId,
}

/// A link on each row, which opens one or more of the record's associations as nested lists below
/// the row.
#[derive(Clone, Debug)]
pub struct NestedListLink {
    pub name: String,
    pub label: String,
    /// The association columns whose lists it opens.
    pub columns: Vec<ColumnId>,
}
