//! The [`Dialect`] trait, which writes the SQL that differs from one engine to another.
//!
//! Some methods return a *template*: SQL in which each `{}` stands for one expression.
//! `Dialect::fill_template` puts the expression in. These are unrelated to Jinja templates.

use sea_query::{BinOper, Condition, Expr, ExprTrait, Func};

use super::lexer::SqlSyntax;
use super::statement::{RenderedSql, StatementRef};
use super::{Sequence, Table, TextIndex, TextIndexKind};
use crate::common::ColumnId;
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, Key, Value, ZoneShift};

/// Builds SQL for one engine. None of its methods touches the database.
pub trait Dialect: IndexDialect + Send + Sync {
    /// Renders a whole statement as this engine's SQL.
    fn render(&self, statement: StatementRef<'_>) -> RenderedSql;

    /// Returns the rules for splitting this engine's SQL into tokens.
    fn syntax(&self) -> SqlSyntax;

    /// Returns the placeholder for a statement's parameter. `number` counts from 1.
    fn placeholder(&self, _number: usize) -> String {
        "?".into()
    }

    /// Wraps a column for a `SELECT` list, so that its value is decoded without any loss.
    fn select_value(&self, column: Expr, ty: &ColumnType) -> Expr;

    /// Like [`Dialect::select_value`], but cuts a long text to its first `max_characters`.
    fn select_truncated(&self, column: Expr, ty: &ColumnType, max_characters: usize) -> Expr {
        let length = Expr::cust(max_characters.to_string());
        Func::cust("substr").args([self.select_value(column, ty), Expr::cust("1"), length]).into()
    }

    /// Returns the type of a selected expression, given the driver's name for that type.
    fn result_type(&self, driver_type_name: &str) -> ColumnType;

    /// Returns a parameter that can be compared with, or stored in, a column of this type.
    ///
    /// Any cast goes on the parameter, because a cast on the column would bypass its index.
    fn bind(&self, value: &Value, ty: &ColumnType) -> Expr;

    /// Like [`Dialect::bind`], but the value must also pass the constraints of the column's domain,
    /// if it has one. A domain is PostgreSQL's name for a type with constraints of its own.
    fn bind_as_declared_type(&self, value: &Value, ty: &ColumnType) -> Expr {
        self.bind(value, ty)
    }

    /// Returns a parameter for SQL from the settings or a hook, where no column type is known.
    /// `expected_type` is the type that `Connection::describe` found for it, if it found one.
    fn bind_in_custom_sql(&self, value: &Value, expected_type: Option<&str>) -> Expr;

    /// Compares a column with a value of its type.
    fn compare(&self, column: Expr, comparison: BinOper, value: &Value, ty: &ColumnType) -> Expr {
        column.binary(comparison, self.bind(value, ty))
    }

    /// Returns a text column as its bytes, so that a comparison is exact. Returns `None` if the
    /// engine's own `=` already heeds case, accents and trailing spaces.
    fn text_as_bytes(&self, _column: Expr) -> Option<Expr> {
        None
    }

    /// Whether NULL comes before every value in an ascending sort.
    fn nulls_sort_first(&self) -> bool;

    /// The SQL for a case-insensitive `LIKE`. Its first placeholder is the text and its second is
    /// the pattern. An `ESCAPE` clause may be appended to it.
    fn like_sql(&self) -> &'static str;

    /// Returns a case-insensitive match for a pattern with non-ASCII letters. Returns `None` if
    /// [`Dialect::like_sql`] already ignores the case of those.
    fn like_non_ascii(&self, _column: Expr, _pattern: LikePattern<'_>) -> Option<Expr> {
        None
    }

    /// Tests that `item` is in a column whose type, `ty`, is an array or a set. Returns `None` if
    /// the engine has no such type.
    fn array_or_set_has(&self, _column: Expr, _ty: &ColumnType, _item: &Value) -> Option<Expr> {
        None
    }

    /// Tests that a JSON or text column holds a JSON array, and that `item` is one of that array's
    /// own items. Strings must be exactly the same, and numbers must have the same value. Malformed
    /// JSON does not match, and must not raise an error.
    fn json_list_has(&self, column: Expr, ty: &ColumnType, item: &JsonScalar) -> Expr;

    /// Returns a template for the first day of the week, month or other unit that a date is in,
    /// formatted as `2024-01-31`. It gives NULL for a date that is invalid, or outside the years 1
    /// to 9999.
    fn first_day_template(&self, unit: CalendarUnit) -> String;

    /// Returns a template that turns a stored value into a plain date and time with no zone. The
    /// result is the local time in the zone that the column is stored in.
    fn local_datetime_template(&self, _ty: &ColumnType) -> &'static str {
        "{}"
    }

