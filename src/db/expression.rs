//! Reads what it can from a schema's own SQL: defaults, and the ranges and choices in checks.
//!
//! Whatever is not understood here is still enforced by the database.

use super::lexer::{self, SqlSyntax, SqlToken};
use super::schema::{CheckConstraint, ColumnDefault, Table, TableColumn};
use crate::value::{ColumnType, Comparison, NumericBound, TypeKind, Value};

/// Words that continue a type's name after `::`, as in `character varying`.
const TYPE_WORDS: [&str; 6] = ["varying", "precision", "with", "without", "time", "zone"];

/// `None` for no SQL, and for `DEFAULT NULL`.
pub fn default(sql: &str, syntax: SqlSyntax, ty: &ColumnType) -> Option<ColumnDefault> {
    let literal = match simplify(&lexer::tokens(sql, syntax)).as_slice() {
        [] => return None,
        [word] if word.is("null") => return None,
        [word] if word.is("true") => Some(Value::Integer(1)),
        [word] if word.is("false") => Some(Value::Integer(0)),
        [SqlToken::Text(text) | SqlToken::Number(text)] if !ty.kind.is_binary() => {
            ty.identify(text)
        }
        _ => None,
    };
    Some(literal.map_or_else(|| ColumnDefault::Expression(sql.into()), ColumnDefault::Literal))
}

impl Table {
    pub(super) fn add_check(&mut self, name: String, tokens: &[SqlToken]) {
        for clause in clauses(tokens) {
            if let Some(column) = clause.first().and_then(|token| self.position(token.name()?)) {
                self.columns[column].learn(&clause[1..]);
            }
        }
        self.checks.push(CheckConstraint { name, columns: self.columns_mentioned(tokens) });
    }

    /// Takes in the expression of a generated column.
    pub(super) fn add_computation(&mut self, tokens: &[SqlToken]) {
        self.computed_from.extend(self.columns_mentioned(tokens));
    }

    pub(super) fn columns_mentioned(&self, tokens: &[SqlToken]) -> Vec<usize> {
        let mut columns = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let is_call = tokens.get(index + 1).is_some_and(|next| next.is("("));
            let is_type = index > 0 && tokens[index - 1].is("::");
            let column = token.name().and_then(|name| self.position(name));
            columns.extend(column.filter(|c| !is_call && !is_type && !columns.contains(c)));
        }
        columns
    }
}

impl TableColumn {
    /// Takes in a domain's check, which calls the column `VALUE`.
    #[cfg(feature = "postgres")]
    pub(super) fn add_domain_check(&mut self, tokens: &[SqlToken]) {
        for clause in clauses(tokens) {
            if clause.first().is_some_and(|token| token.is("value")) {
                self.learn(&clause[1..]);
            }
        }
    }

    /// Takes in what a clause says after the column's name.
    fn learn(&mut self, clause: &[SqlToken]) {
        match clause {
            [between, low, _and, high] if between.is("between") => {
                self.add_bound(Comparison::AtLeast, low);
                self.add_bound(Comparison::AtMost, high);
            }
            [is_in, list @ ..] if is_in.is("in") => self.limit_to(list),
            [equals, any, array, list @ ..]
                if equals.is("=") && any.is("any") && array.is("array") =>
            {
                self.limit_to(list);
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
        if let (SqlToken::Number(limit) | SqlToken::Text(limit), true) =
            (limit, self.ty.kind.is_number())
        {
            self.bounds.extend(NumericBound::new(comparison, limit));
        }
    }

    fn limit_to(&mut self, list: &[SqlToken]) {
        let choices = list.iter().filter(|token| !token.is(",")).map(|token| match token {
            SqlToken::Text(choice) => Some(choice.clone()),
            _ => None,
        });
        if let (Some(choices), true) = (choices.collect(), self.ty.kind.is_text()) {
            self.ty.kind = TypeKind::Enum(choices);
        }
    }
}

/// The parts of a check that must each hold. There are none where the logic is more than `AND`.
fn clauses(tokens: &[SqlToken]) -> Vec<Vec<SqlToken>> {
    let tokens = simplify(tokens);
    if tokens.iter().any(|token| ["or", "xor", "not", "case", "!", ";"].iter().any(|w| token.is(w)))
    {
        return Vec::new();
    }
    let mut clauses = Vec::new();
    let mut clause: Vec<SqlToken> = Vec::new();
    for token in tokens {
        let is_in_between = clause.len() == 3 && clause[1].is("between");
        if token.is("and") && !is_in_between {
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
    let mut simple: Vec<SqlToken> = Vec::new();
    let mut rest = tokens.iter().peekable();
    while let Some(token) = rest.next() {
        match token {
            _ if token.is("::") => {
                rest.next();
                while rest.next_if(|next| next.is(".")).and_then(|_| rest.next()).is_some() {}
                while rest.next_if(|next| TYPE_WORDS.iter().any(|word| next.is(word))).is_some() {}
            }
            // MySQL puts its character set before each string, as in `_utf8mb4'open'`.
            SqlToken::Word(word)
                if word.starts_with('_') && matches!(rest.peek(), Some(SqlToken::Text(_))) => {}
            // Empty brackets stay, or `now()` would read as a name.
            _ if token.is("(") && rest.peek().is_some_and(|next| next.is(")")) => {
                simple.push(token.clone());
            }
            _ if ["(", ")", "[", "]"].iter().any(|bracket| token.is(bracket)) => {}
            SqlToken::Number(digits) if simple.pop_if(|last| last.is("-")).is_some() => {
                simple.push(SqlToken::Number(format!("-{digits}")));
            }
            _ => simple.push(token.clone()),
        }
    }
    simple
}
