//! Decides what a user may do with a scaffold and with its records.
//!
//! A denial is the message that tells the user why they may not do something. So every method that
//! returns a denial returns `None` when the user is allowed.

use super::{Access, HookCall, HookError, Record};
use crate::common::{ColumnId, Message};
use crate::config::{Action, Permission};
use crate::db::{Assignment, Connection, Privilege};
use crate::scaffold::{Association, ReadOnlyReason, Scaffold, ScaffoldId, SqlFragment};
use crate::value::Value;

impl Access {
    /// Whether the user has a permission on the scaffold. A single record may still be denied.
    pub fn may(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        self.denial(permission, scaffold).is_none()
    }

    /// Returns the scaffolds that the user may read.
    pub fn readable_scaffolds(&self) -> impl Iterator<Item = &Scaffold> {
        self.catalog.served_scaffolds().filter(|scaffold| self.may(Permission::Read, scaffold))
    }

    /// Returns why the user lacks a permission on the whole scaffold.
    pub fn denial(&self, permission: Permission, scaffold: &Scaffold) -> Option<Message> {
        let changes_association = permission == Permission::Create
            || (permission == Permission::Delete && scaffold.many_to_many_parent().is_some());
        // In a belongs-to or many-to-many nested list, the foreign key is in the parent record or
        // in a join table. So adding or removing a record needs permission to update the parent. A
        // Delete that only unlinks the record needs no permission on this scaffold.
        if changes_association
            && let Some(parent) = &scaffold.restrictions.parent
            && parent.owns_link()
            && (parent.link_denial.is_some() || is_unlink(permission, scaffold))
        {
            return parent.link_denial.clone();
        }
        self.denial_ignoring_parent(permission, scaffold)
    }

    fn denial_ignoring_parent(
        &self,
        permission: Permission,
        scaffold: &Scaffold,
    ) -> Option<Message> {
        if !scaffold.is_served || !scaffold.permissions.contains(&Permission::Read) {
            return Some(Message::new("error-forbidden"));
        }
        if permission == Permission::Read {
            return None;
        }
        match self.read_only_reason(scaffold) {
            Some(ReadOnlyReason::View) => return Some(Message::new("read-only-view")),
            Some(ReadOnlyReason::NoKey) => return Some(Message::new("read-only-no-key")),
            Some(ReadOnlyReason::Everything) => return Some(Message::new("read-only-everything")),
            // What the database itself denies is reported last.
            None | Some(ReadOnlyReason::NoPrivilege | ReadOnlyReason::NoPolicy) => {}
        }
        if !self.is_enabled_in_settings(permission, scaffold) {
            return Some(Message::new("error-not-offered"));
        }
        if !scaffold.permissions.contains(&permission) {
            return Some(Message::new("error-forbidden"));
        }
        database_denial(scaffold.database_privilege(permission))
    }

    /// Returns why the user may not import into the scaffold.
    ///
    /// Permission to create or to update is enough to start. Each row is then checked for the
    /// permission that it needs.
    pub fn import_denial(&self, scaffold: &Scaffold) -> Option<Message> {
        if !self.may(Permission::Update, scaffold)
            && let Some(denial) = self.denial(Permission::Create, scaffold)
        {
            return Some(denial);
        }
        (!scaffold.table.can_roll_back).then(|| Message::new("error-no-rollback"))
    }

    /// Whether the settings and the database allow an operation at all, whatever the user's role.
    /// For [`Permission::Read`], this means that records have a page of their own.
    pub fn offers(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        let writes_record = permission != Permission::Read && !is_unlink(permission, scaffold);
        let is_writable = self.read_only_reason(scaffold).is_none()
            && scaffold.database_privilege(permission) == Privilege::Granted;
        self.is_enabled_in_settings(permission, scaffold) && (is_writable || !writes_record)
    }

    /// Whether the scaffold's `actions` include an operation, whatever the database allows.
    fn is_enabled_in_settings(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        match permission {
            Permission::Read => !scaffold.key.is_empty() && scaffold.offers_action(Action::Show),
            Permission::Create => scaffold.offers_action(Action::Create),
            Permission::Update => scaffold.offers_action(Action::Update),
            Permission::Delete if scaffold.delete_only_unlinks() => self.offers_linking(scaffold),
            Permission::Delete => scaffold.offers_action(Action::Delete),
        }
    }

