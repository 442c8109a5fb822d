//! Forgets old history, with the uploads that were kept only for it.

use std::sync::atomic::Ordering::Relaxed;

use jiff::{SignedDuration, Timestamp};
use sea_query::Order;

use crate::State;
use crate::access::Access;
use crate::files;
use crate::read::names_file;
use crate::state::history::{ChangeSet, HistoryFilter, RecordChange};
use crate::write::WriteError;

const INTERVAL_SECONDS: i64 = 3600;
const BATCH: u64 = 200;

/// Returns how many sets were older than that.
pub async fn prune(access: &Access, state: &State, age: SignedDuration) -> Result<u64, WriteError> {
    let limit =
        ChangeSet::first_id_at(Timestamp::now().saturating_sub(age).unwrap_or(Timestamp::MIN));
    let mut sought =
        HistoryFilter { before: Some(limit.clone()), has_files: true, ..HistoryFilter::default() };
    loop {
        let sets = state.change_sets(&sought, BATCH).await?;
        for set in &sets {
            release_files(access, state, (set, &sought), &limit).await?;
        }
        match sets.last() {
            Some(last) => sought.before = Some(last.id.clone()),
            None => return Ok(state.forget_sets("", &limit).await?),
        }
    }
}

/// Writes are what make history grow, so they set this off, and no timer has to run.
pub(super) fn prune_if_due(access: &Access) {
    let (site, now) = (&access.site, access.now.as_second());
    let is_due = || {
        site.pruned_at
            .fetch_update(Relaxed, Relaxed, |last| (now - last >= INTERVAL_SECONDS).then_some(now))
            .is_ok()
    };
    if let Some(days) = site.settings().history_days.filter(|_| is_due()) {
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
}

async fn release_files(
    access: &Access,
    state: &State,
    (set, sought): (&ChangeSet, &HistoryFilter),
    limit: &str,
) -> Result<(), WriteError> {
    let mut past = None;
    loop {
        let changes = state.changes((&set.id, sought), (past, Order::Asc), BATCH).await?;
        for change in &changes {
            release(access, state, change, limit).await?;
        }
        match changes.last() {
            Some(last) => past = Some(last.position),
            None => return Ok(()),
        }
    }
}

async fn release(
    access: &Access,
    state: &State,
    change: &RecordChange,
    limit: &str,
) -> Result<(), WriteError> {
    for (name, path) in &change.files {
        let scaffold = access.catalog.any(&change.scaffold);
        // Where the column has gone, nobody can tell whether the file is in use.
        let Some(place) = scaffold.and_then(|own| Some((own, own.any_column(name).ok()?))) else {
            continue;
        };
        let is_needed = state.needs_file(limit, files::id(path)).await?;
        if !is_needed
            && !names_file(&mut access.database().acquire().await?, access, place, path).await?
        {
            access.site.services.files.delete(std::slice::from_ref(path)).await;
        }
    }
    Ok(())
}
