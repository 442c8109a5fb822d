//! Finds the table that a record is really stored in.
//!
//! With PostgreSQL's table inheritance, a table also shows the rows of the tables that inherit from
//! it. Those are called its subtables here.

use super::{Query, RecordData};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::Scaffold;

/// The table that physically holds a record.
pub enum RecordStorage {
    /// The table of the scaffold that the record was loaded through.
    BaseTable,
    Subtable(Box<SubtableRow>),
    /// A subtable that the database user may not read in full.
    UnreadableSubtable,
}

/// A record as its subtable stores it, including the columns that only the subtable has.
pub struct SubtableRow {
    /// The subtable's scaffold, with the key of the table that it inherits from.
    pub scaffold: Scaffold,
    pub record: RecordData,
}

impl RecordStorage {
    /// Asks the database which table holds the record, and reloads it if that is a subtable.
    pub async fn find(
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        record: &RecordData,
    ) -> Result<Self, DbError> {
        let table = &scaffold.table;
        if !table.has_subtables {
            return Ok(Self::BaseTable);
        }
        let key = record.key(scaffold);
        let mut lookup = Query::unscoped(access, scaffold).with_key(&key).statement();
        let rows = connection.select(lookup.expr(table.storing_table_id())).await?;
        let object_id = rows.first().and_then(|row| row.integer(0));
        if object_id.is_none() || object_id == table.object_id {
            return Ok(Self::BaseTable);
        }
        let subtable = access.catalog.find_by_object_id(object_id);
        let Some(scaffold) = subtable.and_then(|subtable| with_key_of(subtable, scaffold)) else {
            return Ok(Self::UnreadableSubtable);
        };
        let query = Query::unscoped(access, &scaffold).without_subtables().with_key(&key);
        Ok(match query.full_records(connection, &[]).await?.pop() {
            Some(record) => Self::Subtable(Box::new(SubtableRow { scaffold, record })),
            None => Self::UnreadableSubtable,
        })
    }

    pub fn subtable(&self) -> Option<&SubtableRow> {
        match self {
            Self::Subtable(row) => Some(row),
            Self::BaseTable | Self::UnreadableSubtable => None,
        }
    }

    /// Returns the scaffold whose foreign keys and triggers apply when the record is deleted: the
    /// subtable's, or else `base`, which the record was loaded through.
    pub fn scaffold<'a>(&'a self, base: &'a Scaffold) -> &'a Scaffold {
        self.subtable().map_or(base, |row| &row.scaffold)
    }

    /// Returns the record with the columns of [`RecordStorage::scaffold`]: the subtable's row, or
    /// else `base`.
    pub fn record<'a>(&'a self, base: &'a RecordData) -> &'a RecordData {
        self.subtable().map_or(base, |row| &row.record)
    }
}

/// Copies a subtable's scaffold and gives it the key of its `parent` table, since PostgreSQL does
/// not inherit keys. Returns `None` if the subtable lacks one of the key's columns.
fn with_key_of(subtable: &Scaffold, parent: &Scaffold) -> Option<Scaffold> {
    let key = parent.key.iter().map(|&id| subtable.table.find_column(&parent.columns[id].name));
    let mut scaffold = subtable.clone();
    scaffold.key = key.collect::<Option<_>>()?;
    Some(scaffold)
}
