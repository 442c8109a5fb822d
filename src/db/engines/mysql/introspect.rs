//! Reads a MySQL or MariaDB schema from `information_schema`.
//!
//! Each table of `information_schema` is read separately, and the rows are joined here by table
//! name, which is the first value in every row. For a join in SQL, the server would open every
//! table again for each row, and would ignore the case of table names.

use std::collections::BTreeMap;

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;

use super::columns::{COLUMNS, MysqlColumnRow};
use super::privileges::{has_database_wide_grants, read_privileges};
use super::product::MysqlProduct;
use super::spatial::add_reference_systems;
use super::types::SYNTAX;
use crate::db::schema::UniqueConstraint;
use crate::db::{
    Connection, DbError, DbRow, ForeignKey, OnDelete, Schema, Table, TableKind, TextIndex,
    TextIndexKind, UnreadableTable, lexer,
};
use crate::value::{TypeKind, Value};

/// Selects whether the server is MariaDB, and the session's time zone. If the session uses the
/// operating system's zone, the result is its abbreviation after a `?`, such as `?UTC`.
const PRODUCT_AND_ZONE: &str = "SELECT VERSION() LIKE '%MariaDB%', IF(@@time_zone = 'SYSTEM', CONCAT('?', @@system_time_zone), @@time_zone)";

const TABLES: &str = "
    SELECT table_name, table_type = 'VIEW', table_comment,
           engine IN ('MyISAM', 'MRG_MyISAM', 'Aria', 'MEMORY', 'CSV', 'ARCHIVE')
    FROM information_schema.tables
    WHERE table_schema = DATABASE() AND table_type NOT IN ('SEQUENCE', 'TEMPORARY')";

/// Selects a row for each column of each index.
const INDEXES: &str = "
    SELECT table_name, index_name, column_name, non_unique = 0, index_type
    FROM information_schema.statistics WHERE table_schema = DATABASE() ORDER BY index_name, seq_in_index";

/// Selects a row for each column of each foreign key.
const FOREIGN_KEYS: &str = "
    SELECT table_name, constraint_name, column_name, referenced_table_name, referenced_column_name
    FROM information_schema.key_column_usage
    WHERE table_schema = DATABASE() AND referenced_table_schema = DATABASE()
    ORDER BY constraint_name, ordinal_position";

/// Selects the `ON DELETE` action of each foreign key.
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

/// Selects each trigger on insert or delete. Only a user with the `TRIGGER` privilege sees any.
const TRIGGERS: &str = "
    SELECT event_object_table, action_statement, event_manipulation = 'INSERT' AND action_timing = 'BEFORE'
    FROM information_schema.triggers WHERE event_object_schema = DATABASE() AND event_manipulation <> 'UPDATE'";

/// MySQL 9.6 moved the handling of foreign keys out of InnoDB, unless this variable is on. Older
/// servers do not have it.
const INNODB_FOREIGN_KEYS: &str = "SHOW VARIABLES LIKE 'innodb_native_foreign_keys'";

pub async fn introspect(connection: &mut Connection) -> Result<Schema, DbError> {
    let information = InformationSchema::load(connection).await?;
    // A statement that was prepared earlier would not be checked against the current grants.
    connection.clear_schema_cache().await?;
    let has_database_wide_grants = has_database_wide_grants(connection).await?;

    let mut schema = Schema::default();
    for (name, rows) in &information.tables.0 {
        let mut table = match information.build_table(name, &rows[0]) {
            Ok(table) => table,
            Err(why_unreadable) => {
                schema
                    .unreadable
                    .push(UnreadableTable { name: name.clone(), reason: why_unreadable });
                continue;
            }
        };
        // The server hides the foreign keys of tables on which the user has no grant.
        table.has_unseen_dependents = !has_database_wide_grants;
        if table.kind == TableKind::Table {
            table.privileges =
                read_privileges(connection, &table, has_database_wide_grants).await?;
        }
        schema.tables.push(table);
    }
    if information.product == MysqlProduct::MySql {
        add_reference_systems(connection, &mut schema).await?;
    }
    Ok(schema)
}

