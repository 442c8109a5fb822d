//! Saves a form's related records: its subforms' rows, and the records picked for its collections.
//!
//! Each is saved like any other record, with its own permissions, hooks and validations.

use std::sync::Arc;

use super::{BoundForm, BoundSubform, SubformRow, recurse};
use crate::access::Access;
use crate::common::ColumnId;
use crate::config::Permission;
use crate::db::Assignment;
use crate::read::Query;
use crate::value::{Key, Problem, Value};
use crate::write::collection_writer::{CollectionWriter, Removal};
use crate::write::{SavedRecord, UnitOfWork, WriteError};

impl BoundForm {
    /// Saves a belongs-to's subform. If that creates a record, this returns the assignments that
    /// point the foreign key at it.
    pub(super) async fn save_belongs_to(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        column_id: ColumnId,
    ) -> Result<Vec<Assignment>, WriteError> {
        let association = self.association(column_id).clone();
        let mut foreign_key = Vec::new();
        let Some(subform) = self.subforms.get_mut(&column_id) else {
            return Ok(foreign_key);
        };
        if subform.has_missing_record {
            return Err(WriteError::invalid(Some(column_id), Problem::RowGone));
        }
        for row_index in subform.kept_row_indexes() {
            let row = &mut subform.rows[row_index];
            let saved = row
                .save(unit, Vec::new())
                .await
                .map_err(|error| error.in_subform_row(column_id, &row.name))?;
            if row.key.is_none()
                && let Some(created) = saved
            {
                let referenced_values = created.record.values_of(&association.target_columns);
                foreign_key
                    .extend(Assignment::for_columns(&association.owner_columns, referenced_values));
            }
        }
        Ok(foreign_key)
    }

    /// Saves the changes to a has-many, has-one or many-to-many, after the owner has been written.
    pub(super) async fn save_collection(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        column_id: ColumnId,
        owner_values: &[Value],
    ) -> Result<(), WriteError> {
        let access = unit.access;
        // The subform is taken out for a while, so that it can be changed while `self` is borrowed.
        let mut subform = self.subforms.remove(&column_id);
        let association = self.association(column_id);
        let collection = self.collection_writer(access, column_id, owner_values);
        if let Some(selection) = self.link_selections.get(&column_id) {
            collection
                .apply_selection(unit, selection)
                .await
                .map_err(|error| error.on_field(column_id))?;
        }
        if let Some(subform) = &mut subform {
            // Removals come first, to make room under a unique index.
            subform.remove_marked_rows(unit, &collection, column_id).await?;
            subform.save_kept_rows(unit, &collection, column_id).await?;
        }
        let members = Query::associated(access, &self.scaffold, association, owner_values);
        if association.is_singular() && members.count(unit.connection()).await? > 1 {
            return Err(WriteError::invalid(Some(column_id), Problem::OnlyOne));
        }
        if let Some(subform) = subform {
            self.subforms.insert(column_id, subform);
        }
        Ok(())
    }

    /// Removes the marked rows of this form's own subforms. It is called before this form's record
    /// is deleted, because those rows could block the delete.
    async fn remove_marked_subform_rows(
        &self,
        unit: &mut UnitOfWork<'_>,
    ) -> Result<(), WriteError> {
        for (&column_id, subform) in &self.subforms {
            if self.scaffold.columns[column_id].belongs_to().is_none() {
                let collection =
                    self.collection_writer(unit.access, column_id, &self.record.values);
                subform.remove_marked_rows(unit, &collection, column_id).await?;
            }
        }
        Ok(())
    }

    fn collection_writer<'a>(
        &'a self,
        access: &'a Access,
        column_id: ColumnId,
        owner_values: &'a [Value],
    ) -> CollectionWriter<'a> {
        CollectionWriter {
            access,
            owner: &self.scaffold,
            association: self.association(column_id),
            owner_values,
            candidates: self.candidates(access, column_id),
        }
    }
}

impl BoundSubform {
    /// Returns the indexes in `rows` of the rows that are neither removed nor blank.
    fn kept_row_indexes(&self) -> Vec<usize> {
        (0..self.rows.len()).filter(|&index| self.is_kept(&self.rows[index])).collect()
    }

    async fn remove_marked_rows(
        &self,
        unit: &mut UnitOfWork<'_>,
        collection: &CollectionWriter<'_>,
        subform_column: ColumnId,
    ) -> Result<(), WriteError> {
        let removal = if self.settings.remove_deletes { Removal::Delete } else { Removal::Unlink };
        for row in self.rows.iter().filter(|row| row.is_marked_for_removal) {
            let remove = async {
                if removal == Removal::Delete {
                    recurse(row.form.remove_marked_subform_rows(unit)).await?;
                }
                collection.remove(unit, &row.stored_key(), removal).await
            };
            remove.await.map_err(|error| error.in_subform_row(subform_column, &row.name))?;
        }
        Ok(())
    }

