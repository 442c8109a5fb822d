//! Turns the database's refusal of a write into a problem at the field that caused it.
//!
//! Uniqueness is left to the database rather than looked up first, so a race ends in the same way.

use super::{Problems, Writer, references};
use crate::db::{Assignment, DbError, Rule, Violation};
use crate::read::Record;
use crate::scaffold::{AssociationKind, Scaffold};
use crate::value::Problem;

pub async fn explain(
    writer: &Writer<'_>,
    violation: &Violation,
    old: &Record,
    changes: &[Assignment],
) -> Result<Problems, DbError> {
    let scaffold = writer.scaffold;
    let mut columns = writer.database.blamed_columns(violation, &scaffold.table);
    if columns.is_empty() && matches!(violation.rule, Rule::Type | Rule::Check) {
        columns = unfit_columns(writer, changes).await?;
    }
    let fields = fields_for(scaffold, columns, changes);
    let problem = match (&violation.rule, fields.as_slice()) {
        (Rule::ForeignKey, _) => return broken_reference(writer, old, changes).await,
        (Rule::Raised(message), _) => {
            return Ok(Problems::one(None, Problem::Raised { message: message.clone() }));
        }
        (Rule::Unique, []) => Problem::Duplicate,
        (Rule::Unique, [_]) => Problem::Taken,
        (Rule::Unique, [_, others @ ..]) => {
            let labels: Vec<_> =
                others.iter().map(|&c| scaffold.columns[c].label.as_str()).collect();
            Problem::TakenTogether { others: labels.join(", ") }
        }
        (Rule::NotNull, [_, ..]) => Problem::Required,
        (Rule::Type, [_, ..]) => Problem::Unfit,
        _ => Problem::BreaksRule,
    };
    Ok(Problems::one(fields.first().copied(), problem))
}

/// The fields that write these columns, led by the last one that the user changed.
fn fields_for(scaffold: &Scaffold, mut columns: Vec<usize>, changes: &[Assignment]) -> Vec<usize> {
    if let Some(last) = columns.iter().rposition(|at| changes.iter().any(|(given, _)| given == at))
    {
        columns[..=last].rotate_right(1);
    }
    let mut fields = Vec::new();
    for field in columns.into_iter().filter_map(|at| scaffold.field_for(at)) {
        if !fields.contains(&field) {
            fields.push(field);
        }
    }
    fields
}

/// Tries each value by itself.
async fn unfit_columns(writer: &Writer<'_>, changes: &[Assignment]) -> Result<Vec<usize>, DbError> {
    if let [(only, _)] = changes {
        return Ok(vec![*only]);
    }
    let mut connection = writer.database.acquire().await?;
    for change in changes {
        if !connection.accepts(&writer.scaffold.table, change).await {
            return Ok(vec![change.0]);
        }
    }
    Ok(Vec::new())
}

/// Either a parent went away during the write, or children still point at a changed value.
async fn broken_reference(
    writer: &Writer<'_>,
    old: &Record,
    changes: &[Assignment],
) -> Result<Problems, DbError> {
    let (scaffold, mut problems) = (writer.scaffold, Problems::default());
    let mut connection = writer.database.acquire().await?;
    references::check(writer, &mut connection, old, changes, &mut problems).await?;
    if !problems.is_empty() {
        return Ok(problems);
    }
    let children = || scaffold.associations.iter().filter(|a| a.kind != AssociationKind::BelongsTo);
    let referenced = changes.iter().map(|(at, _)| *at).find(|at| {
        !old.values[*at].is_null() && children().any(|association| association.own.contains(at))
    });
    Ok(match referenced {
        Some(at) => Problems::one(scaffold.field_for(at), Problem::Referenced),
        None => Problems::one(None, Problem::BreaksRule),
    })
}
