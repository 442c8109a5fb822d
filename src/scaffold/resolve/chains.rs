//! Resolves chains: the form fields that are refreshed when another field changes.
//!
//! The fields to refresh are the changed field's *chain targets*. They are those in its
//! `update_columns` setting, and every field whose script or SQL reads it.

use std::collections::BTreeMap;

use super::Resolver;
use crate::common::{ColumnId, Indexed};
use crate::config::{ColumnSettings, Sends};
use crate::scaffold::script::ReadableAssociation;
use crate::scaffold::{Bind, ChainTarget, ColumnSource, ConditionalControl, FieldKind, Script};

impl Resolver<'_> {
    pub(super) fn resolve_chains(&mut self) {
        for (name, settings) in &self.settings.columns {
            if let Some(column_id) = self.scaffold.find_column(name) {
                self.resolve_update_columns(column_id, name, settings);
                self.resolve_field_conditions(column_id, name, settings);
                self.resolve_refresh_value(column_id, name, settings);
                self.chain_choices_to_their_inputs(column_id);
            }
        }
        // A script column in a form is drawn again when a value that it reads changes.
        let form_columns =
            [self.scaffold.create_columns.as_slice(), &self.scaffold.update_columns].concat();
        for column_id in form_columns {
            if let ColumnSource::Script(script) = self.scaffold.columns[column_id].source.clone() {
                self.add_chain_target(&script.columns, &ChainTarget::Redraw(column_id));
            }
        }
    }

    /// Returns the binds for SQL in a form: `:record.column`, and `:record.foreign_key.column` for
    /// the record that a foreign key points at.
    pub(super) fn form_binds(&self) -> BTreeMap<String, Bind> {
        let mut binds = self.record_binds();
        for association in self.readable_associations() {
            if !association.is_collection {
                let columns = association.target_column_names.iter();
                let names = columns.map(|column| format!("record.{}.{column}", association.name));
                binds.extend(Bind::nullable_params(names));
            }
        }
        binds
    }

    /// Returns the associations whose records a form's scripts and SQL can read: subforms, and
    /// foreign keys that are not polymorphic.
    fn readable_associations(&self) -> Vec<ReadableAssociation> {
        let mut readable = Vec::new();
        for (column_id, column) in self.scaffold.columns.with_ids() {
            let Some(association) = self.column_association(column_id) else {
                continue;
            };
            if column.belongs_to_ids().len() == 1 || column.field.kind == FieldKind::Subform {
                let target_columns = &self.definitions.plan(association.target).table.columns;
                readable.push(ReadableAssociation {
                    column_id,
                    name: column.name.clone(),
                    target_column_names: target_columns
                        .iter()
                        .map(|column| column.name.clone())
                        .collect(),
                    is_collection: column.belongs_to().is_none(),
                });
            }
        }
        readable
    }

    /// Resolves a field's `update_columns` and `sends` settings.
    fn resolve_update_columns(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        for target_name in settings.update_columns.iter().flatten() {
            let path = ["columns", name, "update_columns", target_name];
            let target = match target_name.split_once('.') {
                // `lines.price` is a field in a subform's rows, unless a column has that very name.
                Some((subform, field)) if self.scaffold.find_column(target_name).is_none() => {
                    self.find_column_or_report(&path, subform).map(|subform_column| {
                        ChainTarget::SubformField { subform_column, field_name: field.into() }
                    })
                }
                _ => self.find_column_or_report(&path, target_name).map(ChainTarget::Recompute),
            };
            if let Some(target) = target {
                self.scaffold.columns[column_id].field.chain.targets.push(target);
            }
        }
        if let Some(Sends::Fields(names)) = &settings.sends {
            // The names are only checked here. The chain keeps them as names.
            self.find_columns_or_report(&["columns", name, "sends"], names);
        }
        self.scaffold.columns[column_id].field.chain.sends =
            settings.sends.clone().unwrap_or_default();
    }

    /// Compiles a field's `show_if`, `required_if`, `disabled_if` and `form_ui_if`. The field is
    /// drawn again when a value that they read changes.
    fn resolve_field_conditions(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        let mut compile = |key, source: Option<&String>| {
            let script = Script::compile_expression(source?, self.scaffold.value_columns());
            let script = self.ok_or_report(&["columns", name, key], script)?;
            self.add_chain_target(&script.columns, &ChainTarget::Redraw(column_id));
            Some(script)
        };
        let show_if = compile("show_if", settings.show_if.as_ref());
        let required_if = compile("required_if", settings.required_if.as_ref());
        let disabled_if = compile("disabled_if", settings.disabled_if.as_ref());
        let mut form_ui_if = Vec::new();
        for (ui, source) in &settings.form_ui_if {
            if let Some(script) = compile("form_ui_if", Some(source)) {
                form_ui_if.push(ConditionalControl { ui: ui.clone(), condition: script });
            }
        }
        for ConditionalControl { ui, .. } in &form_ui_if {
            if !self.scaffold.can_switch_to_control(column_id, ui) {
                let message = format!(
                    "`{}` stores its value in another way than this column's `form_ui`",
                    ui.name()
                );
                self.report(&["columns", name, "form_ui_if"], message);
            }
        }
        let chain = &mut self.scaffold.columns[column_id].field.chain;
        chain.show_if = show_if;
        chain.required_if = required_if;
        chain.disabled_if = disabled_if;
        chain.form_ui_if = form_ui_if;
    }

    /// Compiles a field's `refresh_value` formula, which runs again when anything that it reads
    /// changes.
    fn resolve_refresh_value(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        let Some(source) = &settings.refresh_value else {
            return;
        };
        let path = ["columns", name, "refresh_value"];
        if !self.scaffold.is_value_column(column_id)
            || self.scaffold.columns[column_id].field.kind != FieldKind::Single
        {
            self.report(&path, "`refresh_value` needs one column of plain values");
            return;
        }
        let script = Script::compile_formula(
            source,
            self.scaffold.value_columns(),
            &self.readable_associations(),
        );
        let Some(script) = self.ok_or_report(&path, self.reject_secrets(script)) else {
            return;
        };
        let inputs = [script.columns.as_slice(), &script.association_columns].concat();
        self.add_chain_target(&inputs, &ChainTarget::Recompute(column_id));
        self.scaffold.columns[column_id].field.chain.refresh_value = Some(script);
    }

    /// Makes a field's choices reload when a field that their SQL reads changes.
    fn chain_choices_to_their_inputs(&mut self, column_id: ColumnId) {
        let names = self.scaffold.columns[column_id].field.choice_source.record_bind_names();
        // A name is either a column, or `foreign_key.column`.
        let inputs = names.filter_map(|name| {
            self.scaffold
                .find_column(name)
                .or_else(|| self.scaffold.find_column(name.rsplit_once('.')?.0))
        });
        self.add_chain_target(&inputs.collect::<Vec<_>>(), &ChainTarget::Recompute(column_id));
    }

    /// Makes `target` refresh whenever one of `inputs` changes. An input that is part of a foreign
    /// key changes through that key's field, so that field refreshes `target` too.
    fn add_chain_target(&mut self, inputs: &[ColumnId], target: &ChainTarget) {
        for column_id in self.column_ids() {
            let column = &mut self.scaffold.columns[column_id];
            let has_input_as_part = column.belongs_to().is_some()
                && column.source_columns.iter().any(|part| inputs.contains(part));
            let targets = &mut column.field.chain.targets;
            if (inputs.contains(&column_id) || has_input_as_part) && !targets.contains(target) {
                targets.push(target.clone());
            }
        }
    }
}
