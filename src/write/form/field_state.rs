//! Works out each field's state from the form's values: whether it is hidden, required or disabled,
//! which control it uses, and which options it offers.

use std::sync::Arc;

use super::loader::ChoiceCacheKey;
use super::{BoundForm, FormLoader};
use crate::access::{
    self, Fields, HookCall, HookError, ScopeParams, UnloadedColumns, record_params,
};
use crate::common::{ColumnId, Indexed};
use crate::config::{Choice, FieldUi};
use crate::db::{Assignment, ConstraintKind};
use crate::read::{Query, run_options_query};
use crate::scaffold::{Scaffold, Script, SqlFragment, is_allowed_attribute};
use crate::value::Value;
use crate::write::WriteError;

/// A field that becomes hidden or disabled loses its input, which can change other fields in turn.
/// This limit ends the process if their conditions form a loop.
const MAX_PASSES: usize = 4;

/// The changes that the host's `after_render_field` hook made.
pub(super) struct FieldHookOutput {
    /// The values that it set on the record.
    pub assignments: Vec<Assignment>,
    /// Each column's field state, in column order.
    pub uis: Vec<FieldUi>,
}

/// The record that a foreign key points at.
pub(super) struct ReferencedRecord<'a> {
    pub scaffold: &'a Scaffold,
    pub values: Vec<Value>,
}

impl<'a> FormLoader<'a> {
    /// Recomputes the form's values from its input, and then its fields' states from those values.
    /// It repeats that until the states stop changing.
    pub(super) async fn recompute_fields(
        &mut self,
        form: &mut BoundForm,
    ) -> Result<(), WriteError> {
        for _ in 0..MAX_PASSES {
            form.values = form.to_pending_write(&form.writer(self.access)).values();
            for (&column_id, computed) in &form.computed {
                form.values[column_id] = computed.clone().unwrap_or(Value::Null);
            }
            form.choice_params = self.choice_params(form).await?;
            let uis = self.evaluate_field_states(form).await?;
            if form.scaffold.columns.iter().map(|column| &column.field.ui).eq(&uis) {
                break;
            }
            for (column, ui) in Arc::make_mut(&mut form.scaffold).columns.iter_mut().zip(uis) {
                column.field.ui = ui;
            }
        }
        Ok(())
    }

    /// Returns the state that each column's field should have, after applying its conditions, such
    /// as `show_if`, and then the `after_render_field` hook.
    async fn evaluate_field_states(
        &mut self,
        form: &BoundForm,
    ) -> Result<Vec<FieldUi>, WriteError> {
        let access = self.access;
        let scaffold = &*form.scaffold;
        let is_true =
            |script: &Script| access.run_script(script, scaffold, |id| &form.values[id]).is_true();
        let mut uis = form.base_uis.clone();
        for &column_id in form.field_columns() {
            let field = &scaffold.columns[column_id].field;
            let chain = &field.chain;
            let ui = &mut uis[usize::from(column_id)];
            ui.hidden |= !chain.show_if.as_ref().is_none_or(is_true);
            ui.required |= chain.required_if.as_ref().is_some_and(is_true);
            ui.disabled |= chain.disabled_if.as_ref().is_some_and(is_true);
            if let Some(control) =
                chain.form_ui_if.iter().find(|control| is_true(&control.condition))
            {
                ui.form_ui = Some(control.ui.clone());
            }
            if let Some(query) = &field.choice_source.query {
                ui.options = Some(self.cached_options(form, column_id, query).await?);
            }
        }
        Ok(self.run_field_hook(form, None, uis).await?.uis)
    }

