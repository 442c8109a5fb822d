//! The `Scaffold` type, with its basic lookups. Other files in this folder add methods by topic.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::form_config::FormConfig;
use super::roles::RoleGrant;
use super::{
    ActionLink, Association, Column, ColumnSource, DeclaredFilter, ListConfig, NamedScope,
    NamedView, NestedListLink, RecordCondition, RecordValidation, Restrictions, ScaffoldId, Script,
    SearchPath, SqlFragment,
};
use crate::common::{AssociationId, ColumnId, Indexed};
use crate::config::{Action, ApiSettings, Calculation, Permission, position_or_suggest};
use crate::db::{Table, TableKind};
use crate::ui::widgets::HostWidgets;
use crate::value::{ColumnType, Key, TypeKind, Value};

/// Everything that the screens for one table or view need to know, as one role sees it.
///
/// It is the resolved form of `config::ScaffoldSettings`, and plays the part of Django's
/// `ModelAdmin`.
#[derive(Clone, Debug)]
pub struct Scaffold {
    pub id: ScaffoldId,
    /// The name in URLs and settings. It is the table's name, unless the settings put a second
    /// scaffold on the table.
    pub name: String,
    /// The plural label, such as "Invoices".
    pub label: String,
    pub singular_label: String,
    pub table: Arc<Table>,
    /// The host's widgets, which the settings or a hook can give to any field.
    pub(super) host_widgets: Arc<HostWidgets>,
    /// False when the settings hide the scaffold. It then has no screens, but joins can still pass
    /// through it.
    pub is_served: bool,
    pub in_menu: bool,
    /// Whether changes to its records are recorded in the history.
    pub has_history: bool,
    /// The columns that identify a record: the `key` setting, or else the table's own key. Empty if
    /// there is neither.
    pub key: Vec<ColumnId>,
    /// The table's columns in the table's order, then one for each SQL expression, then the
    /// columns that have no value in a record: associations, scripts and closures.
    ///
    /// A one-column foreign key takes the place of the table column that stores it.
    pub columns: Vec<Column>,
    /// The SQL of each `ColumnSource::Sql` column, in the order of those columns.
    pub sql_expressions: Vec<SqlFragment>,
    pub associations: Vec<Association>,
    /// The columns that make up a record's label. Without a `label_template`, their values are
    /// joined by spaces. If there are none, the record is labelled by its key.
    pub label_columns: Vec<ColumnId>,
    /// The `record_label` setting.
    pub label_template: Option<Script>,
    pub list: ListConfig,
    /// The columns on the show panel.
    pub show_columns: Vec<ColumnId>,
    /// The association columns that the show panel displays as full nested lists.
    pub show_nested_columns: Vec<ColumnId>,
    pub nested_links: Vec<NestedListLink>,
    /// The action links in display order, including the built-in ones.
    pub action_links: Arc<[ActionLink]>,
    pub api: Arc<ApiConfig>,
    /// The fields of the form for a new record.
    pub create_columns: Vec<ColumnId>,
    /// The fields of the form for an existing record.
    pub update_columns: Vec<ColumnId>,
    pub forms: FormConfig,
    /// The columns that the search box looks in. Empty if search is turned off.
    pub search_paths: Vec<SearchPath>,
    pub filters: Vec<DeclaredFilter>,
    /// The views from the settings. Those that users save are in the state database.
    pub views: Vec<NamedView>,
    /// The text that an empty cell shows.
    pub empty_text: String,
    /// The column that Putlog sets to the current time when it creates a record.
    pub created_at_column: Option<ColumnId>,
    /// The column that Putlog sets to the current time when it saves a record.
    pub updated_at_column: Option<ColumnId>,
    pub scopes: Vec<NamedScope>,
    pub validations: Vec<RecordValidation>,
    /// The actions that are turned on. `None` means all of them.
    pub enabled_actions: Option<Vec<Action>>,
    /// What the role may do with the records.
    pub permissions: Vec<Permission>,
    /// SQL conditions that every record must meet: the scaffold's `where`, and the role's.
    pub scope_conditions: Vec<SqlFragment>,
    /// The `only_if` conditions of the scaffold and the role, which a record must meet to be
    /// updated or deleted.
    pub record_conditions: Vec<RecordCondition>,
    /// Empty, except in a copy that was made for one nested or embedded list.
    pub restrictions: Restrictions,
    /// The variant to use under a parent record. `None` if there are no `nested` settings.
    pub(super) nested_variant: Option<Arc<Scaffold>>,
    /// Each role's grant, by the role's name.
    pub(super) grants: Arc<BTreeMap<String, RoleGrant>>,
}

/// A scaffold's JSON API settings, with their column names resolved.
#[derive(Debug, Default)]
pub struct ApiConfig {
    pub settings: ApiSettings,
    /// A unique column that identifies a record in its URL, in place of the key.
    pub lookup_column: Option<ColumnId>,
    /// The columns that the API sends. `None` if the settings do not choose them.
    pub columns: Option<Vec<ColumnId>>,
}

/// Why a scaffold's records cannot be changed.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ReadOnlyReason {
    /// The scaffold is on a database view.
    View,
    /// The table has no key to identify a record by.
    NoKey,
    /// The database user may only read the table.
    NoPrivilege,
    /// Row security lets the database user change none of its rows.
    NoPolicy,
    /// The whole site is read-only.
    Everything,
}

impl Scaffold {
    /// Returns why the records cannot be changed, or `None` if the database allows changes.
    pub fn read_only_reason(&self) -> Option<ReadOnlyReason> {
        match self.table.kind {
            TableKind::View => Some(ReadOnlyReason::View),
            TableKind::Table if self.key.is_empty() => Some(ReadOnlyReason::NoKey),
            TableKind::Table => self.read_only_reason_from_privileges(),
        }
    }

