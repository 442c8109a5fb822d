//! Defines [`UnitOfWork`]: a transaction, together with everything that depends on whether it
//! commits.

use serde::{Deserialize, Serialize};

use super::WriteError;
use super::history::Journal;
use super::uploads::FileChanges;
use crate::access::{Access, HookCall, Record, UnloadedColumns};
use crate::config::Permission;
use crate::db::{Assignment, Connection, Database, DbError};
use crate::files::{Spool, SpoolMark};
use crate::scaffold::Scaffold;
use crate::value::{ExactJson, Value};

const ALREADY_ENDED: &str = "a unit is not used after it is given up";

/// One transaction, which may change several records.
///
/// It also tracks the history to store, the uploaded files to keep or delete, and the
/// `after_commit` hooks to run. Dropping it without a commit rolls it back.
pub struct UnitOfWork<'a> {
    pub access: &'a Access,
    pub(super) files: FileChanges,
    pub(super) journal: Journal,
    /// `None` once it has been committed or rolled back.
    transaction: Option<Connection>,
    /// The scaffolds that `queued_hooks` refer to.
    hook_scaffolds: Vec<Scaffold>,
    queued_hooks: Spool<QueuedHook>,
    /// Set while a savepoint is open.
    savepoint: Option<SavepointMarks>,
}

/// The arguments for one call of an `after_commit` hook.
#[derive(Deserialize, Serialize)]
struct QueuedHook {
    /// An index into [`UnitOfWork::hook_scaffolds`].
    scaffold_index: usize,
    /// Whether the record was created, updated or deleted.
    change_kind: Permission,
    /// `None` if the record was created.
    old_values: Option<Vec<ExactJson>>,
    values: Vec<ExactJson>,
    unloaded: Option<UnloadedColumns>,
}

/// How long the unit's lists were when a savepoint began, so that a rollback can truncate them.
#[derive(Clone, Copy)]
struct SavepointMarks {
    queued_hooks: SpoolMark,
    journal: SpoolMark,
    obsolete_files: usize,
}

impl<'a> UnitOfWork<'a> {
    pub async fn begin(access: &'a Access) -> Result<Self, WriteError> {
        let is_dry_run = false;
        Self::begin_on(access, access.database(), is_dry_run).await
    }

    /// Begins the unit for an import, whose statements have no time limit.
    pub async fn begin_import(access: &'a Access, is_dry_run: bool) -> Result<Self, WriteError> {
        Self::begin_on(access, &access.database().without_time_limit().await?, is_dry_run).await
    }

    async fn begin_on(
        access: &'a Access,
        database: &Database,
        is_dry_run: bool,
    ) -> Result<Self, WriteError> {
        // A dry run gets a reading transaction, so that it keeps no writer waiting. So does
        // everything on a read-only site. Writes have been refused there already, which leaves only
        // action links that just read.
        if is_dry_run || access.site.services.read_only {
            return Ok(Self::new(access, database.begin_read().await?));
        }
        Journal::cache_state_location(access).await?;
        Ok(Self::new(access, database.begin_write().await?))
    }

    fn new(access: &'a Access, transaction: Connection) -> Self {
        Self {
            access,
            files: FileChanges::new(&access.site),
            journal: Journal::default(),
            transaction: Some(transaction),
            hook_scaffolds: Vec::new(),
            queued_hooks: Spool::default(),
            savepoint: None,
        }
    }

    /// Returns the transaction. Panics after a commit or a rollback.
    pub fn connection(&mut self) -> &mut Connection {
        self.transaction.as_mut().expect(ALREADY_ENDED)
    }

    /// Borrows the transaction and the journal at the same time.
    pub(super) fn connection_and_journal(&mut self) -> (&mut Connection, &mut Journal) {
        (self.transaction.as_mut().expect(ALREADY_ENDED), &mut self.journal)
    }

    /// Rolls back, and deletes the files that the unit created. Does nothing after a commit.
    pub(super) async fn roll_back(&mut self) {
        self.transaction = None;
        self.files.delete_created().await;
    }

    /// Returns a usable connection after the database has refused a statement, for finding out why.
    ///
    /// PostgreSQL accepts no more statements in a transaction that has had an error. So this rolls
    /// back to the savepoint. With none open, it rolls everything back and begins a reading
    /// transaction.
    pub(super) async fn recover_from_error(&mut self) -> Result<&mut Connection, DbError> {
        if self.savepoint.is_some() && self.transaction.is_some() {
            self.connection().roll_back_to_savepoint().await?;
        } else {
            // The old connection goes back to the pool before a new one is taken.
            self.transaction = None;
            self.transaction = Some(self.access.database().begin_read().await?);
        }
        Ok(self.connection())
    }

