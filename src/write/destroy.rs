//! Deletes a record.

use super::{WriteError, Writer, with_retries};
use crate::access::{self, Event};
use crate::config::Permission;
use crate::db::DbError;
use crate::read::{Fallout, Record};
use crate::value::{Key, Problem};

impl Writer<'_> {
    /// Deletes the record at `key`, and returns it as it was.
    pub async fn destroy(&self, key: &Key) -> Result<Record, WriteError> {
        with_retries(|| self.try_destroy(key)).await.map_err(|error| match error {
            WriteError::Invalid(mut problems) => WriteError::Blocked(problems.0.remove(0).1),
            WriteError::Database(DbError::Refused(refusal)) => {
                WriteError::Blocked(refusal.rule.own_problem().unwrap_or(Problem::InUse))
            }
            other => other,
        })
    }

    async fn try_destroy(&self, key: &Key) -> Result<Record, WriteError> {
        let (scaffold, mut transaction) = (self.scaffold, self.begin(Permission::Delete).await?);
        let record = self.load(&mut transaction, Permission::Delete, key).await?;
        let seen_by_hooks = access::Record::new(scaffold, Some(&record.values), &record.values);

        self.hook(&mut transaction, false, Event::BeforeDestroy(&seen_by_hooks)).await?;
        if Fallout::find(&mut transaction, self.access, scaffold, &record).await?.blocks() {
            return Err(WriteError::Blocked(Problem::InUse));
        }
        transaction.delete_row(&scaffold.table, &scaffold.key, key).await?;
        self.hook(&mut transaction, false, Event::AfterDestroy(&seen_by_hooks)).await?;
        self.commit(transaction, Permission::Delete, &seen_by_hooks).await?;
        Ok(record)
    }
}
