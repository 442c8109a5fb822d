//! The schema and the settings, resolved and checked once at start. Immutable.

mod action;
mod association;
mod blueprint;
mod catalog;
mod column;
mod confine;
mod declare;
mod display;
mod entry;
mod equalities;
mod finding;
mod form;
mod fragment;
mod indexes;
mod infer;
mod items;
mod links;
mod list_reads;
pub mod naming;
mod privileges;
mod probe;
mod record_label;
mod resolve;
mod retype;
mod role;
mod rules;
mod script;
pub mod starter_settings;
mod translate;
mod variables;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use action::{ActionLink, LinkEffect};
pub use association::{Association, AssociationKind, JoinStep};
pub use blueprint::{STATE_PREFIX, ScaffoldDefinitions};
pub use catalog::{Catalog, ScaffoldId};
pub use column::{Column, ColumnSource, Direction, SearchPath, Sort};
pub use confine::{ParentRecord, Restrictions};
pub use display::DisplayFormat;
pub use entry::{ChainTarget, FieldKind, InPlaceEditor, SubformConfig};
pub use finding::{DeclaredFilter, FilterEffect, NamedView, QuickFilterButton, Roles};
pub use form::LayoutItem;
pub use fragment::{Bind, BindNames, SqlFragment};
pub use items::split;
pub use probe::SqlPosition;
pub use resolve::is_free_attribute;
pub use rules::{ColumnRules, DefaultValue, NamedScope, RecordCondition, Validation};
pub use script::{Script, from_jinja, to_jinja, unknown_calls};
pub use translate::Translator;

use crate::config::{
    Action, ApiSettings, Matching, Permission, Remember, ViewSelector, position_of,
};
use crate::db::{Table, TableKind};
use crate::value::{ColumnType, Key, Value};

/// The screens for one table or view, as one role meets them.
#[derive(Clone, Debug)]
pub struct Scaffold {
    pub id: ScaffoldId,
    pub name: String,
    pub label: String,
    pub singular_label: String,
    pub table: Arc<Table>,
    pub is_served: bool,
    pub in_menu: bool,
    pub has_history: bool,
    /// Positions in `columns`, here and below. Empty where nothing picks out a record.
    pub key: Vec<usize>,
    /// First those that have a value in a record: the table's, then one for each of `expressions`.
    pub columns: Vec<Column>,
    pub expressions: Vec<SqlFragment>,
    pub associations: Vec<Association>,
    /// The values that name a record, joined by spaces unless there is a `label_template`.
    pub label_columns: Vec<usize>,
    pub label_template: Option<Script>,
    pub list: ListConfig,
    pub show: Vec<usize>,
    /// The associations that the show panel has as whole lists.
    pub show_nested: Vec<usize>,
    pub nested_links: Vec<NestedLink>,
    /// In their order, with the built-in ones.
    pub links: Arc<[ActionLink]>,
    pub api: Arc<ApiConfig>,
    pub create: Vec<usize>,
    pub update: Vec<usize>,
    pub forms: form::FormConfig,
    pub search: Vec<SearchPath>,
    pub filters: Vec<DeclaredFilter>,
    pub views: Vec<NamedView>,
    pub empty_text: String,
    pub created_at: Option<usize>,
    pub updated_at: Option<usize>,
    pub scopes: Vec<NamedScope>,
    pub validations: Vec<Validation>,
    /// None for all of them.
    pub actions: Option<Vec<Action>>,
    pub permissions: Vec<Permission>,
    /// The base scope and the role's row rule.
    pub conditions: Vec<SqlFragment>,
    pub guards: Vec<RecordCondition>,
    /// Empty except in the copy for one nested or embedded root.
    pub restrictions: Restrictions,
    /// As it is when nested, if the settings make that differ.
    nested: Option<Arc<Scaffold>>,
    grants: Arc<BTreeMap<String, role::Grant>>,
}

#[derive(Clone, Debug, Default)]
pub struct ListConfig {
    pub columns: Vec<usize>,
    /// All that a user may choose from.
    pub allowed: Vec<usize>,
    pub remembers: Remember,
    pub view_selector: ViewSelector,
    pub sort: Vec<Sort>,
    /// The sort was set for the nested list, so it wins over an association's order.
    sort_is_own: bool,
    pub per_page: u64,
    pub counts: bool,
    pub scrolls: bool,
    /// Positions in the scaffold's scopes.
    pub tabs: Vec<usize>,
    pub default_query: Option<String>,
    pub empty_message: Option<String>,
    pub matching: Matching,
    pub searches_live: bool,
    pub hides_search: bool,
}