    /// Runs the host's `after_render_field` hook, which may set values and alter the field states
    /// in `uis`. `changed_name` is the field whose change caused the call, if there is one.
    pub(super) async fn run_field_hook(
        &mut self,
        form: &BoundForm,
        changed_name: Option<&str>,
        uis: Vec<FieldUi>,
    ) -> Result<FieldHookOutput, WriteError> {
        let scaffold = &*form.scaffold;
        if !self.access.has_hooks(scaffold) {
            return Ok(FieldHookOutput { assignments: Vec::new(), uis });
        }
        let stored_values = (!form.record.is_new).then_some(form.record.values.as_slice());
        let old = form.record.unloaded_columns();
        let unloaded = UnloadedColumns { current: old.clone(), old };
        let mut record =
            access::Record::new(scaffold, stored_values, &form.values).with_unloaded(unloaded);
        let names = scaffold.columns.iter().map(|column| column.name.clone()).collect();
        let mut fields = Fields { names, uis };
        let call = HookCall::AfterRenderField(changed_name, &mut record, &mut fields);
        self.access.run_hooks(Some(self.connection), scaffold, call).await?;

        for (column_id, ui) in scaffold.columns.ids().zip(&mut fields.uis) {
            let is_control_allowed = ui.form_ui == form.base_uis[usize::from(column_id)].form_ui
                || ui
                    .form_ui
                    .as_ref()
                    .is_some_and(|ui| scaffold.can_switch_to_control(column_id, ui));
            if !is_control_allowed || !ui.attributes.keys().all(|name| is_allowed_attribute(name)) {
                let name = &scaffold.columns[column_id].name;
                let message =
                    format!("a hook gave `{name}` a control or attribute that it cannot have");
                return Err(HookError::fail(message).into());
            }
            // A hook cannot enable the fields of a row that the user may not update.
            ui.disabled |= scaffold.permits_only_reading();
        }
        Ok(FieldHookOutput {
            assignments: record
                .assigned_columns
                .iter()
                .map(|&column_id| Assignment { column_id, value: record.value(column_id).clone() })
                .collect(),
            uis: fields.uis,
        })
    }

    /// Returns the options that a field's SQL query selects, running it only if they are not
    /// cached.
    async fn cached_options(
        &mut self,
        form: &BoundForm,
        column_id: ColumnId,
        query: &SqlFragment,
    ) -> Result<Vec<Choice>, WriteError> {
        let cache_key = ChoiceCacheKey::new(form, column_id);
        if !self.options_cache.contains_key(&cache_key) {
            let options =
                run_options_query(self.connection, self.access, query, &form.choice_params).await?;
            self.options_cache.insert(cache_key.clone(), options);
        }
        Ok(self.options_cache[&cache_key].clone())
    }

    /// Returns the parameters for the SQL behind the form's choices: the record's own values, such
    /// as `record.country_id`, and those of records that it points at, such as
    /// `record.country.code`.
    async fn choice_params(&mut self, form: &BoundForm) -> Result<ScopeParams, WriteError> {
        let columns = &form.scaffold.columns;
        let used_names = Vec::from_iter(
            form.field_columns()
                .iter()
                .flat_map(|&id| columns[id].field.choice_source.record_bind_names()),
        );
        if used_names.is_empty() {
            return Ok(ScopeParams::new());
        }
        let mut params = record_params(&form.scaffold, &form.values);
        for (column_id, column) in columns.with_ids() {
            let prefix = format!("{}.", column.name);
            if used_names.iter().any(|name| name.starts_with(&prefix))
                && let Some(target) = self.referenced_record(form, column_id).await?
            {
                for (target_column, value) in
                    target.scaffold.table.columns.iter().zip(target.values)
                {
                    params.insert(format!("record.{prefix}{}", target_column.name), value);
                }
            }
        }
        Ok(params)
    }

    /// Loads the record that a foreign key field points at. Returns `None` if the column is not a
    /// foreign key, or if the user can see no such record.
    pub(super) async fn referenced_record(
        &mut self,
        form: &BoundForm,
        column_id: ColumnId,
    ) -> Result<Option<ReferencedRecord<'a>>, WriteError> {
        let access = self.access;
        let scaffold = &*form.scaffold;
        if scaffold.columns[column_id].belongs_to().is_none() {
            return Ok(None);
        }
        let Some(association_id) = scaffold.association_of(column_id, &form.values) else {
            return Ok(None);
        };
        let association = &scaffold.associations[association_id];
        let target = &access.catalog[association.target];
        // A subform row that points at its owner sees the owner's unsaved values.
        if let Some(parent) = &scaffold.restrictions.parent
            && !parent.owns_link()
            && parent.association().target_columns == association.owner_columns
            && parent.scaffold.table.name == target.table.name
        {
            return Ok(Some(ReferencedRecord { scaffold: target, values: parent.values.clone() }));
        }
        let query = Query::associated(access, scaffold, association, &form.values);
        let record = match query.records(self.connection, &[]).await {
            Ok(mut records) => records.pop(),
            // A key of the wrong type points at nothing.
            Err(error) if error.violates(&ConstraintKind::Type) => None,
            Err(error) => return Err(error.into()),
        };
        Ok(record.map(|record| ReferencedRecord { scaffold: target, values: record.values }))
    }
}
