//! Runs an action link in a transaction, either once for each record or only once.

use super::LinkInvocation;
use crate::files::Spool;
use crate::write::batch::BatchOrder;
use crate::write::{
    Batch, BatchError, BatchOperation, BatchOutcome, ScaffoldWriter, UnitOfWork, with_retries,
};

impl LinkInvocation<'_> {
    /// Runs the link on the records of `batch`, and commits. `batch` is `None` for a link that acts
    /// on no records.
    pub async fn run(
        &self,
        writer: &ScaffoldWriter<'_>,
        batch: Option<&Batch<'_>>,
    ) -> Result<BatchOutcome, BatchError> {
        // A collection link's handler is called only once, and iterates over the records itself.
        let runs_per_record = self.link.is_member || self.handler.is_none();
        if runs_per_record && let Some(batch) = batch {
            return writer.run_batch(batch, BatchOperation::RunLink(self)).await;
        }
        match self.handler {
            // A handler may have effects outside the database, so it is never retried.
            Some(_) => self.run_once(writer, batch).await,
            None => with_retries(|| self.run_once(writer, batch)).await,
        }
    }

    /// Applies the link a single time, however many records there are, in a transaction of its own.
    async fn run_once(
        &self,
        writer: &ScaffoldWriter<'_>,
        batch: Option<&Batch<'_>>,
    ) -> Result<BatchOutcome, BatchError> {
        self.authorise(writer)?;
        let mut unit = UnitOfWork::begin(writer.access).await?;
        let keys = match batch {
            Some(batch) => writer.select_batch_keys(&mut unit, batch, BatchOrder::AsListed).await?,
            None => Spool::default(),
        };
        let total = keys.count();
        let mut failed_label = None;
        let apply_and_commit = async {
            let answer =
                self.apply_effect(writer, &mut unit, None, keys, &mut failed_label).await?;
            unit.commit().await.map(|()| answer)
        };
        let answer = apply_and_commit
            .await
            .map_err(|error| BatchError::for_record(writer.scaffold, failed_label, error))?;
        Ok(BatchOutcome { total, changed: total, answer })
    }
}
