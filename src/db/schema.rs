//! What introspection finds, in the same shape for every engine.

use crate::common::{ColumnId, HasId};
use sea_query::{Expr, IntoTableRef, TableRef};

use super::{Privileges, Sequence, TextIndex, Triggers};
use crate::value::{ColumnType, NumericBound, TypeKind, Value};

#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub tables: Vec<Table>,
    /// Tables and views that cannot be read, each with the reason.
    pub unreadable: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// `schema.table` outside the default schema.
    pub name: String,
    /// The name without its schema.
    pub bare_name: String,
    pub(super) schema: Option<String>,
    pub kind: TableKind,
    pub columns: Vec<TableColumn>,
    /// Columns are named by their position, here and below.
    pub primary_key: Vec<usize>,
    pub uniques: Vec<UniqueConstraint>,
    /// The columns that each ordered index of all the rows leads with.
    pub(super) indexes: Vec<Vec<usize>>,
    pub text_indexes: Vec<TextIndex>,
    pub foreign_keys: Vec<ForeignKey>,
    pub checks: Vec<CheckConstraint>,
    /// The key's columns that another program may have left NULL, as SQLite allows.
    pub lax_key_columns: Vec<usize>,
    /// False for a storage engine with no transactions.
    pub can_roll_back: bool,
    /// A constraint tells the database to drop a row rather than report a clash.
    pub(super) hides_conflicts: bool,
    /// An insert can return the new row's key.
    pub(super) returns_key: bool,
    #[cfg_attr(not(feature = "postgres"), allow(dead_code))]
    pub(super) is_partitioned: bool,
    /// The columns whose collation only the application that owns the database has.
    pub(super) missing_collation_columns: Vec<usize>,
    pub privileges: Privileges,
    pub triggers: Triggers,
    /// PostgreSQL's id for the table.
    pub object_id: Option<i64>,
    /// Other tables inherit from this one, so a query on it returns their rows too.
    pub has_subtables: bool,
    /// A delete here cascades to rows that Putlog cannot see, or may do.
    pub has_unseen_dependents: bool,
    /// The server cannot be trusted with a cascade that comes back to a table that it has been in.
    pub has_faulty_cascades: bool,
    /// The SQL of each condition that a new row must meet, but that a stored row may not.
    pub insert_conditions: Vec<String>,
    /// The columns that generated columns are computed from.
    pub(super) computed_from: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableKind {
    Table,
    View,
}

#[derive(Clone, Debug)]
pub struct TableColumn {
    pub name: String,
    pub ty: ColumnType,
    pub nullable: bool,
    pub default: Option<ColumnDefault>,
    pub fill: ValueSource,
    pub bounds: Vec<NumericBound>,
    /// Whether the database user may name it in an `INSERT`, and in an `UPDATE`.
    pub can_insert: bool,
    pub can_update: bool,
    pub sequence: Option<Sequence>,
    /// A trigger gives it a value when an insert leaves it out.
    pub is_filled_by_trigger: bool,
    /// For a boolean that is stored as an integer, the integers that it can hold.
    pub integer_kind: Option<TypeKind>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ColumnDefault {
    Literal(Value),
    Expression(String),
}

/// Where a column's values come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueSource {
    Given,
    /// The database counts up unless it is given a value.
    Counter,
    /// The database sets it to the time of each update, unless it is given a value.
    #[cfg_attr(not(feature = "mysql"), allow(dead_code))]
    OnUpdate,
    /// The database alone writes it.
    Computed,
    /// Not declared at all: the engine's own number for the row.
    RowId,
}

#[derive(Clone, Debug)]
pub struct UniqueConstraint {
    pub name: String,
    pub columns: Vec<usize>,
    /// Over plain columns and all rows, so that it can pick out a record.
    pub is_total: bool,
}

#[derive(Clone, Debug)]
pub struct ForeignKey {
    pub columns: Vec<usize>,
    pub target: String,
    /// Empty for the target's primary key.
    pub target_columns: Vec<String>,
    /// None for a key that is declared but not enforced.
    pub on_delete: Option<OnDelete>,
}

/// What the database does to a row when the one that it points at is deleted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OnDelete {
    /// Refuses, unless the same delete takes this row too.
    Block,
    Cascade,
    /// Sets the foreign key to NULL or its default.
    Detach,
}

#[derive(Clone, Debug)]
pub struct CheckConstraint {
    pub name: String,
    pub columns: Vec<usize>,
}

