//! Runs a form's chains: when one field changes, the fields that depend on it are updated in turn.
//!
//! For example, choosing a product fills in a line's price, which updates the invoice's total.

use std::collections::BTreeMap;
use std::sync::Arc;

use minijinja::Value as Jinja;

use super::{BoundForm, FormLoader, recurse};
use crate::common::{ColumnId, Indexed};
use crate::db::Assignment;
use crate::scaffold::{ChainTarget, Scaffold, Script, from_jinja, to_jinja};
use crate::value::Value;
use crate::write::{FieldEdit, FormField, WriteError};

/// Why a chain is being run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ChainMode {
    /// The user has just changed a field, and will see the result before saving. The chain may
    /// overwrite what they typed in the fields that depend on it.
    Refresh,
    /// The form is being loaded from its input, perhaps to be saved unseen. The chain keeps what
    /// the user typed, and updates only the other fields.
    Replay,
}

/// The state of one depth-first walk along a chain.
struct ChainWalk {
    mode: ChainMode,
    /// The fields that led to the current one. Reaching one of them again ends a cycle.
    ancestors: Vec<ColumnId>,
}

impl ChainWalk {
    fn new(mode: ChainMode) -> Self {
        Self { mode, ancestors: Vec::new() }
    }

    fn is_refresh(&self) -> bool {
        self.mode == ChainMode::Refresh
    }
}

