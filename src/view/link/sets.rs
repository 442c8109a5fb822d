//! Which links a row, a list and its bar for marked records have.

use super::{Link, Way};
use crate::config::{Action, Permission};
use crate::read::RecordData;
use crate::scaffold::ActionLink;
use crate::view::RenderContext;

impl RenderContext<'_> {
    /// A built-in link is disabled where it is denied, and missing only where nobody has it.
    pub fn record_actions(&self, key: &str, record: &RecordData) -> Vec<Link> {
        let nested = self.scaffold.nested_links.iter().filter_map(|link| {
            let url = self.nested_path(key, record, &link.columns)?;
            Some(Link {
                name: link.name.clone(),
                label: link.label.clone(),
                url,
                way: Way::Nested,
                ..Link::default()
            })
        });
        nested.chain(self.in_menus(self.row_links(), Some((key, record)))).collect()
    }

    pub fn history_link(&self, key: &str) -> Option<Link> {
        self.scaffold
            .shows_history()
            .then(|| self.plain_link("history", "history", &[key, "history"]))
    }

    pub fn has_record_actions(&self) -> bool {
        !self.scaffold.nested_links.is_empty() || self.row_links().any(|link| self.has_link(link))
    }

    /// A link that has a column on show stands in that cell instead.
    fn row_links(&self) -> impl Iterator<Item = &ActionLink> {
        self.scaffold.links.iter().filter(|link| {
            link.is_member && link.column.is_none_or(|at| !self.list_columns().contains(&at))
        })
    }

    pub fn cell_link(&self, column: usize, key: &str, record: &RecordData) -> Option<Link> {
        self.scaffold.links.iter().filter(|link| link.column == Some(column)).find_map(|link| {
            self.action_link(link, Some((key, record))).filter(|link| link.denial.is_none())
        })
    }

    /// A collection's link is hidden where it is denied.
    pub fn list_actions(&self) -> Vec<Link> {
        let has_rows = self.effective_params.group.is_none();
        let existing =
            self.scaffold.join_parent().filter(|parent| parent.denial.is_none() && has_rows);
        let existing = existing.map(|_| Link {
            icon: None,
            ..self.plain_link("add_existing", "action-add-existing", &["-", "existing"])
        });
        let own =
            self.scaffold.links.iter().filter(|link| {
                !link.is_member && !link.is_bulk && (has_rows || link.name != "new")
            });
        existing.into_iter().chain(self.in_menus(own, None)).collect()
    }

    /// The panels that change what the list shows, or move its records in and out.
    pub fn tool_links(&self) -> Vec<Link> {
        let tools = [
            (Action::Filter, "filter", "tool-filter"),
            (Action::Columns, "columns", "tool-columns"),
            (Action::Group, "group", "tool-group"),
            (Action::Views, "views", "tool-views"),
            (Action::Export, "export", "tool-export"),
            (Action::Import, "import", "tool-import"),
        ];
        let may_import = self.access.import_denial(self.scaffold).is_none();
        let offered = tools.into_iter().filter(|(action, ..)| {
            self.scaffold.offers(*action) && (*action != Action::Import || may_import)
        });
        offered.map(|(_, name, label)| self.plain_link(name, label, &["-", name])).collect()
    }

    /// What can be done to the marked records.
    pub fn bulk_actions(&self) -> Vec<Link> {
        let (access, scaffold) = (self.access, self.scaffold);
        let own = scaffold.links.iter().filter(|link| self.is_bulk(link)).map(|link| Link {
            name: link.name.clone(),
            label: self.link_label(link, &[]),
            url: self.url(&["-", "actions", &link.name]),
            ..Link::default()
        });
        let delete = if scaffold.unlinks() { "action-remove" } else { "action-delete" };
        let built_in = [
            (Permission::Update, "bulk_edit", "action-edit", "edit"),
            (Permission::Delete, "bulk_delete", delete, "delete"),
        ];
        let permitted =
            built_in.into_iter().filter(|(permission, ..)| access.may(*permission, scaffold));
        let permitted = permitted
            .map(|(_, name, label, last)| self.plain_link(name, label, &["-", "bulk", last]));
        let export = scaffold
            .offers(Action::Export)
            .then(|| self.plain_link("bulk_export", "tool-export", &["-", "export"]));
        own.chain(export).chain(permitted).collect()
    }

    /// With nothing to do to marked records, the rows have no boxes.
    pub fn has_marks(&self) -> bool {
        let (access, scaffold) = (self.access, self.scaffold);
        let may_change = || {
            [Permission::Update, Permission::Delete]
                .into_iter()
                .any(|permission| access.may(permission, scaffold))
        };
        let has_rows = self.effective_params.group.is_none()
            && !scaffold.key.is_empty()
            && scaffold.singular_parent().is_none();
        has_rows
            && scaffold.offers(Action::Bulk)
            && (may_change()
                || scaffold.offers(Action::Export)
                || scaffold.links.iter().any(|link| self.is_bulk(link)))
    }

    fn is_bulk(&self, link: &ActionLink) -> bool {
        link.is_bulk
            && self.has_link(link)
            && (link.is_member || self.access.link_refusal(link, self.scaffold, &[]).is_none())
    }
}
