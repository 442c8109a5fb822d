//! Splits and joins the text of a column that holds several values: an array, a set, a JSON array
//! or delimited text.

use serde_json::{Value as Json, json};

use super::{Column, FieldKind};
use crate::value::{TypeKind, array};

impl Column {
    /// Splits a field's text into its items.
    ///
    /// Returns `None` if joining the items could not restore the value, as when an array holds a
    /// NULL or the JSON is not a flat list.
    pub fn split_items(&self, text: &str) -> Option<Vec<String>> {
        if text.is_empty() {
            return Some(Vec::new());
        }
        if self.field.kind == FieldKind::File || self.ty.kind.is_binary() {
            return Some(vec![text.into()]);
        }
        if matches!(self.ty.kind, TypeKind::Array(_)) {
            // An array stays in the database's literal form when it cannot be written as lines.
            if array::is_literal(text) {
                return None;
            }
            return array::parse_lines(text).ok()?.into_iter().collect();
        }
        match &self.field.delimiter {
            Some(delimiter) => Some(split_delimited(text, delimiter).collect()),
            None => self.split_json_array(text),
        }
    }

    /// Joins items into a field's text. No items give an empty text.
    pub fn join_items(&self, items: &[String]) -> String {
        if items.is_empty() || self.field.kind == FieldKind::File {
            return items.concat();
        }
        if matches!(self.ty.kind, TypeKind::Array(_)) {
            return Vec::from_iter(items.iter().map(|item| array::format_item(Some(item))))
                .join("\n");
        }
        match &self.field.delimiter {
            Some(delimiter) => items.join(delimiter),
            None => self.join_json_array(items),
        }
    }

    fn split_json_array(&self, text: &str) -> Option<Vec<String>> {
        let item_text = |item: Json| match item {
            Json::String(text) if !self.field.has_numeric_items && !text.is_empty() => Some(text),
            Json::Number(number) if self.field.has_numeric_items => {
                Some(number.as_i64()?.to_string())
            }
            _ => None,
        };
        serde_json::from_str::<Vec<Json>>(text).ok()?.into_iter().map(item_text).collect()
    }

    fn join_json_array(&self, items: &[String]) -> String {
        let to_json = |item: &String| match item.parse::<i64>() {
            Ok(number) if self.field.has_numeric_items => Json::from(number),
            _ => json!(item),
        };
        Json::from_iter(items.iter().map(to_json)).to_string()
    }
}

/// Splits delimited text into trimmed items, and skips the empty ones.
///
/// The spaces in a delimiter such as `, ` are only cosmetic, so text without them splits too.
pub fn split_delimited<'a>(text: &'a str, delimiter: &'a str) -> impl Iterator<Item = String> + 'a {
    let trimmed = delimiter.trim();
    let separator = if trimmed.is_empty() { delimiter } else { trimmed };
    text.split(separator).map(str::trim).filter(|item| !item.is_empty()).map(String::from)
}
