//! Scans the source of a table's triggers to guess what they do to a write.

use super::Table;
use crate::db::lexer::SqlToken;

/// The number of tokens in `NEW.column`.
const NEW_COLUMN_LENGTH: usize = 3;

impl Table {
    /// Records whether a trigger on insert or delete may overwrite or remove data.
    pub(in crate::db) fn add_trigger_side_effects(&mut self, body: &[SqlToken]) {
        let mut statements =
            body.split(|token| token.is_any(&[";", "begin", "then", "else", "loop"]));
        self.triggers.may_lose_data |= statements.any(|statement| may_lose_data(statement, body));
    }

    /// Records a trigger that runs before each insert, and which columns it fills in.
    pub(in crate::db) fn add_before_insert_trigger(&mut self, body: &[SqlToken]) {
        self.triggers.before_insert = true;
        for column in &mut self.columns {
            // A search vector is assumed to be filled, since PostgreSQL's built-in trigger for
            // that has no SQL source to scan.
            column.is_filled_by_trigger |=
                column.is_search_vector || fills_column(body, &column.name);
        }
    }
}

/// Whether one statement of a trigger's `body` may lose data. Adding rows, as an audit trigger
/// does, loses nothing. Nor does filling in a column that is NULL.
fn may_lose_data(statement: &[SqlToken], body: &[SqlToken]) -> bool {
    let statement = match statement {
        // MySQL starts an assignment with `SET`.
        [first, rest @ ..] if first.is("set") => rest,
        _ => statement,
    };
    match statement {
        [new, dot, column, value @ ..] if new.is("new") && dot.is(".") => {
            !tests_for_null(body, column) && !has_null_fallback(value)
        }
        [verb, ..] => verb.is_any(&["update", "delete"]),
        [] => false,
    }
}

/// Whether `body` contains `column IS NULL`.
fn tests_for_null(body: &[SqlToken], column: &SqlToken) -> bool {
    body.windows(3).any(|tokens| tokens[0] == *column && tokens[1].is("is") && tokens[2].is("null"))
}

fn has_null_fallback(expression: &[SqlToken]) -> bool {
    expression.iter().any(|token| token.is_any(&["coalesce", "ifnull"]))
}

/// Whether a trigger gives the column a value when an insert leaves it NULL.
///
/// A trigger that tests the column for an empty string does not count, since NULL fails that test.
/// Nor does one that only tidies the value that it was given, as in `NEW.email = lower(NEW.email)`.
fn fills_column(body: &[SqlToken], column_name: &str) -> bool {
    let mut is_assigned = false;
    for start in 1..body.len() {
        if !starts_with_new_column(&body[start..], column_name) {
            continue;
        }
        let previous = &body[start - 1];
        let after_column = &body[start + NEW_COLUMN_LENGTH..];
        let rest_of_statement =
            after_column.split(|token| token.is(";")).next().unwrap_or_default();
        let starts_statement = previous.is_any(&[";", ",", "begin", "then", "else", "set"]);
        match rest_of_statement {
            // `SELECT ... INTO NEW.column`
            _ if previous.is("into") => is_assigned = true,
            // The lexer reads `:=` as two symbols.
            [operator, value @ ..] if starts_statement && operator.is_any(&["=", ":"]) => {
                is_assigned |= has_value_when_column_is_null(value, column_name);
            }
            [equals, SqlToken::StringLiteral(text), ..] if equals.is("=") && text.is_empty() => {
                return false;
            }
            _ => {}
        }
    }
    is_assigned
}

/// Whether an expression that is assigned to the column can give a value while the column is NULL.
fn has_value_when_column_is_null(expression: &[SqlToken], column_name: &str) -> bool {
    let reads_column = (0..expression.len())
        .any(|start| starts_with_new_column(&expression[start..], column_name));
    !reads_column || has_null_fallback(expression)
}

/// Whether the tokens start with `NEW.column_name`.
fn starts_with_new_column(tokens: &[SqlToken], column_name: &str) -> bool {
    let [new, dot, column, ..] = tokens else {
        return false;
    };
    new.is("new")
        && dot.is(".")
        && column.name().is_some_and(|name| name.eq_ignore_ascii_case(column_name))
}
