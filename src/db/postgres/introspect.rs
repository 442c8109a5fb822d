//! Reads a PostgreSQL schema from `pg_catalog`, in a few queries however many tables it has.

use std::collections::BTreeMap;

use super::SYNTAX;
use super::indexes::{INDEXES, add_index};
use super::insert_conditions::INSERT_CONDITIONS;
use super::privileges::{PRIVILEGES, privileges};
use super::sequences::{SEQUENCES, sequence};
use super::types::Types;
use crate::db::schema::UniqueConstraint;
use crate::db::{
    Connection, DbError, DbRow, ForeignKey, OnDelete, Privilege, Schema, Table, TableColumn,
    TableKind, ValueSource, expression, lexer,
};

/// A catalog row gets a new `xmin` whenever it is changed.
pub const SCHEMA_MARK: &str = "
    SELECT concat_ws(' ', count(*), sum(hashtext(concat(c.xmin, ' ', a.xmin))),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_constraint WHERE conrelid >= 16384),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_enum),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_policy),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_trigger),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_auth_members))
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
    WHERE c.oid >= 16384 AND c.relpersistence <> 't' AND a.attnum > 0";

/// The last value has a digit for each command that a rule replaces: 2 to 4 are update, insert and delete.
const TABLES: &str = "
    SELECT c.oid::int8, n.nspname::text, c.relname::text, n.nspname = current_schema(),
           c.relkind IN ('v', 'm'),
           CASE WHEN NOT has_schema_privilege(n.oid, 'USAGE') OR NOT has_any_column_privilege(c.oid, 'SELECT')
                THEN 'this database user may not read it'
                WHEN NOT c.relispopulated THEN 'it has never been refreshed' END,
           c.relkind = 'p',
           c.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid)
               AND has_table_privilege(c.oid, 'SELECT'),
           (SELECT string_agg(ev_type::text, '') FROM pg_rewrite WHERE ev_class = c.oid AND is_instead)
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND NOT c.relispartition
      AND n.nspname <> 'information_schema' AND n.nspname NOT LIKE 'pg\\_%'";

/// 16384 is the first object id that is not the system's own.
const COLUMNS: &str = "
    SELECT a.attrelid::int8, a.attname::text, a.atttypid::int8, a.atttypmod, a.attnotnull,
           pg_get_expr(d.adbin, d.adrelid), a.attidentity::text, a.attgenerated <> '',
           has_column_privilege(a.attrelid, a.attnum, 'INSERT'),
           has_column_privilege(a.attrelid, a.attnum, 'UPDATE')
    FROM pg_attribute a LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (a.attrelid, a.attnum)
    WHERE a.attrelid >= 16384 AND a.attnum > 0 AND NOT a.attisdropped
      AND has_column_privilege(a.attrelid, a.attnum, 'SELECT')
    ORDER BY a.attrelid, a.attnum";

/// A partition's index counts for the whole table, since errors name it. It never serves as a key.
const UNIQUES: &str = "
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

const CHECKS: &str = "
    SELECT conrelid::int8, conname::text, pg_get_expr(conbin, conrelid)
    FROM pg_constraint c WHERE contype = 'c' AND conrelid >= 16384
      AND to_jsonb(c) ->> 'conenforced' IS DISTINCT FROM 'false'
    ORDER BY c.oid";

/// A partition's foreign key counts for the whole table. A temporal key matches by overlap and not by
/// equality, so it is left to the database. JSON reaches the columns that only PostgreSQL 18 has.
const FOREIGN_KEYS: &str = "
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

/// The triggers on an insert or a delete. The bits of `tgtype` are row, before, insert and delete.
const TRIGGERS: &str = "
    SELECT coalesce(pg_partition_root(tgrelid)::oid, tgrelid)::int8, tgtype & 7 = 7, tgtype & 11 = 11, prosrc
    FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
    WHERE tgtype & 12 > 0 AND tgenabled IN ('O', 'A') AND NOT tgisinternal";

/// Tables by object id, which is the first value of every row above.
type Tables = BTreeMap<Option<i64>, Table>;

/// Takes in one row of a query about tables.
type AddDetail = fn(&mut Table, &DbRow);

/// The queries whose rows each add something to one table, once it has its columns.
const DETAILS: [(&str, AddDetail); 6] = [
    (PRIVILEGES, |table, row| table.privileges = privileges(row)),
    (SEQUENCES, add_sequence),
    (UNIQUES, add_unique),
    (CHECKS, add_check),
    (INSERT_CONDITIONS, |table, row| table.insert_conditions.push(row.text(1))),
    (TRIGGERS, add_trigger),
];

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
    for rows in columns.chunk_by(|a, b| a.0[0] == b.0[0]) {
        if let Some(table) = tables.get_mut(&rows[0].integer(0)) {
            table.columns = rows.iter().map(|row| column(row, &types)).collect();
            for generated in rows.iter().filter(|row| row.flag(7)) {
                table.add_computation(&lexer::tokens(&generated.text(5), SYNTAX));
            }
        }
    }
    for (sql, add) in DETAILS {
        for row in connection.catalog(sql, &[]).await? {
            if let Some(table) = tables.get_mut(&row.integer(0)) {
                add(table, &row);
            }
        }
    }
    let indexes = connection.catalog(INDEXES, &[]).await?;
    for parts in indexes.chunk_by(|a, b| a.0[1] == b.0[1]) {
        if let Some(table) = tables.get_mut(&parts[0].integer(0)) {
            add_index(table, parts);
        }
    }
    for row in connection.catalog(FOREIGN_KEYS, &[]).await? {
        add_foreign_key(&mut tables, &row);
    }
    schema.tables = tables.into_values().collect();
    Ok(schema)
}

