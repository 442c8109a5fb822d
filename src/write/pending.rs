//! Defines [`PendingWrite`]: one record's changes, from when they are collected until they are
//! written.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{ScaffoldWriter, ValidationErrors, WriteError};
use crate::access::{self, HookCall, UnloadedColumns};
use crate::common::{ColumnId, Indexed};
use crate::db::{Assignment, Connection, DbError, Table};
use crate::read::RecordData;
use crate::scaffold::{FieldKind, Scaffold};
use crate::state::password;
use crate::value::{Key, Problem, Value};

/// An `INSERT` or `UPDATE` that is being built: a record, its changes, and their validation errors.
pub struct PendingWrite<'a> {
    pub writer: &'a ScaffoldWriter<'a>,
    pub scaffold: &'a Scaffold,
    /// The stored record, or the initial values of a new one.
    pub old: RecordData,
    /// The values to write, by table column.
    pub changes: BTreeMap<ColumnId, Value>,
    /// Maps each table column that the user gave a value to the form field that it came from.
    /// The two differ for the parts of a composite foreign key.
    pub set_by_user: BTreeMap<ColumnId, ColumnId>,
    /// The table columns whose values were decided by an action link, its handler or an
    /// association. The form's chains react to these values, but never overwrite them.
    pub pinned: BTreeSet<ColumnId>,
    pub problems: ValidationErrors,
    /// The user changed a field that someone else has changed since the form was opened.
    pub has_conflict: bool,
    /// Its position among the transaction's changes. The journal sets this just before the write.
    pub journal_position: u64,
    /// Set when an undo restores a deleted record into a subtable.
    pub subtable: Option<SubtableValues>,
}

/// A table that inherits from the scaffold's table, with values for the columns that it adds.
pub struct SubtableValues {
    pub table: Arc<Table>,
    pub values: Vec<Assignment>,
}

impl<'a> PendingWrite<'a> {
    pub fn new(writer: &'a ScaffoldWriter, old: RecordData) -> Self {
        Self {
            writer,
            scaffold: writer.scaffold,
            old,
            changes: BTreeMap::new(),
            set_by_user: BTreeMap::new(),
            pinned: BTreeSet::new(),
            problems: ValidationErrors::default(),
            has_conflict: false,
            journal_position: 0,
            subtable: None,
        }
    }

    /// Returns the value that a column will have after the write.
    pub fn value(&self, column_id: ColumnId) -> &Value {
        self.changes.get(&column_id).unwrap_or(&self.old.values[column_id])
    }

    /// Returns all the values that the record will have after the write.
    pub fn values(&self) -> Vec<Value> {
        self.old.values.ids().map(|column_id| self.value(column_id).clone()).collect()
    }

    /// Returns the values that these columns will have after the write.
    pub fn values_of(&self, columns: &[ColumnId]) -> Vec<Value> {
        columns.iter().map(|&column_id| self.value(column_id).clone()).collect()
    }

    /// Returns the values that are in the database now, or `None` for a new record.
    pub fn stored_values(&self) -> Option<&[Value]> {
        (!self.old.is_new).then_some(&self.old.values)
    }

    /// Sets a column. Setting it to the value that is already stored cancels any change to it.
    pub fn set(&mut self, column_id: ColumnId, value: Value) {
        // A secret is written even if it is unchanged, because answering "Nothing to save" would
        // confirm a guess. A value that was too large to load cannot be compared.
        let is_always_written =
            self.scaffold.columns[column_id].secret || self.old.unloaded_size(column_id).is_some();
        if self.old.is_new || is_always_written || value != self.old.values[column_id] {
            self.changes.insert(column_id, value);
        } else {
            self.changes.remove(&column_id);
        }
    }

    /// Sets these columns, even those that already hold the same value.
    pub fn overwrite(&mut self, assignments: Vec<Assignment>) {
        for Assignment { column_id, value } in assignments {
            self.changes.insert(column_id, value);
        }
    }

    /// Returns a copy of each change, in column order.
    pub fn assignments(&self) -> Vec<Assignment> {
        to_assignments(self.changes.clone())
    }

    /// Sets a column, and protects it from being overwritten by the form's chains.
    pub fn pin(&mut self, column_id: ColumnId, value: Value) {
        self.pinned.insert(column_id);
        self.set(column_id, value);
    }

    pub fn is_changed_by_user(&self, column_id: ColumnId) -> bool {
        self.set_by_user.contains_key(&column_id) && self.changes.contains_key(&column_id)
    }

    /// Returns the form field that writes a table column, or `None` if the form has none.
    pub fn field_for(&self, column_id: ColumnId) -> Option<ColumnId> {
        self.scaffold.find_field_writing(self.old.is_new, column_id)
    }

    /// Reports a problem with a table column on its form field.
    ///
    /// If the form has no such field, the problem goes on the record as a whole. Its message then
    /// names the column, unless the column is hidden from the user or the message is a custom one.
    pub fn add_column_problem(&mut self, column_id: ColumnId, problem: Problem) {
        let column = &self.scaffold.columns[column_id];
        match self.field_for(column_id) {
            Some(field_column) => self.problems.add(Some(field_column), problem),
            None if column.hidden => self.problems.add(None, Problem::BreaksRule),
            None if matches!(problem, Problem::Raised { .. }) => self.problems.add(None, problem),
            None => self.problems.add(None, Problem::NotInForm { column: column.label.clone() }),
        }
    }

