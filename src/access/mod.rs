//! One user's request: what they may do, the values of binds and scripts, and the host's hooks.

mod binds;
mod context;
mod fields;
mod ground;
mod hook_error;
mod hooks;
mod link;
mod operator;
mod place;
mod preferences;
mod progress;
mod record;
mod shown;
mod site;
mod sql;

use std::collections::HashMap;
use std::sync::Arc;

use axum::http::request::Parts;
use jiff::Timestamp;

pub use binds::ScopeParams;
pub use context::Context;
pub use fields::{ClosureOptions, Fields};
pub use ground::{Extensions, Services, ServicesConfig};
pub use hook_error::HookError;
pub use hooks::{ConditionHook, HookCall, Hooks};
pub use operator::Operator;
pub use place::record_params;
pub use preferences::{Preferences, cookie};
pub use record::Record;
pub use site::Site;
pub use sql::Sql;

use crate::User;
use crate::common::Message;
use crate::config::{Action, Embed, Permission};
use crate::db::{Connection, Database, Dialect, Privilege};
use crate::scaffold::{Association, Catalog, ReadOnlyReason, Scaffold, ScaffoldId, SqlFragment};
use crate::value::Value;

/// Every read and write starts from one of these.
#[derive(Clone)]
pub struct Access {
    pub site: Arc<Site>,
    /// Already narrowed to the user's role.
    pub catalog: Arc<Catalog>,
    pub user: User,
    pub preferences: Preferences,
    request: Parts,
    /// Where Putlog is mounted, with no slash at the end. It is empty for a command.
    pub base_path: String,
    /// The embed that the request came through.
    pub embed: Option<Embed>,
    /// One reading of the clock for the whole request.
    pub now: Timestamp,
    pub progress: Arc<progress::Progress>,
    /// What each `scope` hook answered.
    hooked_scopes: HashMap<ScaffoldId, SqlFragment>,
}

impl Access {
    pub fn database(&self) -> &Database {
        &self.site.services.database
    }

