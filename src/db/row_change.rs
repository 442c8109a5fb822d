//! Describes the insert or update of one row, and renders it as SQL.

use sea_query::{Condition, Expr, InsertStatement, Query, ReturningClause, UpdateStatement};

use super::statement::{RenderedSql, StatementRef};
use super::{Dialect, Table};
use crate::common::ColumnId;
use crate::value::{Key, Value};

/// A column, and the new value to write to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub column_id: ColumnId,
    pub value: Value,
}

impl Assignment {
    /// Assigns each value to the column in the same position.
    pub fn for_columns(columns: &[ColumnId], values: impl IntoIterator<Item = Value>) -> Vec<Self> {
        columns.iter().zip(values).map(|(&column_id, value)| Self { column_id, value }).collect()
    }
}

/// The insert or update of one row, for an engine to carry out.
pub(super) struct RowChange<'a> {
    pub table: &'a Table,
    pub key_columns: &'a [ColumnId],
    pub assignments: &'a [Assignment],
    /// The key of the row to update. It is `None` for an insert.
    pub old_key: Option<&'a Key>,
}

impl RowChange<'_> {
    pub fn is_insert(&self) -> bool {
        self.old_key.is_none()
    }

    /// Renders the `INSERT` or `UPDATE`.
    pub fn render(&self, dialect: &dyn Dialect) -> RenderedSql {
        self.render_with(dialect, None)
    }

    /// Renders the `INSERT` or `UPDATE` with a `RETURNING` clause for the row's key.
    pub fn render_returning_key(&self, dialect: &dyn Dialect) -> RenderedSql {
        let key = dialect.select_columns(self.table, self.key_columns);
        self.render_with(dialect, Some(Query::returning().exprs(key)))
    }

    fn render_with(
        &self,
        dialect: &dyn Dialect,
        returning: Option<ReturningClause>,
    ) -> RenderedSql {
        let mut names = Vec::with_capacity(self.assignments.len());
        let mut parameters = Vec::with_capacity(self.assignments.len());
        for Assignment { column_id, value } in self.assignments {
            let column = &self.table.columns[*column_id];
            names.push(column.name.clone());
            parameters.push(dialect.bind(value, &column.ty));
        }
        match self.old_key {
            None => {
                let insert = self.insert_statement(names, parameters, returning);
                dialect.render(StatementRef::Insert(&insert))
            }
            Some(key) => {
                let key_condition = dialect.row_with_key(self.table, self.key_columns, key);
                let update = self.update_statement(names, parameters, key_condition, returning);
                dialect.render(StatementRef::Update(&update))
            }
        }
    }

    fn insert_statement(
        &self,
        names: Vec<String>,
        parameters: Vec<Expr>,
        returning: Option<ReturningClause>,
    ) -> InsertStatement {
        let mut insert = Query::insert();
        insert.into_table(self.table.table_ref());
        if names.is_empty() {
            insert.or_default_values();
        } else {
            insert.columns(names).values_panic(parameters);
        }
        if let Some(returning) = returning {
            insert.returning(returning);
        }
        insert
    }

    fn update_statement(
        &self,
        names: Vec<String>,
        parameters: Vec<Expr>,
        key_condition: Condition,
        returning: Option<ReturningClause>,
    ) -> UpdateStatement {
        let mut update = Query::update();
        update.table(self.table.table_ref()).values(names.into_iter().zip(parameters));
        update.cond_where(key_condition);
        if let Some(returning) = returning {
            update.returning(returning);
        }
        update
    }
}
