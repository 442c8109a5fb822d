//! Saves a sheet: the records that it belongs to, then its own, then those that belong to it.

use futures_util::future::BoxFuture;

use super::BoundForm;
use super::stack::deeper;
use crate::db::{Assignment, DbError};
use crate::write::unit::UnitOfWork;
use crate::write::{SavedRecord, WriteError, Writer, violation};

impl BoundForm {
    /// `given` are values that its place decides, such as a row's position.
    pub(in crate::write) async fn save(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        mut given: Vec<Assignment>,
    ) -> Result<SavedRecord, WriteError> {
        let access = unit.access;
        let changed = self.form().iter().copied().filter(|&at| self.has_changed_records(at));
        let (parents, collections): (Vec<_>, Vec<_>) =
            changed.partition(|&at| self.scaffold.columns[at].parent().is_some());
        for &at in &parents {
            given.extend(deeper(self.save_parent(unit, at)).await?);
        }

        let scaffold = self.scaffold.clone();
        let writer = Writer { access, scaffold: &scaffold, params: None };
        let mut draft = self.draft(&writer);
        given.into_iter().for_each(|(at, value)| draft.put(at, value));
        let is_untouched = !draft.old.is_new && draft.changes.is_empty() && collections.is_empty();
        if is_untouched && draft.problems.is_empty() && !draft.has_conflict {
            return Ok(SavedRecord { record: draft.old, is_changed: !parents.is_empty() });
        }
        self.check_input(access, unit.connection(), &mut draft).await?;
        draft.stop_at_problems()?;

        let key = writer.store(unit, &mut draft).await?;
        if draft.old.is_new {
            writer.attach(unit, &key).await?;
        }
        for at in collections {
            let owner =
                writer.read_back(unit.connection(), &access.catalog[scaffold.id], &key).await?;
            deeper(self.save_collection(unit, at, &owner.values)).await?;
        }
        Ok(SavedRecord { record: writer.finish(unit, &draft, &key).await?, is_changed: true })
    }

    /// As [`BoundForm::save`], for a save that another save has set off. The compiler cannot see through
    /// the recursion that the future is `Send`, unless its type says so.
    pub(in crate::write) fn save_boxed<'a>(
        &'a mut self,
        unit: &'a mut UnitOfWork<'_>,
    ) -> BoxFuture<'a, Result<SavedRecord, WriteError>> {
        Box::pin(deeper(self.save(unit, Vec::new())))
    }

    /// Finds what a save of its own fields would be refused for, as far as that takes no write.
    pub(in crate::write) async fn rehearse(
        &self,
        unit: &mut UnitOfWork<'_>,
    ) -> Result<(), WriteError> {
        let (access, connection) = (unit.access, unit.connection());
        let writer = self.writer(access);
        let mut draft = self.draft(&writer);
        self.check_input(access, connection, &mut draft).await?;
        draft.stop_at_problems()?;
        draft.foresee_unfit_values(connection).await?;
        draft.prepare(connection).await?;
        draft.foresee_clashes(connection).await
    }

    /// A deferred constraint fails only now.
    pub(in crate::write) async fn commit(
        &self,
        unit: &mut UnitOfWork<'_>,
    ) -> Result<(), WriteError> {
        let writer = self.writer(unit.access);
        match unit.commit().await {
            Err(WriteError::Database(DbError::Refused(refusal))) => {
                Err(violation::explain(unit, &mut self.draft(&writer), &refusal).await)
            }
            committed => committed,
        }
    }
}
