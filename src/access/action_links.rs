//! Who may use an action link, and what its scripts say.

use minijinja::{Value as Jinja, context};

use super::{Access, database_denial};
use crate::common::Message;
use crate::config::Permission;
use crate::scaffold::{ActionLink, LinkEffect, Scaffold, Script};
use crate::value::Value;

impl Access {
    /// Why the user may not use it on any record.
    pub fn link_denial(&self, link: &ActionLink, scaffold: &Scaffold) -> Option<Message> {
        let is_stopped = match &link.deed {
            LinkEffect::Set(presets) => {
                self.read_only(scaffold).is_some()
                    || presets.iter().any(|(column, _)| !scaffold.table.columns[*column].can_update)
            }
            LinkEffect::Sql(_) => self.site.services.read_only,
            _ => {
                link.acts() && scaffold.key.is_empty() && (link.is_member || link.records.is_some())
            }
        };
        let forbidden =
            || self.denial(Permission::Update, scaffold).or(Some(Message::new("error-forbidden")));
        if is_stopped {
            return forbidden();
        }
        // A link for no record runs its own SQL, which needs no grant on this table.
        let needs_no_grant = !link.is_member && link.records.is_none();
        let by_database =
            database_denial(scaffold.privilege(link.permission)).map(|denial| denial.id);
        let is_excused =
            |denial: &Message| needs_no_grant && Some(&denial.id) == by_database.as_ref();
        self.denial(link.permission, scaffold).filter(|denial| !is_excused(denial))
    }

    /// `values` are its record's. A collection's link has none.
    pub fn hides(&self, link: &ActionLink, scaffold: &Scaffold, values: &[Value]) -> bool {
        link.hide_if.as_ref().is_some_and(|script| self.holds(script, scaffold, values))
    }

    /// Why its own conditions keep it from this record.
    pub fn link_refusal(
        &self,
        link: &ActionLink,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> Option<Message> {
        match link.disable_if.as_ref().filter(|(script, _)| self.holds(script, scaffold, values)) {
            Some((_, Some(message))) => Some(Message::verbatim(message)),
            disabled => (disabled.is_some() || self.hides(link, scaffold, values))
                .then(|| Message::new("error-record-denied")),
        }
    }

    pub fn holds(&self, script: &Script, scaffold: &Scaffold, values: &[Value]) -> bool {
        self.run(script, scaffold, |at| &values[at]).is_true()
    }

    /// A template's text. None where it reads a record and there is none, as in a bulk change.
    pub fn say(
        &self,
        script: &Script,
        scaffold: &Scaffold,
        values: &[Value],
        given: Jinja,
    ) -> Option<String> {
        let can_read = !values.is_empty() || script.columns.is_empty();
        can_read.then(|| self.run_with(script, scaffold, |at| &values[at], given).to_string())
    }

    pub fn link_params(
        &self,
        link: &ActionLink,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> Vec<(String, String)> {
        let text = |script| self.say(script, scaffold, values, context! {}).unwrap_or_default();
        link.params.iter().map(|(name, script)| (name.clone(), text(script))).collect()
    }
}
