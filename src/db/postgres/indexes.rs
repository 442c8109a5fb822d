//! B-trees, `pg_trgm` and `tsvector` indexes, and the statements that make them.

use sea_query::{Condition, Expr};

use super::{SYNTAX, Spelling};
use crate::db::index::{Indexing, TextIndex, TextUnit, is_plain_word, quoted};
use crate::db::lexer::{self, SqlToken};
use crate::db::{DbRow, Dialect, Table};

/// A row for each part of an index: its SQL, its operator class, and what generates that column.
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

impl Indexing for Spelling {
    fn through(&self, (_, index): (&Table, &TextIndex), term: &str, scan: Condition) -> Condition {
        // The planner finds a trigram index by itself.
        if index.unit == TextUnit::Trigrams || !is_plain_word(term) {
            return scan;
        }
        let (this, configuration) = (self as &dyn Dialect, Expr::cust(quoted(&index.detail, '\'')));
        let query = Expr::cust_with_exprs(
            "to_tsquery($1, $2)",
            [configuration, format!("{term}:*").into()],
        );
        let vector = Expr::cust(format!("({}) @@", index.source));
        let is_stop_word = this.fill("numnode({}) = 0", query.clone());
        Condition::any()
            .add(this.splice(vec![vector, query]))
            .add(Condition::all().add(is_stop_word).add(scan))
    }

    fn ordered_index(&self, table: &Table, columns: &[usize]) -> Option<String> {
        Some(format!("{} ({});", create_index(table), table.quoted_columns(columns, "", '"')))
    }

    /// Each column is spelled as a search spells it, whatever its own type and collation.
    fn text_index(&self, table: &Table, columns: &[usize], _: &str) -> Option<(TextUnit, String)> {
        let part = |&at: &usize| {
            let name = quoted(&table.columns[at].name, '"');
            format!(r#"(CAST({name} AS text)) COLLATE "default" gin_trgm_ops"#)
        };
        let parts = Vec::from_iter(columns.iter().map(part)).join(", ");
        let extension = "CREATE EXTENSION IF NOT EXISTS pg_trgm;";
        Some((
            TextUnit::Trigrams,
            format!("{extension}\n{} USING gin ({parts});", create_index(table)),
        ))
    }
}

/// `CONCURRENTLY` lets writes go on meanwhile. A partitioned table does not take it.
fn create_index(table: &Table) -> String {
    let names = table.schema.iter().chain([&table.bare_name]).map(|name| quoted(name, '"'));
    let manner = if table.is_partitioned { "" } else { "CONCURRENTLY " };
    format!("CREATE INDEX {manner}ON {}", Vec::from_iter(names).join("."))
}

/// `parts` are one index's rows of [`INDEXES`].
pub fn add_index(table: &mut Table, parts: &[DbRow]) {
    if parts[0].flag(2) {
        let column = |part: &DbRow| match lexer::tokens(&part.text(3), SYNTAX).as_slice() {
            [name] => table.position(name.name()?),
            _ => None,
        };
        return table.indexes.push(parts.iter().map_while(column).collect());
    }
    for part in parts {
        let unit = match part.text(4).as_str() {
            "gin_trgm_ops" | "gist_trgm_ops" => TextUnit::Trigrams,
            "tsvector_ops" => TextUnit::Words,
            _ => continue,
        };
        let generated = part.optional_text(5).filter(|_| unit == TextUnit::Words);
        let tokens = lexer::tokens(&generated.unwrap_or(part.text(3)), SYNTAX);
        let configuration = tokens.windows(3).find_map(|run| match run {
            [SqlToken::Text(name), _, ty] if ty.is("regconfig") => Some(name.clone()),
            _ => None,
        });
        // An index of `lower(name)` is none of `name`.
        if unit == TextUnit::Words || !is_call(&tokens) {
            let (columns, detail) =
                (table.columns_mentioned(&tokens), configuration.unwrap_or(part.text(6)));
            table.text_indexes.push(TextIndex { columns, unit, source: part.text(3), detail });
        }
    }
}

fn is_call(tokens: &[SqlToken]) -> bool {
    tokens.windows(2).any(|pair| pair[0].name().is_some() && pair[1].is("("))
}