    /// Returns the SQL that adds a number of seconds to a date and time. Both arguments are SQL.
    fn add_seconds_sql(&self, datetime: &str, seconds: &str) -> String;

    /// A query for the number of seconds by which the database's local time is ahead of UTC.
    fn utc_offset_query(&self) -> &'static str;

    /// Returns an aggregate that joins the numbers to be summed into text, such as `1.5*2,0.1*7`,
    /// so that Putlog can add them exactly. Each term is a `value` and the `count` of rows that
    /// have it. Only an engine whose `SUM` adds decimals in floating point needs it. The others
    /// return `None`.
    fn sum_terms_as_text(&self, _value: Expr, _count: Expr) -> Option<Expr> {
        None
    }

    /// A query for the first auto-increment value of the last insert, and the step from one value
    /// to the next. It is `None` for an engine that has `RETURNING` instead.
    fn last_insert_id_query(&self) -> Option<&'static str> {
        None
    }

    /// Returns the SQL that takes a sequence's next value. Only an engine whose columns can have a
    /// sequence without a default expression needs it.
    fn next_value_sql(&self, _sequence: &Sequence) -> Option<String> {
        None
    }

    /// Whether the driver fetches many of a stream's rows before they are asked for.
    fn reads_ahead(&self) -> bool {
        false
    }
}

/// The part of a [`Dialect`] that searches with indexes, and suggests the ones that are missing.
pub trait IndexDialect {
    /// Returns a condition for the rows in which `index` finds `term`. `scan` is the same search
    /// without an index, and is used for terms that the index cannot look up.
    fn search_index(
        &self,
        table: &Table,
        index: &TextIndex,
        term: &str,
        scan: Condition,
    ) -> Condition;

    /// Returns the SQL that creates an ordinary index, or `None` if the engine cannot keep these
    /// columns sorted in one.
    fn create_index_sql(&self, table: &Table, columns: &[ColumnId]) -> Option<String>;

    /// Returns the best kind of text index that the engine has for these columns, and the SQL that
    /// creates it. Returns `None` if it has none. `available_name` is a name that no table or text
    /// index has yet, for an engine that must name the index.
    fn create_text_index_sql(
        &self,
        table: &Table,
        columns: &[ColumnId],
        available_name: &str,
    ) -> Option<TextIndexSql>;
}

/// A text index that could be created.
pub struct TextIndexSql {
    pub kind: TextIndexKind,
    /// The statements that create it.
    pub sql: String,
}

/// A `LIKE` pattern: literal text with an optional wildcard on each side.
#[derive(Clone, Copy)]
pub struct LikePattern<'a> {
    /// Either `%` or empty.
    pub before: &'a str,
    /// It is matched literally, even if it contains wildcards.
    pub text: &'a str,
    /// Either `%` or empty.
    pub after: &'a str,
}

/// A value to look for in a JSON array.
pub enum JsonScalar {
    String(String),
    /// A number in JSON's notation, without an exponent.
    Number(String),
    Boolean(bool),
}

