//! Reads B-tree, trigram (`pg_trgm`) and full-text (`tsvector`) indexes, searches through them, and
//! writes the SQL that creates them.

use sea_query::{Condition, Expr};

use super::dialect::PostgresDialect;
use super::types::SYNTAX;
use crate::common::ColumnId;
use crate::db::dialect::{IndexDialect, TextIndexSql};
use crate::db::lexer::{self, SqlToken};
use crate::db::sql_text::{is_plain_word, quote, quote_columns};
use crate::db::{DbRow, Dialect, Table, TextIndex, TextIndexKind};

/// Selects a row for each column or expression in each valid index, except partial ones.
pub const INDEXES: &str = "
    SELECT i.indrelid::int8, i.indexrelid::int8, m.amname = 'btree',
           pg_get_indexdef(i.indexrelid, k, false), o.opcname::text,
           (SELECT pg_get_expr(d.adbin, d.adrelid)
            FROM pg_attrdef d JOIN pg_attribute a ON (a.attrelid, a.attnum) = (d.adrelid, d.adnum)
            WHERE d.adrelid = i.indrelid AND d.adnum = i.indkey[k - 1] AND a.attgenerated <> ''),
           current_setting('default_text_search_config')
    FROM pg_index i CROSS JOIN generate_series(1, i.indnkeyatts) k
    JOIN pg_opclass o ON o.oid = i.indclass[k - 1] JOIN pg_am m ON m.oid = o.opcmethod
    WHERE i.indisvalid AND i.indpred IS NULL AND i.indrelid >= 16384
    ORDER BY i.indexrelid, k";

/// A row of [`INDEXES`].
pub struct PostgresIndexRow {
    pub table_id: Option<i64>,
    pub index_id: Option<i64>,
    is_btree: bool,
    /// The indexed column or expression.
    sql: String,
    operator_class: String,
    /// The expression of the indexed column, if that is a generated column.
    generated_sql: Option<String>,
    default_text_search_config: String,
}

impl PostgresIndexRow {
    pub fn parse(row: &DbRow) -> Self {
        Self {
            table_id: row.integer(0),
            index_id: row.integer(1),
            is_btree: row.boolean(2),
            sql: row.text(3),
            operator_class: row.text(4),
            generated_sql: row.optional_text(5),
            default_text_search_config: row.text(6),
        }
    }
}

/// Adds one index to its table. `parts` has a row for each of its columns or expressions.
pub fn add_index(table: &mut Table, parts: &[PostgresIndexRow]) {
    if parts[0].is_btree {
        let leading_columns = parts.iter().map_while(|part| plain_column(table, &part.sql));
        table.sorted_indexes.push(leading_columns.collect());
        return;
    }
    for part in parts {
        if let Some(index) = to_text_index(table, part) {
            table.text_indexes.push(index);
        }
    }
}

/// Returns the column that `sql` names, or `None` if it is an expression.
fn plain_column(table: &Table, sql: &str) -> Option<ColumnId> {
    match lexer::tokenize(sql, SYNTAX).as_slice() {
        [name] => table.find_column(name.name()?),
        _ => None,
    }
}

/// Returns `None` if this part of an index is of no use to a search.
fn to_text_index(table: &Table, part: &PostgresIndexRow) -> Option<TextIndex> {
    let kind = match part.operator_class.as_str() {
        "gin_trgm_ops" | "gist_trgm_ops" => TextIndexKind::Trigrams,
        "tsvector_ops" => TextIndexKind::Words,
        _ => return None,
    };
    // An index on a generated `tsvector` column covers the columns that it is generated from.
    let expression = match &part.generated_sql {
        Some(generated_sql) if kind == TextIndexKind::Words => generated_sql,
        _ => &part.sql,
    };
    let tokens = lexer::tokenize(expression, SYNTAX);
    // A trigram index on `lower(name)` does not serve a search of `name`.
    if kind == TextIndexKind::Trigrams && calls_function(&tokens) {
        return None;
    }
    // The text search configuration appears as `'english'::regconfig`.
    let configuration = tokens.windows(3).find_map(|cast| match cast {
        [SqlToken::StringLiteral(name), _, ty] if ty.is("regconfig") => Some(name),
        _ => None,
    });
    Some(TextIndex {
        columns: table.columns_in(&tokens),
        kind,
        source: part.sql.clone(),
        engine_detail: configuration.unwrap_or(&part.default_text_search_config).clone(),
    })
}

fn calls_function(tokens: &[SqlToken]) -> bool {
    tokens.windows(2).any(|pair| pair[0].name().is_some() && pair[1].is("("))
}

impl IndexDialect for PostgresDialect {
    fn search_index(
        &self,
        _table: &Table,
        index: &TextIndex,
        term: &str,
        scan: Condition,
    ) -> Condition {
        // A trigram index needs no special SQL, because PostgreSQL uses it for the `ILIKE` in
        // `scan`.
        if index.kind == TextIndexKind::Trigrams || !is_plain_word(term) {
            return scan;
        }
        let dialect: &dyn Dialect = self;
        let configuration = Expr::cust(quote(&index.engine_detail, '\''));
        let prefix = format!("{term}:*");
        let query = Expr::cust_with_exprs("to_tsquery($1, $2)", [configuration, prefix.into()]);
        // The index leaves out stop words such as "the", so those fall back to the scan.
        let is_stop_word = dialect.fill_template("numnode({}) = 0", query.clone());
        let matches = dialect.splice(vec![Expr::cust(format!("({}) @@", index.source)), query]);
        Condition::any().add(matches).add(Condition::all().add(is_stop_word).add(scan))
    }

    fn create_index_sql(&self, table: &Table, columns: &[ColumnId]) -> Option<String> {
        Some(format!("{} ({});", create_index_on(table), quote_columns(table, columns, "", '"')))
    }

    /// Indexes each column with the cast and the collation that a search uses. Otherwise the
    /// planner would not use the index.
    fn create_text_index_sql(
        &self,
        table: &Table,
        columns: &[ColumnId],
        _available_name: &str,
    ) -> Option<TextIndexSql> {
        let parts = columns.iter().map(|&column_id| {
            let name = quote(&table.columns[column_id].name, '"');
            format!(r#"(CAST({name} AS text)) COLLATE "default" gin_trgm_ops"#)
        });
        let parts = Vec::from_iter(parts).join(", ");
        let create_extension = "CREATE EXTENSION IF NOT EXISTS pg_trgm;";
        let sql = format!("{create_extension}\n{} USING gin ({parts});", create_index_on(table));
        Some(TextIndexSql { kind: TextIndexKind::Trigrams, sql })
    }
}

/// Returns the start of a `CREATE INDEX` statement, up to and including the table's name.
fn create_index_on(table: &Table) -> String {
    let names = table.schema.iter().chain([&table.bare_name]).map(|name| quote(name, '"'));
    // `CONCURRENTLY` lets writes go on meanwhile, but a partitioned table does not support it.
    let concurrently = if table.is_partitioned { "" } else { "CONCURRENTLY " };
    format!("CREATE INDEX {concurrently}ON {}", Vec::from_iter(names).join("."))
}
