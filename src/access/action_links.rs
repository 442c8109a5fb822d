//! Decides who may use an action link, and works out the link's parameters.

use minijinja::context;

use super::Access;
use super::permissions::database_denial;
use crate::common::Message;
use crate::config::Permission;
use crate::scaffold::{ActionLink, DisableCondition, LinkEffect, NamedScript, Scaffold};
use crate::value::Value;

impl Access {
    /// Returns why the user may not use the link, whatever the record. `None` means that they may.
    pub fn link_denial(&self, link: &ActionLink, scaffold: &Scaffold) -> Option<Message> {
        if self.is_link_impossible(link, scaffold) {
            // Prefer the more specific reason, such as that the app is read-only.
            let denial = self.denial(Permission::Update, scaffold);
            return denial.or(Some(Message::new("error-forbidden")));
        }
        let denial = self.denial(link.permission, scaffold)?;
        // A link that takes no records only runs the app's own SQL. The database user needs no
        // privilege on this table for that.
        let is_denied_by_database = database_denial(scaffold.database_privilege(link.permission))
            .is_some_and(|database_denial| database_denial.id == denial.id);
        if is_denied_by_database && !takes_records(link) { None } else { Some(denial) }
    }

    /// Whether the link cannot work for anyone, because it would write where nothing can be
    /// written, or needs records from a table that has no key.
    fn is_link_impossible(&self, link: &ActionLink, scaffold: &Scaffold) -> bool {
        match &link.effect {
            LinkEffect::Set(assignments) => {
                let columns = &scaffold.table.columns;
                self.read_only_reason(scaffold).is_some()
                    || assignments
                        .iter()
                        .any(|assignment| !columns[assignment.column_id].can_update)
            }
            LinkEffect::Sql(_) => self.site.services.read_only,
            LinkEffect::Handler => scaffold.key.is_empty() && takes_records(link),
            LinkEffect::BuiltIn | LinkEffect::List { .. } | LinkEffect::Url(_) => false,
        }
    }

    /// Whether the link's `hide_if` is true for a record. For a link on the list as a whole,
    /// `values` is empty.
    pub fn is_link_hidden(&self, link: &ActionLink, scaffold: &Scaffold, values: &[Value]) -> bool {
        link.hide_if.as_ref().is_some_and(|script| self.is_condition_true(script, scaffold, values))
    }

    /// Returns why the link's `disable_if` or `hide_if` rules out a record. `None` means that
    /// neither does.
    pub fn link_denial_for_record(
        &self,
        link: &ActionLink,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> Option<Message> {
        if let Some(DisableCondition { condition, reason }) = &link.disable_if
            && self.is_condition_true(condition, scaffold, values)
        {
            return Some(match reason {
                Some(text) => Message::verbatim(text),
                None => Message::new("error-record-denied"),
            });
        }
        self.is_link_hidden(link, scaffold, values).then(|| Message::new("error-record-denied"))
    }

    /// Renders the link's `params` for a record, and returns each name with its text.
    pub fn link_params(
        &self,
        link: &ActionLink,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> Vec<(String, String)> {
        let render = |script| {
            self.render_template(script, scaffold, values, context! {}).unwrap_or_default()
        };
        link.params
            .iter()
            .map(|NamedScript { name, script }| (name.clone(), render(script)))
            .collect()
    }
}

/// Whether the link acts on one record or on a selection of records.
fn takes_records(link: &ActionLink) -> bool {
    link.is_member || link.records.is_some()
}
