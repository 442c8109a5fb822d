//! Reads a SQLite schema from its pragmas, one table at a time.

use std::collections::HashMap;

use sea_query::{Asterisk, Query};

use super::dialect::SYNTAX;
use super::{collations, create_table, fts5, types};
use crate::common::{ColumnId, Indexed};
use crate::db::lexer::{self, SqlToken};
use crate::db::schema::UniqueConstraint;
use crate::db::{
    ColumnDefault, Connection, DbError, DbRow, ForeignKey, OnDelete, Schema, Table, TableColumn,
    TableKind, UnreadableTable, ValueSource,
};
use crate::value::TypeKind;

/// Selects the tables and views. It skips shadow tables, which store a full-text or spatial index.
const TABLES: &str = "
    SELECT list.name, list.type, list.wr, source.sql
    FROM pragma_table_list AS list JOIN sqlite_schema AS source USING (name)
    WHERE list.schema = 'main' AND list.type <> 'shadow' AND source.type IN ('table', 'view')
      AND list.name NOT LIKE 'sqlite!_%' ESCAPE '!'";

/// Selects one table's columns. `hidden` is 1 for a virtual table's control columns, and 2 or 3 for
/// generated columns.
const COLUMNS: &str = "
    SELECT name, type, \"notnull\", dflt_value, pk, hidden
    FROM pragma_table_xinfo(?) WHERE hidden <> 1 ORDER BY cid";

/// Selects a row for each column or expression in each of one table's indexes. A `cid` of -2 marks
/// an expression.
const INDEXES: &str = "
    SELECT list.name, list.partial, list.origin, info.name,
           CASE WHEN info.cid = -2 THEN (SELECT sql FROM sqlite_schema WHERE name = list.name) END,
           list.\"unique\"
    FROM pragma_index_list(?) AS list, pragma_index_info(list.name) AS info
    ORDER BY list.name, info.seqno";

/// Selects a row for each column in each of one table's foreign keys.
const FOREIGN_KEYS: &str = "
    SELECT id, \"table\", \"from\", \"to\", on_delete
    FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq";

const TRIGGERS: &str = "SELECT tbl_name, sql FROM sqlite_schema WHERE type = 'trigger'";

/// A row of [`TABLES`].
struct SqliteTableRow {
    name: String,
    kind: TableKind,
    is_without_rowid: bool,
    create_sql: String,
}

/// A row of [`COLUMNS`].
struct SqliteColumnRow {
    name: String,
    declared_type: String,
    is_not_null: bool,
    default_sql: String,
    /// The column's place in the primary key, counted from 1. It is 0 for other columns.
    place_in_key: i64,
    is_generated: bool,
}

/// A row of [`INDEXES`].
struct SqliteIndexRow {
    index_name: String,
    is_partial: bool,
    is_primary_key: bool,
    /// It is empty for an expression.
    column_name: String,
    /// The whole `CREATE INDEX` statement. Only the row for an expression has it.
    create_sql: Option<String>,
    is_unique: bool,
}

/// A row of [`FOREIGN_KEYS`].
struct SqliteForeignKeyRow {
    id: Option<i64>,
    target_table: String,
    column_name: String,
    /// It is `None` when the foreign key refers to the target's primary key.
    target_column: Option<String>,
    on_delete: String,
}

pub async fn introspect(connection: &mut Connection) -> Result<Schema, DbError> {
    let mut schema = Schema::default();
    for row in connection.query(TABLES, &[]).await? {
        let row = SqliteTableRow::parse(&row);
        match read_table(connection, &row).await {
            Ok(table) => schema.tables.push(table),
            Err(DbError::Other(sqlx::Error::Database(cause))) => {
                schema
                    .unreadable
                    .push(UnreadableTable { name: row.name, reason: cause.message().into() });
            }
            // Some faults in a schema, such as a missing collation, are classified as violations.
            Err(DbError::Refused(violation)) => {
                schema.unreadable.push(UnreadableTable { name: row.name, reason: violation.detail })
            }
            Err(error) => return Err(error),
        }
    }
    fts5::add_text_indexes(connection, &mut schema.tables).await?;
    normalize_foreign_key_targets(&mut schema.tables);
    for row in connection.query(TRIGGERS, &[]).await? {
        let table_name = row.text(0);
        let create_sql = row.text(1);
        let mut tables = schema.tables.iter_mut();
        if let Some(table) = tables.find(|table| table.name.eq_ignore_ascii_case(&table_name)) {
            add_trigger(table, &lexer::tokenize(&create_sql, SYNTAX));
        }
    }
    Ok(schema)
}