fn table(row: &DbRow) -> Table {
    let kind = if row.flag(4) { TableKind::View } else { TableKind::Table };
    let mut table = Table::new(row.text(2), kind);
    if !row.flag(3) {
        table.name = format!("{}.{}", row.text(1), table.bare_name);
    }
    table.schema = Some(row.text(1));
    table.object_id = row.integer(0);
    table.is_partitioned = row.flag(6);
    table.has_subtables = row.flag(7);
    table.triggers.has_write_rule = row.text(8).contains(['2', '3']);
    // A statement that a rule replaces cannot have `RETURNING`.
    table.returns_key = !table.triggers.has_write_rule;
    table.triggers.may_replace_delete = row.text(8).contains('4');
    table
}

fn column(row: &DbRow, types: &Types) -> TableColumn {
    let oid = row.integer(2).unwrap_or_default();
    let ty = types.resolve(oid, row.integer(3).unwrap_or(-1));
    let fill = match row.text(6).as_str() {
        identity if identity == "a" || row.flag(7) => ValueSource::Computed,
        identity if identity == "d" || row.text(5).starts_with("nextval(") => ValueSource::Counter,
        _ => ValueSource::Given,
    };
    let mut column = TableColumn {
        nullable: !row.flag(4),
        default: expression::default(&row.text(5), SYNTAX, &ty)
            .filter(|_| fill == ValueSource::Given),
        fill,
        can_insert: row.flag(8),
        can_update: row.flag(9),
        ..TableColumn::new(row.text(1), ty)
    };
    types.apply_domain(oid, &mut column);
    column
}

fn add_sequence(table: &mut Table, row: &DbRow) {
    let column = table.columns.iter_mut().find(|column| column.name == row.text(1));
    let Some(column) = column.filter(|column| column.fill != ValueSource::Given) else {
        return;
    };
    column.sequence = Some(sequence(row));
    if !row.flag(5) {
        // Every insert would take a number from a sequence that the user may not use.
        table.privileges.insert = Privilege::Missing;
    }
}

fn add_unique(table: &mut Table, row: &DbRow) {
    let columns = table.columns_mentioned(&lexer::tokens(&row.text(4), SYNTAX));
    // Without a column that the user may not read, the rest are not unique.
    let is_whole = row.integer(5) == Some(columns.len() as i64);
    if row.flag(2) && is_whole {
        table.primary_key.clone_from(&columns);
    }
    table.uniques.push(UniqueConstraint {
        name: row.text(1),
        columns,
        is_total: row.flag(3) && is_whole,
    });
}

fn add_check(table: &mut Table, row: &DbRow) {
    table.add_check(row.text(1), &lexer::tokens(&row.text(2), SYNTAX));
}

fn add_trigger(table: &mut Table, row: &DbRow) {
    let body = lexer::tokens(&row.text(3), SYNTAX);
    if row.flag(1) {
        table.add_insert_trigger(&body);
    }
    let can_skip_row = body.windows(2).any(|pair| pair[0].is("return") && pair[1].is("null"));
    match row.flag(2) && can_skip_row {
        true => table.triggers.may_replace_delete = true,
        false => table.triggers.add_side_effects(&body),
    }
}

fn add_foreign_key(tables: &mut Tables, row: &DbRow) {
    let names = |index| serde_json::from_str::<Vec<String>>(&row.text(index)).unwrap_or_default();
    let on_delete = row.flag(5).then(|| OnDelete::from_words(&row.text(4)));
    let target = tables.get(&row.integer(1)).map(|target| target.name.clone());
    let mut are_rows_seen = false;
    if let (Some(table), Some(target)) = (tables.get_mut(&row.integer(0)), target) {
        let columns: Option<_> = names(2).iter().map(|name| table.position(name)).collect();
        are_rows_seen = columns.is_some() && !table.privileges.has_row_security;
        let key = |columns| ForeignKey { columns, target, target_columns: names(3), on_delete };
        table.foreign_keys.extend(columns.map(key));
    }
    if let Some(target) = tables.get_mut(&row.integer(6)) {
        let changes_rows = matches!(on_delete, Some(OnDelete::Cascade | OnDelete::Detach));
        target.has_unseen_dependents |= changes_rows && !are_rows_seen;
    }
}
