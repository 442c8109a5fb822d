//! The one way to write. In one transaction: authorise, load, assign the permitted columns,
//! before-hook, validate, write, check that the row is still in scope, after-hook, commit.

mod assign;
mod destroy;
mod draft;
mod error;
mod field;
mod new_record;
mod references;
mod save;
mod submission;
mod validate;
mod violation;

pub use error::{Problems, WriteError};
pub use field::Field;
pub use save::Saved;
pub use submission::{Edit, Posted, Submission};

use crate::access::{self, Access, Event};
use crate::config::Permission;
use crate::db::{Connection, DbError};
use crate::read::{ListParams, Query, Record};
use crate::scaffold::Scaffold;
use crate::value::Key;

/// How often a transaction is tried when the database keeps choosing it to end a deadlock.
const MAX_ATTEMPTS: usize = 8;

/// Writes one scaffold's records for one user.
pub struct Writer<'a> {
    pub access: &'a Access,
    pub scaffold: &'a Scaffold,
    /// The list that the write comes from. A new record takes the values of its scopes.
    pub params: &'a ListParams,
}

impl Writer<'_> {
    /// Authorises the change, and opens its transaction.
    async fn begin(&self, permission: Permission) -> Result<Connection, WriteError> {
        match self.access.denial(permission, self.scaffold) {
            Some(reason) => Err(WriteError::Forbidden(reason)),
            None => Ok(self.access.site.database.begin().await?),
        }
    }

    /// Locks and loads a record, and then asks whether this one may be changed.
    async fn load(
        &self,
        transaction: &mut Connection,
        permission: Permission,
        key: &Key,
    ) -> Result<Record, WriteError> {
        let record = self.query().lock(transaction, key).await?.ok_or(WriteError::NotFound)?;
        match self
            .access
            .record_denial(transaction, permission, self.scaffold, &record.values)
            .await?
        {
            Some(reason) => Err(WriteError::Forbidden(reason)),
            None => Ok(record),
        }
    }

    fn query(&self) -> Query<'_> {
        Query::new(self.access, self.scaffold)
    }

    /// A hook's refusal becomes a problem at its field.
    async fn hook(
        &self,
        transaction: &mut Connection,
        is_new: bool,
        event: Event<'_>,
    ) -> Result<(), WriteError> {
        let Err(error) = self.access.hook(Some(transaction), self.scaffold, event).await else {
            return Ok(());
        };
        let refusal = error.refusal()?;
        let column = refusal.column.and_then(|name| self.scaffold.position(&name));
        let field = column.filter(|at| self.scaffold.form(is_new).contains(at));
        Err(WriteError::Invalid(Problems::one(field, refusal.problem)))
    }

    async fn commit(
        &self,
        transaction: Connection,
        change: Permission,
        record: &access::Record,
    ) -> Result<(), DbError> {
        // A deferred constraint fails here.
        transaction.commit().await?;
        if let Err(error) =
            self.access.hook(None, self.scaffold, Event::AfterCommit(change, record)).await
        {
            tracing::error!("after_commit of {} failed: {error}", self.scaffold.name);
        }
        Ok(())
    }
}

async fn with_retries<T, Attempt>(attempt: impl Fn() -> Attempt) -> Result<T, WriteError>
where
    Attempt: Future<Output = Result<T, WriteError>>,
{
    for _ in 1..MAX_ATTEMPTS {
        match attempt().await {
            Err(WriteError::Database(DbError::Deadlock(_))) => {}
            outcome => return outcome,
        }
    }
    attempt().await
}