    async fn save_kept_rows(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        collection: &CollectionWriter<'_>,
        subform_column: ColumnId,
    ) -> Result<(), WriteError> {
        let positions = self.new_positions();
        self.move_to_temporary_positions(unit, collection, &positions).await?;
        for (row_index, position) in self.kept_row_indexes().into_iter().zip(positions) {
            let row = &mut self.rows[row_index];
            // The owner's key may have been unknown, or different, when the row was loaded.
            Arc::make_mut(&mut row.form.scaffold).update_parent_values(collection.owner_values);
            let save = async {
                let mut assignments = Vec::from_iter(position);
                if row.is_being_attached {
                    let assignments = std::mem::take(&mut assignments);
                    collection.add_existing(unit, &row.stored_key(), assignments).await?;
                }
                match row.save(unit, assignments).await? {
                    Some(created) if row.key.is_none() => {
                        collection.link_if_many_to_many(unit, &created.record.values).await
                    }
                    _ => Ok(()),
                }
            };
            save.await.map_err(|error| {
                error.in_subform_row(subform_column, &self.rows[row_index].name)
            })?;
        }
        Ok(())
    }

    /// Returns the assignment to the position column for each kept row, or `None` if it needs none.
    ///
    /// After a reordering, all the rows are numbered from 1. Otherwise the owner's existing rows
    /// keep their positions, and added rows go after them.
    fn new_positions(&self) -> Vec<Option<Assignment>> {
        let Some(position_column) = self.settings.position_column else {
            return self.kept_rows().map(|_| None).collect();
        };
        let stored_position = |row: &SubformRow| {
            row.form.record.values[position_column].integer().filter(|_| row.is_existing_member())
        };
        let mut last_position = 0;
        if !self.is_reordered {
            last_position = self.kept_rows().filter_map(stored_position).max().unwrap_or(0);
        }
        let mut positions = Vec::new();
        for row in self.kept_rows() {
            if !self.is_reordered && row.is_existing_member() {
                positions.push(None);
                continue;
            }
            last_position += 1;
            let has_moved = stored_position(row) != Some(last_position);
            positions.push(has_moved.then_some(Assignment {
                column_id: position_column,
                value: Value::Integer(last_position),
            }));
        }
        positions
    }

    /// Gives each row that is about to move an unused position, if positions are under a unique
    /// index. Otherwise two rows could not swap. These writes bypass the hooks and the history.
    async fn move_to_temporary_positions(
        &self,
        unit: &mut UnitOfWork<'_>,
        collection: &CollectionWriter<'_>,
        new_positions: &[Option<Assignment>],
    ) -> Result<(), WriteError> {
        let Some(position_column) = self.settings.position_column else {
            return Ok(());
        };
        let table = &self.scaffold.table;
        let foreign_key = collection.association.target_columns.as_slice();
        if !self.is_reordered || !table.is_unique(&[foreign_key, &[position_column]].concat()) {
            return Ok(());
        }
        let highest_stored = self
            .rows
            .iter()
            .filter_map(|row| row.form.record.values[position_column].integer())
            .max()
            .unwrap_or(0);
        let mut unused_position = highest_stored.max(new_positions.len() as i128);
        for (row, new_position) in Vec::from_iter(self.kept_rows().zip(new_positions)) {
            if new_position.is_none() || !row.is_existing_member() {
                continue;
            }
            unused_position += 1;
            unit.journal.remember_displaced_value(
                &row.form.scaffold,
                &row.form.record,
                position_column,
            );
            let assignments =
                [Assignment { column_id: position_column, value: unused_position.into() }];
            unit.connection()
                .save_row(table, &self.scaffold.key, Some(&row.stored_key()), &assignments)
                .await?;
        }
        Ok(())
    }
}

impl SubformRow {
    fn stored_key(&self) -> Key {
        self.form.record.key(&self.form.scaffold)
    }

    /// Returns whether the row's record belonged to the owner before this save.
    fn is_existing_member(&self) -> bool {
        self.key.is_some() && !self.is_being_attached
    }

    /// Checks permission, and saves the row with any extra `assignments`.
    /// Returns `None` for a stored row that has no changes.
    async fn save(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        assignments: Vec<Assignment>,
    ) -> Result<Option<SavedRecord>, WriteError> {
        let writer = self.form.writer(unit.access);
        if self.key.is_none() {
            writer.authorise(Permission::Create)?;
        } else if assignments.is_empty() && !self.form.is_changed() {
            return Ok(None);
        } else {
            self.form.record = writer
                .lock_and_authorise(unit.connection(), Permission::Update, &self.stored_key())
                .await?;
        }
        recurse(self.form.save(unit, assignments)).await.map(Some)
    }
}
