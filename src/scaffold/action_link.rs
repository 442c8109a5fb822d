//! Action links: the links and buttons on a row or above a list, such as Edit or "Mark as paid".

use std::sync::Arc;

use super::{AllowedRoles, ConfiguredValue, NamedScript, Scaffold, Script, SqlFragment};
use crate::common::{ColumnId, Indexed};
use crate::config::{Mode, Permission, Position, Records};
use crate::value::Value;

/// A built-in or custom link. It is the resolved form of `config::LinkSettings`.
#[derive(Clone, Debug)]
pub struct ActionLink {
    pub name: String,
    /// True for a link on each record, and false for a link on the list as a whole. Rails calls
    /// these member and collection routes.
    pub is_member: bool,
    /// `None` for a built-in link that keeps its standard label.
    pub label: Option<Script>,
    pub icon: Option<String>,
    /// Links are sorted by this, lowest first.
    pub order: i32,
    /// The label of the menu that it is in, if any.
    pub menu: Option<String>,
    /// The column whose cell serves as the link, if any.
    pub column: Option<ColumnId>,
    /// Where it opens, such as inline or as a whole page.
    pub mode: Mode,
    /// Where its panel appears when it opens inline.
    pub position: Position,
    /// Whether its panel can be open together with the row's other panels.
    pub keeps_panel_open: bool,
    /// Whether closing its panel reloads the row or the list.
    pub refreshes_on_close: bool,
    /// The link's parameters, each with a template for its value. They are added to the URL that it
    /// opens, or are read as `:param.name` by the action that it runs.
    pub params: Vec<NamedScript>,
    /// A question that the user must confirm first.
    pub confirm: Option<Script>,
    /// A form that the user fills in first. It is a scaffold on a copy of the table, with a column
    /// appended for each field that the table lacks.
    pub form: Option<Arc<Scaffold>>,
    /// The condition under which it is drawn as a pressed toggle button, from the `toggle` setting.
    pub pressed_if: Option<Script>,
    /// The permission that the user needs.
    pub permission: Permission,
    pub roles: AllowedRoles,
    pub hide_if: Option<Script>,
    pub disable_if: Option<DisableCondition>,
    pub effect: LinkEffect,
    /// The records that a link on the list acts on. `None` if it runs once, with no record.
    pub records: Option<Records>,
    /// Whether it is offered for the records that the user has marked.
    pub is_bulk: bool,
    /// The message to show after it has run.
    pub message: Option<Script>,
    /// Whether the whole list is reloaded after it has run, and not only the row.
    pub refreshes_list: bool,
}

/// What an action link does.
#[derive(Clone, Debug)]
pub enum LinkEffect {
    /// Opens one of Putlog's own actions, such as show or edit, chosen by the link's name.
    BuiltIn,
    /// Opens a list.
    List {
        /// The name of the scaffold to list. `None` means the link's own.
        scaffold: Option<String>,
        /// A template for the list's query string.
        query: Script,
        /// Whether a second click removes the query's parameters from the list again.
        toggles: bool,
    },
    /// Opens the URL that this template renders.
    Url(Script),
    /// Sets these columns of the record.
    Set(Vec<LinkAssignment>),
    /// Runs a SQL statement.
    Sql(SqlFragment),
    /// Calls the handler that the host registered under the link's name.
    Handler,
}

/// The condition under which an action link is disabled, and the reason to show the user.
#[derive(Clone, Debug)]
pub struct DisableCondition {
    pub condition: Script,
    pub reason: Option<String>,
}

/// A column that an action link sets, and the value that it sets it to.
#[derive(Clone, Debug)]
pub struct LinkAssignment {
    pub column_id: ColumnId,
    pub value: ConfiguredValue,
}

impl ActionLink {
    /// Returns a copy of the link's form for one request, or `None` if the link has no form.
    ///
    /// A field with no default starts with the record's value from `values`, unless it is secret. A
    /// column that is not editable in `scaffold`, such as a nested list's foreign key, is not
    /// editable in the form either.
    pub fn form_for(&self, scaffold: &Scaffold, values: Option<&[Value]>) -> Option<Scaffold> {
        let mut form = Scaffold::clone(self.form.as_ref()?);
        for column_id in scaffold.table.columns.ids() {
            let column = &mut form.columns[column_id];
            let current_value = values
                .map(|values| values[column_id].clone())
                .filter(|value| !value.is_null() && !column.secret);
            column.default = column.default.take().or(current_value.map(ConfiguredValue::Value));
            column.editable &= scaffold.columns[column_id].editable;
        }
        Some(form)
    }

    /// Returns whether the link runs `set`, `sql` or the host's handler. Any other link just opens
    /// a page or a panel.
    pub fn runs_action(&self) -> bool {
        matches!(self.effect, LinkEffect::Set(_) | LinkEffect::Sql(_) | LinkEffect::Handler)
    }

    /// Returns whether a click shows a question or a form before anything runs.
    pub fn asks_first(&self) -> bool {
        let changes_many_records = self.records.is_some() && self.permission != Permission::Read;
        self.confirm.is_some() || self.form.is_some() || changes_many_records
    }

    /// Returns the template for the URL or query string that the link opens, if it opens one.
    pub(super) fn destination_script(&self) -> Option<&Script> {
        match &self.effect {
            LinkEffect::List { query: script, .. } | LinkEffect::Url(script) => Some(script),
            LinkEffect::BuiltIn | LinkEffect::Set(_) | LinkEffect::Sql(_) | LinkEffect::Handler => {
                None
            }
        }
    }

    /// Iterates over the scripts whose output the user can see, on the page or in a URL.
    pub(super) fn visible_scripts(&self) -> impl Iterator<Item = &Script> {
        // The params of a link that runs an action stay on the server.
        let url_params =
            self.params.iter().filter(|_| !self.runs_action()).map(|param| &param.script);
        [&self.label, &self.confirm, &self.message, &self.pressed_if]
            .into_iter()
            .flatten()
            .chain(self.destination_script())
            .chain(url_params)
    }
}
