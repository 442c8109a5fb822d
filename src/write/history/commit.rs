//! Commits a transaction in such a way that no change can exist without its history.
//!
//! If Putlog's state is kept in the served database, the two commit together. Otherwise the history
//! is stored first, as unconfirmed, and is confirmed after the commit. A crash in between leaves an
//! unconfirmed change set, which is checked against the data later.

use super::Journal;
use super::prune::prune_if_due;
use crate::access::{Access, WriteOrigin};
use crate::db::Connection;
use crate::state::history::{ChangeSet, RecordChange, UndoObstacle};
use crate::write::WriteError;

impl Journal {
    /// Finds out whether Putlog's own tables are in the served database, and caches the answer for
    /// [`Journal::commit`]. Finding out writes to the state database, so it must happen before the
    /// transaction begins.
    pub async fn cache_state_location(access: &Access) -> Result<(), WriteError> {
        if access.catalog.served_scaffolds().any(|scaffold| scaffold.has_history) {
            access
                .site
                .services
                .state
                .is_stored_in(access.database())
                .await
                .map_err(history_error)?;
        }
        Ok(())
    }

    /// Commits `transaction`, and stores the journal's changes as one change set.
    pub async fn commit(
        self,
        mut transaction: Connection,
        access: &Access,
    ) -> Result<(), WriteError> {
        if self.changes.count() == 0 {
            return Ok(transaction.commit().await?);
        }
        let services = &access.site.services;
        let WriteOrigin { source, scaffold: scaffold_name } =
            access.progress.origin.get().cloned().unwrap_or_default();
        let id = ChangeSet::new_id();
        let is_same_database =
            services.state.is_stored_in(&services.database).await.map_err(history_error)?;
        let obstacle = match self.obstacle {
            None if !self.has_restorable_values => Some(UndoObstacle::Partial),
            obstacle => obstacle,
        };
        let set = ChangeSet {
            id,
            user: access.user.name().into(),
            source,
            scaffold: scaffold_name,
            action: self.action_name,
            change_count: self.changes.count(),
            undo_obstacle: obstacle,
            is_confirmed: is_same_database,
            is_undone: false,
        };
        let undone_set_id = self.undone_set_id.as_deref();
        let undoes = self.undone_set_id.clone();
        let changes = self.changes.into_items()?;
        let changes = Box::new(
            changes.map(move |change| Ok(RecordChange { undoes: undoes.clone(), ..change? })),
        );

        if is_same_database {
            set.store(&mut transaction, changes).await.map_err(history_error)?;
            if let Some(undone_set_id) = undone_set_id {
                set.mark_undone(&mut transaction, undone_set_id).await.map_err(history_error)?;
            }
            transaction.commit().await?;
        } else {
            let state = services.state.open().await.map_err(history_error)?;
            state.store_set(&set, changes).await.map_err(history_error)?;
            let commit_result = transaction.commit().await;
            let state_result = match &commit_result {
                Ok(()) => state.confirm_set(&set, undone_set_id).await,
                Err(error) if services.database.commit_certainly_failed(error) => {
                    state.delete_sets(&set.id, &set.id).await.map(drop)
                }
                // The commit may have succeeded before the connection was lost, so the set is kept.
                Err(_) => Ok(()),
            };
            if let Err(error) = state_result {
                tracing::warn!("a change set stays unconfirmed: {error}");
            }
            commit_result?;
        }

        // This lets the response offer an Undo button.
        if set.undo_obstacle.is_none()
            && access
                .catalog
                .find_including_hidden(&set.scaffold)
                .is_some_and(|scaffold| scaffold.shows_history())
        {
            access.progress.undoable_change_set.get_or_init(|| set.id);
        }
        prune_if_due(access);
        Ok(())
    }
}

fn history_error(cause: impl ToString) -> WriteError {
    WriteError::History(cause.to_string())
}
