//! Inserts or updates one row, even when a trigger or a rewrite rule does the write instead.
//!
//! In that case the statement reports that it wrote no row, and returns no key.

use sea_query::{Expr, ExprTrait, Query};

use crate::common::ColumnId;
use crate::db::error::expect_one_row;
use crate::db::row_change::RowChange;
use crate::db::statement::RenderedSql;
use crate::db::{Assignment, Connection, ConstraintKind, DbError, Dialect, Table, ValueSource};
use crate::value::{Key, Value};

/// Carries out the change, and returns the key that the row then has.
pub async fn save_row(connection: &mut Connection, change: &RowChange<'_>) -> Result<Key, DbError> {
    let table = change.table;
    let may_be_redirected =
        !table.supports_returning || (table.has_subtables && table.triggers.before_insert);
    if change.is_insert() && may_be_redirected {
        return insert_with_known_key(connection, change).await;
    }
    let outcome = write_row(connection, change).await;
    // An update that matched no row may still have worked. A trigger may have moved the row to
    // another subtable, or skipped an update that changed nothing.
    if !change.is_insert()
        && matches!(outcome, Err(DbError::UnexpectedRowCount(0)))
        && let Some(key) = known_key(change)
        && row_exists(connection, change, &key, change.assignments).await?
    {
        return Ok(key);
    }
    outcome
}

/// Inserts a row that a trigger or a rule may redirect to another table. The statement does not
/// report such a row, so its key is worked out beforehand.
async fn insert_with_known_key(
    connection: &mut Connection,
    change: &RowChange<'_>,
) -> Result<Key, DbError> {
    let assignments = change.assignments_with_key(connection).await?;
    let change = &RowChange { assignments: &assignments, ..*change };
    let Some(key) = known_key(change) else {
        return write_row(connection, change).await;
    };
    let key_was_taken = row_exists(connection, change, &key, &[]).await?;
    match write_row(connection, change).await {
        // The row that already had this key must not be mistaken for the new one.
        Err(DbError::UnexpectedRowCount(0)) if key_was_taken => {
            Err(DbError::refused(ConstraintKind::Unique, "a row with this key exists"))
        }
        Err(DbError::UnexpectedRowCount(0)) => Ok(key),
        outcome => outcome,
    }
}

/// Runs the statement. It uses `RETURNING`, unless the table rules that out and the key is known.
async fn write_row(connection: &mut Connection, change: &RowChange<'_>) -> Result<Key, DbError> {
    let dialect = connection.dialect();
    if !change.table.supports_returning
        && let Some(key) = known_key(change)
    {
        let statement = override_identity(change.render(dialect), change);
        expect_one_row(connection.execute_rendered(statement).await?)?;
        return Ok(key);
    }
    connection.fetch_key(override_identity(change.render_returning_key(dialect), change)).await
}

/// Lets an insert set a `GENERATED ALWAYS` identity column, so that an imported or restored record
/// keeps its key.
fn override_identity(mut statement: RenderedSql, change: &RowChange) -> RenderedSql {
    let sets_identity = change.assignments.iter().any(|assignment| {
        change.table.columns[assignment.column_id].value_source == ValueSource::Generated
    });
    if sets_identity && let Some(column_list_end) = statement.sql.rfind(") VALUES (") {
        statement.sql.insert_str(column_list_end + 1, " OVERRIDING SYSTEM VALUE");
    }
    statement
}

/// Returns the key that the row will have, or `None` if the database chooses any part of it.
fn known_key(change: &RowChange) -> Option<Key> {
    change.new_key_values().collect::<Option<_>>().map(Key)
}

/// Whether a row has this key, and also has the `expected` values.
async fn row_exists(
    connection: &mut Connection,
    change: &RowChange<'_>,
    key: &Key,
    expected: &[Assignment],
) -> Result<bool, DbError> {
    let table = change.table;
    let dialect = connection.dialect();
    let mut condition = dialect.row_with_key(table, change.key_columns, key);
    for Assignment { column_id, value } in expected {
        condition = condition.add(column_equals(dialect, table, *column_id, value));
    }
    let lookup =
        Query::select().expr(Expr::cust("1")).from(table.table_ref()).cond_where(condition).take();
    Ok(!connection.select(&lookup).await?.is_empty())
}

fn column_equals(dialect: &dyn Dialect, table: &Table, column_id: ColumnId, value: &Value) -> Expr {
    let column = table.column_expr(column_id);
    let ty = &table.columns[column_id].ty;
    if value.is_null() {
        column.is_null()
    } else if ty.is_sortable {
        column.eq(dialect.bind(value, ty))
    } else {
        // A type that cannot be sorted, such as `json`, has no `=` either, so its text is compared.
        dialect.select_value(column, ty).eq(dialect.select_value(dialect.bind(value, ty), ty))
    }
}
