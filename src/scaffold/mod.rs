//! The schema, resolved once at start into scaffolds with columns and associations. Immutable.

mod access;
mod association;
mod catalog;
mod column;
mod links;
mod naming;
mod record_label;

pub use access::{Access, Permission};
pub use association::{Association, AssociationKind};
pub use catalog::{Catalog, ScaffoldId};
pub use column::{Column, Source};

use crate::db::{Fill, Table, TableKind};
use crate::value::{Key, Type, Value};

/// The screens for one table or view.
#[derive(Debug)]
pub struct Scaffold {
    pub name: String,
    pub label: String,
    pub singular_label: String,
    pub table: Table,
    /// Positions in the table. Empty where nothing picks out a record.
    pub key: Vec<usize>,
    /// The table's columns at their own positions, then composite foreign keys.
    pub columns: Vec<Column>,
    pub associations: Vec<Association>,
    /// The table's columns that name a record, in the order that they are read.
    pub label_columns: Vec<usize>,
    /// Positions in `columns`, here and below.
    pub shown: Vec<usize>,
    pub form: Vec<usize>,
    pub searched: Vec<usize>,
}

/// Why a scaffold's records cannot be changed.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ReadOnly {
    View,
    NoKey,
    Everything,
}

impl Scaffold {
    fn new(table: Table, associations: Vec<Association>) -> Self {
        let key = table.key().to_vec();
        let columns = column::infer(&table, &associations);
        let mut scaffold = Self {
            name: table.name.clone(),
            label: naming::plural_label(&table),
            singular_label: naming::singular_label(&table),
            label_columns: record_label::infer(&table, &columns),
            shown: column::in_reading_order(&table, &columns),
            form: Vec::new(),
            searched: Vec::new(),
            table,
            key,
            columns,
            associations,
        };
        scaffold.form =
            scaffold.shown.iter().copied().filter(|&c| scaffold.is_editable(c)).collect();
        scaffold.searched = (0..scaffold.table.columns.len())
            .filter(|&at| scaffold.table.columns[at].ty.is_wordy() && !scaffold.columns[at].secret)
            .collect();
        scaffold
    }

    pub fn read_only(&self) -> Option<ReadOnly> {
        match self.table.kind {
            TableKind::View => Some(ReadOnly::View),
            TableKind::Table => self.key.is_empty().then_some(ReadOnly::NoKey),
        }
    }

    /// The singular label as it reads after another word: "New invoice line", but "New API key".
    pub fn singular_in_sentence(&self) -> String {
        let mut letters = self.singular_label.chars();
        match letters.next() {
            Some(first) if !letters.as_str().starts_with(char::is_uppercase) => {
                first.to_lowercase().chain(letters).collect()
            }
            _ => self.singular_label.clone(),
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// The type of the first table column behind a column.
    pub fn type_of(&self, column: &Column) -> &Type {
        &self.table.columns[column.stored[0]].ty
    }

    pub fn types(&self, columns: &[usize]) -> Vec<&Type> {
        columns.iter().map(|&column| &self.table.columns[column].ty).collect()
    }

    pub fn encode_key(&self, key: &Key) -> String {
        key.encode(&self.types(&self.key))
    }

    pub fn decode_key(&self, text: &str) -> Option<Key> {
        Key::decode(text, &self.types(&self.key))
    }

    pub fn is_sortable(&self, column: &Column) -> bool {
        // The order of secrets would give them away, one guess at a time.
        !column.secret && self.types(&column.stored).iter().all(|ty| ty.ordered)
    }

    /// The form's field that writes a table column.
    pub fn field_for(&self, stored: usize) -> Option<usize> {
        let writes = |&&column: &&usize| self.columns[column].stored.contains(&stored);
        self.form.iter().filter(writes).min_by_key(|&&c| self.columns[c].stored.len()).copied()
    }

    /// What a record is called, from its key and the values of `label_columns`.
    pub fn record_label(&self, key: &Key, values: &[Value]) -> String {
        let words: Vec<_> =
            values.iter().map(Value::text).filter(|w| !w.trim().is_empty()).collect();
        if !words.is_empty() {
            return words.join(" ");
        }
        format!("{} {}", self.singular_label, key.text()).trim_end().into()
    }

    /// A counted key is the database's to give, unless it points at another record.
    fn is_editable(&self, column: usize) -> bool {
        let column = &self.columns[column];
        column.stored.iter().all(|at| {
            let stored = &self.table.columns[*at];
            let is_own_number = column.source == Source::Stored && stored.fill == Fill::Counter;
            stored.is_writable() && !(is_own_number && self.key.contains(at))
        })
    }
}
