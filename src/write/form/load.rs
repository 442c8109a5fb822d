//! Builds a [`BoundForm`] from a record and the input that was posted for it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{BoundForm, FormLoader, FormPurpose, recurse};
use crate::access::ScopeParams;
use crate::common::ColumnId;
use crate::config::Shown;
use crate::read::RecordData;
use crate::scaffold::Scaffold;
use crate::write::pending::PendingWrite;
use crate::write::{ScaffoldWriter, Submission, ValidationErrors, WriteError};

impl FormLoader<'_> {
    /// Loads the form for a stored record, or for a new one if `record` is `None`.
    pub async fn load(
        &mut self,
        writer: &ScaffoldWriter<'_>,
        record: Option<RecordData>,
        submission: Submission,
    ) -> Result<BoundForm, WriteError> {
        let pending = self.pending_write_for(writer, record).await?;
        let mut form = self.bind(pending, submission, 0).await?;
        form.mark_too_large(self.access.site.settings().limits.body_bytes);
        Ok(form)
    }

    /// Starts a write for a loaded record, or for a new one if `record` is `None`. It takes no
    /// lock.
    pub(super) async fn pending_write_for<'w>(
        &mut self,
        writer: &'w ScaffoldWriter<'_>,
        record: Option<RecordData>,
    ) -> Result<PendingWrite<'w>, WriteError> {
        match record {
            Some(record) => Ok(PendingWrite::new(writer, record)),
            None => writer.start_new_record(self.connection).await,
        }
    }

    /// Binds the input to the record in `pending`, loads its subforms, and runs its chains.
    /// `depth` is the number of subforms that enclose the record, which is 0 for the main form.
    pub(in crate::write) async fn bind(
        &mut self,
        pending: PendingWrite<'_>,
        submission: Submission,
        depth: usize,
    ) -> Result<BoundForm, WriteError> {
        let scaffold = self.scaffold_for_record(pending.scaffold, &pending.old);
        let mut form = BoundForm {
            base_uis: scaffold.columns.iter().map(|column| column.field.ui.clone()).collect(),
            scaffold: Arc::new(scaffold),
            values: pending.old.values.clone(),
            record: pending.old,
            initial_changes: pending.changes,
            initial_set_by_user: pending.set_by_user,
            pinned: pending.pinned,
            too_large: BTreeSet::new(),
            submission,
            subforms: BTreeMap::new(),
            link_selections: BTreeMap::new(),
            problems: ValidationErrors::default(),
            fields_to_redraw: BTreeSet::new(),
            refilled_fields: BTreeSet::new(),
            choices: BTreeMap::new(),
            unlisted_choice_labels: BTreeMap::new(),
            computed: BTreeMap::new(),
            choice_params: ScopeParams::new(),
        };
        self.recompute_fields(&mut form).await?;
        for column_id in self.fields_to_load(&form, depth) {
            self.load_links(&mut form, column_id).await?;
            recurse(self.load_subform(&mut form, column_id, depth)).await?;
        }
        self.replay_chains(&mut form).await?;
        Ok(form)
    }

    /// Returns the fields whose related records, if they have any, need to be loaded.
    fn fields_to_load(&self, form: &BoundForm, depth: usize) -> Vec<ColumnId> {
        // A subform row's chain can be started later, by its owner's chain.
        let may_run_chain = depth > 0 || form.may_start_chain();
        let is_needed = |&column_id: &ColumnId| {
            self.purpose == FormPurpose::Rendering
                || form.submission.0.contains_key(&column_id)
                || form.scaffold.columns[column_id].field.ui.required
                || (may_run_chain && form.scaffold.is_in_chain(column_id))
        };
        form.field_columns().iter().copied().filter(is_needed).collect()
    }

    /// Copies a scaffold, and adjusts its fields for one record.
    fn scaffold_for_record(&self, scaffold: &Scaffold, record: &RecordData) -> Scaffold {
        let mut copy = scaffold.clone();
        for (original, column) in scaffold.columns.iter().zip(&mut copy.columns) {
            if original.field.chain.show_if.is_some() && original.rules.required == Some(true) {
                // A column's `required` rule always applies, but a field's applies only while the
                // field is shown. So for a field with `show_if`, the rule moves from the column to
                // the field.
                column.rules.required = None;
                column.field.ui.required = true;
            }
            if !record.is_new {
                column.field.ui.disabled |= original.field.is_readonly_on_update;
                let override_value =
                    self.access.value_override(scaffold, original, Shown::InForm, &record.values);
                column.field.display_text =
                    override_value.map(|value| original.ty.form_text(&value));
            }
        }
        copy
    }
}
