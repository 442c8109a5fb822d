//! Turns the database's refusal of a write into a problem at the field that caused it.
//!
//! A unique index is left to the database rather than looked up first, so a race ends in the same way.

use super::draft::Draft;
use super::unit::Unit;
use super::{Problems, WriteError, references};
use crate::db::{DbError, Rule, Violation};
use crate::scaffold::AssociationKind;
use crate::value::Problem;

pub async fn explain(
    unit: &mut Unit<'_>,
    draft: &mut Draft<'_>,
    violation: &Violation,
) -> WriteError {
    problems(unit, draft, violation).await.map_or_else(WriteError::from, WriteError::Invalid)
}

async fn problems(
    unit: &mut Unit<'_>,
    draft: &mut Draft<'_>,
    violation: &Violation,
) -> Result<Problems, DbError> {
    if let Some(problem) = violation.rule.own_problem() {
        return Ok(Problems::one(None, problem));
    }
    let mut columns =
        draft.writer.access.site.database.blamed_columns(violation, &draft.scaffold.table);
    if columns.is_empty() && matches!(violation.rule, Rule::Type | Rule::Check) {
        columns = unfit_columns(unit, draft).await?;
    }
    // The message goes to the last of them that the user changed.
    let blamed = columns.iter().rposition(|at| draft.given.contains_key(at));
    let blamed = blamed.or(columns.iter().position(|&at| draft.field_for(at).is_some()));
    match (&violation.rule, blamed.map(|place| columns.remove(place))) {
        (Rule::ForeignKey, _) => broken_reference(unit, draft).await?,
        (Rule::Unique, Some(at)) => {
            columns.retain(|&other| draft.field_for(other) != draft.field_for(at));
            draft.note(at, draft.taken(&columns));
        }
        (Rule::Unique, None) => draft.problems.add(None, Problem::Duplicate),
        (Rule::NotNull, Some(at)) => draft.note(at, Problem::Required),
        (Rule::Type, Some(at)) => draft.note(at, Problem::Unfit),
        (_, Some(at)) => draft.note(at, Problem::BreaksRule),
        (_, None) => draft.problems.add(None, Problem::BreaksRule),
    }
    Ok(std::mem::take(&mut draft.problems))
}

/// Tries each value by itself.
async fn unfit_columns(unit: &mut Unit<'_>, draft: &Draft<'_>) -> Result<Vec<usize>, DbError> {
    if draft.given.len() == 1 {
        return Ok(draft.given.keys().copied().collect());
    }
    let connection = unit.recover().await?;
    for change in draft.changes.clone() {
        if !connection.accepts(&draft.scaffold.table, &change).await {
            return Ok(vec![change.0]);
        }
    }
    Ok(Vec::new())
}

/// Either a parent is missing, or children still point at a changed value.
async fn broken_reference(unit: &mut Unit<'_>, draft: &mut Draft<'_>) -> Result<(), DbError> {
    references::check(draft, unit.recover().await?).await?;
    let is_key_of = |at: &usize, is_parent: bool| {
        let mut associations = draft.scaffold.associations.iter();
        associations
            .any(|a| (a.kind == AssociationKind::BelongsTo) == is_parent && a.own.contains(at))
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
