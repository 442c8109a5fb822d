//! Searches through `FULLTEXT` indexes, and writes the SQL that creates indexes.

use sea_query::{Condition, Expr};

use super::dialect::MysqlDialect;
use crate::common::ColumnId;
use crate::db::dialect::{IndexDialect, TextIndexSql};
use crate::db::sql_text::{is_plain_word, quote, quote_columns};
use crate::db::{Dialect, Table, TextIndex, TextIndexKind};

/// The words that InnoDB leaves out of an index, apart from those too short to be looked up anyway.
const STOP_WORDS: [&str; 18] = [
    "about", "are", "com", "for", "from", "how", "that", "the", "this", "und", "was", "what",
    "when", "where", "who", "will", "with", "www",
];

impl IndexDialect for MysqlDialect {
    fn search_index(
        &self,
        table: &Table,
        index: &TextIndex,
        term: &str,
        scan: Condition,
    ) -> Condition {
        if !is_plain_word(term) || STOP_WORDS.contains(&term.to_lowercase().as_str()) {
            return scan;
        }
        let pieces = vec![
            Expr::cust("MATCH"),
            Expr::tuple(index.columns.iter().map(|&column_id| table.column_expr(column_id))),
            Expr::cust("AGAINST ("),
            format!("{term}*").into(),
            Expr::cust("IN BOOLEAN MODE)"),
        ];
        (self as &dyn Dialect).splice(pieces).into()
    }

    /// Returns `None` for a `text`, `blob` or `json` column. At most a prefix of its values could
    /// be indexed, and such an index cannot be used for sorting.
    fn create_index_sql(&self, table: &Table, columns: &[ColumnId]) -> Option<String> {
        let is_long = |&column_id: &ColumnId| {
            let type_name = &table.columns[column_id].ty.name;
            ["text", "blob", "json"].iter().any(|suffix| type_name.ends_with(suffix))
        };
        if columns.iter().any(is_long) {
            return None;
        }
        Some(add_index_sql(table, "INDEX", columns))
    }

    /// Offers no index on a table without transactions. Putlog does not use MyISAM's `FULLTEXT`
    /// indexes, which leave out many more words than InnoDB's.
    fn create_text_index_sql(
        &self,
        table: &Table,
        columns: &[ColumnId],
        _available_name: &str,
    ) -> Option<TextIndexSql> {
        if !table.can_roll_back {
            return None;
        }
        let sql = add_index_sql(table, "FULLTEXT INDEX", columns);
        Some(TextIndexSql { kind: TextIndexKind::Words, sql })
    }
}

fn add_index_sql(table: &Table, index_kind: &str, columns: &[ColumnId]) -> String {
    let column_list = quote_columns(table, columns, "", '`');
    format!("ALTER TABLE {} ADD {index_kind} ({column_list});", quote(&table.name, '`'))
}
