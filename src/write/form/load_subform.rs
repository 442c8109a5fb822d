//! Loads a subform, by matching the rows that were posted with the records that the owner has now.

use std::sync::Arc;

use super::{BoundForm, BoundSubform, FormLoader, FormPurpose, SubformRow, recurse};
use crate::User;
use crate::access::HookError;
use crate::common::ColumnId;
use crate::config::Permission;
use crate::read::{Query, RecordData};
use crate::scaffold::{Association, ColumnSource, Scaffold, Sort, SubformConfig};
use crate::value::Value;
use crate::write::{FormField, PostedField, PostedRow, ScaffoldWriter, Submission, WriteError};

/// Where a subform is within the whole form.
#[derive(Clone, Copy)]
struct SubformLocation<'a> {
    owner: &'a BoundForm,
    column_id: ColumnId,
    /// How many other subforms enclose it.
    depth: usize,
}

impl FormLoader<'_> {
    /// Adds the field's subform to `form.subforms`, if it has one.
    ///
    /// An association with more records than the `subform_rows` limit gets no subform. The form
    /// shows it, but it cannot be edited there.
    pub(super) async fn load_subform(
        &mut self,
        form: &mut BoundForm,
        column_id: ColumnId,
        depth: usize,
    ) -> Result<(), WriteError> {
        let access = self.access;
        let limits = &access.site.settings().limits;
        let owner = form.scaffold.clone();
        let column = &owner.columns[column_id];
        let Some(settings) = &column.field.subform else {
            return Ok(());
        };
        let Some(association_id) = column.association() else {
            return Ok(());
        };
        let association = &owner.associations[association_id];
        if depth >= limits.depth
            || !access.may_follow(association)
            || access.catalog[association.target].key.is_empty()
        {
            return Ok(());
        }
        let is_belongs_to = column.belongs_to().is_some();
        let mut subform = self.empty_subform(form, column_id, settings.clone());
        let mut stored = Vec::new();
        if !settings.is_add_new_only && (!form.record.is_new || is_belongs_to) {
            stored = self.load_stored_rows(form, column_id, association, &mut subform).await?;
        }
        if stored.len() > limits.subform_rows {
            return Ok(());
        }

        let mut posted = match form.submission.0.get(&column_id) {
            Some(posted) if form.is_enabled(column_id) => posted.clone(),
            _ => PostedField::default(),
        };
        if !is_belongs_to && !settings.is_add_new_only {
            add_rows_for_picked_records(&mut posted);
        }
        subform.is_reordered = posted.is_reordered && subform.settings.position_column.is_some();
        let location = SubformLocation { owner: form, column_id, depth };
        for row in posted.rows {
            self.add_posted_row(location, &mut subform, &mut stored, row).await?;
        }
        // No row was posted for the remaining records. Either the form is just being opened, or
        // someone else has added them since.
        for record in stored {
            let key = subform.scaffold.encode_key(&record.key(&subform.scaffold));
            // A stored row's name starts with `k`, so that it cannot clash with a new row's `n1`.
            let row = PostedRow { name: format!("k{key}"), key: Some(key), ..PostedRow::default() };
            self.bind_and_add_row(location, &mut subform, Some(record), row).await?;
        }
        form.subforms.insert(column_id, subform);
        Ok(())
    }

    /// Makes a subform with no rows yet, and decides which fields its rows will have.
    fn empty_subform(
        &self,
        form: &BoundForm,
        column_id: ColumnId,
        mut settings: SubformConfig,
    ) -> BoundSubform {
        let mut scaffold = self.access.subform_scaffold(&form.scaffold, &form.values, column_id);
        // The rows cannot be reordered by a user who may not edit their position column.
        settings
            .position_column
            .take_if(|&mut position_column| !scaffold.columns[position_column].editable);
        let configured_columns = settings.columns.as_ref().map(|names| {
            Vec::from_iter(names.iter().filter_map(|name| scaffold.find_column(name)))
        });
        let row_fields = |default_columns: &Vec<ColumnId>| -> Vec<ColumnId> {
            let columns = configured_columns.as_ref().unwrap_or(default_columns).iter().copied();
            columns
                .filter(|&id| Some(id) != settings.position_column)
                .filter(|&id| !is_decided_by_owner(&scaffold, id, &form.scaffold))
                .collect()
        };
        let create_fields = row_fields(&scaffold.create_columns);
        let update_fields = row_fields(&scaffold.update_columns);
        scaffold.create_columns = create_fields;
        scaffold.update_columns = update_fields;
        BoundSubform {
            settings,
            scaffold: Arc::new(scaffold),
            rows: Vec::new(),
            is_reordered: false,
            has_missing_record: false,
            has_unseen_rows: false,
        }
    }

    /// Returns the subform's stored records, up to one more than the limit, and sets its
    /// `has_unseen_rows`.
    async fn load_stored_rows(
        &mut self,
        form: &BoundForm,
        column_id: ColumnId,
        association: &Association,
        subform: &mut BoundSubform,
    ) -> Result<Vec<RecordData>, WriteError> {
        let access = self.access;
        let owner = &*form.scaffold;
        let column = &owner.columns[column_id];
        // A belongs-to shows the record that the user has just chosen. A collection's records still
        // point at the owner's stored key, even if the user is changing that.
        let owner_values =
            if column.belongs_to().is_some() { &form.values } else { &form.record.values };
        let target = &access.catalog[association.target];
        let order = Vec::from_iter(
            Sort::ascending(subform.settings.position_column)
                .chain(association.order.iter().copied())
                .filter(|sort| target.is_sortable(&target.columns[sort.column])),
        );
        let limit = access.site.settings().limits.subform_rows as u64;
        let query =
            Query::associated(access, owner, association, owner_values).limit_offset(limit + 1, 0);

        // Whatever a save depends on, such as a sum of the rows, must not change before it commits.
        let is_row_edited = |row: &PostedRow| {
            row.is_marked_for_removal || has_edited_fields(&subform.scaffold, &row.fields)
        };
        let is_edited =
            |posted: &PostedField| posted.is_reordered || posted.rows.iter().any(is_row_edited);
        if self.purpose == FormPurpose::Saving
            && (owner.is_in_chain(column_id)
                || form.submission.0.get(&column_id).is_some_and(is_edited))
        {
            query.lock_rows(self.connection).await?;
        }
        let stored = query.records(self.connection, &order).await?;
        if !column.field.chain.targets.is_empty() {
            subform.has_unseen_rows =
                self.has_unseen_rows(owner, association, owner_values, &stored).await?;
        }
        Ok(stored)
    }

    /// Loads a collection that a chain reads but that has no subform, because the form leaves it
    /// out or it has too many records. Returns `None` if the user cannot see all its records.
    pub(super) async fn load_rows_outside_form(
        &mut self,
        form: &BoundForm,
        column_id: ColumnId,
    ) -> Result<Option<Vec<RecordData>>, WriteError> {
        let owner = &*form.scaffold;
        let association = form.association(column_id);
        if !self.access.may_follow(association) {
            return Ok(None);
        }
        if form.record.is_new {
            return Ok(Some(Vec::new()));
        }
        let owner_values = &form.record.values;
        let query = Query::associated(self.access, owner, association, owner_values);
        if self.purpose == FormPurpose::Saving {
            query.lock_rows(self.connection).await?;
        }
        let visible = query.records(self.connection, &[]).await?;
        if self.has_unseen_rows(owner, association, owner_values, &visible).await? {
            return Ok(None);
        }
        Ok(Some(visible))
    }

    /// Returns whether an admin would see more of the association's records than `visible`.
    async fn has_unseen_rows(
        &mut self,
        owner: &Scaffold,
        association: &Association,
        owner_values: &[Value],
        visible: &[RecordData],
    ) -> Result<bool, WriteError> {
        let access = self.access;
        if access.user.is_admin() {
            return Ok(false);
        }
        let admin_query = Query::new(access, &access.site.catalog(User::ADMIN)[association.target]);
        let count = admin_query
            .associated_with(owner, association, owner_values)
            .count(self.connection)
            .await?;
        Ok(count > visible.len() as u64)
    }

    /// Finds the record for a posted row, and adds the row to the subform. A record that is found
    /// in `stored` is taken out of it. A row whose record cannot be found is dropped.
    async fn add_posted_row(
        &mut self,
        location: SubformLocation<'_>,
        subform: &mut BoundSubform,
        stored: &mut Vec<RecordData>,
        mut row: PostedRow,
    ) -> Result<(), WriteError> {
        let scaffold = subform.scaffold.clone();
        row.key = row.key.or_else(|| key_from_fields(&scaffold, &row.fields));
        let Some(encoded_key) = &row.key else {
            if !row.is_marked_for_removal {
                self.bind_and_add_row(location, subform, None, row).await?;
            }
            return Ok(());
        };
        let key = scaffold.decode_key(encoded_key);
        let stored_index = stored.iter().position(|record| Some(record.key(&scaffold)) == key);
        let mut record = stored_index.map(|index| stored.remove(index));
        if record.is_some() {
            // It already belongs to the owner.
            row.is_being_attached = false;
        }
        let is_repeated = subform.rows.iter().any(|other| other.key == row.key);
        let may_attach = row.is_being_attached
            && subform.settings.can_add_existing
            && !row.is_marked_for_removal
            && !is_repeated;
        if may_attach && let Some(key) = key {
            let candidates = location.owner.candidates(self.access, location.column_id);
            record = candidates.find(self.connection, &key).await?;
        }
        if record.is_some() {
            self.bind_and_add_row(location, subform, record, row).await?;
        } else if !row.is_marked_for_removal
            && !is_repeated
            && (row.is_being_attached || has_edited_fields(&scaffold, &row.fields))
        {
            subform.has_missing_record = true;
        }
        Ok(())
    }

    /// Binds a row's input to its record, or to a new one if `record` is `None`, and adds the row
    /// to the subform. The row is read-only if the user may not update its record.
    async fn bind_and_add_row(
        &mut self,
        location: SubformLocation<'_>,
        subform: &mut BoundSubform,
        record: Option<RecordData>,
        row: PostedRow,
    ) -> Result<(), WriteError> {
        let is_enabled = location.owner.is_enabled(location.column_id);
        let mut scaffold = Scaffold::clone(&subform.scaffold);
        let mut may_remove = is_enabled;
        if let Some(record) = &record {
            let may_update = self.is_permitted(Permission::Update, &scaffold, record).await?;
            may_remove &= if row.is_being_attached {
                true
            } else if subform.settings.remove_deletes {
                self.is_permitted(Permission::Delete, &scaffold, record).await?
            } else {
                // If the foreign key is in the row, unlinking it is an update of the row.
                let holds_foreign_key = scaffold.restrictions.parent.is_some();
                may_update || !holds_foreign_key
            };
            if !may_update || !is_enabled {
                scaffold.restrict_to_reading();
            }
        }
        let writer = ScaffoldWriter { access: self.access, scaffold: &scaffold, params: None };
        let pending = self.pending_write_for(&writer, record).await?;
        let form = recurse(self.bind(pending, row.fields, location.depth + 1)).await?;
        let PostedRow { name, key, is_being_attached, is_marked_for_removal, .. } = row;
        subform.rows.push(SubformRow {
            name,
            key,
            is_being_attached,
            is_marked_for_removal,
            may_remove,
            form,
        });
        Ok(())
    }

    async fn is_permitted(
        &mut self,
        permission: Permission,
        scaffold: &Scaffold,
        record: &RecordData,
    ) -> Result<bool, HookError> {
        let denial = self
            .access
            .record_denial(self.connection, permission, scaffold, &record.values)
            .await?;
        Ok(denial.is_none())
    }
}

