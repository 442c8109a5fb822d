//! Resolves the settings of the JSON API.

use std::sync::Arc;

use super::Resolver;
use crate::config::{Action, unknown};
use crate::scaffold::{ApiConfig, ColumnSource};

impl Resolver<'_> {
    pub(super) fn api(&mut self) {
        let settings = &self.settings.api;
        if *settings != Default::default()
            && !self.scaffold.offers(Action::Api)
            && !self.is_from_defaults(&["api"])
        {
            self.mistake(&["api"], "these do nothing while `actions` lacks `api`");
        }
        if settings.invalid_status.is_some_and(|status| !(400..600).contains(&status)) {
            self.mistake(&["api", "invalid_status"], "an error's status is from 400 to 599");
        }
        for (verb, name) in settings.replace.all() {
            self.check_replacement(verb, name);
        }
        let lookup = settings.lookup.as_ref().and_then(|name| self.lookup(name));
        let columns = settings.columns.as_ref().map(|names| self.api_columns(names));
        self.scaffold.api = Arc::new(ApiConfig { settings: settings.clone(), lookup, columns });
    }

    fn lookup(&mut self, name: &str) -> Option<usize> {
        let at = self.column(&["api", "lookup"], name)?;
        if !self.plan.table.is_unique(&[at]) || self.scaffold.columns[at].secret {
            self.mistake(
                &["api", "lookup"],
                format!("`{name}` must have a unique index, and not be secret"),
            );
        }
        Some(at)
    }

    fn api_columns(&mut self, names: &[String]) -> Vec<usize> {
        let columns = self.columns_named(&["api", "columns"], names);
        for &at in &columns {
            let column = &self.scaffold.columns[at];
            if column.secret
                || column.stored.len() > 1 && column.parent().is_some()
                || matches!(column.source, ColumnSource::Collection(_))
            {
                let name = column.name.clone();
                self.mistake(
                    &["api", "columns", &name],
                    format!("`{name}` has no one value that could be sent"),
                );
            }
        }
        columns
    }

    fn check_replacement(&mut self, verb: &str, name: &str) {
        let (links, is_member) = (self.scaffold.links.clone(), verb != "post");
        let message = match links.iter().find(|link| link.name == name) {
            None => unknown("action link", name, links.iter().map(|link| link.name.as_str())),
            Some(link) if !link.acts() => format!("`{name}` must have `set`, `sql` or a handler"),
            Some(link) if link.is_member != is_member || link.records.is_some() => {
                format!(
                    "`{verb}` needs a link for {}",
                    if is_member { "one record" } else { "no record" }
                )
            }
            Some(_) => return,
        };
        self.mistake(&["api", "replace", verb], message);
    }
}
