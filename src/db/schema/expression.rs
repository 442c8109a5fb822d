//! Reads what it can from the SQL in a schema: literal defaults, and ranges and choices in check
//! constraints (*checks*, for short).
//!
//! Forms use these to validate early. The database still enforces whatever is not understood here.

use super::{CheckConstraint, ColumnDefault, Table, TableColumn};
use crate::common::ColumnId;
use crate::db::lexer::{self, SqlSyntax, SqlToken};
use crate::value::{ColumnType, Comparison, NumericBound, TypeKind, Value};

/// Words that continue a type's name after `::`, as in `character varying`.
const TYPE_NAME_WORDS: [&str; 6] = ["varying", "precision", "with", "without", "time", "zone"];

impl ColumnDefault {
    /// Parses the SQL of a column's default. Returns `None` for empty SQL and for `NULL`.
    pub(in crate::db) fn parse(sql: &str, syntax: SqlSyntax, ty: &ColumnType) -> Option<Self> {
        let literal = match simplify(&lexer::tokenize(sql, syntax)).as_slice() {
            [] => return None,
            [word] if word.is("null") => return None,
            [word] if word.is("true") => Some(Value::Integer(1)),
            [word] if word.is("false") => Some(Value::Integer(0)),
            [SqlToken::StringLiteral(text) | SqlToken::Number(text)] if !ty.kind.is_binary() => {
                ty.parse_for_lookup(text)
            }
            _ => None,
        };
        Some(literal.map_or_else(|| Self::Expression(sql.into()), Self::Literal))
    }
}

impl Table {
    /// Records a check constraint, and gives its columns any ranges and choices that it states.
    pub(in crate::db) fn add_check(&mut self, name: String, expression: &[SqlToken]) {
        for clause in split_at_and(expression) {
            if let Some((subject, predicate)) = clause.split_first()
                && let Some(column_id) = subject.name().and_then(|name| self.find_column(name))
            {
                self.columns[column_id].apply_predicate(predicate);
            }
        }
        self.checks.push(CheckConstraint { name, columns: self.columns_in(expression) });
    }

    /// Records which columns the expression of a generated column reads.
    pub(in crate::db) fn add_generated_expression(&mut self, expression: &[SqlToken]) {
        self.generated_column_inputs.extend(self.columns_in(expression));
    }

    /// Lists the columns that an expression names, each once, in order of appearance.
    pub(in crate::db) fn columns_in(&self, expression: &[SqlToken]) -> Vec<ColumnId> {
        let mut columns = Vec::new();
        for (index, token) in expression.iter().enumerate() {
            let is_function = expression.get(index + 1).is_some_and(|next| next.is("("));
            let is_type = index > 0 && expression[index - 1].is("::");
            if !is_function
                && !is_type
                && let Some(column_id) = token.name().and_then(|name| self.find_column(name))
                && !columns.contains(&column_id)
            {
                columns.push(column_id);
            }
        }
        columns
    }
}

impl TableColumn {
    /// Applies any ranges and choices in a domain's check, which refers to the column as `VALUE`.
    pub(in crate::db) fn add_domain_check(&mut self, expression: &[SqlToken]) {
        for clause in split_at_and(expression) {
            if let Some((subject, predicate)) = clause.split_first()
                && subject.is("value")
            {
                self.apply_predicate(predicate);
            }
        }
    }

    /// Applies what a check says after the column's name, such as `>= 0` or `IN ('a', 'b')`.
    fn apply_predicate(&mut self, predicate: &[SqlToken]) {
        match predicate {
            [keyword, low, _and, high] if keyword.is("between") => {
                self.add_bound(Comparison::AtLeast, low);
                self.add_bound(Comparison::AtMost, high);
            }
            [keyword, list @ ..] if keyword.is("in") => self.set_choices(list),
            // PostgreSQL stores `IN (...)` as `= ANY (ARRAY[...])`.
            [equals, any, array, list @ ..]
                if equals.is("=") && any.is("any") && array.is("array") =>
            {
                self.set_choices(list);
            }
            [SqlToken::Symbol(operator), limit] => match operator.as_str() {
                ">=" => self.add_bound(Comparison::AtLeast, limit),
                "<=" => self.add_bound(Comparison::AtMost, limit),
                ">" => self.add_bound(Comparison::Above, limit),
                "<" => self.add_bound(Comparison::Below, limit),
                _ => {}
            },
            _ => {}
        }
    }

    fn add_bound(&mut self, comparison: Comparison, limit: &SqlToken) {
        if self.ty.kind.is_number()
            && let SqlToken::Number(limit) | SqlToken::StringLiteral(limit) = limit
            && let Some(bound) = NumericBound::new(comparison, limit)
        {
            self.bounds.push(bound);
        }
    }

    /// Turns a text column into an enum, if `list` holds nothing but strings and commas.
    fn set_choices(&mut self, list: &[SqlToken]) {
        if !self.ty.kind.is_text() {
            return;
        }
        let mut choices = Vec::new();
        for token in list.iter().filter(|token| !token.is(",")) {
            let SqlToken::StringLiteral(choice) = token else {
                return;
            };
            choices.push(choice.clone());
        }
        self.ty.kind = TypeKind::Enum(choices);
    }
}

/// Splits a check into simplified clauses that must all hold. Returns none if the check has any
/// logic other than `AND`.
fn split_at_and(expression: &[SqlToken]) -> Vec<Vec<SqlToken>> {
    let tokens = simplify(expression);
    if tokens.iter().any(|token| token.is_any(&["or", "xor", "not", "case", "!", ";"])) {
        return Vec::new();
    }
    let mut clauses = Vec::new();
    let mut clause: Vec<SqlToken> = Vec::new();
    for token in tokens {
        // The `AND` in `column BETWEEN low AND high` does not end the clause.
        let is_inside_between = clause.len() == 3 && clause[1].is("between");
        if token.is("and") && !is_inside_between {
            clauses.push(std::mem::take(&mut clause));
        } else {
            clause.push(token);
        }
    }
    clauses.push(clause);
    clauses
}

/// Drops brackets and casts, and joins a minus sign to its number.
fn simplify(tokens: &[SqlToken]) -> Vec<SqlToken> {
    let mut simplified: Vec<SqlToken> = Vec::new();
    let mut rest = tokens.iter().peekable();
    while let Some(token) = rest.next() {
        match token {
            _ if token.is("::") => {
                // Skip the type's name, which may have a schema and several words.
                rest.next();
                while rest.next_if(|next| next.is(".")).is_some() {
                    rest.next();
                }
                while rest.next_if(|next| next.is_any(&TYPE_NAME_WORDS)).is_some() {}
            }
            // MySQL puts a character set before each string, as in `_utf8mb4'open'`.
            SqlToken::Word(word)
                if word.starts_with('_')
                    && matches!(rest.peek(), Some(SqlToken::StringLiteral(_))) => {}
            // The `(` of an empty pair is kept. Otherwise `now()` would look like a column's name.
            _ if token.is("(") && rest.peek().is_some_and(|next| next.is(")")) => {
                simplified.push(token.clone());
            }
            _ if token.is_any(&["(", ")", "[", "]"]) => {}
            SqlToken::Number(digits) if simplified.last().is_some_and(|last| last.is("-")) => {
                simplified.pop();
                simplified.push(SqlToken::Number(format!("-{digits}")));
            }
            _ => simplified.push(token.clone()),
        }
    }
    simplified
}
