//! Creates or updates a record.

use super::draft::Draft;
use super::{Problems, Submission, WriteError, Writer, references, violation, with_retries};
use crate::access::{self, Event};
use crate::config::Permission;
use crate::db::{Connection, DbError};
use crate::read::Record;
use crate::value::{Key, Problem};

pub struct Saved {
    pub record: Record,
    pub is_changed: bool,
}

impl Writer<'_> {
    /// Updates the record at `key`, or creates one.
    pub async fn save(
        &self,
        key: Option<&Key>,
        submission: &Submission,
    ) -> Result<Saved, WriteError> {
        with_retries(|| self.try_save(key, submission)).await
    }

    async fn try_save(
        &self,
        key: Option<&Key>,
        submission: &Submission,
    ) -> Result<Saved, WriteError> {
        let permission = if key.is_some() { Permission::Update } else { Permission::Create };
        let mut transaction = self.begin(permission).await?;
        let mut draft = match key {
            Some(key) => Draft::new(self, self.load(&mut transaction, permission, key).await?),
            None => self.new_draft(&mut transaction).await?,
        };

        draft.assign(submission);
        references::check(&mut draft, &mut transaction).await?;
        draft.stop_at_problems()?;
        if key.is_some() && draft.changes.is_empty() {
            return Ok(Saved { record: draft.old, is_changed: false });
        }

        draft.stamp(&mut transaction).await?;
        draft.run_hook(&mut transaction, |record| Event::BeforeSave(record)).await?;
        draft.validate(&mut transaction).await?;

        match self.write(transaction, permission, key, &draft).await {
            Err(WriteError::Database(DbError::Refused(refusal))) => {
                Err(WriteError::Invalid(violation::explain(draft, &refusal).await?))
            }
            written => Ok(Saved { record: written?, is_changed: true }),
        }
    }

    /// Takes the transaction, so that it has rolled back by the time that an error is looked into.
    async fn write(
        &self,
        mut transaction: Connection,
        permission: Permission,
        key: Option<&Key>,
        draft: &Draft<'_>,
    ) -> Result<Record, WriteError> {
        let (scaffold, changes) = (self.scaffold, Vec::from_iter(draft.changes.clone()));
        let key = match key {
            // A hook has taken back every change.
            Some(key) if changes.is_empty() => key.clone(),
            _ => transaction.save_row(&scaffold.table, &scaffold.key, key, &changes).await?,
        };
        let mut record = self.read_back(&mut transaction, &key).await?;
        let as_seen_by_hooks =
            |record: &Record| access::Record::new(scaffold, draft.stored_values(), &record.values);
        if self.access.has_hooks(scaffold) {
            self.hook(
                &mut transaction,
                draft.old.is_new,
                Event::AfterSave(&as_seen_by_hooks(&record)),
            )
            .await?;
            record = self.read_back(&mut transaction, &key).await?;
        }
        self.commit(transaction, permission, &as_seen_by_hooks(&record)).await?;
        Ok(record)
    }

    async fn read_back(
        &self,
        transaction: &mut Connection,
        key: &Key,
    ) -> Result<Record, WriteError> {
        let mut records = self.query().with_key(key).records(transaction, &[]).await?;
        let is_scoped = self.access.conditions(self.scaffold).next().is_some();
        match (records.pop(), records.len()) {
            (Some(record), 0) => Ok(record),
            (None, _) if is_scoped => {
                Err(WriteError::Invalid(Problems::one(None, Problem::OutOfScope)))
            }
            // A key from the settings is not one that the database keeps unique.
            (Some(_), _) => Err(WriteError::Invalid(Problems::one(None, Problem::Duplicate))),
            (None, _) => Err(DbError::NotOneRow(0).into()),
        }
    }
}
