//! A table's column, as the database declares it.

use crate::common::{ColumnId, indexed_by};
use crate::value::{ColumnType, NumericBound, TypeKind, Value};

/// One column of a table or a view.
#[derive(Clone, Debug)]
pub struct TableColumn {
    pub name: String,
    pub ty: ColumnType,
    pub nullable: bool,
    pub default: Option<ColumnDefault>,
    pub value_source: ValueSource,
    /// The lower and upper limits that check constraints put on a number.
    pub bounds: Vec<NumericBound>,
    /// Whether the database user may name this column in an `INSERT`.
    pub can_insert: bool,
    /// Whether the database user may set this column in an `UPDATE`.
    pub can_update: bool,
    pub sequence: Option<Sequence>,
    /// Whether a trigger gives the column a value when an insert leaves it out.
    pub is_filled_by_trigger: bool,
    /// For a boolean that is stored as an integer, the range of integers that the column can hold.
    /// The settings may ask for such a column to be treated as a number instead.
    pub underlying_integer_kind: Option<TypeKind>,
    /// Whether it holds preprocessed text for full-text search, which means nothing to people.
    pub is_search_vector: bool,
}

/// A column's `DEFAULT`.
#[derive(Clone, Debug, PartialEq)]
pub enum ColumnDefault {
    Literal(Value),
    /// SQL that only the database can evaluate, such as `now()`.
    Expression(String),
}

/// Where a column's values come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueSource {
    /// An ordinary column, which holds what a write gives it, or else its default.
    Ordinary,
    /// The database assigns the next number, unless an insert gives a value.
    AutoIncrement,
    /// The database sets it to the time of each update, unless the update gives a value.
    UpdateTimestamp,
    /// Only the database writes it, as with a generated column.
    Generated,
    /// The engine's hidden row number, which stands in as the key of a table that declares none.
    RowId,
}

/// The sequence that numbers a column.
#[derive(Clone, Debug)]
pub struct Sequence {
    /// The name as it is written in SQL, with any schema and quotes.
    pub name: String,
    /// Whether the database user may read its last value.
    pub(in crate::db) can_read: bool,
    /// Whether the database user may move it forward.
    pub(in crate::db) can_advance: bool,
}

indexed_by!(TableColumn, ColumnId);

impl TableColumn {
    /// Makes a nullable column with no default and no constraints.
    pub fn new(name: String, ty: ColumnType) -> Self {
        Self {
            name,
            ty,
            nullable: true,
            default: None,
            value_source: ValueSource::Ordinary,
            bounds: Vec::new(),
            can_insert: true,
            can_update: true,
            sequence: None,
            is_filled_by_trigger: false,
            underlying_integer_kind: None,
            is_search_vector: false,
        }
    }

    /// Whether a write may give this column a value, leaving privileges aside.
    pub fn is_writable(&self) -> bool {
        match self.value_source {
            ValueSource::Ordinary | ValueSource::AutoIncrement | ValueSource::UpdateTimestamp => {
                true
            }
            ValueSource::Generated | ValueSource::RowId => false,
        }
    }

    /// Whether the database gives this column a value when an insert leaves it out.
    pub fn has_automatic_value(&self) -> bool {
        match self.value_source {
            ValueSource::Ordinary | ValueSource::UpdateTimestamp => self.default.is_some(),
            ValueSource::AutoIncrement | ValueSource::Generated | ValueSource::RowId => true,
        }
    }
}
