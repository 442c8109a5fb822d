//! The text that stands for a value in a form, and what a browser does to it on the way back.

use super::{ColumnType, TypeKind, Value, ZoneKind, array, number, temporal};

impl ColumnType {
    pub fn form_text(&self, value: &Value) -> String {
        if let Some(text) = self.in_notation(value) {
            return text;
        }
        let text = value.text();
        match &self.kind {
            TypeKind::Array(_) => match array::items(&text) {
                Some(items) => {
                    let lines = items.iter().map(|item| array::line(item.as_deref()));
                    lines.collect::<Vec<_>>().join("\n")
                }
                None => text.into(),
            },
            TypeKind::DateTime { zone: ZoneKind::Utc, .. } => {
                text.strip_suffix(temporal::UTC_SUFFIX).unwrap_or(&text).into()
            }
            // An HTML parser makes the same swap.
            _ => text.replace('\0', "\u{FFFD}"),
        }
    }

    /// A binary value as people write it. None where that is in hexadecimal.
    pub fn in_notation(&self, value: &Value) -> Option<String> {
        self.notation.as_ref()?.write(value)
    }

    /// The text of a field that was posted once for each ticked box, or else just once.
    pub fn join_posted(&self, values: &[String]) -> String {
        let ticked = || values.iter().map(String::as_str).filter(|value| !value.is_empty());
        match self.kind {
            TypeKind::Set(_) => ticked().collect::<Vec<_>>().join(","),
            TypeKind::Array(_) => ticked().collect::<Vec<_>>().join("\n"),
            // A ticked checkbox follows the hidden input that stands for an unticked one.
            _ => values.last().cloned().unwrap_or_default(),
        }
    }

    /// Whether two texts are one number, as `9.5` and `9.50` are.
    pub fn is_same_number(&self, one: &str, other: &str) -> bool {
        let read = |text: &str| number::exact(text.trim()).ok();
        self.kind.is_number() && read(one).is_some_and(|one| Some(one) == read(other))
    }

    /// Undoes the respelling by browsers, so that an untouched field compares equal.
    pub fn comparable(&self, text: &str) -> String {
        let instant = self.in_utc(text).map(|utc| utc.to_string());
        instant
            .or_else(|| temporal::picker_text(text, &self.kind))
            .unwrap_or_else(|| unix_line_ends(text))
    }
}

/// Gives edited text the line ends that the old text had. Browsers send their own.
pub fn match_line_ends(text: &str, old: &str) -> String {
    let text = unix_line_ends(text);
    let windows_ends = old.matches("\r\n").count();
    if windows_ends * 2 > old.matches('\n').count() { text.replace('\n', "\r\n") } else { text }
}

pub fn unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
