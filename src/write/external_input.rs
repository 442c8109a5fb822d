//! Saves values that come from the API or an imported file.
//!
//! They are bound to the record's form, so they obey the same rules as input from a browser.

use super::form::{BoundForm, FormLoader, FormPurpose};
use super::pending::PendingWrite;
use super::retry::with_retries;
use super::unit::UnitOfWork;
use super::writer::permission_to_save;
use super::{PostedField, Precondition, SavedRecord, ScaffoldWriter, Submission, WriteError};
use crate::common::ColumnId;
use crate::config::Permission;
use crate::db::ValueSource;
use crate::read::RecordData;
use crate::value::{ExternalValue, Key, Problem, TypeKind};

/// One record's input from the API or an import.
pub type InputValues = Vec<InputValue>;

/// A table column, and the value that the API or an import gives for it.
#[derive(Clone)]
pub struct InputValue {
    pub column_id: ColumnId,
    pub value: ExternalValue,
}

#[derive(Clone, Copy)]
enum InputOrigin {
    Api,
    /// An import. Its new records keep their keys and timestamps, even if the form has no fields
    /// for them.
    Import,
    /// The dry run of an import, which has the same rules but locks nothing.
    ImportDryRun,
}

impl InputOrigin {
    fn is_import(self) -> bool {
        match self {
            Self::Api => false,
            Self::Import | Self::ImportDryRun => true,
        }
    }

    fn form_purpose(self) -> FormPurpose {
        match self {
            Self::Api | Self::Import => FormPurpose::Saving,
            Self::ImportDryRun => FormPurpose::Validating,
        }
    }
}

