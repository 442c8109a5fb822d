//! A table's unique, foreign key and check constraints.

use crate::common::ColumnId;

/// A unique constraint or a unique index.
#[derive(Clone, Debug)]
pub struct UniqueConstraint {
    pub name: String,
    /// The columns that it covers, or that its expressions read.
    pub columns: Vec<ColumnId>,
    /// Whether values in `columns` pick out at most one row. It is false for a partial index, an
    /// index on expressions, and an index with a column that the database user may not read.
    pub identifies_rows: bool,
}

#[derive(Clone, Debug)]
pub struct ForeignKey {
    /// The referencing columns, in the table that has the foreign key.
    pub columns: Vec<ColumnId>,
    /// The name of the referenced table.
    pub target: String,
    /// The names of the referenced columns. An empty list means the target's primary key.
    pub target_columns: Vec<String>,
    /// It is `None` for a foreign key that is declared but not enforced.
    pub on_delete: Option<OnDelete>,
}

/// What the database does to a row when the row that it references is deleted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OnDelete {
    /// It refuses the delete, unless the same delete removes this row too.
    Restrict,
    /// It deletes this row too.
    Cascade,
    /// It sets the foreign key to NULL or to its default.
    SetNullOrDefault,
}

#[derive(Clone, Debug)]
pub struct CheckConstraint {
    pub name: String,
    /// The columns that its expression reads.
    pub columns: Vec<ColumnId>,
}

impl OnDelete {
    /// Parses a standard referential action, such as `SET NULL`.
    pub(in crate::db) fn parse(action: &str) -> Self {
        match action {
            "CASCADE" => Self::Cascade,
            "SET NULL" | "SET DEFAULT" => Self::SetNullOrDefault,
            _ => Self::Restrict,
        }
    }
}
