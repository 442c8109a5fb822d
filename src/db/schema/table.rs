//! A database's tables and views.

use sea_query::{Expr, IntoTableRef, TableRef};

use super::{CheckConstraint, ForeignKey, Privileges, TableColumn, TextIndex, UniqueConstraint};
use crate::common::{ColumnId, Indexed};

/// Everything that introspection found in a database.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub tables: Vec<Table>,
    pub unreadable: Vec<UnreadableTable>,
}

/// A table or view that cannot be read, and the reason.
#[derive(Clone, Debug, PartialEq)]
pub struct UnreadableTable {
    pub name: String,
    pub reason: String,
}

/// A table or a view. Each [`ColumnId`] in it is a position in `columns`.
#[derive(Clone, Debug)]
pub struct Table {
    /// The table's name. Outside the default schema it has the form `schema.table`.
    pub name: String,
    /// The name without its schema.
    pub bare_name: String,
    /// The schema to qualify the name with in SQL. It is `None` for an engine that needs none.
    pub(in crate::db) schema: Option<String>,
    pub kind: TableKind,
    pub columns: Vec<TableColumn>,
    /// It is empty if the table has no primary key.
    pub primary_key: Vec<ColumnId>,
    /// The primary key's columns in which another program may have stored NULL, as SQLite allows.
    pub nullable_key_columns: Vec<ColumnId>,
    pub unique_constraints: Vec<UniqueConstraint>,
    pub foreign_keys: Vec<ForeignKey>,
    pub checks: Vec<CheckConstraint>,
    /// The SQL of each condition that a new row must meet, but that an existing row might break,
    /// such as a check constraint that was added as `NOT VALID`.
    pub insert_conditions: Vec<String>,
    /// The leading columns of each ordinary (B-tree) index. Partial indexes are left out, and each
    /// list stops at the index's first expression.
    pub(in crate::db) sorted_indexes: Vec<Vec<ColumnId>>,
    pub text_indexes: Vec<TextIndex>,
    /// The columns that generated columns are computed from.
    pub(in crate::db) generated_column_inputs: Vec<ColumnId>,
    /// The columns whose collation exists only in the application that owns the database.
    pub(in crate::db) missing_collation_columns: Vec<ColumnId>,
    /// The SQL that wraps each of `missing_collation_columns` to give it a collation that does
    /// exist, such as `? COLLATE BINARY`.
    pub(in crate::db) fallback_collation_sql: &'static str,
    pub privileges: Privileges,
    pub triggers: Triggers,
    /// It is false for a storage engine without transactions, such as MyISAM.
    pub can_roll_back: bool,
    /// Whether a constraint has an `ON CONFLICT` clause, which may make the database drop a row
    /// silently instead of reporting a violation.
    pub(in crate::db) has_conflict_clause: bool,
    /// Whether an insert can return the new row's key with `RETURNING`.
    pub(in crate::db) supports_returning: bool,
    pub(in crate::db) is_partitioned: bool,
    /// The engine's own id for the table, if it has one, such as PostgreSQL's OID.
    pub object_id: Option<i64>,
    /// Whether other tables inherit from this one, so that a query on it returns their rows too.
    pub has_subtables: bool,
    /// For a table with subtables, SQL for the `object_id` of the table that a row is stored in.
    pub(in crate::db) storing_table_sql: Option<String>,
    /// For a table with subtables and a key, SQL that is true if none of the rows stored in this
    /// table itself has the current row's key.
    pub(in crate::db) key_is_unused_sql: Option<String>,
    /// Whether a delete may cascade to rows that the database user cannot see.
    pub has_unseen_dependents: bool,
    /// Whether the server may mishandle a cascading delete that reaches the same table twice.
    pub has_faulty_cascades: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableKind {
    Table,
    View,
}

/// What a table's triggers and rewrite rules may do to a write, as far as their source shows.
#[derive(Clone, Debug, Default)]
pub struct Triggers {
    /// A trigger runs before each insert, so it may fill in a column that was left out.
    pub before_insert: bool,
    /// A trigger or rule may do something else instead of a delete, such as mark the row as
    /// deleted.
    pub may_replace_delete: bool,
    /// A rewrite rule (PostgreSQL's `CREATE RULE`) replaces each insert or update with another
    /// statement.
    pub(in crate::db) has_write_rule: bool,
    /// A trigger on insert or delete may overwrite or remove other data, which an undo cannot
    /// restore.
    pub may_lose_data: bool,
}

impl Table {
    /// Makes a table with no columns, for introspection to fill in.
    pub(in crate::db) fn new(name: String, kind: TableKind) -> Self {
        Self {
            bare_name: name.clone(),
            name,
            schema: None,
            kind,
            columns: Vec::new(),
            primary_key: Vec::new(),
            nullable_key_columns: Vec::new(),
            unique_constraints: Vec::new(),
            foreign_keys: Vec::new(),
            checks: Vec::new(),
            insert_conditions: Vec::new(),
            sorted_indexes: Vec::new(),
            text_indexes: Vec::new(),
            generated_column_inputs: Vec::new(),
            missing_collation_columns: Vec::new(),
            fallback_collation_sql: "",
            privileges: Privileges::default(),
            triggers: Triggers::default(),
            can_roll_back: true,
            has_conflict_clause: false,
            supports_returning: true,
            is_partitioned: false,
            object_id: None,
            has_subtables: false,
            storing_table_sql: None,
            key_is_unused_sql: None,
            has_unseen_dependents: false,
            has_faulty_cascades: false,
        }
    }

