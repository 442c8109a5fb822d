//! A column as people meet it: a stored value, an association, or something worked out.

use crate::common::{ColumnId, HasId};
use std::ops::Range;

use super::display::DisplayConfig;
use super::entry::FieldConfig;
use super::{Association, AssociationKind, ColumnRules, DefaultValue, FieldKind, Script, naming};
use crate::config::Opens;
use crate::db::Table;
use crate::value::{ColumnType, Strictness, TypeKind};

/// `varchar(255)` is the customary type for one line.
const LONGEST_LINE: usize = 255;

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub label: String,
    pub description: Option<String>,
    pub placeholder: Option<String>,
    pub source: ColumnSource,
    /// The values of a record that it is made from: one, or the several of a composite key.
    pub stored: Vec<usize>,
    /// The type of the first of them.
    pub ty: ColumnType,
    /// Masked on screen, and left out of search, sorting and labels.
    pub secret: bool,
    pub has_history: bool,
    /// Not there at all, for this role.
    pub hidden: bool,
    /// A form that has it may write it.
    pub editable: bool,
    /// Edited in a text area even while it is short.
    pub is_long: bool,
    /// The role may not change it, nor what it links to.
    pub readonly: bool,
    /// It is a part of a composite foreign key that also means something by itself, such as a tenant.
    pub is_shared_part: bool,
    pub association_display: AssociationDisplay,
    pub field: FieldConfig,
    pub display: DisplayConfig,
    pub default: Option<DefaultValue>,
    pub rules: ColumnRules,
}

/// How an association's cell reads, and what it opens.
#[derive(Clone, Debug)]
pub struct AssociationDisplay {
    pub opens: Vec<Opens>,
    pub limit: u8,
    pub shows_count: bool,
    pub join: String,
}

#[derive(Clone, Debug)]
pub enum ColumnSource {
    Stored,
    /// One of the scaffold's expressions.
    Sql,
    /// Positions in the scaffold's associations: one, or one for each target of a polymorphic one.
    BelongsTo(Range<usize>),
    /// The records that point at this one, or are joined to it.
    Collection(usize),
    Script(Script),
    /// The host's closure of the same name.
    Closure,
}

/// A column, reached through any number of associations.
#[derive(Clone, Debug, PartialEq)]
pub struct SearchPath {
    pub through: Vec<usize>,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sort {
    pub column: usize,
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Ascending,
    Descending,
}

impl HasId for Column {
    type Id = ColumnId;
}

impl Column {
    /// A column that cannot be written, of a type that is known only from each value.
    pub(super) fn new(name: &str, source: ColumnSource, stored: Vec<usize>) -> Self {
        Self {
            name: name.into(),
            label: naming::sentence(name),
            description: None,
            placeholder: None,
            source,
            stored,
            ty: ColumnType::of(TypeKind::Other, Strictness::Anything),
            secret: false,
            has_history: true,
            hidden: false,
            editable: false,
            is_long: false,
            readonly: false,
            is_shared_part: false,
            association_display: AssociationDisplay {
                opens: vec![Opens::New, Opens::Edit, Opens::Show, Opens::List],
                limit: 3,
                shows_count: true,
                join: ", ".into(),
            },
            field: FieldConfig::default(),
            display: DisplayConfig::default(),
            default: None,
            rules: ColumnRules::default(),
        }
    }

    pub(super) fn stored(table: &Table, at: usize) -> Self {
        let stored = &table.columns[at];
        // `has_password` and `password_age` are facts about a secret.
        let can_hide = !stored.ty.kind.is_number()
            && !matches!(
                stored.ty.kind,
                TypeKind::Boolean | TypeKind::Enum(_) | TypeKind::Date | TypeKind::DateTime { .. }
            );
        Self {
            label: naming::column_label(table, at),
            ty: stored.ty.clone(),
            secret: can_hide && naming::looks_secret(&stored.name),
            editable: stored.is_writable(),
            is_long: match stored.ty.kind {
                TypeKind::Text { max: Some(max) } => max > LONGEST_LINE,
                TypeKind::Text { max: None } => naming::looks_long(&stored.name),
                TypeKind::Json | TypeKind::Array(_) => true,
                _ => false,
            },
            ..Self::new(&stored.name, ColumnSource::Stored, vec![at])
        }
    }

    /// `positions` are those of the associations that share this one's name.
    pub(super) fn associated(
        table: &Table,
        positions: Range<usize>,
        association: &Association,
    ) -> Self {
        let (name, label, stored) =
            (&association.name, association.label.clone(), association.stored());
        if association.kind != AssociationKind::BelongsTo {
            return Self {
                label,
                ..Self::new(name, ColumnSource::Collection(positions.start), stored)
            };
        }
        Self {
            label,
            ty: table.columns[stored[0]].ty.clone(),
            editable: stored.iter().all(|&own| table.columns[own].is_writable()),
            ..Self::new(name, ColumnSource::BelongsTo(positions), stored)
        }
    }

    /// Whether its values may be shown, and so also searched, sorted and filtered by.
    pub fn is_visible(&self) -> bool {
        !self.secret && !self.hidden
    }

    /// Whether its field, in this record's form, takes what is posted.
    pub fn is_typable(&self) -> bool {
        self.editable && !self.field.ui.hidden && !self.field.ui.disabled
    }

    /// Whether its field, in this record's form, changes which records it leads to.
    pub fn is_linkable(&self) -> bool {
        let is_frozen =
            self.hidden || self.readonly || self.field.ui.hidden || self.field.ui.disabled;
        self.is_typable()
            || (matches!(self.field.shape, FieldKind::Links | FieldKind::Rows) && !is_frozen)
    }

    pub fn is_stored(&self) -> bool {
        matches!(self.source, ColumnSource::Stored)
    }

    /// The associations behind a foreign key. Empty for any other column.
    pub fn parents(&self) -> Range<usize> {
        match &self.source {
            ColumnSource::BelongsTo(associations) => associations.clone(),
            _ => 0..0,
        }
    }

    /// The first of them.
    pub fn parent(&self) -> Option<usize> {
        self.parents().next()
    }

    pub fn association(&self) -> Option<usize> {
        match self.source {
            ColumnSource::Collection(association) => Some(association),
            _ => self.parent(),
        }
    }
}

impl Sort {
    pub fn ascending(columns: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Self> {
        columns.into_iter().map(|column| Self { column, direction: Direction::Ascending })
    }

    /// Splits `Name,-Total` into names and directions.
    pub fn parts(text: &str) -> impl Iterator<Item = (&str, Direction)> {
        let parts = text.split(',').map(str::trim_start).filter(|part| !part.is_empty());
        parts.map(|part| match part.strip_prefix('-') {
            Some(name) => (name, Direction::Descending),
            None => (part, Direction::Ascending),
        })
    }
}