impl ScaffoldWriter<'_> {
    /// Saves the API's input in its own transaction. Updates the record at `key`, or creates one
    /// if `key` is `None`.
    pub async fn save_api_input(
        &self,
        key: Option<&Key>,
        inputs: &InputValues,
        precondition: Precondition<'_>,
    ) -> Result<SavedRecord, WriteError> {
        with_retries(|| async {
            self.authorise(permission_to_save(key.is_none()))?;
            let mut unit = UnitOfWork::begin(self.access).await?;
            let mut inputs = inputs.clone();
            if let Some(key) = key {
                let stored =
                    self.lock_and_check_precondition(unit.connection(), key, precondition).await?;
                inputs
                    .retain(|input| self.is_input_a_change(&stored, input.column_id, &input.value));
            }
            let mut form = self.lock_and_bind(&mut unit, key, &inputs, InputOrigin::Api).await?;
            let saved = form.save(&mut unit, Vec::new()).await?;
            if saved.is_changed {
                form.commit(&mut unit).await?;
            }
            Ok(saved)
        })
        .await
    }

    /// Saves one row of an import. `stored` is the record to update, or `None` to create one.
    pub async fn import_row(
        &self,
        unit: &mut UnitOfWork<'_>,
        stored: Option<&RecordData>,
        inputs: &InputValues,
    ) -> Result<(), WriteError> {
        let key = stored.map(|record| record.key(self.scaffold));
        self.authorise(permission_to_save(key.is_none()))?;
        let mut form = self.lock_and_bind(unit, key.as_ref(), inputs, InputOrigin::Import).await?;
        form.save(unit, Vec::new()).await?;
        Ok(())
    }

    /// Makes the same checks as [`ScaffoldWriter::import_row`], but locks nothing and writes
    /// nothing.
    pub async fn dry_run_import_row(
        &self,
        unit: &mut UnitOfWork<'_>,
        stored: Option<&RecordData>,
        inputs: &InputValues,
    ) -> Result<(), WriteError> {
        let pending = match stored {
            Some(record) => {
                self.authorise_record(unit.connection(), Permission::Update, record).await?;
                PendingWrite::new(self, record.clone())
            }
            None => {
                self.authorise(Permission::Create)?;
                self.start_new_record(unit.connection()).await?
            }
        };
        let form = self.bind_inputs(unit, pending, inputs, InputOrigin::ImportDryRun).await?;
        form.dry_run(unit).await
    }

    /// Returns whether `input` counts as a change to a stored record's column.
    ///
    /// Input for an automatic column, such as `updated_at`, is never a change. Nor is a blank
    /// secret: secrets are never sent out, so a client that sends a record back has none to send.
    /// Any other input for a secret is a change even if it equals the stored value, because
    /// answering "unchanged" would confirm a guess.
    pub fn is_input_a_change(
        &self,
        stored: &RecordData,
        column_id: ColumnId,
        input: &ExternalValue,
    ) -> bool {
        let column = &self.scaffold.columns[column_id];
        let is_new = false;
        if self.is_automatic(is_new, column_id) {
            false
        } else if column.secret {
            *input != ExternalValue::Blank
        } else {
            !input.equals_stored(&stored.values[column_id], &column.ty)
        }
    }

    /// Returns whether a new record should ignore `input` and take the column's default. That is so
    /// for a blank or NULL, if the column is not nullable or is filled automatically.
    pub(super) fn is_left_to_default(&self, column_id: ColumnId, input: &ExternalValue) -> bool {
        let column = &self.scaffold.table.columns[column_id];
        let is_blank = !matches!(input, ExternalValue::Text(_));
        let is_filled_automatically =
            column.value_source != ValueSource::Ordinary || self.is_timestamp(column_id);
        is_blank && (!column.nullable || is_filled_automatically)
    }

    /// Returns whether an import may set this column of a new record even if the form has no field
    /// for it. That is so for an integer primary key and for the timestamps.
    pub(super) fn is_importable_without_field(&self, column_id: ColumnId) -> bool {
        let scaffold = self.scaffold;
        let column = &scaffold.columns[column_id];
        let is_settable_key = scaffold.key == [column_id]
            && column.is_plain_table_column()
            && matches!(column.ty.kind, TypeKind::Integer { .. })
            && !column.readonly
            && !scaffold.restrictions.forces(column_id);
        is_settable_key || (column.editable && self.is_timestamp(column_id))
    }

    /// Returns whether only the database or Putlog writes this column, and never a user.
    fn is_automatic(&self, is_new: bool, column_id: ColumnId) -> bool {
        !self.scaffold.table.columns[column_id].is_writable()
            || (self.is_timestamp(column_id)
                && self.scaffold.find_field_writing(is_new, column_id).is_none())
    }

    fn is_timestamp(&self, column_id: ColumnId) -> bool {
        [self.scaffold.created_at_column, self.scaffold.updated_at_column]
            .contains(&Some(column_id))
    }

    /// Locks the record at `key`, or the parent of a new record, and binds the input to its form.
    async fn lock_and_bind(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: Option<&Key>,
        inputs: &InputValues,
        origin: InputOrigin,
    ) -> Result<BoundForm, WriteError> {
        if key.is_none() {
            self.lock_parent(unit.connection()).await?;
        }
        let pending = self.start_write(unit.connection(), key).await?;
        self.bind_inputs(unit, pending, inputs, origin).await
    }

    /// Binds the input to the record's form. A value that the form has no enabled field for is an
    /// error, unless the record would get that value anyway.
    async fn bind_inputs(
        &self,
        unit: &mut UnitOfWork<'_>,
        mut pending: PendingWrite<'_>,
        inputs: &InputValues,
        origin: InputOrigin,
    ) -> Result<BoundForm, WriteError> {
        let is_new = pending.old.is_new;
        let mut submission = Submission::default();
        for &InputValue { column_id, value: ref input } in inputs {
            if is_new && self.is_left_to_default(column_id, input) {
                continue;
            }
            if is_new && origin.is_import() && self.is_importable_without_field(column_id) {
                pending.assign_external(column_id, input, column_id);
            } else if !self.is_automatic(is_new, column_id) {
                let posted =
                    PostedField { external_value: Some(input.clone()), ..PostedField::default() };
                submission.0.insert(column_id, posted);
            }
        }
        let mut problems = std::mem::take(&mut pending.problems);
        let mut loader =
            FormLoader::with_purpose(self.access, unit.connection(), origin.form_purpose());
        let form = loader.bind(pending, submission, 0).await?;

        for &InputValue { column_id, value: ref input } in inputs {
            if !form.submission.0.contains_key(&column_id) {
                continue;
            }
            let column = &form.scaffold.columns[column_id];
            let is_accepted = column.accepts_input()
                && form.scaffold.find_field_writing(is_new, column_id).is_some();
            let has_no_effect = (is_new && input.text().is_empty())
                || (!column.secret && input.equals_stored(&form.values[column_id], &column.ty));
            if !is_accepted && !has_no_effect {
                problems.add(Some(column_id), Problem::Fixed);
            }
        }
        if problems.is_empty() { Ok(form) } else { Err(WriteError::Invalid(problems)) }
    }
}
