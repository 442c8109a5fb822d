//! A link that acts on a record or on a list.

use std::sync::Arc;

use super::{DefaultValue, Roles, Scaffold, Script, SqlFragment};
use crate::config::{Mode, Permission, Position, Records};
use crate::value::Value;

#[derive(Clone, Debug)]
pub struct ActionLink {
    pub name: String,
    pub is_member: bool,
    /// None for a built-in link's own words.
    pub label: Option<Script>,
    pub icon: Option<String>,
    pub order: i32,
    pub menu: Option<String>,
    pub column: Option<usize>,
    pub mode: Mode,
    pub position: Position,
    pub keeps_open: bool,
    pub refreshes_on_close: bool,
    pub params: Vec<(String, Script)>,
    pub confirm: Option<Script>,
    /// Its form, as a scaffold whose table has the further fields after its own columns.
    pub form: Option<Arc<Scaffold>>,
    pub pressed_if: Option<Script>,
    pub permission: Permission,
    pub roles: Roles,
    pub hide_if: Option<Script>,
    /// With what to say.
    pub disable_if: Option<(Script, Option<String>)>,
    pub deed: LinkEffect,
    pub records: Option<Records>,
    /// It is offered for the marked records.
    pub is_bulk: bool,
    pub message: Option<Script>,
    pub refreshes_list: bool,
}

/// What a link does.
#[derive(Clone, Debug)]
pub enum LinkEffect {
    BuiltIn,
    List {
        scaffold: Option<String>,
        query: Script,
        toggles: bool,
    },
    Url(Script),
    Set(Vec<(usize, DefaultValue)>),
    Sql(SqlFragment),
    /// The host's, under the link's name.
    Handler,
}

impl ActionLink {
    /// Its form's fields start as the record is, and those that its place has fixed stay so.
    pub fn form_for(&self, scaffold: &Scaffold, values: Option<&[Value]>) -> Option<Scaffold> {
        let mut form = Scaffold::clone(self.form.as_ref()?);
        for (at, column) in form.columns.iter_mut().enumerate().take(scaffold.table.columns.len()) {
            let stored = values
                .map(|values| values[at].clone())
                .filter(|value| !value.is_null() && !column.secret);
            column.default = column.default.take().or(stored.map(DefaultValue::Value));
            column.editable &= scaffold.columns[at].editable;
        }
        Some(form)
    }

    /// Whether it has a route of its own, and runs something there.
    pub fn acts(&self) -> bool {
        matches!(self.deed, LinkEffect::Set(_) | LinkEffect::Sql(_) | LinkEffect::Handler)
    }

    /// Whether a click shows a question or a form, and does not yet run it.
    pub fn asks(&self) -> bool {
        self.confirm.is_some()
            || self.form.is_some()
            || (self.records.is_some() && self.permission != Permission::Read)
    }

    /// The scripts whose output the user reads.
    fn shown_scripts(&self) -> impl Iterator<Item = &Script> {
        let target = match &self.deed {
            LinkEffect::List { query: script, .. } | LinkEffect::Url(script) => Some(script),
            _ => None,
        };
        let params = self.params.iter().filter(|_| !self.acts()).map(|(_, script)| script);
        [&self.label, &self.confirm, &self.message, &self.pressed_if]
            .into_iter()
            .flatten()
            .chain(target)
            .chain(params)
    }
}

impl Scaffold {
    pub fn link(&self, name: &str) -> Option<&ActionLink> {
        self.links.iter().find(|link| link.name == name)
    }

    /// A link that would show a hidden column goes with it.
    pub(super) fn forget_links(&mut self, role: &str, hidden: &[bool]) {
        let is_kept = |link: &&ActionLink| {
            let mut read =
                link.shown_scripts().flat_map(|script| &script.columns).chain(&link.column);
            link.roles.include(role) && !read.any(|&at| hidden[at])
        };
        let for_role = |link: &ActionLink| ActionLink {
            form: link.form.as_ref().map(|form| Arc::new(form.for_role(role))),
            ..link.clone()
        };
        self.links = self.links.iter().filter(is_kept).map(for_role).collect();
    }
}