    /// Returns whether an action is turned on. The role may still lack the permission for it.
    pub fn offers_action(&self, action: Action) -> bool {
        self.enabled_actions.as_ref().is_none_or(|actions| actions.contains(&action))
    }

    /// Returns whether the scaffold has history screens. One on a SQL view has none.
    pub fn shows_history(&self) -> bool {
        self.has_history
            && self.offers_action(Action::History)
            && self.read_only_reason() != Some(ReadOnlyReason::View)
    }

    /// Returns whether the API lets anyone read the records without logging in.
    pub fn is_public(&self) -> bool {
        self.api.settings.public == Some(true) && self.offers_action(Action::Api)
    }

    /// Finds a column by name, unless it is hidden from the role.
    pub fn find_column(&self, name: &str) -> Option<ColumnId> {
        self.columns.find_id(|column| column.name == name && !column.hidden)
    }

    /// Finds a column by name, even if it is hidden from the role. Use it for names that come from
    /// the settings or the host, never from a request. The error suggests a similar name.
    pub fn find_column_including_hidden(&self, name: &str) -> Result<ColumnId, String> {
        let names = self.columns.iter().map(|column| column.name.as_str());
        position_or_suggest("column", name, names).map(ColumnId::from)
    }

    /// Returns the association that a column stands for, in the record that has these values.
    ///
    /// The values decide the target of a polymorphic association. Returns `None` if they match no
    /// target, or if the column is not an association.
    pub fn association_of(&self, column_id: ColumnId, values: &[Value]) -> Option<AssociationId> {
        match &self.columns[column_id].source {
            ColumnSource::BelongsTo(associations) => associations
                .clone()
                .find(|&association_id| self.associations[association_id].applies_to(values)),
            ColumnSource::Collection(association_id) => Some(*association_id),
            ColumnSource::Stored
            | ColumnSource::Sql
            | ColumnSource::Script(_)
            | ColumnSource::Closure => None,
        }
    }

    /// Returns the columns that have a value in a record: the table's, then the SQL columns.
    /// A record's values are in the same order.
    pub fn value_columns(&self) -> &[Column] {
        &self.columns[..self.table.columns.len() + self.sql_expressions.len()]
    }

    /// Returns whether a column is one of the `value_columns`.
    pub(super) fn is_value_column(&self, column_id: ColumnId) -> bool {
        usize::from(column_id) < self.value_columns().len()
    }

    /// Returns the type of each of these columns.
    pub fn column_types(&self, column_ids: &[ColumnId]) -> Vec<&ColumnType> {
        column_ids.iter().map(|&column_id| &self.columns[column_id].ty).collect()
    }

    /// Returns the label for a record of which only the key is known, such as "Invoice 12".
    pub fn key_label(&self, key: &Key) -> String {
        format!("{} {}", self.singular_label, key.text())
    }

    /// Encodes a record's key as it appears in a URL.
    pub fn encode_key(&self, key: &Key) -> String {
        key.encode(&self.column_types(&self.key))
    }

    /// Parses a key from a URL. Returns `None` if the text does not fit the key's types.
    pub fn decode_key(&self, text: &str) -> Option<Key> {
        Key::decode(text, &self.column_types(&self.key))
    }

    /// Returns the text of a column's form field, given the values that the column is stored in.
    ///
    /// The values of a composite foreign key are encoded like a key. If any of them is NULL, the
    /// text is empty.
    pub fn field_text(&self, column: &Column, values: &[Value]) -> String {
        match values {
            [value] => column.ty.form_text(value),
            _ if values.iter().any(Value::is_null) => String::new(),
            _ => Key(values.to_vec()).encode(&self.column_types(&column.source_columns)),
        }
    }

    /// Parses the text of a foreign key's field into the values to store. Returns `None` if the
    /// text is empty or does not fit the columns.
    pub fn parse_foreign_key(&self, column: &Column, text: &str) -> Option<Vec<Value>> {
        if text.is_empty() || text.contains('\0') {
            return None;
        }
        match column.source_columns.as_slice() {
            [_] => Some(vec![column.ty.parse_for_lookup(text)?]),
            parts => Some(Key::decode(text, &self.column_types(parts))?.0),
        }
    }

    /// Returns whether the list can be sorted by a column.
    pub fn is_sortable(&self, column: &Column) -> bool {
        let is_in_database = matches!(
            column.source,
            ColumnSource::Stored | ColumnSource::Sql | ColumnSource::BelongsTo(_)
        );
        // Sorting by a secret would reveal it, one guess at a time.
        is_in_database
            && column.is_visible()
            && self.column_types(&column.source_columns).iter().all(|ty| ty.is_sortable)
    }

    /// Returns whether the database can compute this aggregate over a column.
    pub fn can_calculate(&self, column_id: ColumnId, calculation: Calculation) -> bool {
        let column = &self.columns[column_id];
        if !self.is_value_column(column_id) || !column.is_visible() {
            return false;
        }
        let kind = &column.ty.kind;
        let is_foreign_key = column.association().is_some();
        // A dynamically typed column, as SQLite has, may hold numbers.
        let is_number = kind.is_number() || (*kind == TypeKind::Other && column.ty.is_dynamic());
        match calculation {
            Calculation::Count => true,
            Calculation::Sum | Calculation::Average => !is_foreign_key && is_number,
            Calculation::Minimum | Calculation::Maximum => {
                !is_foreign_key && (is_number || kind.is_text() || kind.is_temporal())
            }
        }
    }

    /// Finds an action link by name.
    pub fn find_action_link(&self, name: &str) -> Option<&ActionLink> {
        self.action_links.iter().find(|link| link.name == name)
    }
}
