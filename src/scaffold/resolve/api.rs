//! Resolves a scaffold's `api` settings, for the JSON API.

use std::sync::Arc;

use super::Resolver;
use crate::common::ColumnId;
use crate::config::{Action, ApiSettings, unknown_name_message};
use crate::scaffold::{ApiConfig, ColumnSource};

impl Resolver<'_> {
    pub(super) fn resolve_api(&mut self) {
        let settings = &self.settings.api;
        if *settings != ApiSettings::default()
            && !self.scaffold.offers_action(Action::Api)
            && !self.is_from_defaults(&["api"])
        {
            self.report(&["api"], "these do nothing while `actions` lacks `api`");
        }
        if settings.invalid_status.is_some_and(|status| !(400..600).contains(&status)) {
            self.report(&["api", "invalid_status"], "an error's status is from 400 to 599");
        }
        for (method, link_name) in settings.replace.all() {
            self.check_replacement_link(method, link_name);
        }
        let lookup = settings.lookup.as_ref().and_then(|name| self.resolve_lookup_column(name));
        let columns = settings.columns.as_ref().map(|names| self.resolve_api_columns(names));
        self.scaffold.api =
            Arc::new(ApiConfig { settings: settings.clone(), lookup_column: lookup, columns });
    }

    /// Finds the column that identifies a record in API URLs, in place of the key.
    fn resolve_lookup_column(&mut self, name: &str) -> Option<ColumnId> {
        let path = ["api", "lookup"];
        let column_id = self.find_column_or_report(&path, name)?;
        if !self.plan.table.is_unique(&[column_id]) || self.scaffold.columns[column_id].secret {
            self.report(&path, format!("`{name}` must have a unique index, and not be secret"));
        }
        Some(column_id)
    }

    fn resolve_api_columns(&mut self, names: &[String]) -> Vec<ColumnId> {
        let column_ids = self.find_columns_or_report(&["api", "columns"], names);
        for &column_id in &column_ids {
            let column = &self.scaffold.columns[column_id];
            let is_composite_foreign_key =
                column.source_columns.len() > 1 && column.belongs_to().is_some();
            let is_collection = matches!(column.source, ColumnSource::Collection(_));
            if column.secret || is_composite_foreign_key || is_collection {
                let name = column.name.clone();
                let message = format!("`{name}` has no one value that could be sent");
                self.report(&["api", "columns", &name], message);
            }
        }
        column_ids
    }

    /// Checks an entry of `api.replace`, which makes an HTTP method run an action link in place of
    /// the usual write.
    fn check_replacement_link(&mut self, method: &str, name: &str) {
        let links = &self.scaffold.action_links;
        // POST is sent to the list's URL, and the other methods to a record's.
        let needs_member_link = method != "post";
        let message = match links.iter().find(|link| link.name == name) {
            None => unknown_name_message(
                "action link",
                name,
                links.iter().map(|link| link.name.as_str()),
            ),
            Some(link) if !link.runs_action() => {
                format!("`{name}` must have `set`, `sql` or a handler")
            }
            Some(link) if link.is_member != needs_member_link || link.records.is_some() => {
                let subject = if needs_member_link { "one record" } else { "no record" };
                format!("`{method}` needs a link for {subject}")
            }
            Some(_) => return,
        };
        self.report(&["api", "replace", method], message);
    }
}
