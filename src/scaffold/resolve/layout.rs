//! Resolves a form's layout, and what happens around a save.

use super::Resolver;
use crate::config::{self, Action, Next};
use crate::scaffold::LayoutItem;
use crate::scaffold::form::FormConfig;

const MAX_ACROSS: u8 = 4;

impl Resolver<'_> {
    pub(super) fn forms(&mut self) {
        let settings = self.settings;
        let needed = match settings.action_after_create {
            Some(Next::Show) => Action::Show,
            Some(Next::Edit) => Action::Update,
            _ => Action::Create,
        };
        if settings.action_after_create.is_some() && !self.scaffold.offers(needed) {
            self.mistake(&["action_after_create"], "`actions` leaves that action out");
        }
        self.scaffold.forms = FormConfig {
            layout: self.parts(settings.layout.as_deref().unwrap_or_default(), &mut Vec::new()),
            is_persistent: settings.persistent == Some(true),
            after_create: settings.action_after_create,
            always_shows_create: settings.list.always_show_create == Some(true),
            duplicates: settings.duplicate == Some(true),
            is_aside: false,
        };
    }

    fn parts(&mut self, parts: &[config::Part], placed: &mut Vec<usize>) -> Vec<LayoutItem> {
        let resolved = parts.iter().filter_map(|part| match part {
            config::Part::Field(name) => self.field(name, placed),
            config::Part::Row(names) => Some(LayoutItem::Row(
                names.iter().filter_map(|name| self.field(name, placed)).collect(),
            )),
            config::Part::Group(group) => Some(self.group(group, placed)),
        });
        resolved.collect()
    }

    fn field(&mut self, name: &str, placed: &mut Vec<usize>) -> Option<LayoutItem> {
        let at = self.column(&["layout"], name)?;
        if placed.contains(&at) {
            self.mistake(&["layout"], format!("`{name}` is in the layout twice"));
        } else if !self.scaffold.create.contains(&at)
            && !self.scaffold.update.contains(&at)
            && self.is_plain_layout()
        {
            self.mistake(&["layout"], format!("`{name}` is in neither form: put it in `form.add`"));
        }
        placed.push(at);
        Some(LayoutItem::Field(at))
    }

    /// The defaults and the nested settings may each leave out a field that a layout places.
    fn is_plain_layout(&self) -> bool {
        !self.is_from_defaults(&["layout"])
            && self.settings.nested == config::NestedSettings::default()
    }

    fn group(&mut self, group: &config::Group, placed: &mut Vec<usize>) -> LayoutItem {
        if group.across.is_some_and(|across| !(1..=MAX_ACROSS).contains(&across)) {
            self.mistake(&["layout"], format!("`across` must be from 1 to {MAX_ACROSS}"));
        }
        if (group.collapsed && group.label.is_none())
            || group.tabs.iter().any(|tab| tab.label.is_none() || tab.collapsed)
        {
            self.mistake(
                &["layout"],
                "a tab or a collapsed group needs a `label`, and a tab cannot be collapsed",
            );
        }
        let mut parts = self.parts(&group.layout, placed);
        if !group.tabs.is_empty() {
            parts.push(LayoutItem::Tabs(
                group.tabs.iter().map(|tab| self.group(tab, placed)).collect(),
            ));
        }
        LayoutItem::Group {
            label: group.label.clone(),
            is_collapsed: group.collapsed,
            across: group.across,
            parts,
        }
    }
}
