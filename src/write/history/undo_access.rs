//! Decides whether a user may undo a recorded change, and through which scaffold it is written
//! back.

use std::borrow::Cow;

use super::columns::changes_automatically;
use crate::access::Access;
use crate::common::Message;
use crate::config::Permission;
use crate::scaffold::{Scaffold, find_table_column};
use crate::state::history::{Authority, ChangeKind, ChangeSet, RecordChange};
use crate::write::WriteError;
use crate::write::attach::with_borrowed_permission;

/// Fails unless the user may undo `change`, which is a part of `set`.
pub fn authorise_undo(
    access: &Access,
    set: &ChangeSet,
    scaffold: &Scaffold,
    change: &RecordChange,
) -> Result<(), WriteError> {
    let is_author_or_admin = set.user == access.user.name() || access.user.is_admin();
    match change.authority {
        // `scaffold_for_change` has already checked this case.
        Authority::Borrowed => return Ok(()),
        Authority::Database if is_author_or_admin => return Ok(()),
        Authority::Database | Authority::Own => {}
    }
    if let Some(reason) = access.denial(change.kind.permission_to_undo(), scaffold) {
        return Err(WriteError::Forbidden(reason));
    }
    if !scaffold.shows_history() {
        return Err(WriteError::Forbidden(Message::new("error-not-offered")));
    }
    // Columns are checked for every update, and for someone else's delete. Restoring that row needs
    // the same rights as typing it in again.
    let checks_columns = change.kind == ChangeKind::Updated || !is_author_or_admin;
    let may_restore = |name: &String| may_restore_column(access, set, scaffold, change, name);
    if checks_columns && !change.old.keys().all(may_restore) {
        return Err(undo_forbidden());
    }
    Ok(())
}

/// Returns whether the user may write back the old value of one column.
///
/// They may if they could type that value in themselves. A value that a hook set is restored only
/// for the change's author, and not after an action link, which may be meant to be irreversible.
fn may_restore_column(
    access: &Access,
    set: &ChangeSet,
    scaffold: &Scaffold,
    change: &RecordChange,
    name: &String,
) -> bool {
    // A column that no longer exists is not restored, so it needs no permission.
    let Ok(column_id) = scaffold.find_column_including_hidden(name) else {
        return true;
    };
    let is_author = set.user == access.user.name();
    let is_editable = scaffold.columns[column_id].editable;
    let could_type_it = if change.kind == ChangeKind::Deleted {
        is_editable || change.old[name].0.is_null() || scaffold.key.contains(&column_id)
    } else {
        let is_new = false;
        is_editable && (is_author || scaffold.find_field_writing(is_new, column_id).is_some())
    };
    let is_authors_side_effect = is_author && set.action.is_none() && change.derived.contains(name);
    access.user.is_admin()
        || could_type_it
        || is_authors_side_effect
        || changes_automatically(scaffold, column_id)
}

/// Returns the scaffold through which to write a change back, or `None` if the change no longer
/// fits the schema. Fails if it needs a borrowed permission that this user cannot have.
pub fn scaffold_for_change<'a>(
    access: &'a Access,
    set: &ChangeSet,
    change: &RecordChange,
) -> Result<Option<Cow<'a, Scaffold>>, WriteError> {
    let scaffold = match access.catalog.find_including_hidden(&change.scaffold) {
        Some(scaffold) if fits_schema(access, scaffold, change) => scaffold,
        _ => return Ok(None),
    };
    if change.authority != Authority::Borrowed {
        return Ok(Some(Cow::Borrowed(scaffold)));
    }
    if !access.user.is_admin() && !may_borrow_permission_again(access, set, scaffold) {
        return Err(undo_forbidden());
    }
    let mut scaffold = with_borrowed_permission(scaffold);
    if scaffold.key.is_empty() {
        // A join table without a primary key was written with its foreign keys as the key.
        scaffold.key = change
            .key
            .keys()
            .filter_map(|name| scaffold.find_column_including_hidden(name).ok())
            .collect();
    }
    Ok(Some(Cow::Owned(scaffold)))
}

/// Returns whether a recorded change can still be applied to the scaffold's table.
fn fits_schema(access: &Access, scaffold: &Scaffold, change: &RecordChange) -> bool {
    let find_column = |name: &String| find_table_column(&scaffold.table, name).ok();
    // An update is restored without any columns that have since been dropped, provided that
    // something more than a timestamp remains.
    let has_something_to_restore = change.kind != ChangeKind::Updated
        || change.authority == Authority::Database
        || change.old.keys().all(|name| find_column(name).is_some())
        || change.old.keys().filter_map(find_column).any(|id| !changes_automatically(scaffold, id));
    scaffold.table.name == change.table
        && change.key.keys().all(|name| find_column(name).is_some())
        && has_something_to_restore
        && (change.subtable.is_none() || subtable_scaffold(access, change).is_some())
}

/// Returns whether the user may again write to `scaffold` under another scaffold's permission.
///
/// The history does not say which record's permission allowed the write. So only the change set's
/// author may repeat it. They must still be able to read the scaffold that the change set was made
/// from. They must also be able to update either `scaffold` itself, or a scaffold that uses it as a
/// join table.
fn may_borrow_permission_again(access: &Access, set: &ChangeSet, scaffold: &Scaffold) -> bool {
    let origin = access.catalog.find_including_hidden(&set.scaffold);
    let may_read_origin = origin.is_some_and(|origin| access.may(Permission::Read, origin));
    let may_update_lender = access.readable_scaffolds().any(|lender| {
        let mut join_steps =
            lender.associations.iter().flat_map(|association| &association.join_steps);
        let is_related =
            lender.id == scaffold.id || join_steps.any(|step| step.scaffold == scaffold.id);
        is_related && access.may(Permission::Update, lender)
    });
    set.user == access.user.name() && may_read_origin && may_update_lender
}

/// Returns the scaffold of the inheriting table that a deleted row was stored in.
/// Returns `None` if the row was not in such a subtable, or if that no longer exists.
pub fn subtable_scaffold<'a>(access: &'a Access, change: &RecordChange) -> Option<&'a Scaffold> {
    let subtable_change = change.subtable.as_ref()?;
    let scaffold = access.catalog.find_including_hidden(&subtable_change.scaffold)?;
    (scaffold.table.name == subtable_change.table).then_some(scaffold)
}

fn undo_forbidden() -> WriteError {
    WriteError::Forbidden(Message::new("undo-forbidden"))
}
