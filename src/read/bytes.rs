//! What files need of the database.

use super::{Query, Record};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::Scaffold;
use crate::value::Value;

impl Query<'_> {
    /// Loads the values that were too large to come with their record.
    pub async fn complete(
        self,
        connection: &mut Connection,
        record: &mut Record,
    ) -> Result<(), DbError> {
        let key = record.key(self.scaffold);
        // It has been found already, and may just have been unlinked from its parent.
        let row = Query::unscoped(self.access, self.scaffold).with_key(&key);
        for (at, _) in std::mem::take(&mut record.unloaded) {
            record.values[at] = row.whole_value(connection, at).await?;
        }
        Ok(())
    }

    /// One column of the first record, however large. A record's own values stop at 1 KiB.
    pub async fn whole_value(
        &self,
        connection: &mut Connection,
        column: usize,
    ) -> Result<Value, DbError> {
        let rows = connection.select(self.statement().exprs(self.read(&[column]))).await?;
        Ok(rows.into_iter().flat_map(|row| row.0).next().unwrap_or(Value::Null))
    }
}

/// Whether any row of the table names the file, as one that SQL has copied would.
pub async fn names_file(
    connection: &mut Connection,
    access: &Access,
    (scaffold, column): (&Scaffold, usize),
    path: &str,
) -> Result<bool, DbError> {
    let (all, id) = (Query::unscoped(access, scaffold), path.split('/').next().unwrap_or(path));
    let has_path = access.dialect().like_text(all.column(column), ["%", id, "%"]);
    Ok(all.narrow(has_path).window(1, 0).count(connection).await? > 0)
}
