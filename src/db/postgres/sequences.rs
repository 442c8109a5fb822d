//! Finds the sequence behind each column, and reads and moves its position.

use crate::db::{Connection, DbError, DbRow, Sequence};

/// A row for each identity column, and each column whose default is a sequence's next value.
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

/// NULL for a sequence that counts down, which no higher key can get in the way of.
const POSITION: &str = "
    SELECT CASE WHEN seqincrement > 0 THEN coalesce(pg_sequence_last_value(seqrelid), seqstart - 1) END
    FROM pg_sequence WHERE seqrelid = $1::regclass";

/// Reads a row of [`SEQUENCES`].
pub fn sequence(row: &DbRow) -> Sequence {
    Sequence { name: row.text(2), can_read: row.flag(3), can_move: row.flag(3) && row.flag(4) }
}

pub async fn move_sequence(
    connection: &mut Connection,
    sequence: &Sequence,
    highest: i64,
) -> Result<(), DbError> {
    let advance = format!("SELECT setval($1::regclass, $2::int8) WHERE $2::int8 > ({POSITION})");
    connection.catalog(&advance, &[&sequence.name, &highest.to_string()]).await.map(drop)
}

pub async fn sequence_position(
    connection: &mut Connection,
    sequence: &Sequence,
) -> Result<Option<i64>, DbError> {
    if !sequence.can_read {
        return Ok(None);
    }
    let rows = connection.catalog(POSITION, &[&sequence.name]).await?;
    Ok(rows.first().map(|row| row.integer(0).unwrap_or(i64::MAX)))
}
