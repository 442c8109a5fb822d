//! Writes the SQL that tells a table's own rows from those of the tables that inherit from it.

use crate::db::Table;
use crate::db::sql_text::{quote, quote_columns};

/// Sets `storing_table_sql` and `key_is_unused_sql` for a table that has subtables. The table must
/// already have its key.
pub fn add_subtable_sql(table: &mut Table) {
    let name = quote(&table.bare_name, '"');
    table.storing_table_sql = Some(format!("{name}.tableoid::int8"));
    if let Some(schema) = &table.schema
        && !table.key().is_empty()
    {
        let schema = quote(schema, '"');
        let inner_key = quote_columns(table, table.key(), "putlog_own.", '"');
        let outer_key = quote_columns(table, table.key(), &format!("{name}."), '"');
        table.key_is_unused_sql = Some(format!(
            "NOT EXISTS (SELECT FROM ONLY {schema}.{name} putlog_own \
             WHERE ({inner_key}) = ({outer_key}))"
        ));
    }
}
