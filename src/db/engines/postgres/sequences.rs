//! Finds the sequence behind each column, reads its last value and advances it.

use crate::db::{Connection, DbError, DbRow, Privilege, Sequence, Table, ValueSource};

/// Selects a row for each identity column, and for each column whose default uses a sequence.
pub const SEQUENCES: &str = "
    WITH numbered (relation, number, sequence, is_identity) AS (
        SELECT refobjid, refobjsubid, objid, true FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND refclassid = classid AND deptype = 'i'
        UNION ALL
        SELECT adrelid, adnum, refobjid, false FROM pg_depend
        JOIN pg_attrdef ON classid = 'pg_attrdef'::regclass AND objid = pg_attrdef.oid
        WHERE refclassid = 'pg_class'::regclass)
    SELECT relation::int8, attname::text, seqrelid::regclass::text,
           has_sequence_privilege(seqrelid, 'SELECT, USAGE'), has_sequence_privilege(seqrelid, 'UPDATE'),
           is_identity OR has_sequence_privilege(seqrelid, 'USAGE, UPDATE')
    FROM numbered JOIN pg_sequence ON seqrelid = sequence
    JOIN pg_attribute ON attrelid = relation AND attnum = number";

/// Selects a sequence's last value. It is NULL for a sequence that counts down, because such a
/// sequence never reaches a higher key and so need not be advanced.
const LAST_VALUE: &str = "
    SELECT CASE WHEN seqincrement > 0 THEN coalesce(pg_sequence_last_value(seqrelid), seqstart - 1) END
    FROM pg_sequence WHERE seqrelid = $1::regclass";

/// Gives a column its sequence, from a row of [`SEQUENCES`].
pub fn add_sequence(table: &mut Table, row: &DbRow) {
    let column_name = row.text(1);
    let name = row.text(2);
    let can_read = row.boolean(3);
    let can_set = row.boolean(4);
    let can_take_next_value = row.boolean(5);

    let column = table.columns.iter_mut().find(|column| column.name == column_name);
    let Some(column) = column.filter(|column| column.value_source != ValueSource::Ordinary) else {
        return;
    };
    column.sequence = Some(Sequence { name, can_read, can_advance: can_read && can_set });
    if !can_take_next_value {
        // Every insert would need a number from this sequence.
        table.privileges.insert = Privilege::Missing;
    }
}

/// Sets a sequence's last value to `highest_key`, unless it is already that far.
pub async fn advance(
    connection: &mut Connection,
    sequence: &Sequence,
    highest_key: i64,
) -> Result<(), DbError> {
    let sql = format!("SELECT setval($1::regclass, $2::int8) WHERE $2::int8 > ({LAST_VALUE})");
    connection.query(&sql, &[&sequence.name, &highest_key.to_string()]).await.map(drop)
}

/// Returns the sequence's last value, or `None` if the database user may not read it. A sequence
/// that counts down gives `i64::MAX`, so that it is never taken to be behind a key.
pub async fn last_value(
    connection: &mut Connection,
    sequence: &Sequence,
) -> Result<Option<i64>, DbError> {
    if !sequence.can_read {
        return Ok(None);
    }
    let rows = connection.query(LAST_VALUE, &[&sequence.name]).await?;
    Ok(rows.first().map(|row| row.integer(0).unwrap_or(i64::MAX)))
}
