//! Writes SQL for SQLite.

use sea_query::{BinOper, Expr, ExprTrait, Func, SqliteQueryBuilder};

use super::types;
use crate::db::Dialect;
use crate::db::dialect::{JsonScalar, LikePattern, plain_parameter};
use crate::db::lexer::SqlSyntax;
use crate::db::sql_text::case_insensitive_pattern;
use crate::db::statement::{RenderedSql, StatementRef};
use crate::value::calendar::{CalendarUnit, parse_date_only};
use crate::value::{ColumnType, TypeKind, Value};

/// The rules for splitting SQLite's SQL into tokens.
pub const SYNTAX: SqlSyntax = SqlSyntax {
    bracket_quotes: true,
    unknown_names_are_strings: true,
    question_mark_parameters: true,
    backslash_escapes: false,
};

pub struct SqliteDialect;

impl Dialect for SqliteDialect {
    fn render(&self, statement: StatementRef<'_>) -> RenderedSql {
        let mut rendered = statement.render_with(SqliteQueryBuilder);
        // If the limit is a bare parameter, SQLite compiles the statement again each time that it
        // runs. Adding 0 makes it an expression, which avoids that.
        if let Some(start) = rendered.sql.strip_suffix(" LIMIT ? OFFSET ?") {
            rendered.sql = format!("{start} LIMIT ? + 0 OFFSET ?");
        }
        rendered
    }

    fn syntax(&self) -> SqlSyntax {
        SYNTAX
    }

    fn select_value(&self, column: Expr, _ty: &ColumnType) -> Expr {
        column
    }

    /// Cuts only text, because any column can hold a number, which must stay a number. In a column
    /// with no known type, a long blob is selected as NULL, and the list shows its size instead.
    fn select_truncated(&self, column: Expr, ty: &ColumnType, max_characters: usize) -> Expr {
        let long_blob = if ty.kind == TypeKind::Other { "NULL" } else { "{}" };
        let template = format!(
            "CASE WHEN octet_length({{}}) <= {max_characters} THEN {{}} \
             WHEN typeof({{}}) = 'text' THEN substr({{}}, 1, {max_characters}) ELSE {long_blob} END"
        );
        (self as &dyn Dialect).fill_template(&template, column)
    }

    /// In SQLite an expression has no type. Only each of its values has one.
    fn result_type(&self, _driver_type_name: &str) -> ColumnType {
        types::parse("")
    }

    fn bind(&self, value: &Value, _ty: &ColumnType) -> Expr {
        if matches!(value, Value::BrokenText(_)) {
            // Invalid UTF-8 can be bound only as a blob, and a blob never equals text.
            return Func::cast_as(plain_parameter(value), "TEXT").into();
        }
        plain_parameter(value)
    }

    /// Binds text that spells an integer as that integer. SQLite converts text only when it is
    /// compared with a column, and anywhere else `'7'` is greater than every number.
    fn bind_in_custom_sql(&self, value: &Value, _expected_type: Option<&str>) -> Expr {
        let text = value.text();
        match text.parse::<i64>() {
            Ok(integer) if integer.to_string() == text => plain_parameter(&integer.into()),
            _ => plain_parameter(value),
        }
    }

    /// A date may be stored as text, with a space or a `T` before the time. It may also be stored
    /// as a number, which counts Unix seconds or Julian days.
    fn compare(&self, column: Expr, comparison: BinOper, value: &Value, ty: &ColumnType) -> Expr {
        let dialect: &dyn Dialect = self;
        let parameter = self.bind(value, ty);
        if !ty.kind.is_temporal() {
            return column.binary(comparison, parameter);
        }
        let is_whole_day = parse_date_only(&value.text()).is_some();
        if !is_whole_day {
            let normalize =
                |time| dialect.fill_template("strftime('%Y-%m-%d %H:%M:%f', {}, 'auto')", time);
            return normalize(column).binary(comparison, normalize(parameter));
        }
        // In SQLite every number is less than the empty string, and no text is. Telling them apart
        // in this way lets an index serve both halves of the condition.
        let is_text = column.clone().gte(Expr::cust("''"));
        let is_number = column.clone().lt(Expr::cust("''"));
        let text_matches = column.clone().binary(comparison, parameter.clone());
        let number_matches =
            dialect.fill_template("date({}, 'auto')", column).binary(comparison, parameter);
        is_text.and(text_matches).or(is_number.and(number_matches))
    }

