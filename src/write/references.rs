//! Checks that each foreign key that the user changed points at a record that they were offered.

use super::draft::Draft;
use crate::db::{Connection, DbError, Rule};
use crate::read::Query;
use crate::value::{Problem, Value};

/// One that was left alone is not checked, even if it points nowhere.
pub async fn check(draft: &mut Draft<'_>, connection: &mut Connection) -> Result<(), DbError> {
    let (access, scaffold) = (draft.writer.access, draft.scaffold);
    for column in &scaffold.columns {
        let Some(association) = column.parent().map(|at| &scaffold.associations[at]) else {
            continue;
        };
        let is_changed =
            |at: &&usize| draft.given.contains_key(at) && draft.changes.contains_key(at);
        let values: Vec<_> = column.stored.iter().map(|&at| draft.value(at).clone()).collect();
        let Some(&changed) =
            column.stored.iter().find(is_changed).filter(|_| !values.iter().any(Value::is_null))
        else {
            continue;
        };
        let own = scaffold
            .position(&column.name)
            .filter(|at| scaffold.form(draft.old.is_new).contains(at));
        let field = own.or(draft.field_for(changed));
        match Query::associated(access, scaffold, association, &[values]).count(connection).await {
            Ok(1..) if access.may_follow(association) => {}
            Ok(_) => draft.problems.add(field, Problem::NoSuchRecord),
            Err(error) if error.broke(&Rule::Type) => {
                // PostgreSQL takes no more statements in a transaction that has had an error.
                draft.problems.add(field, Problem::NoSuchRecord);
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
