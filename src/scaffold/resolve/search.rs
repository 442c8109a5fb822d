//! Resolves which columns the search box looks in.

use super::Resolver;
use super::column_sets::apply_column_set;
use crate::common::Indexed;
use crate::config::{Action, unknown_name_message};
use crate::scaffold::{ColumnSource, SearchPath};

impl Resolver<'_> {
    /// Resolves the search paths. The default is every text column of the table that is not secret.
    pub(super) fn resolve_search(&mut self) {
        let mut inferred = Vec::new();
        for (column_id, column) in self.scaffold.columns.with_ids() {
            if column.is_plain_table_column() && column.ty.is_textual() && !column.secret {
                inferred.push(SearchPath { through: Vec::new(), column: column_id });
            }
        }
        let settings = self.settings;
        let paths = apply_column_set(&settings.search.column_set(), inferred, |key, name| {
            self.resolve_search_path(key, name)
        });
        if self.scaffold.offers_action(Action::Search) {
            self.scaffold.search_paths = paths;
        }
    }

    /// Resolves one name in the `search` settings. `key` is `columns`, `add` or `exclude`.
    fn resolve_search_path(&mut self, key: &str, name: &str) -> Option<SearchPath> {
        let path = ["search", key, name];
        if self.scaffold.find_column(name).is_none() && name.contains('.') {
            return self.ok_or_report(&path, self.parse_association_path(name));
        }
        let column_id = self.find_column_or_report(&path, name)?;
        let column = &self.scaffold.columns[column_id];
        let is_searchable = !column.secret
            && !column.ty.kind.is_binary()
            && !matches!(column.source, ColumnSource::Script(_) | ColumnSource::Closure);
        if !is_searchable && key != "exclude" {
            self.report(&path, format!("the database cannot search `{name}`"));
        }
        Some(SearchPath { through: Vec::new(), column: column_id })
    }

    /// Parses a path such as `album_id.artist_id.name`. It matches known names from the front, and
    /// does not split at dots, because a name can contain a dot.
    fn parse_association_path(&self, text: &str) -> Result<SearchPath, String> {
        let mut plan = self.plan;
        let mut remaining = text;
        let mut association_ids = Vec::new();
        loop {
            if let Some(column) = plan.table.columns.find_id(|column| column.name == remaining) {
                return Ok(SearchPath { through: association_ids, column });
            }
            let next_step =
                plan.associations.with_ids().find_map(|(association_id, association)| {
                    let rest = remaining.strip_prefix(&association.name)?.strip_prefix('.')?;
                    Some((association_id, rest))
                });
            let Some((association_id, rest)) = next_step else {
                let association_names =
                    plan.associations.iter().map(|association| &*association.name);
                let column_names = plan.table.columns.iter().map(|column| &*column.name);
                return Err(match remaining.split_once('.') {
                    Some((name, _)) => unknown_name_message("association", name, association_names),
                    None => unknown_name_message("column", remaining, column_names),
                });
            };
            association_ids.push(association_id);
            if association_ids.len() > self.definitions.settings.limits.depth {
                return Err("this path is longer than `limits.depth` allows".into());
            }
            plan = self.definitions.plan(plan.associations[association_id].target);
            remaining = rest;
        }
    }
}