    pub fn dialect(&self) -> &'static dyn Dialect {
        self.site.services.database.dialect()
    }

    /// A label that is no part of a scaffold, in the user's language.
    pub fn translated(&self, label: &str) -> String {
        self.site.settings().translated(self.preferences.language, label).into()
    }

    pub fn may(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        self.denial(permission, scaffold).is_none()
    }

    /// Why the user may not do this to any of the scaffold's records.
    pub fn denial(&self, permission: Permission, scaffold: &Scaffold) -> Option<Message> {
        let parent = scaffold.restrictions.parent.as_ref().filter(|parent| parent.holds_the_link());
        let changes_links = permission == Permission::Create
            || (permission == Permission::Delete && scaffold.join_parent().is_some());
        match parent.filter(|_| changes_links).map(|parent| parent.denial.clone()) {
            Some(denial)
                if denial.is_some() || (permission == Permission::Delete && scaffold.unlinks()) =>
            {
                denial
            }
            _ => self.own_denial(permission, scaffold),
        }
    }

    fn own_denial(&self, permission: Permission, scaffold: &Scaffold) -> Option<Message> {
        let reason = match self.read_only(scaffold) {
            _ if !scaffold.is_served || !scaffold.permissions.contains(&Permission::Read) => {
                "error-forbidden"
            }
            _ if permission == Permission::Read => return None,
            Some(ReadOnlyReason::View) => "read-only-view",
            Some(ReadOnlyReason::NoKey) => "read-only-no-key",
            Some(ReadOnlyReason::Everything) => "read-only-everything",
            _ if !self.is_switched_on(permission, scaffold) => "error-not-offered",
            _ if !scaffold.permissions.contains(&permission) => "error-forbidden",
            None | Some(ReadOnlyReason::NoPrivilege | ReadOnlyReason::NoPolicy) => {
                return database_denial(scaffold.privilege(permission));
            }
        };
        Some(Message::new(reason))
    }

    /// An import needs one of creating and updating. Each row then asks for its own.
    pub fn import_denial(&self, scaffold: &Scaffold) -> Option<Message> {
        let denial = self
            .denial(Permission::Update, scaffold)
            .and(self.denial(Permission::Create, scaffold));
        denial.or((!scaffold.table.can_roll_back).then(|| Message::new("error-no-rollback")))
    }

    /// Whether anyone at all could do this here.
    pub fn offers(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        let writes_record = permission != Permission::Read
            && !(permission == Permission::Delete && scaffold.unlinks());
        let is_possible = self.read_only(scaffold).is_none()
            && scaffold.privilege(permission) == Privilege::Granted;
        self.is_switched_on(permission, scaffold) && (is_possible || !writes_record)
    }

    /// Whether the settings offer it, whatever the database allows.
    fn is_switched_on(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        let action = match permission {
            Permission::Read => return !scaffold.key.is_empty() && scaffold.offers(Action::Show),
            Permission::Create => Action::Create,
            Permission::Update => Action::Update,
            Permission::Delete if scaffold.unlinks() => return self.offers_linking(scaffold),
            Permission::Delete => Action::Delete,
        };
        scaffold.offers(action)
    }

    /// Whether this is a many-to-many list that anyone at all could add to.
    pub fn offers_linking(&self, scaffold: &Scaffold) -> bool {
        !scaffold.key.is_empty()
            && scaffold
                .join_parent()
                .is_some_and(|parent| self.offers(Permission::Update, &parent.scaffold))
    }

    /// Why the user may not do this to one stored record.
    pub async fn record_denial(
        &self,
        connection: &mut Connection,
        permission: Permission,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> Result<Option<Message>, HookError> {
        let denial = self.denial(permission, scaffold);
        // Unlinking is a change to the parent, and none to the record.
        if denial.is_some() || (permission == Permission::Delete && scaffold.unlinks()) {
            return Ok(denial);
        }
        let mut guards = scaffold.guards.iter().filter(|guard| guard.permission == permission);
        if let Some(guard) = guards.find(|guard| !self.holds(&guard.script, scaffold, values)) {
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
        match self.hook(Some(connection), scaffold, HookCall::Permit(permission, &record)).await {
            Ok(()) => Ok(None),
            Err(error) => error.refusal().map(|refusal| Some((&refusal.problem).into())),
        }
    }

    /// Whether the user may see the records that an association leads to, and how they are linked.
    pub fn may_follow(&self, association: &Association) -> bool {
        // A scope on a hidden column would tell its values by which records are listed.
        let is_open = |id: ScaffoldId, columns: Vec<usize>, scope: &Option<SqlFragment>| {
            let scaffold = &self.catalog[id];
            let mut scoped = scope.iter().flat_map(|scope| scope.columns(&scaffold.table));
            self.may(Permission::Read, scaffold)
                && columns.iter().all(|&at| scaffold.columns[at].is_visible())
                && scoped.all(|at| !scaffold.columns[at].hidden)
        };
        let is_hidden = |(id, name): &(ScaffoldId, String)| {
            self.catalog[*id].columns.iter().any(|column| column.hidden && column.name == *name)
        };
        let far = association
            .target_columns
            .iter()
            .copied()
            .chain(association.target_type.iter().map(|typed| typed.0));
        let mut between = association.via.iter().filter(|hop| !hop.is_join);
        is_open(association.target, far.collect(), &association.scope)
            && between.all(|hop| {
                is_open(hop.scaffold, [hop.near.as_slice(), &hop.far].concat(), &hop.scope)
            })
            && !association.steps.iter().any(is_hidden)
    }

    /// A polymorphic association's record goes by its type too.
    pub fn typed_label(&self, association: &Association, label: String) -> String {
        let kind = &self.catalog[association.target].singular_label;
        if association.owner_type.is_none() || label.starts_with(kind) {
            label
        } else {
            format!("{kind}: {label}")
        }
    }

    pub fn read_only(&self, scaffold: &Scaffold) -> Option<ReadOnlyReason> {
        match scaffold.read_only() {
            None | Some(ReadOnlyReason::NoPrivilege | ReadOnlyReason::NoPolicy)
                if self.site.services.read_only =>
            {
                Some(ReadOnlyReason::Everything)
            }
            reason => reason,
        }
    }

    /// The base scope, the role's row rule and the hook's scope.
    pub fn conditions<'a>(
        &'a self,
        scaffold: &'a Scaffold,
    ) -> impl Iterator<Item = &'a SqlFragment> {
        scaffold.conditions.iter().chain(self.hooked_scopes.get(&scaffold.id))
    }

    pub fn scaffolds(&self) -> impl Iterator<Item = &Scaffold> {
        self.catalog.scaffolds().filter(|scaffold| self.may(Permission::Read, scaffold))
    }
}

fn database_denial(privilege: Privilege) -> Option<Message> {
    match privilege {
        Privilege::Granted => None,
        Privilege::Missing => Some(Message::new("error-database-denied")),
        Privilege::NoPolicy => Some(Message::new("problem-row-security")),
    }
}
