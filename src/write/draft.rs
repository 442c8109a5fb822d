//! A write that is being put together.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{ValidationErrors, WriteError, Writer};
use crate::access::{self, HookCall};
use crate::db::{Assignment, Connection, DbError, Table};
use crate::read::RecordData;
use crate::scaffold::{FieldKind, Scaffold};
use crate::state::password;
use crate::value::{Key, Problem, Value};

pub struct PendingWrite<'a> {
    pub writer: &'a Writer<'a>,
    pub scaffold: &'a Scaffold,
    /// As it is stored, or as a new one starts.
    pub old: RecordData,
    /// What is to be written, by table column.
    pub changes: BTreeMap<usize, Value>,
    /// The table columns that the user gave a value, each with the field that it came from.
    pub given: BTreeMap<usize, usize>,
    /// The table columns whose values a link, a handler or an association decided. The form's
    /// chains follow from these, and never overwrite them.
    pub pinned: BTreeSet<usize>,
    pub problems: ValidationErrors,
    pub has_conflict: bool,
    /// Its place among the transaction's writes, once it is written.
    pub position: u64,
    /// Where an undo puts the record back into a subtable.
    pub subtable: Option<SubtableValues>,
}

/// A table that inherits from a draft's, with the values of the columns that only it has.
pub struct SubtableValues {
    pub table: Arc<Table>,
    pub values: Vec<Assignment>,
}

impl<'a> PendingWrite<'a> {
    pub fn new(writer: &'a Writer, old: RecordData) -> Self {
        let (changes, given, problems) = Default::default();
        Self {
            writer,
            scaffold: writer.scaffold,
            old,
            changes,
            given,
            problems,
            has_conflict: false,
            position: 0,
            pinned: BTreeSet::new(),
            subtable: None,
        }
    }

    pub fn value(&self, at: usize) -> &Value {
        self.changes.get(&at).unwrap_or(&self.old.values[at])
    }

    pub fn stored_values(&self) -> Option<&[Value]> {
        (!self.old.is_new).then_some(&self.old.values)
    }

    pub fn put(&mut self, at: usize, value: Value) {
        // Were a secret skipped for being the same, "Nothing to save" would confirm a guess.
        let is_unseen = self.scaffold.columns[at].secret || self.old.unloaded_size(at).is_some();
        if self.old.is_new || is_unseen || value != self.old.values[at] {
            self.changes.insert(at, value);
        } else {
            self.changes.remove(&at);
        }
    }

    pub fn pin(&mut self, column: usize, value: Value) {
        self.pinned.insert(column);
        self.put(column, value);
    }

    pub fn is_changed_by_user(&self, at: usize) -> bool {
        self.given.contains_key(&at) && self.changes.contains_key(&at)
    }

    pub fn field_for(&self, at: usize) -> Option<usize> {
        self.scaffold.field_for(self.old.is_new, at)
    }

    /// Notes a problem with a table column. Where the form lacks it, the message names it.
    pub fn note(&mut self, at: usize, problem: Problem) {
        let column = &self.scaffold.columns[at];
        match self.field_for(at) {
            Some(field) => self.problems.add(Some(field), problem),
            None if column.hidden => self.problems.add(None, Problem::BreaksRule),
            None if matches!(problem, Problem::Raised { .. }) => self.problems.add(None, problem),
            None => self.problems.add(None, Problem::NotInForm { column: column.label.clone() }),
        }
    }

    /// Hooks never see a record that could not be read. The form's other mistakes are still reported.
    pub fn stop_at_problems(&mut self) -> Result<(), WriteError> {
        if self.problems.is_empty() && !self.has_conflict {
            return Ok(());
        }
        self.check_form();
        let problems = std::mem::take(&mut self.problems);
        Err(if self.has_conflict {
            WriteError::Conflict(problems)
        } else {
            WriteError::Invalid(problems)
        })
    }

    /// All that comes between the user's values and the write.
    pub async fn prepare(&mut self, transaction: &mut Connection) -> Result<(), WriteError> {
        self.stamp(transaction).await?;
        self.run_hook(transaction, |record| HookCall::BeforeSave(record)).await?;
        self.validate(transaction).await
    }

    /// Runs the `INSERT` or `UPDATE`, and returns the record's key.
    pub async fn write(&self, transaction: &mut Connection) -> Result<Key, DbError> {
        let scaffold = self.scaffold;
        let changes = Vec::from_iter(self.changes.clone());
        if let Some(SubtableValues { table, values }) = &self.subtable {
            let inherited = |column: usize| table.position(&scaffold.table.columns[column].name);
            let key = Vec::from_iter(scaffold.key.iter().filter_map(|&column| inherited(column)));
            let changes =
                changes.into_iter().filter_map(|(column, value)| Some((inherited(column)?, value)));
            let all: BTreeMap<_, _> = values.iter().cloned().chain(changes).collect();
            return transaction.save_row(table, &key, None, &Vec::from_iter(all)).await;
        }
        match (!self.old.is_new).then(|| self.old.key(scaffold)) {
            // A hook has taken back every change.
            Some(key) if changes.is_empty() => Ok(key),
            key => {
                transaction.save_row(&scaffold.table, &scaffold.key, key.as_ref(), &changes).await
            }
        }
    }

    /// Keeps up `created_at` and `updated_at`, unless they were given.
    pub async fn stamp(&mut self, connection: &mut Connection) -> Result<(), DbError> {
        let created_at = self.scaffold.created_at.filter(|_| self.old.is_new);
        for at in created_at.into_iter().chain(self.scaffold.updated_at) {
            let has_default = self.old.is_new && self.scaffold.table.columns[at].default.is_some();
            let column = &self.scaffold.table.columns[at];
            let is_granted = if self.old.is_new { column.can_insert } else { column.can_update };
            if is_granted && !has_default && !self.changes.contains_key(&at) {
                self.put_now(connection, at).await?;
            }
        }
        Ok(())
    }

    pub async fn put_now(&mut self, connection: &mut Connection, at: usize) -> Result<(), DbError> {
        let column = (&self.scaffold.table.columns[at], &self.scaffold.columns[at].ty);
        if let Some(now) =
            connection.now_for(column, self.writer.access.now, &self.old.values[at]).await?
        {
            self.put(at, now);
        }
        Ok(())
    }

    /// After the validations and hooks, which need what was typed.
    pub async fn hash_passwords(&mut self) {
        for (at, value) in &mut self.changes {
            let is_typed = self.given.contains_key(at) && !value.text().is_empty();
            if is_typed && self.scaffold.columns[*at].field.shape == FieldKind::Password {
                *value = password::hash(&value.text()).await.into();
            }
        }
    }

    pub fn values(&self) -> Vec<Value> {
        (0..self.old.values.len()).map(|at| self.value(at).clone()).collect()
    }

    pub fn for_hooks(&self) -> access::Record {
        access::Record::new(self.scaffold, self.stored_values(), &self.values())
    }

    /// Runs a hook that may set values.
    pub async fn run_hook(
        &mut self,
        connection: &mut Connection,
        event: for<'r> fn(&'r mut access::Record) -> HookCall<'r>,
    ) -> Result<(), WriteError> {
        if !self.writer.access.has_hooks(self.scaffold) {
            return Ok(());
        }
        let mut record = self.for_hooks();
        self.writer.hook(connection, self.old.is_new, event(&mut record)).await?;
        for &at in &record.set {
            self.put(at, record.value(at).clone());
        }
        Ok(())
    }
}
