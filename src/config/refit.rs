//! Gives up the settings that a changed schema no longer fits.
//!
//! Leaving a rule out would widen what it guarded, so that is closed instead.

use serde_json::Value;

use super::{Action, Grant, ScaffoldSettings, SettingError, Settings};

/// A scaffold's keys that only arrange what may be seen anyway.
const ARRANGING: [&str; 9] = [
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
/// The same among a column's keys.
const SHOWING: [&str; 6] =
    ["format", "calculate", "list_ui", "show_ui", "cell_attributes", "inplace_edit"];
/// A scaffold's keys whose named entries are each of use only whole.
const NAMED: [&str; 5] = ["scopes", "filters", "views", "nested_links", "associations"];

const NO_ROWS: &str = "1 = 0";

/// What was done about a mistake. Each names its scaffold.
#[derive(Clone, Debug, PartialEq)]
pub enum Fallback {
    LeftOut,
    ReadOnly(String),
    /// With the role that has lost it.
    Denied(String, String),
    Withheld(String),
}

impl Settings {
    /// None where nothing safe can be done.
    pub(crate) fn give_up(
        &mut self,
        mistake: &SettingError,
        has_table: impl Fn(&str) -> bool,
    ) -> Option<Fallback> {
        let path = Vec::from_iter(mistake.path.iter().map(String::as_str));
        match path.as_slice() {
            ["scaffolds", name, ..] if self.is_without_table(name, has_table) => {
                self.scaffolds.remove(*name);
                Some(Fallback::LeftOut)
            }
            // A hidden table need not fit the defaults, but it must once it has a `where` of its own.
            ["scaffolds", name, "where"]
                if self.scaffold(name).r#where.as_deref() == Some(NO_ROWS) =>
            {
                self.scaffold(name).r#where = None;
                Some(Fallback::Withheld((*name).into()))
            }
            ["scaffolds", name, rest @ ..] => {
                let remedy =
                    self.give_up_own(name, rest.strip_prefix(&["nested"]).unwrap_or(rest), &path);
                Some(remedy.unwrap_or_else(|| self.withhold(name)))
            }
            [
                "defaults",
                "list" | "show" | "search" | "form" | "create" | "update",
                "columns" | "add" | "exclude",
                _,
            ]
            | ["defaults", "list", "sort"]
            | ["defaults", "columns", _] => self.remove(&path, path.len()),
            ["defaults", ..] => Some(self.withhold(mistake.scaffold.as_deref()?)),
            ["menu" | "dashboards" | "translations", ..] => self.remove(&path, 3),
            _ => None,
        }
    }

    /// Nothing of it is served, nor joined through.
    pub(crate) fn withhold(&mut self, name: &str) -> Fallback {
        let own = self.scaffold(name);
        let (table, r#where) = (own.table.take(), Some(NO_ROWS.into()));
        *own = ScaffoldSettings { hidden: Some(true), table, r#where, ..Default::default() };
        Fallback::Withheld(name.into())
    }

    fn is_without_table(&self, name: &str, has_table: impl Fn(&str) -> bool) -> bool {
        !has_table(self.scaffolds.get(name).and_then(|own| own.table.as_deref()).unwrap_or(name))
    }

    /// `keys` are the end of `path`, from the scaffold's own keys on.
    fn give_up_own(&mut self, name: &str, keys: &[&str], path: &[&str]) -> Option<Fallback> {
        let start = path.len() - keys.len();
        let remove_entry = |settings: &mut Self| settings.remove(&path[..start + 2], start + 2);
        match keys {
            [key, ..] if ARRANGING.contains(key) => self.remove(path, start + 1),
            // Without its conditions, such a link would be open for every record.
            ["action_links", "new" | "edit" | "delete" | "duplicate", ..] => {
                remove_entry(self)?;
                Some(self.freeze(name))
            }
            ["action_links", link, ..] => {
                remove_entry(self)?;
                self.hide_default_link(name, link);
                Some(Fallback::LeftOut)
            }
            [key, _, ..] if NAMED.contains(key) => remove_entry(self),
            // It may be what masks the value.
            ["columns", _, "list_value" | "show_value" | "form_value", ..] => None,
            ["columns", _] | ["columns", _, "sql" | "value", ..] => remove_entry(self),
            ["columns", _, key, ..] if SHOWING.contains(key) => self.remove(path, start + 3),
            ["columns" | "validate" | "only_if", ..] => {
                self.remove(path, start + 1)?;
                Some(self.freeze(name))
            }
            ["access", role, ..] => {
                *self.scaffold(name).grant(role) =
                    Grant { can: Some(Vec::new()), ..Grant::default() };
                Some(Fallback::Denied(name.into(), (*role).into()))
            }
            _ => None,
        }
    }

    fn freeze(&mut self, name: &str) -> Fallback {
        let usual = self.defaults.actions.clone().unwrap_or(Action::ALL.into());
        let usual_nested = self.defaults.nested.actions.clone();
        let own = self.scaffold(name);
        let writes = [Action::Create, Action::Update, Action::Delete, Action::Import];
        own.actions.get_or_insert(usual);
        own.nested.actions = own.nested.actions.take().or(usual_nested);
        for actions in [&mut own.actions, &mut own.nested.actions].into_iter().flatten() {
            actions.retain(|action| !writes.contains(action));
        }
        for link in std::mem::take(&mut own.action_links).keys() {
            self.hide_default_link(name, link);
        }
        Fallback::ReadOnly(name.into())
    }

    /// Otherwise the defaults' link of that name would be back, without the scaffold's conditions.
    fn hide_default_link(&mut self, name: &str, link: &str) {
        if self.defaults.action_links.contains_key(link) {
            self.scaffold(name).action_link(link).hidden = Some(true);
        }
    }

    /// Removes the deepest thing on `path`, unless that is fewer than `least` steps down.
    fn remove(&mut self, path: &[&str], least: usize) -> Option<Fallback> {
        let mut json = serde_json::to_value(&*self).ok()?;
        remove(&mut json, path, least)?;
        let rest = Self { source: self.source.clone(), ..serde_json::from_value(json).ok()? };
        // What is removed may only have come back as its default.
        (std::mem::replace(self, rest) != *self).then_some(Fallback::LeftOut)
    }
}

fn remove(value: &mut Value, path: &[&str], least: usize) -> Option<()> {
    let (step, rest) = path.split_first()?;
    let deeper = |inner: &mut Value| remove(inner, rest, least.saturating_sub(1));
    match value {
        Value::Object(entries) => {
            let inner = entries.get_mut(*step).filter(|inner| !inner.is_null())?;
            deeper(inner).or_else(|| (least <= 1).then(|| drop(entries.remove(*step))))
        }
        Value::Array(items) => {
            let is_it = |item: &Value| {
                item == step
                    || item.as_object().is_some_and(|own| own.values().any(|value| value == step))
            };
            let at = items.iter().position(is_it)?;
            deeper(&mut items[at]).or_else(|| (least <= 1).then(|| drop(items.remove(at))))
        }
        _ => None,
    }
}
