//! Drops the settings that a schema change has made invalid, so that the app keeps running.
//!
//! Dropping a setting must never let a user see or do more. So when a rule is no longer valid, what
//! it protected is made read-only, denied or hidden.

use serde_json::Value;

use super::layer::NO_ROWS;
use super::{Action, Grant, ScaffoldSettings, SettingError, Settings};

/// The scaffold settings that only lay out what the user may see anyway, and so are safe to drop.
const LAYOUT_KEYS: [&str; 9] = [
    "list",
    "show",
    "search",
    "form",
    "create",
    "update",
    "layout",
    "record_label",
    "action_after_create",
];

/// The column settings that only affect how it is displayed, and so are safe to drop.
const COLUMN_DISPLAY_KEYS: [&str; 6] =
    ["format", "calculate", "list_ui", "show_ui", "cell_attributes", "inplace_edit"];

/// The scaffold settings that hold named entries. An entry with an error is dropped whole.
const NAMED_ENTRY_KEYS: [&str; 5] = ["scopes", "filters", "views", "nested_links", "associations"];

/// What was done about a setting that is no longer valid.
#[derive(Clone, Debug, PartialEq)]
pub enum Fallback {
    /// The setting was dropped, and nothing else changed.
    Dropped,
    /// The scaffold of this name was made read-only.
    ReadOnly(String),
    /// A role lost all access to a scaffold.
    RoleDenied { scaffold: String, role: String },
    /// The scaffold of this name is hidden from everyone.
    Hidden(String),
}

impl Settings {
    /// Changes the settings to get rid of one error, and returns what it did. `None` means that no
    /// safe change exists.
    pub(crate) fn apply_fallback(
        &mut self,
        error: &SettingError,
        has_table: impl Fn(&str) -> bool,
    ) -> Option<Fallback> {
        let path = Vec::from_iter(error.path.iter().map(String::as_str));
        match path.as_slice() {
            ["scaffolds", name, ..] if !has_table(self.table_name(name)) => {
                self.scaffolds.remove(*name);
                Some(Fallback::Dropped)
            }
            ["scaffolds", name, keys @ ..] => {
                let keys = keys.strip_prefix(&["nested"]).unwrap_or(keys);
                let fallback = self.drop_scaffold_setting(name, keys, &path);
                Some(fallback.unwrap_or_else(|| self.hide_scaffold(name)))
            }
            [
                "defaults",
                "list" | "show" | "search" | "form" | "create" | "update",
                "columns" | "add" | "exclude",
                _,
            ]
            | ["defaults", "list", "sort"]
            | ["defaults", "columns", _] => self.remove_setting(&path, path.len()),
            ["defaults", ..] => Some(self.hide_scaffold(error.scaffold.as_deref()?)),
            // A depth of 3 removes one item, such as a scaffold from a menu group, and never a
            // whole group, dashboard or language.
            ["menu" | "dashboards" | "translations", ..] => self.remove_setting(&path, 3),
            _ => None,
        }
    }

    /// Hides a scaffold and drops its other settings. It also gets a `where` that matches no row,
    /// so that no association can join through it.
    pub(crate) fn hide_scaffold(&mut self, name: &str) -> Fallback {
        let scaffold = self.scaffold(name);
        *scaffold = ScaffoldSettings {
            hidden: Some(true),
            table: scaffold.table.take(),
            r#where: Some(NO_ROWS.into()),
            ..Default::default()
        };
        Fallback::Hidden(name.into())
    }

    /// Returns the name of a scaffold's table.
    fn table_name<'a>(&'a self, name: &'a str) -> &'a str {
        self.scaffolds.get(name).and_then(|scaffold| scaffold.table.as_deref()).unwrap_or(name)
    }

