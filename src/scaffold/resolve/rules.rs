//! Resolves each column's default and validation rules, and the scaffold's `validate` setting.

use regex::Regex;

use super::Resolver;
use crate::common::ColumnId;
use crate::config::{ColumnSettings, Literal, Range};
use crate::scaffold::{
    ColumnRules, ColumnSource, ConfiguredValue, FieldKind, RecordValidation, Scaffold, Script,
};
use crate::value::Value;

impl Resolver<'_> {
    pub(super) fn resolve_defaults_and_rules(&mut self) {
        for (name, settings) in &self.settings.columns {
            if let Some(column_id) = self.scaffold.find_column(name) {
                self.resolve_column_default_and_rules(column_id, name, settings);
            }
        }
        self.resolve_validations();
    }

    fn resolve_column_default_and_rules(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        let column = &self.scaffold.columns[column_id];
        let is_collection_field =
            matches!(column.field.kind, FieldKind::Links | FieldKind::Subform);
        if !self.is_writable_table_column(column_id) {
            // A composite foreign key or a collection has no single value, but it can be required.
            let can_be_required = column.editable || is_collection_field;
            let is_allowed = |key: &str| can_be_required && key == "required";
            if let Some(key) = keys_needing_writable_column(settings).find(|key| !is_allowed(key)) {
                let message = format!("`{key}` needs one column that can be written");
                self.report(&["columns", name, key], message);
                return;
            }
        }
        if let Some(literal) = &settings.default {
            // A new record has no values yet, so the template can read no columns.
            let compile = |source: &str, _: &Scaffold| Script::compile_template(source, &[]);
            self.scaffold.columns[column_id].default = self.resolve_configured_value(
                column_id,
                &["columns", name, "default"],
                literal,
                compile,
            );
        }
        self.check_rule_settings(column_id, name, settings);
        let rules = self.build_column_rules(column_id, name, settings);
        let ty = &self.scaffold.columns[column_id].ty;
        if rules.min.as_ref().is_some_and(|min| rules.range_problem(min, ty).is_some()) {
            self.report(&["columns", name, "range"], "`min` is over `max`");
        }
        let column = &mut self.scaffold.columns[column_id];
        // A collection has no value for `rules` to check, so its field is marked as required.
        column.field.ui.required = is_collection_field && rules.required == Some(true);
        column.rules = rules;
    }

    fn resolve_validations(&mut self) {
        for check in &self.settings.validate {
            let path = ["validate", check.check.as_str()];
            let column =
                check.column.as_ref().and_then(|name| self.find_column_or_report(&path, name));
            // A record that is not saved yet has no values for its SQL columns.
            let table_columns = &self.scaffold.columns[..self.plan.table.columns.len()];
            let script = Script::compile_expression(&check.check, table_columns);
            if let Some(script) = self.ok_or_report(&path, script) {
                let message = check.message.clone();
                self.scaffold.validations.push(RecordValidation { script, message, column });
            }
        }
    }

    /// Interprets a value that the settings give a column: `"now"`, a template or a constant.
    /// `compile_template` decides which variables a template may read.
    pub(super) fn resolve_configured_value(
        &mut self,
        column_id: ColumnId,
        path: &[&str],
        literal: &Literal,
        compile_template: impl FnOnce(&str, &Scaffold) -> Result<Script, String>,
    ) -> Option<ConfiguredValue> {
        let is_temporal = self.scaffold.columns[column_id].ty.kind.is_temporal();
        match literal {
            Literal::Text(text) if text == "now" && is_temporal => Some(ConfiguredValue::Now),
            Literal::Text(text) if text.contains("{{") || text.contains("{%") => {
                let script = compile_template(text, &self.scaffold);
                self.ok_or_report(path, script).map(ConfiguredValue::Template)
            }
            _ => self.convert_literal(column_id, path, literal).map(ConfiguredValue::Value),
        }
    }

    /// Reports rules that do not suit the column, or that no value could meet.
    fn check_rule_settings(&mut self, column_id: ColumnId, name: &str, settings: &ColumnSettings) {
        let path = |key| ["columns", name, key];
        let kind = &self.scaffold.columns[column_id].ty.kind;
        if settings.range.is_some() && !kind.is_temporal() && !kind.is_number() {
            self.report(&path("range"), "`range` is for numbers and dates; for text, use `length`");
        }
        let length = settings.length.clone().unwrap_or_default();
        if matches!((length.min, length.max), (Some(min), Some(max)) if min > max) {
            self.report(&path("length"), "`min` is over `max`");
        }
        if settings.one_of.as_ref().is_some_and(Vec::is_empty) {
            self.report(&path("one_of"), "list at least one value");
        }
        let has_rule = keys_needing_writable_column(settings)
            .any(|key| !["default", "message"].contains(&key));
        if settings.message.is_some() && !has_rule {
            self.report(&path("message"), "`message` needs a rule to go with, such as `pattern`");
        }
    }

    fn build_column_rules(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) -> ColumnRules {
        let path = |key| ["columns", name, key];
        let length = settings.length.clone().unwrap_or_default();
        let range = settings.range.clone().unwrap_or_else(|| self.range_from_attributes(column_id));
        let unique_within = match &settings.unique_within {
            Some(names) => Some(self.resolve_unique_within(&path("unique_within"), names)),
            None if settings.unique == Some(true) => Some(Vec::new()),
            None => None,
        };
        let min = range.min.and_then(|min| self.convert_literal(column_id, &path("range"), &min));
        let max = range.max.and_then(|max| self.convert_literal(column_id, &path("range"), &max));
        let pattern = match &settings.pattern {
            Some(pattern) => self.ok_or_report(&path("pattern"), compile_pattern(pattern)),
            None => None,
        };
        let allowed_literals = settings.one_of.iter().flatten();
        let one_of = allowed_literals
            .filter_map(|literal| self.convert_literal(column_id, &path("one_of"), literal))
            .collect();
        ColumnRules {
            required: settings.required,
            min_length: length.min,
            max_length: length.max,
            min,
            max,
            pattern,
            one_of,
            unique_within,
            message: settings.message.clone(),
        }
    }

    /// Returns the table columns behind the names. A composite foreign key gives all of its parts.
    fn resolve_unique_within(&mut self, path: &[&str], names: &[String]) -> Vec<ColumnId> {
        let column_ids = self.find_columns_or_report(path, names);
        let is_in_table = |&column_id: &ColumnId| {
            let source = &self.scaffold.columns[column_id].source;
            matches!(source, ColumnSource::Stored | ColumnSource::BelongsTo(_))
        };
        if !column_ids.iter().all(is_in_table) {
            self.report(path, "list only columns that are stored in this table");
        }
        column_ids
            .iter()
            .flat_map(|&column_id| self.scaffold.columns[column_id].source_columns.clone())
            .collect()
    }

    /// Returns the range that a number column's `min` and `max` HTML attributes give. It is the
    /// default `range`, so that the server enforces the same limits as a slider or number input.
    fn range_from_attributes(&self, column_id: ColumnId) -> Range {
        let column = &self.scaffold.columns[column_id];
        if !column.ty.kind.is_number() {
            return Range { min: None, max: None };
        }
        let limit = |name| column.field.ui.attributes.get(name).map(|limit| limit.as_str().into());
        Range { min: limit("min"), max: limit("max") }
    }

    /// Converts a value from the settings to the column's type, or reports that it does not fit.
    fn convert_literal(
        &mut self,
        column_id: ColumnId,
        path: &[&str],
        literal: &Literal,
    ) -> Option<Value> {
        let column = &self.scaffold.columns[column_id];
        let value = column.ty.coerce(literal.value(), &Value::Null).map_err(|_| {
            format!("`{}` does not fit the column `{}`", literal.value().text(), column.name)
        });
        self.ok_or_report(path, value)
    }
}

/// Compiles a pattern so that it must match the whole text.
fn compile_pattern(pattern: &str) -> Result<Regex, String> {
    // It is compiled alone first, because `a)|(b` would become valid inside the brackets.
    let anchored = Regex::new(pattern).and_then(|_| Regex::new(&format!(r"\A(?:{pattern})\z")));
    anchored.map_err(|error| {
        let error = error.to_string();
        format!("this pattern is not valid: {}", error.lines().last().unwrap_or_default())
    })
}

/// Iterates over the keys that are set and that apply only to a column which can be written.
fn keys_needing_writable_column(settings: &ColumnSettings) -> impl Iterator<Item = &'static str> {
    let keys = [
        ("default", settings.default.is_some()),
        ("required", settings.required.is_some()),
        ("length", settings.length.is_some()),
        ("range", settings.range.is_some()),
        ("pattern", settings.pattern.is_some()),
        ("one_of", settings.one_of.is_some()),
        ("unique", settings.unique.is_some()),
        ("unique_within", settings.unique_within.is_some()),
        ("message", settings.message.is_some()),
    ];
    keys.into_iter().filter_map(|(key, is_set)| is_set.then_some(key))
}
