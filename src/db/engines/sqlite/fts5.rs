//! Finds the FTS5 (full-text search) tables that serve as an index of another table.

use super::dialect::SYNTAX;
use crate::db::lexer::{self, SqlToken};
use crate::db::{Connection, DbError, Table, TextIndex, TextIndexKind};

/// Selects every trigger and every FTS5 table.
const DEFINITIONS: &str = "
    SELECT type = 'trigger', tbl_name, sql FROM sqlite_schema
    WHERE type = 'trigger' OR (type = 'table' AND sql LIKE 'CREATE VIRTUAL TABLE%fts5%')";

/// The `CREATE` statement of a trigger or of an FTS5 table.
struct SchemaDefinition {
    /// The FTS5 table's name, or the name of the table that the trigger is on.
    table_name: String,
    tokens: Vec<SqlToken>,
}

/// Turns each FTS5 table that triggers keep in step with another table into a text index of that
/// table. The FTS5 table itself is removed from `tables`.
pub async fn add_text_indexes(
    connection: &mut Connection,
    tables: &mut Vec<Table>,
) -> Result<(), DbError> {
    let mut triggers = Vec::new();
    let mut fts_tables = Vec::new();
    for row in connection.query(DEFINITIONS, &[]).await? {
        let is_trigger = row.boolean(0);
        let tokens = lexer::tokenize(&row.text(2), SYNTAX);
        let list = if is_trigger { &mut triggers } else { &mut fts_tables };
        list.push(SchemaDefinition { table_name: row.text(1), tokens });
    }
    for fts_table in &fts_tables {
        let fts_name = &fts_table.table_name;
        let arguments = Fts5Arguments::parse(&fts_table.tokens);
        let is_content_table = |name: &str| arguments.option("content").eq_ignore_ascii_case(name);
        let has_sync_trigger = |event| {
            triggers.iter().any(|trigger| {
                is_content_table(&trigger.table_name)
                    && always_writes_to(&trigger.tokens, event, fts_name)
                    && fires_for_all_columns(&trigger.tokens, &arguments)
            })
        };
        // A delete trigger is not required, as leftover entries cannot make a search miss a row.
        if has_sync_trigger("insert")
            && has_sync_trigger("update")
            && let Some(table) = tables.iter_mut().find(|table| is_content_table(&table.name))
            && let Some(index) = arguments.to_text_index(fts_name, table)
        {
            table.text_indexes.push(index);
            tables.retain(|table| table.name != *fts_name);
        }
    }
    Ok(())
}

/// Whether a trigger runs on `event`, names the FTS5 table, and has no condition that skips rows.
fn always_writes_to(trigger: &[SqlToken], event: &str, fts_name: &str) -> bool {
    let first_event = trigger.iter().find(|token| token.is_any(&["insert", "update", "delete"]));
    first_event.is_some_and(|token| token.is(event))
        && mentions(trigger, fts_name)
        && !trigger.iter().any(|token| token.is_any(&["when", "where"]))
}

/// Whether a trigger has no `UPDATE OF` list, or has one that names every indexed column.
fn fires_for_all_columns(trigger: &[SqlToken], arguments: &Fts5Arguments) -> bool {
    let header = trigger.split(|token| token.is("on")).next().unwrap_or_default();
    let has_column_list = header.iter().any(|token| token.is("of"));
    !has_column_list || arguments.indexed_columns().all(|name| mentions(header, name))
}

fn mentions(tokens: &[SqlToken], name: &str) -> bool {
    tokens.iter().filter_map(name_or_string).any(|text| text.eq_ignore_ascii_case(name))
}

/// Returns the text of a name or of a string, because SQLite accepts a string in place of a name.
fn name_or_string(token: &SqlToken) -> Option<&str> {
    if let SqlToken::StringLiteral(text) = token { Some(text) } else { token.name() }
}

/// The tokens of each argument between the brackets of `USING fts5(...)`.
struct Fts5Arguments<'a>(Vec<&'a [SqlToken]>);

impl<'a> Fts5Arguments<'a> {
    fn parse(statement: &'a [SqlToken]) -> Self {
        let keyword = statement.windows(2).position(|pair| pair[0].is("fts5") && pair[1].is("("));
        let inside = keyword.and_then(|keyword| statement.get(keyword + 2..statement.len() - 1));
        Self(inside.unwrap_or_default().split(|token| token.is(",")).collect())
    }

    /// Lists the names of the indexed columns. Each is an argument with just one token, unlike an
    /// option (`content = albums`) or an unindexed column (`notes UNINDEXED`).
    fn indexed_columns(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|argument| match argument {
            [name] => name_or_string(name),
            _ => None,
        })
    }

    /// Returns the value of a `name=value` option, or an empty string if it is not given.
    fn option(&self, name: &str) -> &str {
        let value = self.0.iter().find_map(|argument| match argument {
            [key, equals, value] if key.is(name) && equals.is("=") => name_or_string(value),
            _ => None,
        });
        value.unwrap_or_default()
    }

    /// Describes the FTS5 table as an index of `table`. Returns `None` if it has a column that
    /// `table` lacks, or options that would make it miss rows that a search should find.
    fn to_text_index(&self, fts_name: &str, table: &Table) -> Option<TextIndex> {
        let tokenizer = self.option("tokenize").to_ascii_lowercase();
        if tokenizer.contains("case_sensitive 1") || !matches!(self.option("detail"), "" | "full") {
            return None;
        }
        let columns = self.indexed_columns().map(|name| table.find_column(name));
        let has_trigrams = tokenizer.starts_with("trigram");
        let row_id_column = match self.option("content_rowid") {
            "" => "rowid",
            name => name,
        };
        Some(TextIndex {
            columns: columns.collect::<Option<_>>()?,
            kind: if has_trigrams { TextIndexKind::Trigrams } else { TextIndexKind::Words },
            source: fts_name.into(),
            engine_detail: row_id_column.into(),
        })
    }
}