    /// Drops one setting of a scaffold. `None` means that this is not safe, so the caller must hide
    /// the scaffold.
    ///
    /// `path` is the setting's whole path, and `keys` is the end of it that is inside the scaffold.
    fn drop_scaffold_setting(
        &mut self,
        name: &str,
        keys: &[&str],
        path: &[&str],
    ) -> Option<Fallback> {
        let prefix_length = path.len() - keys.len();
        // An entry is two keys down, as in `scopes.open` or `columns.total`.
        let entry_depth = prefix_length + 2;
        let remove_entry =
            |settings: &mut Self| settings.remove_setting(&path[..entry_depth], entry_depth);
        match keys {
            [key, ..] if LAYOUT_KEYS.contains(key) => self.remove_setting(path, prefix_length + 1),
            // Without its conditions, a built-in link would be offered for every record.
            ["action_links", "new" | "edit" | "delete" | "duplicate", ..] => {
                remove_entry(self)?;
                Some(self.make_read_only(name))
            }
            ["action_links", link, ..] => {
                remove_entry(self)?;
                self.hide_default_link(name, link);
                Some(Fallback::Dropped)
            }
            [key, _, ..] if NAMED_ENTRY_KEYS.contains(key) => remove_entry(self),
            // Such an expression may be there to mask the real value, which dropping it would
            // reveal.
            ["columns", _, "list_value" | "show_value" | "form_value", ..] => None,
            ["columns", _] | ["columns", _, "sql" | "value", ..] => remove_entry(self),
            ["columns", _, key, ..] if COLUMN_DISPLAY_KEYS.contains(key) => {
                self.remove_setting(path, prefix_length + 3)
            }
            // Any other column setting may restrict writes, as `validate` and `only_if` do. Once it
            // is dropped, writes must stop.
            ["columns" | "validate" | "only_if", ..] => {
                self.remove_setting(path, prefix_length + 1)?;
                Some(self.make_read_only(name))
            }
            ["access", role, ..] => {
                *self.scaffold(name).grant(role) =
                    Grant { can: Some(Vec::new()), ..Grant::default() };
                Some(Fallback::RoleDenied { scaffold: name.into(), role: (*role).into() })
            }
            _ => None,
        }
    }

    /// Takes away a scaffold's actions that write, and all of its action links.
    fn make_read_only(&mut self, name: &str) -> Fallback {
        let default_actions = self.defaults.actions.clone().unwrap_or(Action::ALL.into());
        let default_nested_actions = self.defaults.nested.actions.clone();
        let scaffold = self.scaffold(name);
        let write_actions = [Action::Create, Action::Update, Action::Delete, Action::Import];
        scaffold.actions.get_or_insert(default_actions);
        scaffold.nested.actions = scaffold.nested.actions.take().or(default_nested_actions);
        for actions in [&mut scaffold.actions, &mut scaffold.nested.actions].into_iter().flatten() {
            actions.retain(|action| !write_actions.contains(action));
        }
        for link in std::mem::take(&mut scaffold.action_links).keys() {
            self.hide_default_link(name, link);
        }
        Fallback::ReadOnly(name.into())
    }

    /// Hides the link of this name that a scaffold would inherit from `defaults`. Otherwise it
    /// would take the place of the dropped link, without the scaffold's conditions.
    fn hide_default_link(&mut self, name: &str, link: &str) {
        if self.defaults.action_links.contains_key(link) {
            self.scaffold(name).action_link(link).hidden = Some(true);
        }
    }

    /// Follows `path` as far as the settings go, and removes the setting that it reaches. That must
    /// be at least `min_depth` steps down, so that a missing setting does not cost its whole
    /// section. Returns `None` if the settings stay the same.
    fn remove_setting(&mut self, path: &[&str], min_depth: usize) -> Option<Fallback> {
        let mut json = serde_json::to_value(&*self).ok()?;
        if !remove_deepest(&mut json, path, min_depth) {
            return None;
        }
        let remaining = Self { source: self.source.clone(), ..serde_json::from_value(json).ok()? };
        // A removed key comes back with its default value, which may be the value that it had.
        let has_changed = remaining != *self;
        *self = remaining;
        has_changed.then_some(Fallback::Dropped)
    }
}

/// Does the work of [`Settings::remove_setting`] on JSON. Returns whether it removed anything.
fn remove_deepest(value: &mut Value, path: &[&str], min_depth: usize) -> bool {
    let Some((&step, rest)) = path.split_first() else {
        return false;
    };
    let may_remove_here = min_depth <= 1;
    let remove_below = |child: &mut Value| remove_deepest(child, rest, min_depth.saturating_sub(1));
    match value {
        Value::Object(entries) => {
            let Some(child) = entries.get_mut(step).filter(|child| !child.is_null()) else {
                return false;
            };
            if remove_below(child) {
                return true;
            }
            if may_remove_here {
                entries.remove(step);
            }
            may_remove_here
        }
        Value::Array(items) => {
            let Some(index) = items.iter().position(|item| item_matches(item, step)) else {
                return false;
            };
            if remove_below(&mut items[index]) {
                return true;
            }
            if may_remove_here {
                items.remove(index);
            }
            may_remove_here
        }
        Value::Null | Value::Bool(_) | Value::Number(_) | Value::String(_) => false,
    }
}

/// Whether a list's item is this text, or is a TOML table with this text among its values.
fn item_matches(item: &Value, text: &str) -> bool {
    item == text || item.as_object().is_some_and(|table| table.values().any(|value| value == text))
}
