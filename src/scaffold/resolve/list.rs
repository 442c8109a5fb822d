//! Resolves the list's settings other than its columns: order, page size, tabs and so on.

use super::Resolver;
use crate::common::ColumnId;
use crate::config::unknown_name_message;
use crate::scaffold::{ListConfig, Sort};
use crate::value::segment;

const DEFAULT_PER_PAGE: u64 = 25;

impl Resolver<'_> {
    pub(super) fn resolve_list(&mut self, columns: Vec<ColumnId>) -> ListConfig {
        let settings = &self.settings.list;
        let limit = self.definitions.settings.limits.per_page;
        let per_page = settings.per_page.unwrap_or(DEFAULT_PER_PAGE.min(limit));
        if !(1..=limit).contains(&per_page) {
            let message =
                format!("`per_page` must be from 1 to `limits.per_page`, which is {limit}");
            self.report(&["list", "per_page"], message);
        }
        ListConfig {
            columns,
            // This is filled in once the show panel's columns are known.
            allowed_columns: Vec::new(),
            remember_columns_for: settings.remember.unwrap_or_default(),
            view_selector: settings.view_selector.unwrap_or_default(),
            sort: self.resolve_sort(settings.sort.as_deref().unwrap_or_default()),
            has_nested_sort: false,
            per_page,
            counts_records: settings.count != Some(false),
            has_infinite_scroll: settings.scroll == Some(true),
            tab_scopes: self.resolve_tabs(),
            default_query: settings.default_query.clone(),
            empty_message: settings.empty_message.clone(),
            matching: self.settings.search.matching.unwrap_or_default(),
            searches_live: self.settings.search.live != Some(false),
            is_search_collapsed: self.settings.search.always_shown == Some(false),
        }
    }

    /// Parses `list.sort`, which is written as in a URL: `Name,-Total`.
    fn resolve_sort(&mut self, text: &str) -> Vec<Sort> {
        let path = ["list", "sort"];
        let mut order = Vec::new();
        for (name, direction) in Sort::parse_terms(text) {
            let decoded_name = segment::decode_name(name).unwrap_or(name.into());
            let Some(column) = self.find_column_or_report(&path, &decoded_name) else {
                continue;
            };
            if !self.scaffold.is_sortable(&self.scaffold.columns[column]) {
                self.report(&path, format!("the database cannot sort by `{name}`"));
            }
            order.push(Sort { column, direction });
        }
        order
    }

    /// Returns the scopes to show as tabs, as indexes into the scaffold's scopes. The default is
    /// every scope that is not hidden.
    fn resolve_tabs(&mut self) -> Vec<usize> {
        let Some(names) = &self.settings.list.tabs else {
            let scopes = &self.scaffold.scopes;
            return (0..scopes.len()).filter(|&scope_index| !scopes[scope_index].hidden).collect();
        };
        // Names are checked against the settings, so that a scope which failed to resolve is not
        // reported a second time.
        let declared = &self.settings.scopes;
        for name in names.iter().filter(|name| !declared.contains_key(*name)) {
            let message = unknown_name_message("scope", name, declared.keys().map(String::as_str));
            self.report(&["list", "tabs", name], message);
        }
        let scopes = &self.scaffold.scopes;
        names
            .iter()
            .filter_map(|name| scopes.iter().position(|scope| scope.name == *name && !scope.hidden))
            .collect()
    }
}
