//! The expressions that each engine spells in its own way.

use sea_query::{Condition, Expr, ExprTrait};

use super::lexer::Syntax;
use super::schema::Table;
use crate::value::{Type, Value};

pub trait Dialect: Send + Sync {
    /// Selects a value in a form that decodes exactly.
    fn read(&self, column: Expr, ty: &Type) -> Expr;

    /// A parameter that compares with, and is stored in, a column of this type.
    ///
    /// Any cast is on the parameter: one on the column would lose its index.
    fn bind(&self, value: &Value, ty: &Type) -> Expr;

    /// A parameter in someone's own SQL, of the type that [`Connection::describe`] found for it.
    ///
    /// [`Connection::describe`]: super::Connection::describe
    fn bind_loosely(&self, value: &Value, found: Option<&str>) -> Expr;

    /// The mark for a statement's nth parameter, from 1.
    fn placeholder(&self, _nth: usize) -> String {
        "?".into()
    }

    fn syntax(&self) -> Syntax;

    /// The SQL that matches its first parameter to the pattern in its second, in any case, with `!`
    /// as the escape. A backslash would be taken by MySQL's string literals for their own.
    fn like(&self) -> &'static str;

    /// The same test, for an engine whose `like` may know the cases of ASCII letters alone.
    fn like_beyond_ascii(&self, _column: Expr, _pattern: [&str; 3]) -> Option<Expr> {
        None
    }
}

impl dyn Dialect {
    /// Matches `text` literally, with the wildcards `before` and `after` it.
    pub fn like_text(&self, column: Expr, [before, text, after]: [&str; 3]) -> Expr {
        if !text.is_ascii()
            && let Some(test) = self.like_beyond_ascii(column.clone(), [before, text, after])
        {
            return test;
        }
        let literal = text.replace('!', "!!").replace('%', "!%").replace('_', "!_");
        Expr::cust_with_exprs(self.like(), [column, format!("{before}{literal}{after}").into()])
    }

    /// Writes pieces one after another, with nothing added and nothing reinterpreted.
    pub fn splice(&self, pieces: Vec<Expr>) -> Expr {
        let marks: Vec<_> = (1..=pieces.len()).map(|nth| self.placeholder(nth)).collect();
        Expr::cust_with_exprs(marks.join(" "), pieces)
    }

    /// The rows that have exactly these values in these columns.
    pub fn matching(&self, table: &Table, columns: &[usize], values: &[Value]) -> Condition {
        columns.iter().zip(values).fold(Condition::all(), |all, (&column, value)| {
            all.add(match value {
                Value::Null => table.column(column).is_null(),
                _ => table.column(column).eq(self.bind(value, &table.columns[column].ty)),
            })
        })
    }
}

/// A glob or regular expression for `text`, with each letter as a class of its cases.
#[cfg(any(feature = "sqlite", feature = "postgres"))]
pub(super) fn in_any_case(text: &str, escape: impl Fn(char) -> String) -> String {
    let class = |letter: char| {
        let upper = letter.to_uppercase().to_string();
        let others = [upper.to_lowercase(), letter.to_lowercase().to_string(), upper];
        // `ß` has no capital of one letter.
        let others = others.into_iter().filter(|other| other.chars().count() == 1);
        format!("[{letter}{}]", String::from_iter(others))
    };
    text.chars().map(|c| if c.is_alphabetic() { class(c) } else { escape(c) }).collect()
}

/// Binds a value as the driver's nearest type.
pub(super) fn parameter(value: &Value) -> Expr {
    match value {
        Value::Null => Expr::null(),
        Value::Integer(number) => match (i64::try_from(*number), u64::try_from(*number)) {
            (Ok(signed), _) => Expr::val(signed),
            (_, Ok(unsigned)) => Expr::val(unsigned),
            _ => Expr::val(number.to_string()),
        },
        Value::Real(number) => Expr::val(*number),
        Value::Text(text) => Expr::val(text.clone()),
        Value::BrokenText(bytes) | Value::Bytes(bytes) => Expr::val(bytes.clone()),
    }
}