/// Returns whether a column of a subform's rows needs no field, because it leads back to the owner
/// or has a value that the owner forces.
fn is_decided_by_owner(scaffold: &Scaffold, column_id: ColumnId, owner: &Scaffold) -> bool {
    let column = &scaffold.columns[column_id];
    match column.source {
        ColumnSource::Collection(association_id) => {
            scaffold.associations[association_id].target == owner.id && scaffold.id != owner.id
        }
        ColumnSource::Script(_) | ColumnSource::Closure => false,
        ColumnSource::Stored | ColumnSource::Sql | ColumnSource::BelongsTo(_) => {
            column.source_columns.iter().all(|&part| scaffold.restrictions.forces(part))
        }
    }
}

/// Turns each key that was chosen in the "Add existing" picker into a row.
fn add_rows_for_picked_records(posted: &mut PostedField) {
    for key in std::mem::take(&mut posted.values) {
        if !key.is_empty() {
            let row = posted.add_row();
            row.key = Some(key);
            row.is_being_attached = true;
        }
    }
}

/// Returns the key that a client posted as one of a row's fields. That counts as naming an existing
/// record only if the key's column is not editable, like an auto-increment id. An editable key
/// could just as well be the input for a new record.
fn key_from_fields(scaffold: &Scaffold, fields: &Submission) -> Option<String> {
    let &[key_column] = scaffold.key.as_slice() else {
        return None;
    };
    let text = fields.0.get(&key_column)?.values.last()?;
    (!text.is_empty() && !scaffold.columns[key_column].editable).then(|| text.clone())
}

/// Returns whether the user edited any of a row's fields. It goes by the fingerprints alone, so it
/// works when the row's record is gone or is not loaded yet.
fn has_edited_fields(scaffold: &Scaffold, fields: &Submission) -> bool {
    fields.0.iter().any(|(&column_id, posted)| {
        let field = FormField::new(scaffold, column_id);
        field.column.editable && !posted.values.is_empty() && !field.is_as_shown(posted)
    })
}
