//! Commits a transaction so that no change is ever there without its history.
//!
//! Where the state database is the served one, the two commit together. Otherwise the history is
//! stored first and confirmed afterwards, and a crash in between leaves a set to be verified.

use super::Journal;
use super::prune::prune_if_due;
use crate::access::Access;
use crate::db::Connection;
use crate::state::history::{ChangeSet, RecordChange, UndoObstacle};
use crate::write::WriteError;

impl Journal {
    /// Comes before the transaction, since finding out where the state is takes a write to it.
    pub async fn prepare(access: &Access) -> Result<(), WriteError> {
        if access.catalog.scaffolds().any(|scaffold| scaffold.has_history) {
            access.site.services.state.is_in(&access.database()).await.map_err(unwritten)?;
        }
        Ok(())
    }

    pub async fn commit(
        self,
        mut transaction: Connection,
        access: &Access,
    ) -> Result<(), WriteError> {
        if self.changes.count() == 0 {
            return Ok(transaction.commit().await?);
        }
        let (site, (way, scaffold)) =
            (&access.site, access.progress.origin.get().cloned().unwrap_or_default());
        let set = ChangeSet {
            id: ChangeSet::fresh_id(),
            user: access.user.name().into(),
            way,
            scaffold,
            action: self.action,
            size: self.changes.count(),
            obstacle: self.obstacle.or((!self.has_values).then_some(UndoObstacle::Partial)),
            is_confirmed: site
                .services
                .state
                .is_in(&site.services.database)
                .await
                .map_err(unwritten)?,
            is_undone: false,
        };
        let undone = self.undoes.as_deref();
        let undoes = self.undoes.clone();
        let changes = self.changes.into_items()?;
        let changes = Box::new(
            changes.map(move |change| Ok(RecordChange { undoes: undoes.clone(), ..change? })),
        );
        if set.is_confirmed {
            set.store(&mut transaction, changes).await.map_err(unwritten)?;
            if let Some(undone) = undone {
                set.mark_undone(&mut transaction, undone).await.map_err(unwritten)?;
            }
            transaction.commit().await?;
        } else {
            let state = site.services.state.open().await.map_err(unwritten)?;
            state.store_set(&set, changes).await.map_err(unwritten)?;
            let committed = transaction.commit().await;
            let settled = match &committed {
                Ok(()) => state.confirm_set(&set, undone).await,
                Err(error) if site.services.database.is_rolled_back_by(error) => {
                    state.forget_sets(&set.id, &set.id).await.map(drop)
                }
                // The connection may have been lost with the commit done.
                Err(_) => Ok(()),
            };
            settled
                .unwrap_or_else(|error| tracing::warn!("a change set stays unconfirmed: {error}"));
            committed?;
        }
        if set.obstacle.is_none()
            && access.catalog.any(&set.scaffold).is_some_and(|own| own.shows_history())
        {
            access.progress.undoable.get_or_init(|| set.id);
        }
        prune_if_due(access);
        Ok(())
    }
}

fn unwritten(cause: impl ToString) -> WriteError {
    WriteError::History(cause.to_string())
}