impl Table {
    pub(super) fn new(name: String, kind: TableKind) -> Self {
        Self {
            bare_name: name.clone(),
            name,
            schema: None,
            kind,
            columns: Vec::new(),
            primary_key: Vec::new(),
            uniques: Vec::new(),
            indexes: Vec::new(),
            text_indexes: Vec::new(),
            foreign_keys: Vec::new(),
            checks: Vec::new(),
            lax_key_columns: Vec::new(),
            can_roll_back: true,
            hides_conflicts: false,
            returns_key: true,
            is_partitioned: false,
            missing_collation_columns: Vec::new(),
            privileges: Privileges::default(),
            triggers: Triggers::default(),
            object_id: None,
            has_subtables: false,
            has_unseen_dependents: false,
            has_faulty_cascades: false,
            insert_conditions: Vec::new(),
            computed_from: Vec::new(),
        }
    }

    /// The primary key, or else the narrowest unique index that no NULL can slip past.
    pub fn key(&self) -> &[usize] {
        if !self.primary_key.is_empty() {
            return &self.primary_key;
        }
        let candidates = self.uniques.iter().filter(|unique| {
            unique.is_total && unique.columns.iter().all(|&column| !self.columns[column].nullable)
        });
        candidates.min_by_key(|unique| unique.columns.len()).map_or(&[], |unique| &unique.columns)
    }

    /// The sets of columns that no two rows may share.
    pub fn unique_sets(&self) -> impl Iterator<Item = &[usize]> {
        let indexes =
            self.uniques.iter().filter(|unique| unique.is_total).map(|unique| &unique.columns);
        let others = indexes.filter(|columns| **columns != self.primary_key);
        [&self.primary_key]
            .into_iter()
            .chain(others)
            .map(Vec::as_slice)
            .filter(|set| !set.is_empty())
    }

    /// Whether at most one row has any given values in these columns.
    pub fn is_unique(&self, columns: &[usize]) -> bool {
        self.unique_sets().any(|set| set.iter().all(|at| columns.contains(at)))
    }

    /// The columns of the unique index or check with this name.
    #[cfg(any(feature = "postgres", feature = "mysql"))]
    pub(super) fn constrained_columns(&self, name: &str) -> Vec<usize> {
        let uniques = self.uniques.iter().map(|unique| (&unique.name, &unique.columns));
        let checks = self.checks.iter().map(|check| (&check.name, &check.columns));
        let named = checks.chain(uniques).find(|(own, _)| *own == name);
        named.map(|(_, columns)| columns.clone()).unwrap_or_default()
    }

    /// Whether a check or a generated column reads this column, and so may fail on its value.
    pub fn is_read_by_expression(&self, column: usize) -> bool {
        self.computed_from.contains(&column)
            || self.checks.iter().any(|check| check.columns.contains(&column))
    }

    /// Finds a column as SQL would: by its exact name, or else in any case.
    pub fn position(&self, name: &str) -> Option<usize> {
        let exact = self.columns.iter().position(|column| column.name == name);
        exact.or_else(|| self.columns.iter().position(|c| c.name.eq_ignore_ascii_case(name)))
    }

    pub fn reference(&self) -> TableRef {
        match &self.schema {
            Some(schema) => (schema.clone(), self.bare_name.clone()).into_table_ref(),
            None => self.bare_name.clone().into_table_ref(),
        }
    }

    /// Always qualified, as SQLite reads an unknown bare name in quotes as a string.
    pub fn column(&self, position: usize) -> Expr {
        let column = Expr::col((self.bare_name.clone(), self.columns[position].name.clone()));
        if self.missing_collation_columns.contains(&position) {
            return Expr::cust_with_expr("? COLLATE BINARY", column);
        }
        column
    }
}

impl HasId for TableColumn {
    type Id = ColumnId;
}

impl TableColumn {
    /// A nullable column with no default and no rules.
    pub fn new(name: String, ty: ColumnType) -> Self {
        Self {
            name,
            ty,
            nullable: true,
            default: None,
            fill: ValueSource::Given,
            bounds: Vec::new(),
            can_insert: true,
            can_update: true,
            sequence: None,
            is_filled_by_trigger: false,
            integer_kind: None,
        }
    }

    /// Whether it holds a full-text search's own data, which means nothing to people.
    pub fn is_search_vector(&self) -> bool {
        self.ty.name == "pg_catalog.tsvector"
    }

    pub fn is_writable(&self) -> bool {
        matches!(self.fill, ValueSource::Given | ValueSource::Counter | ValueSource::OnUpdate)
    }

    /// Whether a new row gets a value here without being given one.
    pub fn fills_itself(&self) -> bool {
        self.default.is_some() || !matches!(self.fill, ValueSource::Given | ValueSource::OnUpdate)
    }
}

impl OnDelete {
    /// Reads the standard words, such as `SET NULL`.
    pub(super) fn from_words(words: &str) -> Self {
        match words {
            "CASCADE" => Self::Cascade,
            "SET NULL" | "SET DEFAULT" => Self::Detach,
            _ => Self::Block,
        }
    }
}
