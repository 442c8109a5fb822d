//! Resolves how a form's fields follow one another.

use std::collections::BTreeMap;

use super::Resolver;
use crate::config::{ColumnSettings, Sends};
use crate::scaffold::script::Relation;
use crate::scaffold::{Bind, ChainTarget, ColumnSource, FieldKind, Script};

impl Resolver<'_> {
    pub(super) fn chains(&mut self) {
        for (name, settings) in &self.settings.columns {
            if let Some(at) = self.scaffold.find_column(name) {
                self.named_targets(at, name, settings);
                self.conditions(at, name, settings);
                self.formula(at, name, settings);
                self.follow_choices(at);
            }
        }
        let in_forms = [self.scaffold.create.clone(), self.scaffold.update.clone()].concat();
        for at in in_forms {
            if let ColumnSource::Script(script) = self.scaffold.columns[at].source.clone() {
                self.follow(&script.columns, &ChainTarget::Look(at));
            }
        }
    }

    /// `:record.column`, and `:record.foreign_key.column` for the record that it points at.
    pub(super) fn form_binds(&self) -> BTreeMap<String, Bind> {
        let mut binds = self.record_binds();
        for relation in self.relations().into_iter().filter(|relation| !relation.is_collection) {
            let names =
                relation.columns.iter().map(|column| format!("record.{}.{column}", relation.name));
            binds.extend(names.map(Bind::named));
        }
        binds
    }

    fn relations(&self) -> Vec<Relation> {
        let columns = self.scaffold.columns.iter().enumerate();
        let related = columns.filter(|(_, column)| {
            column.parents().len() == 1 || column.field.shape == FieldKind::Rows
        });
        let relations = related.filter_map(|(at, column)| {
            let target =
                &self.blueprint.plans[self.scaffold.associations[column.association()?].target.0];
            Some(Relation {
                at,
                name: column.name.clone(),
                columns: target.table.columns.iter().map(|column| column.name.clone()).collect(),
                is_collection: column.parent().is_none(),
            })
        });
        relations.collect()
    }

    fn named_targets(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        for target in settings.update_columns.iter().flatten() {
            let path = ["columns", name, "update_columns", target];
            let in_rows =
                target.split_once('.').filter(|_| self.scaffold.find_column(target).is_none());
            let target = match in_rows {
                Some((subform, column)) => {
                    self.column(&path, subform).map(|at| ChainTarget::Rows(at, column.into()))
                }
                None => self.column(&path, target).map(ChainTarget::Value),
            };
            self.scaffold.columns[at].field.chain.targets.extend(target);
        }
        if let Some(Sends::Fields(names)) = &settings.sends {
            self.columns_named(&["columns", name, "sends"], names);
        }
        self.scaffold.columns[at].field.chain.sends = settings.sends.clone().unwrap_or_default();
    }

    fn conditions(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let mut condition = |key, source: Option<&String>| {
            let script = self.noted(
                &["columns", name, key],
                Script::expression(source?, self.scaffold.value_columns()),
            )?;
            self.follow(&script.columns, &ChainTarget::Look(at));
            Some(script)
        };
        let show_if = condition("show_if", settings.show_if.as_ref());
        let required_if = condition("required_if", settings.required_if.as_ref());
        let disabled_if = condition("disabled_if", settings.disabled_if.as_ref());
        let uis = settings.form_ui_if.iter();
        let uis =
            Vec::from_iter(uis.filter_map(|(ui, source)| {
                Some((ui.clone(), condition("form_ui_if", Some(source))?))
            }));
        for (ui, _) in &uis {
            if !self.scaffold.can_switch_to(at, ui) {
                let message = format!(
                    "`{}` stores its value in another way than this column's `form_ui`",
                    ui.name()
                );
                self.mistake(&["columns", name, "form_ui_if"], message);
            }
        }
        let chain = &mut self.scaffold.columns[at].field.chain;
        (chain.show_if, chain.required_if, chain.disabled_if, chain.form_ui_if) =
            (show_if, required_if, disabled_if, uis);
    }

    fn formula(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let (Some(source), path) = (&settings.refresh_value, ["columns", name, "refresh_value"])
        else {
            return;
        };
        if at >= self.scaffold.value_columns().len()
            || self.scaffold.columns[at].field.shape != FieldKind::One
        {
            return self.mistake(&path, "`refresh_value` needs one column of plain values");
        }
        let Some(script) = self.noted(
            &path,
            self.without_secrets(Script::formula(
                source,
                self.scaffold.value_columns(),
                &self.relations(),
            )),
        ) else {
            return;
        };
        self.follow(
            &[script.columns.as_slice(), &script.related].concat(),
            &ChainTarget::Value(at),
        );
        self.scaffold.columns[at].field.chain.value = Some(script);
    }

    fn follow_choices(&mut self, at: usize) {
        let read = self.scaffold.columns[at].field.offer.record_names();
        let sources = read.filter_map(|name| {
            self.scaffold
                .find_column(name)
                .or_else(|| self.scaffold.find_column(name.rsplit_once('.')?.0))
        });
        self.follow(&sources.collect::<Vec<_>>(), &ChainTarget::Value(at));
    }

    /// Makes `target` follow each of these columns, and any composite key that has one as a part.
    fn follow(&mut self, sources: &[usize], target: &ChainTarget) {
        for (at, column) in self.scaffold.columns.iter_mut().enumerate() {
            let has_part = column.parent().is_some()
                && column.stored.iter().any(|part| sources.contains(part));
            let targets = &mut column.field.chain.targets;
            if (sources.contains(&at) || has_part) && !targets.contains(target) {
                targets.push(target.clone());
            }
        }
    }
}
