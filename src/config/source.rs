//! Keeps the TOML text that settings were read from, to find the line of an error in it.

use std::fmt;

use toml::de::{DeTable, DeValue};

use super::SettingError;

/// The TOML text that settings were read from.
#[derive(Clone, PartialEq)]
pub(super) struct SettingsFile {
    /// What error messages call the file. It is `settings` for text that came from no file.
    pub name: String,
    pub text: String,
    /// Why a `${NAME}` in the `database` setting could not be expanded. It is reported only to a
    /// command that needs that setting.
    pub database_error: Option<SettingError>,
}

impl SettingsFile {
    pub fn new(name: String, text: String) -> Self {
        Self { name, text, database_error: None }
    }

    /// Returns the number, from 1, of the line that holds a byte offset.
    pub fn line_at(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
    }

    /// Returns the number of the line that has the setting at `path`. `None` means that it is not in
    /// the file, because Rust code set it.
    pub fn line_of(&self, path: &[String]) -> Option<usize> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let mut value = &root;
        let mut offset = 0;
        for step in path {
            if let Some(table) = value.as_table() {
                let (key, child) = table.iter().find(|(key, _)| key.get_ref() == step)?;
                offset = key.span().start;
                value = child.get_ref();
            } else if let Some(items) = value.as_array() {
                let item = items.iter().find(|item| item_matches(item.get_ref(), step))?;
                offset = item.span().start;
                value = item.get_ref();
            } else {
                // This is a string that is shorthand for a TOML table, so the file does not have
                // the rest of the path.
                break;
            }
        }
        Some(self.line_at(offset))
    }
}

/// Leaves out the text, which may hold a password.
impl fmt::Debug for SettingsFile {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}

/// Whether a list's item is this text, or is a TOML table with this text among its values.
fn item_matches(item: &DeValue, text: &str) -> bool {
    match item {
        DeValue::Table(table) => table.values().any(|value| value.get_ref().as_str() == Some(text)),
        _ => item.as_str() == Some(text),
    }
}
