//! A column's options, and several values in one: an array, a set, JSON or delimited text.

use serde_json::{Value as Json, json};

use super::{Column, FieldKind};
use crate::config::Choice;
use crate::value::{TypeKind, array};

impl Column {
    /// From the settings, a rule or the column's type.
    pub fn options(&self) -> Option<Vec<Choice>> {
        let one_of = &self.rules.one_of;
        let allowed = || {
            Vec::from_iter(
                one_of.iter().map(|value| Choice::new(self.ty.form_text(value), value.text())),
            )
        };
        match (&self.field.ui.options, &self.ty.kind) {
            (Some(options), _) => Some(
                options
                    .iter()
                    .filter(|own| {
                        one_of.is_empty() || allowed().iter().any(|a| a.value == own.value)
                    })
                    .cloned()
                    .collect(),
            ),
            _ if !one_of.is_empty() => Some(allowed()),
            (_, TypeKind::Enum(names)) => Some(Choice::plain(names)),
            (_, TypeKind::Set(names)) if self.field.ui.form_ui.is_some() => {
                Some(Choice::plain(names))
            }
            (_, TypeKind::Array(item)) if self.field.ui.form_ui.is_some() => match &item.kind {
                TypeKind::Enum(names) => Some(Choice::plain(names)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The values in a field's text. None where it holds something that a list could not put back.
    pub fn items(&self, text: &str) -> Option<Vec<String>> {
        match (&self.ty.kind, &self.field.delimiter) {
            _ if text.is_empty() => Some(Vec::new()),
            _ if self.field.shape == FieldKind::File || self.ty.kind.is_binary() => {
                Some(vec![text.into()])
            }
            (TypeKind::Array(_), _) if array::is_literal(text) => None,
            (TypeKind::Array(_), _) => array::from_lines(text).ok()?.into_iter().collect(),
            (_, Some(delimiter)) => Some(split(text, delimiter).collect()),
            (_, None) => {
                let item = |item: Json| match item {
                    Json::String(text) if !self.field.has_numbers && !text.is_empty() => Some(text),
                    Json::Number(number) if self.field.has_numbers => {
                        Some(number.as_i64()?.to_string())
                    }
                    _ => None,
                };
                serde_json::from_str::<Vec<Json>>(text).ok()?.into_iter().map(item).collect()
            }
        }
    }

    /// The field's text for these values. It is empty for none.
    pub fn join(&self, items: &[String]) -> String {
        match (&self.ty.kind, &self.field.delimiter) {
            _ if items.is_empty() || self.field.shape == FieldKind::File => items.concat(),
            (TypeKind::Array(_), _) => {
                Vec::from_iter(items.iter().map(|item| array::line(Some(item)))).join("\n")
            }
            (_, Some(delimiter)) => items.join(delimiter),
            (_, None) => {
                let number =
                    |item: &String| item.parse::<i64>().ok().filter(|_| self.field.has_numbers);
                Json::from_iter(
                    items.iter().map(|item| number(item).map_or(json!(item), Json::from)),
                )
                .to_string()
            }
        }
    }
}

/// The spaces in a delimiter such as `, ` are for looks, so text without them splits too.
pub fn split<'a>(text: &'a str, delimiter: &'a str) -> impl Iterator<Item = String> + 'a {
    let mark = Some(delimiter.trim()).filter(|mark| !mark.is_empty()).unwrap_or(delimiter);
    text.split(mark).map(str::trim).filter(|item| !item.is_empty()).map(String::from)
}
