//! Turns the database's refusal of a write into a problem at the field that caused it.
//!
//! A unique index is left to the database rather than looked up first, so a race ends in the same way.

use super::draft::PendingWrite;
use super::unit::UnitOfWork;
use super::{ValidationErrors, WriteError, references};
use crate::db::{ConstraintKind, DbError, Violation};
use crate::scaffold::AssociationKind;
use crate::value::Problem;

pub async fn explain(
    unit: &mut UnitOfWork<'_>,
    draft: &mut PendingWrite<'_>,
    violation: &Violation,
) -> WriteError {
    problems(unit, draft, violation).await.map_or_else(WriteError::from, WriteError::Invalid)
}

async fn problems(
    unit: &mut UnitOfWork<'_>,
    draft: &mut PendingWrite<'_>,
    violation: &Violation,
) -> Result<ValidationErrors, DbError> {
    if let Some(problem) = violation.rule.own_problem() {
        // A domain's check can raise a message too, and that one is about a field.
        let table = &draft.scaffold.table;
        let has_domain =
            draft.changes.keys().any(|&column| table.columns[column].ty.domain.is_some());
        let column = if has_domain { first_unfit_column(unit, draft).await? } else { None };
        return Ok(ValidationErrors::one(
            column.and_then(|column| draft.field_for(column)),
            problem,
        ));
    }
    let mut columns =
        draft.writer.access.database().blamed_columns(violation, &draft.scaffold.table);
    if columns.is_empty() && matches!(violation.rule, ConstraintKind::Type | ConstraintKind::Check)
    {
        columns = unfit_columns(unit, draft).await?;
    }
    // The message goes to the last of them that the user changed.
    let blamed = columns.iter().rposition(|at| draft.given.contains_key(at));
    let blamed = blamed.or(columns.iter().position(|&at| draft.field_for(at).is_some()));
    match (&violation.rule, blamed.map(|place| columns.remove(place))) {
        (ConstraintKind::ForeignKey, _) => broken_reference(unit, draft).await?,
        (ConstraintKind::Unique, Some(at)) => {
            columns.retain(|&other| draft.field_for(other) != draft.field_for(at));
            draft.note(at, draft.taken(&columns));
        }
        (ConstraintKind::Unique, None) => draft.problems.add(None, Problem::Duplicate),
        (ConstraintKind::NotNull, Some(at)) => draft.note(at, Problem::Required),
        (ConstraintKind::Type, Some(at)) => draft.note(at, Problem::Unfit),
        (_, Some(at)) => draft.note(at, Problem::BreaksRule),
        (_, None) => draft.problems.add(None, Problem::BreaksRule),
    }
    Ok(std::mem::take(&mut draft.problems))
}

/// The columns that may be at fault, where the database names none.
async fn unfit_columns(
    unit: &mut UnitOfWork<'_>,
    draft: &PendingWrite<'_>,
) -> Result<Vec<usize>, DbError> {
    let typed = Vec::from_iter(
        draft.given.keys().copied().filter(|&column| draft.is_changed_by_user(column)),
    );
    if typed.len() == 1 {
        return Ok(typed);
    }
    if let Some(column) = first_unfit_column(unit, draft).await? {
        return Ok(vec![column]);
    }
    let table = &draft.scaffold.table;
    let is_suspect = |column: &usize| {
        table.is_read_by_expression(*column) || table.columns[*column].ty.notation.is_some()
    };
    let suspects = Vec::from_iter(typed.into_iter().filter(is_suspect));
    Ok(if suspects.len() == 1 { suspects } else { Vec::new() })
}

/// Tries each value by itself.
async fn first_unfit_column(
    unit: &mut UnitOfWork<'_>,
    draft: &PendingWrite<'_>,
) -> Result<Option<usize>, DbError> {
    let connection = unit.recover().await?;
    for change in draft.changes.clone() {
        if !connection.accepts(&draft.scaffold.table, &change).await {
            return Ok(Some(change.0));
        }
    }
    Ok(None)
}

/// Either a parent is missing, or children still point at a changed value.
async fn broken_reference(
    unit: &mut UnitOfWork<'_>,
    draft: &mut PendingWrite<'_>,
) -> Result<(), DbError> {
    references::check(draft, unit.recover().await?).await?;
    let is_key_of = |at: &usize, is_parent: bool| {
        let mut associations = draft.scaffold.associations.iter();
        associations.any(|a| {
            (a.kind == AssociationKind::BelongsTo) == is_parent && a.owner_columns.contains(at)
        })
    };
    let referenced = draft.changes.keys().find(|at| !draft.old.is_new && is_key_of(at, false));
    match (referenced, draft.changes.keys().find(|at| is_key_of(at, true))) {
        _ if !draft.problems.is_empty() => {}
        (Some(&at), _) => draft.note(at, Problem::Referenced),
        (_, Some(&at)) => draft.note(at, Problem::NoSuchRecord),
        _ => draft.problems.add(None, Problem::BreaksRule),
    }
    Ok(())
}
