//! One user's request: what they may do, the values of binds and scripts, and the host's hooks.

mod binds;
mod context;
mod hook_error;
mod hooks;
mod record;
mod site;
mod sql;

use std::collections::HashMap;
use std::sync::Arc;

use axum::http::request::Parts;
use jiff::Timestamp;

pub use binds::Params;
pub use context::Context;
pub use hook_error::HookError;
pub use hooks::{Asking, Event, Hooks};
pub use record::Record;
pub use site::{Extensions, Site};
pub use sql::Sql;

use crate::User;
use crate::config::{Action, Permission};
use crate::db::{Connection, Dialect};
use crate::message::Message;
use crate::scaffold::{Association, Catalog, Fragment, ReadOnly, Scaffold, ScaffoldId};
use crate::value::Value;

/// Every read and write starts from one of these.
pub struct Access {
    pub site: Arc<Site>,
    /// Already narrowed to the user's role.
    pub catalog: Arc<Catalog>,
    pub user: User,
    request: Parts,
    /// One reading of the clock for the whole request.
    pub now: Timestamp,
    /// What each `scope` hook answered.
    hooked_scopes: HashMap<ScaffoldId, Fragment>,
}

impl Access {
    pub fn dialect(&self) -> &'static dyn Dialect {
        self.site.database.dialect()
    }

    pub fn may(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        self.denial(permission, scaffold).is_none()
    }

    /// Why the user may not do this to any of the scaffold's records.
    pub fn denial(&self, permission: Permission, scaffold: &Scaffold) -> Option<Message> {
        let reason = match self.read_only(scaffold) {
            _ if !scaffold.is_served || !scaffold.can.contains(&Permission::Read) => {
                "error-forbidden"
            }
            _ if permission == Permission::Read => return None,
            Some(ReadOnly::View) => "read-only-view",
            Some(ReadOnly::NoKey) => "read-only-no-key",
            Some(ReadOnly::Everything) => "read-only-everything",
            None if !self.offers(permission, scaffold) => "error-not-offered",
            None if !scaffold.can.contains(&permission) => "error-forbidden",
            None => return None,
        };
        Some(Message::new(reason))
    }

    /// Whether anyone at all could do this here.
    pub fn offers(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        let action = match permission {
            Permission::Read => return !scaffold.key.is_empty() && scaffold.offers(Action::Show),
            Permission::Create => Action::Create,
            Permission::Update => Action::Update,
            Permission::Delete => Action::Delete,
        };
        scaffold.offers(action) && self.read_only(scaffold).is_none()
    }

    /// Why the user may not do this to one stored record.
    pub async fn record_denial(
        &self,
        connection: &mut Connection,
        permission: Permission,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> Result<Option<Message>, HookError> {
        if let Some(denial) = self.denial(permission, scaffold) {
            return Ok(Some(denial));
        }
        let mut guards = scaffold.guards.iter().filter(|guard| guard.permission == permission);
        if let Some(guard) =
            guards.find(|guard| !self.run(&guard.script, scaffold, |at| &values[at]).is_true())
        {
            return Ok(Some(
                guard
                    .message
                    .as_ref()
                    .map_or(Message::new("error-record-denied"), Message::verbatim),
            ));
        }
        if !self.has_hooks(scaffold) {
            return Ok(None);
        }
        let record = Record::new(scaffold, Some(values), values);
        match self.hook(Some(connection), scaffold, Event::Permit(permission, &record)).await {
            Ok(()) => Ok(None),
            Err(error) => error.refusal().map(|refusal| Some((&refusal.problem).into())),
        }
    }

    /// Whether the user may see the records that an association leads to, and how they are linked.
    pub fn may_follow(&self, association: &Association) -> bool {
        let target = &self.catalog[association.target];
        self.may(Permission::Read, target)
            && association.far.iter().all(|&at| target.columns[at].is_open())
    }

    pub fn read_only(&self, scaffold: &Scaffold) -> Option<ReadOnly> {
        scaffold.read_only().or(self.site.read_only.then_some(ReadOnly::Everything))
    }

    /// The base scope, the role's row rule and the hook's scope.
    pub fn conditions<'a>(&'a self, scaffold: &'a Scaffold) -> impl Iterator<Item = &'a Fragment> {
        scaffold.conditions.iter().chain(self.hooked_scopes.get(&scaffold.id))
    }

    pub fn scaffolds(&self) -> impl Iterator<Item = &Scaffold> {
        self.catalog.scaffolds().filter(|scaffold| self.may(Permission::Read, scaffold))
    }
}