async fn read_table(connection: &mut Connection, row: &SqliteTableRow) -> Result<Table, DbError> {
    let name = &row.name;
    let mut table = Table::new(name.clone(), row.kind);

    // This fails for a view over a dropped table, and for a table that needs a missing extension.
    connection.select(Query::select().column(Asterisk).from(name.clone()).limit(0)).await?;
    let column_rows = connection.query(COLUMNS, &[name]).await?;
    let column_rows = Vec::from_iter(column_rows.iter().map(SqliteColumnRow::parse));
    table.columns = column_rows.iter().map(SqliteColumnRow::to_column).collect();
    collations::mark_missing(connection, &mut table).await?;
    if table.kind == TableKind::View {
        return Ok(table);
    }

    let index_rows = connection.query(INDEXES, &[name]).await?;
    let index_rows = Vec::from_iter(index_rows.iter().map(SqliteIndexRow::parse));
    for parts in index_rows.chunk_by(|a, b| a.index_name == b.index_name) {
        add_index(&mut table, parts);
    }
    let foreign_key_rows = connection.query(FOREIGN_KEYS, &[name]).await?;
    let foreign_key_rows = Vec::from_iter(foreign_key_rows.iter().map(SqliteForeignKeyRow::parse));
    for parts in foreign_key_rows.chunk_by(|a, b| a.id == b.id) {
        add_foreign_key(&mut table, parts);
    }

    let key_has_index = row.is_without_rowid || index_rows.iter().any(|row| row.is_primary_key);
    add_primary_key(&mut table, &column_rows, key_has_index);
    if table.key().is_empty() {
        add_rowid_as_key(&mut table);
    }
    create_table::add_declarations(&mut table, &row.create_sql);
    Ok(table)
}

/// Adds one index. `parts` has a row for each of its columns or expressions.
fn add_index(table: &mut Table, parts: &[SqliteIndexRow]) {
    let index = &parts[0];
    if index.is_unique {
        let expression_sql = parts.iter().find_map(|part| part.create_sql.as_deref());
        let columns = match expression_sql {
            Some(sql) => {
                let tokens = lexer::tokenize(sql, SYNTAX);
                let list_start = tokens.iter().position(|token| token.is("(")).unwrap_or_default();
                table.columns_in(&tokens[list_start..])
            }
            None => parts.iter().filter_map(|part| table.find_column(&part.column_name)).collect(),
        };
        let identifies_rows = expression_sql.is_none() && !index.is_partial;
        table.unique_constraints.push(UniqueConstraint {
            name: index.index_name.clone(),
            columns,
            identifies_rows,
        });
    }
    if !index.is_partial {
        let leading_columns = parts.iter().map_while(|part| table.find_column(&part.column_name));
        table.sorted_indexes.push(leading_columns.collect());
    }
}

/// Adds one foreign key, unless it names a column that the table lacks. `parts` has a row for each
/// of its columns.
fn add_foreign_key(table: &mut Table, parts: &[SqliteForeignKeyRow]) {
    let columns = parts.iter().map(|part| table.find_column(&part.column_name));
    let Some(columns) = columns.collect() else {
        return;
    };
    table.foreign_keys.push(ForeignKey {
        columns,
        target: parts[0].target_table.clone(),
        target_columns: parts.iter().filter_map(|part| part.target_column.clone()).collect(),
        on_delete: Some(OnDelete::parse(&parts[0].on_delete)),
    });
}

/// Sets the declared primary key. `column_rows` are in the same order as the table's columns.
fn add_primary_key(table: &mut Table, column_rows: &[SqliteColumnRow], key_has_index: bool) {
    let row_of = |column_id: ColumnId| &column_rows[usize::from(column_id)];
    let mut key = Vec::from_iter(table.columns.ids().filter(|&id| row_of(id).place_in_key != 0));
    key.sort_by_key(|&id| row_of(id).place_in_key);
    // SQLite allows NULL in a key other than the rowid, unless its columns are declared `NOT NULL`.
    if key_has_index {
        table.nullable_key_columns =
            key.iter().copied().filter(|&id| !row_of(id).is_not_null).collect();
    } else if let [column_id] = key[..] {
        // A primary key that needs no index is another name for the rowid, which SQLite assigns.
        table.columns[column_id].value_source = ValueSource::AutoIncrement;
    }
    table.primary_key = key;
}

