//! Reads unique indexes, check constraints and foreign keys from `pg_catalog`.
//!
//! 16384 is the first OID that does not belong to the system. `to_jsonb` reads the `pg_constraint`
//! columns that only PostgreSQL 18 and later have, without failing on older servers.

use std::collections::BTreeMap;

use super::types::SYNTAX;
use crate::db::schema::UniqueConstraint;
use crate::db::{DbRow, ForeignKey, OnDelete, Table, lexer};

/// The tables that have been read so far, by their OID as `DbRow::integer` returns it.
pub type TablesByOid = BTreeMap<Option<i64>, Table>;

/// Selects each unique or exclusion index. A partition's index is listed under the partitioned
/// table, so that an error which names that index can be traced to its columns. It never serves as
/// the table's key.
pub const UNIQUE_INDEXES: &str = "
    SELECT coalesce(pg_partition_root(i.indrelid)::oid, i.indrelid)::int8, c.relname::text,
           i.indisprimary AND NOT t.relispartition,
           i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
               AND NOT t.relispartition,
           (SELECT string_agg(pg_get_indexdef(i.indexrelid, k, false), ', ' ORDER BY k)
            FROM generate_series(1, i.indnkeyatts) k),
           i.indnkeyatts
    FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_class t ON t.oid = i.indrelid
    WHERE (i.indisunique OR i.indisexclusion) AND i.indrelid >= 16384
    ORDER BY c.relname";

/// Selects each enforced check.
pub const CHECKS: &str = "
    SELECT conrelid::int8, conname::text, pg_get_expr(conbin, conrelid)
    FROM pg_constraint c WHERE contype = 'c' AND conrelid >= 16384
      AND to_jsonb(c) ->> 'conenforced' IS DISTINCT FROM 'false'
    ORDER BY c.oid";

/// Selects each foreign key. A partition's foreign key is listed under the partitioned table. A
/// temporal foreign key matches by overlap and not by equality, so it is skipped, and left to the
/// database.
pub const FOREIGN_KEYS: &str = "
    SELECT coalesce(pg_partition_root(c.conrelid)::oid, c.conrelid)::int8, c.confrelid::int8,
           (SELECT json_agg(attname ORDER BY array_position(c.conkey, attnum))::text
            FROM pg_attribute WHERE attrelid = c.conrelid AND attnum = ANY (c.conkey)),
           (SELECT json_agg(attname ORDER BY array_position(c.confkey, attnum))::text
            FROM pg_attribute WHERE attrelid = c.confrelid AND attnum = ANY (c.confkey)),
           CASE c.confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'd' THEN 'SET DEFAULT' END,
           to_jsonb(c) ->> 'conenforced' IS DISTINCT FROM 'false',
           coalesce(pg_partition_root(c.confrelid)::oid, c.confrelid)::int8
    FROM pg_constraint c WHERE c.contype = 'f' AND c.conrelid >= 16384 AND c.conparentid = 0
      AND to_jsonb(c) ->> 'conperiod' IS DISTINCT FROM 'true'
    ORDER BY c.oid";

/// Adds a row of [`UNIQUE_INDEXES`] to its table.
pub fn add_unique_index(table: &mut Table, row: &DbRow) {
    let name = row.text(1);
    let is_primary_key = row.boolean(2);
    let is_plain_unique_index = row.boolean(3);
    let columns = table.columns_in(&lexer::tokenize(&row.text(4), SYNTAX));
    let declared_column_count = row.integer(5);

    // If the user may not read one of the columns, the rest are not unique by themselves.
    let has_all_columns = declared_column_count == Some(columns.len() as i64);
    if is_primary_key && has_all_columns {
        table.primary_key.clone_from(&columns);
    }
    let identifies_rows = is_plain_unique_index && has_all_columns;
    table.unique_constraints.push(UniqueConstraint { name, columns, identifies_rows });
}

/// Adds a row of [`CHECKS`] to its table.
pub fn add_check(table: &mut Table, row: &DbRow) {
    let name = row.text(1);
    let expression = lexer::tokenize(&row.text(2), SYNTAX);
    table.add_check(name, &expression);
}

/// Adds a row of [`FOREIGN_KEYS`] to its table. If a delete from the target may change rows that
/// the database user cannot see, it also sets the target's `has_unseen_dependents`.
pub fn add_foreign_key(tables: &mut TablesByOid, row: &DbRow) {
    let parse_names = |json: String| serde_json::from_str::<Vec<String>>(&json).unwrap_or_default();
    let table_oid = row.integer(0);
    let target_oid = row.integer(1);
    let column_names = parse_names(row.text(2));
    let target_columns = parse_names(row.text(3));
    let is_enforced = row.boolean(5);
    let on_delete = is_enforced.then(|| OnDelete::parse(&row.text(4)));
    // If the target is a partition, this is its partitioned table. Otherwise it is `target_oid`.
    let target_root_oid = row.integer(6);

    let mut can_see_all_rows = false;
    if let Some(target) = tables.get(&target_oid).map(|target| target.name.clone())
        && let Some(table) = tables.get_mut(&table_oid)
        && let Some(columns) = column_names.iter().map(|name| table.find_column(name)).collect()
    {
        table.foreign_keys.push(ForeignKey { columns, target, target_columns, on_delete });
        can_see_all_rows = !table.privileges.has_row_security;
    }
    if let Some(target) = tables.get_mut(&target_root_oid) {
        let changes_rows =
            matches!(on_delete, Some(OnDelete::Cascade | OnDelete::SetNullOrDefault));
        target.has_unseen_dependents |= changes_rows && !can_see_all_rows;
    }
}
