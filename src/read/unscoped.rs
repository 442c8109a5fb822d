//! The integrity checks of a write. They look at every row, including rows outside the user's
//! scope.
//!
//! The rows that these functions read must never be shown to the user.

use sea_query::{Condition, Expr, Func};

use super::{Query, RecordData};
use crate::access::Access;
use crate::common::ColumnId;
use crate::db::{Connection, DbError, LikePattern};
use crate::files;
use crate::scaffold::{Association, AssociationKind, Scaffold};
use crate::value::Value;

/// Returns whether any row's `columns` equal one of `rows`, ignoring subtables as a unique index
/// does.
pub async fn any_row_has_values(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    columns: &[ColumnId],
    rows: &[Vec<Value>],
) -> Result<bool, DbError> {
    let duplicates =
        Query::unscoped(access, scaffold).without_subtables().where_in_matching_null(columns, rows);
    Ok(!rows.is_empty() && duplicates.limit_offset(1, 0).count(connection).await? > 0)
}

/// Returns whether any row refers to an uploaded file in this column. Several rows can share a
/// file, if one was copied from another with SQL.
pub async fn any_row_references_file(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    column_id: ColumnId,
    path: &str,
) -> Result<bool, DbError> {
    let all_rows = Query::unscoped(access, scaffold);
    let file_id = files::upload_id(path);
    let pattern = LikePattern { before: "%", text: file_id, after: "%" };
    let has_path = access.dialect().like_text(all_rows.column(column_id), pattern);
    Ok(all_rows.narrow(has_path).limit_offset(1, 0).count(connection).await? > 0)
}

/// Locks the rows with these keys until the transaction ends, and loads them in full.
pub async fn lock_rows_by_key(
    transaction: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    keys: &[Vec<Value>],
) -> Result<Vec<RecordData>, DbError> {
    let query = Query::unscoped(access, scaffold).where_in_matching_null(&scaffold.key, keys);
    query.lock_rows(transaction).await?;
    query.full_records(transaction, &[]).await
}

/// Loads the rows with these keys that still exist, after a delete was expected to remove them.
pub async fn surviving_rows(
    transaction: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    keys: &[Vec<Value>],
) -> Result<Vec<RecordData>, DbError> {
    let rows = Query::unscoped(access, scaffold).without_subtables();
    rows.where_in_matching_null(&scaffold.key, keys).full_records(transaction, &[]).await
}

/// Returns whether a foreign key in `values` points at a record that exists, but that the user
/// cannot read.
pub async fn is_parent_hidden(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    association: &Association,
    values: &[Value],
) -> Result<bool, DbError> {
    let visible = Query::associated(access, scaffold, association, values);
    if access.may_follow(association) && visible.count(connection).await? > 0 {
        return Ok(false);
    }
    let parents = Query::unscoped(access, &access.catalog[association.target]);
    Ok(parents.associated_with(scaffold, association, values).count(connection).await? > 0)
}

/// Returns whether any of these rows violates a foreign key or a `CHECK` constraint, so that it
/// could not be inserted again after a delete.
///
/// Such rows were stored before the constraint was added, or while it was switched off.
pub async fn breaks_constraint(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    rows: &[&RecordData],
) -> Result<bool, DbError> {
    let keys = Vec::from_iter(rows.iter().map(|row| row.values_of(&scaffold.key)));
    let checked_rows =
        Query::unscoped(access, scaffold).where_in_matching_null(&scaffold.key, &keys);
    for association in &scaffold.associations {
        let parents = Query::unscoped(access, &access.catalog[association.target]);
        let is_enforced =
            association.kind == AssociationKind::BelongsTo && !association.is_declared;
        let has_foreign_key = |row: &&&RecordData| {
            !row.values_of(&association.owner_columns).iter().any(Value::is_null)
        };
        let expected_count = rows.iter().filter(has_foreign_key).count() as u64;
        // Row security could hide a parent that does exist.
        if is_enforced && expected_count > 0 && !parents.scaffold.table.privileges.has_row_security
        {
            let with_parent = checked_rows.clone().where_in_subquery(
                &association.owner_columns,
                &parents,
                &association.target_columns,
            );
            if with_parent.count(connection).await? < expected_count {
                return Ok(true);
            }
        }
    }
    let checks = &scaffold.table.insert_conditions;
    let failures = checks.iter().map(|check| Expr::cust(format!("NOT ({check})")));
    let failing = checked_rows.narrow(failures.fold(Condition::any(), Condition::add));
    let can_read_all_columns = !scaffold.table.privileges.has_unreadable_columns;
    Ok(can_read_all_columns && !checks.is_empty() && failing.count(connection).await? > 0)
}

/// Returns the greatest integer in a column, or 0 if there is none.
pub async fn max_integer(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    column_id: ColumnId,
) -> Result<i128, DbError> {
    let all_rows = Query::unscoped(access, scaffold);
    let rows =
        connection.select(all_rows.statement().expr(Func::max(all_rows.column(column_id)))).await?;
    Ok(rows.first().and_then(|row| row.0[0].integer()).unwrap_or_default())
}
