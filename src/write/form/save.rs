//! Saves a bound form: first the records that it belongs to, then its own record, and then the
//! records that belong to it. In that order, each foreign key has a record to point at.

use futures_util::future::BoxFuture;

use super::{BoundForm, recurse};
use crate::db::{Assignment, DbError};
use crate::write::{SavedRecord, ScaffoldWriter, UnitOfWork, WriteError, violation};

impl BoundForm {
    /// Saves the record and its subforms, without committing.
    ///
    /// `assignments` are extra values that the caller decides, such as a subform row's position.
    pub(in crate::write) async fn save(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        mut assignments: Vec<Assignment>,
    ) -> Result<SavedRecord, WriteError> {
        let access = unit.access;
        let changed =
            self.field_columns().iter().copied().filter(|&id| self.has_changed_related_records(id));
        let (belongs_to_columns, collection_columns): (Vec<_>, Vec<_>) =
            changed.partition(|&id| self.scaffold.columns[id].belongs_to().is_some());
        for &column_id in &belongs_to_columns {
            let foreign_key = recurse(self.save_belongs_to(unit, column_id)).await?;
            assignments.extend(foreign_key);
        }

        let scaffold = self.scaffold.clone();
        let writer = ScaffoldWriter { access, scaffold: &scaffold, params: None };
        let mut pending = self.to_pending_write(&writer);
        for Assignment { column_id, value } in assignments {
            pending.set(column_id, value);
        }
        let is_unchanged =
            !pending.old.is_new && pending.changes.is_empty() && collection_columns.is_empty();
        if is_unchanged && pending.problems.is_empty() && !pending.has_conflict {
            return Ok(SavedRecord {
                record: pending.old,
                is_changed: !belongs_to_columns.is_empty(),
            });
        }
        self.check_form_rules(access, unit.connection(), &mut pending).await?;
        pending.fail_if_invalid()?;

        let key = writer.validate_and_write(unit, &mut pending).await?;
        if pending.old.is_new {
            writer.attach_new_record(unit, &key).await?;
        }
        for column_id in collection_columns {
            // The owner is read without a nested or embedded list's limits, which it may not meet
            // until the save is complete.
            let owner =
                writer.read_back(unit.connection(), &access.catalog[scaffold.id], &key).await?;
            recurse(self.save_collection(unit, column_id, &owner.values)).await?;
        }
        let record = writer.finish_save(unit, &pending, &key).await?;
        Ok(SavedRecord { record, is_changed: true })
    }

    /// Calls [`BoundForm::save`] from within another save. The compiler cannot infer through that
    /// recursion that the future is `Send`, so the return type says so.
    pub(in crate::write) fn save_boxed<'a>(
        &'a mut self,
        unit: &'a mut UnitOfWork<'_>,
    ) -> BoxFuture<'a, Result<SavedRecord, WriteError>> {
        Box::pin(recurse(self.save(unit, Vec::new())))
    }

    /// Returns the error that saving the record's own fields would give, as far as that can be
    /// known without writing.
    pub(in crate::write) async fn dry_run(
        &self,
        unit: &mut UnitOfWork<'_>,
    ) -> Result<(), WriteError> {
        let access = unit.access;
        let connection = unit.connection();
        let writer = self.writer(access);
        let mut pending = self.to_pending_write(&writer);
        self.check_form_rules(access, connection, &mut pending).await?;
        pending.fail_if_invalid()?;
        pending.predict_type_errors(connection).await?;
        pending.run_before_save_steps(connection).await?;
        pending.predict_unique_violations(connection).await
    }

    /// Commits the unit. A deferred constraint fails only now, and is reported on this form's
    /// fields.
    pub(in crate::write) async fn commit(
        &self,
        unit: &mut UnitOfWork<'_>,
    ) -> Result<(), WriteError> {
        let writer = self.writer(unit.access);
        match unit.commit().await {
            Err(WriteError::Database(DbError::Refused(refusal))) => {
                Err(violation::explain(unit, &mut self.to_pending_write(&writer), &refusal).await)
            }
            result => result,
        }
    }
}
