//! Writes SQL for MySQL and MariaDB.

use sea_query::{Expr, Func, MysqlQueryBuilder};

use super::types::{self, SYNTAX};
use crate::db::Dialect;
use crate::db::dialect::{JsonScalar, plain_parameter};
use crate::db::lexer::SqlSyntax;
use crate::db::statement::{RenderedSql, StatementRef};
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, DecimalDigits, TypeKind, Value};

/// The most digits that MySQL allows after a decimal point. A MariaDB column may have more.
const MAX_DECIMAL_SCALE: i64 = 30;

pub struct MysqlDialect;

impl Dialect for MysqlDialect {
    fn render(&self, statement: StatementRef<'_>) -> RenderedSql {
        statement.render_with(MysqlQueryBuilder)
    }

    fn syntax(&self) -> SqlSyntax {
        SYNTAX
    }

    fn select_value(&self, column: Expr, ty: &ColumnType) -> Expr {
        match (ty.name.as_str(), &ty.kind) {
            ("bit" | "year", _) => Func::cast_as(column, "UNSIGNED").into(),
            // As text, a `float` would keep only six digits.
            ("float" | "double", _) => column,
            (_, TypeKind::Boolean | TypeKind::Integer { .. } | TypeKind::Binary { .. }) => column,
            _ => Func::cast_as(column, "CHAR").into(),
        }
    }

    fn result_type(&self, driver_type_name: &str) -> ColumnType {
        types::parse(driver_type_name, None)
    }

    fn bind(&self, value: &Value, ty: &ColumnType) -> Expr {
        let Value::Text(text) = value else {
            return plain_parameter(value);
        };
        match (ty.name.as_str(), &ty.kind) {
            // The server converts a `float` column to a double to compare it, which turns 0.1 into
            // 0.10000000149. The parameter must be converted in the same way to match.
            ("float", _) => match text.parse::<f32>() {
                Ok(number) => Expr::val(f64::from(number)),
                Err(_) => plain_parameter(value),
            },
            // Without a cast, the server would compare a decimal and text as doubles.
            (
                "decimal",
                TypeKind::Decimal { digits: Some(DecimalDigits { scale: column_scale, .. }) },
            ) => {
                let value_scale = text.split_once('.').map_or(0, |(_, digits)| digits.len() as i64);
                let scale = value_scale.min(MAX_DECIMAL_SCALE).max(*column_scale);
                Func::cast_as(plain_parameter(value), format!("DECIMAL(65, {scale})")).into()
            }
            // For a comparison, the server would try to convert this text to the column's character
            // set, and fail. An explicit collation makes it convert the column instead.
            _ if ty.unstorable_character(text).is_some() => Expr::cust_with_expr(
                "CONVERT(? USING utf8mb4) COLLATE utf8mb4_bin",
                plain_parameter(value),
            ),
            _ => plain_parameter(value),
        }
    }

    /// Binds a number as text. Otherwise a text column would be compared with it as a number, and
    /// `'7up' = 7` would be true.
    fn bind_in_custom_sql(&self, value: &Value, _expected_type: Option<&str>) -> Expr {
        if matches!(value, Value::Integer(_) | Value::Real(_)) {
            return Expr::val(value.text().into_owned());
        }
        plain_parameter(value)
    }

    fn text_as_bytes(&self, column: Expr) -> Option<Expr> {
        Some(Expr::cust_with_expr("CAST(CONVERT(? USING utf8mb4) AS BINARY)", column))
    }

    fn nulls_sort_first(&self) -> bool {
        true
    }

