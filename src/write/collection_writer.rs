//! Adds records to a has-many, has-one or many-to-many association, and removes them, while the
//! owner's form is being saved.

use super::form::LinkSelection;
use super::unit::UnitOfWork;
use super::{ScaffoldWriter, WriteError};
use crate::access::Access;
use crate::common::Message;
use crate::config::Permission;
use crate::db::Assignment;
use crate::read::{Query, RecordData};
use crate::scaffold::{Association, AssociationKind, Scaffold};
use crate::value::{Key, Problem, Value};

/// What becomes of a record that is removed from a collection.
#[derive(Clone, Copy, PartialEq)]
pub enum Removal {
    /// It is kept, and only its foreign key is cleared or its join rows are deleted.
    Unlink,
    Delete,
}

/// Changes which target records belong to one owner record through one association.
pub struct CollectionWriter<'a> {
    pub access: &'a Access,
    pub owner: &'a Scaffold,
    pub association: &'a Association,
    /// The owner record's values, as they are in the database now.
    pub owner_values: &'a [Value],
    /// Selects the records that the form allows to be added.
    pub candidates: Query<'a>,
}

impl CollectionWriter<'_> {
    /// Saves what the user removed, added and typed in a field that picks the collection's records.
    pub async fn apply_selection(
        &self,
        unit: &mut UnitOfWork<'_>,
        selection: &LinkSelection,
    ) -> Result<(), WriteError> {
        let target = self.target_writer().scaffold;
        let decode_key = |text: &str| target.decode_key(text).ok_or(invalid(Problem::NoSuchRecord));
        for encoded_key in &selection.removed {
            self.remove(unit, &decode_key(encoded_key)?, Removal::Unlink).await?;
        }
        for choice in &selection.added {
            self.add_existing(unit, &decode_key(&choice.value)?, Vec::new()).await?;
        }
        for name in &selection.typed_tags {
            let tag = self.find_or_create_tag(unit, name).await?;
            self.add_existing(unit, &tag.key(target), Vec::new()).await?;
        }
        Ok(())
    }

    /// Adds an existing record to the collection. Unless the association is many-to-many,
    /// `assignments` are written to the record along with its foreign key.
    ///
    /// It must be one of the candidates, so that a forged key cannot take another owner's record.
    pub async fn add_existing(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        mut assignments: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        let record = self.candidates.clone().lock(unit.connection(), key).await?;
        let record = record.ok_or(invalid(Problem::NotChoice))?;
        if self.is_many_to_many() {
            return self.link_if_many_to_many(unit, &record.values).await;
        }
        let Association { owner_columns, target_columns, target_type, .. } = self.association;
        for (&target_column, &owner_column) in target_columns.iter().zip(owner_columns) {
            assignments.push(Assignment {
                column_id: target_column,
                value: self.owner_values[owner_column].clone(),
            });
        }
        // A polymorphic association also stores the owner's type.
        if let Some(type_assignment) = target_type {
            assignments.push(type_assignment.clone());
        }
        self.update_target_record(unit, key, assignments).await
    }

    /// Adds the join row for a target record. Other kinds of association need none.
    pub async fn link_if_many_to_many(
        &self,
        unit: &mut UnitOfWork<'_>,
        target_values: &[Value],
    ) -> Result<(), WriteError> {
        if self.is_many_to_many() {
            self.target_writer()
                .add_join_row(unit, self.association, self.owner_values, target_values)
                .await?;
        }
        Ok(())
    }

    /// Removes a record from the collection. It is not an error if the record has already left the
    /// collection.
    pub async fn remove(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        removal: Removal,
    ) -> Result<(), WriteError> {
        let writer = self.target_writer();
        let members =
            Query::associated(self.access, self.owner, self.association, self.owner_values);
        let Some(record) = members.lock(unit.connection(), key).await? else {
            return Ok(());
        };
        if self.is_many_to_many() {
            writer
                .delete_join_rows(unit, self.association, self.owner_values, &record.values)
                .await?;
        }
        if removal == Removal::Delete {
            let record =
                writer.lock_and_authorise(unit.connection(), Permission::Delete, key).await?;
            return writer.delete_record(unit, &record).await.map_err(WriteError::into_blocked);
        }
        if self.is_many_to_many() {
            return Ok(());
        }
        let mut nulls = Vec::new();
        for &column_id in &self.association.target_columns {
            if writer.scaffold.table.columns[column_id].nullable {
                nulls.push(Assignment { column_id, value: Value::Null });
            }
        }
        if nulls.is_empty() {
            return Err(invalid(Problem::CannotUnlink));
        }
        self.update_target_record(unit, key, nulls).await
    }

    /// Updates a target record, provided that the user may edit every column in `assignments`.
    async fn update_target_record(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        assignments: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        let writer = self.target_writer();
        if assignments
            .iter()
            .any(|assignment| !writer.scaffold.columns[assignment.column_id].editable)
        {
            return Err(WriteError::Forbidden(Message::new("error-forbidden")));
        }
        writer.save_related(unit, Some(key), assignments).await?;
        Ok(())
    }

    /// Returns the target record whose label is `name`. If there is none, it is created, provided
    /// that the user may do so.
    async fn find_or_create_tag(
        &self,
        unit: &mut UnitOfWork<'_>,
        name: &str,
    ) -> Result<RecordData, WriteError> {
        let writer = self.target_writer();
        let target = writer.scaffold;
        let no_such_tag = || invalid(Problem::NoSuchTag { name: name.into() });
        let &[label_column] = target.label_columns.as_slice() else {
            return Err(no_such_tag());
        };
        let label = target.columns[label_column].ty.parse(name, &Value::Null).map_err(invalid)?;
        let query = writer.query().where_in(
            &[label_column],
            target,
            &[label_column],
            &[vec![label.clone()]],
        );
        if let Some(tag) = query.limit_offset(1, 0).records(unit.connection(), &[]).await?.pop() {
            return Ok(tag);
        }
        if !self.access.may(Permission::Create, target) || !target.columns[label_column].editable {
            return Err(no_such_tag());
        }
        writer
            .save_related(unit, None, vec![Assignment { column_id: label_column, value: label }])
            .await
    }

    fn is_many_to_many(&self) -> bool {
        self.association.kind == AssociationKind::ManyToMany
    }

    fn target_writer(&self) -> ScaffoldWriter<'_> {
        let scaffold = &self.access.catalog[self.association.target];
        ScaffoldWriter { access: self.access, scaffold, params: None }
    }
}

/// Makes a validation error with no field. The caller moves it to the collection's field or row.
fn invalid(problem: Problem) -> WriteError {
    WriteError::invalid(None, problem)
}
