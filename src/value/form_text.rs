//! Converts values to the text of form fields, and allows for how browsers alter that text.

use super::{ColumnType, TypeKind, Value, ZoneKind, array, number, temporal};

impl ColumnType {
    /// Returns the text that a form's field shows for a value.
    pub fn form_text(&self, value: &Value) -> String {
        if let Some(text) = self.geometry_or_vector_text(value) {
            return text;
        }
        let text = value.text();
        match &self.kind {
            TypeKind::Array(_) => match array::parse_literal(&text) {
                Some(items) => {
                    let lines = items.iter().map(|item| array::format_item(item.as_deref()));
                    lines.collect::<Vec<_>>().join("\n")
                }
                None => text.into(),
            },
            TypeKind::DateTime { zone: ZoneKind::Utc, .. } => {
                text.strip_suffix(temporal::UTC_SUFFIX).unwrap_or(&text).into()
            }
            // A browser would replace NUL in the same way.
            _ => text.replace('\0', "\u{FFFD}"),
        }
    }

    /// Returns a geometry or a vector as text. Returns `None` for any other value.
    pub fn geometry_or_vector_text(&self, value: &Value) -> Option<String> {
        self.notation.as_ref()?.format(value)
    }

    /// Combines the values posted under one field's name. A set or an array has one for each ticked
    /// box. For any other type, the last one counts.
    pub fn join_posted(&self, values: &[String]) -> String {
        let ticked = || values.iter().map(String::as_str).filter(|value| !value.is_empty());
        match self.kind {
            TypeKind::Set(_) => ticked().collect::<Vec<_>>().join(","),
            TypeKind::Array(_) => ticked().collect::<Vec<_>>().join("\n"),
            // A ticked checkbox follows the hidden input that stands for an unticked one.
            _ => values.last().cloned().unwrap_or_default(),
        }
    }

    /// Returns whether this is a number column and two texts are equal as numbers, as `9.5` and
    /// `9.50` are.
    pub fn is_same_number(&self, one: &str, other: &str) -> bool {
        let parse = |text: &str| number::parse_exact(text.trim()).ok();
        self.kind.is_number() && parse(one).is_some_and(|one| Some(one) == parse(other))
    }

    /// Normalizes what browsers rewrite (dates, times and line ends), so that an untouched field
    /// compares equal to its original text.
    pub fn normalize_form_text(&self, text: &str) -> String {
        let instant = self.to_utc(text).map(|utc| utc.to_string());
        instant
            .or_else(|| temporal::picker_text(text, &self.kind))
            .unwrap_or_else(|| unix_line_ends(text))
    }
}

/// Converts edited text to the line ends that most of `old` has, since browsers always send CRLF.
pub fn match_line_ends(text: &str, old: &str) -> String {
    let text = unix_line_ends(text);
    let crlf_count = old.matches("\r\n").count();
    if crlf_count * 2 > old.matches('\n').count() { text.replace('\n', "\r\n") } else { text }
}

/// Converts every CRLF and lone CR to LF.
pub fn unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
