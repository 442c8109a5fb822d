//! Reads a PostgreSQL schema from `pg_catalog`, in a few queries however many tables it has.
//!
//! The first value in the rows of each query is the OID (PostgreSQL's object id) of the table that
//! the row is about.

use super::constraints::{self, CHECKS, FOREIGN_KEYS, TablesByOid, UNIQUE_INDEXES};
use super::indexes::{self, INDEXES, PostgresIndexRow};
use super::inheritance;
use super::insert_conditions::{self, INSERT_CONDITIONS};
use super::privileges::{self, PRIVILEGES};
use super::sequences::{self, SEQUENCES};
use super::types::{NO_MODIFIER, PostgresTypes, SYNTAX};
use crate::db::{
    ColumnDefault, Connection, DbError, DbRow, Schema, Table, TableColumn, TableKind,
    UnreadableTable, ValueSource, lexer,
};

/// Selects each table and view, but not the partitions of a table.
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

// The digits by which `pg_rewrite` names the command that a rule replaces.
const UPDATE_RULE: char = '2';
const INSERT_RULE: char = '3';
const DELETE_RULE: char = '4';

/// Selects each column that the database user may read. 16384 is the first OID that does not belong
/// to the system.
const COLUMNS: &str = "
    SELECT a.attrelid::int8, a.attname::text, a.atttypid::int8, a.atttypmod, a.attnotnull,
           pg_get_expr(d.adbin, d.adrelid), a.attidentity::text, a.attgenerated <> '',
           has_column_privilege(a.attrelid, a.attnum, 'INSERT'),
           has_column_privilege(a.attrelid, a.attnum, 'UPDATE')
    FROM pg_attribute a LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (a.attrelid, a.attnum)
    WHERE a.attrelid >= 16384 AND a.attnum > 0 AND NOT a.attisdropped
      AND has_column_privilege(a.attrelid, a.attnum, 'SELECT')
    ORDER BY a.attrelid, a.attnum";

/// Selects each enabled trigger on insert or delete. The bits of `tgtype` are 1 for "each row", 2
/// for "before", 4 for insert and 8 for delete.
const TRIGGERS: &str = "
    SELECT coalesce(pg_partition_root(tgrelid)::oid, tgrelid)::int8, tgtype & 7 = 7, tgtype & 11 = 11, prosrc
    FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
    WHERE tgtype & 12 > 0 AND tgenabled IN ('O', 'A') AND NOT tgisinternal";

pub async fn introspect(connection: &mut Connection) -> Result<Schema, DbError> {
    let mut schema = Schema::default();
    let mut tables = TablesByOid::new();
    for row in connection.query(TABLES, &[]).await? {
        let table = parse_table(&row);
        if let Some(why_unreadable) = row.optional_text(5) {
            schema.unreadable.push(UnreadableTable { name: table.name, reason: why_unreadable });
        } else {
            tables.insert(table.object_id, table);
        }
    }
    add_columns(connection, &mut tables).await?;
    load_into_tables(connection, &mut tables, PRIVILEGES, privileges::add_privileges).await?;
    load_into_tables(connection, &mut tables, SEQUENCES, sequences::add_sequence).await?;
    load_into_tables(connection, &mut tables, UNIQUE_INDEXES, constraints::add_unique_index)
        .await?;
    load_into_tables(connection, &mut tables, CHECKS, constraints::add_check).await?;
    load_into_tables(
        connection,
        &mut tables,
        INSERT_CONDITIONS,
        insert_conditions::add_insert_condition,
    )
    .await?;
    load_into_tables(connection, &mut tables, TRIGGERS, add_trigger).await?;
    add_indexes(connection, &mut tables).await?;
    for row in connection.query(FOREIGN_KEYS, &[]).await? {
        constraints::add_foreign_key(&mut tables, &row);
    }
    for table in tables.values_mut().filter(|table| table.has_subtables) {
        inheritance::add_subtable_sql(table);
    }
    schema.tables = tables.into_values().collect();
    Ok(schema)
}

/// Runs `sql`, and passes each row to `add_row` with the table that the row is about.
async fn load_into_tables(
    connection: &mut Connection,
    tables: &mut TablesByOid,
    sql: &str,
    add_row: fn(&mut Table, &DbRow),
) -> Result<(), DbError> {
    for row in connection.query(sql, &[]).await? {
        if let Some(table) = tables.get_mut(&table_oid(&row)) {
            add_row(table, &row);
        }
    }
    Ok(())
}

fn table_oid(row: &DbRow) -> Option<i64> {
    row.integer(0)
}