    /// Opens a savepoint, so that one record of many can be rolled back. Savepoints do not nest.
    pub async fn begin_savepoint(&mut self) -> Result<(), DbError> {
        self.savepoint = Some(SavepointMarks {
            queued_hooks: self.queued_hooks.mark(),
            journal: self.journal.changes.mark(),
            obsolete_files: self.files.obsolete_count(),
        });
        self.connection().create_savepoint().await
    }

    /// Closes the savepoint. Unless `should_keep` is set, its changes are rolled back first.
    pub async fn end_savepoint(&mut self, should_keep: bool) -> Result<(), WriteError> {
        let savepoint = self.savepoint.take();
        if !should_keep && let Some(marks) = savepoint {
            self.connection().roll_back_to_savepoint().await?;
            self.queued_hooks.truncate(marks.queued_hooks)?;
            self.journal.changes.truncate(marks.journal)?;
            self.files.truncate_obsolete(marks.obsolete_files);
        }
        Ok(self.connection().release_savepoint().await?)
    }

    /// Queues a call of the scaffold's `after_commit` hook, if the scaffold has hooks.
    pub(super) fn queue_after_commit(
        &mut self,
        scaffold: &Scaffold,
        change_kind: Permission,
        record: &Record,
    ) -> Result<(), WriteError> {
        if !self.access.has_hooks(scaffold) {
            return Ok(());
        }
        let scaffold_index = self.remember_scaffold(scaffold);
        let (old_values, values) = record.old_and_new_values();
        Ok(self.queued_hooks.push(&QueuedHook {
            scaffold_index,
            change_kind,
            old_values: old_values.map(ExactJson::wrap_all),
            values: ExactJson::wrap_all(values),
            unloaded: record.unloaded.clone(),
        })?)
    }

    /// Returns the scaffold's index in `hook_scaffolds`, adding it if needed. Copies that are
    /// nested under different parents are kept apart, because a hook can read the parent.
    fn remember_scaffold(&mut self, scaffold: &Scaffold) -> usize {
        fn parent_values(scaffold: &Scaffold) -> Option<&[Value]> {
            scaffold.restrictions.parent.as_ref().map(|parent| parent.values.as_slice())
        }
        let is_same = |other: &Scaffold| {
            other.id == scaffold.id && parent_values(other) == parent_values(scaffold)
        };
        if let Some(scaffold_index) = self.hook_scaffolds.iter().position(is_same) {
            return scaffold_index;
        }
        self.hook_scaffolds.push(scaffold.clone());
        self.hook_scaffolds.len() - 1
    }

    /// Marks the uploaded files in a row's replaced or deleted values for deletion on commit.
    /// Files that the history refers to are kept, so that an undo can bring them back.
    pub(super) async fn release_files(
        &mut self,
        scaffold: &Scaffold,
        mut old_values: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        old_values.retain(|assignment| {
            let column = &scaffold.columns[assignment.column_id];
            let is_in_history = scaffold.has_history && column.has_history && !column.secret;
            !is_in_history
        });
        let transaction = self.transaction.as_mut().expect(ALREADY_ENDED);
        self.files.mark_obsolete_if_unused(transaction, self.access, scaffold, old_values).await
    }

    /// Commits with the history, deletes obsolete files, and runs the `after_commit` hooks.
    pub async fn commit(&mut self) -> Result<(), WriteError> {
        // While it is unknown whether the commit went through, nothing may delete the new files.
        // A stray file is better than a lost one.
        let created_files = self.files.take_created();
        let transaction = self.transaction.take().expect(ALREADY_ENDED);
        let result = std::mem::take(&mut self.journal).commit(transaction, self.access).await;
        let is_rolled_back = match &result {
            Err(WriteError::Database(error)) => {
                self.access.database().commit_certainly_failed(error)
            }
            Err(_) => true,
            Ok(()) => false,
        };
        if is_rolled_back {
            self.files.put_back_created(created_files);
        }
        result?;
        self.access.progress.mark_committed();
        self.files.finish_commit().await;
        if let Err(error) = self.run_after_commit_hooks().await {
            tracing::error!("the after_commit hooks could not be run: {error}");
        }
        Ok(())
    }

    /// Runs the queued hooks. A hook's error is only logged, since the write has already committed.
    async fn run_after_commit_hooks(&mut self) -> std::io::Result<()> {
        for queued in std::mem::take(&mut self.queued_hooks).into_items()? {
            let QueuedHook { scaffold_index, change_kind, old_values, values, unloaded } = queued?;
            let scaffold = &self.hook_scaffolds[scaffold_index];
            let mut record = Record::new(
                scaffold,
                old_values.map(ExactJson::unwrap_all).as_deref(),
                &ExactJson::unwrap_all(values),
            );
            record.unloaded = unloaded;
            let call = HookCall::AfterCommit(change_kind, &record);
            if let Err(error) = self.access.run_hooks(None, scaffold, call).await {
                tracing::error!("after_commit of {} failed: {error}", scaffold.name);
            }
        }
        Ok(())
    }
}