    fn nulls_sort_first(&self) -> bool {
        true
    }

    fn like_sql(&self) -> &'static str {
        "? LIKE ?"
    }

    /// `LIKE` ignores the case of ASCII letters only, so this spells out both cases in a `GLOB`.
    fn like_non_ascii(&self, column: Expr, pattern: LikePattern<'_>) -> Option<Expr> {
        let escape = |c: char| if "*?[".contains(c) { format!("[{c}]") } else { c.into() };
        let literal = case_insensitive_pattern(pattern.text, escape);
        let before = pattern.before.replace('%', "*");
        let after = pattern.after.replace('%', "*");
        let glob = format!("{before}{literal}{after}");
        Some(Expr::cust_with_exprs("? GLOB ?", [column, glob.into()]))
    }

    fn json_list_has(&self, column: Expr, _ty: &ColumnType, item: &JsonScalar) -> Expr {
        // `json_each` gives each item's `type` and `atom`. A boolean's type is `true` or `false`.
        let is_item = match item {
            JsonScalar::String(text) => {
                Expr::cust_with_values("type = 'text' AND atom = ?", [text])
            }
            JsonScalar::Number(number) => Expr::cust_with_values(
                "type IN ('integer', 'real') AND atom = CAST(? AS NUMERIC)",
                [number],
            ),
            JsonScalar::Boolean(flag) => Expr::cust_with_values("type = ?", [flag.to_string()]),
        };
        let sql = "CASE WHEN json_valid(?) THEN json_type(?) = 'array' \
                   AND EXISTS (SELECT 1 FROM json_each(?) AS putlog_item WHERE ?) END";
        Expr::cust_with_exprs(sql, [column.clone(), column.clone(), column, is_item])
    }

    fn first_day_template(&self, unit: CalendarUnit) -> String {
        // A value that sorts before the empty string is a number. Otherwise it is text.
        let day = "iif({} < '', date({}, 'auto'), substr({}, 1, 10))";
        match unit {
            CalendarUnit::Day => format!("date({day})"),
            CalendarUnit::Week => format!("date({day}, '-6 days', 'weekday 1')"),
            CalendarUnit::Month => format!("date({day}, 'start of month')"),
            CalendarUnit::Quarter => format!(
                "date({day}, 'start of month', -((strftime('%m', {day}) - 1) % 3) || ' months')"
            ),
            CalendarUnit::Year => format!("date({day}, 'start of year')"),
        }
    }

    fn local_datetime_template(&self, ty: &ColumnType) -> &'static str {
        if ty.storage_zone.is_some() { "datetime({}, 'auto')" } else { "{}" }
    }

    fn add_seconds_sql(&self, datetime: &str, seconds: &str) -> String {
        format!("datetime({datetime}, ({seconds}) || ' seconds')")
    }

    /// SQLite's own clock, as in `CURRENT_TIMESTAMP`, is always in UTC.
    fn utc_offset_query(&self) -> &'static str {
        "SELECT 0"
    }

    /// SQL's `quote` function writes enough digits to read back as the same double.
    fn sum_terms_as_text(&self, value: Expr, count: Expr) -> Option<Expr> {
        let sql = "group_concat(quote(?) || '*' || ?) FILTER (WHERE ? IS NOT NULL)";
        Some(Expr::cust_with_exprs(sql, [value.clone(), count, value]))
    }

    fn reads_ahead(&self) -> bool {
        true
    }
}
