//! The one way to write. In one transaction: authorise, lock and load, bind the input to the form,
//! before-hook, validate, write, check that the row is still in scope, after-hook, record
//! history, commit.

pub mod action;
mod assign;
mod attach;
mod batch;
mod bulk_edit;
mod control;
mod deepest_first;
mod destroy;
mod draft;
mod error;
mod field;
pub mod form;
mod given;
pub mod history;
mod many;
mod new_record;
mod references;
mod retry;
mod save;
mod submission;
mod tie;
mod unit;
mod uploads;
mod validate;
mod violation;

pub use batch::{Batch, BatchCounts, BatchError, BatchOperation, Refused};
pub use bulk_edit::{Adjustment, Operation};
pub use control::{is_email, is_web_url};
pub use error::{RejectionReason, ValidationErrors, WriteError};
pub use field::{FormField, fingerprint};
pub use given::{InputValues, Precondition};
pub use retry::{Retryable, with_retries};
pub use save::SavedRecord;
pub use submission::{Edit, Posted, PostedRow, Submission};
pub use unit::UnitOfWork;

use crate::access::{Access, HookCall};
use crate::config::Permission;
use crate::db::Connection;
use crate::read::{ListParams, Query, RecordData};
use crate::scaffold::Scaffold;
use crate::value::Key;
use error::forbid;

/// Writes one scaffold's records for one user.
pub struct Writer<'a> {
    pub access: &'a Access,
    pub scaffold: &'a Scaffold,
    /// The list that the write comes from. A new record takes the values of its scopes.
    pub params: Option<&'a ListParams>,
}

impl Writer<'_> {
    fn authorise(&self, permission: Permission) -> Result<(), WriteError> {
        forbid(self.access.denial(permission, self.scaffold))
    }

    /// Locks and loads a record, and then asks whether this one may be changed.
    async fn load(
        &self,
        transaction: &mut Connection,
        permission: Permission,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        let record = self.query().lock(transaction, key).await?.ok_or(WriteError::NotFound)?;
        self.permit(transaction, permission, &record).await.map(|()| record)
    }

    async fn permit(
        &self,
        transaction: &mut Connection,
        permission: Permission,
        record: &RecordData,
    ) -> Result<(), WriteError> {
        let denial =
            self.access.record_denial(transaction, permission, self.scaffold, &record.values);
        forbid(denial.await?)
    }

    fn query(&self) -> Query<'_> {
        Query::new(self.access, self.scaffold)
    }

    /// A hook's refusal becomes a problem at its field.
    async fn hook(
        &self,
        transaction: &mut Connection,
        is_new: bool,
        event: HookCall<'_>,
    ) -> Result<(), WriteError> {
        let Err(error) = self.access.hook(Some(transaction), self.scaffold, event).await else {
            return Ok(());
        };
        let refusal = error.refusal()?;
        let column = refusal.column.and_then(|name| self.scaffold.find_column(&name));
        let field = column.filter(|at| self.scaffold.form(is_new).contains(at));
        Err(WriteError::invalid(field, refusal.problem))
    }
}
