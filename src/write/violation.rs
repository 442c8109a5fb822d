//! Turns a constraint violation from the database into a validation error on the right field.
//!
//! Putlog leaves unique indexes to the database and does not check them beforehand. So a write
//! that loses a race gets the same message as any other duplicate.

use super::pending::PendingWrite;
use super::references::check_changed_foreign_keys;
use super::unit::UnitOfWork;
use super::{ValidationErrors, WriteError};
use crate::common::ColumnId;
use crate::db::{ConstraintKind, DbError, Violation};
use crate::scaffold::AssociationKind;
use crate::value::Problem;

/// Returns the validation error for a write that the database refused.
/// Finding the column at fault may roll back the unit's savepoint, or its whole transaction.
pub async fn explain(
    unit: &mut UnitOfWork<'_>,
    pending: &mut PendingWrite<'_>,
    violation: &Violation,
) -> WriteError {
    match find_problems(unit, pending, violation).await {
        Ok(problems) => WriteError::Invalid(problems),
        Err(error) => error.into(),
    }
}

async fn find_problems(
    unit: &mut UnitOfWork<'_>,
    pending: &mut PendingWrite<'_>,
    violation: &Violation,
) -> Result<ValidationErrors, DbError> {
    let table = &pending.scaffold.table;
    if let Some(problem) = violation.kind.standalone_problem() {
        // These errors are usually about the whole record, such as a message that a trigger raises.
        // But the `CHECK` of an SQL domain can raise one too, and that is about a field.
        let has_domain = pending.changes.keys().any(|&id| table.columns[id].ty.domain.is_some());
        let column_id = if has_domain { first_rejected_column(unit, pending).await? } else { None };
        let field_column = column_id.and_then(|column_id| pending.field_for(column_id));
        return Ok(ValidationErrors::single(field_column, problem));
    }

    let mut columns = pending.writer.access.database().violated_columns(violation, table);
    if columns.is_empty() && matches!(violation.kind, ConstraintKind::Type | ConstraintKind::Check)
    {
        columns = guess_columns_at_fault(unit, pending).await?;
    }
    let blamed_column = take_column_to_blame(pending, &mut columns);
    match (&violation.kind, blamed_column) {
        (ConstraintKind::ForeignKey, _) => explain_foreign_key(unit, pending).await?,
        (ConstraintKind::Unique, Some(column_id)) => {
            columns.retain(|&other| pending.field_for(other) != pending.field_for(column_id));
            pending.add_column_problem(column_id, pending.uniqueness_problem(&columns));
        }
        (ConstraintKind::Unique, None) => pending.problems.add(None, Problem::Duplicate),
        (ConstraintKind::NotNull, Some(column_id)) => {
            pending.add_column_problem(column_id, Problem::Required);
        }
        (ConstraintKind::Type, Some(column_id)) => {
            pending.add_column_problem(column_id, Problem::Unfit);
        }
        (_, Some(column_id)) => pending.add_column_problem(column_id, Problem::BreaksRule),
        (_, None) => pending.problems.add(None, Problem::BreaksRule),
    }
    Ok(std::mem::take(&mut pending.problems))
}

/// Removes and returns the column that should get the message: the last of `columns` that the user
/// set, or else the first that has a form field.
fn take_column_to_blame(pending: &PendingWrite, columns: &mut Vec<ColumnId>) -> Option<ColumnId> {
    let last_set_by_user = columns.iter().rposition(|id| pending.set_by_user.contains_key(id));
    let first_in_form = columns.iter().position(|&id| pending.field_for(id).is_some());
    let index = last_set_by_user.or(first_in_form)?;
    Some(columns.remove(index))
}

/// Works out which column is at fault when the database does not say. Returns one column, or none
/// if it cannot tell.
async fn guess_columns_at_fault(
    unit: &mut UnitOfWork<'_>,
    pending: &PendingWrite<'_>,
) -> Result<Vec<ColumnId>, DbError> {
    let mut suspects = Vec::from_iter(
        pending.set_by_user.keys().copied().filter(|&id| pending.is_changed_by_user(id)),
    );
    if suspects.len() == 1 {
        return Ok(suspects);
    }
    if let Some(column_id) = first_rejected_column(unit, pending).await? {
        return Ok(vec![column_id]);
    }
    // Each value is valid by itself. The remaining suspects are columns that a `CHECK` constraint
    // or a generated column reads, and binary types that are typed in a text format other than
    // hexadecimal.
    let table = &pending.scaffold.table;
    suspects
        .retain(|&id| table.is_read_by_expression(id) || table.columns[id].ty.notation.is_some());
    Ok(if suspects.len() == 1 { suspects } else { Vec::new() })
}

/// Has the database parse each changed value by itself, and returns the first column that fails.
async fn first_rejected_column(
    unit: &mut UnitOfWork<'_>,
    pending: &PendingWrite<'_>,
) -> Result<Option<ColumnId>, DbError> {
    let connection = unit.recover_from_error().await?;
    for assignment in pending.assignments() {
        if !connection.accepts_value(&pending.scaffold.table, &assignment).await {
            return Ok(Some(assignment.column_id));
        }
    }
    Ok(None)
}

/// Adds the problem for a foreign key violation. Either this record points at a missing record, or
/// other records still point at a value that the write changes.
async fn explain_foreign_key(
    unit: &mut UnitOfWork<'_>,
    pending: &mut PendingWrite<'_>,
) -> Result<(), DbError> {
    check_changed_foreign_keys(pending, unit.recover_from_error().await?).await?;
    if !pending.problems.is_empty() {
        return Ok(());
    }
    let first_changed_column = |is_wanted: fn(&AssociationKind) -> bool| {
        pending.changes.keys().copied().find(|column_id| {
            pending.scaffold.associations.iter().any(|association| {
                is_wanted(&association.kind) && association.owner_columns.contains(column_id)
            })
        })
    };
    // A belongs-to's owner columns are a foreign key. Any other association's are the columns that
    // other records point at.
    let referenced_column = first_changed_column(|kind| *kind != AssociationKind::BelongsTo);
    let foreign_key_column = first_changed_column(|kind| *kind == AssociationKind::BelongsTo);
    if !pending.old.is_new
        && let Some(column_id) = referenced_column
    {
        pending.add_column_problem(column_id, Problem::Referenced);
    } else if let Some(column_id) = foreign_key_column {
        pending.add_column_problem(column_id, Problem::NoSuchRecord);
    } else {
        pending.problems.add(None, Problem::BreaksRule);
    }
    Ok(())
}