/// The results of all the queries above.
struct InformationSchema {
    product: MysqlProduct,
    /// It is `None` if the rules of the session's time zone are not known.
    session_zone: Option<TimeZone>,
    tables: RowsByTable,
    columns: RowsByTable,
    indexes: RowsByTable,
    foreign_keys: RowsByTable,
    delete_rules: RowsByTable,
    checks: RowsByTable,
    triggers: RowsByTable,
    has_faulty_cascades: bool,
}

impl InformationSchema {
    async fn load(connection: &mut Connection) -> Result<Self, DbError> {
        let server = connection.query(PRODUCT_AND_ZONE, &[]).await?.swap_remove(0);
        let is_mariadb = server.boolean(0);
        let checks_query = if is_mariadb { MARIADB_CHECKS } else { MYSQL_CHECKS };
        Ok(Self {
            product: if is_mariadb { MysqlProduct::MariaDb } else { MysqlProduct::MySql },
            session_zone: parse_time_zone(&server.text(1)),
            tables: RowsByTable::load(connection, TABLES).await?,
            columns: RowsByTable::load(connection, COLUMNS).await?,
            indexes: RowsByTable::load(connection, INDEXES).await?,
            foreign_keys: RowsByTable::load(connection, FOREIGN_KEYS).await?,
            delete_rules: RowsByTable::load(connection, DELETE_RULES).await?,
            checks: RowsByTable::load(connection, checks_query).await?,
            triggers: RowsByTable::load(connection, TRIGGERS).await?,
            // The cascades that can go wrong are those that the server runs outside InnoDB.
            has_faulty_cascades: has_foreign_keys_outside_innodb(connection).await?,
        })
    }

    /// Builds the table for a row of [`TABLES`]. The error says why it cannot be read.
    fn build_table(&self, name: &str, row: &DbRow) -> Result<Table, String> {
        let is_view = row.boolean(1);
        let comment = row.text(2);
        let lacks_transactions = row.boolean(3);

        let mut columns = Vec::from_iter(self.columns.get(name).iter().map(MysqlColumnRow::parse));
        if is_view && columns.is_empty() {
            // The view is broken, and the server has put the error in its comment.
            return Err(comment);
        }
        columns.retain(|column| column.has_privilege("select"));
        if columns.is_empty() {
            return Err("this database user may not read it".into());
        }

        let kind = if is_view { TableKind::View } else { TableKind::Table };
        let mut table = Table::new(name.into(), kind);
        table.supports_returning = self.product == MysqlProduct::MariaDb;
        table.has_faulty_cascades = self.has_faulty_cascades;
        table.can_roll_back = !lacks_transactions;
        for column in &columns {
            table.columns.push(column.to_column(self.product, self.session_zone.as_ref()));
        }
        for sql in columns.into_iter().filter_map(|column| column.generation_expression) {
            table.add_generated_expression(&lexer::tokenize(&self.product.unescape(sql), SYNTAX));
        }
        for parts in self.indexes.by_constraint(name) {
            add_index(&mut table, parts);
        }
        for parts in self.foreign_keys.by_constraint(name) {
            add_foreign_key(&mut table, parts, self.delete_rules.get(name));
        }
        for row in self.checks.get(name) {
            add_check(&mut table, row, self.product);
        }
        for row in self.triggers.get(name) {
            add_trigger(&mut table, row);
        }
        Ok(table)
    }
}

/// One query's rows, grouped by table name. Each table's rows stay in the query's order.
struct RowsByTable(BTreeMap<String, Vec<DbRow>>);

impl RowsByTable {
    async fn load(connection: &mut Connection, sql: &str) -> Result<Self, DbError> {
        let mut by_table = BTreeMap::<_, Vec<_>>::new();
        for mut row in connection.query(sql, &[]).await? {
            // MySQL declares some of the text in `information_schema` as binary.
            for value in &mut row.0 {
                if let Value::Bytes(bytes) = value {
                    *value = Value::from_text_bytes(std::mem::take(bytes));
                }
            }
            by_table.entry(row.text(0)).or_default().push(row);
        }
        Ok(Self(by_table))
    }

    fn get(&self, table_name: &str) -> &[DbRow] {
        self.0.get(table_name).map_or(&[], Vec::as_slice)
    }

    /// Splits a table's rows into one group for each index or foreign key.
    fn by_constraint(&self, table_name: &str) -> impl Iterator<Item = &[DbRow]> {
        self.get(table_name).chunk_by(|a, b| constraint_name(a) == constraint_name(b))
    }
}

