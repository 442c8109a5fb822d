//! Moves a sequence past the keys that were given by hand, which it knows nothing of.

use sea_query::{Func, Query};

use crate::db::{Connection, DbError, Table};

/// A column's default can name a sequence that the column does not own.
const ADVANCE: &str = "
    WITH own (name) AS (SELECT concat(quote_ident(nullif($1, '')) || '.', quote_ident($2)))
    SELECT setval(seqrelid, $4::int8) FROM pg_sequence, own
    WHERE seqincrement > 0
      AND (seqrelid = pg_get_serial_sequence(own.name, $3)::regclass OR seqrelid IN (
          SELECT refobjid FROM pg_depend
          JOIN pg_attrdef ON classid = 'pg_attrdef'::regclass AND objid = pg_attrdef.oid
          JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
          WHERE adrelid = own.name::regclass AND attname = $3))
      AND CASE WHEN has_sequence_privilege(seqrelid, 'SELECT, USAGE')
          THEN $4::int8 > coalesce(pg_sequence_last_value(seqrelid), seqstart - 1) END";

pub async fn advance_counter(
    connection: &mut Connection,
    table: &Table,
    column: usize,
) -> Result<(), DbError> {
    let highest =
        Query::select().expr(Func::max(table.column(column))).from(table.reference()).take();
    let Some(highest) = connection.select(&highest).await?.first().and_then(|row| row.integer(0))
    else {
        return Ok(());
    };
    let schema = table.schema.as_deref().unwrap_or_default();
    let names = [schema, &table.bare_name, &table.columns[column].name, &highest.to_string()];
    connection.catalog(ADVANCE, &names).await.map(drop)
}
