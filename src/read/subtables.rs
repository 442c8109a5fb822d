//! Finds the table that a record is really stored in, which in PostgreSQL may be a subtable.

use super::{Query, RecordData};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::Scaffold;

pub enum StoredIn {
    ItsOwnTable,
    Subtable(Box<SubtableRow>),
    /// A subtable that the database user may not read in full.
    UnreadableSubtable,
}

/// A record as its subtable has it, with the columns and foreign keys that only the subtable has.
pub struct SubtableRow {
    /// The subtable's scaffold, with the key of the table that it inherits from.
    pub scaffold: Scaffold,
    pub record: RecordData,
}

impl StoredIn {
    pub async fn find(
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        record: &RecordData,
    ) -> Result<Self, DbError> {
        let table = &scaffold.table;
        if !table.has_subtables {
            return Ok(Self::ItsOwnTable);
        }
        let key = record.key(scaffold);
        let mut lookup = Query::unscoped(access, scaffold).with_key(&key).statement();
        let rows = connection.select(lookup.expr(table.storing_table())).await?;
        let object_id = rows.first().and_then(|row| row.integer(0));
        if object_id.is_none() || object_id == table.object_id {
            return Ok(Self::ItsOwnTable);
        }
        let subtable = access.catalog.by_object_id(object_id);
        let Some(scaffold) = subtable.and_then(|subtable| with_key_of(subtable, scaffold)) else {
            return Ok(Self::UnreadableSubtable);
        };
        let query = Query::unscoped(access, &scaffold).without_subtables().with_key(&key);
        Ok(match query.whole_records(connection, &[]).await?.pop() {
            Some(record) => Self::Subtable(Box::new(SubtableRow { scaffold, record })),
            None => Self::UnreadableSubtable,
        })
    }

    pub fn subtable(&self) -> Option<&SubtableRow> {
        match self {
            Self::Subtable(row) => Some(row),
            Self::ItsOwnTable | Self::UnreadableSubtable => None,
        }
    }

    /// The scaffold whose foreign keys and triggers a delete sets off. `own` is the record's.
    pub fn scaffold<'a>(&'a self, own: &'a Scaffold) -> &'a Scaffold {
        self.subtable().map_or(own, |row| &row.scaffold)
    }

    /// The record with the columns of [`StoredIn::scaffold`].
    pub fn record<'a>(&'a self, own: &'a RecordData) -> &'a RecordData {
        self.subtable().map_or(own, |row| &row.record)
    }
}

fn with_key_of(subtable: &Scaffold, parent: &Scaffold) -> Option<Scaffold> {
    let key =
        parent.key.iter().map(|&column| subtable.table.position(&parent.columns[column].name));
    let mut scaffold = subtable.clone();
    scaffold.key = key.collect::<Option<_>>()?;
    Some(scaffold)
}
