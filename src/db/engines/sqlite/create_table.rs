//! Reads what no pragma reports from a `CREATE TABLE` statement: check constraints, conflict
//! clauses and the expressions of generated columns.

use super::dialect::SYNTAX;
use crate::db::Table;
use crate::db::lexer::{self, SqlToken};

/// Adds what the statement `sql` declares to a table that already has its columns.
pub fn add_declarations(table: &mut Table, sql: &str) {
    let (tokens, spans): (Vec<_>, Vec<_>) =
        lexer::tokenize_with_spans(sql, SYNTAX).into_iter().unzip();
    table.has_conflict_clause =
        tokens.windows(2).any(|pair| pair[0].is("on") && pair[1].is("conflict"));

    // A generated column is declared with `AS (expression)`.
    for open in 1..tokens.len() {
        if tokens[open - 1].is("as")
            && let Some(close) = find_closing_bracket(&tokens, open)
        {
            table.add_generated_expression(&tokens[open..close]);
        }
    }

    // A check is declared with `CHECK (expression)`, which may follow `CONSTRAINT name`.
    for keyword in 2..tokens.len() {
        let open = keyword + 1;
        if tokens[keyword].is("check")
            && let Some(close) = find_closing_bracket(&tokens, open)
        {
            let is_named = tokens[keyword - 2].is("constraint");
            let given_name = if is_named { tokens[keyword - 1].name() } else { None };
            // SQLite's error messages call an unnamed check by its text.
            let name = given_name.unwrap_or(sql[spans[open].end..spans[close].start].trim());
            table.add_check(name.into(), &tokens[open + 1..close]);
        }
    }
}

/// Returns the index of the `)` that matches `tokens[open]`, or `None` if that is not a `(`.
fn find_closing_bracket(tokens: &[SqlToken], open: usize) -> Option<usize> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().skip(open) {
        if token.is("(") {
            depth += 1;
        } else if token.is(")") {
            depth -= 1;
        }
        if depth == 0 {
            return (index > open).then_some(index);
        }
    }
    None
}
