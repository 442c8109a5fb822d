//! One transaction, which may change several records.

use super::WriteError;
use super::history::Journal;
use super::uploads::FileChanges;
use crate::access::{Access, HookCall, Record};
use crate::config::Permission;
use crate::db::{Assignment, Connection, Database, DbError};
use crate::files::{Spool, SpoolMark};
use crate::scaffold::Scaffold;
use crate::value::ExactJson;

const GIVEN_UP: &str = "a unit is not used after it is given up";

/// A place among the unit's scaffolds, the kind of change, and the record before and after.
type Changed = (usize, Permission, Option<Vec<ExactJson>>, Vec<ExactJson>);

pub struct UnitOfWork<'a> {
    pub access: &'a Access,
    pub(super) files: FileChanges,
    pub(super) journal: Journal,
    /// None once it has been given up.
    transaction: Option<Connection>,
    /// These two are for the `after_commit` hooks.
    scaffolds: Vec<Scaffold>,
    changed: Spool<Changed>,
    step: Option<Step>,
}

/// Where things stood when one record of many was begun.
#[derive(Clone, Copy)]
struct Step {
    changed: SpoolMark,
    journal: SpoolMark,
    spent_files: usize,
}

impl<'a> UnitOfWork<'a> {
    pub async fn begin(access: &'a Access) -> Result<Self, WriteError> {
        Self::open(access, &access.database(), false).await
    }

    /// Its statements have no time limit.
    pub async fn for_import(access: &'a Access, is_rehearsal: bool) -> Result<Self, WriteError> {
        Self::open(access, &access.database().unhurried().await?, is_rehearsal).await
    }

    /// A rehearsal keeps no other writer waiting, since it is not meant to write.
    async fn open(
        access: &'a Access,
        database: &Database,
        is_rehearsal: bool,
    ) -> Result<Self, WriteError> {
        // Only an action that reads comes this far where nothing may be written.
        if is_rehearsal || access.site.services.read_only {
            return Ok(Self::new(access, database.begin_reading().await?));
        }
        Journal::prepare(access).await?;
        Ok(Self::new(access, database.begin().await?))
    }

    fn new(access: &'a Access, transaction: Connection) -> Self {
        Self {
            access,
            files: FileChanges::new(&access.site),
            journal: Journal::default(),
            transaction: Some(transaction),
            scaffolds: Vec::new(),
            changed: Spool::default(),
            step: None,
        }
    }

    pub fn connection(&mut self) -> &mut Connection {
        self.transaction.as_mut().expect(GIVEN_UP)
    }

    pub(super) fn with_journal(&mut self) -> (&mut Connection, &mut Journal) {
        (self.transaction.as_mut().expect(GIVEN_UP), &mut self.journal)
    }

    pub(super) async fn roll_back(&mut self) {
        self.transaction = None;
        self.files.rolled_back().await;
    }

    /// A connection on which to look into a refusal. PostgreSQL takes no more statements in a
    /// transaction that has had an error, so this undoes the step, or with none all of it.
    pub(super) async fn recover(&mut self) -> Result<&mut Connection, DbError> {
        if self.step.is_some() && self.transaction.is_some() {
            self.connection().undo_step().await?;
        } else {
            self.transaction = None;
            self.transaction = Some(self.access.database().begin_reading().await?);
        }
        Ok(self.connection())
    }

    pub async fn begin_step(&mut self) -> Result<(), DbError> {
        self.step = Some(Step {
            changed: self.changed.mark(),
            journal: self.journal.changes.mark(),
            spent_files: self.files.spent_count(),
        });
        self.connection().begin_step().await
    }

    pub async fn end_step(&mut self, is_kept: bool) -> Result<(), WriteError> {
        if let Some(step) = self.step.take().filter(|_| !is_kept) {
            self.connection().undo_step().await?;
            self.changed.cut_to(step.changed)?;
            self.journal.changes.cut_to(step.journal)?;
            self.files.keep_spent(step.spent_files);
        }
        Ok(self.connection().end_step().await?)
    }

    pub(super) fn note_change(
        &mut self,
        scaffold: &Scaffold,
        change: Permission,
        record: &Record,
    ) -> Result<(), WriteError> {
        if !self.access.has_hooks(scaffold) {
            return Ok(());
        }
        let place = |own: &Scaffold| {
            (own.id, own.restrictions.parent.as_ref().map(|parent| parent.values.clone()))
        };
        let at =
            self.scaffolds.iter().position(|known| place(known) == place(scaffold)).unwrap_or_else(
                || {
                    self.scaffolds.push(scaffold.clone());
                    self.scaffolds.len() - 1
                },
            );
        let (old, values) = record.parts();
        Ok(self.changed.push(&(at, change, old.map(ExactJson::all), ExactJson::all(values)))?)
    }

    /// `old` are the values that a row has just given up. The history keeps those that it has.
    pub(super) async fn release_files(
        &mut self,
        scaffold: &Scaffold,
        mut old: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        old.retain(|(at, _)| {
            !scaffold.has_history
                || !scaffold.columns[*at].has_history
                || scaffold.columns[*at].secret
        });
        self.files
            .release(self.transaction.as_mut().expect(GIVEN_UP), self.access, scaffold, old)
            .await
    }

    pub async fn commit(&mut self) -> Result<(), WriteError> {
        let made = self.files.disown();
        let transaction = self.transaction.take().expect(GIVEN_UP);
        let committed = std::mem::take(&mut self.journal).commit(transaction, self.access).await;
        let is_rolled_back = match &committed {
            Err(WriteError::Database(error)) => self.access.database().is_rolled_back_by(error),
            Err(_) => true,
            Ok(()) => false,
        };
        if is_rolled_back {
            self.files.own(made);
        }
        committed?;
        self.access.progress.note_commit();
        self.files.committed().await;
        if let Err(error) = self.after_commit().await {
            tracing::error!("the after_commit hooks could not be run: {error}");
        }
        Ok(())
    }

    async fn after_commit(&mut self) -> std::io::Result<()> {
        for changed in std::mem::take(&mut self.changed).into_items()? {
            let (at, change, old, values) = changed?;
            let scaffold = &self.scaffolds[at];
            let record = Record::new(
                scaffold,
                old.map(ExactJson::values).as_deref(),
                &ExactJson::values(values),
            );
            if let Err(error) =
                self.access.hook(None, scaffold, HookCall::AfterCommit(change, &record)).await
            {
                tracing::error!("after_commit of {} failed: {error}", scaffold.name);
            }
        }
        Ok(())
    }
}