    /// Finds a column as SQL would: by its exact name, or else by its name in any case.
    pub fn find_column(&self, name: &str) -> Option<ColumnId> {
        let exact = self.columns.find_id(|column| column.name == name);
        exact.or_else(|| self.columns.find_id(|column| column.name.eq_ignore_ascii_case(name)))
    }

    /// Returns the table's name for use in a statement.
    pub fn table_ref(&self) -> TableRef {
        match &self.schema {
            Some(schema) => (schema.clone(), self.bare_name.clone()).into_table_ref(),
            None => self.bare_name.clone().into_table_ref(),
        }
    }

    /// Returns a column for use in a statement. It is always qualified with the table's name,
    /// because SQLite would read an unknown bare name in quotes as a string.
    pub fn column_expr(&self, column_id: ColumnId) -> Expr {
        let column = Expr::col((self.bare_name.clone(), self.columns[column_id].name.clone()));
        if self.missing_collation_columns.contains(&column_id) {
            return Expr::cust_with_expr(self.fallback_collation_sql, column);
        }
        column
    }

    /// Returns the columns that identify a row: the primary key, or else the narrowest unique index
    /// whose columns are all `NOT NULL`. The result is empty if the table has neither.
    pub fn key(&self) -> &[ColumnId] {
        if !self.primary_key.is_empty() {
            return &self.primary_key;
        }
        let is_not_null = |&column_id: &ColumnId| !self.columns[column_id].nullable;
        let candidates = self
            .unique_constraints
            .iter()
            .filter(|unique| unique.identifies_rows && unique.columns.iter().all(is_not_null));
        candidates.min_by_key(|unique| unique.columns.len()).map_or(&[], |unique| &unique.columns)
    }

    /// Lists each set of columns whose values no two rows may share, the primary key first.
    pub fn unique_sets(&self) -> impl Iterator<Item = &[ColumnId]> {
        let other_sets = self
            .unique_constraints
            .iter()
            .filter(|unique| unique.identifies_rows && unique.columns != self.primary_key)
            .map(|unique| unique.columns.as_slice());
        [self.primary_key.as_slice()].into_iter().chain(other_sets).filter(|set| !set.is_empty())
    }

    /// Whether at most one row can have any given values in these columns.
    pub fn is_unique(&self, columns: &[ColumnId]) -> bool {
        self.unique_sets().any(|set| set.iter().all(|column_id| columns.contains(column_id)))
    }

    /// Whether an index can return the rows sorted by these columns, in this order.
    pub fn has_index_sorted_by(&self, columns: &[ColumnId]) -> bool {
        // Once the leading columns are unique, the rest do not affect the order.
        self.index_columns().any(|index| index.starts_with(columns))
            || self.unique_sets().any(|unique| columns.starts_with(unique))
    }

    /// Whether an index can find rows by their values in these columns, in whatever order.
    pub fn has_index_on(&self, columns: &[ColumnId]) -> bool {
        let starts_with_columns = |index: &[ColumnId]| {
            let leading = index.get(..columns.len());
            leading.is_some_and(|leading| leading.iter().all(|column| columns.contains(column)))
        };
        self.index_columns().any(starts_with_columns) || self.is_unique(columns)
    }

    /// Whether a check constraint or a generated column reads this column, and so may fail on its
    /// value.
    pub fn is_read_by_expression(&self, column_id: ColumnId) -> bool {
        self.generated_column_inputs.contains(&column_id)
            || self.checks.iter().any(|check| check.columns.contains(&column_id))
    }

    /// Returns the columns of the check or unique index with this name, or none if there is no such
    /// constraint.
    pub(in crate::db) fn constraint_columns(&self, name: &str) -> Vec<ColumnId> {
        if let Some(check) = self.checks.iter().find(|check| check.name == name) {
            return check.columns.clone();
        }
        let unique = self.unique_constraints.iter().find(|unique| unique.name == name);
        unique.map(|unique| unique.columns.clone()).unwrap_or_default()
    }

    /// Lists the columns of each sorted index, and of the primary key.
    fn index_columns(&self) -> impl Iterator<Item = &[ColumnId]> {
        self.sorted_indexes.iter().chain([&self.primary_key]).map(Vec::as_slice)
    }
}
