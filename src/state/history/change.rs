//! What is stored of a write. These names are a stored format, so they must not change.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::config::Permission;
use crate::db::Table;
use crate::state::{digest, random_token};
use crate::value::ExactJson;

const TIME_DIGITS: usize = 14;

/// By the names of the columns, which outlast their positions.
pub type ValuesByName = BTreeMap<String, ExactJson>;

/// One transaction.
#[derive(Clone, Debug)]
pub struct ChangeSet {
    /// Later sets have greater ones.
    pub id: String,
    pub user: String,
    pub way: WriteSource,
    pub scaffold: String,
    pub action: Option<String>,
    pub size: u64,
    pub obstacle: Option<UndoObstacle>,
    pub is_confirmed: bool,
    pub is_undone: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum WriteSource {
    #[default]
    Form,
    Cell,
    Bulk,
    Action,
    Import,
    Api,
    Undo,
}

/// Why a set cannot be undone.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum UndoObstacle {
    Sql,
    TooLarge,
    /// Part of it was in a scaffold that keeps no history, or in a table with no key.
    Partial,
}

/// One row's part in a set.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct RecordChange {
    /// In the order of the writes.
    pub position: u64,
    pub scaffold: String,
    pub table: String,
    pub kind: ChangeKind,
    pub authority: Authority,
    /// As it is after the change, or was before a delete.
    pub key: ValuesByName,
    #[serde(skip_serializing_if = "ValuesByName::is_empty")]
    pub old: ValuesByName,
    #[serde(skip_serializing_if = "ValuesByName::is_empty")]
    pub new: ValuesByName,
    /// The columns that it changed, and whose values are not kept.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub withheld: Vec<String>,
    /// The updated columns that the user gave no value for, which a hook or a trigger did.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub derived: Vec<String>,
    /// The columns and paths of the uploads in `old`, which are kept for as long as this is.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<(String, String)>,
    /// For a deleted row that was stored in a subtable: that table, and the values that only it has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subtable: Option<Box<RecordChange>>,
    /// The set that this one's undoes, so that it can still be marked after a crash.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undoes: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Created,
    #[default]
    Updated,
    Deleted,
    /// A statement ran, and nobody knows what it changed.
    Ran,
}

/// On whose permission a row was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Authority {
    #[default]
    Own,
    /// Another scaffold's, as the row of a join table is.
    Borrowed,
    /// A foreign key's rule.
    Database,
}

impl ChangeSet {
    pub fn fresh_id() -> String {
        Self::first_id_at(Timestamp::now()) + &random_token()[..12]
    }

    /// Sorts before every id from that instant on, and after all earlier ones.
    pub fn first_id_at(instant: Timestamp) -> String {
        format!(
            "{:0TIME_DIGITS$x}",
            instant.as_microsecond().clamp(0, (1 << (4 * TIME_DIGITS)) - 1)
        )
    }

    pub fn time(&self) -> Timestamp {
        let digits =
            self.id.get(..TIME_DIGITS).and_then(|digits| i64::from_str_radix(digits, 16).ok());
        digits.and_then(|count| Timestamp::from_microsecond(count).ok()).unwrap_or_default()
    }
}

impl ChangeKind {
    pub fn permission_to_undo(self) -> Permission {
        match self {
            Self::Created => Permission::Delete,
            Self::Deleted => Permission::Create,
            Self::Updated | Self::Ran => Permission::Update,
        }
    }
}

impl RecordChange {
    pub fn record(&self) -> String {
        record_hash(&self.table, &self.key)
    }

    /// The columns that it changed, or that had a value in its row, and that `table` no longer has.
    pub fn former_columns(&self, table: &Table) -> BTreeSet<&str> {
        let values = self.old.iter().chain(&self.new).filter(|(_, value)| !value.0.is_null());
        let names = values.map(|(name, _)| name).chain(&self.withheld).map(String::as_str);
        names.filter(|name| table.columns.iter().all(|column| column.name != *name)).collect()
    }

    /// What the record was before an update changed its key.
    pub(super) fn former_record(&self) -> Option<String> {
        let former = self
            .key
            .iter()
            .map(|(name, value)| (name.clone(), self.old.get(name).unwrap_or(value).clone()));
        Some(ValuesByName::from_iter(former))
            .filter(|former| *former != self.key)
            .map(|former| record_hash(&self.table, &former))
    }
}

pub fn record_hash(table: &str, key: &ValuesByName) -> String {
    digest(&serde_json::json!([table, key]).to_string())[..32].into()
}