impl FormLoader<'_> {
    /// Runs the chain of a field that the user has just changed, and then the chain of each subform
    /// that encloses it. `path` alternates column names and row names, as in `lines`, `n1`,
    /// `price`.
    pub async fn refresh(
        &mut self,
        form: &mut BoundForm,
        path: &[String],
    ) -> Result<(), WriteError> {
        let Some((column_name, rest)) = path.split_first() else {
            return Ok(());
        };
        let Some(column_id) = form.scaffold.find_column(column_name) else {
            return Ok(());
        };
        if let Some(subform) = form.subforms.get_mut(&column_id) {
            match rest {
                // The change is to the subform itself, such as an added or removed row.
                [] | [_] => {
                    form.fields_to_redraw.insert(column_id);
                }
                [row_name, path_in_row @ ..] => {
                    if let Some(row) = subform.rows.iter_mut().find(|row| row.name == *row_name) {
                        recurse(self.refresh(&mut row.form, path_in_row)).await?;
                    }
                }
            }
        }
        self.update_dependents(form, column_id, &mut ChainWalk::new(ChainMode::Refresh)).await
    }

    /// Runs the chain of every field that differs from the stored record. The server does this on
    /// each load, so computed values never depend on the browser having refreshed the form.
    pub(super) async fn replay_chains(&mut self, form: &mut BoundForm) -> Result<(), WriteError> {
        let is_changed = |&column_id: &ColumnId| {
            if form.submission.0.contains_key(&column_id) {
                form.is_field_changed(column_id)
            } else {
                form.is_changed_indirectly(column_id)
            }
        };
        let changed_columns = Vec::from_iter(form.scaffold.columns.ids().filter(is_changed));
        for column_id in changed_columns {
            self.update_dependents(form, column_id, &mut ChainWalk::new(ChainMode::Replay)).await?;
        }
        Ok(())
    }

    /// Reacts to a change in one field: runs the `after_render_field` hook, and updates each
    /// dependent field.
    async fn update_dependents(
        &mut self,
        form: &mut BoundForm,
        changed_column: ColumnId,
        walk: &mut ChainWalk,
    ) -> Result<(), WriteError> {
        walk.ancestors.push(changed_column);
        let changed_name = form.scaffold.columns[changed_column].name.clone();
        let targets = form.scaffold.columns[changed_column].field.chain.targets.clone();
        let hook_output =
            self.run_field_hook(form, Some(&changed_name), form.base_uis.clone()).await?;
        for Assignment { column_id, value } in hook_output.assignments {
            form.fill_from_chain(column_id, value, walk);
            self.recompute_fields(form).await?;
        }
        for target in targets {
            match target {
                ChainTarget::Redraw(column_id) => form.mark_for_redraw(column_id, walk),
                ChainTarget::Recompute(column_id) if walk.ancestors.contains(&column_id) => {}
                ChainTarget::Recompute(column_id) => {
                    self.update_field(form, column_id, walk).await?
                }
                ChainTarget::SubformField { subform_column, field_name } => {
                    self.update_field_in_rows(form, subform_column, &field_name, walk).await?;
                }
            }
        }
        walk.ancestors.pop();
        Ok(())
    }

    /// Recomputes a dependent field's value, clears its stale choices, and continues the chain from
    /// it.
    async fn update_field(
        &mut self,
        form: &mut BoundForm,
        column_id: ColumnId,
        walk: &mut ChainWalk,
    ) -> Result<(), WriteError> {
        form.mark_for_redraw(column_id, walk);
        if let Some(script) = form.scaffold.columns[column_id].field.chain.refresh_value.clone()
            && let Some(value) = self.evaluate_value_script(form, &script).await?
        {
            let value = form.scaffold.columns[column_id].ty.round_to_scale(value);
            form.fill_from_chain(column_id, value, walk);
            self.recompute_fields(form).await?;
        }
        if form.should_clear_stale_choices(column_id, walk)
            && self.clear_stale_choices(form, column_id, walk.mode).await?
        {
            form.refilled_fields.insert(column_id);
            self.recompute_fields(form).await?;
        }
        recurse(self.update_dependents(form, column_id, walk)).await
    }

    /// Updates the field of this name in every row of a subform, and continues the chain from the
    /// subform.
    async fn update_field_in_rows(
        &mut self,
        form: &mut BoundForm,
        subform_column: ColumnId,
        field_name: &str,
        walk: &mut ChainWalk,
    ) -> Result<(), WriteError> {
        let should_update = walk.is_refresh()
            || walk
                .ancestors
                .last()
                .is_some_and(|&source_column| form.has_new_value(source_column));
        if !should_update || walk.ancestors.contains(&subform_column) {
            return Ok(());
        }
        let Some(subform) = form.subforms.get_mut(&subform_column) else {
            return Ok(());
        };
        for row in &mut subform.rows {
            let row_form = &mut row.form;
            Arc::make_mut(&mut row_form.scaffold).update_parent_values(&form.values);
            self.recompute_fields(row_form).await?;
            if let Some(column_id) = row_form.scaffold.find_column(field_name) {
                let mut row_walk = ChainWalk::new(walk.mode);
                recurse(self.update_field(row_form, column_id, &mut row_walk)).await?;
            }
        }
        recurse(self.update_dependents(form, subform_column, walk)).await
    }

    /// Evaluates the script that computes a field's value, loading the related records that it
    /// reads. Returns `None` if the user cannot see all the rows of a collection, as a sum would be
    /// wrong.
    async fn evaluate_value_script(
        &mut self,
        form: &BoundForm,
        script: &Script,
    ) -> Result<Option<Value>, WriteError> {
        let mut variables = BTreeMap::new();
        for &column_id in &script.association_columns {
            let column = &form.scaffold.columns[column_id];
            let variable = if column.belongs_to().is_some() {
                match self.referenced_record(form, column_id).await? {
                    Some(record) => record_to_jinja(record.scaffold, &record.values),
                    None => Jinja::from(BTreeMap::<&str, Jinja>::new()),
                }
            } else if let Some(subform) = form.subforms.get(&column_id) {
                if subform.has_unseen_rows {
                    return Ok(None);
                }
                let rows = subform.kept_rows();
                rows.map(|row| record_to_jinja(&row.form.scaffold, &row.form.values)).collect()
            } else {
                let Some(records) = self.load_rows_outside_form(form, column_id).await? else {
                    return Ok(None);
                };
                let target = &self.access.catalog[form.association(column_id).target];
                records.iter().map(|record| record_to_jinja(target, &record.values)).collect()
            };
            variables.insert(column.name.as_str(), variable);
        }
        let output = self.access.run_script_with(
            script,
            &form.scaffold,
            |id| &form.values[id],
            variables.into(),
        );
        Ok(Some(from_jinja(&output)))
    }
}