    /// Fails if there is a problem or a conflict so far, so that hooks never see unparsed input.
    /// The form's other fields are checked first, so that the user sees all their mistakes at once.
    pub fn fail_if_invalid(&mut self) -> Result<(), WriteError> {
        if self.problems.is_empty() && !self.has_conflict {
            return Ok(());
        }
        self.check_form_columns();
        let problems = std::mem::take(&mut self.problems);
        if self.has_conflict {
            Err(WriteError::Conflict(problems))
        } else {
            Err(WriteError::Invalid(problems))
        }
    }

    /// Sets the timestamps, runs the `before_create` or `before_update` hook, and validates.
    pub async fn run_before_save_steps(
        &mut self,
        transaction: &mut Connection,
    ) -> Result<(), WriteError> {
        self.set_timestamps(transaction).await?;
        self.run_mutating_hook(transaction, |record| HookCall::BeforeSave(record)).await?;
        self.validate(transaction).await
    }

    /// Runs the `INSERT` or `UPDATE`, and returns the record's key.
    pub async fn execute(&self, transaction: &mut Connection) -> Result<Key, DbError> {
        let scaffold = self.scaffold;
        let changes = self.assignments();
        if let Some(SubtableValues { table, values }) = &self.subtable {
            // An inherited column has the same name in the subtable, but may have another position.
            let in_subtable =
                |column_id: ColumnId| table.find_column(&scaffold.table.columns[column_id].name);
            let key_columns = Vec::from_iter(scaffold.key.iter().copied().filter_map(in_subtable));
            let mut row: BTreeMap<ColumnId, Value> =
                values.iter().map(|added| (added.column_id, added.value.clone())).collect();
            for Assignment { column_id, value } in changes {
                if let Some(subtable_column) = in_subtable(column_id) {
                    row.insert(subtable_column, value);
                }
            }
            return transaction.save_row(table, &key_columns, None, &to_assignments(row)).await;
        }
        let stored_key = (!self.old.is_new).then(|| self.old.key(scaffold));
        match stored_key {
            // There is nothing to update, as when a hook has reverted every change.
            Some(key) if changes.is_empty() => Ok(key),
            key => {
                transaction.save_row(&scaffold.table, &scaffold.key, key.as_ref(), &changes).await
            }
        }
    }

    /// Sets `updated_at`, and `created_at` for a new record. A column is skipped if it has already
    /// been set, if its default will fill it, or if the database user may not write it.
    pub async fn set_timestamps(&mut self, connection: &mut Connection) -> Result<(), DbError> {
        let is_new = self.old.is_new;
        let created_at = if is_new { self.scaffold.created_at_column } else { None };
        for column_id in created_at.into_iter().chain(self.scaffold.updated_at_column) {
            let column = &self.scaffold.table.columns[column_id];
            let uses_default = is_new && column.default.is_some();
            let is_granted = if is_new { column.can_insert } else { column.can_update };
            if is_granted && !uses_default && !self.changes.contains_key(&column_id) {
                self.set_to_now(connection, column_id).await?;
            }
        }
        Ok(())
    }

    /// Sets a column to the time of the request, if the column's type can hold a time.
    pub async fn set_to_now(
        &mut self,
        connection: &mut Connection,
        column_id: ColumnId,
    ) -> Result<(), DbError> {
        let table_column = &self.scaffold.table.columns[column_id];
        let ty = &self.scaffold.columns[column_id].ty;
        let old = &self.old.values[column_id];
        let now =
            connection.current_time_value(table_column, ty, self.writer.access.now, old).await?;
        if let Some(now) = now {
            self.set(column_id, now);
        }
        Ok(())
    }

    /// Replaces each password that the user typed with its hash. This must come after the
    /// validations and hooks, which need the plain text.
    pub async fn hash_passwords(&mut self) {
        for (&column_id, value) in &mut self.changes {
            let is_typed = self.set_by_user.contains_key(&column_id) && !value.text().is_empty();
            if is_typed && self.scaffold.columns[column_id].field.kind == FieldKind::Password {
                *value = password::hash(&value.text()).await.into();
            }
        }
    }

    /// Returns the record as the type that the host's hooks receive.
    pub fn to_hook_record(&self) -> access::Record {
        let old = self.old.unloaded_columns();
        let mut current = old.clone();
        current.retain(|column_id| !self.changes.contains_key(column_id));
        access::Record::new(self.scaffold, self.stored_values(), &self.values())
            .with_unloaded(UnloadedColumns { old, current })
    }

    /// Runs a hook that may set values, and applies the values that it set.
    pub async fn run_mutating_hook(
        &mut self,
        connection: &mut Connection,
        make_call: for<'r> fn(&'r mut access::Record) -> HookCall<'r>,
    ) -> Result<(), WriteError> {
        if !self.writer.access.has_hooks(self.scaffold) {
            return Ok(());
        }
        let mut record = self.to_hook_record();
        self.writer.call_hook(connection, self.old.is_new, make_call(&mut record)).await?;
        for &column_id in &record.assigned_columns {
            self.set(column_id, record.value(column_id).clone());
        }
        Ok(())
    }
}

fn to_assignments(values: BTreeMap<ColumnId, Value>) -> Vec<Assignment> {
    values.into_iter().map(|(column_id, value)| Assignment { column_id, value }).collect()
}
