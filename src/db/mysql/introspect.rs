//! Reads a MySQL or MariaDB schema from `information_schema`.
//!
//! Its tables are read one at a time and joined here: the server would open every table again for
//! each row of a join, and would compare table names without their case.

use std::collections::{BTreeMap, HashMap};

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;

use super::{SYNTAX, types};
use crate::db::schema::Unique;
use crate::db::{
    ColumnDefault, Connection, DbError, Fill, ForeignKey, OnDelete, Row, Schema, Table,
    TableColumn, TableKind, TextIndex, TextUnit, expression, lexer,
};
use crate::value::{Kind, Value};

pub const SCHEMA_MARK: &str = "
    SELECT CONCAT_WS(' ', COUNT(*),
        SUM(CRC32(CONCAT_WS(' ', table_name, column_name, column_type, is_nullable, column_default, column_key, extra))),
        (SELECT COUNT(*) FROM information_schema.table_constraints WHERE table_schema = DATABASE()))
    FROM information_schema.columns WHERE table_schema = DATABASE()";

const SERVER: &str = "SELECT VERSION() LIKE '%MariaDB%', IF(@@time_zone = 'SYSTEM', CONCAT('?', @@system_time_zone), @@time_zone)";

const TABLES: &str = "
    SELECT table_name, table_type = 'VIEW', table_comment,
           engine IN ('MyISAM', 'MRG_MyISAM', 'Aria', 'MEMORY', 'CSV', 'ARCHIVE')
    FROM information_schema.tables
    WHERE table_schema = DATABASE() AND table_type NOT IN ('SEQUENCE', 'TEMPORARY')";

const COLUMNS: &str = "
    SELECT table_name, column_name, column_type, character_maximum_length, is_nullable = 'YES',
           column_default, extra
    FROM information_schema.columns WHERE table_schema = DATABASE() ORDER BY ordinal_position";

const INDEXES: &str = "
    SELECT table_name, index_name, column_name, non_unique = 0, index_type
    FROM information_schema.statistics WHERE table_schema = DATABASE() ORDER BY index_name, seq_in_index";

const FOREIGN_KEYS: &str = "
    SELECT table_name, constraint_name, column_name, referenced_table_name, referenced_column_name
    FROM information_schema.key_column_usage
    WHERE table_schema = DATABASE() AND referenced_table_schema = DATABASE()
    ORDER BY constraint_name, ordinal_position";

const DELETE_RULES: &str = "
    SELECT table_name, constraint_name, delete_rule FROM information_schema.referential_constraints
    WHERE constraint_schema = DATABASE()";

const MARIADB_CHECKS: &str = "
    SELECT table_name, constraint_name, check_clause FROM information_schema.check_constraints
    WHERE constraint_schema = DATABASE()";

const MYSQL_CHECKS: &str = "
    SELECT table_name, constraint_name, check_clause FROM information_schema.check_constraints
    JOIN information_schema.table_constraints USING (constraint_schema, constraint_name)
    WHERE constraint_schema = DATABASE() AND constraint_type = 'CHECK' AND enforced = 'YES'";

#[derive(Clone, Copy, PartialEq)]
enum Server {
    MariaDb,
    MySql,
}

/// Rows by their table's name, each list in the query's order.
struct ByTable(HashMap<String, Vec<Row>>);

pub async fn introspect(connection: &mut Connection) -> Result<Schema, DbError> {
    let about = connection.catalog(SERVER, &[]).await?.swap_remove(0);
    let zone = session_zone(&about.text(1));
    let server = if about.flag(0) { Server::MariaDb } else { Server::MySql };
    let checks = if server == Server::MariaDb { MARIADB_CHECKS } else { MYSQL_CHECKS };

    let tables = ByTable::load(connection, TABLES).await?;
    let columns = ByTable::load(connection, COLUMNS).await?;
    let indexes = ByTable::load(connection, INDEXES).await?;
    let foreign_keys = ByTable::load(connection, FOREIGN_KEYS).await?;
    let rules = ByTable::load(connection, DELETE_RULES).await?;
    let checks = ByTable::load(connection, checks).await?;

    let mut schema = Schema::default();
    for (name, rows) in tables.0.into_iter().collect::<BTreeMap<_, _>>() {
        if columns.of(&name).is_empty() {
            // For a broken view, the comment is the error.
            schema.unreadable.push((name, rows[0].text(2)));
            continue;
        }
        let kind = if rows[0].flag(1) { TableKind::View } else { TableKind::Table };
        let mut table = Table::new(name.clone(), kind);
        table.returns_key = server == Server::MariaDb;
        table.can_roll_back = !rows[0].flag(3);
        table.columns =
            columns.of(&name).iter().map(|row| column(row, server, zone.as_ref())).collect();
        indexes.constraints(&name).for_each(|rows| add_index(&mut table, rows));
        for rows in foreign_keys.constraints(&name) {
            add_foreign_key(&mut table, rows, rules.of(&name));
        }
        checks.of(&name).iter().for_each(|row| add_check(&mut table, row));
        schema.tables.push(table);
    }
    Ok(schema)
}

