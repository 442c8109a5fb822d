//! Checks that each foreign key that the user changed points at a record that they were offered.

use super::draft::PendingWrite;
use crate::access::Access;
use crate::db::{Connection, ConstraintKind, DbError};
use crate::read::{Query, is_parent_hidden};
use crate::scaffold::{Association, Scaffold};
use crate::value::{Problem, Value};

/// One that was left alone is not checked, even if it points nowhere.
pub async fn check(
    draft: &mut PendingWrite<'_>,
    connection: &mut Connection,
) -> Result<(), DbError> {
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
            let mut pairs = association.owner_columns.iter().zip(&association.target_columns);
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
            Err(error) if error.broke(&ConstraintKind::Type) => {
                // PostgreSQL takes no more statements in a transaction that has had an error.
                draft.problems.add(field, Problem::NoSuchRecord);
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// The first of a record's foreign keys that its form would refuse, since the user cannot read the
/// record that it points at. Only those with a part in `columns` are looked at.
pub async fn hidden_parent(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    values: &[Value],
    columns: &[usize],
) -> Result<Option<usize>, DbError> {
    for (position, column) in scaffold.columns.iter().enumerate() {
        let is_chosen = column.parent().is_some()
            && column.editable
            && column.stored.iter().any(|part| columns.contains(part))
            && column.stored.iter().all(|&part| !values[part].is_null());
        if let Some(association) = scaffold.association_of(position, values).filter(|_| is_chosen) {
            let association = &scaffold.associations[association];
            if is_parent_hidden(connection, access, scaffold, association, values).await? {
                return Ok(Some(position));
            }
        }
    }
    Ok(None)
}
