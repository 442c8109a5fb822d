//! The one way to write. In one transaction: authorise, load, assign, validate, write, check that
//! the row is still in scope, commit.

mod assign;
mod field;
mod references;
mod submission;
mod violation;

pub use field::Field;
pub use submission::{Edit, Posted, Submission};

use crate::db::{Assignment, Connection, Database, DbError, Rule};
use crate::read::{self, Dependents, Query, Record};
use crate::scaffold::{Access, Permission, Scaffold};
use crate::value::{Key, Problem};

/// Writes one scaffold's records for one user.
pub struct Writer<'a> {
    pub database: &'a Database,
    pub access: &'a Access,
    pub scaffold: &'a Scaffold,
}

pub struct Saved {
    pub record: Record,
    pub is_changed: bool,
}

/// Nothing was written.
#[derive(Debug)]
pub enum WriteError {
    Forbidden,
    NotFound,
    Invalid(Problems),
    /// Someone else has changed a field that this write changes too.
    Conflict(Problems),
    /// Other rows, or a trigger, keep the record from being deleted.
    Blocked(Problem),
    Database(DbError),
}

/// What is wrong with a write: at a column's field, or else with the record as a whole.
#[derive(Debug, Default)]
pub struct Problems(Vec<(Option<usize>, Problem)>);

impl Writer<'_> {
    /// Updates the record at `key`, or creates one.
    pub async fn save(
        &self,
        key: Option<&Key>,
        submission: &Submission,
    ) -> Result<Saved, WriteError> {
        self.authorise(if key.is_some() { Permission::Update } else { Permission::Create })?;
        let mut transaction = self.database.begin().await?;
        let old = match key {
            Some(key) => self.lock(&mut transaction, key).await?,
            None => Record::blank(self.scaffold),
        };

        let mut draft = assign::Draft::new(self.scaffold, &old, key.is_none());
        draft.assign(submission);
        references::check(self, &mut transaction, &old, &draft.changes, &mut draft.problems)
            .await?;
        let changes = draft.finish()?;
        if key.is_some() && changes.is_empty() {
            return Ok(Saved { record: old, is_changed: false });
        }

        match self.write(transaction, key, &changes).await {
            Err(WriteError::Database(DbError::Refused(violation))) => Err(WriteError::Invalid(
                violation::explain(self, &violation, &old, &changes).await?,
            )),
            written => Ok(Saved { record: written?, is_changed: true }),
        }
    }

    /// Deletes the record at `key`, and returns it as it was.
    pub async fn destroy(&self, key: &Key) -> Result<Record, WriteError> {
        self.authorise(Permission::Delete)?;
        let mut transaction = self.database.begin().await?;
        let record = self.lock(&mut transaction, key).await?;

        let dependents =
            read::dependents(&mut transaction, self.access, self.scaffold, &record).await?;
        if Dependents::block(&dependents) {
            return Err(WriteError::Blocked(Problem::InUse));
        }

        match self.delete(transaction, key).await {
            Ok(()) => Ok(record),
            Err(DbError::Refused(violation)) => Err(WriteError::Blocked(match violation.rule {
                Rule::Raised(message) => Problem::Raised { message },
                _ => Problem::InUse,
            })),
            Err(error) => Err(error.into()),
        }
    }

    fn authorise(&self, permission: Permission) -> Result<(), WriteError> {
        self.access.may(permission, self.scaffold).then_some(()).ok_or(WriteError::Forbidden)
    }

    async fn lock(&self, transaction: &mut Connection, key: &Key) -> Result<Record, WriteError> {
        let query = Query::new(self.access, self.scaffold);
        query.lock(transaction, key).await?.ok_or(WriteError::NotFound)
    }

    /// Takes the transaction, so that it has rolled back by the time that an error is looked into.
    async fn write(
        &self,
        mut transaction: Connection,
        key: Option<&Key>,
        changes: &[Assignment],
    ) -> Result<Record, WriteError> {
        let scaffold = self.scaffold;
        let key = transaction.save_row(&scaffold.table, &scaffold.key, key, changes).await?;
        let in_scope = Query::new(self.access, scaffold).with_key(&key);
        let record = in_scope.records(&mut transaction, &[]).await?.pop();
        let record = record.ok_or(DbError::NotOneRow(0))?;
        // A deferred constraint fails here.
        transaction.commit().await?;
        Ok(record)
    }

    async fn delete(&self, mut transaction: Connection, key: &Key) -> Result<(), DbError> {
        transaction.delete_row(&self.scaffold.table, &self.scaffold.key, key).await?;
        transaction.commit().await
    }
}

impl Problems {
    fn one(column: Option<usize>, problem: Problem) -> Self {
        Self(vec![(column, problem)])
    }

    /// A field keeps only its first problem.
    fn add(&mut self, column: Option<usize>, problem: Problem) {
        if self.at(column).is_none() {
            self.0.push((column, problem));
        }
    }

    pub fn at(&self, column: Option<usize>) -> Option<&Problem> {
        self.0.iter().find(|(at, _)| *at == column).map(|(_, problem)| problem)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<DbError> for WriteError {
    fn from(error: DbError) -> Self {
        Self::Database(error)
    }
}
