//! Puts a record's fields into the rows, groups and tabs of its layout.

use minijinja::{Value as Jinja, context};

use super::{Section, is_troubled};
use crate::scaffold::LayoutItem;
use crate::write::form::BoundForm;

impl Section<'_> {
    /// Fields that the layout leaves out come after it.
    pub(super) fn parts(&self, fields: &[(usize, Jinja)]) -> Vec<Jinja> {
        let layout = &self.sheet.scaffold.forms.layout;
        let rest = fields.iter().filter(|(at, _)| !layout.iter().any(|part| part.has(*at)));
        let placed = layout.iter().filter_map(|part| self.part(part, fields));
        placed
            .chain(rest.map(|(_, field)| context! { kind => "field", field => field.clone() }))
            .collect()
    }

    /// None where the form has none of its fields.
    fn part(&self, part: &LayoutItem, fields: &[(usize, Jinja)]) -> Option<Jinja> {
        let (first, field) = fields.iter().find(|(at, _)| part.has(*at))?;
        let inside = |parts: &[LayoutItem]| {
            Jinja::from_iter(parts.iter().filter_map(|part| self.part(part, fields)))
        };
        Some(match part {
            LayoutItem::Field(_) => context! { kind => "field", field => field.clone() },
            LayoutItem::Row(parts) => context! { kind => "row", parts => inside(parts) },
            LayoutItem::Group { label, is_collapsed, across, parts } => context! {
                kind => "group",
                label => label.as_deref(),
                across => *across,
                is_open => !is_collapsed || self.is_wanted(part, fields),
                parts => inside(parts),
            },
            LayoutItem::Tabs(tabs) => {
                let tabs = Vec::from_iter(
                    tabs.iter().filter(|tab| fields.iter().any(|(at, _)| tab.has(*at))).cloned(),
                );
                let id = format!("{}-{}", self.id(&self.path_to(*first)), depth(part));
                let open = tabs.iter().position(|tab| self.is_wanted(tab, fields)).unwrap_or(0);
                let tabs = tabs.iter().filter_map(|tab| self.part(tab, fields)).enumerate();
                let tabs = tabs.map(|(nth, group)| {
                    context! {
                        kind => "tab",
                        id => id.as_str(),
                        is_open => nth == open,
                        ..group
                    }
                });
                context! { kind => "tabs", parts => Jinja::from_iter(tabs) }
            }
        })
    }

    /// Whether it holds an error, or the row that a button has just worked on.
    fn is_wanted(&self, part: &LayoutItem, fields: &[(usize, Jinja)]) -> bool {
        let has_focus = |at| {
            self.focus.len() > self.path.len() + 1 && self.focus.starts_with(&self.path_to(at))
        };
        fields.iter().any(|&(at, _)| part.has(at) && (is_troubled(self.sheet, at) || has_focus(at)))
    }
}

/// A form's columns as they stand on the page.
pub fn in_order(sheet: &BoundForm) -> Vec<usize> {
    fn placed(part: &LayoutItem) -> Vec<usize> {
        match part {
            LayoutItem::Field(at) => vec![*at],
            LayoutItem::Row(parts) | LayoutItem::Tabs(parts) | LayoutItem::Group { parts, .. } => {
                parts.iter().flat_map(placed).collect()
            }
        }
    }
    let placed = Vec::from_iter(sheet.scaffold.forms.layout.iter().flat_map(placed));
    let mut columns = sheet.form().to_vec();
    columns.sort_by_key(|at| placed.iter().position(|own| own == at).unwrap_or(usize::MAX));
    columns
}

/// Tells apart tabs inside tabs, which can start with the same field.
fn depth(part: &LayoutItem) -> usize {
    match part {
        LayoutItem::Field(_) => 0,
        LayoutItem::Row(parts) | LayoutItem::Tabs(parts) | LayoutItem::Group { parts, .. } => {
            1 + parts.iter().map(depth).max().unwrap_or(0)
        }
    }
}
