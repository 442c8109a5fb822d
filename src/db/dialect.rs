//! The expressions that each engine spells in its own way.

use sea_query::{BinOper, Condition, Expr, ExprTrait, Func};

use super::index::Indexing;
use super::lexer::SqlSyntax;
use super::schema::Table;
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, Value};

pub trait Dialect: Indexing + Send + Sync {
    /// Selects a value in a form that decodes exactly.
    fn read(&self, column: Expr, ty: &ColumnType) -> Expr;

    /// As [`Dialect::read`], but only the first characters of a long text.
    fn read_start(&self, column: Expr, ty: &ColumnType, characters: usize) -> Expr {
        let length = Expr::cust(characters.to_string());
        Func::cust("substr").args([self.read(column, ty), Expr::cust("1"), length]).into()
    }

    /// A parameter that compares with, and is stored in, a column of this type.
    ///
    /// Any cast is on the parameter: one on the column would lose its index.
    fn bind(&self, value: &Value, ty: &ColumnType) -> Expr;

    /// A parameter in someone's own SQL, of the type that [`Connection::describe`] found for it.
    ///
    /// [`Connection::describe`]: super::Connection::describe
    fn bind_loosely(&self, value: &Value, found: Option<&str>) -> Expr;

    /// The mark for a statement's nth parameter, from 1.
    fn placeholder(&self, _nth: usize) -> String {
        "?".into()
    }

    fn syntax(&self) -> SqlSyntax;

    /// For an engine with no `RETURNING`: the query for the first key that the last insert counted,
    /// and the step from one key to the next.
    fn last_counted_key(&self) -> Option<&'static str> {
        None
    }

    /// Whether the driver fetches many of a stream's rows before they are asked for.
    fn reads_ahead(&self) -> bool {
        false
    }

    /// The last word on a statement's text.
    fn finished(&self, sql: String) -> String {
        sql
    }

    /// The SQL that matches its first parameter to the pattern in its second, in any case.
    /// An `ESCAPE` may follow it.
    fn like(&self) -> &'static str;

    /// The same test, for an engine whose `like` may know the cases of ASCII letters alone.
    fn like_beyond_ascii(&self, _column: Expr, _pattern: [&str; 3]) -> Option<Expr> {
        None
    }

    /// Text as its bytes, for an engine whose own `=` ignores case, accents or trailing spaces.
    fn spelling(&self, _column: Expr) -> Option<Expr> {
        None
    }

    /// Compares a column with a value of its type.
    fn compare(&self, column: Expr, comparison: BinOper, value: &Value, ty: &ColumnType) -> Expr {
        column.binary(comparison, self.bind(value, ty))
    }

    /// The SQL for the first day of the unit that a date is in, as `2024-01-31`. `{}` is the date.
    /// It is NULL for what no calendar of the years 1 to 9999 has.
    fn first_day(&self, unit: CalendarUnit) -> String;

    /// The SQL for a date and time as a plain clock reading, in the zone that it is kept in.
    fn reading(&self, _ty: &ColumnType) -> &'static str {
        "{}"
    }

    /// The SQL for `reading` some `seconds` later.
    fn later(&self, reading: &str, seconds: &str) -> String;

    /// For an engine that adds in doubles: the aggregate that lists the terms of a sum instead, as
    /// `value*count` with commas between.
    fn terms_of_sum(&self, _value: Expr, _count: Expr) -> Option<Expr> {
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
        // SQLite scans faster with no `ESCAPE`. Without one, the other engines take a backslash,
        // which cannot be named as the escape, since MySQL's string literals take it for their own.
        let (escape, literal) = match text.contains(['%', '_', '\\']) {
            true => (" ESCAPE '!'", text.replace('!', "!!").replace('%', "!%").replace('_', "!_")),
            false => ("", text.into()),
        };
        let pattern = format!("{before}{literal}{after}");
        Expr::cust_with_exprs(format!("{}{escape}", self.like()), [column, pattern.into()])
    }

    /// Not `<> ''`, which takes spaces for nothing on one engine, and is an error for an enum on another.
    pub fn has_text(&self, column: Expr) -> Expr {
        Expr::cust_with_exprs(self.like(), [column, "_%".into()])
    }

    /// A date and time moved by [`ColumnType::shifts_to`]. Not every server knows the zones' rules.
    pub fn shifted(&self, value: Expr, ty: &ColumnType, shifts: &[(String, i32)]) -> Expr {
        let reading = self.reading(ty);
        let Some(((_, first), rest)) = shifts.split_first() else {
            return self.fill(reading, value);
        };
        // The latest comes first, since most records are recent.
        let cases = rest
            .iter()
            .rev()
            .map(|(from, seconds)| format!("WHEN {reading} >= '{from}' THEN {seconds} "));
        let seconds = match String::from_iter(cases) {
            cases if cases.is_empty() => first.to_string(),
            cases => format!("CASE {cases}ELSE {first} END"),
        };
        self.fill(&self.later(reading, &seconds), value)
    }

    /// Writes pieces one after another, with nothing added and nothing reinterpreted.
    pub fn splice(&self, pieces: Vec<Expr>) -> Expr {
        let marks: Vec<_> = (1..=pieces.len()).map(|nth| self.placeholder(nth)).collect();
        Expr::cust_with_exprs(marks.join(" "), pieces)
    }

    /// Putlog's own SQL, with `value` for each `{}` in it.
    pub fn fill(&self, sql: &str, value: impl Into<Expr>) -> Expr {
        let value = value.into();
        let pieces =
            sql.split("{}").flat_map(|piece| [value.clone(), Expr::cust(piece.to_owned())]);
        self.splice(pieces.skip(1).collect())
    }

    /// A parameter of the value's own type, whatever it is to stand beside.
    pub fn bind_as_it_is(&self, value: &Value) -> Expr {
        parameter(value)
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
