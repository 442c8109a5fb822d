//! Resolves defaults and validations.

use regex::Regex;

use super::Resolver;
use crate::config::{ColumnSettings, Literal, Range};
use crate::scaffold::{
    Column, ColumnRules, ColumnSource, DefaultValue, FieldKind, Scaffold, Script, Validation,
};
use crate::value::Value;

impl Resolver<'_> {
    pub(super) fn rules(&mut self) {
        for (name, settings) in &self.settings.columns {
            let Some(at) = self.scaffold.find_column(name) else {
                continue;
            };
            let column = &self.scaffold.columns[at];
            let is_plain =
                at < self.plan.table.columns.len() && self.plan.table.columns[at].is_writable();
            let is_composite = !is_plain && column.editable;
            let is_linked = matches!(column.field.shape, FieldKind::Links | FieldKind::Rows);
            let fits = |key: &str| is_plain || ((is_composite || is_linked) && key == "required");
            if let Some(key) = value_keys(settings).find(|key| !fits(key)) {
                self.mistake(
                    &["columns", name, key],
                    format!("`{key}` needs one column that can be written"),
                );
                continue;
            }
            self.scaffold.columns[at].default = settings.default.as_ref().and_then(|default| {
                self.preset(at, &["columns", name, "default"], default, |text, _| {
                    Script::template(text, &[])
                })
            });
            let rules = self.column_rules(at, name, settings);
            let ty = &self.scaffold.columns[at].ty;
            if rules.min.as_ref().is_some_and(|min| rules.range(min, ty).is_some()) {
                self.mistake(&["columns", name, "range"], "`min` is over `max`");
            }
            self.scaffold.columns[at].field.ui.required = is_linked && rules.required == Some(true);
            self.scaffold.columns[at].rules = rules;
        }
        for check in &self.settings.validate {
            let path = ["validate", check.check.as_str()];
            let column = check.column.as_ref().and_then(|name| self.column(&path, name));
            if let Some(script) =
                self.noted(&path, Script::expression(&check.check, self.table_columns()))
            {
                self.scaffold.validations.push(Validation {
                    script,
                    message: check.message.clone(),
                    column,
                });
            }
        }
    }

    /// A record that is not saved yet has no values for its SQL columns.
    fn table_columns(&self) -> &[Column] {
        &self.scaffold.columns[..self.plan.table.columns.len()]
    }

    /// `compile` is for a template, and decides what that may read.
    pub(super) fn preset(
        &mut self,
        at: usize,
        path: &[&str],
        literal: &Literal,
        compile: impl FnOnce(&str, &Scaffold) -> Result<Script, String>,
    ) -> Option<DefaultValue> {
        match literal {
            Literal::Text(text) if text == "now" && self.is_temporal(at) => Some(DefaultValue::Now),
            Literal::Text(text) if text.contains("{{") || text.contains("{%") => {
                self.noted(path, compile(text, &self.scaffold)).map(DefaultValue::Template)
            }
            _ => self.fitting(at, path, literal).map(DefaultValue::Value),
        }
    }

    fn column_rules(&mut self, at: usize, name: &str, settings: &ColumnSettings) -> ColumnRules {
        let path = |key| ["columns", name, key];
        let (length, range) = (
            settings.length.clone().unwrap_or_default(),
            settings.range.clone().unwrap_or_else(|| self.control_range(at)),
        );
        if settings.range.is_some()
            && !self.is_temporal(at)
            && !self.scaffold.columns[at].ty.kind.is_number()
        {
            self.mistake(
                &path("range"),
                "`range` is for numbers and dates; for text, use `length`",
            );
        }
        if length.min.zip(length.max).is_some_and(|(min, max)| min > max) {
            self.mistake(&path("length"), "`min` is over `max`");
        }
        if settings.one_of.as_ref().is_some_and(Vec::is_empty) {
            self.mistake(&path("one_of"), "list at least one value");
        }
        if settings.message.is_some()
            && value_keys(settings).all(|key| ["default", "message"].contains(&key))
        {
            self.mistake(&path("message"), "`message` needs a rule to go with, such as `pattern`");
        }
        let pattern = settings.pattern.as_ref().map(|pattern| {
            // Alone first: `a)|(b` is valid only once it is in brackets.
            let whole =
                Regex::new(pattern).and_then(|_| Regex::new(&format!(r"\A(?:{pattern})\z")));
            whole.map_err(|error| {
                format!(
                    "this pattern is not valid: {}",
                    error.to_string().lines().last().unwrap_or_default()
                )
            })
        });
        let within = settings
            .unique_within
            .as_ref()
            .map(|names| self.columns_named(&path("unique_within"), names));
        let is_unsaved = |&other: &usize| {
            !matches!(
                self.scaffold.columns[other].source,
                ColumnSource::Stored | ColumnSource::BelongsTo(_)
            )
        };
        if within.iter().flatten().any(is_unsaved) {
            self.mistake(&path("unique_within"), "list only columns that are stored in this table");
        }
        let within = within.map(|columns| {
            columns
                .iter()
                .flat_map(|&c| self.scaffold.columns[c].stored.clone())
                .collect::<Vec<_>>()
        });
        ColumnRules {
            required: settings.required,
            min_length: length.min,
            max_length: length.max,
            min: range.min.and_then(|min| self.fitting(at, &path("range"), &min)),
            max: range.max.and_then(|max| self.fitting(at, &path("range"), &max)),
            pattern: pattern.and_then(|pattern| self.noted(&path("pattern"), pattern)),
            one_of: settings
                .one_of
                .iter()
                .flatten()
                .filter_map(|v| self.fitting(at, &path("one_of"), v))
                .collect(),
            unique_within: within.or((settings.unique == Some(true)).then(Vec::new)),
            message: settings.message.clone(),
        }
    }

    /// The ends of a slider or a number box, which the text beside it must keep to as well.
    fn control_range(&self, at: usize) -> Range {
        let column = &self.scaffold.columns[at];
        let attributes = Some(&column.field.ui.attributes).filter(|_| column.ty.kind.is_number());
        let end = |name| attributes?.get(name).map(|end| end.as_str().into());
        Range { min: end("min"), max: end("max") }
    }

    /// A value from the settings, as the column would store it.
    fn fitting(&mut self, at: usize, path: &[&str], literal: &Literal) -> Option<Value> {
        let column = &self.scaffold.columns[at];
        let value = column.ty.admit(literal.value(), &Value::Null);
        let value = value.map_err(|_| {
            format!("`{}` does not fit the column `{}`", literal.value().text(), column.name)
        });
        self.noted(path, value)
    }

    fn is_temporal(&self, at: usize) -> bool {
        self.scaffold.columns[at].ty.kind.is_temporal()
    }
}

/// The keys that are set and that are about writing a value.
fn value_keys(settings: &ColumnSettings) -> impl Iterator<Item = &'static str> {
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
