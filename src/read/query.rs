//! [`Query`], the starting point of every read.

use sea_query::{Condition, Expr, SelectStatement};

use crate::access::{Access, ScopeParams};
use crate::common::ColumnId;
use crate::config::Permission;
use crate::scaffold::{Scaffold, SqlFragment};
use crate::value::Key;

/// A `SELECT` on one scaffold's table, limited to the rows that one user may see.
///
/// Like a Django `QuerySet`, it is built by chaining and runs only when a method is given a
/// connection. Its methods can only narrow it. Most are defined in the other files of this folder.
#[derive(Clone)]
pub struct Query<'a> {
    pub(super) access: &'a Access,
    pub(super) scaffold: &'a Scaffold,
    condition: Condition,
    pub(super) limit_offset: Option<LimitOffset>,
}

/// A statement's `LIMIT` and `OFFSET`.
#[derive(Clone, Copy)]
pub(super) struct LimitOffset {
    pub limit: u64,
    pub offset: u64,
}

impl<'a> Query<'a> {
    /// Selects the records that the user may read, within the parent and conditions of a nested or
    /// embedded scaffold.
    pub fn new(access: &'a Access, scaffold: &'a Scaffold) -> Self {
        Self::for_written_record(access, scaffold)
            .where_sql(&scaffold.restrictions.read_conditions, &ScopeParams::new())
    }

    /// Builds the query through which a write reads its record back, to make sure that it has not
    /// moved out of the user's reach.
    ///
    /// This is [`Query::new`] without an embed's conditions, since a written record no longer has
    /// to meet those.
    pub fn for_written_record(access: &'a Access, scaffold: &'a Scaffold) -> Self {
        Self::unscoped(access, scaffold)
            .narrow(may_read_condition(access, scaffold))
            .apply_restrictions()
    }

    /// Selects every row, ignoring the user's permissions and scope.
    ///
    /// Use it for integrity checks and for building conditions. Never show its rows to the user.
    pub(super) fn unscoped(access: &'a Access, scaffold: &'a Scaffold) -> Self {
        Self { access, scaffold, condition: Condition::all(), limit_offset: None }
    }

    pub fn with_key(self, key: &Key) -> Self {
        let has_key =
            self.access.dialect().columns_equal(&self.scaffold.table, &self.scaffold.key, &key.0);
        self.narrow(has_key)
    }

    /// Excludes the rows of inheriting tables (PostgreSQL's `INHERITS`). A table's keys and foreign
    /// keys do not apply to those rows.
    pub(super) fn without_subtables(self) -> Self {
        match self.scaffold.table.without_subtables() {
            Some(is_in_this_table) => self.narrow(is_in_this_table),
            None => self,
        }
    }

    /// Keeps the rows that satisfy all the SQL fragments. `params` supplies their named parameters.
    pub fn where_sql<'f>(
        self,
        fragments: impl IntoIterator<Item = &'f SqlFragment>,
        params: &ScopeParams,
    ) -> Self {
        let access = self.access;
        fragments
            .into_iter()
            .fold(self, |query, fragment| query.narrow(access.render_sql(fragment, params)))
    }

    /// Sets the `LIMIT` and `OFFSET`.
    pub fn limit_offset(self, limit: u64, offset: u64) -> Self {
        Self { limit_offset: Some(LimitOffset { limit, offset }), ..self }
    }

    /// Builds a statement with `FROM`, `WHERE`, `LIMIT` and `OFFSET`, but nothing selected yet.
    pub(super) fn statement(&self) -> SelectStatement {
        let mut statement = SelectStatement::new();
        let table = &self.scaffold.table;
        statement.from(table.table_ref()).cond_where(self.condition.clone());
        // With PostgreSQL's table inheritance, several rows could otherwise have the same key.
        statement.and_where_option(table.without_repeated_keys());
        if let Some(LimitOffset { limit, offset }) = self.limit_offset {
            statement.limit(limit).offset(offset);
        }
        statement
    }

    /// Returns the SQL for a column: its qualified name, or its expression if it is a SQL column.
    pub(super) fn column(&self, column_id: ColumnId) -> Expr {
        // SQL columns are numbered after the table's columns.
        match usize::from(column_id).checked_sub(self.scaffold.table.columns.len()) {
            Some(expression_index) => self
                .access
                .render_sql(&self.scaffold.sql_expressions[expression_index], &ScopeParams::new()),
            None => self.scaffold.table.column_expr(column_id),
        }
    }

    pub(super) fn columns(&self, columns: &[ColumnId]) -> impl Iterator<Item = Expr> {
        columns.iter().map(|&column_id| self.column(column_id))
    }

    /// Adds a condition with `AND`.
    pub(super) fn narrow(self, condition: impl Into<Condition>) -> Self {
        Self { condition: Condition::all().add(self.condition).add(condition), ..self }
    }

    pub(super) fn into_condition(self) -> Condition {
        self.condition
    }
}

/// Builds the condition that selects the rows that the user may read.
pub(super) fn may_read_condition(access: &Access, scaffold: &Scaffold) -> Condition {
    if !access.may(Permission::Read, scaffold) {
        // An empty `OR` is false, so it selects nothing.
        return Condition::any();
    }
    access.scope_conditions(scaffold).fold(Condition::all(), |all, fragment| {
        all.add(access.render_sql(fragment, &ScopeParams::new()))
    })
}