impl ByTable {
    async fn load(connection: &mut Connection, sql: &str) -> Result<Self, DbError> {
        let mut by_table = HashMap::<_, Vec<_>>::new();
        for row in connection.catalog(sql, &[]).await? {
            // MySQL declares some of these columns as binary.
            let row = Row(Vec::from_iter(row.0.into_iter().map(|value| match value {
                Value::Bytes(bytes) => Value::from_text_bytes(bytes),
                other => other,
            })));
            by_table.entry(row.text(0)).or_default().push(row);
        }
        Ok(Self(by_table))
    }

    fn of(&self, table: &str) -> &[Row] {
        self.0.get(table).map_or(&[], Vec::as_slice)
    }

    /// The runs of a table's rows that share a constraint's name.
    fn constraints(&self, table: &str) -> impl Iterator<Item = &[Row]> {
        self.of(table).chunk_by(|a, b| a.0[1] == b.0[1])
    }
}

/// Of the system's zone the server knows only today's abbreviation, which tells no rules but UTC's.
fn session_zone(name: &str) -> Option<TimeZone> {
    match name {
        "?UTC" => Some(TimeZone::UTC),
        _ => DateTimeParser::new().parse_time_zone(name).ok(),
    }
}

fn column(row: &Row, server: Server, zone: Option<&TimeZone>) -> TableColumn {
    let mut ty =
        types::read(&row.text(2), row.integer(3).and_then(|length| length.try_into().ok()));
    ty.kept_in = zone.filter(|_| ty.name == "timestamp").cloned();
    let extra = row.text(6).to_ascii_lowercase();
    let default = row.optional_text(5).and_then(|sql| {
        // MariaDB gives SQL. MySQL gives a literal bare, and marks the rest.
        let is_bare =
            server == Server::MySql && !extra.contains("default_generated") && ty.name != "bit";
        match ty.identify(&sql) {
            Some(value) if is_bare => Some(ColumnDefault::Literal(value)),
            _ => expression::default(&sql, SYNTAX, &ty),
        }
    });
    let fill = match extra.as_str() {
        extra if extra.contains("auto_increment") => Fill::Counter,
        extra if extra.contains(" generated") => Fill::Computed,
        extra if extra.contains("on update") => Fill::OnUpdate,
        _ => Fill::Given,
    };
    TableColumn { name: row.text(1), ty, nullable: row.flag(4), default, fill, bounds: Vec::new() }
}

fn add_index(table: &mut Table, rows: &[Row]) {
    let name = rows[0].text(1);
    let columns: Vec<_> = rows.iter().filter_map(|row| table.position(&row.text(2))).collect();
    if name == "PRIMARY" {
        table.primary_key.clone_from(&columns);
    }
    if rows[0].text(4) == "FULLTEXT" {
        let (source, detail) = Default::default();
        let index = TextIndex { columns, unit: TextUnit::Words, source, detail };
        // MyISAM's leaves out many more words than InnoDB's.
        return table.text_indexes.extend(table.can_roll_back.then_some(index));
    }
    table.indexes.push(rows.iter().map_while(|row| table.position(&row.text(2))).collect());
    if rows[0].flag(3) {
        table.uniques.push(Unique { name, is_total: columns.len() == rows.len(), columns });
    }
}

fn add_foreign_key(table: &mut Table, rows: &[Row], rules: &[Row]) {
    let rule = rules.iter().find(|rule| rule.0[1] == rows[0].0[1]);
    table.foreign_keys.push(ForeignKey {
        columns: rows.iter().filter_map(|row| table.position(&row.text(2))).collect(),
        target: rows[0].text(3),
        target_columns: rows.iter().map(|row| row.text(4)).collect(),
        on_delete: OnDelete::from_words(&rule.map(|rule| rule.text(2)).unwrap_or_default()),
    });
}

fn add_check(table: &mut Table, row: &Row) {
    let tokens = lexer::tokens(&row.text(2), SYNTAX);
    // MariaDB's `json` is `longtext` with this check.
    if let [function, _, name, _] = tokens.as_slice()
        && function.is("json_valid")
        && let Some(column) = name.name().and_then(|name| table.position(name))
    {
        table.columns[column].ty.kind = Kind::Json;
    }
    table.add_check(row.text(1), &tokens);
}
