//! Searches through SQLite's FTS5 (full-text search) tables, and writes the SQL that creates
//! indexes.

use std::collections::BTreeSet;

use sea_query::{Condition, Expr, ExprTrait, Query, SelectStatement};

use super::dialect::SqliteDialect;
use crate::common::{ColumnId, Indexed};
use crate::db::dialect::{IndexDialect, TextIndexSql};
use crate::db::sql_text::{is_plain_word, quote, quote_columns};
use crate::db::{Table, TextIndex, TextIndexKind, ValueSource};

/// A trigram that is in more rows than this takes longer to look up than it saves.
const MAX_ROWS_PER_TRIGRAM: u64 = 20_000;
/// This many of a term's trigrams are enough to narrow a search.
const MAX_TRIGRAMS: usize = 16;

impl IndexDialect for SqliteDialect {
    fn search_index(
        &self,
        table: &Table,
        index: &TextIndex,
        term: &str,
        scan: Condition,
    ) -> Condition {
        let is_found_by = |fts_query| {
            let row_id = Expr::col((table.name.clone(), index.engine_detail.clone()));
            row_id.in_subquery(select_matching_row_ids(index, fts_query))
        };
        match index.kind {
            // The scan is still needed. The index finds too many rows, since it is given only some
            // trigrams, and it may cover columns that are hidden or are not being searched.
            TextIndexKind::Trigrams if term.chars().count() >= 3 => {
                Condition::all().add(is_found_by(rare_trigrams_query(index, term))).add(scan)
            }
            TextIndexKind::Words if is_plain_word(term) => {
                let prefix_query = quote(term, '"') + "*";
                is_found_by(prefix_query.into()).into()
            }
            TextIndexKind::Trigrams | TextIndexKind::Words => scan,
        }
    }

    fn create_index_sql(&self, table: &Table, columns: &[ColumnId]) -> Option<String> {
        let names = Vec::from_iter(columns.iter().map(|&id| table.columns[id].name.as_str()));
        let index_name = quote(&format!("{}_by_{}", table.name, names.join("_")), '"');
        let column_list = quote_columns(table, columns, "", '"');
        Some(format!("CREATE INDEX {index_name} ON {} ({column_list});", quote(&table.name, '"')))
    }

    /// Offers an FTS5 table only for a table with an `INTEGER PRIMARY KEY`. In any other table,
    /// `VACUUM` may change the row ids that the index refers to.
    fn create_text_index_sql(
        &self,
        table: &Table,
        columns: &[ColumnId],
        available_name: &str,
    ) -> Option<TextIndexSql> {
        let has_reserved_name = |&column_id: &ColumnId| {
            let name = &table.columns[column_id].name;
            ["rank", "rowid", available_name].iter().any(|word| name.eq_ignore_ascii_case(word))
        };
        if columns.iter().any(has_reserved_name) {
            return None;
        }
        let key_column =
            table.columns.find_id(|column| column.value_source == ValueSource::AutoIncrement)?;
        let sql = create_fts_table_sql(table, key_column, columns, available_name);
        Some(TextIndexSql { kind: TextIndexKind::Trigrams, sql })
    }
}

/// Returns the statements that create and fill an FTS5 table, with triggers that keep it up to
/// date.
fn create_fts_table_sql(
    table: &Table,
    key_column: ColumnId,
    columns: &[ColumnId],
    name: &str,
) -> String {
    let fts_table = quote(name, '"');
    let column_list = quote_columns(table, columns, "", '"');
    let key_and_columns = [&[key_column], columns].concat();
    let new_values = quote_columns(table, &key_and_columns, "new.", '"');
    let old_values = quote_columns(table, &key_and_columns, "old.", '"');
    let add_row = format!("INSERT INTO {fts_table} (rowid, {column_list}) VALUES ({new_values});");
    let remove_row = format!(
        "INSERT INTO {fts_table} ({fts_table}, rowid, {column_list}) VALUES ('delete', {old_values});"
    );
    let create_trigger = |event: &str, body: &str| {
        let trigger = quote(&format!("{name}_{}", event.to_lowercase()), '"');
        let table = quote(&table.name, '"');
        format!("CREATE TRIGGER {trigger} AFTER {event} ON {table} BEGIN\n  {body}\nEND;")
    };
    let options = format!(
        "content={}, content_rowid={}, tokenize='trigram'",
        quote(&table.name, '\''),
        quote(&table.columns[key_column].name, '\'')
    );
    let statements = [
        "BEGIN;".into(),
        format!("CREATE VIRTUAL TABLE {fts_table} USING fts5({column_list}, {options});"),
        format!("INSERT INTO {fts_table} ({fts_table}) VALUES ('rebuild');"),
        create_trigger("INSERT", &add_row),
        create_trigger("UPDATE", &format!("{remove_row}\n  {add_row}")),
        create_trigger("DELETE", &remove_row),
        "COMMIT;".into(),
    ];
    statements.join("\n")
}

fn select_matching_row_ids(index: &TextIndex, fts_query: Expr) -> SelectStatement {
    // An FTS5 table has a hidden column with the table's own name, which stands for all columns.
    let all_columns = Expr::col((index.source.clone(), index.source.clone()));
    let matches = Expr::cust_with_exprs("? MATCH ?", [all_columns, fts_query]);
    Query::select().column("rowid").from(index.source.clone()).and_where(matches).take()
}

/// Returns a subquery that builds an FTS5 query from the term's rare trigrams, or from the whole
/// term if none is rare.
///
/// A trigram is a run of three characters. FTS5 reads every row that contains any trigram in its
/// query. That is slow for values such as order numbers, which tend to start alike.
fn rare_trigrams_query(index: &TextIndex, term: &str) -> Expr {
    // An index that ignores accents drops combining marks, which would leave less than a trigram.
    let is_combining_mark = |c: &char| ('\u{300}'..='\u{36F}').contains(c);
    let characters = Vec::from_iter(term.chars());
    let trigrams = characters
        .windows(3)
        .filter(|trigram| !trigram.iter().any(is_combining_mark))
        .take(MAX_TRIGRAMS)
        .map(|trigram| quote(&String::from_iter(trigram), '"'));
    let trigrams_json = serde_json::Value::from_iter(BTreeSet::from_iter(trigrams)).to_string();
    // A trigram is rare if no row is left after skipping `MAX_ROWS_PER_TRIGRAM` of its matches.
    let row_beyond_limit = select_matching_row_ids(index, Expr::cust("putlog_trigram.value"))
        .limit(1)
        .offset(MAX_ROWS_PER_TRIGRAM)
        .take();
    Expr::cust_with_exprs(
        "(SELECT coalesce(group_concat(value, ' '), ?) \
         FROM json_each(?) AS putlog_trigram WHERE ? IS NULL)",
        [quote(term, '"').into(), trigrams_json.into(), row_beyond_limit.into()],
    )
}