    /// Whether this is a nested many-to-many list to which records can be linked, and from which
    /// they can be unlinked, whatever the user's role.
    pub fn offers_linking(&self, scaffold: &Scaffold) -> bool {
        !scaffold.key.is_empty()
            && scaffold
                .many_to_many_parent()
                .is_some_and(|parent| self.offers(Permission::Update, &parent.scaffold))
    }

    /// Returns why the user lacks a permission on the stored record that has these `values`.
    ///
    /// It checks the scaffold's permissions, then the `only_if` conditions, then the `permit` hooks.
    pub async fn record_denial(
        &self,
        connection: &mut Connection,
        permission: Permission,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> Result<Option<Message>, HookError> {
        let denial = self.denial(permission, scaffold);
        // Unlinking changes the parent and not the record, so the record's conditions do not apply.
        if denial.is_some() || is_unlink(permission, scaffold) {
            return Ok(denial);
        }
        let failed_condition = scaffold.record_conditions.iter().find(|condition| {
            condition.permission == permission
                && !self.is_condition_true(&condition.script, scaffold, values)
        });
        if let Some(condition) = failed_condition {
            return Ok(Some(match &condition.message {
                Some(text) => Message::verbatim(text),
                None => Message::new("error-record-denied"),
            }));
        }
        if !self.has_hooks(scaffold) {
            return Ok(None);
        }
        let record = Record::new(scaffold, Some(values), values);
        match self
            .run_hooks(Some(connection), scaffold, HookCall::Permit(permission, &record))
            .await
        {
            Ok(()) => Ok(None),
            Err(error) => Ok(Some(Message::from(&error.into_refusal()?.problem))),
        }
    }

    /// Whether the user may see an association's target records, and every table and column that
    /// links them to the owner.
    pub fn may_follow(&self, association: &Association) -> bool {
        let mut target_columns = association.target_columns.clone();
        if let Some(Assignment { column_id: type_column, .. }) = &association.target_type {
            target_columns.push(*type_column);
        }
        if !self.may_join(association.target, &target_columns, association.scope.as_ref()) {
            return false;
        }
        // The user must be able to read each scaffold that a `through` association passes through.
        // A plain join table needs no permission.
        for step in association.join_steps.iter().filter(|step| !step.is_join_table) {
            let join_columns =
                [step.owner_side_columns.as_slice(), &step.target_side_columns].concat();
            if !self.may_join(step.scaffold, &join_columns, step.scope.as_ref()) {
                return false;
            }
        }
        // Hiding an association also hides every `through` association that is built on it.
        !association.through_associations.iter().any(|step| {
            let columns = &self.catalog[step.owner].columns;
            columns.iter().any(|column| column.hidden && column.name == step.name)
        })
    }

    /// Whether the user may read a scaffold, the columns that it is joined on, and the columns that
    /// `scope` reads.
    fn may_join(
        &self,
        scaffold_id: ScaffoldId,
        join_columns: &[ColumnId],
        scope: Option<&SqlFragment>,
    ) -> bool {
        let scaffold = &self.catalog[scaffold_id];
        // A scope on a hidden column would reveal that column's values by which records are listed.
        let mut scope_columns = scope.iter().flat_map(|scope| scope.columns_read(&scaffold.table));
        self.may(Permission::Read, scaffold)
            && join_columns.iter().all(|&column_id| scaffold.columns[column_id].is_visible())
            && scope_columns.all(|column_id| !scaffold.columns[column_id].hidden)
    }

    /// Returns why nobody can write to the scaffold, taking the app's read-only mode into account.
    pub fn read_only_reason(&self, scaffold: &Scaffold) -> Option<ReadOnlyReason> {
        let reason = scaffold.read_only_reason();
        if !self.site.services.read_only {
            return reason;
        }
        match reason {
            Some(ReadOnlyReason::View | ReadOnlyReason::NoKey | ReadOnlyReason::Everything) => {
                reason
            }
            None | Some(ReadOnlyReason::NoPrivilege | ReadOnlyReason::NoPolicy) => {
                Some(ReadOnlyReason::Everything)
            }
        }
    }
}

/// Whether this is a Delete that only takes a record out of a many-to-many association.
fn is_unlink(permission: Permission, scaffold: &Scaffold) -> bool {
    permission == Permission::Delete && scaffold.delete_only_unlinks()
}

/// Returns the message for a privilege that Putlog's database user lacks.
pub(super) fn database_denial(privilege: Privilege) -> Option<Message> {
    match privilege {
        Privilege::Granted => None,
        Privilege::Missing => Some(Message::new("error-database-denied")),
        Privilege::NoPolicy => Some(Message::new("problem-row-security")),
    }
}
