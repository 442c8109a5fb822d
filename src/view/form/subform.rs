//! A subform: its rows, in tabs, with the buttons that add, remove and move them.

use minijinja::{Value as Jinja, context};

use super::widget::Control;
use super::{Section, has_trouble};
use crate::common::Message;
use crate::config::Permission;
use crate::read::ListParams;
use crate::view::root::scaffold_path;
use crate::view::{RenderContext, ScaffoldLocation, with_query};
use crate::write::form::{BoundSubform, SubformRow};

/// A row that has been drawn, with the tab that it belongs in.
struct Drawn<'a> {
    row: &'a SubformRow,
    tab: Option<Tab>,
    view: Jinja,
}

#[derive(Clone, PartialEq)]
struct Tab {
    value: String,
    label: String,
}

impl<'a> Section<'a> {
    pub(super) fn subform(&self, at: usize) -> Option<Jinja> {
        let (rows, path) = (self.sheet.subforms.get(&at)?, self.path_to(at));
        let drawn = self.with_rows(at, |row, section| Drawn {
            row,
            tab: section.tab(rows),
            view: section.row(row),
        });
        let mut tabs = Vec::new();
        for own in &drawn {
            if !tabs.contains(&own.tab) {
                tabs.push(own.tab.clone());
            }
        }
        let is_wanted = |own: &&Drawn| {
            has_trouble(&own.row.sheet)
                || self
                    .focus
                    .starts_with(&[path.as_slice(), std::slice::from_ref(&own.row.name)].concat())
        };
        let open = drawn
            .iter()
            .find(is_wanted)
            .and_then(|own| tabs.iter().position(|tab| *tab == own.tab));

        let has_room = self.sheet.scaffold.columns[at].is_linkable() && self.sheet.has_room(at);
        let add_url = (has_room && self.root.access.may(Permission::Create, &rows.scaffold))
            .then(|| with_query(&self.url(&path), "do", "add"));
        let tabs = tabs.iter().map(|tab| {
            let own = Vec::from_iter(drawn.iter().filter(|own| own.tab == *tab));
            context! {
                label => tab.as_ref().map(|tab| tab.label.as_str()),
                add_url => add_url.as_ref().zip(tab.as_ref()).map(|(url, tab)| with_query(url, "tab", &tab.value)),
                rows => Jinja::from_iter((0..own.len()).map(|nth| self.with_buttons(at, rows, &own, nth))),
            }
        });
        let add = Message::new(
            if self.sheet.association(at).is_singular() || rows.settings.is_only_new {
                "form-new"
            } else {
                "subform-add"
            },
        );
        Some(context! {
            tabs => Jinja::from_iter(tabs),
            open => open.unwrap_or(0),
            add_url => add_url.as_deref(),
            add_label => self.root.locale.text(&add.of_kind(&rows.scaffold.singular_label)),
            adds_existing => has_room && rows.settings.adds_existing,
            is_vertical => rows.settings.is_vertical || rows.settings.is_only_new,
            is_reordered => rows.is_reordered,
        })
    }

    /// Gives each of a subform's rows a section of its own.
    pub(super) fn with_rows<T>(
        &self,
        at: usize,
        draw: impl Fn(&'a SubformRow, &Section) -> T,
    ) -> Vec<T> {
        let rows = self.sheet.subforms.get(&at).into_iter().flat_map(|rows| &rows.rows);
        let is_followed =
            self.is_followed || !self.sheet.scaffold.columns[at].field.chain.targets.is_empty();
        let drawn = rows.map(|row| {
            let scaffold = row.sheet.scaffold.clone();
            let place = ScaffoldLocation {
                path: scaffold_path(self.root.base, &scaffold),
                scaffold,
                trail: Vec::new(),
                is_top: true,
            };
            let root = RenderContext::new(
                self.root.access,
                self.root.templates,
                &place,
                ListParams::default(),
            );
            let path = [self.path_to(at), vec![row.name.clone()]].concat();
            draw(
                row,
                &Section {
                    top: self.top,
                    root: &root,
                    sheet: &row.sheet,
                    path,
                    focus: self.focus,
                    is_followed,
                    part: self.part,
                },
            )
        });
        drawn.collect()
    }

    fn row(&self, row: &SubformRow) -> Jinja {
        let (fields, locale) = (self.fields(), self.root.locale);
        context! {
            name => self.path.join("]["),
            id => self.id(&self.path),
            key => row.key.as_deref().unwrap_or_default(),
            label => row.key.as_ref().map(|_| self.sheet.record.label(self.root.access, &self.sheet.scaffold)),
            attaches => row.attaches,
            removes => row.removes,
            error => self.sheet.problems.at(None).map(|problem| locale.text(&problem.into())),
            parts => self.parts(&fields),
            fields => Jinja::from_iter(fields.into_iter().map(|(_, field)| field)),
        }
    }

    fn with_buttons(&self, at: usize, rows: &BoundSubform, tab: &[&Drawn], nth: usize) -> Jinja {
        let (row, column) = (tab[nth].row, &self.sheet.scaffold.columns[at]);
        let url = |command| {
            with_query(
                &self.url(&[self.path_to(at), vec![row.name.clone()]].concat()),
                "do",
                command,
            )
        };
        let swap_url = |other: Option<usize>| {
            Some(with_query(&url("swap"), "with", &tab.get(other?)?.row.name))
        };
        // A foreign key is cleared in its own field.
        let may_remove = row.may_remove && (row.key.is_none() || column.parent().is_none());
        context! {
            remove_url => may_remove.then(|| url(if row.removes { "restore" } else { "remove" })),
            moves => rows.can_be_reordered() && column.is_linkable(),
            up_url => swap_url(nth.checked_sub(1)),
            down_url => swap_url(Some(nth + 1)),
            deletes => rows.settings.deletes,
            ..tab[nth].view.clone()
        }
    }

    fn tab(&self, rows: &BoundSubform) -> Option<Tab> {
        let at = self.sheet.scaffold.find_column(rows.settings.tabbed_by.as_ref()?)?;
        let (value, column) = (self.sheet.text(at), &self.sheet.scaffold.columns[at]);
        let control = Control::new(self.root, self.sheet, at, &value);
        let stored = || {
            column
                .parent()
                .and_then(|parent| Some(self.sheet.record.parent(parent)?.label.as_str()))
        };
        let label = match value.as_str() {
            "" => self.root.locale.word("not-set"),
            _ => control.chosen_label().or_else(stored).unwrap_or(&value).into(),
        };
        Some(Tab { value, label })
    }
}
