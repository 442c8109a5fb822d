//! A scaffold's column: a table column, an association or a computed value.

use super::display::DisplayConfig;
use super::field::FieldConfig;
use super::{
    Association, AssociationKind, ColumnRules, ConfiguredValue, FieldKind, Script, naming,
};
use crate::common::{AssociationId, AssociationIds, ColumnId, indexed_by};
use crate::config::{Opens, position_or_suggest};
use crate::db::Table;
use crate::value::{ColumnType, Strictness, TypeKind};

/// The longest text that gets a one-line input. `varchar(255)` is the customary type for one line.
const MAX_SINGLE_LINE_LENGTH: usize = 255;

/// Anything that can be a cell in a list or a field in a form.
///
/// It is the resolved form of `config::ColumnSettings`. What the database itself says about a
/// column is in `db::TableColumn`.
#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub label: String,
    /// Help text for its form field.
    pub description: Option<String>,
    pub placeholder: Option<String>,
    pub source: ColumnSource,
    /// The columns whose values this one is made from.
    ///
    /// A table column or a SQL column lists itself. An association lists the owner's columns that
    /// it joins on, and a script lists the columns that it reads. A closure lists none.
    pub source_columns: Vec<ColumnId>,
    /// The type of its value. A composite foreign key has the type of its first part.
    pub ty: ColumnType,
    /// Whether it is masked on screen, and left out of search, sorting and labels.
    pub secret: bool,
    /// Whether its values are recorded in the history.
    pub has_history: bool,
    /// Whether the role may not know that it exists. It keeps its position so that ids stay valid.
    pub hidden: bool,
    /// Whether a form that includes it may write its value. This combines what the database, the
    /// role and any parent record allow. Always false for a collection.
    pub editable: bool,
    /// Whether it is edited in a text area even while its value is short.
    pub is_multiline: bool,
    /// Whether the role is forbidden to change it. Unlike `editable`, this also covers which
    /// records a collection links to.
    pub readonly: bool,
    /// Whether it is part of a composite foreign key but also has a meaning of its own, as a tenant
    /// id does. Choosing another target for the foreign key must not change it.
    pub is_shared_key_part: bool,
    /// Used only if the column is an association.
    pub association_display: AssociationDisplay,
    /// How it is edited.
    pub field: FieldConfig,
    /// How its value is shown.
    pub display: DisplayConfig,
    /// The value that a new record starts with, if the settings give one.
    pub default: Option<ConfiguredValue>,
    pub rules: ColumnRules,
}

/// What an association's cell shows, and what a click on it opens.
#[derive(Clone, Debug)]
pub struct AssociationDisplay {
    /// What a click on the cell may open. A belongs-to or has-one opens the first of these that the
    /// user is permitted. If there are none, the cell of any association is plain text.
    pub opens: Vec<Opens>,
    /// How many record labels a collection's cell shows.
    pub max_labels: u8,
    /// Whether a collection's cell shows how many records there are.
    pub shows_count: bool,
    /// The text between the labels.
    pub separator: String,
}

/// Where a column's value comes from.
#[derive(Clone, Debug)]
pub enum ColumnSource {
    /// A plain column of the table.
    Stored,
    /// A SQL expression from the settings, selected along with the table's columns.
    Sql,
    /// A foreign key. The range holds association ids: one, or one for each target of a
    /// polymorphic association.
    BelongsTo(AssociationIds),
    /// Any other association: the records that point at this one, or are joined to it. This
    /// includes has-one.
    Collection(AssociationId),
    /// A Jinja expression from the settings.
    Script(Script),
    /// A Rust closure that the host registered under the column's name.
    Closure,
}

indexed_by!(Column, ColumnId);

impl Column {
    /// Creates a column that is not editable, and whose type is known only from each value.
    pub(super) fn new(name: &str, source: ColumnSource, source_columns: Vec<ColumnId>) -> Self {
        Self {
            name: name.into(),
            label: naming::humanize(name),
            description: None,
            placeholder: None,
            source,
            source_columns,
            ty: ColumnType::new(TypeKind::Other, Strictness::Anything),
            secret: false,
            has_history: true,
            hidden: false,
            editable: false,
            is_multiline: false,
            readonly: false,
            is_shared_key_part: false,
            association_display: AssociationDisplay {
                opens: vec![Opens::New, Opens::Edit, Opens::Show, Opens::List],
                max_labels: 3,
                shows_count: true,
                separator: ", ".into(),
            },
            field: FieldConfig::default(),
            display: DisplayConfig::default(),
            default: None,
            rules: ColumnRules::default(),
        }
    }

