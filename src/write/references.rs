//! Checks that foreign keys point at records that the user is allowed to choose.

use super::pending::PendingWrite;
use crate::access::Access;
use crate::common::{ColumnId, Indexed};
use crate::db::{Connection, ConstraintKind, DbError};
use crate::read::{Query, is_parent_hidden};
use crate::scaffold::{Association, Scaffold};
use crate::value::{Problem, Value};

/// Adds a problem for each foreign key that the user changed to a record that they cannot see, or
/// that does not exist. A key that they left alone is not checked, even if it points nowhere.
pub async fn check_changed_foreign_keys(
    pending: &mut PendingWrite<'_>,
    connection: &mut Connection,
) -> Result<(), DbError> {
    let access = pending.writer.access;
    let scaffold = pending.scaffold;
    let is_new = pending.old.is_new;
    let values = pending.values();
    for (column_id, column) in scaffold.columns.with_ids() {
        if column.belongs_to().is_none()
            || column.source_columns.iter().any(|&part| values[part].is_null())
        {
            continue;
        }
        let changed_part =
            column.source_columns.iter().find(|&&part| pending.is_changed_by_user(part));
        let Some(&changed_part) = changed_part else {
            continue;
        };
        let field_column = if scaffold.form_columns(is_new).contains(&column_id) {
            Some(column_id)
        } else {
            pending.field_for(changed_part)
        };
        let association = scaffold
            .association_of(column_id, &values)
            .map(|association_id| &scaffold.associations[association_id])
            .filter(|association| access.may_follow(association));
        let count = match association {
            // A new record may point at itself, though a query cannot find it yet.
            Some(association) if is_new && points_at_itself(scaffold, association, &values) => {
                Ok(1)
            }
            Some(association) => {
                Query::associated(access, scaffold, association, &values).count(connection).await
            }
            None => Ok(0),
        };
        match count {
            Ok(0) => pending.problems.add(field_column, Problem::NoSuchRecord),
            Ok(_) => {}
            Err(error) if error.violates(&ConstraintKind::Type) => {
                pending.problems.add(field_column, Problem::NoSuchRecord);
                // PostgreSQL accepts no more statements in a transaction that has had an error.
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

fn points_at_itself(scaffold: &Scaffold, association: &Association, values: &[Value]) -> bool {
    let mut pairs = association.owner_columns.iter().zip(&association.target_columns);
    association.target == scaffold.id
        && pairs
            .all(|(&owner_column, &target_column)| values[owner_column] == values[target_column])
}

/// Returns the first foreign key field that points at a record that the user cannot read, which
/// the form would therefore refuse. Only keys that use one of `columns` are checked.
pub async fn find_unreadable_reference(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    values: &[Value],
    columns: &[ColumnId],
) -> Result<Option<ColumnId>, DbError> {
    for (column_id, column) in scaffold.columns.with_ids() {
        let needs_check = column.belongs_to().is_some()
            && column.editable
            && column.source_columns.iter().any(|part| columns.contains(part))
            && column.source_columns.iter().all(|&part| !values[part].is_null());
        if needs_check && let Some(association_id) = scaffold.association_of(column_id, values) {
            let association = &scaffold.associations[association_id];
            if is_parent_hidden(connection, access, scaffold, association, values).await? {
                return Ok(Some(column_id));
            }
        }
    }
    Ok(None)
}
