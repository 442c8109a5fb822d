//! What a table's triggers and rules may do to a write, as far as their source shows.

#[cfg(any(feature = "postgres", feature = "mysql"))]
use super::Table;
use super::lexer::SqlToken;

#[derive(Clone, Debug, Default)]
pub struct Triggers {
    /// One runs before each insert, so it may fill in a column that was left out.
    pub before_insert: bool,
    /// One may do something else in place of a delete, such as mark the row as deleted.
    pub may_replace_delete: bool,
    /// One of PostgreSQL's rules replaces each insert or update with another statement.
    pub(super) has_write_rule: bool,
    /// One that runs on an insert or a delete may overwrite or remove values, which no undo takes back.
    pub may_change_data: bool,
}

impl Triggers {
    /// Takes in the body of a trigger that runs on an insert or a delete. Adding rows, as an audit
    /// does, loses nothing, and nor does filling in a column that is NULL.
    pub(super) fn add_side_effects(&mut self, body: &[SqlToken]) {
        let is_tested_for_null = |column: &SqlToken| {
            body.windows(3).any(|run| run[0] == *column && run[1].is("is") && run[2].is("null"))
        };
        let changes_data = |statement: &[SqlToken]| {
            // MySQL starts an assignment with `SET`.
            let start = usize::from(statement.first().is_some_and(|token| token.is("set")));
            match &statement[start..] {
                [new, dot, column, value @ ..] if new.is("new") && dot.is(".") => {
                    !is_tested_for_null(column) && !has_fallback(value)
                }
                [verb, ..] => verb.is("update") || verb.is("delete"),
                [] => false,
            }
        };
        let ends_statement = |token: &SqlToken| {
            [";", "begin", "then", "else", "loop"].iter().any(|word| token.is(word))
        };
        self.may_change_data |= body.split(ends_statement).any(changes_data);
    }
}

fn has_fallback(expression: &[SqlToken]) -> bool {
    expression.iter().any(|token| token.is("coalesce") || token.is("ifnull"))
}

#[cfg(any(feature = "postgres", feature = "mysql"))]
impl Table {
    /// Takes in the body of a trigger that runs before each insert.
    pub(super) fn add_insert_trigger(&mut self, body: &[SqlToken]) {
        self.triggers.before_insert = true;
        for column in &mut self.columns {
            column.is_filled_by_trigger |= column.is_search_vector() || fills(body, &column.name);
        }
    }
}

/// Whether a trigger sets the column when that is NULL. One that waits for empty text does not,
/// and nor does one that only tidies the value that it was given.
#[cfg(any(feature = "postgres", feature = "mysql"))]
fn fills(body: &[SqlToken], column: &str) -> bool {
    let mut is_assigned = false;
    for start in (1..body.len()).filter(|&start| starts_with_column(&body[start..], column)) {
        let before = &body[start - 1];
        let statement = body[start + 3..].split(|token| token.is(";")).next().unwrap_or_default();
        let starts_statement =
            [";", ",", "begin", "then", "else", "set"].iter().any(|word| before.is(word));
        match statement {
            _ if before.is("into") => is_assigned = true,
            [operator, value @ ..]
                if starts_statement && (operator.is("=") || operator.is(":")) =>
            {
                is_assigned |= works_without_column(value, column);
            }
            [equals, SqlToken::Text(text), ..] if equals.is("=") && text.is_empty() => {
                return false;
            }
            _ => {}
        }
    }
    is_assigned
}

#[cfg(any(feature = "postgres", feature = "mysql"))]
fn works_without_column(expression: &[SqlToken], column: &str) -> bool {
    let reads_column =
        (0..expression.len()).any(|start| starts_with_column(&expression[start..], column));
    !reads_column || has_fallback(expression)
}

/// Whether the tokens start with `NEW.column`.
#[cfg(any(feature = "postgres", feature = "mysql"))]
fn starts_with_column(tokens: &[SqlToken], column: &str) -> bool {
    matches!(tokens, [new, dot, name, ..] if new.is("new")
        && dot.is(".")
        && name.name().is_some_and(|name| name.eq_ignore_ascii_case(column)))
}