impl BoundForm {
    /// Returns whether there is input for any field that others depend on. This is asked before the
    /// subforms are loaded, so any input counts, whether or not it is a change.
    pub(super) fn may_start_chain(&self) -> bool {
        self.scaffold.columns.with_ids().any(|(column_id, column)| {
            !column.field.chain.targets.is_empty()
                && (self.submission.0.contains_key(&column_id)
                    || self.is_changed_indirectly(column_id))
        })
    }

    /// Returns whether a field has a new value because its table columns were set directly, and not
    /// through the field. An action link may have pinned it, or a client may have posted the parts
    /// of a composite key one by one.
    fn is_changed_indirectly(&self, column_id: ColumnId) -> bool {
        let column = &self.scaffold.columns[column_id];
        let is_set =
            |part: &ColumnId| self.pinned.contains(part) || self.submission.0.contains_key(part);
        (column.is_plain_table_column() || column.belongs_to().is_some())
            && column.source_columns.iter().any(is_set)
            && self.has_new_value(column_id)
    }

    /// Returns whether to clear a field's choice if it is no longer on offer.
    fn should_clear_stale_choices(&self, column_id: ColumnId, walk: &ChainWalk) -> bool {
        if walk.is_refresh() {
            return true;
        }
        match walk.ancestors.last() {
            Some(&source_column) => {
                self.has_new_value(source_column)
                    && self.field_edit(column_id) == FieldEdit::Untouched
                    && !self.is_pinned(column_id)
            }
            // The walk has no ancestors, so this is a subform row's field, updated by a chain in
            // the owner's form. If the field was posted too, the user has seen its value, so that
            // is kept.
            None => !self.submission.0.contains_key(&column_id),
        }
    }

    /// Gives a field the value that a chain or the `after_render_field` hook computed, if it may be
    /// overwritten.
    ///
    /// If the user can type into the field, the value goes in `submission`, as though they had.
    /// Otherwise it goes in `computed`.
    fn fill_from_chain(&mut self, column_id: ColumnId, value: Value, walk: &ChainWalk) {
        if self.is_pinned(column_id) {
            return;
        }
        let field = FormField::new(&self.scaffold, column_id);
        let is_new = self.record.is_new;
        if field.column.accepts_input() && self.field_columns().contains(&column_id) {
            // A replay fills in only what a new record lacks. That is how a new line gets its price
            // in a browser without JavaScript, which never refreshes the form.
            let is_missing = || {
                is_new
                    && self.field_text(column_id).is_empty()
                    && (field.is_required(is_new) || !self.submission.0.contains_key(&column_id))
            };
            if !walk.is_refresh() && !is_missing() {
                return;
            }
            let text = field.ty().form_text(&value);
            self.submission.0.entry(column_id).or_default().values = vec![text];
        } else {
            if (field.column.field.is_readonly_on_update && !is_new)
                || self.scaffold.permits_only_reading()
            {
                return;
            }
            let value = field.ty().coerce(value, &self.record.values[column_id]);
            self.computed.insert(column_id, value);
        }
        self.mark_for_redraw(column_id, walk);
        self.refilled_fields.insert(column_id);
    }

    /// Notes that a refresh must render this field again. A replay renders nothing.
    fn mark_for_redraw(&mut self, column_id: ColumnId, walk: &ChainWalk) {
        if walk.is_refresh() {
            self.fields_to_redraw.insert(column_id);
        }
    }
}

/// Returns a record as a map from column names to values, without its secrets.
fn record_to_jinja(scaffold: &Scaffold, values: &[Value]) -> Jinja {
    let columns = scaffold.columns.iter().zip(values).filter(|(column, _)| !column.secret);
    Jinja::from(BTreeMap::from_iter(
        columns.map(|(column, value)| (column.name.as_str(), to_jinja(value, &column.ty))),
    ))
}
