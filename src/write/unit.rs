//! One transaction, which may change several records.

use super::WriteError;
use crate::access::{Access, Event, Record};
use crate::config::Permission;
use crate::db::{Connection, DbError};
use crate::scaffold::Scaffold;

/// How often a transaction is tried when the database keeps choosing it to end a deadlock.
const MAX_ATTEMPTS: usize = 8;

pub struct Unit<'a> {
    access: &'a Access,
    /// None once it has been given up.
    transaction: Option<Connection>,
    /// For the `after_commit` hooks.
    changed: Vec<(Scaffold, Permission, Record)>,
}

impl<'a> Unit<'a> {
    pub async fn begin(access: &'a Access) -> Result<Self, DbError> {
        Ok(Self {
            access,
            transaction: Some(access.site.database.begin().await?),
            changed: Vec::new(),
        })
    }

    pub fn connection(&mut self) -> &mut Connection {
        self.transaction.as_mut().expect("a unit is not used after it is given up")
    }

    /// Rolls back now, so that an error can be looked into on another connection.
    pub fn give_up(&mut self) {
        self.transaction = None;
    }

    pub fn note_change(&mut self, scaffold: &Scaffold, change: Permission, record: Record) {
        if self.access.has_hooks(scaffold) {
            self.changed.push((scaffold.clone(), change, record));
        }
    }

    pub async fn commit(self) -> Result<(), DbError> {
        // A deferred constraint fails here.
        self.transaction.expect("a unit is not used after it is given up").commit().await?;
        for (scaffold, change, record) in &self.changed {
            if let Err(error) =
                self.access.hook(None, scaffold, Event::AfterCommit(*change, record)).await
            {
                tracing::error!("after_commit of {} failed: {error}", scaffold.name);
            }
        }
        Ok(())
    }
}

pub async fn with_retries<T, Attempt>(attempt: impl Fn() -> Attempt) -> Result<T, WriteError>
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
