//! One transaction, which may change several records.

use super::WriteError;
use super::uploads::Touched;
use crate::access::{Access, Event, Record};
use crate::config::Permission;
use crate::db::{Assignment, Connection, DbError};
use crate::scaffold::Scaffold;

/// How often a transaction is tried when the database keeps choosing it to end a deadlock.
const MAX_ATTEMPTS: usize = 8;

pub struct Unit<'a> {
    pub access: &'a Access,
    pub files: Touched,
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
            files: Touched::new(&access.site),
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

    /// `old` are the values that a row has just given up.
    pub async fn release_files(
        &mut self,
        scaffold: &Scaffold,
        old: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        let transaction =
            self.transaction.as_mut().expect("a unit is not used after it is given up");
        self.files.release(transaction, self.access, scaffold, old).await
    }

    pub async fn commit(&mut self) -> Result<(), DbError> {
        let made = self.files.disown();
        let committed = self
            .transaction
            .take()
            .expect("a unit is not used after it is given up")
            .commit()
            .await;
        // A deferred constraint fails here.
        if let Err(DbError::Refused(_) | DbError::Deadlock(_)) = committed {
            self.files.own(made);
        }
        committed?;
        self.files.committed().await;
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
