//! A row as it was read.

use sea_query::Expr;

use super::projection::MAX_LISTED_CHARACTERS;
use crate::access::Access;
use crate::common::Message;
use crate::config::Permission;
use crate::db::ColumnDefault;
use crate::scaffold::Scaffold;
use crate::value::{Key, Value};

#[derive(Clone, Debug, Default)]
pub struct RecordData {
    /// One for each of the scaffold's valued columns.
    pub values: Vec<Value>,
    /// Not stored yet: these are the values that it would start from.
    pub is_new: bool,
    /// Binary values too large to have been loaded: the column, and the size in bytes.
    pub unloaded: Vec<(usize, u64)>,
    /// The records that it belongs to, each with its association's position.
    pub parents: Vec<(usize, RecordSummary)>,
    /// These two are filled by `add_details`.
    pub collections: Vec<(usize, CollectionSample)>,
    pub denials: Vec<(Permission, Message)>,
}

/// Enough of a record to name it and link to it.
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
    /// A new record with only the schema's own defaults.
    pub fn blank(scaffold: &Scaffold) -> Self {
        let defaults = scaffold.table.columns.iter().map(|column| match &column.default {
            Some(ColumnDefault::Literal(value)) => value.clone(),
            _ => Value::Null,
        });
        let values = defaults.chain(scaffold.expressions.iter().map(|_| Value::Null));
        Self { values: values.collect(), is_new: true, ..Self::default() }
    }

    pub fn pick(&self, columns: &[usize]) -> Vec<Value> {
        columns.iter().map(|&column| self.values[column].clone()).collect()
    }

    pub fn key(&self, scaffold: &Scaffold) -> Key {
        Key(self.pick(&scaffold.key))
    }

    pub fn label(&self, access: &Access, scaffold: &Scaffold) -> String {
        access.label(scaffold, &self.key(scaffold), &self.pick(&scaffold.label_columns))
    }

    pub fn parent(&self, association: usize) -> Option<&RecordSummary> {
        entry(&self.parents, association)
    }

    pub fn collection(&self, association: usize) -> Option<&CollectionSample> {
        entry(&self.collections, association)
    }

    pub fn denial(&self, permission: Permission) -> Option<&Message> {
        entry(&self.denials, permission)
    }

    /// Whether a column has something in it, loaded or not.
    pub fn has_bytes(&self, column: usize) -> bool {
        self.unloaded_size(column).is_some()
            || !matches!(self.values[column].text().as_ref(), "" | "0x")
    }

    pub fn unloaded_size(&self, column: usize) -> Option<u64> {
        entry(&self.unloaded, column).copied()
    }
}

fn entry<K: PartialEq, V>(entries: &[(K, V)], key: K) -> Option<&V> {
    entries.iter().find(|(own, _)| *own == key).map(|(_, value)| value)
}

impl RecordSummary {
    /// The columns that a summary is made from.
    pub(super) fn columns(scaffold: &Scaffold) -> Vec<usize> {
        [scaffold.key.as_slice(), &scaffold.label_columns].concat()
    }

    /// Selects [`RecordSummary::columns`]. Only the start of a long label is fetched, unless a template reads it.
    pub(super) fn select(
        access: &Access,
        scaffold: &Scaffold,
        column: impl Fn(usize) -> Expr,
    ) -> Vec<Expr> {
        let dialect = access.dialect();
        let read =
            |&position: &usize| dialect.read(column(position), &scaffold.columns[position].ty);
        let read_label = |position: &usize| match &scaffold.columns[*position].ty {
            ty if scaffold.label_template.is_none() && ty.kind.is_text() && ty.can_be_long() => {
                dialect.read_start(column(*position), ty, MAX_LISTED_CHARACTERS)
            }
            _ => read(position),
        };
        scaffold.key.iter().map(read).chain(scaffold.label_columns.iter().map(read_label)).collect()
    }

    /// Takes the values of [`RecordSummary::columns`] from the front of a row.
    pub(super) fn take(
        access: &Access,
        scaffold: &Scaffold,
        row: &mut impl Iterator<Item = Value>,
    ) -> Self {
        let key = Key(row.take(scaffold.key.len()).collect());
        let values: Vec<_> = row.take(scaffold.label_columns.len()).collect();
        Self { label: access.label(scaffold, &key, &values), key }
    }
}
