//! Reads a MySQL or MariaDB schema from `information_schema`.
//!
//! Its tables are read one at a time and joined here: the server would open every table again for
//! each row of a join, and would compare table names without their case.

use std::collections::{BTreeMap, HashMap};

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;

use super::privileges::{has_database_grants, privileges};
use super::spatial::add_reference_systems;
use super::{SYNTAX, types};
use crate::db::schema::UniqueConstraint;
use crate::db::{
    ColumnDefault, Connection, DbError, DbRow, ForeignKey, OnDelete, Schema, Sequence, Table,
    TableColumn, TableKind, TextIndex, TextUnit, ValueSource, expression, lexer,
};
use crate::value::{Notation, ReferenceSystems, TypeKind, Value};

pub const SCHEMA_MARK: &str = "
    SELECT CONCAT_WS(' ', COUNT(*),
        SUM(CRC32(CONCAT_WS(' ', table_name, column_name, column_type, is_nullable, column_default, column_key, extra,
                            character_set_name, privileges))),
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
           column_default, extra, privileges, character_set_name, generation_expression,
           /*M! NULL */ /*!80003 srs_id */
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

/// Only a user with the `TRIGGER` privilege sees these.
const TRIGGERS: &str = "
    SELECT event_object_table, action_statement, event_manipulation = 'INSERT' AND action_timing = 'BEFORE'
    FROM information_schema.triggers WHERE event_object_schema = DATABASE() AND event_manipulation <> 'UPDATE'";

/// MySQL 9.6 took foreign keys out of InnoDB. Older servers have no such variable.
const INNODB_FOREIGN_KEYS: &str = "SHOW VARIABLES LIKE 'innodb_native_foreign_keys'";

#[derive(Clone, Copy, PartialEq)]
enum Server {
    MariaDb,
    MySql,
}

/// Rows by their table's name, each list in the query's order.
struct ByTable(HashMap<String, Vec<DbRow>>);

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
    let triggers = ByTable::load(connection, TRIGGERS).await?;
    let innodb_foreign_keys = connection.unprepared(INNODB_FOREIGN_KEYS).await?;
    let has_faulty_cascades = innodb_foreign_keys.iter().any(|row| row.text(1) == "OFF");
    // A statement that was prepared before would not be checked against today's grants.
    connection.forget_schema().await?;
    let has_database_grants = has_database_grants(connection).await?;

    let mut schema = Schema::default();
    for (name, rows) in tables.0.into_iter().collect::<BTreeMap<_, _>>() {
        let readable = Vec::from_iter(columns.of(&name).iter().filter(|row| may(row, "select")));
        if readable.is_empty() {
            // For a broken view, the comment is the error.
            let is_broken = columns.of(&name).is_empty() && rows[0].flag(1);
            let reason = if is_broken {
                rows[0].text(2)
            } else {
                "this database user may not read it".into()
            };
            schema.unreadable.push((name, reason));
            continue;
        }
        let kind = if rows[0].flag(1) { TableKind::View } else { TableKind::Table };
        let mut table = Table::new(name.clone(), kind);
        table.returns_key = server == Server::MariaDb;
        table.has_faulty_cascades = has_faulty_cascades;
        table.can_roll_back = !rows[0].flag(3);
        table.columns = readable.iter().map(|row| column(row, server, zone.as_ref())).collect();
        for generated in readable.iter().filter_map(|row| row.optional_text(9)) {
            table.add_computation(&lexer::tokens(&server.unescape(generated), SYNTAX));
        }
        indexes.constraints(&name).for_each(|rows| add_index(&mut table, rows));
        for rows in foreign_keys.constraints(&name) {
            add_foreign_key(&mut table, rows, rules.of(&name));
        }
        checks.of(&name).iter().for_each(|row| add_check(&mut table, row, server));
        triggers.of(&name).iter().for_each(|row| add_trigger(&mut table, row));
        // The server tells a user nothing of the foreign keys of tables that they have no grant on.
        table.has_unseen_dependents = !has_database_grants;
        if kind == TableKind::Table {
            table.privileges = privileges(connection, &table, has_database_grants).await?;
        }
        schema.tables.push(table);
    }
    if server == Server::MySql {
        add_reference_systems(connection, &mut schema).await?;
    }
    Ok(schema)
}

fn add_trigger(table: &mut Table, row: &DbRow) {
    let body = lexer::tokens(&row.text(1), SYNTAX);
    table.triggers.add_side_effects(&body);
    if row.flag(2) {
        table.add_insert_trigger(&body);
    }
}

