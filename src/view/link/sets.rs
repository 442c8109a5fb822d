//! Chooses the links for a row, a cell, a list's header and its bar of bulk actions.

use super::types::{LinkBehavior, LinkRecord, LinkView};
use crate::common::ColumnId;
use crate::config::{Action, Permission};
use crate::read::RecordData;
use crate::scaffold::ActionLink;
use crate::view::RenderContext;

impl RenderContext<'_> {
    /// Returns a record's links: first its nested lists, and then its actions.
    ///
    /// A built-in link that is denied is shown disabled. It is left out only if no user at all
    /// could use it here.
    pub fn record_actions(&self, key: &str, record: &RecordData) -> Vec<LinkView> {
        let nested = self.scaffold.nested_links.iter().filter_map(|link| {
            let url = self.nested_path(key, record, &link.columns)?;
            Some(LinkView {
                name: link.name.clone(),
                label: link.label.clone(),
                url,
                way: LinkBehavior::Nested,
                ..LinkView::default()
            })
        });
        nested
            .chain(self.links_and_menus(self.row_links(), Some(LinkRecord { key, record })))
            .collect()
    }

    /// Returns the link to a record's history, if the scaffold shows one.
    pub fn history_link(&self, key: &str) -> Option<LinkView> {
        self.scaffold
            .shows_history()
            .then(|| self.panel_link("history", "history", &[key, "history"]))
    }

    /// Returns whether the list needs a column for its rows' links.
    pub fn has_record_actions(&self) -> bool {
        !self.scaffold.nested_links.is_empty()
            || self.row_links().any(|link| self.offers_link(link))
    }

    /// Returns the links for the end of a row. A link that is attached to a column goes in that
    /// cell instead, if the list has the column.
    fn row_links(&self) -> impl Iterator<Item = &ActionLink> {
        self.scaffold.action_links.iter().filter(|link| {
            link.is_member
                && link.column.is_none_or(|column_id| !self.list_columns().contains(&column_id))
        })
    }

    /// Returns the first link that is attached to a column and enabled for this record.
    pub fn cell_link(
        &self,
        column_id: ColumnId,
        key: &str,
        record: &RecordData,
    ) -> Option<LinkView> {
        self.scaffold.action_links.iter().filter(|link| link.column == Some(column_id)).find_map(
            |link| {
                self.build_action_link(link, Some(LinkRecord { key, record }))
                    .filter(|link| link.denial.is_none())
            },
        )
    }

    /// Returns the links that belong to the whole list, such as New. One that the user may not use
    /// is left out.
    pub fn list_actions(&self) -> Vec<LinkView> {
        // A grouped list shows groups and not records, so a new record would have no row to appear
        // in.
        let is_grouped = self.effective_params.group.is_some();
        let mut views = Vec::new();
        if !is_grouped
            && self
                .scaffold
                .many_to_many_parent()
                .is_some_and(|parent| parent.link_denial.is_none())
        {
            let link = self.panel_link("add_existing", "action-add-existing", &["-", "existing"]);
            views.push(LinkView { icon: None, ..link });
        }
        let links = self.scaffold.action_links.iter().filter(|link| {
            let is_new_in_grouped_list = is_grouped && link.name == "new";
            !link.is_member && !link.is_bulk && !is_new_in_grouped_list
        });
        views.extend(self.links_and_menus(links, None));
        views
    }

    /// Returns the links to the panels that change what the list shows, or export and import its
    /// records.
    pub fn tool_links(&self) -> Vec<LinkView> {
        let mut views = Vec::new();
        let mut add_if_offered = |action: Action, name: &str, label_id: &'static str| {
            if self.scaffold.offers_action(action) {
                views.push(self.panel_link(name, label_id, &["-", name]));
            }
        };
        add_if_offered(Action::Filter, "filter", "tool-filter");
        add_if_offered(Action::Columns, "columns", "tool-columns");
        add_if_offered(Action::Group, "group", "tool-group");
        add_if_offered(Action::Views, "views", "tool-views");
        add_if_offered(Action::Export, "export", "tool-export");
        if self.access.import_denial(self.scaffold).is_none() {
            add_if_offered(Action::Import, "import", "tool-import");
        }
        views
    }

    /// Returns the actions on the marked records.
    pub fn bulk_actions(&self) -> Vec<LinkView> {
        let scaffold = self.scaffold;
        let mut views = Vec::new();
        for link in scaffold.action_links.iter().filter(|link| self.offers_bulk_link(link)) {
            views.push(LinkView {
                name: link.name.clone(),
                label: self.link_label(link, &[]),
                url: self.url(&["-", "actions", &link.name]),
                ..LinkView::default()
            });
        }
        if scaffold.offers_action(Action::Export) {
            views.push(self.panel_link("bulk_export", "tool-export", &["-", "export"]));
        }
        if self.access.may(Permission::Update, scaffold) {
            views.push(self.panel_link("bulk_edit", "action-edit", &["-", "bulk", "edit"]));
        }
        if self.access.may(Permission::Delete, scaffold) {
            let label_id =
                if scaffold.delete_only_unlinks() { "action-remove" } else { "action-delete" };
            views.push(self.panel_link("bulk_delete", label_id, &["-", "bulk", "delete"]));
        }
        views
    }

    /// Returns whether the rows get checkboxes, which they do only if some bulk action is
    /// available.
    pub fn can_mark_records(&self) -> bool {
        let scaffold = self.scaffold;
        let may_change = || {
            self.access.may(Permission::Update, scaffold)
                || self.access.may(Permission::Delete, scaffold)
        };
        let lists_records = self.effective_params.group.is_none()
            && !scaffold.key.is_empty()
            && scaffold.singular_parent().is_none();
        lists_records
            && scaffold.offers_action(Action::Bulk)
            && (may_change()
                || scaffold.offers_action(Action::Export)
                || scaffold.action_links.iter().any(|link| self.offers_bulk_link(link)))
    }

    /// Returns whether a link belongs in the bar of bulk actions. If it runs once for each record
    /// (`is_member`), its `hide_if` and `disable_if` cannot be evaluated until the records are
    /// marked, so it is offered.
    fn offers_bulk_link(&self, link: &ActionLink) -> bool {
        link.is_bulk
            && self.offers_link(link)
            && (link.is_member
                || self.access.link_denial_for_record(link, self.scaffold, &[]).is_none())
    }
}
