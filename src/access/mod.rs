//! What one user may see and do during one request: their permissions, the values that are passed
//! to the settings' SQL and Jinja scripts, and the host's hooks.
//!
//! [`Access`] is the main type, and its methods are grouped into files by topic. This folder also
//! has the public types that hooks work with, such as [`Record`] and [`Context`].

mod action_links;
mod binds;
mod closure_hooks;
mod computed;
mod context;
mod extensions;
mod fields;
mod from_value;
mod hook_dispatch;
mod hook_error;
mod hooks;
mod operator;
mod permissions;
mod preferences;
mod progress;
mod record;
mod restricted;
mod scripts;
mod services;
mod site;
mod sql;

use std::collections::HashMap;
use std::sync::Arc;

use axum::http::request::Parts;
use jiff::Timestamp;

pub use binds::{ScopeParams, record_params};
pub use closure_hooks::{ClosureHook, OptionsHook, SendAsyncFn};
pub use context::Context;
pub use extensions::Extensions;
pub use fields::Fields;
pub use from_value::{FromValue, TypedValue};
pub use hook_dispatch::{ConditionHook, HookCall};
pub use hook_error::HookError;
pub use hooks::Hooks;
pub use operator::Operator;
pub use preferences::{Preferences, read_cookie};
pub use progress::WriteOrigin;
pub use record::Record;
pub(crate) use record::UnloadedColumns;
pub use services::{Services, ServicesConfig};
pub use site::Site;
pub use sql::Sql;

use crate::User;
use crate::config::Embed;
use crate::db::{Database, Dialect};
use crate::scaffold::{Association, Catalog, Scaffold, ScaffoldId, SqlFragment};

/// Who is making a request, and which scaffolds, columns and rows they can reach.
///
/// Every read and write needs one. [`Site::access`] makes it.
#[derive(Clone)]
pub struct Access {
    pub site: Arc<Site>,
    /// The scaffolds as the user's role sees them, in the user's language.
    pub catalog: Arc<Catalog>,
    pub user: User,
    pub preferences: Preferences,
    /// The method, URL and headers of the HTTP request, for hooks to read.
    request_parts: Parts,
    /// The path that Putlog is mounted at, with no trailing slash. It is empty on the command line.
    pub base_path: String,
    /// The embed that the request came through, if any.
    pub embed: Option<Embed>,
    /// The time of the request. It is read once, so that the whole request agrees on it.
    pub now: Timestamp,
    /// How far this request's write has got, if it makes one.
    pub progress: Arc<progress::Progress>,
    /// The condition that each scaffold's `scope` hooks returned for this request.
    hook_scopes: HashMap<ScaffoldId, SqlFragment>,
}

impl Access {
    pub fn database(&self) -> &Database {
        &self.site.services.database
    }

    pub fn dialect(&self) -> &'static dyn Dialect {
        self.site.services.database.dialect()
    }

    /// Translates a label from the settings, such as a menu heading, into the user's language.
    ///
    /// A scaffold's labels do not need this, because the catalog is already translated.
    pub fn translate_label(&self, label: &str) -> String {
        self.site.settings().translate(self.preferences.language, label).into()
    }

    /// Puts the record's type before its label, as in "Post: Hello", if the association is
    /// polymorphic and the label does not already start with the type.
    pub fn label_with_type(&self, association: &Association, label: String) -> String {
        let type_label = &self.catalog[association.target].singular_label;
        if association.owner_type.is_none() || label.starts_with(type_label) {
            label
        } else {
            format!("{type_label}: {label}")
        }
    }

    /// Returns the conditions that a row must meet to exist for this user: the scaffold's `where`,
    /// the role's `where`, and the result of the `scope` hooks.
    pub fn scope_conditions<'a>(
        &'a self,
        scaffold: &'a Scaffold,
    ) -> impl Iterator<Item = &'a SqlFragment> {
        scaffold.scope_conditions.iter().chain(self.hook_scopes.get(&scaffold.id))
    }
}
