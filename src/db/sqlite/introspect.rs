//! Reads a SQLite schema from its pragmas, and from `CREATE` statements for what they leave out.

use sea_query::{Asterisk, Query};

use super::{SYNTAX, collations, indexes, types};
use crate::db::lexer::{self, SqlToken};
use crate::db::schema::UniqueConstraint;
use crate::db::{
    Connection, DbError, DbRow, ForeignKey, OnDelete, Schema, Table, TableColumn, TableKind,
    ValueSource, expression,
};
use crate::value::TypeKind;

pub const SCHEMA_MARK: &str = "PRAGMA schema_version";

/// Shadow tables are the insides of a full-text or spatial index.
const TABLES: &str = "
    SELECT list.name, list.type, list.wr, source.sql
    FROM pragma_table_list AS list JOIN sqlite_schema AS source USING (name)
    WHERE list.schema = 'main' AND list.type <> 'shadow' AND source.type IN ('table', 'view')
      AND list.name NOT LIKE 'sqlite!_%' ESCAPE '!'";

/// `hidden` is 1 in a virtual table's control columns, and 2 or 3 in generated ones.
const COLUMNS: &str = "
    SELECT name, type, \"notnull\", dflt_value, pk, hidden
    FROM pragma_table_xinfo(?) WHERE hidden <> 1 ORDER BY cid";

const INDEXES: &str = "
    SELECT list.name, list.partial, list.origin, info.name,
           CASE WHEN info.cid = -2 THEN (SELECT sql FROM sqlite_schema WHERE name = list.name) END,
           list.\"unique\"
    FROM pragma_index_list(?) AS list, pragma_index_info(list.name) AS info
    ORDER BY list.name, info.seqno";

const FOREIGN_KEYS: &str = "
    SELECT id, \"table\", \"from\", \"to\", on_delete
    FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq";

const TRIGGERS: &str = "SELECT tbl_name, sql FROM sqlite_schema WHERE type = 'trigger'";

pub async fn introspect(connection: &mut Connection) -> Result<Schema, DbError> {
    let mut schema = Schema::default();
    for row in connection.catalog(TABLES, &[]).await? {
        match table(connection, &row).await {
            Ok(table) => schema.tables.push(table),
            Err(DbError::Other(sqlx::Error::Database(cause))) => {
                schema.unreadable.push((row.text(0), cause.message().into()));
            }
            Err(DbError::Refused(refusal)) => schema.unreadable.push((row.text(0), refusal.detail)),
            Err(error) => return Err(error),
        }
    }
    indexes::add_text_indexes(connection, &mut schema.tables).await?;
    respell_targets(&mut schema.tables);
    for row in connection.catalog(TRIGGERS, &[]).await? {
        let is_its_table = |table: &&mut Table| table.name.eq_ignore_ascii_case(&row.text(0));
        if let Some(table) = schema.tables.iter_mut().find(is_its_table) {
            add_trigger(table, &lexer::tokens(&row.text(1), SYNTAX));
        }
    }
    Ok(schema)
}

fn add_trigger(table: &mut Table, sql: &[SqlToken]) {
    let is_event =
        |token: &&SqlToken| ["insert", "update", "delete"].iter().any(|own| token.is(own));
    let Some(event) = sql.iter().find(is_event).filter(|event| !event.is("update")) else {
        return;
    };
    // `RAISE(IGNORE)` skips the delete, and keeps what the trigger did before.
    let can_skip_row = sql.windows(3).any(|run| run[0].is("raise") && run[2].is("ignore"));
    match event.is("delete") && can_skip_row {
        true => table.triggers.may_replace_delete = true,
        false => table.triggers.add_side_effects(sql),
    }
}

async fn table(connection: &mut Connection, row: &DbRow) -> Result<Table, DbError> {
    // A virtual table cannot return the key of a write, so it is served like a view.
    let kind = if row.text(1) == "table" { TableKind::Table } else { TableKind::View };
    let mut table = Table::new(row.text(0), kind);
    let name = table.name.clone();

    // Fails for a view over a dropped table, or one that needs an extension.
    connection.select(Query::select().column(Asterisk).from(name.clone()).limit(0)).await?;
    let columns = connection.catalog(COLUMNS, &[&name]).await?;
    table.columns = columns.iter().map(column).collect();
    table.missing_collation_columns = collations::find_missing(connection, &table).await?;
    if kind == TableKind::View {
        return Ok(table);
    }

    let indexes = connection.catalog(INDEXES, &[&name]).await?;
    let foreign_keys = connection.catalog(FOREIGN_KEYS, &[&name]).await?;
    let uniques = groups(&indexes).filter(|rows| rows[0].flag(5));
    table.uniques = uniques.map(|rows| unique(&table, rows)).collect();
    let lead = |rows: &[DbRow]| rows.iter().map_while(|row| table.position(&row.text(3))).collect();
    table.indexes = groups(&indexes).filter(|rows| !rows[0].flag(1)).map(lead).collect();
    table.foreign_keys =
        groups(&foreign_keys).filter_map(|rows| foreign_key(&table, rows)).collect();
    table.primary_key = (0..columns.len()).filter(|&at| columns[at].flag(4)).collect();
    table.primary_key.sort_by_key(|&at| columns[at].integer(4));

    // A primary key that needs no index of its own is the rowid under another name.
    let has_key_index = row.flag(2) || indexes.iter().any(|index| index.text(2) == "pk");
    if has_key_index {
        let allows_null = |&at: &usize| !columns[at].flag(2);
        table.lax_key_columns = table.primary_key.iter().copied().filter(allows_null).collect();
    }
    settle_key(&mut table, has_key_index);
    read_definition(&mut table, &row.text(3));
    Ok(table)
}

