//! Checks that each changed foreign key points at a record that the user can see.

use super::{Problems, Writer};
use crate::db::{Assignment, Connection, DbError, Rule};
use crate::read::{Query, Record};
use crate::scaffold::Source;
use crate::value::{Problem, Value};

/// A foreign key that was left alone is not checked, even if it points nowhere.
pub async fn check(
    writer: &Writer<'_>,
    connection: &mut Connection,
    old: &Record,
    changes: &[Assignment],
    problems: &mut Problems,
) -> Result<(), DbError> {
    let scaffold = writer.scaffold;
    let changed =
        |at: usize| changes.iter().find(|(given, _)| *given == at).map(|(_, value)| value);
    for (position, column) in scaffold.columns.iter().enumerate() {
        let Source::BelongsTo(association) = column.source else {
            continue;
        };
        let values = column.stored.iter().map(|&at| changed(at).unwrap_or(&old.values[at]).clone());
        let values: Vec<_> = values.collect();
        if values.iter().any(Value::is_null)
            || column.stored.iter().all(|&at| changed(at).is_none())
        {
            continue;
        }
        let association = &scaffold.associations[association];
        let parent = Query::associated(writer.access, scaffold, association, &[values]);
        match parent.count(connection).await {
            Ok(0) => problems.add(Some(position), Problem::NoSuchRecord),
            Ok(_) => {}
            Err(error) if error.broke(&Rule::Type) => {
                // PostgreSQL takes no more statements in a transaction that has had an error.
                problems.add(Some(position), Problem::NoSuchRecord);
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
