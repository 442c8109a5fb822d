//! The types that the history stores. Their serialized names are a stored format, so they must not
//! change.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::common::random_token;
use crate::config::Permission;
use crate::db::Table;
use crate::state::secrets::sha256_hex;
use crate::value::ExactJson;

/// How many hex digits at the start of a set's id hold its time, in microseconds since 1970.
const TIME_DIGITS: usize = 14;

/// A row's values, keyed by column name, since positions change when the schema does.
pub type ValuesByName = BTreeMap<String, ExactJson>;

/// The history's record of one transaction.
#[derive(Clone, Debug)]
pub struct ChangeSet {
    /// The time followed by random digits, so that ids sort in time order.
    pub id: String,
    /// The name of the user who made the changes.
    pub user: String,
    pub source: WriteSource,
    /// The name of the scaffold in which the write started.
    pub scaffold: String,
    /// The name of the action that ran, if there was one.
    pub action: Option<String>,
    /// The number of changes in the set.
    pub change_count: u64,
    /// Why the set cannot be undone, if it cannot.
    pub undo_obstacle: Option<UndoObstacle>,
    /// Whether the transaction is known to have committed. In a separate state database, a set is
    /// stored before the commit and confirmed after it.
    pub is_confirmed: bool,
    pub is_undone: bool,
}

/// The feature through which a write was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum WriteSource {
    #[default]
    Form,
    /// An in-place edit of one cell in a list.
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
    /// The host's own SQL ran, and its effects are unknown.
    Sql,
    /// The old values were too large to keep.
    TooLarge,
    /// Part of it was in a scaffold that keeps no history, or in a table with no key.
    Partial,
}

/// A change to one row, within a [`ChangeSet`].
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct RecordChange {
    /// Its place in the order of the set's writes, counted from 1.
    pub position: u64,
    pub scaffold: String,
    pub table: String,
    pub kind: ChangeKind,
    pub authority: Authority,
    /// The row's key after the change, or before it for a delete.
    pub key: ValuesByName,
    /// The values before the change: of the changed columns for an update, or of the row for a
    /// delete.
    #[serde(skip_serializing_if = "ValuesByName::is_empty")]
    pub old: ValuesByName,
    /// The values after the change: of the changed columns for an update, or of the row for a
    /// create.
    #[serde(skip_serializing_if = "ValuesByName::is_empty")]
    pub new: ValuesByName,
    /// The changed columns whose values are not stored, such as secrets.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub withheld: Vec<String>,
    /// The updated columns that a hook or a trigger set, rather than the user.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub derived: Vec<String>,
    /// The column name and path of each upload in `old`. The files are kept as long as this change
    /// is.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<(String, String)>,
    /// For a deleted row that was stored in an inheriting table: that table, and the values of the
    /// columns that only it has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subtable: Option<Box<RecordChange>>,
    /// If this change is part of an undo, the id of the set that is being undone. With it, that set
    /// can still be marked as undone if Putlog crashes before confirming the undo.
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
    /// A custom SQL statement ran, and its effects are unknown.
    Ran,
}

/// Whose permission allowed a row to be written. It decides which permission an undo needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Authority {
    /// The user had permission on the row's own scaffold.
    #[default]
    Own,
    /// The user had permission only on a related scaffold. For example, editing a record's
    /// many-to-many field writes rows of the join table.
    Borrowed,
    /// The database changed the row, through a foreign key's rule such as `ON DELETE CASCADE`.
    Database,
}

impl ChangeSet {
    /// Generates the id for a set that is created now.
    pub fn new_id() -> String {
        Self::first_id_at(Timestamp::now()) + &random_token()[..12]
    }

    /// Returns the time part of an id for `instant`. It sorts after the id of every earlier set,
    /// and before that of every other.
    pub fn first_id_at(instant: Timestamp) -> String {
        format!(
            "{:0TIME_DIGITS$x}",
            instant.as_microsecond().clamp(0, (1 << (4 * TIME_DIGITS)) - 1)
        )
    }

    /// Returns when the set was created, which is read from its id.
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
    /// Returns the hash that identifies the changed record. See [`record_hash`].
    pub fn record_hash(&self) -> String {
        record_hash(&self.table, &self.key)
    }

    /// Returns the columns that this change has data for, but that `table` no longer has.
    pub fn former_columns(&self, table: &Table) -> BTreeSet<&str> {
        let values = self.old.iter().chain(&self.new).filter(|(_, value)| !value.0.is_null());
        let names = values.map(|(name, _)| name).chain(&self.withheld).map(String::as_str);
        names.filter(|name| table.columns.iter().all(|column| column.name != *name)).collect()
    }

    /// Returns the record's hash under its old key, or `None` if the change left the key as it was.
    pub(super) fn former_record_hash(&self) -> Option<String> {
        let old_key: ValuesByName = self
            .key
            .iter()
            .map(|(name, value)| (name.clone(), self.old.get(name).unwrap_or(value).clone()))
            .collect();
        (old_key != self.key).then(|| record_hash(&self.table, &old_key))
    }
}

/// Hashes a table's name and a key to a fixed-length id, by which a record's changes are indexed.
pub fn record_hash(table: &str, key: &ValuesByName) -> String {
    sha256_hex(&serde_json::json!([table, key]).to_string())[..32].into()
}
