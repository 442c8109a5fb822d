//! Deletes old history, and the uploaded files that were kept only for it.

use std::sync::atomic::Ordering::Relaxed;

use jiff::{SignedDuration, Timestamp};
use sea_query::Order;

use crate::State;
use crate::access::Access;
use crate::files;
use crate::read::any_row_references_file;
use crate::state::history::{ChangeSet, HistoryFilter, RecordChange};
use crate::write::WriteError;

/// The shortest time between two automatic prunes.
const INTERVAL_SECONDS: i64 = 3600;

/// How many sets, or changes, are read at a time.
const PAGE_SIZE: u64 = 200;

/// Deletes the change sets that are older than `age`, and returns how many there were.
pub async fn prune(access: &Access, state: &State, age: SignedDuration) -> Result<u64, WriteError> {
    // Ids sort by time, so every set to delete has an id below this one.
    let cutoff_id =
        ChangeSet::first_id_at(Timestamp::now().saturating_sub(age).unwrap_or(Timestamp::MIN));
    let mut filter = HistoryFilter {
        before: Some(cutoff_id.clone()),
        only_with_files: true,
        ..HistoryFilter::default()
    };
    loop {
        let sets = state.change_sets(&filter, PAGE_SIZE).await?;
        for set in &sets {
            delete_files_of_set(access, state, set, &filter, &cutoff_id).await?;
        }
        match sets.last() {
            Some(last) => filter.before = Some(last.id.clone()),
            None => return Ok(state.delete_sets("", &cutoff_id).await?),
        }
    }
}

/// Prunes in the background, if `history_days` is set and the interval has passed.
/// It is called after writes, because only they make the history grow. So no timer has to run.
pub(super) fn prune_if_due(access: &Access) {
    let site = &access.site;
    let Some(days) = site.settings().history_days else {
        return;
    };
    let now = access.now.as_second();
    // The atomic update lets only one of several concurrent writes start the prune.
    let is_due = site
        .pruned_at
        .fetch_update(Relaxed, Relaxed, |last| (now - last >= INTERVAL_SECONDS).then_some(now))
        .is_ok();
    if !is_due {
        return;
    }
    let access = access.clone();
    tokio::spawn(async move {
        let age = SignedDuration::from_hours(i64::from(days) * 24);
        if let Ok(state) = access.site.services.state.open().await
            && let Err(error) = prune(&access, state, age).await
        {
            tracing::warn!("the history could not be pruned: {error:?}");
        }
    });
}

async fn delete_files_of_set(
    access: &Access,
    state: &State,
    set: &ChangeSet,
    filter: &HistoryFilter,
    cutoff_id: &str,
) -> Result<(), WriteError> {
    let mut last_position = None;
    loop {
        let changes =
            state.changes_in_set(&set.id, filter, last_position, Order::Asc, PAGE_SIZE).await?;
        for change in &changes {
            delete_files_of_change(access, state, change, cutoff_id).await?;
        }
        match changes.last() {
            Some(last) => last_position = Some(last.position),
            None => return Ok(()),
        }
    }
}

/// Deletes each of a change's files, unless newer history or a current row still refers to it.
async fn delete_files_of_change(
    access: &Access,
    state: &State,
    change: &RecordChange,
    cutoff_id: &str,
) -> Result<(), WriteError> {
    for (column_name, path) in &change.files {
        // If the scaffold or the column is gone, there is no telling whether the file is in use.
        let Some(scaffold) = access.catalog.find_including_hidden(&change.scaffold) else {
            continue;
        };
        let Ok(column_id) = scaffold.find_column_including_hidden(column_name) else {
            continue;
        };
        if state.history_references_file(cutoff_id, files::upload_id(path)).await? {
            continue;
        }
        let is_in_use = any_row_references_file(
            &mut access.database().acquire().await?,
            access,
            scaffold,
            column_id,
            path,
        )
        .await?;
        if !is_in_use {
            access.site.services.files.delete(std::slice::from_ref(path)).await;
        }
    }
    Ok(())
}