fn column(row: &DbRow) -> TableColumn {
    let (ty, default) = (types::read(&row.text(1)), row.text(3));
    TableColumn {
        // SQLite lets NULL into most primary keys. Putlog does not add more.
        nullable: !row.flag(2) && !row.flag(4),
        default: expression::default(&default, SYNTAX, &ty),
        fill: if row.flag(5) { ValueSource::Computed } else { ValueSource::Given },
        integer_kind: (ty.kind == TypeKind::Boolean).then(|| TypeKind::signed(64)),
        ..TableColumn::new(row.text(0), ty)
    }
}

/// The runs of rows that share their first value.
fn groups(rows: &[DbRow]) -> impl Iterator<Item = &[DbRow]> {
    rows.chunk_by(|a, b| a.0[0] == b.0[0])
}

fn unique(table: &Table, rows: &[DbRow]) -> UniqueConstraint {
    let definition = rows.iter().find_map(|row| row.optional_text(4));
    let columns = match &definition {
        Some(sql) => {
            let tokens = lexer::tokens(sql, SYNTAX);
            let list = tokens.iter().position(|token| token.is("(")).unwrap_or_default();
            table.columns_mentioned(&tokens[list..])
        }
        None => rows.iter().filter_map(|row| table.position(&row.text(3))).collect(),
    };
    UniqueConstraint {
        name: rows[0].text(0),
        columns,
        is_total: definition.is_none() && !rows[0].flag(1),
    }
}

fn foreign_key(table: &Table, rows: &[DbRow]) -> Option<ForeignKey> {
    Some(ForeignKey {
        columns: rows.iter().map(|row| table.position(&row.text(2))).collect::<Option<_>>()?,
        target: rows[0].text(1),
        target_columns: rows.iter().filter_map(|row| row.optional_text(3)).collect(),
        on_delete: Some(OnDelete::from_words(&rows[0].text(4))),
    })
}

fn settle_key(table: &mut Table, has_key_index: bool) {
    if let ([column], false) = (table.primary_key.as_slice(), has_key_index) {
        table.columns[*column].fill = ValueSource::Counter;
    }
    let free_name = ["rowid", "_rowid_", "oid"].into_iter().find(|n| table.position(n).is_none());
    if let (Some(name), true) = (free_name, table.key().is_empty()) {
        table.primary_key = vec![table.columns.len()];
        table.columns.push(TableColumn {
            nullable: false,
            fill: ValueSource::RowId,
            ..TableColumn::new(name.into(), types::read("INTEGER"))
        });
    }
}

/// Checks, conflict clauses and the expressions of generated columns are in no pragma.
fn read_definition(table: &mut Table, sql: &str) {
    let (tokens, spans): (Vec<_>, Vec<_>) = lexer::spanned(sql, SYNTAX).into_iter().unzip();
    table.hides_conflicts =
        tokens.windows(2).any(|pair| pair[0].is("on") && pair[1].is("conflict"));
    for open in (1..tokens.len()).filter(|&open| tokens[open - 1].is("as")) {
        if let Some(close) = closing_bracket(&tokens, open) {
            table.add_computation(&tokens[open..close]);
        }
    }
    for at in (2..tokens.len()).filter(|&at| tokens[at].is("check")) {
        let Some(close) = closing_bracket(&tokens, at + 1) else {
            continue;
        };
        let given_name = tokens[at - 1].name().filter(|_| tokens[at - 2].is("constraint"));
        let name = given_name.unwrap_or(sql[spans[at + 1].end..spans[close].start].trim());
        table.add_check(name.into(), &tokens[at + 2..close]);
    }
}

fn closing_bracket(tokens: &[SqlToken], open: usize) -> Option<usize> {
    let mut depth = 0;
    let close = (open..tokens.len()).find(|&at| {
        depth += i32::from(tokens[at].is("(")) - i32::from(tokens[at].is(")"));
        depth == 0
    });
    close.filter(|&close| close > open)
}

/// A foreign key may spell its target in another case.
fn respell_targets(tables: &mut [Table]) {
    let names: std::collections::HashMap<_, _> =
        tables.iter().map(|table| (table.name.to_ascii_lowercase(), table.name.clone())).collect();
    for foreign_key in tables.iter_mut().flat_map(|table| &mut table.foreign_keys) {
        if let Some(name) = names.get(&foreign_key.target.to_ascii_lowercase()) {
            foreign_key.target.clone_from(name);
        }
    }
}
