//! Resolves the settings for a form as a whole: its layout, its buttons and what follows a save.

use super::Resolver;
use crate::common::ColumnId;
use crate::config::{self, Action, Next};
use crate::scaffold::LayoutItem;
use crate::scaffold::form_config::FormConfig;

/// The most fields that a group can have side by side.
const MAX_ACROSS: u8 = 4;

impl Resolver<'_> {
    pub(super) fn resolve_forms(&mut self) {
        let settings = self.settings;
        if let Some(next) = settings.action_after_create {
            let needed_action = match next {
                Next::Show => Action::Show,
                Next::Edit => Action::Update,
                Next::List | Next::New => Action::Create,
            };
            if !self.scaffold.offers_action(needed_action) {
                self.report(&["action_after_create"], "`actions` leaves that action out");
            }
        }
        let layout = settings.layout.as_deref().unwrap_or_default();
        self.scaffold.forms = FormConfig {
            layout: self.resolve_layout(layout, &mut Vec::new()),
            has_continue_buttons: settings.persistent == Some(true),
            after_create: settings.action_after_create,
            always_shows_create: settings.list.always_show_create == Some(true),
            can_duplicate: settings.duplicate == Some(true),
            only_collects_values: false,
        };
    }

    /// Resolves one level of a layout. `placed` collects the fields of all levels, to catch one
    /// that appears twice.
    fn resolve_layout(
        &mut self,
        entries: &[config::Part],
        placed: &mut Vec<ColumnId>,
    ) -> Vec<LayoutItem> {
        let items = entries.iter().filter_map(|entry| match entry {
            config::Part::Field(name) => self.resolve_layout_field(name, placed),
            config::Part::Row(names) => {
                let fields =
                    names.iter().filter_map(|name| self.resolve_layout_field(name, placed));
                Some(LayoutItem::Row(fields.collect()))
            }
            config::Part::Group(group) => Some(self.resolve_layout_group(group, placed)),
        });
        items.collect()
    }

    fn resolve_layout_field(
        &mut self,
        name: &str,
        placed: &mut Vec<ColumnId>,
    ) -> Option<LayoutItem> {
        let column_id = self.find_column_or_report(&["layout"], name)?;
        let is_in_a_form = self.scaffold.create_columns.contains(&column_id)
            || self.scaffold.update_columns.contains(&column_id);
        if placed.contains(&column_id) {
            self.report(&["layout"], format!("`{name}` is in the layout twice"));
        } else if !is_in_a_form && !self.is_layout_shared() {
            self.report(&["layout"], format!("`{name}` is in neither form: put it in `form.add`"));
        }
        placed.push(column_id);
        Some(LayoutItem::Field(column_id))
    }

    /// Returns whether the layout is also used by other scaffolds, or by a nested variant. It may
    /// then name a field that this scaffold's forms leave out.
    fn is_layout_shared(&self) -> bool {
        self.is_from_defaults(&["layout"])
            || self.settings.nested != config::NestedSettings::default()
    }

    fn resolve_layout_group(
        &mut self,
        group: &config::Group,
        placed: &mut Vec<ColumnId>,
    ) -> LayoutItem {
        if group.across.is_some_and(|across| !(1..=MAX_ACROSS).contains(&across)) {
            self.report(&["layout"], format!("`across` must be from 1 to {MAX_ACROSS}"));
        }
        let has_invalid_tab = group.tabs.iter().any(|tab| tab.label.is_none() || tab.collapsed);
        if (group.collapsed && group.label.is_none()) || has_invalid_tab {
            let message =
                "a tab or a collapsed group needs a `label`, and a tab cannot be collapsed";
            self.report(&["layout"], message);
        }
        let mut items = self.resolve_layout(&group.layout, placed);
        if !group.tabs.is_empty() {
            let tabs = group.tabs.iter().map(|tab| self.resolve_layout_group(tab, placed));
            items.push(LayoutItem::Tabs(tabs.collect()));
        }
        LayoutItem::Group {
            label: group.label.clone(),
            is_collapsed: group.collapsed,
            across: group.across,
            items,
        }
    }
}
