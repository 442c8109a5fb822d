//! A row as it was read.

use crate::db::ColumnDefault;
use crate::scaffold::Scaffold;
use crate::value::{Key, Value};

#[derive(Clone, Debug)]
pub struct Record {
    /// In the table's order.
    pub values: Vec<Value>,
    /// Binary values too large to have been loaded: the column, and the size in bytes.
    pub unloaded: Vec<(usize, u64)>,
    /// The records that it belongs to, each with its association's position.
    pub parents: Vec<(usize, Summary)>,
}

/// Enough of a record to name it and link to it.
#[derive(Clone, Debug)]
pub struct Summary {
    pub key: Key,
    pub label: String,
}

impl Record {
    /// What a new record starts from.
    pub fn blank(scaffold: &Scaffold) -> Self {
        let values = scaffold.table.columns.iter().map(|column| match &column.default {
            Some(ColumnDefault::Literal(value)) => value.clone(),
            _ => Value::Null,
        });
        Self { values: values.collect(), unloaded: Vec::new(), parents: Vec::new() }
    }

    pub fn pick(&self, columns: &[usize]) -> Vec<Value> {
        columns.iter().map(|&column| self.values[column].clone()).collect()
    }

    pub fn key(&self, scaffold: &Scaffold) -> Key {
        Key(self.pick(&scaffold.key))
    }

    pub fn label(&self, scaffold: &Scaffold) -> String {
        scaffold.record_label(&self.key(scaffold), &self.pick(&scaffold.label_columns))
    }

    pub fn parent(&self, association: usize) -> Option<&Summary> {
        self.parents.iter().find(|(at, _)| *at == association).map(|(_, parent)| parent)
    }

    pub fn unloaded_size(&self, column: usize) -> Option<u64> {
        self.unloaded.iter().find(|(at, _)| *at == column).map(|(_, size)| *size)
    }
}

impl Summary {
    /// The columns that a summary is made from.
    pub(super) fn columns(scaffold: &Scaffold) -> Vec<usize> {
        [scaffold.key.as_slice(), &scaffold.label_columns].concat()
    }

    /// Takes the values of [`Summary::columns`] from the front of a row.
    pub(super) fn take(scaffold: &Scaffold, row: &mut impl Iterator<Item = Value>) -> Self {
        let key = Key(row.take(scaffold.key.len()).collect());
        let values: Vec<_> = row.take(scaffold.label_columns.len()).collect();
        Self { label: scaffold.record_label(&key, &values), key }
    }
}
