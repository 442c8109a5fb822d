//! Links a record to another when the link is stored outside the record: in a join table, or in
//! the other record's foreign key.
//!
//! Those other rows are written like any record, with their hooks, validations and history.
//! "Parent" here is the record that a nested scaffold is shown under.

use super::error::forbid_if;
use super::retry::with_retries;
use super::unit::UnitOfWork;
use super::{SavedRecord, ScaffoldWriter, WriteError};
use crate::config::Permission;
use crate::db::{Assignment, Connection};
use crate::read::{Query, RecordData};
use crate::scaffold::{Association, AssociationKind, RequiredLink, Scaffold};
use crate::value::{Key, Problem, Value};

/// The row of a join table that links two records.
struct JoinRow {
    /// The join table's scaffold.
    scaffold: Scaffold,
    /// The row's two foreign keys.
    assignments: Vec<Assignment>,
}

impl ScaffoldWriter<'_> {
    /// Adds an existing record to the parent's many-to-many list, unless it is there already.
    pub async fn add_existing(&self, key: &Key) -> Result<SavedRecord, WriteError> {
        with_retries(|| self.try_add_existing(key)).await
    }

    async fn try_add_existing(&self, key: &Key) -> Result<SavedRecord, WriteError> {
        let parent = self.scaffold.many_to_many_parent().ok_or(WriteError::NotFound)?;
        forbid_if(parent.link_denial.clone())?;
        let mut unit = UnitOfWork::begin(self.access).await?;
        self.lock_parent(unit.connection()).await?;
        // The record is not under the parent yet, so the nested scaffold would not find it.
        let unnested = Query::new(self.access, &self.access.catalog[self.scaffold.id]);
        let record = unnested.find(unit.connection(), key).await?.ok_or(WriteError::NotFound)?;
        let is_changed = self
            .add_join_row(&mut unit, parent.association(), &parent.values, &record.values)
            .await?;
        let record = self.read_back(unit.connection(), self.scaffold, key).await?;
        unit.commit().await?;
        Ok(SavedRecord { record, is_changed })
    }

    /// Takes the lock that is needed before a record is added to the parent or removed from it.
    /// Does nothing without a parent.
    ///
    /// If the link is in the parent or in a join table, the change counts as an update of the
    /// parent, so the user must be allowed to update it. If the association is a has-one, the
    /// parent must have no record yet. Either is checked with the parent locked, so that concurrent
    /// changes wait. A has-many needs no lock.
    pub(super) async fn lock_parent(&self, transaction: &mut Connection) -> Result<(), WriteError> {
        let Some(parent) = &self.scaffold.restrictions.parent else {
            return Ok(());
        };
        let parent_writer = self.for_scaffold(&parent.scaffold);
        if parent.owns_link() {
            parent_writer.lock_and_authorise(transaction, Permission::Update, &parent.key).await?;
        } else if parent.association().is_singular() {
            parent_writer.query().lock(transaction, &parent.key).await?;
            if self.query().count(transaction).await? > 0 {
                return Err(WriteError::invalid(None, Problem::Duplicate));
            }
        }
        Ok(())
    }

    /// Links a record that has just been inserted, so that it appears in the list that it was
    /// created from. An embedded list may show only records that are linked to certain others
    /// (`required_links`), and a nested list shows only those that are linked to its parent.
    pub(super) async fn attach_new_record(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<(), WriteError> {
        let catalog = &self.access.catalog;
        let restrictions = &self.scaffold.restrictions;
        let parent = restrictions.parent.as_ref().filter(|parent| parent.owns_link());
        if parent.is_none() && restrictions.required_links.is_empty() {
            return Ok(());
        }
        let inserted = self.read_back(unit.connection(), &catalog[self.scaffold.id], key).await?;
        for RequiredLink { association_id, keys } in &restrictions.required_links {
            let association = &self.scaffold.associations[*association_id];
            let target = with_borrowed_permission(&catalog[association.target]);
            let target_record = Query::new(self.access, &target)
                .with_key(&keys[0])
                .records(unit.connection(), &[])
                .await?
                .pop()
                .ok_or(WriteError::NotFound)?;
            self.add_join_row(unit, association, &inserted.values, &target_record.values).await?;
        }

        let Some(parent) = parent else {
            return Ok(());
        };
        let association = parent.association();
        if association.kind == AssociationKind::BelongsTo {
            let referenced_values = inserted.values_of(&association.target_columns);
            let foreign_key =
                Assignment::for_columns(&association.owner_columns, referenced_values);
            self.for_scaffold(&parent.scaffold)
                .save_related(unit, Some(&parent.key), foreign_key)
                .await?;
        } else {
            self.add_join_row(unit, association, &parent.values, &inserted.values).await?;
        }
        Ok(())
    }

    /// Deletes every join row that links two records.
    pub(super) async fn delete_join_rows(
        &self,
        unit: &mut UnitOfWork<'_>,
        association: &Association,
        owner_values: &[Value],
        target_values: &[Value],
    ) -> Result<(), WriteError> {
        let join_row = self.join_row(association, owner_values, target_values);
        let join_writer = self.for_scaffold(&join_row.scaffold);
        for row in join_writer.find_matching(unit.connection(), &join_row.assignments).await? {
            join_writer.delete_record(unit, &row).await?;
        }
        Ok(())
    }

    /// Inserts a join row that links two records. Returns false if there already was one.
    pub(super) async fn add_join_row(
        &self,
        unit: &mut UnitOfWork<'_>,
        association: &Association,
        owner_values: &[Value],
        target_values: &[Value],
    ) -> Result<bool, WriteError> {
        let JoinRow { scaffold, assignments } =
            self.join_row(association, owner_values, target_values);
        let join_writer = self.for_scaffold(&scaffold);
        let is_missing =
            join_writer.find_matching(unit.connection(), &assignments).await?.is_empty();
        if is_missing {
            join_writer.save_related(unit, None, assignments).await?;
        }
        Ok(is_missing)
    }

    /// Describes the join row that links two records, whether or not it exists.
    fn join_row(
        &self,
        association: &Association,
        owner_values: &[Value],
        target_values: &[Value],
    ) -> JoinRow {
        let join_step = &association.join_steps[0];
        let mut assignments = Vec::new();
        for (&join_column, &owner_column) in
            join_step.owner_side_columns.iter().zip(&association.owner_columns)
        {
            assignments.push(Assignment {
                column_id: join_column,
                value: owner_values[owner_column].clone(),
            });
        }
        for (&join_column, &target_column) in
            join_step.target_side_columns.iter().zip(&association.target_columns)
        {
            assignments.push(Assignment {
                column_id: join_column,
                value: target_values[target_column].clone(),
            });
        }
        let mut scaffold = with_borrowed_permission(&self.access.catalog[join_step.scaffold]);
        if scaffold.key.is_empty() {
            // Without a primary key, the two foreign keys identify the row.
            scaffold.key =
                [join_step.owner_side_columns.as_slice(), &join_step.target_side_columns].concat();
        }
        JoinRow { scaffold, assignments }
    }

    /// Returns the records that have all of these values.
    async fn find_matching(
        &self,
        connection: &mut Connection,
        assignments: &[Assignment],
    ) -> Result<Vec<RecordData>, WriteError> {
        let columns = Vec::from_iter(assignments.iter().map(|assignment| assignment.column_id));
        let values = assignments.iter().map(|assignment| assignment.value.clone()).collect();
        let query = self.query().where_in(&columns, self.scaffold, &columns, &[values]);
        Ok(query.records(connection, &[]).await?)
    }

    /// Updates the record at `key`, or creates one, as a side effect of another record's write.
    ///
    /// The user is not looking at this record's form, so a validation error is tied to no field.
    pub(super) async fn save_related(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: Option<&Key>,
        assignments: Vec<Assignment>,
    ) -> Result<RecordData, WriteError> {
        let save = async {
            let mut pending = self.start_write(unit.connection(), key).await?;
            for Assignment { column_id, value } in assignments {
                pending.pin(column_id, value);
            }
            self.save_pinned_values(unit, pending).await
        };
        save.await.map_err(|error| match error {
            WriteError::Invalid(problems) => WriteError::invalid(None, problems.into_first()),
            other => other,
        })
    }

    /// Returns a writer for the same user and another scaffold.
    fn for_scaffold<'b>(&'b self, scaffold: &'b Scaffold) -> ScaffoldWriter<'b> {
        ScaffoldWriter { access: self.access, scaffold, params: None }
    }
}

/// Returns a copy of a scaffold that the user can read even if their role may not. It is for writes
/// that another scaffold's permission allows: a user who may update a record may also write its
/// rows in a join table. The user's row rules still apply to the copy.
pub(super) fn with_borrowed_permission(scaffold: &Scaffold) -> Scaffold {
    let mut copy = scaffold.clone();
    copy.is_served = true;
    copy.permissions = vec![Permission::Read];
    // With no form fields to put it on, a validation error names its column in the message.
    copy.create_columns.clear();
    copy
}
