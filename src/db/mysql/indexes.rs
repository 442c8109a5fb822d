//! `FULLTEXT` indexes, and the statements that make indexes.

use sea_query::{Condition, Expr};

use super::Spelling;
use crate::db::index::{Indexing, TextIndex, TextUnit, is_plain_word, quoted};
use crate::db::{Dialect, Table};

/// Those of InnoDB's that are long enough to be looked up. The index does not hold them.
const STOP_WORDS: [&str; 18] = [
    "about", "are", "com", "for", "from", "how", "that", "the", "this", "und", "was", "what",
    "when", "where", "who", "will", "with", "www",
];

impl Indexing for Spelling {
    fn through(
        &self,
        (table, index): (&Table, &TextIndex),
        term: &str,
        scan: Condition,
    ) -> Condition {
        if !is_plain_word(term) || STOP_WORDS.contains(&term.to_lowercase().as_str()) {
            return scan;
        }
        let columns = Expr::tuple(index.columns.iter().map(|&at| table.column(at)));
        let (word, this) = (format!("{term}*").into(), self as &dyn Dialect);
        let [start, middle, end] = ["MATCH", "AGAINST (", "IN BOOLEAN MODE)"].map(Expr::cust);
        this.splice(vec![start, columns, middle, word, end]).into()
    }

    /// Only the start of a long text can be indexed, and that serves no order.
    fn ordered_index(&self, table: &Table, columns: &[usize]) -> Option<String> {
        let is_long = |&at: &usize| {
            ["text", "blob", "json"].iter().any(|end| table.columns[at].ty.name.ends_with(end))
        };
        (!columns.iter().any(is_long)).then(|| add_index(table, "INDEX", columns))
    }

    fn text_index(&self, table: &Table, columns: &[usize], _: &str) -> Option<(TextUnit, String)> {
        table.can_roll_back.then(|| (TextUnit::Words, add_index(table, "FULLTEXT INDEX", columns)))
    }
}

fn add_index(table: &Table, kind: &str, columns: &[usize]) -> String {
    let list = table.quoted_columns(columns, "", '`');
    format!("ALTER TABLE {} ADD {kind} ({list});", quoted(&table.name, '`'))
}