/// Parses a row of [`TABLES`].
fn parse_table(row: &DbRow) -> Table {
    let schema = row.text(1);
    let bare_name = row.text(2);
    let is_in_default_schema = row.boolean(3);
    let is_view = row.boolean(4);
    let rewrite_rules = row.text(8);

    let mut table = Table::new(bare_name, if is_view { TableKind::View } else { TableKind::Table });
    if !is_in_default_schema {
        table.name = format!("{schema}.{}", table.bare_name);
    }
    table.schema = Some(schema);
    table.object_id = table_oid(row);
    table.is_partitioned = row.boolean(6);
    table.has_subtables = row.boolean(7);
    table.triggers.has_write_rule = rewrite_rules.contains([UPDATE_RULE, INSERT_RULE]);
    table.triggers.may_replace_delete = rewrite_rules.contains(DELETE_RULE);
    // A statement that a rule replaces cannot have `RETURNING`.
    table.supports_returning = !table.triggers.has_write_rule;
    table
}

async fn add_columns(connection: &mut Connection, tables: &mut TablesByOid) -> Result<(), DbError> {
    let rows = connection.query(COLUMNS, &[]).await?;
    let types = PostgresTypes::load(connection).await?;
    for table_rows in rows.chunk_by(|a, b| table_oid(a) == table_oid(b)) {
        let Some(table) = tables.get_mut(&table_oid(&table_rows[0])) else {
            continue;
        };
        let column_rows = Vec::from_iter(table_rows.iter().map(PostgresColumnRow::parse));
        table.columns = column_rows.iter().map(|row| row.to_column(&types)).collect();
        for generated in column_rows.iter().filter(|row| row.is_generated) {
            table.add_generated_expression(&lexer::tokenize(&generated.default_sql, SYNTAX));
        }
    }
    Ok(())
}

async fn add_indexes(connection: &mut Connection, tables: &mut TablesByOid) -> Result<(), DbError> {
    let rows = connection.query(INDEXES, &[]).await?;
    let rows = Vec::from_iter(rows.iter().map(PostgresIndexRow::parse));
    for parts in rows.chunk_by(|a, b| a.index_id == b.index_id) {
        if let Some(table) = tables.get_mut(&parts[0].table_id) {
            indexes::add_index(table, parts);
        }
    }
    Ok(())
}

/// Adds a row of [`TRIGGERS`] to its table.
fn add_trigger(table: &mut Table, row: &DbRow) {
    let runs_before_each_insert = row.boolean(1);
    let runs_before_each_delete = row.boolean(2);
    let body = lexer::tokenize(&row.text(3), SYNTAX);

    if runs_before_each_insert {
        table.add_before_insert_trigger(&body);
    }
    // `RETURN NULL` skips the delete, and keeps what the trigger did before.
    let can_skip_row = body.windows(2).any(|pair| pair[0].is("return") && pair[1].is("null"));
    if runs_before_each_delete && can_skip_row {
        table.triggers.may_replace_delete = true;
    } else {
        table.add_trigger_side_effects(&body);
    }
}

/// A row of [`COLUMNS`].
struct PostgresColumnRow {
    name: String,
    type_oid: i64,
    type_modifier: i64,
    is_not_null: bool,
    /// For a generated column, this is its expression.
    default_sql: String,
    /// `a` for an identity that is `GENERATED ALWAYS`, `d` for `BY DEFAULT`, and otherwise empty.
    identity: String,
    is_generated: bool,
    can_insert: bool,
    can_update: bool,
}

impl PostgresColumnRow {
    fn parse(row: &DbRow) -> Self {
        Self {
            name: row.text(1),
            type_oid: row.integer(2).unwrap_or_default(),
            type_modifier: row.integer(3).unwrap_or(NO_MODIFIER),
            is_not_null: row.boolean(4),
            default_sql: row.text(5),
            identity: row.text(6),
            is_generated: row.boolean(7),
            can_insert: row.boolean(8),
            can_update: row.boolean(9),
        }
    }

    fn to_column(&self, types: &PostgresTypes) -> TableColumn {
        let ty = types.resolve(self.type_oid, self.type_modifier);
        let value_source = if self.identity == "a" || self.is_generated {
            ValueSource::Generated
        } else if self.identity == "d" || self.default_sql.starts_with("nextval(") {
            ValueSource::AutoIncrement
        } else {
            ValueSource::Ordinary
        };
        let default = if value_source == ValueSource::Ordinary {
            ColumnDefault::parse(&self.default_sql, SYNTAX, &ty)
        } else {
            None
        };
        let mut column = TableColumn {
            nullable: !self.is_not_null,
            default,
            value_source,
            can_insert: self.can_insert,
            can_update: self.can_update,
            is_search_vector: ty.name == "pg_catalog.tsvector",
            ..TableColumn::new(self.name.clone(), ty)
        };
        types.apply_domain(self.type_oid, &mut column);
        column
    }
}
