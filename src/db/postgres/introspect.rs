//! Reads a PostgreSQL schema from `pg_catalog`, in a few queries however many tables it has.

use std::collections::BTreeMap;

use super::SYNTAX;
use super::indexes::{INDEXES, add_index};
use super::types::Types;
use crate::db::schema::Unique;
use crate::db::{
    Connection, DbError, Fill, ForeignKey, OnDelete, Row, Schema, Table, TableColumn, TableKind,
    expression, lexer,
};

/// A catalog row gets a new `xmin` whenever it is changed.
pub const SCHEMA_MARK: &str = "
    SELECT concat_ws(' ', count(*), sum(hashtext(concat(c.xmin, ' ', a.xmin))),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_constraint WHERE conrelid >= 16384),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_enum))
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
    WHERE c.oid >= 16384 AND c.relpersistence <> 't' AND a.attnum > 0";

const TABLES: &str = "
    SELECT c.oid::int8, n.nspname::text, c.relname::text, n.nspname = current_schema(),
           c.relkind IN ('v', 'm'),
           CASE WHEN NOT has_schema_privilege(n.oid, 'USAGE') OR NOT has_table_privilege(c.oid, 'SELECT')
                THEN 'this database user may not read it'
                WHEN NOT c.relispopulated THEN 'it has never been refreshed' END,
           c.relkind = 'p'
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND NOT c.relispartition
      AND n.nspname <> 'information_schema' AND n.nspname NOT LIKE 'pg\\_%'";

/// 16384 is the first object id that is not the system's own.
const COLUMNS: &str = "
    SELECT a.attrelid::int8, a.attname::text, a.atttypid::int8, a.atttypmod, a.attnotnull,
           pg_get_expr(d.adbin, d.adrelid), a.attidentity::text, a.attgenerated <> ''
    FROM pg_attribute a LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (a.attrelid, a.attnum)
    WHERE a.attrelid >= 16384 AND a.attnum > 0 AND NOT a.attisdropped
    ORDER BY a.attrelid, a.attnum";

/// A partition's index counts for the whole table, since errors name it. It never serves as a key.
const UNIQUES: &str = "
    SELECT coalesce(pg_partition_root(i.indrelid)::oid, i.indrelid)::int8, c.relname::text,
           i.indisprimary AND NOT t.relispartition,
           i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
               AND NOT t.relispartition,
           (SELECT string_agg(pg_get_indexdef(i.indexrelid, k, false), ', ' ORDER BY k)
            FROM generate_series(1, i.indnkeyatts) k)
    FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_class t ON t.oid = i.indrelid
    WHERE (i.indisunique OR i.indisexclusion) AND i.indrelid >= 16384
    ORDER BY c.relname";

const CONSTRAINTS: &str = "
    SELECT c.conrelid::int8, c.conname::text, pg_get_expr(c.conbin, c.conrelid), c.confrelid::int8,
           (SELECT json_agg(attname ORDER BY array_position(c.conkey, attnum))::text
            FROM pg_attribute WHERE attrelid = c.conrelid AND attnum = ANY (c.conkey)),
           (SELECT json_agg(attname ORDER BY array_position(c.confkey, attnum))::text
            FROM pg_attribute WHERE attrelid = c.confrelid AND attnum = ANY (c.confkey)),
           CASE c.confdeltype WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'd' THEN 'SET DEFAULT' END
    FROM pg_constraint c WHERE c.contype IN ('c', 'f') AND c.conrelid >= 16384
    ORDER BY c.oid";

/// Tables by object id, which is the first value of every row above.
type Tables = BTreeMap<Option<i64>, Table>;

pub async fn introspect(connection: &mut Connection) -> Result<Schema, DbError> {
    let mut schema = Schema::default();
    let mut tables = Tables::new();
    for row in connection.catalog(TABLES, &[]).await? {
        let table = table(&row);
        match row.optional_text(5) {
            Some(reason) => schema.unreadable.push((table.name, reason)),
            None => drop(tables.insert(row.integer(0), table)),
        }
    }
    let columns = connection.catalog(COLUMNS, &[]).await?;
    let types = Types::load(connection).await?;
    for row in columns {
        if let Some(table) = tables.get_mut(&row.integer(0)) {
            table.columns.push(column(&row, &types));
        }
    }
    for row in connection.catalog(UNIQUES, &[]).await? {
        if let Some(table) = tables.get_mut(&row.integer(0)) {
            add_unique(table, &row);
        }
    }
    let indexes = connection.catalog(INDEXES, &[]).await?;
    for parts in indexes.chunk_by(|a, b| a.0[1] == b.0[1]) {
        if let Some(table) = tables.get_mut(&parts[0].integer(0)) {
            add_index(table, parts);
        }
    }
    for row in connection.catalog(CONSTRAINTS, &[]).await? {
        let target = tables.get(&row.integer(3)).map(|target| target.name.clone());
        if let Some(table) = tables.get_mut(&row.integer(0)) {
            add_constraint(table, &row, target);
        }
    }
    schema.tables = tables.into_values().collect();
    Ok(schema)
}

fn table(row: &Row) -> Table {
    let kind = if row.flag(4) { TableKind::View } else { TableKind::Table };
    let mut table = Table::new(row.text(2), kind);
    if !row.flag(3) {
        table.name = format!("{}.{}", row.text(1), table.bare_name);
    }
    table.schema = Some(row.text(1));
    table.is_partitioned = row.flag(6);
    table
}

fn column(row: &Row, types: &Types) -> TableColumn {
    let oid = row.integer(2).unwrap_or_default();
    let ty = types.resolve(oid, row.integer(3).unwrap_or(-1));
    let fill = match row.text(6).as_str() {
        identity if identity == "a" || row.flag(7) => Fill::Computed,
        identity if identity == "d" || row.text(5).starts_with("nextval(") => Fill::Counter,
        _ => Fill::Given,
    };
    let mut column = TableColumn {
        name: row.text(1),
        nullable: !row.flag(4),
        default: expression::default(&row.text(5), SYNTAX, &ty).filter(|_| fill == Fill::Given),
        fill,
        bounds: Vec::new(),
        ty,
    };
    types.apply_domain(oid, &mut column);
    column
}

fn add_unique(table: &mut Table, row: &Row) {
    let columns = table.columns_mentioned(&lexer::tokens(&row.text(4), SYNTAX));
    if row.flag(2) {
        table.primary_key.clone_from(&columns);
    }
    table.uniques.push(Unique { name: row.text(1), columns, is_total: row.flag(3) });
}

fn add_constraint(table: &mut Table, row: &Row, target: Option<String>) {
    let names = |at| serde_json::from_str::<Vec<String>>(&row.text(at)).unwrap_or_default();
    if let Some(check) = row.optional_text(2) {
        table.add_check(row.text(1), &lexer::tokens(&check, SYNTAX));
    } else if let Some(target) = target {
        table.foreign_keys.push(ForeignKey {
            columns: names(4).iter().filter_map(|name| table.position(name)).collect(),
            target,
            target_columns: names(5),
            on_delete: OnDelete::from_words(&row.text(6)),
        });
    }
}