/// Helpers that are built on the trait's methods, and are the same for every engine.
impl dyn Dialect + '_ {
    /// Matches a pattern's text literally and in any case.
    pub fn like_text(&self, column: Expr, pattern: LikePattern<'_>) -> Expr {
        let LikePattern { before, text, after } = pattern;
        if !text.is_ascii()
            && let Some(test) = self.like_non_ascii(column.clone(), pattern)
        {
            return test;
        }
        // `ESCAPE` is added only when it is needed, because it slows a scan on SQLite. Without it,
        // the other engines escape with a backslash, so text with a backslash needs it too. The
        // escape character is `!` because a backslash is special in MySQL's string literals.
        let needs_escape = text.contains(['%', '_', '\\']);
        let escape_clause = if needs_escape { " ESCAPE '!'" } else { "" };
        let literal = if needs_escape {
            text.replace('!', "!!").replace('%', "!%").replace('_', "!_")
        } else {
            text.into()
        };
        let pattern = format!("{before}{literal}{after}");
        let sql = format!("{}{escape_clause}", self.like_sql());
        Expr::cust_with_exprs(sql, [column, pattern.into()])
    }

    /// Tests that a column has at least one character. `<> ''` would not do, because MySQL takes a
    /// string of spaces for empty, and PostgreSQL raises an error for an enum.
    pub fn has_text(&self, column: Expr) -> Expr {
        Expr::cust_with_exprs(self.like_sql(), [column, "_%".into()])
    }

    /// Converts a stored date and time to another time zone.
    ///
    /// Not every server knows the zones' rules, so the caller supplies them. The first of `shifts`
    /// also applies to times before its start.
    pub fn shift_time_zone(&self, value: Expr, ty: &ColumnType, shifts: &[ZoneShift]) -> Expr {
        let datetime = self.local_datetime_template(ty);
        let Some((first_shift, later_shifts)) = shifts.split_first() else {
            return self.fill_template(datetime, value);
        };
        // The latest shift is tested first, since most records are recent.
        let mut cases = String::new();
        for ZoneShift { start, seconds } in later_shifts.iter().rev() {
            cases += &format!("WHEN {datetime} >= '{start}' THEN {seconds} ");
        }
        let seconds = if cases.is_empty() {
            first_shift.seconds.to_string()
        } else {
            format!("CASE {cases}ELSE {} END", first_shift.seconds)
        };
        self.fill_template(&self.add_seconds_sql(datetime, &seconds), value)
    }

    /// Joins pieces of SQL and parameters into one expression, with only spaces between them.
    /// Nothing inside a piece is taken for a placeholder.
    pub fn splice(&self, pieces: Vec<Expr>) -> Expr {
        let placeholders = (1..=pieces.len()).map(|number| self.placeholder(number));
        Expr::cust_with_exprs(Vec::from_iter(placeholders).join(" "), pieces)
    }

    /// Replaces each `{}` in one of Putlog's own SQL templates with `value`.
    pub fn fill_template(&self, template: &str, value: impl Into<Expr>) -> Expr {
        let value = value.into();
        let pieces =
            template.split("{}").flat_map(|sql| [value.clone(), Expr::cust(sql.to_owned())]);
        // The value goes between the pieces of SQL, so the one before the first piece is dropped.
        self.splice(pieces.skip(1).collect())
    }

    /// Returns a parameter of the value's own type, with no cast to suit any column.
    pub fn bind_without_cast(&self, value: &Value) -> Expr {
        plain_parameter(value)
    }

    /// Returns a condition for the rows that have exactly these values in these columns. A NULL
    /// value matches NULL.
    pub fn columns_equal(
        &self,
        table: &Table,
        columns: &[ColumnId],
        values: &[Value],
    ) -> Condition {
        let mut condition = Condition::all();
        for (&column_id, value) in columns.iter().zip(values) {
            let column = table.column_expr(column_id);
            condition = condition.add(if value.is_null() {
                column.is_null()
            } else {
                column.eq(self.bind(value, &table.columns[column_id].ty))
            });
        }
        condition
    }

    /// Returns a condition for the one row that has this key.
    pub(super) fn row_with_key(
        &self,
        table: &Table,
        key_columns: &[ColumnId],
        key: &Key,
    ) -> Condition {
        self.columns_equal(table, key_columns, &key.0).add_option(table.without_repeated_keys())
    }

    /// Applies [`Dialect::select_value`] to some of a table's columns.
    pub(super) fn select_columns(&self, table: &Table, columns: &[ColumnId]) -> Vec<Expr> {
        let select = |&column_id: &ColumnId| {
            self.select_value(table.column_expr(column_id), &table.columns[column_id].ty)
        };
        columns.iter().map(select).collect()
    }
}

/// Binds a value as the driver's nearest type, with no cast.
pub(super) fn plain_parameter(value: &Value) -> Expr {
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