impl Server {
    /// An expression from `information_schema` as plain SQL. MySQL escapes it once more, as if
    /// it were in a string, and takes the bytes of its UTF-8 for Latin-1.
    fn unescape(self, sql: String) -> String {
        if self == Self::MariaDb {
            return sql;
        }
        let parts = sql.split(r"\\").map(|part| part.replace(r"\'", "'"));
        let sql = Vec::from_iter(parts).join(r"\");
        let bytes: Option<Vec<u8>> = sql.chars().map(|c| u8::try_from(c).ok()).collect();
        bytes.and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or(sql)
    }
}

/// Whether a row of [`COLUMNS`] lists this privilege.
fn may(column: &DbRow, privilege: &str) -> bool {
    column.text(7).split(',').any(|granted| granted == privilege)
}

impl ByTable {
    async fn load(connection: &mut Connection, sql: &str) -> Result<Self, DbError> {
        let mut by_table = HashMap::<_, Vec<_>>::new();
        for row in connection.catalog(sql, &[]).await? {
            // MySQL declares some of these columns as binary.
            let row = DbRow(Vec::from_iter(row.0.into_iter().map(|value| match value {
                Value::Bytes(bytes) => Value::from_text_bytes(bytes),
                other => other,
            })));
            by_table.entry(row.text(0)).or_default().push(row);
        }
        Ok(Self(by_table))
    }

    fn of(&self, table: &str) -> &[DbRow] {
        self.0.get(table).map_or(&[], Vec::as_slice)
    }

    /// The runs of a table's rows that share a constraint's name.
    fn constraints(&self, table: &str) -> impl Iterator<Item = &[DbRow]> {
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

fn column(row: &DbRow, server: Server, zone: Option<&TimeZone>) -> TableColumn {
    let mut ty =
        types::read(&row.text(2), row.integer(3).and_then(|length| length.try_into().ok()));
    ty.kept_in = zone.filter(|_| ty.name == "timestamp").cloned();
    ty.character_set = row.optional_text(8).filter(|name| name != "utf8mb4");
    if let Some(Notation::Geometry(systems)) = &mut ty.notation {
        let column_srid = row.integer(10).and_then(|id| id.try_into().ok());
        *systems = ReferenceSystems { column_srid, ..ReferenceSystems::default() };
    }
    let extra = row.text(6).to_ascii_lowercase();
    let default = row.optional_text(5).and_then(|sql| {
        // MariaDB gives SQL. MySQL gives a literal bare, and marks the rest.
        let is_bare =
            server == Server::MySql && !extra.contains("default_generated") && ty.name != "bit";
        match ty.identify(&sql) {
            Some(value) if is_bare => Some(ColumnDefault::Literal(value)),
            _ => expression::default(&server.unescape(sql), SYNTAX, &ty),
        }
    });
    let fill = match extra.as_str() {
        extra if extra.contains("auto_increment") => ValueSource::Counter,
        extra if extra.contains(" generated") => ValueSource::Computed,
        extra if extra.contains("on update") => ValueSource::OnUpdate,
        _ => ValueSource::Given,
    };
    TableColumn {
        nullable: row.flag(4),
        sequence: default.as_ref().and_then(sequence),
        default,
        fill,
        can_insert: may(row, "insert"),
        can_update: may(row, "update"),
        integer_kind: types::integer_kind(&row.text(2)),
        ..TableColumn::new(row.text(1), ty)
    }
}

/// MariaDB's sequence, where the default is its next value and nothing more.
fn sequence(default: &ColumnDefault) -> Option<Sequence> {
    let ColumnDefault::Expression(sql) = default else {
        return None;
    };
    let name = sql.strip_prefix("nextval(")?.strip_suffix(')')?;
    let is_name =
        lexer::tokens(name, SYNTAX).iter().all(|token| token.name().is_some() || token.is("."));
    is_name.then(|| Sequence { name: name.into(), can_read: true, can_move: true })
}

fn add_index(table: &mut Table, rows: &[DbRow]) {
    let name = rows[0].text(1);
    let columns: Vec<_> = rows.iter().filter_map(|row| table.position(&row.text(2))).collect();
    // Without a column that the user may not read, the rest are no key.
    if name == "PRIMARY" && columns.len() == rows.len() {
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
        table.uniques.push(UniqueConstraint {
            name,
            is_total: columns.len() == rows.len(),
            columns,
        });
    }
}

fn add_foreign_key(table: &mut Table, rows: &[DbRow], rules: &[DbRow]) {
    let rule = rules.iter().find(|rule| rule.0[1] == rows[0].0[1]);
    table.foreign_keys.push(ForeignKey {
        columns: rows.iter().filter_map(|row| table.position(&row.text(2))).collect(),
        target: rows[0].text(3),
        target_columns: rows.iter().map(|row| row.text(4)).collect(),
        on_delete: Some(OnDelete::from_words(&rule.map(|rule| rule.text(2)).unwrap_or_default())),
    });
}

fn add_check(table: &mut Table, row: &DbRow, server: Server) {
    let tokens = lexer::tokens(&server.unescape(row.text(2)), SYNTAX);
    // MariaDB's `json` is `longtext` with this check.
    if let [function, _, name, _] = tokens.as_slice()
        && function.is("json_valid")
        && let Some(column) = name.name().and_then(|name| table.position(name))
    {
        table.columns[column].ty.kind = TypeKind::Json;
    }
    table.add_check(row.text(1), &tokens);
}
