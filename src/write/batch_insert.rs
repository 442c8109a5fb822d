//! An import's fast path: inserts many new records with a few statements.
//!
//! It applies only where no rule needs a query for each record, and it reports only success or
//! failure. After a failure the import saves the rows one by one, which finds what is wrong with
//! each.

use std::collections::{BTreeSet, HashMap};

use super::history::RowVersions;
use super::pending::PendingWrite;
use super::unit::UnitOfWork;
use super::{InputValue, InputValues, ScaffoldWriter, WriteError};
use crate::common::{ColumnId, Indexed};
use crate::config::Permission;
use crate::db::{Connection, DbError, NewRows};
use crate::read::{Query, any_row_has_values};
use crate::scaffold::{Column, FieldKind};
use crate::state::history::Authority;
use crate::value::Value;

impl ScaffoldWriter<'_> {
    /// Tries to create a record for every row. Returns true if it created them all, and false if it
    /// created none.
    ///
    /// A dry run never creates any. It returns whether they would be created, as far as that can be
    /// known without writing.
    pub async fn try_batch_insert(
        &self,
        unit: &mut UnitOfWork<'_>,
        rows: &[&InputValues],
        is_dry_run: bool,
    ) -> Result<bool, WriteError> {
        let Some(writes) = self.prepare_inserts(unit.connection(), rows).await? else {
            return Ok(false);
        };
        unit.begin_savepoint().await?;
        let is_accepted = match self.insert_or_dry_run(unit, &writes, is_dry_run).await {
            Ok(is_accepted) => is_accepted,
            Err(error) if is_caused_by_a_row(&error) => false,
            Err(error) => return Err(error),
        };
        unit.end_savepoint(is_accepted && !is_dry_run).await?;
        Ok(is_accepted)
    }

    /// Inserts the records, or in a dry run checks that they could be. Returns false if a row is
    /// found to be invalid, or cannot be checked in bulk.
    async fn insert_or_dry_run(
        &self,
        unit: &mut UnitOfWork<'_>,
        writes: &[PendingWrite<'_>],
        is_dry_run: bool,
    ) -> Result<bool, WriteError> {
        if !is_dry_run {
            self.insert_all(unit, writes).await?;
        } else if self.needs_database_type_check(writes)
            || self.would_violate_unique_index(unit.connection(), writes).await?
        {
            return Ok(false);
        }
        // Foreign keys are checked after the insert, since one new row can point at another.
        Ok(self.are_foreign_keys_valid(unit.connection(), writes).await?)
    }

    /// Returns whether the fast path can be used: a new record depends on nothing but its own
    /// values, and no rule needs a query or a hook to check them.
    fn supports_batch_insert(&self) -> bool {
        let Self { access, scaffold, .. } = *self;
        scaffold.table.supports_bulk_insert()
            && scaffold.columns.iter().all(has_only_simple_rules)
            && access.may(Permission::Create, scaffold)
            && !access.has_hooks(scaffold)
            && !scaffold.is_restricted()
            && access.scope_conditions(scaffold).next().is_none()
            && scaffold.table.is_unique(&scaffold.key)
    }

    /// Parses and validates the rows. Returns `None` if the fast path cannot be used for the
    /// scaffold, or if any row is invalid, is empty, or sets a column that it may not.
    async fn prepare_inserts(
        &self,
        connection: &mut Connection,
        rows: &[&InputValues],
    ) -> Result<Option<Vec<PendingWrite<'_>>>, WriteError> {
        if !self.supports_batch_insert() {
            return Ok(None);
        }
        // The defaults and timestamps are worked out once, and copied to every row.
        let mut initial = self.start_new_record(connection).await?;
        initial.set_timestamps(connection).await?;
        let settable_columns: BTreeSet<ColumnId> =
            self.scaffold.table.columns.ids().filter(|&id| self.can_batch_set(id)).collect();
        let mut writes = Vec::with_capacity(rows.len());
        for &inputs in rows {
            let mut pending = PendingWrite::new(self, initial.old.clone());
            pending.changes = initial.changes.clone();
            pending.set_by_user = initial.set_by_user.clone();
            for &InputValue { column_id, value: ref input } in inputs {
                if self.is_left_to_default(column_id, input) {
                    continue;
                }
                if !settable_columns.contains(&column_id) {
                    return Ok(None);
                }
                pending.assign_external(column_id, input, column_id);
            }
            pending.check_in_memory_rules();
            if !pending.problems.is_empty() || pending.changes.is_empty() {
                return Ok(None);
            }
            writes.push(pending);
        }
        Ok(Some(writes))
    }

    /// Returns whether the fast path accepts input for a table column.
    fn can_batch_set(&self, column_id: ColumnId) -> bool {
        let column = &self.scaffold.columns[column_id];
        let is_new = true;
        let has_field =
            column.accepts_input() && self.scaffold.find_field_writing(is_new, column_id).is_some();
        let holds_file_paths = column.field.kind.holds_files() && !column.ty.kind.is_binary();
        let is_writable = self.scaffold.table.columns[column_id].is_writable();
        (has_field && !holds_file_paths)
            || (is_writable && self.is_importable_without_field(column_id))
    }

    /// Inserts and journals the records. Consecutive records that set the same columns go together.
    async fn insert_all(
        &self,
        unit: &mut UnitOfWork<'_>,
        writes: &[PendingWrite<'_>],
    ) -> Result<(), WriteError> {
        let scaffold = self.scaffold;
        let (connection, journal) = unit.connection_and_journal();
        for group in writes.chunk_by(|first, second| first.changes.keys().eq(second.changes.keys()))
        {
            let columns = Vec::from_iter(group[0].changes.keys().copied());
            let rows = group.iter().map(|pending| pending.changes.values().collect()).collect();
            let new_rows = NewRows { table: &scaffold.table, columns: &columns, rows };
            let returning: &[ColumnId] = if scaffold.has_history { &scaffold.key } else { &[] };
            let keys = connection.insert_rows(&new_rows, returning).await?;
            if !scaffold.has_history {
                continue;
            }
            let keys = Vec::from_iter(keys.into_iter().map(|key| key.0));
            let query = self.query().where_in_matching_null(&scaffold.key, &keys);
            let records = query.full_records(connection, &[]).await?;
            if records.len() != keys.len() {
                return Err(DbError::UnexpectedRowCount(records.len() as u64).into());
            }
            for record in records {
                let versions = RowVersions { scaffold, old: None, new: Some(&record) };
                journal.record_change(versions, Authority::Own)?;
            }
        }
        Ok(())
    }

    /// Returns whether any value has a type that only the database can parse. A dry run has to ask
    /// about those row by row.
    fn needs_database_type_check(&self, writes: &[PendingWrite]) -> bool {
        let mut columns = writes.iter().flat_map(|pending| pending.changes.keys());
        columns.any(|&column_id| self.scaffold.table.columns[column_id].ty.is_checked_by_database())
    }

    /// Returns whether any new record would duplicate an existing row under a unique index.
    async fn would_violate_unique_index(
        &self,
        connection: &mut Connection,
        writes: &[PendingWrite<'_>],
    ) -> Result<bool, DbError> {
        for columns in self.scaffold.table.unique_sets() {
            let rows = distinct_values(writes, columns);
            if any_row_has_values(connection, self.access, self.scaffold, columns, &rows).await? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns whether every foreign key points at a record that the user can see. It counts the
    /// targets with one query for each association. So it also returns false for an association
    /// that a count cannot verify, such as a scoped or polymorphic one.
    async fn are_foreign_keys_valid(
        &self,
        connection: &mut Connection,
        writes: &[PendingWrite<'_>],
    ) -> Result<bool, DbError> {
        let Self { access, scaffold, .. } = *self;
        for association_id in scaffold.columns.iter().flat_map(Column::belongs_to_ids) {
            let association = &scaffold.associations[association_id];
            let target = &access.catalog[association.target];
            let foreign_keys = distinct_values(writes, &association.owner_columns);
            if foreign_keys.is_empty() {
                continue;
            }
            let can_check_by_count = association.scope.is_none()
                && association.owner_type.is_none()
                && target.table.is_unique(&association.target_columns)
                && access.may_follow(association);
            if !can_check_by_count {
                return Ok(false);
            }
            let referenced = Query::new(access, target).where_in(
                &association.target_columns,
                scaffold,
                &association.owner_columns,
                &foreign_keys,
            );
            if referenced.count(connection).await? != foreign_keys.len() as u64 {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Returns whether a column can be validated without loading a form or running a query.
fn has_only_simple_rules(column: &Column) -> bool {
    let field = &column.field;
    let chain = &field.chain;
    let scripts = [&chain.refresh_value, &chain.show_if, &chain.required_if, &chain.disabled_if];
    let is_chained = scripts.iter().any(|script| script.is_some()) || !chain.form_ui_if.is_empty();
    let has_queried_choices =
        field.choice_source.query.is_some() || field.choice_source.condition.is_some();
    !is_chained
        && !has_queried_choices
        && !field.ui.required
        && field.kind != FieldKind::Password
        && column.rules.unique_within.is_none()
}

/// Returns whether the fault may lie in one row's values, so that saving row by row would find it.
/// Any other error ends the import.
fn is_caused_by_a_row(error: &WriteError) -> bool {
    match error {
        WriteError::Database(error) => match error {
            DbError::Refused(_) | DbError::UnexpectedRowCount(_) => true,
            DbError::Unavailable(_)
            | DbError::Deadlock(_)
            | DbError::PoolBusy
            | DbError::TimedOut(_)
            | DbError::Cancelled
            | DbError::Denied(_)
            | DbError::Other(_) => false,
        },
        WriteError::Forbidden(_)
        | WriteError::NotFound
        | WriteError::Invalid(_)
        | WriteError::Conflict(_)
        | WriteError::Blocked(_)
        | WriteError::Hook(_)
        | WriteError::Files(_)
        | WriteError::History(_) => false,
    }
}

/// Returns the distinct combinations of values in these columns, except those that include a NULL.
fn distinct_values(writes: &[PendingWrite], columns: &[ColumnId]) -> Vec<Vec<Value>> {
    let mut by_text = HashMap::new();
    for pending in writes {
        let values = pending.values_of(columns);
        if !values.iter().any(Value::is_null) {
            let texts = Vec::from_iter(values.iter().map(|value| value.text().into_owned()));
            by_text.insert(texts, values);
        }
    }
    by_text.into_values().collect()
}
