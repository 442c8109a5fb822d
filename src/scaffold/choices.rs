//! Builds the fixed lists of choices for selects, radios and checkboxes.

use super::Column;
use crate::config::{Choice, Literal, OptionEntry, Options};
use crate::value::TypeKind;

impl Column {
    /// Returns the column's fixed choices, or `None` if it has none.
    ///
    /// They come from the `options` setting, the `one_of` rule or an enum or set type, in that
    /// order. If both settings are given, only the options that the rule allows remain.
    pub fn fixed_choices(&self) -> Option<Vec<Choice>> {
        let has_rule = !self.rules.one_of.is_empty();
        if let Some(options) = &self.field.ui.options {
            let allowed = self.choices_from_rule();
            let is_allowed = |option: &&Choice| {
                !has_rule || allowed.iter().any(|choice| choice.value == option.value)
            };
            return Some(options.iter().filter(is_allowed).cloned().collect());
        }
        if has_rule { Some(self.choices_from_rule()) } else { self.choices_from_type() }
    }

    fn choices_from_rule(&self) -> Vec<Choice> {
        let values = self.rules.one_of.iter();
        values.map(|value| Choice::new(self.ty.form_text(value), value.text())).collect()
    }

    fn choices_from_type(&self) -> Option<Vec<Choice>> {
        // A set or an array is edited as text, unless the settings give it a `form_ui`.
        let has_form_ui = self.field.ui.form_ui.is_some();
        match &self.ty.kind {
            TypeKind::Enum(names) => Some(Choice::from_names(names)),
            TypeKind::Set(names) if has_form_ui => Some(Choice::from_names(names)),
            TypeKind::Array(item_type) if has_form_ui => match &item_type.kind {
                TypeKind::Enum(names) => Some(Choice::from_names(names)),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Converts an `options` setting into choices. A list keeps its order, and a map from values to
/// labels is sorted by label.
pub(super) fn from_options(options: &Options) -> Vec<Choice> {
    match options {
        Options::List(entries) => entries.iter().map(from_option_entry).collect(),
        Options::Labels(labels) => {
            sorted_by_label(labels.iter().map(|(value, label)| Choice::new(value, label)))
        }
    }
}

fn from_option_entry(entry: &OptionEntry) -> Choice {
    let value = option_value(entry).value().text().into_owned();
    match entry {
        OptionEntry::Plain(_) => Choice { label: value.clone(), value, group: None },
        OptionEntry::Described { label, group, .. } => Choice {
            label: label.clone().unwrap_or_else(|| value.clone()),
            value,
            group: group.clone(),
        },
    }
}

/// Returns whether the options are a list whose values are all written as integers.
pub(super) fn are_all_integers(options: &Options) -> bool {
    match options {
        Options::List(entries) => {
            entries.iter().all(|entry| matches!(option_value(entry), Literal::Integer(_)))
        }
        Options::Labels(_) => false,
    }
}

fn option_value(entry: &OptionEntry) -> &Literal {
    let (OptionEntry::Plain(value) | OptionEntry::Described { value, .. }) = entry;
    value
}

/// Returns a choice for each ISO 3166 country, with its two-letter code as the value.
pub(super) fn countries() -> Vec<Choice> {
    let countries = rust_iso3166::ALL.iter();
    sorted_by_label(countries.map(|country| Choice::new(country.alpha2, country.name)))
}

fn sorted_by_label(choices: impl Iterator<Item = Choice>) -> Vec<Choice> {
    let mut choices = Vec::from_iter(choices);
    choices.sort_by(|a, b| a.label.cmp(&b.label));
    choices
}
