//! A record that has been loaded from the database, and the short forms of its related records.

use sea_query::Expr;

use crate::access::{Access, Record, UnloadedColumns};
use crate::common::{AssociationId, ColumnId, Message};
use crate::config::Permission;
use crate::db::ColumnDefault;
use crate::scaffold::Scaffold;
use crate::value::{Key, Value};

/// How many characters of a long text a list loads.
///
/// This is more than a cell shows. It is also more than `MAX_ANCHOR_BYTES` in `list.rs`, so a
/// shortened value never ends up in a link to another page.
pub(super) const MAX_LISTED_CHARACTERS: usize = 1000;

/// One record's values, with whatever was loaded about its associations.
#[derive(Clone, Debug, Default)]
pub struct RecordData {
    /// One value for each of [`Scaffold::value_columns`], indexed by [`ColumnId`].
    pub values: Vec<Value>,
    /// Whether the record is unsaved. If so, `values` holds its initial values.
    pub is_new: bool,
    /// The binary values that were too large to load. Each is NULL in `values`.
    pub unloaded_values: Vec<UnloadedValue>,
    /// The record that each belongs-to association points at, if the user can see it.
    pub parents: Vec<LoadedParent>,
    /// A sample of each collection. [`load_collections_and_denials`](super::load_collections_and_denials) fills this in.
    pub collections: Vec<LoadedCollection>,
    /// What the user may not do to this record, and why. `load_collections_and_denials` fills this in too.
    pub denials: Vec<DeniedPermission>,
}

/// A column whose value was too large to load, and the size of that value.
#[derive(Clone, Debug)]
pub struct UnloadedValue {
    pub column_id: ColumnId,
    pub bytes: u64,
}

/// A belongs-to association, and the record that it points at.
#[derive(Clone, Debug)]
pub struct LoadedParent {
    pub association_id: AssociationId,
    pub summary: RecordSummary,
}

/// An association with many records, and a sample of them.
#[derive(Clone, Debug)]
pub struct LoadedCollection {
    pub association_id: AssociationId,
    pub collection: CollectionSample,
}

/// Something that the user may not do to a record, and why.
#[derive(Clone, Debug)]
pub struct DeniedPermission {
    pub permission: Permission,
    pub reason: Message,
}

/// A record's key and label, which are enough to name it and link to it.
#[derive(Clone, Debug)]
pub struct RecordSummary {
    pub key: Key,
    pub label: String,
}

/// The first few records of an association, and how many it has.
#[derive(Clone, Debug, Default)]
pub struct CollectionSample {
    pub count: u64,
    pub sample: Vec<RecordSummary>,
}

impl RecordData {
    /// Creates an unsaved record that holds only the literal defaults from the database schema.
    pub fn blank(scaffold: &Scaffold) -> Self {
        let defaults = scaffold.table.columns.iter().map(|column| match &column.default {
            Some(ColumnDefault::Literal(value)) => value.clone(),
            _ => Value::Null,
        });
        let values = defaults.chain(scaffold.sql_expressions.iter().map(|_| Value::Null));
        Self { values: values.collect(), is_new: true, ..Self::default() }
    }

    /// Returns copies of the values of these columns, in the order given.
    pub fn values_of(&self, columns: &[ColumnId]) -> Vec<Value> {
        columns.iter().map(|&column_id| self.values[column_id].clone()).collect()
    }

    pub fn key(&self, scaffold: &Scaffold) -> Key {
        Key(self.values_of(&scaffold.key))
    }

    pub fn label(&self, access: &Access, scaffold: &Scaffold) -> String {
        access.record_label(scaffold, &self.key(scaffold), &self.values_of(&scaffold.label_columns))
    }

    pub fn parent(&self, association_id: AssociationId) -> Option<&RecordSummary> {
        let parent = self.parents.iter().find(|parent| parent.association_id == association_id)?;
        Some(&parent.summary)
    }

    pub fn collection(&self, association_id: AssociationId) -> Option<&CollectionSample> {
        let loaded =
            self.collections.iter().find(|loaded| loaded.association_id == association_id)?;
        Some(&loaded.collection)
    }

    /// Returns why the user may not do this to the record, or `None` if no denial was recorded.
    pub fn denial(&self, permission: Permission) -> Option<&Message> {
        let denial = self.denials.iter().find(|denial| denial.permission == permission)?;
        Some(&denial.reason)
    }

    /// Returns whether a column has a non-empty value, including one that was too large to load.
    pub fn has_content(&self, column_id: ColumnId) -> bool {
        // `0x` is the text of an empty binary value.
        self.unloaded_size(column_id).is_some()
            || !matches!(self.values[column_id].text().as_ref(), "" | "0x")
    }

    /// Returns the size in bytes of a value that was too large to load, or `None` if it was loaded.
    pub fn unloaded_size(&self, column_id: ColumnId) -> Option<u64> {
        let unloaded = self.unloaded_values.iter().find(|value| value.column_id == column_id)?;
        Some(unloaded.bytes)
    }

    /// Lists the columns whose values were too large to load.
    pub fn unloaded_columns(&self) -> Vec<ColumnId> {
        self.unloaded_values.iter().map(|value| value.column_id).collect()
    }

    /// Returns a stored record, with no changes, in the form that the host's code receives.
    pub fn to_hook_record(&self, scaffold: &Scaffold) -> Record {
        let unloaded =
            UnloadedColumns { old: self.unloaded_columns(), current: self.unloaded_columns() };
        Record::new(scaffold, Some(&self.values), &self.values).with_unloaded(unloaded)
    }
}

impl RecordSummary {
    /// Returns the columns that a summary is made from: the key, and then the label's columns.
    pub(super) fn columns(scaffold: &Scaffold) -> Vec<ColumnId> {
        [scaffold.key.as_slice(), &scaffold.label_columns].concat()
    }

    /// Returns the expressions that select [`RecordSummary::columns`]. `column_sql` gives the SQL
    /// that refers to a column.
    ///
    /// Only the start of a long label is selected, unless a label template reads it.
    pub(super) fn select_exprs(
        access: &Access,
        scaffold: &Scaffold,
        column_sql: impl Fn(ColumnId) -> Expr,
    ) -> Vec<Expr> {
        let dialect = access.dialect();
        let select_whole =
            |&id: &ColumnId| dialect.select_value(column_sql(id), &scaffold.columns[id].ty);
        let select_label = |id: &ColumnId| {
            let ty = &scaffold.columns[*id].ty;
            if scaffold.label_template.is_none() && ty.kind.is_text() && ty.can_be_long() {
                dialect.select_truncated(column_sql(*id), ty, MAX_LISTED_CHARACTERS)
            } else {
                select_whole(id)
            }
        };
        let key = scaffold.key.iter().map(select_whole);
        key.chain(scaffold.label_columns.iter().map(select_label)).collect()
    }

    /// Builds a summary by consuming the values of [`RecordSummary::columns`] from a result row.
    pub(super) fn take_from_row(
        access: &Access,
        scaffold: &Scaffold,
        row: &mut impl Iterator<Item = Value>,
    ) -> Self {
        let key = Key(row.take(scaffold.key.len()).collect());
        let values: Vec<_> = row.take(scaffold.label_columns.len()).collect();
        Self { label: access.record_label(scaffold, &key, &values), key }
    }
}