    /// Creates the column for a table column, with defaults guessed from its name and type.
    pub(super) fn from_table(table: &Table, column_id: ColumnId) -> Self {
        let table_column = &table.columns[column_id];
        let kind = &table_column.ty.kind;
        // The type rules out columns such as `has_password` and `password_age`, which only describe
        // a secret.
        let can_hold_secret = !kind.is_number()
            && !matches!(
                kind,
                TypeKind::Boolean | TypeKind::Enum(_) | TypeKind::Date | TypeKind::DateTime { .. }
            );
        let is_long = match *kind {
            TypeKind::Text { max: Some(max) } => max > MAX_SINGLE_LINE_LENGTH,
            TypeKind::Text { max: None } => naming::looks_long(&table_column.name),
            _ => matches!(kind, TypeKind::Json | TypeKind::Array(_)),
        };
        Self {
            label: naming::column_label(table, column_id),
            ty: table_column.ty.clone(),
            secret: can_hold_secret && naming::looks_secret(&table_column.name),
            editable: table_column.is_writable(),
            is_multiline: is_long,
            ..Self::new(&table_column.name, ColumnSource::Stored, vec![column_id])
        }
    }

    /// Creates the column for an association. `association_ids` covers every association of that
    /// name, of which a polymorphic one has several.
    pub(super) fn from_association(
        table: &Table,
        association_ids: AssociationIds,
        association: &Association,
    ) -> Self {
        let name = &association.name;
        let label = association.label.clone();
        let parts = association.source_columns();
        if association.kind != AssociationKind::BelongsTo {
            let source = ColumnSource::Collection(association_ids.first());
            return Self { label, ..Self::new(name, source, parts) };
        }
        Self {
            label,
            ty: table.columns[parts[0]].ty.clone(),
            editable: parts.iter().all(|&part| table.columns[part].is_writable()),
            ..Self::new(name, ColumnSource::BelongsTo(association_ids), parts)
        }
    }

    /// Returns whether its values may be shown, and so also searched, sorted and filtered by.
    pub fn is_visible(&self) -> bool {
        !self.secret && !self.hidden
    }

    /// Returns whether its field accepts a posted value.
    ///
    /// Conditions and hooks can hide or disable a field for one record. To take that into account,
    /// call this on a column of the bound form's scaffold.
    pub fn accepts_input(&self) -> bool {
        self.editable && !self.field.ui.hidden && !self.field.ui.disabled
    }

    /// Returns whether the user may change its field: by posting a value or, for a collection, by
    /// changing which records it has.
    pub fn accepts_changes(&self) -> bool {
        let is_collection_field = matches!(self.field.kind, FieldKind::Links | FieldKind::Subform);
        let is_locked =
            self.hidden || self.readonly || self.field.ui.hidden || self.field.ui.disabled;
        self.accepts_input() || (is_collection_field && !is_locked)
    }

    /// Returns whether it is a plain table column. A foreign key does not count.
    pub fn is_plain_table_column(&self) -> bool {
        matches!(self.source, ColumnSource::Stored)
    }

    /// Returns the ids of a foreign key's associations. Any other column has none.
    pub fn belongs_to_ids(&self) -> AssociationIds {
        if let ColumnSource::BelongsTo(associations) = &self.source {
            associations.clone()
        } else {
            AssociationIds::default()
        }
    }

    /// Returns a foreign key's association, or `None` for any other column. A polymorphic key has
    /// one association for each target, and this returns the first.
    pub fn belongs_to(&self) -> Option<AssociationId> {
        self.belongs_to_ids().next()
    }

    /// Returns the association of a foreign key or a collection, or `None` for any other column.
    pub fn association(&self) -> Option<AssociationId> {
        if let ColumnSource::Collection(association_id) = self.source {
            Some(association_id)
        } else {
            self.belongs_to()
        }
    }
}

/// Finds a table's column by its exact name. The error suggests a similar name.
pub fn find_table_column(table: &Table, name: &str) -> Result<ColumnId, String> {
    let names = table.columns.iter().map(|column| column.name.as_str());
    position_or_suggest("column", name, names).map(ColumnId::from)
}