/// Makes the hidden rowid the table's key, unless real columns have taken all of its names.
fn add_rowid_as_key(table: &mut Table) {
    let mut names = ["rowid", "_rowid_", "oid"].into_iter();
    let Some(name) = names.find(|name| table.find_column(name).is_none()) else {
        return;
    };
    table.primary_key = vec![table.columns.next_id()];
    table.columns.push(TableColumn {
        nullable: false,
        value_source: ValueSource::RowId,
        ..TableColumn::new(name.into(), types::parse("INTEGER"))
    });
}

/// Records what a trigger on insert or delete does. `tokens` are its whole `CREATE` statement.
fn add_trigger(table: &mut Table, tokens: &[SqlToken]) {
    let event = tokens.iter().find(|token| token.is_any(&["insert", "update", "delete"]));
    let Some(event) = event.filter(|event| !event.is("update")) else {
        return;
    };
    // `RAISE(IGNORE)` skips the delete, and keeps what the trigger did before.
    let can_skip_row = tokens.windows(3).any(|call| call[0].is("raise") && call[2].is("ignore"));
    if event.is("delete") && can_skip_row {
        table.triggers.may_replace_delete = true;
    } else {
        table.add_trigger_side_effects(tokens);
    }
}

/// Gives each foreign key its target's real name, which it may have spelled in another case.
fn normalize_foreign_key_targets(tables: &mut [Table]) {
    let real_names: HashMap<_, _> =
        tables.iter().map(|table| (table.name.to_ascii_lowercase(), table.name.clone())).collect();
    for foreign_key in tables.iter_mut().flat_map(|table| &mut table.foreign_keys) {
        if let Some(name) = real_names.get(&foreign_key.target.to_ascii_lowercase()) {
            foreign_key.target.clone_from(name);
        }
    }
}

impl SqliteTableRow {
    fn parse(row: &DbRow) -> Self {
        Self {
            name: row.text(0),
            // A virtual table cannot return the key of a write, so it is served like a view.
            kind: if row.text(1) == "table" { TableKind::Table } else { TableKind::View },
            is_without_rowid: row.boolean(2),
            create_sql: row.text(3),
        }
    }
}

impl SqliteColumnRow {
    fn parse(row: &DbRow) -> Self {
        Self {
            name: row.text(0),
            declared_type: row.text(1),
            is_not_null: row.boolean(2),
            default_sql: row.text(3),
            place_in_key: row.integer(4).unwrap_or_default(),
            is_generated: row.boolean(5),
        }
    }

    fn to_column(&self) -> TableColumn {
        let ty = types::parse(&self.declared_type);
        TableColumn {
            // SQLite lets NULL into most primary keys, but Putlog does not write any there.
            nullable: !self.is_not_null && self.place_in_key == 0,
            default: ColumnDefault::parse(&self.default_sql, SYNTAX, &ty),
            value_source: if self.is_generated {
                ValueSource::Generated
            } else {
                ValueSource::Ordinary
            },
            underlying_integer_kind: (ty.kind == TypeKind::Boolean)
                .then(|| TypeKind::signed_integer(64)),
            ..TableColumn::new(self.name.clone(), ty)
        }
    }
}

impl SqliteIndexRow {
    fn parse(row: &DbRow) -> Self {
        Self {
            index_name: row.text(0),
            is_partial: row.boolean(1),
            is_primary_key: row.text(2) == "pk",
            column_name: row.text(3),
            create_sql: row.optional_text(4),
            is_unique: row.boolean(5),
        }
    }
}

impl SqliteForeignKeyRow {
    fn parse(row: &DbRow) -> Self {
        Self {
            id: row.integer(0),
            target_table: row.text(1),
            column_name: row.text(2),
            target_column: row.optional_text(3),
            on_delete: row.text(4),
        }
    }
}
