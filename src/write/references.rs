//! Checks that each foreign key that the user changed points at a record that they were offered.

use super::draft::Draft;
use crate::db::{Connection, DbError, Rule};
use crate::read::Query;
use crate::scaffold::Association;
use crate::value::Problem;

/// One that was left alone is not checked, even if it points nowhere.
pub async fn check(draft: &mut Draft<'_>, connection: &mut Connection) -> Result<(), DbError> {
    let (access, scaffold, values) = (draft.writer.access, draft.scaffold, draft.values());
    for (position, column) in
        scaffold.columns.iter().enumerate().filter(|(_, column)| column.parent().is_some())
    {
        let is_set = column.stored.iter().all(|&at| !values[at].is_null());
        let is_changed = |at: &&usize| draft.is_changed_by_user(**at);
        let Some(&changed) = column.stored.iter().find(is_changed).filter(|_| is_set) else {
            continue;
        };
        let field = Some(position)
            .filter(|at| scaffold.form(draft.old.is_new).contains(at))
            .or(draft.field_for(changed));
        let association =
            scaffold.association_of(position, &values).map(|at| &scaffold.associations[at]);
        let is_itself = |association: &Association| {
            let mut pairs = association.own.iter().zip(&association.far);
            association.target == scaffold.id
                && draft.old.is_new
                && pairs.all(|(&own, &far)| values[own] == values[far])
        };
        let count = match association.filter(|association| access.may_follow(association)) {
            Some(association) if is_itself(association) => Ok(1),
            Some(association) => {
                Query::associated(access, scaffold, association, &values).count(connection).await
            }
            None => Ok(0),
        };
        match count {
            Ok(0) => draft.problems.add(field, Problem::NoSuchRecord),
            Ok(_) => {}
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
