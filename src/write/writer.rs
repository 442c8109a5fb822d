//! Defines [`ScaffoldWriter`], with the steps that all writes share: authorising, locking and
//! running hooks.
//!
//! Its operations, such as `save`, `destroy` and `run_batch`, each have a file of their own.

use super::error::forbid_if;
use super::{ValidationErrors, WriteError};
use crate::access::{Access, HookCall};
use crate::config::Permission;
use crate::db::Connection;
use crate::read::{ListParams, Query, RecordData};
use crate::scaffold::Scaffold;
use crate::value::Key;

/// Writes one scaffold's records on behalf of one user.
pub struct ScaffoldWriter<'a> {
    pub access: &'a Access,
    pub scaffold: &'a Scaffold,
    /// The parameters of the list that the write was started from, if any. A new record takes
    /// initial values from the list's scopes, and a batch follows its sort order.
    pub params: Option<&'a ListParams>,
}

/// The result of a successful save.
pub struct SavedRecord {
    pub record: RecordData,
    /// False if there was nothing to write.
    pub is_changed: bool,
}

/// An optional test of the stored record, such as an `If-Match` header. The write fails with a
/// conflict if the test returns false.
pub type Precondition<'a> = Option<&'a (dyn Fn(&RecordData) -> bool + Sync)>;

impl ScaffoldWriter<'_> {
    /// Starts a query on the records that this user can see.
    pub(super) fn query(&self) -> Query<'_> {
        Query::new(self.access, self.scaffold)
    }

    /// Fails unless the user has `permission` on the scaffold as a whole.
    pub(super) fn authorise(&self, permission: Permission) -> Result<(), WriteError> {
        forbid_if(self.access.denial(permission, self.scaffold))
    }

    /// Fails unless the user has `permission` on this particular record.
    pub(super) async fn authorise_record(
        &self,
        transaction: &mut Connection,
        permission: Permission,
        record: &RecordData,
    ) -> Result<(), WriteError> {
        let denial = self
            .access
            .record_denial(transaction, permission, self.scaffold, &record.values)
            .await?;
        forbid_if(denial)
    }

    /// Locks and loads a record, and then checks that the user has `permission` on it.
    pub(super) async fn lock_and_authorise(
        &self,
        transaction: &mut Connection,
        permission: Permission,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        let record = self.query().lock(transaction, key).await?.ok_or(WriteError::NotFound)?;
        self.authorise_record(transaction, permission, &record).await?;
        Ok(record)
    }

    /// Locks a record, loads it together with the large values that a query normally leaves out,
    /// and tests it against `precondition`.
    pub(super) async fn lock_and_check_precondition(
        &self,
        transaction: &mut Connection,
        key: &Key,
        precondition: Precondition<'_>,
    ) -> Result<RecordData, WriteError> {
        let mut record = self.query().lock(transaction, key).await?.ok_or(WriteError::NotFound)?;
        self.query().load_large_values(transaction, &mut record).await?;
        if precondition.is_some_and(|is_met| !is_met(&record)) {
            return Err(WriteError::Conflict(ValidationErrors::default()));
        }
        Ok(record)
    }

    /// Calls one of the host's hooks, and turns a refusal into a validation error.
    ///
    /// The error goes on the field that the hook names, if the form has it. `is_new` says whether
    /// that is the create form or the update form.
    pub(super) async fn call_hook(
        &self,
        transaction: &mut Connection,
        is_new: bool,
        call: HookCall<'_>,
    ) -> Result<(), WriteError> {
        let Err(error) = self.access.run_hooks(Some(transaction), self.scaffold, call).await else {
            return Ok(());
        };
        let refusal = error.into_refusal()?;
        let named_column = refusal.column.and_then(|name| self.scaffold.find_column(&name));
        let field_column =
            named_column.filter(|column_id| self.scaffold.form_columns(is_new).contains(column_id));
        Err(WriteError::invalid(field_column, refusal.problem))
    }
}

/// Returns the permission that saving needs: `Create` for a new record, and otherwise `Update`.
pub(super) fn permission_to_save(is_new: bool) -> Permission {
    if is_new { Permission::Create } else { Permission::Update }
}