#[derive(Debug, Default)]
pub struct ApiConfig {
    pub settings: ApiSettings,
    pub lookup: Option<usize>,
    pub columns: Option<Vec<usize>>,
}

#[derive(Clone, Debug)]
pub struct NestedLink {
    pub name: String,
    pub label: String,
    pub columns: Vec<usize>,
}

/// Why a scaffold's records cannot be changed.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ReadOnlyReason {
    View,
    NoKey,
    /// The database user may only read the table.
    NoPrivilege,
    /// Row security lets the database user change none of its rows.
    NoPolicy,
    Everything,
}

/// Finds a table's column by its exact name.
pub fn table_column(table: &Table, name: &str) -> Result<usize, String> {
    position_of("column", name, table.columns.iter().map(|column| column.name.as_str()))
}

impl Scaffold {
    pub fn read_only(&self) -> Option<ReadOnlyReason> {
        match self.table.kind {
            TableKind::View => Some(ReadOnlyReason::View),
            TableKind::Table if self.key.is_empty() => Some(ReadOnlyReason::NoKey),
            TableKind::Table => self.read_only_by_database(),
        }
    }

    pub fn offers(&self, action: Action) -> bool {
        self.actions.as_ref().is_none_or(|actions| actions.contains(&action))
    }

    pub fn shows_history(&self) -> bool {
        self.has_history
            && self.offers(Action::History)
            && self.read_only() != Some(ReadOnlyReason::View)
    }

    /// Whether the API lets anyone read it.
    pub fn is_public(&self) -> bool {
        self.api.settings.public == Some(true) && self.offers(Action::Api)
    }

    /// Finds a column that the role may know of.
    pub fn find_column(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name && !column.hidden)
    }

    /// Finds a column that the settings or the host name, even one that is hidden from the role.
    pub fn any_column(&self, name: &str) -> Result<usize, String> {
        position_of("column", name, self.columns.iter().map(|column| column.name.as_str()))
    }

    /// The association behind a column, for the record with these values.
    pub fn association_of(&self, column: usize, values: &[Value]) -> Option<usize> {
        match &self.columns[column].source {
            ColumnSource::BelongsTo(targets) => {
                targets.clone().find(|&at| self.associations[at].applies_to(values))
            }
            ColumnSource::Collection(at) => Some(*at),
            _ => None,
        }
    }

    /// The columns that have a value in a record, each at that value's position.
    pub fn value_columns(&self) -> &[Column] {
        &self.columns[..self.table.columns.len() + self.expressions.len()]
    }

    pub fn types(&self, columns: &[usize]) -> Vec<&ColumnType> {
        columns.iter().map(|&column| &self.columns[column].ty).collect()
    }

    /// What to call a record when nothing better is known: "Invoice 12".
    pub fn key_label(&self, key: &Key) -> String {
        format!("{} {}", self.singular_label, key.text())
    }

    pub fn encode_key(&self, key: &Key) -> String {
        key.encode(&self.types(&self.key))
    }

    pub fn decode_key(&self, text: &str) -> Option<Key> {
        Key::decode(text, &self.types(&self.key))
    }

    /// The text for these values of a column's stored parts. Several are spelled like a key.
    pub fn spell(&self, column: &Column, values: &[Value]) -> String {
        match values {
            [value] => column.ty.form_text(value),
            _ if values.iter().any(Value::is_null) => String::new(),
            _ => Key(values.to_vec()).encode(&self.types(&column.stored)),
        }
    }

    /// The values that a foreign key's text names.
    pub fn identify(&self, column: &Column, text: &str) -> Option<Vec<Value>> {
        match column.stored.as_slice() {
            _ if text.is_empty() || text.contains('\0') => None,
            [_] => Some(vec![column.ty.identify(text)?]),
            several => Some(Key::decode(text, &self.types(several))?.0),
        }
    }

    pub fn is_sortable(&self, column: &Column) -> bool {
        // The order of secrets would give them away, one guess at a time.
        matches!(
            column.source,
            ColumnSource::Stored | ColumnSource::Sql | ColumnSource::BelongsTo(_)
        ) && column.is_visible()
            && self.types(&column.stored).iter().all(|ty| ty.ordered)
    }
}