    /// Converts both sides, because the column's own collation may be case-sensitive, ignore
    /// accents, or lack the characters that were typed.
    fn like_sql(&self) -> &'static str {
        "LOWER(CONVERT(? USING utf8mb4) COLLATE utf8mb4_unicode_520_ci) COLLATE utf8mb4_bin \
         LIKE LOWER(CONVERT(? USING utf8mb4) COLLATE utf8mb4_unicode_520_ci) COLLATE utf8mb4_bin"
    }

    /// Converts the set, because MySQL misses a non-ASCII member of one in another character set.
    fn array_or_set_has(&self, column: Expr, _ty: &ColumnType, item: &Value) -> Option<Expr> {
        let sql = "FIND_IN_SET(?, CONVERT(? USING utf8mb4) COLLATE utf8mb4_bin) > 0";
        Some(Expr::cust_with_exprs(sql, [plain_parameter(item), column]))
    }

    /// Goes through the items, because `JSON_CONTAINS` also looks inside nested arrays.
    fn json_list_has(&self, column: Expr, _ty: &ColumnType, item: &JsonScalar) -> Expr {
        let array = (self as &dyn Dialect).fill_template(
            "CASE WHEN JSON_VALID({}) THEN CASE WHEN JSON_TYPE({}) = 'ARRAY' THEN {} END END",
            Expr::cust_with_expr("CONVERT(? USING utf8mb4)", column),
        );
        // MariaDB caches a subquery's result by the column's value, in the column's collation, and
        // so would give `["a"]` the result for `["A"]`. It caches no subquery that calls `RAND`.
        let sql = "(SELECT COUNT(*) \
                   FROM JSON_TABLE(?, '$[*]' COLUMNS (item JSON PATH '$')) AS putlog_item \
                   WHERE ? /*M! AND RAND() < 1 */) > 0";
        Expr::cust_with_exprs(sql, [array, json_item_equals(item)])
    }

    fn first_day_template(&self, unit: CalendarUnit) -> String {
        let day = match unit {
            CalendarUnit::Day => "{}",
            CalendarUnit::Week => "{} - INTERVAL WEEKDAY({}) DAY",
            CalendarUnit::Month => "{} - INTERVAL (DAYOFMONTH({}) - 1) DAY",
            CalendarUnit::Quarter => {
                "{} - INTERVAL (DAYOFMONTH({}) - 1) DAY - INTERVAL ((MONTH({}) - 1) % 3) MONTH"
            }
            CalendarUnit::Year => "{} - INTERVAL (DAYOFYEAR({}) - 1) DAY",
        };
        format!("DATE_FORMAT({day}, '%Y-%m-%d')")
    }

    fn add_seconds_sql(&self, datetime: &str, seconds: &str) -> String {
        format!("({datetime} + INTERVAL ({seconds}) SECOND)")
    }

    fn utc_offset_query(&self) -> &'static str {
        "SELECT TIMESTAMPDIFF(SECOND, UTC_TIMESTAMP(), NOW())"
    }

    fn last_insert_id_query(&self) -> Option<&'static str> {
        Some("SELECT LAST_INSERT_ID(), @@auto_increment_increment")
    }
}

/// Compares the column `item` of a `JSON_TABLE` with a value.
fn json_item_equals(value: &JsonScalar) -> Expr {
    match value {
        JsonScalar::String(text) => Expr::cust_with_values(
            "JSON_TYPE(item) = 'STRING' \
             AND CAST(CONVERT(JSON_UNQUOTE(item) USING utf8mb4) AS BINARY) = CAST(? AS BINARY)",
            [text],
        ),
        // The numbers must be equal both as decimals and as doubles (`+ 0e0`). A double would round
        // long integers, and a decimal cannot hold very large or very small numbers.
        JsonScalar::Number(number) => Expr::cust_with_values(
            "CASE WHEN JSON_TYPE(item) IN ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL') \
             THEN CAST(JSON_UNQUOTE(item) AS DECIMAL(65, 30)) = CAST(? AS DECIMAL(65, 30)) \
             AND JSON_UNQUOTE(item) + 0e0 = ? + 0e0 END",
            [number, number],
        ),
        JsonScalar::Boolean(flag) => Expr::cust_with_values(
            "JSON_TYPE(item) = 'BOOLEAN' AND JSON_UNQUOTE(item) = ?",
            [flag.to_string()],
        ),
    }
}