/// Returns the name in a row about an index, a foreign key or a check.
fn constraint_name(row: &DbRow) -> String {
    row.text(1)
}

/// Returns the column's name in a row of [`INDEXES`] or [`FOREIGN_KEYS`].
fn column_name(row: &DbRow) -> String {
    row.text(2)
}

async fn has_foreign_keys_outside_innodb(connection: &mut Connection) -> Result<bool, DbError> {
    let variables = connection.fetch_unprepared(INNODB_FOREIGN_KEYS).await?;
    Ok(variables.iter().any(|variable| variable.text(1) == "OFF"))
}

/// Parses the zone that [`PRODUCT_AND_ZONE`] selects. For the operating system's zone the server
/// knows only the current abbreviation, and UTC is the only one whose rules follow from that.
fn parse_time_zone(name: &str) -> Option<TimeZone> {
    match name {
        "?UTC" => Some(TimeZone::UTC),
        _ => DateTimeParser::new().parse_time_zone(name).ok(),
    }
}

/// Adds one index. `parts` are its rows of [`INDEXES`].
fn add_index(table: &mut Table, parts: &[DbRow]) {
    let name = constraint_name(&parts[0]);
    let is_unique = parts[0].boolean(3);
    let is_full_text = parts[0].text(4) == "FULLTEXT";
    let columns =
        Vec::from_iter(parts.iter().filter_map(|part| table.find_column(&column_name(part))));

    // If the user may not read one of the columns, the rest are not unique by themselves.
    let has_all_columns = columns.len() == parts.len();
    if name == "PRIMARY" && has_all_columns {
        table.primary_key.clone_from(&columns);
    }
    if is_full_text {
        // MyISAM's full-text indexes are not used, as they leave out many more words than InnoDB's.
        if table.can_roll_back {
            table.text_indexes.push(TextIndex {
                columns,
                kind: TextIndexKind::Words,
                source: String::new(),
                engine_detail: String::new(),
            });
        }
        return;
    }
    let leading_columns = parts.iter().map_while(|part| table.find_column(&column_name(part)));
    table.sorted_indexes.push(leading_columns.collect());
    if is_unique {
        table.unique_constraints.push(UniqueConstraint {
            name,
            columns,
            identifies_rows: has_all_columns,
        });
    }
}

/// Adds one foreign key. `parts` are its rows of [`FOREIGN_KEYS`], and `delete_rules` are the whole
/// table's rows of [`DELETE_RULES`].
fn add_foreign_key(table: &mut Table, parts: &[DbRow], delete_rules: &[DbRow]) {
    let name = constraint_name(&parts[0]);
    let delete_rule = delete_rules.iter().find(|rule| constraint_name(rule) == name);
    let delete_action = delete_rule.map(|rule| rule.text(2)).unwrap_or_default();
    table.foreign_keys.push(ForeignKey {
        columns: parts.iter().filter_map(|part| table.find_column(&column_name(part))).collect(),
        target: parts[0].text(3),
        target_columns: parts.iter().map(|part| part.text(4)).collect(),
        on_delete: Some(OnDelete::parse(&delete_action)),
    });
}

/// Adds a row of [`MARIADB_CHECKS`] or [`MYSQL_CHECKS`] to its table.
fn add_check(table: &mut Table, row: &DbRow, product: MysqlProduct) {
    let expression = lexer::tokenize(&product.unescape(row.text(2)), SYNTAX);
    // MariaDB's `json` type is really `longtext` with the check `json_valid(column)`.
    if let [function, _, argument, _] = expression.as_slice()
        && function.is("json_valid")
        && let Some(column_id) = argument.name().and_then(|name| table.find_column(name))
    {
        table.columns[column_id].ty.kind = TypeKind::Json;
    }
    table.add_check(constraint_name(row), &expression);
}

/// Adds a row of [`TRIGGERS`] to its table.
fn add_trigger(table: &mut Table, row: &DbRow) {
    let body = lexer::tokenize(&row.text(1), SYNTAX);
    let runs_before_insert = row.boolean(2);
    table.add_trigger_side_effects(&body);
    if runs_before_insert {
        table.add_before_insert_trigger(&body);
    }
}
